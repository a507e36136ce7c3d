//! `release-rate --front`, as a user runs it.

mod common;
mod measured;
#[path = "../benches/history/synthetic.rs"]
mod synthetic;
mod tabular;

use std::f64::consts::TAU;

use tabular::{number, rows, run, run_on};

/// A `z,t,f` table over one period of 2π.
fn table(points: usize, times: usize, dt: f64, f: impl Fn(f64, f64) -> f64) -> String {
    let row = |i: usize| {
        let (z, t) = (
            TAU * (i % points) as f64 / points as f64,
            dt * (i / points) as f64,
        );
        format!("{z},{t},{}\n", f(z, t))
    };
    "z,t,f\n".to_owned() + &(0..points * times).map(row).collect::<String>()
}

fn ripple(z: f64, t: f64) -> f64 {
    0.1 * (0.4 * t).sin() * z.cos()
}

#[track_caller]
fn assert_same(left: &str, right: &str, columns: &[&str], tolerance: f64) {
    let (left, right) = (rows(left), rows(right));
    assert!(left.len() == right.len() && !left.is_empty());
    for (left, right) in left.iter().zip(&right) {
        for column in columns {
            let gap = number(left, column) - number(right, column);
            assert!(gap.abs() < tolerance, "{column}: {left:?}, {right:?}");
        }
    }
}

const TERMS: [&str; 5] = ["G", "dG1", "dG2", "H1", "H2"];

#[test]
fn a_wave_switched_on_gently_gives_what_wave_gives() {
    let f = |z: f64, t: f64| 0.1 * libm::erfc(4.5 - t / 18.0) * (z - 0.3 * t).cos();
    let data = table(8, 851, 0.2, f);
    for model in ["scalar", "mode1"] {
        let crack = format!("release-rate --model {model} --speed 0.3");
        let sampled = run_on(&format!("{crack} --front FILE"), &data);
        assert_eq!(sampled.stderr, "");
        let lines: Vec<&str> = sampled.stdout.lines().collect();
        assert_eq!(lines[0], "z,t,G,dG1,dG2,H1,H2");
        let last = [&lines[..1], &lines[lines.len() - 8..]].concat().join("\n");
        let exact = run(&format!(
            "{crack} --wave 0.2,1,-0.3 --z 0:{}:8 --t 170",
            TAU * 0.875
        ));
        assert_same(
            &last,
            &exact.succeeds(),
            &["z", "t", "G", "dG1", "dG2"],
            1e-8,
        );
    }
}

#[test]
fn a_static_cosine_has_the_functionals_of_equation_7() {
    let data = table(9, 1, 1.0, |z, _| 0.2 * z.cos());
    let (speed, alpha) = (0.6, 0.8);
    for row in rows(&run_on("release-rate --speed 0.6 --front FILE", data).succeeds()) {
        let z = number(&row, "z");
        let h2 = 0.01 / (alpha * alpha) * ((2.0 * z).cos() - 2.0 * speed * z.sin().powi(2));
        assert!((number(&row, "H1") + 0.2 / alpha * z.cos()).abs() < 1e-14);
        assert!((number(&row, "H2") - h2).abs() < 1e-14);
    }
}

#[test]
fn first_order_leaves_out_the_second_term() {
    let data = table(8, 9, 0.5, ripple);
    let output = run_on("release-rate --speed 0.3 --order 1 --front FILE", &data).succeeds();
    assert!(output.starts_with("z,t,G,dG1,H1,H2\n"));
    assert!(
        rows(&output)
            .iter()
            .all(|row| number(row, "G") == 1.0 + number(row, "dG1"))
    );
    run_on("release-rate --speed 0.3 --order 3 --front FILE", &data).is_refused_with("1 or 2");
}

