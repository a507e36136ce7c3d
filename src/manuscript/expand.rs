//! Expands the author's macros and follows `\input`, within limits and within the source's folder.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::SourceFault;
use super::macros::Macro;
use super::tex::{self, Tex, Token};
use crate::formula::latex::commands::among;
use crate::table::read_text;

/// The deepest that macros may call macros.
const MAX_DEPTH: u16 = 200;
/// Expansion may give this many tokens, and this many more for each token of the source.
const ALLOWANCE: usize = 1_000_000;
const GROWTH: usize = 10;
const MAX_FILES: usize = 1000;
/// The depth of a token that `\let` has saved from any later definition.
pub(super) const FROZEN: u16 = u16::MAX;

pub(super) struct Expander {
    /// The tokens still to read, last first.
    pub(super) waiting: Vec<Token>,
    pub(super) done: Vec<Token>,
    pub(super) macros: HashMap<Rc<str>, Rc<Macro>>,
    /// The switches of `\newif`, by the names of their tests.
    switches: HashMap<String, bool>,
    /// For each open conditional, whether its `\else` is to be skipped.
    conditionals: Vec<bool>,
    /// The source's folder, as it was given and as it really is.
    folder: [PathBuf; 2],
    /// Each file's real path, its name as shown and its tokens.
    files: Vec<(PathBuf, Arc<str>, Vec<Token>)>,
    open: Vec<usize>,
    allowance: usize,
}

/// The tokens of the whole source, and the names of its files.
pub(super) fn expanded(path: &Path) -> Result<(Vec<Token>, Vec<Arc<str>>), SourceFault> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let real = |path: &Path| {
        Path::new(".")
            .join(path)
            .canonicalize()
            .unwrap_or_else(|_| path.to_owned())
    };
    let mut expander = Expander {
        waiting: Vec::new(),
        done: Vec::new(),
        macros: HashMap::new(),
        switches: [("iftrue".to_owned(), true), ("iffalse".to_owned(), false)].into(),
        conditionals: Vec::new(),
        folder: [folder.to_owned(), real(folder)],
        files: Vec::new(),
        open: Vec::new(),
        allowance: ALLOWANCE,
    };
    expander.load(real(path), path)?;
    expander.enter(0);
    while let Some(token) = expander.waiting.pop() {
        expander.step(token)?;
    }
    Ok((
        expander.done,
        expander.files.into_iter().map(|file| file.1).collect(),
    ))
}

impl Expander {
    fn fault(&self, at: &Token, message: &str) -> SourceFault {
        SourceFault(format!(
            "{}:{}: {message}",
            self.files[usize::from(at.file)].1,
            at.line
        ))
    }

    fn load(&mut self, real: PathBuf, shown: &Path) -> Result<usize, SourceFault> {
        let text = read_text(shown).map_err(|error| SourceFault(error.to_string()))?;
        let tokens = tex::tokens(&text, self.files.len() as u16);
        self.allowance += GROWTH * tokens.len();
        self.files
            .push((real, shown.display().to_string().into(), tokens));
        Ok(self.files.len() - 1)
    }

    fn enter(&mut self, file: usize) {
        self.open.push(file);
        self.waiting.push(Token {
            tex: Tex::End,
            file: file as u16,
            line: 0,
            depth: 0,
        });
        self.waiting
            .extend(self.files[file].2.iter().rev().cloned());
    }

    fn spend(&mut self, count: usize, at: &Token) -> Result<(), SourceFault> {
        let left = self.allowance.checked_sub(count + 1);
        let message = || {
            format!(
                "`\\{}` expands past the limit of {GROWTH} times the source's length",
                at.command()
            )
        };
        self.allowance = left.ok_or_else(|| self.fault(at, &message()))?;
        Ok(())
    }

