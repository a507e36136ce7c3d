//! `simulate`, as a user runs it.

mod common;
mod tabular;

use std::f64::consts::TAU;
use std::path::Path;
use std::process::{Command, Stdio};

use tabular::{number, rows, run, run_on};

const RANDOM: &str = "simulate --model mode1 --speed 0.4 --toughness random --contrast 0.01";

fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_crackfront"));
    command.args(line.split(' '));
    command
}

fn array(path: &Path) -> (Vec<u64>, Vec<f64>) {
    let file = npyz::NpyFile::new(std::fs::File::open(path).unwrap()).unwrap();
    (file.shape().to_vec(), file.into_vec().unwrap())
}

fn column(csv: &str, name: &str) -> Vec<f64> {
    rows(csv).iter().map(|row| number(row, name)).collect()
}

#[test]
fn a_uniform_map_prints_a_straight_front_at_each_frame() {
    let line = "simulate --speed 0.3 --toughness FILE --dz 0.5 --dx 1 --duration 0.3 --every 0.1";
    let run = run_on(line, "1,1\n1,1\n");
    assert_eq!(run.stderr, "");
    let frames = ["0", "0.1", "0.2", "0.3"].map(|t| format!("0,{t},0\n0.5,{t},0\n"));
    assert_eq!(run.succeeds(), "z,t,f\n".to_owned() + &frames.concat());
}

#[test]
fn release_rate_reads_the_output_and_gives_back_the_toughness() {
    let toughness = |z: f64| 1.0 + 0.01 * (TAU * z / 8.0).cos();
    let map: Vec<String> = (0..16)
        .map(|j| toughness(0.5 * f64::from(j)).to_string())
        .collect();
    for model in ["scalar", "mode1"] {
        let crack = format!("--model {model} --speed 0.3");
        let line =
            format!("simulate {crack} --toughness FILE --dz 0.5 --dx 1 --duration 10 --every 0.1");
        let front = run_on(&line, map.join(",")).succeeds();
        let rate = run_on(&format!("release-rate {crack} --front FILE"), front);
        assert_eq!(rate.stderr, "");
        for row in rows(&rate.stdout)
            .iter()
            .filter(|row| number(row, "t") > 1.0)
        {
            let gap = number(row, "G") - toughness(number(row, "z"));
            assert!(gap.abs() < 1e-5, "{row:?}");
        }
    }
}

#[test]
fn the_built_in_maps_need_no_other_flag_and_draw_no_warning() {
    for (model, map) in [
        ("scalar", "stripe"),
        ("mode1", "asperity"),
        ("mode1", "random"),
    ] {
        let run = run(&format!(
            "simulate --model {model} --speed 0.4 --toughness {map} --points 64"
        ));
        assert_eq!(run.stderr, "");
        let f = column(&run.succeeds(), "f");
        assert!(f.len() == 64 * 39 && f.iter().any(|f| f.abs() > 0.01));
    }
}

#[test]
fn files_hold_what_is_printed() {
    let folder = tempfile::tempdir().unwrap();
    let [csv, npy, svg] = ["f.csv", "f.npy", "f.svg"].map(|name| folder.path().join(name));
    let line = format!("{RANDOM} --points 12 --duration 5");
    let printed = run(&line).succeeds();
    run(&format!("{line} --out {}", csv.display())).succeeds();
    run(&format!(
        "{line} --out {} --plot {}",
        npy.display(),
        svg.display()
    ))
    .succeeds();
    assert_eq!(std::fs::read_to_string(csv).unwrap(), printed);
    assert_eq!(array(&npy), (vec![6, 12], column(&printed, "f")));
    let picture = std::fs::read_to_string(svg).unwrap();
    assert!(roxmltree::Document::parse(&picture).is_ok() && picture.contains("<image"));
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| {
        let mut command = command(&format!("{RANDOM} --points 2048 --duration 15 --every 15"));
        command.env("RAYON_NUM_THREADS", threads).output().unwrap()
    });
    assert!(one.status.success() && one.stdout.len() > 50_000 && one.stdout == three.stdout);
}

