//! Runs that are short of memory, cut short by their reader, or interrupted.

use std::path::Path;
use std::process::{Command, Output, Stdio};

fn shell(folder: &Path, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_crackfront")]);
    command.current_dir(folder).env("RAYON_NUM_THREADS", "2");
    command
}

#[test]
fn an_array_that_is_too_large_is_refused_from_its_header() {
    let folder = tempfile::tempdir().unwrap();
    for (rows, cause) in [(30_000, "GB of memory"), (200_000, "limit of 100000000")] {
        let header =
            format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows}, 1024), }}");
        let path = folder.path().join("f.npy");
        std::fs::write(
            &path,
            [
                b"\x93NUMPY\x01\0\x76\0",
                format!("{header:117}\n").as_bytes(),
            ]
            .concat(),
        )
        .unwrap();
        let file = std::fs::File::options().write(true).open(path).unwrap();
        file.set_len(128 + rows * 8192).unwrap();
        let script =
            "ulimit -v 2000000; exec $0 release-rate --front f.npy --dz 1 --dt 1 --speed 0.3";
        let Output { status, stderr, .. } = shell(folder.path(), script).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(
            status.code() == Some(2) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_reader_that_leaves_does_not_cost_the_plot() {
    let folder = tempfile::tempdir().unwrap();
    for line in ["release-rate --wave 0.1,1,0 --z", "kernel P1 --s"] {
        let script = format!("rm -f p.svg; $0 {line} 0:6:20001 --speed 0.3 --plot p.svg | head -1");
        shell(folder.path(), &script).output().unwrap();
        assert!(folder.path().join("p.svg").exists(), "{line}");
    }
}

#[test]
fn an_interrupted_run_leaves_the_old_file_and_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let files = || std::fs::read_dir(folder.path()).unwrap().count();
    std::fs::write(folder.path().join("p.svg"), "old").unwrap();
    for signal in ["INT", "TERM"] {
        // It waits for ever on a pipe that nobody reads.
        let script = "exec $0 release-rate --wave 0.1,1,0 --z 0:6:200001 --speed 0.3 --plot p.svg";
        let mut child = shell(folder.path(), script)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        while files() < 2 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        shell(folder.path(), &format!("kill -{signal} {}", child.id()))
            .status()
            .unwrap();
        let _pipe = child.stdout.take();
        assert!(!child.wait().unwrap().success());
        assert_eq!(files(), 1);
        assert_eq!(std::fs::read(folder.path().join("p.svg")).unwrap(), b"old");
    }
}
