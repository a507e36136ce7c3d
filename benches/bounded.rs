//! The time and memory that `check` takes at most, on random formulae and on the largest that are allowed.
//!
//! Run with `cargo bench --bench bounded`. `TREES` and `SEED` give more trees, and other ones.
//! It needs GNU `time`, and exits 1 if a formula passes a limit, panics or contradicts itself.

#[path = "../tests/campaign/trees.rs"]
mod trees;

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

use rayon::prelude::*;

const MOST_SECONDS: f64 = 15.0;
const MOST_MEGABYTES: f64 = 1000.0;

/// A formula, and the exit status that would be a wrong verdict on it.
type Case = (String, i32);

struct Run {
    formula: String,
    seconds: f64,
    megabytes: f64,
    status: i32,
    is_wrong: bool,
}

fn run((formula, wrong): Case) -> Run {
    let flags = "check - --model none --integer n --function u".split(' ');
    let mut child = Command::new("time")
        .args([
            "-f",
            "%U %S %M",
            "timeout",
            "120",
            env!("CARGO_BIN_EXE_crackfront"),
        ])
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("GNU time is installed");
    let written = child
        .stdin
        .take()
        .expect("it is piped")
        .write_all(formula.as_bytes());
    written.expect("the formula is read");
    let output = child.wait_with_output().expect("it ends");
    let report = String::from_utf8_lossy(&output.stderr);
    let last = report.lines().last().unwrap_or_default().split(' ');
    let figures: Vec<f64> = last.map(|it| it.parse().expect("a figure")).collect();
    let status = output.status.code().unwrap_or(-1);
    Run {
        formula,
        seconds: figures[0] + figures[1],
        megabytes: figures[2] / 1000.0,
        status,
        is_wrong: status == wrong || !(0..=3).contains(&status),
    }
}

/// Formulae that press on one limit each.
fn large() -> Vec<Case> {
    let terms =
        |count, term: &dyn Fn(u32) -> String| (1..=count).map(term).collect::<Vec<_>>().join(" + ");
    let nested =
        |count, form: &str| (0..count).fold("x".to_owned(), |inner, _| form.replace('#', &inner));
    let polynomial = terms(1500, &|j| format!("{j}*x^{}*y^{}", j % 40, j / 40));
    let bodies = [
        terms(1000, &|j| format!("sin({j}*x + y)")),
        terms(600, &|j| format!("1/(x + {j}*y)")),
        terms(400, &|j| format!("abs(x - {j}*y + a{j})")),
        terms(200, &|j| format!("besselk({j}/7, x + I*y)")),
        terms(60, &|j| {
            format!("integral(cos({j}*x*y)/(1 + y^2), y, 0, inf)")
        }),
        format!("diff({}, x, 12)", nested(6, "tan(#)")),
        format!("taylor({}, x, 12)", nested(8, "sin(# + a*x^2 + b)")),
        format!("limit({}/x, x, 0)", nested(30, "tan(#)")),
        nested(90, "sqrt(1 + #)"),
        nested(40, "Gamma(#)"),
        nested(5, "integral(sin(#*y), y, 0, x)"),
        "(x + y + z + 1)^40".to_owned(),
        "sum(sum(sum(1/(i + j + k + x), i, 1, 50), j, 1, 50), k, 1, 10)".to_owned(),
        "product(x - 1/j, j, 1, 1000)".to_owned(),
        "sum(sum(1/(m^2*k^2), m, 1, inf), k, 1, inf)".to_owned(),
        "limit(besselj(n, asin(1e30)), x, inf)".to_owned(),
        "limit(pi - x, x, binomial(1/2, x))".to_owned(),
        "legendre(n^3, x)*polygamma(100, x + I)".to_owned(),
    ];
    let mut cases: Vec<Case> = bodies
        .iter()
        .flat_map(|body| {
            [
                (format!("{body} = {body} + 1"), 0),
                (format!("{body} = y"), 0),
            ]
        })
        .collect();
    cases.push((
        format!(
            "{polynomial} = {}",
            polynomial.replacen(" + 700*", " - 700*", 1)
        ),
        0,
    ));
    cases.push((
        "sum(sum(1/(m^2*k^2), m, 1, inf), k, 1, inf) = pi^4/36".to_owned(),
        1,
    ));
    cases
}

fn main() -> ExitCode {
    let setting =
        |name, default| std::env::var(name).map_or(default, |it| it.parse().expect("a number"));
    let first = setting("SEED", 0_u64) << 32;
    let random = (first..first + setting("TREES", 3000)).map(|seed| {
        let draw = &mut fastrand::Rng::with_seed(seed);
        let (tree, remainder) = (trees::tree(draw, 3), trees::remainder(draw));
        match seed % 3 {
            0 => (format!("{tree} = {tree}{remainder}"), 1),
            1 => (format!("{tree} = {tree} + 1{remainder}"), 0),
            _ => (format!("{tree} = {}{remainder}", trees::tree(draw, 2)), -1),
        }
    });
    let cases: Vec<Case> = large().into_iter().chain(random).collect();
    let mut runs: Vec<Run> = cases.into_par_iter().with_max_len(1).map(run).collect();
    let show = |run: &Run| {
        let formula: String = run.formula.chars().take(300).collect();
        println!(
            "{:6.2} CPU-s {:5.0} MB  status {}  {formula}",
            run.seconds, run.megabytes, run.status
        );
    };
    let count = |status| runs.iter().filter(|run| run.status == status).count();
    println!(
        "{} formulae: {} hold, {} refuted, {} refused, {} undecided",
        runs.len(),
        count(0),
        count(1),
        count(2),
        count(3)
    );
    runs.sort_by(|x, y| y.megabytes.total_cmp(&x.megabytes));
    println!("The largest (at most {MOST_MEGABYTES} MB):");
    runs.iter().take(3).for_each(show);
    runs.sort_by(|x, y| y.seconds.total_cmp(&x.seconds));
    println!(
        "The slowest (at most {MOST_SECONDS} CPU-s; the median is {:.2}):",
        runs[runs.len() / 2].seconds
    );
    runs.iter().take(10).for_each(show);
    runs.retain(|run| run.is_wrong || run.seconds > MOST_SECONDS || run.megabytes > MOST_MEGABYTES);
    println!("{} failed", runs.len());
    runs.iter().for_each(show);
    ExitCode::from(u8::from(!runs.is_empty()))
}
