//! The passes of a transform. They go depth first, so that most of them find their points in the cache.

use super::butterflies::butterfly;
use super::complex::{Complex, Point};
use super::pieces::pack;
use super::plan::{Level, Plan};
use super::start::{can_start, pack_and_start};
use crate::arith::lanes::{Backend, Register, kernel};
use crate::bigmat::row::Digit;
use std::ops::Range;

/// So many points, 32 kB, stay in the first-level cache through all their passes. Chosen for speed.
const LONGEST_BLOCK: usize = 256;

#[derive(Clone, Copy)]
enum Direction {
    Forward,
    /// It undoes the other, but for a factor of the radix.
    Inverse,
}

impl Plan {
    /// The runs of points that a transform finishes one after another.
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let points = self.size.points();
        let mut spans = self.levels.iter().map(|level| level.span);
        let span = spans.find(|&span| span <= LONGEST_BLOCK).unwrap_or(1);
        (0..points)
            .step_by(span)
            .map(move |start| start..start + span)
    }

    /// Packs the digits into the points, and takes them through the first level.
    pub fn start(&self, backend: Backend, digits: &[Digit], points: &mut [Point]) {
        let top = &self.levels[0];
        if can_start(top, digits) {
            pack_and_start(backend, top, digits, points);
        } else {
            pack(backend, digits, points);
            pass(backend, top, Direction::Forward, 0, points);
        }
    }

    /// Turns one block of a started transform into values, once those before it have been.
    pub fn forward_block(&self, backend: Backend, points: &mut [Point], block: Range<usize>) {
        for level in &self.levels[1..] {
            let length = level.span.max(block.len());
            if block.start.is_multiple_of(length) {
                let run = &mut points[block.start..][..length];
                pass(backend, level, Direction::Forward, block.start, run);
            }
        }
    }

    /// After the last block, the points are the coefficients times the size.
    pub fn inverse_block(&self, backend: Backend, points: &mut [Point], block: Range<usize>) {
        for level in self.levels.iter().rev() {
            let length = level.span.max(block.len());
            if block.end.is_multiple_of(length) {
                let start = block.end - length;
                let run = &mut points[start..block.end];
                pass(backend, level, Direction::Inverse, start, run);
            }
        }
    }

    pub fn forward(&self, backend: Backend, digits: &[Digit], points: &mut [Point]) {
        self.start(backend, digits, points);
        for block in self.blocks() {
            self.forward_block(backend, points, block);
        }
    }

    pub fn inverse(&self, backend: Backend, points: &mut [Point]) {
        for block in self.blocks() {
            self.inverse_block(backend, points, block);
        }
    }
}

kernel! {
    /// One level, on the nodes that begin at point `start` of the transform.
    fn pass<V>(backend, level: &Level, direction: Direction, start: usize, points: &mut [Point]) {
        match level.radix {
            3 => pass_of_radix::<V::Register, 3>(level, direction, start, points),
            4 => pass_of_radix::<V::Register, 4>(level, direction, start, points),
            5 => pass_of_radix::<V::Register, 5>(level, direction, start, points),
            7 => pass_of_radix::<V::Register, 7>(level, direction, start, points),
            _ => pass_of_radix::<V::Register, 8>(level, direction, start, points),
        }
    }
}

#[inline(always)]
fn pass_of_radix<R: Register, const RADIX: usize>(
    level: &Level,
    direction: Direction,
    start: usize,
    points: &mut [Point],
) {
    let roots = level.roots.first_chunk().expect("one for each input");
    let first_node = start / level.span;
    let twiddles = level.twiddles[first_node * (RADIX - 1)..].chunks_exact(RADIX - 1);
    let stride = level.span / RADIX;
    let nodes = points.chunks_exact_mut(RADIX * stride).zip(twiddles);
    // Each case has a loop of its own, so that the compiler knows which it is in.
    match (direction, stride) {
        (Direction::Forward, 1) => {
            for (node, w) in nodes {
                node_pass::<R, RADIX>(Direction::Forward, node, 1, w, roots)
            }
        }
        (Direction::Forward, _) => {
            for (node, w) in nodes {
                node_pass::<R, RADIX>(Direction::Forward, node, stride, w, roots)
            }
        }
        (Direction::Inverse, 1) => {
            for (node, w) in nodes {
                node_pass::<R, RADIX>(Direction::Inverse, node, 1, w, roots)
            }
        }
        (Direction::Inverse, _) => {
            for (node, w) in nodes {
                node_pass::<R, RADIX>(Direction::Inverse, node, stride, w, roots)
            }
        }
    }
}

/// The butterflies of one node. Each takes one point from every child.
#[inline(always)]
fn node_pass<R: Register, const RADIX: usize>(
    direction: Direction,
    mut node: &mut [Point],
    stride: usize,
    twiddles: &[Complex<f64>],
    roots: &[Complex<f64>; RADIX],
) {
    let mut children: [&mut [Point]; RADIX] = std::array::from_fn(|_| Default::default());
    for child in &mut children {
        (*child, node) = node.split_at_mut(stride);
    }
    #[expect(clippy::needless_range_loop, reason = "i indexes every child")]
    for i in 0..stride {
        for part in 0..R::PER_OCTET {
            let mut x = [Complex::<R>::load(&children[0][i], part); RADIX];
            for k in 1..RADIX {
                x[k] = Complex::load(&children[k][i], part);
            }
            match direction {
                Direction::Forward => {
                    twiddle(&mut x, twiddles);
                    butterfly(&mut x, roots);
                }
                Direction::Inverse => {
                    swap_parts(&mut x);
                    butterfly(&mut x, roots);
                    twiddle(&mut x, twiddles);
                    swap_parts(&mut x);
                }
            }
            for k in 0..RADIX {
                x[k].store(&mut children[k][i], part);
            }
        }
    }
}

#[inline(always)]
fn twiddle<R: Register, const RADIX: usize>(
    x: &mut [Complex<R>; RADIX],
    twiddles: &[Complex<f64>],
) {
    for k in 1..RADIX {
        x[k] = x[k].times(Complex::splat(twiddles[k - 1]));
    }
}

#[inline(always)]
fn swap_parts<R: Register, const RADIX: usize>(x: &mut [Complex<R>; RADIX]) {
    for x in x {
        *x = x.swapped();
    }
}
