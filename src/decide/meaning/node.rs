//! What a formula means: a graph in which every name has been looked up.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::function::{Function, instance};
use super::operation::{Arbitrary, Known, Op, Shared, Var};
use crate::algebra::Sum;
use crate::budget::{self, Held};
use crate::decide::{Cost, Primitive};

/// Constants are combined on the spot only while they are this small.
const FOLDED_BITS: usize = 4096;

/// An operation on other nodes. Nodes are shared, so walks remember what they have seen.
#[derive(Clone, Debug)]
pub(crate) struct Node(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    op: Op,
    arguments: Vec<Node>,
    /// The free variables, sorted.
    variables: Vec<Var>,
    hash: u64,
    measure: Measure,
    cost: Cost,
    _held: Held,
}

/// How large a node is, written out in full.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measure {
    pub(crate) size: u32,
    pub(crate) depth: u32,
    /// Its degree as a polynomial, with a long constant counted as a power of a short one.
    pub(crate) degree: u32,
}

/// Results of a walk, by node. It holds the nodes, so that no address is reused under it.
pub(crate) struct Memo<T>(FxHashMap<usize, (Node, T)>, Held);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(FxHashMap::default(), Held::default())
    }
}

impl<T: Clone> Memo<T> {
    pub(crate) fn get(&self, node: &Node) -> Option<T> {
        self.0.get(&node.address()).map(|(_, value)| value.clone())
    }

