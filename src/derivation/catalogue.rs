//! The derived quantities by name, with their limits.

use std::fmt;

use super::matching::{Loading, Matching};
use super::operators::{MAX_INDEX, expansion};
use super::release_rate::history_term;
use super::wiener_hopf::Symbolic;
use crate::Model;
use crate::algebra::{Operator, Series, Side, Sum, Symbol, indexed};
use crate::numerics::Cache;

/// The loading terms m and n are kept through this order in f.
pub(super) const LOADED_ORDER: usize = 2;

/// Why a name has no closed form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    #[error(
        "`{0}` is not a derived name; the names are A32, A52, B32, B52, C52, and for n = 1, 2, … \
         Ku<n>, Ks<n>, dG<n>, H<n>, Lambda<n>p, Lambda<n>m, L<n>, I<n> and Psi<n>"
    )]
    UnknownName(String),
    #[error(
        "`{0}` belongs to the scalar theory's inner solution, and Mode I has no such coefficient"
    )]
    ScalarOnly(String),
    #[error("`{0}` is past the limit: no form of it can be derived at such an order")]
    PastEveryLimit(String),
    #[error("`{name}` is past the limit: the index of an operator is at most {limit}")]
    IndexPastLimit { name: String, limit: u32 },
    #[error("`{name}` is past the limit: in the {model} theory, {what} stops at order {limit}")]
    OrderPastLimit {
        name: String,
        model: Model,
        what: &'static str,
        limit: usize,
    },
}

/// Something that has a closed form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// A^(j+1/2) for letter 0, B^(j+1/2) for letter 1, and so on: (A.10) and (A.11).
    Inner { j: usize, letter: usize },
    /// A term of K^u/K₀ (`Minus`) or K^σ/K₀ (`Plus`).
    Intensity(Side, usize),
    /// δG⁽ⁿ⁾.
    ReleaseRate(usize),
    /// H⁽ⁿ⁾, which the paper defines at m = n = 0.
    History(usize),
    /// An operator, applied to f.
    Operator(Operator),
}

impl Quantity {
    pub(crate) fn from_name(name: &str) -> Result<Self, Error> {
        let order = |prefix| indexed(name, prefix, "").map(|n| n as usize);
        let mut inner =
            (1..=LOADED_ORDER).flat_map(|j| (0..=j).map(move |letter| Self::Inner { j, letter }));
        let not_in_a_basis =
            |operator: &Operator| !matches!(operator, Operator::Pi | Operator::P(_));
        let quantity = (order("Ku").map(|n| Self::Intensity(Side::Minus, n)))
            .or_else(|| order("Ks").map(|n| Self::Intensity(Side::Plus, n)))
            .or_else(|| order("dG").map(Self::ReleaseRate))
            .or_else(|| order("H").map(Self::History))
            .or_else(|| {
                Operator::from_name(name)
                    .filter(not_in_a_basis)
                    .map(Self::Operator)
            })
            .or_else(|| inner.find(|quantity| quantity.to_string() == name))
            .ok_or_else(|| Error::UnknownName(name.to_owned()))?;
        if quantity.order() == u32::MAX as usize {
            return Err(Error::PastEveryLimit(name.to_owned()));
        }
        Ok(quantity)
    }

    /// The order of the derivation that gives it.
    pub(crate) fn order(self) -> usize {
        match self {
            Self::Inner { j: n, .. }
            | Self::Intensity(_, n)
            | Self::ReleaseRate(n)
            | Self::History(n) => n,
            Self::Operator(operator) => operator.index() as usize,
        }
    }

    /// Refuses an order past `limit`, which is that of `what`.
    pub(crate) fn check_order(
        self,
        model: Model,
        what: &'static str,
        limit: usize,
    ) -> Result<(), Error> {
        if self.order() <= limit {
            return Ok(());
        }
        Err(Error::OrderPastLimit {
            name: self.to_string(),
            model,
            what,
            limit,
        })
    }

