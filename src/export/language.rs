//! How each language spells the pieces of a generated function.

/// A language that kernels are exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Python,
    C,
    Rust,
}

/// In Python, C and Rust, with `@` for the operand.
pub(super) type Spelling = [&'static str; 3];

pub(super) const PARAMETER: Spelling = ["@: Any", "double @", "@: f64"];
pub(super) const STATEMENT: Spelling = ["@", "@;", "@;"];
/// A call to one of the template's own functions.
pub(super) const OWN_CALL: Spelling = ["_@", "@", "@"];
pub(super) const TRUE: Spelling = ["True", "true", "true"];
pub(super) const FALSE: Spelling = ["False", "false", "false"];
pub(super) const AND: Spelling = [") & (", " && ", " && "];
pub(super) const SQRT: Spelling = ["xp.sqrt(@)", "sqrt(@)", "f64::sqrt(@)"];
/// A product of reals as a complex factor.
pub(super) const REAL: Spelling = ["@", "@", "real(@)"];
pub(super) const IMAGINARY: Spelling = ["1j * @", "I * @", "Complex(0.0, @)"];
pub(super) const RE: Spelling = ["@.real", "creal(@)", "@.0"];
pub(super) const IM: Spelling = ["@.imag", "cimag(@)", "@.1"];

impl Language {
    /// The part of the language's template that follows the line `@@ part`.
    pub(super) fn template(self, part: &str) -> impl Iterator<Item = &'static str> {
        let text = self.pick([
            include_str!("templates/python.txt"),
            include_str!("templates/c.txt"),
            include_str!("templates/rust.txt"),
        ]);
        let from_marker = text
            .lines()
            .skip_while(move |line| line.strip_prefix("@@ ") != Some(part));
        from_marker
            .skip(1)
            .take_while(|line| !line.starts_with("@@ "))
    }

    fn pick<T>(self, [python, c, rust]: [T; 3]) -> T {
        match self {
            Self::Python => python,
            Self::C => c,
            Self::Rust => rust,
        }
    }

    pub(super) fn spell(self, spelling: Spelling, operand: impl ToString) -> String {
        self.pick(spelling).replace('@', &operand.to_string())
    }

    pub(super) fn local(self, type_in_c: &str, name: &str, value: &str) -> String {
        self.pick([
            format!("{name} = {value}"),
            format!("const {type_in_c} {name} = {value};"),
            format!("let {name} = {value};"),
        ])
    }

    /// An array of complex zeros.
    pub(super) fn table(self, name: &str, length: usize) -> String {
        self.pick([
            format!("{name} = [0j] * {length}"),
            format!("double complex {name}[{length}] = {{0}};"),
            format!("let mut {name} = [real(0.0); {length}];"),
        ])
    }

    pub(super) fn power(self, base: &str, power: i32) -> String {
        if power == 1 {
            return base.to_owned();
        }
        self.pick([
            format!("{base}**{power}"),
            format!("pow({base}, {power})"),
            format!("{base}.powi({power})"),
        ])
    }
}
