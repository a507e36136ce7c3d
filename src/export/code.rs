//! The kernel of a closed form as a self-contained function in Python, C or Rust.
//!
//! The function tabulates each multiplier on every set of its n modes. Each word is then a product
//! of table entries, with the modes dealt to its f's in order, and the kernel is the mean over all
//! orderings of the modes.

use std::collections::{BTreeSet, HashSet};

use super::language::*;
use crate::Model;
use crate::algebra::{Factor, Group, Operator, Sum, Symbol, Word};
use crate::derivation::{Quantity, expansion};
use crate::derive::{ClosedForm, Error};

/// A function of order n sums over n! orderings.
const MAX_ORDER: usize = 6;

/// Refuses, without any work, what has no kernel or too large a one.
pub(crate) fn check(quantity: Quantity, model: Model) -> Result<(), Error> {
    match quantity {
        Quantity::Inner { letter: 0, .. } => Err(Error::Refused(format!(
            "`{quantity}` does not depend on the front, so it has no kernel to export"
        ))),
        Quantity::Operator(_) => Ok(()),
        _ => Ok(quantity.check_order(model, "export as code", MAX_ORDER)?),
    }
}

/// One source file, with a function for each distinct result.
pub(crate) fn source(
    results: &[ClosedForm],
    model: Model,
    language: Language,
) -> Result<String, Error> {
    let header = format!(
        "Kernels of the {model} theory of a moving crack front, from crackfront {}.

On a front f = sum_j A_j exp(i (k_j z + omega_j t)), a quantity of order n is the sum,
over all ordered choices of n modes, of its kernel times the product of those modes.
Each kernel is symmetric in its modes. The shear wave speed is 1.
",
        env!("CARGO_PKG_VERSION")
    );
    let mut source = fill(language, "common", &[("@HEADER@", header)]);
    if model == Model::ModeOne {
        source += &fill(language, "mode1", &[]);
    }
    let mut written = HashSet::new();
    for derived in results.iter().filter(|form| written.insert(form.quantity)) {
        let function = Function {
            model,
            language,
            symbols: BTreeSet::new(),
            tables: BTreeSet::new(),
        };
        source += &function.write(derived)?;
    }
    Ok(source)
}

/// A part of a template. A placeholder that is alone on its line takes a block, which it indents.
fn fill(language: Language, part: &str, values: &[(&str, String)]) -> String {
    let mut text = String::new();
    for line in language.template(part) {
        if let Some((key, block)) = values.iter().find(|(key, _)| *key == line.trim()) {
            text.extend(
                block
                    .lines()
                    .map(|statement| line.replace(key, statement) + "\n"),
            );
        } else {
            text += &values.iter().fold(line.to_owned(), |line, (key, value)| {
                line.replace(key, value)
            });
            text.push('\n');
        }
    }
    text
}

/// An array with one multiplier for each set of modes. Each is defined by those that sort before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Table {
    Dt,
    Dz,
    Operator(Operator),
}

impl Table {
    fn name(self) -> String {
        match self {
            Self::Dt => "dt".to_owned(),
            Self::Dz => "dz".to_owned(),
            Self::Operator(operator) => operator.to_string(),
        }
    }
}

/// One function, and what the statements written so far have used.
struct Function {
    model: Model,
    language: Language,
    symbols: BTreeSet<Symbol>,
    tables: BTreeSet<Table>,
}

impl Function {
    fn write(mut self, derived: &ClosedForm) -> Result<String, Error> {
        let language = self.language;
        let degrees = derived.value.terms().map(|term| term.word.degree());
        let modes = degrees.max().unwrap_or(0);

        let mut runs = BTreeSet::new();
        let terms = self.accumulate("total", &derived.value, &mut |start, end| {
            runs.insert((start, end));
            set_name(start, end)
        });
        let sets = runs.iter().map(|&(start, end)| {
            let set = format!("first[{end}] - first[{start}]");
            language.local("int", &set_name(start, end), &set)
        });
        let terms: Vec<_> = sets.chain(terms).collect();

        let (mut tables, mut multipliers) = (Vec::new(), Vec::new());
        while let Some(table) = self.tables.pop_last() {
            tables.insert(0, language.table(&table.name(), 1 << modes));
            multipliers.insert(0, self.define(table)?.join("\n"));
        }
        let constants = Vec::from_iter(self.symbols.iter().filter_map(|&s| self.constant(s)));
        let mut loading = vec![Symbol::M, Symbol::N];
        loading.retain(|symbol| self.symbols.contains(symbol));

        let below_rayleigh = format!("V < {}", language.spell(OWN_CALL, "rayleigh_speed(nu)"));
        let (medium, valid, range): (&[_], &[_], _) = match self.model {
            Model::Scalar => (&["V"], &["V >= 0.0", "V < 1.0"], "0 <= V < 1"),
            Model::ModeOne => (
                &["nu", "V"],
                &["nu > -1.0", "nu < 0.5", "V >= 0.0", &below_rayleigh],
                "-1 < nu < 1/2 and 0 <= V < c",
            ),
        };
        let others =
            medium.join(", ") + &String::from_iter(loading.iter().map(|s| format!(", {s}")));
        let loading = loading
            .iter()
            .map(|s| format!(", {}", language.spell(PARAMETER, s)));
        let medium = Vec::from_iter(medium.iter().map(|name| language.spell(PARAMETER, name)));
        let (name, plural) = (derived.quantity, if modes == 1 { "" } else { "s" });
        let doc = format!("The kernel of {name} at {modes} mode{plural} (k, omega).");
        let values = [
            ("@NAME@", name.to_string()),
            ("@DOC@", doc),
            ("@MEDIUM@", medium.join(", ")),
            ("@LOADING@", loading.collect()),
            ("@OTHERS@", others),
            ("@VALID@", valid.join(&language.spell(AND, ""))),
            ("@RANGE@", range.to_owned()),
            ("@MODES@", modes.to_string()),
            ("@SUBSETS@", (1_usize << modes).to_string()),
            ("@ORDERINGS@", (1..=modes).product::<usize>().to_string()),
            ("@CONSTANTS@", constants.join("\n")),
            ("@TABLES@", tables.join("\n")),
            ("@MULTIPLIERS@", multipliers.join("\n")),
            ("@TERMS@", terms.join("\n")),
        ];
        Ok(fill(language, "function", &values))
    }