    /// Refuses, without any work, what [`canonical`](Self::canonical) would refuse.
    pub(crate) fn check(self, model: Model) -> Result<(), Error> {
        match (self, model) {
            (Self::Inner { .. }, Model::ModeOne) => Err(Error::ScalarOnly(self.to_string())),
            (Self::Operator(_), _) => {
                self.check_order(model, "the expansion of an operator", MAX_INDEX as usize)
            }
            (_, Model::Scalar) => self.check_order(model, "the canonical form", 8),
            (_, Model::ModeOne) => self.check_order(model, "the canonical form", 7),
        }
    }

    /// The closed form in the canonical basis. Each is derived once in a process.
    ///
    /// In the scalar theory, orders 1 and 2 come from matched asymptotics, with m and n in all but H.
    /// Everything else comes from the Wiener–Hopf recursion, at m = n = 0.
    pub(crate) fn canonical(self, model: Model) -> Result<Sum, Error> {
        static KNOWN: Cache<(Quantity, Model), Result<Sum, Error>> = Cache::new();
        self.check(model)?;
        KNOWN.get((self, model), || self.derive(model))
    }

    /// The canonical form at m = n = 0.
    pub(crate) fn unloaded(self, model: Model) -> Result<Sum, Error> {
        let form = self.canonical(model)?;
        Ok(if self.order() <= LOADED_ORDER {
            form.without(&[Symbol::M, Symbol::N])
        } else {
            form
        })
    }

    fn derive(self, model: Model) -> Result<Sum, Error> {
        let loaded = model == Model::Scalar && self.order() <= LOADED_ORDER;
        let matching = || Matching::solve(self.order(), Loading::Kept);
        Ok(match self {
            Self::Inner { j, letter } => matching().coefficient(j, letter),
            Self::Intensity(side, n) if loaded => matching().intensity(side)[n].clone(),
            Self::Intensity(side, n) => Symbolic::of_upsilon(side, model, n).intensity()[n].clone(),
            // (A.45) and (B.13): G/G₀ is the product of the two intensity factors.
            Self::ReleaseRate(n) => {
                let form = if loaded {
                    Self::canonical
                } else {
                    Self::unloaded
                };
                let intensity = |side| series(n, |j| form(Self::Intensity(side, j), model));
                intensity(Side::Minus)?.product_term(&intensity(Side::Plus)?, n)
            }
            Self::History(n) => {
                history_term(&series(n, |j| Self::ReleaseRate(j).unloaded(model))?, model)
            }
            Self::Operator(operator) => expansion(operator, model)?.on_front().clone(),
        })
    }

    /// The name as the paper spells it.
    pub(crate) fn latex(self) -> String {
        match self {
            Self::Inner { j, letter } => format!("{}^{{({}/2)}}", capital(letter), 2 * j + 1),
            Self::Intensity(Side::Minus, n) => format!("K^{{u({n})}}"),
            Self::Intensity(Side::Plus, n) => format!(r"K^{{\sigma({n})}}"),
            Self::ReleaseRate(n) => format!(r"\delta G^{{({n})}}"),
            Self::History(n) => format!("H^{{({n})}}"),
            Self::Operator(operator) => operator.latex() + "[f]",
        }
    }
}

/// 1 + Σ `term(n)`.
fn series(order: usize, term: impl Fn(usize) -> Result<Sum, Error>) -> Result<Series<Sum>, Error> {
    let terms = (1..=order).map(term).collect::<Result<Vec<_>, _>>()?;
    Ok(Series::polynomial(
        order,
        std::iter::once(Sum::one()).chain(terms),
    ))
}

fn capital(letter: usize) -> char {
    char::from(b'A' + letter as u8)
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Inner { j, letter } => write!(out, "{}{}2", capital(letter), 2 * j + 1),
            Self::Intensity(Side::Minus, n) => write!(out, "Ku{n}"),
            Self::Intensity(Side::Plus, n) => write!(out, "Ks{n}"),
            Self::ReleaseRate(n) => write!(out, "dG{n}"),
            Self::History(n) => write!(out, "H{n}"),
            Self::Operator(operator) => operator.fmt(out),
        }
    }
}