    fn step(&mut self, token: Token) -> Result<(), SourceFault> {
        let name = token.command();
        if token.tex == Tex::End {
            self.open.pop();
            return Ok(());
        } else if name.is_empty() || token.depth == FROZEN {
            self.done.push(token);
            return Ok(());
        } else if let Some(definition) = self.macros.get(name).cloned() {
            return self.call(&definition, &token);
        } else if self.define(&token) || self.branch(name) {
            return Ok(());
        }
        match name {
            "input" | "include" | "subfile" | "usepackage" | "RequirePackage" => {
                return self.input(&token);
            }
            "endinput" => self.leave(),
            "begin" | "end" => {
                let environment = self.argument();
                let word = tex::text(&environment);
                if name == "end" && word == "document" {
                    self.leave();
                    return Ok(());
                }
                let brace = |brace| Token {
                    tex: Tex::Character(brace),
                    ..token.clone()
                };
                self.done.extend(
                    [token.clone(), brace('{')]
                        .into_iter()
                        .chain(environment)
                        .chain([brace('}')]),
                );
                if let Some(definition) =
                    self.macros.get(format!("{name} {word}").as_str()).cloned()
                {
                    return self.call(&definition, &token);
                }
            }
            _ => self.done.push(token),
        }
        Ok(())
    }

    /// Skips the rest of the file.
    fn leave(&mut self) {
        while self.next().is_some() {}
    }

    fn call(&mut self, definition: &Macro, at: &Token) -> Result<(), SourceFault> {
        if at.depth >= MAX_DEPTH {
            let message = format!(
                "`\\{}` is recursive: macros are limited to {MAX_DEPTH} levels",
                at.command()
            );
            return Err(self.fault(at, &message));
        }
        let arguments = self.arguments(definition);
        let mut body = definition.body.iter().peekable();
        let mut expansion = Vec::new();
        while let Some(token) = body.next() {
            let index = match body.next_if(|_| token.is('#')).map(|next| &next.tex) {
                Some(Tex::Character(digit)) => {
                    digit.to_digit(10).and_then(|digit| digit.checked_sub(1))
                }
                _ => None,
            };
            let own = [Token {
                file: at.file,
                line: at.line,
                ..token.clone()
            }];
            let tokens = index
                .and_then(|index| arguments.get(index as usize))
                .map_or(&own[..], Vec::as_slice);
            self.spend(tokens.len(), at)?;
            expansion.extend(tokens.iter().map(|token| Token {
                depth: token.depth.max(at.depth + 1),
                ..token.clone()
            }));
        }
        self.waiting.extend(expansion.into_iter().rev());
        Ok(())
    }

    /// Follows the conditionals whose value is known. Of any other, both branches are read.
    fn branch(&mut self, name: &str) -> bool {
        let setting = [("true", true), ("false", false)]
            .into_iter()
            .find_map(|(word, value)| Some((format!("if{}", name.strip_suffix(word)?), value)));
        match name {
            "newif" => {
                let test = self.argument();
                self.switches
                    .insert(tex::text(&test).replace('\\', ""), false);
            }
            "else" if self.conditionals.last() == Some(&true) => {
                self.conditionals.pop();
                self.skip_branch(false);
            }
            "else" => {}
            "fi" => drop(self.conditionals.pop()),
            _ if self.is_conditional(name) => {
                let is_zero = name == "if" && self.waiting.last().is_some_and(|next| next.is('0'));
                let value = self
                    .switches
                    .get(name)
                    .copied()
                    .or(is_zero.then_some(false));
                if value != Some(false) || self.skip_branch(true) {
                    self.conditionals.push(value == Some(true));
                }
            }
            _ => match setting
                .and_then(|(test, value)| Some((self.switches.get_mut(&test)?, value)))
            {
                Some((switch, value)) => *switch = value,
                None => return false,
            },
        }
        true
    }

    fn is_conditional(&self, name: &str) -> bool {
        self.switches.contains_key(name)
            || among(
                name,
                "if ifx ifnum ifdim ifcase ifdefined ifcsname ifmmode ifodd ifpdf",
            )
    }

