//! LaTeX's counters, and the numbers that it prints from them.

use super::tex::{self, Stream, Tex, Token};
use crate::formula::latex::commands::among;

const COUNTERS: [&str; 4] = ["chapter", "section", "subsection", "equation"];
const EQUATION: usize = 3;
/// The most tokens in a counter's format.
const MAX_FORMAT: usize = 60;

pub(super) struct Numbering {
    class: String,
    values: [i64; 4],
    /// What `\thechapter` and the others stand for.
    formats: [Vec<Token>; 4],
    /// The counter that starts the equations again.
    within: Option<usize>,
    /// Within `subequations`: the number that they share, and how many there have been.
    parent: Option<(String, i64)>,
}

fn counter(name: &str) -> Option<usize> {
    COUNTERS.iter().position(|counter| *counter == name)
}

fn letter(value: i64) -> String {
    u8::try_from(value)
        .ok()
        .filter(|value| (1..=26).contains(value))
        .map_or_else(
            || value.to_string(),
            |value| char::from(b'a' + value - 1).to_string(),
        )
}

fn roman(value: i64) -> String {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    match usize::try_from(value) {
        Ok(value @ 1..40) => "x".repeat(value / 10) + UNITS[value % 10],
        _ => value.to_string(),
    }
}

impl Numbering {
    pub(super) fn new() -> Self {
        let formats = [
            r"\arabic{chapter}",
            r"\arabic{section}",
            r"\thesection.\arabic{subsection}",
            r"\arabic{equation}",
        ];
        Self {
            class: String::new(),
            values: [0; 4],
            formats: formats.map(|format| tex::tokens(format, 0)),
            within: None,
            parent: None,
        }
    }

    fn has_chapters(&self) -> bool {
        self.class.contains("book") || among(&self.class, "report scrreprt memoir svmono")
    }

    fn number_within(&mut self, counter: usize, joint: &str) {
        self.within = Some(counter);
        self.formats[EQUATION] = tex::tokens(
            &format!(r"\the{}{joint}\arabic{{equation}}", COUNTERS[counter]),
            0,
        );
    }

    fn step(&mut self, counter: usize) {
        self.values[counter] = self.values[counter].saturating_add(1);
        if counter < EQUATION {
            self.values[counter + 1..EQUATION].fill(0);
        }
        if self.within.is_some_and(|within| counter <= within) {
            self.values[EQUATION] = 0;
        }
    }

    /// Obeys `command`, with its arguments in `rest`, if it is about counters.
    pub(super) fn obey(&mut self, command: &str, rest: &mut Stream<'_>) -> bool {
        match command {
            "documentclass" => {
                rest.skip_spaces();
                rest.skip_option();
                self.class = rest.word();
                if self.has_chapters() && self.class != "amsbook" {
                    self.number_within(0, ".");
                    self.formats[1] = tex::tokens(r"\thechapter.\arabic{section}", 0);
                }
            }
            "appendix" => {
                let top = usize::from(!self.has_chapters());
                self.values[top] = 0;
                self.formats[top] = tex::tokens(&format!(r"\Alph{{{}}}", COUNTERS[top]), 0);
                // These journals' classes number an appendix's equations by themselves.
                if among(&self.class, "elsarticle iopart cas-sc cas-dc") {
                    self.number_within(top, ".");
                } else if self.class.starts_with("revtex")
                    || self.class.starts_with("aastex")
                    || among(&self.class, "mnras jfm")
                {
                    self.number_within(top, "");
                }
            }
            "numberwithin" | "counterwithin" | "counterwithout" | "@addtoreset" => {
                let keeps_format = rest.take('*') || command == "@addtoreset";
                match [rest.word(), rest.word()].map(|name| counter(&name)) {
                    [Some(EQUATION), Some(_)] if command == "counterwithout" => {
                        (self.within, self.formats[EQUATION]) =
                            (None, tex::tokens(r"\arabic{equation}", 0))
                    }
                    [Some(EQUATION), Some(within @ ..EQUATION)] if keeps_format => {
                        self.within = Some(within)
                    }
                    [Some(EQUATION), Some(within @ ..EQUATION)] => self.number_within(within, "."),
                    _ => {}
                }
            }
            "setcounter" | "addtocounter" => {
                if let (Some(counter), Ok(value)) =
                    (counter(&rest.word()), rest.word().parse::<i64>())
                {
                    let from = if command == "setcounter" {
                        0
                    } else {
                        self.values[counter]
                    };
                    self.values[counter] = from.saturating_add(value);
                }
            }
            "stepcounter" | "refstepcounter" => counter(&rest.word())
                .into_iter()
                .for_each(|counter| self.step(counter)),
            _ => match command
                .strip_prefix("the")
                .and_then(|name| counter(name.strip_suffix('=')?))
            {
                Some(counter) => {
                    self.formats[counter] =
                        rest.argument().iter().take(MAX_FORMAT).cloned().collect()
                }
                None => return false,
            },
        }
        true
    }

    /// Starts a numbered `\chapter`, `\section` or `\subsection`.
    pub(super) fn start(&mut self, heading: &str) {
        counter(heading)
            .into_iter()
            .for_each(|counter| self.step(counter));
    }

    pub(super) fn subequations(&mut self, begins: bool) {
        self.parent = None;
        self.parent = begins.then(|| (self.next(), 0));
    }

    /// Steps the equation counter, and gives the number as it is printed.
    pub(super) fn next(&mut self) -> String {
        if let Some((parent, count)) = &mut self.parent {
            *count += 1;
            return format!("{parent}{}", letter(*count));
        }
        self.step(EQUATION);
        self.printed(&self.formats[EQUATION])
    }

    /// What a counter's format, or the argument of a `\tag`, prints.
    pub(super) fn printed(&self, format: &[Token]) -> String {
        self.printed_below(format, COUNTERS.len())
    }

    /// A format may use only the counters above its own, so that this ends.
    fn printed_below(&self, format: &[Token], own: usize) -> String {
        let (mut text, mut rest) = (
            String::new(),
            Stream(&format[..format.len().min(MAX_FORMAT)]),
        );
        while let Some(token) = rest.next().filter(|_| text.len() < MAX_FORMAT) {
            let style = token.command();
            if among(style, "arabic alph Alph roman Roman") {
                let value = counter(&rest.word()).map_or(0, |counter| self.values[counter]);
                let number = match style {
                    "arabic" => value.to_string(),
                    "alph" | "Alph" => letter(value),
                    _ => roman(value),
                };
                text += &if style.starts_with(char::is_uppercase) {
                    number.to_uppercase()
                } else {
                    number
                };
            } else if let Some(counter) = style
                .strip_prefix("the")
                .and_then(counter)
                .filter(|counter| *counter < own)
            {
                // Before the first chapter, a book's equations have plain numbers.
                match counter == 0 && self.values[0] == 0 {
                    true => drop(rest.take('.')),
                    false => text += &self.printed_below(&self.formats[counter], counter),
                }
            } else if among(style, "ast star dagger prime") {
                text.push(match style {
                    "dagger" => '†',
                    "prime" => '\'',
                    _ => '*',
                });
            } else if let Tex::Character(character) = token.tex
                && !"{}$^ ".contains(character)
            {
                text.push(character);
            }
        }
        text
    }
}
