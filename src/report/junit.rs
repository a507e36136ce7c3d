//! JUnit XML, which CI servers display, as Jenkins's schema `junit-10.xsd` defines it.

use std::io::{self, Write};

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
    let (mut body, mut tests, mut failures, mut skipped) = (String::new(), 0, 0, 0);
    for case in cases {
        tests += 1;
        failures += usize::from(matches!(case.outcome, Outcome::Fail(_)));
        skipped += usize::from(matches!(case.outcome, Outcome::Skip(_)));
        body += &test_case(&case);
    }
    let suite = escape(suite);
    writeln!(
        out,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="crackfront" tests="{tests}" failures="{failures}" errors="0">
    <testsuite name="{suite}" tests="{tests}" skipped="{skipped}" errors="0" failures="{failures}">
{body}    </testsuite>
</testsuites>"#
    )
}

fn test_case(case: &Case) -> String {
    let (name, class) = (escape(&case.name), escape(&case.class));
    let start = format!(r#"        <testcase name="{name}" classname="{class}""#);
    let explained = |tag: &str, message: &str| {
        let summary = escape(message.lines().next().unwrap_or_default());
        format!(r#"<{tag} message="{summary}">{}</{tag}>"#, escape(message))
    };
    let content = match &case.outcome {
        Outcome::Pass(message) if message.is_empty() => return start + "/>\n",
        Outcome::Pass(message) => format!("<system-out>{}</system-out>", escape(message)),
        Outcome::Fail(message) => explained("failure", message),
        Outcome::Skip(message) => explained("skipped", message),
    };
    format!("{start}>\n            {content}\n        </testcase>\n")
}

/// Escapes markup, and spells out what XML 1.0 forbids or a terminal would act on.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&apos;",
            '\n' => escaped.push('\n'),
            _ if character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                escaped.extend(character.escape_default());
            }
            _ => escaped.push(character),
        }
    }
    escaped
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
        assert_eq!(element("testsuite").attribute("skipped"), Some("1"));
        assert_eq!(element("testcase").attribute("name"), Some(spelled));
        assert_eq!(element("failure").attribute("message"), Some(spelled));
        assert_eq!(element("skipped").attribute("message"), Some(spelled));
        // The schema allows all of these, and no `skipped` on `testsuites`.
        for (name, expected) in [
            ("testsuites", "name tests failures errors"),
            ("testsuite", "name tests skipped errors failures"),
            ("testcase", "name classname"),
            ("failure", "message"),
            ("skipped", "message"),
            ("system-out", ""),
        ] {
            let attributes = Vec::from_iter(element(name).attributes().map(|it| it.name()));
            assert_eq!(attributes.join(" "), expected);
        }
        assert_eq!(
            element("system-out").text(),
            Some(&*format!("{spelled}\nmore"))
        );
    }
}
