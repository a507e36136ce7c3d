//! Closed forms as the paper would write them, which is not always the canonical basis.
//!
//! Two facts shorten G, and [`invariants`](super::invariants) checks both. G/G₀ is the square of
//! the intensity factor for exp(Σ Lₙ/pⁿ). And with the history parts of the Lₙ in their place, that
//! square is 1 + Σ H⁽ⁿ⁾.

use super::history::history_of_logarithm;
use super::operators::MAX_INDEX;
use super::packed::{self, PackedIntensity};
use super::recursion::Recursion;
use super::wiener_hopf::{Symbolic, odd_logarithm};
use super::{Error, Quantity};
use crate::Model;
use crate::algebra::{Multiplier, Operator, Ring, Series, Side, Sum, Symbol, ratio};

/// The highest order of K that is written out in Λₙ. It takes 50 MB of text.
const MAX_WRITTEN_ORDER: usize = 12;

/// Which operators a closed form is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// As the paper would. Scalar: Pi, and H in Psi. Mode I: K in Lambda, dG in P1, P2, L3, …, and H in I
    Paper,
    /// The basis in which equal things look equal: Pi, or P, Q and pi
    Canonical,
    /// The fewest terms, the same in both theories, at m = n = 0: K in Lambda, dG in L, and H in I
    Compact,
}

/// How a form is reached.
#[derive(Clone, Copy)]
enum Route {
    Canonical,
    InLambda(Side),
    /// The square of the intensity factor that has this logarithm.
    Square(fn(u32) -> Multiplier),
}

/// A request for a closed form that is within the limits.
#[derive(Clone, Copy)]
pub(crate) struct Presentation {
    quantity: Quantity,
    model: Model,
    route: Route,
}

impl Presentation {
    /// Refuses at once what cannot even be counted.
    pub(crate) fn new(quantity: Quantity, model: Model, form: Form) -> Result<Self, Error> {
        let in_words = form == Form::Compact || (form, model) == (Form::Paper, Model::ModeOne);
        let route = match (quantity, form) {
            (Quantity::Intensity(side, _), _) if in_words => Route::InLambda(side),
            (Quantity::ReleaseRate(_), Form::Compact) => Route::Square(named_logarithm),
            (Quantity::ReleaseRate(3..), _) if in_words => Route::Square(logarithm_in_p),
            (Quantity::History(_), _) if in_words => Route::Square(history_in_i),
            (Quantity::History(_), Form::Paper) => Route::Square(history_in_psi),
            _ => Route::Canonical,
        };
        match route {
            Route::Canonical => quantity.check(model),
            Route::InLambda(_) => {
                quantity.check_order(model, "the count of words in Lambda", packed::MAX_ORDER)
            }
            Route::Square(_) if form == Form::Paper => {
                quantity.check_order(model, "the paper's form", 8)
            }
            Route::Square(_) => quantity.check_order(model, "the compact form", MAX_INDEX as usize),
        }?;
        Ok(Self {
            quantity,
            model,
            route,
        })
    }

    pub(crate) fn quantity(self) -> Quantity {
        self.quantity
    }

    /// Refuses at once what can be counted but not written out.
    pub(crate) fn check_writable(self) -> Result<(), Error> {
        self.quantity
            .check_order(self.model, "every format but `count`", MAX_WRITTEN_ORDER)
    }

    /// The form. `solved` hears of each order as it is finished.
    pub(crate) fn sum(self, solved: &dyn Fn(usize)) -> Result<Sum, Error> {
        self.check_writable()?;
        let order = self.quantity.order();
        match self.route {
            Route::Canonical => {
                // Lower orders cost little, are kept, and mark the progress.
                for lower in 1..order {
                    match self.quantity {
                        Quantity::Intensity(side, _) => Quantity::Intensity(side, lower),
                        Quantity::ReleaseRate(_) | Quantity::History(_) => {
                            Quantity::ReleaseRate(lower)
                        }
                        Quantity::Inner { .. } | Quantity::Operator(_) => break,
                    }
                    .canonical(self.model)?;
                    solved(lower);
                }
                self.quantity.canonical(self.model)
            }
            Route::InLambda(side) => Ok(PackedIntensity::new(order, solved).to_sum(side)),
            Route::Square(logarithm) => {
                let factor = Symbolic::from_logarithm(order, logarithm);
                let mut recursion = Recursion::new(&factor);
                let root = Series::starting(Sum::one(), order, |n| {
                    let term = recursion.next_order();
                    solved(n);
                    term
                });
                Ok(gather_psi(root.product_term(&root, order)))
            }
        }
    }

