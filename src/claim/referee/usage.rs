//! How a manuscript uses each name, from a first reading with nothing known.

use std::collections::{BTreeMap, BTreeSet};

use crate::formula::latex::commands::among;
use crate::formula::{Dialect, Expr, Notation, Role};
use crate::manuscript::{Link, Statement};

/// The functions that every formula may use.
pub(super) fn is_standard(name: &str) -> bool {
    const OTHERS: &str = "sqrt Gamma factorial binomial besselj bessely besseli besselk diff at integral sum product limit cases
        pv finite_part min max real_root
        less at_most equal unequal O";
    let is_bessel = name
        .strip_prefix('J')
        .is_some_and(|order| order.parse::<u32>().is_ok());
    among(name, OTHERS)
        || is_bessel
        || crate::formula::latex::commands::function(name).is_some_and(|plain| plain == name)
}

/// The name that a derivative is directly of, and its variable.
pub(super) fn differentiated(expr: &Expr) -> Option<(&str, &str)> {
    let Expr::Call(function, arguments) = expr else {
        return None;
    };
    let variable = expr
        .running_variable()
        .filter(|_| function.text == "diff")?;
    match &arguments[0] {
        Expr::Name(name) => Some(name.text.as_str()),
        inner => differentiated(inner).map(|(name, _)| name),
    }
    .filter(|name| *name != variable)
    .map(|name| (name, variable))
}

/// The name in `x^0` or `x^1`.
fn indexed(side: &Expr) -> Option<&str> {
    match side {
        Expr::Name(name) => name.text.strip_suffix("__0"),
        Expr::Power(base, exponent) if let Expr::Name(name) = &**base => {
            (**exponent == Expr::integer(1)).then_some(&name.text)
        }
        _ => None,
    }
}

#[derive(Default)]
struct Use {
    bare: usize,
    /// How often it has a list, a name or a number in brackets.
    calls: usize,
    /// How often it has each list of plain names for arguments, in the order of first use.
    parameters: Vec<(Vec<String>, usize)>,
    /// The variables that it is differentiated by.
    variables: Vec<String>,
    /// How often it is a whole side.
    sides: usize,
    /// The topics in which it stands alone before an `=`.
    topics: BTreeSet<usize>,
    /// How often it is a function's argument.
    arguments: usize,
    /// Whether it is a whole side with a raised 0 or 1, which nobody writes for a power.
    is_indexed: bool,
}

#[derive(Default)]
pub(super) struct Usage(BTreeMap<String, Use>);

impl Usage {
    pub(super) fn of(statements: &[Statement], notation: &dyn Notation) -> Self {
        let dialect = Dialect {
            notation,
            roles: &|_| None,
        };
        let mut usage = Self::default();
        for Statement { chain, context, .. } in statements {
            for (index, text) in chain.sides.iter().enumerate() {
                if among(text, "e i") {
                    usage.entry(text).sides += usize::from(
                        chain
                            .links
                            .iter()
                            .any(|(_, link)| link == "=" || link == "<"),
                    );
                } else if let Ok(side) = dialect.side(text, false) {
                    if let Some((name, _)) = super::link::head(&side.expr).filter(|_| {
                        index == 0
                            && chain
                                .links
                                .first()
                                .is_some_and(|(link, _)| *link != Link::Inequality)
                    }) {
                        usage.entry(name).topics.insert(context.topic);
                    }
                    if let Some(name) =
                        indexed(&side.expr).filter(|_| index == 0 && !chain.links.is_empty())
                    {
                        usage.entry(name).is_indexed = true;
                    }
                    // Prose names a function without its brackets, so a mention shows nothing by that.
                    side.expr
                        .visit(&mut |part| usage.note(part, !chain.links.is_empty()));
                }
            }
        }
        usage
    }

    fn entry(&mut self, name: &str) -> &mut Use {
        self.0.entry(name.to_owned()).or_default()
    }

    fn varies(&mut self, name: &str, variable: &str) {
        let variables = &mut self.entry(name).variables;
        if variables.len() < 6 && !variables.iter().any(|known| known == variable) {
            variables.push(variable.to_owned());
        }
    }

    fn note(&mut self, part: &Expr, counts_bare: bool) {
        if let Some((name, variable)) = differentiated(part) {
            self.varies(name, variable);
        }
        match part {
            Expr::Name(name) => {
                self.entry(&name.text).bare += usize::from(counts_bare);
                if let Some(stem) = name
                    .text
                    .strip_suffix("_dot")
                    .or(name.text.strip_suffix("_ddot"))
                {
                    self.varies(stem, "t");
                }
            }
            Expr::Call(name, arguments) if !is_standard(&name.text) => {
                let is_plain =
                    |argument: &Expr| matches!(argument, Expr::Name(_) | Expr::Number(_));
                for argument in arguments {
                    if let Expr::Name(variable) = argument {
                        self.entry(&variable.text).arguments += 1;
                    }
                }
                let entry = self.entry(&name.text);
                entry.calls += usize::from(arguments.len() > 1 || arguments.iter().all(is_plain));
                let names: Vec<String> = arguments
                    .iter()
                    .filter(|each| matches!(each, Expr::Name(name) if name.text != "x_"))
                    .map(Expr::to_string)
                    .collect();
                match entry
                    .parameters
                    .iter()
                    .position(|(known, _)| *known == names)
                {
                    Some(index) => entry.parameters[index].1 += 1,
                    None if names.len() == arguments.len() && entry.parameters.len() < 20 => {
                        entry.parameters.push((names, 1))
                    }
                    None => {}
                }
            }
            _ => {}
        }
    }

    /// The variables that a name is most often written with, or else differentiated by.
    pub(super) fn variables(&self, name: &str) -> Vec<String> {
        let Some(used) = self.0.get(name) else {
            return Vec::new();
        };
        let usual = used.parameters.iter().rev().max_by_key(|(_, count)| *count);
        usual.map_or(&used.variables, |(names, _)| names).clone()
    }

    /// The names that are given values in several topics, and so mean something else in each.
    pub(super) fn local_names(&self) -> BTreeSet<String> {
        let local = self.0.iter().filter(|(_, used)| used.topics.len() > 2);
        local.map(|(name, _)| name.clone()).collect()
    }

    /// Whether a name is more often a function's argument than a function.
    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.0
            .get(name)
            .is_some_and(|used| used.arguments > used.calls)
    }

    /// Whether a number raised on a name may be an index.
    pub(super) fn is_indexed(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|used| used.is_indexed)
    }

    /// Whether `e` or `i` is given a value somewhere, and so may be no constant.
    pub(super) fn is_assigned(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|used| used.sides > 0)
    }

    pub(super) fn role(&self, name: &str) -> Option<Role> {
        let used = self
            .0
            .get(name)
            .filter(|_| !among(name, "d e i I pi inf Gamma"))?;
        let variables = self.variables(name);
        if used.calls > 0 && 3 * used.calls >= used.bare {
            Some(Role::Function(variables))
        } else if !variables.is_empty() && !among(name, "delta Delta") {
            Some(Role::Varying(variables))
        } else {
            (used.bare > 0).then_some(Role::Bare)
        }
    }
}
