//! Runs the built binary as a user would.
#![allow(dead_code, reason = "each test crate uses its own share of these")]

use std::process::Command;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn crackfront(arguments: &[&str]) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_crackfront"))
        .args(arguments)
        .output()
        .unwrap();
    Run {
        status: output.status.code().expect("the process was not killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Run {
    /// The standard output of a run that must succeed.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts exit 2, with a message that holds `cause`.
    #[track_caller]
    pub fn is_refused_with(&self, cause: &str) {
        assert_eq!(self.status, 2, "{}{}", self.stdout, self.stderr);
        assert!(
            self.stderr.contains(cause),
            "no {cause:?} in: {}",
            self.stderr
        );
    }
}
