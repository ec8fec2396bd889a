#![deny(unsafe_code)]
#![allow(dead_code)]
mod arith;
mod bigmat;
mod curve;
mod error;
mod forest;
mod hasse_witt;
mod jacobian;
mod lpoly;
mod stopwatch;
mod units;
pub use arith::lanes::Backend;
pub use curve::Curve;
pub use lpoly::*;
pub use stopwatch::Stage;
