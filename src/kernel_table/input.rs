//! The arguments of the kernels, from a file's columns or from flags.

use std::fmt;
use std::ops::{Index, IndexMut};

use crate::Model;
use crate::kernel::Kernel;
use crate::table::{Column, FileError, Row, Shortest, Table};

/// The Poisson ratio where none is given.
pub const DEFAULT_NU: f64 = 0.3;

/// Something that a kernel depends on. It displays as the heading of its column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The Poisson ratio ν.
    Nu,
    /// The crack speed V.
    Speed,
    /// The phase speed s = ω/|k|.
    S,
    /// The wavenumber.
    K,
    /// The time.
    T,
    /// The angular frequency ω.
    Omega,
}

impl Input {
    /// In the order of a table's columns.
    pub(crate) const ALL: [Self; 6] = [
        Self::Nu,
        Self::Speed,
        Self::S,
        Self::K,
        Self::T,
        Self::Omega,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["nu", "V", "s", "k", "t", "omega"][self as usize]
    }

    pub(crate) fn flag(self) -> &'static str {
        ["--nu", "--speed", "--s", "--k", "--t", "--omega"][self as usize]
    }

    /// The inputs that a table of these kernels shows, or the first that is lacking and who needs it.
    pub(crate) fn of(
        model: Model,
        names: &[Kernel],
        is_given: impl Fn(Self) -> bool,
    ) -> Result<Vec<Self>, (Self, Kernel)> {
        let mut inputs = Vec::new();
        for input in Self::ALL {
            let user = names.iter().find(|name| name.needs(input));
            if let Some(name) = user.filter(|_| !is_given(input)) {
                return Err((input, *name));
            }
            if user.is_some()
                || input == Self::Nu && model == Model::ModeOne
                || input == Self::Speed && is_given(input)
            {
                inputs.push(input);
            }
        }
        Ok(inputs)
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl Column for Input {
    const EXPECTED: &str = "nu, V, s, k, t or omega";

    fn recognise(spelling: &str) -> Option<Self> {
        match spelling {
            "nu" | "poisson" | "poissonratio" | "poissonsratio" => Some(Self::Nu),
            "v" | "speed" | "crackspeed" => Some(Self::Speed),
            "s" => Some(Self::S),
            "k" | "wavenumber" => Some(Self::K),
            "t" | "time" => Some(Self::T),
            "omega" => Some(Self::Omega),
            _ => None,
        }
    }
}

/// Something for each [`Input`], by which it is indexed: by default, its value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point<T = f64>(pub(crate) [T; 6]);

impl Point {
    /// The same point with one input changed.
    #[must_use]
    pub fn with(mut self, input: Input, value: f64) -> Self {
        self[input] = value;
        self
    }

    /// As in `V = 0.4, s = 1.5`.
    pub(crate) fn describe(&self, inputs: &[Input]) -> String {
        let part = |input: &Input| format!("{input} = {}", Shortest(self[*input]));
        Vec::from_iter(inputs.iter().map(part)).join(", ")
    }
}

impl<T> Index<Input> for Point<T> {
    type Output = T;

    fn index(&self, input: Input) -> &T {
        &self.0[input as usize]
    }
}

impl<T> IndexMut<Input> for Point<T> {
    fn index_mut(&mut self, input: Input) -> &mut T {
        &mut self.0[input as usize]
    }
}

/// Where the rows of a file get their inputs: each from its column, or else from its flag.
pub(crate) struct Source {
    /// The inputs that the kernels use.
    pub(crate) inputs: Vec<Input>,
    /// Those of them that have a column.
    pub(crate) columns: Vec<Input>,
    flags: Point<Option<f64>>,
}

impl Source {
    pub(crate) fn new<C: Column + From<Input>>(
        table: &Table<C>,
        model: Model,
        names: &[Kernel],
        flags: Point<Option<f64>>,
    ) -> Result<Self, FileError> {
        let has_column = |input: &Input| table.has(C::from(*input));
        let inputs = Input::of(model, names, |input| {
            has_column(&input) || flags[input].is_some()
        })
        .map_err(|(input, name)| {
            table.error(format_args!(
                "{name} needs a column `{input}`, or the flag {}",
                input.flag()
            ))
        })?;
        Ok(Self {
            columns: inputs.iter().copied().filter(has_column).collect(),
            inputs,
            flags,
        })
    }

    /// The row's inputs. Only the cells that these kernels use are read, so others may be empty.
    pub(crate) fn point<C: Column + From<Input>>(
        &self,
        row: &Row<C>,
        names: &[Kernel],
    ) -> Result<Point, FileError> {
        let mut point = Point(self.flags.0.map(Option::unwrap_or_default));
        point[Input::Nu] = self.flags[Input::Nu].unwrap_or(DEFAULT_NU);
        let is_used = |input: &Input| {
            matches!(input, Input::Nu | Input::Speed) || names.iter().any(|name| name.needs(*input))
        };
        for input in self.columns.iter().copied().filter(is_used) {
            point[input] = row.real(C::from(input))?;
            if let Some(flag) = self.flags[input].filter(|flag| *flag != point[input]) {
                let (cell, flag) = (Shortest(point[input]), Shortest(flag));
                return Err(row.error_in(
                    C::from(input),
                    format_args!(
                        "{cell} contradicts {} {flag}; leave the flag out",
                        input.flag()
                    ),
                ));
            }
        }
        Ok(point)
    }
}
