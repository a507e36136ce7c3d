//! Claim files: formulae as data, in TOML. `docs/reviewing/verify.md` describes the format.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use super::record::{Claim, Erratum, Formula, Instance, Kind, Recorded};
use crate::decide::Glossary;
use crate::formula::{Condition, Fault, Syntax};
use crate::table;
use crate::theory::Subject;

/// The format that this release writes about, and the newest that it reads.
const FORMAT: i64 = 1;
const MAX_CLAIMS: usize = 10_000;
const MAX_CASES: usize = 100;
/// The points at which a numerical claim is sampled, unless it says otherwise, and the most that it may ask for.
const POINTS: usize = 18;
const MAX_POINTS: usize = 1000;

/// What is wrong with a claim file, and where.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct FileFault(pub(crate) String);

#[derive(Deserialize)]
struct Header {
    format: Option<Spanned<i64>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    #[serde(rename = "format")]
    _format: i64,
    section: Option<String>,
    model: Option<Subject>,
    #[serde(default)]
    symbols: Vec<Spanned<String>>,
    #[serde(default)]
    define: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    claim: Vec<Spanned<Entry>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a formula, or a list of formulae")]
enum Formulae {
    One(String),
    Several(Vec<String>),
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Status {
    #[default]
    Holds,
    Misprint,
    Premise,
    Undecided,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    id: String,
    equation: Option<String>,
    title: Option<String>,
    model: Option<Subject>,
    #[serde(default)]
    symbols: Vec<Spanned<String>>,
    #[serde(default)]
    define: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    cases: Vec<BTreeMap<String, i32>>,
    #[serde(rename = "where")]
    condition: Option<Spanned<String>>,
    #[serde(default)]
    latex: bool,
    formula: Option<Spanned<Formulae>>,
    #[serde(default)]
    status: Status,
    corrected: Option<Spanned<Formulae>>,
    kind: Option<Kind>,
    reaches_g: Option<bool>,
    consequence: Option<String>,
    reason: Option<String>,
    note: Option<String>,
    points: Option<usize>,
}

struct Source<'a> {
    name: &'a str,
    text: &'a str,
}

/// The claims in the file at `path`, or in each `.toml` file of the folder there.
pub(crate) fn read(path: &Path) -> Result<Vec<Claim>, FileFault> {
    let shown = path.display().to_string();
    if !path.is_dir() {
        return parse(
            &shown,
            &table::read_text(path).map_err(|error| FileFault(error.to_string()))?,
        );
    }
    let entries = std::fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<std::path::PathBuf> =
        entries.map_err(|error| FileFault(format!("{shown}: {error}")))?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
            && !file.is_dir()
    });
    files.sort();
    if files.is_empty() {
        return Err(FileFault(format!(
            "{shown}: the folder holds no .toml file"
        )));
    }
    Ok(files
        .iter()
        .map(|file| read(file))
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

pub(super) fn parse(name: &str, text: &str) -> Result<Vec<Claim>, FileFault> {
    let source = Source { name, text };
    let malformed = |error: toml::de::Error| {
        let has_backslash = error.span().is_some_and(|span| {
            text[..span.start.min(text.len())].ends_with('\\') || error.message().contains("escape")
        });
        let advice = if has_backslash {
            "; write LaTeX between single quotes"
        } else {
            ""
        };
        FileFault(format!("{name}: {}{advice}", error.to_string().trim_end()))
    };
    match toml::from_str::<Header>(text).map_err(malformed)?.format {
        None => {
            return Err(FileFault(format!(
                "{name}: a claim file starts with `format = {FORMAT}`"
            )));
        }
        Some(format) if *format.get_ref() != FORMAT => {
            let message = format!(
                "this release reads format {FORMAT}, not {}; a newer release may read it",
                format.get_ref()
            );
            return Err(source.fault(format.span().start, &message));
        }
        Some(_) => {}
    }
    let document: Document = toml::from_str(text).map_err(malformed)?;
    if document.claim.is_empty() || document.claim.len() > MAX_CLAIMS {
        return Err(FileFault(format!(
            "{name}: a claim file holds from 1 to {MAX_CLAIMS} `[[claim]]` tables"
        )));
    }
    let glossary = |model: Subject| {
        source.extended(
            model.theory().glossary(),
            &document.symbols,
            &document.define,
        )
    };
    let glossaries = [
        glossary(Subject::Scalar)?,
        glossary(Subject::Mode1)?,
        glossary(Subject::None)?,
    ];
    document
        .claim
        .iter()
        .map(|entry| source.claim(entry, &document, &glossaries))
        .collect()
}

/// Refuses two claims with one id, since reports link to claims by it.
pub(crate) fn require_distinct_ids(claims: &[Claim]) -> Result<(), FileFault> {
    let mut seen = HashSet::new();
    match claims.iter().find(|claim| !seen.insert(&claim.id)) {
        Some(claim) => Err(FileFault(format!(
            "{}: the id {:?} is used twice",
            claim.origin, claim.id
        ))),
        None => Ok(()),
    }
}

impl Source<'_> {
    fn place(&self, offset: usize) -> String {
        format!(
            "{}:{}",
            self.name,
            1 + self
                .text
                .bytes()
                .take(offset)
                .filter(|byte| *byte == b'\n')
                .count()
        )
    }

    fn fault(&self, offset: usize, message: &str) -> FileFault {
        FileFault(format!("{}: {message}", self.place(offset)))
    }

    fn within<T>(
        &self,
        text: &Spanned<String>,
        read: impl FnOnce(&str) -> Result<T, Fault>,
    ) -> Result<T, FileFault> {
        read(text.get_ref())
            .map_err(|fault| self.fault(text.span().start, &fault.show(text.get_ref())))
    }

    fn extended(
        &self,
        mut glossary: Glossary,
        symbols: &[Spanned<String>],
        define: &BTreeMap<String, Spanned<String>>,
    ) -> Result<Glossary, FileFault> {
        symbols
            .iter()
            .try_for_each(|symbol| self.within(symbol, |name| glossary.declare(name)))?;
        define
            .iter()
            .try_for_each(|(head, body)| self.within(body, |body| glossary.define(head, body)))?;
        Ok(glossary)
    }

    fn formulae(
        &self,
        formulae: Option<&Spanned<Formulae>>,
        syntax: Syntax,
    ) -> Result<Vec<Formula>, FileFault> {
        let Some(formulae) = formulae else {
            return Ok(Vec::new());
        };
        let texts = match formulae.get_ref() {
            Formulae::One(text) => std::slice::from_ref(text),
            Formulae::Several(texts) => texts,
        };
        let offset = formulae.span().start;
        let formula = |text: &String| match syntax.equation(text) {
            Ok(equation) => Ok(Formula {
                equation,
                text: text.clone(),
                origin: self.place(offset),
            }),
            Err(fault) => Err(self.fault(offset, &fault.show(text))),
        };
        texts.iter().map(formula).collect()
    }

    fn claim(
        &self,
        entry: &Spanned<Entry>,
        document: &Document,
        glossaries: &[Glossary; 3],
    ) -> Result<Claim, FileFault> {
        let (offset, entry) = (entry.span().start, entry.get_ref());
        let refused =
            |message: &str| self.fault(offset, &format!("claim {:?}: {message}", entry.id));
        let model = entry.model.or(document.model).unwrap_or(Subject::Scalar);
        let syntax = if entry.latex {
            Syntax::Latex(model.theory().notation())
        } else {
            Syntax::Plain
        };
        let printed = self.formulae(entry.formula.as_ref(), syntax)?;
        let corrected = self.formulae(entry.corrected.as_ref(), syntax)?;
        let has_erratum = entry.corrected.is_some()
            || entry.kind.is_some()
            || entry.reaches_g.is_some()
            || entry.consequence.is_some();
        let recorded = match (entry.status, &entry.reason) {
            _ if entry.id.trim().is_empty() => return Err(refused("the id is empty")),
            (Status::Holds | Status::Misprint, _) if printed.is_empty() => {
                return Err(refused("it needs a `formula`"));
            }
            (Status::Misprint, _) if corrected.is_empty() => {
                return Err(refused("a misprint needs its `corrected` form"));
            }
            (Status::Undecided, None) => {
                return Err(refused("an undecided claim needs its `reason`"));
            }
            (status, _) if has_erratum && status != Status::Misprint => {
                return Err(refused(
                    "`corrected`, `kind`, `reaches_g` and `consequence` go with `status = \"misprint\"`",
                ));
            }
            (Status::Undecided, Some(reason)) => Recorded::Undecided(reason.clone()),
            (_, Some(_)) => return Err(refused("`reason` goes with `status = \"undecided\"`")),
            (Status::Holds, _) => Recorded::Holds,
            (Status::Premise, _) => Recorded::Premise,
            (Status::Misprint, _) => Recorded::Misprint(Erratum {
                corrected,
                kind: entry.kind.unwrap_or(Kind::Mathematics),
                reaches_g: entry.reaches_g,
                consequence: entry.consequence.clone(),
            }),
        };
        let points = entry.points.unwrap_or(POINTS);
        if !(1..=MAX_POINTS).contains(&points) || entry.cases.len() > MAX_CASES {
            return Err(refused(&format!(
                "`points` is from 1 to {MAX_POINTS}, and there are at most {MAX_CASES} `cases`"
            )));
        }
        let glossary = self.extended(
            glossaries[model as usize].clone(),
            &entry.symbols,
            &entry.define,
        )?;
        let instance = |case: &BTreeMap<String, i32>| {
            let mut glossary = glossary.clone();
            case.iter()
                .try_for_each(|(name, value)| glossary.define(name, &value.to_string()))
                .map_err(|fault| refused(&fault.message))?;
            Ok(Instance {
                glossary,
                case: case.clone(),
            })
        };
        let no_case = [BTreeMap::new()];
        let cases = if entry.cases.is_empty() {
            &no_case[..]
        } else {
            &entry.cases
        };
        let condition = entry
            .condition
            .as_ref()
            .map(|text| self.within(text, |text| Syntax::Plain.condition(text)))
            .transpose()?;
        let definitions = document.define.iter().chain(&entry.define);
        Ok(Claim {
            id: entry.id.clone(),
            equation: entry.equation.clone().unwrap_or_else(|| entry.id.clone()),
            title: entry.title.clone().unwrap_or_default(),
            section: document
                .section
                .clone()
                .unwrap_or_else(|| self.name.to_owned()),
            note: entry.note.clone(),
            origin: self.place(offset),
            model,
            condition: condition.unwrap_or(Condition::default()),
            condition_text: entry
                .condition
                .as_ref()
                .map(|text| text.get_ref().clone())
                .unwrap_or_default(),
            definitions: definitions
                .map(|(head, body)| (head.clone(), body.get_ref().clone()))
                .collect(),
            instances: cases.iter().map(instance).collect::<Result<_, _>>()?,
            printed,
            recorded,
            points,
        })
    }
}
