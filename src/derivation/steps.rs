//! The chain of steps that leads to a closed form.

use super::catalogue::LOADED_ORDER;
use super::document::{Cell, Item, Label, Section};
use super::field::Powers;
use super::matching::{Loading, Matching, Role, Row};
use super::outer::Eigenfield;
use super::presentation::paper_form;
use super::release_rate::speed_factor;
use super::wiener_hopf::Symbolic;
use super::{Error, Quantity, navier_steps};
use crate::Model;
use crate::algebra::{Notation, Operator, Side, Sum};

/// Past this order the steps are megabytes long.
const MAX_ORDER: usize = 5;
const SIDES: [Side; 2] = [Side::Minus, Side::Plus];

/// Refuses, without any work, what [`steps`] would refuse.
pub(crate) fn check(quantity: Quantity, model: Model) -> Result<(), Error> {
    quantity.check_order(model, "the listing of steps", MAX_ORDER)?;
    quantity.check(model)
}

/// The steps to `quantity`: appendix A in the scalar theory, and appendix B in Mode I.
pub(crate) fn steps(quantity: Quantity, model: Model) -> Result<Vec<Section>, Error> {
    check(quantity, model)?;
    let order = quantity.order();
    let mut sections = match (quantity, model) {
        (Quantity::Operator(Operator::Psi(_)), _) => vec![
            factors(order, Model::Scalar)?,
            history_operators(order, Model::Scalar, Operator::Psi)?,
        ],
        (Quantity::Operator(Operator::I(_)), _) => vec![
            factors(order, model)?,
            history_operators(order, model, Operator::I)?,
        ],
        (Quantity::Operator(_), _) => vec![factors(order, model)?],
        (_, Model::Scalar) => matched_asymptotics(order),
        (_, Model::ModeOne) => vec![
            factors(order, model)?,
            recursion(order)?,
            expanded_intensities(order)?,
        ],
    };
    if model == Model::ModeOne && !matches!(quantity, Quantity::Operator(Operator::Psi(_))) {
        sections.splice(0..0, navier_steps::sections());
    }
    if let Quantity::ReleaseRate(_) | Quantity::History(_) = quantity {
        sections.push(release_rate(order, model)?);
    }
    if let Quantity::History(_) = quantity {
        let family = if model == Model::Scalar {
            Operator::Psi
        } else {
            Operator::I
        };
        sections.extend([
            history_operators(order, model, family)?,
            separation(order, model)?,
        ]);
    }
    if let Quantity::Inner { .. } = quantity {
        // The intensity factors come after the inner coefficients.
        sections.pop();
    }
    Ok(sections)
}

impl Quantity {
    /// The left side of its formula.
    pub(crate) fn label(self) -> Label {
        let argument = if matches!(self, Self::Operator(_)) {
            "[f]"
        } else {
            ""
        };
        Label::new(format!("{self}{argument}"), self.latex())
    }

    fn is(self, value: Sum) -> Item {
        Item::Formula {
            name: self.label(),
            value,
        }
    }
}

pub(super) fn section(
    title: &str,
    explanation: &'static str,
    items: impl IntoIterator<Item = Item>,
) -> Section {
    Section {
        title: title.to_owned(),
        explanation,
        items: items.into_iter().collect(),
    }
}

fn canonical(quantities: impl Iterator<Item = Quantity>, model: Model) -> Result<Vec<Item>, Error> {
    quantities
        .map(|quantity| Ok(quantity.is(quantity.canonical(model)?)))
        .collect()
}

fn intensities(order: usize) -> impl Iterator<Item = Quantity> {
    (1..=order).flat_map(|n| SIDES.map(|side| Quantity::Intensity(side, n)))
}

