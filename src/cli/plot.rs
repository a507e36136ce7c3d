//! `--plot FILE.svg`.

use std::path::{Path, PathBuf};

use super::exit::Failure;
use super::sweep::Sweep;
pub(super) use crate::plot::{Layout, PlotFile, TablePlot, Variable};

#[derive(clap::Args)]
pub(super) struct PlotArgument {
    /// Also draws the result: curves along a range, or a colour map over two
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotArgument {
    pub(super) fn path(&self) -> Option<&Path> {
        self.plot.as_deref()
    }

    /// The file, if one is asked for. Open it before the work, so that a bad path is found at once.
    pub(super) fn open(&self) -> Result<Option<PlotFile>, Failure> {
        let Some(path) = &self.plot else {
            return Ok(None);
        };
        let ending = path.extension();
        if ending.is_some_and(|ending| !ending.eq_ignore_ascii_case("svg")) {
            return Err(Failure::bad_input(format_args!(
                "--plot {}: plots are SVG, so give a name that ends in .svg",
                path.display()
            )));
        }
        Ok(Some(PlotFile::create(path)?))
    }

    /// As [`open`](Self::open), for a table whose rows are still to come.
    pub(super) fn table(&self, of: impl FnOnce() -> Layout) -> Result<Option<TablePlot>, Failure> {
        let plot = self.open()?.map(|file| TablePlot::new(file, of()));
        let refuse = |cause| Failure::bad_input(format_args!("--plot {cause}"));
        plot.transpose().map_err(refuse)
    }
}

impl Variable {
    pub(super) fn swept(name: impl ToString, sweep: &Sweep) -> Self {
        Self::even(name.to_string(), sweep.ends(), sweep.len())
    }
}
