//! `crackfront verify`: the paper's verdicts, users' claim files, and proof that the checks can fail.

mod common;
mod verify_source;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use common::{Run, crackfront};
use serde_json::Value;

static PAPER: LazyLock<Value> = LazyLock::new(|| {
    serde_json::from_str(&crackfront(&["verify", "--format", "json"]).succeeds()).unwrap()
});

fn claims() -> impl Iterator<Item = &'static Value> {
    PAPER["claims"].as_array().unwrap().iter()
}

fn in_project(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join(path)
        .display()
        .to_string()
}

fn verify_file(content: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    std::fs::write(&path, content).unwrap();
    crackfront(&[&["verify", path.to_str().unwrap()], flags].concat())
}

fn one_claim(keys: &str) -> String {
    format!("format = 1\n\n[[claim]]\nid = \"mine\"\nequation = \"7\"\n{keys}\n")
}

#[test]
fn every_equation_and_table_row_has_a_verdict() {
    let found: BTreeSet<&str> = claims()
        .map(|claim| claim["equation"].as_str().unwrap())
        .collect();
    let numbered = [
        ("", 22),
        ("A.", 54),
        ("B.", 84),
        ("Table A.1 row ", 3),
        ("Table A.2 row ", 6),
        ("Table A.3 row ", 6),
    ];
    for (prefix, last) in numbered {
        (1..=last).for_each(|number| {
            assert!(
                found.contains(format!("{prefix}{number}").as_str()),
                "{prefix}{number}"
            )
        });
    }
    let count = |status: &str| PAPER["summary"]["equations"][status].as_u64().unwrap();
    assert!(count("holds") + count("misprint") >= 115 && count("undecided") <= 5);
    assert_eq!(
        count("holds") + count("misprint") + count("premise") + count("undecided"),
        160
    );
}

#[test]
fn every_misprint_has_a_witness_a_correction_and_a_consequence() {
    let misprints: Vec<_> = claims()
        .filter(|claim| claim["status"] == "misprint")
        .collect();
    for claim in &misprints {
        let parts = [
            &claim["refutation"]["witness"]["left"],
            &claim["support"],
            &claim["reaches_g"],
            &claim["consequence"],
        ];
        assert!(parts.iter().all(|part| !part.is_null()), "{claim:#}");
    }
    for id in ["a2-kernel", "lambda-two-minus"] {
        assert!(
            misprints
                .iter()
                .any(|claim| claim["id"] == id && claim["reaches_g"] == true),
            "{id}"
        );
    }
}

#[test]
fn errors_are_counted_by_cause_and_the_gravest_comes_first() {
    let errors = serde_json::json!({ "causes": 30, "places": 42, "reach_g": 6, "conventions": 5 });
    assert_eq!(PAPER["summary"]["errors"], errors);
    let causes = PAPER["causes"].as_array().unwrap();
    assert!(causes[..6].iter().all(|cause| cause["reaches_g"] == true));
    let needed = claims().filter_map(|claim| claim["qualified"]["correction"].as_array());
    for title in needed.flatten() {
        assert!(
            causes.iter().any(|cause| cause["title"] == *title),
            "{title}"
        );
    }
    let out = crackfront(&["verify", "--only", "mode-one-second-history"]).succeeds();
    assert!(out.contains("1 qualified (1 after a correction"), "{out}");
}

#[test]
fn a_loosened_tolerance_in_a_definition_survives_mutation() {
    for (tolerance, status) in [("1e-8", 0), ("1000", 1)] {
        let keys = format!(
            "formula = 'sign(margin) = 1'\ndefine = {{ margin = '{tolerance} - V*1e-10' }}\nwhere = 'V < 0.6, V > 0.5'"
        );
        let run = verify_file(one_claim(&keys), &["--mutate"]);
        assert_eq!(run.status, status, "{}", run.stdout);
    }
}

#[test]
fn the_built_in_claims_are_all_the_files() {
    let files = std::fs::read_dir(in_project("derivations")).unwrap();
    let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    assert_eq!(
        texts
            .map(|text| text.matches("\n[[claim]]\n").count())
            .sum::<usize>(),
        claims().count()
    );
}

