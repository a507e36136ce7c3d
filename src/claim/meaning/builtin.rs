//! The built-in names. `docs/reviewing/formulae.md` lists them for users.

use super::node::Node;
use super::operation::{Function, Kernel, Op, Route, Var};
use super::resolve::{Resolver, arity, taylor};
use super::words::Mode;
use crate::algebra::{Operator, Symbol, indexed};
use crate::claim::exact;
use crate::derivation::{self, Quantity};
use crate::formula::{Expr, Fault, Name};

/// The most derivatives in a name such as `f_ttz`, and the highest order of a Bessel function.
const MAX_INDEX: u32 = 16;
/// The most terms in a `sum`.
const MAX_SUMMANDS: i32 = 1000;
/// The most modes that `symbol` takes.
const MAX_MODES: usize = 5;
const MAX_SYMBOL_TERMS: usize = 30_000;

/// One name of each kind, to suggest for a misspelt one.
const EXAMPLES: &str = "V alpha nu a c m n k omega s t z pi I f f_t f_z f_tt f_tz f_zz Pi Psi Psi2 I1 I2 Lambda1p Lambda1m \
    Lambda2p Lambda2m A32 A52 B32 B52 C52 Ku1 Ku2 Ks1 Ks2 dG1 dG2 dG3 H1 H2 H3 P1 P2 A1 A2 g k_V Theta pi1 pi2 Q1 s1 s2 \
    J0 J1 J2 J3 sqrt exp log sin cos atan abs sign conj re im Gamma diff integral sum at taylor symbol times Pi_hat kP1 kP2";

/// What other systems call things.
const FOREIGN: [(&str, &str); 14] = [
    ("G", "dG1"),
    ("dG", "dG1"),
    ("Ku", "Ku1"),
    ("Ks", "Ks1"),
    ("i", "I"),
    ("ln", "log"),
    ("arctan", "atan"),
    ("sgn", "sign"),
    ("w", "omega"),
    ("v", "V"),
    ("e", "exp"),
    ("conjugate", "conj"),
    ("integrate", "integral"),
    ("int", "integral"),
];

fn front(name: &str) -> Option<Node> {
    let letters = if name == "f" {
        ""
    } else {
        name.strip_prefix("f_")
            .filter(|letters| !letters.is_empty())?
    };
    let [t, z] = ['t', 'z'].map(|letter| letters.matches(letter).count() as u32);
    ((t + z) as usize == letters.len() && t + z <= MAX_INDEX).then(|| Node::front(t, z))
}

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

/// A kernel, and how many arguments it takes.
fn kernel(name: &str) -> Option<(Kernel, usize)> {
    let plain = [
        (Kernel::A, 0),
        (Kernel::C, 0),
        (Kernel::K, 0),
        (Kernel::S1, 0),
        (Kernel::S2, 0),
        (Kernel::Theta, 1),
        (Kernel::A1, 2),
        (Kernel::A2, 2),
    ];
    let numbered = indexed(name, "P", "")
        .filter(|n| *n <= MAX_INDEX)
        .map(|n| (Kernel::P(n), 1));
    plain
        .into_iter()
        .find(|(kernel, _)| kernel.name() == name)
        .or(numbered)
}

/// A kernel that is taken at the claim's own k and ω.
fn spectral_kernel(name: &str) -> Option<Kernel> {
    let lambda = |prefix| match Operator::from_name(name.strip_prefix(prefix)?)? {
        Operator::Lambda(n, side) if n <= MAX_INDEX => Some((n, side)),
        _ => None,
    };
    (indexed(name, "kP", "")
        .filter(|n| *n <= MAX_INDEX)
        .map(Kernel::Multiplier))
    .or(lambda("kernel_").map(|(n, side)| Kernel::Lambda(n, side)))
    .or(lambda("split_").map(|(n, side)| Kernel::Split(n, side)))
}

fn here() -> Mode {
    [Node::symbol(Var::K), Node::symbol(Var::OMEGA)]
}

