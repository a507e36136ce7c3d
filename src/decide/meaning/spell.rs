//! Writes a node as a formula again, for residuals and for the parts of a domain.

use dashu_base::{Abs, Signed};
use dashu_ratio::RBig;

use super::node::Node;
use super::{Function, Op};
use crate::budget;
use crate::formula::{Expr, Factor, Term};

impl Node {
    pub(crate) fn spelled(&self) -> Expr {
        let arguments = self.arguments();
        // Written out, a node may be far larger than its graph.
        budget::charge(4 * budget::TERM);
        let spelled = |index: usize| arguments[index].spelled();
        match self.op() {
            Op::Constant(value) => Expr::rational(value),
            Op::Variable(_, name) => Expr::name(&**name),
            Op::ImaginaryUnit => Expr::name("I"),
            Op::Pi => Expr::name("pi"),
            Op::Infinity => Expr::name("inf"),
            Op::Arbitrary(function, orders) if !function.is_implicit => {
                // A derivative is by a symbol, so any other argument is put in afterwards.
                let mut places = arguments.to_vec();
                for (index, place) in places
                    .iter_mut()
                    .enumerate()
                    .filter(|(index, _)| orders[*index] > 0)
                {
                    let uses = |x| arguments.iter().filter(|other| other.depends_on(x)).count();
                    if place.as_variable().is_none_or(|x| uses(x) > 1) {
                        *place = Self::fresh(&format!("x_{}", index + 1));
                    }
                }
                let by = places
                    .iter()
                    .zip(orders)
                    .flat_map(|(place, order)| vec![place.spelled(); *order as usize]);
                let derivative = by.fold(named(function.name.clone(), &places), |body, x| {
                    Expr::call("diff", vec![body, x])
                });
                places.iter().zip(arguments).fold(derivative, spelled_at)
            }
            Op::Arbitrary(function, orders) => {
                let by = function.coordinates.iter().zip(orders);
                let mut letters: Vec<String> = by
                    .map(|(coordinate, order)| {
                        coordinate.spelled().to_string().repeat(*order as usize)
                    })
                    .collect();
                letters.sort();
                let name = format!("{}_{}", function.name, letters.concat());
                let moved = function.coordinates.iter().zip(arguments);
                moved.fold(Expr::name(name.trim_end_matches('_')), spelled_at)
            }
            Op::Sum => {
                let mut terms: Vec<Term> = arguments
                    .iter()
                    .flat_map(|term| term.spelled().terms())
                    .collect();
                if let Some(first) = terms.iter().position(|term| !term.negative) {
                    terms[..=first].rotate_right(1);
                }
                Expr::sum(terms)
            }
            Op::Product | Op::Whole(_) => self.spelled_as_fraction(),
            Op::Power => spelled(0).raised_to(spelled(1)),
            Op::Root => Expr::call("sqrt", vec![spelled(0)]),
            Op::Function(Function::BesselJ)
                if let Some(order @ 0..=16) = arguments[0].as_integer() =>
            {
                named(format!("J{order}"), &arguments[1..])
            }
            Op::Function(Function::Polygamma) if arguments == [0, 1].map(Self::integer) => {
                Expr::name("euler_gamma").negated()
            }
            Op::Function(function) => named(function.name().to_owned(), arguments),
            Op::Cases => named("cases".to_owned(), arguments),
            Op::Iterated {
                is_product: true, ..
            } => named("product".to_owned(), arguments),
            Op::Iterated { .. } => named("sum".to_owned(), arguments),
            Op::Onset(_, order) => {
                let slope = (0..*order).fold(spelled(0), |body, _| {
                    Expr::call("diff", vec![body, spelled(1)])
                });
                Expr::call(
                    "limit",
                    vec![slope, spelled(1), Expr::integer(0), Expr::integer(1)],
                )
            }
            Op::Primitive(primitive) => primitive.0.spelled(arguments),
            Op::Integral(_) if let Op::Singular { is_principal } = *arguments[0].op() => named(
                if is_principal { "pv" } else { "finite_part" }.to_owned(),
                arguments,
            ),
            Op::Singular { .. } | Op::Provided(_) => spelled(0),
            Op::Remainder { .. } => named("O".to_owned(), arguments),
            Op::Integral(_) | Op::Antiderivative => named("integral".to_owned(), arguments),
            Op::Slope(bound, order) => {
                let slope = |body: Expr, by: Expr| {
                    (0..*order).fold(body, |body, _| Expr::call("diff", vec![body, by.clone()]))
                };
                match arguments[2].as_variable() {
                    Some(point) if !arguments[0].depends_on(point) => {
                        slope(arguments[0].at(*bound, &arguments[2]).spelled(), spelled(2))
                    }
                    _ => Expr::call(
                        "at",
                        vec![slope(spelled(0), spelled(1)), spelled(1), spelled(2)],
                    ),
                }
            }
            Op::At(_) => Expr::call("at", (0..3).map(spelled).collect()),
            Op::Known(known) => known.name.map_or_else(|| spelled(0), Expr::name),
        }
    }

    fn spelled_as_fraction(&self) -> Expr {
        let (mut constant, mut above, mut below) = (RBig::ONE, Vec::new(), Vec::new());
        let mut waiting = vec![(self, 1)];
        while let Some((node, power)) = waiting.pop() {
            match *node.op() {
                Op::Product if power == 1 => {
                    waiting.extend(node.arguments().iter().rev().map(|factor| (factor, 1)))
                }
                Op::Product
                    if power % 2 == 0
                        && node.arguments().len() == 2
                        && node.arguments()[0].as_integer() == Some(-1) =>
                {
                    waiting.push((&node.arguments()[1], power));
                }
                Op::Whole(inner) => waiting.push((&node.arguments()[0], power * inner)),
                Op::Constant(ref value) if power == 1 => constant *= value,
                _ => {
                    let base = node.spelled();
                    let expr = if power.abs() == 1 {
                        base
                    } else {
                        base.raised_to(Expr::integer(power.abs()))
                    };
                    if power > 0 { &mut above } else { &mut below }.push(Factor {
                        divides: false,
                        expr,
                    });
                }
            }
        }
        Expr::sum(vec![Term {
            negative: constant.is_negative(),
            expr: Expr::fraction(constant.abs(), above, below),
        }])
    }
}

/// `body` with the variable set to the value, unless the value is the variable itself.
pub(crate) fn spelled_at(body: Expr, (variable, value): (&Node, &Node)) -> Expr {
    if variable == value {
        return body;
    }
    Expr::call("at", vec![body, variable.spelled(), value.spelled()])
}

/// `name(arguments)`, or the name alone.
pub(crate) fn named(name: String, arguments: &[Node]) -> Expr {
    if arguments.is_empty() {
        Expr::name(name)
    } else {
        Expr::call(name, arguments.iter().map(Node::spelled).collect())
    }
}
