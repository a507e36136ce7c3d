//! Evidence from points: where to look, and what the two sides come to there.

mod comparison;
mod draw;
mod lines;
mod region;
mod search;
mod space;
mod survey;

pub(crate) use draw::{Draws, SEED, has_a_point};

pub(crate) use space::Space;
pub(crate) use survey::Survey;
