//! Polynomials over Z of small degree. Each is the list of its coefficients, constant first.

use rug::Integer;
use std::cmp::Ordering;

/// f(x)
pub fn value(f: &[Integer], x: &Integer) -> Integer {
    let mut sum = Integer::new();
    for coefficient in f.iter().rev() {
        sum *= x;
        sum += coefficient;
    }
    sum
}

fn derivative(f: &[Integer]) -> Vec<Integer> {
    (1..f.len()).map(|i| Integer::from(&f[i] * i)).collect()
}

/// Replaces f(x) by f(x + shift), by Horner's rule once for each coefficient.
pub fn translate(f: &mut [Integer], shift: &Integer) {
    for done in 0..f.len() {
        for i in (done..f.len() - 1).rev() {
            let (low, high) = f.split_at_mut(i + 1);
            low[i] += &high[0] * shift;
        }
    }
}

pub fn product(f: &[Integer], g: &[Integer]) -> Vec<Integer> {
    let mut sums = vec![Integer::new(); f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            sums[i + j] += a * b;
        }
    }
    sums
}

/// The quotient of f by a monic g, if there is no remainder.
pub fn exact_quotient(f: &[Integer], g: &[Integer]) -> Option<Vec<Integer>> {
    let degree = g.len() - 1;
    let mut remainder = f.to_vec();
    let mut quotient = vec![Integer::new(); f.len().checked_sub(degree)?];
    for i in (0..quotient.len()).rev() {
        quotient[i] = remainder[i + degree].clone();
        for (j, coefficient) in g.iter().enumerate() {
            remainder[i + j] -= &quotient[i] * coefficient;
        }
    }
    remainder.iter().all(Integer::is_zero).then_some(quotient)
}

/// Of ax³ + bx² + cx + d.
pub fn cubic_discriminant([d, c, b, a]: &[Integer; 4]) -> Integer {
    let ad = Integer::from(a * d);
    let bc = Integer::from(b * c);
    let ac3 = c.clone().square() * c * a;
    let b3d = b.clone().square() * b * d;
    bc.clone().square() + ad.clone() * bc * 18 - (ac3 + b3d) * 4 - ad.square() * 27
}

/// The distinct integer roots of a monic polynomial, in increasing order.
pub fn integer_roots(f: &[Integer]) -> Vec<Integer> {
    let mut roots = Vec::new();
    for floor in root_floors(f, &root_bound(f)) {
        let ceiling = Integer::from(&floor + 1);
        roots.extend([floor, ceiling].into_iter().filter(|x| value(f, x) == 0));
    }
    roots.dedup();
    roots
}

/// A power of two above every root of a monic f, by Fujiwara's bound 2 · max |f_(n−k)|^(1/k).
fn root_bound(f: &[Integer]) -> Integer {
    let mut bits = 0;
    for (k, coefficient) in (1..).zip(f.iter().rev().skip(1)) {
        bits = bits.max(coefficient.significant_bits().div_ceil(k));
    }
    Integer::from(2) << bits
}

/// Increasing integers n, such that each real root of f lies in some interval [n, n + 1].
///
/// Outside the intervals of f′ the polynomial is monotonic, so bisection misses nothing.
fn root_floors(f: &[Integer], bound: &Integer) -> Vec<Integer> {
    if f.len() <= 1 {
        return Vec::new();
    }
    let mut floors = Vec::new();
    let mut start = Integer::from(-bound);
    for turning_point in root_floors(&derivative(f), bound) {
        floors.extend(bisect(f, start, turning_point.clone()));
        start = Integer::from(&turning_point + 1);
        floors.push(turning_point);
    }
    floors.extend(bisect(f, start, bound.clone()));
    floors
}

/// An n with a root in [n, n + 1], if f has different signs at `low` and `high`.
fn bisect(f: &[Integer], mut low: Integer, mut high: Integer) -> Option<Integer> {
    let sign = |x: &Integer| -> Ordering { value(f, x).cmp0() };
    let sign_at_low = sign(&low);
    if low >= high || sign_at_low == sign(&high) {
        return None;
    }
    loop {
        let middle = Integer::from(&low + &high) >> 1u32;
        if middle == low {
            return Some(low);
        } else if sign(&middle) == sign_at_low {
            low = middle;
        } else {
            high = middle;
        }
    }
}

