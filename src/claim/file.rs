//! Claim files: formulae as data, in TOML. `docs/reviewing/verify.md` describes the format.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml::Spanned;

use super::notes::Notes;
use super::record::{
    Claim, Definitions, Erratum, Formula, Instance, Kind, Qualifications, Recorded,
};
use super::transcript::Transcript;
use crate::decide::Glossary;
use crate::formula::{Condition, Fault, Roles, Syntax};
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

/// What a file is read as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Claims,
    /// A claim needs no formula and no id, and the default is no theory.
    Notes,
}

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
    integers: Vec<Spanned<String>>,
    #[serde(default)]
    functions: Vec<Spanned<String>>,
    #[serde(default)]
    read: Vec<[String; 2]>,
    #[serde(default)]
    define: BTreeMap<String, Spanned<String>>,
    #[serde(rename = "where")]
    condition: Option<Spanned<String>>,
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
    id: Option<String>,
    equation: Option<String>,
    label: Option<String>,
    title: Option<String>,
    model: Option<Subject>,
    #[serde(default)]
    symbols: Vec<Spanned<String>>,
    #[serde(default)]
    integers: Vec<Spanned<String>>,
    #[serde(default)]
    functions: Vec<Spanned<String>>,
    #[serde(default)]
    read: Vec<[String; 2]>,
    #[serde(default)]
    define: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    cases: Vec<BTreeMap<String, i32>>,
    #[serde(rename = "where")]
    condition: Option<Spanned<String>>,
    #[serde(default)]
    latex: bool,
    formula: Option<Spanned<Formulae>>,
    states: Option<Spanned<Formulae>>,
    test: Option<Spanned<Formulae>>,
    #[serde(default)]
    qualified: Qualifications,
    #[serde(default)]
    causes: Vec<String>,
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
    /// Where each line after the first starts.
    lines: Vec<usize>,
    purpose: Purpose,
}

/// The names that a file, or a claim with its file, declares and defines.
#[derive(Clone)]
struct Names {
    glossary: Glossary,
    roles: Roles,
}

/// What the claims of a file share.
struct Shared {
    /// For each theory.
    names: [Names; 3],
    definitions: Arc<Definitions>,
    condition: Condition,
    model: Subject,
}

impl Formulae {
    fn texts(&self) -> &[String] {
        match self {
            Self::One(text) => std::slice::from_ref(text),
            Self::Several(texts) => texts,
        }
    }
}

fn definitions(define: &BTreeMap<String, Spanned<String>>) -> Arc<Definitions> {
    let name = |head: &str| head.split('(').next().unwrap_or(head).trim().to_owned();
    Arc::new(
        define
            .iter()
            .map(|(head, body)| (name(head), [head.clone(), body.get_ref().clone()]))
            .collect(),
    )
}

/// The claims in the file at `path`, or in each `.toml` file of the folder there.
pub(crate) fn claims(path: &Path) -> Result<Vec<Claim>, FileFault> {
    Ok(read(path, Purpose::Claims)?.claims)
}

