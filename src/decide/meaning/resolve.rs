//! Looks up the names in a tree, and holds it to the limits.

use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

use super::glossary::Definition;
use super::kink::Kinks;
use super::{Context, Node, Op, Proviso, Var};
use crate::decide::domain::Domain;
use crate::decide::exact;
use crate::decide::facts::Facts;
use crate::decide::series::Stop;
use crate::formula::{Expr, Fault, Name};

/// The largest whole exponent.
const MAX_EXPONENT: i32 = 1000;
/// The largest degree, which bounds powers of powers.
const MAX_DEGREE: u32 = 5000;
/// The most operations in a formula, with its definitions and derivatives written out.
const MAX_SIZE: u32 = 20_000_000;
const MAX_DEPTH: u32 = 1000;
/// The most names, brackets and operators that one formula may have looked up, over all its sums and definitions.
const MAX_STEPS: usize = 200_000;

pub(super) const MISPLACED_REMAINDER: &str = "O(…) is read within sums, products, powers and smooth functions, and not under a derivative, an integral, a limit, a case or a part of a number";

/// A formula may have to be read more than once.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    First,
    /// A derivative rests on there being no kink.
    MindingKinks,
    /// No derivative, series or integral is worked out.
    AsWritten,
}

pub(crate) struct Resolver<'a> {
    pub(crate) context: &'a Context<'a>,
    domain: Option<&'a Domain<'a>>,
    /// Why some node so far is not what the formula says. An unknown may stand in its place.
    pub(crate) obstacle: Option<String>,
    /// Parameters and bound variables, innermost last.
    pub(super) locals: Vec<(String, Node)>,
    /// The symbols that an enclosing form varies, and whether it takes them out of the condition's range.
    pub(super) varied: Vec<(Node, bool)>,
    pub(super) kinks: Kinks,
    /// Whether any formula has been differentiated.
    pub(super) has_worked_out: bool,
    /// How many series have been taken. Each used the condition as far as no enclosing form varied it.
    pub(super) series: usize,
    pub(super) pass: Pass,
    known: FxHashMap<String, Node>,
    /// Every variable that a form has varied so far, and whether as a dummy.
    pub(super) bound: Vec<(Var, bool)>,
    pub(super) calls: usize,
    steps: usize,
}

impl<'a> Resolver<'a> {
    pub(crate) fn new(context: &'a Context<'a>, domain: Option<&'a Domain<'a>>) -> Self {
        Self {
            context,
            domain,
            obstacle: None,
            locals: Vec::new(),
            varied: Vec::new(),
            kinks: Kinks::default(),
            has_worked_out: false,

            series: 0,
            pass: Pass::First,
            known: FxHashMap::default(),
            bound: Vec::new(),
            calls: 0,
            steps: 0,
        }
    }

    /// A fresh resolver, for a second reading.
    pub(super) fn again(&self, pass: Pass) -> Self {
        Self {
            pass,
            ..Self::new(self.context, self.domain)
        }
    }

    pub(super) fn is_fixed(&self, variable: Var) -> bool {
        self.domain.is_some_and(|domain| domain.is_fixed(variable))
    }

    /// Whether the node is proved to be zero wherever it is used.
    pub(super) fn is_zero(&self, node: &Node) -> bool {
        let is_zero =
            |domain: &Domain<'_>| matches!(domain.freeing(&self.varied).residual(node), Ok(None));
        node.is_zero() || self.domain.is_some_and(is_zero)
    }

    /// The node with the condition's functions, and its values for the symbols that no form varies.
    pub(super) fn valued(&self, node: &Node) -> Node {
        (self.domain).map_or_else(
            || node.clone(),
            |domain| domain.freeing(&self.varied).fully(node, &[]),
        )
    }

    /// Whether a proviso is proved on the whole domain.
    pub(super) fn is_met(&self, proviso: &Proviso) -> bool {
        let anywhere = Domain::unrestricted(self.context);
        Facts::new(self.domain.unwrap_or(&anywhere), &[])
            .open(proviso)
            .is_empty()
    }

    /// The node with each symbol that the condition defines in terms of these variables written out.
    pub(crate) fn settled(&self, node: &Node, variables: &[Var]) -> Node {
        (self.domain).map_or_else(|| node.clone(), |domain| domain.settled(node, variables))
    }

    /// The body, which the caller goes on to vary in these symbols.
    pub(super) fn varying(
        &mut self,
        symbols: &[Node],
        is_rebound: bool,
        body: &Expr,
    ) -> Result<Node, Fault> {
        let outer = self.varied.len();
        self.varied
            .extend(symbols.iter().map(|it| (it.clone(), is_rebound)));
        let node = self.node(body);
        self.varied.truncate(outer);
        node
    }

