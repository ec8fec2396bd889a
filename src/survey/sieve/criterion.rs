//! Which members survive. This is the definition, and the slow route.

use crate::arith::primes::SMALL_PRIMES;
use crate::curve::Curve;
use crate::endomorphisms::{Letters, UpperBound};
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::notation::Equations;
use crate::sato_tate::Group;
use crate::store::Key;
use std::collections::BTreeMap;
use std::sync::OnceLock;

/// The sieve uses the good odd primes below this. They leave just the true components open on every
/// curve of the atlas. Survivors depend on it, and it is part of the key.
const SIEVE_BOUND: u32 = 200;
/// `rare` is decided on this many members.
pub const TYPICAL_MEMBERS: u64 = 24;

pub fn sieve_primes() -> impl Iterator<Item = u32> {
    SMALL_PRIMES[1..]
        .iter()
        .copied()
        .take_while(|&p| p < SIEVE_BOUND)
}

/// The value of `seek`.
#[derive(Clone, Copy, Debug)]
pub enum Seek {
    Components(Letters),
    /// All that a typical member rules out.
    Rare,
}

impl Seek {
    pub fn parse(names: &[String]) -> Result<Self> {
        let is_rare = |name: &String| name.trim().eq_ignore_ascii_case("rare");
        match names {
            [] => Err(Error::input("it names no identity component")),
            [name] if is_rare(name) => Ok(Self::Rare),
            _ if names.iter().any(is_rare) => Err(Error::input("\"rare\" must stand alone")),
            _ => {
                let mut letters = Vec::new();
                for name in names {
                    // A set of letters, as `open_components` has it.
                    if name.len() > 1 && name.chars().all(|c| ('A'..='N').contains(&c)) {
                        letters.extend(name.chars());
                    } else {
                        letters.push(Group::find_component(name)?.letter());
                    }
                }
                Ok(Self::Components(letters.into_iter().collect()))
            }
        }
    }
}

/// The sieve of one entry.
#[derive(Debug)]
pub struct Sieve {
    seek: Seek,
    /// Of all that its survivors depend on, which the bound is not.
    pub key: Key,
    rare: OnceLock<Letters>,
}

impl Sieve {
    /// `members` is a text that determines them, in order.
    pub fn new(seek: Seek, members: &str) -> Self {
        let sought = match seek {
            Seek::Components(letters) => letters.to_string(),
            Seek::Rare => format!("rare among {TYPICAL_MEMBERS}"),
        };
        Self {
            seek,
            key: Key::of(format!("sieve below {SIEVE_BOUND} for {sought}: {members}")),
            rare: OnceLock::new(),
        }
    }

    /// The letters that are sought. `typical` gives members from all over the entry, if those are needed.
    pub fn sought(
        &self,
        typical: impl FnOnce() -> Vec<Result<Equations>>,
        options: &Options,
    ) -> Result<Letters> {
        if let Seek::Components(letters) = self.seek {
            return Ok(letters);
        }
        if let Some(&rare) = self.rare.get() {
            return Ok(rare);
        }
        let mut counts = BTreeMap::new();
        for equations in typical() {
            if let Ok(curve) = equations.and_then(Curve::new) {
                *counts
                    .entry(open_letters(&curve, Letters::all(), options)?)
                    .or_insert(0) += 1;
            }
        }
        // The commonest answer, and of several the least special.
        let commonest = counts.into_iter().rev().max_by_key(|&(_, count)| count);
        let rare = commonest.map_or(Letters::all(), |(open, _)| open.complement());
        Ok(*self.rare.get_or_init(|| rare))
    }
}

/// Those of `letters` that the primes of the sieve do not rule out.
fn open_letters(curve: &Curve, letters: Letters, options: &Options) -> Result<Letters> {
    let mut bound = UpperBound::within(letters);
    for p in sieve_primes() {
        if bound.letters().is_within("A") {
            break;
        }
        if let Some(polynomial) = curve.l_polynomial(p, options)? {
            bound.examine(&polynomial);
        }
    }
    Ok(bound.letters())
}

/// Whether some sought letter is open. A singular member has no group, and is dropped. One that
/// cannot be read survives, so that its row says why.
pub fn survives(equations: Result<Equations>, sought: Letters, options: &Options) -> Result<bool> {
    match equations.and_then(Curve::new) {
        Ok(curve) => Ok(open_letters(&curve, sought, options)?.last().is_some()),
        Err(Error::Singular(_)) => Ok(false),
        Err(_) => Ok(true),
    }
}
