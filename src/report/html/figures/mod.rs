//! The figures: the paper's, computed again, and then our own.

mod own;
mod paper;
pub(super) mod stripes;

use rayon::prelude::*;

use super::prose;
use crate::claim::Finding;
use crate::plot::{LinePlot, Size, escape, svg};

/// The paper's Poisson ratio and crack speed.
const NU: f64 = 0.3;
const SPEED: f64 = 0.5;

type Error = Box<dyn std::error::Error + Send + Sync>;

struct Figure {
    id: &'static str,
    name: &'static str,
    /// With formulae between `$` signs.
    caption: &'static str,
    panels: fn(&[Finding]) -> Result<Vec<LinePlot>, Error>,
}

impl Figure {
    fn html(&self, findings: &[Finding]) -> String {
        let panels = match (self.panels)(findings) {
            Ok(plots) => plots
                .iter()
                .map(|plot| svg(&[plot.draw(Size::Column)]))
                .collect(),
            Err(error) => format!(
                "<p class=\"alarm\">This figure could not be computed: {}</p>",
                escape(&error.to_string())
            ),
        };
        format!(
            "<figure id=\"{}\"><div class=\"panels\">{panels}</div><figcaption><b>{}.</b> {}</figcaption></figure>\n",
            self.id,
            self.name,
            prose(self.caption)
        )
    }
}

pub(super) fn section(findings: &[Finding]) -> String {
    let all = |figures: &[Figure]| -> String {
        figures
            .par_iter()
            .map(|figure| figure.html(findings))
            .collect()
    };
    let (paper, own) = rayon::join(|| all(&paper::FIGURES), || all(&own::FIGURES));
    format!(
        "<h2>Figures</h2>\n<h3>The paper’s figures, computed by the kernel</h3>\n<p>Their parameters are those of \
         the paper’s captions and prose. Where those give none, the ranges are ours.</p>\n{paper}\
         <h3>Figures of our own</h3>\n{own}"
    )
}

/// `steps + 1` evenly spaced values.
fn spaced(first: f64, last: f64, steps: usize) -> Vec<f64> {
    (0..=steps)
        .map(|step| first + (last - first) * step as f64 / steps as f64)
        .collect()
}

fn along(x: &[f64], y: impl IntoIterator<Item = f64>) -> Vec<(f64, f64)> {
    x.iter().copied().zip(y).collect()
}
