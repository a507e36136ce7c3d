//! Sweeps of P₁, P₂, A₁ and A₂ on one thread, beside SciPy's `quad` and a vectorised NumPy rule.
//!
//! Each timed sweep starts from the Poisson ratio, so it pays for every table that it uses.

use std::error::Error;
use std::hint::black_box;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use crackfront::kernel::{Crack, Medium, Side};
use num_complex::Complex64;
use serde::Deserialize;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const NU: f64 = 0.3;
const SPEED: f64 = 0.4;
const POINTS: usize = 20_000;
const QUAD_TARGET: f64 = 100.0;
const NUMPY_TARGET: f64 = 5.0;

/// Seconds for one point, and the largest error.
#[derive(Deserialize)]
struct Baselines {
    quad: (f64, f64),
    numpy: (f64, f64),
}

fn crack() -> Result<Crack> {
    Ok(Medium::mode_one(black_box(NU))?.at_speed(SPEED)?)
}

fn grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count)
        .map(|i| low + (high - low) * (i as f64 + 0.5) / count as f64)
        .collect()
}

fn sweep(crack: &Crack, kernel: &str, points: &[f64]) -> Result<Vec<Complex64>> {
    let widen = |values: Vec<f64>| values.into_iter().map(Complex64::from).collect();
    Ok(match kernel {
        "P1" => crack.p1_sweep(points)?,
        "P2" => crack.p2_sweep(points)?,
        "A1" => widen(crack.a1_sweep(1.0, points)?),
        _ => widen(crack.a2_sweep(1.0, points)?),
    })
}

/// The least time of several runs, in seconds.
fn best<T>(run: impl Fn() -> Result<T>) -> Result<f64> {
    (0..25).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        black_box(run()?);
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}

fn baselines(kernel: &str, points: &[f64]) -> Result<Baselines> {
    let reference: Vec<_> = sweep(&crack()?, kernel, points)?
        .iter()
        .map(|z| [z.re, z.im])
        .collect();
    let request = serde_json::json!({"kernel": kernel, "nu": NU, "speed": SPEED, "points": points, "reference": reference});
    let mut python = Command::new("python3")
        .arg(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/benches/kernels_baselines.py"
        ))
        .env("OMP_NUM_THREADS", "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    python
        .stdin
        .take()
        .ok_or("no pipe to Python")?
        .write_all(request.to_string().as_bytes())?;
    Ok(serde_json::from_slice(&python.wait_with_output()?.stdout)?)
}

fn beside_baselines() -> Result<()> {
    println!("nu = {NU}, V = {SPEED}, {POINTS} points, one thread; times are for one point\n");
    println!("| Sweep | crackfront | Again | SciPy quad (error) | Ratio | NumPy (error) | Ratio |");
    println!("|---|---|---|---|---|---|---|");
    for (kernel, variable, low, high) in [
        ("P1", "s", 0.0, 3.0),
        ("P2", "s", 0.0, 3.0),
        ("A1", "kt", 0.1, 50.0),
        ("A2", "kt", 0.1, 50.0),
    ] {
        let (points, used) = (grid(low, high, POINTS), crack()?);
        let cold = best(|| sweep(&crack()?, kernel, &points))? / POINTS as f64;
        let warm = best(|| sweep(&used, kernel, &points))? / POINTS as f64;
        let cells = |(seconds, error): (f64, f64), target: f64| {
            let verdict = if seconds / cold < target {
                " (target missed)"
            } else {
                ""
            };
            format!(
                "{:.2} µs ({error:.0e}) | {:.1}{verdict}",
                seconds * 1e6,
                seconds / cold
            )
        };
        let others = match baselines(kernel, &points) {
            Ok(Baselines { quad, numpy }) => format!(
                "{} | {}",
                cells(quad, QUAD_TARGET),
                cells(numpy, NUMPY_TARGET)
            ),
            Err(error) => format!("needs python3 with NumPy and SciPy: {error}"),
        };
        println!(
            "| {kernel}, {variable} from {low} to {high} | {:.0} ns | {:.0} ns | {others} |",
            cold * 1e9,
            warm * 1e9
        );
    }
    Ok(())
}

fn single_costs() -> Result<()> {
    println!("\n| Task | Time |\n|---|---|");
    let report = |task: &str, seconds: f64| println!("| {task} | {:.3} µs |", seconds * 1e6);
    let made = crack()?;
    report("A medium and a crack", best(crack)?);
    report("s1", best(|| Ok(made.s1()))?);
    report(
        "Lambda to order 16",
        best(|| Ok(made.lambda(Side::Plus, 1.0, 1.3, 16)?))?,
    );
    for elapsed in [1e1, 1e2, 1e3, 1e5, 1e9] {
        report(
            &format!("The first A1, at kt = {elapsed:e}"),
            best(|| Ok(crack()?.a1(1.0, elapsed)?))?,
        );
    }
    for nu in [NU, 1e-6, 0.4999] {
        for (kernel, variable, high) in [("P1", "s", 3.0), ("A1", "kt", 1e5)] {
            let points = grid(0.0, high, POINTS);
            let seconds = best(|| sweep(&Medium::mode_one(nu)?.at_speed(SPEED)?, kernel, &points))?;
            report(
                &format!("One point of {kernel}, {variable} to {high}, nu = {nu}"),
                seconds / POINTS as f64,
            );
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    one_thread.install(beside_baselines)?;
    one_thread.install(single_costs)?;
    let (crack, points) = (crack()?, grid(0.0, 3.0, 20 * POINTS));
    let run = || Ok(crack.p1_sweep(&points)?);
    let speedup = one_thread.install(|| best(run))? / best(run)?;
    println!(
        "\n{} points of P1 on {} threads: {speedup:.2} times one thread",
        points.len(),
        rayon::current_num_threads()
    );
    Ok(())
}
