//! The names of plain mathematics. `docs/reviewing/formulae.md` lists them for users.

use super::node::Node;
use super::operation::{Function, Op};
use super::resolve::{Resolver, arity, can_be_small, taylor};
use crate::formula::{Expr, Fault, Name};

/// The highest order of a Bessel function.
const MAX_INDEX: u32 = 16;
/// The most terms in a `sum`.
const MAX_SUMMANDS: i32 = 1000;

/// Names to suggest, as in [`Theory::vocabulary`](crate::decide::Theory::vocabulary).
const VOCABULARY: &str = "pi I J0 J1 J2 J3 sqrt exp log sin cos atan abs sign conj re im Gamma diff integral sum at taylor \
    i>I ln>log arctan>atan sgn>sign e>exp conjugate>conj integrate>integral int>integral";

fn function(name: &str) -> Option<Function> {
    let order = name
        .strip_prefix('J')
        .and_then(|digits| digits.parse().ok())
        .filter(|order| *order <= MAX_INDEX);
    let named = Function::NAMED
        .into_iter()
        .find(|(spelling, _)| *spelling == name)
        .map(|(_, function)| function);
    named.or(order.map(Function::Bessel))
}

pub(crate) fn whole(node: &Node, what: &str) -> Result<i32, Fault> {
    node.as_integer().ok_or_else(|| {
        Fault::new(format!(
            "{what} must be a whole number, not `{}`",
            node.spelled()
        ))
    })
}

impl Resolver<'_> {
    pub(super) fn built_in(&mut self, name: &Name, arguments: &[Expr]) -> Result<Node, Fault> {
        if let Some(node) = self.binder(name, arguments)? {
            return Ok(node);
        }
        let text = name.text.as_str();
        let values = self.nodes(arguments)?;
        let taking = |count: usize| {
            if values.len() == count {
                Ok(&values[..])
            } else {
                Err(arity(name, count))
            }
        };
        let is_open = self.context.theory.vocabulary().is_none();
        // Without brackets, Gamma or J1 may be a symbol.
        let is_symbol = is_open && values.is_empty() && text.starts_with(char::is_uppercase);
        match (text, function(text)) {
            ("I", _) => taking(0).map(|_| Node::leaf(Op::ImaginaryUnit)),
            _ if is_symbol => Ok(self.context.free_symbol(text)),
            (_, Some(function)) => Ok(taking(1)?[0].function(function)),
            ("sqrt", _) => Ok(self.root(taking(1)?[0].clone())),
            ("pi", _) => taking(0).map(|_| Node::leaf(Op::Pi)),
            ("inf", _) => Err(Fault::new("`inf` is read only as a limit of an integral")),
            ("O", _) => Err(Fault::new(
                "`O(…)` is read only as the last term of the right side, or of a bracket that ends it",
            )),
            _ => match self.context.theory.meaning(name, &values, self)? {
                Some(node) => Ok(node),
                None if is_open => taking(0).map(|_| self.context.free_symbol(text)),
                None => Err(self.unknown(name)),
            },
        }
    }

    pub(super) fn operator(&mut self, name: &Name, operand: Node) -> Result<Node, Fault> {
        if let Some(node) = self.context.theory.operator(name, operand)? {
            return Ok(node);
        }
        let Name { text, span } = name;
        let is_known = self.node(&Expr::Name(name.clone())).is_ok()
            || function(text).is_some()
            || text == "sqrt";
        Err(if is_known {
            Fault::at(
                *span,
                format!("`{text}` is not an operator: square brackets are for Pi[…] and its like"),
            )
        } else {
            self.unknown(name)
        })
    }

    /// The functions that take the name of a variable.
    fn binder(&mut self, name: &Name, arguments: &[Expr]) -> Result<Option<Node>, Fault> {
        Ok(Some(match (name.text.as_str(), arguments) {
            ("diff", [body, variable]) => {
                let Some(variable) = self.node(variable)?.as_variable() else {
                    return Err(Fault::new(format!(
                        "cannot differentiate by `{variable}`, which is not a free symbol"
                    )));
                };
                self.node(body)?.derivative(variable)
            }
            ("at", [body, variable, value]) => {
                let (body, _, variable) = self.bound(body, variable)?;
                body.at(variable, &self.node(value)?)
            }
            ("integral", [body, variable, lower, upper]) => {
                let (body, variable, _) = self.bound(body, variable)?;
                body.integral(&variable, &self.limit(lower)?, &self.limit(upper)?)
            }
            ("taylor", [body, variable, order]) => {
                let base = self.node(variable)?;
                if !can_be_small(&base) {
                    return Err(Fault::new(format!(
                        "cannot expand in `{variable}`, which is not a free symbol or f"
                    )));
                }
                taylor(
                    &self.node(body)?,
                    &base,
                    whole(&self.node(order)?, "the order")?,
                )?
            }
            ("sum", [body, variable, first, last]) => {
                let (first, last) = (
                    whole(&self.node(first)?, "a sum's limit")?,
                    whole(&self.node(last)?, "a sum's limit")?,
                );
                if last.saturating_sub(first) >= MAX_SUMMANDS {
                    return Err(Fault::new(format!(
                        "a sum is limited to {MAX_SUMMANDS} terms"
                    )));
                }
                let terms = (first..=last)
                    .map(|index| self.with(variable, Node::integer(index.into()), body));
                Node::sum(terms.collect::<Result<Vec<_>, _>>()?)
            }
            ("diff", _) => return Err(arity(name, 2)),
            ("at" | "taylor", _) => return Err(arity(name, 3)),
            ("integral" | "sum", _) => return Err(arity(name, 4)),
            _ => return Ok(None),
        }))
    }

    /// A limit of an integral, which may be `inf` or `-inf`.
    fn limit(&mut self, expr: &Expr) -> Result<Node, Fault> {
        let infinity = Expr::name("inf");
        match expr {
            _ if *expr == infinity => Ok(Node::leaf(Op::Infinity)),
            _ if *expr == infinity.negated() => Ok(Node::leaf(Op::Infinity).negated()),
            _ => self.node(expr),
        }
    }

    fn unknown(&self, name: &Name) -> Fault {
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
            .chain(self.own_names())
            .filter(|_| text.len() <= 40);
        let nearest = candidates
            .min_by_key(distance)
            .filter(|known| 2 * distance(known).0 <= text.len());
        let guess = foreign
            .or(nearest)
            .map_or(String::new(), |known| format!("; did you mean `{known}`?"));
        let stop = if guess.is_empty() { "." } else { "" };
        Fault::at(
            name.span,
            format!(
                "unknown name `{text}`{guess}{stop} Declare a symbol of your own with --symbol, or in `symbols`"
            ),
        )
    }
}
