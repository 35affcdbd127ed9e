//! Runs programs and measures what they cost.

use std::io::{self, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// What one run cost.
pub struct Cost {
    /// User and system seconds, of all its threads and children.
    pub cpu: f64,
    pub wall: f64,
    /// The largest resident size, in MB.
    pub peak: f64,
    /// Standard output and standard error.
    pub said: String,
}

/// Runs `command` once. It has to succeed.
pub fn measure(command: &mut Command) -> Result<Cost> {
    let (status, cost) = measure_any(command)?;
    ensure!(status.success(), "{command:?} failed:\n{:.2000}", cost.said);
    Ok(cost)
}

/// Runs `command` once, however it ends.
pub fn measure_any(command: &mut Command) -> Result<(ExitStatus, Cost)> {
    let mut log = tempfile::tempfile()?;
    command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log.try_clone()?);
    let start = Instant::now();
    let used = command
        .spawn()
        .with_context(|| format!("cannot run {command:?}"))?
        .wait4()?;
    let wall = start.elapsed().as_secs_f64();
    log.rewind()?;
    let said = io::read_to_string(log)?;
    let cost = Cost {
        cpu: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        wall,
        peak: used.rusage.maxrss as f64 / 1e6,
        said,
    };
    Ok((used.status, cost))
}

/// The cheapest of several runs: other work on the machine can only add to a run's time.
pub fn best_of(runs: usize, mut run: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    let costs = (0..runs).map(|_| run()).collect::<Result<Vec<_>>>()?;
    costs
        .into_iter()
        .min_by(|a, b| a.cpu.total_cmp(&b.cpu))
        .context("no run was asked for")
}
