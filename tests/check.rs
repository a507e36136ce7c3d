//! `crackfront check`, as a reviewer uses it.

mod common;

use common::crackfront;
use crackfront::Model;
use crackfront::check::{Check, Watch};

#[test]
fn a_true_formula_is_echoed_and_proved() {
    let out = crackfront(&[
        "check",
        "--latex",
        r"B^{(3/2)}=\frac{m}{2} f +\frac{V}{4\alpha^2}f_t+\frac12\Pi[f]",
    ])
    .succeeds();
    assert!(
        out.contains("B32 = m/2*f + V/(4*alpha^2)*f_t + 1/2*Pi[f]"),
        "{out}"
    );
    assert!(out.contains("holds (exact"), "{out}");
}

#[test]
fn a_sampled_verdict_says_so_with_its_tolerance() {
    let out = crackfront(&["check", "--model", "mode1", "g(V) = A_I*k_V^2"]).succeeds();
    assert!(
        out.contains("numerical, not a proof") && out.contains("tolerance of 1e-"),
        "{out}"
    );
}

#[test]
fn a_refutation_has_a_residual_a_counterexample_and_a_repair() {
    let run = crackfront(&["check", "-dG1 = -Pi[f]"]);
    assert_eq!(run.status, 1);
    for expected in [
        "left - right = -m*f",
        "counterexample:",
        "missing term -m*f",
        "it does hold where m = 0, n = 0",
    ] {
        assert!(
            run.stdout.contains(expected),
            "no {expected:?} in {}",
            run.stdout
        );
    }
}

#[test]
fn a_counterexample_can_be_repeated_with_where() {
    let claim = "dG2 = Pi[f]^2";
    let first = crackfront(&["check", claim]).stdout;
    let line = first
        .lines()
        .find(|line| line.starts_with("counterexample"))
        .unwrap();
    let (values, point) = line.split_once(" at ").unwrap();
    let again = crackfront(&["check", claim, "--where", point]);
    assert!(
        again.stdout.contains(values),
        "{line}\n{}{}",
        again.stdout,
        again.stderr
    );
}

#[test]
fn fourier_formulae_are_pasted_as_printed() {
    let second_order = r"\widehat{\delta G^{(2)}}(k,\omega) = 2|k|P_1\left\{\hat f\otimes\left(|k|P_1\hat f\right)\right\}
        -\left\{\frac12 k^2P_1^2+\frac i2 V\omega|k|P_2\right\}(\hat f\otimes\hat f) \\
        &-\hat f\otimes\left\{\left(k^2P_1^2-iV\omega|k|P_2\right)\hat f\right\}+(|k|P_1\hat f)\otimes(|k|P_1\hat f)";
    let check = |latex: &str| crackfront(&["check", "--latex", "--model", "mode1", latex]);
    assert!(check(second_order).succeeds().contains("holds (exact"));
    assert_eq!(check(&second_order.replace("-iV", "+iV")).status, 1);
}

#[test]
fn what_derive_prints_holds_in_both_syntaxes() {
    for (model, names) in [
        ("scalar", "A52 B52 C52 Ks2 dG2 H2 dG3 H3 Lambda2p"),
        ("mode1", "Ku3 dG2 H2 dG3 H3 Lambda3m"),
    ] {
        for name in names.split(' ') {
            for (format, flags) in [("text", &[][..]), ("latex", &["--latex"][..])] {
                let printed =
                    crackfront(&["derive", name, "--model", model, "--format", format]).succeeds();
                let out = crackfront(&[&["check", "--model", model, &printed], flags].concat())
                    .succeeds();
                assert!(
                    out.contains("holds (exact"),
                    "{model} {name} {format}: {out}"
                );
            }
        }
    }
}

#[test]
fn flags_fix_the_material_and_the_speed() {
    let status = |flags: &[&str]| {
        crackfront(
            &[
                &["check", "a^2 = 3 + V*(V - 0.5)", "--model", "mode1"],
                flags,
            ]
            .concat(),
        )
        .status
    };
    assert_eq!(status(&["--nu", "0.25", "--speed", "0:0.5:2"]), 0);
    assert_eq!(status(&["--nu", "0.25", "--speed", "0:0.5:3"]), 1);
    assert_eq!(status(&["--nu", "-0.25", "--speed", "0.5"]), 1);
    assert_eq!(status(&["--nu", "0.25"]), 1);
    assert_eq!(status(&["--nu", "0.5"]), 2);
    assert_eq!(status(&["--nu", "0.25", "--speed", "0.95"]), 2);
    assert_eq!(status(&["--speed", "NaN"]), 2);
}

