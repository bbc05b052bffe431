//! Writes the principles of one component, as a section whose hypotheses are their cases.

use unravel_lang::program::Type;

use super::cases::{Path, Walk};
use super::hypothesis::{Hypothesis, Premise};
use super::motives::{Motive, Motives, Solved};
use super::reach::Way;
use super::steps::{Steps, intros};
use crate::rocq::obstacle::{Budget, Exported};
use crate::rocq::print::{
    CASE_PREFIX, PRODUCT, Scope, Text, braced, conjoin, conjunction, destruct, follow, forall,
    hang, spaced,
};
use crate::rocq::terms::{Env, Term, Var};

/// The nodes that the cases of one component may have. They repeat the tests that lead to them.
const MOST_NODES: usize = 100_000;

struct Section<'a> {
    steps: Steps<'a>,
    /// With the type variables and the predicates.
    scope: Scope<'a>,
    /// The declaration of each case so far.
    cases: Vec<String>,
}

/// A unit with its type variables and holes in scope.
struct Opened<'a> {
    scope: Scope<'a>,
    env: Env,
    holes: Vec<Var>,
    call: Hypothesis,
    /// The binder of its own type variables, if it has its own.
    types: String,
    /// What it binds, each after a space.
    names: String,
}

/// The section, or a comment that says why there is none.
pub fn section(solved: &Solved) -> String {
    if solved.trees.iter().any(|tree| tree.has_joins()) {
        return "(** There is no induction principle: it would have too many cases. *)".into();
    }
    let budget = Budget::of(MOST_NODES);
    Motives::new(solved, &budget).and_then(write).unwrap_or_else(|_| {
        format!("(** There is no induction principle: its cases have over {MOST_NODES} nodes. *)")
    })
}

fn write(motives: Motives) -> Exported<String> {
    let Solved { context, functions, units, call, body, value, solution, .. } = *motives.solved;
    let stem = |unit: usize| context.names.stem(units[unit].origin);
    let lemmas: Vec<String> = (0..functions)
        .map(|unit| context.names.global(&format!("{}_induction", stem(unit))))
        .collect();
    let step = context.names.global(&format!("{}_induction_step", stem(0)));
    let types = motives.common_types();
    let mut scope = context.scope(types.as_ref().map_or(0, |all| all[0].len()));
    let mut predicates = Vec::new();
    for (unit, motive) in motives.of.iter().enumerate() {
        let wanted =
            if unit == 0 && functions == 1 { "P".into() } else { format!("P_{}", stem(unit)) };
        predicates.push(matches!(motive, Motive::Predicate).then(|| scope.fresh(&wanted)));
    }
    let all = scope.fresh("motive");
    let c = scope.fresh("call");
    let calls = scope.fresh("calls");
    let mut this =
        Section { steps: Steps { motives, predicates, types }, scope, cases: Vec::new() };

    let mut proofs = Vec::new();
    for unit in 0..units.len() {
        proofs.push(this.step(unit, &calls)?);
    }
    let claims = conjunction((0..units.len()).map(|unit| this.claim(unit, &c)).collect());
    let mut lines = this.variables();
    lines.append(&mut this.cases);
    lines.push(follow(&format!("\nLet {all} ({c} : {call}) : Prop :="), &claims, 2) + ".");
    lines.push(format!(
        "\nLemma {step} {c} : {} {value} {all} ({body} {c}) -> {all} {c}.\nProof.\n  {}\nQed.",
        context.names.library("each_call"),
        hang(&format!("intros {calls}. {}", this.both(proofs)), 2)
    ));
    let by_calls = format!("{} {solution} {step}", context.names.library("by_calls"));
    let mut implicit = String::new();
    for (unit, name) in lemmas.iter().enumerate() {
        lines.push(this.principle(unit, name, &by_calls));
        // With several arguments, `induction` would ask for the types too.
        if units[unit].instance.holes.len() > 1 && !this.scope.types.is_empty() {
            implicit += &format!("\nArguments {name} {{{}}}.", this.scope.types.join(" "));
        }
    }
    let text = hang(&lines.join("\n"), 2).replace("\n  \n", "\n\n");
    Ok(format!("Section Induction_.\n  {text}\nEnd Induction_.{implicit}"))
}