#[test]
fn laboratory_units_and_absolute_positions_change_nothing() {
    let plain = run_on(
        "release-rate --speed 0.4 --front FILE",
        table(8, 12, 0.5, ripple),
    );
    let plain = plain.succeeds();
    let in_seconds = table(8, 12, 0.5 / 2000.0, |z, t| ripple(z, 2000.0 * t));
    let scaled = run_on(
        "release-rate --shear-speed 2000 --speed 800 --front FILE",
        &in_seconds,
    );
    assert_eq!(scaled.stderr, "");
    assert_same(&scaled.stdout, &plain, &TERMS, 1e-12);
    let mixed = run_on(
        "release-rate --shear-speed 2000 --speed 0.4 --front FILE",
        &in_seconds,
    );
    assert!(
        mixed.stderr.contains("give --speed 800"),
        "{}",
        mixed.stderr
    );

    let absolute = table(8, 12, 0.5 / 2000.0, |z, t| {
        7.0 + 800.0 * t + ripple(z, 2000.0 * t)
    });
    let fitted = run_on("release-rate --shear-speed 2000 --front FILE", &absolute);
    assert!(
        fitted.stderr.contains("fitted V = 0.4 b, which is 800 "),
        "{}",
        fitted.stderr
    );
    assert_same(&fitted.stdout, &plain, &TERMS, 1e-12);
    run_on("release-rate --front FILE", &absolute).is_refused_with("--shear-speed");
    run_on("release-rate --front FILE", table(8, 1, 1.0, ripple)).is_refused_with("give --speed");
    run_on("release-rate --shear-speed 0 --front FILE", &absolute).is_refused_with("positive");
}

#[test]
fn warnings_name_the_fault_and_the_place() {
    let warning = |flags: &str, f: fn(f64, f64) -> f64| {
        let line = format!("release-rate --speed 0.3{flags} --front FILE");
        let run = run_on(&line, table(16, 8, 0.5, f));
        assert_eq!(run.status, 0);
        run.stderr
    };
    assert!(warning("", |z, _| 0.01 * (7.0 * z).cos()).contains("under-resolved in z"));
    assert!(warning("", |z, t| 0.01 * (z - 4.0 * t).cos()).contains("under-resolved in t"));
    assert!(warning("", |z, t| 0.2 * t * z.sin()).contains("reaches 0.700 at z = 0, t = 3.5"));
    let half = |z: f64, _| 0.1 * (z * 8.0 / 15.0).cos();
    assert!(warning("", half).contains("--boundary mirror"));
    assert_eq!(warning(" --boundary mirror", half), "");
}

#[test]
fn a_matrix_is_read_and_an_array_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let [csv, npy] = ["g.csv", "g.npy"].map(|name| folder.path().join(name));
    let line = "release-rate --speed 0.3 --dz 1 --dt 0.5 --front FILE";
    let matrix = "0.1,0,-0.1,0\n0.1,0,-0.1,0\n";
    let printed = run_on(line, matrix).succeeds();
    for path in [&csv, &npy] {
        assert_eq!(
            run_on(&format!("{line} --out {}", path.display()), matrix).succeeds(),
            ""
        );
    }
    assert_eq!(std::fs::read_to_string(csv).unwrap(), printed);
    let array = npyz::NpyFile::new(std::fs::File::open(npy).unwrap()).unwrap();
    assert_eq!(array.shape(), [8, 7]);
    let cells = printed.lines().skip(1).flat_map(|line| line.split(','));
    let expected: Vec<f64> = cells.map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(array.into_vec::<f64>().unwrap(), expected);
    run_on("release-rate --speed 0.3 --front FILE", matrix).is_refused_with("--dz");
    run("release-rate --speed 0.3 --wave 1,1,0 --dz 1").is_refused_with("--dz");
}

#[test]
fn the_data_are_not_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let [data, same] =
        ["f.csv", "./f.csv"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&data, "0,1\n0,1\n").unwrap();
    common::crackfront(&[
        "release-rate",
        "--front",
        &data,
        "--dz",
        "1",
        "--dt",
        "1",
        "--speed",
        "0.3",
        "--out",
        &same,
    ])
    .is_refused_with("different files");
    assert_eq!(std::fs::read_to_string(&data).unwrap(), "0,1\n0,1\n");
}
