//! How a claim's LaTeX becomes equations, whether it was copied into the claim or is taken from a source.

use std::collections::BTreeSet;

use super::record::Formula;
use crate::formula::latex::{has_double_sign, links};
use crate::formula::{Dialect, Equation, Expr, Fault, Notation, Roles};
use crate::manuscript::{self, Chain, Link};

/// What a claim says about its LaTeX.
#[derive(Clone, Debug, Default)]
pub(crate) struct Transcript {
    /// The LaTeX as it was copied.
    pub(super) copied: Vec<String>,
    pub(super) label: Option<String>,
    pub(super) roles: Roles,
    /// Pieces of LaTeX, each with what to read in its place.
    pub(super) replacements: Vec<[String; 2]>,
    /// What the sides are said to satisfy, in terms of `side1`, `side2` and so on.
    /// Without it, each `=` is an equation.
    pub(super) states: Option<Vec<Equation>>,
}

/// A fault, and the text that it is in.
pub(super) type Misreading = (Fault, String);

/// The index of the side that a name such as `side1` stands for.
fn side_index(name: &str) -> Option<usize> {
    name.strip_prefix("side")?
        .parse::<usize>()
        .ok()?
        .checked_sub(1)
}

impl Transcript {
    /// The indices of the sides that `states` uses.
    pub(super) fn sides_used(&self) -> BTreeSet<usize> {
        let sides = self
            .states
            .iter()
            .flatten()
            .flat_map(|equation| [&equation.left, &equation.right]);
        let mut used = BTreeSet::new();
        for side in sides {
            side.visit(&mut |part| {
                used.extend(if let Expr::Name(name) = part {
                    side_index(&name.text)
                } else {
                    None
                })
            });
        }
        used
    }

    /// The formulae that `texts` state.
    pub(super) fn read(
        &self,
        texts: &[String],
        notation: &dyn Notation,
        origin: &str,
    ) -> Result<Vec<Formula>, Misreading> {
        let dialect = Dialect {
            notation,
            roles: &|name| self.roles.get(name),
        };
        let chains = || {
            texts
                .iter()
                .flat_map(|text| manuscript::chains(text))
                .collect::<Vec<_>>()
        };
        if self.states.is_some() || !self.replacements.is_empty() {
            return self.read_chains(&chains(), notation, origin);
        }
        let mut formulae = Vec::new();
        for text in texts {
            let formula = |equation| Formula {
                equation,
                text: text.clone(),
                origin: origin.to_owned(),
            };
            match dialect.equations(text) {
                Ok(equations) => formulae.extend(equations.into_iter().map(formula)),
                // A display may hold several statements.
                Err(fault) if chains().len() <= texts.len() => return Err((fault, text.clone())),
                Err(_) => return self.read_chains(&chains(), notation, origin),
            }
        }
        Ok(formulae)
    }

    pub(super) fn read_chains(
        &self,
        chains: &[Chain],
        notation: &dyn Notation,
        origin: &str,
    ) -> Result<Vec<Formula>, Misreading> {
        let dialect = Dialect {
            notation,
            roles: &|name| self.roles.get(name),
        };
        let sides: Vec<String> = chains
            .iter()
            .flat_map(|chain| &chain.sides)
            .map(|side| manuscript::replaced(side, &self.replacements))
            .collect();
        let side = |index: usize| -> Result<[Expr; 2], Misreading> {
            let missing = || {
                (
                    Fault::new(format!(
                        "there is no side{}: the formula has {} sides",
                        index + 1,
                        sides.len()
                    )),
                    String::new(),
                )
            };
            let text = sides.get(index).ok_or_else(missing)?;
            // Whoever says what the sides state has also checked how they are read.
            let read = |is_lower| match self.states {
                Some(_) => dialect.side(text, is_lower).map(|side| side.expr),
                None => dialect.expression(text, is_lower),
            };
            let [upper, lower] = [false, has_double_sign(text)]
                .map(|is_lower| read(is_lower).map_err(|fault| (fault, text.clone())));
            Ok([upper?, lower?])
        };
        let mut equations = Vec::new();
        if let Some(states) = &self.states {
            let values = self
                .sides_used()
                .into_iter()
                .map(|index| Ok((index, side(index)?)))
                .collect::<Result<Vec<_>, Misreading>>()?;
            for (Equation { left, right }, sign) in
                states.iter().flat_map(|stated| [(stated, 0), (stated, 1)])
            {
                let [left, right] = [left, right].map(|expr| {
                    filled(expr, &|index| {
                        values
                            .iter()
                            .find(|(own, _)| *own == index)
                            .map(|(_, value)| value[sign].clone())
                    })
                });
                equations.push(Equation { left, right });
            }
            equations.dedup();
        } else {
            let mut first = 0;
            for chain in chains {
                if chain.links.is_empty()
                    || chain
                        .links
                        .iter()
                        .any(|(link, _)| !matches!(link, Link::Equal | Link::Identical))
                {
                    return Err((
                        Fault::new(format!(
                            "`{}` is not an equality, so the claim needs `states`",
                            chain.text()
                        )),
                        String::new(),
                    ));
                }
                for index in first..first + chain.links.len() {
                    equations.extend(links(side(index)?.each_ref(), side(index + 1)?.each_ref()));
                }
                first += chain.sides.len();
            }
        }
        // The places of the names are in several texts, so a fault is shown without one.
        Ok(equations
            .into_iter()
            .map(|equation| Formula {
                equation,
                text: String::new(),
                origin: origin.to_owned(),
            })
            .collect())
    }
}

/// `template` with each `side1` filled in. A side is meant to be within reach of the template's variables.
fn filled(template: &Expr, side: &dyn Fn(usize) -> Option<Expr>) -> Expr {
    match template {
        Expr::Name(name) => side_index(&name.text)
            .and_then(side)
            .unwrap_or_else(|| template.clone()),
        _ => template.map(&mut |_, child| filled(child, side)),
    }
}
