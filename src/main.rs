//! The `windheat` command.

fn main() -> std::process::ExitCode {
    windheat::cli::main(std::env::args_os()).into()
}
