//! The tactics for each step of a proof.
//!
//! Invariant: before a step, Rocq's goal and the user's hypotheses are those of the step's sequent,
//! up to computation. Every tactic is given all its terms, so none can guess otherwise than we did.

use unravel_lang::stack::one_level_down;

use super::context::{Context, call};
use super::heads::{Heads, with_names};
use crate::proofs::arithmetic::logic::{Deduction, Id};
use crate::proofs::arithmetic::steps::{Applied, Argument, Origin};
use crate::proofs::arithmetic::syntax::Rule;
use crate::proofs::ha::Expr;
use crate::proofs::outline::Name;

/// Deeper tactics are indented no further.
const DEEPEST: usize = 20;

pub struct Script<'h, 'a, 's> {
    heads: &'h mut Heads<'a, 's>,
    /// Where the equations of `rewrite` and `compute` are proved.
    deduction: &'h Deduction,
    depth: usize,
    out: String,
}

/// The proof of a head's statement, up to the next heads.
pub fn proof(heads: &mut Heads, deduction: &Deduction, head: usize) -> String {
    let (opening, context) = heads.opening(head);
    let mut script = Script { heads, deduction, depth: 1, out: String::new() };
    for tactic in opening {
        script.line(tactic);
    }
    script.step(head, context);
    script.out
}

