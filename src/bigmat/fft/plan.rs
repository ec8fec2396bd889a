//! The roots of unity of a transform.
//!
//! A transform descends a tree of moduli from x^N − i. A node xⁿ − w^r has the r children
//! x^(n/r) − wζ^j, where ζ = exp(2πi/r). So a butterfly multiplies its inputs by the powers of w, its
//! *twiddles*, and takes their discrete Fourier transform. Every w is a 4N-th root of unity.

use super::complex::Complex;
use super::size::Size;
use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, Mutex, PoisonError};

pub struct Plan {
    pub size: Size,
    pub levels: Vec<Level>,
}

pub struct Level {
    pub radix: usize,
    /// The points of each node.
    pub span: usize,
    /// The powers of ζ.
    pub roots: Vec<Complex<f64>>,
    /// w, w², …, w^(r−1) for one node after another.
    pub twiddles: Vec<Complex<f64>>,
}

/// The root of unity at an angle, in units of which `right_angle` make a right angle.
///
/// Only angles up to π/4 are evaluated. A test finds each root within `ROOT_ERROR` of the truth.
pub fn root_of_unity(angle: usize, right_angle: usize) -> Complex<f64> {
    let at = |angle: usize| {
        let (im, re) = libm::sincos(angle as f64 / right_angle as f64 * FRAC_PI_2);
        Complex { re, im }
    };
    let rest = angle % right_angle;
    let mut root = if 2 * rest <= right_angle {
        at(rest)
    } else {
        at(right_angle - rest).swapped()
    };
    for _ in 0..angle / right_angle % 4 {
        root = Complex {
            re: -root.im,
            im: root.re,
        };
    }
    root
}

impl Plan {
    /// Each is made once.
    pub fn of(size: Size) -> Arc<Self> {
        static PLANS: Mutex<BTreeMap<Size, Arc<Plan>>> = Mutex::new(BTreeMap::new());
        let mut plans = PLANS.lock().unwrap_or_else(PoisonError::into_inner);
        let plan = plans.entry(size).or_insert_with(|| Self::new(size).into());
        plan.clone()
    }

    fn new(size: Size) -> Self {
        let right_angle = size.points();
        let root = |angle| root_of_unity(angle, right_angle);
        let mut levels = Vec::new();
        // The angle of w^r for each node of the level.
        let mut nodes = vec![right_angle];
        for radix in size.radices() {
            let zeta = 4 * right_angle / radix;
            let mut twiddles = Vec::with_capacity(nodes.len() * (radix - 1));
            let mut children = Vec::with_capacity(nodes.len() * radix);
            for node in &nodes {
                let w = node / radix;
                twiddles.extend((1..radix).map(|k| root(k * w)));
                children.extend((0..radix).map(|j| w + j * zeta));
            }
            levels.push(Level {
                radix,
                span: size.points() / nodes.len(),
                roots: (0..radix).map(|j| root(j * zeta)).collect(),
                twiddles,
            });
            nodes = children;
        }
        Self { size, levels }
    }
}
