//! A claim: one record that drives both the check and the page.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};
use std::sync::Arc;

use super::file::FileFault;
use super::transcript::Transcript;
use crate::decide::Glossary;
use crate::decide::Judge;
use crate::decide::meaning::Definition;
use crate::formula::{Condition, Equation, Fault};
use crate::manuscript::Statement;
use crate::theory::Subject;

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    /// Permanent and readable.
    pub(crate) id: String,
    /// An equation's number, or a short locator.
    pub(crate) equation: String,
    pub(crate) title: String,
    pub(crate) section: String,
    pub(crate) note: Option<String>,
    /// The file and line.
    pub(crate) origin: String,
    pub(crate) model: Subject,
    pub(crate) condition: Condition,
    pub(super) condition_text: String,
    /// The claim's own definitions, and its file's, which they hide.
    pub(super) definitions: [Arc<Definitions>; 2],
    pub(crate) instances: Vec<Instance>,
    /// The formulae as printed. A premise may have none.
    pub(crate) printed: Vec<Formula>,
    pub(crate) recorded: Recorded,
    pub(super) points: usize,
    pub(super) reading: Transcript,
    /// Whether its formulae stand in for what is printed.
    pub(crate) is_test: bool,
    /// Whether it is a check of this project, and not a statement of the paper.
    pub(crate) is_own: bool,
    pub(crate) qualified: Qualifications,
}

/// How a verdict falls short of "true as printed, in general".
#[derive(Clone, Debug, Default, serde::Deserialize, serde::Serialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Qualifications {
    /// The causes that must be corrected first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) correction: Vec<String>,
    /// A range narrower than the printed one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) range: Option<String>,
    /// The examples, or the part, on which alone it was decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) examples: Option<String>,
    /// The definition that makes it true.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) definition: Option<String>,
}

impl Qualifications {
    /// Each as a phrase.
    pub(crate) fn phrases(&self) -> Vec<String> {
        let mut phrases = Vec::new();
        for (lead, texts) in [
            ("after correcting:", &self.correction[..]),
            ("only for", self.range.as_slice()),
            ("shown only on", self.examples.as_slice()),
            ("by definition of", self.definition.as_slice()),
        ] {
            phrases.extend(texts.iter().map(|text| format!("{lead} {text}")));
        }
        phrases
    }
}

/// The head and the body of each definition, as written, by its name.
pub(super) type Definitions = BTreeMap<String, [String; 2]>;

/// Where in a manuscript a statement is.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub(super) id: String,
    /// The number that LaTeX prints, or a locator.
    pub(super) equation: String,
    pub(crate) is_numbered: bool,
    pub(crate) is_inline: bool,
    pub(crate) label: Option<String>,
    pub(crate) file: Arc<str>,
    pub(crate) line: u32,
    /// With the author's macros expanded.
    pub(crate) latex: String,
    /// The link of a chain that its status is about, counted from 1, and that link's LaTeX.
    pub(crate) link: Option<(usize, String)>,
}

impl Origin {
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }

    /// How another statement refers to it.
    pub(super) fn name(&self) -> String {
        if self.is_numbered {
            format!("({})", self.equation)
        } else {
            format!("line {}", self.line)
        }
    }
}

/// The claim with one choice of its whole-number parameters.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub(super) glossary: Glossary,
    pub(crate) case: BTreeMap<String, i32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) equation: Equation,
    pub(super) text: String,
    pub(super) origin: String,
}

/// The outcome that the file records.
#[derive(Clone, Debug)]
pub(crate) enum Recorded {
    Holds,
    Misprint(Erratum),
    Premise,
    Undecided(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Erratum {
    pub(crate) corrected: Vec<Formula>,
    pub(crate) kind: Kind,
    /// Whether a reader who computes G from the printed results gets a wrong value by it.
    pub(crate) reaches_g: Option<bool>,
    pub(crate) consequence: Option<String>,
    /// The slips that it shares with other misprints.
    pub(super) causes: Vec<String>,
}

/// Gravest first.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Mathematics,
    /// A slip whose intent is plain from the page, such as v for V.
    Notation,
    /// False only if taken literally: a shorthand, a free choice or an unstated range. No error.
    Convention,
}

impl Display for Kind {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Mathematics => "mathematics",
            Self::Notation => "notation",
            Self::Convention => "convention",
        })
    }
}

impl Erratum {
    /// Its kind, and whether it reaches G.
    pub(crate) fn classification(&self) -> String {
        let reach = self.reaches_g.map_or("", |reaches| {
            if reaches {
                "; it reaches G"
            } else {
                "; it does not reach G"
            }
        });
        format!("{}{reach}", self.kind)
    }
}

