//! Verdicts as JSON. `docs/reviewing/verify.md` lists the fields; they are only ever added to.

use std::io::{self, Write};

use num_complex::Complex64;
use serde_json::{Map, Value, json};

use super::causes::{Errors, causes};
use super::findings::{Holding, Tally};
use crate::claim::Finding;
use crate::claim::Formula;
use crate::decide::{Refutation, Remark, SEED, Support};

pub(crate) fn write(
    findings: &[Finding],
    source: Option<&crate::verify::Source>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let tally = Tally::of(findings);
    let ids =
        |findings: &[&Finding]| Value::from_iter(findings.iter().map(|it| it.claim.id.as_str()));
    let causes = Value::from_iter(causes(findings).iter().map(|cause| {
        json!({ "title": cause.title, "kind": cause.kind, "reaches_g": cause.reaches_g, "places": ids(&cause.places), "needed_by": ids(&cause.dependents) })
    }));
    let mutation = tally.mutation.as_ref().map(|mutation| {
        json!({
            "mutants": mutation.mutants(),
            "refuted": mutation.refuted,
            "equivalent": mutation.equivalent.len(),
            "survived": mutation.survivors.len(),
            "free": mutation.free.len(),
        })
    });
    let mut document = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "seed": SEED,
        "summary": { "claims": tally.claims, "equations": tally.equations, "methods": tally.methods, "mutation": mutation },
        "causes": causes,
        "claims": findings.iter().map(claim).collect::<Vec<_>>(),
    });
    merge(
        &mut document["summary"],
        json!({
            "inline_passed_over": source.map(|source| source.passed_over),
            "paper_claims": tally.about_the_text(),
            "own_checks": tally.own,
            "holding": Holding::of(findings),
            "errors": Errors::of(findings),
        }),
    );
    writeln!(out, "{document:#}")
}

fn claim(finding: &Finding) -> Value {
    let Finding {
        claim,
        status,
        support,
        refutation,
        reason,
        ..
    } = finding;
    let formulae = |formulae: &[Formula]| {
        formulae
            .iter()
            .map(|formula| formula.equation.to_string())
            .collect::<Vec<_>>()
    };
    let mut object = json!({
        "id": claim.id,
        "equation": claim.equation,
        "status": status,
        "method": finding.method(),
        "title": claim.title,
        "section": claim.section,
        "model": claim.model,
        "formula": formulae(&claim.printed),
    });
    let relied = |kind: &str| {
        let texts = finding
            .reliances
            .iter()
            .map(Remark::labelled)
            .filter(|(label, _)| *label == kind);
        Some(texts.map(|(_, text)| text).collect::<Vec<_>>()).filter(|texts| !texts.is_empty())
    };
    let erratum = claim.erratum();
    merge(
        &mut object,
        json!({
            "where": Some(claim.condition.to_string()).filter(|text| !text.is_empty()),
            "definitions": Some(claim.definitions_used()).filter(|used| !used.is_empty()),
            "corrected": erratum.map(|erratum| formulae(&erratum.corrected)),
            "kind": erratum.map(|erratum| erratum.kind),
            "reaches_g": erratum.and_then(|erratum| erratum.reaches_g),
            "consequence": erratum.and_then(|erratum| erratum.consequence.as_ref()),
            "support": support.map(support_json),
            "refutation": refutation.as_deref().map(refutation_json),
            "conventions": relied("assuming"),
            "lemmas": relied("lemma"),
            "caveats": relied("caveat"),
            "reason": reason,
            "latex": claim.latex(),
            "test": claim.is_test.then_some(true),
            "own_check": claim.is_own.then_some(true),
            "qualified": Some(&claim.qualified).filter(|it| !it.phrases().is_empty()),
            "causes": Some(claim.causes()).filter(|causes| !causes.is_empty()),
            "note": claim.note.clone().or((!finding.remarks.is_empty()).then(|| finding.remarks.join("; "))),
            "mutation": finding.mutation,
        }),
    );
    if let Some(source) = &finding.source {
        let repair = finding.repair.as_ref();
        merge(
            &mut object,
            json!({
                "label": source.label,
                "file": &*source.file,
                "line": source.line,
                "inline": source.is_inline,
                "latex": source.latex,
                "link": source.link.as_ref().map(|(index, _)| index),
                "repair": repair.map(|repair| json!({ "description": repair.description, "formula": repair.equation.to_string() })),
                "follows_from": finding.cause,
                "remarks": Some(&finding.remarks).filter(|remarks| !remarks.is_empty()),
            }),
        );
    }
    object
}

/// Adds the fields of `more` that have values.
pub(super) fn merge(object: &mut Value, more: Value) {
    if let (Value::Object(object), Value::Object(more)) = (object, more) {
        object.extend(more.into_iter().filter(|(_, value)| !value.is_null()));
    }
}

pub(super) fn support_json(support: Support) -> Value {
    match support {
        Support::Proof => json!({ "method": support.method() }),
        Support::Samples {
            points,
            skipped,
            tolerance,
        } => {
            json!({ "method": support.method(), "points": points, "skipped": skipped, "tolerance": tolerance })
        }
    }
}

pub(super) fn refutation_json(refutation: &Refutation) -> Value {
    let (witness, parts) = (&refutation.witness, |value: Complex64| [value.re, value.im]);
    let [left, right] = [0, 1].map(|side| witness.sides.map(|sides| parts(sides[side])));
    let at: Map<String, Value> = witness
        .at
        .iter()
        .map(|(name, value)| (name.clone(), json!(value)))
        .collect();
    let mut point =
        json!({ "at": at, "left": left, "right": right, "difference": parts(witness.difference) });
    merge(&mut point, json!({ "of": witness.subject }));
    let mut object = json!({ "method": refutation.method, "certified": refutation.is_certified() });
    let residual = refutation.residual.as_ref().map(ToString::to_string);
    merge(
        &mut object,
        json!({ "residual": residual, "witness": point, "held_where": refutation.held }),
    );
    object
}
