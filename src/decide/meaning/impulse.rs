//! Dirac's δ, which has a meaning only through what an integral makes of it.

use super::{Function, Need, Node, Op, Proviso, Var, instance};
use crate::decide::{Theory, exact};

/// `weight` × δ⁽ⁿ⁾(`slope` × (x − `place`)), and the `rest` of a formula.
struct Impulse {
    weight: Node,
    order: u32,
    slope: Node,
    place: Node,
    rest: Node,
    /// What the slope and the place rest on.
    provisos: Vec<Proviso>,
}

/// The argument and the order of δ or of one of its derivatives.
fn as_delta(node: &Node) -> Option<(&Node, u32)> {
    match (node.op(), node.arguments()) {
        (Op::Function(Function::Dirac), [x]) => Some((x, 0)),
        (Op::Slope(_, order), [body, variable, x])
            if *body == variable.function(Function::Dirac) =>
        {
            Some((x, *order))
        }
        _ => None,
    }
}

impl Node {
    /// The arguments of the δs within it.
    pub(crate) fn impulses(&self) -> Vec<&Self> {
        let deltas: Vec<_> = self
            .parts()
            .into_iter()
            .filter_map(|it| Some((it, as_delta(it)?)))
            .collect();
        // A derivative of δ holds a δ of its own dummy.
        let is_within = |delta: &Self| {
            deltas
                .iter()
                .any(|(it, (_, order))| *order > 0 && it.arguments()[0] == *delta)
        };
        deltas
            .iter()
            .filter(|(it, _)| !is_within(it))
            .map(|(_, (x, _))| *x)
            .collect()
    }

    /// Whether the integral has a δ in its `variable`.
    pub(super) fn has_impulse_in(&self, variable: &Self) -> bool {
        let varies = |x: &&Self| variable.variables().iter().any(|it| x.depends_on(*it));
        self.arguments()[0].impulses().iter().any(varies)
    }

    /// The first δ in `variable`, if it is a factor of some terms and its argument is linear.
    fn impulse(&self, variable: Var, theory: &dyn Theory) -> Option<Impulse> {
        let varies = |part: &&Self| as_delta(part).is_some() && part.depends_on(variable);
        let delta = self.parts().into_iter().find(varies)?;
        let ((x, order), unknown, zero) = (as_delta(delta)?, Var::fresh(), Self::integer(0));
        let (slope, start) = exact::linear(x, variable, theory)?;
        let marked = self.replacing(variable, delta, &Self::variable(unknown, "x"));
        let is_linear = |part: &&Self| {
            !part.depends_on(unknown)
                || matches!(part.op(), Op::Sum | Op::Product | Op::Variable(..))
        };
        let weight = marked.derivative(unknown);
        let is_plain = marked.depends_on(unknown)
            && marked.parts().iter().all(is_linear)
            && !weight.depends_on(unknown)
            && !weight.parts().iter().any(varies);
        is_plain.then(|| Impulse {
            provisos: x
                .presumptions()
                .into_iter()
                .filter(|it| !it.subject.depends_on(variable))
                .collect(),
            weight,
            order,
            place: start.over(&slope).negated(),
            slope,
            rest: marked
                .mapped(&|part| (part.as_variable() == Some(unknown)).then(|| zero.clone()))
                .without_zero_terms(),
        })
    }

    fn without_zero_terms(&self) -> Self {
        match self.op() {
            Op::Sum => Self::sum(self.arguments().iter().map(Self::without_zero_terms)),
            Op::Product => Self::product(self.arguments().iter().map(Self::without_zero_terms)),
            _ => self.clone(),
        }
    }

