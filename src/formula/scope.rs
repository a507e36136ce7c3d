//! The names that a formula binds, the names that it leaves free, and substitution for those.

use std::collections::BTreeSet;

use super::{Expr, Factor, Name, Term};

impl Expr {
    /// The variable of a definite integral, a sum, a limit or their like. It is bound in the first argument.
    pub(crate) fn bound_variable(&self) -> Option<&str> {
        let Self::Call(name, arguments) = self else {
            return None;
        };
        let binds = matches!(
            name.text.as_str(),
            "integral" | "pv" | "finite_part" | "sum" | "product" | "limit" | "at"
        );
        match &arguments[..] {
            [_, Self::Name(variable), _, ..] if binds => Some(&variable.text),
            _ => None,
        }
    }

    /// The variable of a derivative or of an indefinite integral, which is also where its value is taken.
    pub(crate) fn running_variable(&self) -> Option<&str> {
        match self {
            Self::Call(name, arguments) if name.text == "diff" || name.text == "integral" => {
                match &arguments[..] {
                    [_, Self::Name(variable)] => Some(&variable.text),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Calls `visit` on the expression and on every part of it.
    pub(crate) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        for child in self.children() {
            child.visit(visit);
        }
    }

    pub(crate) fn contains(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self)
            || self
                .children()
                .into_iter()
                .any(|child| child.contains(test))
    }

    /// The number of its parts.
    pub(crate) fn size(&self) -> usize {
        1 + self.children().into_iter().map(Self::size).sum::<usize>()
    }

    pub(crate) fn binds(&self, variable: &str) -> bool {
        self.contains(&|part| part.bound_variable() == Some(variable))
    }

    /// The names that stand alone and are not bound, apart from the constants π, i and ∞.
    pub(crate) fn free_names(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        if let Self::Name(name) = self
            && !matches!(name.text.as_str(), "pi" | "I" | "inf")
        {
            names.insert(name.text.clone());
        }
        for (index, child) in self.children().into_iter().enumerate() {
            let bound = self.bound_variable().filter(|_| index < 2);
            names.extend(
                child
                    .free_names()
                    .into_iter()
                    .filter(|name| Some(name.as_str()) != bound),
            );
        }
        names
    }

    /// A copy in which `change` has replaced each child, given its index.
    pub(crate) fn map(&self, change: &mut dyn FnMut(usize, &Self) -> Self) -> Self {
        match self {
            Self::Number(_) | Self::Name(_) => self.clone(),
            Self::Call(name, arguments) => Self::Call(
                name.clone(),
                arguments
                    .iter()
                    .enumerate()
                    .map(|(index, each)| change(index, each))
                    .collect(),
            ),
            Self::Apply(name, argument) => Self::Apply(name.clone(), Box::new(change(0, argument))),
            Self::Sum(terms) => Self::Sum(
                terms
                    .iter()
                    .enumerate()
                    .map(|(index, term)| Term {
                        negative: term.negative,
                        expr: change(index, &term.expr),
                    })
                    .collect(),
            ),
            Self::Product(factors) => Self::product(
                factors
                    .iter()
                    .enumerate()
                    .map(|(index, factor)| Factor {
                        divides: factor.divides,
                        expr: change(index, &factor.expr),
                    })
                    .collect(),
            ),
            Self::Power(base, exponent) => change(0, base).raised_to(change(1, exponent)),
        }
    }

    /// The expression with each free name replaced by its value, all at once. No value is captured.
    pub(crate) fn substituted(&self, values: &[(String, Self)]) -> Self {
        let mut values = values.to_vec();
        values.retain(|(name, value)| {
            *value != Self::name(name) && self.find_name(&|each| each == name).is_some()
        });
        if let (Self::Name(_), Some((_, value))) = (self, values.first()) {
            return value.clone();
        } else if values.is_empty() {
            return self.clone();
        }
        let mentions =
            |value: &Self, variable: &str| value.find_name(&|name| name == variable).is_some();
        let clashes = |variable: &&str| {
            values
                .iter()
                .any(|(name, value)| name == variable || mentions(value, variable))
        };
        let (bound, running) = (self.bound_variable(), self.running_variable());
        let Some(variable) = bound.or(running).filter(clashes) else {
            return self.map(&mut |_, child| child.substituted(&values));
        };
        let mut fresh = format!("{variable}_");
        while mentions(self, &fresh) || values.iter().any(|(_, value)| mentions(value, &fresh)) {
            fresh.push('_');
        }
        let mut inner = values.clone();
        inner.retain(|(name, _)| name != variable);
        inner.push((variable.to_owned(), Self::name(&fresh)));
        let renamed = self
            .map(&mut |index, child| child.substituted(if index < 2 { &inner } else { &values }));
        if bound.is_some() {
            return renamed;
        }
        Name::new("at").of([
            renamed,
            Self::name(fresh),
            Self::name(variable).substituted(&values),
        ])
    }
}
