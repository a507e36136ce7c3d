//! `derive Ku<n> --model mode1 --format count` beside FORM 4 running the same recursion.
//!
//! Run with `cargo bench --bench intensity`. It needs `form` and GNU `time`, and exits 1 if a
//! target is missed.

use std::process::{Command, ExitCode};
use std::time::Instant;

const ORDER: usize = 12;
const LEAST_SPEEDUP: f64 = 5.0;
/// How much the time per term may grow from order 10 to order 14, which has 109 times the terms.
const MOST_GROWTH: f64 = 2.0;

struct Measurement {
    terms: u32,
    seconds: f64,
    megabytes: f64,
}

/// The fastest of `runs` runs of a command, whose output ends with its number of terms.
fn measure(command: &[&str], runs: usize) -> Measurement {
    let directory = tempfile::tempdir().expect("a directory for FORM's scratch files");
    let once = |_| {
        let start = Instant::now();
        let output = (Command::new("time")
            .args(["-f", "%M"])
            .args(command)
            .current_dir(&directory)
            .output())
        .expect("GNU time is installed");
        let seconds = start.elapsed().as_secs_f64();
        let last_number = |bytes: &[u8]| {
            let text = String::from_utf8_lossy(bytes);
            text.split_whitespace()
                .rev()
                .find_map(|word| word.parse::<u32>().ok())
                .expect("a number")
        };
        assert!(
            output.status.success(),
            "{command:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let megabytes = f64::from(last_number(&output.stderr)) * 1024e-6;
        Measurement {
            terms: last_number(&output.stdout),
            seconds,
            megabytes,
        }
    };
    (0..runs)
        .map(once)
        .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        .expect("at least one run")
}

fn crackfront(order: usize) -> Measurement {
    let name = format!("Ku{order}");
    measure(
        &[
            env!("CARGO_BIN_EXE_crackfront"),
            "derive",
            &name,
            "--model",
            "mode1",
            "--format",
            "count",
        ],
        5,
    )
}

impl Measurement {
    fn nanoseconds_per_term(&self) -> f64 {
        1e9 * self.seconds / f64::from(self.terms)
    }

    fn print(&self, program: &str, order: usize) {
        let Self {
            terms,
            seconds,
            megabytes,
        } = self;
        let each = self.nanoseconds_per_term();
        println!("{program:10} {order:5} {terms:9} {seconds:8.3} {megabytes:7.0} {each:8.0}");
    }
}

fn main() -> ExitCode {
    println!("program    order     terms  seconds      MB  ns/term");
    let ours = [10, 11, 12, 13, 14].map(|order| {
        let measurement = crackfront(order);
        measurement.print("crackfront", order);
        measurement
    });
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/intensity.frm");
    let form = measure(&["form", "-q", "-D", &format!("N={ORDER}"), script], 3);
    form.print("FORM", ORDER);

    let [first, _, same, _, last] = &ours;
    assert_eq!(same.terms, form.terms, "both build the same terms");
    let speedup = form.seconds / same.seconds;
    let memory = same.megabytes / form.megabytes;
    let growth = last.nanoseconds_per_term() / first.nanoseconds_per_term();
    println!("\nspeed over FORM's: {speedup:.1} (target: at least {LEAST_SPEEDUP})");
    println!("memory over FORM's: {memory:.2} (target: at most 1)");
    println!("time per term, order 14 over order 10: {growth:.2} (target: at most {MOST_GROWTH})");
    ExitCode::from(u8::from(
        speedup < LEAST_SPEEDUP || memory > 1.0 || growth > MOST_GROWTH,
    ))
}