impl<'a, 's> Script<'_, 'a, 's> {
    fn line(&mut self, tactic: impl AsRef<str>) {
        self.out += &format!("{}{}\n", "  ".repeat(self.depth.min(DEEPEST)), tactic.as_ref());
    }

    fn applied(&self, node: usize) -> &'a Applied<'s> {
        let inductions = self.heads.inductions;
        &inductions.meaning.steps[inductions.sequents.tree.nodes[node].origin]
    }

    fn name(&mut self, name: Name) -> String {
        self.heads.w.hypothesis(name.text)
    }

    /// The name of the step's hypothesis that is this formula.
    fn named(&mut self, node: usize, formula: Id) -> String {
        let name = self.applied(node).goal.name_of(formula).expect("the step found it there");
        self.heads.w.hypothesis(name)
    }

    fn formula_of(&self, node: usize, name: Name) -> Id {
        let mut context = self.applied(node).goal.context.iter();
        context.find(|(own, _)| own == name.text).expect("the step found it there").1
    }

    /// Proves a premise of `node`. `context` is the one after the node's tactics.
    fn premise(&mut self, node: usize, position: usize, context: &Context) {
        let inductions = self.heads.inductions;
        let child = inductions.sequents.tree.nodes[node].children[position];
        let own = &inductions.sequents.tree.nodes[child];
        let mut context = context.clone();
        let premise = &self.applied(node).premises[position];
        // A variable that the premise does not have may still be the name of one that a trace has.
        for (variable, name) in std::mem::take(&mut context.new) {
            if premise.fresh.contains(&variable) {
                context.variables.insert(variable, name);
            }
        }
        if let Some((x, value)) = premise.split
            && self.heads.w.exprs.get(value) == Expr::Zero
        {
            context.variables.remove(&x);
        }
        if own.bud.is_some() || inductions.head(child).is_some() {
            let (function, mut arguments) = self.heads.instance(&context, child);
            arguments
                .extend(premise.goal.context.iter().map(|(name, _)| self.heads.w.hypothesis(name)));
            return self.line(format!("exact {}.", call(function, arguments)));
        }
        for (old, new) in &inductions.meaning.traces[own.origin].scope.renamed {
            let name = context.variables.remove(old).expect("a trace's variables are in scope");
            context.variables.insert(*new, name);
        }
        one_level_down(|| self.step(child, context));
    }

    /// Proves a premise in braces, after an optional first tactic.
    fn branch(&mut self, node: usize, position: usize, context: &Context, first: Option<String>) {
        let start = self.out.len() + 2 * self.depth.min(DEEPEST - 1);
        self.depth += 1;
        if let Some(tactic) = first {
            self.line(tactic);
        }
        self.premise(node, position, context);
        self.depth -= 1;
        self.out.replace_range(start..=start, "{");
        self.out.insert_str(self.out.len() - 1, " }");
    }

    /// Copies the order facts that a link will need, since a later step may change or drop them.
    fn remember_facts(&mut self, node: usize, context: &mut Context) {
        let inductions = self.heads.inductions;
        let traces = &inductions.meaning.traces[inductions.sequents.tree.nodes[node].origin];
        for &at in &traces.needed {
            let name = self.heads.w.added(&format!("fact{}", at + 1));
            if !context.order.contains(&name) {
                let fact = traces.scope.facts[at];
                let formula = self.heads.w.formula(context, fact);
                let given = self.named(node, fact);
                self.line(format!("assert ({name} : {formula}) by exact {given}."));
                context.order.push(name);
            }
        }
    }

    /// A step may speak of a variable that its sequent does not have. Any number will do for it.
    fn choose_values(&mut self, node: usize, context: &mut Context) {
        let step = self.applied(node);
        let mut written = match &step.rule {
            Rule::Cut(_, id) | Rule::ExistsRight(id) => vec![*id],
            Rule::ForallLeft(_, terms, _) => terms.clone(),
            _ => Vec::new(),
        };
        for argument in step.cited.iter().flat_map(|cited| &cited.arguments) {
            written.extend(if let Argument::Term(term) = *argument { Some(term) } else { None });
        }
        let links = step.premises.iter().filter(|premise| premise.link.is_some());
        written.extend(links.flat_map(|premise| &premise.images));
        for part in self.heads.w.exprs.reachable(written) {
            if matches!(self.heads.w.exprs.get(part), Expr::Free(_))
                && !context.variables.contains_key(&part)
            {
                let name = self.heads.w.declare(context, part);
                let nat = self.heads.w.names.library("nat");
                self.line(format!("assert ({name} : {nat}) by exact 0."));
            }
        }
    }

    /// Gives a name to a variable that `intros` or `destruct` brings in.
    fn eigenvariable(&mut self, context: &mut Context, name: Name) -> String {
        let variable = self.heads.w.exprs.variable(name.text);
        let before = context.variables.clone();
        let own = self.heads.w.declare(context, variable);
        context.variables = before;
        context.new.push((variable, own.clone()));
        own
    }

    fn step(&mut self, node: usize, mut context: Context) {
        let step = self.applied(node);
        self.remember_facts(node, &mut context);
        self.choose_values(node, &mut context);
        // The premises before this one are proved by the time that the step's tactics end.
        let mut next = 0;
        match step.rule {
            Rule::Back(_) | Rule::Apply(_) | Rule::Use(..) | Rule::Rewrite { .. } => {
                next = self.citation(node, &context);
            }
            Rule::ImpliesLeft(name) => {
                let h = self.name(name);
                let given = self.heads.w.added(&format!("given{}", node + 1));
                let formula = self.heads.w.formula(&context, step.premises[0].goal.goal);
                self.line(format!("assert ({given} : {formula})."));
                self.branch(node, 0, &context, Some(format!("clear {h}.")));
                self.line(format!("HA.becomes {h} ({h} {given}); clear {given}."));
                next = 1;
            }
            Rule::EqLeft(name) => self.swap(node, name, &context),
            Rule::Compute(place) => self.compute(node, place, &context),
            _ => {
                let tactic = self.tactic(node, &mut context);
                self.line(tactic);
            }
        }
        for position in next..step.premises.len() {
            if position + 1 < step.premises.len() {
                self.branch(node, position, &context, None);
            } else {
                self.premise(node, position, &context);
            }
        }
    }

    /// The rules that are one tactic, whose goals are the premises.
    fn tactic(&mut self, node: usize, context: &mut Context) -> String {
        let step = self.applied(node);
        let on_all = |tactic, names: Vec<String>| with_names(tactic, &names).unwrap_or_default();
        match step.rule {
            Rule::Identity => format!("exact {}.", self.named(node, step.goal.goal)),
            Rule::Weaken(ref names) => {
                let names =
                    indexmap::IndexSet::<String>::from_iter(names.iter().map(|&h| self.name(h)));
                on_all("clear", names.into_iter().collect())
            }
            Rule::Cut(h, formula) => {
                format!("assert ({} : {}).", self.name(h), self.heads.w.formula(context, formula))
            }
            Rule::EqRight => "reflexivity.".to_owned(),
            Rule::TrueRight | Rule::AndRight => "split.".to_owned(),
            Rule::FalseLeft => {
                let falsity = self.heads.w.exprs.make(Expr::False);
                format!("destruct {}.", self.named(node, falsity))
            }
            Rule::OrLeft(h) => format!("destruct {0} as [{0} | {0}].", self.name(h)),
            Rule::OrRight { second } => if second { "right." } else { "left." }.to_owned(),
            Rule::AndLeft(h, [a, b]) => {
                format!("destruct {} as [{} {}].", self.name(h), self.name(a), self.name(b))
            }
            Rule::ImpliesRight(ref names) => {
                on_all("intros", names.iter().map(|&h| self.name(h)).collect())
            }
            Rule::ForallRight(ref names) => {
                on_all("intros", names.iter().map(|&x| self.eigenvariable(context, x)).collect())
            }
            Rule::ExistsLeft(name, x) => {
                let h = self.name(name);
                let x = self.eigenvariable(context, x);
                let is_order = self.heads.w.exprs.ends(self.formula_of(node, name)).is_some();
                let opened = if is_order {
                    format!("HA.becomes {h} (HA.le_left {h}); ")
                } else {
                    String::new()
                };
                format!("{opened}destruct {h} as [{x} {h}].")
            }
            Rule::ExistsRight(term) => match self.heads.w.exprs.ends(step.goal.goal) {
                Some((low, high)) => {
                    let terms = [low, high, term].map(|term| self.heads.w.atom(context, term));
                    format!("refine (HA.le_right {} _).", terms.join(" "))
                }
                None => format!("exists {}.", self.heads.w.atom(context, term)),
            },
            Rule::ForallLeft(name, ref terms, copy) => {
                let h = self.name(name);
                let instance =
                    call(h.clone(), terms.iter().map(|&term| self.heads.w.atom(context, term)));
                match copy {
                    Some(copy) => format!("pose proof {instance} as {}.", self.name(copy)),
                    None => format!("HA.becomes {h} {instance}."),
                }
            }
            Rule::Case(_) => {
                let (x, _) = step.premises[0].split.expect("`case` splits a variable");
                format!("destruct {0} as [|{0}].", context.variables[&x])
            }
            _ => unreachable!("the other rules take several tactics"),
        }
    }

    /// Proves the conditions of a fact, and then uses it. Gives how many premises that took.
    fn citation(&mut self, node: usize, context: &Context) -> usize {
        let step = self.applied(node);
        let cited = step.cited.as_ref().expect("the rule cites a fact");
        let mut taken = 0;
        let (function, mut arguments) = match cited.origin {
            Origin::Hypothesis(formula) => (self.named(node, formula), Vec::new()),
            Origin::Axiom(name) => (format!("HA.{name}"), Vec::new()),
            Origin::Theorem(theorem) => (self.heads.w.names.theorems[theorem].clone(), Vec::new()),
            Origin::Sprout(_) => {
                taken = 1;
                self.heads
                    .instance(context, self.heads.inductions.sequents.tree.nodes[node].children[0])
            }
        };
        for &argument in &cited.arguments {
            arguments.push(match argument {
                Argument::Term(term) => self.heads.w.atom(context, term),
                Argument::Hypothesis(formula) => self.named(node, formula),
                Argument::Premise(position) => {
                    let given = self.heads.w.added(&format!("given{}_{position}", node + 1));
                    let formula = self.heads.w.formula(context, step.premises[position].goal.goal);
                    self.line(format!("assert ({given} : {formula})."));
                    self.branch(node, position, context, None);
                    taken = position + 1;
                    given
                }
            });
        }
        let proof = call(function, arguments);
        match (&step.rule, &step.rewrites) {
            (&Rule::Use(_, name), _) => {
                let name = self.name(name);
                self.line(format!("pose proof {proof} as {name}."));
            }
            (&Rule::Rewrite { backwards, place, .. }, Some(rewrites)) => {
                let (equation, before) = rewrites.steps[0];
                let sides = self.deduction.sides(self.deduction.goal(equation));
                self.rewrite(context, (proof, sides, backwards), before, place);
            }
            _ => self.line(format!("exact {proof}.")),
        }
        taken
    }

    /// Rewrites `formula`, which is the hypothesis at `place` or else the goal, with an equation.
    fn rewrite(
        &mut self,
        context: &Context,
        (proof, (left, right), backwards): (String, (Id, Id), bool),
        formula: Id,
        place: Option<Name>,
    ) {
        let w = &mut self.heads.w;
        let motive = w.motive(context, formula, &[if backwards { right } else { left }]);
        let lemma = if backwards == place.is_some() { "backwards" } else { "forwards" };
        let start = format!(
            "HA.{lemma} {motive} {} {} {proof}",
            w.atom(context, left),
            w.atom(context, right)
        );
        match place.map(|name| self.name(name)) {
            Some(h) => self.line(format!("HA.becomes {h} ({start} {h}).")),
            None => self.line(format!("refine ({start} _).")),
        }
    }

    /// Rocq computes as we do, but that its `S x * y` is `y + x * y`.
    fn compute(&mut self, node: usize, place: Option<Name>, context: &Context) {
        let rewrites = self.applied(node).rewrites.as_ref().expect("`compute` rewrites");
        for &(equation, before) in &rewrites.steps {
            let (left, right) = self.deduction.sides(self.deduction.goal(equation));
            let w = &mut self.heads.w;
            if let Expr::Mul(successor, y) = w.exprs.get(left)
                && let Expr::Suc(x) = w.exprs.get(successor)
            {
                let proof = format!("(HA.suc_mul {} {})", w.atom(context, x), w.atom(context, y));
                self.rewrite(context, (proof, (left, right), false), before, place);
            }
        }
        let result = self.heads.w.formula(context, rewrites.result);
        let place = place.map(|name| format!(" in {}", self.name(name))).unwrap_or_default();
        self.line(format!("change ({result}){place}."));
    }

    /// `eq-left`
    fn swap(&mut self, node: usize, name: Name, context: &Context) {
        let step = self.applied(node);
        let equation = self.name(name);
        let after = &step.premises[0].goal;
        let (m, n) = self.deduction.sides(self.formula_of(node, name));
        let sides = [m, n].map(|side| self.heads.w.atom(context, side)).join(" ");
        let others = step.goal.context.iter().filter(|(own, _)| own != name.text);
        for ((own, before), _) in others.zip(&after.context).filter(|(old, new)| old.1 != new.1) {
            let h = self.heads.w.hypothesis(own);
            let motive = self.heads.w.motive(context, *before, &[m, n]);
            self.line(format!("HA.becomes {h} (HA.swap {motive} {sides} {equation} {h})."));
        }
        if after.goal != step.goal.goal {
            let motive = self.heads.w.motive(context, step.goal.goal, &[m, n]);
            self.line(format!("refine (HA.unswap {motive} {sides} {equation} _)."));
        }
        self.line(format!("clear {equation}."));
    }
}
