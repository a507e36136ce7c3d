//! Substitution and derivatives of nodes.

use super::function::{Function, differential};
use super::node::{Memo, Node};
use super::operation::{Arbitrary, Op, Var};

impl Node {
    /// The node with `variable` set to `value`.
    pub(crate) fn at(&self, variable: Var, value: &Self) -> Self {
        if value.as_variable() == Some(variable) {
            return self.clone();
        }
        self.rewritten(variable, &mut Memo::default(), &|node| {
            let is_local = match (node.op(), node.arguments()) {
                (Op::Variable(..), _) => return Some(value.clone()),
                (Op::Primitive(primitive), _) => !primitive.0.is_nonlocal(variable),
                // Its variable may be renamed, but not confused with another.
                (Op::Antiderivative, [_, own]) => match own.as_variable() {
                    Some(own) if own != variable => !value.depends_on(own),
                    _ => value.as_variable().is_some_and(|it| !node.depends_on(it)),
                },
                _ => true,
            };
            let symbol = (!is_local).then(|| node.symbol(variable))??;
            Some(Self::new(
                Op::At(variable),
                vec![node.clone(), symbol, value.clone()],
            ))
        })
    }

    /// The node with each variable set to its first value, though a value may hold another of them.
    pub(crate) fn at_once(&self, moves: &[(Var, Self)]) -> Self {
        let (mut node, mut later) = (self.clone(), Vec::new());
        for (index, (variable, value)) in moves.iter().enumerate() {
            let is_taken = moves[..index]
                .iter()
                .any(|(earlier, _)| earlier == variable);
            if is_taken || value.as_variable() == Some(*variable) {
                continue;
            }
            let stand_in = Var::fresh();
            node = node.at(*variable, &Self::variable(stand_in, "x"));
            later.push((stand_in, value));
        }
        later
            .into_iter()
            .fold(node, |node, (stand_in, value)| node.at(stand_in, value))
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
            let value = derivatives
                .borrow_mut()
                .entry(orders.clone())
                .or_insert_with(differentiate)
                .clone();
            let arguments = node
                .arguments()
                .iter()
                .map(|argument| argument.with_function(function, specimen));
            Some(value.at_once(&coordinates().zip(arguments).collect::<Vec<_>>()))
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

    /// The node with each outermost part replaced that `replace` answers for.
    pub(crate) fn mapped(&self, replace: &dyn Fn(&Self) -> Option<Self>) -> Self {
        fn walk(
            node: &Node,
            memo: &mut Memo<Node>,
            replace: &dyn Fn(&Node) -> Option<Node>,
        ) -> Node {
            if let Some(known) = memo.get(node) {
                return known;
            }
            let mapped = replace(node).unwrap_or_else(|| {
                let arguments: Vec<Node> = node
                    .arguments()
                    .iter()
                    .map(|it| walk(it, memo, replace))
                    .collect();
                if arguments == node.arguments() {
                    node.clone()
                } else {
                    node.rebuilt(arguments)
                }
            });
            memo.keep(node, mapped)
        }
        walk(self, &mut Memo::default(), replace)
    }

    fn rebuilt(&self, mut arguments: Vec<Self>) -> Self {
        match self.op() {
            Op::Known(_) => arguments.remove(0),
            Op::Primitive(primitive) => primitive.0.rebuilt(self, arguments),
            op => Self::new(op.clone(), arguments),
        }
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
            self.rebuilt(self.arguments().iter().enumerate().map(argument).collect())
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

    /// The sum or the product over `index`, which is given a name of its own first.
    pub(crate) fn iterated(&self, is_product: bool, index: &Self, first: Self, last: Self) -> Self {
        let (index, [term, variable]) = self.bound(index);
        Self::new(
            Op::Iterated { index, is_product },
            vec![term, variable, first, last],
        )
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
        // The same variable each time makes the same derivative one node.
        let (bound, mut arguments) = (Var::reserved(251), self.arguments().to_vec());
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
            Op::Provided(_) => Node::new(node.op().clone(), replaced(0, self.of(&arguments[0]))),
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
            Op::Power if !arguments[1].depends_on(self.variable) => Node::product([
                arguments[1].clone(),
                node.over(&arguments[0]),
                self.of(&arguments[0]),
            ]),
            Op::Power => self
                .of(&arguments[1].times(&arguments[0].function(Function::Log)))
                .times(node),
            Op::Root => self.of(&arguments[0]).over(&node.times(&Node::integer(2))),
            Op::Function(function) if function.is_condition() => Node::new(
                Op::Product,
                vec![
                    Node::integer(0),
                    arguments[0].minus(&arguments[1]).power(-1),
                ],
            ),
            Op::Function(function) => {
                Node::sum(
                    (0..arguments.len()).map(|index| match self.of(&arguments[index]) {
                        rate if rate.is_zero() => rate,
                        rate if index + 1 < arguments.len()
                            || function.entry().differential.is_empty() =>
                        {
                            node.partial(index).times(&rate)
                        }
                        rate => differential(function, arguments, &rate),
                    }),
                )
            }
            // A condition's derivative is zero, and has no value where the cases meet.
            Op::Cases => {
                let mut slopes: Vec<Node> =
                    arguments.iter().map(|argument| self.of(argument)).collect();
                let joints: Vec<Node> = (1..slopes.len())
                    .step_by(2)
                    .map(|at| std::mem::replace(&mut slopes[at], arguments[at].clone()))
                    .collect();
                Node::sum(joints.into_iter().chain([Node::new(Op::Cases, slopes)]))
            }
            Op::Antiderivative if arguments[1].as_variable() == Some(self.variable) => {
                arguments[0].clone()
            }
            Op::Iterated {
                is_product: false, ..
            } if !node.is_costly()
                && !arguments[2..]
                    .iter()
                    .any(|limit| limit.depends_on(self.variable)) =>
            {
                Node::new(node.op().clone(), replaced(0, self.of(&arguments[0])))
            }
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
}
