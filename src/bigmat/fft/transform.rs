//! The passes of a transform. They go depth first, so that most of them find their points in the cache.

use super::butterflies::butterfly;
use super::complex::{Complex, Point};
use super::pieces::pack;
use super::plan::{Level, Plan};
use super::start::{can_start, pack_and_start};
use crate::arith::lanes::{Backend, Lanes, Octet, Register, kernel};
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

/// The address of the points that will be needed after this transform. Its last level fetches them.
#[derive(Clone, Copy)]
pub struct Next(Option<usize>);

impl Next {
    pub const NONE: Self = Self(None);
    /// Two transforms of this many octets fit in the second-level cache with room to spare.
    const MOST_OCTETS: usize = 1 << 12;

    pub fn of(buffer: &[Octet]) -> Self {
        Self((buffer.len() <= Self::MOST_OCTETS).then_some(buffer.as_ptr().addr()))
    }

    #[inline(always)]
    fn fetch<V: Lanes>(self, first_point: usize, points: usize) {
        if let Some(address) = self.0 {
            for line in 0..2 * points {
                V::prefetch(address + first_point * size_of::<Point>() + line * size_of::<Octet>());
            }
        }
    }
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
            pass(backend, top, Direction::Forward, 0, points, Next::NONE);
        }
    }

    /// Turns one block of a started transform into values, once those before it have been.
    pub fn forward_block(
        &self,
        backend: Backend,
        points: &mut [Point],
        block: Range<usize>,
        next: Next,
    ) {
        for level in &self.levels[1..] {
            let length = level.span.max(block.len());
            if block.start.is_multiple_of(length) {
                let run = &mut points[block.start..][..length];
                pass(backend, level, Direction::Forward, block.start, run, next);
            }
        }
    }

    /// After the last block, the points are the coefficients times the size.
    pub fn inverse_block(
        &self,
        backend: Backend,
        points: &mut [Point],
        block: Range<usize>,
        next: Next,
    ) {
        for level in self.levels.iter().rev() {
            let length = level.span.max(block.len());
            if block.end.is_multiple_of(length) {
                let start = block.end - length;
                let run = &mut points[start..block.end];
                pass(backend, level, Direction::Inverse, start, run, next);
            }
        }
    }

    pub fn forward(&self, backend: Backend, digits: &[Digit], points: &mut [Point], next: Next) {
        self.start(backend, digits, points);
        for block in self.blocks() {
            self.forward_block(backend, points, block, next);
        }
    }

    pub fn inverse(&self, backend: Backend, points: &mut [Point], next: Next) {
        for block in self.blocks() {
            self.inverse_block(backend, points, block, next);
        }
    }
}

kernel! {
    /// One level, on the nodes that begin at point `start` of the transform.
    fn pass<V>(backend, level: &Level, direction: Direction, start: usize, points: &mut [Point], next: Next) {
        match level.radix {
            3 => pass_of_radix::<V, 3>(level, direction, start, points, next),
            4 => pass_of_radix::<V, 4>(level, direction, start, points, next),
            5 => pass_of_radix::<V, 5>(level, direction, start, points, next),
            7 => pass_of_radix::<V, 7>(level, direction, start, points, next),
            _ => pass_of_radix::<V, 8>(level, direction, start, points, next),
        }
    }
}

#[inline(always)]
fn pass_of_radix<V: Lanes, const RADIX: usize>(
    level: &Level,
    direction: Direction,
    start: usize,
    points: &mut [Point],
    next: Next,
) {
    let roots = level.roots.first_chunk().expect("one for each input");
    let first_node = start / level.span;
    let twiddles = level.twiddles[first_node * (RADIX - 1)..].chunks_exact(RADIX - 1);
    let stride = level.span / RADIX;
    let nodes = points.chunks_exact_mut(RADIX * stride).zip(twiddles);
    // Each case has a loop of its own, so that the compiler knows which it is in.
    match (direction, stride) {
        (Direction::Forward, 1) => {
            for ((node, w), index) in nodes.zip(first_node..) {
                next.fetch::<V>(RADIX * index, RADIX);
                node_pass::<V::Register, RADIX>(Direction::Forward, node, 1, w, roots)
            }
        }
        (Direction::Forward, _) => {
            for (node, w) in nodes {
                node_pass::<V::Register, RADIX>(Direction::Forward, node, stride, w, roots)
            }
        }
        (Direction::Inverse, 1) => {
            for ((node, w), index) in nodes.zip(first_node..) {
                next.fetch::<V>(RADIX * index, RADIX);
                node_pass::<V::Register, RADIX>(Direction::Inverse, node, 1, w, roots)
            }
        }
        (Direction::Inverse, _) => {
            for (node, w) in nodes {
                node_pass::<V::Register, RADIX>(Direction::Inverse, node, stride, w, roots)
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
