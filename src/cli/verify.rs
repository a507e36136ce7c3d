//! `crackfront verify`: checks a LaTeX manuscript, or claim files.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::check::Names;
use super::exit::{Exit, Failure};
use super::{paths, progress};
use crate::Model;
use crate::table::AtomicFile;
use crate::verify::{self, Verify};

/// Check a LaTeX manuscript, or claim files; with no path, the paper's claims, which are built in
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// One manuscript.tex; or claim files, or folders of them
    paths: Vec<PathBuf>,
    /// What the manuscript cannot say: its theory, what a name denotes, a domain, a known misprint
    #[arg(long, value_name = "FILE.toml")]
    notes: Option<PathBuf>,
    /// Check only the claims whose id, equation or label matches, such as 'A.3*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    only: Vec<String>,
    /// Check only the claims about this theory; or read a manuscript in it
    #[arg(long)]
    model: Option<Names>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Show each claim's formula and evidence; --only implies this
    #[arg(long, short)]
    verbose: bool,
    /// Also change each sign, coefficient and exponent in turn, and report the share refuted
    #[arg(long)]
    mutate: bool,

    /// Leave a claim or a statement undecided after this long
    #[arg(long, value_name = "SECONDS", value_parser = super::check::seconds)]
    timeout: Option<std::time::Duration>,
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
    let model = arguments.model.and_then(Option::from);
    arguments.crack.set_aside(model.unwrap_or(Model::ModeOne))?;
    let mut request = Verify::new().mutate(arguments.mutate);
    request = arguments.paths.iter().fold(request, Verify::path);
    request = arguments
        .only
        .iter()
        .fold(request, |request, glob| request.only(glob));
    request = arguments.model.into_iter().fold(request, Verify::model);
    request = arguments.notes.iter().fold(request, Verify::notes);
    request = arguments.timeout.into_iter().fold(request, Verify::timeout);
    let page = arguments.report.as_deref().map(open_page).transpose()?;
    let bar = progress::bar("verifying", 0);
    let report = request.run_with_progress(&move |done, total| {
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    let report = report.map_err(Failure::bad_input)?;
    if let Some(mut page) = page {
        for input in arguments
            .paths
            .iter()
            .chain(&arguments.notes)
            .chain(report.files())
        {
            paths::require_distinct(&[
                ("an input", Some(input)),
                ("--report", arguments.report.as_deref()),
            ])?;
        }
        report.write(verify::Format::Html, &mut page)?;
        page.finish().map_err(Failure::bad_input)?;
    }
    let format = match arguments.format {
        Format::Text if arguments.verbose || !arguments.only.is_empty() => verify::Format::Verbose,
        Format::Text => verify::Format::Text,
        Format::Json => verify::Format::Json,
        Format::Junit => verify::Format::Junit,
        Format::Errata => verify::Format::Errata,
    };
    Exit::from(report.verdict()).after(report.write(format, out))
}

fn open_page(path: &Path) -> Result<AtomicFile, Failure> {
    // As in `verify --report claims.toml`, where the page's own name was forgotten.
    if path
        .extension()
        .is_some_and(|ending| ending == "toml" || ending == "tex")
    {
        return Err(Failure::bad_input(format_args!(
            "--report {} would replace a claim file or a manuscript: give a name that ends in .html",
            path.display()
        )));
    }
    AtomicFile::create(path).map_err(Failure::bad_input)
}
