//! Names, in the paper's symbols.

use super::flow::{Atom, Flow};
use crate::plot::escape;

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ϵ zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ \
    nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ \
    Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω inf ∞ perp ⊥";

/// The most characters of a name or a number on one line.
const LONGEST: usize = 22;

/// A name as a letter with its decorations.
#[derive(Default)]
pub(super) struct Symbol {
    base: Atom,
    below: Option<Atom>,
    above: Option<Atom>,
    /// A factor that is part of the name, as in |k|P₁.
    factor: Option<Atom>,
}

fn letter(name: &str) -> Option<Atom> {
    let words: Vec<&str> = GREEK.split_whitespace().collect();
    let greek = words
        .chunks(2)
        .find(|pair| pair[0] == name)
        .map(|pair| pair[1]);
    let sign = greek.or((name.chars().count() == 1).then_some(name))?;
    let is_upright = greek.is_some() && name.starts_with(char::is_uppercase);
    let style = match sign {
        _ if is_upright => " mathvariant=normal",
        // Chromium makes no italic correction, so these would touch what follows.
        "V" | "W" | "Y" | "T" | "U" | "f" => " class=leans",
        _ => "",
    };
    let width = if sign.starts_with(char::is_uppercase) {
        0.85
    } else {
        0.68
    };
    Some(Atom::new(
        format!("<mi{style}>{}</mi>", escape(sign)),
        width,
    ))
}

pub(super) fn token(tag: &str, text: &str) -> Atom {
    Atom::new(
        format!("<{tag}>{}</{tag}>", escape(text)),
        0.62 * text.chars().count() as f64,
    )
}

/// A token that may be longer than a line.
pub(super) fn long_token(tag: &str, text: &str) -> Flow {
    let characters: Vec<char> = text.chars().collect();
    let parts = characters.chunks(LONGEST);
    Flow::join(parts.map(|part| token(tag, &String::from_iter(part)).into()))
}

/// A subscript: a number, a few letters, or words.
fn index(text: &str) -> Atom {
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        return token("mn", text);
    }
    let is_letters = text.len() <= 4 && text.chars().all(|letter| "tzxyij".contains(letter));
    let letters = || text.chars().filter_map(|one| letter(&one.to_string()));
    letter(text).unwrap_or_else(|| match is_letters {
        true => letters().fold(Atom::default(), |all, one| all.then(&one)),
        false => token("mtext", &text.replace('_', " ")),
    })
}

