//! Decides what the induction claims of each unit.
//!
//! A function of the component has a predicate of the user's. A traversal does without one if its
//! calls can be listed: it is not recursive, or it goes down a list to its end and makes calls that
//! depend only on the element. Any other traversal gets a predicate, as a mutual function does.

use std::rc::Rc;

use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, DataId, Type};

use super::hypothesis::{Hypothesis, Premise};
use super::reach::{Reach, Reached, Way};
use crate::rocq::context::Context;
use crate::rocq::obstacle::{Budget, Exported};
use crate::rocq::terms::{Env, Term, Var};
use crate::rocq::trees::{Tree, Unit};

/// A component whose functions are defined, and the names of what the file says of it.
pub struct Solved<'a> {
    pub context: &'a Context<'a>,
    /// How many of the units are its functions.
    pub functions: usize,
    pub units: &'a [Unit],
    pub trees: &'a [Rc<Tree>],
    pub constructors: &'a [String],
    pub call: &'a str,
    pub body: &'a str,
    pub value: &'a str,
    pub solution: &'a str,
    /// The tactic that shows a term to be the value of a tree.
    pub follow: &'a str,
    /// The proof that a function ends, given its type variables and parameters.
    pub ends: &'a dyn Fn(usize, &[String]) -> String,
}

#[derive(Clone)]
pub enum Motive {
    Predicate,
    /// All these hypotheses, which are about the unit's holes. `list` is the hole that it goes down.
    Calls {
        list: Option<usize>,
        hypotheses: Vec<Hypothesis>,
    },
}

pub struct Motives<'a> {
    pub solved: &'a Solved<'a>,
    pub budget: &'a Budget,
    pub of: Vec<Motive>,
}

