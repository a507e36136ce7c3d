//! The functions of the language. To add one is to add one entry to the table.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Context, Glossary, Node, Op, Resolver, Var};
use crate::decide::NoTheory;
use crate::formula;
use crate::numerics::Cache;
use crate::numerics::enclosure::{Bessel, Enclosure, Interval, Regularity};

/// All that is known of a function. The formulae are in `x`, its last argument, and `n`, its first.
pub(crate) struct Entry {
    /// Parted by spaces. The first is printed.
    names: &'static str,
    pub(crate) arity: usize,
    /// Without this, the function is short for what it `equals`.
    pub(crate) value: Option<fn(&[Enclosure]) -> Enclosure>,
    /// The work of one value, in elementary functions.
    pub(crate) cost: usize,
    /// Its change when x changes by `dx`.
    pub(crate) differential: &'static str,
    /// What it is in terms of others, on the cuts too.
    pub(crate) equals: &'static str,
    pub(crate) at_zero: &'static str,
    pub(crate) parity: Parity,
    pub(crate) reality: Reality,
    /// At the zeros of these it has a branch point, a pole, a kink or a jump.
    pub(crate) switches: &'static [&'static str],
    /// What to expand in its place where it has no Taylor series. `rest` is anything bounded.
    pub(crate) near: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parity {
    Even,
    Odd,
    Neither,
}

/// For which arguments its value is real.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reality {
    All,
    RealOnes,
    Some,
}

const BLANK: Entry = Entry {
    names: "",
    arity: 1,
    value: None,
    cost: 1,
    differential: "",
    equals: "",
    at_zero: "",
    parity: Parity::Neither,
    reality: Reality::RealOnes,
    switches: &[],
    near: &[],
};

