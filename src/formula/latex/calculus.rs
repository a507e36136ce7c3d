//! Derivatives and integrals in LaTeX.

use super::commands::among;
use super::{Kind, Parser, Reader, Role, closing_of, is_fraction};
use crate::formula::{Expr, Factor, Fault, Name, Span, Term};

/// Stands for what a derivative in brackets will act on. No formula can spell it.
pub(super) const OPERAND: &str = "an operand";

fn is_d(kind: &Kind) -> bool {
    matches!(kind, Kind::Word(word) | Kind::Upright(word) if word == "d")
        || is_command(kind, "partial dd")
}

fn is_command(kind: &Kind, names: &str) -> bool {
    matches!(kind, Kind::Command(name) if among(name, names))
}

/// `expr` differentiated `order` times.
pub(crate) fn differentiated(expr: Expr, variable: &Expr, order: usize, span: Span) -> Expr {
    (0..order).fold(expr, |expr, _| {
        Name::at("diff", span).of([expr, variable.clone()])
    })
}

/// A derivative of `function`, at `argument`.
pub(super) fn slope_at(
    function: &dyn Fn(Expr) -> Expr,
    order: usize,
    argument: Expr,
    span: Span,
) -> Expr {
    if order == 0 {
        return function(argument);
    }
    let variable = Expr::name("x_");
    let slope = differentiated(function(variable.clone()), &variable, order, span);
    Name::at("at", span).of([slope, variable, argument])
}

