//! `crackfront verify` on a LaTeX source, with and without notes.

use serde_json::Value;

use super::common::{Run, crackfront};
use super::in_project;

fn verify(source: &str, notes: Option<&str>, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let written = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let mut arguments = vec!["verify".to_owned(), written("paper.tex", source)];
    arguments.extend(notes.map(|notes| {
        format!(
            "--notes={}",
            written("notes.toml", &format!("format = 1\n{notes}"))
        )
    }));
    crackfront(
        &[
            arguments.iter().map(String::as_str).collect(),
            flags.to_vec(),
        ]
        .concat(),
    )
}

fn statements(run: &Run) -> Vec<Value> {
    let document: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    document["claims"].as_array().unwrap().clone()
}

/// The statuses of the displayed statements, and the exit status.
fn statuses(source: &str, notes: Option<&str>) -> (String, i32) {
    let run = verify(source, notes, &["--format", "json"]);
    let mut found = statements(&run);
    found.retain(|each| each["inline"] == false);
    let found: Vec<&str> = found
        .iter()
        .map(|each| each["status"].as_str().unwrap())
        .collect();
    (found.join(" "), run.status)
}

fn equation(latex: &str) -> String {
    format!("\\begin{{equation}} {latex} \\end{{equation}}\n")
}

#[test]
fn each_kind_of_statement_has_its_status() {
    let mut wrong = Vec::new();
    for row in include_str!("statuses.txt").lines() {
        let (expected, source) = row.split_once("  <=  ").unwrap();
        let exit = if expected.contains("refuted") {
            1
        } else {
            3 * i32::from(expected.contains("un"))
        };
        let found = statuses(source, None);
        wrong.extend((found != (expected.to_owned(), exit)).then(|| format!("{row}: {found:?}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_example_has_one_error_and_its_consequence() {
    let run = crackfront(&[
        "verify",
        &in_project("examples/manuscript.tex"),
        "--format",
        "json",
    ]);
    let mut refuted = statements(&run);
    refuted.retain(|each| each["status"] == "refuted");
    let [first, later] = &refuted[..] else {
        panic!("{refuted:?}")
    };
    assert_eq!(
        (&first["equation"], &first["label"], &first["line"]),
        (&"4".into(), &"explicit".into(), &20.into())
    );
    assert!(
        first["repair"]["description"]
            .as_str()
            .unwrap()
            .contains("sign of the term nu^2")
    );
    assert!(first["refutation"]["witness"]["at"]["nu"].is_string());
    assert_eq!((&later["follows_from"], run.status), (&"(4)".into(), 1));
}

#[test]
fn the_link_that_fails_is_named_with_its_line() {
    let text = verify(
        "\\[ y = (x+1)^2\n = x^2 + 2x + 1\n = x(x+2) - 1 \\]",
        None,
        &[],
    )
    .stdout;
    assert!(
        text.contains("paper.tex:3: ") && text.contains("3: x^2 + 2x + 1 = x(x+2) - 1"),
        "{text}"
    );
}

#[test]
fn notes_give_a_domain_a_meaning_or_a_known_misprint() {
    let root = equation(r"\sqrt{(c-v)^2} = c - v \label{root}");
    assert_eq!(
        statuses(&root, Some("[[claim]]\nlabel = 'root'\nwhere = 'v < c'")),
        ("holds".into(), 0)
    );
    assert_eq!(
        statuses(&root, Some("[[claim]]\nequation = '1'\nwhere = 'v > c'")),
        ("refuted".into(), 1)
    );
    assert_eq!(
        statuses(&equation("R(2) = 4"), Some("[define]\n'R(x)' = 'x^2'")),
        ("holds".into(), 0)
    );
    let misprint = Some(
        "[[claim]]\nequation = '1'\nstatus = 'misprint'\ncorrected = '(x+1)^2 = x^2 + 2*x + 1'",
    );
    assert_eq!(
        statuses(&equation("(x+1)^2 = x^2 + x + 1"), misprint),
        ("misprint".into(), 0)
    );
    assert!(
        verify(&equation("(x+1)^2 = x^2 + 2x + 1"), misprint, &[])
            .succeeds()
            .contains("has been corrected")
    );
    let excused = Some("[[claim]]\nequation = '1'\nstatus = 'undecided'\nreason = 'vectors'");
    assert_eq!(
        statuses(&equation(r"\nabla u = 0"), excused),
        ("undecided".into(), 0)
    );
    verify(&root, Some("[[claim]]\nequation = '9'"), &[]).is_refused_with("no equation (9)");
}

#[test]
fn notes_give_a_theory() {
    let first_order = |sign| equation(&format!(r"\delta G^{{(1)}} = mf {sign} \Pi[f]"));
    assert_eq!(
        statuses(&first_order('+'), Some("model = 'scalar'")),
        ("holds".into(), 0)
    );
    assert_eq!(
        statuses(&first_order('-'), Some("model = 'scalar'")),
        ("refuted".into(), 1)
    );
}

#[test]
fn a_note_that_copies_its_equation_is_about_that_text_alone() {
    let notes = Some(
        r"[[claim]]
        equation = '1'
        model = 'scalar'
        latex = true
        formula = '\text{rate} = 1 + V^2'
        read = [['\text{rate}', '\alpha']]
        states = 'side1^2 = side2'
        status = 'misprint'
        corrected = '\text{rate} = 1 - V^2'",
    );
    for (right, status) in [
        ("1 + V^2", "misprint"),
        ("1 - V^2", "holds"),
        ("1 + V^3", "refuted"),
    ] {
        assert_eq!(
            statuses(&equation(&format!(r"\text{{rate}} = {right}")), notes).0,
            status
        );
    }
}

#[test]
fn a_source_stays_text_in_the_page_and_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    let [source, part, page] = ["a.tex", "part.html", "page.html"]
        .map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&source, r"\title{<b>} \section{<b>} \input{part.html}").unwrap();
    std::fs::write(
        &part,
        equation(r"(x+1)^2 = x^2 + 1 \label{<b>} \tag{<b>}") + &equation(r"\text{<b>} = 1"),
    )
    .unwrap();
    assert_eq!(
        crackfront(&["verify", &source, "--report", &page]).status,
        1
    );
    let html = std::fs::read_to_string(&page).unwrap();
    assert!(
        html.contains("<math")
            && html.contains("&lt;b&gt;")
            && !html.contains("<cite><b>")
            && !html.contains("(<b>)")
            && !html.contains("{<b>}")
    );
    crackfront(&["verify", &source, "--report", &part]).is_refused_with("different files");
}

#[test]
fn check_reads_chains_and_definitions_in_latex() {
    let check = |arguments: &[&str]| {
        crackfront(&[&["check", "--latex", "--model", "none"], arguments].concat()).status
    };
    assert_eq!(
        check(&[r"R'(2) = 2R(1)+2 = 4", "--define", r"R(V) = V^2"]),
        0
    );
    assert_eq!(
        check(&[
            r"K_{\mathrm I}^2 = \pi a = a",
            "--define",
            r"K_I = \sqrt{\pi a}"
        ]),
        1
    );
    assert_eq!(
        check(&[r"u_{xt} = \partial_x\partial_t u", "--function", "u"]),
        0
    );
    assert_eq!(check(&[r"\sqrt{x_1^2} = x_1", "--where", "x_1 > 0"]), 0);
    assert_eq!(check(&[r"f(x+y) = f(x) + f(y)"]), 2);
}