    pub(crate) fn keep(&mut self, node: &Node, value: T) -> T {
        self.1.grow(2 * size_of::<(usize, Node, T)>());
        self.0.insert(node.address(), (node.clone(), value.clone()));
        value
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.address() == other.address()
            || self.0.hash == other.0.hash
                && self.op() == other.op()
                && self.arguments() == other.arguments()
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

pub(crate) fn bits(value: &RBig) -> usize {
    value.numerator().unsigned_abs().bit_len() + value.denominator().bit_len()
}

/// The node as r πᵃ iᵇ, if it is a product of those.
fn monomial(node: &Node) -> Option<(RBig, [u32; 2])> {
    match node.op() {
        Op::Constant(value) => Some((value.clone(), [0, 0])),
        Op::Pi => Some((RBig::ONE, [1, 0])),
        Op::ImaginaryUnit => Some((RBig::ONE, [0, 1])),
        Op::Product if node.variables().is_empty() && node.measure().size < 40 => {
            let times = |(r, [a, b]): (RBig, [u32; 2]), factor| {
                monomial(factor).map(|(s, [c, d])| (r * s, [a + c, b + d]))
            };
            node.arguments().iter().try_fold((RBig::ONE, [0, 0]), times)
        }
        _ => None,
    }
}

/// sin, cos, tan or exp(i·) of a whole number of right angles.
fn at_right_angles(function: Function, argument: &Node) -> Option<Node> {
    let (factor, powers) = monomial(argument)?;
    (powers == [1, u32::from(function == Function::Exp)]).then_some(())?;
    let quarters = Node::constant(factor * RBig::from(2))
        .as_integer()?
        .rem_euclid(4);
    let [cos, sin] = [[1, 0], [0, 1], [-1, 0], [0, -1]][quarters as usize].map(Node::integer);
    Some(match function {
        Function::Cos => cos,
        Function::Sin => sin,
        Function::Tan => Node::new(Op::Product, vec![sin, cos.power(-1)]),
        _ => cos.plus(&sin.times(&Node::leaf(Op::ImaginaryUnit))),
    })
}

impl Node {
    /// The node, with its arithmetic on constants already done.
    pub(crate) fn new(op: Op, arguments: Vec<Self>) -> Self {
        let is_provided = |op: &Op| matches!(op, Op::Provided(_));
        if is_provided(&op) || arguments.iter().any(|it| is_provided(it.op())) {
            return Self::hoisted(op, &arguments);
        }
        match op {
            Op::Power if let Some(power @ -1000..=1000) = arguments[1].as_integer() => {
                arguments[0].power(power)
            }
            Op::Whole(power @ 2..) if let Op::Remainder { .. } = arguments[0].op() => {
                let mut inner = arguments[0].arguments().to_vec();
                inner[0] = inner[0].power(power);
                let is_constant = inner[0].variables().is_empty();
                Self::verbatim(
                    Op::Remainder {
                        constant: Var::fresh(),
                        is_constant,
                    },
                    inner,
                )
            }
            Op::Function(function) if let Some(value) = function.written_out(&arguments) => value,
            Op::Sum => Self::folded(op, arguments, RBig::ZERO, |total, value| total + value),
            Op::Product => Self::folded(op, arguments, RBig::ONE, |total, value| total * value),
            Op::Whole(1) => arguments[0].clone(),
            Op::Whole(0) => Self::integer(1),
            Op::Whole(power) => match arguments[0].as_constant() {
                Some(base)
                    if (power > 0 || !base.is_zero())
                        && bits(base) * power.unsigned_abs() as usize <= FOLDED_BITS =>
                {
                    Self::constant(base.pow(power as isize))
                }
                _ => Self::verbatim(op, arguments),
            },
            // Enclosures of two equal fractions would only overlap.
            Op::Function(function)
                if function.is_condition()
                    && !arguments[1].is_zero()
                    && arguments.iter().all(|side| side.as_constant().is_some()) =>
            {
                Self::verbatim(
                    op,
                    vec![arguments[0].minus(&arguments[1]), Self::integer(0)],
                )
            }
            // An enclosure of exp(iπ) would straddle the cut, and one of cos(π/2) a pole.
            Op::Function(
                function @ (Function::Exp | Function::Sin | Function::Cos | Function::Tan),
            ) if let Some(value) = at_right_angles(function, &arguments[0]) => value,
            Op::Function(Function::Gamma) => match arguments[0].as_integer() {
                Some(whole @ 1..=100) => Self::constant(
                    (1..whole)
                        .map(RBig::from)
                        .fold(RBig::ONE, |product, factor| product * factor),
                ),
                _ => Self::verbatim(op, arguments),
            },
            _ => Self::verbatim(op, arguments),
        }
    }

    fn folded(op: Op, arguments: Vec<Self>, unit: RBig, combine: fn(RBig, &RBig) -> RBig) -> Self {
        let mut total = unit.clone();
        let mut rest = Vec::with_capacity(arguments.len());
        for argument in arguments {
            match argument.as_constant() {
                Some(value) if bits(value) + bits(&total) <= FOLDED_BITS => {
                    budget::charge(2 + (bits(value) + bits(&total)) as u64 / 32);
                    total = combine(total, value)
                }
                _ => rest.push(argument),
            }
        }
        if total != unit || rest.is_empty() {
            rest.insert(0, Self::constant(total));
        }
        if rest.len() == 1 {
            rest.remove(0)
        } else {
            Self::verbatim(op, rest)
        }
    }

    pub(super) fn verbatim(op: Op, arguments: Vec<Self>) -> Self {
        let mut variables = Vec::from_iter(op.own_variable());
        for (index, argument) in arguments.iter().enumerate() {
            variables.extend(
                argument
                    .variables()
                    .iter()
                    .filter(|variable| !op.binds(index, **variable)),
            );
        }
        budget::charge(3 + (arguments.len() + variables.len()) as u64 / 4);
        variables.sort_unstable();
        variables.dedup();
        let mut hasher = FxHasher::default();
        (&op, &arguments).hash(&mut hasher);
        let measures = || arguments.iter().map(Self::measure);
        let highest = measures().map(|measure| measure.degree).max().unwrap_or(1);
        let is_one_name = matches!(op, Op::Arbitrary(..) | Op::Known(_));
        let measure = Measure {
            size: measures().fold(1, |size, measure| {
                size.saturating_add(measure.size - u32::from(is_one_name))
            }),
            depth: 1 + measures().map(|measure| measure.depth).max().unwrap_or(0),
            degree: match &op {
                Op::Constant(value) => 1 + bits(value) as u32 / 64,
                Op::Product => {
                    measures().fold(0, |degree, measure| degree.saturating_add(measure.degree))
                }
                Op::Whole(power) => highest.saturating_mul(power.unsigned_abs()),
                Op::Primitive(_) => measures().next_back().map_or(1, |operand| operand.degree),
                _ => highest,
            },
        };
        let own_cost = match &op {
            Op::Integral(_) | Op::Slope(..) | Op::Onset(..) => Cost::Solver,
            Op::Iterated { .. }
                if arguments[2..]
                    .iter()
                    .any(|limit| limit.contains(|op| *op == Op::Infinity)) =>
            {
                Cost::Solver
            }
            Op::Primitive(primitive) => primitive.0.cost(),
            _ => Cost::Arithmetic,
        };
        let number = if let Op::Constant(value) = &op {
            bits(value) / 8
        } else {
            0
        };
        let lists = 8 * (arguments.capacity() + variables.capacity());
        Self(Arc::new(Inner {
            _held: Held::new(size_of::<Inner>() + 64 + number + lists),
            cost: arguments.iter().map(Self::cost).fold(own_cost, Cost::max),
            op,
            arguments,
            variables,
            hash: hasher.finish(),
            measure,
        }))
    }

    pub(crate) fn leaf(op: Op) -> Self {
        Self::verbatim(op, Vec::new())
    }

    pub(crate) fn constant(value: RBig) -> Self {
        Self::leaf(Op::Constant(value))
    }

    pub(crate) fn integer(value: i64) -> Self {
        Self::constant(value.into())
    }

    pub(crate) fn variable(variable: Var, name: &str) -> Self {
        Self::leaf(Op::Variable(variable, name.into()))
    }

    pub(crate) fn fresh(name: &str) -> Self {
        Self::variable(Var::fresh(), name)
    }

    /// The function at its own coordinates, differentiated this many times by each.
    pub(crate) fn arbitrary(function: &Arc<Arbitrary>, orders: Vec<u32>) -> Self {
        Self::new(
            Op::Arbitrary(function.clone(), orders),
            function.coordinates.clone(),
        )
    }

    pub(crate) fn primitive(primitive: impl Primitive, arguments: Vec<Self>) -> Self {
        Self::new(Op::Primitive(Shared(Arc::new(primitive))), arguments)
    }

    /// The node, which remembers its normal form, and its name if it has one.
    pub(crate) fn known_as(self, name: Option<&'static str>, form: Sum) -> Self {
        if self.arguments().is_empty() || self.as_arbitrary().is_some() {
            return self;
        }
        let form = Arc::new(form);
        Self::new(Op::Known(Known { name, form }), vec![self])
    }

    pub(crate) fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Op::Sum, terms.into_iter().collect())
    }

