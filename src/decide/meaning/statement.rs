//! What a whole formula asserts, once its remainders, constants of integration and δs are taken out.

use super::resolve::Pass;
use super::{Function, Need, Node, Op, Proviso, Resolver};

use crate::decide::series::Remainder;
use crate::formula::{Equation, Fault};

#[derive(Clone)]
pub(crate) struct Statement {
    pub(crate) sides: [Node; 2],
    /// The sides with an unknown for each part that had to be worked out. What has a value here is
    /// taken for granted by the formula itself, and not by some method.
    pub(crate) written: [Node; 2],
    /// Each `O(…)` in the sides.
    pub(crate) remainders: Vec<Remainder>,
    /// The sides are what the formula says only where these are met.
    pub(crate) provisos: Vec<Proviso>,
    /// Why they may not be what it says at all.
    pub(crate) obstacle: Option<String>,
}

/// Whether the node holds an operation that passes `test`, within one that `is_open` rejects.
pub(super) fn is_enclosed(node: &Node, test: fn(&Op) -> bool, is_open: fn(&Op) -> bool) -> bool {
    let hides =
        |part: &&Node| !is_open(part.op()) && part.arguments().iter().any(|it| it.contains(test));
    node.contains(test) && node.parts().iter().any(hides)
}

pub(super) fn is_remainder(op: &Op) -> bool {
    matches!(op, Op::Remainder { .. })
}

/// Whether a small change in an argument gives a change in the value that a series describes.
fn is_analytic(op: &Op) -> bool {
    match op {
        Op::Function(function) => {
            !op.is_step() && (*function == Function::Log || !op.tells_real_from_complex())
        }
        Op::Primitive(primitive) => primitive.0.is_bilinear(),
        _ => matches!(
            op,
            Op::Sum
                | Op::Product
                | Op::Whole(_)
                | Op::Root
                | Op::Power
                | Op::Known(_)
                | Op::Arbitrary(..)
        ),
    }
}

impl Resolver<'_> {
    /// A case is decided on its own, so it may be just a kink.
    pub(crate) fn statement(
        mut self,
        equation: &Equation,
        is_a_case: bool,
    ) -> Result<Statement, Fault> {
        let mut sides = self.sides([&equation.left, &equation.right])?;
        if self
            .kinks
            .matter(is_a_case || sides.iter().any(|side| side.contains(Op::may_jump)))
        {
            self = self.again(Pass::MindingKinks);
            sides = self.sides([&equation.left, &equation.right])?;
        }
        let mut provisos = Vec::new();
        let sides = sides.map(|side| side.provisional().adding_to(&mut provisos));
        if sides
            .iter()
            .any(|side| is_enclosed(side, is_remainder, is_analytic))
        {
            return Err(Fault::new(super::resolve::MISPLACED_REMAINDER));
        }
        let written = match provisos.iter().all(|it| it.need == Need::NoJump)
            && (!self.has_worked_out
                || !sides
                    .iter()
                    .any(|side| side.contains(|op| is_remainder(op) || *op == Op::Antiderivative)))
        {
            true => sides.clone(),
            false => (self
                .again(Pass::AsWritten)
                .sides([&equation.left, &equation.right]))
            .map_or_else(
                |_| [0, 0].map(Node::integer),
                |sides| sides.map(|side| side.provisional().adding_to(&mut Vec::new())),
            ),
        };
        let sides = self.without_antiderivatives(sides, &mut provisos)?;
        let is_integral = |op: &Op| matches!(op, Op::Integral(_));
        if sides.iter().any(|side| {
            side.parts()
                .iter()
                .any(|part| is_integral(part.op()) && part.has_impulse_in(&part.arguments()[1]))
        }) {
            self.obstacle = Some("dirac is integrated only where it is a factor, and its argument is linear in the variable".to_owned());
        }
        if provisos.iter().any(|it| it.need == Need::NoJump)
            && sides.iter().any(|side| !side.impulses().is_empty())
        {
            self.obstacle = Some(
                "a step is differentiated where its dirac would count: write it with heaviside"
                    .to_owned(),
            );
        }
        let remainders = std::cell::RefCell::new(Vec::new());
        let sides = sides.map(|side| {
            side.with_impulses_sifted(self.context.theory)
                .provisional()
                .adding_to(&mut provisos)
                .mapped(&|part| {
                    let Op::Remainder {
                        constant,
                        is_constant,
                    } = *part.op()
                    else {
                        return None;
                    };
                    let gauge = &part.arguments()[0];
                    remainders.borrow_mut().push(Remainder::new(
                        constant,
                        part.arguments(),
                        is_constant,
                    ));
                    Some(Node::variable(constant, "O").times(gauge))
                })
        });
        Ok(Statement {
            sides,
            written,
            remainders: remainders
                .into_inner()
                .into_iter()
                .collect::<Result<_, _>>()?,
            provisos,
            obstacle: self.obstacle,
        })
    }
}
