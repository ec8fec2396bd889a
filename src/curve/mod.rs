//! Curves: their equations, their validity, and their models over K and over F_p.

mod at_two;
mod conic;
mod covariants;
mod definition;
mod discriminant;
mod even_model;
mod growth;
mod hilbert;
mod invariants;
mod involutions;
mod lines;
mod local_models;
mod model;
mod octic;
mod parametrisation;
mod quartic;
mod reduction;
mod shape;
#[cfg(test)]
mod tests;
mod vector;

pub use at_two::SmoothAtTwo;
pub use definition::{Coefficients, Curve};
pub use hilbert::ConicPoints;
pub use involutions::{Involution, Lift};
pub use local_models::{LocalModel, LocalModels, OverExtensions};
pub use model::Model;
pub use reduction::{Reduction, smooth_reduction};
