//! What names mean for a formula and its condition alike, and what a verdict relied on.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::{Glossary, Node};
use crate::decide::Theory;

/// Something that a verdict relies on, and that the formula does not say.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Remark {
    /// A choice of units, range or branch.
    Convention(String),
    /// A known theorem that a proof used.
    Lemma(String),
    /// A weakness of the evidence.
    Caveat(String),
}

impl Remark {
    /// Its kind, as output names it, and its text.
    pub(crate) fn labelled(&self) -> (&'static str, &str) {
        match self {
            Self::Convention(text) => ("assuming", text),
            Self::Lemma(text) => ("lemma", text),
            Self::Caveat(text) => ("caveat", text),
        }
    }
}

pub(crate) struct Context<'a> {
    pub(crate) theory: &'a dyn Theory,
    pub(crate) glossary: &'a Glossary,
    /// The symbols that needed no declaration.
    free: Mutex<FxHashMap<String, Node>>,
    remarks: Mutex<Vec<Remark>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Context<'a> {
    pub(crate) fn new(theory: &'a dyn Theory, glossary: &'a Glossary) -> Self {
        Self {
            theory,
            glossary,
            free: Mutex::default(),
            remarks: Mutex::default(),
        }
    }

    /// A context with the same symbols, which has relied on nothing yet.
    pub(crate) fn afresh(&self) -> Self {
        Self {
            free: Mutex::new(locked(&self.free).clone()),
            ..Self::new(self.theory, self.glossary)
        }
    }

    /// Takes the other's remarks in place of its own.
    pub(crate) fn adopt_remarks(&self, other: &Self) {
        *locked(&self.remarks) = other.remarks();
    }

    pub(super) fn free_symbol(&self, name: &str) -> Node {
        let mut free = locked(&self.free);
        free.entry(name.to_owned())
            .or_insert_with(|| Node::fresh(name))
            .clone()
    }

    pub(crate) fn remark(&self, remark: Remark) {
        let mut remarks = locked(&self.remarks);
        if !remarks.contains(&remark) {
            remarks.push(remark);
        }
    }

    pub(crate) fn convention(&self, text: impl Into<String>) {
        self.remark(Remark::Convention(text.into()));
    }

    /// What the decisions so far have relied on.
    pub(crate) fn remarks(&self) -> Vec<Remark> {
        locked(&self.remarks).clone()
    }
}