    /// The product. Unlike [`new`](Self::new), it lets a zero hide a factor that may be undefined.
    pub(crate) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let factors: Vec<Self> = factors.into_iter().collect();
        if factors.iter().any(Self::is_zero) {
            Self::integer(0)
        } else {
            Self::new(Op::Product, factors)
        }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::sum([self.clone(), other.clone()])
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    pub(crate) fn negated(&self) -> Self {
        Self::integer(-1).times(self)
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::product([self.clone(), other.clone()])
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        self.times(&other.power(-1))
    }

    pub(crate) fn power(&self, power: i32) -> Self {
        Self::new(Op::Whole(power), vec![self.clone()])
    }

    /// The principal power.
    pub(crate) fn raised_to(&self, exponent: &Self) -> Self {
        Self::new(Op::Power, vec![self.clone(), exponent.clone()])
    }

    /// 1/0, for what is known not to exist.
    pub(crate) fn no_value() -> Self {
        Self::integer(0).power(-1)
    }

    /// The principal square root.
    pub(crate) fn root(&self) -> Self {
        Self::new(Op::Root, vec![self.clone()])
    }

    pub(crate) fn function(&self, function: Function) -> Self {
        Self::new(Op::Function(function), vec![self.clone()])
    }

    pub(crate) fn op(&self) -> &Op {
        &self.0.op
    }

    pub(crate) fn arguments(&self) -> &[Self] {
        &self.0.arguments
    }

    pub(crate) fn variables(&self) -> &[Var] {
        &self.0.variables
    }

    pub(crate) fn measure(&self) -> Measure {
        self.0.measure
    }

    /// That of its dearest part.
    pub(crate) fn cost(&self) -> Cost {
        self.0.cost
    }

    pub(crate) fn is_costly(&self) -> bool {
        self.cost() > Cost::Arithmetic
    }

    /// Whether it is a symbol, or an arbitrary function with symbols for arguments.
    pub(crate) fn can_be_small(&self) -> bool {
        let is_plain =
            matches!(self.op(), Op::Arbitrary(_, orders) if orders.iter().all(|order| *order == 0));
        self.as_variable().is_some()
            || is_plain && self.arguments().iter().all(|x| x.as_variable().is_some())
    }

    /// The formulae at whose zeros it has a branch point, a pole, a kink or a jump.
    pub(crate) fn switches(&self) -> Vec<Self> {
        self.parts()
            .into_iter()
            .flat_map(Self::own_switches)
            .collect()
    }

