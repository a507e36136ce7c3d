//! Looks up the names in a tree, and holds it to the limits.

use std::sync::{Mutex, PoisonError};

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::glossary::{Definition, Glossary};
use super::node::Node;
use super::operation::{Op, Var};
use crate::decide::{Theory, exact};
use crate::formula::{Equation, Expr, Fault, Name, Remainder};

/// The largest whole exponent.
const MAX_EXPONENT: i32 = 1000;
/// The largest degree, which bounds powers of powers.
const MAX_DEGREE: u32 = 5000;
/// The most operations in a formula, with its definitions and derivatives written out.
const MAX_SIZE: u32 = 20_000_000;
const MAX_DEPTH: u32 = 1000;
/// The most names, brackets and operators that one formula may have looked up, over all its sums and definitions.
const MAX_STEPS: usize = 200_000;
/// The deepest use of definitions within definitions.
const MAX_CALLS: usize = 24;
/// The highest order of a Taylor polynomial.
const MAX_TAYLOR_ORDER: i32 = 12;

/// What names mean, for a formula and its condition alike.
pub(crate) struct Context<'a> {
    pub(crate) theory: &'a dyn Theory,
    pub(crate) glossary: &'a Glossary,
    /// The symbols that needed no declaration.
    free: Mutex<FxHashMap<String, Node>>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(theory: &'a dyn Theory, glossary: &'a Glossary) -> Self {
        let free = Mutex::default();
        Self {
            theory,
            glossary,
            free,
        }
    }

    pub(super) fn free_symbol(&self, name: &str) -> Node {
        let mut free = self.free.lock().unwrap_or_else(PoisonError::into_inner);
        free.entry(name.to_owned())
            .or_insert_with(|| Node::fresh(name))
            .clone()
    }
}

