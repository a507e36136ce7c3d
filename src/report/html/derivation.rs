//! The derivation, step by step, and the links to it from the claims.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::{math, prose};
use crate::Model;
use crate::algebra::{Notation, Operator};
use crate::claim::Claim;
use crate::derivation::document::{Cell, Item, Label, Section};
use crate::derivation::presentation::{Form, Presentation};
use crate::derivation::{Error, Quantity, steps};
use crate::plot::escape;

/// The order to which the paper goes.
const ORDER: usize = 2;
const THIRD_ORDER: &str = "third-order";

fn step_id(model: Model, title: &str) -> String {
    format!(
        "{model}-{}",
        title
            .trim_start_matches("The ")
            .to_lowercase()
            .replace(' ', "-")
    )
}

/// The id of the step that derives a built-in name, if the derivation gives it.
fn step_of(name: &str, model: Model) -> Option<String> {
    let invariants = ["excess_over_", "change_", "asymmetry", "route_difference_"];
    let operator = name.strip_suffix("_hat").unwrap_or(name);
    let (model, title) = match (name, Quantity::from_name(operator)) {
        ("inner", _) => (model, "inner solution"),
        ("reexpanded" | "inner_polar", _) => (model, "inner solution about the straight front"),
        ("eigenfield", _) => (model, "outer solution"),
        ("inner_cell" | "outer_cell" | "spare_rows", _) => (model, "matching tables"),
        ("amplitude", _) | (_, Ok(Quantity::Inner { .. })) => (model, "matched coefficients"),
        ("Pi" | "Pi_hat", _) => (Model::Scalar, "outer solution"),
        ("weight", _) => (Model::ModeOne, "recursion"),
        ("Lambda_p" | "Lambda_m", _) => (Model::ModeOne, "factors of the symbol"),
        (_, Ok(Quantity::Operator(Operator::Psi(_)))) => (Model::Scalar, "history operators"),
        (_, Ok(Quantity::Operator(Operator::I(_)))) => (Model::ModeOne, "history operators"),
        (_, Ok(Quantity::Operator(_))) => (Model::ModeOne, "factors of the symbol"),
        (_, Ok(quantity)) if quantity.order() > ORDER => return Some(THIRD_ORDER.to_owned()),
        (_, Ok(Quantity::Intensity(..))) => (model, "intensity factors"),
        (_, Ok(Quantity::ReleaseRate(_))) => (model, "energy release rate"),
        (_, Ok(Quantity::History(_))) => (model, "history functional"),
        _ if invariants.iter().any(|start| name.starts_with(start)) => {
            return Some(THIRD_ORDER.to_owned());
        }
        _ => return None,
    };
    Some(step_id(model, title))
}

/// The claim's derived names, as links to their steps.
pub(super) fn links(claim: &Claim) -> Vec<String> {
    let mut steps: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for name in claim.built_in_names() {
        if let Some(step) = claim.model.model().and_then(|model| step_of(&name, model)) {
            steps.entry(step).or_default().push(math::spelled(&name));
        }
    }
    let link = |(step, names): (String, Vec<String>)| {
        let title = step
            .trim_start_matches("scalar-")
            .trim_start_matches("mode1-")
            .replace('-', " ");
        let title = if step == THIRD_ORDER {
            "higher orders"
        } else {
            &title
        };
        format!("<a href=\"#{step}\">{title}</a> ({})", names.join(", "))
    };
    steps.into_iter().map(link).collect()
}

pub(super) fn section() -> String {
    let steps = chapters()
        .unwrap_or_else(|error| format!("<p class=\"alarm\">{}</p>", escape(&error.to_string())));
    format!(
        "<h2>Derivation</h2>\n<p>Everything here was computed for this page, from the governing equations. \
         None of it is read from the paper.</p>\n{steps}"
    )
}

fn chapters() -> Result<String, Error> {
    let (mut contents, mut html) = (String::new(), String::new());
    for (model, heading) in [
        (Model::Scalar, "Scalar elasticity, by matched asymptotics"),
        (Model::ModeOne, "Mode I, by the Wiener–Hopf recursion"),
    ] {
        let _ = writeln!(html, "<h3>{heading}</h3>");
        for Section {
            title,
            explanation,
            items,
        } in steps::steps(Quantity::History(ORDER), model)?
        {
            let id = step_id(model, &title);
            let _ = write!(
                contents,
                "<li><a href=\"#{id}\">{}: {}</a></li>",
                super::theory(Some(model).into()),
                title.replacen("The", "the", 1)
            );
            let items: String = items.iter().map(item).collect();
            let _ = writeln!(
                html,
                "<section class=\"step\" id=\"{id}\"><h4>{title}</h4><p>{}</p>\n{items}</section>",
                in_symbols(explanation)
            );
        }
    }
    Ok(format!(
        "<ul class=\"contents\">{contents}<li><a href=\"#{THIRD_ORDER}\">The third order</a></li></ul>\n{html}{}",
        third_order()?
    ))
}

