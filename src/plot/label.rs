//! The text in a figure.

use std::fmt::Write;

/// Text that stays text in XML and HTML, between tags or inside a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(character),
            _ if character.is_control() => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

const SCRIPT_SCALE: f64 = 0.75;

/// A stretch of a label in one style.
#[derive(Default)]
struct Run {
    text: String,
    is_italic: bool,
    /// Pixels below the baseline.
    drop: i32,
}

fn runs(label: &str) -> Vec<Run> {
    let (mut runs, mut run) = (Vec::new(), Run::default());
    let mut characters = label.chars().peekable();
    while let Some(character) = characters.next() {
        let (is_italic, drop) = match character {
            '*' => (!run.is_italic, run.drop),
            '_' if characters.next_if_eq(&'{').is_some() => (run.is_italic, 3),
            '^' if characters.next_if_eq(&'{').is_some() => (run.is_italic, -5),
            '}' if run.drop != 0 => (run.is_italic, 0),
            _ => {
                run.text.push(character);
                continue;
            }
        };
        runs.push(run);
        run = Run {
            text: String::new(),
            is_italic,
            drop,
        };
    }
    runs.push(run);
    runs.retain(|run| !run.text.is_empty());
    runs
}

/// The label without its styles.
pub(super) fn plain(label: &str) -> String {
    runs(label).into_iter().map(|run| run.text).collect()
}

/// An estimate in pixels, on the wide side, since the reader's font is not known.
pub(super) fn width(label: &str) -> f64 {
    let advance = |character: char| match character {
        ' ' | '.' | ',' | 'i' | 'l' | 'f' | 't' | 'r' | '(' | ')' | '|' | '/' => 4.6,
        'A'..='Z' | 'm' | 'w' | '=' | '+' | '−' => 9.6,
        _ => 8.0,
    };
    let width = |run: &Run| {
        let scale = if run.drop == 0 { 1.0 } else { SCRIPT_SCALE };
        scale * run.text.chars().map(advance).sum::<f64>()
    };
    runs(label).iter().map(width).sum()
}

/// Appends a `<text>` element with further `attributes`.
pub(super) fn put(svg: &mut String, (x, y): (f64, f64), attributes: &str, label: &str) {
    let _ = write!(svg, r#"<text x="{x:.0}" y="{y:.0}"{attributes}>"#);
    let mut drop = 0;
    for run in runs(label) {
        let mut style = String::new();
        if run.drop != drop {
            let _ = write!(style, r#" dy="{}""#, run.drop - drop);
            drop = run.drop;
        }
        if run.drop != 0 {
            let _ = write!(style, r#" font-size="{}%""#, 100.0 * SCRIPT_SCALE);
        }
        if run.is_italic {
            style.push_str(r#" font-style="italic""#);
        }
        let _ = match style.as_str() {
            "" => write!(svg, "{}", escape(&run.text)),
            _ => write!(svg, "<tspan{style}>{}</tspan>", escape(&run.text)),
        };
    }
    svg.push_str("</text>");
}
