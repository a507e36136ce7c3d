//! `crackfront compare`, on the reference tables and on mistakes made in them.

mod common;
mod tabular;

use crackfront::Model;
use crackfront::compare::Compare;
use crackfront::kernel::Medium;
use crackfront::kernel_table::{Input, Named, Point};
use num_complex::Complex64;
use serde_json::Value;
use tabular::{number, reference, rows, run, run_on};

/// The reference values of P₁, each replaced by `spell(nu, V, s, value)`.
fn p1_table(spell: impl Fn(f64, f64, f64, Complex64) -> String) -> String {
    let lines = rows(&reference("p_kernels.csv")).into_iter().map(|row| {
        let [nu, speed, s, re, im] =
            ["nu", "V", "s", "P1_re", "P1_im"].map(|column| number(&row, column));
        format!(
            "{nu},{speed},{s},{}\n",
            spell(nu, speed, s, Complex64::new(re, im))
        )
    });
    format!("nu,V,s,P1\n{}", String::from_iter(lines))
}

fn p1_changed(change: impl Fn(f64, f64, Complex64) -> Complex64) -> String {
    p1_table(|_, speed, s, value| change(speed.hypot(s), s, value).to_string())
}

fn a2_as_printed() -> String {
    let lines = rows(&reference("a_kernels.csv")).into_iter().map(|row| {
        format!(
            "{},{},{},{},{},{:e}\n",
            row["nu"],
            row["V"],
            row["k"],
            row["t"],
            row["A1"],
            -number(&row, "A2")
        )
    });
    format!("nu,V,k,t,A1,A2\n{}", String::from_iter(lines))
}

fn report(table: &str, status: i32) -> Value {
    let outcome = run_on("compare FILE --format json", table);
    assert_eq!(
        outcome.status, status,
        "{}{}",
        outcome.stdout, outcome.stderr
    );
    serde_json::from_str(&outcome.stdout).unwrap()
}

fn texts<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].as_str().unwrap())
        .collect()
}

#[test]
fn the_reference_tables_hold_in_every_column_and_regime() {
    for (file, names) in [
        ("constants.csv", "a c k g pi1 pi2 Q1 s1 s2"),
        ("p_kernels.csv", "P1 P2"),
        ("a_kernels.csv", "A1 A2"),
    ] {
        let table = reference(file);
        let report = report(&table, 0);
        assert_eq!(texts(&report["columns"], "name").join(" "), names);
        assert_eq!(report["columns"][0]["rows"], table.lines().count() - 1);
        assert!(
            report["columns"][0]["causes"]
                .as_array()
                .unwrap()
                .is_empty()
        );
    }
    let report = report(&reference("p_kernels.csv"), 0);
    assert_eq!(
        texts(&report["columns"][0]["regimes"], "status"),
        ["holds"; 4]
    );
}

#[test]
fn what_kernel_prints_is_compared_whole() {
    let table = run(
        "kernel k P1 A2 Lambda3m --model scalar --speed 0.4 --s 1.5 --k -1:1:3 --t 2 --omega -1",
    )
    .succeeds();
    let printed = run_on("compare FILE --model scalar --tolerance 0", &table).succeeds();
    assert!(
        printed.ends_with("(12 compared)\n") && !printed.contains("note"),
        "{printed}"
    );
    assert_eq!(run_on("compare FILE", table).status, 1);
}

#[test]
fn a_pattern_is_named_and_noise_is_not() {
    let noise = |s: f64| 0.01 * (2.0 + (1e3 * s).sin());
    let rounded = |value: Complex64| format!("{:.5}{:+.5}j", value.re, value.im);
    let cases: [(String, &[&str], &str); 12] = [
        (p1_changed(|_, _, value| -value), &["sign"], "overall"),
        (
            p1_changed(|_, _, value| value.conj()),
            &["time_convention"],
            "conjugate",
        ),
        (
            p1_changed(|_, _, value| value * 2.0),
            &["constant_factor"],
            " 2 times",
        ),
        (
            p1_changed(|_, _, value| value * 1.000_002),
            &["constant_factor"],
            " 1.000002 times",
        ),
        (
            p1_changed(|_, _, value| value / std::f64::consts::TAU),
            &["constant_factor"],
            "1/(2π)",
        ),
        (
            p1_changed(|_, _, value| value.re.into()),
            &["imaginary_part_missing"],
            "lack",
        ),
        (
            p1_changed(|_, s, value| if s < 0.0 { value.conj() } else { value }),
            &["time_convention", "regime"],
            "s < 0",
        ),
        (
            p1_table(|nu, speed, s, value| {
                let is_intersonic =
                    (1.0..((2.0 - 2.0 * nu) / (1.0 - 2.0 * nu)).sqrt()).contains(&speed.hypot(s));
                (value + if is_intersonic { noise(s) } else { 0.0 }).to_string()
            }),
            &["regime"],
            "intersonic",
        ),
        (
            p1_table(|_, _, _, value| rounded(value)),
            &["precision"],
            "5 digits",
        ),
        (
            p1_table(|_, _, _, value| rounded(-value)),
            &["sign"],
            "overall",
        ),
        (p1_changed(|_, s, value| value + noise(s)), &[], ""),
        (
            reference("p_kernels.csv").replacen("3.6487457570042259794e-1", "NaN", 1),
            &["not_finite"],
            "line 2",
        ),
    ];
    for (table, kinds, words) in cases {
        let causes = &report(&table, 1)["columns"][0]["causes"];
        assert_eq!(texts(causes, "kind"), kinds, "{causes}");
        assert!(
            texts(causes, "message").join(" ").contains(words),
            "{causes}"
        );
    }
}

