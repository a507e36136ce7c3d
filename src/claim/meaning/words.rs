//! The algebra's sums of words as nodes: on the front itself, or on plane waves.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::node::Node;
use super::operation::{Function, Kernel, NormalForm, Op, Var};
use crate::Model;
use crate::algebra::{Factor, Multiplier, Operator, Sum, Symbol, Word};
use crate::claim::exact;
use crate::derivation;

/// The operator on `argument`, in the theory's canonical basis; `None` past the derivation's limit.
pub(crate) fn operate(operator: Operator, model: Model, argument: &Sum) -> Option<Sum> {
    type Known = FxHashMap<(Operator, Model), Arc<Multiplier>>;
    static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let held = known().get(&(operator, model)).cloned();
    let multiplier = held.or_else(|| derivation::expansion(operator, model).ok().map(Arc::new))?;
    known().insert((operator, model), multiplier.clone());
    Some(multiplier.apply(argument))
}

impl Node {
    /// A kernel's value at the claim's own V and ν.
    pub(crate) fn kernel(kernel: Kernel, model: Model, own: &[Self]) -> Self {
        let is_material = matches!(kernel, Kernel::A | Kernel::C | Kernel::Theta);
        let model = if is_material { Model::ModeOne } else { model };
        let [speed, nu] = Self::parameters(model);
        let speed = if is_material {
            Self::unused_parameter()
        } else {
            speed
        };
        Self::new(Op::Kernel(kernel, model), [&[speed, nu], own].concat())
    }

    /// V and ν, as far as the theory has them.
    pub(super) fn parameters(model: Model) -> [Self; 2] {
        let nu = if model == Model::ModeOne {
            Self::symbol(Var::NU)
        } else {
            Self::unused_parameter()
        };
        [Self::symbol(Var::V), nu]
    }
}

/// A wavenumber and a frequency.
pub(super) type Mode = [Node; 2];

/// Turns sums into nodes, with one node for each distinct word.
pub(crate) struct Words {
    model: Model,
    factors: FxHashMap<Factor, Node>,
    powers: FxHashMap<(Symbol, i32), Node>,
    multipliers: FxHashMap<Operator, Node>,
}

impl Words {
    pub(crate) fn new(model: Model) -> Self {
        Self {
            model,
            factors: FxHashMap::default(),
            powers: FxHashMap::default(),
            multipliers: FxHashMap::default(),
        }
    }

    pub(crate) fn node(&mut self, sum: &Sum) -> Node {
        self.linear_in_words(sum, Self::word)
    }

    /// The node, which remembers that its normal form is `sum`.
    pub(super) fn derived(&mut self, sum: Sum) -> Node {
        let expansion = self.node(&sum);
        if expansion.arguments().is_empty() {
            return expansion;
        }
        Node::new(Op::Derived(NormalForm(Arc::new(sum))), vec![expansion])
    }

    fn linear_in_words(
        &mut self,
        sum: &Sum,
        mut value: impl FnMut(&mut Self, &Word) -> Node,
    ) -> Node {
        let terms: Vec<_> = sum.terms().collect();
        Node::sum(
            terms
                .chunk_by(|left, right| left.word == right.word)
                .map(|terms| {
                    let coefficient = Node::sum(terms.iter().map(|term| {
                        let powers = term
                            .symbols
                            .iter()
                            .map(|&(symbol, power)| self.power(symbol, power));
                        Node::product(powers.chain([Node::constant(term.coefficient.clone())]))
                    }));
                    coefficient.times(&value(self, terms[0].word))
                }),
        )
    }

    fn power(&mut self, symbol: Symbol, power: i32) -> Node {
        let base = || match symbol {
            Symbol::V => Node::symbol(Var::V),
            Symbol::Alpha => Node::alpha(),
            Symbol::M => Node::symbol(Var::M),
            Symbol::N => Node::symbol(Var::N),
            Symbol::Q(n) => Node::kernel(Kernel::Q(n), Model::ModeOne, &[]),
            Symbol::Pi(n) => Node::kernel(Kernel::Pi(n), Model::ModeOne, &[]),
        };
        self.powers
            .entry((symbol, power))
            .or_insert_with(|| base().power(power))
            .clone()
    }

    fn word(&mut self, word: &Word) -> Node {
        Node::product(
            word.powers()
                .map(|(factor, power)| self.factor(factor).power(power as i32)),
        )
    }

    fn factor(&mut self, factor: &Factor) -> Node {
        if let Some(known) = self.factors.get(factor) {
            return known.clone();
        }
        let node = match factor {
            &Factor::Front { t, z } => Node::front(t, z),
            Factor::Applied {
                operators,
                argument,
            } => {
                let argument = self.word(argument);
                operators
                    .iter()
                    .fold(argument, |field, operator| self.apply(*operator, field))
            }
        };
        self.factors.insert(factor.clone(), node.clone());
        node
    }

    /// The operator, which must be within the derivation's limit, on a field.
    pub(super) fn apply(&mut self, operator: Operator, field: Node) -> Node {
        let multiplier = self.multipliers.get(&operator).cloned().unwrap_or_else(|| {
            self.multiplier(
                operator,
                &[Node::symbol(Var::MODE_K), Node::symbol(Var::MODE_OMEGA)],
            )
        });
        self.multipliers.insert(operator, multiplier.clone());
        Node::new(Op::Apply(Some(operator)), vec![multiplier, field])
    }