    /// Skips to the `\fi`, or to the `\else` if allowed. Says whether it was the `\else`.
    fn skip_branch(&mut self, stops_at_else: bool) -> bool {
        let mut depth = 0;
        while let Some(token) = self.next() {
            match token.command() {
                "else" if depth == 0 && stops_at_else => return true,
                "fi" if depth == 0 => break,
                name => depth += i32::from(self.is_conditional(name)) - i32::from(name == "fi"),
            }
        }
        false
    }

    fn input(&mut self, at: &Token) -> Result<(), SourceFault> {
        let is_package = at.command().ends_with("ackage");
        self.option();
        let is_braced = self.sees('{');
        let mut name = self.argument();
        if !is_braced {
            name.extend(std::iter::from_fn(|| self.waiting.pop_if(|next| matches!(next.tex, Tex::Character(letter) if letter != ' ' && letter != '}'))));
        }
        // A folder's name is often a macro.
        let part = |token: &Token| {
            self.macros.get(token.command()).map_or_else(
                || tex::text(std::slice::from_ref(token)),
                |found| tex::text(&found.body),
            )
        };
        let names: String = name
            .iter()
            .map(|token| {
                if token.is(' ') {
                    " ".to_owned()
                } else {
                    part(token)
                }
            })
            .collect();
        for name in names
            .split(|mark| is_package && mark == ',')
            .map(|name| name.trim().trim_matches('"'))
        {
            let endings: &[&str] = if is_package { &[".sty"] } else { &[".tex", ""] };
            let mut found = None;
            for ending in endings {
                match self.find(&format!("{name}{ending}")) {
                    Ok(file) => found = found.or(file),
                    Err(()) if is_package => {}
                    Err(()) => {
                        return Err(self.fault(
                            at,
                            &format!(
                                "`{name}` is outside the manuscript's folder, so it is not read"
                            ),
                        ));
                    }
                }
            }
            match found {
                Some([real, shown]) => self.follow(real, &shown, at, is_package)?,
                None if is_package => {}
                None => self.done.push(Token {
                    tex: Tex::Obstacle(
                        format!("the file `{name}` is not in the manuscript's folder").into(),
                    ),
                    ..at.clone()
                }),
            }
        }
        Ok(())
    }

    /// The real path and the shown path of a file in the folder. An error if it is outside.
    fn find(&self, name: &str) -> Result<Option<[PathBuf; 2]>, ()> {
        let mut within = PathBuf::new();
        for component in Path::new(name).components() {
            match component {
                Component::Normal(part) if !name.starts_with(['|', '~']) => within.push(part),
                Component::CurDir => {}
                Component::ParentDir if within.pop() => {}
                _ => return Err(()),
            }
        }
        match self.folder[1].join(&within).canonicalize() {
            Ok(real) if !real.starts_with(&self.folder[1]) => Err(()),
            Ok(real) if real.is_file() => Ok(Some([real, self.folder[0].join(within)])),
            _ => Ok(None),
        }
    }

    fn follow(
        &mut self,
        real: PathBuf,
        shown: &Path,
        at: &Token,
        is_package: bool,
    ) -> Result<(), SourceFault> {
        let file = match self.files.iter().position(|file| file.0 == real) {
            Some(_) if is_package => return Ok(()),
            Some(file) if self.open.contains(&file) => {
                return Err(self.fault(
                    at,
                    &format!(
                        "`\\{}` makes a cycle: {} is already being read",
                        at.command(),
                        shown.display()
                    ),
                ));
            }
            Some(file) => file,
            None if self.files.len() >= MAX_FILES => {
                return Err(
                    self.fault(at, &format!("a manuscript is limited to {MAX_FILES} files"))
                );
            }
            None => self
                .load(real, shown)
                .map_err(|fault| self.fault(at, &fault.0))?,
        };
        // Opening a file costs far more than a token does.
        self.spend(self.files[file].2.len() + 100, at)?;
        self.enter(file);
        Ok(())
    }
}
