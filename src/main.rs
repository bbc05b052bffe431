//! The `unravel` command.

mod cli;

/// Programs are many small trees, which this allocator makes and frees much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
