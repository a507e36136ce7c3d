//! The `crackfront` command.

/// Exact algebra and long numbers make many small allocations, which take a tenth of `verify` with the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    crackfront::cli::main()
}
