//! The steps from Navier's equations to μ, laid out for a reader.

use dashu_base::{Signed, UnsignedAbs};

use super::document::{Cell, Item, Label, Section};
use super::navier::{HALF_SPACE, Variable, Wave};
use super::steps::section;
use crate::algebra::{Laurent, Notation, signed_list};

/// By [`Variable`], in both notations.
const NAMES: [[&str; 2]; 6] = [
    ["I", "i"],
    ["a", "a"],
    ["alpha_a", r"\alpha_a"],
    ["alpha_b", r"\alpha_b"],
    ["r", "r"],
    ["zeta", r"\zeta"],
];

fn spelled(polynomial: &Laurent, notation: Notation) -> String {
    signed_list(polynomial.terms().map(|(powers, value)| {
        let numbers = [
            value.numerator().unsigned_abs(),
            value.denominator().clone(),
        ];
        let mut sides =
            numbers.map(|size| Vec::from_iter((!size.is_one()).then(|| size.to_string())));
        for &(variable, power) in powers.iter().rev() {
            let name = NAMES[variable][notation as usize].to_owned();
            let degree = 1 + i64::from(variable == Variable::ZetaSquared as usize);
            sides[usize::from(power < 0)]
                .push(notation.power(name, degree * i64::from(power.abs())));
        }
        let [above, below] = sides.each_ref().map(|side| notation.product(side));
        let size = match (notation, sides[1].len()) {
            (_, 0) => above,
            (Notation::Text, 1) => format!("{above}/{below}"),
            (Notation::Text, _) => format!("{above}/({below})"),
            (Notation::Latex, _) => format!(r"\frac{{{above}}}{{{below}}}"),
        };
        (value.is_negative(), size)
    }))
}

/// Words, and then a symbol in both notations.
fn named(words: &str, [text, latex]: [&str; 2]) -> Label {
    Label::new(
        format!("{words} {text}"),
        format!(r"\text{{{words} }} {latex}"),
    )
}

fn row(name: Label, value: &Laurent) -> Vec<Cell> {
    let [text, latex] = [Notation::Text, Notation::Latex].map(|to| spelled(value, to));
    vec![
        Cell::Label(name),
        Cell::Label(Label::new(text.replace(' ', ""), latex)),
    ]
}

fn table(caption: Label, rows: Vec<Vec<Cell>>) -> Item {
    Item::Table {
        caption,
        columns: &["quantity", "value"],
        rows,
    }
}

pub(super) fn sections() -> [Section; 2] {
    let solved = &*HALF_SPACE;
    let wave = |name: &str, wave: &Wave| {
        let mut rows = vec![row(Label::new("r^2", "r^2"), &wave.rate_squared)];
        for (i, axis) in ['x', 'y'].into_iter().enumerate() {
            let displacement = Label::new(format!("u_{axis}"), format!("u_{axis}"));
            let stress = Label::new(format!("sigma_{axis}y"), format!(r"\sigma_{{{axis}y}}"));
            rows.extend([
                row(displacement, &wave.displacement[i]),
                row(stress, &wave.traction[i]),
            ]);
        }
        table(named(name, NAMES[wave.rate as usize]), rows)
    };
    let results = vec![
        row(
            named("determinant at", NAMES[Variable::Rate as usize]),
            &solved.determinant,
        ),
        row(
            Label::new("Upsilon/(mu*p)", r"\Upsilon/\mu p"),
            &solved.upsilon,
        ),
    ];
    let masses = (["c", "a", "b"].into_iter().zip(&solved.masses))
        .map(|(speed, mass)| row(Label::new(speed, speed), &Laurent::constant(mass.clone())));
    let mut parts = solved.rayleigh.by_powers_of(Variable::AlphaB as usize);
    let [even, odd] = [0, 1].map(|power| parts.remove(&power).unwrap_or_default());
    let phase = vec![
        row(named("zero at", ["c", "c"]), &solved.norm),
        row(Label::new("X", "X"), &-&even),
        row(Label::new("Y", "Y"), &odd),
    ];
    [
        section(
            "The symbol, from the equations of Navier",
            "A wave of speed zeta and wavenumber p = 1 runs along the crack plane, and decays away from it \
             at the rate r. The equations (B.1) have a solution where their determinant vanishes, which \
             gives two waves. Upsilon is the normal stress over the opening, in the mixture of the two \
             that puts no shear on the plane, as in (B.5) to (B.8).",
            [
                wave("the longitudinal wave, with r =", &solved.waves[0]),
                wave("the shear wave, with r =", &solved.waves[1]),
                table(named("the symbol", ["Upsilon", r"\Upsilon"]), results),
            ],
        ),
        section(
            "The weight over wave speeds",
            "The residue theorem writes log Upsilon as an integral over wave speeds. Its weight has a mass at \
             each branch point, which is half the power of alpha in Upsilon there, and one at the zero c, \
             which the growth of Upsilon fixes. Between b and a it has the density -1/2 times the slope of \
             Theta, the phase of Upsilon: tan(pi Theta/2) is Y/X times the size of the shear rate, as in (17).",
            [
                table(
                    named("the masses at speeds", ["eta", r"\eta"]),
                    masses.collect(),
                ),
                table(
                    named("the zero, and the phase", ["Theta", r"\Theta"]),
                    phase,
                ),
            ],
        ),
    ]
}
