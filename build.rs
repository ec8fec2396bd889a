//! Links the command at a fixed address.
//!
//! polars has so many tables of pointers that relocating them at the start would take 8 MB, which
//! counts against `--memory`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let target = std::env::var("TARGET").unwrap_or_default();
    if target.ends_with("-linux-gnu") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
