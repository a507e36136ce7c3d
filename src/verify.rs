//! Checks a LaTeX manuscript, claim files or the paper's own claims, as `crackfront verify` does.
//!
//! ```
//! use crackfront::verify::{Status, Verify};
//!
//! let report = Verify::new().only("A.34").run()?;
//! report.assert_holds();
//! assert_eq!(report.statuses().collect::<Vec<_>>(), [("b32", Status::Holds)]);
//! # Ok::<(), crackfront::verify::Error>(())
//! ```

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rayon::prelude::*;
use wildmatch::WildMatch;

use crate::Model;
use crate::budget::Limits;
use crate::check::{Verdict, Watch};
use crate::claim::{self, Entry, Finding, Wording};
pub use crate::claim::{FileFault as Error, Status};
pub use crate::report::Format;
use crate::theory::Subject;

/// What to check.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Verify {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) notes: Option<PathBuf>,
    pub(crate) only: Vec<String>,
    pub(crate) subject: Option<Subject>,
    pub(crate) mutate: bool,
    limits: Limits,
}

impl Verify {
    /// The paper's claims, until a [`path`](Self::path) is given.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a claim file or a folder of them, or gives the one manuscript, whose name ends in `.tex`.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.push(path.into());
        self
    }

    /// Gives the manuscript its notes: a claim file, or a folder of them.
    pub fn notes(self, path: impl Into<PathBuf>) -> Self {
        let notes = Some(path.into());
        Self { notes, ..self }
    }

    /// Keeps the claims whose id or equation matches this pattern, such as `A.3*`, or an earlier one.
    pub fn only(mut self, pattern: &str) -> Self {
        self.only.push(pattern.to_owned());
        self
    }

    /// Keeps the claims about this theory, or about none. A manuscript with no notes is read in it.
    pub fn model(self, model: impl Into<Option<Model>>) -> Self {
        let subject = Some(model.into().into());
        Self { subject, ..self }
    }

    /// Whether to change each sign, coefficient and exponent in turn, and require a refutation.
    pub fn mutate(self, mutate: bool) -> Self {
        Self { mutate, ..self }
    }

    /// Leaves a claim or a statement undecided once it has taken this long.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = Some(timeout);
        self
    }

    /// Lets `watch` stop the run from another thread.
    pub fn watch(mut self, watch: &Watch) -> Self {
        self.limits.watch = watch.clone();
        self
    }

    /// Decides the claims. One that fails is no error.
    pub fn run(&self) -> Result<Report, Error> {
        self.run_with_progress(&|_, _| {})
    }

    /// As [`run`](Self::run), and tells `progress` how many claims are done, and of how many.
    pub fn run_with_progress(
        &self,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Report, Error> {
        self.limits.apply(|| {
            let (entries, source) = self.entries(progress)?;
            let findings = self.examine(self.selected(entries, source.is_some())?, progress)?;
            Ok(Report {
                request: self.clone(),
                findings,
                source,
            })
        })
    }

    fn entries(
        &self,
        progress: &dyn Fn(usize, usize),
    ) -> Result<(Vec<Entry>, Option<Source>), Error> {
        let is_source = |path: &PathBuf| {
            path.extension().is_some_and(|ending| {
                ["tex", "ltx", "latex"]
                    .iter()
                    .any(|own| ending.eq_ignore_ascii_case(own))
            })
        };
        match &self.paths[..] {
            [path] if is_source(path) => {
                let read = claim::review(path, self.notes.as_deref(), self.subject, progress)?;
                let files = read
                    .files
                    .iter()
                    .map(|file| PathBuf::from(&**file))
                    .collect();
                return Ok((
                    read.entries,
                    Some(Source {
                        title: read.title,
                        files,
                        passed_over: read.passed_over,
                    }),
                ));
            }
            paths if paths.iter().any(is_source) => {
                return Err(Error(
                    "give one manuscript at a time, and its notes with --notes".to_owned(),
                ));
            }
            _ if self.notes.is_some() => {
                return Err(Error(
                    "--notes goes with a manuscript, whose name ends in .tex".to_owned(),
                ));
            }
            _ => {}
        }
        let mut claims = if self.paths.is_empty() {
            claim::paper()?
        } else {
            Vec::new()
        };
        for path in &self.paths {
            claims.extend(claim::claims(path)?);
        }
        claim::require_distinct_ids(&claims)?;
        Ok((
            claims
                .into_iter()
                .map(|claim| Entry::Claim(Box::new(claim), None, Wording::Same))
                .collect(),
            None,
        ))
    }

    fn selected(&self, mut claims: Vec<Entry>, is_source: bool) -> Result<Vec<Entry>, Error> {
        let patterns: Vec<WildMatch> = self.only.iter().map(|glob| WildMatch::new(glob)).collect();
        let matches = |pattern: &WildMatch, entry: &Entry| {
            let (claim, label) = (
                entry.claim(),
                entry.origin().and_then(|origin| origin.label.as_ref()),
            );
            [&claim.id, &claim.equation, &claim.label()]
                .into_iter()
                .chain(label)
                .any(|name| pattern.matches(name))
        };
        let is_idle = |pattern: &&WildMatch| !claims.iter().any(|claim| matches(pattern, claim));
        if let Some(idle) = patterns.iter().find(is_idle) {
            return Err(Error(format!(
                "--only {:?} matches no claim's id or equation",
                idle.to_string()
            )));
        }
        claims.retain(|claim| {
            patterns.is_empty() || patterns.iter().any(|pattern| matches(pattern, claim))
        });
        claims.retain(|claim| {
            is_source
                || self
                    .subject
                    .is_none_or(|subject| subject == claim.claim().model)
        });
        if claims.is_empty() {
            return Err(Error("no selected claim is about that --model".to_owned()));
        }
        Ok(claims)
    }

    fn examine(
        &self,
        claims: Vec<Entry>,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<Finding>, Error> {
        let (done, total) = (AtomicUsize::new(0), claims.len());
        let definitions =
            (self.mutate).then(|| claim::definitions_to_mutate(claims.iter().map(Entry::claim)));
        let examine = |(index, claim): (usize, Entry)| {
            let finding = claim.examine(definitions.as_ref().map(|each| &each[index][..]));
            progress(1 + done.fetch_add(1, Ordering::Relaxed), total);
            finding
        };
        let examined: Vec<_> = claims
            .into_par_iter()
            .enumerate()
            .with_max_len(1)
            .map(examine)
            .collect();
        // Collecting in two steps reports the first fault in the files, not the first that a thread met.
        examined.into_iter().collect()
    }
}

/// What was found, in the order of the files. It displays as the command's output.
#[derive(Debug)]
#[must_use]
pub struct Report {
    pub(crate) request: Verify,
    pub(crate) findings: Vec<Finding>,
    pub(crate) source: Option<Source>,
}

/// What a report knows of its manuscript as a whole.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) title: String,
    files: Vec<PathBuf>,
    /// The equations within sentences that were neither definitions nor decided.
    pub(crate) passed_over: usize,
}

