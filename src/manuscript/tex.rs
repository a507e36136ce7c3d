//! TeX's tokens, each with its place.

use std::rc::Rc;

use crate::formula::latex::commands::among;

/// Environments whose contents are not the author's mathematics.
const OPAQUE: &str = "verbatim verbatim* Verbatim lstlisting minted comment filecontents filecontents* tikzpicture pspicture
    picture asy thebibliography";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Tex {
    Character(char),
    Command(Rc<str>),
    /// A blank line.
    Paragraph,
    /// The end of a file that was input.
    End,
    /// Why something here was not followed.
    Obstacle(Rc<str>),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) tex: Tex,
    pub(super) file: u16,
    pub(super) line: u32,
    /// How many macros were expanded to give it.
    pub(super) depth: u16,
}

impl Token {
    pub(super) fn is(&self, character: char) -> bool {
        self.tex == Tex::Character(character)
    }

    /// The name of the command, or nothing.
    pub(super) fn command(&self) -> &str {
        if let Tex::Command(name) = &self.tex {
            name
        } else {
            ""
        }
    }

    pub(super) fn is_space(&self) -> bool {
        self.is(' ') || self.tex == Tex::Paragraph
    }

    /// 1 if it opens a group, and −1 if it closes one.
    pub(super) fn nesting(&self) -> i32 {
        i32::from(self.is('{')) - i32::from(self.is('}'))
    }
}

/// The tokens of a file, without its comments and verbatim text.
pub(super) fn tokens(text: &str, file: u16) -> Vec<Token> {
    let (mut tokens, mut rest, mut line) = (Vec::<Token>::new(), text, 1);
    while let Some(character) = rest.chars().next() {
        let after = &rest[character.len_utf8()..];
        let blank = |text: &str| text.len() - text.trim_start_matches([' ', '\t']).len();
        let (tex, length) = match character {
            '%' => {
                let end = after.find('\n').map_or(rest.len(), |end| end + 2);
                let end = end + blank(&rest[end..]);
                (rest[end..].starts_with('\n').then_some(Tex::Paragraph), end)
            }
            '\\' => command(after),
            '\n' if after[blank(after)..].starts_with('\n') => (Some(Tex::Paragraph), 1),
            _ if character.is_whitespace() || character.is_control() => {
                let is_first = tokens.last().is_none_or(|last| !last.is_space());
                (
                    is_first.then_some(Tex::Character(' ')),
                    character.len_utf8(),
                )
            }
            _ => (Some(Tex::Character(character)), character.len_utf8()),
        };
        tokens.extend(tex.map(|tex| Token {
            tex,
            file,
            line,
            depth: 0,
        }));
        line += rest[..length].matches('\n').count() as u32;
        rest = &rest[length..];
    }
    tokens
}

/// The command after a backslash, and the length that it takes up with the backslash.
fn command(text: &str) -> (Option<Tex>, usize) {
    let letters = text
        .find(|letter: char| !letter.is_ascii_alphabetic() && letter != '@')
        .unwrap_or(text.len());
    let (name, rest) = text.split_at(letters.max(text.chars().next().map_or(0, char::len_utf8)));
    let through = |closing: &str, from: usize| {
        rest[from..]
            .find(closing)
            .map(|end| from + end + closing.len())
    };
    let skipped = match name {
        "verb" | "lstinline" | "url" => {
            let star = usize::from(rest.starts_with('*'));
            let opening = rest[star..].chars().next().unwrap_or('\n');
            let closing = [if opening == '{' { '}' } else { opening }, '\n'];
            let from = (star + opening.len_utf8()).min(rest.len());
            Some(
                rest[from..]
                    .match_indices(closing)
                    .next()
                    .map_or(rest.len(), |(end, mark)| from + end + mark.len()),
            )
        }
        "begin" => {
            let length = rest.bytes().take(20).position(|byte| byte == b'}');
            let environment = length
                .and_then(|length| rest.get(1..length))
                .filter(|name| among(name, OPAQUE));
            environment.map(|name| through(&format!("\\end{{{name}}}"), 0).unwrap_or(rest.len()))
        }
        _ => None,
    };
    let name = if name.trim().is_empty() { " " } else { name };
    (
        skipped.is_none().then(|| Tex::Command(name.into())),
        1 + text.len() - rest.len() + skipped.unwrap_or(0),
    )
}

/// The tokens as LaTeX again.
pub(super) fn text(tokens: &[Token]) -> String {
    let (mut text, mut is_word) = (String::new(), false);
    for token in tokens {
        match &token.tex {
            Tex::Command(name) => text.extend(["\\", name]),
            Tex::Character(letter) if is_word && letter.is_ascii_alphabetic() => {
                text.extend([' ', *letter])
            }
            Tex::Character(character) => text.push(*character),
            _ => text.push(' '),
        }
        is_word = token
            .command()
            .ends_with(|letter: char| letter.is_ascii_alphabetic());
    }
    let trimmed = text.trim();
    // The last space may belong to a `\ `.
    let is_cut = trimmed
        .chars()
        .rev()
        .take_while(|mark| *mark == '\\')
        .count()
        % 2
        == 1;
    trimmed[..trimmed.len() - usize::from(is_cut)].to_owned()
}

/// Tokens that are read from the front.
#[derive(Clone, Copy)]
pub(super) struct Stream<'a>(pub(super) &'a [Token]);

impl<'a> Stream<'a> {
    pub(super) fn next(&mut self) -> Option<&'a Token> {
        self.0.split_off_first()
    }

    pub(super) fn skip_spaces(&mut self) {
        while self.0.first().is_some_and(|token| token.is(' ')) {
            self.next();
        }
    }

    pub(super) fn take(&mut self, character: char) -> bool {
        self.0.first().is_some_and(|token| token.is(character)) && self.next().is_some()
    }

    /// The inside of the next group, or the next token.
    pub(super) fn argument(&mut self) -> &'a [Token] {
        self.skip_spaces();
        let (all, mut depth) = (self.0, 0);
        while let Some(token) = self.next() {
            depth += token.nesting();
            if depth <= 0 {
                let taken = &all[..all.len() - self.0.len()];
                return if taken.len() > 1 {
                    &taken[1..taken.len() - 1]
                } else {
                    taken
                };
            }
        }
        all.get(1..).unwrap_or_default()
    }

    pub(super) fn word(&mut self) -> String {
        text(self.argument())
    }

    /// Skips a short `[…]`, if one comes next.
    pub(super) fn skip_option(&mut self) {
        let end = self.0.iter().take(500).position(|token| token.is(']'));
        if let Some(end) = end.filter(|_| self.0[0].is('[')) {
            self.0 = &self.0[end + 1..];
        }
    }
}
