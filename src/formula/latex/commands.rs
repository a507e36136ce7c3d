//! What each LaTeX command is.

/// Whether `name` is one of the `words`.
pub(crate) fn among(name: &str, words: &str) -> bool {
    words.split_ascii_whitespace().any(|word| word == name)
}

pub(super) const THIN: &str = ", ; : > * enspace thinspace medspace thickspace";
pub(super) const WIDE: &str = "quad qquad hfill eqno";
/// Commands that change only how a formula looks.
pub(super) const LAYOUT: &str = "! [ ] ( ) / nonumber notag displaystyle textstyle scriptstyle limits nolimits
    allowbreak displaybreak big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm middle rm it
    mathop mathord mathopen mathclose boxed smash ensuremath qedhere
    lefteqn shoveleft shoveright mathstrut strut relax protect xspace small footnotesize qed cancel bcancel xcancel";
/// Layout commands whose first argument is no part of the formula.
pub(super) const LAYOUT_WITH_ARGUMENT: &str =
    "label tag hspace vspace phantom vphantom hphantom color textcolor cancelto";
/// Environments that hold one formula.
pub(super) const DISPLAYS: &str =
    "equation split align aligned eqnarray multline multlined gather gathered displaymath";
/// Commands that set a name upright.
pub(super) const UPRIGHT: &str = "mathrm operatorname mathit mathsf mathtt";
/// Commands that hold prose.
pub(crate) const TEXT: &str = "text mbox hbox textrm textit textnormal textup textsf";
/// Upright words that are units of measure.
pub(super) const UNITS: &str =
    "m cm mm nm km g kg s ms sec min h hr Hz kHz rad deg N kN Pa kPa MPa GPa bar J kJ W K mol";
/// Commands that are letters.
pub(super) const LETTERS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa
    lambda mu nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda
    Xi Pi Sigma Upsilon Phi Psi Omega varGamma varDelta varTheta varLambda varPi varSigma varPhi varPsi varOmega
    ell hbar imath jmath varv infty";

/// The word that an accent or a typeface adds to a name.
pub(super) fn accent(command: &str) -> Option<&'static str> {
    Some(match command {
        "hat" | "widehat" => "hat",
        "bar" | "overline" => "bar",
        "tilde" | "widetilde" => "tilde",
        "check" => "check",
        "breve" => "breve",
        "dot" => "dot",
        "ddot" => "ddot",
        "dddot" => "dddot",
        "mathcal" | "mathscr" => "cal",
        "mathfrak" => "frak",
        "langle" => "mean",
        _ => return None,
    })
}

/// The operator or bracket that a command spells.
pub(super) fn mark(name: &str) -> Option<&'static str> {
    Some(match name {
        "{" | "lbrace" => "\\{",
        "}" | "rbrace" => "\\}",
        "lbrack" => "[",
        "rbrack" => "]",
        "vert" => "|",
        "lvert" => "\\left|",
        "rvert" => "\\right|",
        "rfloor" => "\\rfloor",
        "rceil" => "\\rceil",
        "cdot" | "times" => "*",
        "ast" => "∗",
        "otimes" => "⊗",
        "equiv" | "coloneqq" | "triangleq" => "=",
        "approx" | "simeq" | "sim" | "propto" | "cong" | "asymp" => "≈",
        "lt" => "<",
        "gt" => ">",
        "le" | "leq" | "leqslant" => "<=",
        "ge" | "geq" | "geqslant" => ">=",
        "ne" | "neq" => "!=",
        "land" | "wedge" => "and",
        "lor" | "vee" => "or",
        "prime" => "'",
        "to" | "rightarrow" | "longrightarrow" => "→",
        "downarrow" | "searrow" => "↓",
        "uparrow" | "nearrow" => "↑",
        "dots" | "cdots" | "ldots" | "dotsb" => "…",
        "over" => "\\over",
        "choose" => "\\choose",
        _ => return None,
    })
}

/// Why a formula with this command or upright word is not read, if it is of a kind that is not.
pub(super) fn unread(name: &str) -> Option<&'static str> {
    const VECTORS: &str = "mathbf textbf bf bm boldsymbol pmb vec overrightarrow underline vb va vu nabla grad div curl rot
        laplacian divergence gradient cross vdot tr Tr trace det diag norm | Vert lVert bra ket braket expval mqty mathbb";
    if among(name, VECTORS) {
        Some("vectors and tensors are not read")
    } else if among(name, "oint oiint iint iiint") {
        Some("contour, surface and volume integrals are not read")
    } else {
        None
    }
}

/// The plain name of a function that LaTeX sets upright, which may go without brackets.
pub(crate) fn function(command: &str) -> Option<String> {
    const CIRCULAR: &str = "sin cos tan cot sec csc sinh cosh tanh coth sech csch";
    let name = match command {
        "ln" | "Ln" | "Log" => "log",
        "sh" => "sinh",
        "ch" => "cosh",
        "th" => "tanh",
        "cth" => "coth",
        "tg" => "tan",
        "ctg" | "cotan" | "cotg" => "cot",
        "arctg" => "atan",
        "arsh" | "Arsh" => "asinh",
        "arth" | "Arth" => "atanh",
        "sgn" | "signum" => "sign",
        "Re" | "real" => "re",
        "Im" | "imaginary" => "im",
        "order" => "O",
        "ph" | "Arg" => "arg",
        "cosec" => "csc",
        "cosech" => "csch",
        "vqty" => "abs",
        "Erf" => "erf",
        "Erfc" => "erfc",
        _ if among(command, CIRCULAR)
            || among(command, "exp log lg abs sign conj re im arg erf erfc floor") =>
        {
            command
        }
        _ => {
            let mut stems = ["arc", "arg", "ar", "a"]
                .into_iter()
                .filter_map(|prefix| command.strip_prefix(prefix));
            return stems
                .find(|stem| among(stem, CIRCULAR))
                .map(|stem| format!("a{stem}"));
        }
    };
    Some(name.to_owned())
}
