//! Splits LaTeX into tokens, and sets aside what is only layout.

use super::commands::{self, among};
use crate::formula::token::{self, Gap, Kind, Token};
use crate::formula::{Fault, unicode};

fn character_mark(character: char) -> Option<&'static str> {
    Some(match character {
        '{' => "{",
        '}' => "}",
        '_' => "_",
        '|' => "|",
        ';' => ";",
        '.' => ".",
        '!' => "!",
        '\'' | '′' | '’' => "'",
        // A star may be a convolution or a conjugate, so it is kept apart from a product.
        '*' | '∗' => "∗",
        '⊗' => "⊗",
        _ => return unicode::mark(character),
    })
}

/// The command that a pasted character stands for.
fn character_command(character: char) -> Option<&'static str> {
    Some(match character {
        '½' => "half",
        '√' => "sqrt",
        '∂' => "partial",
        '∫' => "int",
        '∑' => "sum",
        '∞' => "infty",
        '⋆' => "star",
        '±' => "pm",
        '∓' => "mp",
        '≡' => "equiv",
        '≈' => "approx",
        '→' => "to",
        '…' | '⋯' => "dots",
        _ => return unicode::greek(character),
    })
}

/// The length of the `[2mm]` that may follow a line break, which would otherwise read as 2·m·m.
pub(crate) fn extra_space(text: &str) -> usize {
    let Some(rest) = text.strip_prefix('[') else {
        return 0;
    };
    let amount = token::run(rest, |character| "0123456789.-+ ".contains(character));
    let units = [
        "pt]",
        "mm]",
        "cm]",
        "em]",
        "ex]",
        "in]",
        "\\jot]",
        "\\baselineskip]",
    ];
    let unit = units.iter().find(|unit| rest[amount..].starts_with(**unit));
    unit.map_or(0, |unit| 1 + amount + unit.len())
}

/// The length of `\!\!\!\int`, which sets the sign before it across the integral sign.
fn overprinted_integral(text: &str) -> Option<usize> {
    let (mut rest, mut steps) = (text.trim_start(), 0);
    while let Some(next) = rest.strip_prefix("\\!") {
        (rest, steps) = (next.trim_start(), steps + 1);
    }
    let after = rest
        .strip_prefix("\\int")
        .filter(|after| steps >= 3 && !after.starts_with(char::is_alphabetic))?;
    Some(text.len() - after.len())
}

struct Lexer<'a> {
    text: &'a str,
    position: usize,
    tokens: Vec<Token>,
    gap: Gap,
    /// Whether `\pm` is a minus.
    is_lower: bool,
    /// How many `cases` are open. Within them, `&` and `\\` are not layout.
    cases: usize,
    /// Where the latest `\substack` ends. Up to there, `\\` is not layout either.
    stack_end: usize,
    /// For each open `\left`, the index of the next token if it was `\left.`.
    lefts: Vec<Option<usize>>,
    /// Where the braces stand that print as round brackets, as those of `\qty{…}` do.
    brackets: Vec<usize>,
}

pub(super) fn tokens(text: &str, is_lower: bool) -> Result<Vec<Token>, Fault> {
    let mut lexer = Lexer {
        text,
        position: 0,
        tokens: Vec::new(),
        gap: Gap::None,
        is_lower,
        cases: 0,
        stack_end: 0,
        lefts: Vec::new(),
        brackets: Vec::new(),
    };
    while let Some(character) = lexer.rest().chars().next() {
        lexer.read(character)?;
    }
    // A displayed formula often ends with its sentence's punctuation, and its number.
    let mut tokens = with_fractions(lexer.tokens);
    let is_stop = |last: &mut Token| matches!(last.kind, Kind::Mark("." | "," | ";"));
    tokens.pop_if(is_stop);
    if is_braced_equation(&tokens) {
        tokens = tokens[1..tokens.len() - 1].to_vec();
        tokens.pop_if(is_stop);
    }
    let opening = tokens
        .iter()
        .rposition(|token| token.kind == Kind::Mark("("));
    if let Some(opening) = opening.filter(|opening| is_equation_number(&tokens[..=*opening], text))
    {
        tokens.truncate(opening);
        tokens.pop_if(is_stop);
    }
    Ok(tokens)
}

