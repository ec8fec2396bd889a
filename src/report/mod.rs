//! Results for people: terminal tables, exports, comparisons and the HTML page.
//!
//! ```no_run
//! use satotate::report::{self, Format, Order, Selection};
//! use satotate::{Results, ResultsSoFar};
//!
//! let results = Results::open("results/tour".as_ref())?;
//! report::write_html(&results, "tour.html".as_ref())?;
//!
//! let mut rarest = Selection::default();
//! rarest.order = Order::Rarity;
//! rarest.limit = Some(5);
//! report::write_curves(&ResultsSoFar::from(results), &rarest, Format::Csv, &mut std::io::stdout())?;
//! # Ok::<(), satotate::Error>(())
//! ```

mod analysis;
mod changes;
mod compare;
mod csv;
mod differences;
mod distinct;
mod escape;
mod facts;
mod families;
mod figures;
mod headlines;
mod html;
mod json;
mod latex;
mod lfunction;
mod limits;
mod listing;
mod notebook;
mod numbers;
mod page_data;
mod pages;
mod selection;
mod show;
mod spool;
mod table;
mod tally;

pub use analysis::{analysis_json, analysis_page};
pub use compare::{CompareOptions, Side, write_comparison, write_comparison_with};
pub use escape::for_terminal;
pub use figures::{Figure, plot};
pub use html::{write_html, write_html_so_far};
pub use json::write_groups_json;
pub use latex::{Column, write_latex_moments};
pub use lfunction::{l_function_json, l_function_page, terms_for_pari, write_gp};
pub use notebook::{analysis_html, l_function_html, results_html};
pub use pages::{group_listing, group_page};
pub use selection::{Order, Selection};
pub use show::{Format, write_curve, write_curves, write_overview};
pub use tally::{Tally, sieve_lines};
