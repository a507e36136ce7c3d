//! Splits LaTeX into tokens, and sets aside what is only layout.

use crate::formula::token::{self, Kind, Token};
use crate::formula::{Fault, unicode};

/// Commands that change only how a formula looks.
const LAYOUT: &str = r", ; : ! [ ] ( ) quad qquad enspace thinspace nonumber notag displaystyle textstyle limits
    nolimits allowbreak big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr middle";
/// Layout commands whose braced argument is no part of the formula.
const LAYOUT_WITH_ARGUMENT: &[&str] = &["label", "tag", "hspace", "vspace"];
/// Environments that hold one formula.
const DISPLAYS: &[&str] = &[
    "equation",
    "split",
    "align",
    "aligned",
    "eqnarray",
    "multline",
    "gather",
    "displaymath",
];
/// Commands that set a word upright.
const UPRIGHT: &[&str] = &[
    "mathrm",
    "operatorname",
    "text",
    "mbox",
    "textrm",
    "mathcal",
    "mathit",
];

/// The operator or bracket that a command spells.
fn command_mark(name: &str) -> Option<&'static str> {
    Some(match name {
        "{" | "lbrace" => "\\{",
        "}" | "rbrace" => "\\}",
        "lbrack" => "[",
        "rbrack" => "]",
        "vert" => "|",
        "lvert" => "\\left|",
        "rvert" => "\\right|",
        "cdot" | "times" => "*",
        "ast" => "∗",
        "otimes" => "⊗",
        "lt" => "<",
        "gt" => ">",
        "le" | "leq" => "<=",
        "ge" | "geq" => ">=",
        "ne" | "neq" => "!=",
        "land" | "wedge" => "and",
        "lor" | "vee" => "or",
        "prime" => "'",
        _ => return None,
    })
}

fn character_mark(character: char) -> Option<&'static str> {
    Some(match character {
        '{' => "{",
        '}' => "}",
        '_' => "_",
        '|' => "|",
        ';' => ";",
        '.' => ".",
        '\'' | '′' => "'",
        // A star may be a convolution or a conjugate, so it is kept apart from a product.
        '*' | '∗' => "∗",
        '⊗' => "⊗",
        _ => return unicode::mark(character),
    })
}

