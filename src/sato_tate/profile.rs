//! The densities of a1, a2 and a3 that plots show.
//!
//! Each torus is cut into simplices, on which a coefficient is taken to be linear. Its distribution
//! there is a B-spline, and is spread over the bins exactly. Counting points in bins would leave a ripple.

use super::catalogue::Group;
use super::component::{Component, PERMUTATIONS, coefficients};
use super::haar::class_at;
use super::histogram::{BINS, RANGES, bin};
use super::mixtures::MIXTURES;
use std::array::from_fn;
use std::sync::{LazyLock, OnceLock};

/// Bins in the plotted density of a coefficient: two for each bin of a histogram.
const FINE_BINS: usize = 2 * BINS;
/// Cells along each variable of a torus of dimension 0, 1, 2 and 3. The error falls as their square.
/// They change no statistic.
const CELLS_BY_DIMENSION: [usize; 4] = [2, 4800, 360, 48];

/// For a1, a2 and a3: the probability of each bin, leaving out point masses.
type Profile = [Vec<f64>; 3];

/// One for each of `MIXTURES.components`, computed on first use.
static PROFILES: LazyLock<Vec<OnceLock<Profile>>> = LazyLock::new(|| {
    let count = MIXTURES.components.len();
    vec![OnceLock::new(); count]
});

impl Group {
    /// For a1, a2 and a3: the probability of each of many equal bins, without the point masses.
    pub(crate) fn profile(&self) -> Profile {
        let mut profile = empty_profile();
        let order = f64::from(self.order());
        for term in self.mixture() {
            let own = PROFILES[term.index].get_or_init(|| component_profile(term.index));
            for (sum, mass) in profile.iter_mut().flatten().zip(own.iter().flatten()) {
                *sum += mass * f64::from(term.count) / order;
            }
        }
        profile
    }
}

fn empty_profile() -> Profile {
    from_fn(|_| vec![0.0; FINE_BINS])
}

/// A corner of the cells.
struct Node {
    coefficients: [f64; 3],
    weight: f64,
}

/// The nodes of a torus. The digits of an index, in the base `cells`, are its place along each variable.
struct Grid {
    cells: usize,
    dimension: usize,
    nodes: Vec<Node>,
}

impl Grid {
    fn of(component: &Component, cells: usize) -> Self {
        let dimension = component.dimension();
        let node = |index: usize| {
            let psi = from_fn(|variable| {
                (index / cells.pow(variable as u32) % cells) as f64 / cells as f64
            });
            let class = class_at(component, psi);
            Node {
                coefficients: coefficients(class.t, 1.0),
                weight: class.weight,
            }
        };
        Self {
            cells,
            dimension,
            nodes: (0..cells.pow(dimension as u32)).map(node).collect(),
        }
    }

    fn next_along(&self, variable: usize, index: usize) -> usize {
        let stride = self.cells.pow(variable as u32);
        let is_last = index / stride % self.cells == self.cells - 1;
        index + stride - if is_last { stride * self.cells } else { 0 }
    }

    /// A cell has a simplex for each order in which a path to its far corner can take the variables.
    fn for_each_simplex(&self, mut visit: impl FnMut(&[&Node])) {
        let moves_only_ours = |order: &&[usize; 3]| (self.dimension..3).all(|i| order[i] == i);
        let mut corners = Vec::new();
        for start in 0..self.nodes.len() {
            for order in PERMUTATIONS.iter().filter(moves_only_ours) {
                let mut index = start;
                corners.clear();
                corners.push(&self.nodes[index]);
                for &variable in &order[..self.dimension] {
                    index = self.next_along(variable, index);
                    corners.push(&self.nodes[index]);
                }
                visit(&corners);
            }
        }
    }
}

/// The share of a simplex on which a linear function is at most x, from its sorted values at the
/// corners. The recurrence is that of B-splines, and does not mind equal values.
fn share_below(x: f64, values: &[f64]) -> f64 {
    let last = values.len() - 1;
    if x >= values[last] {
        1.0
    } else if x <= values[0] {
        0.0
    } else {
        let lower = (x - values[0]) * share_below(x, &values[..last]);
        let upper = (values[last] - x) * share_below(x, &values[1..]);
        (lower + upper) / (values[last] - values[0])
    }
}

