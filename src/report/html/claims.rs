//! Every claim, with its formula, its verdict and what that rests on.

use std::fmt::Write;

use rayon::prelude::*;

use super::math::{self, Difference};
use super::{anchor, badge, counted, derivation, theory};
use crate::claim::Finding;
use crate::claim::{Claim, Formula, Status};
use crate::decide::{Method, Refutation, Support};
use crate::formula::Equation;
use crate::plot::escape;

/// The formula's own definitions come first, and those past this many are folded away.
const SHOWN_DEFINITIONS: usize = 2;
/// A residual longer than this, in characters, says less than the witness does.
const LONGEST_RESIDUAL: usize = 160;

pub(super) fn section(findings: &[Finding]) -> String {
    let (mut options, mut contents, mut groups) = (String::new(), String::new(), String::new());
    let sections = findings.chunk_by(|a, b| a.claim.section == b.claim.section);
    for (index, members) in sections.enumerate() {
        let title = match members[0].claim.section.as_str() {
            "" => "Claims".to_owned(),
            title => escape(title),
        };
        let articles: String = members.par_iter().map(article).collect();
        let id = format!("section-{}", index + 1);
        let _ = write!(options, "<option value=\"{id}\">{title}</option>");
        let _ = write!(
            contents,
            "<li><a href=\"#{id}\">{title}</a> <small>{}</small></li>",
            members.len()
        );
        let _ = writeln!(
            groups,
            "<section class=\"group\" id=\"{id}\"><h3>{title}</h3>\n{articles}</section>"
        );
    }
    let statuses = Status::all(findings.iter().any(|finding| finding.source.is_some()))
        .map(|status| format!("<option>{status}</option>"))
        .collect::<String>();
    format!(
        "<h2>Claims</h2>\n<p>Each formula is typeset from the tree that was checked. The \
         <a href=\"#notation\">notation</a> explains the names.</p>\n<ul class=\"contents\">{contents}</ul>\n\
         <form id=\"filter\" role=\"search\" hidden>\
         <input type=\"search\" name=\"words\" aria-label=\"Search\" placeholder=\"Search: A.34, sign, Lambda2m\">\
         <select name=\"status\" aria-label=\"Status\"><option value=\"\">Any status</option>{statuses}</select>\
         <select name=\"group\" aria-label=\"Section\"><option value=\"\">Any section</option>{options}</select>\
         <button type=\"reset\">Clear</button><output aria-live=\"polite\"></output></form>\n{groups}\
         <p id=\"no-match\" hidden>No claim matches.</p>\n"
    )
}

fn article(finding: &Finding) -> String {
    let Finding { claim, status, .. } = finding;
    let rows: String = (evidence(finding).into_iter().chain(basis(finding)))
        .filter(|(_, content)| !content.is_empty())
        .map(|(name, content)| format!("<dt>{name}</dt><dd>{content}</dd>"))
        .collect();
    format!(
        "<article class=\"claim\" id=\"{anchor}\" data-status=\"{status}\"><header><a class=\"label\" href=\"#{anchor}\">{}</a>\
         <h4>{}</h4>{}</header>\n{}<dl>{rows}</dl>{figure}<footer>{} · <code>{}</code></footer></article>\n",
        escape(&claim.label()),
        escape(&(super::heading(finding) + &finding.caveats())),
        badge(*status),
        formulae(claim),
        theory(claim.model),
        escape(&claim.id),
        anchor = anchor(claim),
        figure = super::figures::stripes::beside(finding),
    )
}

fn formulae(claim: &Claim) -> String {
    fn equations(formulae: &[Formula]) -> Vec<&Equation> {
        formulae.iter().map(|formula| &formula.equation).collect()
    }
    let set = |equations: &[&Equation], difference: &Difference| -> String {
        let one = |equation: &&Equation| {
            let (text, set) = (
                escape(&equation.to_string()),
                math::equation(equation, difference),
            );
            format!("<div class=\"formula\" data-text=\"{text}\">{set}</div>\n")
        };
        equations.iter().map(one).collect()
    };
    let printed = equations(&claim.printed);
    let Some(erratum) = claim.erratum() else {
        return set(&printed, &Difference::default());
    };
    let corrected = equations(&erratum.corrected);
    let difference = Difference::between(&printed, &corrected);
    format!(
        "<div class=\"printed\"><h5>{}</h5><div>{}</div></div><div class=\"corrected\"><h5>Corrected</h5><div>{}</div></div>",
        if claim.is_test { "Test" } else { "Printed" },
        set(&printed, &difference),
        set(&corrected, &difference)
    )
}

