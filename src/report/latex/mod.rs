//! Tables in LaTeX that fit a page of `amsart`, and need no package.
//!
//! | file | job |
//! |---|---|
//! | `text`, `mathematics` | what stands in a cell, and about how wide it is |
//! | `table` | cutting a table that is too wide or too long |
//! | `curves` | the tables of `show` |

mod curves;
mod mathematics;
mod table;
mod text;

pub use curves::{Column, write_latex, write_latex_moments};
pub use mathematics::{estimate, event, moment, number, title};
pub use table::{Cell, Entry, LatexTable};
pub use text::text;