#[test]
fn the_errata_page_is_current() {
    let ids = claims()
        .filter(|claim| {
            claim["status"] == "misprint" || claim["qualified"]["correction"].is_array()
        })
        .flat_map(|claim| ["--only", claim["id"].as_str().unwrap()]);
    let page = crackfront(
        &["verify", "--format", "errata"]
            .into_iter()
            .chain(ids)
            .collect::<Vec<_>>(),
    )
    .succeeds();
    let stored = std::fs::read_to_string(in_project("docs/reviewing/errata.md")).unwrap();
    assert!(
        page == stored,
        "run: cargo run --release -- verify --format errata > docs/reviewing/errata.md"
    );
}

#[test]
fn the_text_fits_a_terminal_and_ends_with_the_misprints() {
    let out = crackfront(&["verify", "--only", "A.4*", "--only", "lambda-two-minus"]).succeeds();
    assert!(out.lines().all(|line| line.chars().count() <= 80), "{out}");
    let summary = out.split_once("\nSummary\n").unwrap().1;
    let (grave, harmless) = summary.split_once("Misprints that leave G").unwrap();
    assert!(
        grave.contains("B.57") && harmless.contains("A.44"),
        "{summary}"
    );
}

#[test]
fn a_wrong_coefficient_fails_and_names_its_equation() {
    let original =
        std::fs::read_to_string(in_project("derivations/06-scalar-matching.toml")).unwrap();
    verify_file(&original, &[]).succeeds();
    let run = verify_file(original.replace(r"= \frac{3}{8} n", r"= n"), &[]);
    assert_eq!(run.status, 1);
    assert!(
        run.stdout.split_once("FAILS").unwrap().1.contains("A.40"),
        "{}",
        run.stdout
    );
}

#[test]
fn each_outcome_is_compared_with_its_record() {
    let endless = "formula = 'integral(1/x, x, 0, 1) = 1'";
    for (keys, status, exit) in [
        ("formula = 'V = V'", "holds", 0),
        ("formula = ['V = V', 'V = 1']", "fails", 1),
        (
            "formula = 'V^j = V'\ncases = [{ j = 1 }, { j = 2 }]",
            "fails",
            1,
        ),
        ("status = 'premise'", "premise", 0),
        ("status = 'premise'\nformula = 'V = 1'", "fails", 1),
        (
            "status = 'misprint'\nformula = 'V = 1'\ncorrected = 'V = V'",
            "misprint",
            0,
        ),
        (
            "status = 'misprint'\nformula = 'V = V'\ncorrected = 'V = V'",
            "fails",
            1,
        ),
        (
            "status = 'misprint'\nformula = 'V = 1'\ncorrected = 'V = 2'",
            "fails",
            1,
        ),
        (
            "status = 'undecided'\nreason = 'hard'\nformula = 'V = V'",
            "fails",
            1,
        ),
        (
            &format!("status = 'undecided'\nreason = 'it diverges'\n{endless}"),
            "undecided",
            0,
        ),
        (endless, "undecided", 3),
        ("latex = true\nformula = '\\alpha^2 = 1 - V^2'", "holds", 0),
    ] {
        let run = verify_file(one_claim(keys), &["--format", "json"]);
        let json: Value =
            serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{keys}: {}", run.stderr));
        assert_eq!(
            (json["claims"][0]["status"].as_str(), run.status),
            (Some(status), exit),
            "{keys}"
        );
    }
}