macro_rules! functions {
    ($($variant:ident $names:literal $(= $value:expr)? $(, $field:ident: $content:expr)*;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Function {
            $($variant),*
        }

        static TABLE: &[(Function, Entry)] = {
            use {Parity::*, Reality::All};
            const COMPLEX: Reality = Reality::Some;
            &[$((Function::$variant, Entry { names: $names, $(value: Some($value),)? $($field: $content,)* ..BLANK })),*]
        };
    };
}

functions! {
    Exp "exp" = |x| x[0].exp(), differential: "exp(x)*dx", at_zero: "1";
    Log "log ln" = |x| x[0].ln(), differential: "dx/x", reality: COMPLEX, switches: &["x"];

    Sin "sin" = |x| x[0].sin(), differential: "cos(x)*dx", parity: Odd, near: &[("inf", "rest"), ("-inf", "rest")];
    Cos "cos" = |x| x[0].cos(), differential: "-sin(x)*dx", parity: Even, at_zero: "1",
        near: &[("inf", "rest"), ("-inf", "rest")];
    Tan "tan" = |x| x[0].tan(), differential: "dx/cos(x)^2", equals: "sin(x)/cos(x)", switches: &["cos(x)"];
    Cot "cot", equals: "cos(x)/sin(x)";
    Sec "sec", equals: "1/cos(x)";
    Csc "csc", equals: "1/sin(x)";

    Sinh "sinh" = |x| x[0].sinh(), differential: "cosh(x)*dx", equals: "(exp(x) - exp(-x))/2";
    Cosh "cosh" = |x| x[0].cosh(), differential: "sinh(x)*dx", equals: "(exp(x) + exp(-x))/2";
    Tanh "tanh" = |x| x[0].tanh(), differential: "dx/cosh(x)^2", equals: "sinh(x)/cosh(x)",
        near: &[("inf", "1 + rest/x^99"), ("-inf", "-1 + rest/x^99")];
    Coth "coth", equals: "1/tanh(x)";
    Sech "sech", equals: "1/cosh(x)";
    Csch "csch", equals: "1/sinh(x)";

    Asin "asin arcsin" = |x| x[0].asin(), differential: "dx/sqrt(1 - x^2)", parity: Odd, reality: COMPLEX,
        switches: &["1 - x", "1 + x"],
        near: &[("1", "pi/2 - 2*asin(sqrt((1 - x)/2))"), ("-1", "2*asin(sqrt((1 + x)/2)) - pi/2")];
    Acos "acos arccos" = |x| x[0].acos(), differential: "-dx/sqrt(1 - x^2)", equals: "pi/2 - asin(x)",
        reality: COMPLEX, switches: &["1 - x", "1 + x"];
    Atan "atan arctan" = |x| x[0].atan(), differential: "dx/(1 + x^2)", parity: Odd,
        near: &[("inf", "pi/2 - atan(1/x)"), ("-inf", "-pi/2 - atan(1/x)")];
    Acot "acot arccot", equals: "atan(1/x)";
    Asec "asec arcsec", equals: "acos(1/x)";
    Acsc "acsc arccsc", equals: "asin(1/x)";

    Asinh "asinh arcsinh arsinh" = |x| x[0].asinh(), differential: "dx/sqrt(1 + x^2)", parity: Odd,
        near: &[("inf", "log(x + sqrt(1 + x^2))"), ("-inf", "-log(sqrt(1 + x^2) - x)")];
    Acosh "acosh arccosh arcosh" = |x| x[0].acosh(), differential: "dx/(sqrt(x - 1)*sqrt(x + 1))",
        equals: "log(x + sqrt(x + 1)*sqrt(x - 1))", reality: COMPLEX, switches: &["1 - x", "1 + x"];
    Atanh "atanh arctanh artanh" = |x| x[0].atanh(), differential: "dx/(1 - x^2)",
        equals: "(log(1 + x) - log(1 - x))/2", reality: COMPLEX, switches: &["1 - x", "1 + x"];
    Acoth "acoth arccoth arcoth", equals: "atanh(1/x)";
    Asech "asech arcsech arsech", equals: "acosh(1/x)";
    Acsch "acsch arccsch arcsch", equals: "asinh(1/x)";

    // Variables are real, so the parts of a number commute with a derivative.
    Conj "conj conjugate" = |x| x[0].conj(), differential: "conj(dx)", parity: Odd;
    Re "re" = |x| x[0].real_part(), differential: "re(dx)", parity: Odd, reality: All;
    Im "im" = |x| x[0].imaginary_part(), differential: "im(dx)", parity: Odd, reality: All;
    Abs "abs" = |x| x[0].abs(), differential: "re(conj(x)*dx)/abs(x)", parity: Even, at_zero: "0", reality: All,
        switches: &["x"];
    Sign "sign sgn" = |x| x[0].sign(), differential: "I*sign(x)*im(dx/x)", parity: Odd, switches: &["x"];
    Arg "arg" = |x| x[0].arg(), differential: "im(dx/x)", at_zero: "0", reality: All, switches: &["x"];
    Floor "floor" = |x| x[0].floor(), differential: "0/sin(pi*x)", at_zero: "0", switches: &["sin(pi*x)"];

    Erf "erf" = |x| x[0].erf(), cost: 10, differential: "2*exp(-x^2)*dx/sqrt(pi)", parity: Odd,
        near: &[("inf", "1 + rest/x^99"), ("-inf", "-1 + rest/x^99")];
    Erfc "erfc" = |x| x[0].erfc(), cost: 10, differential: "-2*exp(-x^2)*dx/sqrt(pi)", at_zero: "1",
        near: &[("inf", "rest/x^99"), ("-inf", "2 + rest/x^99")];

    Gamma "Gamma gamma" = |x| x[0].gamma(), cost: 10, differential: "Gamma(x)*polygamma(0, x)*dx",
        switches: &["x"], near: &[("pole", "Gamma(x + 1)/x")];
    Polygamma "polygamma" = polygamma, arity: 2, cost: 10, differential: "polygamma(n + 1, x)*dx",
        switches: &["x"], near: &[("pole", "polygamma(n, x + 1) - (-1)^n*Gamma(n + 1)/x^(n + 1)")];
    Digamma "digamma", equals: "polygamma(0, x)";
    Factorial "factorial", equals: "Gamma(x + 1)";
    Binomial "binomial" = binomial, arity: 2, cost: 30, switches: &["n + 1", "x + 1", "n - x + 1"];

    BesselJ "besselj" = |x| x[1].bessel(Bessel::J, &x[0]), arity: 2, cost: 10, reality: COMPLEX, switches: &["x"],
        differential: "(besselj(n - 1, x) - besselj(n + 1, x))*dx/2",
        near: &[("0", "(x/2)^n*(sum((-x^2/4)^j/(Gamma(j + 1)*Gamma(n + j + 1)), j, 0, 9) + rest*x^20)")];
    BesselY "bessely" = |x| x[1].bessel(Bessel::Y, &x[0]), arity: 2, cost: 40, reality: COMPLEX, switches: &["x"],
        differential: "(bessely(n - 1, x) - bessely(n + 1, x))*dx/2";
    BesselI "besseli" = |x| x[1].bessel(Bessel::I, &x[0]), arity: 2, cost: 20, reality: COMPLEX, switches: &["x"],
        differential: "(besseli(n - 1, x) + besseli(n + 1, x))*dx/2",
        near: &[("0", "(x/2)^n*(sum((x^2/4)^j/(Gamma(j + 1)*Gamma(n + j + 1)), j, 0, 9) + rest*x^20)")];
    BesselK "besselk" = |x| x[1].bessel(Bessel::K, &x[0]), arity: 2, cost: 40, reality: COMPLEX, switches: &["x"],
        differential: "-(besselk(n - 1, x) + besselk(n + 1, x))*dx/2";

    // The conditions in `cases`, which are 1 or 0.
    IsLess "less" = |x| comparison(x, &[Less]), arity: 2, reality: All, switches: &["x - n"];
    IsAtMost "at_most" = |x| comparison(x, &[Less, Equal]), arity: 2, reality: All, switches: &["x - n"];
    IsEqual "equal" = |x| comparison(x, &[Equal]), arity: 2, reality: All, switches: &["x - n"];
    IsUnequal "unequal" = |x| comparison(x, &[Less, Greater]), arity: 2, reality: All, switches: &["x - n"];
}

fn polygamma(arguments: &[Enclosure]) -> Enclosure {
    match arguments[0].to_integer() {
        Some(order @ 0..=100) => arguments[1].polygamma(order as u32),
        _ => Enclosure::UNKNOWN,
    }
}

fn binomial(arguments: &[Enclosure]) -> Enclosure {
    let [n, k] = [&arguments[0], &arguments[1]];
    match k.to_integer() {
        Some(count @ 0..=1000) => (0..count).fold(n.powi(0), |value, j| {
            value * (n - j as f64) / (j + 1) as f64
        }),
        _ => (n + 1.0).gamma() * (k + 1.0).reciprocal_gamma() * (n - k + 1.0).reciprocal_gamma(),
    }
}

fn comparison(arguments: &[Enclosure], accepted: &[Ordering]) -> Enclosure {
    let difference = &arguments[0] - &arguments[1];
    let (real, imaginary) = (difference.real_part(), difference.imaginary_part());
    let (value, regularity) = match real.re().certain_sign() {
        _ if !imaginary.contains_zero() => return Enclosure::UNDEFINED,
        _ if !imaginary.is_exact_zero() => return Enclosure::UNKNOWN,
        Some(sign) => (
            Interval::from(f64::from(accepted.contains(&sign))),
            Regularity::Analytic,
        ),
        None => (Interval::between(0.0, 1.0), Regularity::Defined),
    };
    Enclosure::from(value.with_bits(difference.bits()))
        .at_most(regularity.min(difference.regularity()))
}

/// Stands for anything bounded in an entry's `near`.
pub(crate) const REST: Var = Var::reserved(255);
const PARAMETERS: [(&str, Var); 4] = [
    ("x", Var::reserved(252)),
    ("n", Var::reserved(253)),
    ("dx", Var::reserved(254)),
    ("rest", REST),
];

impl Function {
    pub(crate) fn entry(self) -> &'static Entry {
        &TABLE[self as usize].1
    }

    pub(crate) fn name(self) -> &'static str {
        self.entry().names.split(' ').next().unwrap_or_default()
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|function| function.entry().names.split(' ').any(|known| known == name))
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|(function, _)| *function)
    }

    /// Whether it is 1 or 0, as a comparison holds or not.
    pub(crate) fn is_condition(self) -> bool {
        self as usize >= Self::IsLess as usize
    }

    /// The function of these arguments, or what it is short for.
    pub(crate) fn of(self, arguments: Vec<Node>) -> Node {
        let entry = self.entry();
        match entry.value {
            Some(_) => Node::new(Op::Function(self), arguments),
            None => instance(entry.equals, &arguments),
        }
    }
}

/// A formula of the table, at these arguments.
pub(crate) fn instance(text: &'static str, arguments: &[Node]) -> Node {
    static TEMPLATES: Cache<&str, Node> = Cache::new();
    let template = TEMPLATES.get(text, || {
        let symbols = PARAMETERS.map(|(name, variable)| Node::variable(variable, name));
        let glossary = symbols
            .into_iter()
            .fold(Glossary::default(), Glossary::with_symbol);
        let context = Context::new(&NoTheory, &glossary);
        let read =
            formula::expression(text).and_then(|expr| Resolver::new(&context, None).node(&expr));
        read.expect("the table's formulae are well formed")
    });
    let [(_, x), (_, n), ..] = PARAMETERS;
    template
        .at(x, &arguments[arguments.len() - 1])
        .at(n, &arguments[0])
}

/// The change of `function` when its last argument changes at this `rate`.
pub(super) fn differential(function: Function, arguments: &[Node], rate: &Node) -> Node {
    instance(function.entry().differential, arguments).at(PARAMETERS[2].1, rate)
}
