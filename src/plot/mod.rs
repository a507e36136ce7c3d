//! Self-contained SVG figures: line plots and colour maps. Only [`table`] knows the paper's names.
//!
//! A [`LinePlot`] or a [`ColourMap`] is drawn as a [`Panel`], and [`svg`] stacks panels in a file.
//! Every label may use `*x*` for italics, and `_{…}` and `^{…}` for scripts.

mod frame;
mod label;
mod lines;
mod map;
mod png;
mod scale;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use frame::{Panel, PlotFile, Size, svg};
pub(crate) use label::escape;
pub(crate) use lines::{Curve, LinePlot, STYLES};
pub(crate) use map::{ColourMap, Span};
pub(crate) use scale::Axis;
pub(crate) use table::{Layout, TablePlot, Variable, theory};