    /// What the operator multiplies a mode by.
    pub(super) fn multiplier(&mut self, operator: Operator, mode: &Mode) -> Node {
        match (operator, self.model) {
            (Operator::Pi, _) => {
                Node::integer(-2).times(&Node::kernel(Kernel::Multiplier(1), Model::Scalar, mode))
            }
            (Operator::P(n), Model::ModeOne) => {
                Node::kernel(Kernel::Multiplier(n), Model::ModeOne, mode)
            }
            _ => {
                let on_front = operate(operator, self.model, &Sum::front()).unwrap_or_default();
                self.on_modes(&on_front, std::slice::from_ref(mode))
            }
        }
    }

    /// The amplitude of the product of all the modes, when f is their sum.
    pub(super) fn on_modes(&mut self, sum: &Sum, modes: &[Mode]) -> Node {
        let all = (1 << modes.len()) - 1;
        self.linear_in_words(&sum.part_of_degree(modes.len()), |words, word| {
            words.shared_out(word.factors(), modes, all)
        })
    }

    /// Sums over the ways to share the modes in the set `left` among the factors.
    fn shared_out(&mut self, factors: &[Factor], modes: &[Mode], left: u32) -> Node {
        let Some((first, others)) = factors.split_first() else {
            return Node::integer(1);
        };
        let degree = match first {
            Factor::Front { .. } => 1,
            Factor::Applied { argument, .. } => argument.degree(),
        };
        let shares =
            (1..=left).filter(|share| share & !left == 0 && share.count_ones() as usize == degree);
        Node::sum(shares.map(|share| {
            let chosen = || {
                modes
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| share >> index & 1 == 1)
            };
            let total: Mode =
                [0, 1].map(|axis| Node::sum(chosen().map(|(_, mode)| mode[axis].clone())));
            let value = match first {
                &Factor::Front { t, z } => {
                    let [along, in_time] =
                        total.map(|rate| Node::leaf(Op::ImaginaryUnit).times(&rate));
                    along.power(z as i32).times(&in_time.power(t as i32))
                }
                Factor::Applied {
                    operators,
                    argument,
                } => {
                    let inner = self.shared_out(argument.factors(), modes, share);
                    operators.iter().fold(inner, |value, operator| {
                        value.times(&self.multiplier(*operator, &total))
                    })
                }
            };
            value.times(&self.shared_out(others, modes, left & !share))
        }))
    }

    /// The field with each mode multiplied by `symbol`, a function of k and ω. What is polynomial
    /// in k, ω and the named operators becomes derivatives and operators, which the algebra knows.
    pub(super) fn filter(&mut self, symbol: &Node, field: Node) -> Node {
        let symbol = self
            .in_multipliers(symbol)
            .unwrap_or_else(|| symbol.clone());
        self.filter_by_parts(&symbol, field)
    }

    /// The symbol with |k|Pₙ(ω/|k|) gathered into multipliers, which unlike Pₙ have a value at k = 0.
    fn in_multipliers(&self, symbol: &Node) -> Option<Node> {
        let here = [Node::symbol(Var::K), Node::symbol(Var::OMEGA)];
        let size = here[0].function(Function::Abs);
        let mut multipliers = Vec::new();
        let mut gathered = symbol.clone();
        for part in symbol.parts() {
            if let Op::Kernel(kernel @ Kernel::P(n), model) = *part.op()
                && *part == Node::kernel(kernel, model, &[here[1].over(&size)])
            {
                let variable = Var::fresh();
                gathered = gathered.replacing(
                    Var::K,
                    part,
                    &Node::product([Node::symbol(variable), size.clone(), here[0].power(-2)]),
                );
                multipliers.push((variable, Node::kernel(Kernel::Multiplier(n), model, &here)));
            }
        }
        let expanded = exact::tidied(&gathered, self.model).filter(|_| !multipliers.is_empty())?;
        Some(
            multipliers
                .iter()
                .fold(expanded, |node, (variable, multiplier)| {
                    node.at(*variable, multiplier)
                }),
        )
    }

    fn filter_by_parts(&mut self, symbol: &Node, field: Node) -> Node {
        if !symbol.depends_on(Var::K) && !symbol.depends_on(Var::OMEGA) {
            return symbol.times(&field);
        }
        let here = [Node::symbol(Var::K), Node::symbol(Var::OMEGA)];
        let minus_i = Node::leaf(Op::ImaginaryUnit).negated();
        let parts = symbol.arguments();
        match *symbol.op() {
            Op::Variable(Var::K, _) => minus_i.times(&field.derivative(Var::Z)),
            Op::Variable(Var::OMEGA, _) => minus_i.times(&field.derivative(Var::T)),
            Op::Sum => Node::sum(
                parts
                    .iter()
                    .map(|term| self.filter_by_parts(term, field.clone())),
            ),
            Op::Product if symbol.measure().degree <= 32 => parts
                .iter()
                .fold(field, |field, factor| self.filter_by_parts(factor, field)),
            Op::Whole(power @ 1..=4) if symbol.measure().degree <= 32 => {
                (0..power).fold(field, |field, _| self.filter_by_parts(&parts[0], field))
            }
            Op::Kernel(kernel @ Kernel::Multiplier(n), model)
                if model == self.model && *symbol == Node::kernel(kernel, model, &here) =>
            {
                self.apply(Operator::P(n), field)
            }
            _ => {
                let multiplier = symbol
                    .at(Var::K, &Node::symbol(Var::MODE_K))
                    .at(Var::OMEGA, &Node::symbol(Var::MODE_OMEGA));
                Node::new(Op::Apply(None), vec![multiplier, field])
            }
        }
    }
}
