//! MathML that can break across lines.
//!
//! Browsers do not break a `<math>` element. So a formula is a run of pieces, each narrow enough for
//! a phone and each a `<math>` of its own, and the browser wraps them as it would words.

/// Neighbours are joined up to this width, in ems.
const PIECE_WIDTH: f64 = 13.0;
/// A sign or a bracket may widen a piece up to this.
const GLUED_WIDTH: f64 = 16.5;
const SCRIPT_SCALE: f64 = 0.72;

/// MathML that stays on one line.
#[derive(Clone, Default)]
pub(super) struct Atom {
    pub(super) markup: String,
    /// An estimate, in ems.
    pub(super) width: f64,
    /// Whether it holds a fraction or a large operator, so that brackets must grow.
    pub(super) is_tall: bool,
}

impl Atom {
    pub(super) fn new(markup: impl Into<String>, width: f64) -> Self {
        Self {
            markup: markup.into(),
            width,
            is_tall: false,
        }
    }

    pub(super) fn tall(self) -> Self {
        Self {
            is_tall: true,
            ..self
        }
    }

    /// A binary operator or a relation, which keeps its spacing at the start of a piece.
    pub(super) fn infix(sign: &str) -> Self {
        Self::new(format!("<mo form=infix>{sign}</mo>"), 1.35)
    }

    pub(super) fn thin_space() -> Self {
        Self::new("<mspace width=.17em></mspace>", 0.17)
    }

    pub(super) fn then(mut self, next: &Self) -> Self {
        self.markup += &next.markup;
        self.width += next.width;
        self.is_tall |= next.is_tall;
        self
    }

    /// As one element.
    fn row(&self) -> String {
        match self.markup.matches('<').count() {
            2 => self.markup.clone(),
            _ => format!("<mrow>{}</mrow>", self.markup),
        }
    }

    pub(super) fn within(self, tag: &str, more_width: f64) -> Self {
        Self {
            markup: format!("<{tag}>{}</{tag}>", self.markup),
            width: self.width + more_width,
            ..self
        }
    }

    pub(super) fn accented(self, accent: &str) -> Self {
        Self {
            markup: format!("<mover accent=true>{}<mo>{accent}</mo></mover>", self.row()),
            ..self
        }
    }

    pub(super) fn overlined(self) -> Self {
        Self {
            markup: format!("<mrow class=bar>{}</mrow>", self.markup),
            ..self
        }
    }

    pub(super) fn scripted(self, below: Option<&Self>, above: Option<&Self>) -> Self {
        match (below, above) {
            (None, None) => self,
            (Some(_), None) => self.with_scripts("msub", [below, above]),
            (None, Some(_)) => self.with_scripts("msup", [below, above]),
            (Some(_), Some(_)) => self.with_scripts("msubsup", [below, above]),
        }
    }

    pub(super) fn with_scripts(self, tag: &str, scripts: [Option<&Self>; 2]) -> Self {
        let scripts = scripts.into_iter().flatten();
        let widest = scripts
            .clone()
            .map(|script| script.width)
            .fold(0.0, f64::max);
        let scripts: String = scripts.map(Self::row).collect();
        Self {
            markup: format!("<{tag}>{}{scripts}</{tag}>", self.row()),
            width: self.width + SCRIPT_SCALE * widest,
            ..self
        }
    }

    fn marked(self) -> Self {
        Self {
            markup: format!("<mrow class=changed>{}</mrow>", self.markup),
            ..self
        }
    }
}

#[derive(Clone)]
enum Piece {
    Atom(Atom),
    /// A fraction too wide for a phone, whose two parts wrap by themselves.
    Fraction(Flow, Flow),
    /// A term, which moves to a new line as a whole before it breaks inside.
    Group(Flow),
    /// Between two factors. It shows as × only if the line ends there.
    Times,
}

/// Pieces, between which a line may end.
#[derive(Clone, Default)]
pub(super) struct Flow(Vec<Piece>);

impl From<Atom> for Flow {
    fn from(atom: Atom) -> Self {
        Self(vec![Piece::Atom(atom)])
    }
}

