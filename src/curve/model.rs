//! The model y² = h(x) over Z or Z[√D] that the recurrence runs on. Many are tried, and the one
//! whose matrix products grow most slowly is kept. See section 2 of the paper, and "A model over
//! K" in docs/algorithm.md.
//!
//! Every model gives the same L-polynomials, so the constants here are tuned for speed alone. But
//! saved checkpoints hold products on the chosen model. A change to a constant, or to the order
//! in which models are tried, makes them useless.

use super::conic::Conic;
use super::definition::Curve;
use super::discriminant::discriminant;
use super::growth::growth;
use super::lines::LINE_HEIGHT;
use super::octic::{DISCRIMINANT_DEGREE, EXACT, Octic};
use super::parametrisation::{Parametrisation, determinant, remove_content};
use super::quartic::Quartic;
use super::shape::{Cover, Shape};
use super::vector::{Vector, small_vectors};
use crate::arith::integers::{log2, make_primitive, prime_divisors, split_off};
use crate::arith::primes::SMALL_PRIMES;
use crate::arith::quadratic::Quadratic;
use rug::Integer;
use std::ops::Range;

/// Over Z, h is minimised at the primes below this. A larger prime that is left only costs time.
const MINIMISE_BELOW: u32 = 1000;

/// Over Z, these values of x and of 1/x may be moved to zero. They are 18 points, of which at
/// most 8 are roots of h.
const ORIGINS: Range<i32> = -5..5;

/// How many of the origins with the smallest |h(0)| are tried.
const ORIGINS_TRIED: usize = 6;

/// For each origin, these values of 1/x are moved to infinity in turn.
const INFINITIES: [i32; 3] = [0, 1, -1];

/// With a Weierstrass point at infinity the matrices need only seven rows, which saves about a
/// tenth of the time. That is taken to be worth this many bits of growth.
const SEVEN_ROWS_BONUS: f64 = 1.5;

/// Over K, how many of the lines with the smallest discriminants are tried.
const LINES_TRIED: usize = 12;

/// With a large D a product over Z[√D] costs three over Z instead of two. So each bit of D beyond
/// these counts as a bit of growth, up to [`LARGE_D_PENALTY`].
const FREE_BITS_OF_D: f64 = 10.0;
const LARGE_D_PENALTY: f64 = 10.0;

/// Costs are rounded to this many steps per bit, so that the last digits of a logarithm do not
/// decide between models that are equally good.
const COST_STEPS_PER_BIT: f64 = 64.0;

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
        match &curve.shape {
            Shape::Hyperelliptic(h) => Self::over_z(h.clone()),
            Shape::Cover(cover) => Self::of_cover(cover),
        }
    }

    /// D, or None over Z.
    pub fn d(&self) -> Option<&Integer> {
        self.extension.as_ref().map(|(d, _)| d)
    }

    /// Over Z if a rational point turns up, and else over K.
    fn of_cover(Cover { f, conic }: &Cover) -> Self {
        // Minimising finds points, but it may also enlarge f. So the given conic is tried too.
        let mut given = conic.clone();
        let mut minimal = conic.clone();
        for p in &prime_divisors(&conic.determinant()).primes {
            minimal.minimise_at(p);
        }

        let mut models_over_z = Vec::new();
        for conic in [&mut given, &mut minimal] {
            if let Some(point) = conic.reduce_and_find_point() {
                let psi = conic.parametrise_by_point(&point);
                let h = f.pull_back_exactly(&psi, &Integer::ZERO);
                let h = Octic(h.map(|Quadratic([rational_part, _])| rational_part));
                models_over_z.push(Self::over_z(h));
            }
        }

        let mut model = match cheapest(models_over_z, |model| growth(&model.h, &Integer::ZERO)) {
            Some(model) => model,
            None if given.determinant() == minimal.determinant() => Self::over_k(f, &[given]),
            None => Self::over_k(f, &[given, minimal]),
        };
        model.exceptional *= conic.determinant();
        model
    }

    fn over_z(mut h: Octic) -> Self {
        let mut twist = make_primitive(&mut h.0);
        let mut exceptional = h.discriminant() * &twist;
        twist *= minimise_at_small_primes(&mut h, &exceptional);

        let h =
            cheapest(changes_of_variable(h.reduced()), cost_over_z).expect("h has at most 8 roots");
        exceptional *= &h.0[0];
        exceptional *= &h.0[h.degree()];
        Self {
            h: h.over_k(),
            twist,
            extension: None,
            exceptional,
        }
    }

    /// The conics are reduced forms of the same one.
    fn over_k(f: &Quartic, conics: &[Conic]) -> Self {
        let models = conics.iter().flat_map(|conic| {
            let mut lines = small_vectors(LINE_HEIGHT);
            lines.sort_by_cached_key(|line| conic.discriminant_of(line).abs());
            lines
                .into_iter()
                .filter_map(|line| LineModel::new(f, conic, &line))
                .take(LINES_TRIED)
        });
        cheapest(models, LineModel::cost)
            .expect("at most four lines meet the conic in roots of f")
            .into()
    }

    /// Over Z. h(0) must not be zero.
    pub(super) fn without_change_of_x(mut h: Octic) -> Self {
        let twist = make_primitive(&mut h.0);
        Self {
            exceptional: h.discriminant() * &twist * &h.0[0] * &h.0[h.degree()],
            h: h.over_k(),
            twist,
            extension: None,
        }
    }
}

