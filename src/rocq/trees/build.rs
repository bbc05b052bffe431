//! Evaluates a body into its tree, in continuation-passing style: `then` gets the value and gives
//! the tree for all that follows, so what follows a match is repeated in each branch, unless the
//! builder is asked to join them.

use std::rc::Rc;

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program};

use super::guide::Guide;
use super::tree::{Frame, Lambda, Tree, Unit};
use crate::analysis::record::{Address, Turn};
use crate::rocq::obstacle::{Budget, DEEPEST_TERM, Exported, Obstacle};
use crate::rocq::print::LARGEST_NUMERAL;
use crate::rocq::terms::{Branch, Code, Match, Term, Var};

pub struct Builder<'a> {
    pub program: &'a Program,
    pub codes: &'a HashMap<FunId, Code>,
    pub budget: &'a Budget,
    /// Sorted.
    pub component: &'a [FunId],
    /// With a guide, a tree has every step, since any value may be the subject of a linear fact.
    /// With none, it has only the recursive calls and the matches around them.
    pub guide: Option<&'a Guide<'a>>,
    pub nears_axiom: &'a dyn Fn(FunId) -> bool,
    /// The functions of the component come first, in order.
    pub units: Vec<Unit>,
    /// The variables that the matches on this path have taken apart.
    pub matched: Vec<Var>,
    pub depth: usize,
    /// Whether a match that is an operand is joined, wherever the proof allows it.
    pub joins: bool,
}

pub(super) type Output = Exported<Tree>;
pub(super) type Then<'t, 'a, T = Term> = &'t dyn Fn(&mut Builder<'a>, T) -> Output;

/// What [`Builder::each`] does to the term at one position.
type Each<'t, 'a> = &'t dyn Fn(&mut Builder<'a>, usize, &Term, Then<'_, 'a>) -> Output;

impl<'a> Builder<'a> {
    /// The matches that choose the value of a term with no recursive call in it.
    pub fn branches(&mut self, term: &Term) -> Output {
        match term {
            Term::Match(_) => {
                self.step(term, &Frame::default(), &|this, value| this.branches(&value))
            }
            _ => Ok(Tree::Ret(term.clone())),
        }
    }

    pub(super) fn eval(&mut self, term: &Term, frame: &Frame, then: Then<'_, 'a>) -> Output {
        self.budget.spend(1)?;
        if self.depth > 8 * DEEPEST_TERM {
            return Err(Obstacle::TooLarge);
        }
        self.depth += 1;
        let output = if self.is_plain(term) {
            let value = frame.env.term(term);
            self.budget.spend(value.node_count()).and_then(|()| then(self, value))
        } else {
            self.step(term, frame, then)
        };
        self.depth -= 1;
        output
    }

    /// Evaluates a term whose value is used by more than a return.
    fn operand(&mut self, term: &Term, frame: &Frame, then: Then<'_, 'a>) -> Output {
        let mut inner = term;
        while let Term::Let(_, _, body) = inner {
            inner = body;
        }
        let point = match inner {
            Term::Match(it) if self.joins && it.bodies().count() > 1 => it.tests,
            _ => None,
        };
        let address = point.map(|(point, _)| frame.address.then(Turn::At(point)));
        let is_joined = |address: &Address| self.guide.is_none_or(|guide| guide.is_joined(address));
        let Some(address) = address.filter(|it| is_joined(it) && !self.is_plain(term)) else {
            return self.eval(term, frame, then);
        };
        let body = Rc::new(self.eval(term, frame, &|this, value| this.finish(value, &address))?);
        let value = frame.env.term(term);
        self.budget.spend(value.node_count())?;
        let var = Var::new("r", value.ty(self.program));
        let rest = Rc::new(then(self, var.term())?);
        Ok(Tree::Join(Lambda { params: Vec::new(), body, value }, var, rest))
    }

    fn step(&mut self, term: &Term, frame: &Frame, then: Then<'_, 'a>) -> Output {
        let env = &frame.env;
        match term {
            Term::Var(_) => unreachable!("a variable is plain"),
            Term::Nat(_) | Term::Is(..) => self.computed(env.term(term), &frame.address, then),
            Term::Built(head, ty, fields) => self.eval_all(fields, frame, &|this, fields| {
                then(this, Term::Built(head.clone(), env.ty(ty), fields))
            }),
            Term::At(point, inner) => {
                self.compute(inner, frame, &frame.address.then(Turn::At(*point)), then)
            }
            Term::Prim(..) | Term::Call(_) | Term::Apply(..) => {
                self.compute(term, frame, &frame.address, then)
            }
            Term::Let(var, value, body) => self.operand(value, frame, &|this, value| {
                this.settle(value, var.name(), &|this, value| {
                    this.eval(body, &frame.with(env.with_one(var, value)), then)
                })
            }),
            Term::Match(it) => self.operand(&it.scrutinee, frame, &|this, value| {
                this.settle(value, "r", &|this, value| this.look(it, value, frame, then))
            }),
            Term::Clause(_, body) => self.eval(body, frame, then),
        }
    }

