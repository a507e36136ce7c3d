//! The functions of the language. To add one is to add one entry to the table.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Context, Glossary, Node, Op, Resolver, Var};
use crate::decide::NoTheory;
use crate::formula;
use crate::numerics::Cache;
use crate::numerics::enclosure::{Bessel, Enclosure, Family, Interval, Regularity};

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
    /// On its cuts, one of these is real and negative.
    cuts: &'static [&'static str],
    /// It has a pole where this is 0, −1, −2, …, and is analytic elsewhere.
    pub(crate) poles: &'static str,
    /// What to expand in its place where it has no Taylor series: at a number, at a `pole`, beside a `cut`, at `inf` or
    /// `-inf`, or `far` out in any direction. `rest` is anything bounded.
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
    cuts: &[],
    poles: "",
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
    Log "log ln" = |x| x[0].ln(), differential: "dx/x", reality: COMPLEX, switches: &["x"], cuts: &["x"];
    Sin "sin" = |x| x[0].sin(), differential: "cos(x)*dx", parity: Odd,
        near: &[("far", "(exp(I*x) - exp(-I*x))/(2*I)")];
    Cos "cos" = |x| x[0].cos(), differential: "-sin(x)*dx", parity: Even, at_zero: "1",
        near: &[("far", "(exp(I*x) + exp(-I*x))/2")];
    Tan "tan" = |x| x[0].tan(), differential: "dx/cos(x)^2", equals: "sin(x)/cos(x)", switches: &["cos(x)"];
    Cot "cot", equals: "cos(x)/sin(x)";
    Sec "sec", equals: "1/cos(x)";
    Csc "csc", equals: "1/sin(x)";

    Sinh "sinh" = |x| x[0].sinh(), differential: "cosh(x)*dx", equals: "(exp(x) - exp(-x))/2";
    Cosh "cosh" = |x| x[0].cosh(), differential: "sinh(x)*dx", equals: "(exp(x) + exp(-x))/2";
    Tanh "tanh" = |x| x[0].tanh(), differential: "dx/cosh(x)^2", equals: "sinh(x)/cosh(x)";
    Coth "coth", equals: "1/tanh(x)";
    Sech "sech", equals: "1/cosh(x)";
    Csch "csch", equals: "1/sinh(x)";

    Asin "asin arcsin" = |x| x[0].asin(), differential: "dx/sqrt(1 - x^2)", parity: Odd, reality: COMPLEX,
        switches: &["1 - x", "1 + x"], cuts: &["1 - x", "1 + x"],
        near: &[("1", "pi/2 - 2*asin(sqrt((1 - x)/2))"), ("-1", "2*asin(sqrt((1 + x)/2)) - pi/2"),
            ("cut", "-I*log(I*x + sqrt(1 - x)*sqrt(1 + x))")];
    Acos "acos arccos" = |x| x[0].acos(), differential: "-dx/sqrt(1 - x^2)", equals: "pi/2 - asin(x)",
        reality: COMPLEX, switches: &["1 - x", "1 + x"];
    Atan "atan arctan" = |x| x[0].atan(), differential: "dx/(1 + x^2)", parity: Odd, cuts: &["1 - I*x", "1 + I*x"],
        near: &[("inf", "pi/2 - atan(1/x)"), ("-inf", "-pi/2 - atan(1/x)"),
            ("cut", "I/2*(log(1 - I*x) - log(1 + I*x))")];
    Acot "acot arccot", equals: "atan(1/x)";
    Asec "asec arcsec", equals: "acos(1/x)";
    Acsc "acsc arccsc", equals: "asin(1/x)";

    Asinh "asinh arcsinh arsinh" = |x| x[0].asinh(), differential: "dx/sqrt(1 + x^2)", parity: Odd,
        cuts: &["1 - I*x", "1 + I*x"],
        near: &[("inf", "log(x + sqrt(1 + x^2))"), ("-inf", "-log(sqrt(1 + x^2) - x)"),
            ("cut", "log(x + sqrt(1 - I*x)*sqrt(1 + I*x))")];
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
    Heaviside "heaviside" = |x| (x[0].sign() + 1.0) * 0.5, differential: "dirac(x)*dx", equals: "(1 + sign(x))/2",
        switches: &["x"];
    Dirac "dirac" = dirac, parity: Even, switches: &["x"];

    Erf "erf" = |x| x[0].erf(), cost: 10, differential: "2*exp(-x^2)*dx/sqrt(pi)", parity: Odd,
        near: &[("inf", "1 - erfc(x)"), ("-inf", "erfc(-x) - 1")];
    Erfc "erfc" = |x| x[0].erfc(), cost: 10, differential: "-2*exp(-x^2)*dx/sqrt(pi)", at_zero: "1",
        near: &[("inf", "exp(-x^2)/(sqrt(pi)*x)*(sum(product(1 - 2*i, i, 1, j)/(2*x^2)^j, j, 0, 7) + rest/x^16)"),
            ("-inf", "2 - erfc(-x)")];

    Gamma "Gamma gamma" = |x| x[0].gamma(), cost: 10, differential: "Gamma(x)*polygamma(0, x)*dx",
        switches: &["x"], poles: "x", near: &[("pole", "Gamma(x + 1)/x"),
            ("inf", "sqrt(2*pi/x)*exp(x*log(x) - x + 1/(12*x) - 1/(360*x^3) + 1/(1260*x^5) - 1/(1680*x^7) \
                + 1/(1188*x^9) - 691/(360360*x^11) + rest/x^13)")];
    Polygamma "polygamma" = polygamma, arity: 2, cost: 10, differential: "polygamma(n + 1, x)*dx",
        switches: &["x"], poles: "x", near: &[("pole", "polygamma(n, x + 1) - (-1)^n*Gamma(n + 1)/x^(n + 1)"),
            ("inf", "(-1)^(n + 1)*(cases(-log(x), equal(n, 0), Gamma(n)/x^n) + (Gamma(n + 1)/2 + Gamma(n + 2)/(12*x) \
                - Gamma(n + 4)/(720*x^3) + Gamma(n + 6)/(30240*x^5) - Gamma(n + 8)/(1209600*x^7) + rest/x^9)/x^(n + 1))")];
    Digamma "digamma", equals: "polygamma(0, x)";
    Factorial "factorial", equals: "Gamma(x + 1)";
    Binomial "binomial" = binomial, arity: 2, cost: 30, poles: "n + 1", switches: &["n + 1", "x + 1", "n - x + 1"];

    BesselJ "besselj" = |x| x[1].bessel(Bessel::J, &x[0]), arity: 2, cost: 10, reality: COMPLEX, switches: &["x"],
        cuts: &["x"], differential: "(besselj(n - 1, x) - besselj(n + 1, x))*dx/2",
        near: &[("0", "(x/2)^n*(sum((-x^2/4)^j/(Gamma(j + 1)*Gamma(n + j + 1)), j, 0, 9) + rest*x^20)"),
            ("inf", "sqrt(2/(pi*x))*(sum(product(4*n^2 - (2*i - 1)^2, i, 1, j)/(Gamma(j + 1)*(8*x)^j)*cos(x - (2*n + 1 - 2*j)*pi/4), j, 0, 7) + rest/x^8)")];
    BesselY "bessely" = |x| x[1].bessel(Bessel::Y, &x[0]), arity: 2, cost: 40, reality: COMPLEX, switches: &["x"],
        cuts: &["x"], differential: "(bessely(n - 1, x) - bessely(n + 1, x))*dx/2",
        near: &[("0", "cases(-2/pi*sum((-x^2/4)^j*(sum(1/i, i, 1, j) - euler_gamma - log(x/2))/Gamma(j + 1)^2, j, 0, 7) + rest*x^16, equal(n, 0), \
                -2/pi*(1/x + x/2*sum((-x^2/4)^j*((sum(1/i, i, 1, j) - euler_gamma - log(x/2)) + 1/(2*j + 2))/(Gamma(j + 1)*Gamma(j + 2)), j, 0, 7)) + rest*x^17, equal(n, 1), \
                (besselj(n, x)*cos(pi*n) - besselj(-n, x))/sin(pi*n), unequal(sin(pi*n), 0), \
                2*(n - 1)/x*bessely(n - 1, x) - bessely(n - 2, x), less(1, n)*less(n, 9))"),
            ("inf", "sqrt(2/(pi*x))*(sum(product(4*n^2 - (2*i - 1)^2, i, 1, j)/(Gamma(j + 1)*(8*x)^j)*sin(x - (2*n + 1 - 2*j)*pi/4), j, 0, 7) + rest/x^8)")];
    BesselI "besseli" = |x| x[1].bessel(Bessel::I, &x[0]), arity: 2, cost: 20, reality: COMPLEX, switches: &["x"],
        cuts: &["x"], differential: "(besseli(n - 1, x) + besseli(n + 1, x))*dx/2",
        near: &[("0", "(x/2)^n*(sum((x^2/4)^j/(Gamma(j + 1)*Gamma(n + j + 1)), j, 0, 9) + rest*x^20)"),
            ("inf", "exp(x)/sqrt(2*pi*x)*(sum((-1)^j*product(4*n^2 - (2*i - 1)^2, i, 1, j)/(Gamma(j + 1)*(8*x)^j), j, 0, 7) + rest/x^8)")];
    BesselK "besselk" = |x| x[1].bessel(Bessel::K, &x[0]), arity: 2, cost: 40, reality: COMPLEX, switches: &["x"],
        cuts: &["x"], differential: "-(besselk(n - 1, x) + besselk(n + 1, x))*dx/2",
        near: &[("0", "cases(sum((x^2/4)^j*(sum(1/i, i, 1, j) - euler_gamma - log(x/2))/Gamma(j + 1)^2, j, 0, 7) + rest*x^16, equal(n, 0), \
                (1/x - x/2*sum((x^2/4)^j*((sum(1/i, i, 1, j) - euler_gamma - log(x/2)) + 1/(2*j + 2))/(Gamma(j + 1)*Gamma(j + 2)), j, 0, 7)) + rest*x^17, equal(n, 1), \
                pi/2*(besseli(-n, x) - besseli(n, x))/sin(pi*n), unequal(sin(pi*n), 0), \
                2*(n - 1)/x*besselk(n - 1, x) + besselk(n - 2, x), less(1, n)*less(n, 9))"),
            ("inf", "sqrt(pi/(2*x))*exp(-x)*(sum(product(4*n^2 - (2*i - 1)^2, i, 1, j)/(Gamma(j + 1)*(8*x)^j), j, 0, 7) + rest/x^8)")];
    Hankel1 "hankel1", arity: 2, equals: "besselj(n, x) + I*bessely(n, x)";
    Hankel2 "hankel2", arity: 2, equals: "besselj(n, x) - I*bessely(n, x)";
    // Of the parameter m = k². Their derivatives divide by it, so 0 counts as a switch.
    EllipK "ellipk" = |x| x[0].elliptic_k(), cost: 30, reality: COMPLEX, at_zero: "pi/2", switches: &["1 - x", "x"],
        cuts: &["1 - x"], differential: "(ellipe(x) - (1 - x)*ellipk(x))*dx/(2*x*(1 - x))",
        near: &[("0", "pi/2*sum((Gamma(2*j + 1)/(4^j*Gamma(j + 1)^2))^2*x^j, j, 0, 13) + rest*x^14"),
            ("1", "sum((Gamma(2*j + 1)/(4^j*Gamma(j + 1)^2))^2*(1 - x)^j \
                *(log(4/sqrt(1 - x)) - sum(2/((2*i - 1)*2*i), i, 1, j)), j, 0, 7) + rest*(1 - x)^8")];
    EllipE "ellipe" = |x| x[0].elliptic_e(), cost: 30, reality: COMPLEX, at_zero: "pi/2", switches: &["1 - x", "x"],
        cuts: &["1 - x"], differential: "(ellipe(x) - ellipk(x))*dx/(2*x)",
        near: &[("0", "pi/2*sum((Gamma(2*j + 1)/(4^j*Gamma(j + 1)^2))^2*x^j/(1 - 2*j), j, 0, 13) + rest*x^14"),
            ("1", "1 + sum((Gamma(2*j + 1)/(4^j*Gamma(j + 1)^2))^2*(2*j + 1)/(2*j + 2)*(1 - x)^(j + 1) \
                *(log(4/sqrt(1 - x)) - sum(2/((2*i - 1)*2*i), i, 1, j) - 1/((2*j + 1)*(2*j + 2))), j, 0, 7) + rest*(1 - x)^9")];
    Legendre "legendre" = |x| x[1].polynomial(Family::Legendre, &x[0]), arity: 2, cost: 10, reality: COMPLEX,
        switches: &["1 - x", "1 + x"], cuts: &["1 + x"], differential: "n*(x*legendre(n, x) - legendre(n - 1, x))*dx/(x^2 - 1)";
    ChebyshevT "chebyt" = |x| x[1].polynomial(Family::ChebyshevT, &x[0]), arity: 2, cost: 10, reality: COMPLEX,
        switches: &["1 + x"], cuts: &["1 + x"], differential: "n*chebyu(n - 1, x)*dx";
    ChebyshevU "chebyu" = |x| x[1].polynomial(Family::ChebyshevU, &x[0]), arity: 2, cost: 10, reality: COMPLEX,
        switches: &["1 - x", "1 + x"], cuts: &["1 + x"], differential: "((n + 1)*chebyt(n + 1, x) - x*chebyu(n, x))*dx/(x^2 - 1)";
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

