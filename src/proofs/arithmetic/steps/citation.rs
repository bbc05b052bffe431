//! The steps that cite a hypothesis, a label, a theorem or an axiom, at terms found by matching.
//!
//! Citing a label makes a bud: it is a cut whose first premise is the labelled sequent under a
//! substitution. Invariant: what is cited is taken apart from the outside in, and its proof is
//! then put together in that same order.

use unravel_lang::text::Diagnostic;

use super::applied::{Argument, Cited, Link, MOST_CHOICES, Origin};
use super::goal::{WIDEST, too_wide};
use super::premises::Application;
use crate::codes;
use crate::proofs::arithmetic::logic::{Binding, Id, Printer, Proved, Rewrites};
use crate::proofs::arithmetic::syntax::Citation;
use crate::proofs::ha::Expr;
use crate::proofs::outline;

/// How many more matches are tried for a link, once one substitution is known to fit.
const PATIENCE: usize = 20_000;

enum Layer {
    Forall(Id),
    Implies(Id),
}

/// What is cited, with a hole for each variable that may be chosen.
struct Pattern<'c> {
    citation: &'c Citation<'c>,
    origin: Origin,
    /// How many of the holes are free variables of the sequent. They come first.
    free: usize,
    names: Vec<String>,
    binding: Binding,
    layers: Vec<Layer>,
    /// What is left under the layers.
    rest: Id,
    /// The bindings that would do as well as the one that it has, that one included.
    choices: Vec<Binding>,
}

/// A search for the ways in which some conditions are hypotheses.
struct Matches {
    found: Vec<Binding>,
    wanted: usize,
    patience: usize,
}

impl Pattern<'_> {
    fn conditions(&self) -> Vec<Id> {
        let condition =
            |layer: &Layer| if let Layer::Implies(given) = *layer { Some(given) } else { None };
        self.layers.iter().filter_map(condition).collect()
    }
}

impl Application<'_, '_> {
    fn hole(&mut self, pattern: &mut Pattern, name: String) -> Id {
        let hole = self.d.exprs.reserved("hole", pattern.binding.len());
        let given = pattern.citation.with.iter().find(|(given, _)| given.text == name);
        pattern
            .binding
            .push((hole, given.filter(|_| !pattern.names.contains(&name)).map(|given| given.1)));
        pattern.names.push(name);
        hole
    }

