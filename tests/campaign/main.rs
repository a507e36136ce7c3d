//! A stored slice of the campaign that `run.py` generates, and fuzzing of the whole checker.
//! `FUZZ_CASES` and `FUZZ_SEED` give the fuzzing more cases, and other ones.

#[allow(dead_code, reason = "its `main` is the example's")]
#[path = "../../examples/decide.rs"]
mod decide;
mod trees;

use fastrand::Rng;
use serde_json::{Value, json};
use trees::{pick, tree};

fn slice() -> Vec<Value> {
    let lines = include_str!("slice.jsonl").lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Names the case if it panics, or never comes back.
fn answer(case: &Value) -> Value {
    let (sender, receiver) = std::sync::mpsc::channel();
    let asked = case.clone();
    std::thread::spawn(move || sender.send(decide::answer(&asked)));
    let patience = std::time::Duration::from_secs(600);
    let answer = receiver.recv_timeout(patience);
    answer.unwrap_or_else(|error| panic!("{case}: {error}"))
}

#[test]
fn no_verdict_of_the_slice_is_wrong_and_the_ordinary_are_decided() {
    let (mut wrong, mut missing, mut ordinary) = (String::new(), Vec::new(), 0);
    for case in slice() {
        let answer = answer(&case);
        ordinary += usize::from(case["ordinary"] == true);
        match (answer["verdict"].as_str().unwrap(), case["truth"] == "true") {
            ("holds", true) | ("refuted", false) => {}
            ("holds" | "refuted", _) => wrong += &format!("{case}\n  {answer}\n"),
            _ if case["ordinary"] == true => missing.push(format!("{case}\n  {answer}")),
            _ => {}
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
    assert!(
        ordinary > 100 && missing.len() * 100 <= ordinary,
        "{}",
        missing.join("\n")
    );
}

/// A generator for each case, so that a failure does not depend on the cases before it.
fn draws() -> impl Iterator<Item = Rng> {
    let setting = |name, default| std::env::var(name).map_or(default, |n| n.parse().unwrap());
    let first = setting("FUZZ_SEED", 0_u64) << 32;
    (first..first + setting("FUZZ_CASES", 40)).map(Rng::with_seed)
}

#[test]
fn a_random_tree_is_never_unequal_to_itself_nor_equal_to_one_more() {
    let mut decided = 0;
    for mut draw in draws() {
        let tree = tree(&mut draw, 3);
        let remainder = trees::remainder(&mut draw);
        let ask = |text| {
            answer(&json!({"text": text, "integer": ["n"], "function": ["u"], "repair": true}))
        };
        let same = ask(format!("{tree} = {tree}{remainder}"));
        assert_ne!(same["verdict"], "refuted", "{same}");
        let Some((printed, _)) = same["formula"]
            .as_str()
            .and_then(|text| text.split_once(" = "))
        else {
            continue;
        };
        let more = ask(format!("{printed} = {tree} + 1{remainder}"));
        assert_ne!(more["verdict"], "holds", "{more}");
        if let Some(again) = more["formula"].as_str() {
            assert!(
                again.starts_with(&format!("{printed} = ")),
                "{printed} was read as {again}"
            );
        }
        decided += usize::from(more["verdict"] == "refuted");
    }
    assert!(
        decided * 3 > draws().count(),
        "only {decided} trees were decided"
    );
}

const SLIPS: &str = r"( ) { } [ ] | ^ _ , = - / * ! ' . 0 9 x inf I e O( \ \\ & \frac \left( \right) \int \sum \infty é ²";

#[test]
fn damaged_text_is_refused_or_means_what_it_is_printed_as() {
    let (slice, mut read) = (slice(), 0);
    for mut draw in draws() {
        let mut case = draw.choice(&slice).unwrap().clone();
        let text = case["text"].as_str().unwrap().to_owned();
        // Most damage is refused at once, so go on until some is read.
        for _ in 0..20 {
            let mut letters: Vec<char> = text.chars().collect();
            let start = draw.usize(..letters.len());
            let end = letters.len().min(start + draw.usize(..4));
            let slip = if draw.bool() {
                pick(&mut draw, SLIPS)
            } else {
                ""
            };
            letters.splice(start..end, slip.chars());
            case["text"] = String::from_iter(letters).into();
            let first = answer(&case);
            if first["verdict"] != "refused" {
                (case["text"], case["latex"]) = (first["formula"].clone(), false.into());
                let second = answer(&case);
                for field in ["formula", "verdict"] {
                    assert_eq!(first[field], second[field], "{first}\n{second}");
                }
                read += 1;
                break;
            }
        }
    }
    assert!(read * 2 > draws().count(), "only {read} texts were read");
}
