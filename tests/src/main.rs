//! The `venetian` command again: Cargo gives tests only the binaries of their own package.

fn main() -> std::process::ExitCode {
    venetian::cli::main()
}
