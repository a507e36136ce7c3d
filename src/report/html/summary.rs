//! The first screen: whether the main results hold, and which misprints change results.

use std::fmt::Write;

use super::{anchor, badge, counted, link, prose};
use crate::claim::Finding;
use crate::claim::Status;
use crate::decide::{Method, SEED};
use crate::plot::escape;
use crate::report::causes::{Errors, Gravity, causes, grouped};
use crate::report::findings::{Holding, Tally};
use crate::verify::{Source, Verify};

/// What the paper sets out to give, and the ids of the claims that state it.
const MAIN_RESULTS: [(&str, &[&str]); 9] = [
    (
        "Scalar: $G$ separates into $g(V_perp)$ and a history",
        &["scalar-separation", "scalar-dynamic-factor"],
    ),
    (
        "Scalar: $H1$ and $H2$ in time",
        &[
            "scalar-first-history",
            "scalar-second-history",
            "psi-in-time",
            "psi2-in-time",
        ],
    ),
    (
        "Scalar: $dG1$ and $dG2$",
        &["scalar-first-order", "scalar-second-order"],
    ),
    (
        "Mode I: $G$ separates into $g(V_perp)$ and a history",
        &["mode-one-separation"],
    ),
    (
        "Mode I: $dG1$ and $dG2$ in frequency",
        &["mode-one-first-order", "mode-one-second-order"],
    ),
    (
        "Mode I: the kernels $P1$ and $P2$",
        &["p1-kernel", "p2-kernel"],
    ),
    (
        "Mode I: $H1$ and $H2$ in $I1$ and $I2$",
        &["mode-one-first-history", "mode-one-second-history"],
    ),
    ("Mode I: the time kernel $A1$", &["a1-kernel"]),
    ("Mode I: the time kernel $A2$", &["a2-kernel"]),
];

/// From the best outcome to the worst.
const GRAVITY: [Status; 7] = [
    Status::Holds,
    Status::Premise,
    Status::Misprint,
    Status::Unread,
    Status::Undecided,
    Status::Fails,
    Status::Refuted,
];

fn gravest(statuses: impl Iterator<Item = Status>) -> Status {
    let rank = |status: &Status| GRAVITY.iter().position(|other| other == status);
    statuses.max_by_key(rank).unwrap_or(Status::Undecided)
}

struct MainResult<'a> {
    name: &'static str,
    verdicts: Vec<&'a Finding>,
    status: Status,
}

fn main_results(findings: &[Finding]) -> Vec<MainResult<'_>> {
    let result = |(name, ids): (&'static str, &[&str])| {
        let verdict = |id: &&str| findings.iter().find(|verdict| verdict.claim.id == *id);
        // A claim that was not checked, or that is only assumed, shows nothing.
        let status = |id| match verdict(id).map(|verdict| verdict.status) {
            None | Some(Status::Premise) => Status::Undecided,
            // What holds only after a correction does not hold as printed.
            Some(Status::Holds)
                if verdict(id).is_some_and(|it| !it.claim.qualified.correction.is_empty()) =>
            {
                Status::Misprint
            }
            Some(status) => status,
        };
        MainResult {
            name,
            verdicts: ids.iter().filter_map(verdict).collect(),
            status: gravest(ids.iter().map(status)),
        }
    };
    MAIN_RESULTS.map(result).into()
}

pub(super) fn section(findings: &[Finding], request: &Verify, source: Option<&Source>) -> String {
    let tally = Tally::of(findings);
    let (subject, (status, headline), first_column) = if request.is_the_whole_paper() {
        let results = main_results(findings);
        let subject = "A check of Kolvin and Adda-Bedia, <cite>A comprehensive study of nonlinear perturbations \
                       in the dynamics of planar crack fronts</cite>";
        (subject.to_owned(), answer(&results), main_list(&results))
    } else if let Some(Source {
        title, passed_over, ..
    }) = source
    {
        let name = if title.is_empty() {
            request.paths[0].to_string_lossy()
        } else {
            title.into()
        };
        let subject = format!(
            "A check of <cite>{}</cite>. Within its sentences, {} went unchecked.",
            escape(&name),
            counted(*passed_over, "more equation")
        );
        (subject, partial_answer(&tally, "statement"), String::new())
    } else {
        let source = match &request.paths[..] {
            [] => "selected from those about Kolvin and Adda-Bedia’s paper".to_owned(),
            paths => {
                let names: Vec<String> = paths
                    .iter()
                    .map(|path| escape(&path.to_string_lossy()))
                    .collect();
                format!("from <code>{}</code>", names.join("</code>, <code>"))
            }
        };
        let subject = format!(
            "A check of {} {source}. This page says nothing about any other.",
            counted(findings.len(), "claim")
        );
        (subject, partial_answer(&tally, "claim"), String::new())
    };
    format!(
        "<p class=\"subject\">{subject}</p>\n<h1 class=\"{status}\">{headline}</h1>\n{}{}\
         <div class=\"columns\">{first_column}{}</div>\n{}{}",
        lede(findings),
        alarms(findings),
        misprints(findings),
        counts(&tally, findings),
        provenance(&tally, request),
    )
}