fn split_digits(text: &str) -> (&str, &str, &str) {
    let (stem, rest) = text.split_at(
        text.find(|c: char| c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let (digits, rest) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(rest.len()),
    );
    (stem, digits, rest)
}

fn side(name: &str) -> Option<Atom> {
    match name {
        "p" | "plus" => Some(token("mo", "+")),
        "m" | "minus" => Some(token("mo", "−")),
        _ => None,
    }
}

impl Symbol {
    /// The symbol for a name, unless the name is a word.
    pub(super) fn named(name: &str) -> Option<Self> {
        if name.len() > LONGEST || name.split('_').any(str::is_empty) {
            return None;
        }
        Self::of_the_paper(name).or_else(|| Self::by_its_parts(name))
    }

    pub(super) fn plain(base: &str) -> Option<Self> {
        Some(Self {
            base: letter(base)?,
            ..Self::default()
        })
    }

    pub(super) fn below(mut self, index: Atom) -> Self {
        self.below = Some(match self.below {
            Some(first) => first.then(&token("mi", ",")).then(&index),
            None => index,
        });
        self
    }

    fn above(mut self, index: Atom) -> Self {
        self.above = Some(self.above.unwrap_or_default().then(&index));
        self
    }

    fn after(self, front: Atom) -> Self {
        Self {
            base: front.then(&self.base),
            ..self
        }
    }

    fn of_the_paper(name: &str) -> Option<Self> {
        let order = |text: &str| token("mn", &format!("({text})"));
        let intensity =
            |stem| Some(Self::plain("K")?.above(letter(if stem == "Ku" { "u" } else { "sigma" })?));
        Some(match split_digits(name) {
            ("I", "", "") => Self {
                base: Atom::new("<mi mathvariant=normal>i</mi>", 0.4),
                ..Self::default()
            },
            ("k_V", "", "") => {
                let speed = Flow::from(letter("V")?).fenced(['(', ')']).unbroken()?;
                Self {
                    base: letter("k")?.then(&speed),
                    ..Self::default()
                }
            }
            (stem @ ("kp" | "tp" | "omegap"), "", "") => {
                Self::by_its_parts(&format!("{}_prime", &stem[..stem.len() - 1]))?
            }
            (stem @ ("Sbar" | "sbar"), "", "") => {
                Self::by_its_parts(&format!("{}_bar", &stem[..1]))?
            }
            (stem @ ("qa_star" | "qc_star"), "", "") => {
                Self::by_its_parts(&format!("q_{}", &stem[1..]))?
            }
            (stem @ ("Ku" | "Ks"), "", "") => intensity(stem)?,
            (_, "", _) => return None,
            (stem @ ("Ku" | "Ks"), "0", "") => intensity(stem)?.below(index("0")),
            (stem @ ("Ku" | "Ks"), n, "") => intensity(stem)?.above(order(n)),
            (stem @ ("A" | "B" | "C" | "U"), n @ ("12" | "32" | "52"), "") => {
                Self::plain(stem)?.above(order(&format!("{}/2", &n[..1])))
            }
            ("dG", n, "") => Self::plain("G")?.after(letter("delta")?).above(order(n)),
            (stem @ ("H" | "g"), n, "") => Self::plain(stem)?.above(order(n)),
            ("kP", n, "") => {
                let size = Flow::from(letter("k")?).fenced(['|', '|']).unbroken()?;
                Self {
                    factor: Some(size),
                    ..Self::plain("P")?.below(index(n))
                }
            }
            ("Lambda" | "Pi_", n, sign @ ("p" | "m")) => {
                let base = if name.starts_with('L') {
                    "Lambda"
                } else {
                    "Pi"
                };
                Self::plain(base)?.below(index(n)).above(side(sign)?)
            }
            _ => return None,
        })
    }

    /// A letter with digits and then parts after `_`, as in `q0`, `f_tt`, `T_p` and `Psi2_hat`.
    fn by_its_parts(name: &str) -> Option<Self> {
        let Some((head, tail)) = name.split_once('_') else {
            return match split_digits(name) {
                (stem, "", _) => Self::plain(stem),
                (stem, digits, "") => Some(Self::plain(stem)?.below(index(digits))),
                _ => None,
            };
        };
        if let "kernel" | "series" | "split" | "direct" = head {
            return Some(Self::named(tail)?.below(index(head)));
        }
        let (rest, last) = name.rsplit_once('_')?;
        let restyled = |style: &dyn Fn(Atom) -> Atom| {
            Self::named(rest).map(|symbol| Self {
                base: style(symbol.base),
                ..symbol
            })
        };
        match (last, side(last)) {
            ("hat", _) => restyled(&|base| base.accented("ˆ")),
            ("dot", _) => restyled(&|base| base.accented("˙")),
            ("bar", _) => restyled(&Atom::overlined),
            ("star", _) => Some(Self::named(rest)?.above(token("mo", "∗"))),
            ("prime", _) => {
                let symbol = Self::named(rest)?;
                Some(Self {
                    base: symbol.base.then(&Atom::new("<mi class=prime>′</mi>", 0.35)),
                    ..symbol
                })
            }
            (_, Some(sign)) if matches!(rest, "lambda" | "q") => {
                Some(Self::named(rest)?.below(sign))
            }
            (_, Some(sign)) if matches!(rest, "Lambda" | "Pi" | "T" | "Upsilon" | "gamma") => {
                Some(Self::named(rest)?.above(sign))
            }
            _ => Some(Self::named(head)?.below(index(tail))),
        }
    }

    pub(super) fn atom(self) -> Atom {
        let letter = self.base.scripted(self.below.as_ref(), self.above.as_ref());
        self.factor.unwrap_or_default().then(&letter)
    }

    /// With an exponent, if there is a place for one without brackets.
    pub(super) fn raised(self, exponent: &Atom) -> Option<Atom> {
        (self.above.is_none() && self.factor.is_none()).then(|| self.above(exponent.clone()).atom())
    }
}