/// Whether one pair of braces holds a whole equation, as in Wikipedia's `{\displaystyle a = b}`.
fn is_braced_equation(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let inside = tokens.iter().take_while(|token| {
        depth +=
            i32::from(token.kind == Kind::Mark("{")) - i32::from(token.kind == Kind::Mark("}"));
        depth > 0
    });
    inside.count() + 1 == tokens.len() && tokens.iter().any(|token| token.kind == Kind::Mark("="))
}

/// The tokens with each `{a \over b}` as `{\frac{a}{b}}`, which may then be a derivative.
fn with_fractions(tokens: Vec<Token>) -> Vec<Token> {
    // Where the inside of each open bracket starts, and whether it has had its `\over`.
    let (mut kept, mut open) = (Vec::new(), Vec::<(usize, bool)>::new());
    for token in tokens {
        let mark = |mark| Token::new(Kind::Mark(mark), token.span);
        match (&token.kind, open.last_mut()) {
            (Kind::Mark("\\over"), Some((start, is_split @ false))) => {
                *is_split = true;
                let fraction = Token::new(Kind::Command("frac".to_owned()), token.span);
                kept.splice(*start..*start, [fraction, mark("{")]);
                kept.extend([mark("}"), mark("{")]);
                continue;
            }
            (Kind::Mark(")" | "]" | "}" | "\\}"), _) => kept.extend(
                open.pop()
                    .filter(|(_, is_split)| *is_split)
                    .map(|_| mark("}")),
            ),
            (kind, _) => open.extend(super::closing_of(kind).map(|_| (kept.len() + 1, false))),
        }
        kept.push(token);
    }
    kept
}

