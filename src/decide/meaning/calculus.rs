//! Substitution, derivatives and Taylor polynomials of nodes.

use dashu_ratio::RBig;

use super::node::{Memo, Node};
use super::operation::{Arbitrary, Function, Op, Var};

impl Node {
    /// The node with `variable` set to `value`.
    pub(crate) fn at(&self, variable: Var, value: &Self) -> Self {
        if value.as_variable() == Some(variable) {
            return self.clone();
        }
        self.rewritten(variable, &mut Memo::default(), &|node| match node.op() {
            Op::Variable(..) => Some(value.clone()),
            Op::Primitive(primitive) if primitive.0.is_nonlocal(variable) => {
                let arguments = vec![node.clone(), node.symbol(variable)?, value.clone()];
                Some(Self::new(Op::At(variable), arguments))
            }
            _ => None,
        })
    }

    /// The node within this one that is `variable`.
    pub(crate) fn symbol(&self, variable: Var) -> Option<Self> {
        if self.as_variable() == Some(variable) {
            return Some(self.clone());
        }
        let mut holders = self
            .arguments()
            .iter()
            .filter(|part| part.depends_on(variable));
        holders.next()?.symbol(variable)
    }

    /// The node with the arbitrary `function` set to `specimen`, a formula in its coordinates.
    pub(crate) fn with_function(&self, function: &Arbitrary, specimen: &Self) -> Self {
        let derivatives = std::cell::RefCell::new(rustc_hash::FxHashMap::default());
        let coordinates = || function.coordinates.iter().filter_map(Self::as_variable);
        self.rewritten(function.marker, &mut Memo::default(), &|node| {
            let Op::Arbitrary(held, orders) = node.op() else {
                return None;
            };
            if held.marker != function.marker {
                return None;
            }
            let differentiate = || {
                let each = coordinates().rev().zip(orders.iter().rev());
                each.fold(specimen.clone(), |node, (by, order)| {
                    node.derivatives(by, *order)
                })
            };
            let mut known = derivatives.borrow_mut();
            let mut value = known
                .entry(orders.clone())
                .or_insert_with(differentiate)
                .clone();
            // Through fresh variables, since one argument may hold another's coordinate.
            let mut moves = Vec::new();
            for (coordinate, argument) in coordinates().zip(node.arguments()) {
                if argument.as_variable() != Some(coordinate) {
                    let stand_in = Var::fresh();
                    value = value.at(coordinate, &Self::variable(stand_in, "x"));
                    moves.push((stand_in, argument.with_function(function, specimen)));
                }
            }
            Some(
                moves
                    .iter()
                    .fold(value, |value, (from, to)| value.at(*from, to)),
            )
        })
    }

    /// The node where `function` does not vary with its coordinate at `index`.
    pub(crate) fn with_constant(&self, function: &Arbitrary, index: usize) -> Self {
        self.rewritten(function.marker, &mut Memo::default(), &|node| {
            matches!(node.op(), Op::Arbitrary(held, orders) if held.marker == function.marker && orders[index] > 0)
                .then(|| Self::integer(0))
        })
    }

    /// The node with `new` for each `old`, which depends on `variable`.
    pub(crate) fn replacing(&self, variable: Var, old: &Self, new: &Self) -> Self {
        self.rewritten(variable, &mut Memo::default(), &|node| {
            (node == old).then(|| new.clone())
        })
    }

    /// Rebuilds the parts that depend on `variable`, with each that `replace` answers for replaced.
    fn rewritten(
        &self,
        variable: Var,
        memo: &mut Memo<Self>,
        replace: &dyn Fn(&Self) -> Option<Self>,
    ) -> Self {
        if !self.depends_on(variable) {
            return self.clone();
        }
        if let Some(known) = memo.get(self) {
            return known;
        }
        let rewritten = replace(self).unwrap_or_else(|| {
            let argument = |(index, argument): (usize, &Self)| {
                let is_bound = self.op().binds(index, variable);
                if is_bound {
                    argument.clone()
                } else {
                    argument.rewritten(variable, memo, replace)
                }
            };
            let mut arguments: Vec<Self> =
                self.arguments().iter().enumerate().map(argument).collect();
            match self.op() {
                Op::Known(_) => arguments.remove(0),
                Op::Primitive(primitive) => primitive.0.rebuilt(self, arguments),
                op => Self::new(op.clone(), arguments),
            }
        });
        memo.keep(self, rewritten)
    }

    pub(crate) fn derivative(&self, variable: Var) -> Self {
        Derivative {
            variable,
            memo: Memo::default(),
        }
        .of(self)
    }

    pub(crate) fn derivatives(&self, variable: Var, order: u32) -> Self {
        (0..order).fold(self.clone(), |node, _| node.derivative(variable))
    }

    /// The Taylor coefficients about `variable` = 0, lowest first, without end.
    pub(crate) fn taylor_coefficients(&self, variable: Var) -> impl Iterator<Item = Self> {
        let mut scaled = self.clone();
        (0u32..).map(move |order| {
            if order > 0 {
                scaled = scaled
                    .derivative(variable)
                    .over(&Self::integer(order.into()));
            }
            scaled.at(variable, &Self::integer(0))
        })
    }

    /// The integral over `variable`, which is given a name of its own first.
    pub(crate) fn integral(&self, variable: &Self, lower: &Self, upper: &Self) -> Self {
        let (bound, arguments) = self.bound(variable);
        Self::new(
            Op::Integral(bound),
            [&arguments[..], &[lower.clone(), upper.clone()]].concat(),
        )
    }

