//! Truncated transforms, after van der Hoeven. One runs down each column of a [`Table`].

use super::ahead::Ahead;
use super::butterflies::{forward2, forward4, inverse2, inverse4, quarters, spread4, twiddles};
use super::table::Table;
use crate::arith::lanes::{Modulo, Octet, kernel};
use crate::bigmat::transform_primes::Twiddles;
use std::ops::Range;

/// This many points stay in the first-level cache through all their passes.
const IN_CACHE: usize = 256;

/// Whether a whole table is halved, not quartered. Where one level must be, it is cheapest low down.
fn is_halved(table: Table) -> bool {
    table.lines == 2
        || table.is_list() && table.lines <= 2 * IN_CACHE && table.lines.trailing_zeros() % 2 == 1
}

#[inline(always)]
fn each_at<'a>(
    parts: &'a mut [&mut [Octet]; 4],
    [r0, r1, r2, r3]: [Range<usize>; 4],
) -> [&'a mut [Octet]; 4] {
    let [a0, a1, a2, a3] = parts;
    [&mut a0[r0], &mut a1[r1], &mut a2[r2], &mut a3[r3]]
}

kernel! {
    /// Replaces the coefficients in the first `filled` lines by the first `wanted` lines of values.
    /// What lies beyond `filled` counts as zero. In a list, both are multiples of 4.
    pub fn forward<V>(
        backend, t: &Twiddles, table: Table, a: &mut [Octet], filled: usize, wanted: usize, ahead: &mut Ahead
    ) {
        let (m, n, mut next) = (Modulo::<V>::splat(t.p), table.lines, *ahead);
        let (half, quarter) = (n / 2, n / 4);
        if n == 1 {
            return;
        }
        if wanted <= half {
            let ([low, high], w) = (table.split(a), V::splat(t.forward[table.number]));
            for [first, second] in table.across(0..filled.saturating_sub(half)) {
                for (x0, x1) in low[first].iter_mut().zip(&high[second]) {
                    *x0 = (m.reduce(V::load(x0)) + m.mul(V::load(x1), w)).store();
                }
            }
            forward(backend, t, table.part(2, 0), low, filled.min(half), wanted, ahead);
        } else if is_halved(table) && (filled == n || n <= 8) {
            table.clear(a, filled..n);
            let [low, high] = table.split(a);
            for [first, second] in table.across(0..half) {
                forward2(m, t.forward[table.number], &mut low[first], &mut high[second], &mut next);
            }
            *ahead = next;
            forward(backend, t, table.part(2, 0), low, half, half, ahead);
            forward(backend, t, table.part(2, 1), high, half, wanted - half, ahead);
        } else if table.is_list() && n <= IN_CACHE && filled == n && wanted == n {
            let (a, mut size, mut first) = (&mut a[..n], n, table.number);
            while size > 4 {
                for (part, i) in a.chunks_exact_mut(size).zip(first..) {
                    forward4(m, twiddles(&t.forward, i), quarters(part), &mut next);
                }
                (size, first) = (size / 4, 4 * first);
            }
            for (part, i) in a.as_chunks_mut::<4>().0.iter_mut().zip(first..) {
                forward4(m, twiddles(&t.forward, i), quarters(part), &mut next);
            }
            *ahead = next;
        } else {
            // The first `dense` lines of the lower quarters have partners in the upper ones.
            let (dense, used) = (filled.saturating_sub(half).min(quarter), filled.min(quarter));
            let (mut parts, w) = (table.split::<4>(a), twiddles(&t.forward, table.number));
            table.part(4, 1).clear(parts[1], filled.saturating_sub(quarter).min(used)..used);
            table.part(4, 3).clear(parts[3], filled.saturating_sub(3 * quarter)..dense);
            for runs in table.across(0..dense) {
                forward4(m, w, each_at(&mut parts, runs), &mut next);
            }
            for runs in table.across(dense..used) {
                spread4(m, w, each_at(&mut parts, runs), &mut next);
            }
            *ahead = next;
            for (i, part) in parts.into_iter().enumerate().take(wanted.div_ceil(quarter)) {
                forward(backend, t, table.part(4, i), part, used, quarter.min(wanted - i * quarter), ahead);
            }
        }
    }
}

