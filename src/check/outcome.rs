//! What was found about one formula.

use crate::decide::{Decision, Method, Remark, Repair};
use crate::formula::{Condition, Equation};
use crate::theory::Subject;

/// What a formula comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved, or agreeing at every point tried: see [`Checked::method`].
    Holds,
    /// False at the witness.
    Refuted,
    /// Neither, which is not a pass.
    Undecided,
}

/// One formula, and what was found about it. It displays as the command's output.
#[derive(Clone, Debug)]
#[must_use]
pub struct Checked {
    pub(crate) equation: Equation,
    /// The links of a chain before it, if they all hold.
    pub(crate) earlier: Vec<Equation>,
    pub(crate) decision: Decision,
    pub(crate) subject: Subject,
    /// The domain of the decision; of the last, if there were several.
    pub(crate) condition: Condition,
    pub(crate) settings: usize,
    pub(crate) repair: Option<Repair>,
    pub(crate) hints: Vec<String>,
    pub(crate) remarks: Vec<Remark>,
}

impl Checked {
    /// Whether the formula holds.
    pub fn verdict(&self) -> Verdict {
        match self.decision {
            Decision::Holds(_) => Verdict::Holds,
            Decision::Refuted(_) => Verdict::Refuted,
            Decision::Undecided(_) => Verdict::Undecided,
        }
    }

    /// How the verdict was reached.
    pub fn method(&self) -> Method {
        match &self.decision {
            Decision::Holds(support) => support.method(),
            Decision::Refuted(refutation) => refutation.method,
            Decision::Undecided(_) => Method::None,
        }
    }

    /// Each symbol and its value at a point where a refuted formula is false.
    pub fn witness(&self) -> Option<&[(String, String)]> {
        match &self.decision {
            Decision::Refuted(refutation) => Some(&refutation.witness.at),
            _ => None,
        }
    }

    /// Panics with the whole finding, unless the formula holds.
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.verdict() == Verdict::Holds, "\n{self}");
    }
}