impl Flow {
    /// The parts in order: as one piece if that is narrow, or else with their own breaks.
    pub(super) fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        let flow = Self(parts.into_iter().flat_map(|part| part.0).collect());
        flow.no_wider_than(PIECE_WIDTH).map_or(flow, Self::from)
    }

    /// As [`join`](Self::join), for factors.
    pub(super) fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let parts = factors
            .into_iter()
            .flat_map(|factor| [Self(vec![Piece::Times]), factor]);
        Self::join(parts.skip(1))
    }

    pub(super) fn grouped(self) -> Self {
        if self.0.len() > 1 {
            Self(vec![Piece::Group(self)])
        } else {
            self
        }
    }

    fn is_tall(&self) -> bool {
        self.0.iter().any(|piece| match piece {
            Piece::Atom(atom) => atom.is_tall,
            Piece::Fraction(..) => true,
            Piece::Group(term) => term.is_tall(),
            Piece::Times => false,
        })
    }

    /// The whole as one atom, if it fits a phone.
    pub(super) fn unbroken(&self) -> Option<Atom> {
        self.no_wider_than(PIECE_WIDTH + 1.0)
    }

    pub(super) fn no_wider_than(&self, limit: f64) -> Option<Atom> {
        self.0
            .iter()
            .try_fold(Atom::default(), |whole, piece| match piece {
                Piece::Atom(atom) if whole.width + atom.width <= limit => Some(whole.then(atom)),
                Piece::Times => Some(whole),
                _ => None,
            })
    }

    /// With `atom` in front, on the same line.
    pub(super) fn after(mut self, atom: Atom) -> Self {
        match self.0.first_mut() {
            Some(Piece::Atom(first)) if first.width + atom.width <= GLUED_WIDTH => {
                *first = atom.then(first)
            }
            Some(Piece::Group(term)) => *term = std::mem::take(term).after(atom),
            _ => self.0.insert(0, Piece::Atom(atom)),
        }
        self
    }

    /// With `atom` behind, on the same line.
    pub(super) fn before(mut self, atom: Atom) -> Self {
        match self.0.last_mut() {
            Some(Piece::Atom(last)) if last.width + atom.width <= GLUED_WIDTH => {
                *last = std::mem::take(last).then(&atom)
            }
            Some(Piece::Group(term)) => *term = std::mem::take(term).before(atom),
            _ => self.0.push(Piece::Atom(atom)),
        }
        self
    }

    pub(super) fn over(self, below: Self) -> Self {
        let Some((above, below)) = self.unbroken().zip(below.unbroken()) else {
            return Self(vec![Piece::Fraction(self, below)]);
        };
        let markup = format!("<mfrac>{}{}</mfrac>", above.row(), below.row());
        Atom::new(markup, above.width.max(below.width) + 0.3)
            .tall()
            .into()
    }

    pub(super) fn fenced(self, fences: [char; 2]) -> Self {
        self.fenced_with_scripts(fences, None, None)
    }

    pub(super) fn fenced_with_scripts(
        self,
        [open, close]: [char; 2],
        below: Option<&Atom>,
        above: Option<&Atom>,
    ) -> Self {
        let is_tall = self.is_tall();
        let fence = |sign: char| match (is_tall, sign) {
            (true, _) => Atom::new(format!("<mo>{sign}</mo>"), 0.7),
            (false, '|') => Atom::new("<mi>|</mi>", 0.35),
            (false, _) => Atom::new(format!("<mo stretchy=false>{sign}</mo>"), 0.45),
        };
        let scripts = [below, above].into_iter().flatten();
        let script_width = scripts.map(|script| script.width).fold(0.0, f64::max);
        if let Some(inside) = self.no_wider_than(PIECE_WIDTH - SCRIPT_SCALE * script_width) {
            let whole = fence(open).then(&inside).then(&fence(close));
            let whole = if is_tall {
                whole.within("mrow", 0.0)
            } else {
                whole
            };
            return whole.scripted(below, above).into();
        }
        // Its partner is in another piece, so a bracket grows to a strut of the usual height.
        // The empty number keeps it from growing to its neighbours instead.
        let strut = Atom::new("<mspace height=1.4em depth=.9em></mspace><mn></mn>", 0.0).tall();
        let (open, close) = match is_tall {
            true => (
                fence(open).then(&strut).within("mrow", 0.0),
                strut.then(&fence(close)).within("mrow", 0.0),
            ),
            false => (fence(open), fence(close)),
        };
        self.after(open).before(close.scripted(below, above))
    }

    /// Highlighted, as the place where two formulae differ.
    pub(super) fn marked(self) -> Self {
        let mark = |piece| match piece {
            Piece::Atom(atom) => Piece::Atom(atom.marked()),
            Piece::Fraction(above, below) => Piece::Fraction(above.marked(), below.marked()),
            Piece::Group(term) => Piece::Group(term.marked()),
            Piece::Times => Piece::Times,
        };
        Self(self.0.into_iter().map(mark).collect())
    }

    pub(super) fn html(&self) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Atom(atom) if atom.is_tall => {
                format!("<math displaystyle=true>{}</math>", atom.markup)
            }
            Piece::Atom(atom) => format!("<math>{}</math>", atom.markup),
            Piece::Fraction(above, below) => format!(
                "<span class=fraction><span>{}</span><span>{}</span></span>",
                above.html(),
                below.html()
            ),
            Piece::Group(term) => format!("<span class=term>{}</span>", term.html()),
            // A word joiner and a soft hyphen, which the style sheet spells as ×.
            Piece::Times => "<span class=times>\u{2060}\u{ad}</span>".to_owned(),
        };
        self.0.iter().map(piece).collect()
    }
}
