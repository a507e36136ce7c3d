//! Misprints gathered by their cause, so that one slip counts once however often it shows.

use crate::claim::{Finding, Kind, Status};

pub(super) struct Cause<'a> {
    pub(super) title: &'a str,
    /// The misprints in which it shows.
    pub(super) places: Vec<&'a Finding>,
    /// The claims that hold only once it is corrected.
    pub(super) dependents: Vec<&'a Finding>,
    pub(super) reaches_g: Option<bool>,
    pub(super) kind: Kind,
}

/// The groups of causes, gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gravity {
    ReachesG,
    Unknown,
    LeavesG,
    Convention,
}

impl Gravity {
    pub(super) fn heading(self) -> &'static str {
        match self {
            Self::ReachesG => "Misprints that reach G",
            Self::Unknown => "Misprints",
            Self::LeavesG => "Misprints that leave G as it is",
            Self::Convention => "Conventions and unstated ranges, which are not errors",
        }
    }
}

impl Cause<'_> {
    pub(super) fn gravity(&self) -> Gravity {
        match (self.kind, self.reaches_g) {
            (Kind::Convention, _) => Gravity::Convention,
            (_, Some(true)) => Gravity::ReachesG,
            (_, None) => Gravity::Unknown,
            (_, Some(false)) => Gravity::LeavesG,
        }
    }

    /// Where it shows and what needs its correction, with each claim as `name` spells it.
    pub(super) fn whereabouts(&self, name: &dyn Fn(&Finding) -> String) -> String {
        let list = |findings: &[&Finding]| {
            let mut names: Vec<String> = findings.iter().map(|finding| name(finding)).collect();
            names.dedup();
            names.join(", ")
        };
        match &self.dependents[..] {
            [] => list(&self.places),
            dependents => format!(
                "{}; its correction is needed by {}",
                list(&self.places),
                list(dependents)
            ),
        }
    }
}

/// Gravest first: those that reach G, then mathematics before notation, then those that touch most claims.
pub(super) fn causes(findings: &[Finding]) -> Vec<Cause<'_>> {
    let mut causes: Vec<Cause<'_>> = Vec::new();
    for finding in findings {
        let claim = &finding.claim;
        let (Status::Misprint, Some(erratum)) = (finding.status, claim.erratum()) else {
            continue;
        };
        for title in claim.causes() {
            match causes.iter_mut().find(|cause| cause.title == title) {
                Some(cause) => {
                    cause.places.push(finding);
                    cause.reaches_g = cause.reaches_g.max(erratum.reaches_g);
                    cause.kind = cause.kind.min(erratum.kind);
                }
                None => causes.push(Cause {
                    title,
                    places: vec![finding],
                    dependents: Vec::new(),
                    reaches_g: erratum.reaches_g,
                    kind: erratum.kind,
                }),
            }
        }
    }
    for finding in findings {
        for title in &finding.claim.qualified.correction {
            if let Some(cause) = causes.iter_mut().find(|cause| cause.title == title) {
                cause.dependents.push(finding);
            }
        }
    }
    causes.sort_by_key(|cause| {
        let touched = cause.places.len() + cause.dependents.len();
        (cause.gravity(), cause.kind, std::cmp::Reverse(touched))
    });
    causes
}

/// The causes in their groups.
pub(super) fn grouped<'a, 'b>(causes: &'a [Cause<'b>]) -> impl Iterator<Item = &'a [Cause<'b>]> {
    causes.chunk_by(|one, next| one.gravity() == next.gravity())
}

#[derive(serde::Serialize)]
pub(super) struct Errors {
    /// Conventions are not among these, nor among the places.
    pub(super) causes: usize,
    pub(super) places: usize,
    pub(super) reach_g: usize,
    pub(super) conventions: usize,
}

impl Errors {
    pub(super) fn of(findings: &[Finding]) -> Self {
        let causes = causes(findings);
        let count = |gravity| causes.iter().filter(|it| it.gravity() == gravity).count();
        let is_error = |it: &&Finding| it.status == Status::Misprint && !it.is_convention();
        Self {
            causes: causes.len() - count(Gravity::Convention),
            places: findings.iter().filter(is_error).count(),
            reach_g: count(Gravity::ReachesG),
            conventions: count(Gravity::Convention),
        }
    }
}
