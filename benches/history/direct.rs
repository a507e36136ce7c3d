//! What the benchmarks of histories and of motion share: the direct history sum, and their clocks.

use std::time::Instant;

/// Σ weight × value over one mode's past, with real and imaginary parts side by side in vector lanes.
pub fn history_sum(reversed_weights: &[f64], past: &[[f64; 2]]) -> [f64; 2] {
    const LANES: usize = 8;
    let weights = &reversed_weights[reversed_weights.len() - past.len()..];
    let (weights, last_weights) = weights.as_chunks::<LANES>();
    let (values, last_values) = past.as_chunks::<LANES>();
    let mut sums = [[0.0; 2]; LANES];
    let mut add = |weights: &[f64], values: &[[f64; 2]]| {
        for ((sum, weight), value) in sums.iter_mut().zip(weights).zip(values) {
            *sum = [sum[0] + weight * value[0], sum[1] + weight * value[1]];
        }
    };
    for (weights, values) in weights.iter().zip(values) {
        add(weights, values);
    }
    add(last_weights, last_values);
    [0, 1].map(|part| sums.iter().map(|sum| sum[part]).sum())
}

/// Seconds on the wall, and of CPU on all threads.
#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: f64,
    pub cpu: f64,
}

/// Linux counts CPU time in hundredths of a second.
fn cpu_seconds() -> f64 {
    let stat = std::fs::read_to_string("/proc/self/stat").expect("the benchmark runs on Linux");
    let fields = stat.rsplit(") ").next().unwrap_or_default().split(' ');
    let ticks = fields.skip(11).take(2).flat_map(str::parse::<f64>);
    ticks.sum::<f64>() / 100.0
}

/// The mean cost of `runs` runs.
pub fn cost(runs: u32, mut work: impl FnMut()) -> Cost {
    let (start, before) = (Instant::now(), cpu_seconds());
    (0..runs).for_each(|_| work());
    Cost {
        wall: start.elapsed().as_secs_f64() / f64::from(runs),
        cpu: (cpu_seconds() - before) / f64::from(runs),
    }
}

/// The most memory that the process has held.
pub fn peak_gigabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("the benchmark runs on Linux");
    let line = status.lines().find(|line| line.starts_with("VmHWM"));
    let words = line.unwrap_or_default().split_whitespace();
    words.flat_map(str::parse::<f64>).sum::<f64>() * 1024e-9
}

/// Prints the three figures beside their targets, and says whether all are met.
pub fn judge(short: Cost, long: Cost, gigabytes: f64, direct_cpu: f64, least_speedup: f64) -> bool {
    let (speedup, growth) = (direct_cpu / long.cpu, long.cpu / short.cpu);
    println!(
        "crackfront  {:.2} s of CPU, {:.2} s on the wall",
        long.cpu, long.wall
    );
    println!("direct sum  {direct_cpu:.0} s of CPU");
    let figures = [
        (
            "speed-up",
            speedup,
            "at least",
            least_speedup,
            speedup >= least_speedup,
        ),
        (
            "cost of ten times the steps",
            growth,
            "at most",
            15.0,
            growth <= 15.0,
        ),
        ("gigabytes", gigabytes, "under", 2.0, gigabytes < 2.0),
    ];
    for (name, figure, relation, target, is_met) in figures {
        let verdict = if is_met { "met" } else { "MISSED" };
        println!("{name}: {figure:.2} ({relation} {target}: {verdict})");
    }
    figures.iter().all(|figure| figure.4)
}
