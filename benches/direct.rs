//! The tables of `docs/computing/release-rate.md`: the solver's error and cost, and the reach of the series.
//!
//! Run with `cargo bench --bench direct`. It exits 1 if a target on accuracy is missed.

#[path = "../tests/direct_cases/mod.rs"]
mod direct_cases;

use std::process::ExitCode;
use std::time::Instant;

use crackfront::front::Direct;
use direct_cases::{Setting, cosine, largest_difference, relative_error};

/// The error to reach wherever the slope is at most 1 and the speed at most 0.9 of its limit.
const TARGET: f64 = 1e-9;

fn main() -> ExitCode {
    let is_met = print_accuracy();
    print_reach();
    if is_met {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn print_accuracy() -> bool {
    println!(
        "| Theory | V | Phase velocity | Ak | `error` | From order 24 | Seconds |\n|---|---|---|---|---|---|---|"
    );
    let cases = [
        (None, 0.4, 0.3, &[0.2, 1.0, 2.0, 4.0][..]),
        (Some(0.3), 0.4, 0.3, &[0.2, 1.0, 2.0, 4.0]),
        (None, 0.999, 0.0, &[0.2]),
        (Some(0.3), 0.9265, 0.0, &[0.2]),
        (Some(0.3), 0.6, 0.706, &[0.2]),
    ];
    let mut is_met = true;
    for (nu, speed, velocity, slopes) in cases {
        let setting = Setting {
            nu,
            speed,
            velocity,
        };
        let crack = setting.crack();
        let is_ordinary = speed.hypot(velocity) <= 0.9 * crack.medium().slowest_speed();
        for &slope in slopes {
            let waves = cosine(slope, velocity);
            let start = Instant::now();
            let solved = Direct::new(&crack, &waves);
            let seconds = start.elapsed().as_secs_f64();
            let direct = solved.expect("the solver converges on every case here");
            is_met &= direct.error() <= TARGET || slope > 1.0 || !is_ordinary;
            let difference = (slope < 0.5 && is_ordinary)
                .then(|| format!("{:.0e}", largest_difference(&direct, &crack, &waves, 24).0));
            println!(
                "{} {slope} | {:.0e} | {} | {seconds:.3} |",
                setting.cells(),
                direct.error(),
                difference.unwrap_or_default()
            );
        }
    }
    is_met
}

fn print_reach() {
    println!(
        "\n| Theory | V | Phase velocity | Order 1 | Order 2 | Order 4 |\n|---|---|---|---|---|---|"
    );
    for setting in Setting::tabulated() {
        let reach = |order| {
            let slopes = (1..).map(|hundredths| f64::from(hundredths) / 100.0);
            let good = slopes.take_while(|slope| relative_error(&setting, *slope, order) <= 0.01);
            format!(" {:.2} |", good.last().unwrap_or(0.0))
        };
        println!("{}{}", setting.cells(), [1, 2, 4].map(reach).concat());
    }
}
