//! Sums, products, limits, cases, and the value of a formula at a point.

use super::commands::{self, among};
use super::{Kind, Parser, Reader, Role, ambiguous};
use crate::formula::{Comparison, Expr, Factor, Fault, Name, Relation, Span, Term};

const VARIABLES: &str = "x y z t r s u v w theta phi varphi tau xi eta";

impl Parser<'_> {
    /// Reads the rest of whatever starts with `command`, which is not a letter.
    pub(super) fn operator(&mut self, command: &str, span: Span) -> Result<Expr, Fault> {
        match command {
            "int" => self.integral("integral", span),
            "pv" | "finite_part" => self.integral(command, span),
            "min" | "max" if self.sees_arguments() => {
                Ok(Name::at(command, span).of(self.listed()?))
            }
            "sum" => self.series("sum", span),
            "prod" => self.series("product", span),
            "lim" if self.cursor.take("_") => self.limit(false, span),
            "underset" if self.sees_within("→") => self.limit(true, span),
            "cases" => self.cases(span),
            "SI" => {
                self.doubt(span, "a number with a unit, which is left out");
                self.argument()
            }
            "eval" | "evaluated" => {
                let inside = self.group()?;
                self.evaluated(inside)
            }
            _ if let Some(function) = commands::function(command) => {
                self.standard_function(function, span)
            }
            _ => Err(Fault::at(
                span,
                format!("unknown name or command `{}`", self.cursor.source(span)),
            )),
        }
    }

    /// What a sum or a limit acts on: one product, with its sign.
    fn body(&mut self) -> Result<Expr, Fault> {
        let is_negative = self.cursor.take("-");
        let body = self.product()?;
        Ok(if is_negative { body.negated() } else { body })
    }

    /// `{x = a}` or a plain script. The name goes to `variable`.
    fn assignment(&mut self, variable: &mut Option<Name>) -> Result<Expr, Fault> {
        if !self.cursor.sees("{") || !self.sees_within("=") {
            return self.script_argument();
        }
        let opening = self.cursor.advance().span;
        let is_doubled = self.cursor.take("{");
        let name = self.decorated()?;
        *variable = Some(self.symbol(&name));
        self.cursor.close("=", opening)?;
        let value = self.bracketed("}", opening)?;
        if is_doubled {
            self.cursor.close("}", opening)?;
        }
        Ok(value)
    }

    fn series(&mut self, function: &str, span: Span) -> Result<Expr, Fault> {
        let (mut index, mut ranges) = (None, Vec::new());
        let limits = self.limits(&mut |parser| {
            if parser.cursor.sees("{") && parser.sees_within("<=") {
                ranges = parser.ranges()?;
                return Ok(Expr::integer(0));
            }
            parser.assignment(&mut index)
        })?;
        match (index, limits) {
            (Some(index), [Some(first), Some(last)]) => ranges.push((index, first, last)),
            (_, [_, None]) if !ranges.is_empty() => {}
            _ => {
                return Err(Fault::at(
                    span,
                    format!("a {function} needs its index and both limits, as in _{{j=1}}^{{n}}"),
                ));
            }
        }
        let indices = || ranges.iter().map(|(index, ..)| index.clone());
        self.indices.extend(indices().map(|index| index.text));
        let body = self.body()?;
        self.indices.truncate(self.indices.len() - ranges.len());
        self.bound.extend(indices());
        Ok(ranges.into_iter().fold(body, |body, (index, first, last)| {
            Name::at(function, span).of([body, Expr::Name(index), first, last])
        }))
    }

    /// `{1 \le j \le n}`, or two such rows in a `\substack`, the inner one first.
    fn ranges(&mut self) -> Result<Vec<(Name, Expr, Expr)>, Fault> {
        let opening = self.cursor.advance().span;
        let is_stacked = self.cursor.take("{");
        let mut ranges = Vec::new();
        while ranges.is_empty() || ranges.len() < 2 && self.cursor.take("\\\\") {
            let first = self.nested(Self::sum)?;
            self.cursor.close("<=", opening)?;
            let index = self.decorated()?;
            self.cursor.close("<=", opening)?;
            ranges.push((self.symbol(&index), first, self.nested(Self::sum)?));
        }
        for _ in 0..=usize::from(is_stacked) {
            self.cursor.close("}", opening)?;
        }
        if let [(outer, ..), (_, first, last)] = &ranges[..]
            && (&first.free_names() | &last.free_names()).contains(&outer.text)
        {
            ranges.reverse();
        }
        Ok(ranges)
    }

    /// `x \to a`, and 1 or −1 if that is from above or below.
    pub(super) fn approach(&mut self) -> Result<(Expr, Expr, Option<i32>), Fault> {
        let name = self.decorated()?;
        let arrows = [("→", None), ("↓", Some(1)), ("↑", Some(-1))];
        let Some((_, mut side)) = arrows
            .into_iter()
            .find(|(arrow, _)| self.cursor.take(arrow))
        else {
            return Err(self.cursor.expected("`\\to`"));
        };
        // The side is the last thing before the bracket, as in `0^+`, `0^{+}` or `0+`.
        self.cursor.put_back(crate::formula::token::Token::new(
            Kind::Mark("{"),
            name.span,
        ));
        let length = self.enclosed_length(0).unwrap_or(0);
        self.cursor.advance();
        for (sign, direction) in [("+", 1), ("-", -1)] {
            for ending in [&["^", "{", sign, "}"][..], &["^", sign], &[sign]] {
                let first = length.saturating_sub(ending.len());
                if side.is_none()
                    && first > 0
                    && ending
                        .iter()
                        .zip(first..)
                        .all(|(mark, count)| *self.kind(count) == Kind::Mark(mark))
                {
                    ending.iter().for_each(|_| self.cursor.remove(first));
                    side = Some(direction);
                }
            }
        }
        // Some write the side as in `+0` or `1-0`.
        if side.is_none()
            && length > 1
            && self.cursor.source(self.cursor.ahead(length - 1).span) == "0"
        {
            side = [("+", 1), ("-", -1)]
                .into_iter()
                .find(|(sign, _)| *self.kind(length - 2) == Kind::Mark(sign))
                .map(|it| it.1);
        }
        Ok((
            Expr::Name(self.varied(self.symbol(&name))),
            self.nested(Self::sum)?,
            side,
        ))
    }

    /// `\lim_{x \to a}`, or `\underset{x \to a}{\lim}`.
    fn limit(&mut self, is_underset: bool, span: Span) -> Result<Expr, Fault> {
        if !self.cursor.take("{") {
            return Err(self.cursor.expected("`{x \\to a}`"));
        }
        let (variable, point, side) = self.approach()?;
        self.cursor.close("}", span)?;
        if is_underset && (self.script()?.0 != "lim") {
            return Err(Fault::at(span, "`\\underset` is read only on a limit"));
        }
        self.bound.extend(variable.find_name(&|_| true).cloned());
        let arguments = [self.body()?, variable, point]
            .into_iter()
            .chain(side.map(Expr::integer));
        Ok(Name::at("limit", span).of(arguments.collect::<Vec<_>>()))
    }

    fn cases(&mut self, span: Span) -> Result<Expr, Fault> {
        let mut arguments = Vec::new();
        let skip_stops = |parser: &mut Self| {
            while [",", ".", ";", "&"]
                .iter()
                .any(|stop| parser.cursor.take(stop))
            {}
        };
        while !self.cursor.take("\\end") {
            if arguments.len() % 2 == 1 {
                return Err(Fault::at(
                    span,
                    "only the last of the cases can go without a condition",
                ));
            }
            arguments.push(self.nested(Self::sum)?);
            skip_stops(self);
            let mut tests = Vec::new();
            while !self.cursor.sees("\\\\") && !self.cursor.sees("\\end") {
                if let Kind::Mark(parity @ ("even" | "odd")) = *self.kind(1) {
                    let wave = Name::at("cos", span).of([Expr::product(vec![
                        Factor::times(Expr::name("pi")),
                        Factor::times(self.argument()?),
                    ])]);
                    let sides = if parity == "odd" {
                        [wave, Expr::integer(0)]
                    } else {
                        [Expr::integer(0), wave]
                    };
                    tests.push(Factor::times(Name::at("less", span).of(sides)));
                    self.cursor.advance();
                    skip_stops(self);
                    continue;
                }
                tests.extend(
                    self.nested(Self::chain)?
                        .into_iter()
                        .map(|each| Factor::times(test(each, span))),
                );
                self.cursor.take("and");
                skip_stops(self);
            }
            super::require_modest(tests.iter().map(|test| test.expr.size()).sum(), span)?;
            arguments.extend((!tests.is_empty()).then(|| Expr::product(tests)));
            self.cursor.take("\\\\");
        }
        if arguments.len() < 2 {
            return Err(Fault::at(span, "cases need a value and a condition"));
        }
        Ok(Name::at("cases", span).of(arguments))
    }

    /// Whether the bar of `F|_{x=a}` or `F|_a^b` comes next.
    pub(super) fn sees_evaluation(&self) -> bool {
        let is_bar = self.cursor.sees("|") && !self.within_bars;
        self.cursor.sees("at") || is_bar && matches!(self.kind(1), Kind::Mark("_" | "^"))
    }

    /// `inside` at the point, or between the limits, that the next scripts give.
    pub(super) fn evaluated(&mut self, inside: Expr) -> Result<Expr, Fault> {
        let (span, mut variable) = (self.cursor.peek().span, None);
        super::require_modest(inside.size(), span)?;
        let is_bracketed = matches!(inside, Expr::Sum(_));
        let mut limits = [None, None];
        while let Some(index) = ["_", "^"].iter().position(|mark| self.cursor.take(mark)) {
            limits[index] = Some(self.assignment(&mut variable)?);
        }
        let (variable, lower, upper) = match (variable, limits) {
            (Some(variable), [Some(lower), upper]) => {
                (Expr::Name(self.varied(variable)), lower, upper)
            }
            (None, [Some(lower), Some(upper)]) => (
                self.main_variable(&inside, &[&lower, &upper], span)?,
                lower,
                Some(upper),
            ),
            (None, [Some(point), None]) if let Some(variable) = inside.running_variable() => {
                self.doubt(span, "a point, or what is held fixed? Write _{x=a}");
                (Expr::name(variable), point, None)
            }
            _ => {
                return Err(Fault::at(
                    span,
                    "a value is read at `_{x=a}`, or between `_a^b`",
                ));
            }
        };
        if upper.is_some() && !is_bracketed {
            self.bound.extend(variable.find_name(&|_| true).cloned());
        }
        let at = |point: Expr| {
            let function = if point.find_name(&|name| name == "inf").is_some() {
                "limit"
            } else {
                "at"
            };
            Name::at(function, span).of([inside.clone(), variable.clone(), point])
        };
        let term = |negative, point| Term {
            negative,
            expr: at(point),
        };
        Ok(match upper {
            Some(upper) => Expr::sum(vec![term(false, upper), term(true, lower)]),
            None => at(lower),
        })
    }

    /// The variable that a prime on `inside`, or a pair of limits, leaves unsaid.
    pub(super) fn main_variable(
        &self,
        inside: &Expr,
        limits: &[&Expr],
        span: Span,
    ) -> Result<Expr, Fault> {
        let mut names = Vec::new();
        for name in inside.free_names() {
            match self.role(&name) {
                // Limits are those of a letter that is written, if one can be a variable.
                _ if !limits.is_empty() && among(&name, VARIABLES) => names.push(name),
                Some(Role::Function(variables) | Role::Varying(variables)) => {
                    names.extend(variables)
                }
                _ => names.push(name),
            }
        }
        names.sort();
        names.dedup();
        names.retain(|name| {
            limits
                .iter()
                .all(|limit| !limit.free_names().contains(name))
        });
        names.retain(|name| among(name, VARIABLES));
        match &names[..] {
            [only] => Ok(Expr::name(only)),
            _ => Err(ambiguous(span, "which is the variable? Name it")),
        }
    }
}

/// A comparison as a formula whose value is 1 or 0.
fn test(
    Comparison {
        left,
        relation,
        right,
    }: Comparison,
    span: Span,
) -> Expr {
    let (function, sides) = match relation {
        Relation::Less => ("less", [left, right]),
        Relation::AtMost => ("at_most", [left, right]),
        Relation::Greater => ("less", [right, left]),
        Relation::AtLeast => ("at_most", [right, left]),
        Relation::Equal => ("equal", [left, right]),
        Relation::Unequal => ("unequal", [left, right]),
    };
    Name::at(function, span).of(sides)
}
