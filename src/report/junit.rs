//! JUnit XML, which CI servers display.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

/// One test in the report.
pub(crate) struct Case {
    pub(crate) name: String,
    /// The group under which a server lists the case.
    pub(crate) class: String,
    pub(crate) outcome: Outcome,
}

/// How a case ended, with a message. A message's first line is its summary.
pub(crate) enum Outcome {
    /// The message may be empty.
    Pass(String),
    Fail(String),
    Skip(String),
}

/// Writes a report of one suite.
pub(crate) fn write(
    suite: &str,
    cases: impl IntoIterator<Item = Case>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut suite = TestSuite::new(legible(suite));
    suite.add_test_cases(cases.into_iter().map(test_case));
    let mut report = Report::new("crackfront");
    report.add_test_suite(suite);
    let xml = report.to_string().map_err(io::Error::other)?;
    writeln!(out, "{}", xml.trim_end())
}

fn test_case(case: Case) -> TestCase {
    let explained = |mut status: TestCaseStatus, message: &str| {
        status.set_message(legible(message.lines().next().unwrap_or_default()));
        status.set_description(legible(message));
        status
    };
    let status = match &case.outcome {
        Outcome::Pass(_) => TestCaseStatus::success(),
        Outcome::Fail(message) => explained(
            TestCaseStatus::non_success(NonSuccessKind::Failure),
            message,
        ),
        Outcome::Skip(message) => explained(TestCaseStatus::skipped(), message),
    };
    let mut test = TestCase::new(legible(&case.name), status);
    test.set_classname(legible(&case.class));
    if let Outcome::Pass(message) = &case.outcome
        && !message.is_empty()
    {
        test.set_system_out(legible(message));
    }
    test
}

/// Spells out the characters that XML 1.0 forbids or that a terminal would act on.
fn legible(text: &str) -> String {
    let mut legible = String::with_capacity(text.len());
    for character in text.chars() {
        if character != '\n'
            && (character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'))
        {
            legible.extend(character.escape_default());
        } else {
            legible.push(character);
        }
    }
    legible
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outcomes_are_counted_and_users_text_stays_text() {
        let awkward = "<a & \"b\">]]>\u{1b}[31m\u{ffff}";
        let outcomes = [Outcome::Pass, Outcome::Fail, Outcome::Skip];
        let cases = outcomes.map(|outcome| Case {
            name: awkward.to_owned(),
            class: awkward.to_owned(),
            outcome: outcome(format!("{awkward}\nmore")),
        });
        let mut xml = Vec::new();
        write("suite", cases, &mut xml).unwrap();
        let document = roxmltree::Document::parse(str::from_utf8(&xml).unwrap()).unwrap();
        let element = |name| {
            document
                .descendants()
                .find(|node| node.has_tag_name(name))
                .unwrap()
        };
        let spelled = "<a & \"b\">]]>\\u{1b}[31m\\u{ffff}";
        assert_eq!(element("testsuite").attribute("tests"), Some("3"));
        assert_eq!(element("testsuite").attribute("failures"), Some("1"));
        assert_eq!(element("testcase").attribute("name"), Some(spelled));
        assert_eq!(element("failure").attribute("message"), Some(spelled));
        assert_eq!(element("skipped").attribute("message"), Some(spelled));
        assert_eq!(
            element("system-out").text(),
            Some(&*format!("{spelled}\nmore"))
        );
    }
}
