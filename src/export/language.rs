//! How each language spells the pieces of a generated function.

/// A language that kernels are exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    Python,
    C,
    Rust,
}

/// The type of a local variable.
#[derive(Clone, Copy)]
pub(super) enum Local {
    Real,
    /// A set of modes, as bits.
    Set,
}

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

    pub(super) fn parameter(self, name: &str) -> String {
        self.pick([
            format!("{name}: float"),
            format!("double {name}"),
            format!("{name}: f64"),
        ])
    }

    pub(super) fn statement(self, text: &str) -> String {
        text.to_owned() + self.pick(["", ";", ";"])
    }

    pub(super) fn local(self, kind: Local, name: &str, value: &str) -> String {
        let in_c = match kind {
            Local::Real => "const double ",
            Local::Set => "const int ",
        };
        self.statement(&format!(
            "{}{name} = {value}",
            self.pick(["", in_c, "let "])
        ))
    }

    /// An array of complex zeros.
    pub(super) fn table(self, name: &str, length: usize) -> String {
        self.pick([
            format!("{name} = [0j] * {length}"),
            format!("double complex {name}[{length}] = {{0}};"),
            format!("let mut {name} = [real(0.0); {length}];"),
        ])
    }

    /// A call to one of the template's own functions.
    pub(super) fn call(self, function: &str, arguments: &str) -> String {
        format!("{}{function}({arguments})", self.pick(["_", "", ""]))
    }

    pub(super) fn boolean(self, value: bool) -> &'static str {
        self.pick(if value {
            ["True", "true", "true"]
        } else {
            ["False", "false", "false"]
        })
    }

    pub(super) fn all(self, conditions: &[&str]) -> String {
        conditions.join(self.pick([" and ", " && ", " && "]))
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

    pub(super) fn sqrt(self, value: &str) -> String {
        format!("{}({value})", self.pick(["math.sqrt", "sqrt", "f64::sqrt"]))
    }

    /// A product of reals as a complex factor.
    pub(super) fn real(self, value: &str) -> String {
        if self == Self::Rust {
            format!("real({value})")
        } else {
            value.to_owned()
        }
    }

    pub(super) fn imaginary(self, value: &str) -> String {
        self.pick([
            format!("1j * {value}"),
            format!("I * {value}"),
            format!("Complex(0.0, {value})"),
        ])
    }

    pub(super) fn real_part(self, call: &str) -> String {
        self.pick([
            format!("{call}.real"),
            format!("creal({call})"),
            format!("{call}.0"),
        ])
    }

    pub(super) fn imaginary_part(self, call: &str) -> String {
        self.pick([
            format!("{call}.imag"),
            format!("cimag({call})"),
            format!("{call}.1"),
        ])
    }
}
