//! The characters that arrive when a formula is pasted from a page.

/// The name of a Greek letter, as LaTeX and the plain syntax both spell it.
pub(super) fn greek(character: char) -> Option<&'static str> {
    Some(match character {
        'α' => "alpha",
        'β' => "beta",
        'γ' => "gamma",
        'δ' => "delta",
        'ε' | 'ϵ' => "epsilon",
        'ζ' => "zeta",
        'η' => "eta",
        'θ' | 'ϑ' => "theta",
        'κ' => "kappa",
        'λ' => "lambda",
        'μ' | 'µ' => "mu",
        'ν' => "nu",
        'ξ' => "xi",
        'π' => "pi",
        'ρ' => "rho",
        'σ' => "sigma",
        'τ' => "tau",
        'φ' | 'ϕ' => "phi",
        'χ' => "chi",
        'ψ' => "psi",
        'Δ' => "Delta",
        'Σ' => "Sigma",
        'Φ' => "Phi",
        'ω' => "omega",
        'Γ' => "Gamma",
        'Θ' => "Theta",
        'Λ' => "Lambda",
        'Π' => "Pi",
        'Υ' => "Upsilon",
        'Ψ' => "Psi",
        'Ω' => "Omega",
        _ => return None,
    })
}

/// The ASCII spelling of an operator or bracket.
pub(super) fn mark(character: char) -> Option<&'static str> {
    const ASCII: &str = "+-*/^()[],=<>";
    Some(match character {
        '−' | '–' => "-",
        '·' | '⋅' | '×' => "*",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        _ => return ASCII.find(character).map(|index| &ASCII[index..=index]),
    })
}

/// The digit or mark that a raised character shows.
pub(super) fn superscript(character: char) -> Option<char> {
    let index = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᐟ"
        .chars()
        .position(|raised| raised == character)?;
    "0123456789+-()/".chars().nth(index)
}

/// The digit that a lowered character shows.
pub(super) fn subscript(character: char) -> Option<char> {
    char::from_digit(u32::from(character).checked_sub(u32::from('₀'))?, 10)
}
