//! The figure beside the erratum of A₂: both signs against full elastodynamics.

use super::{Error, Figure, along};
use crate::claim::{Finding, Status};
use crate::evidence::elastodynamics::Stripes;
use crate::kernel::Medium;
use crate::plot::{Axis, Curve, LinePlot};

const FIGURE: Figure = Figure {
    id: "figure-a2-sign",
    name: "Evidence that owes nothing to the theory",
    caption: "A Mode I front at $V = 0.488$ and $nu = 0.35$ runs into stripes whose toughness varies as a cosine, by 20%. \
              Its second harmonic, shown here, comes from the second-order terms. The dots are from cRacklet (Roch, Barras, \
              Geubelle and Molinari, Journal of Open Source Software, 2022), which solves the full elastodynamic problem with \
              a cohesive zone and no expansion. The curves are two runs of the paper’s equation of motion that differ only in \
              the sign of $A2$. Each error is relative, in the L² norm, and is checked by \
              the claim “cracklet-stripes-sign-of-a2”.",
    panels: |_| panel(),
};

/// The figure, if it belongs with this finding.
pub(in crate::report::html) fn beside(finding: &Finding) -> String {
    match (finding.claim.id.as_str(), finding.status) {
        ("a2-kernel", Status::Misprint) => FIGURE.html(&[]),
        _ => String::new(),
    }
}

fn panel() -> Result<Vec<LinePlot>, Error> {
    let stripes = Stripes::new(&Medium::mode_one(0.35)?.at_speed(0.488)?)?;
    let curve = |name: &str, run: &[f64]| {
        let label = format!("{name}: off by {:.0}%", 100.0 * stripes.error(run));
        Curve::new(label, along(&stripes.times, run.to_vec()))
    };
    let y = Axis::linear("amplitude of cos 2*kz* in *f*");
    let plot = LinePlot::new("The second harmonic on stripes", Axis::linear("*t*"), y);
    Ok(vec![plot.with([
        curve("corrected", &stripes.corrected),
        curve("as printed", &stripes.printed),
        Curve::new("cRacklet", along(&stripes.times, stripes.reference.clone())).dots(),
    ])])
}
