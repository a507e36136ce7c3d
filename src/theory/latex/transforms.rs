//! Formulae in Fourier transforms, read as formulae in the fields themselves: a convolution of
//! transforms is a product of fields, and a factor in k and ω is a multiplier.

use crate::formula::latex::{Kind, Parser, ambiguous};
use crate::formula::{Expr, Factor, Fault, Name, Span};

/// The call that marks a transform until the whole formula is read. No formula can spell it.
const MARK: &str = "a transform";

fn is_field(name: &str) -> bool {
    let stem = name.trim_end_matches(|digit: char| digit.is_ascii_digit());
    matches!(stem, "f" | "G" | "H" | "dG" | "Ku" | "Ks" | "B" | "C") || stem.starts_with("f_")
}

fn mark(expr: &Expr) -> Option<Span> {
    expr.find_name(&|name| name == MARK).map(|name| name.span)
}

fn is_spectral(expr: &Expr) -> bool {
    match expr {
        Expr::Name(Name { text, .. }) => {
            matches!(text.as_str(), "k" | "omega")
                || text.ends_with("_hat")
                || text.starts_with("Lambda")
                || text.starts_with("beta")
        }
        _ => expr.children().into_iter().any(is_spectral),
    }
}

/// The product of `factors`, of which one may be a transform.
pub(super) fn multiplied(mut factors: Vec<Factor>, starts: &[Span]) -> Result<Expr, Fault> {
    let mut field = None;
    for (index, factor) in factors.iter().enumerate() {
        if mark(&factor.expr).is_some() && factor.divides {
            return Err(Fault::at(starts[index], "cannot divide by a transform"));
        } else if mark(&factor.expr).is_some() && field.replace(index).is_some() {
            return Err(ambiguous(
                starts[index],
                "transforms are joined only by a convolution, * or \\otimes",
            ));
        }
    }
    let has_multiplier = |field: &usize| {
        (0..factors.len()).any(|index| index != *field && is_spectral(&factors[index].expr))
    };
    let Some(index) = field.filter(has_multiplier) else {
        return Ok(Expr::product(factors));
    };
    let field = factors.remove(index).expr;
    Ok(Name::at("times", starts[index]).of([Expr::product(factors), field]))
}

/// Products joined by `*` or `\otimes`. Between two fields, that is a convolution.
pub(super) fn convolved(factors: Vec<Factor>, sign: Span) -> Result<Expr, Fault> {
    let fields = factors
        .iter()
        .filter_map(|factor| factor.expr.find_name(&is_field))
        .count();
    let is_convolution = factors.iter().any(|factor| mark(&factor.expr).is_some());
    let question = if is_convolution && fields < factors.len() {
        "a convolution joins two transforms. For a product, use \\cdot"
    } else if !is_convolution && fields > 1 {
        "a product or a convolution? Use \\cdot, or mark transforms as \\bar f"
    } else {
        return Ok(Expr::product(factors));
    };
    Err(ambiguous(sign, question))
}

/// Takes the marks away, if the formula is linear in each transform and has no field without one.
pub(super) fn unmark(sides: &mut [&mut Expr]) -> Result<(), Fault> {
    if sides.iter().any(|side| mark(side).is_some()) {
        for side in sides {
            **side = unmarked(side, false)?;
        }
    }
    Ok(())
}

fn unmarked(expr: &Expr, is_marked: bool) -> Result<Expr, Fault> {
    let is_linear = match expr {
        Expr::Call(name, field) if name.text == MARK => return unmarked(&field[0], true),
        Expr::Name(name) if !is_marked && is_field(&name.text) => {
            return Err(ambiguous(
                name.span,
                "a field among transforms. Mark all of them, or none",
            ));
        }
        Expr::Call(name, _) => name.text == "times" || name.text == "diff",
        other => !matches!(other, Expr::Power(..)),
    };
    if let Some(span) = mark(expr).filter(|_| !is_linear) {
        return Err(ambiguous(
            span,
            "a power or a function of a transform is not read. Write a convolution",
        ));
    }
    // From the last, since a product that takes a factor's place moves those after it.
    let mut children = expr.children().into_iter().enumerate().rev();
    children.try_fold(expr.clone(), |expr, (index, child)| {
        Ok(expr.with_child(index, unmarked(child, is_marked)?))
    })
}

/// Whether `(\hat f …` comes next, which is a factor and no function's argument.
pub(super) fn sees_bracketed(parser: &Parser<'_>) -> bool {
    matches!(&parser.cursor.ahead(1).kind, Kind::Command(name) if matches!(name.as_str(), "hat" | "bar"))
}

/// The transform that `accent` marks.
pub(super) fn marked(accent: &str, field: Expr, span: Span) -> Result<Expr, Fault> {
    if accent != "hat" && accent != "bar" || field.find_name(&is_field).is_none() {
        return Err(ambiguous(
            span,
            "an accent marks the transform of a field. Write a conjugate as x^*",
        ));
    }
    Ok(Name::at(MARK, span).of([field]))
}

/// Takes the `(k,t)` that says only what a transform depends on.
pub(super) fn take_variables(parser: &mut Parser<'_>) {
    let _ = ["(k)", "(k,t)", "(k,ω)"]
        .iter()
        .any(|place| parser.take_spelled(place));
}