kernel! {
    /// Undoes a [`forward`] transform that is not truncated, and multiplies by the number of lines.
    pub fn inverse_whole<V>(backend, t: &Twiddles, table: Table, a: &mut [Octet], ahead: &mut Ahead) {
        let (m, n) = (Modulo::<V>::splat(t.p), table.lines);
        if n == 1 {
            return;
        }
        if is_halved(table) {
            let [low, high] = table.split(a);
            inverse_whole(backend, t, table.part(2, 0), low, ahead);
            inverse_whole(backend, t, table.part(2, 1), high, ahead);
            let mut next = *ahead;
            for [first, second] in table.across(0..n / 2) {
                inverse2(m, t.inverse[table.number], &mut low[first], &mut high[second], &mut next);
            }
            *ahead = next;
        } else if table.is_list() && n <= IN_CACHE {
            let (a, mut size, mut first, mut next) = (&mut a[..n], 4, table.number * n / 4, *ahead);
            for (part, i) in a.as_chunks_mut::<4>().0.iter_mut().zip(first..) {
                inverse4(m, twiddles(&t.inverse, i), quarters(part), &mut next);
            }
            while size < n {
                (size, first) = (4 * size, first / 4);
                for (part, i) in a.chunks_exact_mut(size).zip(first..) {
                    inverse4(m, twiddles(&t.inverse, i), quarters(part), &mut next);
                }
            }
            *ahead = next;
        } else {
            let mut parts = table.split::<4>(a);
            for (i, part) in parts.iter_mut().enumerate() {
                inverse_whole(backend, t, table.part(4, i), part, ahead);
            }
            let (w, mut next) = (twiddles(&t.inverse, table.number), *ahead);
            for runs in table.across(0..n / 4) {
                inverse4(m, w, each_at(&mut parts, runs), &mut next);
            }
            *ahead = next;
        }
    }
}

kernel! {
    /// As [`inverse`], where the other lines hold their coefficients, times the number of lines.
    fn inverse_with_tail<V>(backend, t: &Twiddles, table: Table, a: &mut [Octet], known: usize, ahead: &mut Ahead) {
        if known == table.lines {
            return inverse_whole(backend, t, table, a, ahead);
        } else if known == 0 {
            return;
        }
        let (m, w, half) = (Modulo::<V>::splat(t.p), V::splat(t.forward[table.number]), table.lines / 2);
        let [low, high] = table.split(a);
        if known >= half {
            let rest = known - half;
            inverse_whole(backend, t, table.part(2, 0), low, ahead);
            for [first, second] in table.across(rest..half) {
                for (x0, x1) in low[first].iter_mut().zip(&mut high[second]) {
                    let right = m.reduce(V::load(x0) - m.mul(V::load(x1), w));
                    (*x0, *x1) = (m.reduce(V::load(x0) + right).store(), right.store());
                }
            }
            inverse_with_tail(backend, t, table.part(2, 1), high, rest, ahead);
            let mut next = *ahead;
            for [first, second] in table.across(0..rest) {
                inverse2(m, t.inverse[table.number], &mut low[first], &mut high[second], &mut next);
            }
            *ahead = next;
        } else {
            let one_half = V::splat((1.0 - t.p) / 2.0);
            for [first, second] in table.across(known..half) {
                for (x0, x1) in low[first].iter_mut().zip(&high[second]) {
                    *x0 = m.mul(V::load(x0) + m.mul(V::load(x1), w), one_half).store();
                }
            }
            inverse_with_tail(backend, t, table.part(2, 0), low, known, ahead);
            for [first, second] in table.across(0..known) {
                for (x0, x1) in low[first].iter_mut().zip(&high[second]) {
                    *x0 = m.reduce(V::load(x0) + V::load(x0) - m.mul(V::load(x1), w)).store();
                }
            }
        }
    }
}

kernel! {
    /// Replaces the first `known` lines of values, of polynomials with that many coefficients, by
    /// those coefficients times the number of lines. More than half of the lines must be known.
    pub fn inverse<V>(backend, t: &Twiddles, table: Table, a: &mut [Octet], known: usize, ahead: &mut Ahead) {
        if known == table.lines {
            return inverse_whole(backend, t, table, a, ahead);
        }
        assert_eq!(table.number, 0, "a wrapping transform is never truncated");
        let (m, half, [low, high]) = (Modulo::<V>::splat(t.p), table.lines / 2, table.split(a));
        inverse_whole(backend, t, table.part(2, 0), low, ahead);
        // Where the upper coefficient is zero, the two halves agree.
        for [first, second] in table.across(known - half..half) {
            for (x0, x1) in low[first].iter_mut().zip(&mut high[second]) {
                (*x0, *x1) = (m.reduce(V::load(x0) + V::load(x0)).store(), *x0);
            }
        }
        inverse_with_tail(backend, t, table.part(2, 1), high, known - half, ahead);
        let mut next = *ahead;
        for [first, second] in table.across(0..known - half) {
            inverse2(m, 1.0, &mut low[first], &mut high[second], &mut next);
        }
        *ahead = next;
    }
}
