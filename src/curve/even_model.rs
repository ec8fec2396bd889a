//! A model y² = h(x) with h even, for a curve with a rational involution. Its recurrence falls into
//! two chains of half the size and half the steps. See "Curves with an involution" in docs/algorithm.md.
//!
//! As for [`Model`], the constants only affect speed, but a change to them outdates checkpoints.

use super::conic::Conic;
use super::definition::Curve;
use super::growth::growth;
use super::involutions::{axes, point_on};
use super::model::{LineModel, Model, cheapest};
use super::octic::Octic;
use super::quartic::Quartic;
use super::vector::{Vector, small_vectors};
use crate::arith::integers::make_primitive;
use crate::arith::quadratic::Quadratic;
use crate::bigmat::Layout;
use rug::Integer;
use std::array::from_fn;

/// What a step adds to the products of a forest beside its growth, in bits.
const STEP_BITS: f64 = 8.0;
/// The remainders cost about as much as this many more.
const REMAINDER_BITS: f64 = 8.0;

impl Model {
    pub fn is_even(&self) -> bool {
        self.h[1..].iter().step_by(2).all(Quadratic::is_zero)
    }

    /// An even model, if one is found that is quicker than `usual`.
    pub fn even(curve: &Curve, usual: &Self) -> Option<Self> {
        let (f, conic) = curve.as_cover();
        let spectrum = axes(&f, &conic);
        let mut candidates = spectrum.eigenvectors;
        // The covariants miss some axes of a very symmetric curve, which mostly comes with small ones.
        if !spectrum.is_simple {
            candidates.extend(small_vectors(1));
        }

        let f = Quartic::new(&f);
        let models = candidates
            .iter()
            .flat_map(|axis| models_for_axis(&f, &conic, axis));
        let mut model = cheapest(models, Self::cost_in_chains)?;
        model.exceptional *= conic.determinant();
        let usual_cost = usual.cost(Layout::Dense, STEP_BITS + usual.growth_of(&usual.h));
        (model.cost_in_chains() < usual_cost).then_some(model)
    }

    fn growth_of(&self, h: &[Quadratic; 9]) -> f64 {
        growth(h, self.d().unwrap_or(&Integer::ZERO))
    }

    fn cost(&self, layout: Layout, bits_per_step: f64) -> f64 {
        let parts = 1 + usize::from(self.d().is_some());
        (parts * layout.rows()) as f64 * (bits_per_step + REMAINDER_BITS)
    }

    /// Each chain is the recurrence of H, where h(x) = H(x²).
    fn cost_in_chains(&self) -> f64 {
        let quartic = from_fn(|i| self.h.get(2 * i).cloned().unwrap_or_default());
        self.cost(Layout::Chains, (STEP_BITS + self.growth_of(&quartic)) / 2.0)
    }
}

/// The models on which the reflection along this axis is x ↦ −x, if it fixes f.
///
/// Its two fixed points on the conic go to 0 and ∞. Where they are rational, either may go to 0.
fn models_for_axis(f: &Quartic, conic: &Conic, axis: &Vector) -> Vec<Model> {
    if conic.value(axis) == 0 {
        return Vec::new();
    }
    let mut line = conic.polar(axis);
    make_primitive(&mut line);
    // Most axes give no even h. A look at h₁ rejects them before the costly discriminant of a model.
    let mut models = Vec::new();
    if !conic.discriminant_of(&line).is_perfect_square() {
        let model = LineModel::new(f, conic, &line).filter(|model| model.h[1].is_zero());
        models.extend(model.map(Model::from));
    } else if let Some(point) = point_on(conic, &line) {
        let h = f.pull_back_exactly(&conic.parametrise_by_line(&line, &point), &point.d);
        let root = point.d.sqrt();
        let h = Octic(h.map(|Quadratic([a, b])| a + b * &root));
        if h.0[0] != 0 && h.0[8] != 0 && h.0[1] == 0 {
            models.extend([h.reversed(), h].map(Model::without_change_of_x));
        }
    }
    models.retain(Model::is_even);
    models
}