#[test]
fn a_malformed_file_is_refused_with_its_place() {
    for (content, cause) in [
        (String::new(), "starts with `format = 1`"),
        ("format = 2\nnew = true".to_owned(), "reads format 1, not 2"),
        ("format = 1".to_owned(), "`[[claim]]`"),
        (one_claim("formula = 'V = V"), "line 6"),
        (one_claim("fromula = 'V = V'"), "unknown field `fromula`"),
        (one_claim("formula = \"\\alpha = 1\""), "single quotes"),
        (
            one_claim(""),
            "mine.toml:3: claim \"mine\": it needs a `formula`",
        ),
        (
            one_claim("formula = '(V = V'"),
            "mine.toml:6: this `(` is never closed",
        ),
        (
            one_claim("formula = 'W = V'"),
            "mine.toml:6: claim \"mine\": unknown name `W`",
        ),
        (
            one_claim("formula = 'V = 1'\nstatus = 'misprint'"),
            "`corrected`",
        ),
        (
            one_claim("formula = 'V = V'\ncorrected = 'V = V'"),
            "go with",
        ),
        (
            one_claim("formula = 'x = x'\ndefine = { x = 'x + 1' }"),
            "uses itself",
        ),
        (
            one_claim("status = 'premise'\n[[claim]]\nid = 'mine'\nstatus = 'premise'"),
            "used twice",
        ),
    ] {
        verify_file(content, &[]).is_refused_with(cause);
    }
    crackfront(&["verify", "no-such-file.toml"]).is_refused_with("no-such-file.toml");
    crackfront(&["verify", "--only", "Z.99"]).is_refused_with("matches no claim");
}

#[test]
fn a_claim_file_reads_the_same_however_it_is_saved() {
    let text = one_claim("title = 'Café'\nformula = 'alpha^2 = 1 - V^2'");
    let verdicts = |content: Vec<u8>| {
        let json: Value =
            serde_json::from_str(&verify_file(content, &["--format", "json"]).succeeds()).unwrap();
        [
            json["claims"][0]["title"].clone(),
            json["claims"][0]["status"].clone(),
        ]
    };
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let code_page = text.chars().map(|character| character as u8).collect();
    for content in [windows.into_bytes(), utf16, code_page] {
        assert_eq!(verdicts(content), ["Café", "holds"]);
    }
}

#[test]
fn a_file_of_format_one_opens_whole() {
    let out = crackfront(&["verify", &in_project("tests/stored/claims-format-1.toml")]).succeeds();
    assert!(
        out.contains("5: 2 holds, 1 misprint, 1 premise, 1 undecided, 0 fails"),
        "{out}"
    );
}

#[test]
fn junit_keeps_users_text_as_text() {
    let content = "format = 1\n[[claim]]\nid = \"<b>&\\u0007]]>\"\nformula = 'V = 1'\n[[claim]]\nid = 'fine'\nformula = 'V = V'";
    let run = verify_file(content, &["--format", "junit"]);
    let document = roxmltree::Document::parse(&run.stdout).unwrap();
    let cases: Vec<_> = document
        .descendants()
        .filter(|node| node.has_tag_name("testcase"))
        .collect();
    let fails = |index: usize| {
        cases[index]
            .children()
            .any(|child| child.has_tag_name("failure"))
    };
    assert!(cases[0].attribute("name").unwrap().contains("<b>&"));
    assert_eq!(
        (run.status, cases.len(), fails(0), fails(1)),
        (1, 2, true, false)
    );
}

#[test]
fn mutation_counts_the_refuted_the_equivalent_and_the_survivors() {
    let tally = |keys: &str| {
        let run = verify_file(one_claim(keys), &["--mutate", "--format", "json"]);
        let json: Value = serde_json::from_str(&run.stdout).unwrap();
        (
            ["refuted", "equivalent", "survived"]
                .map(|fate| json["summary"]["mutation"][fate].as_u64().unwrap()),
            run.status,
        )
    };
    // Three signs and three numbers.
    assert_eq!(tally("formula = 'alpha^2 = 1 - V^2'"), ([6, 0, 0], 0));
    assert_eq!(tally("formula = 'V = V*b^2'"), ([2, 1, 0], 0));
    // A weak claim stays true when its 2 becomes 3.
    assert_eq!(tally("formula = 'sign(2 - V) = 1'"), ([4, 0, 2], 1));
}

#[test]
fn nu_and_speed_are_checked_and_set_aside() {
    for command in [
        &["verify", "--only", "(14)"][..],
        &["derive", "dG1", "--model", "mode1"],
    ] {
        let with = |flags: &[&str]| crackfront(&[command, flags].concat());
        assert_eq!(
            with(&["--nu", "-0.2", "--speed", "0.4"]).succeeds(),
            with(&[]).succeeds()
        );
        assert_eq!(
            (
                with(&["--nu", "0.5"]).status,
                with(&["--speed", "0.95"]).status
            ),
            (2, 2)
        );
    }
}
