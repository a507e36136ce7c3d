//! The names of plain mathematics. `docs/reviewing/formulae.md` lists them for users.

use super::resolve::{Resolver, arity};
use super::{Function, Need, Node, Op, Proviso, instance};
use crate::decide::exact;
use crate::formula::{Expr, Fault, Name};

/// The highest n in the name Jn.
const MAX_INDEX: u8 = 16;

/// Names to suggest besides the functions, as in [`Theory::vocabulary`](crate::decide::Theory::vocabulary).
const VOCABULARY: &str = "pi I J0 J1 J2 J3 sqrt diff integral sum product limit pv finite_part cases at taylor min max euler_gamma \
    i>I e>exp integrate>integral int>integral lim>limit prod>product";

/// Functions that are symbols where they have no brackets, as they are in claim files of version 1.
const LIKELY_SYMBOLS: [&str; 9] = [
    "heaviside",
    "dirac",
    "ellipk",
    "ellipe",
    "hankel1",
    "hankel2",
    "legendre",
    "chebyt",
    "chebyu",
];

/// The function, and the first argument that its name holds.
fn function(name: &str) -> Option<(Function, Option<Node>)> {
    let order = name
        .strip_prefix('J')
        .and_then(|digits| digits.parse().ok());
    match order.filter(|order: &u8| *order <= MAX_INDEX) {
        Some(order) => Some((Function::BesselJ, Some(Node::integer(order.into())))),
        None => Some((Function::named(name)?, None)),
    }
}

/// Whether it is made of comparisons, and so is constant between its jumps.
fn is_condition(node: &Node) -> bool {
    match node.op() {
        Op::Sum | Op::Product | Op::Whole(1..) => node.arguments().iter().all(is_condition),
        Op::Function(function) if function.is_condition() => true,
        _ => node.variables().is_empty(),
    }
}

