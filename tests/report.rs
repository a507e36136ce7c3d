//! `verify --report` and `--plot`, as a user runs them. `.ci/browser` tests the page in a browser.

mod common;

use common::{Run, crackfront};

const MARKUP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/browser/markup.toml");

/// Runs the words and then a file's path, and gives what the file then holds.
fn writing(words: &[&str], name: &str) -> (Run, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let run = crackfront(&[words, &[path.to_str().unwrap()]].concat());
    (run, std::fs::read_to_string(path).ok())
}

fn plot(command: &str) -> (Run, Option<String>) {
    let words: Vec<&str> = command.split(' ').chain(["--plot"]).collect();
    writing(&words, "plot.svg")
}

#[test]
fn a_failing_claim_still_gets_its_page_and_its_text_stays_text() {
    let (run, page) = writing(&["verify", MARKUP, "--report"], "report.html");
    assert_eq!(run.status, 1, "{}", run.stderr);
    let page = page.unwrap();
    assert!(page.contains("Of 5 claims, 1 fails, 1 is undecided, 1 is a misprint, 2 hold."));
    assert!(page.contains("&lt;/h4&gt;&lt;script&gt;alert(3)&lt;/script&gt; &amp; $V$ &amp;amp;"));
    for tag in ["<script", "<style", "</title"] {
        assert_eq!(page.matches(tag).count(), 1, "{tag}");
    }
    for absent in [
        "<img",
        "<iframe",
        "<svg",
        "<!--",
        "<b>1</b></a>",
        "main results",
        "Kolvin",
    ] {
        assert!(!page.contains(absent), "{absent}");
    }
}

#[test]
fn a_selection_says_what_it_covers_and_what_that_rests_on() {
    let words = [
        "verify",
        "--only",
        "b32",
        "--only",
        "front-wave-root",
        "--report",
    ];
    let (run, page) = writing(&words, "report.html");
    assert_eq!(run.succeeds(), crackfront(&words[..5]).succeeds());
    assert_eq!(page, writing(&words, "again.html").1);
    let page = page.unwrap();
    assert!(page.contains("Of 2 claims, 2 hold.") && !page.contains("main results"));
    assert!(page.contains("crackfront verify --only b32 --only front-wave-root --report"));
    let article = |id: &str| {
        page.split(&format!("id=\"claim-{id}\""))
            .nth(1)
            .unwrap()
            .split("</article>")
            .next()
            .unwrap()
    };
    assert!(
        article("b32").contains("#scalar-matched-coefficients")
            && !article("b32").contains("numerical kernel")
    );
    assert!(
        article("front-wave-root").contains("numerical kernel")
            && !article("front-wave-root").contains("The derivation")
    );
}

#[test]
fn a_report_is_not_written_over_claims_or_into_no_folder() {
    let (run, page) = writing(&["verify", "--report"], "claims.toml");
    run.is_refused_with("claim file");
    assert_eq!(page, None);
    writing(&["verify", "--report"], "absent/report.html")
        .0
        .is_refused_with("folder does not exist");
}

#[test]
fn a_plot_suits_the_ranges_and_leaves_the_table_as_it_was() {
    const WAVE: &str = "release-rate --speed 0.3 --wave 0.1,1,-0.4 --z 0:6:30";
    for (command, curves, maps) in [
        ("kernel P1 P2 --speed 0.5 --s -2:2:41".to_owned(), 4, 0),
        (
            "kernel A1 --speed 0.1:0.5:3 --k 1 --t 0:9:30".to_owned(),
            3,
            0,
        ),
        ("kernel P1 --speed 0:0.5:9 --s 0:1:10".to_owned(), 0, 2),
        (
            "kernel g --model scalar --speed 0:0.5:3 --digits 20".to_owned(),
            1,
            0,
        ),
        (format!("{WAVE} --order 3"), 4, 0),
        (format!("{WAVE} --method direct"), 1, 0),
        (format!("{WAVE} --t 0:1:2"), 0, 1),
    ] {
        let (run, svg) = plot(&command);
        let words: Vec<&str> = command.split(' ').collect();
        assert_eq!(run.succeeds(), crackfront(&words).succeeds());
        let svg = svg.unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let boxes = document
            .descendants()
            .filter(|node| node.has_tag_name("svg") && node.has_attribute("x"));
        assert_eq!(
            boxes.flat_map(|node| node.children()).count(),
            curves,
            "{command}"
        );
        // Each map has a colour bar.
        assert_eq!(svg.matches("<image").count(), 2 * maps, "{command}");
    }
}

#[test]
fn what_cannot_be_drawn_is_refused_before_any_row() {
    for (command, cause) in [
        ("kernel P1 --speed 0.5 --s 1", "needs a range"),
        (
            "kernel A1 --speed 0:0.5:5 --k 1:2:5 --t 0:9:30",
            "25 combinations",
        ),
        (
            "kernel P1 P2 --speed 0.5 --s 0:1:9000000",
            "use fewer points",
        ),
    ] {
        let (run, svg) = plot(command);
        run.is_refused_with(cause);
        assert_eq!((run.stdout.as_str(), svg), ("", None));
    }
    let words = ["kernel", "g", "--speed", "0:0.5:3", "--plot"];
    writing(&words, "plot.png").0.is_refused_with(".svg");
}
