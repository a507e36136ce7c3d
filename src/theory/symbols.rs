//! The paper's variables and its front.

use std::sync::{Arc, LazyLock};

use crate::algebra::Sum;
use crate::decide::meaning::{Arbitrary, Node, Var};

pub(crate) const NU: Var = Var::reserved(0);
pub(crate) const V: Var = Var::reserved(1);
pub(crate) const M: Var = Var::reserved(2);
pub(crate) const N: Var = Var::reserved(3);
pub(crate) const K: Var = Var::reserved(4);
pub(crate) const OMEGA: Var = Var::reserved(5);
pub(crate) const S: Var = Var::reserved(6);
pub(crate) const Z: Var = Var::reserved(7);
pub(crate) const T: Var = Var::reserved(8);
/// The wavenumber and frequency of the mode that an operator acts on.
pub(crate) const MODE_K: Var = Var::reserved(9);
pub(crate) const MODE_OMEGA: Var = Var::reserved(10);
pub(crate) const FRONT: Var = Var::reserved(11);

/// By the variables' numbers. The last two are bound, and no formula can name them.
const SPELLINGS: [&str; 11] = [
    "nu", "V", "m", "n", "k", "omega", "s", "z", "t", "k", "omega",
];

fn all() -> impl Iterator<Item = (Var, &'static str)> {
    (0..).map(Var::reserved).zip(SPELLINGS)
}

pub(super) fn named(name: &str) -> Option<Node> {
    let (variable, _) = all().find(|(_, spelling)| *spelling == name)?;
    Some(symbol(variable))
}

pub(super) fn symbol(variable: Var) -> Node {
    let name = all().find(|(known, _)| *known == variable);
    Node::variable(variable, name.map_or("x", |(_, spelling)| spelling))
}

/// f, differentiated `t` times in time and `z` times along the front.
pub(super) fn front(t: u32, z: u32) -> Node {
    static F: LazyLock<Arc<Arbitrary>> = LazyLock::new(|| {
        Arc::new(Arbitrary {
            marker: FRONT,
            name: "f".to_owned(),
            coordinates: vec![symbol(Z), symbol(T)],
            is_implicit: true,
        })
    });
    Node::arbitrary(&F, vec![z, t])
}

/// α = √(1 − V²).
pub(super) fn alpha() -> Node {
    let root = Node::integer(1).minus(&symbol(V).power(2)).root();
    root.known_as(Some("alpha"), Sum::alpha_power(1))
}

/// Whether it varies along the front or in time.
pub(super) fn is_field(node: &Node) -> bool {
    node.depends_on(Z) || node.depends_on(T)
}
