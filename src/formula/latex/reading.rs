//! Reads a whole text: strictly, as a formula that stands alone, or as one side in a manuscript.

use super::commands::among;
use super::{Dialect, Kind, Parser, Reader, Role, ambiguous};
use crate::formula::{Condition, Equation, Expr, Factor, Fault, Term, expression};

/// One side of a statement.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub(crate) expr: Expr,
    /// Why it could be read another way.
    pub(crate) doubt: Option<Fault>,
}

/// Whether the text holds a `\pm` or a `\mp`, and so stands for two formulae.
pub(crate) fn has_double_sign(text: &str) -> bool {
    let is_sign = |rest: &str| {
        (rest.starts_with("pm") || rest.starts_with("mp"))
            && !rest[2..].starts_with(char::is_alphabetic)
    };
    text.contains(['±', '∓']) || text.split('\\').skip(1).any(is_sign)
}

fn unsigned(side: &Expr) -> Expr {
    match &side.terms()[..] {
        [only] => only.expr.clone(),
        _ => side.clone(),
    }
}

/// Whether `known` is solved for: it is a lone name, or the other side is ± a number or a root.
fn is_solution(known: &Expr, [upper, lower]: [&Expr; 2]) -> bool {
    let leaves_a_sign_open = |side: &Expr| {
        let is_root = |part: &Expr| matches!(part, Expr::Power(_, exponent) if matches!(**exponent, Expr::Product(_)));
        side.free_names().is_empty()
            || side.find_name(&|name| among(name, "sqrt abs")).is_some()
            || side.contains(&is_root)
    };
    let is_whole = unsigned(upper) == unsigned(lower);
    match known {
        Expr::Name(_) => true,
        Expr::Call(name, _) if super::commands::function(&name.text).is_none() => true,
        _ => is_whole && (leaves_a_sign_open(upper) || leaves_a_sign_open(known)),
    }
}

/// What `left = right` says, given each side with its upper and its lower signs.
/// Both signs are asserted, but for a solution such as x = ±2 or |a| = ±a, where one of them is right.
pub(crate) fn links(left: [&Expr; 2], right: [&Expr; 2]) -> Vec<Equation> {
    let equation = |sign: usize| Equation {
        left: left[sign].clone(),
        right: right[sign].clone(),
    };
    let difference = |sign: usize| {
        let term = |negative, side: &Expr| Term {
            negative,
            expr: side.clone(),
        };
        Factor::times(Expr::sum(vec![
            term(false, left[sign]),
            term(true, right[sign]),
        ]))
    };
    match (left[0] == left[1], right[0] == right[1]) {
        (true, true) => vec![equation(0)],
        (false, false) => vec![equation(0), equation(1)],
        (true, _) if !is_solution(left[0], right) => vec![equation(0), equation(1)],
        (_, true) if !is_solution(right[0], left) => vec![equation(0), equation(1)],
        // So that a slip in R shows once, L = ±R is L² = R².
        _ if [left, right]
            .iter()
            .any(|[upper, lower]| unsigned(upper) == unsigned(lower) && upper != lower) =>
        {
            let square = |side| unsigned(side).raised_to(Expr::integer(2));
            vec![Equation {
                left: square(left[0]),
                right: square(right[0]),
            }]
        }
        _ => vec![Equation {
            left: Expr::product(vec![difference(0), difference(1)]),
            right: Expr::integer(0),
        }],
    }
}