/// Zero, wherever it has a value.
fn dirac(arguments: &[Enclosure]) -> Enclosure {
    arguments[0].recip() * 0.0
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

    /// Whether a whole order takes away its branch point.
    pub(crate) fn is_entire(self, arguments: &[Node]) -> bool {
        matches!(self, Self::BesselJ | Self::BesselI | Self::ChebyshevT) && arguments[0].is_whole()
    }

    pub(crate) fn cuts(self, arguments: &[Node]) -> Vec<Node> {
        (self.entry().cuts.iter())
            .map(|cut| instance(cut, arguments))
            .collect()
    }

    /// A polynomial of low degree as such, so that the algebra knows all about it.
    pub(super) fn written_out(self, arguments: &[Node]) -> Option<Node> {
        let family = match self {
            Self::Legendre => Family::Legendre,
            Self::ChebyshevT => Family::ChebyshevT,
            Self::ChebyshevU => Family::ChebyshevU,
            _ => return None,
        };
        let degree = arguments[0]
            .as_integer()
            .filter(|degree| degree.abs() <= 30)?;
        let coefficients = family.coefficients(degree.into());
        let terms = (0..)
            .zip(coefficients)
            .map(|(power, it)| Node::constant(it).times(&arguments[1].power(power)));
        Some(Node::sum(terms))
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
