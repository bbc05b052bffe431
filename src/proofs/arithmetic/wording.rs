//! Puts the sequents of a theorem into words. A hypothesis is written out where it is new or has
//! changed, and elsewhere goes by its name.

use super::inductions::Inductions;
use super::logic::{Expressions, Id, Level, Printer};
use super::steps::Goal;
use super::theory::Meaning;
use crate::proofs::ha::Expr;
use crate::proofs::show::{
    Hypothesis, Notation, Sequent, Use, forgotten, hypothesis_name, turnstile,
};

pub struct Wording<'a, 's> {
    pub exprs: &'a Expressions,
    pub meaning: &'a Meaning<'s>,
}

/// The hypotheses of `goal`, given that those of `below` were shown already.
fn antecedent(exprs: &Expressions, goal: &Goal, below: &Goal) -> Vec<String> {
    let mut printer = Printer::of(exprs);
    let mut shown = Vec::new();
    for hypothesis @ (name, formula) in &goal.context {
        shown.push(match below.name_of(*formula) {
            Some(old) if name.is_empty() => old.to_owned(),
            None if name.is_empty() => printer.show(*formula),
            _ if below.context.contains(hypothesis) => name.clone(),
            _ => format!("{name}: {}", printer.show(*formula)),
        });
    }
    shown
}

impl Wording<'_, '_> {
    fn after(&self, goal: &Goal, below: usize) -> String {
        let antecedent = antecedent(self.exprs, goal, &self.meaning.steps[below].goal);
        turnstile(&antecedent, &Printer::of(self.exprs).show(goal.goal))
    }
}

impl Notation for Wording<'_, '_> {
    fn statement(&self) -> String {
        self.meaning.steps[0].goal.show(self.exprs)
    }

    fn judgment(&self, node: usize) -> String {
        let claim = &self.meaning.steps[node].claim;
        Printer::of(self.exprs).sequent(&claim.context, claim.goal)
    }

    fn briefly(&self, node: usize, below: usize) -> String {
        self.after(&self.meaning.steps[node].goal, below)
    }

    fn bud(&self, node: usize, premise: usize) -> String {
        self.after(&self.meaning.steps[node].premises[premise].goal, node)
    }
}

fn shown(exprs: &Expressions, ids: &[Id]) -> Vec<String> {
    let mut printer = Printer::of(exprs);
    ids.iter().map(|&id| printer.show(id)).collect()
}

impl Inductions<'_, '_> {
    /// One for each node of the tree.
    pub fn worded(&self, exprs: &mut Expressions) -> Vec<Sequent> {
        (0..self.sequents.tree.nodes.len()).map(|at| self.sequent(exprs, at)).collect()
    }

    fn sequent(&self, exprs: &mut Expressions, at: usize) -> Sequent {
        let all = self.sequents;
        let steps = &self.meaning.steps;
        let node = &all.tree.nodes[at];
        let mut sequent = Sequent { forgets: forgotten(all, at), ..Sequent::default() };
        // A bud is shown as the instance that its link asks for, in the variables of that step.
        let mut place = at;
        let mut goal = &steps[node.origin].goal;
        let mut below = goal;
        let mut split = None;
        if let Some((parent, premise)) = self.premise(at) {
            below = &steps[all.tree.nodes[parent].origin].goal;
            let variables = &steps[node.origin].claim.variables;
            if let Some(bud) = node.bud {
                (place, goal, split) = (parent, &premise.goal, premise.split);
                let values = self.arrival(exprs, at).values;
                let values: Vec<Id> = values.into_iter().map(|(_, value)| value).collect();
                let hypothesis = hypothesis_name(all.closing(bud));
                sequent.closed_by = Some(Use { hypothesis, at: shown(exprs, &values) });
            } else if *variables != premise.images {
                sequent.used_with =
                    Some(Printer::of(exprs).substitution(variables, &premise.images));
            }
        }
        let mut guards = self.guards(exprs, place);
        guards.extend(&self.meaning.judgments[all.tree.nodes[place].origin].facts);
        for guard in guards {
            let guard = exprs.substitute(guard, split.as_slice());
            let is_trivial = exprs.ends(guard).is_some_and(|(low, _)| exprs.get(low) == Expr::Zero);
            if !is_trivial {
                sequent.ineq.push(Printer::of(exprs).show(guard));
            }
        }
        let (inherited, own) = all.hyp(at);
        for &hypothesis in inherited {
            let bound = self.bound(exprs, place, hypothesis);
            let bound = exprs.substitute(bound, split.as_slice());
            sequent.hyp.push(format!(
                "{}({})",
                hypothesis_name(hypothesis),
                Printer::of(exprs).show(bound)
            ));
        }
        sequent.introduces =
            own.iter().map(|&hypothesis| self.definition(exprs, hypothesis)).collect();
        let formula = exprs.implies(&goal.formulas(), goal.goal);
        sequent.goal = Printer::of(exprs).show(formula);
        sequent.succedent = Printer::of(exprs).show(goal.goal);
        sequent.antecedent = antecedent(exprs, goal, below);
        sequent
    }

    /// `H(k) := ∀x̄′. t′ < k → guards → older hypotheses → Γ → δ`. A hypothesis of `Γ` that has no
    /// free variable is the same at the bud, and is left out.
    fn definition(&self, exprs: &mut Expressions, hypothesis: usize) -> Hypothesis {
        let sprout = self.sequents.hypotheses[hypothesis].sprout;
        let claim = &self.meaning.steps[self.sequents.tree.nodes[sprout].origin].claim;
        let variables = &self.head(sprout).expect("a sprout is a head").variables;
        let measure = self.bound(exprs, sprout, hypothesis);
        let guards = self.guards(exprs, sprout);
        let older = self.sequents.older(hypothesis).iter();
        let older: Vec<(usize, Id)> =
            older.map(|&old| (old, self.bound(exprs, sprout, old))).collect();
        let mut context = claim.context.clone();
        context.retain(|&given| !exprs.free_variables(given).is_empty());

        let mut printer = Printer::of(exprs);
        let on = printer.show(measure);
        let is_variable = matches!(exprs.get(measure), Expr::Free(_));
        let mut names =
            vec![if is_variable { on.clone() } else { self.unused(exprs, "k".to_owned()) }];
        for &variable in variables {
            let mut name = printer.show(variable);
            while name == printer.show(variable) || names.contains(&name) {
                name = self.unused(exprs, name + "'");
            }
            printer.renamed.insert(variable, name.clone());
            names.push(name);
        }
        let parameter = names.remove(0);
        let mut parts = vec![format!("{} < {parameter}", printer.show(measure))];
        parts.extend(guards.iter().map(|&guard| printer.show(guard)));
        parts.extend(
            older
                .iter()
                .map(|&(old, at)| format!("{}({})", hypothesis_name(old), printer.show(at))),
        );
        parts.extend(context.iter().map(|&given| printer.show_within(given, Level::Disjunction)));
        parts.push(printer.show(claim.goal));
        let binders =
            if names.is_empty() { String::new() } else { format!("∀{}. ", names.join(" ")) };
        Hypothesis {
            name: hypothesis_name(hypothesis),
            on,
            parameter: (!is_variable).then_some(parameter),
            formula: binders + &parts.join(" → "),
        }
    }
}