fn spread(coefficient: usize, values: &[f64], weight: f64, masses: &mut [f64]) {
    let [low, high] = RANGES[coefficient];
    let [first, last] =
        [values[0], values[values.len() - 1]].map(|value| bin(coefficient, value, FINE_BINS));
    let mut below = 0.0;
    for (i, mass) in masses.iter_mut().enumerate().take(last + 1).skip(first) {
        let upper_edge = low + (high - low) * (i + 1) as f64 / FINE_BINS as f64;
        let up_to_edge = if i == last {
            1.0
        } else {
            share_below(upper_edge, values)
        };
        *mass += weight * (up_to_edge - below);
        below = up_to_edge;
    }
}

/// Richardson's extrapolation: half as many cells give four times the error, so that can be taken off.
fn component_profile(index: usize) -> Profile {
    let cells = CELLS_BY_DIMENSION[MIXTURES.components[index].dimension()];
    let mut profile = profile_on_grid(index, cells);
    let coarse = profile_on_grid(index, cells / 2);
    for (mass, rough) in profile.iter_mut().flatten().zip(coarse.iter().flatten()) {
        *mass -= (rough - *mass) / 3.0;
    }
    profile
}

fn profile_on_grid(index: usize, cells: usize) -> Profile {
    let constants = MIXTURES.integrals(index).constants;
    let mut profile = empty_profile();
    let mut total_weight = 0.0;
    let mut values = Vec::new();
    Grid::of(&MIXTURES.components[index], cells).for_each_simplex(|corners| {
        let weight: f64 = corners.iter().map(|corner| corner.weight).sum();
        total_weight += weight;
        for coefficient in (0..3).filter(|&i| constants[i].is_none()) {
            values.clear();
            values.extend(
                corners
                    .iter()
                    .map(|corner| corner.coefficients[coefficient]),
            );
            values.sort_unstable_by(f64::total_cmp);
            spread(coefficient, &values, weight, &mut profile[coefficient]);
        }
    });
    profile
        .iter_mut()
        .flatten()
        .for_each(|mass| *mass /= total_weight);
    profile
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sato_tate::{Event, Monomial};

    /// Whether the masses turn five times in a row, each time by over a thousandth of the largest.
    /// A true density has peaks, but never so many side by side.
    fn has_ripple(masses: &[f64]) -> bool {
        let least_step = masses.iter().copied().fold(0.0, f64::max) / 1000.0;
        let steps: Vec<f64> = masses.array_windows().map(|[a, b]| b - a).collect();
        let turns = |[a, b]: &[f64; 2]| a * b < 0.0 && a.abs().min(b.abs()) > least_step;
        steps.windows(6).any(|run| run.array_windows().all(turns))
    }

    /// The mean of a^n over the bins and the point masses.
    fn moment(group: &Group, coefficient: usize, masses: &[f64], n: i32) -> f64 {
        let [low, high] = RANGES[coefficient];
        let centre = |i: usize| low + (high - low) * (i as f64 + 0.5) / FINE_BINS as f64;
        let mut sum: f64 = masses
            .iter()
            .enumerate()
            .map(|(i, mass)| mass * centre(i).powi(n))
            .sum();
        for &event in Event::all()
            .iter()
            .filter(|event| event.0.iter().flatten().count() == 1)
        {
            if let Some(value) = event.0[coefficient] {
                let [numerator, denominator] = group.density(event).map(f64::from);
                sum += numerator / denominator * (value as f64).powi(n);
            }
        }
        sum
    }

    #[test]
    fn every_density_has_the_exact_low_moments_and_no_ripple() {
        for group in Group::all() {
            for (coefficient, masses) in group.profile().iter().enumerate() {
                let name = format!("a{} of {}", coefficient + 1, group.name());
                assert!(!has_ripple(masses), "{name}");
                assert!(
                    (moment(group, coefficient, masses, 0) - 1.0).abs() < 1e-9,
                    "{name}"
                );
                for n in 1..=4 {
                    let monomial = Monomial(from_fn(|i| if i == coefficient { n } else { 0 }));
                    let exact = group.moment(monomial).unwrap() as f64;
                    let found = moment(group, coefficient, masses, n as i32);
                    assert!(
                        (found - exact).abs() < 0.006 * exact.max(1.0),
                        "{name}: {found} for {exact}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_sawtooth_of_one_percent_counts_as_ripple() {
        let [mut masses, ..] = Group::find("SU(2)xJ(E_2)").unwrap().profile();
        masses.iter_mut().step_by(2).for_each(|mass| *mass *= 1.01);
        assert!(has_ripple(&masses));
    }
}