pub(super) fn whole(node: &Node, what: &str) -> Result<i32, Fault> {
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
        if let Some(function) = function(text) {
            return Ok(taking(1)?[0].function(function));
        }
        if let Some((kernel, count)) = kernel(text) {
            return Ok(Node::kernel(kernel, self.model, taking(count)?));
        }
        if let Some((route, count)) = Route::from_name(text) {
            let fixed = [
                &Node::parameters(self.model)[..],
                &[Node::front(0, 0)],
                taking(count)?,
            ]
            .concat();
            return Ok(Node::new(Op::Route(route, self.model), fixed));
        }
        match text {
            "sqrt" => Ok(self.root(taking(1)?[0].clone())),
            "g" => Ok(Node::kernel(Kernel::G, self.model, &[]).at(Var::V, &taking(1)?[0])),
            "times" => Ok(self.words.filter(&taking(2)?[0], values[1].clone())),
            "symbol" => self.symbol(&values),
            "k" if !values.is_empty() => {
                Err(Fault::new("`k` is the wavenumber; Freund's k(V) is `k_V`"))
            }
            "O" => Err(Fault::new(
                "`O(…)` is read only as the last term of the right side, or of a bracket that ends it",
            )),
            _ => match self.step(name, &values)? {
                Some(node) => Ok(node),
                None => self.constant(name).and_then(|node| taking(0).map(|_| node)),
            },
        }
    }

    /// A name that takes no arguments.
    fn constant(&mut self, name: &Name) -> Result<Node, Fault> {
        let text = name.text.as_str();
        let variable = Var::built_in()
            .find(|variable| variable.spelling() == text)
            .map(Node::symbol);
        let spectral =
            spectral_kernel(text).map(|kernel| Node::kernel(kernel, self.model, &here()));
        if let Some(node) = variable.or(spectral).or_else(|| front(text)) {
            return Ok(node);
        }
        match text {
            "I" => return Ok(Node::leaf(Op::ImaginaryUnit)),
            "pi" => return Ok(Node::leaf(Op::Pi)),
            "alpha" => return Ok(Node::alpha()),
            "inf" => return Err(Fault::new("`inf` is read only as a limit of an integral")),
            _ => {}
        }
        if let Some(symbol @ (Symbol::Q(n) | Symbol::Pi(n))) = Symbol::from_name(text)
            && n <= MAX_INDEX
        {
            // In the scalar theory the moments have closed forms.
            let closed =
                derivation::named_constant(text, self.model).map(|sum| self.words.node(&sum));
            let kernel = if symbol == Symbol::Q(n) {
                Kernel::Q(n)
            } else {
                Kernel::Pi(n)
            };
            return Ok(closed.unwrap_or_else(|| Node::kernel(kernel, self.model, &[])));
        }
        let hatted = text
            .strip_suffix("_hat")
            .or(text.starts_with("Lambda").then_some(text));
        if let Some(operator) = hatted.and_then(Operator::from_name) {
            self.within_limit(operator)?;
            return Ok(self.words.multiplier(operator, &here()));
        }
        if Operator::from_name(text).is_some() {
            return Err(Fault::new(format!(
                "`{text}` is an operator: write {text}[f], or {text}_hat for its multiplier"
            )));
        }
        self.closed_form(text)?.ok_or_else(|| self.unknown(name))
    }

    pub(super) fn operator(&mut self, name: &Name, field: Node) -> Result<Node, Fault> {
        let Some(operator) = Operator::from_name(&name.text) else {
            let is_known = self.node(&Expr::Name(name.clone())).is_ok()
                || function(&name.text).is_some()
                || name.text == "sqrt";
            let message = format!(
                "`{}` is not an operator: square brackets are for Pi[…] and its like",
                name.text
            );
            return Err(if is_known {
                Fault::at(name.span, message)
            } else {
                self.unknown(name)
            });
        };
        self.within_limit(operator)?;
        Ok(self.words.apply(operator, field))
    }

    fn within_limit(&self, operator: Operator) -> Result<(), Fault> {
        Quantity::Operator(operator)
            .check(self.model)
            .map_err(|error| Fault::new(error.to_string()))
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
                if base.as_variable().is_none() && base != Node::front(0, 0) {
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

    /// `symbol(e)` or `symbol(e, k1, omega1, …)`: the symmetric kernel of e on that many modes.
    fn symbol(&mut self, values: &[Node]) -> Result<Node, Fault> {
        let Some((field, rates)) = values
            .split_first()
            .filter(|(_, rates)| rates.len() % 2 == 0 && rates.len() <= 2 * MAX_MODES)
        else {
            return Err(Fault::new(format!(
                "`symbol` takes a field, then k and omega for each of up to {MAX_MODES} modes"
            )));
        };
        let mut modes: Vec<Mode> = rates
            .chunks(2)
            .map(|pair| [pair[0].clone(), pair[1].clone()])
            .collect();
        if modes.is_empty() {
            modes.push(here());
        }
        let terms = exact::in_words(field, self.model)
            .ok_or_else(|| Fault::new("`symbol` needs a polynomial in the front"))?;
        let orderings: usize = (1..=modes.len()).product();
        if terms.iter().map(|(_, sum)| sum.len()).sum::<usize>() * orderings > MAX_SYMBOL_TERMS {
            return Err(Fault::new(format!(
                "the kernel would pass the limit of {MAX_SYMBOL_TERMS} terms"
            )));
        }
        let total = Node::sum(
            terms
                .iter()
                .map(|(constant, sum)| constant.times(&self.words.on_modes(sum, &modes))),
        );
        Ok(total.over(&Node::integer(orderings as i64)))
    }

    fn unknown(&self, name: &Name) -> Fault {
        let text = name.text.as_str();
        let distance = |known: &&str| {
            let apart_from_case =
                strsim::damerau_levenshtein(&known.to_lowercase(), &text.to_lowercase());
            (apart_from_case, strsim::damerau_levenshtein(known, text))
        };
        let foreign = FOREIGN
            .into_iter()
            .find(|(other, _)| *other == text)
            .map(|(_, ours)| ours);
        let candidates = EXAMPLES
            .split_whitespace()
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
