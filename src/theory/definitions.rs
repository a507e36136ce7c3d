//! What the kernels are, for proofs: each is a mean over the measure μ that Navier's equations give.

use super::kernels::{self, Value};
use super::operator::Apply;
use super::symbols::{MODE_K, MODE_OMEGA, NU, T, Z, is_field};
use crate::Model;
use crate::algebra::{Laurent, binomial};
use crate::decide::meaning::{Function, Node, Op, Var};
use crate::decide::prove::{BESSEL, Found, Lemma, Prover, Sign};
use crate::derivation::navier::{HALF_SPACE, Variable};
use crate::kernel::Kernel;

/// log Υ is the mean of log(1 − ζ²/η²), so its factors are means over μ too.
pub(super) const RESIDUES: Lemma = Lemma {
    name: "the residue theorem for log Upsilon",
    formula: "navier_Upsilon(s) = -2*(1 - 1/a^2)*(1 - s^2/c^2)/sqrt(1 - s^2/a^2)\
        *exp(integral(s^2*Theta(eta)/(eta*(eta^2 - s^2)), eta, 1, a))",
    condition: "0 < s < 1",
    source: "Freund, Dynamic Fracture Mechanics, section 2.5",
};

/// A material, and so its measure.
pub(super) struct Medium<'a> {
    pub(super) model: Model,
    pub(super) nu: &'a Node,
}

impl Medium<'_> {
    fn kernel(&self, kernel: Kernel, own: &[Node]) -> Node {
        // The arguments may hold the claim's own ν.
        let node = kernels::node(kernel, Model::ModeOne, &[]).at(NU, self.nu);
        Node::new(node.op().clone(), [node.arguments(), own].concat())
    }

    /// One of the half-space's polynomials, at the speed `zeta` and with principal roots.
    pub(super) fn at_speed(&self, polynomial: &Laurent, zeta: &Node) -> Node {
        let value = |variable| match variable {
            Variable::I => Node::leaf(Op::ImaginaryUnit),
            Variable::A => self.kernel(Kernel::A, &[]),
            Variable::ZetaSquared => zeta.power(2),
            _ => {
                let wave = &HALF_SPACE.waves[usize::from(variable == Variable::AlphaB)];
                self.at_speed(&wave.rate_squared, zeta).root()
            }
        };
        Node::sum(polynomial.terms().map(|(powers, coefficient)| {
            let powers = (powers.iter()).map(|&(at, power)| value(Variable::ALL[at]).power(power));
            Node::product(powers.chain([Node::constant(coefficient.clone())]))
        }))
    }

    /// Θ on the cut: the phase of Υ, in units of −π/2.
    fn phase(&self, eta: &Node) -> Node {
        let log = (self.at_speed(&-&HALF_SPACE.rayleigh, eta)).function(Function::Log);
        (log.function(Function::Im).times(&Node::integer(-2))).over(&Node::leaf(Op::Pi))
    }

    /// ∫ φ dμ. On the cut dμ = −½ dΘ, and Θ vanishes at its ends.
    fn mean(&self, phi: &dyn Fn(&Node) -> Node) -> Node {
        let (one, two) = (Node::integer(1), Node::integer(2));
        if self.model == Model::Scalar {
            return phi(&one).over(&two);
        }
        let (a, variable) = (self.kernel(Kernel::A, &[]), Var::fresh());
        let eta = Node::variable(variable, "eta");
        let theta = self.kernel(Kernel::Theta, std::slice::from_ref(&eta));
        let cut = (phi(&eta).derivative(variable).times(&theta)).integral(&eta, &one, &a);
        let speeds = [self.kernel(Kernel::C, &[]), a, one];
        let atoms = (speeds.iter().zip(&HALF_SPACE.masses))
            .map(|(speed, mass)| Node::constant(mass.clone()).times(&phi(speed)));
        Node::sum(atoms).plus(&cut.over(&two))
    }
}

