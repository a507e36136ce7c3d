//! The ways of defining a macro, and of reading its arguments.

use std::rc::Rc;

use super::expand::{Expander, FROZEN};
use super::tex::{self, Tex, Token};
use crate::formula::latex::commands::among;

/// Commands that give a manuscript its structure. An author who redefines one changes only its look.
const STRUCTURE: &str = "begin end label tag nonumber notag appendix chapter section subsection subsubsection title [ ] ( )
    left right input include item text \\";
/// Commands that mark a macro as a program for TeX, which is never run.
const PROGRAMMING: &str = "csname expandafter futurelet loop catcode write openout openin directlua ifthenelse ifx ifnum ifdim ifcase if";

#[derive(Clone, Default)]
pub(super) struct Macro {
    parameters: usize,
    /// The value of the first parameter, if that is optional.
    default: Option<Vec<Token>>,
    /// Whether a star and a size may follow its name.
    is_delimiter: bool,
    pub(super) body: Vec<Token>,
}

impl Expander {
    /// The next token of this file.
    pub(super) fn next(&mut self) -> Option<Token> {
        self.waiting.pop_if(|next| next.tex != Tex::End)
    }

    /// Whether `character` comes next, after any spaces.
    pub(super) fn sees(&mut self, character: char) -> bool {
        while self.waiting.pop_if(|next| next.is(' ')).is_some() {}
        self.waiting.last().is_some_and(|next| next.is(character))
    }

    fn take(&mut self, character: char) -> bool {
        self.sees(character) && self.next().is_some()
    }

    /// The tokens before the next `closing` that is outside braces.
    fn until(&mut self, closing: char) -> Vec<Token> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        while let Some(token) = self.next().filter(|token| depth > 0 || !token.is(closing)) {
            depth += token.nesting();
            tokens.push(token);
        }
        tokens
    }

    /// The inside of the next group, or the next token.
    pub(super) fn argument(&mut self) -> Vec<Token> {
        match self.take('{') {
            true => self.until('}'),
            false => self.next().into_iter().collect(),
        }
    }

    pub(super) fn option(&mut self) -> Option<Vec<Token>> {
        self.take('[').then(|| self.until(']'))
    }

    pub(super) fn arguments(&mut self, definition: &Macro) -> Vec<Vec<Token>> {
        if definition.is_delimiter {
            self.take('*');
            self.option();
        }
        let mut arguments = Vec::new();
        if let Some(default) = &definition.default {
            arguments.push(self.option().unwrap_or_else(|| default.clone()));
        }
        while arguments.len() < definition.parameters {
            arguments.push(self.argument());
        }
        arguments
    }

    /// Reads the definition that `command` starts, if it starts one.
    pub(super) fn define(&mut self, command: &Token) -> bool {
        const DEFINERS: &str = "newcommand renewcommand providecommand DeclareRobustCommand def gdef edef xdef let DeclareMathOperator
            DeclarePairedDelimiter newenvironment renewenvironment NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand";
        let definer = command.command();
        if !among(definer, DEFINERS) {
            return false;
        }
        self.take('*');
        let written = tex::text(&self.argument());
        let mut name = written.strip_prefix('\\').unwrap_or(&written).to_owned();
        let spelled = |text: &str| tex::tokens(text, command.file);
        let mut definition = Macro::default();
        let mut is_plain = true;
        match definer {
            "let" => {
                self.take('=');
                self.sees(' ');
                let Some(target) = self.next() else {
                    return true;
                };
                definition = match self.macros.get(target.command()) {
                    Some(known) => Macro::clone(known),
                    None => Macro {
                        body: vec![Token {
                            depth: FROZEN,
                            ..target
                        }],
                        ..definition
                    },
                };
            }
            "def" | "gdef" | "edef" | "xdef" => {
                let parameters = tex::text(&self.until('{'));
                definition.parameters = parameters.matches('#').count();
                // A macro with delimited parameters is left as it is, and so is a counter that steps itself.
                definition.body = self.until('}');
                is_plain = parameters.len() == 2 * definition.parameters
                    && (definer.ends_with("gdef")
                        || definer == "def"
                        || definition.body.iter().all(|token| token.command() != name));
            }
            "DeclareMathOperator" => {
                definition.body =
                    [spelled("\\operatorname{"), self.argument(), spelled("}")].concat()
            }
            "DeclarePairedDelimiter" => {
                definition.body = [
                    spelled("\\left"),
                    self.argument(),
                    spelled(" #1\\right"),
                    self.argument(),
                ]
                .concat();
                (definition.parameters, definition.is_delimiter) = (1, true);
            }
            _ if definer.ends_with("DocumentCommand") => {
                let kinds = tex::text(&self.argument()).replace(' ', "");
                (definition.parameters, is_plain) =
                    (kinds.len(), kinds.chars().all(|kind| kind == 'm'));
                definition.body = self.argument();
            }
            _ => {
                definition.parameters = self
                    .option()
                    .and_then(|count| tex::text(&count).parse().ok())
                    .unwrap_or(0);
                definition.default = self.option();
                definition.body = self.argument();
            }
        }
        if definer.ends_with("environment") {
            let ending = Macro {
                body: self.argument(),
                ..Macro::default()
            };
            is_plain = !among(&name, "equation equation* align align* eqnarray cases");
            self.keep(format!("end {name}"), ending, is_plain);
            name = format!("begin {name}");
        }
        if among(&name, "theequation thesection thesubsection thechapter") {
            // The counters are not known yet, so the format is passed on as `\theequation={…}`.
            self.done.push(Token {
                tex: Tex::Command(format!("{name}=").into()),
                ..command.clone()
            });
            self.done
                .extend([spelled("{"), definition.body, spelled("}")].concat());
        } else if definer != "providecommand" || !self.macros.contains_key(name.as_str()) {
            self.keep(name, definition, is_plain);
        }
        true
    }

    fn keep(&mut self, name: String, definition: Macro, is_plain: bool) {
        let is_program = |token: &Token| {
            among(token.command(), PROGRAMMING) || token.command().starts_with("@if")
        };
        if is_plain
            && definition.parameters <= 9
            && !name.is_empty()
            && !among(&name, STRUCTURE)
            && !definition.body.iter().any(is_program)
        {
            self.macros.insert(name.into(), Rc::new(definition));
        } else {
            self.macros.remove(name.as_str());
        }
    }
}