impl Resolver<'_> {
    pub(super) fn built_in(&mut self, name: &Name, arguments: &[Expr]) -> Result<Node, Fault> {
        if let Some(node) = self.binder(name, arguments)? {
            return Ok(node);
        }
        let mut provisos = Vec::new();
        let values = self.nodes(arguments)?;
        let values = values
            .iter()
            .map(|it| it.provisional().adding_to(&mut provisos))
            .collect();
        Ok(self.of_values(name, values)?.provided(provisos))
    }

    fn of_values(&mut self, name: &Name, values: Vec<Node>) -> Result<Node, Fault> {
        let text = name.text.as_str();
        let taking = |count| {
            (values.len() == count)
                .then_some(&values[..])
                .ok_or_else(|| arity(name, count))
        };
        let is_open = self.context.theory.vocabulary().is_none();
        // Without brackets, these are likelier to be symbols than slips.
        let is_symbol = values.is_empty()
            && (text == "gamma"
                || is_open
                    && (text.starts_with(char::is_uppercase) || LIKELY_SYMBOLS.contains(&text)));
        match (text, function(text).filter(|_| !is_symbol)) {
            (_, Some((function, first))) => {
                let own = taking(function.entry().arity - first.iter().len())?;
                if function == Function::Heaviside {
                    self.context.convention("heaviside(0) = 1/2");
                }
                Ok(function.of(first.into_iter().chain(own.iter().cloned()).collect()))
            }
            ("I", _) => {
                if is_open {
                    self.context.convention("I is the imaginary unit");
                }
                taking(0).map(|_| Node::leaf(Op::ImaginaryUnit))
            }
            ("sqrt", _) => Ok(self.root(taking(1)?[0].clone())),
            ("euler_gamma", _) => taking(0).map(|_| instance("-digamma(1)", &[Node::integer(0)])),
            ("min" | "max", _) if !values.is_empty() => {
                let form = if text == "min" {
                    "(n + x - abs(n - x))/2"
                } else {
                    "(n + x + abs(n - x))/2"
                };
                let provisos = values.iter().map(|it| Need::Real.of(it)).collect();
                let extreme = values[1..].iter().fold(values[0].clone(), |held, next| {
                    instance(form, &[held, next.clone()])
                });
                Ok(extreme.provided(provisos))
            }
            ("real_root", _) if !values.is_empty() => {
                let [x, degree] = [0, 1].map(|index| taking(2).map(|values| &values[index]));
                let form = match (
                    self.valued(degree.clone()?).as_integer(),
                    exact::is_real(x.clone()?, self.context.theory),
                ) {
                    (Some(degree), _) if degree % 2 == 0 => "x^(1/n)",
                    (Some(_), true) => {
                        return Ok(instance(
                            "sign(x)*abs(x)^(1/n)",
                            &[degree?.clone(), x.clone()?.clone()],
                        )
                        .provided(vec![Need::Real.of(x?)]));
                    }
                    (Some(_), false) => {
                        "cases(-(-x)^(1/n), equal(im(x), 0)*less(re(x), 0), x^(1/n))"
                    }
                    (None, _) => {
                        self.context
                            .convention("a root whose degree is not given is principal");
                        "x^(1/n)"
                    }
                };
                Ok(instance(form, &[degree?.clone(), x?.clone()]))
            }
            ("pi", _) => taking(0).map(|_| Node::leaf(Op::Pi)),
            ("cases", _) if values.len() < 2 => Err(Fault::new(
                "`cases` takes a value and its condition, as often as needed",
            )),
            ("cases", _) => {
                let part = |(index, it): (usize, &Node)| match index % 2 == 0 || is_condition(it) {
                    true => it.clone(),
                    false => instance("unequal(abs(x), 0)", std::slice::from_ref(it)),
                };
                Ok(Node::new(
                    Op::Cases,
                    values.iter().enumerate().map(part).collect(),
                ))
            }
            ("inf", _) => Err(Fault::new(
                "`inf` is read only as an end of an integral, a sum or a product, or as the point of a limit",
            )),
            _ => match self.context.theory.meaning(name, &values, self)? {
                Some(node) => Ok(node),
                None if is_open && values.is_empty() => Ok(self.context.free_symbol(text)),
                None => Err(self.unknown(name, !values.is_empty())),
            },
        }
    }

    pub(super) fn operator(&mut self, name: &Name, operand: Node) -> Result<Node, Fault> {
        let Name { text, span } = name;
        let is_hidden = self.context.glossary.is_declared(text);
        let mut provisos = Vec::new();
        let operand = operand.provisional().adding_to(&mut provisos);
        if !is_hidden && let Some(node) = self.context.theory.operator(name, operand, self)? {
            // It sees the operand at other points too, where nothing can be asked of a witness.
            let is_local = |it: &Proviso| {
                matches!(
                    it.need,
                    Need::Real | Need::Whole | Need::NoJump | Need::Confirmed
                ) || it.subject.arbitraries().is_empty()
                    && !it
                        .subject
                        .variables()
                        .iter()
                        .any(|x| self.context.theory.is_structural(*x))
            };
            if !provisos.iter().all(is_local) {
                provisos.push(Need::Sampled.of(&Node::integer(0)));
            }
            return Ok(node.provided(provisos));
        }
        let is_known = self.node(&Expr::Name(name.clone())).is_ok()
            || function(text).is_some()
            || text == "sqrt";
        Err(if is_known {
            Fault::at(
                *span,
                format!("`{text}` is not an operator: square brackets are for Pi[…] and its like"),
            )
        } else {
            self.unknown(name, false)
        })
    }

    fn unknown(&self, name: &Name, is_called: bool) -> Fault {
        let text = name.text.as_str();
        let distance = |known: &&str| {
            let apart_from_case =
                strsim::damerau_levenshtein(&known.to_lowercase(), &text.to_lowercase());
            (apart_from_case, strsim::damerau_levenshtein(known, text))
        };
        let own = self.context.theory.vocabulary().unwrap_or_default();
        let words = || own.split_whitespace().chain(VOCABULARY.split_whitespace());
        let foreign = words().find_map(|word| word.strip_prefix(text)?.strip_prefix('>'));
        let candidates = words()
            .filter(|word| !word.contains('>'))
            .chain(Function::all().map(|function| -> &str { function.name() }))
            .chain(self.context.glossary.names())
            .chain(self.locals.iter().map(|(name, _)| name.as_str()))
            .filter(|_| text.len() <= 40);
        let nearest = candidates
            .min_by_key(distance)
            .filter(|known| 2 * distance(known).0 <= text.len());
        let guess = foreign
            .or(nearest)
            .map_or(".".to_owned(), |known| format!("; did you mean `{known}`?"));
        let remedy = if is_called {
            "Declare a function of your own with --function or --define; a product needs its `*`"
        } else {
            "Declare a symbol of your own with --symbol, or in `symbols`"
        };
        Fault::at(name.span, format!("unknown name `{text}`{guess} {remedy}"))
    }
}