#[test]
fn own_symbols_are_declared() {
    crackfront(&["check", "(x + y)^2 = x^2 + 2*x*y + y^2"]).is_refused_with("--symbol");
    crackfront(&["check", "(x + y)^2 = x^2 + 2*x*y + y^2", "--symbol", "x,y"]).succeeds();
}

#[test]
fn undecided_is_not_a_pass() {
    let run = crackfront(&["check", "integral(1/x, x, 0, 1) = 1", "--format", "json"]);
    let json: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(
        (run.status, json["verdict"].as_str()),
        (3, Some("undecided"))
    );
}

#[test]
fn a_fault_in_either_text_gets_a_caret() {
    crackfront(&["check", "1 + alpah = 1"]).is_refused_with("1 + alpah = 1\n  |     ^^^^^");
    crackfront(&["check", "k = k", "--where", "k > 0", "--where", "omga > 0"])
        .is_refused_with("omga > 0\n  | ^^^^");
}

const SLOW: &str = "sum(sum(1/(m^2*n^2), m, 1, inf), n, 1, inf) = pi^4/36";

#[test]
fn what_runs_out_of_time_or_is_stopped_is_undecided() {
    let run = crackfront(&["check", "--model", "none", SLOW, "--timeout", "0.01"]);
    assert!(
        run.status == 3 && run.stdout.contains("ran out of time"),
        "{}",
        run.stdout
    );
    let run = crackfront(&["verify", "--only", "B.40", "--timeout", "1e-9"]);
    assert!(
        run.status == 3 && run.stdout.contains("ran out of time"),
        "{}",
        run.stdout
    );
    crackfront(&["check", "1 = 1", "--timeout", "0"]).is_refused_with("seconds above 0");
    let watch = Watch::default();
    watch.stop();
    let stopped = Check::new(SLOW).model(None).watch(&watch).run().unwrap();
    assert!(stopped.to_string().contains("it was stopped"), "{stopped}");
}

/// One row of `verdicts.txt`, and what is wrong with the outcome, if anything.
fn fault_in(row: &str) -> Option<String> {
    let mut cells = row.split(" | ");
    let (expected, mut check) = (cells.next()?, Check::new(cells.next()?).model(None));
    let mut phrases = Vec::new();
    for cell in cells {
        check = match cell.split_once(' ').unwrap_or((cell, "")) {
            ("where", condition) => check.given(condition),
            ("symbol", name) => check.symbol(name),
            ("integer", name) => check.integer(name),
            ("function", name) => check.function(name),
            ("define", definition) => check.define(definition),
            ("latex", _) => check.latex(true),
            ("model", "scalar") => check.model(Model::Scalar),
            ("model", "mode1") => check.model(Model::ModeOne),
            (verb @ ("says" | "lacks"), phrase) => {
                phrases.push((phrase, verb == "says"));
                check
            }
            _ => panic!("{row}"),
        };
    }
    let check = check.repair(phrases.iter().any(|(phrase, _)| phrase.contains("repair")));
    let output = check
        .run()
        .map_or_else(|error| error.to_string(), |checked| checked.to_string());
    let says = |verdict: &str| output.contains(&format!("verdict:        {verdict}"));
    let is_right = match expected {
        "exact" => says("holds (exact"),
        "certified" => says("refuted (exact") || says("refuted (certified"),
        "not" => !says("holds"),
        "true" => !says("refuted"),
        verdict => says(verdict),
    };
    let is_worded = phrases
        .iter()
        .all(|(phrase, is_due)| output.contains(phrase) == *is_due);
    (!is_right || !is_worded).then(|| format!("{row}\n{output}"))
}

#[test]
fn each_kind_of_formula_gets_its_verdict() {
    let rows = include_str!("verdicts.txt")
        .lines()
        .filter(|row| !row.is_empty() && !row.starts_with('#'));
    let faults: Vec<String> = rows.filter_map(fault_in).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(fault_in("holds | x = 1").is_some());
}
