//! Every way to cut up a short transform, against products of polynomials by the definition.

use super::shape::Shape;
use super::transform::{Scaling, Transform};
use super::*;
use crate::arith::lanes::{Backend, Octet};
use crate::bigmat::row::Digit;
use crate::bigmat::scratch::Scratch;
use fastrand::Rng;

fn values(transform: &Transform, digits: &[Digit], scaling: Scaling) -> Scratch {
    let mut image = transform.shape.buffer();
    // Nothing may depend on what the memory held before.
    image.fill(Octet([f64::NAN; 8]));
    let images = std::slice::from_mut(&mut image);
    transform.start(&[digits], scaling, images, &[Address::NONE]);
    for (index, block) in transform.shape.blocks(&mut image).enumerate() {
        transform.forward_block(index, block, Address::NONE);
    }
    image
}

/// Lane 0 of the product of two rows modulo the first prime, through transforms of this shape.
fn by_transforms(backend: Backend, shape: Shape, factors: [&[Digit]; 2]) -> Vec<i128> {
    let transform = Transform::new(backend, CrtBasis::for_integers(), 0, shape);
    let p = transform.p() as i128;
    let mut left = [values(&transform, factors[0], Scaling::Normalised)];
    let mut right = values(&transform, factors[1], Scaling::Plain);
    let pairs = shape.blocks(&mut left[0]).zip(shape.blocks(&mut right));
    for (index, (left, right)) in pairs.enumerate() {
        for (x, y) in left.iter_mut().zip(right) {
            x.0[0] = (x.0[0] as i128 * y.0[0] as i128 % p) as f64;
        }
        transform.inverse_block(index, left, Address::NONE);
    }
    transform.finish(&mut left, &[Address::NONE]);
    shape
        .runs(&left[0], 0..shape.points)
        .flatten()
        .map(|x| (x.0[0] as i128).rem_euclid(p))
        .collect()
}

fn by_definition(shape: Shape, factors: [&[Digit]; 2]) -> Vec<i128> {
    let p = i128::from(CrtBasis::for_integers().primes[0].p);
    let coefficient = |three: &[Digit]| {
        three
            .iter()
            .rev()
            .fold(0, |sum, digit| (sum << 20) + i128::from(digit[0]))
    };
    let [a, b] = factors.map(|digits| digits.chunks(3).map(coefficient).collect::<Vec<_>>());
    let mut product = vec![0; shape.points];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            let sum = &mut product[(i + j) % shape.size];
            *sum = (*sum + if i + j < shape.size { x * y } else { -x * y }).rem_euclid(p);
        }
    }
    product
}

#[test]
fn every_shape_gives_the_product_of_polynomials() {
    let mut rng = Rng::with_seed(23);
    let backends = Backend::available();
    for trial in 0..900 {
        let size = 4 << rng.u32(..9);
        let (whole, lengths) = if trial % 4 == 0 {
            (
                Shape::negacyclic(size),
                [rng.usize(1..=size), rng.usize(1..=size)],
            )
        } else {
            let length = rng.usize(size / 2 + 1..=size);
            let first = rng.usize(1..=length);
            (Shape::new(length), [first, length + 1 - first])
        };
        let block_length = 4 << rng.u32(..5);
        let strip_width = block_length >> rng.u32(..3);
        let shape = if block_length < size && rng.u32(..3) > 0 {
            Shape {
                points: whole.points.next_multiple_of(block_length),
                block_length,
                strip_width,
                ..whole
            }
        } else {
            whole
        };
        let [a, b] = lengths.map(|length| {
            (0..3 * length - rng.usize(..3))
                .map(|_| [rng.i32(-(1 << 19)..=1 << 19); 8])
                .collect::<Vec<_>>()
        });
        let found = by_transforms(backends[trial % backends.len()], shape, [&a, &b]);
        assert!(
            found == by_definition(shape, [&a, &b]),
            "{shape:?}, {lengths:?}"
        );
    }
}