#[test]
fn a2_as_the_paper_prints_it_is_recognised_in_every_format() {
    let table = a2_as_printed();
    let columns = &report(&table, 1)["columns"];
    assert_eq!(texts(columns, "status"), ["holds", "fails"]);
    assert!(texts(&columns[1]["causes"], "message")[0].contains("as the paper prints it"));

    let text = run_on("compare FILE", &table).stdout;
    assert!(text.contains("likely cause: an overall sign") && text.ends_with("fails: A2\n"));
    assert!(
        text.lines().skip(1).all(|line| line.chars().count() <= 80),
        "{text}"
    );

    let xml = run_on("compare FILE --format junit", &table).stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let failures: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("failure"))
        .collect();
    assert_eq!(failures.len(), 1);
    assert_eq!(failures[0].parent().unwrap().attribute("name"), Some("A2"));
    assert!(failures[0].text().unwrap().contains("overall sign"));
}

#[test]
fn one_wrong_value_is_the_worst_row_and_the_tolerance_decides() {
    let table = reference("p_kernels.csv").replacen("-3.52198606", "-3.52199606", 1);
    let column = &report(&table, 1)["columns"][0];
    assert_eq!(
        (&column["failures"], &column["worst"][0]["line"]),
        (&1.into(), &3.into())
    );
    assert_eq!(column["worst"][0]["inputs"]["s"], 0.773);
    assert!((column["max_error"].as_f64().unwrap() - 1e-6).abs() < 1e-10);
    assert_eq!(run_on("compare FILE --tolerance 0.9e-6", &table).status, 1);
    run_on("compare FILE --tolerance 1.1e-6", &table).succeeds();
}

#[test]
fn a_table_is_judged_the_same_however_it_is_saved() {
    let signed = |value: Complex64, gap: &str| {
        format!(
            "{:e}{gap}{}{gap}{:e}",
            value.re,
            if value.im < 0.0 { '-' } else { '+' },
            value.im.abs()
        )
    };
    let numpy = p1_table(|_, _, _, value| format!("({}j)", signed(value, "")));
    let matlab = p1_table(|_, _, _, value| format!("{}i", signed(value, " ")));
    let parts =
        p1_table(|_, _, _, value| format!("{:e},{:e}", value.im, value.re).replace('e', "D"));
    let expected = &report(&numpy, 0)["columns"];
    for table in [
        numpy.replace(',', ";").replace('.', ","),
        format!("% from MATLAB\n{}", matlab.replace(',', "   ")).replacen("\n", "\n# ", 1),
        parts.replace("nu,V,s,P1", "ν,Speed [b],S [1],Im(P_1),Re P1"),
        p1_table(|_, _, _, value| format!("({:e},{:e})", value.re, value.im)),
    ] {
        let found = &report(&table, 0)["columns"][0];
        assert_eq!(
            (&found["regimes"], &found["worst"][0]["inputs"]),
            (&expected[0]["regimes"], &expected[0]["worst"][0]["inputs"])
        );
    }
}

