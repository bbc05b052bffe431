//! Goes down each path of a unit's tree, and gathers what a case of the induction may assume there.
//!
//! The goal is always "the calls of the rest of the tree have their motives, so the claim holds". A
//! result that is matched gets a variable and an equation, so that no term has to be searched for.

use std::rc::Rc;

use super::hypothesis::{Hypothesis, Premise};
use super::reach::Way;
use super::steps::{Steps, intros};
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::{ATOM, Scope, braced, destruct, follow, spaced};
use crate::rocq::terms::{Env, Known, Match, Term, Var};
use crate::rocq::trees::{Lambda, Tree};

/// What is in Rocq's context on one path.
#[derive(Clone)]
pub struct Path<'a> {
    pub scope: Scope<'a>,
    pub known: Known,
    /// Each result that has a variable, with its value and the name of their equation.
    results: Vec<(Var, Term, String)>,
    /// Each hypothesis with its proof.
    pub hypotheses: Vec<(Hypothesis, String)>,
    /// The unit of each call, with the proof of its claim.
    pub claims: Vec<(usize, String)>,
    /// Whether the tree has ended, and the path is in the matches that choose its value.
    is_past_calls: bool,
}

pub struct Walk<'w, 'a> {
    pub steps: &'w Steps<'a>,
    /// Finishes the script, given the path and its tests with their names.
    pub leaf: &'w mut dyn FnMut(Path<'a>, Vec<(Premise, String)>) -> Exported<String>,
}

impl<'a> Path<'a> {
    pub fn new(scope: Scope<'a>) -> Path<'a> {
        Path {
            scope,
            known: Default::default(),
            results: Default::default(),
            hypotheses: Default::default(),
            claims: Default::default(),
            is_past_calls: false,
        }
    }
}

impl<'a> Walk<'_, 'a> {
    pub fn tree(&mut self, tree: &Tree, env: &Env, mut path: Path<'a>) -> Exported<String> {
        let motives = &self.steps.motives;
        motives.budget.spend(1)?;
        match tree {
            Tree::Ret(_) if path.is_past_calls => self.finish(path),
            Tree::Ret(value) => {
                let value = path.known.resolve(&env.term(value));
                let branches = motives.solved.context.build(&[], None, |it| it.branches(&value))?;
                path.is_past_calls = true;
                Ok(format!("intros _. {}", self.tree(&branches, &Env::default(), path)?))
            }
            Tree::Join(..) => Err(Obstacle::TooLarge),
            Tree::Look(.., rest) | Tree::Inlined(.., rest) => self.tree(rest, env, path),
            Tree::Match(it) => self.choose(it, env, path),
            Tree::Bind(_, value, var, rest) => self.result(env.term(value), var, rest, env, path),
            Tree::Fun(lambda, var, rest) => {
                let lines = self.lambda(lambda, env, &mut path)?;
                Ok(lines + &self.tree(rest, &env.with_one(var, env.term(&lambda.value)), path)?)
            }
            Tree::Call(made, var, rest) => {
                let types = env.types(&made.types);
                let args = env.terms(&made.args);
                let value = Term::Call(motives.solved.units[made.unit].call_at(&types, &args));
                let call = Hypothesis { premises: Vec::new(), unit: made.unit, types, args };
                let name = path.scope.fresh("IH");
                let claim = self.steps.claimed(&path.scope, &call, &name);
                let proofs = self.steps.parts(&path.scope, &call, &claim);
                path.hypotheses.extend(motives.hypotheses(&call).into_iter().zip(proofs));
                path.claims.push((made.unit, claim));
                let lemma = path.scope.names.library("given_call");
                let rest = self.result(value, var, rest, env, path)?;
                Ok(format!("refine ({lemma} _). intros {name}. {rest}"))
            }
        }
    }