pub(super) fn read(path: &Path, purpose: Purpose) -> Result<Notes, FileFault> {
    let shown = path.display().to_string();
    if !path.is_dir() {
        return parse(
            &shown,
            &table::read_text(path).map_err(|error| FileFault(error.to_string()))?,
            purpose,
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
    let mut claims = Vec::new();
    for file in &files {
        claims.extend(read(file, purpose)?.claims);
    }
    Ok(Notes::of(claims))
}

pub(super) fn parse(name: &str, text: &str, purpose: Purpose) -> Result<Notes, FileFault> {
    let lines = text.match_indices('\n').map(|(end, _)| end + 1).collect();
    let source = Source {
        name,
        lines,
        purpose,
    };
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
    if document.claim.is_empty() && purpose == Purpose::Claims || document.claim.len() > MAX_CLAIMS
    {
        return Err(FileFault(format!(
            "{name}: a claim file holds from 1 to {MAX_CLAIMS} `[[claim]]` tables"
        )));
    }
    let names = |subject: Subject| {
        let names = Names {
            glossary: subject.theory().glossary(),
            roles: Roles::default(),
        };
        source.extended(
            names,
            [&document.symbols, &document.integers, &document.functions],
            &document.define,
        )
    };
    let shared = Shared {
        names: [
            names(Subject::Scalar)?,
            names(Subject::Mode1)?,
            names(Subject::None)?,
        ],
        definitions: definitions(&document.define),
        condition: source.condition(document.condition.as_ref())?,
        model: document.model.unwrap_or(if purpose == Purpose::Notes {
            Subject::None
        } else {
            Subject::Scalar
        }),
    };
    let claims = document
        .claim
        .iter()
        .map(|entry| source.claim(entry, &document, &shared))
        .collect::<Result<_, _>>()?;
    let Names { glossary, roles } = shared.names[shared.model as usize].clone();
    Ok(Notes {
        subject: shared.model,
        glossary,
        roles,
        condition: shared.condition,
        claims,
    })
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
            1 + self.lines.partition_point(|start| *start <= offset)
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

    fn condition(&self, text: Option<&Spanned<String>>) -> Result<Condition, FileFault> {
        text.map_or(Ok(Condition::default()), |text| {
            self.within(text, |text| Syntax::Plain.condition(text))
        })
    }

    fn extended(
        &self,
        mut names: Names,
        [symbols, integers, functions]: [&[Spanned<String>]; 3],
        define: &BTreeMap<String, Spanned<String>>,
    ) -> Result<Names, FileFault> {
        for (declared, is_whole) in [(symbols, false), (integers, true)] {
            for name in declared {
                self.within(name, |name| {
                    if is_whole {
                        names.glossary.declare_whole(name)
                    } else {
                        names.glossary.declare(name)
                    }
                })?;
                names.roles.declare(name.get_ref());
            }
        }
        for head in functions {
            self.within(head, |head| match head.contains('(') {
                true => names.glossary.declare_function(head, &[]),
                false => Err(Fault::new(format!(
                    "give the function its arguments, as in \"{head}(x, t)\""
                ))),
            })?;
            names.roles.declare(head.get_ref());
        }
        for (head, body) in define {
            self.within(body, |body| names.glossary.define(head, body))?;
            names.roles.declare(head);
        }
        Ok(names)
    }

    /// Reads formulae in plain syntax, or as LaTeX if there is a transcript.
    fn formulae(
        &self,
        formulae: Option<&Spanned<Formulae>>,
        latex: Option<(&Transcript, Subject)>,
    ) -> Result<Vec<Formula>, FileFault> {
        let Some(formulae) = formulae else {
            return Ok(Vec::new());
        };
        let (texts, offset) = (formulae.get_ref().texts(), formulae.span().start);
        let origin = self.place(offset);
        let plain = |text: &String| match Syntax::Plain.equation(text) {
            Ok(equation) => Ok(Formula {
                equation,
                text: text.clone(),
                origin: origin.clone(),
            }),
            Err(fault) => Err((fault, text.clone())),
        };
        let read = match latex {
            Some((transcript, model)) => transcript.read(texts, model.theory().notation(), &origin),
            None => texts.iter().map(plain).collect(),
        };
        read.map_err(|(fault, text)| self.fault(offset, &fault.show(&text)))
    }

    fn claim(
        &self,
        entry: &Spanned<Entry>,
        document: &Document,
        shared: &Shared,
    ) -> Result<Claim, FileFault> {
        let (offset, entry) = (entry.span().start, entry.get_ref());
        let is_note = self.purpose == Purpose::Notes;
        let Some(id) = entry.id.as_ref().or(entry
            .label
            .as_ref()
            .or(entry.equation.as_ref())
            .filter(|_| is_note))
        else {
            return Err(self.fault(
                offset,
                if is_note {
                    "a note needs an `equation` or a `label`"
                } else {
                    "missing field `id`"
                },
            ));
        };
        let refused = |message: &str| self.fault(offset, &format!("claim {id:?}: {message}"));
        let model = entry.model.unwrap_or(shared.model);
        let declared = [&entry.symbols[..], &entry.integers, &entry.functions];
        let Names {
            glossary,
            mut roles,
        } = self.extended(
            shared.names[model as usize].clone(),
            declared,
            &entry.define,
        )?;
        entry
            .cases
            .iter()
            .take(1)
            .flat_map(BTreeMap::keys)
            .for_each(|name| roles.declare(name));
        let is_test = entry.test.is_some();
        if is_test && (entry.states.is_some() || entry.formula.is_some() && !entry.latex) {
            return Err(refused(
                "`test` stands in for `states`, and for a `formula` that is not LaTeX",
            ));
        }
        let stated = entry.states.as_ref().or(entry.test.as_ref());
        let states = self
            .formulae(stated, None)?
            .into_iter()
            .map(|formula| formula.equation);
        let reading = Transcript {
            copied: entry
                .formula
                .iter()
                .filter(|_| entry.latex)
                .flat_map(|formula| formula.get_ref().texts())
                .cloned()
                .collect(),
            label: entry.label.clone(),
            roles,
            replacements: [&entry.read[..], &document.read].concat(),
            states: stated.is_some().then(|| states.collect()),
        };
        if entry.formula.is_some()
            && !entry.latex
            && (entry.states.is_some() || !entry.read.is_empty())
        {
            return Err(refused("`states` and `read` go with `latex = true`"));
        }
        let printed = self.formulae(
            entry.test.as_ref().or(entry.formula.as_ref()),
            (entry.latex && !is_test).then_some((&reading, model)),
        )?;
        // A note with no formula of its own may give the correction in either syntax.
        let is_latex = |corrected: &Spanned<Formulae>| {
            entry.formula.is_none() && corrected.get_ref().texts().concat().contains(['\\', '{'])
        };
        let is_latex = entry.latex || entry.corrected.as_ref().is_some_and(is_latex);
        let corrected = self.formulae(
            entry.corrected.as_ref(),
            (is_latex && !is_test).then_some((&reading, model)),
        )?;
        let has_erratum = entry.corrected.is_some()
            || entry.kind.is_some()
            || entry.reaches_g.is_some()
            || entry.consequence.is_some()
            || !entry.causes.is_empty();
        let recorded = match (entry.status, &entry.reason) {
            _ if id.trim().is_empty() => return Err(refused("the id is empty")),
            (Status::Holds | Status::Misprint, _)
                if printed.is_empty() && (!is_note || entry.formula.is_some()) =>
            {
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
                    "`corrected`, `kind`, `reaches_g`, `causes` and `consequence` go with `status = \"misprint\"`",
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
                causes: entry.causes.clone(),
            }),
        };
        let points = entry.points.unwrap_or(POINTS);
        if !(1..=MAX_POINTS).contains(&points) || entry.cases.len() > MAX_CASES {
            return Err(refused(&format!(
                "`points` is from 1 to {MAX_POINTS}, and there are at most {MAX_CASES} `cases`"
            )));
        }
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
        let mut condition = self.condition(entry.condition.as_ref())?;
        condition.clauses.extend(shared.condition.clauses.clone());
        Ok(Claim {
            id: id.clone(),
            equation: entry.equation.as_ref().unwrap_or(id).clone(),
            title: entry.title.clone().unwrap_or_default(),
            section: document
                .section
                .clone()
                .unwrap_or_else(|| self.name.to_owned()),
            note: entry.note.clone(),
            origin: self.place(offset),
            model,
            condition,
            condition_text: entry
                .condition
                .as_ref()
                .map(|text| text.get_ref().clone())
                .unwrap_or_default(),
            definitions: [definitions(&entry.define), shared.definitions.clone()],
            reading,
            is_test,
            is_own: false,
            qualified: entry.qualified.clone(),
            instances: cases.iter().map(instance).collect::<Result<_, _>>()?,
            printed,
            recorded,
            points,
        })
    }
}