impl From<LineModel> for Model {
    fn from(LineModel { h, twist, d, psi }: LineModel) -> Self {
        let mut exceptional = Integer::from(&d * &twist);
        for must_be_unit in [&discriminant(&h, &d), &h[0], &h[8], &determinant(&psi, &d)] {
            exceptional *= must_be_unit.norm(&d);
        }
        Self {
            h,
            twist,
            extension: Some((d, psi)),
            exceptional,
        }
    }
}

/// Minimises h, and returns the product of the primes that came out to an odd power.
/// `discriminant` may be any multiple of that of h.
fn minimise_at_small_primes(h: &mut Octic, discriminant: &Integer) -> Integer {
    let mut twist = Integer::from(1);
    for &p in SMALL_PRIMES.iter().take_while(|&&p| p < MINIMISE_BELOW) {
        if !discriminant.is_divisible_u(p) {
            continue;
        }
        // A step that gains anything divides the discriminant by at least p^14.
        let (_, valuation) = split_off(discriminant, &p.into());
        if valuation < DISCRIMINANT_DEGREE {
            continue;
        }
        let removed = h.minimise_at(p, EXACT);
        if removed.is_some_and(|exponent| exponent % 2 == 1) {
            twist *= p;
        }
    }
    twist
}

/// Forms equivalent to h, with a small nonzero h(0) and various points at infinity.
fn changes_of_variable(h: Octic) -> Vec<Octic> {
    let mut translates = Vec::new();
    for form in [h.reversed(), h] {
        for origin in ORIGINS {
            let translate = form.translated(&origin.into());
            if translate.0[0] != 0 {
                translates.push(translate);
            }
        }
    }
    translates.sort_by_cached_key(|form| form.0[0].clone().abs());

    let mut forms = Vec::new();
    for form in translates.iter().take(ORIGINS_TRIED) {
        for shift in INFINITIES {
            // Translating 1/x leaves h(0) as it is.
            forms.push(form.reversed().translated(&shift.into()).reversed());
        }
    }
    forms
}

fn cost_over_z(h: &Octic) -> f64 {
    let bonus = if h.degree() == 7 {
        SEVEN_ROWS_BONUS
    } else {
        0.0
    };
    growth(&h.over_k(), &Integer::ZERO) - bonus
}

/// The model over Z[√D] that one line gives, with twist · h = f(ψ).
pub(super) struct LineModel {
    pub h: [Quadratic; 9],
    twist: Integer,
    d: Integer,
    psi: Parametrisation<Quadratic>,
}

impl LineModel {
    /// None if the line meets the conic in roots of f, so that h(0) = 0.
    pub fn new(f: &Quartic, conic: &Conic, line: &Vector) -> Option<Self> {
        let point = conic.intersect(line);
        let psi = conic.parametrise_by_line(line, &point);
        let d = point.d;
        let mut h = f.pull_back_exactly(&psi, &d);
        if h[0].is_zero() {
            return None;
        }
        let twist = remove_content(&mut h);
        Some(Self { h, twist, d, psi })
    }

    fn cost(&self) -> f64 {
        let penalty = (log2(&self.d) - FREE_BITS_OF_D).clamp(0.0, LARGE_D_PENALTY);
        growth(&self.h, &self.d) + penalty
    }
}

/// The first of the options with the least cost, in bits per step.
pub(super) fn cheapest<T>(
    options: impl IntoIterator<Item = T>,
    cost: impl Fn(&T) -> f64,
) -> Option<T> {
    options
        .into_iter()
        .min_by_key(|option| (cost(option) * COST_STEPS_PER_BIT).round() as i64)
}
