//! `simulate`, as a user runs it.

mod common;
mod tabular;
#[path = "../benches/simulate/validity.rs"]
mod validity;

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
fn stored_checkpoints_resume_under_their_own_law_to_the_results_that_they_had() {
    const MAP: &str = "1,1.05,1,0.97\n1.02,1,0.95,1\n";
    let line = "simulate --model mode1 --speed 0.4 --toughness FILE --dz 1 --dx 2 --every 1 --dt 0.2 --duration 12";
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy");
    let check = |stored: &[u8], flags: &str, [own, other]: [&str; 2], last: [f64; 4]| {
        let resuming = format!("{line}{flags} --resume {}", copy.display());
        std::fs::write(&copy, &stored[..stored.len() / 2]).unwrap();
        run_on(&resuming, MAP).is_refused_with("the checkpoint is truncated");
        std::fs::write(&copy, stored).unwrap();
        run_on(&format!("{resuming} --law {other}"), MAP).is_refused_with("the law");
        let resumed = run_on(&resuming, MAP);
        assert!(resumed.stderr.contains("resuming at t = 7\n"));
        // The run has now saved itself, with its law, in the present format.
        assert_eq!(run_on(&resuming, MAP).succeeds(), resumed.stdout);
        let fresh = run_on(&format!("{line}{flags} --law {own}"), MAP);
        let [resumed, fresh] = [resumed, fresh].map(|run| column(&run.succeeds(), "f"));
        let same = |a: &[f64], b: &[f64]| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-10)
        };
        assert!(same(&resumed, &fresh) && same(&resumed[48..], &last));
    };
    let last = [
        0.019807171638024958,
        0.028678065078198322,
        0.059409789540564875,
        0.04167933066566919,
    ];
    check(
        include_bytes!("stored/version_1.checkpoint"),
        "",
        ["paper", "intensity"],
        last,
    );
    let last = [
        0.019311356822039483,
        0.028266859039221093,
        0.05857562418078817,
        0.041028393912952696,
    ];
    check(
        include_bytes!("stored/version_2.checkpoint"),
        " --rate-dependence 0.02",
        ["intensity", "paper"],
        last,
    );
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_saves_itself_cleans_up_and_says_how_to_resume() {
    use std::io::Read;
    let folder = tempfile::tempdir().unwrap();
    let line = format!("{RANDOM} --points 32 --plot f.svg --duration");
    let in_folder = |rest: &str| {
        let mut command = command(&format!("{line} {rest}"));
        command
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    };
    let mut child = in_folder("5000").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &signal])
            .status()
            .unwrap()
            .success()
    );
    let stopped = child.wait_with_output().unwrap();
    let message = String::from_utf8(stopped.stderr).unwrap();
    assert_eq!(stopped.status.code(), Some(130), "{message}");
    assert!(
        message.contains("with --resume \"crackfront.checkpoint\""),
        "{message}"
    );
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);

    let time = message
        .split("interrupted at t = ")
        .nth(1)
        .unwrap()
        .split(',')
        .next();
    let end = time.unwrap().parse::<f64>().unwrap() + 5.0;
    let [resumed, whole] = [" --resume crackfront.checkpoint", ""]
        .map(|flag| in_folder(&format!("{end}{flag}")).output().unwrap());
    assert!(resumed.status.success() && resumed.stdout == whole.stdout);
}

#[test]
fn the_files_are_written_though_the_reader_leaves() {
    let folder = tempfile::tempdir().unwrap();
    for (flag, name) in [
        ("plot", "f.svg"),
        ("checkpoint", "f.run"),
        ("summary", "f.json"),
    ] {
        let mut command = command(&format!(
            "{RANDOM} --points 32 --duration 150 --{flag} {name}"
        ));
        let mut child = command
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        assert!(child.wait().unwrap().success() && folder.path().join(name).exists());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_will_not_fit_is_refused_with_its_size() {
    let line = format!("ulimit -v 2000000; exec \"$0\" {RANDOM} --points 4096");
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &line, env!("CARGO_BIN_EXE_crackfront")])
        .env("RAYON_NUM_THREADS", "2");
    let refused = shell.output().unwrap();
    let message = String::from_utf8(refused.stderr).unwrap();
    assert!(
        refused.status.code() == Some(2) && message.contains("needs about 2."),
        "{message}"
    );
}

