//! What each small prime says of a member, by its parameters modulo that prime.
//!
//! An entry is filled when it is first needed, by any thread. The tables are only a cache: whichever
//! of them there are, they drop no member that [`survives`](super::criterion::survives).

use super::criterion::sieve_primes;
use crate::arith::field::PrimeField;
use crate::curve::smooth_reduction;
use crate::endomorphisms::{Letters, Signature};
use crate::error::Result;
use crate::lpoly::{LPolynomial, Options, at_one_prime};
use crate::survey::family::Family;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

/// A table pays if there are this many members for each class of residues that occurs.
const MEMBERS_PER_ENTRY: f64 = 2.0;
/// Entries that no member reaches still have to be cleared. This many take a hundredth of the slow route.
const MOST_ENTRIES_PER_MEMBER: f64 = 1000.0;
/// With tables for fewer primes than this, most members would take the slow route after all.
const FEWEST_TABLES: usize = 3;
/// After the tables so many more primes are tried singly, which spares nearly all that are left the slow
/// route. That is done only after twice [`FEWEST_TABLES`], where the slow route has much to repeat.
const SINGLE_PRIMES: usize = 6;
/// An entry is the number of a signature, from 1. Families have a few thousand distinct ones.
const MOST_SIGNATURES: usize = (1 << 14) - 1;
const UNFILLED: u16 = 0;
/// So many L-polynomials keep their signature, since many entries share each. Then all are forgotten.
const MOST_REMEMBERED: usize = 1 << 16;
/// The signatures and the two maps, when they are full.
pub const FIXED_BYTES: u64 = 12 << 20;

pub struct PrimeTable {
    pub field: PrimeField,
    /// How many entries the members can reach.
    pub classes: f64,
    /// There are p^k, or none for a prime that is tried singly.
    entries: Box<[AtomicU16]>,
}

impl PrimeTable {
    pub fn has_entries(&self) -> bool {
        !self.entries.is_empty()
    }

    #[inline]
    fn entry(&self, residues: &[u32]) -> Option<&AtomicU16> {
        if !self.has_entries() {
            return None;
        }
        let p = self.field.p() as usize;
        let index = residues
            .iter()
            .fold(0, |index, &residue| index * p + residue as usize);
        self.entries.get(index)
    }
}

#[derive(Default)]
struct Numbering {
    by_polynomial: HashMap<LPolynomial, u16>,
    by_signature: HashMap<Signature, u16>,
}

pub struct Tables<'a> {
    family: &'a Family,
    sought: Letters,
    /// The signature of a member before any prime.
    pub start: Signature,
    options: Options,
    pub primes: Vec<PrimeTable>,
    /// By number.
    signatures: Box<[OnceLock<Signature>]>,
    numbering: Mutex<Numbering>,
}

/// The tables that pay for so many members and fit in `memory`, and then the single primes.
fn choose_primes(family: &Family, members: u64, memory: u64) -> Vec<PrimeTable> {
    let mut room = memory.saturating_sub(FIXED_BYTES) as f64 / size_of::<AtomicU16>() as f64;
    room = room.min(MOST_ENTRIES_PER_MEMBER * members as f64);
    let mut primes = Vec::new();
    for p in sieve_primes() {
        let residues = family
            .parameters
            .iter()
            .map(|parameter| parameter.count.to_f64().min(p.into()));
        let classes: f64 = residues.product();
        let length = f64::from(p).powi(family.parameters.len() as i32);
        let has_table = MEMBERS_PER_ENTRY * classes <= members as f64 && length <= room;
        room = if has_table { room - length } else { 0.0 };
        primes.push(PrimeTable {
            field: PrimeField::new(p),
            classes,
            entries: (0..if has_table { length as usize } else { 0 })
                .map(|_| AtomicU16::new(UNFILLED))
                .collect(),
        });
    }
    let tables = primes.partition_point(PrimeTable::has_entries);
    primes.truncate(match tables {
        _ if tables < FEWEST_TABLES => 0,
        _ if tables < 2 * FEWEST_TABLES => tables,
        _ => tables + SINGLE_PRIMES,
    });
    primes
}

impl<'a> Tables<'a> {
    /// None if they would not pay for so many members. They take at most `options.memory`.
    pub fn new(
        family: &'a Family,
        sought: Letters,
        members: u64,
        options: &Options,
    ) -> Option<Self> {
        if !family.template.is_periodic() {
            return None;
        }
        let primes = choose_primes(family, members, options.memory);
        (!primes.is_empty()).then(|| Self {
            family,
            sought,
            start: Signature::allowing(sought),
            options: *options,
            primes,
            signatures: (0..=MOST_SIGNATURES).map(|_| OnceLock::new()).collect(),
            numbering: Mutex::default(),
        })
    }

    pub fn bytes(&self) -> u64 {
        let entries: usize = self.primes.iter().map(|prime| prime.entries.len()).sum();
        FIXED_BYTES + (entries * size_of::<AtomicU16>()) as u64
    }

    /// The signature for these residues, if it has been filled in.
    #[inline]
    pub fn look_up(&self, prime: &PrimeTable, residues: &[u32]) -> Option<&Signature> {
        let number = prime.entry(residues)?.load(Relaxed);
        self.signatures[usize::from(number)].get()
    }

    /// Computes the signature, and fills it in. Equations that reduce badly say nothing.
    pub fn fill(&self, prime: &PrimeTable, residues: &[u32]) -> Result<Signature> {
        let p = prime.field.p();
        let equations = self.family.template.at_residues(residues, p);
        let (signature, number) = match equations
            .and_then(|equations| smooth_reduction(&equations, p))
        {
            Some(reduction) => self.signature_of(at_one_prime(self.options.backend, &reduction)?),
            None => (self.start, self.number(self.start)),
        };
        if let Some(entry) = prime.entry(residues) {
            entry.store(number, Relaxed);
        }
        Ok(signature)
    }

    fn numbering(&self) -> MutexGuard<'_, Numbering> {
        self.numbering
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// With its number.
    fn signature_of(&self, polynomial: LPolynomial) -> (Signature, u16) {
        let known = self.numbering().by_polynomial.get(&polynomial).copied();
        if let Some(number) = known
            && let Some(&signature) = self.signatures[usize::from(number)].get()
        {
            return (signature, number);
        }
        let signature = Signature::of(&polynomial, self.sought);
        let number = self.number(signature);
        let remembered = &mut self.numbering().by_polynomial;
        if remembered.len() == MOST_REMEMBERED {
            remembered.clear();
        }
        remembered.insert(polynomial, number);
        (signature, number)
    }

    /// [`UNFILLED`] if all numbers are taken. The entry is then computed each time.
    fn number(&self, signature: Signature) -> u16 {
        let numbers = &mut self.numbering().by_signature;
        if let Some(&number) = numbers.get(&signature) {
            return number;
        }
        let number = numbers.len() + 1;
        let Some(slot) = self.signatures.get(number) else {
            return UNFILLED;
        };
        slot.get_or_init(|| signature);
        numbers.insert(signature, number as u16);
        number as u16
    }
}
