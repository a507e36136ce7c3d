//! Uses of a definition. Its parameter may stand for a variable, as x does in `F(x) = diff(x^2, x)`,
//! or for a formula that the body acts on, as u does in `L(u) = diff(u, x)`.

use super::resolve::Resolver;
use super::{Node, Var};
use crate::formula::{Expr, Fault, Name};

/// The deepest use of definitions within definitions.
const MAX_CALLS: usize = 24;
const AMBIGUOUS: &str = "a definition is given a value that holds its own dummy variable, which can be read two ways: rename one, or write the formula out";

struct Argument<'a> {
    parameter: &'a str,
    value: Node,
    /// The symbol or the front of the parameter's name, which a deep definition sets within other names too.
    namesake: Option<Node>,
    /// Whether the body is read in that symbol, and takes the value only afterwards.
    is_variable: bool,
    /// Whether the body is known to vary that symbol.
    is_varied: bool,
}

impl Argument<'_> {
    fn symbol(&self) -> Option<Var> {
        self.namesake.as_ref()?.as_variable()
    }
}

/// How the values' own symbols are renamed while the body is read, and how that is undone.
/// One that is given for a varied symbol becomes it, and any other keeps clear of the namesakes.
fn renamings(arguments: &[Argument<'_>]) -> [Vec<(Var, Node)>; 2] {
    let given = arguments.iter().filter(|it| it.is_varied);
    let mut there: Vec<(Var, Node)> = given
        .filter_map(|it| it.value.as_variable().zip(it.namesake.clone()))
        .collect();
    let mut back = Vec::new();
    for argument in arguments {
        if let (Some(symbol), Some(namesake)) = (argument.symbol(), &argument.namesake) {
            let apart = Node::fresh(argument.parameter);
            back.extend(apart.as_variable().map(|it| (it, namesake.clone())));
            back.push((symbol, argument.value.clone()));
            there.push((symbol, apart));
        }
    }
    [there, back]
}

impl Resolver<'_> {
    pub(super) fn defined(
        &mut self,
        parameters: &[String],
        values: Vec<Node>,
        body: &Expr,
        is_deep: bool,
    ) -> Result<Node, Fault> {
        if self.calls >= MAX_CALLS {
            return Err(Fault::new(format!(
                "it uses itself, or definitions nest more than {MAX_CALLS} deep"
            )));
        }
        let outer = std::mem::take(&mut self.locals);
        let mut arguments = Vec::new();
        for (parameter, value) in parameters.iter().zip(values) {
            let name = Name::new(parameter);
            let namesake = is_deep.then(|| self.existing(&name).or_else(|| self.front(&name)));
            arguments.push(Argument {
                parameter,
                is_variable: !value.variables().is_empty(),
                is_varied: false,
                namesake: namesake.flatten(),
                value,
            });
        }
        self.calls += 1;
        let node = self.in_fitting_roles(arguments, body);
        self.calls -= 1;
        self.locals = outer;
        node
    }

    /// Reads the body, and again if what it varies shows that a parameter has the other role.
    fn in_fitting_roles(
        &mut self,
        mut arguments: Vec<Argument<'_>>,
        body: &Expr,
    ) -> Result<Node, Fault> {
        let first = self.bound.len();
        let mut obstacle = self.obstacle.clone();
        let mut node = self.body(&arguments, body)?;
        let varied = self.bound.split_off(first);
        let mut is_changed = false;
        for argument in &mut arguments {
            argument.is_varied = varied.iter().any(|(it, _)| Some(*it) == argument.symbol());
            is_changed |= argument.is_varied;
        }
        let [there, _] = renamings(&arguments);
        for argument in arguments.iter_mut().filter(|it| it.symbol().is_some()) {
            let value = argument.value.at_once(&there);
            let acts = |as_dummy| {
                let mut uses = varied.iter();
                !argument.is_varied
                    && uses.any(|(it, is_dummy)| *is_dummy == as_dummy && value.depends_on(*it))
            };
            let [is_operand, is_ambiguous] = [false, true].map(acts);
            if is_ambiguous {
                obstacle = Some(AMBIGUOUS.to_owned());
            }
            if is_operand
                && !argument
                    .value
                    .variables()
                    .iter()
                    .any(|it| varied.contains(&(*it, false)))
            {
                self.context.convention(format!(
                    "a definition's derivative acts on what is given for `{}` too, as that holds the same variable",
                    argument.parameter
                ));
            }
            argument.is_variable = argument.is_varied || argument.is_variable && !is_operand;
            is_changed |= is_operand || is_ambiguous;
        }
        // A symbol that the body varies is, for the caller, the one that it gave.
        let outside = |(variable, is_dummy): (Var, bool)| {
            let own = arguments.iter().find(|it| it.symbol() == Some(variable));
            Some((
                own.map_or(Some(variable), |it| it.value.as_variable())?,
                is_dummy,
            ))
        };
        let varied: Vec<_> = varied.into_iter().filter_map(outside).collect();
        if is_changed {
            self.obstacle = obstacle;
            node = self.body(&arguments, body)?;
        }
        self.bound.truncate(first);
        self.bound.extend(varied);
        Ok(node)
    }

    fn body(&mut self, arguments: &[Argument<'_>], body: &Expr) -> Result<Node, Fault> {
        let [there, mut back] = renamings(arguments);
        let (mut fronts, mut rebound) = (Vec::new(), Vec::new());
        self.locals.clear();
        for argument in arguments {
            let (name, value) = (argument.parameter, argument.value.at_once(&there));
            let mut frequencies = self.context.theory.frequencies().iter();
            let local = match &argument.namesake {
                Some(front) if front.as_variable().is_none() => {
                    fronts.push((front, value));
                    front.clone()
                }
                Some(symbol) if argument.is_variable => symbol.clone(),
                // A frequency must be a variable while the body's roots choose their branch.
                _ if frequencies.any(|(frequency, _)| *frequency == name) => {
                    let local = Node::fresh(name);
                    back.extend(local.as_variable().map(|it| (it, argument.value.clone())));
                    local
                }
                _ => value,
            };
            self.locals.push((name.to_owned(), local));
            rebound.extend(argument.namesake.clone().filter(|it| *it != argument.value));
        }

        let series = self.series;
        let mut node = self.varying(&rebound, true, body)?;
        for (front, value) in fronts {
            node = self.with_front(&node, front, &value, series != self.series);
        }

        Ok(node.at_once(&back))
    }
}