fn answer(results: &[MainResult<'_>]) -> (Status, String) {
    let status = gravest(results.iter().map(|result| result.status));
    let count = results
        .iter()
        .filter(|result| result.status == status)
        .count();
    let headline = match status {
        Status::Holds => "The main results hold as printed.".to_owned(),
        Status::Misprint => format!(
            "The main results hold: {} as printed, and {count} once corrected.",
            results.len() - count
        ),
        Status::Fails => format!(
            "The main results are not confirmed: {count} of {} failed.",
            results.len()
        ),
        _ => format!(
            "The main results are not confirmed: {count} of {} could not be decided.",
            results.len()
        ),
    };
    (status, headline)
}

fn partial_answer(tally: &Tally, noun: &str) -> (Status, String) {
    let present = || {
        GRAVITY
            .into_iter()
            .rev()
            .filter(|status| tally.claims.get(status).is_some_and(|count| *count > 0))
    };
    let phrase = |status: Status| {
        let count = tally.claims[&status];
        let [one, several] = match status {
            Status::Holds => ["holds", "hold"],
            Status::Misprint => ["is a misprint", "are misprints"],
            Status::Premise => ["is a premise", "are premises"],
            Status::Undecided => ["is undecided", "are undecided"],
            Status::Fails => ["fails", "fail"],
            Status::Refuted => ["is refuted", "are refuted"],
            Status::Unread => ["was not read", "were not read"],
        };
        format!("{count} {}", if count == 1 { one } else { several })
    };
    let phrases: Vec<String> = present().map(phrase).collect();
    let total = counted(tally.claims.values().sum(), noun);
    (
        gravest(present()),
        format!("Of {total}, {}.", phrases.join(", ")),
    )
}

fn main_list(results: &[MainResult<'_>]) -> String {
    let mut html = "<div><h2>The main results</h2><ul class=\"results\">\n".to_owned();
    for MainResult {
        name,
        verdicts,
        status,
    } in results
    {
        let links: Vec<String> = verdicts
            .iter()
            .map(|verdict| link(&verdict.claim))
            .collect();
        let is_exact = verdicts
            .iter()
            .all(|verdict| verdict.method() == Method::Exact);
        let is_numeric = verdicts
            .iter()
            .all(|verdict| verdict.method() == Method::Numeric);
        let method = match status {
            Status::Undecided => "",
            _ if is_exact => "exact",
            _ if is_numeric => "sampled",
            _ => "part exact",
        };
        let _ = writeln!(
            html,
            "<li>{}<span>{} <small>{}</small></span><small>{method}</small></li>",
            badge(*status),
            prose(name),
            links.join(", ")
        );
    }
    html + "</ul></div>"
}

/// Claims as a list of links. Those with one title share a line.
fn list(verdicts: &[&Finding]) -> String {
    let mut html = "<ul class=\"findings\">\n".to_owned();
    let mut titles = std::collections::HashMap::new();
    let mut lines: Vec<Vec<&Finding>> = Vec::new();
    for verdict in verdicts {
        let line = *titles.entry(super::heading(verdict)).or_insert(lines.len());
        lines.resize(lines.len().max(line + 1), Vec::new());
        lines[line].push(verdict);
    }
    for line in lines {
        let links: Vec<String> = line.iter().map(|verdict| link(&verdict.claim)).collect();
        let claim = &line[0].claim;
        let _ = writeln!(
            html,
            "<li><a class=\"quiet\" href=\"#{}\">{}</a> <small>{}</small></li>",
            anchor(claim),
            escape(&super::heading(line[0])),
            links.join(", ")
        );
    }
    html + "</ul>"
}

fn alarms(findings: &[Finding]) -> String {
    let alarm = |heading: &str, is_meant: &dyn Fn(&Finding) -> bool| {
        let meant = findings.iter().filter(|finding| is_meant(finding));
        let verdicts: Vec<_> = meant.collect();
        match verdicts.len() {
            0 => String::new(),
            count => format!(
                "<div class=\"alarm\"><h2>{heading}: {count}</h2>{}</div>\n",
                list(&verdicts)
            ),
        }
    };
    alarm("Statements that are refuted", &|finding| {
        finding.status == Status::Refuted
    }) + &alarm("Claims whose outcome is not the recorded one", &|finding| {
        finding.status == Status::Fails
    }) + &alarm(
        "Claims that were expected to be decided, and were not",
        &|finding| finding.is_unexpectedly_undecided() && finding.source.is_none(),
    ) + &alarm("Claims too weak to refute every mutant", &|finding| {
        !finding.survivors().is_empty()
    })
}

/// On a phone the lists are below the first screen, and this sentence is not.
fn lede(findings: &[Finding]) -> String {
    match Errors::of(findings).reach_g {
        0 => String::new(),
        count => format!(
            "<p class=\"lede\">The print has <a href=\"#misprints\">{}</a> that would change a value of <i>G</i> computed from it.</p>\n",
            counted(count, "error")
        ),
    }
}

fn misprints(findings: &[Finding]) -> String {
    let mut html = String::new();
    for group in grouped(&causes(findings)) {
        let gravity = group[0].gravity();
        let heading = format!("{}: {}", gravity.heading(), group.len());
        let mut items = "<ul class=\"findings\">\n".to_owned();
        for cause in group {
            let _ = writeln!(
                items,
                "<li><a class=\"quiet\" href=\"#{}\">{}</a> <small>{}</small></li>",
                anchor(&cause.places[0].claim),
                escape(cause.title),
                cause.whereabouts(&|finding| link(&finding.claim))
            );
        }
        html += &match gravity {
            Gravity::ReachesG | Gravity::Unknown => format!("<h2>{heading}</h2>{items}</ul>"),
            _ => format!("<details><summary>{heading}</summary>{items}</ul></details>"),
        };
    }
    format!("<div id=\"misprints\">{html}</div>")
}

fn counts(tally: &Tally, findings: &[Finding]) -> String {
    let mut html = "<ul class=\"counts\">\n".to_owned();
    for (status, count) in &tally.claims {
        let meaning = match status {
            Status::Holds => "Shown to be true",
            Status::Misprint => "Refuted; the correction holds",
            Status::Premise => "A definition or starting point",
            Status::Undecided => "Neither shown nor refuted",
            Status::Fails => "Not the recorded outcome",
            Status::Refuted => "False, with a witness",
            Status::Unread => "Not understood",
        };
        let _ = writeln!(
            html,
            "<li><a href=\"#claims\" data-show=\"{status}\"><b>{count}</b> {}<small>{meaning}</small></a></li>",
            badge(*status)
        );
    }
    html += "</ul>\n<p>";
    let (own, errors) = (tally.own.values().sum(), Errors::of(findings));
    if own > 0 {
        let _ = write!(
            html,
            "These counts include {} of this project. ",
            counted(own, "check")
        );
    }
    if let Some(holding) = Holding::of(findings).sentence() {
        let _ = write!(html, "The text’s claims that hold: {holding}. ");
    }
    if errors.causes + errors.conventions > 0 {
        let [causes, conventions] = [(errors.causes, "error"), (errors.conventions, "convention")]
            .map(|(count, noun)| counted(count, noun));
        let _ = write!(
            html,
            "By cause, the misprints are {causes} and {conventions}."
        );
    }
    html + "</p>\n"
}

fn provenance(tally: &Tally, request: &Verify) -> String {
    let mutation = tally.mutation.as_ref().map_or(String::new(), |mutation| {
        let (refuted, equivalent) = (mutation.refuted, mutation.equivalent.len());
        format!(
            " Mutants: {refuted} refuted, {equivalent} equivalent, {} survived.",
            mutation.survivors.len()
        )
    });
    let source = match &request.paths[..] {
        [] => " The claims are a model-labelled transcription of the text that we have.",
        _ => "",
    };
    format!(
        "<p class=\"provenance\">Decided by exact algebra, which is proof: {}. Decided at sampled points, which is \
         evidence: {}.{mutation}{source} Made by crackfront {} with seed {SEED}: <code>{}</code></p>\n",
        tally.methods[&Method::Exact],
        tally.methods[&Method::Numeric],
        env!("CARGO_PKG_VERSION"),
        escape(&request.command()),
    )
}