pub(crate) struct Resolver<'a> {
    pub(super) context: &'a Context<'a>,
    /// Parameters and bound variables, innermost last.
    locals: Vec<(String, Node)>,
    known: FxHashMap<String, Node>,
    calls: usize,
    steps: usize,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            locals: Vec::new(),
            known: FxHashMap::default(),
            calls: 0,
            steps: 0,
        }
    }

    /// Both sides. A last term `O(x^n)` makes them Taylor polynomials in x, which may be a function.
    pub(crate) fn equation(&mut self, equation: &Equation) -> Result<[Node; 2], Fault> {
        self.steps = 0;
        let Some(Remainder {
            rest,
            factor,
            name,
            arguments,
        }) = Remainder::of(&equation.right)
        else {
            return self.sides([&equation.left, &equation.right]);
        };
        let [left, right] = self.sides([&equation.left, &rest])?;
        let misuse = || {
            Fault::at(
                name.span,
                "`O` takes a whole power of a symbol or of f, as in O(f^3)",
            )
        };
        let (base, order) = match arguments {
            [Expr::Power(base, order)] => (
                self.node(base)?,
                self.node(order)?.as_integer().ok_or_else(misuse)?,
            ),
            [base] => (self.node(base)?, 1),
            _ => return Err(misuse()),
        };
        if order < 1 || !can_be_small(&base) {
            return Err(misuse());
        }
        // x (1 + O(x)) says more than O(x) does.
        let factor_at_zero = taylor(&self.node(&factor)?, &base, 0)?;
        if !matches!(
            exact::residual(&factor_at_zero, self.context.theory, &[]),
            Ok(Some(_))
        ) {
            return Err(Fault::at(
                name.span,
                "the factor before this bracket is zero or infinite there: multiply it in",
            ));
        }
        let truncated =
            |side: Node| taylor(&side, &base, order - 1).map_err(|fault| fault.or_at(name.span));
        Ok([truncated(left)?, truncated(right)?])
    }

    fn sides(&mut self, sides: [&Expr; 2]) -> Result<[Node; 2], Fault> {
        let mut nodes = [self.node(sides[0])?, self.node(sides[1])?];
        for (index, side) in sides.into_iter().enumerate() {
            let Context {
                theory, glossary, ..
            } = self.context;
            if let Some(meant) = theory.beside(side, &nodes[1 - index], glossary) {
                nodes[index] = self.node(&meant)?;
            }
        }
        Ok(nodes)
    }

    pub(crate) fn node(&mut self, expr: &Expr) -> Result<Node, Fault> {
        self.steps += 1;
        let placed = |fault: Fault| expr.span().into_iter().fold(fault, Fault::or_at);
        if self.steps > MAX_STEPS {
            return Err(placed(too_large()));
        }
        let node = match expr {
            Expr::Number(literal) => Ok(Node::constant(literal.value.clone())),
            Expr::Name(name) => self.name(name),
            Expr::Call(name, arguments) => self.call(name, arguments),
            Expr::Apply(name, argument) => self
                .node(argument)
                .and_then(|field| self.operator(name, field)),
            Expr::Sum(terms) => {
                let signed = |node: Node, negative| {
                    if negative {
                        Node::new(Op::Product, vec![Node::integer(-1), node])
                    } else {
                        node
                    }
                };
                let terms = terms
                    .iter()
                    .map(|term| Ok(signed(self.node(&term.expr)?, term.negative)));
                terms.collect::<Result<Vec<_>, _>>().map(Node::sum)
            }
            Expr::Product(factors) => {
                let factors = factors.iter().map(|factor| {
                    Ok(self
                        .node(&factor.expr)?
                        .power(if factor.divides { -1 } else { 1 }))
                });
                factors
                    .collect::<Result<_, _>>()
                    .map(|factors| Node::new(Op::Product, factors))
            }
            Expr::Power(base, exponent) => self.power(base, exponent),
        };
        node.and_then(within_limits).map_err(placed)
    }

    fn power(&mut self, base: &Expr, exponent: &Expr) -> Result<Node, Fault> {
        let (base, power) = (self.node(base)?, self.node(exponent)?);
        if !power.parts().iter().all(|part| {
            matches!(
                part.op(),
                Op::Constant(_) | Op::Sum | Op::Product | Op::Whole(_)
            )
        }) {
            return Ok(Node::new(Op::Power, vec![base, power]));
        }
        let limit = RBig::from(MAX_EXPONENT);
        if power
            .as_constant()
            .is_none_or(|value| *value > limit || *value < -limit)
        {
            let fault = Fault::new(format!("an exponent is limited to ±{MAX_EXPONENT}"));
            return Err(exponent.span().into_iter().fold(fault, Fault::or_at));
        }
        Ok(
            match (
                power.as_integer(),
                power.times(&Node::integer(2)).as_integer(),
            ) {
                (Some(whole), _) => base.power(whole),
                (_, Some(halves)) => self.root(base).power(halves),
                _ => Node::new(Op::Power, vec![base, power]),
            },
        )
    }

    /// The square root, on the causal branch if it is even in one of the theory's frequencies.
    pub(crate) fn root(&self, radicand: Node) -> Node {
        for (name, own) in self.context.theory.frequencies() {
            let frequency = self
                .local(name)
                .unwrap_or_else(|| Node::variable(*own, name));
            if let Some(variable) = frequency
                .as_variable()
                .filter(|variable| radicand.depends_on(*variable))
                && radicand.measure().size < 2000
                && exact::tidied(
                    &radicand.minus(&radicand.at(variable, &frequency.negated())),
                    self.context.theory,
                )
                .is_some_and(|odd| odd.is_zero())
            {
                let slope = radicand.derivative(variable);
                return Node::new(Op::Root, vec![radicand, frequency, slope]);
            }
        }
        radicand.root()
    }

    fn local(&self, name: &str) -> Option<Node> {
        self.locals
            .iter()
            .rev()
            .find(|(local, _)| local == name)
            .map(|(_, node)| node.clone())
    }

    fn name(&mut self, name: &Name) -> Result<Node, Fault> {
        if let Some(node) = self
            .local(&name.text)
            .or_else(|| self.known.get(&name.text).cloned())
        {
            return Ok(node);
        }
        let node = self.call(name, &[])?;
        self.known.insert(name.text.clone(), node.clone());
        Ok(node)
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Result<Node, Fault> {
        match self.context.glossary.get(&name.text) {
            _ if self.local(&name.text).is_some() => Err(arity(name, 0)),
            Some(Definition::Symbol(symbol)) if arguments.is_empty() => Ok(symbol.clone()),
            Some(Definition::Symbol(_)) => Err(arity(name, 0)),
            Some(Definition::Formula { parameters, body })
                if parameters.len() == arguments.len() =>
            {
                let values = self.nodes(arguments)?;
                self.defined(parameters, values, body).map_err(|fault| {
                    let is_placed = fault.message.starts_with("in the definition");
                    let place = if is_placed {
                        String::new()
                    } else {
                        format!("in the definition of `{}`: ", name.text)
                    };
                    Fault::at(name.span, format!("{place}{fault}"))
                })
            }
            Some(Definition::Formula { parameters, .. }) => Err(arity(name, parameters.len())),
            None => self.built_in(name, arguments),
        }
    }

    fn defined(
        &mut self,
        parameters: &[String],
        values: Vec<Node>,
        body: &Expr,
    ) -> Result<Node, Fault> {
        if self.calls >= MAX_CALLS {
            return Err(Fault::new(format!(
                "it uses itself, or definitions nest more than {MAX_CALLS} deep"
            )));
        }
        // A frequency must be a variable while the body's roots choose their branch.
        let mut deferred = Vec::new();
        let mut bind = |(parameter, value): (&String, Node)| {
            if !self
                .context
                .theory
                .frequencies()
                .iter()
                .any(|(name, _)| name == parameter)
            {
                return (parameter.clone(), value);
            }
            let variable = Var::fresh();
            deferred.push((variable, value));
            (parameter.clone(), Node::variable(variable, parameter))
        };
        let outer = std::mem::replace(
            &mut self.locals,
            parameters.iter().zip(values).map(&mut bind).collect(),
        );
        self.calls += 1;
        let node = self.node(body);
        self.calls -= 1;
        self.locals = outer;
        Ok(deferred
            .iter()
            .fold(node?, |node, (variable, value)| node.at(*variable, value)))
    }

    pub(super) fn nodes(&mut self, exprs: &[Expr]) -> Result<Vec<Node>, Fault> {
        exprs.iter().map(|expr| self.node(expr)).collect()
    }

    /// The body, with the name in `variable` standing for `value`.
    pub(super) fn with(
        &mut self,
        variable: &Expr,
        value: Node,
        body: &Expr,
    ) -> Result<Node, Fault> {
        self.locals
            .push((variable_name(variable)?.text.clone(), value));
        let node = self.node(body);
        self.locals.pop();
        node
    }

    /// The body and the variable that a binder names: a symbol if there is one of that name, else a new one.
    pub(super) fn bound(
        &mut self,
        body: &Expr,
        variable: &Expr,
    ) -> Result<(Node, Node, Var), Fault> {
        let name = variable_name(variable)?;
        let existing = self.name(name).ok().and_then(|node| node.as_variable());
        let bound = existing.unwrap_or_else(Var::fresh);
        let node = if existing.is_some() {
            self.name(name)?
        } else {
            Node::variable(bound, &name.text)
        };
        Ok((self.with(variable, node.clone(), body)?, node, bound))
    }

    /// The names that a misspelt one may have been meant for.
    pub(super) fn own_names(&self) -> impl Iterator<Item = &str> {
        self.context
            .glossary
            .names()
            .chain(self.locals.iter().map(|(name, _)| name.as_str()))
    }
}

