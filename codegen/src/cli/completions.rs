//! `venetian completions`.

use clap::CommandFactory;

use super::{Command, Console, Status};
use crate::Error;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  venetian completions bash > ~/.local/share/bash-completion/completions/venetian"
)]
pub(super) struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub(super) fn run(args: &Args, console: &mut Console) -> Result<Status, Error> {
    // Into memory first, because clap_complete panics if it cannot write.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "venetian", &mut script);
    console.print(String::from_utf8_lossy(&script))?;
    Ok(Status::Fine)
}