    /// The body in a fresh copy of `variable`, and that copy.
    fn bound(&self, variable: &Self) -> (Var, [Self; 2]) {
        let fresh = Var::fresh();
        let Op::Variable(old, name) = variable.op() else {
            return (fresh, [self.clone(), Self::variable(fresh, "x")]);
        };
        let renamed = Self::variable(fresh, name);
        (fresh, [self.at(*old, &renamed), renamed])
    }

    /// The derivative by the argument at `index`, to be taken numerically.
    pub(crate) fn partial(&self, index: usize) -> Self {
        let (bound, mut arguments) = (Var::fresh(), self.arguments().to_vec());
        let variable = Self::variable(bound, "x");
        let point = std::mem::replace(&mut arguments[index], variable.clone());
        let body = Self::new(self.op().clone(), arguments);
        Self::new(Op::Slope(bound, 1), vec![body, variable, point])
    }
}

struct Derivative {
    variable: Var,
    memo: Memo<Node>,
}

impl Derivative {
    fn of(&mut self, node: &Node) -> Node {
        if !node.depends_on(self.variable) {
            return Node::integer(0);
        }
        if let Some(known) = self.memo.get(node) {
            return known;
        }
        let derivative = self.compute(node);
        self.memo.keep(node, derivative)
    }

    fn compute(&mut self, node: &Node) -> Node {
        let arguments = node.arguments();
        let replaced = |index: usize, argument: Node| {
            let mut arguments = arguments.to_vec();
            arguments[index] = argument;
            arguments
        };
        match *node.op() {
            Op::Variable(..) => Node::integer(1),
            Op::Arbitrary(ref function, ref orders) => Node::sum((0..orders.len()).map(|index| {
                let mut orders = orders.clone();
                orders[index] += 1;
                let partial =
                    Node::new(Op::Arbitrary(function.clone(), orders), arguments.to_vec());
                partial.times(&self.of(&arguments[index]))
            })),
            Op::Sum | Op::Known(_) => Node::sum(arguments.iter().map(|term| self.of(term))),
            Op::Product => {
                let varying: Vec<usize> = (0..arguments.len())
                    .filter(|&at| arguments[at].depends_on(self.variable))
                    .collect();
                if varying.len() > 4 {
                    // Halving keeps the product rule linear in the number of factors.
                    let (left, right) = arguments.split_at(arguments.len() / 2);
                    return self
                        .of(&Node::product(left.to_vec()).times(&Node::product(right.to_vec())));
                }
                Node::sum(
                    varying
                        .into_iter()
                        .map(|at| Node::product(replaced(at, self.of(&arguments[at])))),
                )
            }
            Op::Whole(power) => Node::product([
                Node::integer(power.into()),
                arguments[0].power(power - 1),
                self.of(&arguments[0]),
            ]),
            Op::Power => self
                .of(&arguments[1].times(&arguments[0].function(Function::Log)))
                .times(node),
            Op::Root => self.of(&arguments[0]).over(&node.times(&Node::integer(2))),
            Op::Function(function) => self.of_function(function, node),
            Op::At(place) => {
                let direct = if place == self.variable {
                    Node::integer(0)
                } else {
                    self.of(&arguments[0])
                };
                let carried = arguments[0].derivative(place).at(place, &arguments[2]);
                direct
                    .at(place, &arguments[2])
                    .plus(&carried.times(&self.of(&arguments[2])))
            }
            Op::Slope(bound, order) if !arguments[0].depends_on(self.variable) => {
                Node::new(Op::Slope(bound, order + 1), arguments.to_vec())
                    .times(&self.of(&arguments[2]))
            }
            Op::Primitive(ref primitive) => (primitive.0)
                .derivative(node, &mut |argument| self.of(argument))
                .unwrap_or_else(|| self.numerically(node)),
            // Differentiating under an integral would miss a jump or a singularity that moves.
            _ => self.numerically(node),
        }
    }

    fn numerically(&self, node: &Node) -> Node {
        let Some(point) = node.symbol(self.variable) else {
            return Node::integer(0);
        };
        let (bound, [body, variable]) = node.bound(&point);
        Node::new(Op::Slope(bound, 1), vec![body, variable, point])
    }

    fn of_function(&mut self, function: Function, node: &Node) -> Node {
        let inner = &node.arguments()[0];
        let rate = self.of(inner);
        let outer = match function {
            Function::Exp => node.clone(),
            Function::Log => inner.power(-1),
            Function::Sin => inner.function(Function::Cos),
            Function::Cos => inner.function(Function::Sin).negated(),
            Function::Atan => Node::integer(1).plus(&inner.power(2)).power(-1),
            Function::Bessel(0) => inner.function(Function::Bessel(1)).negated(),
            Function::Bessel(order) => inner
                .function(Function::Bessel(order - 1))
                .minus(&inner.function(Function::Bessel(order + 1)))
                .times(&Node::constant(RBig::ONE / RBig::from(2))),
            // Variables are real, so these commute with the derivative.
            Function::Conj | Function::Re | Function::Im => return rate.function(function),
            Function::Abs => {
                return inner
                    .function(Function::Conj)
                    .times(&rate)
                    .function(Function::Re)
                    .over(node);
            }
            Function::Sign => return self.of(&inner.over(&inner.function(Function::Abs))),
            Function::Gamma => return self.numerically(node),
        };
        outer.times(&rate)
    }
}
