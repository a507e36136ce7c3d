//! From a formula's spelling to its meaning.

mod antiderivative;
mod binder;
mod builtin;
mod calculus;
mod context;
mod defined;
mod function;
mod glossary;
mod impulse;
mod kink;
mod node;
mod operation;
mod proviso;
mod resolve;
mod spell;
mod statement;

pub(crate) use binder::whole;
pub(crate) use context::{Context, Remark};
pub(crate) use function::{Function, Parity, REST, Reality, instance};
pub(crate) use glossary::{Definition, Glossary};
pub(crate) use node::{Memo, Node, bits};
pub(crate) use operation::{Arbitrary, Op, Var};
pub(crate) use proviso::{Need, Provisional, Proviso};
pub(crate) use resolve::{Resolver, arity};
pub(crate) use spell::{named, spelled_at};
pub(crate) use statement::Statement;
