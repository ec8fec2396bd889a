//! The whole L-function: every Euler factor, the conductor, the sign and the rank.
//!
//! `docs/lfunction.md` has the mathematics.
//!
//! | file | job |
//! |---|---|
//! | `local/` | proved factors and exponents |
//! | `euler` | which polynomials can be Euler factors |
//! | `series` | the Dirichlet coefficients |
//! | `kernel`, `theta` | the theta function, its functional equation, and the central values |
//! | `search` | the factor and the exponent at 2 that make it hold |
//! | `assemble`, `result` | all that together |

mod assemble;
mod euler;
mod kernel;
mod local;
mod result;
mod search;
mod series;
mod theta;

pub use assemble::LFunctionOptions;
pub use euler::{EulerFactor, polynomial_text};
pub use result::{Basis, Doubt, LFunction, LocalFactor};
pub use series::LSeries;
