//! The program `cargo spec`, under the name that its package first had.

fn main() -> std::process::ExitCode {
    spec_runtime_cli::main()
}
