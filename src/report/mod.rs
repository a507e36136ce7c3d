//! Verdicts as text, JSON, JUnit, Markdown and HTML.

pub(crate) mod check;
pub(crate) mod errata;
mod findings;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod text;

pub(crate) use findings::{Finding, Findings};
