//! What a value rests on. A proviso is part of the node, so substitution changes it as it does the
//! value, and building on the node carries it outwards. No form can lose one.

use std::fmt;
use std::sync::Arc;

use super::{Arbitrary, Node, Op, Var};

/// What has to be true of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    NonZero,
    /// Its real part is.
    Positive,
    Real,
    Whole,
    /// It is none of 0, −1, −2, …
    NoPole,
    /// It is not zero, or else a derivative has to be taken at a kink.
    NoKink,
    /// A step at its zero was differentiated. That asks nothing, until an integral would need the δ.
    NoJump,
    /// It is 1 where a series describes the formula as written. This is tried, and never proved.
    Confirmed,
    /// Something was seen only at sampled points.
    Sampled,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Proviso {
    pub(crate) need: Need,
    pub(crate) subject: Node,
}

impl Need {
    pub(crate) fn of(self, subject: &Node) -> Proviso {
        Proviso {
            need: self,
            subject: subject.clone(),
        }
    }
}

impl fmt::Display for Proviso {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = match self.subject.measure().size {
            ..200 => self.subject.spelled().to_string(),
            _ => "a long formula".to_owned(),
        };
        match self.need {
            Need::NonZero | Need::NoKink | Need::NoJump => write!(out, "{subject} != 0"),
            Need::Positive => write!(out, "{subject} > 0"),
            Need::Real => write!(out, "{subject} is real"),
            Need::Whole => write!(out, "{subject} is whole"),
            Need::NoPole => write!(out, "{subject} is not 0, -1, -2, ..."),
            Need::Confirmed | Need::Sampled => out.write_str("a step of the series"),
        }
    }
}

/// A result that is known only if its provisos are met. It cannot be had without them.
#[must_use]
pub(crate) struct Provisional<T>(T, Vec<Proviso>);

impl<T> Provisional<T> {
    pub(crate) fn new(value: T, provisos: Vec<Proviso>) -> Self {
        Self(value, provisos)
    }

    /// The result, for a caller that takes on the provisos.
    pub(crate) fn adding_to(self, provisos: &mut Vec<Proviso>) -> T {
        for proviso in self.1 {
            if !provisos.contains(&proviso) {
                provisos.push(proviso);
            }
        }
        self.0
    }
}

impl Proviso {
    /// What it comes to outside the operation whose argument at `index` rests on it.
    fn outside(mut self, op: &Op, arguments: &[Node], index: usize) -> Option<Self> {
        let is_hidden = |variable: &Var| {
            op.binds(index, *variable)
                || matches!(op, Op::Primitive(primitive) if primitive.0.is_nonlocal(*variable))
        };
        let hidden: Vec<Var> = self
            .subject
            .variables()
            .iter()
            .copied()
            .filter(is_hidden)
            .collect();
        for variable in hidden {
            let subject = &self.subject;
            self.subject = match (self.need, op) {
                (Need::Confirmed, _) => return None,
                (Need::NoKink, Op::Integral(_)) if subject.variables() == [variable] => {
                    return None;
                }
                (Need::NoJump, Op::Integral(_)) => {
                    self.need = Need::NonZero;
                    everywhere(subject, variable)?
                }
                // The path is real if its ends are.
                (Need::Real, Op::Integral(_)) if subject.as_variable().is_some() => {
                    let ends = arguments[2..].iter().filter(|end| !end.is_infinite());
                    Node::sum(ends.map(|end| end.times(&Node::fresh("x"))))
                }
                // The zeros of a polynomial do not count in an integral, unless it is zero itself.
                (Need::NonZero | Need::NoKink, Op::Integral(_))
                    if let Some(lead) = leading(subject, variable) =>
                {
                    lead
                }
                // The other symbols may put a kink at every value, so no proof can pass over it.
                (Need::NoKink, _) => return Some(Need::Sampled.of(&Node::integer(0))),
                _ => everywhere(subject, variable)?,
            };
        }
        Some(self)
    }
}