fn variable_name(expr: &Expr) -> Result<&Name, Fault> {
    match expr {
        Expr::Name(name) => Ok(name),
        _ => Err(Fault::new(format!(
            "`{expr}` stands where the name of a variable should"
        ))),
    }
}

pub(crate) fn arity(name: &Name, count: usize) -> Fault {
    let Name { text, span } = name;
    Fault::at(
        *span,
        match count {
            0 => format!("`{text}` is not a function; a product needs its `*`"),
            1 => format!("`{text}` takes one argument, as in {text}(x)"),
            _ => format!("`{text}` takes {count} arguments"),
        },
    )
}

fn too_large() -> Fault {
    Fault::new(format!(
        "the formula is too large when written out: the limits are {MAX_STEPS} names, {MAX_SIZE} operations and {MAX_DEPTH} levels"
    ))
}

fn within_limits(node: Node) -> Result<Node, Fault> {
    let measure = node.measure();
    if measure.degree > MAX_DEGREE {
        Err(Fault::new(format!(
            "the exponents multiply up to a degree past the limit of {MAX_DEGREE}"
        )))
    } else if measure.size > MAX_SIZE || measure.depth > MAX_DEPTH {
        Err(too_large())
    } else {
        Ok(node)
    }
}

/// Whether it is a variable, or an arbitrary function.
pub(super) fn can_be_small(base: &Node) -> bool {
    let is_plain = |(_, orders): (_, &[u32])| orders.iter().all(|order| *order == 0);
    base.as_variable().is_some() || base.as_arbitrary().is_some_and(is_plain)
}

/// The Taylor polynomial through `order`, in what [`can_be_small`].
pub(super) fn taylor(node: &Node, base: &Node, order: i32) -> Result<Node, Fault> {
    if !(0..=MAX_TAYLOR_ORDER).contains(&order) {
        return Err(Fault::new(format!(
            "the order of a Taylor polynomial is limited to 0…{MAX_TAYLOR_ORDER}"
        )));
    }
    let size = Var::fresh();
    let (node, variable, step) = match base.as_arbitrary() {
        Some((function, _)) => {
            let scaled = Node::variable(size, "x").times(base);
            (
                node.with_function(function, &scaled),
                size,
                Node::integer(1),
            )
        }
        None => (
            node.clone(),
            base.as_variable().unwrap_or(size),
            base.clone(),
        ),
    };
    let terms = (0..=order).zip(node.taylor_coefficients(variable));
    let terms =
        terms.map(|(power, coefficient)| within_limits(coefficient.times(&step.power(power))));
    terms.collect::<Result<Vec<_>, _>>().map(Node::sum)
}
