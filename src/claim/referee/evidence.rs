//! Weighs whether a link that fails was meant as an identity. Only then is it refuted.

use super::cues::{CONCLUDING, DISOWNING, SOLVING, SUPPOSING, names_a_case, says, says_lastly};
use super::excuses::{
    LONG, is_boundary_condition, is_to_be_solved, may_be_rounded, may_change_units, misreading,
};
use super::judging::TOO_COSTLY;
use super::ledger::{Names, Standing, Value, names_in};
use super::link::{Bearing, is_plain_number};
use super::reading::{COSTLY, Link, Reading, has, is_lopsided};
use super::trial::{Assumptions, Trial};
use super::{Outcome, Referee};
use crate::claim::Status;
use crate::formula::Expr;
use crate::formula::latex::commands::among;

/// Whether a value and a link are in different topics, of which one has names of its own.
fn is_foreign(value: &Value, link: &Link<'_>) -> bool {
    let context = &value.place.context;
    context.topic != link.context.topic && (context.is_aside || link.context.is_aside)
}

/// Whether a value and a link are in different items of a list, which are often different cases.
fn is_of_another_item(value: &Value, link: &Link<'_>) -> bool {
    let items = value.place.context.item.zip(link.context.item);
    items.is_some_and(|(there, here)| there != here)
}