impl Parser<'_> {
    /// The number of tokens in a `d` or `{d}` that starts `from` tokens ahead.
    fn d_length(&self, from: usize) -> Option<usize> {
        let is_braced =
            *self.kind(from) == Kind::Mark("{") && *self.kind(from + 2) == Kind::Mark("}");
        is_d(self.kind(from + usize::from(is_braced))).then_some(if is_braced { 3 } else { 1 })
    }

    fn take_d(&mut self) -> bool {
        let length = self.d_length(0);
        (0..length.unwrap_or(0)).for_each(|_| drop(self.cursor.advance()));
        length.is_some()
    }

    /// Whether a `dx` comes next.
    pub(super) fn sees_differential_again(&self) -> bool {
        let next = self.d_length(0).map(|length| self.kind(length));
        !is_command(self.kind(0), "partial")
            && next.is_some_and(|next| self.is_letter(next) || *next == Kind::Mark("{"))
    }

    /// Whether the `dx` of an open integral comes next.
    pub(super) fn sees_differential(&self) -> bool {
        self.integrals.last() == Some(&None) && self.sees_differential_again()
    }

    /// Takes the `dx` of an open integral, if it comes next.
    pub(super) fn differential(&mut self) -> Result<bool, Fault> {
        if !self.sees_differential() {
            return Ok(false);
        }
        self.take_d();
        let (variable, 1) = self.variable()? else {
            return Err(Fault::at(
                self.cursor.peek().span,
                "a power of a differential is not read",
            ));
        };
        self.integrals.pop();
        self.integrals.push(Some(variable));
        Ok(true)
    }

    /// A subscript and a superscript, in either order.
    pub(super) fn limits(
        &mut self,
        lower: &mut dyn FnMut(&mut Self) -> Result<Expr, Fault>,
    ) -> Result<[Option<Expr>; 2], Fault> {
        let mut limits = [None, None];
        loop {
            if limits[0].is_none() && self.cursor.take("_") {
                limits[0] = Some(lower(self)?);
            } else if limits[1].is_none() && self.cursor.take("^") {
                limits[1] = Some(self.script_argument()?);
            } else {
                return Ok(limits);
            }
        }
    }

    /// `\int` or `\int_lo^hi`, with `dx` before the integrand or after it.
    pub(super) fn integral(&mut self, kind: &str, span: Span) -> Result<Expr, Fault> {
        let limits: Vec<Expr> = self
            .limits(&mut Self::script_argument)?
            .into_iter()
            .flatten()
            .collect();
        if limits.len() == 1 || limits.is_empty() && kind != "integral" {
            return Err(Fault::at(
                span,
                "an integral needs both of its limits, or none: one over a contour or a region is not read",
            ));
        }
        self.integrals.push(None);
        let mut terms = Vec::new();
        while self.integrals.last() == Some(&None) {
            let negative = self.cursor.take("-");
            if !negative && !self.cursor.take("+") && !terms.is_empty() {
                break;
            }
            let expr = self.product()?;
            terms.push(Term { negative, expr });
        }
        let Some(variable) = self.integrals.pop().flatten() else {
            return Err(Fault::at(span, "this integral has no `dx`"));
        };
        Ok(
            Name::at(kind, span)
                .of([vec![Expr::sum(terms), Expr::Name(variable)], limits].concat()),
        )
    }

    /// Whether `\frac{d…}{d…}` comes next.
    fn sees_leibniz_fraction(&self) -> bool {
        let below = self.enclosed_length(1).map(|length| length + 3);
        let starts_with_d = |brace: usize| {
            let inner = usize::from(*self.kind(brace + 1) == Kind::Mark("{"));
            is_d(self.kind(brace))
                || *self.kind(brace) == Kind::Mark("{") && is_d(self.kind(brace + 1 + inner))
        };
        let is_lone_d = |brace: usize| {
            *self.kind(brace + 2) == Kind::Mark("}")
                || matches!(self.kind(brace + 2), Kind::Mark("^" | "_" | "+" | "-"))
        };
        is_fraction(self.kind(0))
            && starts_with_d(1)
            && below
                .or(Some(2))
                .is_some_and(|below| starts_with_d(below) && !is_lone_d(below))
    }

    /// Whether `dy/dx` or `\partial^2 u/\partial x^2` comes next.
    fn sees_slashed_derivative(&self) -> bool {
        let mut count = if *self.kind(1) == Kind::Mark("^") {
            2 + self.script_length(2).unwrap_or(0)
        } else {
            1
        };
        let is_named = is_d(self.kind(0)) && self.is_letter(self.kind(count));
        count += 1;
        if *self.kind(count) == Kind::Mark("_") {
            count += 1 + self.script_length(count + 1).unwrap_or(0);
        }
        is_named
            && *self.kind(count) == Kind::Mark("/")
            && is_d(self.kind(count + 1))
            && self.is_letter(self.kind(count + 2))
    }

    pub(super) fn sees_derivative(&self) -> bool {
        is_command(self.kind(0), "partial dv pdv derivative partialderivative")
            || is_fraction(self.kind(0)) && self.sees_leibniz_fraction()
            || self.sees_slashed_derivative()
    }

    /// `\partial_t^2 x`, `\frac{d}{dt} x`, `dx/dt` or `\pdv{u}{x}{t}`, if one comes next.
    pub(super) fn derivative(&mut self) -> Result<Option<Expr>, Fault> {
        if !self.sees_derivative() {
            return Ok(None);
        }
        let span = self.cursor.peek().span;
        let is_prefix = is_command(self.kind(0), "partial") && !self.sees_slashed_derivative();
        let (operand, variables) = if is_prefix {
            self.cursor.advance();
            let raised_first = self.order()?;
            if !self.cursor.take("_") {
                return Err(self.cursor.expected("a subscript that names the variable"));
            }
            let variables = match self.argument()? {
                Expr::Product(factors) => factors.into_iter().map(|factor| factor.expr).collect(),
                one => vec![one; raised_first * self.order()?],
            };
            (None, variables)
        } else if is_d(self.kind(0)) || is_fraction(self.kind(0)) {
            self.leibniz()?
        } else {
            self.physics_derivative()?
        };
        if variables.len() > 9
            || !variables
                .iter()
                .all(|variable| matches!(variable, Expr::Name(_)))
        {
            return Err(Fault::at(
                self.cursor.since(span),
                "a derivative is by up to 9 variables",
            ));
        }
        let operand = match operand {
            Some(operand) => operand,
            None if !self.sees_factor() => Expr::Name(Name::at(OPERAND, span)),
            None if is_prefix || closing_of(self.kind(0)).is_some() => {
                let operand = self.lone_operand()?;
                // SymPy prints the derivative of a whole product with no bracket around it.
                if !is_prefix && self.sees_function() {
                    self.doubt(span, "where does the argument end? Use brackets");
                }
                operand
            }
            None => self.whole_operand()?,
        };
        if let Expr::Name(name) = &operand
            && name.text != OPERAND
            && !variables.contains(&operand)
            && self.dialect.notation.variables().is_empty()
            && matches!(self.role(&name.text), None | Some(Role::Bare))
        {
            let message = format!(
                "`{}` has a derivative here, so declare or define it",
                name.text
            );
            self.guess.get_or_insert(Fault::at(name.span, message));
        }
        Ok(Some(variables.iter().fold(operand, |expr, variable| {
            differentiated(expr, variable, 1, span)
        })))
    }

    /// What `\frac{d}{dx}` acts on when no bracket says: the rest of the product.
    fn whole_operand(&mut self) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let mut factors = vec![Factor::times(self.factor()?)];
        while self.sees_factor() && !self.sees_differential() && !self.sees_derivative() {
            self.doubt(start, "where does the argument end? Use brackets");
            factors.push(Factor::times(self.factor()?));
        }
        if self.cursor.sees("/") || self.sees_derivative() {
            self.doubt(start, "where does the argument end? Use brackets");
        }
        Ok(Expr::product(factors))
    }

    /// Takes away a second pair of braces around all of an argument, as in `{{du}}`.
    fn unbrace_whole(&mut self) {
        if self.cursor.sees("{")
            && let Some(length @ 2..) = self.enclosed_length(0)
            && *self.kind(length + 2) == Kind::Mark("}")
        {
            self.cursor.remove(length + 1);
            self.cursor.remove(0);
        }
    }

    /// A derivative as a fraction, built up or with a slash.
    fn leibniz(&mut self) -> Result<(Option<Expr>, Vec<Expr>), Fault> {
        let start = self.cursor.peek().span;
        let is_slashed = is_d(self.kind(0));
        let is_braced =
            !is_slashed && self.cursor.advance().kind != Kind::End && self.cursor.take("{");
        if is_braced {
            self.unbrace_whole();
        }
        self.take_d();
        let order = self.order()?;
        // No differential within the fraction belongs to an integral around it.
        let integrals = std::mem::take(&mut self.integrals);
        let operand = if is_slashed {
            Some(self.factor()?)
        } else if !is_braced || self.cursor.take("}") {
            None
        } else {
            Some(self.bracketed("}", start)?)
        };
        self.integrals = integrals;
        let opening = self.cursor.advance().span;
        if !is_slashed {
            self.unbrace_whole();
        }
        let mut variables = Vec::new();
        while variables.len() < order {
            // `{{dz}^2}` is `{dz^2}`.
            if self.cursor.sees("{")
                && is_d(self.kind(1))
                && *self.kind(3) == Kind::Mark("}")
                && *self.kind(2) != Kind::Mark("}")
            {
                self.cursor.remove(3);
                self.cursor.remove(0);
            }
            if !self.take_d() {
                break;
            }
            let (variable, times) = self.variable()?;
            variables.extend(vec![Expr::Name(variable); times]);
        }
        if variables.len() != order || !is_slashed && self.d_length(0).is_some() {
            return Err(Fault::at(
                self.cursor.since(opening),
                "the derivative's two orders differ",
            ));
        } else if !is_slashed {
            self.cursor.close("}", opening)?;
        }
        Ok((operand, variables))
    }

    /// `\dv[2]{f}{x}`, `\pdv{f}{x}{y}` or `\dv{x}`, as the `physics` package spells them.
    fn physics_derivative(&mut self) -> Result<(Option<Expr>, Vec<Expr>), Fault> {
        let is_partial = is_command(&self.cursor.advance().kind, "pdv partialderivative");
        self.cursor.take("∗");
        let span = self.cursor.peek().span;
        let order = if self.cursor.sees("[") {
            digit(&self.group()?, span)?
        } else {
            1
        };
        let first = self.argument()?;
        if !self.cursor.sees("{") {
            return Ok((None, vec![first; order]));
        }
        let mut variables = vec![self.group()?; order];
        if is_partial && self.cursor.sees("{") {
            variables = vec![variables.remove(0), self.group()?];
        }
        Ok((Some(first), variables))
    }

    /// The name after a `d`, and its power.
    fn variable(&mut self) -> Result<(Name, usize), Fault> {
        self.unbrace_name();
        let (opening, is_braced) = (self.cursor.peek().span, self.cursor.take("{"));
        let name = self.decorated()?;
        if is_braced {
            self.cursor.close("}", opening)?;
        }
        let power = name
            .exponent
            .as_ref()
            .map_or(Ok(1), |(power, _)| digit(power, name.span))?;
        Ok((self.varied(self.symbol(&name)), power))
    }

    /// The order in `^2`, or 1.
    fn order(&mut self) -> Result<usize, Fault> {
        if !self.cursor.take("^") {
            return Ok(1);
        }
        let span = self.cursor.peek().span;
        digit(&self.script_argument()?, span)
    }

    /// `expr` differentiated by each letter of a subscript in turn.
    pub(crate) fn by_letters(&self, expr: Expr, letters: &str, span: Span) -> Result<Expr, Fault> {
        let known = self.dialect.notation.variables();
        let known = if known.is_empty() {
            &["x", "y", "z", "t"]
        } else {
            known
        };
        letters.chars().try_fold(expr, |expr, letter| {
            let letter = letter.to_string();
            if letters.len() > 9 || !known.contains(&letter.as_str()) {
                let known = known.join(" and ");
                return Err(Fault::at(
                    span,
                    format!("a subscript here is read only as up to 9 derivatives in {known}"),
                ));
            }
            Ok(differentiated(
                expr,
                &Expr::Name(Name::at(letter, span)),
                1,
                span,
            ))
        })
    }

    /// A bracket's value with what follows it: `(f^2)_t`, `(x^2)'` or `[F]_a^b`.
    pub(super) fn after_group(&mut self, inside: Expr, opening: Span) -> Result<Expr, Fault> {
        let start = self.cursor.peek().span;
        let after = 1 + self.script_length(1).unwrap_or(0);
        let is_square = self.cursor.source(opening) == "[";
        let has_limits = matches!(
            (self.kind(0), self.kind(after)),
            (Kind::Mark("_"), Kind::Mark("^")) | (Kind::Mark("^"), Kind::Mark("_"))
        );
        let is_operator = inside.find_name(&|name| name == OPERAND).is_some();
        let power = if is_operator { self.order()? } else { 1 };
        if is_operator && power > 1 && !self.sees_factor() {
            // It may stand in a larger operator.
            return (1..power).try_fold(inside.clone(), |inner, _| {
                modestly_acting_on(&inside, &inner, opening)
            });
        } else if is_operator && self.sees_factor() {
            return (0..power).try_fold(self.lone_operand()?, |operand, _| {
                modestly_acting_on(&inside, &operand, opening)
            });
        } else if has_limits && is_square
            || self.cursor.sees("_") && (1..after).any(|count| *self.kind(count) == Kind::Mark("="))
        {
            return self.evaluated(inside);
        } else if self.cursor.take("_") {
            let letters = self.script()?.0;
            if self.dialect.notation.variables().is_empty() {
                self.doubt(start, "a derivative, or a component? Use \\partial");
            }
            return self.by_letters(inside, &letters, self.cursor.since(start));
        }
        let order = (0..9).take_while(|_| self.cursor.take("'")).count();
        if order == 0 {
            return Ok(inside);
        }
        Ok(differentiated(
            inside.clone(),
            &self.main_variable(&inside, &[], start)?,
            order,
            start,
        ))
    }
}

fn modestly_acting_on(operator: &Expr, operand: &Expr, span: Span) -> Result<Expr, Fault> {
    super::require_modest(operator.size() * operand.size(), span)?;
    Ok(acting_on(operator, operand))
}

/// An operator such as (∂ₓ² + k²), applied.
fn acting_on(operator: &Expr, operand: &Expr) -> Expr {
    match operator {
        Expr::Name(name) if name.text == OPERAND => operand.clone(),
        _ if operator.find_name(&|name| name == OPERAND).is_none() => Expr::product(vec![
            Factor::times(operator.clone()),
            Factor::times(operand.clone()),
        ]),
        Expr::Power(..) => operator.clone(),
        Expr::Sum(_) => operator.map(&mut |_, term| acting_on(term, operand)),
        _ => operator.map(
            &mut |_, part| match part.find_name(&|name| name == OPERAND) {
                Some(_) => acting_on(part, operand),
                None => part.clone(),
            },
        ),
    }
}

fn digit(order: &Expr, span: Span) -> Result<usize, Fault> {
    let order = order
        .to_string()
        .parse()
        .ok()
        .filter(|order| (1..=9).contains(order));
    order.ok_or_else(|| Fault::at(span, "the order of a derivative is a digit from 1 to 9"))
}
