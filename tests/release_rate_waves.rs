//! `crackfront release-rate --wave`.

mod common;
mod tabular;

use crackfront::kernel::Medium;
use tabular::{number, reference, rows, run};

#[test]
fn the_reference_table_is_met() {
    for row in rows(&reference("waves.csv")) {
        let nu = if row["nu"].is_empty() {
            String::new()
        } else {
            format!(" --nu {}", row["nu"])
        };
        let waves = row["waves"].replace(' ', " --wave ");
        let line = format!(
            "release-rate --model {}{nu} --speed {} --wave {waves} --z {} --t {} --order 5",
            row["model"], row["V"], row["z"], row["t"]
        );
        let found = &rows(&run(&line).succeeds())[0];
        let mut sum = 1.0;
        for term in (1..=5).map(|n| format!("dG{n}")) {
            assert!(
                (number(found, &term) - number(&row, &term)).abs() < 1e-9,
                "{term} of {line}"
            );
            sum += number(found, &term);
        }
        assert!((number(found, "G") - sum).abs() < 1e-14);
    }
}

#[test]
fn order_16_on_a_straight_front_is_g_at_its_own_speed() {
    let printed =
        run("release-rate --model mode1 --speed 0.3 --wave 0.1,0,-1 --t 0:6:7 --order 16")
            .succeeds();
    let medium = Medium::mode_one(0.3).unwrap();
    let g = |speed| medium.at_speed(speed).unwrap().g();
    for row in rows(&printed) {
        assert!(
            (number(&row, "G") - g(0.3 - 0.1 * number(&row, "t").sin()) / g(0.3)).abs() < 1e-12,
            "{row:?}"
        );
    }
}

#[test]
fn order_8_on_three_waves_does_not_depend_on_how_they_are_given() {
    let g = |waves: &str| {
        let outcome = run(&format!(
            "release-rate --model mode1 --speed 0.3 --z -1.5 --t -2 --order 8 --wave {waves}"
        ));
        assert_eq!(outcome.stderr, "");
        number(&rows(&outcome.succeeds())[0], "G")
    };
    let one_way = g("0.1,1,0.3 0.05,-1.7,2,1 0.02,2.9,0");
    let another =
        g("-0.02,2.9,0,3.141592653589793 --wave 0.05,1.7,-2,-1 --wave 0.1,1,0.3 --wave 500,0,0");
    assert!((one_way - another).abs() < 1e-13 && (one_way - 1.0).abs() > 1e-3);
}

#[test]
fn ranges_give_a_row_for_each_point() {
    let printed = run("release-rate --speed 0.3 --wave 0.1,1,0 --z -1:1:3 --t 0:1:2").succeeds();
    assert!(printed.starts_with("z,t,G,dG1,dG2\n-1,0,"));
    assert_eq!(printed.lines().count(), 7);
    let printed =
        run("release-rate --model mode1 --nu 0:0.2:2 --speed 0:0.5:3 --wave 0.1,1,0 --order 1")
            .succeeds();
    assert!(printed.starts_with("nu,V,z,t,G,dG1\n0,0,0,0,"));
    assert_eq!(printed.lines().count(), 7);
}

#[test]
fn divergence_and_rounding_are_told_and_convergence_is_quiet() {
    let told = |flags: &str| {
        let outcome = run(&format!("release-rate {flags}"));
        assert_eq!(outcome.status, 0);
        outcome.stderr
    };
    for order in [1, 2, 5, 16] {
        assert_eq!(
            told(&format!("--speed 0 --wave 0.6,1,0 --order {order}")),
            ""
        );
        assert!(
            told(&format!("--speed 0 --wave 1.2,1,0 --order {order}")).contains("not converging")
        );
        // g(V + f_t) has a branch point at f_t = 1 − V.
        assert_eq!(
            told(&format!("--speed 0.8 --wave 0.1,0,1 --order {order}")),
            ""
        );
        assert!(
            told(&format!("--speed 0.8 --wave 0.23,0,1 --order {order}"))
                .contains("not converging")
        );
    }
    assert_eq!(told("--speed 0.3 --wave 0,1,0 --order 8"), "");
    assert!(told("--speed 0 --wave 10,0.001,0 --wave 0.01,3,0 --order 12").contains("rounding"));
}

#[test]
fn bad_input_is_refused_before_any_row() {
    for (flags, cause) in [
        ("--speed 0.3", "--wave"),
        ("--wave 1,1,0", "--speed"),
        ("--speed 1 --wave 1,1,0", "must be below"),
        ("--speed 0.3 --nu 0.5 --wave 1,1,0", "Poisson"),
        ("--speed 0.3 --wave 1,1", "three or four numbers"),
        ("--speed 0.3 --wave 1,nan,0", "not a finite number"),
        ("--speed 0.3 --wave 1,1,0 --order 0", "limit of 32"),
        (
            "--speed 0.3 --wave 1,1,0 --order 99999999999",
            "limit of 32",
        ),
        (
            "--speed 0.3 --wave 1,1,0 1,1.41,1 1,3.14,2.7 1,0.577,0.1 --order 32",
            "modes",
        ),
        ("--speed 0.3 --wave 1e200,1,0", "overflows"),
        ("--speed 0.3 --wave 1e-20,1e10,0 --z 1e308", "phase"),
        (
            "--speed 0.3 --wave 1,1,0 --z 0:1:10000 --t 0:1:10000",
            "limit",
        ),
    ] {
        let outcome = run(&format!("release-rate {flags}"));
        outcome.is_refused_with(cause);
        assert_eq!(outcome.stdout, "", "{flags}");
    }
}
