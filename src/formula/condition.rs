//! The conditions that restrict a claim's domain.

use std::fmt::{self, Display, Formatter};

use super::Expr;

/// Clauses that must all hold. Commas part them.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Condition {
    pub(crate) clauses: Vec<Clause>,
}

/// Alternatives parted by `or`, each of them comparisons parted by `and`.
pub(crate) type Clause = Vec<Vec<Comparison>>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Comparison {
    pub(crate) left: Expr,
    pub(crate) relation: Relation,
    pub(crate) right: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Relation {
    pub(super) const ALL: [Self; 6] = [
        Self::Less,
        Self::AtMost,
        Self::Equal,
        Self::Unequal,
        Self::AtLeast,
        Self::Greater,
    ];

    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }

    /// The relation with its sides exchanged.
    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }

    /// Whether the relation holds when left − right is `difference`.
    pub(crate) fn admits(self, difference: f64) -> bool {
        match self {
            Self::Less => difference < 0.0,
            Self::AtMost => difference <= 0.0,
            Self::Equal => difference == 0.0,
            Self::Unequal => difference != 0.0,
            Self::AtLeast => difference >= 0.0,
            Self::Greater => difference > 0.0,
        }
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let relation = self.relation.spelling();
        write!(out, "{} {relation} {}", self.left, self.right)
    }
}

impl Display for Condition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
            items.iter().map(show).collect::<Vec<_>>().join(separator)
        }
        let alternative =
            |comparisons: &Vec<Comparison>| joined(comparisons, " and ", Comparison::to_string);
        out.write_str(&joined(&self.clauses, ", ", |clause| {
            joined(clause, " or ", alternative)
        }))
    }
}