    fn result(
        &mut self,
        value: Term,
        var: &Var,
        rest: &Tree,
        env: &Env,
        mut path: Path<'a>,
    ) -> Exported<String> {
        let budget = self.steps.motives.budget;
        let nodes = rest.nodes();
        budget.spend(value.node_count() + nodes.len() / 16)?;
        let names = path.scope.names;
        let matches = |node: &&Tree| matches!(node, Tree::Match(Match { scrutinee: Term::Var(own), .. }) if own == var);
        if !nodes.iter().any(matches) {
            let line = if path.is_past_calls {
                String::new()
            } else {
                format!("refine ({} _).\n", names.library("given_known"))
            };
            return Ok(line + &self.tree(rest, &env.with_one(var, value), path)?);
        }
        let lemma = if path.is_past_calls {
            let shown = path.scope.inferable(&path.known.resolve(&value)).at(ATOM);
            format!("{} {shown}", names.library("naming"))
        } else {
            names.library("given_bind")
        };
        let (mut result, env) = env.renew(std::slice::from_ref(var));
        let name = path.scope.bind(&result[0]);
        let equation = path.scope.fresh("test");
        let line = format!("refine ({lemma} _). intros {name} {equation}.\n");
        path.results.push((result.remove(0), value, equation));
        Ok(line + &self.tree(rest, &env, path)?)
    }

    fn choose(&mut self, it: &Match<Rc<Tree>>, env: &Env, path: Path<'a>) -> Exported<String> {
        let value = path.known.resolve(&env.term(&it.scrutinee));
        let Term::Var(var) = &value else {
            let (head, fields) = value.split().expect("a tree names what it matches");
            let (vars, body) = it.select(&head);
            return self.tree(body, &env.with(vars, fields), path);
        };
        destruct(&path.scope, var, &|head| it.select(head).0, &mut |scope, value| {
            let mut path = Path { scope, ..path.clone() };
            path.known.learn(var, &value);
            self.choose(it, env, path)
        })
    }

    /// Proves a hypothesis for each call in the lambda, while the variables around it are whole.
    fn lambda(&self, lambda: &Lambda, env: &Env, path: &mut Path<'a>) -> Exported<String> {
        let Steps { motives, .. } = self.steps;
        let scope = &mut path.scope;
        let value = scope.term(&path.known.resolve(&env.term(&lambda.value))).at(ATOM);
        let calls = scope.fresh("inside");
        let mut text = follow(&format!("refine ({}", scope.names.library("given_fun")), &value, 2);
        text +=
            &format!(" _ _).\n{{ clear. intro. {}. }}\nintros {calls}.\n", motives.solved.follow);
        let mut way = Way::default();
        way.known = path.known.clone();
        for reached in motives.reach(|reach| reach.enter(lambda, env, way))? {
            let hypotheses = motives.hypotheses(&reached.call);
            let proofs = self.steps.reached(scope, &reached, &calls, &|names, _| intros(names));
            for (hypothesis, proof) in hypotheses.into_iter().zip(proofs) {
                let statement = self.steps.statement(scope, &hypothesis);
                let name = scope.fresh("IH");
                text += &follow(&format!("assert ({name} :"), &statement, 2);
                text += &format!(").\n{}\n", braced(&proof));
                path.hypotheses.push((hypothesis, name));
            }
        }
        Ok(text)
    }

    /// Writes out each result that this path did not match after all.
    fn finish(&mut self, mut path: Path<'a>) -> Exported<String> {
        let mut tests = Vec::new();
        let mut unmatched = Vec::new();
        for (result, value, equation) in std::mem::take(&mut path.results) {
            let value = path.known.resolve(&value);
            self.steps.motives.budget.spend(value.node_count())?;
            if path.known.has(&result) {
                tests.push((Premise::Equal(value, path.known.resolve(&result.term())), equation));
            } else {
                unmatched.push(path.scope.name(&result));
                path.known.learn(&result, &value);
            }
        }
        let lead = if unmatched.is_empty() {
            String::new()
        } else {
            format!("subst{}. ", spaced(unmatched))
        };
        Ok(lead + &(self.leaf)(path, tests)?)
    }
}
