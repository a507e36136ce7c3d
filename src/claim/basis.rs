//! What a claim rests on: the routes that give its names their values.

use std::collections::BTreeSet;

use super::record::{Claim, Formula};
use crate::budget::Budget;
use crate::decide::numeric::{self, SEARCH};
use crate::formula::{Equation, Expr, Syntax};
use crate::theory::{
    self,
    symbols::{K, NU, T, V},
};

fn gather_names<'a>(expr: &'a Expr, names: &mut BTreeSet<&'a str>) {
    if let Expr::Name(name) | Expr::Call(name, _) | Expr::Apply(name, _) = expr {
        names.insert(&name.text);
    }
    for child in expr.children() {
        gather_names(child, names);
    }
}

impl Claim {
    fn all_formulae(&self) -> impl Iterator<Item = &Formula> {
        let corrected = self.erratum().map(|erratum| &erratum.corrected);
        self.printed.iter().chain(corrected.into_iter().flatten())
    }

    /// The built-in names that the formulae use, directly or through the file's definitions.
    pub(crate) fn built_in_names(&self) -> Vec<String> {
        let parse = |definition: &String| Syntax::Plain.equation(definition).ok();
        let definitions: Vec<Equation> = self.definitions_used().iter().filter_map(parse).collect();
        let mut names = BTreeSet::new();
        for Formula { equation, .. } in self.all_formulae() {
            gather_names(&equation.left, &mut names);
            gather_names(&equation.right, &mut names);
        }
        for definition in &definitions {
            let (mut head, mut body) = Default::default();
            gather_names(&definition.left, &mut head);
            gather_names(&definition.right, &mut body);
            names.extend(body.difference(&head));
        }
        let is_built_in = |name: &&str| {
            let mut instances = self.instances.iter();
            instances.all(|instance| instance.glossary.get(name).is_none())
        };
        names
            .into_iter()
            .filter(is_built_in)
            .map(str::to_owned)
            .collect()
    }

    /// The names of the numerical routines that evaluating the formulae calls.
    pub(crate) fn numerical_routines(&self) -> BTreeSet<String> {
        let judges = self
            .instances
            .iter()
            .filter_map(|instance| self.judge(instance).ok());
        let mut routines = BTreeSet::new();
        for judge in judges {
            let sides = self
                .all_formulae()
                .filter_map(|formula| judge.sides(&formula.equation).ok());
            for side in sides.flatten() {
                routines.extend(side.parts().into_iter().filter_map(theory::routine));
            }
        }
        routines
    }

    /// The right side of the first printed formula at ν, V and k, for each of the `times`.
    pub(crate) fn printed_in_time(
        &self,
        [nu, speed, k]: [f64; 3],
        times: &[f64],
    ) -> Option<Vec<f64>> {
        let judge = self.judge(self.instances.first()?).ok()?;
        let [_, right] = judge.sides(&self.printed.first()?.equation).ok()?;

        let value = |t: &f64| {
            let point = vec![(NU, nu), (V, speed), (K, k), (T, *t)];
            Some(numeric::value(&right, &point, &Budget::part(SEARCH))?.re)
        };
        times.iter().map(value).collect()
    }
}
