//! The paper's names. `docs/reviewing/formulae.md` lists them for users.

use super::definitions::Medium;
use super::symbols::{self, T, V, Z};
use super::words::{Mode, Words, here};
use super::{kernels, routes};
use crate::algebra::{Operator, Symbol, indexed};
use crate::decide::exact;
use crate::decide::meaning::{Node, Resolver, arity};
use crate::derivation::navier::HALF_SPACE;
use crate::derivation::{self, Quantity};
use crate::formula::{Fault, Name};
use crate::kernel::Kernel;

/// The most derivatives in a name such as `f_ttz`, and the highest index of a kernel.
const MAX_INDEX: u32 = 16;
/// The most modes that `symbol` takes.
const MAX_MODES: usize = 5;
const MAX_SYMBOL_TERMS: usize = 30_000;

/// One name of each kind.
pub(super) const VOCABULARY: &str = "V alpha nu a b c m n k omega s t z pi I f f_t f_z f_tt f_tz f_zz Pi Psi Psi2 I1 I2 Lambda1p Lambda1m \
    Lambda2p Lambda2m A32 A52 B32 B52 C52 Ku1 Ku2 Ks1 Ks2 dG1 dG2 dG3 H1 H2 H3 P1 P2 A1 A2 g k_V Theta pi1 pi2 Q1 s1 s2 \
    symbol times Pi_hat kP1 kP2 G>dG1 dG>dG1 Ku>Ku1 Ks>Ks1 w>omega v>V";

fn front(name: &str) -> Option<Node> {
    let letters = name
        .strip_prefix("f_")
        .filter(|letters| !letters.is_empty());
    let letters = letters.or((name == "f").then_some(""))?;
    let [t, z] = ['t', 'z'].map(|letter| letters.matches(letter).count() as u32);
    ((t + z) as usize == letters.len() && t + z <= MAX_INDEX).then(|| symbols::front(t, z))
}

/// The kernel, and whether its value is to come from a Cauchy split.
fn kernel(name: &str) -> Option<(Kernel, bool)> {
    use Kernel::*;
    let index = |prefix| Some(indexed(name, prefix, "").filter(|n| *n <= MAX_INDEX)? as usize);
    let lambda = |prefix| match Operator::from_name(name.strip_prefix(prefix)?)? {
        Operator::Lambda(n, side) if n <= MAX_INDEX => Some(Lambda(n as usize, side)),
        _ => None,
    };
    let kernel = [A, C, S1, S2, Theta, A1, A2]
        .into_iter()
        .find(|kernel| kernel.to_string() == name)
        .or((name == "k_V").then_some(K))
        .or(index("P").map(P))
        .or(index("kP").map(Multiplier))
        .or(lambda("kernel_"));
    let by_split = lambda("split_").map(|kernel| (kernel, true));
    kernel.map(|kernel| (kernel, false)).or(by_split)
}

impl Words {
    pub(super) fn meaning(
        &mut self,
        name: &Name,
        values: &[Node],
        resolver: &Resolver<'_>,
    ) -> Result<Option<Node>, Fault> {
        let (text, model) = (name.text.as_str(), self.model);
        if matches!(text, "a" | "b" | "c") {
            resolver.context.convention("the shear wave speed is b = 1");
        }
        let field = |node: &Node| resolver.settled(node, &[Z, T]);
        let taking = |count| {
            (values.len() == count)
                .then_some(values)
                .ok_or_else(|| arity(name, count))
        };
        Ok(Some(if let Some((kernel, by_split)) = kernel(text) {
            let value = kernels::Value {
                kernel,
                model,
                by_split,
            };
            match kernel.arguments() {
                // These are taken at the claim's own k and ω.
                ["k", "omega"] => taking(0).map(|_| value.of(&here()))?,
                own => value.of(taking(own.len())?),
            }
        } else if let Some((route, count)) = routes::Route::from_name(text) {
            routes::Value { route, model }.of(taking(count)?)
        } else if text == "g" {
            kernels::node(Kernel::G, model, &[]).at(V, &taking(1)?[0])
        } else if text == "navier_Upsilon" && model == crate::Model::ModeOne {
            let nu = &symbols::symbol(symbols::NU);
            Medium { model, nu }.at_speed(&HALF_SPACE.upsilon, &taking(1)?[0])
        } else if text == "times" {
            self.filter(&taking(2)?[0], field(&values[1]))
        } else if text == "symbol" {
            self.symbol(&values.iter().map(field).collect::<Vec<_>>())?
        } else if text == "k" && !values.is_empty() {
            return Err(Fault::new("`k` is the wavenumber; Freund's k(V) is `k_V`"));
        } else if let Some(step) = self.step(name, values, resolver)? {
            step
        } else {
            let constant = self.constant(text)?;
            return constant.map(|node| taking(0).map(|_| node)).transpose();
        }))
    }

    /// A name that takes no arguments.
    fn constant(&mut self, text: &str) -> Result<Option<Node>, Fault> {
        if let Some(node) = symbols::named(text)
            .or_else(|| front(text))
            .or((text == "b").then(|| Node::integer(1)))
        {
            return Ok(Some(node));
        }
        match Symbol::from_name(text) {
            Some(symbol @ Symbol::Alpha) => return Ok(Some(self.power(symbol, 1))),
            Some(symbol @ (Symbol::Q(n) | Symbol::Pi(n))) if n <= MAX_INDEX => {
                // In the scalar theory the moments have closed forms.
                let closed = derivation::named_constant(text, self.model);
                return Ok(Some(match closed {
                    Some(sum) => self.node(&sum),
                    None => self.power(symbol, 1),
                }));
            }
            _ => {}
        }
        let hatted = text
            .strip_suffix("_hat")
            .or(text.starts_with("Lambda").then_some(text));
        if let Some(operator) = self.operator(hatted.unwrap_or_default())? {
            return Ok(Some(self.multiplier(operator, &here())));
        }
        if Operator::from_name(text).is_some() {
            return Err(Fault::new(format!(
                "`{text}` is an operator: write {text}[f], or {text}_hat for its multiplier"
            )));
        }
        self.closed_form(text)
    }

    /// The operator of this name, which must be within the derivation's limit.
    pub(super) fn operator(&self, name: &str) -> Result<Option<Operator>, Fault> {
        let checked = |operator| {
            Quantity::Operator(operator)
                .check(self.model)
                .map(|()| operator)
        };
        Ok(Operator::from_name(name).map(checked).transpose()?)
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
        let mut modes: Vec<Mode> = rates.as_chunks().0.to_vec();
        if modes.is_empty() {
            modes.push(here());
        }
        let terms = exact::in_words(field, &self.model)
            .ok_or_else(|| Fault::new("`symbol` needs a polynomial in the front"))?;
        let orderings: usize = (1..=modes.len()).product();
        if terms.iter().map(|(_, sum)| sum.len()).sum::<usize>() * orderings > MAX_SYMBOL_TERMS {
            return Err(Fault::new(format!(
                "the kernel would pass the limit of {MAX_SYMBOL_TERMS} terms"
            )));
        }
        let terms = terms
            .iter()
            .map(|(constant, sum)| constant.times(&self.on_modes(sum, &modes)));
        Ok(Node::sum(terms).over(&Node::integer(orderings as i64)))
    }
}