fn matched_asymptotics(order: usize) -> Vec<Section> {
    let loading = if order <= LOADED_ORDER {
        Loading::Kept
    } else {
        Loading::Dropped
    };
    let matching = Matching::solve(order, loading);
    let inner = (0..=order).map(|j| {
        let power = 2 * j + 1;
        let caption = Label::new(format!("U^({power}/2)"), format!("U^{{({power}/2)}}"));
        powers_table(caption, 'S', matching.inner(j))
    });
    let reexpanded = (0..=order).map(|n| powers_table(epsilon(n), 's', &matching.reexpanded(n)));
    let eigenfields = (0..order).map(|j| Item::Table {
        caption: Label::new(
            format!("xi^{j}/gamma^-"),
            format!(r"\xi^{{{j}}}/\gamma^{{-}}"),
        ),
        columns: &["term", "coefficient"],
        rows: (Eigenfield::new(j, order).apply(&Sum::front()).into_iter())
            .map(|(key, value)| vec![Cell::Label(polar_term(key)), Cell::Value(value)])
            .collect(),
    });
    let tables = (0..=order).map(|n| Item::Table {
        caption: epsilon(n),
        columns: &["term", "use", "inner", "outer", "residual"],
        rows: matching.rows(n).into_iter().map(matching_row).collect(),
    });
    let coefficients = (1..=order).flat_map(|j| (0..=j).map(move |letter| (j, letter)));
    let coefficients = coefficients
        .map(|(j, letter)| Quantity::Inner { j, letter }.is(matching.coefficient(j, letter)));
    let amplitudes = (1..=order).flat_map(|n| (0..n).map(move |degree| (n, degree)));
    let amplitudes = amplitudes.map(|(n, degree)| Item::Formula {
        name: amplitude(n, degree),
        value: matching.amplitude(n, degree).clone(),
    });
    let series = SIDES.map(|side| (side, matching.intensity(side)));
    let intensities = (1..=order).flat_map(|n| {
        series
            .iter()
            .map(move |(side, terms)| Quantity::Intensity(*side, n).is(terms[n].clone()))
    });
    vec![
        section(
            "The inner solution",
            "The wave equation (A.7) is solved order by order about the moving front, as in (A.8) to \
             (A.11). Each order is the imaginary part of the sum of its terms, shown here with the \
             coefficients that the matching finds. Past order 2, m = n = 0.",
            inner,
        ),
        section(
            "The inner solution about the straight front",
            "S is replaced by s, and the terms are gathered by their order in epsilon, as in (A.12) to (A.14).",
            reexpanded,
        ),
        section(
            "The outer solution",
            "The straight crack has one singular field for each power of xi, as in (A.28) and (A.32). \
             Each is shown with the amplitude f.",
            eigenfields,
        ),
        section(
            "The matching tables",
            "At each order in epsilon the two solutions must have the same terms. One row for each \
             power of r determines an unknown. The others are spare, and their residuals must vanish.",
            tables,
        ),
        section(
            "The matched coefficients",
            "These are the inner coefficients, as in (A.34), (A.35) and (A.40), and then the outer \
             amplitudes, each of which includes its constant prefactor, as in (A.37).",
            coefficients.chain(amplitudes),
        ),
        section(
            "The intensity factors",
            "The opening behind the front and the stress ahead of it give the two intensity factors, \
             relative to those of the straight front, as in (A.41) to (A.44).",
            intensities,
        ),
    ]
}

fn epsilon(n: usize) -> Label {
    Label::new(
        format!("order epsilon^{n}"),
        format!(r"\text{{order }} \epsilon^{{{n}}}"),
    )
}

/// The paper numbers its outer amplitudes through the orders: q₀; q₁, q₂; and so on.
fn amplitude(order: usize, degree: usize) -> Label {
    let index = order * (order - 1) / 2 + degree;
    Label::new(format!("q{index}"), format!("q_{{{index}}}"))
}

fn powers_table(caption: Label, variable: char, field: &Powers) -> Item {
    let row = |(&(a, b), value): (&(i32, u32), &Sum)| {
        let mut term = Label::new(
            format!("{variable}^({a}/2)"),
            format!("{variable}^{{{a}/2}}"),
        );
        if b > 0 {
            term.text += &Notation::Text.power(format!("*conj({variable})"), b.into());
            term.latex += &Notation::Latex.power(format!(r" \overline{{{variable}}}"), b.into());
        }
        vec![Cell::Label(term), Cell::Value(value.clone())]
    };
    Item::Table {
        caption,
        columns: &["term", "coefficient"],
        rows: field.iter().rev().map(row).collect(),
    }
}

fn polar_term((radius, angle): (i32, i32)) -> Label {
    let (text, latex) = if angle == 1 {
        Default::default()
    } else {
        (format!("{angle}*"), angle.to_string())
    };
    Label::new(
        format!("r^({radius}/2)*sin({text}theta/2)"),
        format!(r"r^{{{radius}/2}} \sin\frac{{{latex}\theta}}{{2}}"),
    )
}