#[test]
fn a_killed_run_resumes_to_the_same_result() {
    let folder = tempfile::tempdir().unwrap();
    let checkpoint = folder.path().join("run.checkpoint");
    let line = format!("{RANDOM} --points 32 --duration 400");
    let saving = format!("{line} --checkpoint {}", checkpoint.display());
    // Nothing reads the pipe, so the run cannot finish before it is killed.
    let mut child = command(&format!("{saving} --checkpoint-every 0.002"))
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    while !checkpoint.exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());

    let resumed = run(&format!("{saving} --resume"));
    assert!(resumed.stderr.contains("resuming at t = ") && !resumed.stderr.contains("t = 400"));
    assert!(resumed.succeeds() == run(&line).succeeds());
    run(&saving).is_refused_with("add --resume");
    run(&format!("{saving} --resume --out {}", checkpoint.display()))
        .is_refused_with("different files");
    run(&format!("{saving} --resume --seed 1")).is_refused_with("the toughness map differs");
    run(&format!("{saving} --resume --order 1")).is_refused_with("the order was 2, but is now 1");
}

#[test]
fn a_checkpoint_of_version_1_is_still_read() {
    let folder = tempfile::tempdir().unwrap();
    let (old, copy) = (
        include_bytes!("stored/version_1.checkpoint"),
        folder.path().join("copy"),
    );
    let line = "simulate --model mode1 --speed 0.4 --toughness FILE --dz 1 --dx 2 --every 1 --dt 0.2 --duration 12";
    let (map, resuming) = (
        "1,1.05,1,0.97\n1.02,1,0.95,1\n",
        format!("{line} --resume {}", copy.display()),
    );
    std::fs::write(&copy, old).unwrap();
    let resumed = run_on(&resuming, map);
    assert!(
        resumed.stderr.contains("resuming at t = 7\n"),
        "{}",
        resumed.stderr
    );
    let [resumed, fresh] = [resumed, run_on(line, map)].map(|run| column(&run.succeeds(), "f"));
    assert!(resumed.len() == 52 && resumed.iter().zip(fresh).all(|(a, b)| (a - b).abs() < 1e-8));

    std::fs::write(&copy, &old[..old.len() / 2]).unwrap();
    run_on(&resuming, map).is_refused_with("the checkpoint is truncated");
}

#[test]
fn leaving_the_range_is_told_with_its_time() {
    let drift = run_on(
        "simulate --speed 0.5 --toughness FILE --dz 1 --dx 1 --duration 9 --every 1",
        "1\n1\n1\n1.5\n",
    );
    assert!(
        drift.stderr.starts_with("warning: at t = 4.") && drift.stderr.contains("mean speed"),
        "{}",
        drift.stderr
    );
    let steep =
        run("simulate --speed 0.5 --toughness stripe --contrast 1.2 --order 1 --points 128");
    assert!(steep.stderr.starts_with("warning: at t = ") && steep.stderr.contains("slope"));
    assert_eq!([drift.status, steep.status], [0, 0]);
}

#[test]
fn a_run_that_blows_up_keeps_its_frames() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("f.npy");
    let line = "simulate --model mode1 --speed 0.8 --toughness random --contrast 0.3 --points 32 --duration 500 --no-damping";
    let printed = run(line);
    assert_eq!(printed.status, 3);
    assert!(
        printed.stderr.contains("error: the run blew up at t = "),
        "{}",
        printed.stderr
    );
    let f = column(&printed.stdout, "f");
    assert!(f.len() > 64 && f.len() < 32 * 500);
    assert_eq!(run(&format!("{line} --out {}", path.display())).status, 3);
    assert_eq!(array(&path), (vec![f.len() as u64 / 32, 32], f));
}

#[test]
fn bad_input_is_refused_with_its_place() {
    let line = "simulate --speed 0.3 --toughness FILE --dz 1 --dx 1 --duration 2 --every 1";
    for bad in ["0", "-1", "nan", "inf"] {
        run_on(line, format!("1,1,1\n1,1,{bad}\n")).is_refused_with("line 2, column 3");
    }
    for (from, to, cause) in [
        ("--dz 1 ", "", "--dz is missing"),
        ("--dx 1", "--dx -1", "must be positive"),
        ("--every 1", "--every 3", "longer than the duration"),
        ("--duration 2", "--duration 1e15", "past the limit"),
        ("--every 1", "--every 1 --order 3", "1 or 2"),
        ("--every 1", "--every 1 --seed 3", "built-in map"),
        ("--every 1", "--every 1 --resume", "--checkpoint"),
        ("FILE", "stripes", "the built-in maps are"),
        ("FILE", "stripe --contrast -1", "must stay positive"),
        ("FILE", "random --size 1e9", "past the limit"),
        ("0.3", "1", "must be below"),
    ] {
        run_on(&line.replace(from, to), "1,1\n1,1\n").is_refused_with(cause);
    }
}
