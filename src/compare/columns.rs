//! Which columns of a user's table are inputs, and which hold kernels.

use std::fmt;

use num_complex::Complex64;

use crate::kernel::Kernel;
use crate::kernel_table::Input;
use crate::table::{Column, FileError, Row, Table};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    Input(Input),
    Whole(Kernel),
    Real(Kernel),
    Imaginary(Kernel),
}

impl From<Input> for Heading {
    fn from(input: Input) -> Self {
        Self::Input(input)
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(input) => write!(formatter, "{input}"),
            Self::Whole(Kernel::K) => write!(formatter, "k(V)"),
            Self::Whole(name) => write!(formatter, "{name}"),
            Self::Real(name) => write!(formatter, "{name}_re"),
            Self::Imaginary(name) => write!(formatter, "{name}_im"),
        }
    }
}

impl Column for Heading {
    const EXPECTED: &str = "V, s, P1 or A2, so there is nothing to compare";

    fn recognise(spelling: &str) -> Option<Self> {
        let part = |words: [&str; 2]| {
            let names = words
                .into_iter()
                .flat_map(|word| [spelling.strip_suffix(word), spelling.strip_prefix(word)]);
            names.flatten().find_map(Kernel::spelled)
        };
        Input::recognise(spelling)
            .map(Self::Input)
            .or_else(|| {
                Kernel::spelled(if spelling == "kv" { "k" } else { spelling }).map(Self::Whole)
            })
            .or_else(|| part(["re", "real"]).map(Self::Real))
            .or_else(|| part(["im", "imag"]).map(Self::Imaginary))
    }
}

/// The one or two columns that hold a kernel.
pub(super) struct KernelColumns {
    pub(super) name: Kernel,
    first: Heading,
    /// Whether `first` holds the whole value, and not just its real part.
    is_whole: bool,
    /// Whether the columns give the real part, and the imaginary part.
    pub(super) parts: [bool; 2],
}

impl KernelColumns {
    /// The kernels in a table, from left to right.
    pub(super) fn of(table: &Table<Heading>) -> Result<Vec<Self>, FileError> {
        let name_in = |heading| match heading {
            Heading::Input(_) => None,
            Heading::Whole(name) | Heading::Real(name) | Heading::Imaginary(name) => Some(name),
        };
        // `k` is Freund's k(V), unless the table has a use for a wavenumber.
        let implies_wavenumber = |heading| {
            matches!(heading, Heading::Input(Input::T | Input::Omega))
                || name_in(heading).is_some_and(|name| name == Kernel::K || name.needs(Input::K))
        };
        let k_is_freund_s = !table.columns().any(implies_wavenumber);
        let mut kernels: Vec<Self> = Vec::new();
        for heading in table.columns() {
            if heading == Input::K.into() && k_is_freund_s {
                kernels.push(Self {
                    name: Kernel::K,
                    first: heading,
                    is_whole: true,
                    parts: [true; 2],
                });
            } else if let Some(name) =
                name_in(heading).filter(|name| kernels.iter().all(|kernel| kernel.name != *name))
            {
                let (whole, real) = (Heading::Whole(name), Heading::Real(name));
                if table.has(whole) && table.has(real) {
                    return Err(table.error(format_args!(
                        "both `{whole}` and `{real}` give {name}; rename one"
                    )));
                }
                let first = if table.has(whole) { whole } else { real };
                let has_imaginary = table.has(Heading::Imaginary(name));
                let is_whole = first == whole && !has_imaginary;
                kernels.push(Self {
                    name,
                    first,
                    is_whole,
                    parts: [table.has(first), is_whole || has_imaginary],
                });
            }
        }
        Ok(kernels)
    }

    /// The row's value, unless all of its cells are empty. An empty part is NaN.
    pub(super) fn read(&self, row: &Row<Heading>) -> Result<Option<Complex64>, FileError> {
        if self.is_whole {
            return row.complex(self.first);
        }
        let part = |heading| match row.complex(heading)? {
            Some(value) if value.im != 0.0 => {
                Err(row.error_in(heading, "one part of a complex number must be real"))
            }
            value => Ok(value.map(|value| value.re)),
        };
        let (re, im) = (part(self.first)?, part(Heading::Imaginary(self.name))?);
        let [no_re, no_im] = self
            .parts
            .map(|has_column| if has_column { f64::NAN } else { 0.0 });
        Ok(re
            .or(im)
            .map(|_| Complex64::new(re.unwrap_or(no_re), im.unwrap_or(no_im))))
    }
}