impl Claim {
    /// A statement that has no note, before any formula is read from it.
    pub(super) fn from_source(origin: &Origin, statement: &Statement, model: Subject) -> Self {
        Self {
            id: origin.id.clone(),
            equation: origin.equation.clone(),
            title: String::new(),
            section: statement.context.section.to_string(),
            note: None,
            origin: origin.place(),
            model,
            condition: Condition::default(),
            condition_text: String::new(),
            definitions: Default::default(),
            instances: Vec::new(),
            printed: Vec::new(),
            recorded: Recorded::Holds,
            points: 0,
            reading: Transcript::default(),
            is_test: false,
            is_own: false,
            qualified: Qualifications::default(),
        }
    }

    /// `(A.34)`, or the locator.
    pub(crate) fn label(&self) -> String {
        let is_short = self.instances.is_empty()
            && !self.equation.contains(' ')
            && self.equation != "unnumbered";
        if super::is_numbered(&self.equation) || is_short {
            format!("({})", self.equation)
        } else {
            self.equation.clone()
        }
    }

    /// The title, or else the id.
    pub(crate) fn heading(&self) -> &str {
        if self.title.is_empty() {
            &self.id
        } else {
            &self.title
        }
    }

    /// The LaTeX that it holds verbatim.
    pub(crate) fn latex(&self) -> Option<String> {
        let copied = &self.reading.copied;
        (!copied.is_empty()).then(|| copied.join(", \\quad "))
    }

    /// The causes of a misprint. One that names none is its own.
    pub(crate) fn causes(&self) -> Vec<&str> {
        match self.erratum().map(|erratum| &erratum.causes[..]) {
            None => Vec::new(),
            Some([]) => vec![self.heading()],
            Some(causes) => causes.iter().map(String::as_str).collect(),
        }
    }

    /// The values of the whole-number parameters, as `j = 1; j = 2`.
    pub(crate) fn cases(&self) -> String {
        let case = |instance: &Instance| {
            instance
                .case
                .iter()
                .map(|(name, value)| format!("{name} = {value}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        self.instances
            .iter()
            .map(case)
            .collect::<Vec<_>>()
            .join("; ")
    }

    pub(crate) fn erratum(&self) -> Option<&Erratum> {
        if let Recorded::Misprint(erratum) = &self.recorded {
            Some(erratum)
        } else {
            None
        }
    }

    /// The formulae that are recorded to be true.
    pub(super) fn true_formulae(&self) -> &[Formula] {
        match &self.recorded {
            Recorded::Holds | Recorded::Premise => &self.printed,
            Recorded::Misprint(erratum) => &erratum.corrected,
            Recorded::Undecided(_) => &[],
        }
    }

    /// The file's definitions that the formulae use, directly or through others, as `head = body`.
    pub(crate) fn definitions_used(&self) -> Vec<String> {
        fn names(text: &str) -> impl Iterator<Item = &str> {
            text.split(|character: char| !character.is_alphanumeric() && character != '_')
        }
        let formulae = self
            .printed
            .iter()
            .chain(self.true_formulae())
            .map(|formula| formula.equation.to_string());
        let mut texts: Vec<String> = formulae.chain([self.condition.to_string()]).collect();
        let (mut used, mut next) = (Vec::new(), 0);
        while let Some(text) = texts.get(next).cloned() {
            for name in names(&text) {
                let Some([head, body]) = self.definitions.iter().find_map(|known| known.get(name))
                else {
                    continue;
                };
                // A claim's symbol hides its file's definition.
                let mut glossaries = self.instances.iter().map(|it| it.glossary.get(name));
                if glossaries.any(|known| !matches!(known, Some(Definition::Formula { .. }))) {
                    continue;
                }
                let line = format!(
                    "{head} = {}",
                    body.split_whitespace().collect::<Vec<_>>().join(" ")
                );
                if !used.contains(&line) {
                    used.push(line);
                    // A parameter hides a definition of the same name.
                    let is_free =
                        |name: &&str| names(head).skip(1).all(|parameter| parameter != *name);
                    texts.push(names(body).filter(is_free).collect::<Vec<_>>().join(" "));
                }
            }
            next += 1;
        }
        used
    }

    pub(super) fn judge<'a>(&self, instance: &'a Instance) -> Result<Judge<'a>, FileFault> {
        Judge::new(self.model.theory(), &instance.glossary, &self.condition)
            .map_err(|fault| self.fault(&self.origin, &fault, &self.condition_text))
    }

    pub(super) fn fault(&self, origin: &str, fault: &Fault, text: &str) -> FileFault {
        FileFault(format!(
            "{origin}: claim {:?}: {}",
            self.id,
            fault.show(text)
        ))
    }
}
