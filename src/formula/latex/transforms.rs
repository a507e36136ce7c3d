//! Formulae in Fourier transforms, read as formulae in the fields themselves: a convolution of
//! transforms is a product of fields, and a factor in k and ω is a multiplier.

use super::{Parser, ambiguous};
use crate::formula::token::{Kind, Reader};
use crate::formula::{Expr, Factor, Fault, Name, Span};

/// What has been read of fields and of their transforms.
#[derive(Default)]
pub(super) struct Transforms {
    /// How many transformed fields.
    pub(super) count: usize,
    /// How many fields of either kind.
    fields: usize,
    /// The last field that had no mark of a transform.
    bare: Option<Span>,
}

impl Transforms {
    pub(super) fn note(&mut self, name: &Name) {
        let stem = name
            .text
            .trim_end_matches(|digit: char| digit.is_ascii_digit());
        if matches!(stem, "f" | "G" | "H" | "dG" | "Ku" | "Ks" | "B" | "C")
            || stem.starts_with("f_")
        {
            self.fields += 1;
            self.bare = Some(name.span);
        }
    }

    /// Refuses a formula that has both f and its transform, which would be read as the same thing.
    pub(super) fn require_one_kind(&self) -> Result<(), Fault> {
        match self.bare {
            Some(span) if self.count > 0 => Err(ambiguous(
                span,
                "a field among transforms. Mark all of them, or none",
            )),
            _ => Ok(()),
        }
    }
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

/// The product of `factors`, of which the one at `field` is a transform.
pub(super) fn multiplied(mut factors: Vec<Factor>, field: usize, span: Span) -> Expr {
    if !factors
        .iter()
        .enumerate()
        .any(|(index, factor)| index != field && is_spectral(&factor.expr))
    {
        return Expr::product(factors);
    }
    let field = factors.remove(field).expr;
    Expr::Call(
        Name {
            text: "times".to_owned(),
            span,
        },
        vec![Expr::product(factors), field],
    )
}

impl Parser<'_> {
    /// Products joined by `*` or `\otimes`. Between two fields, that is a convolution.
    pub(super) fn convolution(&mut self) -> Result<Expr, Fault> {
        let (mut factors, mut fields, mut sign) = (Vec::new(), 0, None);
        loop {
            let before = self.transforms.fields;
            factors.push(Factor {
                divides: false,
                expr: self.juxtaposed()?,
            });
            fields += usize::from(self.transforms.fields > before);
            let next = self.cursor.peek().span;
            if !self.cursor.take("∗") && !self.cursor.take("⊗") {
                break;
            }
            sign = Some(next);
        }
        let is_convolution = self.transforms.count > 0;
        match sign {
            Some(span) if is_convolution && fields < factors.len() => Err(ambiguous(
                span,
                "a convolution joins two transforms. For a product, use \\cdot",
            )),
            Some(span) if !is_convolution && fields > 1 => Err(ambiguous(
                span,
                "a product or a convolution? Use \\cdot, or mark transforms as \\bar f",
            )),
            _ => Ok(Expr::product(factors)),
        }
    }

    /// Whether the accent just read is on an operator, where it marks the multiplier.
    pub(super) fn sees_accented_operator(&self) -> bool {
        let letter = &self.cursor.ahead(usize::from(self.cursor.sees("{"))).kind;
        let is_alone = !self.cursor.sees("{") || self.cursor.ahead(2).kind == Kind::Mark("}");
        is_alone
            && matches!(letter, Kind::Command(name) if matches!(name.as_str(), "Pi" | "Psi" | "Lambda"))
    }

    /// What follows `\bar`, `\hat` or their like.
    pub(super) fn transform(&mut self, start: Span) -> Result<Expr, Fault> {
        let (fields, bare) = (self.transforms.fields, self.transforms.bare);
        let is_front = self.take_spelled("f") || self.take_spelled("{f}");
        let field = if is_front {
            self.nested(|parser| parser.named("f".to_owned(), start))?
        } else {
            self.argument()?
        };
        if self.transforms.fields == fields {
            return Err(ambiguous(
                self.cursor.since(start),
                "an accent marks the transform of a field. Write a conjugate as x^*",
            ));
        }
        if matches!(field, Expr::Power(..)) && is_front {
            return Err(ambiguous(
                self.cursor.since(start),
                "a power of a transform is not read. Write a convolution",
            ));
        }
        let _ =
            self.take_spelled("(k)") || self.take_spelled("(k,t)") || self.take_spelled("(k,ω)");
        self.transforms.count += 1;
        self.transforms.bare = bare;
        Ok(field)
    }
}
