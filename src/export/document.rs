//! Derived forms and their steps as text, LaTeX and JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::Model;
use crate::algebra::Notation::{self, Latex, Text};
use crate::algebra::Sum;
use crate::derivation::document::{Cell, Item, Label, Section};
use crate::derive::{ClosedForm, Form};

const JSON_VERSION: u32 = 1;
const PROSE_WIDTH: usize = 80;

pub(crate) fn equation(name: &Label, value: &Sum, notation: Notation) -> String {
    format!("{} = {}", name.spelled(notation), notation.sum(value))
}

/// One line `name = value` in the syntax of claims, after the steps if there are any.
pub(crate) fn text(derived: &ClosedForm) -> String {
    let mut text = String::new();
    for (number, section) in (1..).zip(&derived.steps) {
        let prose = textwrap::fill(section.explanation, PROSE_WIDTH);
        text += &format!("{number}. {}\n\n{prose}\n\n", section.title);
        for item in &section.items {
            text += &match item {
                Item::Formula { name, value } => format!("  {}\n", equation(name, value, Text)),
                Item::Table {
                    caption,
                    columns,
                    rows,
                } => text_table(caption, columns, rows),
            };
        }
        if let Some(Item::Formula { .. }) = section.items.last() {
            text.push('\n');
        }
    }
    text + &derived.to_string()
}

/// Formulae are too long to stand side by side, so the cells after a row's second get a line each.
fn text_table(caption: &Label, columns: &[&str], rows: &[Vec<Cell>]) -> String {
    let mut text = format!("  {}\n", caption.text);
    let widths = rows.iter().map(|row| row[0].spelled(Text).len());
    let width = widths.max().unwrap_or(0);
    for row in rows {
        let row = Vec::from_iter(row.iter().map(|cell| cell.spelled(Text)));
        text += &format!("    {:width$}  {}\n", row[0], row[1]);
        for (column, cell) in columns.iter().zip(row).skip(2) {
            text += &format!("      {column:9} {cell}\n");
        }
    }
    text + "\n"
}

/// One line `name = value` for mathematics mode. With steps, the body of a document instead, which
/// needs the packages amsmath and longtable; its formulae are inline, so that TeX can break them.
pub(crate) fn latex(derived: &ClosedForm) -> String {
    if derived.steps.is_empty() {
        return derived.latex();
    }
    let inline = |formula: String| format!("\\noindent ${formula}$\n");
    let mut blocks = vec![r"% Needs \usepackage{amsmath,longtable}.".to_owned()];
    for section in &derived.steps {
        let prose = textwrap::fill(section.explanation, PROSE_WIDTH);
        blocks.push(format!("\\subsection*{{{}}}\n{prose}\n", section.title));
        blocks.extend(section.items.iter().map(|item| match item {
            Item::Formula { name, value } => inline(equation(name, value, Latex)),
            Item::Table {
                caption,
                columns,
                rows,
            } => latex_table(caption, columns, rows),
        }));
    }
    blocks.extend([r"\subsection*{Result}".to_owned(), inline(derived.latex())]);
    blocks.join("\n")
}

fn latex_table(caption: &Label, columns: &[&str], rows: &[Vec<Cell>]) -> String {
    let is_formula = |cell: &Cell| matches!(cell, Cell::Value(sum) if !sum.is_zero());
    let is_long = |column: &usize| rows.iter().any(|row| is_formula(&row[*column]));
    let count = columns.len();
    let paragraph = match (0..count).filter(is_long).count() {
        ..=1 => r"p{0.7\linewidth}",
        _ => r"p{0.22\linewidth}",
    };
    let layout = String::from_iter((0..count).map(|i| if is_long(&i) { paragraph } else { "l" }));
    let mut lines = vec![
        format!(r"\begin{{longtable}}{{{layout}}}"),
        format!(r"\multicolumn{{{count}}}{{l}}{{${}$}} \\", caption.latex),
        format!(r"{} \\ \hline", columns.join(" & ")),
    ];
    for row in rows {
        let cells = row.iter().map(|cell| format!("${}$", cell.spelled(Latex)));
        lines.push(format!(r"{} \\", Vec::from_iter(cells).join(" & ")));
    }
    lines.join("\n") + "\n\\end{longtable}\n"
}

/// `{"version", "model", "form", "results": [...]}`, with the fields that docs/computing/derivation.md lists.
pub(crate) fn write_json(
    results: &[ClosedForm],
    model: Model,
    form: Form,
    out: &mut dyn Write,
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
    fn new(derived: &'a ClosedForm) -> Self {
        Self {
            name: derived.quantity.to_string(),
            text: Text.sum(&derived.value),
            latex: Latex.sum(&derived.value),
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
        let word = Text.word(term.word);
        json!({ "coefficient": term.coefficient.to_string(), "symbols": symbols, "word": word })
    }))
}

fn section_json(section: &Section) -> Value {
    let cell = |cell: &Cell| json!({ "text": cell.spelled(Text), "latex": cell.spelled(Latex) });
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
