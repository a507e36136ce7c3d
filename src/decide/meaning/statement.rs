//! What a whole formula asserts, once its remainders, constants of integration and δs are taken out.

use super::resolve::Pass;
use super::{Function, Need, Node, Op, Proviso, Resolver, Var};
use crate::decide::exact;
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
fn is_enclosed(node: &Node, test: fn(&Op) -> bool, is_open: fn(&Op) -> bool) -> bool {
    let hides =
        |part: &&Node| !is_open(part.op()) && part.arguments().iter().any(|it| it.contains(test));
    node.contains(test) && node.parts().iter().any(hides)
}

fn is_remainder(op: &Op) -> bool {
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

/// Whether a step in `variable` stands outside the integrals without limits. A δ would show Heaviside's.
fn may_jump(node: &Node, variable: Var) -> bool {
    let is_step = |op: &Op| op.is_step() && *op != Op::Function(Function::Heaviside);
    let outside = node.mapped(&|part| (*part.op() == Op::Antiderivative).then(|| Node::integer(1)));
    (outside.parts().iter()).any(|part| part.depends_on(variable) && is_step(part.op()))
}

impl Resolver<'_> {
    pub(crate) fn statement(mut self, equation: &Equation) -> Result<Statement, Fault> {
        let mut sides = self.sides([&equation.left, &equation.right])?;
        // A derivative at a kink is the limit of those beside it, if it exists. Only a step can tell them apart.
        if self.has_kinks && sides.iter().any(|side| side.contains(Op::is_step)) {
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
        let written = match provisos.is_empty()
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
        let remainders = std::cell::RefCell::new(Vec::new());
        let sides = sides.map(|side| {
            side.with_impulses_sifted(self.context.theory)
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

    /// The sides' derivatives, if an integral without limits lets them differ by any constant.
    fn without_antiderivatives(
        &mut self,
        sides: [Node; 2],
        provisos: &mut Vec<Proviso>,
    ) -> Result<[Node; 2], Fault> {
        let outermost = std::cell::RefCell::new(Vec::new());
        let difference = sides[0].minus(&sides[1]).mapped(&|part| {
            (*part.op() == Op::Antiderivative).then(|| {
                let unknown = Var::fresh();
                outermost
                    .borrow_mut()
                    .push((unknown, part.arguments()[1].as_variable()));
                Node::variable(unknown, "C")
            })
        });
        let outermost = outermost.into_inner();
        let is_free = |variable: &Var| sides.iter().any(|side| side.depends_on(*variable));
        let Some(variable) = outermost.iter().find_map(|(_, it)| it.filter(is_free)) else {
            return Ok(sides);
        };
        if self.is_fixed(variable) {
            return Err(Fault::new(
                "an integral without limits has no value at one point: leave its variable free",
            ));
        }
        let theory = self.context.theory;
        let weight = |(unknown, _): &(Var, _)| {
            let weight = self.settled(&difference.derivative(*unknown), &[variable]);
            exact::tidied(&weight, theory).filter(|weight| {
                !weight.depends_on(variable)
                    && !outermost.iter().any(|(it, _)| weight.depends_on(*it))
            })
        };
        let weights: Option<Vec<Node>> = outermost.iter().map(weight).collect();
        let weight = weights.map(|weights| {
            let free = weights.into_iter().filter(|it| !self.is_zero(it));
            free.min_by_key(|it| it.variables().len())
        });
        let reason = match weight {
            _ if outermost.iter().any(|(_, it)| *it != Some(variable)) => {
                "it has integrals without limits in several variables, whose constants may depend on each other's"
            }
            _ if sides.iter().any(|side| may_jump(side, variable)) => {
                "a side may jump, which its derivative would not show"
            }
            _ if sides.iter().any(|side| side.contains(is_remainder)) => {
                "a remainder stands beside an integral without limits"
            }
            None => "an integral without limits has a factor that varies, so its constant matters",
            Some(None) => {
                let zero =
                    |part: &Node| (*part.op() == Op::Antiderivative).then(|| Node::integer(0));
                return Ok(sides.map(|side| side.mapped(&zero)));
            }
            Some(Some(weight)) => {
                provisos.push(Need::NonZero.of(&weight));
                self.context.convention("an integral without limits is known up to a constant, so the sides' derivatives are compared");
                return Ok(sides.map(|side| self.settled(&side, &[variable]).derivative(variable)));
            }
        };
        self.obstacle = Some(reason.to_owned());
        Ok(sides)
    }
}