    /// The statement that defines a symbol which is not a parameter.
    fn constant(&self, symbol: Symbol) -> Option<String> {
        let language = self.language;
        let value = match symbol {
            Symbol::V | Symbol::M | Symbol::N => return None,
            Symbol::Alpha => language.spell(SQRT, "1.0 - V * V"),
            Symbol::Q(n) => format!("-{}", language.spell(RE, self.moment(n, FALSE, "0.0, 1.0"))),
            // At k = 0 and ω = 1, R = i.
            Symbol::Pi(n) => {
                let moment = self.moment(n, TRUE, "0.0, 1.0");
                format!("-{n}.0 * {}", language.spell(IM, moment))
            }
        };
        Some(language.local("double", &symbol.to_string(), &value))
    }

    fn moment(&self, n: u32, odd: Spelling, mode: &str) -> String {
        let odd = self.language.spell(odd, "");
        let call = format!("moment(nu, V, {n}, {odd}, {mode})");
        self.language.spell(OWN_CALL, call)
    }

    /// The statements that fill entry `s` of a table, whose set of modes adds up to `ks` and `ws`.
    fn define(&mut self, table: Table) -> Result<Vec<String>, Error> {
        let language = self.language;
        let entry = format!("{}[s]", table.name());
        let value = match table {
            Table::Dt => language.spell(IMAGINARY, "ws"),
            Table::Dz => language.spell(IMAGINARY, "ks"),
            Table::Operator(Operator::Pi) => {
                let root = language.spell(OWN_CALL, "root((1.0 - V * V) * ks * ks - ws * ws, ws)");
                format!("{} * {root}", language.spell(REAL, "-1.0 / (1.0 - V * V)"))
            }
            Table::Operator(Operator::P(n)) => {
                let moment = self.moment(n, TRUE, "ks, ws");
                format!("{} * {moment}", language.spell(REAL, format!("{n}.0")))
            }
            Table::Operator(operator) => {
                let expanded = expansion(operator, self.model)?;
                return Ok(self.accumulate(&entry, expanded.on_front(), &mut |_, _| "s".to_owned()));
            }
        };
        Ok(vec![
            language.spell(STATEMENT, format!("{entry} = {value}")),
        ])
    }

    /// Statements that add `sum` to `target`. `set` names the set of the modes `start..end`.
    fn accumulate(
        &mut self,
        target: &str,
        sum: &Sum,
        set: &mut impl FnMut(usize, usize) -> String,
    ) -> Vec<String> {
        let statement = |group: Group| {
            let mut factors = vec![self.coefficient(&group)];
            let mut entries = Vec::new();
            deal(group.word, &mut 0, &mut entries);
            for (table, start, end) in entries {
                self.tables.insert(table);
                factors.push(format!("{}[{}]", table.name(), set(start, end)));
            }
            self.language
                .spell(STATEMENT, format!("{target} += {}", factors.join(" * ")))
        };
        sum.groups().into_iter().map(statement).collect()
    }

    fn coefficient(&mut self, group: &Group) -> String {
        let language = self.language;
        let mut text = format!("{}.0", group.rational.numerator());
        if !group.rational.denominator().is_one() {
            text += &format!(" / {}.0", group.rational.denominator());
        }
        for (symbol, power) in group.powers() {
            self.symbols.insert(symbol);
            text += &format!(" * {}", language.power(&symbol.to_string(), power));
        }
        if group.polynomial.len() > 1 {
            let terms = (0..)
                .zip(&group.polynomial)
                .filter(|(_, value)| !value.is_zero());
            let terms = terms.map(|(power, value)| match power {
                0 => format!("{value}.0"),
                _ => format!("{value}.0 * {}", language.power("V", power)),
            });
            text += &format!(
                " * ({})",
                terms.collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
            );
        }
        language.spell(REAL, &text)
    }
}

/// Deals modes to the f's of a word, from `next` on, and lists each multiplier with its run of modes.
fn deal(word: &Word, next: &mut usize, entries: &mut Vec<(Table, usize, usize)>) {
    for factor in word.factors() {
        let start = *next;
        match factor {
            &Factor::Front { t, z } => {
                *next += 1;
                entries.extend((0..t).map(|_| (Table::Dt, start, *next)));
                entries.extend((0..z).map(|_| (Table::Dz, start, *next)));
            }
            Factor::Applied {
                operators,
                argument,
            } => {
                deal(argument, next, entries);
                let tables = operators.iter().copied().map(Table::Operator);
                entries.extend(tables.map(|table| (table, start, *next)));
            }
        }
    }
}

/// `s23` is the set of the second and third modes of an ordering.
fn set_name(start: usize, end: usize) -> String {
    (start + 1..=end).fold("s".to_owned(), |name, mode| name + &mode.to_string())
}
