//! Evaluates a body into its tree, in continuation-passing style.

use std::rc::Rc;

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Name, Program};

use super::tree::{Tree, Unit, UnitCall};
use crate::analysis::specialise::{MAX_EXTRA_ARGUMENTS, MAX_NESTING};
use crate::rocq::obstacle::{Budget, DEEPEST_TERM, Exported, Obstacle};
use crate::rocq::terms::{Branch, Call, Callee, Code, Env, Instance, Match, Outline, Term, Var};

/// How much of a body the proof needs to see.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// The recursive calls, and the matches around them.
    Calls,
    /// Every step, since any value may be the subject of a linear fact.
    Steps,
    /// Also the steps of traversals that are given a recursive function.
    Traversals,
}

pub struct Builder<'a> {
    pub program: &'a Program,
    pub codes: &'a HashMap<FunId, Code>,
    pub budget: &'a Budget,
    /// Sorted.
    pub component: &'a [FunId],
    pub detail: Detail,
    /// Whether a unit takes the arguments beyond its arity that a call gives it.
    pub merges: bool,
    /// The functions of the component come first, in order.
    pub units: Vec<Unit>,
    pub depth: usize,
}

type Output = Exported<Tree>;
type Then<'t, 'a, T = Term> = &'t dyn Fn(&mut Builder<'a>, T) -> Output;

impl<'a> Builder<'a> {
    /// The tree of each unit, those that turn up on the way included.
    pub fn trees(&mut self) -> Exported<Vec<Rc<Tree>>> {
        for &id in self.component {
            let names: Vec<Name> =
                self.codes[&id].params.iter().map(|it| it.name().clone()).collect();
            self.add_unit(id, vec![Outline::Hole; names.len()], &names)?;
        }
        let mut trees = Vec::new();
        while let Some(unit) = self.units.get(trees.len()) {
            trees.push(Rc::new(self.unfolded(&unit.call())?));
        }
        Ok(trees)
    }

    /// The tree of the callee's body.
    pub fn unfolded(&mut self, call: &Call) -> Output {
        self.inline(call, &|this, value| this.finish(value))
    }

    /// The tree of a term whose parts are values.
    pub fn applied(&mut self, function: &Term, args: &[Term]) -> Output {
        self.apply(function.clone(), args.to_vec(), &|this, value| this.finish(value))
    }

    fn add_unit(&mut self, origin: FunId, outlines: Vec<Outline>, names: &[Name]) -> Exported<()> {
        let signature = Callee::Function(origin).signature(self.program);
        let instance = Instance::new(self.program, signature, &outlines, names, self.budget)?;
        self.units.push(Unit { origin, outlines, instance });
        Ok(())
    }

