//! Claim files: formulae as data, each with its recorded outcome.

mod basis;
mod file;
mod mutate;
mod paper;
mod record;
mod verdict;

pub use file::FileFault;
pub(crate) use file::{read, require_distinct_ids};
pub(crate) use mutate::Mutation;
pub(crate) use paper::{is_numbered, paper};
pub(crate) use record::{Claim, Formula};
pub(crate) use verdict::Finding;
pub use verdict::Status;
