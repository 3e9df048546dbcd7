//! The program `cargo spec`.

fn main() -> std::process::ExitCode {
    spec_runtime_cli::main()
}