/// The steps' prose spells its Greek letters in ASCII.
fn in_symbols(explanation: &str) -> String {
    [
        ("epsilon", "ϵ"),
        (" xi", " ξ"),
        ("Upsilon", "Υ"),
        ("Lambda", "Λ"),
        ("omega", "ω"),
    ]
    .into_iter()
    .fold(escape(explanation), |text, (word, letter)| {
        text.replace(word, letter)
    })
}

fn third_order() -> Result<String, Error> {
    let formula = |quantity: Quantity, model, form| -> Result<String, Error> {
        let value = Presentation::new(quantity, model, form)?.sum(&|_| ())?;
        Ok(item(&Item::Formula {
            name: quantity.label(),
            value,
        }))
    };
    let logarithms = |model| -> Result<String, Error> {
        (1..=3)
            .map(|n| formula(Quantity::Operator(Operator::L(n)), model, Form::Canonical))
            .collect()
    };
    let third = Quantity::ReleaseRate(3);
    let parts = [
        (
            "The paper stops at the second order, and the same steps go on to any. At $m = 0$ and $n = 0$, one formula gives the third in both theories.",
            formula(third, Model::ModeOne, Form::Compact)?,
        ),
        (
            "In Mode I its operators are these, so it needs one new kernel, $P3$.",
            logarithms(Model::ModeOne)?,
        ),
        (
            "In scalar elasticity they are these.",
            logarithms(Model::Scalar)?,
        ),
        (
            "$G$ still separates: its quotient by $g(V_perp)$ holds no derivative of $f$, and so depends only on the history of the front.",
            formula(Quantity::History(3), Model::ModeOne, Form::Compact)?,
        ),
    ];
    let parts: String = parts
        .iter()
        .map(|(text, formulae)| format!("<p>{}</p>\n{formulae}", prose(text)))
        .collect();
    Ok(format!(
        "<h3>Beyond the paper</h3>\n<section class=\"step\" id=\"{THIRD_ORDER}\"><h4>The third order</h4>{parts}</section>\n"
    ))
}

/// A label is words, then at most one formula, which is nearly in the syntax of claims.
fn label(label: &Label) -> String {
    let (words, formula) = match label.text.rsplit_once(' ') {
        Some((words, formula)) => (format!("{} ", escape(words)), formula),
        None if label.latex.starts_with(r"\text") => return escape(&label.text),
        None => (String::new(), label.text.as_str()),
    };
    let formula = match formula.as_bytes() {
        [b'U', b'^', b'(', halves, ..] => format!("U{}2", char::from(*halves)),
        [b'w', r, j] => format!("weight({}, {})", char::from(*r), char::from(*j)),
        b"K0" => "Ku0".to_owned(),
        _ => formula.replace("gamma^-", "gamma_m"),
    };
    words + &math::spelled(&formula)
}

fn cell(cell: &Cell) -> String {
    match cell {
        Cell::Label(name) => label(name),
        Cell::Value(sum) => math::spelled(&Notation::Text.sum(sum)),
    }
}

fn item(item: &Item) -> String {
    match item {
        Item::Formula { name, value } => {
            let right = math::right_side(&Notation::Text.sum(value));
            format!("<div class=\"formula\">{}{right}</div>\n", label(name))
        }
        Item::Table {
            caption,
            columns,
            rows,
        } => {
            let heads: String = columns
                .iter()
                .map(|column| format!("<th scope=\"col\">{column}</th>"))
                .collect();
            let row = |cells: &Vec<Cell>| {
                let cells = cells.iter().zip(*columns);
                let cells = cells.map(|(content, column)| {
                    format!("<td data-column=\"{column}\">{}</td>", cell(content))
                });
                format!("<tr>{}</tr>\n", cells.collect::<String>())
            };
            format!(
                "<table class=\"{}\"><caption>{}</caption><thead><tr>{heads}</tr></thead><tbody>\n{}</tbody></table>\n",
                if columns.len() > 2 {
                    "matching"
                } else {
                    "terms"
                },
                label(caption),
                rows.iter().map(row).collect::<String>()
            )
        }
    }
}