impl Referee<'_> {
    fn is_reused(&self, value: &Value) -> bool {
        let values = self.ledger.values(&value.name).iter();
        values
            .filter(|each| each.standing == Standing::Definition)
            .count()
            > 1
    }

    /// Whether a link that differs from the definition `old` may be meant to replace it.
    fn may_replace(&self, link: &Link<'_>, bearing: &Bearing, old: &Value) -> bool {
        let is_far = old.place.context.topic != link.context.topic;
        let is_long = link.equation.right.size() >= LONG;
        let is_listed = old.place.context.sentence == link.context.sentence
            && !says(&link.context.lead, CONCLUDING);
        let is_supposed = if is_long && !self.is_reused(old) {
            says_lastly
        } else {
            says
        };
        let is_costly = |side: &Expr| side.find_name(&|name| among(name, COSTLY)).is_some();
        let is_evaluation = !is_far && is_costly(&old.body) && !is_costly(&link.equation.right);
        is_supposed(&link.context.lead, SUPPOSING)
            || names_a_case(&link.context.lead)
            || bearing.may_redefine
            || bearing.is_qualified
            || self.is_reused(old) && !is_evaluation && (is_far || !is_long || is_listed)
            || is_foreign(old, link)
    }

    /// What becomes of a link that `held` only through its definitions, if it has the same names on
    /// both sides and is one slip from an identity in them. An old `b = a` makes much true.
    pub(super) fn hidden_slip(
        &self,
        link: &Link<'_>,
        bearing: &Bearing,
        held: &Reading,
    ) -> Option<Outcome> {
        let names = names_in(&link.equation.left);
        let value = held.used.iter().find(|value| names.contains(&value.name))?;
        if bearing.is_asserted || names != names_in(&link.equation.right) {
            return None;
        }
        let bare = self.reading(link, &|_| None, false).ok()?;
        let _share = self.share(&bare, bearing, true);
        let Trial::Fails(assumed) = self.tried(link, &bare) else {
            return None;
        };
        let refutation = self.confirmed(link, &bare, &assumed)?;
        self.slip(link, &bare, &assumed, &refutation, bearing, false)?;
        let reason = format!(
            "it holds only with the value of `{}` in {}, and without that is one change from an identity",
            value.name, value.place.name
        );
        Some(Outcome {
            reason: Some(reason),
            ..Outcome::on(Status::Undecided, held, &assumed)
        })
    }

    /// The outcome of a link that fails, if there is evidence that it was meant as an identity.
    /// Otherwise, any reason for doubt beyond the lack of it.
    pub(super) fn refuted(
        &self,
        link: &Link<'_>,
        bearing: &Bearing,
        old: Option<&Value>,
        reading: &Reading,
        assumed: &Assumptions,
    ) -> Result<Outcome, Option<String>> {
        if let Some(doubt) = misreading(link, bearing, reading, &self.usage) {
            return Err(Some(doubt));
        }
        let (lead, equation) = (&link.context.lead, &reading.equation);
        let own = |side: &Expr| -> Names {
            names_in(side)
                .into_iter()
                .filter(|name| !self.is_given(name, link.glossary))
                .collect()
        };
        let sides = [own(&equation.left), own(&equation.right)];
        let names: Names = &sides[0] | &sides[1];
        let is_about_the_theory = [&equation.left, &equation.right]
            .into_iter()
            .flat_map(names_in)
            .any(|name| self.is_result(&name, link.glossary));
        let is_asserted =
            bearing.is_asserted || is_about_the_theory && names.is_subset(&self.ledger.seen);
        let is_far = |value: &Value| value.place.context.topic != link.context.topic;
        let is_step = bearing.is_in_chain && old.is_none();
        let is_expected = is_step || old.is_some_and(|old| !is_far(old));
        let is_disowned = !bearing.is_in_chain
            && (says(lead, DISOWNING)
                || is_plain_number(&link.equation.left)
                    && matches!(link.equation.right, Expr::Number(_))
                    && link.equation.left.size() < 4);
        // A small change may make old symbols cancel, but hardly one that is just brought in.
        let is_close = (&sides[0] ^ &sides[1]).len() <= 1
            || !has(equation, COSTLY)
                && (sides.iter().any(Names::is_empty)
                    || !bearing.is_inline && names.is_subset(&self.ledger.seen));
        let is_condition =
            !is_expected && !names.is_empty() && is_boundary_condition(&link.equation);
        if !is_asserted
            && (is_disowned
                || !is_close
                || is_condition
                || says(lead, "absorb absorbing absorbed")
                || has(equation, "O") && is_lopsided(equation)
                || reading
                    .used
                    .iter()
                    .any(|value| is_of_another_item(value, link))
                || !reading.functions.is_empty() && has(equation, "log sqrt abs")
                || says(lead, SUPPOSING) && self.ledger.is_restricted(&names, link.context)
                || is_to_be_solved(link, bearing, reading)
                || old.is_some_and(|old| self.may_replace(link, bearing, old)))
        {
            return Err(None);
        }
        let _share = self.share(reading, bearing, false);
        let refutation = self.confirmed(link, reading, assumed).ok_or(None)?;
        let witness = &refutation.witness;
        if may_be_rounded(equation, witness.difference.norm())
            && witness
                .sides
                .is_some_and(|[left, _]| witness.difference.norm() < 0.02 * left.norm())
        {
            return Err(Some(
                "the sides differ by less than 2%, as rounded numbers may".to_owned(),
            ));
        }
        if !is_asserted
            && witness.sides.is_some_and(|[left, right]| {
                may_change_units(&link.equation, (left / right).norm())
            })
        {
            return Err(Some(
                "the sides differ by a power of ten, as a change of units may make them".to_owned(),
            ));
        }
        let repair = {
            let _share = self.share(reading, bearing, false);
            self.slip(link, reading, assumed, &refutation, bearing, old.is_some())
        };
        let is_telling = repair.is_some() && (is_expected || !says_lastly(lead, SOLVING));
        let is_unfounded = self.ledger.hidden_ground(&names, link.context).is_some()
            || !reading.functions.is_empty()
            || has(equation, "besseli besselk bessely") && !self.prose.contains("bessel")
            || reading
                .used
                .iter()
                .any(|value| self.is_reused(value) || is_foreign(value, link));
        let is_alike = sides[0] == sides[1]
            && (is_step || names.is_empty())
            && !is_unfounded
            && !bearing.is_inline;
        if !is_asserted && !is_telling && !is_alike {
            return Err(None);
        } else if !bearing.is_asserted
            && let Some(place) = self.partly_true(link, reading, assumed)
        {
            return Err(Some(format!(
                "it holds near {place} but not everywhere, and its range is not stated"
            )));
        } else if !is_asserted
            && repair.is_none()
            && let Some(relation) = self.shares(link, reading, assumed)
        {
            return Err(Some(format!("it holds if {relation}, which is not stated")));
        } else if self.share.borrow().ended().is_some() || self.budget.ended().is_some() {
            return Err(Some(TOO_COSTLY.to_owned()));
        }
        Ok(Outcome {
            refutation: Some(refutation),
            repair,
            ..Outcome::on(Status::Refuted, reading, assumed)
        })
    }
}
