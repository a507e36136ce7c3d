//! Numerical methods that know no fracture mechanics.

pub(crate) mod bessel;
mod big;
mod cache;
pub(crate) mod chebyshev;
pub(crate) mod complex;
pub(crate) mod convolution;
pub(crate) mod decimal;
mod dyadic;
mod elementary;
pub(crate) mod enclosure;
pub(crate) mod gauss;
pub(crate) mod integral;
pub(crate) mod online;
mod per_type;
mod real;
pub(crate) mod root;

pub(crate) use big::Big;
pub(crate) use cache::Cache;
pub(crate) use real::Real;

#[cfg(test)]
mod tests;