    fn code<'c>(&self, callee: &'c Callee) -> &'c Code
    where
        'a: 'c,
    {
        match callee {
            Callee::Function(id) => &self.codes[id],
            Callee::Lambda(code) => code,
        }
    }

    fn finish(&mut self, value: Term) -> Output {
        self.escape(value, &|_, value| Ok(Tree::Ret(value)))
    }

    fn inline(&mut self, call: &Call, then: Then<'_, 'a>) -> Output {
        let code = self.code(&call.callee);
        let (args, extra) = call.args.split_at(code.params.len());
        let env = Env::new(&call.types).with(&code.params, args.iter().cloned());
        self.eval(&code.body, &env, &|this, result| this.apply(result, extra.to_vec(), then))
    }

    /// Evaluates in continuation-passing style, so what follows a match is repeated in each branch.
    fn eval(&mut self, term: &Term, env: &Env, then: Then<'_, 'a>) -> Output {
        self.budget.spend(1)?;
        self.depth += 1;
        let output = if self.depth <= 8 * DEEPEST_TERM {
            self.step(term, env, then)
        } else {
            Err(Obstacle::TooLarge)
        };
        self.depth -= 1;
        output
    }

    fn step(&mut self, term: &Term, env: &Env, then: Then<'_, 'a>) -> Output {
        match term {
            _ if self.is_plain(term) => {
                let value = env.term(term);
                self.budget.spend(value.node_count())?;
                then(self, value)
            }
            Term::Var(_) | Term::Nat(_) => unreachable!("these are plain"),
            Term::Built(head, ty, fields) => self.eval_all(fields, env, &|this, fields| {
                then(this, Term::Built(head.clone(), env.ty(ty), fields))
            }),
            Term::Prim(prim, operands) => self.eval_all(&**operands, env, &|this, operands| {
                let operands = Box::new([operands[0].clone(), operands[1].clone()]);
                this.computed(Term::Prim(*prim, operands), then)
            }),
            Term::Is(..) => self.computed(env.term(term), then),
            Term::Call(call) => {
                self.eval_all(&call.args, env, &|this, args| this.call(env.call(call, args), then))
            }
            Term::Apply(function, args) => self.eval(function, env, &|this, function| {
                this.eval_all(args, env, &|this, args| this.apply(function.clone(), args, then))
            }),
            Term::Let(var, value, body) => self.eval(value, env, &|this, value| {
                this.settle(value, var.name(), &|this, value| {
                    this.eval(body, &env.with_one(var, value), then)
                })
            }),
            Term::Match(it) => self.eval(&it.scrutinee, env, &|this, value| {
                this.settle(value, "r", &|this, value| this.choose(it, value, env, then))
            }),
            Term::Clause(_, body) => self.eval(body, env, then),
        }
    }

    /// Whether the term stays whole, as a value.
    fn is_plain(&self, term: &Term) -> bool {
        /// A binding that does not branch hands on the sizes of its values.
        fn binds(term: &Term) -> bool {
            match term {
                Term::Let(..) => true,
                Term::Match(it) => it.bodies().count() == 1,
                _ => term.any_child(binds),
            }
        }
        match term {
            Term::Var(_) | Term::Nat(_) => true,
            _ if self.detail == Detail::Calls => !term.mentions(self.component) && !binds(term),
            Term::Built(_, _, fields) => fields.iter().all(|field| self.is_plain(field)),
            _ => false,
        }
    }

    fn eval_all(&mut self, terms: &[Term], env: &Env, then: Then<'_, 'a, Vec<Term>>) -> Output {
        self.each(terms, Vec::new(), &|this, term, then| this.eval(term, env, then), then)
    }

    /// Puts each term through `step`, from left to right, after those whose results are `done`.
    fn each(
        &mut self,
        terms: &[Term],
        done: Vec<Term>,
        step: &dyn Fn(&mut Self, &Term, Then<'_, 'a>) -> Output,
        then: Then<'_, 'a, Vec<Term>>,
    ) -> Output {
        let [first, rest @ ..] = terms else { return then(self, done) };
        step(self, first, &|this, value| {
            this.each(rest, [&done[..], &[value]].concat(), step, then)
        })
    }

    fn choose(&mut self, it: &Match<Term>, value: Term, env: &Env, then: Then<'_, 'a>) -> Output {
        if let Some((head, fields)) = value.split() {
            let (vars, body) = it.select(&head);
            return self.eval(body, &env.with(vars, fields), then);
        }
        let mut branches = Vec::new();
        for Branch { head, fields, body } in &it.branches {
            let (fields, inner) = env.renew(fields);
            let body = Rc::new(self.eval(body, &inner, then)?);
            branches.push(Branch { head: head.clone(), fields, body });
        }
        let otherwise = it.otherwise.as_ref().map(|body| self.eval(body, env, then).map(Rc::new));
        Ok(Tree::Match(Match { scrutinee: value, branches, otherwise: otherwise.transpose()? }))
    }

    fn bind(&mut self, value: Term, name: &str, then: Then<'_, 'a>) -> Output {
        let var = Var::new(name, value.ty(self.program));
        Ok(Tree::Bind(value, var.clone(), Rc::new(then(self, var.term())?)))
    }

    /// A computation that makes no recursive call.
    fn computed(&mut self, value: Term, then: Then<'_, 'a>) -> Output {
        if self.detail == Detail::Calls { then(self, value) } else { self.bind(value, "r", then) }
    }

    /// Names the computations in a value, so that using it again repeats none.
    fn settle(&mut self, value: Term, name: &str, then: Then<'_, 'a>) -> Output {
        match value {
            _ if self.detail != Detail::Calls => then(self, value),
            Term::Var(_) | Term::Nat(_) => then(self, value),
            Term::Built(head, ty, fields) => self.each(
                &fields,
                Vec::new(),
                &|this, field, then| this.settle(field.clone(), "r", then),
                &|this, fields| then(this, Term::Built(head.clone(), ty.clone(), fields)),
            ),
            _ => self.bind(value, name, then),
        }
    }

    fn apply(&mut self, function: Term, args: Vec<Term>, then: Then<'_, 'a>) -> Output {
        if args.is_empty() {
            return then(self, function);
        }
        match function.as_closure(self.program).filter(|_| self.detail != Detail::Calls) {
            Some(call) => {
                self.call(Call { args: [&call.args[..], &args].concat(), ..call.clone() }, then)
            }
            None => self.escape_all(&args, &|this, args| {
                this.computed(Term::Apply(Box::new(function.clone()), args), then)
            }),
        }
    }

    fn call(&mut self, mut call: Call, then: Then<'_, 'a>) -> Output {
        let arity = call.callee.arity(self.program);
        let id = match call.callee {
            // Subterm graphs hold where a lambda is written, and need no more than is known there.
            _ if call.args.len() < arity && self.detail == Detail::Calls => {
                return self.escape(Term::Call(call), then);
            }
            _ if call.args.len() < arity => return then(self, Term::Call(call)),
            Callee::Lambda(_) => return self.inline(&call, then),
            Callee::Function(id) => id,
        };
        let is_unit = self.component.binary_search(&id).is_ok()
            || call.args.iter().any(|arg| self.followed(arg).is_some());
        let merges = is_unit && self.merges && self.program[id].measure.is_empty();
        let extra = call.args.split_off(if merges {
            call.args.len().min(arity + MAX_EXTRA_ARGUMENTS)
        } else {
            arity
        });
        let then: Then = &|this, result| this.apply(result, extra.clone(), then);
        if !is_unit {
            return self.escape_all(&call.args, &|this, args| {
                this.computed(Term::Call(Call { args, ..call.clone() }), then)
            });
        }
        let (unit, var) = (
            self.unit_for(id, &call.args)?,
            Var::new("r", Term::Call(call.clone()).ty(self.program)),
        );
        let (types, holes) = self.units[unit].instance.fit(&call.types, &call.args);
        self.escape_all(&holes, &|this, args| {
            let made = UnitCall { unit, site: call.site, types: types.clone(), args };
            Ok(Tree::Call(made, var.clone(), Rc::new(then(this, var.term())?)))
        })
    }

    /// The value as a function that the proof follows into the traversal that it is passed to.
    fn followed<'t>(&self, value: &'t Term) -> Option<&'t Call> {
        let closure = value.as_closure(self.program).filter(|_| self.detail == Detail::Traversals);
        closure.filter(|_| value.mentions(self.component))
    }

    fn unit_for(&mut self, origin: FunId, args: &[Term]) -> Exported<usize> {
        let mut names = Vec::new();
        let outlines = self.outlines(&Callee::Function(origin), args, 0, &mut names);
        let same = |unit: &Unit| unit.origin == origin && unit.outlines == outlines;
        match self.units.iter().position(same) {
            Some(unit) => Ok(unit),
            None => self.add_unit(origin, outlines, &names).map(|()| self.units.len() - 1),
        }
    }

    fn outlines(
        &self,
        callee: &Callee,
        args: &[Term],
        nesting: usize,
        names: &mut Vec<Name>,
    ) -> Vec<Outline> {
        let params = &self.code(callee).params;
        let outline = |(at, arg)| match self.followed(arg).filter(|_| nesting < MAX_NESTING) {
            Some(Call { callee, args, .. }) => {
                Outline::Closure(callee.clone(), self.outlines(callee, args, nesting + 1, names))
            }
            None => {
                names.push(params.get(at).map_or("x".into(), |param: &Var| param.name().clone()));
                Outline::Hole
            }
        };
        args.iter().enumerate().map(outline).collect()
    }

    fn escape_all(&mut self, values: &[Term], then: Then<'_, 'a, Vec<Term>>) -> Output {
        self.each(values, Vec::new(), &|this, value, then| this.escape(value.clone(), then), then)
    }

    /// Names each recursive function in a value that goes where the tree cannot follow.
    fn escape(&mut self, value: Term, then: Then<'_, 'a>) -> Output {
        match value {
            _ if !value.mentions(self.component) => then(self, value),
            Term::Built(head, ty, fields) => self.escape_all(&fields, &|this, fields| {
                then(this, Term::Built(head.clone(), ty.clone(), fields))
            }),
            Term::Call(call) => {
                let (var, declared) = (
                    Var::new("g", Term::Call(call.clone()).ty(self.program)),
                    &self.code(&call.callee).params,
                );
                let (params, _) = Env::new(&call.types).renew(&declared[call.args.len()..]);
                let args = call.args.iter().cloned().chain(params.iter().map(Var::term)).collect();
                let body =
                    self.call(Call { args, ..call.clone() }, &|this, value| this.finish(value))?;
                Ok(Tree::Fun(params, Rc::new(body), var.clone(), Rc::new(then(self, var.term())?)))
            }
            _ => unreachable!("a value mentions the component only in its functions"),
        }
    }
}
