//! `crackfront verify`: checks claim files.

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wildmatch::WildMatch;

use super::exit::{Exit, Failure};
use super::progress;
use crate::Model;
use crate::claim::{self, Claim, FileFault, Status};
use crate::report::{self, Finding, Findings};
use crate::table::AtomicFile;

/// Check claim files; with no path, the paper's, which are built in
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Claim files, or folders of them
    paths: Vec<PathBuf>,
    /// Check only the claims whose id or equation matches, such as 'A.3*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    only: Vec<String>,
    /// Check only the claims about this theory
    #[arg(long)]
    model: Option<Model>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Show each claim's formula and evidence; --only implies this
    #[arg(long, short)]
    verbose: bool,
    /// Also change each sign, coefficient and exponent in turn, and report the share refuted
    #[arg(long)]
    mutate: bool,
    /// Also write the verdicts as one self-contained page, with the derivation and the figures
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    #[command(flatten)]
    crack: super::unfixed::UnfixedCrack,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    /// The misprints, as a Markdown page
    Errata,
}

pub(super) fn run(arguments: &Arguments, out: &mut impl Write) -> Result<Exit, Failure> {
    arguments
        .crack
        .set_aside(arguments.model.unwrap_or(Model::ModeOne))?;
    let claims = selected(arguments)?;
    let page = arguments.report.as_deref().map(open_page).transpose()?;
    let findings = claim::with_deep_stacks(|| examine(&claims, arguments.mutate))
        .map_err(Failure::bad_input)?;
    let exit = exit(&findings);
    if let Some(mut page) = page {
        let request = report::html::Request {
            paths: &arguments.paths,
            only: &arguments.only,
            model: arguments.model,
            mutate: arguments.mutate,
        };
        page.write_all(
            claim::with_deep_stacks(|| report::html::page(&findings, request)).as_bytes(),
        )?;
        page.finish().map_err(Failure::bad_input)?;
    }
    let written = match arguments.format {
        Format::Text => report::text::write(
            &findings,
            arguments.verbose || !arguments.only.is_empty(),
            out,
        ),
        Format::Json => report::json::write(&findings, out),
        Format::Junit => report::junit::write("verify", findings.iter().map(Finding::case), out),
        Format::Errata => report::errata::write(&findings, out),
    };
    exit.after(written)
}

fn open_page(path: &Path) -> Result<AtomicFile, Failure> {
    // As in `verify --report claims.toml`, where the page's own name was forgotten.
    if path.extension().is_some_and(|ending| ending == "toml") {
        return Err(Failure::bad_input(format_args!(
            "--report {} would replace a claim file: give a name that ends in .html",
            path.display()
        )));
    }
    AtomicFile::create(path).map_err(Failure::bad_input)
}

fn selected(arguments: &Arguments) -> Result<Vec<Claim>, Failure> {
    let read = || {
        arguments
            .paths
            .iter()
            .map(|path| claim::read(path))
            .collect::<Result<Vec<_>, _>>()
            .map(|files| files.concat())
    };
    let mut claims = if arguments.paths.is_empty() {
        claim::paper()
    } else {
        read()
    }
    .map_err(Failure::bad_input)?;
    claim::require_distinct_ids(&claims).map_err(Failure::bad_input)?;
    let patterns: Vec<WildMatch> = arguments
        .only
        .iter()
        .map(|glob| WildMatch::new(glob))
        .collect();
    let matches = |pattern: &WildMatch, claim: &Claim| {
        [&claim.id, &claim.equation, &claim.label()]
            .iter()
            .any(|name| pattern.matches(name))
    };
    if let Some(idle) = patterns
        .iter()
        .find(|pattern| !claims.iter().any(|claim| matches(pattern, claim)))
    {
        return Err(Failure::bad_input(format_args!(
            "--only {:?} matches no claim's id or equation",
            idle.to_string()
        )));
    }
    claims.retain(|claim| {
        patterns.is_empty() || patterns.iter().any(|pattern| matches(pattern, claim))
    });
    claims.retain(|claim| arguments.model.is_none_or(|model| model == claim.model));
    if claims.is_empty() {
        Err(Failure::bad_input(
            "no selected claim is about that --model",
        ))
    } else {
        Ok(claims)
    }
}

fn examine(claims: &[Claim], mutate: bool) -> Result<Findings<'_>, FileFault> {
    let bar = progress::bar("verifying", claims.len() as u64);
    let examined: Vec<Result<Finding<'_>, FileFault>> = (claims.par_iter().with_max_len(1))
        .map(|claim| {
            let verdict = claim.verdict()?;
            let is_true = verdict.support.is_some() && verdict.status != Status::Fails;
            let mutation = (mutate && is_true).then(|| claim.mutate()).transpose()?;
            bar.inc(1);
            Ok(Finding { verdict, mutation })
        })
        .collect();
    // Collecting in two steps reports the first fault in the files, not the first that a thread met.
    examined.into_iter().collect()
}

fn exit(findings: &Findings<'_>) -> Exit {
    if findings
        .iter()
        .any(|finding| finding.verdict.status == Status::Fails || !finding.survivors().is_empty())
    {
        Exit::DoesNotHold
    } else if findings
        .iter()
        .any(|finding| finding.verdict.is_unexpectedly_undecided())
    {
        Exit::Undecided
    } else {
        Exit::Success
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_sign_in_the_kernel_fails_and_names_the_equation() {
        for (kernel, equation) in [
            ("P2", "16"),
            ("A1", "11"),
            ("A2", "A2 after 11"),
            ("pi2", "B.81"),
            ("kP2", "22"),
        ] {
            let mut claims = claim::paper().unwrap();
            claims.retain(|claim| claim.equation == equation);
            assert_eq!(exit(&examine(&claims, false).unwrap()), Exit::Success);

            let sabotaged = rayon::ThreadPoolBuilder::new()
                .start_handler(move |_| claim::WRONG_SIGN.set(kernel.to_owned()));
            let findings = sabotaged
                .build()
                .unwrap()
                .install(|| examine(&claims, false))
                .unwrap();
            let mut text = Vec::new();
            report::text::write(&findings, false, &mut text).unwrap();
            assert_eq!(exit(&findings), Exit::DoesNotHold, "{kernel}");
            assert!(
                String::from_utf8(text)
                    .unwrap()
                    .split_once("FAILS")
                    .unwrap()
                    .1
                    .contains(equation)
            );
        }
    }
}
