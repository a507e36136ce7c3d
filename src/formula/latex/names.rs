//! Letters with their accents and scripts, and the brackets that follow them.

use super::commands::{self, among};
use super::{Kind, Parser, Role, ambiguous, closing_of, differentiated};
use crate::formula::token::{Gap, Token};
use crate::formula::{Expr, Fault, Name, Span, unicode};

/// The most primes or accents on a name, and the most tokens in a script that is part of one.
const MAX_MARKS: usize = 9;
const MAX_SCRIPT: usize = 40;

/// A letter with what is written around it.
#[derive(Clone, Default)]
pub(crate) struct Decorated {
    pub(crate) base: String,
    /// Innermost first, as `hat` or `bar`.
    pub(crate) accents: Vec<&'static str>,
    pub(crate) subscript: String,
    /// A superscript that is part of the name, such as `(3/2)` or `+`.
    pub(crate) label: String,
    pub(crate) primes: usize,
    /// Any other superscript, and how it is spelled if it could be a label.
    pub(crate) exponent: Option<(Expr, String)>,
    pub(crate) span: Span,
    pub(super) lowered: Vec<Token>,
}

/// A script in the characters that a plain name may hold. Different marks give different names.
fn spelled(script: &str) -> String {
    let word = |character: char| match character {
        '+' => "plus".to_owned(),
        '-' => "minus".to_owned(),
        '∗' => "star".to_owned(),
        '/' => "over".to_owned(),
        '\'' => "prime".to_owned(),
        '(' | ')' => String::new(),
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        '<' => "less".to_owned(),
        '>' => "greater".to_owned(),
        '↑' => "up".to_owned(),
        '↓' => "down".to_owned(),
        ',' | '_' | '.' | ' ' => "_".to_owned(),
        _ => format!("u{:x}", u32::from(character)),
    };
    script.chars().map(word).collect()
}

impl Decorated {
    /// The plain name: `x1`, `K_I`, `T__plus`, `h_hat`, `E_prime`.
    pub(crate) fn identifier(&self) -> String {
        let is_number = self.subscript.chars().all(|digit| digit.is_ascii_digit());
        let joint = if is_number { "" } else { "_" };
        let mut name = format!("{}{joint}{}", self.base, spelled(&self.subscript));
        if !self.label.is_empty() {
            name = format!("{name}__{}", spelled(&self.label));
        }
        let marks = self
            .accents
            .iter()
            .copied()
            .chain(std::iter::repeat_n("prime", self.primes));
        marks.fold(name, |name, mark| format!("{name}_{mark}"))
    }

    /// A copy with something changed.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    /// `base` to the name's exponent.
    pub(crate) fn raise(&self, base: Expr) -> Expr {
        match &self.exponent {
            Some((exponent, _)) => base.raised_to(exponent.clone()),
            None => base,
        }
    }
}

pub(super) fn text_of(kind: &Kind) -> &str {
    match kind {
        Kind::Number(text) | Kind::Word(text) | Kind::Upright(text) | Kind::Command(text) => text,
        Kind::Mark("{" | "}") | Kind::End => "",
        Kind::Mark(mark) => mark,
    }
}

