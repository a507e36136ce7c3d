//! From a formula's spelling to its meaning in one theory.

mod builtin;
mod calculus;
mod derived;
mod glossary;
mod node;
mod operation;
mod resolve;
mod spell;
mod words;

pub(crate) use glossary::Glossary;
pub(crate) use node::{Memo, Node, bits};
pub(crate) use operation::{Function, Kernel, Op, Route, Var};
pub(crate) use resolve::Resolver;
pub(crate) use words::{Words, operate};
