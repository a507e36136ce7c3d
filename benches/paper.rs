//! `crackfront verify` beside that of an earlier build, in CPU time.
//!
//! Run with `BASELINE=path/to/crackfront cargo bench --bench paper`, where the baseline is a release
//! build of commit 15e55a4. It needs GNU `time`, and exits 1 if the target is missed.

use std::process::{Command, ExitCode};

const MOST_RATIO: f64 = 0.5;
const RUNS: usize = 3;

fn cpu_seconds(program: &str) -> f64 {
    let output = (Command::new("time").args(["-f", "%U %S", program, "verify"]))
        .output()
        .expect("GNU time is installed");
    let report = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{program} failed: {report}");
    let times = report.lines().last().unwrap_or_default().split(' ');
    times.map(|time| time.parse::<f64>().expect("a time")).sum()
}

fn main() -> ExitCode {
    let Ok(baseline) = std::env::var("BASELINE") else {
        eprintln!("skipped: set BASELINE to a release build of commit 15e55a4");
        return ExitCode::SUCCESS;
    };
    let mut best = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        for (best, program) in best
            .iter_mut()
            .zip([&baseline, env!("CARGO_BIN_EXE_crackfront")])
        {
            *best = best.min(cpu_seconds(program));
        }
    }
    let [before, now] = best;
    let ratio = now / before;
    println!(
        "verify: {now:.2} CPU-s against {before:.2}, a ratio of {ratio:.2} (at most {MOST_RATIO})"
    );
    ExitCode::from(u8::from(ratio > MOST_RATIO))
}