impl Parser<'_> {
    pub(crate) fn role(&self, name: &str) -> Option<Role> {
        if self.indices.iter().any(|index| index == name) {
            return Some(Role::Symbol);
        }
        (self.dialect.roles)(name)
    }

    /// Whether the author has given the name a meaning, which hides any built-in one.
    pub(crate) fn is_declared(&self, name: &str) -> bool {
        self.role(name).is_some_and(|role| role != Role::Bare)
    }

    pub(super) fn is_letter(&self, kind: &Kind) -> bool {
        match kind {
            Kind::Word(_) => true,
            Kind::Upright(word) => word != "lim",
            Kind::Command(name) => {
                among(name, commands::LETTERS)
                    || commands::accent(name).is_some()
                    || self.is_declared(name)
            }
            _ => false,
        }
    }

    pub(super) fn sees_letter(&self) -> bool {
        self.is_letter(self.kind(0))
    }

    /// Takes away the braces of `{\sin}^2`, `{x}_1` or `{J_n}^2(x)`, which hold no argument.
    pub(super) fn unbrace_name(&mut self) {
        while self.cursor.sees("{") {
            let is_word = matches!(
                self.kind(1),
                Kind::Word(_) | Kind::Upright(_) | Kind::Command(_)
            );
            let accents = usize::from(commands::accent(text_of(self.kind(1))).is_some());
            let mut end = 2 + accents * self.script_length(2).unwrap_or(0);
            if *self.kind(end) == Kind::Mark("_") {
                end += 1 + self.script_length(end + 1).unwrap_or(0);
            }
            if !is_word || *self.kind(end) != Kind::Mark("}") {
                return;
            }
            self.cursor.remove(end);
            self.cursor.remove(0);
        }
    }

    /// Takes away the braces of `{\left(x\right)}`, and says whether a bracket comes next.
    pub(crate) fn sees_arguments(&mut self) -> bool {
        if self.cursor.sees("{")
            && *self.kind(1) == Kind::Mark("(")
            && let Some(length) = self.enclosed_length(1)
            && *self.kind(length + 3) == Kind::Mark("}")
        {
            self.cursor.remove(length + 3);
            self.cursor.remove(0);
        }
        closing_of(self.kind(0)).is_some_and(|closing| closing != "}")
            && self.cursor.peek().gap < Gap::Wide
    }

    /// The number of tokens in the short script that starts `from` tokens ahead.
    pub(super) fn script_length(&self, from: usize) -> Option<usize> {
        let mut depth = 0;
        (1..=MAX_SCRIPT).find(|length| {
            let kind = self.kind(from + length - 1);
            depth += i32::from(*kind == Kind::Mark("{")) - i32::from(*kind == Kind::Mark("}"));
            depth == 0 && *kind != Kind::End && commands::accent(text_of(kind)).is_none()
        })
    }

    /// The text of the script that comes next, if it is short.
    pub(super) fn script_ahead(&self) -> Option<String> {
        let length = self.script_length(0)?;
        Some((0..length).map(|count| text_of(self.kind(count))).collect())
    }

    /// Takes a script, and gives its text and its tokens.
    pub(super) fn script(&mut self) -> Result<(String, Vec<Token>), Fault> {
        self.doubt_unbraced_digits();
        let tokens = match self.script_length(0) {
            Some(1) => vec![self.single()],
            Some(length) => (0..length).map(|_| self.cursor.advance()).collect(),
            None => return Err(self.cursor.expected("a short script")),
        };
        let text: String = tokens.iter().map(|token| text_of(&token.kind)).collect();
        let is_variable = |letter: &str| self.dialect.notation.variables().contains(&letter);
        if tokens.len() == 1
            && is_variable(&text)
            && is_variable(text_of(self.kind(0)))
            && self.cursor.is_touching()
        {
            self.doubt(
                tokens[0].span,
                "LaTeX lowers only the first letter. Use braces, as in f_{tt}",
            );
        }
        Ok((text, tokens))
    }

    /// Whether the superscript that comes next can only be part of a name.
    fn sees_label(&self, script: &str) -> bool {
        let inside = script
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        let first = self.kind(usize::from(self.cursor.sees("{")));
        among(
            script,
            "+ - ∗ star dagger top circ infty 0 perp parallel ++ -- +- -+ ∗∗",
        ) || inside.is_some_and(|inside| among(inside, "+ -") || !inside.contains(['+', '-', '(']))
            || script
                .strip_suffix(')')
                .and_then(|rest| rest.split_once('('))
                .is_some_and(|(kind, order)| {
                    among(kind, commands::LETTERS) && order.parse::<u8>().is_ok()
                        || kind.trim_end_matches(',').len() == 1 && order.parse::<u8>().is_ok()
                })
            || script.contains(',') && !script.contains('(')
            || matches!(first, Kind::Upright(word) if word == script && !among(word, "i e"))
    }

    /// Whether an accent comes next that is on a single name.
    fn sees_accented_name(&self) -> bool {
        let mut count = 0;
        let mut braces = 0;
        while count < MAX_SCRIPT && commands::accent(text_of(self.kind(count))).is_some() {
            let is_braced = *self.kind(count + 1) == Kind::Mark("{");
            (count, braces) = (
                count + 1 + usize::from(is_braced),
                braces + usize::from(is_braced),
            );
        }
        let mut end = count + 1;
        if braces > 0 && *self.kind(end) == Kind::Mark("_") {
            end += 1 + self.script_length(end + 1).unwrap_or(0);
        }
        count < MAX_SCRIPT
            && self.is_letter(self.kind(count))
            && (end..end + braces).all(|count| *self.kind(count) == Kind::Mark("}"))
    }

    /// Reads a letter with its accents, scripts and primes.
    pub(super) fn decorated(&mut self) -> Result<Decorated, Fault> {
        self.unbrace_name();
        let start = self.cursor.peek().span;
        if !self.sees_letter() || !self.sees_accented_name() {
            return Err(self.cursor.expected("a name"));
        }
        let (mut name, mut braces) = (Decorated::default(), 0);
        while let Some(accent) = commands::accent(text_of(self.kind(0))) {
            name.accents.insert(0, accent);
            self.cursor.advance();
            braces += usize::from(self.cursor.take("{"));
        }
        name.base = text_of(&self.cursor.advance().kind).replace("varv", "v");
        // δu, Δx and dx are one name each.
        let is_joined =
            self.cursor.peek().gap == Gap::None && self.sees_letter() && !self.sees_function();
        let is_prefix =
            among(&name.base, "delta Delta") || name.base == "d" && self.role("d").is_none();
        if is_joined
            && is_prefix
            && !self.is_declared(&name.base)
            && commands::accent(text_of(self.kind(0))).is_none()
        {
            if name.base == "d" {
                self.doubt(start, "a differential, or a product with d? Use \\cdot");
            }
            name.base = format!("{}_{}", name.base, text_of(&self.cursor.advance().kind));
        }
        loop {
            name.span = self.cursor.since(start);
            if braces > 0 && self.cursor.take("}") {
                braces -= 1;
            } else if name.primes > MAX_MARKS {
                return Err(Fault::at(
                    name.span,
                    "the order of a derivative is limited to 9",
                ));
            } else if self.cursor.take("'") {
                name.primes += 1;
            } else if name.lowered.is_empty() && self.cursor.take("_") {
                (name.subscript, name.lowered) = self.script()?;
            } else if name.exponent.is_none() && self.cursor.take("^") {
                let script = self.script_ahead().unwrap_or_default();
                let is_exponential = name.identifier() == "e" && !self.is_declared("e");
                if !script.is_empty() && script.chars().all(|mark| mark == '\'') {
                    name.primes += self.script()?.0.len();
                } else if name.label.is_empty() && !is_exponential && self.sees_label(&script) {
                    name.label = self.script()?.0;
                } else {
                    name.exponent = Some((self.exponent()?, script));
                }
            } else {
                return Ok(self.with_declared_label(name));
            }
        }
    }

    /// Takes the exponent of `K^u` for a label, if the author has declared that name.
    fn with_declared_label(&self, name: Decorated) -> Decorated {
        let labelled = name.with(|name| {
            name.label += &name
                .exponent
                .take()
                .map(|raised| raised.1)
                .unwrap_or_default()
        });
        let is_power = labelled.label == name.label
            || labelled
                .label
                .starts_with(|first: char| !first.is_alphabetic());
        if !is_power && self.is_declared(&labelled.identifier()) {
            labelled
        } else {
            name
        }
    }

    /// The plain spelling of a name that is not a function.
    pub(super) fn symbol(&self, name: &Decorated) -> Name {
        let text = name.identifier();
        let is_unit = text == "I" && !self.is_declared("I");
        Name::at(if is_unit { "I_".to_owned() } else { text }, name.span)
    }

    /// Doubts a constant as the variable of a derivative, an integral or a limit.
    pub(super) fn varied(&mut self, name: Name) -> Name {
        if among(&name.text, "e i") && !self.is_declared(&name.text) {
            let message = format!(
                "`{}` is a variable here and not a constant, so declare it",
                name.text
            );
            self.guess.get_or_insert(Fault::at(name.span, message));
        }
        name
    }

    /// Reads whatever starts with a letter.
    pub(super) fn named(&mut self) -> Result<Expr, Fault> {
        let (start, notation) = (self.cursor.peek().span, self.dialect.notation);
        if let Some(accent) =
            commands::accent(text_of(self.kind(0))).filter(|_| !self.sees_accented_name())
        {
            self.cursor.advance();
            let inside = self.argument()?;
            return notation.accented(self, accent, inside, self.cursor.since(start));
        }
        let is_upright = matches!(self.kind(0), Kind::Upright(_));
        let name = self.decorated()?;
        let (text, span) = (name.identifier(), name.span);
        if is_upright && among(&text, "i e") || !self.is_declared(&text) {
            let constant = match text.as_str() {
                "e" => {
                    return Ok(Name::at("exp", span)
                        .of([name.exponent.map_or(Expr::integer(1), |raised| raised.0)]));
                }
                "i" | "imath" if self.is_declared("I") => {
                    Some(Expr::call("sqrt", vec![Expr::integer(-1)]))
                }
                "i" | "imath" => Some(Expr::Name(Name::at("I", span))),
                "infty" => Some(Expr::Name(Name::at("inf", span))),
                "pi" => Some(Expr::Name(Name::at("pi", span))),
                _ => None,
            };
            if let Some(constant) = constant {
                return Ok(name.raise(constant));
            }
        }
        if is_upright
            && among(&text, commands::UNITS)
            && self.role(&text).is_none_or(|role| role == Role::Bare)
            && !self.sees_arguments()
        {
            self.doubt(span, "a unit, or a symbol? Declare it");
        }
        if let Some(derivative) = self.marked_derivative(&name)? {
            return Ok(name.raise(derivative));
        } else if let Some(expr) = notation.spelled(self, &name)? {
            return Ok(expr);
        } else if let Some(call) = self.special_function(&name)? {
            return Ok(name.raise(call));
        }
        let stem = name.with(|name| name.label.clear());
        if name.label == "∗" && self.role(&text).is_none() && self.is_declared(&stem.identifier())
        {
            let inside = self.applied(self.symbol(&stem), &stem)?;
            return Ok(name.raise(Name::at("conj", span).of([inside])));
        }
        let expr = self.applied(self.symbol(&name), &name)?;
        Ok(name.raise(expr))
    }

    /// The name alone, or called with the brackets that follow it.
    pub(crate) fn applied(&mut self, name: Name, written: &Decorated) -> Result<Expr, Fault> {
        let (role, span) = (self.role(&name.text), name.span);
        let is_index = |index: &&String| {
            written
                .lowered
                .iter()
                .any(|token| text_of(&token.kind) == *index)
        };
        let indices: Vec<Expr> = self
            .indices
            .iter()
            .filter(is_index)
            .map(Expr::name)
            .collect();
        let is_bracketed = self.sees_arguments();
        // A list, a lone name or a lone number is in brackets for no reason but to be an argument.
        let is_argument = is_bracketed && self.sees_plain_argument();
        let is_call = is_bracketed
            && match role {
                Some(Role::Function(_)) => self.cursor.sees("(") || is_argument,
                None => {
                    is_argument || written.exponent.is_none() && !self.sees_within(&written.base)
                }
                Some(_) => is_argument,
            };
        let source = self.cursor.source(span);
        if !is_call && indices.is_empty() {
            self.bare.push(name.text.clone());
            return Ok(Expr::Name(name));
        } else if !is_call {
            let message = format!(
                "`{source}` depends on the index of the sum. Write it as a function of the index"
            );
            self.guess.get_or_insert(Fault::at(span, message));
            return Ok(name.of(indices));
        } else if written
            .exponent
            .as_ref()
            .is_some_and(|(_, script)| script == "-1")
        {
            return Err(ambiguous(
                span,
                "an inverse function or a power? Write it out",
            ));
        } else if !matches!(role, Some(Role::Function(_))) {
            let question = format!(
                "a call of `{source}`, or a product? Declare or define it as a function, or use \\cdot"
            );
            self.guess.get_or_insert(ambiguous(span, &question));
        }
        Ok(name.of([self.listed()?, indices].concat()))
    }

    /// Whether the brackets that come next hold a list, or one name or number.
    pub(crate) fn sees_plain_argument(&self) -> bool {
        let length = self.enclosed_length(0).unwrap_or(0);
        let mut count =
            1 + usize::from(*self.kind(1) == Kind::Mark("-") && self.is_letter(self.kind(2)));
        let is_atom =
            self.is_letter(self.kind(count)) || matches!(self.kind(count), Kind::Number(_));
        count += 1;
        while matches!(self.kind(count), Kind::Mark("'" | "_")) {
            let is_script = *self.kind(count) == Kind::Mark("_");
            count += 1 + if is_script {
                self.script_length(count + 1).unwrap_or(0)
            } else {
                0
            };
        }
        let mut depth = 0;
        let is_list = (1..=length).any(|count| {
            let kind = self.kind(count);
            depth += i32::from(closing_of(kind).is_some())
                - i32::from(matches!(kind, Kind::Mark(")" | "]" | "}" | "\\}")));
            depth == 0 && matches!(kind, Kind::Mark("," | ";" | "="))
        });
        is_list || is_atom && count == length + 1
    }

    /// Whether the brackets that come next hold `text`.
    pub(crate) fn sees_within(&self, text: &str) -> bool {
        (1..=self.enclosed_length(0).unwrap_or(0)).any(|count| text_of(self.kind(count)) == text)
    }

    /// `f'(x)`, `\dot x` or `u_{xt}`, if the name without those marks is known to vary.
    fn marked_derivative(&mut self, name: &Decorated) -> Result<Option<Expr>, Fault> {
        if self.is_declared(&name.identifier()) {
            return Ok(None);
        }
        let dots = name.accents.last().and_then(|accent| {
            ["dot", "ddot", "dddot"]
                .iter()
                .position(|dots| dots == accent)
        });
        let stem = name.with(|stem| match dots {
            _ if stem.primes > 0 => stem.primes = 0,
            Some(_) => drop(stem.accents.pop()),
            None => (stem.subscript, stem.lowered) = Default::default(),
        });
        let (function, span) = (self.symbol(&stem), name.span);
        let variables = match self.role(&function.text) {
            Some(Role::Function(variables) | Role::Varying(variables)) => variables,
            _ => return Ok(None),
        };
        let letters = name.lowered.iter().map(|token| text_of(&token.kind));
        let by: Vec<&str> = match (name.primes, dots, &variables[..]) {
            (0, None, _) => letters
                .filter(|letter| !among(letter, ",") && !letter.is_empty())
                .collect(),
            (0, Some(dots), [only]) if only != "x" && only != "y" => vec![only; dots + 1],
            (0, Some(dots), _) => vec!["t"; dots + 1],
            (primes, _, [only]) => vec![only; primes],
            (primes, ..) => vec!["x"; primes],
        };
        let is_variable = |letter: &&str| match &variables[..] {
            _ if name.primes == 0 && dots.is_some() => true,
            [] => among(letter, "x y z t r s theta phi xi eta tau"),
            _ => variables.iter().any(|variable| variable == letter),
        };
        let is_ambiguous = name.primes > 0 && variables.len() > 1;
        if by.is_empty() || by.len() > MAX_MARKS || is_ambiguous || !by.iter().all(is_variable) {
            return Ok(None);
        }
        let derivative = |of: Expr| {
            by.iter().fold(of, |expr, by| {
                differentiated(expr, &Expr::name(*by), 1, span)
            })
        };
        let Expr::Call(function, arguments) = self.applied(function.clone(), &stem)? else {
            return Ok(Some(derivative(Expr::Name(function))));
        };
        let is_own = |letter: &&str| arguments.contains(&Expr::name(*letter));
        Ok(Some(match &arguments[..] {
            [argument] => super::calculus::slope_at(
                &|x| function.clone().of([x]),
                by.len(),
                argument.clone(),
                span,
            ),
            _ if variables.len() == arguments.len() => {
                let general =
                    derivative(function.of(variables.iter().map(Expr::name).collect::<Vec<_>>()));
                general.substituted(&variables.iter().cloned().zip(arguments).collect::<Vec<_>>())
            }
            _ if by.iter().all(is_own) => derivative(function.of(arguments)),
            _ => {
                return Err(ambiguous(
                    span,
                    "by which argument is this a derivative? Use \\frac{\\partial}{\\partial x}",
                ));
            }
        }))
    }

    /// Takes the next tokens if they spell `text`, one character each.
    pub(crate) fn take_spelled(&mut self, text: &str) -> bool {
        let found = text
            .chars()
            .enumerate()
            .all(|(index, character)| match self.kind(index) {
                Kind::Command(name) => unicode::greek(character) == Some(name),
                kind => text_of(kind).chars().eq([character]),
            });
        if found {
            text.chars().for_each(|_| drop(self.cursor.advance()));
        }
        found
    }
}