impl<'a> Motives<'a> {
    pub fn new(solved: &'a Solved<'a>, budget: &'a Budget) -> Exported<Motives<'a>> {
        let mut this = Motives { solved, budget, of: vec![Motive::Predicate; solved.units.len()] };
        // A traversal lists the calls of those that it calls, so they come first.
        let mut pending: Vec<usize> = (solved.functions..solved.units.len()).collect();
        while let Some(at) = pending.iter().position(|&unit| {
            solved.trees[unit].calls().all(|it| it.unit == unit || !pending.contains(&it.unit))
        }) {
            let unit = pending.remove(at);
            this.of[unit] = this.listed(unit)?.unwrap_or(Motive::Predicate);
        }
        Ok(this)
    }

    fn listed(&self, unit: usize) -> Exported<Option<Motive>> {
        let tree = &self.solved.trees[unit];
        let instance = &self.solved.units[unit].instance;
        let own: Vec<_> = tree.calls().filter(|call| call.unit == unit).collect();
        if own.is_empty() {
            let reached = self.reach(|reach| reach.walk(tree, &Env::default(), Way::default()))?;
            let hypotheses = reached.iter().flat_map(|it| self.hypotheses(&it.call)).collect();
            return Ok(Some(Motive::Calls { list: None, hypotheses }));
        }
        let Some((list, tail)) = goes_down(tree, unit, &instance.holes) else { return Ok(None) };
        let is = |term: &Term, var: &Var| matches!(term, Term::Var(own) if own == var);
        let types = Type::variables(instance.variables);
        if !own.iter().all(|call| is(&call.args[list], tail) && call.types == types) {
            return Ok(None);
        }
        let mut changing = vec![tail.clone()];
        for (at, hole) in instance.holes.iter().enumerate() {
            if !own.iter().all(|call| is(&call.args[at], hole)) {
                changing.push(hole.clone());
            }
        }
        let mut hypotheses = Vec::new();
        for Reached { mut call, roots, .. } in self.at_element(unit, &Env::default(), list, tail)? {
            let mut used = call.terms().into_iter().flat_map(Term::variables);
            if used.any(|var| changing.contains(&var)) {
                return Ok(None);
            }
            call.premises.insert(1, Premise::In(roots[0].clone(), instance.holes[list].term()));
            hypotheses.extend(self.hypotheses(&call));
        }
        Ok(Some(Motive::Calls { list: Some(list), hypotheses }))
    }

    /// The calls that a traversal makes for any first element before `tail`, besides its own.
    pub fn at_element(
        &self,
        unit: usize,
        env: &Env,
        list: usize,
        tail: &Var,
    ) -> Exported<Vec<Reached>> {
        let Type::Data(_, arguments) = tail.ty() else { unreachable!("it is a list") };
        let element = Var::new("x", arguments[0].clone());
        let fields = vec![element.term(), tail.term()];
        let whole = Term::Built(Head::Con(ConId::CONS), tail.ty().clone(), fields);
        let env = env.with_one(&self.solved.units[unit].instance.holes[list], whole);
        let mut way = Way::default();
        way.roots.push(element);
        let mut reached = self.reach(|reach| reach.walk(&self.solved.trees[unit], &env, way))?;
        reached.retain(|it| it.call.unit != unit);
        Ok(reached)
    }

    pub fn reach(&self, walk: impl FnOnce(&mut Reach) -> Exported<()>) -> Exported<Vec<Reached>> {
        let Solved { context, units, .. } = self.solved;
        let found = Vec::new();
        let mut reach = Reach { program: context.program, units, budget: self.budget, found };
        walk(&mut reach)?;
        Ok(reach.found)
    }

    /// What the motive of a call's unit says, as hypotheses about units with predicates.
    pub fn hypotheses(&self, call: &Hypothesis) -> Vec<Hypothesis> {
        let Motive::Calls { hypotheses, .. } = &self.of[call.unit] else {
            return vec![call.clone()];
        };
        let holes = &self.solved.units[call.unit].instance.holes;
        let env = Env::new(&call.types).with(holes, call.args.iter().cloned());
        let inside = |inner: &Hypothesis| {
            let mut whole = inner.substitute(&env);
            whole.premises.splice(..0, call.premises.iter().cloned());
            whole
        };
        hypotheses.iter().map(inside).collect()
    }

    /// What the type variables of each unit stand for, in terms of those of the first, if that is
    /// the same at all its calls and leaves each function as general as it is.
    pub fn common_types(&self) -> Option<Vec<Vec<Type>>> {
        let Solved { units, trees, functions, .. } = self.solved;
        let mut types = vec![None; units.len()];
        let mut pending = vec![(0, Type::variables(units[0].instance.variables))];
        while let Some((unit, given)) = pending.pop() {
            if let Some(earlier) = &types[unit] {
                if *earlier != given {
                    return None;
                }
                continue;
            }
            let env = Env::new(&given);
            pending.extend(trees[unit].calls().map(|call| (call.unit, env.types(&call.types))));
            types[unit] = Some(given);
        }
        let types: Vec<Vec<Type>> = types.into_iter().collect::<Option<_>>()?;
        let is_general = |given: &Vec<Type>| {
            let is_new = |(at, ty)| matches!(ty, &Type::Var(_)) && !given[..at].contains(ty);
            given.iter().enumerate().all(is_new)
        };
        types[..*functions].iter().all(is_general).then_some(types)
    }
}

/// If the tree first matches a list, makes no call for the empty one, and else always calls its
/// own unit: the position of that list among the holes, and its tail.
fn goes_down<'t>(tree: &'t Tree, unit: usize, holes: &[Var]) -> Option<(usize, &'t Var)> {
    let it = match tree {
        Tree::Look(.., rest) => return goes_down(rest, unit, holes),
        Tree::Match(it) => it,
        _ => return None,
    };
    let Term::Var(list) = &it.scrutinee else { return None };
    if !matches!(list.ty(), Type::Data(DataId::LIST, _)) {
        return None;
    }
    let (_, empty) = it.select(&Head::Con(ConId::NIL));
    let (fields, other) = it.select(&Head::Con(ConId::CONS));
    if empty.calls().next().is_some() || !always_calls(other, unit) {
        return None;
    }
    Some((holes.iter().position(|hole| hole == list)?, fields.get(1)?))
}

fn always_calls(tree: &Tree, unit: usize) -> bool {
    match tree {
        Tree::Ret(_) => false,
        Tree::Match(it) => it.bodies().all(|body| always_calls(body, unit)),
        Tree::Call(call, _, rest) => call.unit == unit || always_calls(rest, unit),
        Tree::Bind(.., rest)
        | Tree::Fun(.., rest)
        | Tree::Join(.., rest)
        | Tree::Look(.., rest)
        | Tree::Inlined(.., rest) => always_calls(rest, unit),
    }
}
