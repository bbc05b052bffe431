//! The linear facts at one point of a body, ready for questions.

use hashbrown::HashSet;
use unravel_lang::program::Relation;

use super::samples::{Samples, raise};
use super::term::{BoundId, SizeTerm, Subject};
use super::values::{Claim, Compound, ValueId, Values};
use crate::analysis::sizes::{Atom, Knowledge, Linear, Model, Premise, Tableau, Work};

/// The work that one question may take; the proof is found again later with more.
const WORK_PER_QUESTION: Work = 400_000;
/// Trying more models than this on a goal costs more than solving it.
const RECENT_MODELS: usize = 12;

#[derive(Default)]
pub struct PathCondition {
    knowledge: Knowledge,
    /// The bound that each fact, and each choice, comes from.
    fact_origins: Vec<Option<BoundId>>,
    choice_origins: Vec<Option<BoundId>>,
    /// How many facts and choices there are from tests and bounds; the rest define atoms.
    stated: usize,
    stated_choices: usize,
    defined: HashSet<Atom>,
    /// Ways in which the facts can hold. Most false goals fail in one of them, at no cost.
    models: Vec<Model>,
    /// The facts, once they have been solved. Each question starts from there.
    tableau: Option<Tableau>,
    /// If they cannot hold, the bounds that show it.
    contradiction: Option<Vec<BoundId>>,
    /// The atoms that some fact keeps from growing, sorted.
    limited: Vec<Atom>,
}

impl PathCondition {
    pub fn new(values: &mut Values) -> PathCondition {
        let mut condition = PathCondition::default();
        for claim in values.facts.clone() {
            condition.assume(values, claim);
        }
        condition.stated = condition.knowledge.facts.len();
        condition.stated_choices = condition.knowledge.choices.len();
        let Knowledge { facts, choices } = condition.knowledge.clone();
        for fact in facts.iter().chain(choices.iter().flatten()) {
            condition.define_atoms(values, fact);
        }
        condition
    }

    fn assume(
        &mut self,
        values: &mut Values,
        Claim(left, relation, right, origin): Claim,
    ) -> Option<()> {
        let gap = values.size(right)?.minus(&values.size(left)?)?;
        let reversed = Linear::default().minus(&gap)?;
        match relation {
            Relation::Less => self.add_fact(gap.offset(-1)?, origin),
            Relation::LessEqual => self.add_fact(gap, origin),
            Relation::Greater => self.add_fact(reversed.offset(-1)?, origin),
            Relation::GreaterEqual => self.add_fact(reversed, origin),
            Relation::Equal => {
                self.add_fact(gap, origin);
                self.add_fact(reversed, origin);
            }
            Relation::Unequal => self.add_choice([gap.offset(-1)?, reversed.offset(-1)?], origin),
        }
        Some(())
    }

    fn add_fact(&mut self, fact: Linear, origin: Option<BoundId>) {
        // Most of a function's bounds are weaker than some other, and would only enlarge the tableau.
        let is_implied =
            |known: &Linear| *known == fact || origin.is_some() && fact.least_gap(known) >= Some(0);
        if !fact.is_obvious() && !self.knowledge.facts.iter().any(is_implied) {
            self.knowledge.facts.push(fact);
            self.fact_origins.push(origin);
        }
    }

    fn add_choice(&mut self, pair: [Linear; 2], origin: Option<BoundId>) {
        self.knowledge.choices.push(pair);
        self.choice_origins.push(origin);
    }

    /// Adds what each subtraction and division in `sum` means, and lists the atoms that are newly
    /// defined. These are the facts that the kernel has too.
    fn define_atoms(&mut self, values: &Values, sum: &Linear) -> Option<Vec<Atom>> {
        let mut new = Vec::new();
        for &(atom, _) in sum.terms() {
            let (first, operands) = match values.compound(atom) {
                Some(Compound::Positive(exact)) => (atom, [Some(exact), None]),
                Some(Compound::Quotient(n, d)) => (atom, [Some(n), Some(d)]),
                Some(Compound::Remainder(n, d)) => (atom - 1, [Some(n), Some(d)]),
                Some(Compound::Norm(..) | Compound::Product(_)) | None => continue,
            };
            if self.defined.insert(first) {
                new.push(first);
                match operands {
                    [Some(n), Some(d)] => self.define_division(first, n, d)?,
                    _ => self.define_monus(first, operands[0]?)?,
                }
                for operand in operands.into_iter().flatten() {
                    new.extend(self.define_atoms(values, operand)?);
                }
            }
        }
        Some(new)
    }

    fn define_monus(&mut self, atom: Atom, exact: &Linear) -> Option<()> {
        let stopped = Linear::atom(atom);
        self.add_fact(stopped.minus(exact)?, None);
        self.add_fact(exact.upper_side().minus(&stopped)?, None);
        self.add_choice([Linear::default().minus(&stopped)?, exact.minus(&stopped)?], None);
        Some(())
    }

