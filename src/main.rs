//! The `satotate` command.

// The trees allocate and free megabytes all the time, and this allocator keeps their pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    satotate::main()
}