fn matching_row(row: Row) -> Vec<Cell> {
    let gives = |name: Label| {
        Label::new(
            format!("gives {}", name.text),
            format!(r"\text{{gives }} {}", name.latex),
        )
    };
    let role = match row.role {
        Role::Inner { j: 0, .. } => gives(Label::new("K0", "K^{u}_{0}")),
        Role::Inner { j, letter } => gives(Quantity::Inner { j, letter }.label()),
        Role::Outer { degree } => gives(amplitude(row.order, degree)),
        Role::Spare => Label::new("spare", r"\text{spare}"),
    };
    let (term, residual) = (polar_term((row.radius, row.angle)), row.residual());
    let values = [row.inner, row.outer, residual].map(Cell::Value);
    [term, role]
        .map(Cell::Label)
        .into_iter()
        .chain(values)
        .collect()
}

fn factors(order: usize, model: Model) -> Result<Section, Error> {
    let operators = (1..=order as u32).flat_map(|n| {
        [
            Operator::L(n),
            Operator::Lambda(n, Side::Plus),
            Operator::Lambda(n, Side::Minus),
        ]
    });
    Ok(section(
        "The factors of the symbol",
        "The logarithm of each factor of Upsilon is an integral over wave speeds. L is the part that \
         the two share in powers of 1/(iq), and the exponential of the whole gives Lambda, as in (B.48) to (B.57).",
        canonical(operators.map(Quantity::Operator), model)?,
    ))
}

fn recursion(order: usize) -> Result<Section, Error> {
    let factor = Symbolic::unexpanded(Side::Minus, order);
    let weight = |(r, j)| Item::Formula {
        name: Label::new(format!("w{r}{j}"), format!("w_{{{r},{j}}}")),
        value: factor.weight(r, j),
    };
    let mut items: Vec<_> = (1..=order)
        .flat_map(|j| (1..=j).rev().map(move |r| (r, j)))
        .map(weight)
        .collect();
    for quantity in intensities(order) {
        items.push(quantity.is(paper_form(quantity, Model::ModeOne)?));
    }
    Ok(section(
        "The recursion",
        "No positive power of iq may be left in the field at the moving front. That determines each w, \
         as in (B.23) and (B.24), and what remains is the intensity factor, as in (B.25) to (B.28).",
        items,
    ))
}

fn expanded_intensities(order: usize) -> Result<Section, Error> {
    Ok(section(
        "The intensity factors",
        "Each Lambda is replaced by its expansion. The constants Q appear in both intensity factors.",
        canonical(intensities(order), Model::ModeOne)?,
    ))
}

fn release_rate(order: usize, model: Model) -> Result<Section, Error> {
    let explanation = match model {
        Model::Scalar => "G is the product of the two intensity factors, as in (A.45) to (A.48).",
        Model::ModeOne => {
            "G is the product of the two intensity factors (B.13), in which every Q cancels, as in (B.75)."
        }
    };
    Ok(section(
        "The energy release rate",
        explanation,
        canonical((1..=order).map(Quantity::ReleaseRate), model)?,
    ))
}

fn history_operators(
    order: usize,
    model: Model,
    family: fn(u32) -> Operator,
) -> Result<Section, Error> {
    Ok(section(
        "The history operators",
        "Each is what is left of a multiplier when its local part, a polynomial in omega and k, is \
         removed, as in (A.49), (A.54), (B.78) and (B.80).",
        canonical(
            (1..=order as u32).map(|n| Quantity::Operator(family(n))),
            model,
        )?,
    ))
}

fn separation(order: usize, model: Model) -> Result<Section, Error> {
    let factor = speed_factor(model, order);
    let mut items: Vec<_> = (1..=order)
        .map(|n| Item::Formula {
            name: Label::new(format!("g{n}"), format!("g^{{({n})}}")),
            value: factor[n].clone(),
        })
        .collect();
    for quantity in (1..=order).map(Quantity::History) {
        items.push(quantity.is(paper_form(quantity, model)?));
    }
    Ok(section(
        "The history functional",
        "The terms of g at the normal speed of the front, relative to g(V), come first, as in (A.51) \
         and (B.83). Dividing G by them, at m = n = 0, leaves H.",
        items,
    ))
}