/// The number of roots of a monic f in Q_p, for a small prime p. By Hensel's lemma it is the number
/// in F_p, if those are simple. None if they are not.
pub fn p_adic_root_count(f: &[Integer], p: u32) -> Option<u8> {
    let residues: Vec<u32> = f.iter().map(|c| c.mod_u(p)).collect();
    let mut count = 0;
    for x in 0..p {
        let mut value = 0;
        let mut slope = 0;
        for coefficient in residues.iter().rev() {
            slope = (slope * x + value) % p;
            value = (value * x + coefficient) % p;
        }
        if value == 0 && slope == 0 {
            return None;
        }
        count += u8::from(value == 0);
    }
    Some(count)
}

/// The sums of the k-th powers of the roots of a monic f, for k < `count`, by Newton's identities.
pub fn power_sums(f: &[Integer], count: usize) -> Vec<Integer> {
    let degree = f.len() - 1;
    let mut sums = vec![Integer::from(degree)];
    for k in 1..count {
        let mut sum = Integer::new();
        for i in 1..k.min(degree + 1) {
            sum -= &f[degree - i] * &sums[k - i];
        }
        if k <= degree {
            sum -= &f[degree - k] * k;
        }
        sums.push(sum);
    }
    sums
}

/// The inverse of [`power_sums`]: the monic polynomial whose degree is the last k.
pub fn from_power_sums(sums: &[Integer]) -> Vec<Integer> {
    let mut from_the_top = vec![Integer::from(1)];
    for k in 1..sums.len() {
        let mut sum = Integer::new();
        for i in 0..k {
            sum -= &from_the_top[i] * &sums[k - i];
        }
        from_the_top.push(sum / k);
    }
    from_the_top.reverse();
    from_the_top
}

/// The monic polynomial whose roots are the sums of a root of f and a root of g, which are monic.
/// If their fields are linearly disjoint, it defines the compositum.
pub fn composed_sum(f: &[Integer], g: &[Integer]) -> Vec<Integer> {
    let degree = (f.len() - 1) * (g.len() - 1);
    let of_f = power_sums(f, degree + 1);
    let of_g = power_sums(g, degree + 1);
    let mut sums = vec![Integer::new(); degree + 1];
    for (k, sum) in sums.iter_mut().enumerate() {
        for i in 0..=k {
            let binomial = Integer::from(k).binomial(i as u32);
            *sum += binomial * &of_f[i] * &of_g[k - i];
        }
    }
    from_power_sums(&sums)
}

/// Φ_n: what is left of xⁿ − 1 when Φ_d is divided out for each proper divisor d.
pub fn cyclotomic(n: usize) -> Vec<Integer> {
    let mut f = vec![Integer::new(); n + 1];
    f[0] = Integer::from(-1);
    f[n] = Integer::from(1);
    for d in (1..n).filter(|&d| n.is_multiple_of(d)) {
        f = exact_quotient(&f, &cyclotomic(d)).expect("Φ_d divides xⁿ − 1");
    }
    f
}

#[cfg(test)]
mod tests {
    use super::*;

    fn polynomial(coefficients: &[i64]) -> Vec<Integer> {
        coefficients.iter().map(|&c| c.into()).collect()
    }

    #[test]
    fn the_roots_of_a_product_of_linear_factors_are_found() {
        let mut rng = fastrand::Rng::with_seed(1);
        for trial in 0..500 {
            // Small ranges make roots that are equal or adjacent.
            let size = 1 << (trial % 50);
            let mut roots: Vec<i64> = (0..rng.usize(..4)).map(|_| rng.i64(-size..=size)).collect();
            let rootless = [[1, 0, 1], [-2, 0, 1], [-1, -1, 1]][trial % 3];
            let mut f = polynomial(&rootless);
            for &root in &roots {
                f = product(&f, &polynomial(&[-root, 1]));
            }
            roots.sort_unstable();
            roots.dedup();
            assert_eq!(integer_roots(&f), roots, "{f:?}");
        }
    }

    #[test]
    fn known_polynomials_are_built() {
        let sum_of_roots = composed_sum(&polynomial(&[-2, 0, 1]), &polynomial(&[-3, 0, 1]));
        assert_eq!(sum_of_roots, polynomial(&[1, 0, -10, 0, 1]));
        assert_eq!(cyclotomic(12), polynomial(&[1, 0, -1, 0, 1]));
        assert_eq!(cubic_discriminant(&[1, -2, -1, 1].map(Integer::from)), 49);
    }

    #[test]
    fn p_adic_roots_are_counted_only_where_they_are_simple() {
        let counts = [3, 5, 7, 31].map(|p| p_adic_root_count(&polynomial(&[-2, 0, 0, 1]), p));
        assert_eq!(counts, [None, Some(1), Some(0), Some(3)]);
    }
}