    /// Those of its outermost operation.
    pub(crate) fn own_switches(&self) -> Vec<Self> {
        let arguments = self.arguments();
        let mut switches = match self.op() {
            Op::Root | Op::Power | Op::Whole(..0) => vec![arguments[0].clone()],
            Op::Function(function) => (function.entry().switches.iter())
                .map(|form| instance(form, arguments))
                .collect(),
            Op::Primitive(primitive) => primitive.0.switches(arguments),
            _ => Vec::new(),
        };
        switches.retain(|switch| !switch.variables().is_empty());
        switches
    }

    /// The formulae that are real and negative where its outermost operation is on a cut.
    pub(crate) fn cuts(&self) -> Vec<Self> {
        match *self.op() {
            Op::Root | Op::Power | Op::Function(Function::Arg) => vec![self.arguments()[0].clone()],
            Op::Function(function @ (Function::Acos | Function::Acosh | Function::Atanh)) => {
                let form = instance(function.entry().equals, self.arguments());
                form.parts().into_iter().flat_map(Self::cuts).collect()
            }
            Op::Function(function) => function.cuts(self.arguments()),
            _ => Vec::new(),
        }
    }

    /// The formulae at whose zeros a switch of an integrand passes an end of its integral.
    pub(crate) fn switches_at_ends(&self) -> Vec<Self> {
        let mut switches = Vec::new();
        for part in self.parts() {
            if let (Op::Integral(variable), [body, _, ends @ ..]) = (part.op(), part.arguments()) {
                let inner = body.switches();
                for end in ends.iter().filter(|end| !end.is_infinite()) {
                    switches.extend(inner.iter().map(|switch| switch.at(*variable, end)));
                }
            }
        }
        switches
    }

    fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether more than one node or walk refers to it, so that its value is worth keeping.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn depends_on(&self, variable: Var) -> bool {
        self.variables().contains(&variable)
    }

    /// The function and the orders of its derivatives, if it is taken at its own coordinates.
    pub(crate) fn as_arbitrary(&self) -> Option<(&Arc<Arbitrary>, &[u32])> {
        match self.op() {
            Op::Arbitrary(function, orders) if function.coordinates == self.arguments() => {
                Some((function, orders))
            }
            _ => None,
        }
    }

    /// The arbitrary functions within it, each once.
    pub(crate) fn arbitraries(&self) -> Vec<Arc<Arbitrary>> {
        let mut functions = Vec::new();
        for part in self.parts() {
            if let Op::Arbitrary(function, _) = part.op()
                && !functions.contains(function)
            {
                functions.push(function.clone());
            }
        }
        functions
    }

    pub(crate) fn as_constant(&self) -> Option<&RBig> {
        if let Op::Constant(value) = self.op() {
            Some(value)
        } else {
            None
        }
    }

    pub(crate) fn as_integer(&self) -> Option<i32> {
        self.as_constant()
            .filter(|value| value.is_int())
            .and_then(|value| value.numerator().try_into().ok())
            // It has no negative.
            .filter(|whole| *whole != i32::MIN)
    }

    pub(crate) fn as_variable(&self) -> Option<Var> {
        if let Op::Variable(variable, _) = self.op() {
            Some(*variable)
        } else {
            None
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.as_constant().is_some_and(RBig::is_zero)
    }

    /// Whether it is `inf` or `-inf`.
    pub(crate) fn is_infinite(&self) -> bool {
        *self.op() == Op::Infinity
            || matches!(self.arguments(), [_, last] if *last.op() == Op::Infinity && *self.op() == Op::Product)
    }

    /// Whether its form makes it a whole number.
    pub(crate) fn is_whole(&self) -> bool {
        self.parts().iter().all(|part| match part.op() {
            Op::Constant(value) => value.is_int(),
            Op::Variable(variable, _) => variable.is_whole(),
            op => matches!(op, Op::Sum | Op::Product | Op::Whole(0..)),
        })
    }

    /// Every distinct node within this one, itself included.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        let mut seen = FxHashSet::default();
        let (mut parts, mut waiting) = (Vec::new(), vec![self]);
        while let Some(node) = waiting.pop() {
            if seen.insert(node) {
                parts.push(node);
                waiting.extend(node.arguments().iter().rev());
            }
        }
        budget::charge(parts.len() as u64 / 2);
        parts
    }

    pub(crate) fn contains(&self, test: impl Fn(&Op) -> bool) -> bool {
        self.parts().into_iter().any(|part| test(part.op()))
    }
}
