//! Eight doubles side by side, and the choice of the instructions that work on them.
//!
//! A kernel is written once over [`Lanes`], and [`kernel!`] compiles it for each back end.
//!
//! All `unsafe` code of the crate is in this module. The types that run x86 instructions are
//! private to it. Other code meets them only as the type parameter of a kernel, which
//! [`Backend::select`] supplies once the processor is known to have those instructions.

mod backend;
mod dispatch;
mod modular;
mod octet;
mod portable;
mod traits;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use backend::{Backend, Kernel};
pub(crate) use dispatch::kernel;
pub use modular::{LongSum, Modulo};
pub use octet::Octet;
pub use traits::{IntegerLanes, Lanes, Register};
