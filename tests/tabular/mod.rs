//! The CSV that commands print, and the files that tests give them.
#![allow(dead_code, reason = "each test crate uses its own share of these")]

use std::collections::HashMap;

use tempfile::NamedTempFile;

pub type Row = HashMap<String, String>;

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

#[track_caller]
pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

pub fn reference(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/tests/reference/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

/// Runs a command line that is split at spaces. `FILE` in it stands for a file that holds `contents`.
pub fn run_on(line: &str, contents: impl AsRef<[u8]>) -> crate::common::Run {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(file.path(), contents).unwrap();
    let words: Vec<&str> = line
        .split(' ')
        .map(|word| {
            if word == "FILE" {
                file.path().to_str().unwrap()
            } else {
                word
            }
        })
        .collect();
    crate::common::crackfront(&words)
}

pub fn run(line: &str) -> crate::common::Run {
    crate::common::crackfront(&line.split(' ').collect::<Vec<_>>())
}
