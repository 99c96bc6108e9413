//! The `windheat` command.

fn main() -> std::process::ExitCode {
    windheat::cli::main()
}
