//! Reading a survey file. Every error names the file, the line, the entry and the cause.

mod build;
mod document;
mod names;
mod open;
mod syntax;
mod text;

pub use text::decode_text;
