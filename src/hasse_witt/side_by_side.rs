//! From P to L_p modulo p for eight primes at once, one to a lane.
//!
//! The result is None if a check fails in any lane, or if the lanes have no pivot in common.

use super::congruence::Cartier;
use super::descent::{cartier_matrix, descended_middle};
use super::half::hasse_witt;
use crate::arith::field::{ExtensionLanes, Fp, Fp2Lanes, FpLanes, PrimeLanes, in_lanes};
use crate::arith::lanes::{Lanes, kernel};
use crate::arith::linear::{Square, reversed_characteristic_polynomial};
use crate::forest::Product;
use std::array::from_fn;

/// A prime whose residue field is F_p, where √D is `root`.
pub struct Split<'a> {
    pub product: &'a Product,
    pub h: [Fp; 9],
    pub root: Fp,
}

/// A prime whose residue field is F_p(√d). Each pair stands for a + b√d.
pub struct Inert<'a> {
    pub product: &'a Product,
    pub h: [[Fp; 2]; 9],
    /// The matrix B of the descent.
    pub b: Square<[Fp; 2], 3>,
    pub d: Fp,
}

/// An entry a + b√D of each product, as a and b.
#[inline(always)]
fn entries<V: Lanes>(products: &[&Product; 8], row: usize, column: usize) -> [V; 2] {
    let mut a = [0; 8];
    let mut b = [0; 8];
    for lane in 0..8 {
        [a[lane], b[lane]] = products[lane].least_entry(row, column);
    }
    [V::from_integers(&a), V::from_integers(&b)]
}

#[inline(always)]
fn by_prime<V: Lanes>(
    products: &[&Product; 8],
    [a1, a2, a3]: [FpLanes<V>; 3],
    middle: FpLanes<V>,
) -> [Cartier; 8] {
    let residues = [
        a1.least().to_integers(),
        a2.least().to_integers(),
        a3.least().to_integers(),
    ];
    let middle = middle.least().to_integers();
    from_fn(|lane| {
        let in_lane = |least: [i32; 8]| products[lane].field.of(least[lane].into());
        Cartier {
            residues: residues.map(in_lane),
            middle: in_lane(middle),
        }
    })
}

kernel! {
    pub fn at_split_primes<V>(backend, primes: &[&Split; 8]) -> Option<[Cartier; 8]> {
        let products = primes.map(|prime| prime.product);
        let fields = PrimeLanes::new(products.map(|product| product.field.p()));
        let h: [FpLanes<V>; 9] = fields.load(&from_fn(|i| in_lanes(|lane| primes[lane].h[i])));
        let [root] = fields.load(&[in_lanes(|lane| primes[lane].root)]);
        let mut p = [[root; 8]; 8];
        for (i, entry) in p.as_flattened_mut().iter_mut().enumerate() {
            let [a, b] = entries(&products, i / 8, i % 8);
            *entry = fields.element(a) + fields.element(b) * root;
        }
        let w = hasse_witt(&h, &p).ok()?;
        Some(by_prime(&products, reversed_characteristic_polynomial(&w), w[1][1]))
    }
}

#[inline(always)]
fn pairs_in_lanes<'a, V: Lanes>(
    fields: &'a ExtensionLanes,
    pair: impl Fn(usize) -> [Fp; 2],
) -> Fp2Lanes<'a, V> {
    let [a, b] = [0, 1].map(|part| in_lanes(|lane| pair(lane)[part]));
    fields.element(V::load(&a), V::load(&b))
}

kernel! {
    pub fn at_inert_primes<V>(backend, primes: &[&Inert; 8]) -> Option<[Cartier; 8]> {
        let products = primes.map(|prime| prime.product);
        let fields = ExtensionLanes {
            primes: &PrimeLanes::new(products.map(|product| product.field.p())),
            d: in_lanes(|lane| primes[lane].d),
        };
        let zero = fields.element(V::splat(0.0), V::splat(0.0));
        let mut h = [zero; 9];
        for (i, coefficient) in h.iter_mut().enumerate() {
            *coefficient = pairs_in_lanes(&fields, |lane| primes[lane].h[i]);
        }
        let mut p = [[zero; 8]; 8];
        for (i, entry) in p.as_flattened_mut().iter_mut().enumerate() {
            let [a, b] = entries(&products, i / 8, i % 8);
            *entry = fields.element(a, b);
        }
        let mut b = [[zero; 3]; 3];
        for (i, entry) in b.as_flattened_mut().iter_mut().enumerate() {
            *entry = pairs_in_lanes(&fields, |lane| primes[lane].b[i / 3][i % 3]);
        }
        let w = hasse_witt(&h, &p).ok()?;
        let cartier = cartier_matrix(&w, &b)?;
        let [a1, a2, a3] = reversed_characteristic_polynomial(&cartier);
        let residues = [a1.rational(), a2.rational(), a3.rational()];
        Some(by_prime(&products, residues, descended_middle(&w).rational()))
    }
}
