//! Seeded curves whose first primes mislead, each built to have a known group.
//!
//! The group is that of a general member of the family. With parameters this large, a member that
//! is more special is too rare to be met. The benchmarks use this file too.

use fastrand::Rng;
use satotate::Curve;
use satotate::rug::{Integer, Rational};

pub struct HardCurve {
    pub curve: Curve,
    pub label: &'static str,
}

/// Constant first.
type Polynomial = Vec<Rational>;

fn times(f: &[Rational], g: &[Rational]) -> Polynomial {
    let mut product = vec![Rational::new(); f.len() + g.len() - 1];
    for (i, a) in f.iter().enumerate() {
        for (j, b) in g.iter().enumerate() {
            product[i + j] += Rational::from(a * b);
        }
    }
    product
}

/// Mestre's construction: Π (u − root) = g² − r with r of degree below half, so r is a square at each root.
fn square_at(roots: &[Rational]) -> Polynomial {
    let linear = |root: &Rational| [-root.clone(), Rational::from(1)];
    let f = roots
        .iter()
        .fold(vec![Rational::from(1)], |f, root| times(&f, &linear(root)));
    let half = roots.len() / 2;
    let mut g = vec![Rational::new(); half + 1];
    g[half] = 1.into();
    for i in (0..half).rev() {
        g[i] = (f[half + i].clone() - &times(&g, &g)[half + i]) / 2;
    }
    times(&g, &g)
        .into_iter()
        .zip(f)
        .take(half)
        .map(|(a, b)| a - b)
        .collect()
}

/// z^degree · r(numerator/z)
fn substitute(r: &[Rational], numerator: &[i32], z: &[i32]) -> Polynomial {
    let rational = |f: &[i32]| -> Polynomial { f.iter().map(|&c| c.into()).collect() };
    let mut sum = vec![Rational::new(); 9];
    for (i, c) in r.iter().enumerate() {
        let mut term = vec![c.clone()];
        for k in 0..r.len() - 1 {
            term = times(&term, &rational(if k < i { numerator } else { z }));
        }
        sum.iter_mut().zip(term).for_each(|(a, b)| *a += b);
    }
    sum
}

fn distinct(rng: &mut Rng, count: usize, range: std::ops::Range<i32>) -> Vec<Rational> {
    let mut all: Vec<i32> = range.collect();
    rng.shuffle(&mut all);
    all[..count].iter().map(|&x| x.into()).collect()
}

/// Curves with 32 to 48 rational points built in.
pub fn high_rank(seed: u64) -> Option<HardCurve> {
    let rng = &mut Rng::with_seed(seed);
    let (h, label) = match seed % 3 {
        0 => (square_at(&distinct(rng, 16, -20..20)), "1.6.A.1.1a"),
        1 => {
            let squares: Vec<Rational> = distinct(rng, 10, 1..20)
                .into_iter()
                .map(Rational::square)
                .collect();
            (
                substitute(&square_at(&squares), &[0, 0, 1], &[1]),
                "1.6.C.1.1a",
            )
        }
        _ => {
            // In u = x² + 1/x², which the four-group fixes.
            let u = |x: Rational| x.clone().square() + x.recip().square();
            let values: Vec<Rational> = distinct(rng, 6, 2..14).into_iter().map(u).collect();
            let h = substitute(&square_at(&values), &[1, 0, 0, 0, 1], &[0, 0, 1]);
            (h, "1.6.E.1.1a")
        }
    };
    let curve = Curve::from_coefficients(&h, &[]).ok()?;
    Some(HardCurve { curve, label })
}

/// The product of the primes up to 71, 101 or 251, and a random factor.
fn primorial(rng: &mut Rng) -> Integer {
    let last = [71, 101, 251][rng.usize(..3)];
    Integer::from(Integer::primorial(last)) * rng.u32(1..100)
}

/// Curves that are congruent to one with many endomorphisms at every small prime. M is a primorial.
pub fn congruent(seed: u64) -> Option<HardCurve> {
    const FAMILIES: [(&str, &str); 10] = [
        ("x^7 + 1 + M*x^2", "1.6.A.1.1a"),
        ("x^7 - x + M*x^2", "1.6.A.1.1a"),
        ("x^8 + 14x^4 + 1 + M*x^3", "1.6.A.1.1a"),
        ("x^7 - x + M*x^3", "1.6.B.2.1a"),
        ("x^8 + 1 + M*x^2", "1.6.C.1.1a"),
        ("x^8 + 14x^4 + 1 + M*x^2", "1.6.C.1.1a"),
        // The quartic in x² has the invariant I = 0, so its curve has j = 0.
        ("x^8 + 2(1 + M)*x^6 + 2x^2/(1 + M) + 1", "1.6.D.2.1a"),
        ("x^8 + 14x^4 + 1 + M*(x^2 + x^6)", "1.6.E.1.1a"),
        ("x^8 + 1 + M*(x^2 + x^6)", "1.6.E.1.1a"),
        // x ↦ −x is rational, and the other two involutions are over Q(√2).
        ("x^8 + 4 + M*(2x^2 + x^6)", "1.6.E.2.1a"),
    ];
    let (h, label) = FAMILIES[seed as usize % FAMILIES.len()];
    let m = primorial(&mut Rng::with_seed(seed));
    from_text(&h.replace('M', &format!("({m})")), label)
}

/// Pseudosquares: squares modulo every odd prime up to 53, 127, 241 and 373.
const PSEUDOSQUARES: [&str; 4] = [
    "22000801",
    "196265095009",
    "2327687064124474441",
    "4235025223080597503519329",
];

/// Twists by numbers that are squares modulo every small prime, or even 1 there. The component that
/// √D adds is then missing at first. Each group is that of the member with D = 101, where no prime misleads.
pub fn twisted(seed: u64) -> Option<HardCurve> {
    const FAMILIES: [(&str, &str); 7] = [
        ("x^8 + 3x^6 + 7x^4 + 3D*x^2 + D^2", "1.6.E.2.1a"),
        ("x^7 + D", "1.6.H.6.2a"),
        ("x^8 + 5x^4 + D", "1.6.I.8.3a"),
        ("x^7 + 3x^4 + D*x", "1.6.I.6.1a"),
        ("x^8 + D", "1.6.L.16.11e"),
        ("x^7 + D*x", "1.6.N.24.8a"),
        ("x^8 + 14D*x^4 + D^2", "1.6.M.8.3a"),
    ];
    let (h, label) = FAMILIES[seed as usize % FAMILIES.len()];
    let d = match PSEUDOSQUARES.get(seed as usize / FAMILIES.len()) {
        Some(d) => d.to_string(),
        None => (primorial(&mut Rng::with_seed(seed)) * 12u32 + 1u32).to_string(),
    };
    from_text(&h.replace('D', &format!("({d})")), label)
}

fn from_text(h: &str, label: &'static str) -> Option<HardCurve> {
    let curve = Curve::from_equation(&format!("y^2 = {h}")).ok()?;
    Some(HardCurve { curve, label })
}
