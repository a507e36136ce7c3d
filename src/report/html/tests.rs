use std::collections::HashSet;

use super::*;
use crate::claim::{self};

/// The paper's claims with the given outcomes, without the cost of deciding them.
fn findings(claims: &[Claim], status: impl Fn(&Claim) -> Status) -> Vec<Finding> {
    let finding = |claim: &Claim| Finding::of(claim.clone(), status(claim), None);
    claims.iter().map(finding).collect()
}

fn attributes<'a>(html: &'a str, start: &'a str) -> impl Iterator<Item = &'a str> {
    html.split(start)
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
}

#[test]
fn the_headline_follows_the_verdicts() {
    let mut claims = claim::paper().unwrap();
    let as_recorded = summary::section(&findings(&claims, |_| Status::Holds), &Verify::new(), None);
    assert!(as_recorded.contains("8 as printed, and 1 once corrected"));
    for claim in &mut claims {
        claim.qualified = Default::default();
    }
    let headline = |claims: &[Claim], p1: Status| {
        let status = |claim: &Claim| {
            if claim.id == "p1-kernel" {
                p1
            } else {
                Status::Holds
            }
        };
        summary::section(&findings(claims, status), &Verify::new(), None)
    };
    for (status, expected) in [
        (Status::Holds, "The main results hold as printed."),
        (
            Status::Misprint,
            "hold: 8 as printed, and 1 once corrected.",
        ),
        (
            Status::Undecided,
            "not confirmed: 1 of 9 could not be decided.",
        ),
        (
            Status::Premise,
            "not confirmed: 1 of 9 could not be decided.",
        ),
        (Status::Fails, "not confirmed: 1 of 9 failed."),
    ] {
        assert!(headline(&claims, status).contains(expected), "{status}");
    }
    assert!(headline(&claims[..1], Status::Holds).contains("9 of 9 could not be decided"));
}

#[test]
fn the_papers_page_is_whole() {
    let claims = claim::paper().unwrap();
    let recorded = |claim: &Claim| claim.erratum().map_or(Status::Holds, |_| Status::Misprint);
    let findings = findings(&claims, recorded);
    let html = crate::budget::Limits::default().apply(|| page(&findings, &Verify::new(), None));
    assert!(html.len() < 3_000_000);
    assert!(
        !html.contains("class=\"alarm\""),
        "a figure or a step could not be computed"
    );
    assert_eq!(html.matches("class=\"plot\"").count(), 13);

    let ids: Vec<&str> = attributes(&html, " id=\"").collect();
    let known: HashSet<&str> = ids.iter().copied().collect();
    assert_eq!(ids.len(), known.len());
    for target in attributes(&html, " href=\"#") {
        assert!(known.contains(target), "nothing has the id {target}");
    }

    let articles: Vec<&str> = html.split("<article").skip(1).collect();
    assert_eq!(articles.len(), claims.len());
    for (article, claim) in articles.iter().zip(&claims) {
        let article = article.split("<footer>").next().unwrap();
        assert!(article.contains(&anchor(claim)));
        assert!(!article.contains("<code>"), "{} is not typeset", claim.id);
        assert_eq!(
            article.contains("class=changed"),
            claim.erratum().is_some(),
            "{}",
            claim.id
        );
    }
    let steps = html.split("<section id=\"derivation\">").nth(1).unwrap();
    assert!(!steps.contains("<code>"), "a step is not typeset");
}

#[test]
fn the_printed_time_kernels_are_a1_and_minus_a2() {
    let crack = crate::kernel::Medium::mode_one(0.2)
        .unwrap()
        .at_speed(0.4)
        .unwrap();
    let claims = claim::paper().unwrap();
    for (id, expected) in [
        ("a1-kernel", crack.a1(2.0, 3.0).unwrap()),
        ("a2-kernel", -crack.a2(2.0, 3.0).unwrap()),
    ] {
        let claim = claims.iter().find(|claim| claim.id == id).unwrap();
        let printed = claim.printed_in_time([0.2, 0.4, 2.0], &[3.0]).unwrap();
        approx::assert_relative_eq!(printed[0], expected, max_relative = 1e-9);
    }
}