impl<'a> Section<'a> {
    fn open(&self, unit: usize) -> Opened<'a> {
        let instance = &self.steps.motives.solved.units[unit].instance;
        let mut scope = self.scope.clone();
        let mut binder = String::new();
        let mut names = String::new();
        let types = match &self.steps.types {
            Some(common) => common[unit].clone(),
            None => {
                scope.bind_types(instance.variables);
                binder = scope.type_binders("()");
                names = spaced(&scope.types);
                Type::variables(instance.variables)
            }
        };
        let (holes, env) = Env::new(&types).renew(&instance.holes);
        names += &spaced(holes.iter().map(|hole| scope.bind(hole)));
        let args = holes.iter().map(Var::term).collect();
        let call = Hypothesis { premises: Vec::new(), unit, types, args };
        Opened { scope, env, holes, call, types: binder, names }
    }

    /// The declarations of the type variables and the predicates.
    fn variables(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if !self.scope.types.is_empty() {
            lines.push(format!("Variables{} : Type.", spaced(&self.scope.types)));
        }
        for (unit, predicate) in self.steps.predicates.iter().enumerate() {
            let Some(name) = predicate else { continue };
            let Opened { scope, holes, types, .. } = self.open(unit);
            let params =
                holes.iter().map(|hole| format!("{} -> ", scope.ty(hole.ty()).at(PRODUCT)));
            let ty = forall(&types, &(params.collect::<String>() + "Prop"));
            lines.push(format!("Variable {name} : {ty}."));
        }
        lines
    }

    /// The lemma for one function. `by_calls` proves the motive of any call that ends.
    fn principle(&self, unit: usize, name: &str, by_calls: &str) -> String {
        let Opened { scope, call, holes, types, names, .. } = self.open(unit);
        // `induction` would take a last type such as `list nat` for a family whose indices are the
        // other arguments. It does not look through a cast.
        let binders = match holes.split_last() {
            Some((last, others)) if !others.is_empty() && has_arguments(last.ty()) => {
                let ty = scope.ty(last.ty()).0;
                format!("{} ({} : ({ty} : Type))", scope.declare(others), scope.name(last))
            }
            _ => scope.declare(&holes),
        };
        let statement = forall(&(types + &binders), &self.steps.claim(&scope, &call));
        let statement = follow(&format!("\nLemma {name} :"), &statement, 2);
        let args = [scope.scoped_type_args(&call.types), scope.args(&call.args)].concat();
        let ends = (self.steps.motives.solved.ends)(unit, &args);
        let proof = self.steps.claimed(&scope, &call, &format!("({by_calls} {ends})"));
        format!("{statement}.\nProof.\n  {}exact {proof}.\nQed.", intros(&names))
    }

    /// What is claimed of the call `c`, if it is one of this unit.
    fn claim(&self, unit: usize, c: &str) -> String {
        let Opened { scope, call, holes, types, .. } = self.open(unit);
        let args = [scope.type_args(&call.types), scope.args(&call.args)].concat();
        let made = Text::apply(self.steps.motives.solved.constructors[unit].clone(), args).0;
        let claim = follow(&format!("{c} = {made} ->"), &self.steps.claim(&scope, &call), 0);
        forall(&(types + &scope.declare(&holes)), &claim)
    }

    /// The proof of a conjunction, from a script for each part.
    fn both(&self, mut scripts: Vec<String>) -> String {
        match scripts.len() {
            0 => format!("exact {}.", self.scope.names.library("I")),
            1 => scripts.remove(0),
            count => {
                let parts: String = scripts.iter().map(|it| format!("\n{}", braced(it))).collect();
                format!("refine {}.{parts}", conjoin(&self.scope, vec!["_".into(); count]))
            }
        }
    }

    /// The proof that a unit has its motive if its calls do, which is what `calls` says.
    fn step(&mut self, unit: usize, calls: &str) -> Exported<String> {
        let opened = self.open(unit);
        let motives = &self.steps.motives;
        let script = match motives.of[unit] {
            Motive::Predicate => format!("revert {calls}.\n{}", self.by_cases(&opened)?),
            Motive::Calls { list: Some(list), .. } => self.by_elements(&opened, list, calls)?,
            Motive::Calls { list: None, .. } => {
                let tree = &motives.solved.trees[unit];
                let mut scripts = Vec::new();
                for reached in motives.reach(|it| it.walk(tree, &opened.env, Way::default()))? {
                    let opening = &|names: &str, _| intros(names);
                    scripts.extend(self.steps.reached(&opened.scope, &reached, calls, opening));
                }
                self.both(scripts)
            }
        };
        Ok(format!("intros{} ->. {script}", opened.names))
    }

    /// States a case for each path, and proves the predicate by it.
    fn by_cases(&mut self, opened: &Opened<'a>) -> Exported<String> {
        let Section { steps, cases, .. } = self;
        let leaf = &mut |path: Path<'a>, tests: Vec<(Premise, String)>| {
            let scope = &path.scope;
            let conclusion = opened.call.substitute(path.known.env());
            let (tests, mut proofs): (Vec<Premise>, Vec<String>) = tests.into_iter().unzip();
            let mut hypotheses = Vec::new();
            for (hypothesis, proof) in path.hypotheses {
                hypotheses.push(hypothesis.substitute(path.known.env()));
                proofs.push(proof);
            }
            let size = hypotheses.iter().map(Hypothesis::node_count).sum::<usize>();
            steps.motives.budget.spend(20 + conclusion.node_count() + size)?;
            let mut free: Vec<Var> = conclusion.args.iter().flat_map(Term::variables).collect();
            for test in &tests {
                if let Premise::Equal(_, pattern) = test {
                    free.extend(pattern.variables());
                }
            }
            let statement = steps.implication(scope, &tests, &hypotheses, &conclusion);
            let statement = forall(&(opened.types.clone() + &scope.declare(&free)), &statement);
            let name = scope.names.unused(&format!("{CASE_PREFIX}{}", cases.len() + 1));
            cases.push(follow(&format!("Hypothesis {name} :"), &statement, 2) + ".");
            let free: Vec<Term> = free.iter().map(Var::term).collect();
            let args = spaced(steps.args(scope, &conclusion.types, &free)) + &spaced(proofs);
            Ok(format!("exact ({name}{args})."))
        };
        let tree = &steps.motives.solved.trees[opened.call.unit];
        Walk { steps, leaf }.tree(tree, &opened.env, Path::new(opened.scope.clone()))
    }

    /// An element is the first, whose calls are in the tree, or else one of the tail's.
    fn by_elements(&self, opened: &Opened<'a>, list: usize, calls: &str) -> Exported<String> {
        let Section { steps, .. } = self;
        let unit = opened.call.unit;
        destruct(&opened.scope, &opened.holes[list], &|_| &[], &mut |mut scope, value| {
            let Some(tail) = value.variables().pop() else {
                let hypotheses = steps.motives.hypotheses(&opened.call);
                let absurd = |hypothesis: &Hypothesis| match &hypothesis.premises[0] {
                    Premise::Forall(vars) => format!("intros{} [].", " ?".repeat(vars.len())),
                    _ => unreachable!("the variables come first"),
                };
                return Ok(self.both(hypotheses.iter().map(absurd).collect()));
            };
            let mut rest = opened.call.clone();
            rest.args[list] = tail.term();
            let claim = steps.claim(&scope, &rest);
            let later = scope.fresh("later");
            let is_later = scope.fresh("is_later");
            let mut path = Path::new(scope.clone());
            path.known.learn(&opened.holes[list], &value);
            let leaf = &mut |path: Path<'a>, _| {
                let own = path.claims.iter().find(|(callee, _)| *callee == unit);
                Ok(format!("exact {}.", own.expect("each path goes on to the tail").1))
            };
            let tree = &steps.motives.solved.trees[unit];
            let recursion = Walk { steps, leaf }.tree(tree, &opened.env, path)?;

            let of_tail = steps.parts(&scope, &rest, &later);
            let mut scripts = Vec::new();
            for reached in steps.motives.at_element(unit, &opened.env, list, &tail)? {
                let opening = &|names: &str, at: usize| {
                    let proof = &of_tail[scripts.len() + at];
                    format!(
                        "intros{names} [-> | {is_later}]; [| exact ({proof}{names} {is_later})].\n"
                    )
                };
                let more = steps.reached(&scope, &reached, calls, opening);
                scripts.extend(more);
            }
            let lead = follow(&format!("assert ({later} :"), &claim, 2);
            let recursion = braced(&format!("revert {calls}.\n{recursion}"));
            Ok(format!("{lead}).\n{recursion}\n{}", self.both(scripts)))
        })
    }
}

fn has_arguments(ty: &Type) -> bool {
    matches!(ty, Type::Data(_, parts) | Type::Tuple(parts) if !parts.is_empty())
}
