use super::*;

/// The MathML in a short notation: `frac{…}`, `sub{…}`, `sup{…}`, and ⟦…⟧ around what is marked.
fn outline(html: &str) -> String {
    let (mut outline, mut closers) = (String::new(), Vec::new());
    for part in html.split('<').skip(1) {
        let (tag, text) = part.split_once('>').unwrap();
        let (open, close) = match tag {
            _ if tag.starts_with('/') => (closers.pop().unwrap(), None),
            "mrow class=changed" => ("⟦".to_owned(), Some("⟧")),
            "mrow class=bar" => ("bar{".to_owned(), Some("}")),
            "mfrac" | "msub" | "msup" | "msubsup" | "msqrt" => {
                (format!("{}{{", &tag[1..]), Some("}"))
            }
            _ => (String::new(), Some("")),
        };
        closers.extend(close.map(str::to_owned));
        outline += &(open + text);
    }
    assert!(closers.is_empty(), "{html}");
    outline.replace(['\u{2060}', '\u{ad}'], "")
}

#[test]
fn formulae_read_as_the_paper_has_them() {
    for (text, expected) in [
        ("B32 + dG2 - Lambda1p", "sup{B(3/2)}+sup{δG(2)}−subsup{Λ1+}"),
        ("f_tt*tp*Sbar", "sub{ftt}t′bar{S}"),
        ("V/(4*alpha^2)*f_t^2", "frac{V4sup{α2}}subsup{ft2}"),
        ("Pi[f^2]/2", "frac{12}Π[sup{f2}]"),
        ("times(2*kP1, f)", "{2|k|sub{P1}}[f]"),
        ("integral(x - 1, x, b, a)", "subsup{∫ba}(x−1)dx"),
        ("diff(diff(u, t), t)", "frac{sup{∂2}u∂sup{t2}}"),
        ("sqrt(1 - s^2)*exp(I*x/2)", "sqrt{1−sup{s2}}sup{eix/2}"),
    ] {
        assert_eq!(outline(&spelled(text)), expected);
    }
}

#[test]
fn brackets_and_dots_keep_the_meaning() {
    for (text, expected) in [
        ("a - (b - c)", "a−(b−c)"),
        ("a*(-b)", "a(−b)"),
        ("(-a)^2", "sup{(−a)2}"),
        ("(a^b)^c", "sup{(sup{ab})c}"),
        ("H1^2", "sup{(sup{H(1)})2}"),
        ("kP1^2", "sup{(|k|sub{P1})2}"),
        ("x^(a/(b*c))", "sup{xa/(bc)}"),
        ("x^(1/2*a)", "sup{x(1/2)a}"),
        ("2*3", "2⋅3"),
        ("2*1/2", "2⋅frac{12}"),
        ("1e3^2", "sup{(1×sup{103})2}"),
        ("factorial(2*n)", "(2n)!"),
        ("sum(j, j, 1, n)*a", "(∑j=1nj)a"),
    ] {
        assert_eq!(outline(&spelled(text)), expected);
    }
}

#[test]
fn only_the_difference_is_marked() {
    for (printed, corrected, expected) in [
        ("y = a + v*b", "y = a + V*b", ["y=a+⟦v⟧b", "y=a+⟦V⟧b"]),
        ("y = a + b", "y = a - b", ["y=a⟦+⟧b", "y=a⟦−⟧b"]),
        ("y = a*b", "y = -a*b", ["y=ab", "y=⟦−⟧ab"]),
        ("y = a + 1/2*a", "y = a + a", ["y=a+frac{⟦1⟧⟦2⟧}a", "y=a+a"]),
        ("y = a*b*c", "y = a + b*c", ["y=abc", "y=a⟦+⟧bc"]),
        ("y = a", "y = a + b", ["y=a", "y=a⟦+⟧⟦b⟧"]),
    ] {
        let [old, new] =
            [printed, corrected].map(|text| formula::Syntax::Plain.equation(text).unwrap());
        let difference = Difference::between(&[&old], &[&new]);
        assert_eq!(
            [&old, &new].map(|side| outline(&equation(side, &difference))),
            expected
        );
    }
}

#[test]
fn a_long_formula_breaks_and_loses_nothing() {
    let sum: Vec<String> = (100..160).map(|n| format!("{n}*x")).collect();
    let sum = sum.join(" + ");
    for form in [
        "#",
        "1/(#)",
        "sqrt(#)",
        "x^(#)",
        "(#)^2",
        "exp(#)",
        "Pi[#]",
        "integral(x, x, 0, #)",
    ] {
        let html = spelled(&form.replace('#', &sum));
        assert!(html.matches("<math").count() >= 60, "{form}");
        assert_eq!(
            outline(&html).matches(&sum.replace(['*', ' '], "")).count(),
            1,
            "{form}"
        );
    }
}

#[test]
fn deep_nesting_does_not_set_a_part_twice_at_each_level() {
    for form in ["x^(#)", "(#)^2", "exp(#)", "at(x, x, #)", "sqrt(#)"] {
        let text = (0..40).fold("y".to_owned(), |inner, _| form.replace('#', &inner));
        let html = crate::budget::Limits::default()
            .apply(|| expression(&formula::expression(&text).unwrap()));
        assert_eq!(html.matches(">y<").count(), 1, "{form}");
    }
}
