//! The `crackfront` command.

fn main() -> std::process::ExitCode {
    crackfront::cli::main()
}