/// The φ(η) of which the kernel is the mean; for g, that of log g.
fn integrand(kernel: Kernel, speed: &Node, own: &[Node], eta: &Node) -> Option<Node> {
    let d = eta.power(2).minus(&speed.power(2));
    let moment =
        |n: usize| Node::product([Node::integer(n as i64), eta.clone(), d.power(-(n as i32))]);
    let root = |k: &Node, omega: &Node| {
        let radicand = d.times(&k.power(2)).minus(&omega.power(2));
        let slope = omega.times(&Node::integer(-2));
        Node::new(Op::Root, vec![radicand, omega.clone(), slope])
    };
    let bessel = |n: u32, k: &Node, t: &Node| {
        let x = Node::product([d.root(), k.function(Function::Abs), t.clone()]);
        let scaled = Function::BesselJ
            .of(vec![Node::integer(n.into()), x.clone()])
            .over(&x.power(n as i32));
        Node::product([eta.clone(), k.power(2 * n as i32), scaled])
    };
    Some(match (kernel, own) {
        (Kernel::Q(n), []) => d.power(-(n as i32)).negated(),
        (Kernel::Pi(n), []) => moment(n).negated(),
        (Kernel::G, []) => (eta.minus(speed).over(&eta.plus(speed))).function(Function::Log),
        (Kernel::P(n), [s]) => moment(n).times(&root(&Node::integer(1), s)),
        (Kernel::Multiplier(n), [k, omega]) => moment(n).times(&root(k, omega)),
        (Kernel::A1, [k, t]) => bessel(1, k, t),
        (Kernel::A2, [k, t]) => Node::product([Node::integer(-2), t.clone(), bessel(2, k, t)]),
        _ => return None,
    })
}

impl Value {
    /// The mean of the kernel's integrand, differentiated `order` times by the speed. That may be
    /// done under the integral for a constant kernel, whose integrand is smooth while V < c.
    pub(super) fn mean(self, arguments: &[Node], order: u32) -> Option<Node> {
        let [speed, nu, own @ ..] = arguments else {
            return None;
        };
        integrand(self.kernel, speed, own, speed)?;
        let (variable, model) = (Var::fresh(), self.model);
        let varied = Node::variable(variable, "V");
        Some(Medium { model, nu }.mean(&|eta| {
            let phi = integrand(self.kernel, &varied, own, eta).expect("it was found above");
            phi.derivatives(variable, order).at(variable, speed)
        }))
    }

    fn define(self, node: &Node, order: u32, prover: &mut Prover<'_>) -> Found {
        let arguments = node.arguments();
        let (speed, last, one) = (
            &arguments[0],
            &arguments[arguments.len() - 1],
            Node::integer(1),
        );
        let medium = Medium {
            model: self.model,
            nu: &arguments[1],
        };
        let mut sign = |node: &Node| prover.of(node).and_then(|value| prover.sign(&value));
        let definition = match self.kernel {
            Kernel::A | Kernel::C => {
                let value = prover.call(node, true)?;
                let excess = &value - &Laurent::constant(1);
                if self.kernel == Kernel::C {
                    prover.assume(&value, true);
                }
                prover.assume(
                    &excess.scaled(if self.kernel == Kernel::C { -1 } else { 1 }),
                    true,
                );
                return Some(value);
            }
            Kernel::Theta => {
                let gaps = [last.minus(&one), medium.kernel(Kernel::A, &[]).minus(last)];
                if (gaps.iter()).any(|gap| sign(gap).is_none_or(|sign| sign.is_negative)) {
                    return prover.call(node, true);
                }
                return prover.of(&medium.phase(last));
            }
            Kernel::A1 | Kernel::A2 if sign(last) != Some(Sign::POSITIVE) => None,
            Kernel::Multiplier(_)
                if [&arguments[2], last]
                    .iter()
                    .all(|x| prover.of(x).is_some_and(|x| x.is_zero())) =>
            {
                Some(Node::integer(0))
            }
            Kernel::G if order > 0 => {
                // By Leibniz's rule on g′ = g (log g)′.
                let mut derivatives = vec![node.clone()];
                for n in 0..order {
                    let mut terms = Vec::new();
                    for (j, lower) in (0..).zip(&derivatives) {
                        let weight = Node::constant(binomial(n, j));
                        terms.push(Node::product([
                            weight,
                            lower.clone(),
                            self.mean(arguments, n + 1 - j)?,
                        ]));
                    }
                    derivatives.push(Node::sum(terms));
                }
                derivatives.pop()
            }
            Kernel::G if self.model == Model::ModeOne => {
                // It is the exponential of a mean.
                let value = prover.call(node, true)?;
                prover.assume(&value, true);
                return Some(value);
            }
            Kernel::G => Some(one.minus(speed).over(&one.plus(speed)).root()),
            // Q₁ = −∫ dμ/d is also (log Υ)′/2V, and each derivative by V² gives the next.
            Kernel::Q(n)
                if order == 0
                    && self.model == Model::ModeOne
                    && prover.takes_second_definition() =>
            {
                let variable = Var::fresh();
                let zeta = Node::variable(variable, "zeta");
                let log = (medium.at_speed(&HALF_SPACE.upsilon, &zeta)).function(Function::Log);
                let moment = (0..n as i64).fold(log, |moment, j| {
                    (moment.derivative(variable)).over(&zeta.times(&Node::integer(2 * j.max(1))))
                });
                Some(moment.at(variable, speed))
            }
            _ => self.mean(arguments, order),
        };
        let Some(definition) = definition else {
            return prover.call(node, false);
        };
        if self.model == Model::ModeOne {
            // The measure is that of a crack slower than the Rayleigh wave.
            let margin = medium
                .kernel(Kernel::C, &[])
                .power(2)
                .minus(&speed.power(2));
            let margin = prover.of(&margin)?;
            if prover.sign(&margin) != Some(Sign::POSITIVE) {
                return prover.call(node, false);
            }
            prover.cite(&RESIDUES);
        }
        if matches!(self.kernel, Kernel::A1 | Kernel::A2) {
            prover.cite(&BESSEL);
        }
        prover.of(&definition)
    }
}

