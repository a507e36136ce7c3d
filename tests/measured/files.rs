//! Ordinary files that are easy to misread. They are in `tests/files`.

use crate::common::Run;
use crate::tabular::{run, run_on};
use crate::{TERMS, assert_same};

const MATRIX: &str = "--dz 1 --dt 0.25";

fn front(name: &str, flags: &str) -> Run {
    run(&format!("release-rate --front tests/files/{name} {flags}"))
}

impl Run {
    /// The output of a run that must succeed, and say this.
    #[track_caller]
    fn tells(self, note: &str) -> String {
        assert!(self.stderr.contains(note), "{}", self.stderr);
        self.succeeds()
    }
}

#[test]
fn labels_scale_factors_and_empty_columns_are_not_data() {
    let clean = front("front_clean.csv", MATRIX).succeeds();
    assert_eq!(
        front("front_pandas_index.csv", MATRIX).tells("row labels"),
        clean
    );
    let flags = "--dz 1 --speed 0.3";
    let clean = front("front_scaled_clean.txt", flags).succeeds();
    assert_eq!(
        front("front_scaled_display.txt", flags).tells("scale factor"),
        clean
    );
    front("matrix_empty_last_column.csv", "--dz 1 --dt 1 --speed 0.3")
        .tells("the other 7 set the period");
    front("front_ztf_no_header.csv", MATRIX).is_refused_with("look like z, t and f");
    let [plain, labelled] = ["map_clean.csv", "map_r_write_csv.csv"].map(|name| {
        run(&format!("simulate --speed 0.3 --dz 1 --dx 1 --duration 2 --every 1 --toughness tests/files/{name}"))
    });
    assert_eq!(labelled.tells("row labels"), plain.succeeds());
}

#[test]
fn a_lost_frame_is_a_gap() {
    front("front_lost_frame.csv", MATRIX).is_refused_with("line 21: a row with no values");
    let filled = front("front_lost_frame.csv", &format!("{MATRIX} --smooth auto"));
    assert!(!filled.stderr.contains("warning"), "{}", filled.stderr);
    let clean = front("front_clean.csv", MATRIX).succeeds();
    assert_same(
        &filled.tells("gaps were filled at 16"),
        &clean,
        &["t", "G"],
        1e-4,
    );
    let cut = "z,t,f\n0,0,1\n1,0,1\n0,1,1\n";
    run_on("release-rate --speed 0.3 --front FILE", cut).is_refused_with("z = 1, t = 1 is missing");
}

#[test]
fn headers_of_r_origin_and_cameras_are_read() {
    let [r, origin] = ["front_r_write_table.txt", "front_multi_header.csv"]
        .map(|name| front(name, "--speed 0.3").succeeds());
    assert!(r == origin && r.lines().count() == 9);
    let frames = front("front_frame_header.csv", "--shear-speed 10").succeeds();
    let camera = "--pixel-size 0.1mm --frame-rate 1MHz --shear-speed 1km/s";
    assert_eq!(
        front("front_frame_header.csv", camera).tells("= 369 m/s"),
        frames
    );
    let given = front(
        "front_frame_header.csv",
        &format!("{camera} --speed 369m/s"),
    );
    assert_same(&given.succeeds(), &frames, &TERMS, 1e-9);
    front("front_frame_header.csv", "--shear-speed 1km/s").is_refused_with("--pixel-size");
    let jittered = front("front_jitter_t.csv", "--shear-speed 10").tells("times are uneven");
    assert_same(&jittered, &frames, &["G"], 1e-4);
}

#[test]
fn speeds_are_understood_aloud() {
    let mixed = front("front_mm_us.csv", "--shear-speed 1500");
    assert!(mixed.stderr.contains("b = 1500 mm/µs") && mixed.stderr.contains("implausibly slow"));
    let converted = front("front_mm_us.csv", "--shear-speed 1500m/s").tells("= 600 m/s");
    let given = front("front_perturbation.csv", "--shear-speed 1500 --speed 600").succeeds();
    assert_same(&converted, &given, &["G"], 1e-5);
    front("front_perturbation.csv", "--shear-speed 1500").is_refused_with("give --speed");
    front("front_clean.csv", &format!("{MATRIX} --shear-speed 1m/s"))
        .is_refused_with("no unit of length");
    run("release-rate --wave 1,1,0 --speed 3m/s").is_refused_with("no unit");

    let line = "release-rate --speed 0.3 --front FILE";
    let mixed = run_on(line, "z (mm),t,f (µm)\n0,0,100\n1,0,0\n2,0,-100\n3,0,0\n");
    let plain = run_on(line, "z,t,f\n0,0,0.1\n1,0,0\n2,0,-0.1\n3,0,0\n").succeeds();
    assert_same(&mixed.tells("f was converted"), &plain, &TERMS, 1e-14);
}

#[test]
fn arrival_times_need_their_own_flag() {
    front("front_arrival_map.csv", MATRIX).is_refused_with("--arrival");
    front("front_arrival_map.csv", "--dz 1 --dx 0.1").is_refused_with("--arrival");
    let line = "release-rate --arrival tests/files/front_arrival_map.csv --dz 1";
    run(line).is_refused_with("--dx");
    run(&format!("{line} --dx 0.1")).tells("fitted V = 0.369");
}

#[test]
fn one_file_for_each_frame_is_read_in_the_order_of_its_number() {
    let matrix = std::fs::read_to_string("tests/files/front_clean.csv").unwrap();
    let clean = front("front_clean.csv", MATRIX).succeeds();
    for header in ["z,x\n", ""] {
        let folder = tempfile::tempdir().unwrap();
        let file = |frame: usize| folder.path().join(format!("run3_frame{frame}.csv"));
        for (frame, row) in matrix.lines().enumerate() {
            let rows = row
                .split(',')
                .enumerate()
                .map(|(z, x)| format!("{z},{x}\n"));
            std::fs::write(file(frame), header.to_owned() + &String::from_iter(rows)).unwrap();
        }
        let line = format!("release-rate --dt 0.25 --front {}", folder.path().display());
        assert_eq!(run(&line).tells("40 files"), clean);
        let names: Vec<_> = (0..40)
            .rev()
            .map(|frame| file(frame).display().to_string())
            .collect();
        assert_eq!(
            run(&format!(
                "release-rate --dt 0.25 --front {}",
                names.join(" ")
            ))
            .succeeds(),
            clean
        );
        run(&format!("{line} --out {}", names[3])).is_refused_with("different files");
        std::fs::remove_file(file(9)).unwrap();
        run(&line).is_refused_with("t = 2.25 is missing");
    }
}

#[test]
fn flags_that_would_be_ignored_or_misread_are_named() {
    front("front_clean.csv", &format!("{MATRIX} --z 1")).is_refused_with("--z");
    front("front_clean.csv", &format!("{MATRIX} --t 1")).is_refused_with("--t");
    front("front_clean.csv", &format!("{MATRIX} --out x.mat")).is_refused_with(".npy");
    run("kernel P1 --speed 0.3 --s 0:0.5:2").tells("write 0:2:5");
}