#[test]
fn what_was_not_compared_is_said() {
    let table = "V,s,k,t,P1_re,A1,Pone\n0,0,,,0.5,,1\n0,,1,-1,,0,1\n";
    let notes = report(table, 0)["notes"].to_string();
    for note in [
        "`Pone`",
        "taken as 0.3",
        "A1 is empty in 1 of 2",
        "P1 has only its real",
    ] {
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn an_empty_cell_is_no_pass() {
    for (table, column) in [
        ("V,s,P1_re,P1_im\n0,0,0.5,0\n0,1,,\n", 0),
        ("V,s,P1_re,P1_im\n0,0,0.5,\n", 0),
        ("V,s,P1\n0,1,\n0,0,0.5\n", 0),
        ("V,s,P1,P2\n0,0,0.5,\n", 1),
    ] {
        let causes = &report(table, 1)["columns"][column]["causes"];
        assert_eq!(texts(causes, "kind")[0], "not_finite", "{table}");
    }
}

/// The error of `kernel` at V = 0.4 and these inputs, after `change`.
fn error_after(kernel: &str, inputs: &[(Input, f64)], change: fn(f64) -> f64) -> f64 {
    let mut point = Point::default()
        .with(Input::Nu, 0.3)
        .with(Input::Speed, 0.4);
    for (input, value) in inputs {
        point[*input] = *value;
    }
    let named = Named::new(kernel, Model::ModeOne).unwrap();
    let value = change(named.at(&point).unwrap().unwrap().re);
    let header = String::from_iter(named.inputs().iter().map(|input| format!("{input},")));
    let row = String::from_iter(named.inputs().iter().map(|i| format!("{:e},", point[*i])));
    let table = format!("{header}{kernel}_re\n{row}{value:e}\n");
    let printed = run_on("compare FILE --format json", table).stdout;
    let report: Value = serde_json::from_str(&printed).unwrap();
    report["columns"][0]["max_error"].as_f64().unwrap()
}

#[test]
fn a_wrong_sign_fails_however_small_the_kernel_is() {
    use Input::*;
    for (kernel, inputs) in [
        ("A2", [(K, 1e-3), (T, 100.0)]),
        ("A2", [(K, 1.0), (T, 1e-9)]),
        ("A1", [(K, 1e-6), (T, 1.0)]),
        ("A1", [(K, 1.0), (T, 1e7)]),
        ("Lambda4p", [(K, 1e-4), (Omega, 0.0)]),
        ("Lambda64m", [(K, 0.0), (Omega, 1.0)]),
        ("g", [(Nu, 0.3), (Speed, 0.927_412_709)]),
    ] {
        let error = error_after(kernel, &inputs, |value| -value);
        assert!(error > 0.01, "{kernel} at {inputs:?}: {error}");
    }
}

#[test]
fn rounding_passes_at_a_zero_of_the_kernel() {
    let crack = Medium::mode_one(0.3).unwrap().at_speed(0.4).unwrap();
    let mut low = 0.0;
    let mut high = (1..20)
        .map(f64::from)
        .find(|t| crack.a1(1.0, *t).unwrap() < 0.0)
        .unwrap();
    assert!(crack.a1(1.0, low).unwrap() > 0.0);
    for _ in 0..60 {
        let middle = f64::midpoint(low, high);
        *if crack.a1(1.0, middle).unwrap() > 0.0 {
            &mut low
        } else {
            &mut high
        } = middle;
    }
    let at = |k: f64| [(Input::K, k), (Input::T, low / k)];
    assert!(error_after("A1", &at(1e-3), |value| value + 1e-16) < 1e-8);
    assert!(error_after("A1", &at(1e4), |value| value + 1e-2) < 1e-8);
    assert!(error_after("P1", &[(Input::S, crack.s1().unwrap())], |_| 1e-10) < 1e-8);
}

#[test]
fn a_function_is_tried_at_the_hard_points() {
    let (a2, compare) = (Named::new("A2", Model::ModeOne).unwrap(), Compare::new());
    let right = |at: &Point| a2.at(at).unwrap().unwrap().re;
    compare.function("A2", right).unwrap().assert_holds();
    let hard: [fn(&Point) -> bool; 4] = [
        |at| at[Input::K] < 0.0,
        |at| at[Input::K].abs() < 0.01,
        |at| at[Input::Speed] > 0.9,
        |at| at[Input::K] * at[Input::T] > 100.0,
    ];
    for is_hard in hard {
        let mine = |at: &Point| if is_hard(at) { -right(at) } else { right(at) };
        let comparison = compare.function("A2", mine).unwrap();
        assert!(!comparison.holds() && comparison.to_string().contains("wrong sign"));
    }
    assert!(compare.function("A3", right).is_err());
    assert!(
        compare
            .fix(Input::Speed, 0.99)
            .function("A2", right)
            .is_err()
    );
    assert!(compare.tolerance(f64::NAN).function("A2", right).is_err());
}

#[test]
fn nothing_to_compare_is_an_error_and_so_is_bad_input() {
    for (flags, table, cause) in [
        ("", "", "empty"),
        ("", "nu,V,s,P1\n", "no rows"),
        ("", "nu,V,s,mine\n0.3,0,0,0.5\n", "nothing to compare"),
        ("", "nu,V,s,P1\n0.3,0,0,\n", "nothing to compare"),
        ("", "x,y\n1,2\n", "nothing to compare"),
        ("", "nu,V,P1\n0.3,0,0.5\n", "needs a column `s`"),
        (
            "",
            "nu,V,g\n0.3,0,1\n0.3,0.99,0\n",
            "line 3: the crack speed",
        ),
        ("", "nu,V,g\n0.3,NaN,1\n", "line 2, column `V`"),
        ("", "nu,V,g\n0.3,0,one\n", "line 2, column `g`"),
        (" --tolerance -1", "V,g\n0,1\n", "negative"),
        (" --tolerance nan", "V,g\n0,1\n", "finite"),
    ] {
        run_on(&format!("compare FILE{flags}"), table).is_refused_with(cause);
    }
}
