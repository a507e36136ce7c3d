//! From a formula's spelling to its meaning.

mod builtin;
mod calculus;
mod glossary;
mod node;
mod operation;
mod resolve;
mod spell;

pub(crate) use builtin::whole;
pub(crate) use glossary::{Definition, Glossary};
pub(crate) use node::{Memo, Node, bits};
pub(crate) use operation::{Arbitrary, Function, Op, Var};
pub(crate) use resolve::{Context, Resolver, arity};
pub(crate) use spell::{named, spelled_at};
