//! The kernels that a table can hold.

use std::str::FromStr;

use num_complex::Complex64;

use super::{Input, Point};
use crate::Model;
use crate::kernel::{Crack, Error, Kernel, MAX_ORDER, Side};
use crate::table::{Column, Quoted};

impl Kernel {
    /// The highest n of Pₙ, πₙ and Qₙ that has a name.
    const MOMENTS: usize = 4;

    fn all() -> impl Iterator<Item = Self> {
        let moments = (1..=Self::MOMENTS).flat_map(|n| [Self::P(n), Self::Pi(n), Self::Q(n)]);
        let lambdas = (1..=MAX_ORDER)
            .flat_map(|n| [Side::Plus, Side::Minus].map(|side| Self::Lambda(n, side)));
        moments
            .chain([
                Self::A1,
                Self::A2,
                Self::A,
                Self::C,
                Self::K,
                Self::G,
                Self::S1,
                Self::S2,
            ])
            .chain(lambdas)
    }

    /// The kernel whose name this is, in any case.
    pub(crate) fn spelled(text: &str) -> Option<Self> {
        // Most headings are ruled out without a search.
        let is_plausible = text.len() <= 3
            || text
                .get(..6)
                .is_some_and(|start| start.eq_ignore_ascii_case("lambda"));
        is_plausible
            .then(|| Self::all().find(|name| name.to_string().eq_ignore_ascii_case(text)))?
    }

    /// The value, or `None` for a root that does not exist.
    pub(crate) fn at(self, crack: &Crack, point: &Point) -> Result<Option<Complex64>, Error> {
        self.evaluate(crack, &self.arguments_at(point))
    }

    /// Its arguments at a point, followed by defaults.
    pub(crate) fn arguments_at<T: Clone + Default>(self, point: &Point<T>) -> [T; 2] {
        let mut inputs = self
            .arguments()
            .iter()
            .filter_map(|name| Input::recognise(name));
        [(); 2].map(|()| {
            inputs
                .next()
                .map(|input| point[input].clone())
                .unwrap_or_default()
        })
    }

    /// Whether the kernel depends on an input other than ν.
    pub(crate) fn needs(self, input: Input) -> bool {
        input == Input::Speed && !self.is_of_medium() || self.arguments().contains(&input.name())
    }

    /// Refuses a kernel that the theory lacks.
    pub(crate) fn exists_in(self, model: Model) -> Result<(), String> {
        if model == Model::Scalar && self.is_of_medium() {
            return Err(format!(
                "the scalar theory has no wave speed `{self}`: its only one is b = 1; use --model mode1"
            ));
        }
        Ok(())
    }
}

impl FromStr for Kernel {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(name) = Self::all().find(|name| name.to_string() == text) {
            return Ok(name);
        }
        let is_near =
            |name: &Self| text.len() > 3 && strsim::osa_distance(&name.to_string(), text) == 1;
        let hint = Self::spelled(text)
            .or_else(|| Self::all().find(is_near))
            .map(|name| format!(" (did you mean `{name}`?)"));
        Err(format!(
            "unknown kernel {}{}; the names are a c k g s1 s2 A1 A2, P1 pi1 Q1 up to P{n} pi{n} Q{n}, and Lambda1p Lambda1m up to Lambda{MAX_ORDER}p Lambda{MAX_ORDER}m",
            Quoted(text),
            hint.unwrap_or_default(),
            n = Self::MOMENTS
        ))
    }
}
