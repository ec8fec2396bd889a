//! Big integers: sizes, valuations, square roots modulo primes, and factoring with bounded effort.

use super::primes::SMALL_PRIMES;
use rug::Integer;
use rug::integer::IsPrime;
use rug::ops::RemRounding;

/// [`evident_square_root`] tries the primes below this. It bounds effort and nothing else: any
/// value up to 2^16 is correct, though another may lead to other models of a curve.
const SQUARE_TRIAL_BOUND: u32 = 1000;

/// Factors beyond this many bits are left alone: even a test for primality would be slow.
const LARGEST_FACTOR_BITS: u32 = 2048;

/// The `reps` of GMP's primality test, within the range of 15 to 50 that its manual suggests.
const PRIMALITY_ROUNDS: u32 = 30;

/// The steps of Pollard's rho, times the words in the number. It finds a prime p in about √p
/// steps, so this reaches factors of about ten digits.
const RHO_EFFORT: usize = 1 << 18;

/// Rho multiplies this many differences for each gcd. More would save gcds, but would more often
/// catch all the factors at once.
const RHO_STEPS_PER_GCD: usize = 16;

/// How many maps x ↦ x² + c are tried. The next is needed only if all factors are caught at once.
const RHO_ATTEMPTS: u32 = 3;

/// log₂ |n|, and −∞ for zero.
pub fn log2(n: &Integer) -> f64 {
    // The top two words fix the double, and the whole number might overflow it.
    let dropped_words = n.significant_digits::<u64>().saturating_sub(2);
    let top = Integer::from(n >> (64 * dropped_words));
    top.to_f64().abs().log2() + 64.0 * dropped_words as f64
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
    // Find t for which d = t² − n is not a square. In F_p(√d) the element t + √d has norm n, so
    // its power a + b√d with exponent (p + 1)/2 is a square root of n, and has b = 0.
    let mut t = 0u64;
    let mut d = Integer::from(-n);
    while d.jacobi(p) >= 0 {
        t += 1;
        d = Integer::from(t * t) - n;
    }
    let exponent = Integer::from(p + 1u32) >> 1u32;
    let mut a = Integer::from(1);
    let mut b = Integer::new();
    for bit in (0..exponent.significant_bits()).rev() {
        let a_of_square = a.clone().square() + b.clone().square() * &d;
        b = a * b * 2u32;
        a = a_of_square;
        if exponent.get_bit(bit) {
            let a_of_product = a.clone() * t + b.clone() * &d;
            b = a + b * t;
            a = a_of_product;
        }
        a = a.rem_euc(p);
        b = b.rem_euc(p);
    }
    Some(a)
}

/// An s with s² | n, found without factoring: the largest one made of primes below
/// [`SQUARE_TRIAL_BOUND`], times the root of what those primes leave if that is a square.
pub fn evident_square_root(n: &Integer) -> Integer {
    let mut rest = n.clone().abs();
    let mut root = Integer::from(1);
    for &p in SMALL_PRIMES.iter().take_while(|&&p| p < SQUARE_TRIAL_BOUND) {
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
    /// Whether there are no others.
    pub complete: bool,
}

/// Trial division, and then Pollard's rho on what is left.
pub fn prime_divisors(n: &Integer) -> PrimeDivisors {
    let mut rest = n.clone().abs();
    let mut primes = Vec::new();
    for &p in SMALL_PRIMES.iter() {
        if rest < u64::from(p) * u64::from(p) {
            break;
        }
        if rest.is_divisible_u(p) {
            primes.push(Integer::from(p));
            rest.remove_factor_mut(&Integer::from(p));
        }
    }
    let mut pending = vec![rest];
    let mut complete = true;
    while let Some(m) = pending.pop() {
        if m <= 1 {
            continue;
        } else if m.significant_bits() > LARGEST_FACTOR_BITS {
            complete = false;
        } else if is_known_prime(&m) {
            primes.push(m);
        } else if let Some(factor) = exact_root(&m).or_else(|| pollard_rho(&m)) {
            pending.extend([m / &factor, factor]);
        } else {
            complete = false;
        }
    }
    primes.sort();
    primes.dedup();
    PrimeDivisors { primes, complete }
}

/// False also where the test would be slow.
pub fn is_known_prime(n: &Integer) -> bool {
    n.significant_bits() <= LARGEST_FACTOR_BITS
        && n.is_probably_prime(PRIMALITY_ROUNDS) != IsPrime::No
}

/// n without the squares that [`prime_divisors`] finds in it. It keeps its sign.
pub fn squarefree_part(n: &Integer) -> Integer {
    let mut rest = n.clone();
    for p in prime_divisors(n).primes {
        rest.remove_factor_mut(&p.square());
    }
    rest
}

/// Pairwise coprime numbers with the same prime divisors as n. They are primes where bounded effort
/// finds those. Common factors with the `hints` are split off first.
pub fn coprime_factors(n: &Integer, hints: &[&Integer]) -> Vec<Integer> {
    let mut parts = vec![n.clone().abs()];
    for hint in hints {
        let mut refined = Vec::new();
        for part in parts {
            let common = part.clone().gcd(hint);
            refined.push(coprime_part(part, &common));
            refined.push(common);
        }
        refined.retain(|part| *part > 1);
        parts = refined;
    }
    let mut factors = Vec::new();
    for mut part in parts {
        for p in prime_divisors(&part).primes {
            part.remove_factor_mut(&p);
            factors.push(p);
        }
        while part > 1
            && let Some(root) = exact_root(&part)
        {
            part = root;
        }
        factors.extend((part > 1).then_some(part));
    }
    factors
}

/// The largest divisor of n that is coprime to m.
fn coprime_part(mut n: Integer, m: &Integer) -> Integer {
    loop {
        let common = n.clone().gcd(m);
        if common == 1 {
            return n;
        }
        n.remove_factor_mut(&common);
    }
}

/// An r with n = r^k for some k ≥ 2. Rho would be slow to split a power of a large prime.
fn exact_root(n: &Integer) -> Option<Integer> {
    if !n.is_perfect_power() {
        return None;
    }
    for k in 2..n.significant_bits() {
        let (root, remainder) = n.clone().root_rem(Integer::new(), k);
        if remainder == 0 {
            return Some(root);
        }
    }
    None
}

/// A proper factor of a composite n, by Pollard's rho with Brent's search for a cycle: each term
/// of x ↦ x² + c is compared with the last one whose index was a power of 2.
fn pollard_rho(n: &Integer) -> Option<Integer> {
    let steps = RHO_EFFORT / n.significant_digits::<u64>();
    for increment in 1..=RHO_ATTEMPTS {
        let mut x = Integer::from(2);
        let mut anchor = x.clone();
        let mut product = Integer::from(1);
        for step in 1..=steps {
            x = (x.square() + increment) % n;
            product = product * Integer::from(&x - &anchor) % n;
            if step % RHO_STEPS_PER_GCD == 0 {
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