    fn define_division(&mut self, quotient: Atom, n: &Linear, d: &Linear) -> Option<()> {
        let q = Linear::atom(quotient);
        let r = Linear::atom(quotient + 1);
        let remainder_is_below = d.minus(&r)?.offset(-1)?;
        let left_after = |times| n.minus(&r.clone().plus(times, &q)?);
        if d.terms().is_empty() {
            let nothing = left_after(d.constant)?;
            self.add_fact(Linear::default().minus(&nothing)?, None);
            self.add_fact(nothing, None);
            self.add_fact(remainder_is_below, None);
        } else {
            self.add_fact(left_after(1)?, None);
            self.add_choice([Linear::constant(0).minus(d)?, remainder_is_below], None);
            self.add_choice([Linear::constant(1).minus(d)?, left_after(2)?], None);
        }
        Some(())
    }

    /// If the facts cannot hold, the bounds that show it.
    pub fn contradiction(&mut self, work: &mut Work) -> Option<Vec<BoundId>> {
        if self.tableau.is_none() {
            let Knowledge { facts, choices } = &self.knowledge;
            let terms = facts.iter().chain(choices.iter().flatten()).flat_map(Linear::terms);
            self.limited = terms.filter(|term| term.1 < 0).map(|term| term.0).collect();
            self.limited.sort_unstable();
            let solved = one_question(work, |work| {
                let mut tableau = Tableau::default().with(facts, work)?;
                tableau.solve(work).map(|_| tableau)
            });
            self.tableau = Some(solved.unwrap_or_default());
            self.contradiction = self.search(work);
        }
        self.contradiction.clone()
    }

    /// The sum in several cases where the facts hold. They are the same cases each time.
    pub fn samples(&mut self, values: &Values, sum: &Linear, work: &mut Work) -> Option<Samples> {
        self.contradiction(work);
        let model = self.models.first()?;
        Samples::from_cases(|case| {
            let value = |atom| match self.limited.binary_search(&atom) {
                Ok(_) => model.numerator(atom),
                Err(_) => model.numerator(atom).saturating_add(raise(atom, case)),
            };
            self.evaluate(values, &value, sum)
        })
    }

    /// The sum in a model of the facts. What the facts do not mention is worked out from its parts.
    fn evaluate(&self, values: &Values, model: &impl Fn(Atom) -> i64, sum: &Linear) -> Option<i64> {
        let part = |sum| self.evaluate(values, model, sum);
        sum.evaluate(&1, |atom| match values.compound(atom) {
            Some(Compound::Positive(exact)) => Some(part(exact)?.max(0)),
            Some(Compound::Quotient(n, d)) if !self.defined.contains(&atom) => {
                Some(part(n)?.checked_div(part(d)?).unwrap_or(0))
            }
            Some(Compound::Remainder(n, d)) if !self.defined.contains(&(atom - 1)) => {
                part(n)?.checked_rem(part(d)?).or(part(n))
            }
            _ => Some(model(atom)),
        })
    }

    /// If `goal` follows, the bounds that show it.
    pub fn entails(
        &mut self,
        values: &Values,
        goal: &Linear,
        work: &mut Work,
    ) -> Option<Vec<BoundId>> {
        if goal.is_obvious() {
            return Some(Vec::new());
        }
        *work = work.checked_sub(20 + 10 * self.models.len().min(RECENT_MODELS) as Work)?;
        self.contradiction(work);
        if self.can_be_outgrown(values, goal) {
            return None;
        }
        let is_counterexample = |model: &Model| {
            self.evaluate(values, &|atom| model.numerator(atom), goal).is_some_and(|it| it < 0)
        };
        if self.models.iter().rev().take(RECENT_MODELS).any(is_counterexample) {
            return None;
        }
        // Most goals that hold are one fact, made weaker. One from a test is preferred to one from a bound.
        let facts = self.knowledge.facts.iter().zip(&self.fact_origins);
        let single = facts
            .filter(|(fact, _)| goal.least_gap(fact) >= Some(0))
            .map(|(_, origin)| *origin)
            .min();
        if let Some(origin) = single {
            return Some(Vec::from_iter(origin));
        }
        let samples = self.samples(values, goal, work);
        if samples.is_some_and(|it| it.refute(Relation::GreaterEqual, Samples::constant(0))) {
            return None;
        }
        self.refutes(values, &[goal.negation()?], work)
    }

    /// Whether the goal fails once some atom is large enough, which the facts allow.
    fn can_be_outgrown(&self, values: &Values, goal: &Linear) -> bool {
        let is_free = |&(atom, factor): &(Atom, i64)| {
            factor < 0 && self.limited.binary_search(&atom).is_err()
        };
        let is_plain = |&(atom, _): &(Atom, i64)| {
            matches!(values.compound(atom), None | Some(Compound::Norm(..)))
        };
        !self.models.is_empty()
            && goal.terms().iter().any(is_free)
            && goal.terms().iter().all(is_plain)
    }