/// `None` leaves the node to the prover's own rules.
pub(super) fn define(node: &Node, prover: &mut Prover<'_>) -> Option<Found> {
    if let Some(value) = node.op().as_primitive::<Value>() {
        return Some(value.define(node, 0, prover));
    }
    match (node.op(), node.arguments()) {
        (&Op::Slope(variable, order), [body, _, point]) => {
            let value = body.op().as_primitive::<Value>()?;
            let [speed, nu] = body.arguments() else {
                return None;
            };
            let is_by_speed = speed.as_variable() == Some(variable) && !nu.depends_on(variable);
            (is_by_speed && matches!(value.kernel, Kernel::G | Kernel::Pi(_) | Kernel::Q(_)))
                .then(|| value.define(&body.at(variable, point), order, prover))
        }
        (op, [multiplier, field]) if op.as_primitive::<Apply>().is_some() => {
            (!is_field(multiplier) && field.arbitraries().is_empty()).then_some(())?;
            let field = prover.of(field)?;
            let mut image = Laurent::default();
            for (wave, [k, omega]) in prover.waves(&field, [Z, T])? {
                let factor = prover.with(&[(MODE_K, k), (MODE_OMEGA, omega)], multiplier)?;
                image = &image + &prover.times(&factor, &wave)?;
            }
            Some(Some(image))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::RESIDUES;
    use crate::Model::{ModeOne, Scalar};
    use crate::decide::prove::tests::{assert_lines, assert_sampled, lemmas_of};

    #[test]
    fn the_lemma_holds_on_samples() {
        assert_sampled(&ModeOne, &RESIDUES);
    }

    #[test]
    fn a_kernel_is_proved_only_on_its_own_branch_and_range() {
        assert_lines(
            &Scalar,
            "P1(s) = sqrt(alpha^2 - s^2)/(2*alpha^2)
            P1(-s) = conj(P1(s)) where s > 2
            !P1(-s) = P1(s)
            !P1(s) = I*sqrt(s^2 - alpha^2)/(2*alpha^2) where abs(s) > 1
            !P1(s) = sqrt(alpha^2 - m^2)/(2*alpha^2) where s = m
            A1(k, t) = abs(k)*J1(alpha*abs(k)*t)/(2*alpha*t) where t > 0
            !A1(k, t) = abs(k)*J1(alpha*abs(k)*t)/(2*alpha*t)
            Pi[cos(2*z)] = -2*cos(2*z)/alpha
            !Pi[z*cos(2*z)] = -2*z*cos(2*z)/alpha
            !Pi[exp(z)] = -I*exp(z)/alpha",
        );
        assert_lines(
            &ModeOne,
            "navier_Upsilon(m) = -R(m)/(m^2*sqrt(1 - m^2/a^2))
            Theta(m) = 2/pi*atan(4*sqrt(1 - m^2/a^2)*sqrt(m^2 - 1)/(2 - m^2)^2) where 1 < m < a
            !Theta(m) = 2/pi*atan(4*sqrt(1 - m^2/a^2)*sqrt(m^2 - 1)/(2 - m^2)^2)
            diff(log(g(V)), V) = 2*pi1
            !diff(log(g(V)), V) = 2*Q1
            diff(Q1, V) = 2*V*Q2
            !im(P1(s)) = 0 where abs(s) < c",
        );
    }

    #[test]
    fn a_moment_has_its_closed_form_by_the_residue_theorem() {
        let claim = "4*V*Q2 = diff(diff(log(navier_Upsilon(V)), V)/V, V)";
        assert_eq!(
            lemmas_of(&ModeOne, claim),
            Some(vec![RESIDUES.name.to_owned()])
        );
    }
}
