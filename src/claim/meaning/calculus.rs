//! Substitution, derivatives and Taylor polynomials of nodes.

use dashu_ratio::RBig;

use super::node::{Memo, Node};
use super::operation::{Function, Op, Var};

impl Node {
    /// The node with `variable` set to `value`.
    pub(crate) fn at(&self, variable: Var, value: &Self) -> Self {
        if value.as_variable() == Some(variable) {
            return self.clone();
        }
        let is_place = matches!(variable, Var::Z | Var::T);
        self.rewritten(variable, &mut Memo::default(), &|node| match node.op() {
            Op::Variable(..) => Some(value.clone()),
            // These need the whole field, not its value at one point.
            Op::Front { .. } | Op::Apply(_) | Op::Route(..) if is_place => Some(Self::new(
                Op::At(variable),
                vec![node.clone(), value.clone()],
            )),
            _ => None,
        })
    }

    /// The node on the front f = `front`.
    pub(crate) fn on_front(&self, front: &Self) -> Self {
        let derivatives = std::cell::RefCell::new(rustc_hash::FxHashMap::default());
        self.rewritten(Var::FRONT, &mut Memo::default(), &|node| match *node.op() {
            Op::Front { t, z } => {
                let derivative = || front.derivatives(Var::T, t).derivatives(Var::Z, z);
                Some(
                    derivatives
                        .borrow_mut()
                        .entry((t, z))
                        .or_insert_with(derivative)
                        .clone(),
                )
            }
            _ => None,
        })
    }

    /// The node on a front whose derivatives of these orders in t and z are zero.
    pub(crate) fn without_front(&self, vanishes: impl Fn(u32, u32) -> bool) -> Self {
        self.rewritten(Var::FRONT, &mut Memo::default(), &|node| match *node.op() {
            Op::Front { t, z } => Some(if vanishes(t, z) {
                Self::integer(0)
            } else {
                node.clone()
            }),
            _ => None,
        })
    }

    /// The node with `new` for each `old`, which depends on `variable`.
    pub(super) fn replacing(&self, variable: Var, old: &Self, new: &Self) -> Self {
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
                Op::Derived(_) => arguments.remove(0),
                // With another multiplier it is no longer the operator of that name.
                Op::Apply(_) if arguments[0] != self.arguments()[0] => {
                    Self::new(Op::Apply(None), arguments)
                }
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
            return (fresh, [self.clone(), Self::symbol(fresh)]);
        };
        let renamed = Self::variable(fresh, name);
        (fresh, [self.at(*old, &renamed), renamed])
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
            Op::Front { t, z } if self.variable == Var::T => Node::front(t + 1, z),
            Op::Front { t, z } => Node::front(t, z + 1),
            Op::Sum | Op::Derived(_) => Node::sum(arguments.iter().map(|term| self.of(term))),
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
            Op::Apply(operator) => Node::sum([
                Node::new(Op::Apply(operator), replaced(1, self.of(&arguments[1]))),
                match self.of(&arguments[0]) {
                    slope if slope.is_zero() => slope,
                    slope => Node::new(Op::Apply(None), replaced(0, slope)),
                },
            ]),
            Op::At(place) => {
                let direct = if place == self.variable {
                    Node::integer(0)
                } else {
                    self.of(&arguments[0])
                };
                let carried = arguments[0].derivative(place).at(place, &arguments[1]);
                direct
                    .at(place, &arguments[1])
                    .plus(&carried.times(&self.of(&arguments[1])))
            }
            Op::Slope(bound, order) if !arguments[0].depends_on(self.variable) => {
                Node::new(Op::Slope(bound, order + 1), arguments.to_vec())
                    .times(&self.of(&arguments[2]))
            }
            Op::Kernel(..) => Node::sum((0..arguments.len()).map(|index| {
                let bound = Var::fresh();
                let body = Node::new(node.op().clone(), replaced(index, Node::symbol(bound)));
                let slope = Node::new(
                    Op::Slope(bound, 1),
                    vec![body, Node::symbol(bound), arguments[index].clone()],
                );
                slope.times(&self.of(&arguments[index]))
            })),
            // Differentiating under an integral would miss a jump or a singularity that moves.
            _ => self.numerically(node),
        }
    }

    fn numerically(&self, node: &Node) -> Node {
        let point = Node::symbol(self.variable);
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
