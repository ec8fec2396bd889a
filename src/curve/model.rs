//! The model y² = h(x) over Z or Z[√D] that the recurrence runs on. Many are tried, and the one
//! whose matrix products grow most slowly is kept.

use super::conic::{Conic, Vector, small_vectors};
use super::octic::{Octic, discriminant};
use super::quartic::{Parametrisation, Quartic};
use super::{Curve, Shape};
use crate::arith::integers::{gcd_of, log2, make_primitive, prime_divisors, split_off};
use crate::arith::primes::SMALL_PRIMES;
use crate::arith::quadratic::Quadratic;
use num_complex::Complex64;
use rug::Integer;
use std::array::from_fn;

/// How many of the lines with the smallest discriminants are tried.
const LINES_TRIED: usize = 12;

/// With a Weierstrass point at infinity the matrices need only seven rows. That is worth this much growth.
const SEVEN_ROWS: f64 = 1.5;

/// The curve is y² = twist · h(x), where h(0) ≠ 0. It has degree 7 only over Z.
#[derive(Clone, Debug)]
pub struct Model {
    pub h: [Quadratic; 9],
    pub twist: Integer,
    /// D and ψ, with twist · h = f(ψ). None over Z.
    pub extension: Option<(Integer, Parametrisation<Quadratic>)>,
    /// At a prime above 7 that does not divide this, the model and the equations reduce well,
    /// h₀ and the leading coefficient are units, and the prime is unramified.
    pub exceptional: Integer,
}

impl Model {
    pub fn of(curve: &Curve) -> Self {
        let (f, conic) = match &curve.shape {
            Shape::Hyperelliptic(h) => return Self::over_z(h.clone()),
            Shape::Cover(cover) => (&cover.0, &cover.1),
        };
        let (mut given, mut minimal) = (conic.clone(), conic.clone());
        prime_divisors(&conic.determinant())
            .primes
            .iter()
            .for_each(|p| minimal.minimise_at(p));
        // Minimising finds points, but it may also enlarge f.
        let with_point = [&mut given, &mut minimal].into_iter().filter_map(|conic| {
            let point = small_point(conic)?;
            Some(Self::over_z(Octic(
                f.pull_back_exactly(&conic.parametrise_by_point(&point), &Integer::ZERO)
                    .map(|c| c.0[0].clone()),
            )))
        });
        let mut model = cheapest(with_point, Self::growth)
            .unwrap_or_else(|| Self::over_k(f, [&given, &minimal]));
        model.exceptional *= conic.determinant();
        model
    }

    pub fn d(&self) -> Option<&Integer> {
        self.extension.as_ref().map(|(d, _)| d)
    }

    fn growth(&self) -> f64 {
        growth(&self.h, self.d().unwrap_or(&Integer::ZERO))
    }

    fn over_z(mut h: Octic) -> Self {
        let mut twist = make_primitive(&mut h.0);
        let exceptional = twist.clone() * &discriminant(&h.over_k(), &Integer::ZERO).0[0];
        let mut extra = Integer::from(1);
        // A prime that can be taken out divides the discriminant at least 14 times.
        for &p in SMALL_PRIMES[..168]
            .iter()
            .filter(|&&p| exceptional.is_divisible_u(p))
        {
            if split_off(&exceptional, &p.into()).1 >= 14
                && h.minimise_at(p, u32::MAX).is_some_and(|e| e % 2 == 1)
            {
                extra *= p;
            }
        }
        twist *= extra;
        let h = h.reduced();
        // Nineteen points to start from, of which at most eight are roots.
        let origins = [h.reversed(), h]
            .into_iter()
            .flat_map(|h| (-5..5).map(move |x| h.translated(&x.into())));
        let mut origins: Vec<_> = origins.filter(|h| h.0[0] != 0).collect();
        origins.sort_by_cached_key(|h| h.0[0].clone().abs());
        let models = origins.into_iter().take(6).flat_map(|h| {
            let far_ends = [0, 1, -1].map(Integer::from).into_iter();
            far_ends.map(move |x| h.reversed().translated(&x).reversed())
        });
        let h = cheapest(models.map(|h| h.over_k()), |h| {
            growth(h, &Integer::ZERO) - if h[8].is_zero() { SEVEN_ROWS } else { 0.0 }
        })
        .expect("h has at most 8 roots");
        let exceptional = exceptional * &h[0].0[0] * &h[if h[8].is_zero() { 7 } else { 8 }].0[0];
        Self {
            h,
            twist,
            extension: None,
            exceptional,
        }
    }