    /// The integral, with each δ in it replaced by the value that it picks out.
    pub(super) fn sifted(&self, symbol: &Self, ends: [&Self; 2], theory: &dyn Theory) -> Self {
        let mut provisos = Vec::new();
        let body = self.provisional().adding_to(&mut provisos);
        let found = symbol
            .as_variable()
            .and_then(|it| Some((it, body.impulse(it, theory)?)));
        let Some((
            variable,
            Impulse {
                weight,
                order,
                slope,
                place,
                rest,
                provisos: mut needs,
            },
        )) = found
        else {
            return self.integral(symbol, ends[0], ends[1]);
        };
        // It has no agreed value at an end of the range, nor at a step of its weight.
        needs.extend([
            Need::NonZero.of(&slope),
            Need::Real.of(&place),
            Need::Real.of(&slope),
        ]);
        // A derivative of δ leaves a δ there.
        let apart = |gap: &Self| {
            [
                Some(Need::NonZero.of(gap)),
                (order > 0).then(|| Need::NoJump.of(gap)),
            ]
            .into_iter()
            .flatten()
        };
        let steps = weight
            .parts()
            .into_iter()
            .filter(|it| it.op().is_step() || order > 0);
        let steps = steps
            .flat_map(Self::own_switches)
            .filter(|it| it.depends_on(variable));
        needs.extend(steps.flat_map(|it| apart(&it.at(variable, &place))));
        let cuts = weight.parts().into_iter().flat_map(Self::cuts);
        let cuts =
            cuts.filter(|it| it.depends_on(variable) && it.contains(|op| *op == Op::ImaginaryUnit));
        needs.extend(
            cuts.map(|it| Need::NonZero.of(&instance("abs(x) + x", &[it.at(variable, &place)]))),
        );
        // Another δ may pick out the very place where a proviso fails.
        if body.impulses().len() > 1 {
            needs.extend(
                provisos
                    .iter()
                    .filter(|it| it.need == Need::NonZero)
                    .map(|it| Need::NoJump.of(&it.subject.at(variable, &place))),
            );
        }
        let [lower, upper] = ends.map(|end| match end.is_infinite() {
            true => Self::integer((*end.op() == Op::Infinity).into()),
            false => {
                needs.extend(apart(&end.minus(&place)).chain([Need::Real.of(end)]));
                end.minus(&place).function(Function::Heaviside)
            }
        });
        let value = Self::product([
            upper.minus(&lower),
            weight
                .derivatives(variable, order)
                .provided(provisos.clone())
                .at(variable, &place),
            slope.negated().power(-(order as i32)),
            slope.function(Function::Abs).power(-1),
        ]);
        let others = if rest.is_zero() {
            rest
        } else {
            rest.provided(provisos).sifted(symbol, ends, theory)
        };
        value.plus(&others).provided(needs)
    }

    /// The node with w(x) δ(2x − 2a) as w(a) δ(x − a)/2, so that equal distributions look alike.
    pub(super) fn with_impulses_sifted(&self, theory: &dyn Theory) -> Self {
        let impulses = self.impulses();
        let variables = impulses.iter().flat_map(|x| x.variables());
        let plain = |variable: &Var| {
            let found = self.impulse(*variable, theory)?;
            let is_smooth = found
                .weight
                .switches()
                .iter()
                .all(|it| !it.depends_on(*variable));
            let is_real = exact::is_real(&found.place, theory);
            (found.order == 0 && found.slope.as_constant().is_some() && is_smooth && is_real)
                .then_some((*variable, found))
        };
        let Some((variable, found)) = variables.filter_map(plain).min_by_key(|(it, _)| *it) else {
            return self.clone();
        };
        let delta = self
            .symbol(variable)
            .map(|x| x.minus(&found.place).function(Function::Dirac));
        let weight = found
            .weight
            .at(variable, &found.place)
            .over(&found.slope.function(Function::Abs));
        Self::product(delta.into_iter().chain([weight]))
            .plus(&found.rest.with_impulses_sifted(theory))
            .provided(
                [
                    found.provisos,
                    vec![Need::Real.of(&self.symbol(variable).unwrap_or(found.place))],
                ]
                .concat(),
            )
    }
}
