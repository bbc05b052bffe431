//! Lists the calls in a lambda or a traversal, each with the way that leads to it.

use std::rc::Rc;

use unravel_lang::program::Program;

use super::hypothesis::{Hypothesis, Premise};
use crate::rocq::obstacle::{Budget, Exported, Obstacle};
use crate::rocq::terms::{Env, Known, Match, Term, Var, heads};
use crate::rocq::trees::{Lambda, Tree, Unit};

/// One node on the way.
#[derive(Clone)]
pub enum Move {
    /// Past a computation, with the position of the premise that gives its value, if one does.
    Value(Option<usize>),
    /// The same past a call.
    Call(Option<usize>),
    /// Past a lambda, which is this function.
    Over(Term),
    /// Into a lambda, with this argument.
    Into(Term),
}

/// A call, and the way to it.
#[derive(Clone)]
pub struct Reached {
    /// Its unit need not have a predicate. Its premises are the variables of the way, then the
    /// tests of variables from outside, and then the tests of results.
    pub call: Hypothesis,
    /// The patterns of the variables that the way started with.
    pub roots: Vec<Term>,
    pub moves: Vec<Move>,
}

#[derive(Clone, Default)]
pub struct Way {
    pub known: Known,
    /// The variables that may have any value.
    pub roots: Vec<Var>,
    /// The variables from outside that were matched.
    outer: Vec<Var>,
    /// The fields that matches have bound.
    fields: Vec<Var>,
    /// Each result, with its value and the position of its move.
    results: Vec<(Var, Term, usize)>,
    moves: Vec<Move>,
}

pub struct Reach<'a> {
    pub program: &'a Program,
    pub units: &'a [Unit],
    pub budget: &'a Budget,
    pub found: Vec<Reached>,
}

impl Reach<'_> {
    pub fn walk(&mut self, tree: &Tree, env: &Env, mut way: Way) -> Exported<()> {
        self.budget.spend(1)?;
        let (value, var, rest) = match tree {
            Tree::Ret(_) => return Ok(()),
            Tree::Join(..) => return Err(Obstacle::TooLarge),
            Tree::Look(.., rest) | Tree::Inlined(.., rest) => return self.walk(rest, env, way),
            Tree::Match(it) => return self.choose(it, env, way),
            Tree::Fun(lambda, var, rest) => {
                self.enter(lambda, env, way.clone())?;
                let value = env.term(&lambda.value);
                way.moves.push(Move::Over(value.clone()));
                return self.walk(rest, &env.with_one(var, value), way);
            }
            Tree::Bind(_, value, var, rest) => {
                way.moves.push(Move::Value(None));
                (env.term(value), var, rest)
            }
            Tree::Call(call, var, rest) => {
                let types = env.types(&call.types);
                let args = env.terms(&call.args);
                let value = Term::Call(self.units[call.unit].call_at(&types, &args));
                self.arrive(
                    Hypothesis { premises: Vec::new(), unit: call.unit, types, args },
                    &way,
                )?;
                way.moves.push(Move::Call(None));
                (value, var, rest)
            }
        };
        let (mut result, env) = env.renew(std::slice::from_ref(var));
        way.results.push((result.remove(0), value, way.moves.len() - 1));
        self.walk(rest, &env, way)
    }

    pub fn enter(&mut self, lambda: &Lambda, env: &Env, mut way: Way) -> Exported<()> {
        let (params, env) = env.renew(&lambda.params);
        way.moves.extend(params.iter().map(|param| Move::Into(param.term())));
        way.roots.extend(params);
        self.walk(&lambda.body, &env, way)
    }

    fn choose(&mut self, it: &Match<Rc<Tree>>, env: &Env, way: Way) -> Exported<()> {
        let value = way.known.resolve(&env.term(&it.scrutinee));
        let Term::Var(var) = &value else {
            let (head, fields) = value.split().expect("a tree names what it matches");
            let (vars, body) = it.select(&head);
            return self.walk(body, &env.with(vars, fields), way);
        };
        let results = way.results.iter().map(|(result, ..)| result);
        let is_inner = way.roots.iter().chain(&way.fields).chain(results).any(|own| own == var);
        for (head, types) in heads(self.program, var.ty()) {
            let fields = var.fields(types, it.select(&head).0);
            let mut way = way.clone();
            let parts = fields.iter().map(Var::term).collect();
            way.known.learn(var, &Term::built(head, var.ty().clone(), parts));
            way.fields.extend(fields);
            way.outer.extend((!is_inner).then(|| var.clone()));
            self.choose(it, env, way)?;
        }
        Ok(())
    }

    /// States a call in the source's terms: a result that no match looked at is written out.
    fn arrive(&mut self, call: Hypothesis, way: &Way) -> Exported<()> {
        let mut known = way.known.clone();
        let mut moves = way.moves.clone();
        let is_free = |var: &&Var| !known.has(var);
        let free = way.roots.iter().chain(&way.fields).filter(is_free).cloned().collect();
        let mut premises = vec![Premise::Forall(free)];
        for var in &way.outer {
            premises.push(Premise::Equal(var.term(), known.resolve(&var.term())));
        }
        for (result, value, position) in &way.results {
            let value = known.resolve(value);
            self.budget.spend(value.node_count())?;
            if !known.has(result) {
                known.learn(result, &value);
                continue;
            }
            if let Move::Value(premise) | Move::Call(premise) = &mut moves[*position] {
                *premise = Some(premises.len());
            }
            premises.push(Premise::Equal(value, known.resolve(&result.term())));
        }
        for step in &mut moves {
            if let Move::Over(term) | Move::Into(term) = step {
                *term = known.resolve(term);
            }
        }
        let call = Hypothesis { premises, args: known.env().terms(&call.args), ..call };
        self.budget.spend(call.node_count())?;
        let roots = way.roots.iter().map(|root| known.resolve(&root.term())).collect();
        self.found.push(Reached { call, roots, moves });
        Ok(())
    }
}
