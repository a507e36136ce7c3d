//! The algebra's sums of words as nodes: on the front itself, or on plane waves.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::kernels;
use super::operator::Apply;
use super::symbols::{self, K, M, MODE_K, MODE_OMEGA, N, OMEGA, T, V, Z, symbol};
use crate::Model;
use crate::algebra::{Factor, Multiplier, Operator, Sum, Symbol, Word};
use crate::decide::exact;
use crate::decide::meaning::{Function, Node, Op, Var};
use crate::derivation;
use crate::kernel::Kernel;
use crate::numerics::Cache;

/// The operator on `argument`, in the theory's canonical basis; `None` past the derivation's limit.
pub(crate) fn operate(operator: Operator, model: Model, argument: &Sum) -> Option<Sum> {
    static KNOWN: Cache<(Operator, Model), Option<Arc<Multiplier>>> = Cache::new();
    let expand = || derivation::expansion(operator, model).ok().map(Arc::new);
    Some(KNOWN.get((operator, model), expand)?.apply(argument))
}

/// A wavenumber and a frequency.
pub(super) type Mode = [Node; 2];

/// The claim's own k and ω.
pub(super) fn here() -> Mode {
    [symbol(K), symbol(OMEGA)]
}

/// Turns sums into nodes, with one node for each distinct word.
pub(crate) struct Words {
    pub(super) model: Model,
    factors: FxHashMap<Factor, Node>,
    powers: FxHashMap<(Symbol, i32), Node>,
}

impl Words {
    pub(crate) fn new(model: Model) -> Self {
        Self {
            model,
            factors: FxHashMap::default(),
            powers: FxHashMap::default(),
        }
    }

    pub(crate) fn node(&mut self, sum: &Sum) -> Node {
        self.linear_in_words(sum, Self::word)
    }

    /// The node, which remembers that its normal form is `sum`.
    pub(super) fn derived(&mut self, sum: Sum) -> Node {
        self.node(&sum).known_as(None, sum)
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

    pub(super) fn power(&mut self, constant: Symbol, power: i32) -> Node {
        let base = || match constant {
            Symbol::V => symbol(V),
            Symbol::Alpha => symbols::alpha(),
            Symbol::M => symbol(M),
            Symbol::N => symbol(N),
            Symbol::Q(n) => kernels::node(Kernel::Q(n as usize), Model::ModeOne, &[]),
            Symbol::Pi(n) => kernels::node(Kernel::Pi(n as usize), Model::ModeOne, &[]),
        };
        self.powers
            .entry((constant, power))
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
            &Factor::Front { t, z } => symbols::front(t, z),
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
    pub(super) fn apply(&self, operator: Operator, field: Node) -> Node {
        static KNOWN: Cache<(Operator, Model), Node> = Cache::new();
        let mode = [symbol(MODE_K), symbol(MODE_OMEGA)];
        let multiplier = || Self::new(self.model).multiplier(operator, &mode);
        Apply(Some(operator)).on(KNOWN.get((operator, self.model), multiplier), field)
    }

    /// What the operator multiplies a mode by.
    pub(super) fn multiplier(&mut self, operator: Operator, mode: &Mode) -> Node {
        match (operator, self.model) {
            (Operator::Pi, _) => {
                Node::integer(-2).times(&kernels::node(Kernel::Multiplier(1), Model::Scalar, mode))
            }
            (Operator::P(n), Model::ModeOne) => {
                kernels::node(Kernel::Multiplier(n as usize), Model::ModeOne, mode)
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

    /// The field with each mode multiplied by `factor`, a function of k and ω. What is polynomial
    /// in k, ω and the named operators becomes derivatives and operators, which the algebra knows.
    pub(super) fn filter(&mut self, factor: &Node, field: Node) -> Node {
        let factor = self
            .in_multipliers(factor)
            .unwrap_or_else(|| factor.clone());
        self.filter_by_parts(&factor, field)
    }

    /// The factor with |k|Pₙ(ω/|k|) gathered into multipliers, which unlike Pₙ have a value at k = 0.
    fn in_multipliers(&self, factor: &Node) -> Option<Node> {
        let here = here();
        let size = here[0].function(Function::Abs);
        let mut multipliers = Vec::new();
        let mut gathered = factor.clone();
        for part in factor.parts() {
            if let Some(&kernels::Value {
                kernel: kernel @ Kernel::P(n),
                model,
                ..
            }) = part.op().as_primitive()
                && *part == kernels::node(kernel, model, &[here[1].over(&size)])
            {
                let variable = Var::fresh();
                gathered = gathered.replacing(
                    K,
                    part,
                    &Node::product([
                        Node::variable(variable, "x"),
                        size.clone(),
                        here[0].power(-2),
                    ]),
                );
                multipliers.push((variable, kernels::node(Kernel::Multiplier(n), model, &here)));
            }
        }
        let expanded = exact::tidied(&gathered, &self.model).filter(|_| !multipliers.is_empty())?;
        Some(
            multipliers
                .iter()
                .fold(expanded, |node, (variable, multiplier)| {
                    node.at(*variable, multiplier)
                }),
        )
    }

    fn filter_by_parts(&mut self, factor: &Node, field: Node) -> Node {
        if !factor.depends_on(K) && !factor.depends_on(OMEGA) {
            return factor.times(&field);
        }
        let here = here();
        let minus_i = Node::leaf(Op::ImaginaryUnit).negated();
        let parts = factor.arguments();
        match *factor.op() {
            Op::Variable(K, _) => minus_i.times(&field.derivative(Z)),
            Op::Variable(OMEGA, _) => minus_i.times(&field.derivative(T)),
            Op::Sum => Node::sum(
                parts
                    .iter()
                    .map(|term| self.filter_by_parts(term, field.clone())),
            ),
            Op::Product if factor.measure().degree <= 32 => parts
                .iter()
                .fold(field, |field, part| self.filter_by_parts(part, field)),
            Op::Whole(power @ 1..=4) if factor.measure().degree <= 32 => {
                (0..power).fold(field, |field, _| self.filter_by_parts(&parts[0], field))
            }
            _ if let Some(&kernels::Value {
                kernel: kernel @ Kernel::Multiplier(n),
                ..
            }) = factor.op().as_primitive()
                && *factor == kernels::node(kernel, self.model, &here) =>
            {
                self.apply(Operator::P(n as u32), field)
            }
            _ => {
                let multiplier = factor.at(K, &symbol(MODE_K)).at(OMEGA, &symbol(MODE_OMEGA));
                Apply(None).on(multiplier, field)
            }
        }
    }
}
