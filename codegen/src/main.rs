//! The `venetian` command.

fn main() -> std::process::ExitCode {
    venetian::cli::main()
}
