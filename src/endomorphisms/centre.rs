//! The number fields that can be centres, and proofs that two of them differ.
//!
//! Only differences have to be proved. Two fields that are not told apart count as one, which at
//! worst leaves an algebra open for longer.

use crate::arith::integer_polynomial::{
    composed_sum, cubic_discriminant, from_power_sums, integer_roots, p_adic_root_count, power_sums,
};
use crate::arith::integers::{split_off, squarefree_part};
use crate::arith::primes::SMALL_PRIMES;
use crate::arith::small_fields::{
    CyclicQuartics, quadratic_discriminant, quadratic_polynomial, small_cubic,
};
use crate::notation::Sparse;
use rug::Integer;
use std::fmt;
use std::sync::OnceLock;

/// How many small primes are tried, to find one that splits differently in two fields. Any number is sound.
const SPLITTING_PRIMES: usize = 20;

/// These make a fingerprint, with the multiplier 2^32/φ of Knuth's hashing. Any values are sound.
const FINGERPRINT_PRIMES: usize = 8;
const HASH_MULTIPLIER: u32 = 0x9e37_79b9;

#[derive(Debug)]
enum Kind {
    /// Q(√d). The number d need not be squarefree.
    Quadratic(Integer),
    /// A totally real cubic field, by a monic polynomial.
    Cubic([Integer; 4]),
    /// Q(√δ), for a totally negative δ with this monic polynomial of degree 2 or 3.
    Cm(Vec<Integer>),
}

#[derive(Debug)]
pub struct Centre {
    kind: Kind,
    /// Invariants of the field, up to squares.
    square_classes: Vec<Integer>,
    /// Its number of embeddings in Q_p for each small p, where that is evident.
    splitting: OnceLock<Vec<Option<u8>>>,
}

/// Of a monic polynomial of degree 2 or 3.
fn discriminant(f: &[Integer]) -> Integer {
    match f.first_chunk() {
        Some(cubic) => cubic_discriminant(cubic),
        None => f[1].clone().square() - f[0].clone() * 4,
    }
}

/// f(x²)
fn in_x_squared(f: &[Integer]) -> Vec<Integer> {
    let mut even = vec![Integer::new(); 2 * f.len() - 1];
    for (i, coefficient) in f.iter().enumerate() {
        even[2 * i] = coefficient.clone();
    }
    even
}

impl Centre {
    fn new(kind: Kind) -> Self {
        let square_classes = match &kind {
            Kind::Quadratic(d) => vec![d.clone()],
            Kind::Cubic(f) => vec![discriminant(f)],
            // The real subfield is an invariant, and so is the norm of δ.
            Kind::Cm(f) => vec![discriminant(f), f[0].clone()],
        };
        Self {
            kind,
            square_classes,
            splitting: OnceLock::new(),
        }
    }

    pub fn quadratic(d: Integer) -> Self {
        Self::new(Kind::Quadratic(d))
    }

    /// Q(t), from the polynomial of t. None if that is Q.
    pub fn real(f: &[Integer]) -> Option<Self> {
        match f.first_chunk() {
            Some(cubic) => Some(Self::new(Kind::Cubic(cubic.clone()))),
            None => (f.len() == 3).then(|| Self::quadratic(discriminant(f))),
        }
    }

    /// Q(α) = Q(√δ), where δ = t² − 4q, from the polynomial of t = α + q/α. None if α is real.
    pub fn of_weil_number(f: &[Integer], q: &Integer) -> Option<Self> {
        let degree = f.len() - 1;
        let four_q: Integer = q.clone() * 4;
        if degree == 1 {
            let delta: Integer = f[0].clone().square() - four_q;
            return (delta != 0).then(|| Self::quadratic(delta));
        }
        let of_squares: Vec<Integer> = power_sums(f, 2 * degree + 1)
            .into_iter()
            .step_by(2)
            .collect();
        let shift = [four_q, Integer::from(1)];
        let of_delta = composed_sum(&from_power_sums(&of_squares), &shift);
        Some(Self::new(Kind::Cm(of_delta)))
    }

    /// True only if that is proved. The two must have the same degree.
    pub fn differs_from(&self, other: &Self) -> bool {
        let mut classes = self.square_classes.iter().zip(&other.square_classes);
        if classes.any(|(a, b)| !Integer::from(a * b).is_perfect_square()) {
            return true;
        }
        let mut counts = self.splitting().iter().zip(other.splitting());
        counts.any(|pair| matches!(pair, (Some(a), Some(b)) if a != b))
    }

    /// Fields with different fingerprints differ. It is a hash of the square classes at some small primes.
    pub fn fingerprint(&self) -> u32 {
        let mut hash = 0u32;
        for class in &self.square_classes {
            for &p in &SMALL_PRIMES[1..=FINGERPRINT_PRIMES] {
                let (unit, valuation) = split_off(class, &p.into());
                let local_class = 2 * (valuation % 2) + u32::from(unit.jacobi(&p.into()) < 0);
                hash = (hash ^ local_class)
                    .wrapping_mul(HASH_MULTIPLIER)
                    .rotate_left(5);
            }
        }
        hash
    }