    /// If `left relation right` follows, the bounds that show it.
    pub fn shows(
        &mut self,
        values: &mut Values,
        (left, relation, right): (ValueId, Relation, ValueId),
        work: &mut Work,
    ) -> Option<Vec<BoundId>> {
        let gap = values.size(right)?.minus(&values.size(left)?)?;
        match relation {
            Relation::Less => self.entails(values, &gap.offset(-1)?, work),
            Relation::LessEqual => self.entails(values, &gap, work),
            Relation::Greater => self.shows(values, (right, Relation::Less, left), work),
            Relation::GreaterEqual => self.shows(values, (right, Relation::LessEqual, left), work),
            Relation::Unequal => self.refutes(values, &[Linear::default().minus(&gap)?, gap], work),
            Relation::Equal => {
                let at_most = self.entails(values, &gap, work)?;
                let at_least = self.entails(values, &Linear::default().minus(&gap)?, work)?;
                Some([at_most, at_least].concat())
            }
        }
    }

    /// If the facts cannot hold together with `extra`, the bounds that show it.
    fn refutes(
        &mut self,
        values: &Values,
        extra: &[Linear],
        work: &mut Work,
    ) -> Option<Vec<BoundId>> {
        if let Some(uses) = self.contradiction(work) {
            return Some(uses);
        }
        let (facts, choices) = (self.knowledge.facts.len(), self.knowledge.choices.len());
        let mut new = Vec::new();
        for fact in extra {
            self.add_fact(fact.clone(), None);
            new.extend(self.define_atoms(values, fact).unwrap_or_default());
        }
        let uses = self.search(work);
        self.knowledge.facts.truncate(facts);
        self.fact_origins.truncate(facts);
        self.knowledge.choices.truncate(choices);
        self.choice_origins.truncate(choices);
        for atom in &new {
            self.defined.remove(atom);
        }
        uses
    }

    /// The bounds behind a refutation of all that is known. If a model is found instead, it is kept.
    fn search(&mut self, work: &mut Work) -> Option<Vec<BoundId>> {
        let start = self.tableau.as_ref()?;
        match one_question(work, |work| self.knowledge.refute_from(start, work)) {
            Ok(refutation) => {
                let mut uses = Vec::new();
                refutation.each_premise(&mut |premise| match premise {
                    Premise::Fact(index) => uses.extend(self.fact_origins[index]),
                    Premise::Side { choice, .. } => uses.extend(self.choice_origins[choice]),
                });
                Some(uses)
            }
            Err(model) => {
                self.models.extend(model.filter(|model| model.denominator == 1));
                None
            }
        }
    }

    /// For each fact `low <= high` about the parameters alone, the distance `high + 1 - low`,
    /// which a counter that rises to a limit uses up.
    pub fn distances(&self, values: &mut Values, params: &[ValueId]) -> Vec<SizeTerm> {
        let sizes: Vec<_> = params.iter().map(|&param| values.size(param)).collect();
        // An atom as a term about a parameter, less a constant.
        let express = |atom| match values.compound(atom) {
            Some(Compound::Norm(norm, value)) => Some((
                SizeTerm::Norm(
                    *norm,
                    Subject::Param(params.iter().position(|param| param == value)?),
                ),
                0,
            )),
            _ => sizes.iter().enumerate().find_map(|(position, size)| {
                size.as_ref()
                    .filter(|size| size.terms() == [(atom, 1)])
                    .map(|size| (SizeTerm::param(position), size.constant))
            }),
        };
        let distance = |fact: &Linear| {
            let mut high = SizeTerm::Constant(0);
            let mut low = SizeTerm::Constant(0);
            let mut constant = fact.constant.checked_add(1)?;
            for &(atom, coefficient) in fact.terms() {
                let (term, offset) = express(atom)?;
                constant = constant.checked_sub(offset.checked_mul(coefficient)?)?;
                let side = if coefficient > 0 { &mut high } else { &mut low };
                *side = side.clone().plus(term.times(coefficient.unsigned_abs()));
            }
            (low != SizeTerm::Constant(0))
                .then(|| high.plus(SizeTerm::Constant(constant.max(0) as u64)).monus(low))
        };
        let choices = self.knowledge.choices[..self.stated_choices].iter().flatten();
        self.knowledge.facts[..self.stated].iter().chain(choices).filter_map(distance).collect()
    }
}

/// Lets `ask` spend a limited part of `work`.
fn one_question<T>(work: &mut Work, ask: impl FnOnce(&mut Work) -> T) -> T {
    let mut allowance = WORK_PER_QUESTION.min(*work);
    *work -= allowance;
    let answer = ask(&mut allowance);
    *work += allowance;
    answer
}