/// The subject at every value of a bound variable, whatever the condition says of its name.
fn everywhere(subject: &Node, variable: Var) -> Option<Node> {
    let name = subject.symbol(variable)?.spelled().to_string();
    Some(subject.at(variable, &Node::variable(Var::fresh_dummy(), &name)))
}

/// A multiple of the highest coefficient, if the node is a polynomial in the variable of low degree.
fn leading(node: &Node, variable: Var) -> Option<Node> {
    let is_polynomial = |part: &&Node| {
        !part.depends_on(variable)
            || matches!(
                part.op(),
                Op::Variable(..) | Op::Sum | Op::Product | Op::Whole(0..)
            )
    };
    node.parts().iter().all(is_polynomial).then_some(())?;
    let slopes = std::iter::successors(Some(node.clone()), |it| Some(it.derivative(variable)));
    slopes.take(7).find(|it| !it.depends_on(variable))
}

impl From<Provisional<Node>> for Node {
    fn from(Provisional(value, more): Provisional<Node>) -> Self {
        let mut provisos = Vec::new();
        let mut arguments = vec![value.provisional().adding_to(&mut provisos)];
        for Proviso { need, subject } in more {
            let subject = subject.provisional().adding_to(&mut provisos);
            Provisional((), vec![Proviso { need, subject }]).adding_to(&mut provisos);
        }
        if provisos.is_empty() {
            return arguments.remove(0);
        }
        let needs = provisos.iter().map(|it| it.need).collect();
        arguments.extend(provisos.into_iter().map(|it| it.subject));
        Self::verbatim(Op::Provided(needs), arguments)
    }
}

impl Node {
    /// The value, apart from what it rests on.
    pub(crate) fn provisional(&self) -> Provisional<Self> {
        match self.op() {
            Op::Provided(needs) => provided(needs, self.arguments()),
            _ => Provisional(self.clone(), Vec::new()),
        }
    }

    /// What the algebra takes its symbols to be. An enclosing form, or the condition, may give one any value.
    pub(crate) fn presumptions(&self) -> Vec<Proviso> {
        let is_free = |part: &&Self| part.variables().iter().all(|it| self.depends_on(*it));
        let need = |part: &Self| match part.as_variable() {
            Some(variable) if variable.is_whole() => Some(Need::Whole.of(part)),
            Some(_) => Some(Need::Real.of(part)),
            None => part.as_arbitrary().map(|_| Need::Real.of(part)),
        };
        let mut needs: Vec<Proviso> = self
            .parts()
            .into_iter()
            .filter(is_free)
            .filter_map(need)
            .collect();
        if self.contains(Op::tells_real_from_complex) {
            let anywhere = |it: &Arc<Arbitrary>| Self::arbitrary(it, vec![0; it.coordinates.len()]);
            needs.extend(
                self.arbitraries()
                    .iter()
                    .map(|it| Need::Real.of(&anywhere(it))),
            );
        }
        needs
    }

    pub(crate) fn provided(self, provisos: Vec<Proviso>) -> Self {
        Provisional(self, provisos).into()
    }

    /// The operation on the arguments' values, which rests on all that they do.
    pub(super) fn hoisted(op: Op, arguments: &[Self]) -> Self {
        if let Op::Provided(needs) = &op {
            return provided(needs, arguments).into();
        }
        let (mut values, mut own) = (Vec::new(), vec![Vec::new(); arguments.len()]);
        for (argument, own) in arguments.iter().zip(&mut own) {
            values.push(argument.provisional().adding_to(own));
        }
        let mut provisos = Vec::new();
        for (index, own) in own.into_iter().enumerate() {
            provisos.extend(
                own.into_iter()
                    .filter_map(|it| it.outside(&op, &values, index)),
            );
        }
        Self::new(op, values).provided(provisos)
    }
}

fn provided(needs: &[Need], arguments: &[Node]) -> Provisional<Node> {
    let provisos = needs
        .iter()
        .zip(&arguments[1..])
        .map(|(need, subject)| need.of(subject));
    Provisional(arguments[0].clone(), provisos.collect())
}