    fn splitting(&self) -> &[Option<u8>] {
        self.splitting.get_or_init(|| {
            let polynomial = match &self.kind {
                // Its square class is all there is to know.
                Kind::Quadratic(_) => return Vec::new(),
                Kind::Cubic(f) => f.to_vec(),
                Kind::Cm(f) => in_x_squared(f),
            };
            let primes = SMALL_PRIMES[..SPLITTING_PRIMES].iter();
            primes.map(|&p| p_adic_root_count(&polynomial, p)).collect()
        })
    }

    /// The d of each imaginary Q(√d) in a CM field.
    pub fn imaginary_subfields(&self) -> Vec<Integer> {
        match &self.kind {
            Kind::Quadratic(d) => vec![d.clone()],
            Kind::Cubic(_) => Vec::new(),
            Kind::Cm(f) => match &f[..] {
                // (√δ ± √δ′)² = δ + δ′ ± 2√(δδ′)
                [norm, minus_trace, _] if norm.is_perfect_square() => {
                    let twice_root: Integer = norm.clone().sqrt() * 2;
                    vec![twice_root.clone() - minus_trace, -twice_root - minus_trace]
                }
                [e3, e2, e1, _] if is_rational_times_square(e1, e2, e3) => vec![-e3.clone()],
                _ => Vec::new(),
            },
        }
    }
}

/// Whether δ is its norm times a square, where the −δ_i have these elementary symmetric functions.
///
/// That is whether the δ_i δ_j are squares. They are the roots of x³ − e₂x² + e₁e₃x − e₃². If their
/// square roots are those of x³ − ux² + vx − e₃, then u² − 2v = e₂ and v² − 2u·e₃ = e₁e₃.
/// Eliminating v leaves (u² − e₂)² = 4e₃(e₁ + 2u).
fn is_rational_times_square(e1: &Integer, e2: &Integer, e3: &Integer) -> bool {
    let constant = e2.clone().square() - e3.clone() * e1 * 4;
    let quartic = [
        constant,
        e3.clone() * -8,
        e2.clone() * -2,
        0.into(),
        1.into(),
    ];
    !integer_roots(&quartic).is_empty()
}

/// The usual polynomial of the field of √δ, if δ is quadratic and the field is cyclic.
fn cyclic_quartic(of_delta: &[Integer]) -> Option<Vec<Integer>> {
    let [norm, minus_trace, _] = of_delta else {
        return None;
    };
    let family = CyclicQuartics::over(&squarefree_part(&discriminant(of_delta)))?;
    // With 2δ = trace + v√d, let ρ = 4δ(d + b√d). If its norm is n², then (√ρ + √ρ′)² = Tr ρ + 2n.
    // That rational number is ρ up to a square, and so is the a of δ.
    let v = (discriminant(of_delta) / &family.d).sqrt();
    let trace_of_rho: Integer = (v * &family.b - minus_trace) * &family.d * 4;
    let norm_of_rho: Integer = family.norm() * norm * 16;
    norm_of_rho
        .is_perfect_square()
        .then(|| family.polynomial(&(trace_of_rho - norm_of_rho.sqrt() * 2)))
}

impl Centre {
    /// Of a field of degree above 2.
    fn small_polynomial(&self) -> Vec<Integer> {
        let f = match &self.kind {
            Kind::Quadratic(d) => {
                return quadratic_polynomial(&quadratic_discriminant(&squarefree_part(d)));
            }
            Kind::Cubic(f) => return small_cubic(f),
            Kind::Cm(f) => f,
        };
        if let (Some(cubic), [d]) = (f.first_chunk(), &self.imaginary_subfields()[..]) {
            return composed_sum(
                &small_cubic(cubic),
                &Self::quadratic(d.clone()).small_polynomial(),
            );
        }
        cyclic_quartic(f).unwrap_or_else(|| in_x_squared(f))
    }

    /// For sorting quadratic fields: the |d| of Q(√d).
    pub fn size(&self) -> Integer {
        squarefree_part(&self.square_classes[0]).abs()
    }
}

/// The cyclotomic fields of degree 4 and 6 that can be centres, by what `small_polynomial` gives for them.
const CYCLOTOMIC_FIELDS: [(&str, &[i32]); 3] = [
    ("Q(zeta_5)", &[5, 0, 10, 0, 1]),
    ("Q(zeta_7)", &[43, -31, 23, -13, 11, -5, 1]),
    ("Q(zeta_9)", &[9, 0, 9, 3, 0, -3, 1]),
];

impl fmt::Display for Centre {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Kind::Quadratic(d) = &self.kind {
            return write!(out, "Q(sqrt({}))", squarefree_part(d));
        }
        let f = self.small_polynomial();
        match CYCLOTOMIC_FIELDS.iter().find(|(_, known)| f == *known) {
            Some((name, _)) => out.write_str(name),
            None => write!(out, "Q[x]/({})", Sparse::in_x(&f).to_lowercase_text()),
        }
    }
}