    /// The number of terms in the form as it is printed. It builds each with its exact coefficient.
    pub(crate) fn count(self, solved: &dyn Fn(usize)) -> Result<usize, Error> {
        match self.route {
            Route::InLambda(_) => Ok(PackedIntensity::new(self.quantity.order(), solved).len()),
            _ => Ok(self.sum(solved)?.groups().len()),
        }
    }
}

/// The closed form of `quantity` as the paper would write it.
pub(crate) fn paper_form(quantity: Quantity, model: Model) -> Result<Sum, Error> {
    Presentation::new(quantity, model, Form::Paper)?.sum(&|_| ())
}

fn named_logarithm(n: u32) -> Multiplier {
    Multiplier::operator(Operator::L(n))
}

/// L₁ and L₂ in the paper's P₁ and P₂. Each higher Lₙ is one new kernel.
fn logarithm_in_p(n: u32) -> Multiplier {
    if n <= 2 {
        odd_logarithm(n, Model::ModeOne)
    } else {
        named_logarithm(n)
    }
}

/// The history part of Lₙ in Iₙ. Only I₂ is scaled, as L₂ = −½V × iω|k|P₂.
fn history_in_i(n: u32) -> Multiplier {
    let factor = if n == 2 {
        Sum::symbol(Symbol::V).scale(&ratio(1, 2))
    } else {
        -Sum::one()
    };
    Multiplier::operator(Operator::I(n)).times_constant(&factor)
}

/// The history part of the scalar Lₙ in powers of Ψ and ∂z.
///
/// Π = −(∂t + Ψ)/α² by (A.49). Then Π² gives ∂tΨ = −(Ψ² + α²∂z²)/2, which is (A.54), and which
/// removes the time derivatives one by one.
fn history_in_psi(n: u32) -> Multiplier {
    let psi = Multiplier::operator(Operator::Psi(1));
    let on_front = history_of_logarithm(n, Model::Scalar)
        .on_front()
        .rewrite(&Sum::front_derivative, &|_, x| {
            (x.dt() + psi.apply(x)) * -Sum::alpha_power(-2)
        });
    let mut history = Multiplier::new(&on_front);
    loop {
        let mut reduced = Sum::zero();
        for (constant, operators, t, z) in history.terms() {
            let (left, term) = match (operators.len(), t) {
                (0, _) | (_, 0) => (operators.len(), Sum::front_derivative(t, z)),
                (power, _) => {
                    let x = Sum::front_derivative(t - 1, z);
                    let twice = psi.apply(&psi.apply(&x)) + Sum::alpha_power(2) * x.dz().dz();
                    (power - 1, twice.scale(&ratio(-1, 2)))
                }
            };
            reduced.add_product(&constant, &(0..left).fold(term, |term, _| psi.apply(&term)));
        }
        if &reduced == history.on_front() {
            return history;
        }
        history = Multiplier::new(&reduced);
    }
}

/// Writes each Ψⁿ as nΨₙ, in a sum whose only operator is Ψ. Other sums are left as they are.
fn gather_psi(sum: Sum) -> Sum {
    if !sum.operators().into_iter().eq([Operator::Psi(1)]) {
        return sum;
    }
    sum.rewrite(&Sum::front_derivative, &|operators, argument| {
        argument
            .apply(Operator::Psi(operators.len() as u32))
            .scaled(&operators.len().into())
    })
}
