//! The `unravel` command.

mod cli;

/// Programs are many small trees, which this allocator makes and frees much faster.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    if cfg!(windows)
        && let Ok(thread) = unravel_lang::stack::spawn(cli::main)
    {
        return thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    }
    cli::main()
}
