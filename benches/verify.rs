//! Time in proportion to length: ten times the claims, or the equations, may take twelve times as long.

use std::fmt::Write;
use std::path::Path;
use std::time::Instant;

use crackfront::verify::{Format, Verify};

const TARGET: f64 = 12.0;

fn claims(count: usize) -> String {
    let mut text = "format = 1\nsymbols = [\"x\"]\n[define]\n".to_owned();
    for index in 0..count {
        let _ = writeln!(text, "d{index} = \"x + {index}\"");
    }
    for index in 0..count {
        let _ = writeln!(
            text,
            "[[claim]]\nid = \"c{index}\"\nformula = \"d{index}^2 = x^2 + 2*{index}*x + {index}^2\""
        );
    }
    text
}

fn manuscript(count: usize) -> String {
    let equation = |index| {
        format!(
            "Next, \\begin{{equation}} y_{{{index}}} = (x + {index})^2 = x^2 + {}x + {index}^2. \\end{{equation}}\n",
            2 * index
        )
    };
    (1..=count).map(equation).collect()
}

/// The least of three times to verify `text` and write the report.
fn seconds(path: &Path, text: &str) -> f64 {
    std::fs::write(path, text).unwrap();
    let once = |_| {
        let start = Instant::now();
        let report = Verify::new().path(path).run().unwrap();
        report.write(Format::Json, &mut std::io::sink()).unwrap();
        report.assert_holds();
        start.elapsed().as_secs_f64()
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let mut is_met = true;
    for (name, count, text) in [
        ("claims.toml", 1000, claims as fn(usize) -> String),
        ("manuscript.tex", 200, manuscript),
    ] {
        let [few, many] =
            [count, 10 * count].map(|count| seconds(&folder.path().join(name), &text(count)));
        println!(
            "{name}: {count} in {few:.3} s; ten times as many take {:.1} times as long (target {TARGET})",
            many / few
        );
        is_met &= many <= TARGET * few;
    }
    assert!(is_met, "a target was missed");
}
