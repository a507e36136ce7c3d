//! `crackfront derive`, and the snapshots of every closed form.

mod common;

use common::{Run, crackfront};

fn derive(arguments: &str) -> Run {
    crackfront(
        &["derive"]
            .into_iter()
            .chain(arguments.split(' '))
            .collect::<Vec<_>>(),
    )
}

/// Starts a line at each term of a long formula, so that a change shows as a short difference.
fn one_term_a_line(text: &str) -> String {
    let mut broken = String::new();
    for line in text.lines() {
        let mut depth = 0;
        for (at, character) in line.char_indices() {
            depth += i32::from("({".contains(character)) - i32::from(")}".contains(character));
            if line.len() > 100
                && depth == 0
                && [" + ", " - "]
                    .iter()
                    .any(|sign| line[at..].starts_with(sign))
            {
                broken += "\n       ";
            }
            broken.push(character);
        }
        broken.push('\n');
    }
    broken
}

#[test]
fn closed_forms_match_their_snapshots() {
    let operators = "Lambda1p Lambda1m Lambda2p Lambda2m Lambda3p Lambda3m Lambda4p Lambda4m L1 L2 L3 L4 I1 I2 I3 I4";
    let mut cases = vec![
        ("scalar_inner".to_owned(), "A32 A52 B32 B52 C52".to_owned()),
        (
            "scalar_operators".to_owned(),
            format!("{operators} Psi Psi2 Psi3 Psi4"),
        ),
        (
            "mode1_operators".to_owned(),
            format!("{operators} --model mode1"),
        ),
        (
            "compact".to_owned(),
            "dG1 dG2 dG3 dG4 --form compact".to_owned(),
        ),
        (
            "mode1_canonical".to_owned(),
            "Ku1 Ks1 Ku2 Ks2 H1 H2 dG3 --model mode1 --form canonical".to_owned(),
        ),
    ];
    for model in ["scalar", "mode1"] {
        for n in 1..=4 {
            cases.push((
                format!("{model}_order_{n}"),
                format!("Ku{n} Ks{n} dG{n} H{n} --model {model}"),
            ));
        }
        cases.push((
            format!("{model}_latex"),
            format!("Lambda2m Ku2 Ks2 dG1 dG2 H1 H2 --model {model} --format latex"),
        ));
        cases.push((
            format!("{model}_steps"),
            format!("H2 --model {model} --steps"),
        ));
    }
    for (name, arguments) in cases {
        insta::with_settings!({
            snapshot_path => "../snapshots",
            prepend_module_to_snapshot => false,
            omit_expression => true,
            description => format!("crackfront derive {arguments}"),
        }, {
            insta::assert_snapshot!(name, one_term_a_line(&derive(&arguments).succeeds()));
        });
    }
}

#[test]
fn the_words_of_an_intensity_factor_are_counted_as_form_counts_them() {
    let names: Vec<_> = (1..=12).map(|n| format!("Ku{n}")).collect();
    let counts = derive(&format!("{} --model mode1 --format count", names.join(" "))).succeeds();
    assert_eq!(
        counts.replace('\n', " "),
        "1 4 13 43 138 448 1445 4673 15097 48793 157671 509544 "
    );
}

#[test]
fn count_is_the_number_of_printed_terms() {
    assert_eq!(derive("A32 B32 H2 --format count").succeeds(), "1\n3\n4\n");
}

#[test]
fn json_has_the_terms_and_the_steps() {
    let output = derive("B32 --format json --steps").succeeds();
    let document: serde_json::Value = serde_json::from_str(&output).unwrap();
    assert_eq!(document["version"], 1);
    let result = &document["results"][0];
    assert_eq!(result["text"], "m/2*f + V/(4*alpha^2)*f_t + Pi[f]/2");
    let term = serde_json::json!({ "coefficient": "1/4", "symbols": { "V": 1, "alpha": -2 }, "word": "f_t" });
    assert_eq!(result["terms"][1], term);
    let rows = result["steps"][3]["items"][1]["rows"].as_array().unwrap();
    let uses: Vec<_> = rows
        .iter()
        .map(|row| row[1]["text"].as_str().unwrap())
        .collect();
    assert_eq!(uses, ["gives q0", "gives B32", "spare"]);
    assert!(rows.iter().all(|row| row[4]["text"] == "0"));
}

#[test]
fn the_steps_of_every_kind_of_name_lead_to_its_formula() {
    for name in [
        "A32",
        "C52",
        "Ks3",
        "dG3",
        "H3",
        "Lambda2m",
        "L3",
        "I3",
        "Psi2",
        "Ks3 --model mode1",
        "I2 --model mode1",
    ] {
        let result = derive(name).succeeds();
        assert_eq!(
            derive(&format!("{name} --steps"))
                .succeeds()
                .matches(&result)
                .count(),
            2,
            "{name}"
        );
    }
}

#[test]
fn latex_steps_are_balanced() {
    let latex = derive("H2 --steps --format latex").succeeds();
    let count = |piece| latex.matches(piece).count();
    assert_eq!(count("{"), count("}"));
    assert_eq!(
        (count(r"\begin{longtable}"), count(r"\end{longtable}")),
        (11, 11)
    );
    assert!(latex.lines().all(|line| line.matches('$').count() % 2 == 0));
}

#[test]
fn bad_requests_are_refused_before_anything_is_printed() {
    let cases = [
        ("dG1 dg2", "`dg2` is not a derived name"),
        ("dG0", "`dG0` is not a derived name"),
        ("C32", "`C32` is not a derived name"),
        ("B32 --model mode1", "scalar theory"),
        ("dG1 dG9", "stops at order 8"),
        ("dG8 --model mode1 --form canonical", "stops at order 7"),
        ("H11 --form compact", "stops at order 10"),
        ("Ku13 --model mode1", "stops at order 12"),
        ("Ku15 --model mode1 --format count", "stops at order 14"),
        (
            "Ku99999999999999999999",
            "`Ku99999999999999999999` is past the limit",
        ),
        ("Lambda11p", "stops at order 10"),
        ("dG6 --steps", "stops at order 5"),
        ("dG2 --steps --format count", "--steps needs"),
        ("dG7 --format c", "stops at order 6"),
        ("dG1 A32 --format python", "no kernel"),
    ];
    for (arguments, cause) in cases {
        let run = derive(arguments);
        run.is_refused_with(cause);
        assert_eq!(run.stdout, "", "{arguments}");
    }
}
