//! `crackfront kernel`.

mod common;
mod tabular;

use crackfront::kernel::Medium;
use tabular::{number, reference, rows, run, run_on};

#[test]
fn points_reproduce_the_reference_tables() {
    for (file, names) in [
        ("constants.csv", "a c k g pi1 pi2 Q1 s1 s2"),
        ("p_kernels.csv", "P1 P2"),
        ("a_kernels.csv", "A1 A2"),
    ] {
        let table = reference(file);
        let printed = run_on(&format!("kernel {names} --points FILE"), &table).succeeds();
        assert_eq!(printed.lines().next(), table.lines().next());
        assert_eq!(printed.lines().count(), table.lines().count());
        for (found, expected) in rows(&printed).iter().zip(rows(&table)) {
            for column in expected.keys() {
                let value = number(&expected, column);
                assert!(
                    (number(found, column) - value).abs() <= 1e-8 * value.abs().max(1.0),
                    "{column} in {expected:?}"
                );
            }
        }
    }
}

#[test]
fn lambda_names_pick_their_order_and_side() {
    let table = reference("lambda.csv");
    let names: String = (1..=4).map(|n| format!("Lambda{n}p Lambda{n}m ")).collect();
    let printed = run_on(&format!("kernel {names}--points FILE"), &table).succeeds();
    for (found, expected) in rows(&printed).iter().zip(rows(&table)) {
        for (column, suffix) in [
            ("plus_re", "p_re"),
            ("plus_im", "p_im"),
            ("minus_re", "m_re"),
            ("minus_im", "m_im"),
        ] {
            let value = number(&expected, column);
            let found = number(found, &format!("Lambda{}{suffix}", expected["n"]));
            assert!(
                (found - value).abs() <= 1e-8 * value.abs().max(1.0),
                "{column} in {expected:?}"
            );
        }
    }
}

#[test]
fn ranges_give_every_combination_and_numbers_round_trip() {
    let printed =
        rows(&run("kernel P1 --nu -0.5:0.25:2 --speed 0:0.4:3 --s -2:-1e-3:4").succeeds());
    assert_eq!(printed.len(), 24);
    assert_eq!(
        ["nu", "V", "s"].map(|column| &*printed[7][column]),
        ["-0.5", "0.2", "-0.001"]
    );
    for row in printed {
        let crack = Medium::mode_one(number(&row, "nu"))
            .unwrap()
            .at_speed(number(&row, "V"))
            .unwrap();
        let value = crack.p1(number(&row, "s")).unwrap();
        assert_eq!(
            (number(&row, "P1_re"), number(&row, "P1_im")),
            (value.re, value.im)
        );
    }
}

#[test]
fn the_header_shows_the_inputs_that_matter() {
    let header = |line: &str| run(line).succeeds().lines().next().unwrap().to_owned();
    assert_eq!(header("kernel a c"), "nu,a,c");
    assert_eq!(header("kernel g g --model scalar --speed 0.6"), "V,g");
    assert_eq!(
        header("kernel k A1 --speed 0.1 --k 1 --t 1"),
        "nu,V,k,t,k(V),A1"
    );
    assert!(
        run("kernel g --speed 0.1 --s 1")
            .stderr
            .contains("--s is ignored")
    );
}

#[test]
fn flags_fill_in_for_columns_and_other_columns_are_ignored() {
    let expected = run("kernel P2 --nu 0.25 --speed 0.4 --s 0.5:1.5:2").succeeds();
    let saved =
        "\u{feff}My points\r\n\r\nNote;S [b];t\r\nfirst;0,5;n/a\r\n;;\r\nsecond;1,5D+00;\r\n";
    assert_eq!(
        run_on("kernel P2 --nu 0.25 --speed 0.4 --points FILE", saved).succeeds(),
        expected
    );
}

#[test]
fn digits_take_the_inputs_as_exact_decimals() {
    // g(0.6) = √(0.4/1.6) in the scalar theory, which the nearest double to 0.6 misses.
    let half = format!("5.{}e-1", "0".repeat(39));
    assert_eq!(
        run("kernel g --model scalar --speed 0.6 --digits 40").succeeds(),
        format!("V,g\n0.6,{half}\n")
    );
    // dg/dV = −g/(1 − V²) = −0.78125.
    let speed = "0.6000000000000000000001";
    let expected = format!("V,g\n{speed},4.99999999999999999999921875000e-1\n");
    assert_eq!(
        run(&format!(
            "kernel g --model scalar --speed {speed} --digits 30"
        ))
        .succeeds(),
        expected
    );
    assert_eq!(
        run_on(
            "kernel g --model scalar --points FILE --digits 30",
            format!("V\n{speed}")
        )
        .succeeds(),
        expected
    );

    let first_row: String = reference("p_kernels.csv")
        .split_inclusive('\n')
        .take(2)
        .collect();
    let printed = run_on("kernel P1 --points FILE --digits 20", &first_row).succeeds();
    assert_eq!(rows(&printed)[0]["P1_re"], rows(&first_row)[0]["P1_re"]);
}

#[test]
fn bad_input_is_refused_before_any_row() {
    for (line, cause) in [
        ("kernel P1 --speed 0.95 --s 0", "Rayleigh"),
        ("kernel g --speed 0:0.95:100000", "Rayleigh"),
        ("kernel g --speed -0.1", "negative"),
        ("kernel g --speed 0 --nu 0.5", "take 0.4999"),
        ("kernel g --speed 0 --nu 0.5 --model scalar", "Poisson"),
        ("kernel P1 --speed 0.1 --s nan", "not a finite number"),
        ("kernel P1 --speed 0.1", "--s"),
        ("kernel P1 --s 0", "--speed"),
        ("kernel p1 --speed 0.1 --s 0", "did you mean `P1`"),
        ("kernel Lambda0p", "unknown kernel"),
        ("kernel c --model scalar", "no wave speed"),
        ("kernel A1 --speed 0 --k 1e200 --t 1e200", "overflows"),
        ("kernel A1 --speed 0 --k 0:1:10000 --t 0:1:10000", "limit"),
        ("kernel g --speed 0 --digits 51", "50"),
        ("kernel g --speed 0:0.5:20000 --digits 20", "limit"),
        ("kernel g --points absent.csv", "absent.csv"),
        ("kernel g --points a.svg --plot a.svg", "different files"),
    ] {
        let outcome = run(line);
        outcome.is_refused_with(cause);
        assert_eq!(outcome.stdout, "", "{line}");
    }
    for (flags, table, cause) in [
        ("", "V,s\n0.1,0\n0.99,0\n", "line 3: the crack speed"),
        ("", "V,s\n0.1,abc\n", "line 2, column `s`"),
        ("", "V,x\n0.1,0\n", "needs a column `s`"),
        ("", "0.1,0\n", "no header"),
        (" --speed 0.2", "V,s\n0.1,0\n", "contradicts --speed"),
        (" --s 0:1:3", "V\n0.1\n", "not a range"),
    ] {
        run_on(&format!("kernel P1 --points FILE{flags}"), table).is_refused_with(cause);
    }
}