    /// A hypothesis hides a label of the same name, and a label hides a theorem.
    fn pattern<'c>(
        &mut self,
        citation: &'c Citation,
        labels_only: bool,
    ) -> Result<Pattern<'c>, Diagnostic> {
        let name = citation.name;
        let at = self.claims.len() - 1;
        let hypothesis =
            self.goal.context.iter().find(|(other, _)| !labels_only && other == name.text);
        let (origin, formula, variables) = if let Some(&(_, formula)) = hypothesis {
            (Origin::Hypothesis(formula), formula, &[][..])
        } else if let Some(sprout) = self.tree.sprout(name, at)? {
            (
                Origin::Sprout(sprout),
                self.claims[sprout].formula,
                &self.claims[sprout].variables[..],
            )
        } else if labels_only {
            return Err(self.tree.unknown_label(name));
        } else if let Some(lemma) = self.lemmas.get(name.text) {
            (lemma.origin, lemma.claim.formula, &lemma.claim.variables[..])
        } else {
            let known = self.goal.context.iter().map(|(name, _)| name.as_str());
            let known = known
                .chain(self.tree.labels().map(|label| label as &str))
                .chain(self.lemmas.keys().map(|name| *name as &str));
            return Err(outline::unknown(
                "hypothesis, label, earlier theorem or axiom",
                name,
                known,
            ));
        };
        let mut pattern = Pattern {
            citation,
            origin,
            free: variables.len(),
            names: Vec::new(),
            binding: Vec::new(),
            layers: Vec::new(),
            rest: formula,
            choices: Vec::new(),
        };
        let holes = variables
            .iter()
            .map(|&x| (x, self.hole(&mut pattern, self.d.exprs.name(x).to_owned())));
        let holes: Vec<(Id, Id)> = holes.collect();
        pattern.rest = self.d.exprs.substitute(formula, &holes);
        Ok(pattern)
    }

    /// Takes off one `∀` or `→`, if there is one.
    fn peel(&mut self, pattern: &mut Pattern) -> Result<bool, Diagnostic> {
        let (layer, rest) = match self.d.exprs.get(pattern.rest) {
            _ if pattern.layers.len() > 2 * WIDEST => return Err(too_wide(self.span)),
            Expr::Implies(given, then) => (Layer::Implies(given), then),
            Expr::Forall(_) => {
                let exprs = &self.d.exprs;
                let name = exprs.binders.get(&pattern.rest).map(|&x| exprs.name(x).to_owned());
                let hole = self.hole(pattern, name.unwrap_or_default());
                (Layer::Forall(hole), self.d.exprs.open(pattern.rest, hole))
            }
            _ => return Ok(false),
        };
        pattern.layers.push(layer);
        pattern.rest = rest;
        Ok(true)
    }

    /// Up to so many ways to extend the binding so that each of `conditions` is a hypothesis.
    fn among_hypotheses(
        &mut self,
        conditions: &[Id],
        binding: &Binding,
        wanted: usize,
    ) -> Vec<Binding> {
        let mut matches = Matches { found: Vec::new(), wanted, patience: PATIENCE };
        self.extend(&mut matches, conditions, binding);
        matches.found
    }

    fn extend(&mut self, matches: &mut Matches, conditions: &[Id], binding: &Binding) {
        let Some((&first, others)) = conditions.split_first() else {
            return matches.found.push(binding.clone());
        };
        let context = &self.here().context;
        for (at, &given) in context.iter().enumerate() {
            if matches.found.len() == matches.wanted || matches.patience == 0 {
                return;
            }
            matches.patience -= usize::from(!matches.found.is_empty());
            if !context[..at].contains(&given)
                && let Some(extended) = self.d.exprs.matching(first, given, binding)
            {
                self.extend(matches, others, &extended);
                // A condition with no open hole is just this hypothesis.
                if extended == *binding {
                    return;
                }
            }
        }
    }

    /// Extends the binding so that every condition is a hypothesis, if that can be done. For a link
    /// all such ways are kept, since which is best depends on the other cycles too.
    fn choose(&mut self, pattern: &mut Pattern, binding: &Binding) -> bool {
        let wanted = if let Origin::Sprout(_) = pattern.origin { MOST_CHOICES } else { 1 };
        pattern.choices = self.among_hypotheses(&pattern.conditions(), binding, wanted);
        if pattern.choices.len() == MOST_CHOICES {
            let likely = self.nearly_unchanged(pattern, binding);
            pattern.choices.splice(1..1, likely);
            pattern.choices.truncate(MOST_CHOICES);
        }
        let Some(chosen) = pattern.choices.get(self.choice) else { return false };
        pattern.binding.clone_from(chosen);
        true
    }

    /// Of more substitutions than can be tried, the likeliest change one variable and leave the rest.
    fn nearly_unchanged(&mut self, pattern: &Pattern, binding: &Binding) -> Vec<Binding> {
        let mut unchanged = binding.clone();
        for ((_, value), name) in unchanged.iter_mut().zip(&pattern.names).take(pattern.free) {
            value.get_or_insert_with(|| self.d.exprs.variable(name));
        }
        let mut found = Vec::new();
        for hole in (0..pattern.free).filter(|&hole| binding[hole].1.is_none()) {
            let mut start = unchanged.clone();
            start[hole].1 = None;
            let room = MOST_CHOICES - found.len();
            found.extend(self.among_hypotheses(&pattern.conditions(), &start, room));
        }
        found
    }

    /// Fills what holes it can from the hypotheses: all conditions at once, or else one by one.
    fn settle(&mut self, pattern: &mut Pattern) {
        let conditions = pattern.conditions();
        for some in [&conditions[..]].into_iter().chain(conditions.chunks(1)) {
            if let Some(binding) = self.among_hypotheses(some, &pattern.binding, 1).pop() {
                pattern.binding = binding;
            }
        }
    }

    /// A part of the pattern as the user would write it.
    fn written(&mut self, pattern: &Pattern, part: Id) -> String {
        let holes = pattern.binding.iter().zip(&pattern.names);
        let holes = holes.map(|(&(hole, value), name)| {
            (hole, value.unwrap_or_else(|| self.d.exprs.variable(name)))
        });
        let holes: Vec<(Id, Id)> = holes.collect();
        let part = self.d.exprs.substitute(part, &holes);
        self.show(part)
    }

    /// Proves what is left of the pattern. A condition that is no hypothesis becomes a premise.
    fn conclude(&mut self, pattern: &Pattern) -> Result<Proved, Diagnostic> {
        let Citation { name, with } = pattern.citation;
        for (at, &(given, _)) in with.iter().enumerate() {
            if let Some((first, _)) = with[..at].iter().find(|(other, _)| other.text == given.text)
            {
                return Err(outline::repeated("value for", given, first.span));
            } else if !pattern.names.iter().any(|name| name == given.text) {
                return Err(outline::unknown(
                    "variable to choose",
                    given,
                    pattern.names.iter().map(String::as_str),
                ));
            }
        }
        let values =
            pattern.binding.iter().zip(&pattern.names).map(|(&(hole, value), variable)| {
                value.map(|value| (hole, value)).ok_or_else(|| {
                    self.wrong(name.span, format!("nothing here says what its `{variable}` is"))
                        .with_hint(format!("write `{} with {variable} := ...`", name.text))
                })
            });
        let values = values.collect::<Result<Vec<(Id, Id)>, Diagnostic>>()?;
        let images: Vec<Id> = values[..pattern.free].iter().map(|&(_, value)| value).collect();
        let mut arguments: Vec<Argument> = images.iter().copied().map(Argument::Term).collect();
        let mut proved = match pattern.origin {
            Origin::Hypothesis(formula) => self.d.assume(formula),
            Origin::Axiom(_) | Origin::Theorem(_) => {
                self.d.instantiate(self.lemmas[name.text].closure, &images)
            }
            Origin::Sprout(sprout) => {
                let of_binding = |binding: &Binding| {
                    binding[..pattern.free].iter().filter_map(|&(_, value)| value).collect()
                };
                let mut choices: Vec<Vec<Id>> = pattern.choices.iter().map(of_binding).collect();
                if choices.is_empty() {
                    choices.push(images.clone());
                }
                // The premise holds them already.
                arguments.clear();
                self.link(sprout, images, Link { choices })
            }
        };
        for layer in &pattern.layers {
            let (Layer::Forall(part) | Layer::Implies(part)) = *layer;
            let part = self.d.exprs.substitute(part, &values);
            proved = match layer {
                Layer::Forall(_) => {
                    arguments.push(Argument::Term(part));
                    self.d.instantiate(proved, &[part])
                }
                Layer::Implies(_) if self.here().context.contains(&part) => {
                    arguments.push(Argument::Hypothesis(part));
                    let assumed = self.d.assume(part);
                    self.d.apply(proved, assumed)
                }
                Layer::Implies(_) => {
                    arguments.push(Argument::Premise(self.premises.len()));
                    let premise = self.show_instead(part)?;
                    self.d.apply(proved, premise)
                }
            };
        }
        self.cited = Some(Cited { origin: pattern.origin, span: name.span, arguments });
        Ok(proved)
    }

    /// `back`: the goal is an instance of the labelled sequent, perhaps with more hypotheses.
    pub fn back(&mut self, citation: &Citation) -> Result<Proved, Diagnostic> {
        let mut pattern = self.pattern(citation, true)?;
        let Origin::Sprout(sprout) = pattern.origin else {
            unreachable!("only labels were asked for")
        };
        let claim = &self.claims[sprout];
        for _ in &claim.context {
            self.peel(&mut pattern)?;
        }
        let binding = self.d.exprs.matching(pattern.rest, self.goal.goal, &pattern.binding);
        if !binding.is_some_and(|binding| self.choose(&mut pattern, &binding)) {
            let sequent = Printer::of(&self.d.exprs).sequent(&claim.context, claim.goal);
            return Err(Diagnostic::new(codes::BUD_UNLIKE_SPROUT, "a bud is unlike its sprout")
                .at(self.span, "the goal is no instance of the labelled sequent")
                .with_note(format!("`{}` is  {sequent}", citation.name.text)));
        }
        self.conclude(&pattern)
    }

    /// `apply`: takes off as few layers as will leave the conclusion of the goal.
    pub fn apply(&mut self, citation: &Citation) -> Result<Proved, Diagnostic> {
        let mut pattern = self.pattern(citation, false)?;
        let binding = loop {
            if let Some(binding) =
                self.d.exprs.matching(pattern.rest, self.goal.goal, &pattern.binding)
            {
                break binding;
            } else if !self.peel(&mut pattern)? {
                let why = format!("this concludes `{}`", self.written(&pattern, pattern.rest));
                return Err(self.wrong(citation.name.span, why));
            }
        };
        if !self.choose(&mut pattern, &binding) {
            pattern.binding = binding;
            self.settle(&mut pattern);
        }
        self.conclude(&pattern)
    }

    /// `use`: a variable that is given no value stands for itself.
    pub fn cite(&mut self, citation: &Citation) -> Result<Proved, Diagnostic> {
        let mut pattern = self.pattern(citation, false)?;
        for ((_, value), name) in pattern.binding.iter_mut().zip(&pattern.names) {
            value.get_or_insert_with(|| self.d.exprs.variable(name));
        }
        self.conclude(&pattern)
    }

    /// `rewrite`: finds the first term that one side matches, and replaces it everywhere.
    pub fn rewrite(
        &mut self,
        citation: &Citation,
        backwards: bool,
        formula: Id,
    ) -> Result<Rewrites, Diagnostic> {
        let mut pattern = self.pattern(citation, false)?;
        while self.peel(&mut pattern)? {}
        let oriented = |(left, right)| if backwards { (right, left) } else { (left, right) };
        let Expr::Equal(left, right) = self.d.exprs.get(pattern.rest) else {
            let why = format!(
                "this concludes `{}`, which is no equation",
                self.written(&pattern, pattern.rest)
            );
            return Err(self.wrong(citation.name.span, why));
        };
        let side = oriented((left, right)).0;
        let terms = self.d.exprs.subterms(formula);
        let found =
            terms.iter().find_map(|&term| self.d.exprs.matching(side, term, &pattern.binding));
        let Some(binding) = found else {
            let why = format!(
                "nothing of the form `{}` is in `{}`",
                self.written(&pattern, side),
                self.show(formula)
            );
            return Err(self.wrong(self.span, why));
        };
        pattern.binding = binding;
        self.settle(&mut pattern);
        let equation = self.conclude(&pattern)?;
        let result =
            self.d.exprs.substitute(formula, &[oriented(self.d.sides(self.d.goal(equation)))]);
        Ok(Rewrites::one(equation, formula, result))
    }
}
