//! What a call becomes in a tree, and what a recursive function does that is passed to one.

use std::rc::Rc;

use unravel_lang::program::{FunId, Name};

use super::build::{Builder, Output, Then};
use super::guide::{Question, Treatment};
use super::tree::{Frame, Lambda, Tree, Unit, UnitCall};
use crate::analysis::record::{Address, Turn};
use crate::rocq::obstacle::Exported;
use crate::rocq::terms::{Call, Callee, Code, Env, Instance, Outline, Term, Var};

impl<'a> Builder<'a> {
    /// The tree of each unit, those that turn up on the way included.
    pub fn trees(&mut self) -> Exported<Vec<Rc<Tree>>> {
        for &id in self.component {
            self.unit_for(id, vec![Outline::Hole; self.program[id].arity()])?;
        }
        let mut trees = Vec::new();
        while let Some(unit) = self.units.get(trees.len()) {
            trees.push(Rc::new(self.unfolded(&unit.call())?));
        }
        Ok(trees)
    }

    /// The tree of the callee's body.
    pub fn unfolded(&mut self, call: &Call) -> Output {
        let root = &Address::default();
        self.inline(call, root, &|this, value| this.finish(value, root))
    }

    /// The tree of an application whose parts are values.
    pub fn applied(&mut self, function: &Term, args: &[Term]) -> Output {
        let root = &Address::default();
        self.apply(function.clone(), args.to_vec(), root, &|this, value| this.finish(value, root))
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

    /// Ends the tree of the call at `at`.
    pub(super) fn finish(&mut self, value: Term, at: &Address) -> Output {
        self.escape(value, &at.then(Turn::Result), &|_, value| Ok(Tree::Ret(value)))
    }

    fn inline(&mut self, call: &Call, at: &Address, then: Then<'_, 'a>) -> Output {
        let code = self.code(&call.callee);
        let (args, surplus) = call.args.split_at(code.params.len());
        let env = Env::new(&call.types).with(&code.params, args.iter().cloned());
        self.eval(&code.body, &Frame::new(env, at.clone()), &|this, result| {
            this.apply(result, surplus.to_vec(), &at.then(Turn::Surplus), then)
        })
    }

    pub(super) fn apply(
        &mut self,
        function: Term,
        args: Vec<Term>,
        at: &Address,
        then: Then<'_, 'a>,
    ) -> Output {
        if args.is_empty() {
            return then(self, function);
        }
        let Some(call) = function.as_closure(self.program).filter(|_| self.guide.is_some()) else {
            return self.escape_parts(&args, &[], at, &|this, args| {
                this.computed(Term::Apply(Box::new(function.clone()), args), at, then)
            });
        };
        self.call(Call { args: [&call.args[..], &args].concat(), ..call.clone() }, at, then)
    }

    pub(super) fn call(&mut self, mut call: Call, at: &Address, then: Then<'_, 'a>) -> Output {
        let arity = call.callee.arity(self.program);
        let id = match call.callee {
            // Subterm graphs hold where a lambda is written, and need no more than is known there.
            _ if call.args.len() < arity && self.guide.is_none() => {
                return self.escape(Term::Call(call), at, then);
            }
            _ if call.args.len() < arity => return then(self, Term::Call(call)),
            Callee::Lambda(_) => return self.inline(&call, at, then),
            Callee::Function(id) => id,
        };
        let outlines = match self.treatment(id, &call, at) {
            Treatment::Inline => {
                let rest = Rc::new(self.inline(&call, at, then)?);
                call.args.truncate(arity);
                return Ok(Tree::Inlined(call, at.clone(), rest));
            }
            Treatment::Unit(outlines) => Some(outlines),
            Treatment::Value => None,
        };
        let surplus = call.args.split_off(outlines.as_ref().map_or(arity, Vec::len));
        let then: Then =
            &|this, result| this.apply(result, surplus.clone(), &at.then(Turn::Surplus), then);
        let Some(outlines) = outlines else {
            return self.escape_parts(&call.args, &[], at, &|this, args| {
                this.computed(Term::Call(Call { args, ..call.clone() }), at, then)
            });
        };
        let unit = self.unit_for(id, outlines.clone())?;
        let var = Var::new("r", Term::Call(call.clone()).ty(self.program));
        self.escape_parts(&call.args, &outlines, at, &|this, args| {
            let (types, args) = this.units[unit].instance.fit(&call.types, &args);
            let made = UnitCall { unit, address: at.clone(), site: call.site, types, args };
            Ok(Tree::Call(made, var.clone(), Rc::new(then(this, var.term())?)))
        })
    }

    fn treatment(&self, function: FunId, call: &Call, address: &Address) -> Treatment {
        let component = self.component;
        match self.guide {
            Some(guide) => {
                let nears_axiom = Term::Call(call.clone()).mentions_any(self.nears_axiom);
                let matched = &self.matched;
                let question =
                    Question { function, call, address, component, matched, nears_axiom };
                guide.treatment(self.program, &question)
            }
            None if component.binary_search(&function).is_ok() => {
                Treatment::Unit(vec![Outline::Hole; self.program[function].arity()])
            }
            None => Treatment::Value,
        }
    }

    fn unit_for(&mut self, origin: FunId, outlines: Vec<Outline>) -> Exported<usize> {
        let same = |unit: &Unit| unit.origin == origin && unit.outlines == outlines;
        if let Some(unit) = self.units.iter().position(same) {
            return Ok(unit);
        }
        let mut names = Vec::new();
        self.name_holes(&self.codes[&origin].params, &outlines, &mut names);
        let signature = Callee::Function(origin).signature(self.program);
        let instance = Instance::new(self.program, signature, &outlines, &names, self.budget)?;
        self.units.push(Unit { origin, outlines, instance });
        Ok(self.units.len() - 1)
    }

    /// Each hole is named after the parameter that it is passed for, if there is one.
    fn name_holes(&self, params: &[Var], outlines: &[Outline], names: &mut Vec<Name>) {
        for (at, outline) in outlines.iter().enumerate() {
            match outline {
                Outline::Hole => names.push(params.get(at).map_or("x", |it| it.name()).into()),
                Outline::Built(_, parts) => self.name_holes(&[], parts, names),
                Outline::Closure(callee, args) => {
                    self.name_holes(&self.code(callee).params, args, names);
                }
            }
        }
    }

    /// Lets the recursive functions in the parts of what is at `at` escape, apart from those that
    /// the outlines know.
    fn escape_parts(
        &mut self,
        parts: &[Term],
        outlines: &[Outline],
        at: &Address,
        then: Then<'_, 'a, Vec<Term>>,
    ) -> Output {
        self.each(
            parts,
            Vec::new(),
            &|this, position, part, then| {
                let at = &at.then(Turn::Part(position));
                match (outlines.get(position), part) {
                    (Some(Outline::Built(_, known)), Term::Built(head, ty, fields)) => this
                        .escape_parts(fields, known, at, &|this, fields| {
                            then(this, Term::Built(head.clone(), ty.clone(), fields))
                        }),
                    (Some(Outline::Closure(_, known)), Term::Call(call)) => {
                        this.escape_parts(&call.args, known, at, &|this, args| {
                            then(this, Term::Call(Call { args, ..call.clone() }))
                        })
                    }
                    _ => this.escape(part.clone(), at, then),
                }
            },
            then,
        )
    }

    /// Names each recursive function in a value that goes where the tree does not follow.
    pub(super) fn escape(&mut self, value: Term, at: &Address, then: Then<'_, 'a>) -> Output {
        match &value {
            _ if !value.mentions(self.component) => then(self, value),
            Term::Built(head, ty, fields) => self.escape_parts(fields, &[], at, &|this, fields| {
                then(this, Term::Built(head.clone(), ty.clone(), fields))
            }),
            Term::Call(call) => {
                let missing = &self.code(&call.callee).params[call.args.len()..];
                let (params, _) = Env::new(&call.types).renew(missing);
                let args = call.args.iter().cloned().chain(params.iter().map(Var::term)).collect();
                let whole = Call { args, ..call.clone() };
                let body = Rc::new(self.call(whole, at, &|this, value| this.finish(value, at))?);
                let var = Var::new("g", value.ty(self.program));
                let rest = Rc::new(then(self, var.term())?);
                Ok(Tree::Fun(Lambda { params, body, value }, var, rest))
            }
            _ => unreachable!("a value mentions the component only in its functions"),
        }
    }
}