/// The length of the `[2mm]` that may follow a line break, which would otherwise read as 2·m·m.
fn extra_space(text: &str) -> usize {
    let Some((inside, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) else {
        return 0;
    };
    let amount = ["pt", "mm", "cm", "em", "ex", "in"]
        .iter()
        .find_map(|unit| inside.strip_suffix(unit));
    if amount.is_some_and(|amount| amount.trim().parse::<f64>().is_ok()) {
        inside.len() + 2
    } else {
        0
    }
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tokens: Vec<Token>,
    after_break: bool,
}

pub(super) fn tokens(text: &str) -> Result<Vec<Token>, Fault> {
    let mut lexer = Lexer {
        text,
        position: 0,
        tokens: Vec::new(),
        after_break: false,
    };
    while let Some(character) = lexer.rest().chars().next() {
        lexer.read(character)?;
    }
    // A displayed formula often ends with its sentence's punctuation.
    lexer
        .tokens
        .pop_if(|last| matches!(last.kind, Kind::Mark("." | "," | ";")));
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn push(&mut self, kind: Kind, start: usize) {
        let starts_line = std::mem::take(&mut self.after_break);
        self.tokens.push(Token {
            kind,
            span: (start..self.position).into(),
            starts_line,
        });
    }

    /// Whether braces here could be an argument, not just a spacer.
    fn awaits_argument(&self) -> bool {
        matches!(
            self.tokens.last(),
            Some(Token {
                kind: Kind::Command(_) | Kind::Mark("^" | "_" | "}"),
                ..
            })
        )
    }

    fn read(&mut self, character: char) -> Result<(), Fault> {
        let (start, rest) = (self.position, self.rest());
        for (shown, mark) in [
            (unicode::superscript as fn(char) -> Option<char>, "^"),
            (unicode::subscript, "_"),
        ] {
            if shown(character).is_some() {
                let (tokens, length) = token::script(rest, start, shown, [mark, "{", "}"]);
                self.tokens.extend(tokens);
                self.position += length;
                return Ok(());
            }
        }
        self.position += character.len_utf8();
        let kind = match character {
            '\\' => return self.command(start),
            '&' | '~' | '$' => return Ok(()),
            '%' => return self.comment(start),
            // What `\frac` and `\beta` start with once a TOML string in double quotes has read them.
            '\u{c}' | '\u{8}' => {
                return Err(token::stray(
                    start,
                    character,
                    "; write LaTeX between single quotes",
                ));
            }
            '!' => return Err(token::stray(start, character, "; write \\Gamma(n + 1)")),
            _ if character.is_whitespace() => return Ok(()),
            _ if token::decimal(rest) > 0 => {
                self.position = start + token::decimal(rest);
                Kind::Number(self.text[start..self.position].to_owned())
            }
            _ if rest.starts_with("{}") && !self.awaits_argument() => {
                self.position += 1;
                return Ok(());
            }
            _ if rest.starts_with("<=") || rest.starts_with(">=") => {
                self.position += 1;
                Kind::Mark(if character == '<' { "<=" } else { ">=" })
            }
            _ if character.is_ascii_alphabetic() => Kind::Word(character.to_string()),
            '½' => Kind::Command("half".to_owned()),
            '√' => Kind::Command("sqrt".to_owned()),
            '∂' => Kind::Command("partial".to_owned()),
            '∫' => Kind::Command("int".to_owned()),
            '∞' => Kind::Command("infty".to_owned()),
            '⋆' => Kind::Command("star".to_owned()),
            _ => match (unicode::greek(character), character_mark(character)) {
                (Some(letter), _) => Kind::Command(letter.to_owned()),
                (_, Some(mark)) => Kind::Mark(mark),
                _ => return Err(token::stray(start, character, "")),
            },
        };
        self.push(kind, start);
        Ok(())
    }

    /// Skips a comment. On a formula's only line it may be mathematics that was joined to it in pasting.
    fn comment(&mut self, start: usize) -> Result<(), Fault> {
        if !self.text.trim().contains('\n') {
            return Err(Fault::at(
                start..self.text.len(),
                "`%` would hide the rest of the formula; delete the comment",
            ));
        }
        self.position += token::run(self.rest(), |character| character != '\n');
        Ok(())
    }

    fn command(&mut self, start: usize) -> Result<(), Fault> {
        let rest = self.rest();
        let letters = token::run(rest, |character| character.is_ascii_alphabetic());
        let length = if letters > 0 {
            letters
        } else {
            rest.chars().next().map_or(0, char::len_utf8)
        };
        let name = &rest[..length];
        self.position += length;
        let kind = match name {
            "\\" => {
                self.after_break = true;
                self.position += extra_space(self.rest());
                return Ok(());
            }
            "left" | "right" => return self.delimiter(name, start),
            "begin" | "end" => {
                let environment = self.braced(start)?;
                if DISPLAYS.contains(&environment.trim_end_matches('*')) {
                    return Ok(());
                }
                return Err(Fault::at(
                    start..self.position,
                    format!("cannot read the environment `{environment}`"),
                ));
            }
            _ if name == " "
                || name == "\n"
                || LAYOUT.split_whitespace().any(|each| each == name) =>
            {
                return Ok(());
            }
            _ if LAYOUT_WITH_ARGUMENT.contains(&name) => return self.braced(start).map(drop),
            _ if UPRIGHT.contains(&name) => match self.braced(start)?.trim() {
                "and" => Kind::Mark("and"),
                "or" => Kind::Mark("or"),
                word if word.len() == 1
                    && word.chars().all(|letter| letter.is_ascii_alphabetic()) =>
                {
                    Kind::Word(word.to_owned())
                }
                word => Kind::Command(word.to_owned()),
            },
            _ => command_mark(name).map_or_else(|| Kind::Command(name.to_owned()), Kind::Mark),
        };
        self.push(kind, start);
        Ok(())
    }

    /// After `\left` or `\right`: `.` is no bracket, and a bar learns which side it is on.
    fn delimiter(&mut self, side: &str, start: usize) -> Result<(), Fault> {
        self.position += token::run(self.rest(), char::is_whitespace);
        if self.rest().starts_with('.') {
            self.position += 1;
        } else if self.rest().starts_with('|') {
            self.position += 1;
            self.push(
                Kind::Mark(if side == "left" {
                    "\\left|"
                } else {
                    "\\right|"
                }),
                start,
            );
        } else if !self.rest().starts_with(['(', ')', '[', ']', '\\']) {
            return Err(Fault::at(
                start..self.position,
                format!("`\\{side}` needs a bracket after it"),
            ));
        }
        Ok(())
    }

    /// The text of a `{…}` argument that holds no further braces.
    fn braced(&mut self, start: usize) -> Result<&'a str, Fault> {
        let inside = self
            .rest()
            .trim_start()
            .strip_prefix('{')
            .and_then(|rest| rest.split_once('}'));
        let Some((argument, after)) = inside.filter(|(argument, _)| !argument.contains('{')) else {
            return Err(Fault::at(
                start..self.position,
                "this command needs one plain argument in braces",
            ));
        };
        self.position = self.text.len() - after.len();
        Ok(argument)
    }
}