/// Whether the last of `tokens` opens a `(12)` or `(A.3b)` that stands apart at the end of `text`.
fn is_equation_number(tokens: &[Token], text: &str) -> bool {
    let [.., before, opening] = tokens else {
        return false;
    };
    let follows_a_value = !matches!(before.kind, Kind::Mark("+" | "-" | "*" | "/" | "="));
    let rest = text[opening.span.end..].trim_end_matches(['.', ',', '$', ' ', '\n']);
    let number = rest.strip_suffix(')').unwrap_or_default();
    let number = number.trim_end_matches(|letter: char| letter.is_ascii_lowercase());
    let number = number.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    opening.gap == Gap::Wide
        && follows_a_value
        && number.ends_with(|digit: char| digit.is_ascii_digit())
        && number
            .chars()
            .all(|digit| digit.is_ascii_digit() || digit == '.')
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn push(&mut self, kind: Kind, start: usize) -> Result<(), Fault> {
        let span = (start..self.position).into();
        let gap = std::mem::take(&mut self.gap);
        self.tokens.push(Token { kind, span, gap });
        Ok(())
    }

    fn widen(&mut self, gap: Gap) -> Result<(), Fault> {
        self.gap = self.gap.max(gap);
        Ok(())
    }

    fn last(&self) -> Option<&Kind> {
        self.tokens.last().map(|token| &token.kind)
    }

    /// Whether braces here could be an argument, not just a spacer.
    fn awaits_argument(&self) -> bool {
        let is_spacer = self.rest()[1..]
            .trim_start()
            .starts_with(['^', '_', '+', '-', '=']);
        !is_spacer
            && matches!(
                self.last(),
                Some(Kind::Command(_) | Kind::Mark("^" | "_" | "}"))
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
        for (spelling, mark) in [
            ("<=", "<="),
            (">=", ">="),
            (":=", "="),
            ("\\not=", "!="),
            ("\\not =", "!="),
            ("...", "…"),
        ] {
            if rest.starts_with(spelling) {
                self.position += spelling.len();
                return self.push(Kind::Mark(mark), start);
            }
        }
        self.position += character.len_utf8();
        let kind = match character {
            '\\' => {
                let letters = token::run(self.rest(), |letter| letter.is_ascii_alphabetic());
                let length = letters.max(self.rest().chars().next().map_or(0, char::len_utf8));
                self.position += length;
                return self.command(&rest[1..=length], start);
            }
            '{' | '}' if self.brackets.contains(&start) => {
                Kind::Mark(if character == '{' { "(" } else { ")" })
            }
            '-' | '=' if let Some(length) = overprinted_integral(self.rest()) => {
                self.position += length;
                Kind::Command(
                    if character == '-' {
                        "pv"
                    } else {
                        "finite_part"
                    }
                    .to_owned(),
                )
            }
            '&' if self.cases > 0 => Kind::Mark("&"),
            ':' if self.cases > 0 => return Ok(()),
            '&' | '$' => return Ok(()),
            '~' => return self.widen(Gap::Thin),
            '%' => return self.comment(start),
            // What `\frac` and `\beta` start with once a TOML string in double quotes has read them.
            '\u{c}' | '\u{8}' => {
                return Err(token::stray(
                    start,
                    character,
                    "; write LaTeX between single quotes",
                ));
            }
            _ if character.is_whitespace() => return Ok(()),
            _ if token::decimal(rest) > 0 => {
                self.position = start + token::decimal(rest);
                self.position += self.power_of_ten(start)?;
                Kind::Number(self.text[start..self.position].to_owned())
            }
            '{' if rest.starts_with("{}") && !self.awaits_argument() => {
                self.position += 1;
                return Ok(());
            }
            '{' if let Some((font, word, length)) = switched_font(rest) => {
                self.push(Kind::Mark("{"), start)?;
                self.position = start + length;
                return self.word(font, word, start);
            }
            _ if character.is_ascii_alphabetic() => Kind::Word(character.to_string()),
            _ => match (character_command(character), character_mark(character)) {
                (Some(name), _) => return self.command(name, start),
                (_, Some(mark)) => Kind::Mark(mark),
                _ => return Err(token::stray(start, character, "")),
            },
        };
        self.push(kind, start)
    }

    /// The length of the `e-3` in `1.5e-3`, after the digits that began at `start`.
    fn power_of_ten(&self, start: usize) -> Result<usize, Fault> {
        let (digits, rest) = (&self.text[start..self.position], self.rest());
        let sign = usize::from(
            rest.get(1..)
                .is_some_and(|rest| rest.starts_with(['+', '-'])),
        );
        let power = rest
            .get(1 + sign..)
            .map_or(0, |rest| token::run(rest, |it| it.is_ascii_digit()));
        let is_argument = match self.last() {
            Some(Kind::Command(name)) => name.ends_with("frac") || name == "sqrt",
            last => matches!(last, Some(Kind::Mark("^" | "_"))),
        };
        if !rest.starts_with(['e', 'E']) || power == 0 || is_argument {
            return Ok(0);
        }
        let length = 1 + sign + power;
        let goes_on =
            rest[length..].starts_with(|next: char| next.is_alphabetic() || ".^(".contains(next));
        if sign == 1 && (goes_on || rest.starts_with('E') && !digits.contains('.')) {
            Ok(0)
        } else if sign == 0 || digits.contains('.') || digits == "1" {
            Ok(length)
        } else {
            Err(super::ambiguous(
                (start..self.position + length).into(),
                "a power of ten, or a sum with e? Use \\times 10^{…}, or spaces",
            ))
        }
    }

    /// Takes back a `P.V.` or an `f.p.` before an integral sign, and names the kind of integral.
    fn kind_of_integral(&mut self) -> &'static str {
        for count in (1..=self.tokens.len().min(6)).rev() {
            let first = self.tokens.len() - count;
            let tokens = &self.tokens[first..];
            let braces = |mark| {
                tokens
                    .iter()
                    .filter(|it| it.kind == Kind::Mark(mark))
                    .count()
            };
            let is_marked = tokens.iter().any(|it| {
                matches!(
                    it.kind,
                    Kind::Upright(_) | Kind::Command(_) | Kind::Mark(".")
                )
            });
            let is_script =
                first > 0 && matches!(self.tokens[first - 1].kind, Kind::Mark("_" | "^"));
            let text: String = tokens
                .iter()
                .map(|it| super::names::text_of(&it.kind))
                .collect();
            let starts_well =
                tokens[0].kind != Kind::Mark("}") && tokens[0].kind != Kind::Mark(".");
            let kind = match text.replace('.', "").to_lowercase().as_str() {
                _ if !is_marked || is_script || !starts_well || braces("{") != braces("}") => {
                    continue;
                }
                "pv" | "vp" | "cpv" | "mathcalp" | "mathscrp" => "pv",
                "p" if text == "P" => "pv",
                "fp" | "pf" | "hfp" => "finite_part",
                _ => continue,
            };
            self.gap = self.tokens[first].gap;
            self.tokens.truncate(first);
            return kind;
        }
        "int"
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

    fn command(&mut self, name: &str, start: usize) -> Result<(), Fault> {
        let kind = match name {
            "\\" | "cr" => {
                self.position += extra_space(self.rest());
                if self.cases == 0 && start >= self.stack_end {
                    return self.widen(Gap::Line);
                }
                Kind::Mark("\\\\")
            }
            "left" | "right" | "mleft" | "mright" => {
                return self.delimiter(name.ends_with("left"), start);
            }
            "begin" | "end" => return self.environment(name == "begin", start),
            "pm" | "mp" if (name == "pm") == self.is_lower => Kind::Mark("-"),
            "pm" | "mp" => Kind::Mark("+"),
            // A mean is read as an accent.
            "langle" => {
                self.push(Kind::Command(name.to_owned()), start)?;
                Kind::Mark("{")
            }
            "rangle" => Kind::Mark("}"),
            "int" => Kind::Command(self.kind_of_integral().to_owned()),
            "fint" | "dashint" | "pvint" | "intbar" => Kind::Command("pv".to_owned()),
            "ddashint" | "intBar" => Kind::Command("finite_part".to_owned()),
            "qty" | "quantity" | "pqty" | "bqty" | "Bqty" => {
                let before = self.position;
                if let Ok(inside) = self.braced(start) {
                    self.brackets
                        .extend([self.position - inside.len() - 2, self.position - 1]);
                }
                self.position = before;
                return Ok(());
            }
            "upi" => Kind::Command("pi".to_owned()),
            _ if let Some(letter) = name
                .strip_prefix("up")
                .filter(|rest| among(rest, commands::LETTERS)) =>
            {
                Kind::Command(letter.to_owned())
            }
            "substack" => {
                let before = self.position;
                self.braced(start)?;
                self.stack_end = std::mem::replace(&mut self.position, before);
                return Ok(());
            }
            "setlength" => return (0..2).try_for_each(|_| self.braced(start).map(drop)),
            "SI" => {
                let value = self.braced(start)?.trim();
                self.braced(start)?;
                self.push(Kind::Command(name.to_owned()), start)?;
                self.push(Kind::Mark("{"), start)?;
                self.push(Kind::Number(value.to_owned()), start)?;
                Kind::Mark("}")
            }
            // `\genfrac{(}{)}{0pt}{}` is how some tables spell a binomial.
            "genfrac" => {
                let bracket = self.braced(start)?;
                (0..3).try_for_each(|_| self.braced(start).map(drop))?;
                Kind::Command(if bracket == "(" { "binom" } else { "genfrac" }.to_owned())
            }
            _ if name.trim().is_empty() && !name.is_empty() || among(name, commands::THIN) => {
                return self.widen(Gap::Thin);
            }
            _ if among(name, commands::WIDE) => return self.widen(Gap::Wide),
            _ if among(name, commands::LAYOUT) => return Ok(()),
            _ if among(name, commands::LAYOUT_WITH_ARGUMENT) => {
                self.position += usize::from(self.rest().starts_with('*'));
                self.braced(start)?;
                return self.widen(if name == "hspace" {
                    Gap::Wide
                } else {
                    Gap::None
                });
            }
            _ if among(name, commands::UPRIGHT) || among(name, commands::TEXT) => {
                return self.upright(name, start);
            }
            _ if let Some(reason) = commands::unread(name) => {
                return Err(Fault::at(start..self.position, reason));
            }
            _ => commands::mark(name).map_or_else(|| Kind::Command(name.to_owned()), Kind::Mark),
        };
        self.push(kind, start)
    }

    /// What follows `\mathrm`, `\text` or their like.
    fn upright(&mut self, font: &str, start: usize) -> Result<(), Fault> {
        self.position += usize::from(self.rest().starts_with('*'));
        let before = self.position;
        if let Ok(inside) = self.braced(start) {
            let inside = inside
                .replace("\\,", "")
                .replace("\\ ", " ")
                .replace('~', " ");
            let is_word = |letter: char| {
                letter.is_ascii_alphanumeric() || letter.is_whitespace() || ",.".contains(letter)
            };
            if among(font, commands::TEXT) && !inside.contains(['\\', '$'])
                || inside.chars().all(is_word)
            {
                return self.word(font, inside.trim(), start);
            }
        }
        // Anything else is a formula in another type.
        self.position = before;
        Ok(())
    }

    fn word(&mut self, font: &str, word: &str, start: usize) -> Result<(), Fault> {
        let word = word.trim_matches([',', '.', ' ']);
        let is_script = self
            .tokens
            .iter()
            .rev()
            .take(2)
            .any(|token| matches!(token.kind, Kind::Mark("_" | "^")));
        let kind = match word {
            "" => return self.widen(Gap::Thin),
            "and" => Kind::Mark("and"),
            "or" => Kind::Mark("or"),
            "even" | "is even" if self.cases > 0 => Kind::Mark("even"),
            "odd" | "is odd" if self.cases > 0 => Kind::Mark("odd"),
            _ if self.cases > 0 && among(word, "if for when otherwise else elsewhere") => {
                return Ok(());
            }
            _ if token::decimal(word) == word.len() => Kind::Number(word.to_owned()),
            _ if font == "cal" => {
                self.push(Kind::Command("mathcal".to_owned()), start)?;
                Kind::Word(word.to_owned())
            }
            _ if is_script => {
                Kind::Upright(word.replace(|letter: char| !letter.is_ascii_alphanumeric(), ""))
            }
            "min" | "max" if self.rest().trim_start().starts_with(['(', '\\']) => {
                Kind::Command(word.to_owned())
            }
            _ if among(&word.to_lowercase(), "p.v v.p f.p") => Kind::Upright(word.replace('.', "")),
            _ if let Some(reason) = commands::unread(word) => {
                return Err(Fault::at(start..self.position, reason));
            }
            _ if word.len() == 2 && word.starts_with('d') && word.is_ascii() => {
                self.push(Kind::Upright("d".to_owned()), start)?;
                Kind::Word(word[1..].to_owned())
            }
            _ if word.chars().all(|letter| letter.is_ascii_alphanumeric()) => {
                Kind::Upright(word.to_owned())
            }
            _ => {
                return Err(Fault::at(
                    start..self.position,
                    "words within a formula are not read",
                ));
            }
        };
        self.push(kind, start)
    }

    fn environment(&mut self, begins: bool, start: usize) -> Result<(), Fault> {
        let environment = self.braced(start)?.trim_end_matches('*');
        let is_braced_array = environment == "array"
            && if begins {
                self.last() == Some(&Kind::Mark("\\{"))
            } else {
                self.cases > 0
            };
        if is_braced_array && begins {
            self.tokens.pop();
            self.braced(start)?;
        }
        if is_braced_array || among(environment, "cases dcases") {
            self.cases = if begins {
                self.cases + 1
            } else {
                self.cases.saturating_sub(1)
            };
            let kind = if begins {
                Kind::Command("cases".to_owned())
            } else {
                Kind::Mark("\\end")
            };
            return self.push(kind, start);
        } else if among(environment, commands::DISPLAYS) {
            return Ok(());
        }
        let kind = if environment.contains("matrix") {
            ": vectors and matrices are not read"
        } else {
            ""
        };
        Err(Fault::at(
            start..self.position,
            format!("cannot read the environment `{environment}`{kind}"),
        ))
    }

    /// After `\left` or `\right`: `.` is no bracket, and a bar learns which side it is on.
    fn delimiter(&mut self, is_left: bool, start: usize) -> Result<(), Fault> {
        self.position += token::run(self.rest(), char::is_whitespace);
        let is_blank = self.rest().starts_with('.');
        let blank = if is_left {
            self.lefts.push(is_blank.then_some(self.tokens.len()));
            None
        } else {
            self.lefts.pop().flatten()
        };
        let bar = ["|", "\\vert", "\\rvert"]
            .into_iter()
            .find(|bar| self.rest().starts_with(bar));
        if let Some(bar) = bar {
            self.position += bar.len();
            // In `\left. … \right|_{x=0}`, the two enclose what is evaluated.
            let is_value = self.rest().trim_start().starts_with(['_', '^']);
            if let Some(index) = blank.filter(|index| is_value && *index < self.tokens.len()) {
                self.tokens
                    .insert(index, Token::new(Kind::Mark("{"), self.tokens[index].span));
                self.push(Kind::Mark("}"), start)?;
                return self.push(Kind::Mark("at"), start);
            }
            return self.push(
                Kind::Mark(if is_left { "\\left|" } else { "\\right|" }),
                start,
            );
        } else if self.rest().starts_with(['<', '>']) {
            self.position += 1;
            return self.command(if is_left { "langle" } else { "rangle" }, start);
        } else if is_blank {
            self.position += 1;
        } else if !self.rest().starts_with(['(', ')', '[', ']', '/', '\\']) {
            return Err(Fault::at(
                start..self.position,
                "`\\left` and `\\right` need a bracket after them",
            ));
        }
        Ok(())
    }

    /// The text of a `{…}` argument.
    fn braced(&mut self, start: usize) -> Result<&'a str, Fault> {
        let rest = self.rest().trim_start();
        let mut depth = 0;
        let end = rest.find(|character| {
            depth += i32::from(character == '{') - i32::from(character == '}');
            depth <= 0
        });
        let Some(end) = end.filter(|_| rest.starts_with('{')) else {
            return Err(Fault::at(
                start..self.position,
                "this command needs one argument in braces",
            ));
        };
        self.position = self.text.len() - rest.len() + end + 1;
        Ok(&rest[1..end])
    }
}

/// The font and the word of a `{\rm word}` at the start of `text`, and the length up to its `}`.
fn switched_font(text: &str) -> Option<(&str, &str, usize)> {
    let (font, rest) = text
        .strip_prefix("{\\")?
        .split_at_checked(3)
        .filter(|(font, _)| ["rm ", "cal"].contains(font))?;
    let length = token::run(rest, |letter| {
        letter.is_ascii_alphanumeric() || letter == ' '
    });
    let is_whole = rest[length..].starts_with('}') && (font != "cal" || rest.starts_with(' '));
    is_whole.then(|| (font.trim(), rest[..length].trim(), 5 + length))
}