type Rule<'r, T> = &'r dyn Fn(&mut Parser<'_>) -> Result<T, Fault>;

impl Dialect<'_> {
    /// Reads one side. A name that nothing declares is a function if brackets follow it.
    pub(crate) fn side(self, text: &str, is_lower: bool) -> Result<Side, Fault> {
        let mut parser = Parser::new(text, self, is_lower)?;
        let mut expr = parser.whole(Reader::sum)?;
        parser.finish(&mut [&mut expr])?;
        Ok(Side {
            expr,
            doubt: parser.doubt,
        })
    }

    /// Reads `A = B`, or a chain `A = B = C`, as the equations that it states.
    pub(crate) fn equations(self, text: &str) -> Result<Vec<Equation>, Fault> {
        let chain: Rule<'_, Vec<Expr>> = &|parser| {
            let mut sides = parser.whole(|parser| {
                let mut sides = vec![parser.sum()?];
                while parser.cursor.take("=") {
                    sides.push(parser.sum()?);
                }
                if parser.cursor.sees("≈") {
                    return Err(Fault::at(
                        parser.cursor.peek().span,
                        "this is not an equality. State its error with O(…)",
                    ));
                } else if sides.len() == 1 {
                    return Err(parser.cursor.expected("`=`: a claim is one `left = right`"));
                }
                Ok(sides)
            })?;
            parser.finish(&mut sides.iter_mut().collect::<Vec<_>>())?;
            Ok(sides)
        };
        let upper = self.strictly(text, false, chain)?;
        let lower = if has_double_sign(text) {
            self.strictly(text, true, chain)?
        } else {
            upper.clone()
        };
        let pairs = upper.windows(2).zip(lower.windows(2));
        Ok(pairs
            .flat_map(|(upper, lower)| links([&upper[0], &lower[0]], [&upper[1], &lower[1]]))
            .collect())
    }

    /// Reads one expression, and refuses it if it could be read another way.
    pub(crate) fn expression(self, text: &str, is_lower: bool) -> Result<Expr, Fault> {
        self.strictly(text, is_lower, &|parser| {
            let mut expr = parser.whole(Reader::sum)?;
            parser.finish(&mut [&mut expr]).map(|()| expr)
        })
    }

    /// Reads `R(V) = …`, and gives its head and its body in plain syntax.
    pub(crate) fn definition(self, text: &str) -> Result<[String; 2], Fault> {
        let (head, body) = text.split_once('=').ok_or_else(|| {
            Fault::at(0..text.len(), "a definition is `name = …` or `name(x) = …`")
        })?;
        // A head is spelled as the theory spells it, unless that is no name: it may be a function that the theory lacks.
        let is_head = |side: &Side| match &side.expr {
            Expr::Call(name, arguments) => {
                name.text != "exp" && arguments.iter().all(|each| matches!(each, Expr::Name(_)))
            }
            other => matches!(other, Expr::Name(name) if name.text != "I"),
        };
        let own = Dialect {
            notation: &super::Neutral,
            roles: &|name| (name == "e" || name == "i").then_some(Role::Symbol),
        };
        let head = head.trim_end_matches(':');
        let head = self
            .side(head, false)
            .ok()
            .filter(is_head)
            .map_or_else(|| own.side(head, false), Ok)?
            .expr;
        let parameters = head.free_names();
        let roles = |name: &str| {
            parameters
                .contains(name)
                .then_some(Role::Symbol)
                .or_else(|| (self.roles)(name))
        };
        // The head is blanked out, so that a fault keeps its place.
        let body = " ".repeat(text.len() - body.len()) + body;
        Ok([
            head,
            Dialect {
                roles: &roles,
                ..self
            }
            .expression(&body, false)?,
        ]
        .map(|part| part.to_string()))
    }

    pub(crate) fn condition(self, text: &str) -> Result<Condition, Fault> {
        if has_double_sign(text) {
            return Err(Fault::at(
                0..text.len(),
                "a condition cannot have a double sign. Use `or`",
            ));
        }
        self.strictly(text, false, &|parser| {
            let mut condition = parser.whole(Reader::condition)?;
            let comparisons = condition.clauses.iter_mut().flatten().flatten();
            let sides = comparisons.flat_map(|each| [&mut each.left, &mut each.right]);
            parser.finish(&mut sides.collect::<Vec<_>>())?;
            Ok(condition)
        })
    }

    /// Reads by `rule`, and refuses a doubt or a guess.
    fn strictly<T>(self, text: &str, is_lower: bool, rule: Rule<'_, T>) -> Result<T, Fault> {
        let mut parser = Parser::new(text, self, is_lower)?;
        let read = rule(&mut parser)?;
        if parser.doubt.is_none() && parser.guess.is_none() {
            return Ok(read);
        }
        // In a(b + c) = ab + ac, the right side shows that a is no function.
        let bare = parser.bare;
        let roles = |name: &str| {
            (self.roles)(name).or(bare.iter().any(|each| each == name).then_some(Role::Bare))
        };
        let mut parser = Parser::new(
            text,
            Dialect {
                roles: &roles,
                ..self
            },
            is_lower,
        )?;
        let read = rule(&mut parser)?;
        parser.doubt.or(parser.guess).map_or(Ok(read), Err)
    }
}

impl Parser<'_> {
    /// Refuses, or doubts, what shows only once all of the text is read.
    fn finish(&mut self, sides: &mut [&mut Expr]) -> Result<(), Fault> {
        debug_assert_eq!(*self.kind(0), Kind::End);
        self.dialect.notation.finish(sides)?;
        for side in sides {
            if let Some(name) = side.find_name(&|name| name == super::calculus::OPERAND) {
                return Err(Fault::at(name.span, "this derivative acts on nothing"));
            }
            if let Some(name) =
                side.find_name(&|name| expression(name).ok() != Some(Expr::name(name)))
            {
                return Err(Fault::at(
                    name.span,
                    format!("unknown name `{}`", self.cursor.source(name.span)),
                ));
            }
            let mut free = side.free_names();
            // Past the end of its sum, an index i would be read as the imaginary unit.
            free.extend(side.find_name(&|name| name == "I").map(|_| "i".to_owned()));
            let is_bound_here = |index: &str| side.binds(index);
            if let Some(index) = self
                .bound
                .iter()
                .find(|index| free.contains(&index.text) && is_bound_here(&index.text))
            {
                self.doubt.get_or_insert(ambiguous(
                    index.span,
                    "this variable is also used outside. Put brackets round all that it reaches",
                ));
            }
        }
        Ok(())
    }
}
