//! Integrals without limits, which let the sides differ by a constant.

use std::cell::RefCell;

use super::statement::{is_enclosed, is_remainder};
use super::{Function, Need, Node, Op, Proviso, Resolver, Var, instance};
use crate::decide::exact;
use crate::formula::Fault;

fn is_antiderivative(op: &Op) -> bool {
    *op == Op::Antiderivative
}

fn is_part(op: &Op) -> bool {
    matches!(
        op,
        Op::Function(Function::Re | Function::Im | Function::Conj)
    )
}

impl Resolver<'_> {
    /// Whether a jump in `variable` may stand outside the integrals without limits. A δ would show Heaviside's.
    fn may_jump(&self, side: &Node, variable: Var, provisos: &mut Vec<Proviso>) -> bool {
        let outside = side.mapped(&|part| is_antiderivative(part.op()).then(|| Node::integer(1)));
        let given = self.valued(&outside);
        let is_step = |op: &Op| op.may_jump() && *op != Op::Function(Function::Heaviside);
        let is_complex = |it: &&Node| {
            let is_varying_power = *it.op() == Op::Power && it.arguments()[1].depends_on(variable);
            (!it.depends_on(variable) || is_varying_power) && !self.is_met(&Need::Real.of(it))
        };
        let mut may_cross = |cut: &Node| {
            let height = exact::tidied(&cut.function(Function::Im), self.context.theory);
            let is_clear = !cut.depends_on(variable)
                || exact::is_real(cut, self.context.theory)
                || cut.contains(|op| *op == Op::ImaginaryUnit)
                    && height.is_some_and(|it| !it.depends_on(variable))
                || [Need::Real, Need::Positive]
                    .iter()
                    .any(|need| self.is_met(&need.of(cut)));
            // It is complex only past the zero of a radicand, as x + √(x² − 1) is.
            provisos.extend((!is_clear).then(|| Need::Sampled.of(&Node::integer(0))));
            !is_clear && cut.parts().iter().any(is_complex)
        };
        let mut parts = given
            .parts()
            .into_iter()
            .filter(|it| it.depends_on(variable));
        parts.any(|part| is_step(part.op()) || part.cuts().iter().any(&mut may_cross))
    }

    /// The sides' derivatives, if an integral without limits lets them differ by any constant.
    pub(super) fn without_antiderivatives(
        &mut self,
        sides: [Node; 2],
        provisos: &mut Vec<Proviso>,
    ) -> Result<[Node; 2], Fault> {
        let (theory, unknowns) = (self.context.theory, RefCell::new(Vec::new()));
        // Each constant is complex.
        let difference = sides[0].minus(&sides[1]).mapped(&|part| {
            is_antiderivative(part.op()).then(|| {
                let parts = [Var::fresh(), Var::fresh()];
                let variable = part.arguments()[1].as_variable();
                unknowns.borrow_mut().extend(parts.map(|it| (it, variable)));
                instance("n + I*x", &parts.map(|it| Node::variable(it, "C")))
            })
        });
        let unknowns = unknowns.into_inner();
        let is_free = |variable: &Var| sides.iter().any(|side| side.depends_on(*variable));
        let Some(variable) = unknowns.iter().find_map(|(_, it)| it.filter(is_free)) else {
            return Ok(sides);
        };
        if self.is_fixed(variable) {
            return Err(Fault::new(
                "an integral without limits has no value at one point: leave its variable free",
            ));
        }
        let is_known = |node: &Node| !unknowns.iter().any(|(it, _)| node.depends_on(*it));
        let mut presumed = Vec::new();
        let weights = unknowns.iter().map(|(unknown, _)| {
            let weight = self.settled(&difference.derivative(*unknown), &[variable]);
            if weight.contains(Op::tells_real_from_complex) {
                presumed.extend(weight.presumptions());
            }
            exact::tidied(&weight, theory).filter(|it| !it.depends_on(variable) && is_known(it))
        });
        let weight = weights.collect::<Option<Vec<Node>>>().map(|weights| {
            let free = weights.into_iter().filter(|it| !self.is_zero(it));
            free.min_by_key(|it| it.variables().len())
        });
        let is_within = |is_open: fn(&Op) -> bool| {
            !sides
                .iter()
                .any(|side| is_enclosed(side, is_antiderivative, is_open))
        };
        let is_linear =
            |op: &Op| matches!(op, Op::Sum | Op::Product | Op::Antiderivative) || is_part(op);
        let reason = match weight {
            _ if unknowns.iter().any(|(_, it)| *it != Some(variable)) => {
                "it has integrals without limits in several variables, whose constants may depend on each other's"
            }
            _ if sides
                .iter()
                .any(|side| self.may_jump(side, variable, provisos)) =>
            {
                "a side may jump, which its derivative would not show"
            }
            _ if sides.iter().any(|side| side.contains(is_remainder)) => {
                "a remainder stands beside an integral without limits"
            }
            Some(weight) if is_within(is_linear) => {
                provisos.extend(presumed);
                let Some(weight) = weight else {
                    let zero = |part: &Node| is_antiderivative(part.op()).then(|| Node::integer(0));
                    return Ok(sides.map(|side| side.mapped(&zero)));
                };
                provisos.push(Need::NonZero.of(&weight));
                // A part of a constant makes up only for a real one.
                provisos
                    .extend((!is_within(|op| !is_part(op))).then(|| Need::Real.of(&difference)));
                self.context.convention("an integral without limits is known up to a constant on each stretch where the sides have values, so the sides' derivatives are compared");
                return Ok(sides.map(|side| self.settled(&side, &[variable]).derivative(variable)));
            }
            _ => {
                "an integral without limits is in a function or has a factor that varies, so its constant matters"
            }
        };
        self.obstacle = Some(reason.to_owned());
        Ok(sides)
    }
}