#[test]
fn the_default_law_passes_an_obstacle_that_pins_the_paper_s() {
    let line = "simulate --model mode1 --nu 0.35 --speed 0.2914 --toughness asperity --size 18 --points 64 --dz 4 --duration 800 --every 800";
    let rear = |flags: &str| {
        let f = column(&run(&format!("{line} {flags}")).succeeds(), "f");
        0.2914 * 800.0 + f.into_iter().fold(0.0, f64::min)
    };
    assert!(rear("--contrast 3") > 72.0 && rear("--contrast 3 --law paper") < 54.0);
}

#[test]
fn rate_dependence_makes_a_rough_run_converge_with_no_damping() {
    let schedule = crackfront::front::Schedule::new(40.0, 5.0).with_rate_dependence(1.0);
    let [coarse, fine] = validity::refinement(16, schedule.without_damping(), 25.0);
    assert!(coarse < 1e-4 && fine < coarse / 4.0, "{coarse}, {fine}");

    let line = "simulate --model mode1 --speed 0.4 --toughness random --contrast 0.1 --points 48 --duration 100 --every 50";
    let held = run(&format!("{line} --rate-dependence 1"));
    assert_eq!(held.stderr, "");
    assert!(held.stdout == run(&format!("{line} --rate-dependence 1 --no-damping")).stdout);
    assert!(run(line).stderr.contains("artificial damping acted"));
    let coarse = run(&format!("{line} --rate-dependence 1 --size 1"));
    assert!(coarse.stderr.contains("not resolved"), "{}", coarse.stderr);
}

#[test]
fn warnings_follow_the_error_against_the_direct_solver() {
    let crack = validity::crack(0.6);
    let [weak, strong] =
        [0.1, 0.4].map(|contrast| validity::steady_error(&crack, contrast, 0.5).unwrap());
    assert!(weak.0 < 0.01 && !weak.1, "{weak:?}");
    assert!(strong.0 > 0.05 && strong.1, "{strong:?}");
}

#[test]
fn the_remedy_for_a_drift_gives_the_same_motion_with_no_warning() {
    let folder = tempfile::tempdir().unwrap();
    let [json, svg] = ["s.json", "s.svg"].map(|name| folder.path().join(name));
    let summarised = |flags: &str| {
        let line =
            "simulate --model mode1 --toughness stripe --contrast 0.01 --points 32 --duration 40";
        let run = run(&format!(
            "{line} {flags} --summary {} --plot {}",
            json.display(),
            svg.display()
        ));
        let summary: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&json).unwrap()).unwrap();
        (run.stderr, summary)
    };
    let (told, first) = summarised("--speed 0.5 --scale 2 --rate-dependence 1");
    assert!(first["warnings"][0].as_str().unwrap().contains("drifted"));
    assert!((first["effective_toughness"].as_f64().unwrap() - 2.0).abs() < 0.01);
    let (told, second) = summarised(told.trim_end().rsplit("use ").next().unwrap());
    let [before, after] = [&first, &second].map(|summary| summary["mean_speed"].as_f64().unwrap());
    assert!(
        told.is_empty() && before < 0.35 && (before - after).abs() < 1e-4,
        "{told}"
    );
    let picture = std::fs::read_to_string(svg).unwrap();
    assert!(roxmltree::Document::parse(&picture).is_ok() && picture.contains("Structure factor"));
    let printed = run(&format!("{RANDOM} --points 16 --summary")).succeeds();
    assert!(printed.contains("effective toughness") && !printed.contains("z,t,f"));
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
        ("--dz 1", "--dz 1 --rate-dependence -1", "from 0 to 1000"),
        ("--dz 1", "--dz 1 --summary s.csv", "ends in .json"),
        ("--dz 1", "--dz 1 --out x.mat", ".npy"),
        ("--dz 1", "--dz 1 --out FILE", "different files"),
        ("--dz 1", "--dz 1 --summary FILE", "different files"),
        ("FILE", "stripes", "the built-in maps are"),
        ("FILE", "stripe --contrast -1", "must stay positive"),
        ("FILE", "random --size 1e9", "past the limit"),
        ("0.3", "1", "must be below"),
    ] {
        run_on(&line.replace(from, to), "1,1\n1,1\n").is_refused_with(cause);
    }
}
