//! Big integers: sizes, valuations, square roots modulo primes, and factoring with bounded effort.

use super::primes::SMALL_PRIMES;
use rug::Integer;
use rug::integer::IsPrime;
use rug::ops::RemRounding;

/// log₂ |n|, and −∞ for zero.
pub fn log2(n: &Integer) -> f64 {
    let top_word = n.significant_digits::<u64>().saturating_sub(2);
    Integer::from(n >> (64 * top_word)).to_f64().abs().log2() + 64.0 * top_word as f64
}

pub fn gcd_of<'a>(values: impl IntoIterator<Item = &'a Integer>) -> Integer {
    values.into_iter().fold(Integer::new(), |gcd, x| gcd.gcd(x))
}

/// Divides by the gcd, and returns it.
pub fn make_primitive(values: &mut [Integer]) -> Integer {
    let content = gcd_of(&*values);
    if content > 1 {
        values.iter_mut().for_each(|x| x.div_exact_mut(&content));
    }
    content
}

/// (m, v) with n = m·p^v and p ∤ m, for n ≠ 0.
pub fn split_off(n: &Integer, p: &Integer) -> (Integer, u32) {
    n.clone().remove_factor(p)
}

/// A square root modulo an odd prime, by Cipolla's method.
pub fn sqrt_mod(n: &Integer, p: &Integer) -> Option<Integer> {
    match n.jacobi(p) {
        0 => return Some(Integer::new()),
        -1 => return None,
        _ => {}
    }
    let (t, d) = (0u64..)
        .map(|t| (t, Integer::from(t * t) - n))
        .find(|(_, d)| d.jacobi(p) < 0)?;
    let exponent = Integer::from(p + 1u32) >> 1u32;
    let (mut a, mut b) = (Integer::from(1), Integer::new());
    for bit in (0..exponent.significant_bits()).rev() {
        (a, b) = (a.clone().square() + b.clone().square() * &d, a * b * 2u32);
        if exponent.get_bit(bit) {
            (a, b) = (a.clone() * t + b.clone() * &d, a + b * t);
        }
        (a, b) = (a.rem_euc(p), b.rem_euc(p));
    }
    Some(a)
}

/// The largest s made of primes below 1000 with s² | n, or √|n| if what they leave is a square.
pub fn evident_square_root(n: &Integer) -> Integer {
    let (mut rest, mut root) = (n.clone().abs(), Integer::from(1));
    for &p in SMALL_PRIMES.iter().take_while(|&&p| p < 1000) {
        if rest < p * p {
            break;
        }
        while rest.is_divisible_u(p * p) {
            rest.div_exact_u_mut(p * p);
            root *= p;
        }
        if rest.is_divisible_u(p) {
            rest.div_exact_u_mut(p);
        }
    }
    if rest.is_perfect_square() {
        root * rest.sqrt()
    } else {
        root
    }
}

/// The primes that divide a number, as far as a fixed amount of work finds them.
#[derive(Clone, Debug, PartialEq)]
pub struct PrimeDivisors {
    pub primes: Vec<Integer>,
    pub complete: bool,
}

/// Factors beyond this many bits are left alone: even a test for primality would be slow.
const LARGEST_FACTOR_BITS: u32 = 2048;

pub fn prime_divisors(n: &Integer) -> PrimeDivisors {
    let (mut rest, mut primes) = (n.clone().abs(), Vec::new());
    for &p in SMALL_PRIMES.iter() {
        if rest < u64::from(p) * u64::from(p) {
            break;
        }
        if rest.is_divisible_u(p) {
            primes.push(Integer::from(p));
            rest.remove_factor_mut(&Integer::from(p));
        }
    }
    let (mut pending, mut complete) = (vec![rest], true);
    while let Some(m) = pending.pop() {
        if m <= 1 {
            continue;
        } else if m.significant_bits() > LARGEST_FACTOR_BITS {
            complete = false;
        } else if m.is_probably_prime(30) != IsPrime::No {
            primes.push(m);
        } else if let Some(factor) = exact_root(&m).or_else(|| rho(&m)) {
            pending.extend([m / &factor, factor]);
        } else {
            complete = false;
        }
    }
    primes.sort();
    primes.dedup();
    PrimeDivisors { primes, complete }
}

fn exact_root(n: &Integer) -> Option<Integer> {
    let exponents = 2..if n.is_perfect_power() {
        n.significant_bits()
    } else {
        0
    };
    exponents
        .map(|k| n.clone().root_rem(Integer::new(), k))
        .find(|(_, rest)| *rest == 0)
        .map(|(root, _)| root)
}

/// Pollard's rho, for long enough to find factors of about ten digits.
fn rho(n: &Integer) -> Option<Integer> {
    let steps = (1 << 18) / n.significant_digits::<u64>();
    for increment in 1..4u32 {
        let (mut x, mut anchor, mut product) =
            (Integer::from(2), Integer::from(2), Integer::from(1));
        for step in 1..=steps {
            x = (x.square() + increment) % n;
            product = product * Integer::from(&x - &anchor) % n;
            if step % 16 == 0 {
                let common = Integer::from(product.gcd_ref(n));
                if common == *n {
                    break;
                } else if common != 1 {
                    return Some(common);
                }
            }
            if step.is_power_of_two() {
                anchor = x.clone();
            }
            if step == steps {
                return None;
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factoring_finds_small_factors_and_admits_defeat() {
        let primes = [2u64, 65_521, 1_000_003, 2_147_483_647, (1 << 61) - 1].map(Integer::from);
        let n: Integer = primes.iter().product::<Integer>() * &primes[4] * -2;
        assert_eq!(
            prime_divisors(&n),
            PrimeDivisors {
                primes: primes.to_vec(),
                complete: true
            }
        );
        let hard =
            ((Integer::from(1) << 89u32) - 1u32) * ((Integer::from(1) << 107u32) - 1u32) * 3u32;
        assert_eq!(
            prime_divisors(&hard),
            PrimeDivisors {
                primes: vec![3.into()],
                complete: false
            }
        );
    }
}