/// A name and its HTML. One with no content is left out.
type Row = (&'static str, String);

fn text(text: Option<&String>) -> String {
    text.map_or(String::new(), |text| escape(text))
}

fn evidence(finding: &Finding) -> Vec<Row> {
    let Finding {
        claim,
        status,
        support,
        refutation,
        reason,
        ..
    } = finding;
    let mut rows = vec![
        ("Where", math::condition(&claim.condition)),
        ("For", escape(&claim.cases())),
        ("With", definitions(claim)),
    ];
    if let Some(source) = &finding.source {
        rows.insert(
            0,
            (
                "Source",
                format!(
                    "{}: <code>{}</code>",
                    escape(&source.place()),
                    escape(&source.latex)
                ),
            ),
        );
    }
    rows.extend(
        finding
            .link()
            .map(|link| ("Link", format!("<code>{}</code>", escape(&link)))),
    );
    rows.push(("Reason", text(reason.as_ref())));
    if let Some(erratum) = claim.erratum().filter(|_| *status == Status::Misprint) {
        let reach = match erratum.reaches_g {
            Some(true) => "<strong>It changes <i>G</i>.</strong> ",
            Some(false) => "It does not change <i>G</i>. ",
            None => "",
        };
        let consequence = text(erratum.consequence.as_ref());
        rows.push((
            "Effect",
            format!(
                "{reach}{consequence} <small>Kind: {}.</small>",
                erratum.kind
            ),
        ));
    }
    rows.extend(refutation.as_deref().map(refuted).unwrap_or_default());
    rows.extend(finding.repair.iter().map(|repair| {
        let set = math::equation(&repair.equation, &Difference::default());
        (
            "Repair",
            format!(
                "{}<div class=\"formula\">{set}</div>",
                escape(&repair.description)
            ),
        )
    }));
    rows.extend(
        finding
            .remarks
            .iter()
            .map(|remark| ("Remark", escape(remark))),
    );
    let method = match (support, status) {
        (Some(support), _) => supported(*support),
        (None, Status::Premise) => "None: it is assumed.".to_owned(),
        (None, _) => String::new(),
    };
    rows.push((
        if *status == Status::Misprint {
            "Correction"
        } else {
            "Method"
        },
        method,
    ));
    for (label, text) in finding
        .reliances
        .iter()
        .map(crate::decide::Remark::labelled)
    {
        let name = match label {
            "assuming" => "Assuming",
            "lemma" => "Lemma",
            _ => "Caveat",
        };
        rows.push((name, escape(text)));
    }
    rows.push(("Note", text(claim.note.as_ref())));
    if let Some(mutation) = &finding.mutation {
        rows.push((
            "Mutants",
            format!("{} of {} refuted.", mutation.refuted, mutation.mutants()),
        ));
    }
    rows.extend(
        finding
            .survivors()
            .iter()
            .map(|survivor| ("Survivor", escape(survivor))),
    );
    rows
}

fn supported(support: Support) -> String {
    let Support::Samples {
        points, skipped, ..
    } = support
    else {
        return "Exact: both sides have the same normal form.".to_owned();
    };
    let skipped = match skipped {
        0 => String::new(),
        _ => format!(" {skipped} more could not be evaluated."),
    };
    format!(
        "Numerical, not a proof: the sides agree at {}, to a tolerance of {}.{skipped}",
        counted(points, "point"),
        math::spelled(&support.tolerance().unwrap_or_else(|| "0".to_owned()))
    )
}

fn refuted(refutation: &Refutation) -> Vec<Row> {
    let grounds = refutation.grounds();
    let mut rows = vec![(
        "Refuted",
        format!("{}{}.", grounds[..1].to_uppercase(), &grounds[1..]),
    )];
    let residual = refutation.residual.iter();
    let short = residual.filter(|residual| residual.to_string().len() <= LONGEST_RESIDUAL);
    rows.extend(short.map(|residual| ("Left − right", math::expression(residual))));
    let witness = &refutation.witness;
    // Its text is `name = value` for the sides, then ` at ` and the same for the point.
    let spelled = witness.to_string();
    let values = spelled.split(" at ").next().unwrap_or_default();
    let mut html = escape(&values.replace("*I", "i").replace('-', "−"));
    for (index, (name, value)) in witness.at.iter().enumerate() {
        html += if index == 0 { " at " } else { ", " };
        html += &math::spelled(&format!("{name} = {value}"));
    }
    rows.push(("Witness", html));
    rows.push(("Held", text(refutation.held.as_ref())));
    rows
}

fn definitions(claim: &Claim) -> String {
    let used = claim.definitions_used();
    let set =
        |definition: &String| format!("<div class=\"formula\">{}</div>", math::spelled(definition));
    let all = |definitions: &[String]| -> String { definitions.iter().map(set).collect() };
    // Folding one away would save no line.
    if used.len() <= SHOWN_DEFINITIONS + 1 {
        return all(&used);
    }
    let (shown, rest) = used.split_at(SHOWN_DEFINITIONS);
    format!(
        "{}<details><summary>{} more definitions</summary>{}</details>",
        all(shown),
        rest.len(),
        all(rest)
    )
}

fn basis(verdict: &Finding) -> Option<Row> {
    let claim = &verdict.claim;
    if claim.printed.is_empty() || claim.instances.is_empty() {
        return None;
    }
    let mut routes = Vec::new();
    let links = derivation::links(claim);
    if !links.is_empty() {
        routes.push(format!("The derivation: {}.", links.join(", ")));
    }
    // A proof treats the kernels as symbols, and takes no value from them.
    if verdict.method() != Method::Exact {
        let routines: Vec<String> = claim
            .numerical_routines()
            .iter()
            .map(|name| math::spelled(name))
            .collect();
        if !routines.is_empty() {
            routes.push(format!("The numerical kernel: {}.", routines.join(", ")));
        }
    }
    if routes.is_empty() {
        routes.push("The formulae shown here alone.".to_owned());
    }
    Some(("Rests on", routes.join(" ")))
}