    /// The value that a series gives of `body`.
    pub(super) fn expanded(
        &mut self,
        body: &Node,
        expand: impl FnOnce(&Node, &Domain<'_>) -> Result<Node, Stop>,
    ) -> Result<Node, Fault> {
        if body.contains(|op| matches!(op, Op::Remainder { .. })) {
            return Err(Fault::new(MISPLACED_REMAINDER));
        }
        self.series += 1;
        let anywhere = Domain::unrestricted(self.context);
        let varied: Vec<Var> = self
            .varied
            .iter()
            .filter_map(|(it, _)| it.as_variable())
            .collect();
        expand(
            &self.settled(body, &varied),
            &self.domain.unwrap_or(&anywhere).freeing(&self.varied),
        )
        .or_else(|stop| {
            self.obstacle = Some(stop.reason()?);
            Ok(Node::fresh("unknown"))
        })
    }

    pub(super) fn sides(&mut self, sides: [&Expr; 2]) -> Result<[Node; 2], Fault> {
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
                self.context.convention(format!("a root that is even in {name} is causal: sqrt(1 - {name}^2) = I*sign({name})*sqrt({name}^2 - 1) past 1"));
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
        let series = self.series;
        let node = self.call(name, &[])?;
        // Each use of a remainder has a constant of its own, and each use of a series follows its own case.
        let is_plain = |op: &Op| !matches!(op, Op::Remainder { .. } | Op::Provided(_));
        let is_own = self.context.glossary.get(&name.text).is_some();
        if !self.context.glossary.is_declared(&name.text)
            && (!is_own || series == self.series && !node.contains(|op| !is_plain(op)))
        {
            self.known.insert(name.text.clone(), node.clone());
        }
        Ok(node)
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Result<Node, Fault> {
        match self.context.glossary.get(&name.text) {
            _ if self.local(&name.text).is_some() => Err(arity(name, 0)),
            Some(Definition::Symbol(symbol)) if arguments.is_empty() => Ok(symbol.clone()),
            Some(Definition::Symbol(_)) => Err(arity(name, 0)),
            Some(Definition::Function(function, usual)) => {
                let values = self.nodes(if arguments.is_empty() {
                    usual
                } else {
                    arguments
                })?;
                let count = function.coordinates.len();
                (values.len() == count)
                    .then(|| Node::new(Op::Arbitrary(function.clone(), vec![0; count]), values))
                    .ok_or_else(|| arity(name, count))
            }
            Some(Definition::Formula {
                parameters,
                body,
                is_deep,
            }) if parameters.len() == arguments.len() => {
                let (series, obstacle) = (self.series, self.obstacle.clone());
                let values = self.nodes(arguments)?;
                let (has_series, first) = (series != self.series, self.bound.len());
                let mut node = self.defined(parameters, values, body, *is_deep);
                // Only the body shows which symbols a series in an argument must leave free.
                if has_series && node.is_ok() && self.bound.len() > first {
                    let outer = self.varied.len();
                    let varied = self.bound.drain(first..);
                    self.varied
                        .extend(varied.map(|(it, is_dummy)| (Node::variable(it, "x"), is_dummy)));
                    self.obstacle = obstacle;
                    let values = self.nodes(arguments);
                    self.varied.truncate(outer);
                    node = self.defined(parameters, values?, body, *is_deep);
                }
                node.map_err(|fault| {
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

    /// The symbol of this name, or that it is defined to be, if there is one.
    pub(super) fn existing(&mut self, name: &Name) -> Option<Node> {
        let is_function = self.local(&name.text).is_none()
            && matches!(
                self.context.glossary.get(&name.text),
                Some(Definition::Function(..))
            );
        (!is_function)
            .then(|| self.name(name).ok())?
            .filter(|node| node.as_variable().is_some())
    }

    /// The theory's arbitrary function of this name, if there is one.
    pub(super) fn front(&mut self, name: &Name) -> Option<Node> {
        let is_own = self.context.glossary.get(&name.text).is_some();
        let node = (!is_own).then(|| self.name(name).ok())??;
        let is_front = node.as_arbitrary()?.1.iter().all(|order| *order == 0);
        is_front.then_some(node)
    }

    pub(super) fn nodes(&mut self, exprs: &[Expr]) -> Result<Vec<Node>, Fault> {
        exprs.iter().map(|expr| self.node(expr)).collect()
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

pub(super) fn within_limits(node: Node) -> Result<Node, Fault> {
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
