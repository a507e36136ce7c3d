//! Derived forms and their steps as text, LaTeX and JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::Derived;
use crate::Model;
use crate::algebra::{Notation, Sum};
use crate::derivation::document::{Cell, Item, Label, Section};
use crate::derivation::presentation::Form;

const JSON_VERSION: u32 = 1;
const PROSE_WIDTH: usize = 80;

fn equation(name: &Label, value: &Sum, notation: Notation) -> String {
    format!("{} = {}", name.spelled(notation), notation.sum(value))
}

/// One line `name = value` in the syntax of claims, after the steps if there are any.
pub(crate) fn write_text(derived: &Derived, out: &mut impl Write) -> io::Result<()> {
    for (number, section) in (1..).zip(&derived.steps) {
        writeln!(
            out,
            "{number}. {}\n\n{}\n",
            section.title,
            textwrap::fill(section.explanation, PROSE_WIDTH)
        )?;
        for item in &section.items {
            match item {
                Item::Formula { name, value } => {
                    writeln!(out, "  {}", equation(name, value, Notation::Text))?
                }
                Item::Table {
                    caption,
                    columns,
                    rows,
                } => write_text_table(caption, columns, rows, out)?,
            }
        }
        if let Some(Item::Formula { .. }) = section.items.last() {
            writeln!(out)?;
        }
    }
    writeln!(
        out,
        "{}",
        equation(&derived.quantity.label(), &derived.value, Notation::Text)
    )
}

/// Formulae are too long to stand side by side, so the cells after a row's second get a line each.
fn write_text_table(
    caption: &Label,
    columns: &[&str],
    rows: &[Vec<Cell>],
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "  {}", caption.text)?;
    let rows: Vec<Vec<_>> = rows
        .iter()
        .map(|row| {
            row.iter()
                .map(|cell| cell.spelled(Notation::Text))
                .collect()
        })
        .collect();
    let width = rows.iter().map(|row| row[0].len()).max().unwrap_or(0);
    for row in &rows {
        writeln!(out, "    {:width$}  {}", row[0], row[1])?;
        for (column, cell) in columns.iter().zip(row).skip(2) {
            writeln!(out, "      {column:9} {cell}")?;
        }
    }
    writeln!(out)
}

/// One line `name = value` for mathematics mode. With steps, the body of a document instead, which
/// needs the packages amsmath and longtable; its formulae are inline, so that TeX can break them.
pub(crate) fn write_latex(derived: &Derived, out: &mut impl Write) -> io::Result<()> {
    let result = equation(&derived.quantity.label(), &derived.value, Notation::Latex);
    if derived.steps.is_empty() {
        return writeln!(out, "{result}");
    }
    writeln!(out, r"% Needs \usepackage{{amsmath,longtable}}.")?;
    for section in &derived.steps {
        writeln!(
            out,
            "\\subsection*{{{}}}\n{}\n",
            section.title,
            textwrap::fill(section.explanation, PROSE_WIDTH)
        )?;
        for item in &section.items {
            match item {
                Item::Formula { name, value } => {
                    writeln!(
                        out,
                        "\\noindent ${}$\n",
                        equation(name, value, Notation::Latex)
                    )?;
                }
                Item::Table {
                    caption,
                    columns,
                    rows,
                } => write_latex_table(caption, columns, rows, out)?,
            }
        }
    }
    writeln!(out, "\\subsection*{{Result}}\n\\noindent ${result}$\n")
}

fn write_latex_table(
    caption: &Label,
    columns: &[&str],
    rows: &[Vec<Cell>],
    out: &mut impl Write,
) -> io::Result<()> {
    let is_long = |column: usize| {
        rows.iter()
            .any(|row| matches!(&row[column], Cell::Value(sum) if !sum.is_zero()))
    };
    let long = (0..columns.len()).filter(|&column| is_long(column)).count();
    let paragraph = if long > 1 {
        r"p{0.22\linewidth}"
    } else {
        r"p{0.7\linewidth}"
    };
    let layout: String = (0..columns.len())
        .map(|column| if is_long(column) { paragraph } else { "l" })
        .collect();
    writeln!(out, r"\begin{{longtable}}{{{layout}}}")?;
    writeln!(
        out,
        r"\multicolumn{{{}}}{{l}}{{${}$}} \\",
        columns.len(),
        caption.latex
    )?;
    writeln!(out, r"{} \\ \hline", columns.join(" & "))?;
    for row in rows {
        let cells: Vec<_> = row
            .iter()
            .map(|cell| format!("${}$", cell.spelled(Notation::Latex)))
            .collect();
        writeln!(out, r"{} \\", cells.join(" & "))?;
    }
    writeln!(out, "\\end{{longtable}}\n")
}

/// `{"version", "model", "form", "results": [...]}`, with the fields that docs/computing/derivation.md lists.
pub(crate) fn write_json(
    results: &[Derived],
    model: Model,
    form: Form,
    out: &mut impl Write,
) -> io::Result<()> {
    let results = results.iter().map(ResultJson::new).collect();
    let document = DocumentJson {
        version: JSON_VERSION,
        model,
        form,
        results,
    };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}

#[derive(Serialize)]
struct DocumentJson<'a> {
    version: u32,
    model: Model,
    form: Form,
    results: Vec<ResultJson<'a>>,
}

#[derive(Serialize)]
struct ResultJson<'a> {
    name: String,
    text: String,
    latex: String,
    count: usize,
    #[serde(serialize_with = "serialize_terms")]
    terms: &'a Sum,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Value>,
}

impl<'a> ResultJson<'a> {
    fn new(derived: &'a Derived) -> Self {
        Self {
            name: derived.quantity.to_string(),
            text: Notation::Text.sum(&derived.value),
            latex: Notation::Latex.sum(&derived.value),
            count: derived.value.groups().len(),
            terms: &derived.value,
            steps: derived.steps.iter().map(section_json).collect(),
        }
    }
}

/// One term at a time, as there can be half a million.
fn serialize_terms<S: Serializer>(sum: &Sum, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(sum.terms().map(|term| {
        let powers = term.symbols.iter();
        let symbols: Map<_, _> = powers
            .map(|(symbol, power)| (symbol.to_string(), json!(power)))
            .collect();
        let word = Notation::Text.word(term.word);
        json!({ "coefficient": term.coefficient.to_string(), "symbols": symbols, "word": word })
    }))
}

fn section_json(section: &Section) -> Value {
    let cell = |cell: &Cell| json!({ "text": cell.spelled(Notation::Text), "latex": cell.spelled(Notation::Latex) });
    let label = |label: &Label| cell(&Cell::Label(label.clone()));
    let items = section.items.iter().map(|item| match item {
        Item::Formula { name, value } => {
            json!({ "kind": "formula", "name": label(name), "value": cell(&Cell::Value(value.clone())) })
        }
        Item::Table { caption, columns, rows } => {
            let rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(cell).collect()).collect();
            json!({ "kind": "table", "caption": label(caption), "columns": columns, "rows": rows })
        }
    });
    json!({ "title": section.title, "explanation": section.explanation, "items": items.collect::<Vec<_>>() })
}