impl Report {
    /// Whether every claim came out as its file records.
    pub fn verdict(&self) -> Verdict {
        let any = |test: fn(&Finding) -> bool| self.findings.iter().any(test);
        if any(|finding| {
            matches!(finding.status, Status::Fails | Status::Refuted)
                || !finding.survivors().is_empty()
        }) {
            Verdict::Refuted
        } else if any(Finding::is_unexpectedly_undecided) {
            Verdict::Undecided
        } else {
            Verdict::Holds
        }
    }

    /// The files that the manuscript was read from, if there is one.
    pub fn files(&self) -> &[PathBuf] {
        self.source.as_ref().map_or(&[], |source| &source.files)
    }

    /// Each claim's id and status.
    pub fn statuses(&self) -> impl Iterator<Item = (&str, Status)> {
        self.findings
            .iter()
            .map(|finding| (finding.claim.id.as_str(), finding.status))
    }

    /// Panics with the whole report, unless every claim came out as its file records.
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.verdict() == Verdict::Holds, "\n{self}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_sign_in_the_kernel_is_caught_and_names_the_equation() {
        for (kernel, equation) in [
            ("P2", "16"),
            ("A1", "11"),
            ("A2", "A2 after 11"),
            ("pi2", "B.81"),
            ("kP2", "22"),
        ] {
            let request = Verify::new().only(equation);
            request.run().unwrap().assert_holds();

            let sabotaged = rayon::ThreadPoolBuilder::new()
                .start_handler(move |_| crate::theory::WRONG_SIGN.set(kernel.to_owned()));
            let examine = || {
                let entries = request.entries(&|_, _| {}).unwrap().0;
                request.examine(request.selected(entries, false).unwrap(), &|_, _| {})
            };
            let findings = sabotaged.build().unwrap().install(examine).unwrap();
            let report = Report {
                request,
                findings,
                source: None,
            };
            // A proved claim is tried at points too, and there the kernel contradicts the proof.
            let text = report.to_string();
            let alarm = match report.verdict() {
                Verdict::Refuted => "FAILS",
                Verdict::Undecided if text.contains("defect") => "Undecided, which is not a pass",
                _ => panic!("{kernel}: {text}"),
            };
            assert!(text.split_once(alarm).unwrap().1.contains(equation));
        }
    }
}
