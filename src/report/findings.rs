//! What `verify` found, and the counts and sentences that every format shares.

use std::collections::BTreeMap;

use super::junit::{Case, Outcome};
use crate::claim::{self, Finding, Formula, Kind, Mutation, Status};
use crate::decide::{Method, Remark};

impl Finding {
    pub(crate) fn is_convention(&self) -> bool {
        let kind = self.claim.erratum().map(|erratum| erratum.kind);
        self.status == Status::Misprint && kind == Some(Kind::Convention)
    }

    /// Its status for a reader, to whom a convention is no misprint.
    pub(crate) fn outcome(&self) -> String {
        match self.is_convention() {
            true => Kind::Convention.to_string(),
            false => self.status.to_string(),
        }
    }

    /// What a reader must know before relying on its status, in brackets after a space.
    pub(crate) fn caveats(&self) -> String {
        let mut phrases = self.claim.qualified.phrases();
        if self.claim.is_test {
            phrases.insert(0, "by a test".to_owned());
        }
        match phrases.join("; ") {
            none if none.is_empty() => none,
            some => format!(" [{some}]"),
        }
    }

    /// Which link of a chain its status is about.
    pub(crate) fn link(&self) -> Option<String> {
        let (index, latex) = self.source.as_ref()?.link.as_ref()?;
        Some(format!("{index}: {latex}"))
    }

    /// Whether it has a number of its own, and not a locator.
    pub(crate) fn is_numbered(&self) -> bool {
        self.source.as_ref().map_or_else(
            || claim::is_numbered(&self.claim.equation),
            |source| source.is_numbered,
        )
    }

    /// The claim and its evidence, as labelled lines.
    pub(crate) fn details(&self) -> Vec<(&'static str, String)> {
        let Finding {
            claim,
            support,
            refutation,
            reason,
            ..
        } = self;
        let formulae = |label, formulae: &[Formula]| {
            formulae
                .iter()
                .map(|formula| (label, formula.equation.to_string()))
                .collect::<Vec<_>>()
        };
        let erratum = claim.erratum();
        let latex = claim.latex().filter(|_| self.source.is_none());
        let label = match erratum {
            _ if claim.is_test => "test",
            _ if claim.latex().is_some() => "read as",
            Some(_) => "printed",
            None => "formula",
        };
        let mut lines = Vec::from_iter(latex.map(|latex| ("printed", latex)));
        lines.extend(formulae(label, &claim.printed));
        lines.extend(erratum.map_or(Vec::new(), |erratum| {
            formulae("corrected", &erratum.corrected)
        }));
        lines.extend(
            claim
                .definitions_used()
                .into_iter()
                .map(|definition| ("with", definition)),
        );
        let mut add = |label, text: Option<String>| {
            lines.extend(
                text.filter(|text| !text.is_empty())
                    .map(|text| (label, text)),
            )
        };
        add("link", self.link());
        add("where", Some(claim.condition.to_string()));
        add("for", Some(claim.cases()));
        add("qualified", Some(claim.qualified.phrases().join("; ")));
        add("reason", reason.clone());
        add(
            "residual",
            refutation
                .as_ref()
                .and_then(|found| found.residual.as_ref())
                .map(ToString::to_string),
        );
        add(
            "witness",
            refutation.as_ref().map(|found| found.witness.to_string()),
        );
        add(
            if erratum.is_some() {
                "correction"
            } else {
                "evidence"
            },
            support.map(|support| support.to_string()),
        );
        add(
            "repair",
            self.repair
                .as_ref()
                .map(|repair| repair.description.clone()),
        );
        add(
            "repaired",
            self.repair
                .as_ref()
                .map(|repair| repair.equation.to_string()),
        );
        self.remarks
            .iter()
            .for_each(|remark| add("remark", Some(remark.clone())));
        for (label, text) in self.reliances.iter().map(Remark::labelled) {
            add(label, Some(text.to_owned()));
        }
        add("kind", erratum.map(|erratum| erratum.classification()));
        add(
            "effect",
            erratum.and_then(|erratum| erratum.consequence.clone()),
        );
        add("note", claim.note.clone());
        self.survivors()
            .iter()
            .for_each(|survivor| add("survivor", Some(survivor.clone())));
        lines
    }