    fn over_k(f: &Quartic, conics: [&Conic; 2]) -> Self {
        let distinct = if conics[0].determinant() == conics[1].determinant() {
            &conics[..1]
        } else {
            &conics
        };
        let models = distinct.iter().flat_map(|conic| {
            let mut lines = small_vectors(2);
            lines.sort_by_cached_key(|line| conic.discriminant_of(line).abs());
            let model = move |line: Vector| {
                let (d, point) = conic.meet(&line);
                let psi = conic.parametrise_by_line(&line, &d, &point);
                Some((f.pull_back_exactly(&psi, &d), d, psi)).filter(|(h, _, _)| !h[0].is_zero())
            };
            lines.into_iter().filter_map(model).take(LINES_TRIED)
        });
        let models = models.map(|(mut h, d, psi)| {
            let twist = gcd_of(h.iter().flat_map(|c| &c.0));
            h.iter_mut()
                .flat_map(|c| &mut c.0)
                .for_each(|c| c.div_exact_mut(&twist));
            Self {
                h,
                twist,
                extension: Some((d, psi)),
                exceptional: Integer::new(),
            }
        });
        // A large D costs three products over Z instead of two.
        let cost = |model: &Self| {
            model.growth() + model.d().map_or(0.0, |d| (log2(d) - 10.0).clamp(0.0, 10.0))
        };
        let mut model =
            cheapest(models, cost).expect("at most four lines meet the conic in roots of f");
        if let Some((d, psi)) = &model.extension {
            let norms = [
                &discriminant(&model.h, d),
                &model.h[0],
                &model.h[8],
                &determinant(psi, d),
            ]
            .map(|x| x.norm(d));
            model.exceptional = norms.into_iter().product::<Integer>() * d * &model.twist;
        }
        model
    }
}

fn cheapest<T>(options: impl Iterator<Item = T>, cost: impl Fn(&T) -> f64) -> Option<T> {
    // Costs are rounded, so that the last bits of a logarithm never decide.
    options.min_by_key(|option| (cost(option) * 64.0).round() as i64)
}

fn determinant(m: &Parametrisation<Quadratic>, d: &Integer) -> Quadratic {
    let mut sum = Quadratic::default();
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let mut minor = Quadratic::default();
        minor.add_product(&m[1][j], &m[2][k], d);
        minor.add_product(&m[1][k].scaled(Integer::NEG_ONE), &m[2][j], d);
        sum.add_product(&m[0][i], &minor, d);
    }
    sum
}

/// Reduces the conic, and looks for a rational point on short lines.
pub(super) fn small_point(conic: &mut Conic) -> Option<Vector> {
    conic.reduce().or_else(|| {
        let line = small_vectors(2)
            .into_iter()
            .find(|line| conic.discriminant_of(line).is_perfect_square())?;
        if conic.discriminant_of(&line) == 0 {
            return Some(conic.pole(&line));
        }
        let (_, [point, _]) = conic.meet(&line);
        Some(point)
    })
}

pub(super) fn is_singular(f: &Quartic, conic: &Conic) -> bool {
    let mut conic = conic.clone();
    let (d, psi) = match small_point(&mut conic) {
        Some(point) => (Integer::new(), conic.parametrise_by_point(&point)),
        None => {
            let line = [0, 0, 1].map(Integer::from);
            let (d, point) = conic.meet(&line);
            (d.clone(), conic.parametrise_by_line(&line, &d, &point))
        }
    };
    discriminant(&f.pull_back_exactly(&psi, &d), &d).is_zero()
}

/// The bits that a product of the recurrence's matrices gains per step, beside the factor k.
/// That is the size of the largest root of Σ h_i h₀^(i−1) x^(8−i), less what the leaves divide out.
fn growth(h: &[Quadratic; 9], d: &Integer) -> f64 {
    let mut power = Quadratic::rational(1);
    let terms: [Quadratic; 8] = from_fn(|i| {
        let [mut term, mut next] = <[Quadratic; 2]>::default();
        term.add_product(&h[i + 1], &power, d);
        next.add_product(&h[0], &power, d);
        power = next;
        term
    });
    let weighted = || {
        terms
            .iter()
            .zip(1..)
            .filter(|(term, _)| !term.is_zero())
            .map(|(term, i)| (term, f64::from(i)))
    };
    let bound = weighted()
        .map(|(term, i)| term.log2(d) / i)
        .fold(f64::MIN, f64::max);
    let shared = [2u32, 3, 5, 7].map(|p| {
        let slopes =
            weighted().map(|(term, i)| f64::from(split_off(&gcd_of(&term.0), &p.into()).1) / i);
        slopes.fold(f64::MAX, f64::min) * f64::from(p).log2()
    });
    let radius = |root: Complex64| {
        let scaled = |x: &Integer, bits: f64| (log2(x) + bits).exp2() * f64::from(x.cmp0() as i8);
        let coefficient = |i: usize| {
            let ([a, b], bits) = (&terms[i].0, -bound * (i + 1) as f64);
            scaled(a, bits) + root * scaled(b, bits + log2(d) / 2.0)
        };
        let coefficients: [Complex64; 8] = from_fn(coefficient);
        let mut window = [Complex64::ZERO; 8];
        window[0] = Complex64::ONE;
        for _ in 0..48 {
            let next = -coefficients
                .iter()
                .zip(&window)
                .map(|(c, x)| c * x)
                .sum::<Complex64>();
            window.rotate_right(1);
            window[0] = next;
        }
        window.iter().map(|x| x.norm()).sum::<f64>().log2() / 48.0
    };
    let largest = if *d > 0 {
        radius(Complex64::ONE).max(radius(-Complex64::ONE))
    } else {
        radius(Complex64::I)
    };
    bound + largest - shared.iter().sum::<f64>()
}
