//! The forms that take the name of a variable: derivatives, integrals, sums, limits and remainders.

use super::resolve::{Pass, Resolver, arity};
use super::{Node, Op, Var};

use crate::decide::series;
use crate::formula::{Expr, Fault, Name};

/// The most terms that a `sum` or a `product` is written out with.
const MAX_TERMS: i32 = 1000;

pub(crate) fn whole(node: &Node, what: &str) -> Result<i32, Fault> {
    node.as_integer().ok_or_else(|| {
        Fault::new(format!(
            "{what} must be a whole number, not `{}`",
            node.spelled()
        ))
    })
}

fn variable_name(expr: &Expr) -> Result<&Name, Fault> {
    match expr {
        Expr::Name(name) => Ok(name),
        _ => Err(Fault::new(format!(
            "`{expr}` stands where the name of a variable should"
        ))),
    }
}

impl Resolver<'_> {
    pub(super) fn binder(
        &mut self,
        name: &Name,
        arguments: &[Expr],
    ) -> Result<Option<Node>, Fault> {
        Ok(Some(match (name.text.as_str(), arguments) {
            (_, []) => return Ok(None),
            ("diff" | "limit" | "taylor" | "integral", _) if self.pass == Pass::AsWritten => {
                Node::fresh("unknown")
            }
            ("diff", [body, variable]) => {
                let (body, symbol, _) = self.by_symbol(body, variable, "differentiate by")?;
                self.derivative(&body, &symbol, 1)?
            }
            ("diff", [body, variable, order]) => {
                let (body, symbol, _) = self.by_symbol(body, variable, "differentiate by")?;
                let order = whole(&self.node(order)?, "the order of a derivative")?;
                if !(0..=series::MAX_ORDER).contains(&order) {
                    return Err(Fault::new(format!(
                        "the order of a derivative is limited to 0…{}",
                        series::MAX_ORDER
                    )));
                }
                self.derivative(&body, &symbol, order)?
            }
            ("at", [body, variable, value]) => {
                let value = self.node(value)?;
                if let Some(front) = self.front(variable_name(variable)?) {
                    let series = self.series;
                    let body = self.varying(std::slice::from_ref(&front), true, body)?;
                    return Ok(Some(self.with_front(
                        &body,
                        &front,
                        &value,
                        series != self.series,
                    )));
                }

                let (body, _, variable) = self.bound(body, variable)?;

                body.at(variable, &value)
            }
            ("integral", [body, variable]) => {
                let (body, symbol, _) = self.by_symbol(body, variable, "integrate over")?;
                Node::new(Op::Antiderivative, vec![body, symbol])
            }
            ("integral", [body, variable, lower, upper]) => {
                let (body, variable, _) = self.bound(body, variable)?;
                self.mind_given_functions(&body, &variable);
                body.sifted(
                    &variable,
                    [&self.limit(lower)?, &self.limit(upper)?],
                    self.context.theory,
                )
            }
            (kind @ ("pv" | "finite_part"), [body, variable, lower, upper]) => {
                let (body, variable, _) = self.bound(body, variable)?;
                let body = Node::new(
                    Op::Singular {
                        is_principal: kind == "pv",
                    },
                    vec![body],
                );
                body.integral(&variable, &self.limit(lower)?, &self.limit(upper)?)
            }
            (kind @ ("sum" | "product"), [body, variable, first, last]) => {
                self.iterated(kind == "product", body, variable, [first, last])?
            }
            ("taylor", [body, variable, order]) => {
                let (base, order) = (
                    self.node(variable)?,
                    whole(&self.node(order)?, "the order")?,
                );
                let body = self.varying(std::slice::from_ref(&base), false, body)?;
                self.bound.extend(base.as_variable().map(|it| (it, false)));
                self.expanded(&body, |body, domain| {
                    series::taylor(body, &base, order, domain)
                })?
            }
            ("limit", [body, variable, point, side @ ..]) if side.len() < 2 => {
                let (body, symbol, _) = self.bound(body, variable)?;
                let (point, side) = (self.limit(point)?, self.nodes(side)?.pop());
                let side = side
                    .map(|side| whole(&side, "the side of a limit, 1 or -1,"))
                    .transpose()?;
                let mut provisos = Vec::new();
                let point = point.provisional().adding_to(&mut provisos);
                self.expanded(&body, |body, domain| {
                    series::limit(body, &symbol, &point, side, domain)
                })?
                .provided(provisos)
            }
            ("O", [gauge, place @ ..]) if matches!(place.len(), 0 | 2 | 3) => {
                let mut arguments = vec![self.node(gauge)?];
                for part in place {
                    arguments.push(self.limit(part)?);
                }
                let is_constant = arguments[0].variables().is_empty();
                Node::new(
                    Op::Remainder {
                        constant: Var::fresh(),
                        is_constant,
                    },
                    arguments,
                )
            }
            ("O", _) => return Err(arity(name, 1)),
            ("diff", _) => return Err(arity(name, 2)),
            ("at" | "taylor" | "limit", _) => return Err(arity(name, 3)),
            ("integral" | "pv" | "finite_part" | "sum" | "product", _) => {
                return Err(arity(name, 4));
            }
            _ => return Ok(None),
        }))
    }

    fn iterated(
        &mut self,
        is_product: bool,
        body: &Expr,
        index: &Expr,
        limits: [&Expr; 2],
    ) -> Result<Node, Fault> {
        let [first, last] = [self.limit(limits[0])?, self.limit(limits[1])?];
        let constant = |limit: &Node| {
            limit
                .as_constant()
                .map(|_| whole(limit, "a sum's limit"))
                .transpose()
        };
        let (Some(first), Some(last)) = (constant(&first)?, constant(&last)?) else {
            let (body, index, _) = self.bound(body, index)?;
            return Ok(body.iterated(is_product, &index, first, last));
        };
        if last.saturating_sub(first) >= MAX_TERMS {
            return Err(Fault::new(format!("a sum is limited to {MAX_TERMS} terms")));
        }
        let (symbol, varied) = (self.existing(variable_name(index)?), self.varied.len());
        let outer = symbol.as_ref().and_then(Node::as_variable);
        self.bound.extend(outer.map(|it| (it, true)));
        let mut terms = Vec::new();
        for value in (first..=last).map(|value| Node::integer(value.into())) {
            // A definition, or a symbol that the condition defines, may hold the index too.
            self.varied.extend(symbol.clone().map(|it| (it, true)));
            let term = self.with(index, value.clone(), body);
            self.varied.truncate(varied);
            let set = |term: Node, outer| self.settled(&term, &[outer]).at(outer, &value);
            terms.push(outer.into_iter().fold(term?, set));
        }
        Ok(Node::new(
            if is_product { Op::Product } else { Op::Sum },
            terms,
        ))
    }

    /// A limit of an integral or a sum, which may be `inf` or `-inf`.
    fn limit(&mut self, expr: &Expr) -> Result<Node, Fault> {
        let infinity = Expr::name("inf");
        match expr {
            _ if *expr == infinity => Ok(Node::leaf(Op::Infinity)),
            _ if *expr == infinity.negated() => Ok(Node::leaf(Op::Infinity).negated()),
            _ => self.node(expr),
        }
    }

    /// The body, with the name in `variable` standing for `value`.
    fn with(&mut self, variable: &Expr, value: Node, body: &Expr) -> Result<Node, Fault> {
        self.locals
            .push((variable_name(variable)?.text.clone(), value.clone()));
        let node = self.varying(&[value], true, body);
        self.locals.pop();
        node
    }

    /// The body, and the variable that a binder names: a symbol if there is one of that name, else a new one.
    fn bound(&mut self, body: &Expr, variable: &Expr) -> Result<(Node, Node, Var), Fault> {
        let name = variable_name(variable)?;
        let symbol = self.existing(name);
        let bound = symbol
            .as_ref()
            .and_then(Node::as_variable)
            .unwrap_or_else(Var::fresh);
        let symbol = symbol.unwrap_or_else(|| Node::variable(bound, &name.text));
        let body = self.with(variable, symbol.clone(), body)?;
        self.bound.push((bound, true));
        Ok((self.settled(&body, &[bound]), symbol, bound))
    }

    /// As [`bound`](Self::bound), for a variable that stays free.
    fn by_symbol(
        &mut self,
        body: &Expr,
        variable: &Expr,
        verb: &str,
    ) -> Result<(Node, Node, Var), Fault> {
        let symbol = self.node(variable)?;
        let Some(variable) = symbol.as_variable() else {
            return Err(Fault::new(format!(
                "cannot {verb} `{variable}`, which is not a free symbol"
            )));
        };
        let body = self.varying(std::slice::from_ref(&symbol), false, body)?;
        self.bound.push((variable, false));
        Ok((self.settled(&body, &[variable]), symbol, variable))
    }
}