    pub(crate) fn case(&self) -> Case {
        let Finding {
            claim,
            status,
            reason,
            ..
        } = self;
        let details: Vec<String> = self
            .details()
            .into_iter()
            .map(|(label, text)| format!("{label}: {text}"))
            .collect();
        let cause = reason
            .as_ref()
            .map_or(String::new(), |reason| format!(": {reason}"));
        let message = format!(
            "{}{} {status} ({}){cause}\n{}",
            self.source
                .as_ref()
                .map_or(String::new(), |source| source.place() + ": "),
            claim.label(),
            self.method(),
            details.join("\n")
        );
        let outcome = match status {
            Status::Fails | Status::Refuted => Outcome::Fail(message),
            // Most manuscripts have statements that no tool can check, so those do not fail a build.
            Status::Undecided | Status::Unread if self.source.is_some() => Outcome::Skip(message),
            _ if self.is_unexpectedly_undecided() || !self.survivors().is_empty() => {
                Outcome::Fail(message)
            }
            Status::Undecided => Outcome::Skip(message),
            Status::Premise if self.support.is_none() => Outcome::Skip(message),
            _ => Outcome::Pass(message),
        };
        Case {
            name: format!("{} {}", claim.label(), claim.id),
            class: claim.section.clone(),
            outcome,
        }
    }
}

/// The claims about a text that hold, by how far the verdict goes. One may have several qualifications.
#[derive(Default, serde::Serialize)]
pub(crate) struct Holding {
    pub(crate) as_printed: usize,
    /// With no qualification, but through a stand-in.
    pub(crate) by_test: usize,
    pub(crate) qualified: usize,
    pub(crate) correction: usize,
    pub(crate) range: usize,
    pub(crate) examples: usize,
    pub(crate) definition: usize,
}

impl Holding {
    pub(crate) fn of(findings: &[Finding]) -> Self {
        let mut counts = Self::default();
        for Finding { claim, status, .. } in findings {
            if *status != Status::Holds || claim.is_own {
                continue;
            }
            let qualified = &claim.qualified;
            match (qualified.phrases().is_empty(), claim.is_test) {
                (true, false) => counts.as_printed += 1,
                (true, true) => counts.by_test += 1,
                (false, _) => counts.qualified += 1,
            }
            counts.correction += usize::from(!qualified.correction.is_empty());
            counts.range += usize::from(qualified.range.is_some());
            counts.examples += usize::from(qualified.examples.is_some());
            counts.definition += usize::from(qualified.definition.is_some());
        }
        counts
    }

    /// The counts as a sentence, unless all hold as printed.
    pub(crate) fn sentence(&self) -> Option<String> {
        (self.by_test + self.qualified > 0).then(|| {
            format!(
                "{} as printed, {} by a test, {} qualified ({} after a correction, {} on a narrower range, {} on examples, {} by definition)",
                self.as_printed, self.by_test, self.qualified, self.correction, self.range, self.examples, self.definition
            )
        })
    }
}

/// The counts of one run.
pub(crate) struct Tally {
    pub(crate) claims: BTreeMap<Status, usize>,
    /// Those of `claims` that are this project's own checks.
    pub(crate) own: BTreeMap<Status, usize>,
    pub(crate) methods: BTreeMap<Method, usize>,
    /// Numbered equations, each under the gravest status among its claims.
    pub(crate) equations: BTreeMap<Status, usize>,
    pub(crate) mutation: Option<Mutation>,
}

impl Tally {
    /// The claims that are not this project's own checks.
    pub(crate) fn about_the_text(&self) -> BTreeMap<Status, usize> {
        let mut counts = self.claims.clone();
        for (status, count) in &mut counts {
            *count -= self.own.get(status).unwrap_or(&0);
        }
        counts
    }

    pub(crate) fn of(findings: &[Finding]) -> Self {
        fn counts<T: Ord>(
            all: impl IntoIterator<Item = T>,
            items: impl Iterator<Item = T>,
        ) -> BTreeMap<T, usize> {
            let mut counts: BTreeMap<T, usize> = all.into_iter().map(|key| (key, 0)).collect();
            items.for_each(|item| *counts.entry(item).or_default() += 1);
            counts
        }
        let verdicts = || findings.iter();
        let gravity = |status: &Status| Status::BY_GRAVITY.iter().position(|other| other == status);
        let of_a_source = findings.iter().any(|finding| finding.source.is_some());
        let mut equations: BTreeMap<&str, Status> = BTreeMap::new();
        for verdict in verdicts().filter(|verdict| verdict.is_numbered()) {
            let held = equations
                .entry(&verdict.claim.equation)
                .or_insert(verdict.status);
            *held = std::cmp::max_by_key(*held, verdict.status, gravity);
        }
        let mutations = findings
            .iter()
            .filter_map(|finding| finding.mutation.clone());
        Self {
            claims: counts(
                Status::all(of_a_source),
                verdicts().map(|verdict| verdict.status),
            ),
            own: counts(
                [],
                verdicts().filter(|it| it.claim.is_own).map(|it| it.status),
            ),
            methods: counts(
                [Method::Exact, Method::Numeric, Method::None],
                verdicts().map(Finding::method),
            ),
            equations: counts(Status::all(of_a_source), equations.into_values()),
            mutation: mutations.reduce(Mutation::and),
        }
    }
}
