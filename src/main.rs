//! The `shapeproof` command.

fn main() -> std::process::ExitCode {
    shapeproof::main(std::env::args_os()).into()
}
