//! Measurements that only claims, the report and tests ask for. No route depends on them.

pub(crate) mod accuracy;
pub(crate) mod elastodynamics;
mod motion;
pub(crate) mod second_order;
mod series_error;
mod switched_on;

pub(crate) use motion::Measurement;
pub(crate) use second_order::second_order_terms;
pub(crate) use series_error::{ComparisonError, ErrorStudy};
pub(crate) use switched_on::{SWITCHED_ON_ERROR, switched_on_terms};