    fn compute(&mut self, term: &Term, frame: &Frame, at: &Address, then: Then<'_, 'a>) -> Output {
        match term {
            Term::Prim(prim, operands) => {
                // Arithmetic may see a large number as it stands.
                let operand: Each = &|this, _, operand, then| match operand {
                    Term::Nat(_) => then(this, operand.clone()),
                    _ => this.operand(operand, frame, then),
                };
                self.each(&**operands, Vec::new(), operand, &|this, operands| {
                    let operands = Box::new([operands[0].clone(), operands[1].clone()]);
                    this.computed(Term::Prim(*prim, operands), at, then)
                })
            }
            Term::Call(call) => self.eval_all(&call.args, frame, &|this, args| {
                this.call(frame.env.call(call, args), at, then)
            }),
            Term::Apply(function, args) => self.eval(function, frame, &|this, function| {
                this.eval_all(args, frame, &|this, args| {
                    this.apply(function.clone(), args, at, then)
                })
            }),
            _ => unreachable!("nothing else has a point"),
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
            Term::Var(_) => true,
            _ if self.guide.is_none() => !term.mentions(self.component) && !binds(term),
            Term::Nat(_) => !is_large(term),
            Term::Built(_, _, fields) => fields.iter().all(|field| self.is_plain(field)),
            _ => false,
        }
    }

    fn eval_all(&mut self, terms: &[Term], frame: &Frame, then: Then<'_, 'a, Vec<Term>>) -> Output {
        self.each(terms, Vec::new(), &|this, _, term, then| this.operand(term, frame, then), then)
    }

    /// Puts each term through `step`, from left to right, after those whose results are `done`.
    pub(super) fn each(
        &mut self,
        terms: &[Term],
        done: Vec<Term>,
        step: Each<'_, 'a>,
        then: Then<'_, 'a, Vec<Term>>,
    ) -> Output {
        let [first, rest @ ..] = terms else { return then(self, done) };
        step(self, done.len(), first, &|this, value| {
            this.each(rest, [&done[..], &[value]].concat(), step, then)
        })
    }

    /// Notes what a match tests, since the record's conditions are about that.
    fn look(&mut self, it: &Match<Term>, value: Term, frame: &Frame, then: Then<'_, 'a>) -> Output {
        let Some((point, place)) = self.guide.and(it.tests) else {
            return self.choose(it, value, frame, then);
        };
        let subject = match &it.scrutinee {
            Term::Is(tested, _) => frame.env.term(tested),
            _ => value.clone(),
        };
        let address = frame.address.then(Turn::At(point));
        let rest = self.choose(it, value, frame, then)?;
        Ok(Tree::Look(address.then(Turn::Part(place)), subject, Rc::new(rest)))
    }

    fn choose(
        &mut self,
        it: &Match<Term>,
        value: Term,
        frame: &Frame,
        then: Then<'_, 'a>,
    ) -> Output {
        if let Some((head, fields)) = value.split() {
            let (vars, body) = it.select(&head);
            return self.eval(body, &frame.with(frame.env.with(vars, fields)), then);
        }
        let outer = self.matched.len();
        if let Term::Var(var) = &value {
            self.matched.push(var.clone());
        }
        let mut branches = Vec::new();
        for Branch { head, fields, body } in &it.branches {
            let (fields, inner) = frame.env.renew(fields);
            let body = Rc::new(self.eval(body, &frame.with(inner), then)?);
            branches.push(Branch { head: head.clone(), fields, body });
        }
        let otherwise = it.otherwise.as_ref().map(|body| self.eval(body, frame, then).map(Rc::new));
        let otherwise = otherwise.transpose()?;
        self.matched.truncate(outer);
        Ok(Tree::Match(Match { scrutinee: value, branches, otherwise, tests: None }))
    }

    fn bind(&mut self, value: Term, name: &str, at: &Address, then: Then<'_, 'a>) -> Output {
        let var = Var::new(name, value.ty(self.program));
        Ok(Tree::Bind(at.clone(), value, var.clone(), Rc::new(then(self, var.term())?)))
    }

    /// A computation that makes no recursive call.
    pub(super) fn computed(&mut self, value: Term, at: &Address, then: Then<'_, 'a>) -> Output {
        if self.guide.is_none() { then(self, value) } else { self.bind(value, "r", at, then) }
    }

    /// Names the computations in a value, so that using it again repeats none.
    fn settle(&mut self, value: Term, name: &str, then: Then<'_, 'a>) -> Output {
        match value {
            _ if self.guide.is_some() => then(self, value),
            Term::Var(_) | Term::Nat(_) if !is_large(&value) => then(self, value),
            Term::Built(head, ty, fields) => self.each(
                &fields,
                Vec::new(),
                &|this, _, field, then| this.settle(field.clone(), "r", then),
                &|this, fields| then(this, Term::Built(head.clone(), ty.clone(), fields)),
            ),
            _ => self.bind(value, name, &Address::default(), then),
        }
    }
}

/// A large number gets a name, so that Rocq never has to count up to it to decide a match.
fn is_large(term: &Term) -> bool {
    matches!(term, Term::Nat(number) if *number > LARGEST_NUMERAL.into())
}
