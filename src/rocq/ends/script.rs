//! The proof that one call ends: a step for each node of its tree, on each path through it.
//!
//! At each node the script looks up the node's address in the record. At a call of a copy it uses
//! the hypothesis of the call's size-change graph, and at an unfolded call it goes into the callee's
//! tree. Only arithmetic is left to Rocq, and every name that enters the context is written out.

use std::rc::Rc;

use unravel_lang::matching::Head;
use unravel_lang::program::Type;

use super::claim::Claim;
use super::path::{Entry, Path};
use crate::analysis::record::{Address, Derivation, Reduction, Turn};
use crate::rocq::context::Context;
use crate::rocq::obstacle::{Exported, Mismatch};
use crate::rocq::print::{ATOM, Scope, braced, destruct, spaced};
use crate::rocq::terms::{Callee, Env, Match, Term, Var};
use crate::rocq::trees::{Frame, Lambda, Tree, Unit, UnitCall};

/// What follows a computation: the variable for its result, and the rest of the tree in its frame.
#[derive(Clone, Copy)]
pub(super) struct Then<'t> {
    pub var: &'t Var,
    pub rest: &'t Rc<Tree>,
    pub frame: &'t Frame,
}

/// An induction hypothesis, for the call at one site.
pub struct Hypothesis {
    pub site: u32,
    pub name: String,
    /// How many measures it quantifies over.
    pub measures: usize,
}

pub struct Script<'a> {
    pub context: &'a Context<'a>,
    /// The name of the function from calls to trees.
    pub body: &'a str,
    pub units: &'a [Unit],
    pub trees: &'a [Rc<Tree>],
    pub claims: &'a [Claim],
    pub hypotheses: &'a [Hypothesis],
    /// The size function of each type variable.
    pub sizes: &'a [String],
    /// The record of the copy. With none, the proof is on the source's own calls.
    pub derivation: Option<&'a Derivation>,
    /// Whether the size-change graphs are those of the very calls that the tree has.
    pub has_own_sites: bool,
}

impl<'a> Script<'a> {
    pub fn walk(&self, tree: &Tree, frame: &Frame, mut path: Path<'a>) -> Exported<String> {
        self.context.budget.spend(if let Tree::Look(..) = tree { 1 } else { 20 })?;
        let env = &frame.env;
        let again = &|path| self.walk(tree, frame, path);
        match tree {
            Tree::Ret(value) => match path.callers.pop() {
                Some((var, rest, outer)) => {
                    let outer = outer.with(outer.env.with_one(&var, env.term(value)));
                    Ok(self.refine("ends_ret", "") + &self.walk(&rest, &outer, path)?)
                }
                None => self.finish(&env.term(value), &path),
            },
            Tree::Match(it) => self.choose(it, frame, path),
            Tree::Look(address, subject, rest) => {
                path.subjects.insert(frame.locate(address), env.term(subject));
                self.walk(rest, frame, path)
            }
            Tree::Inlined(call, address, rest) => match self.entry(&frame.locate(address), &path) {
                Entry::Depends(var) => self.split(&var, &path, &|_| &[], again),
                // Where the call was kept, its bounds may have served, and its body does not show them.
                Entry::Kept
                    if let Callee::Function(id) = call.callee
                        && self.bounds_lemma(call).is_some() =>
                {
                    Err(Mismatch::Helper(id).into())
                }
                Entry::Kept | Entry::Step(_) => self.walk(rest, frame, path),
            },
            Tree::Fun(lambda, var, rest) | Tree::Join(lambda, var, rest) => {
                self.lambda(lambda, Then { var, rest, frame }, path)
            }
            Tree::Bind(address, value, var, rest) => {
                let address = frame.locate(address);
                let then = Then { var, rest, frame };
                // Only operations and calls have steps, and a number or a test has no address.
                let entry = match value {
                    Term::Nat(_) | Term::Is(..) => Entry::Kept,
                    _ => self.entry(&address, &path),
                };
                match entry {
                    Entry::Depends(var) => self.split(&var, &path, &|_| &[], again),
                    Entry::Step(step) => {
                        self.compute(&env.term(value), Some(step), address, then, path)
                    }
                    Entry::Kept => self.compute(&env.term(value), None, address, then, path),
                }
            }
            Tree::Call(call, var, rest) => self.call(call, Then { var, rest, frame }, path, again),
        }
    }

    fn entry(&self, address: &Address, path: &Path) -> Entry<'a> {
        self.derivation.map_or(Entry::Kept, |derivation| path.entry(derivation, address))
    }

    pub(super) fn lemma(&self, name: &str) -> String {
        self.context.names.library(name)
    }

    /// The line that applies a lemma of the library, and leaves its last premise.
    pub(super) fn refine(&self, name: &str, args: &str) -> String {
        format!("refine ({}{args} _).\n", self.lemma(name))
    }

    fn arithmetic(&self) -> &'static str {
        if self.context.has_norms && self.derivation.is_some() {
            "arithmetic_of_norms"
        } else {
            "arithmetic"
        }
    }

    fn finish(&self, result: &Term, path: &Path<'a>) -> Exported<String> {
        let has_promises = path.hinted.as_ref().is_some_and(|it| it.has_promises);
        if let Some(tactic) = self.by_lemmas(None, path).filter(|_| has_promises) {
            return Ok(format!("refine ({} _). {tactic}.", self.lemma("ends_ret")));
        }
        if path.bounds.is_empty() {
            return Ok(format!("exact ({} {}).", self.lemma("ends_ret"), self.lemma("I")));
        }
        let solved = format!("{}.", self.arithmetic());
        let proof = match path.known.resolve(result) {
            Term::Var(var) if path.bounds.iter().any(|bound| bound.head.is_some()) => {
                destruct(&path.scope, &var, &|_| &[], &mut |_, _| Ok(solved.clone()))?
            }
            _ => solved,
        };
        Ok(format!("refine ({} _). {proof}", self.lemma("ends_ret")))
    }

    fn choose(&self, it: &Match<Rc<Tree>>, frame: &Frame, path: Path<'a>) -> Exported<String> {
        let value = path.known.resolve(&frame.env.term(&it.scrutinee));
        if let Term::Var(var) = &value {
            return self.split(var, &path, &|head| it.select(head).0, &|path| {
                self.choose(it, frame, path)
            });
        }
        let (head, fields) = value.split().expect("a tree names every computation that it matches");
        let (vars, body) = it.select(&head);
        self.walk(body, &frame.with(frame.env.with(vars, fields)), path)
    }

    /// Goes on with each head that `var` can have. The fields take their names from `named`.
    fn split<'v>(
        &self,
        var: &Var,
        path: &Path<'a>,
        named: &dyn Fn(&Head) -> &'v [Var],
        then: &dyn Fn(Path<'a>) -> Exported<String>,
    ) -> Exported<String> {
        destruct(&path.scope, var, named, &mut |scope, value| {
            path.supposing(scope, var, &value).map_or(Ok("exfalso; arithmetic.".into()), then)
        })
    }

    fn lambda(&self, lambda: &Lambda, then: Then, mut path: Path<'a>) -> Exported<String> {
        let (params, env) = then.frame.env.renew(&lambda.params);
        let mut inner = Path { callers: Vec::new(), bounds: &[], ..path.clone() };
        if let Some(it) = &mut inner.hinted {
            it.has_promises = false;
        }
        let intros: Vec<String> =
            params.iter().map(|it| format!("intros {}.", inner.scope.bind(it))).collect();
        let intros = intros.join(&format!(" refine ({} _). ", self.lemma("ends_curried")));
        let inside = self.walk(&lambda.body, &then.frame.with(env), inner)?;
        let (lemma, inside) = match params[..] {
            [] => ("ends_joined", inside),
            _ => ("ends_fun", format!("{intros}\n{inside}")),
        };
        let (function, frame) = path.result(then.var, then.frame);
        Ok(format!(
            "{}{}\nintros {}.\n{}",
            self.refine(lemma, " _"),
            braced(&inside),
            path.scope.name(&function),
            self.walk(then.rest, &frame, path)?
        ))
    }

    /// Type arguments, and their sizes.
    pub(super) fn instance(&self, scope: &Scope, types: &[Type]) -> String {
        let size = |ty| self.context.data.size(scope, self.sizes, ty).at(ATOM);
        spaced(scope.scoped_type_args(types)) + &spaced(types.iter().map(size))
    }

    /// A call of a unit. `again` comes back to it once more is known.
    fn call(
        &self,
        call: &UnitCall,
        then: Then,
        mut path: Path<'a>,
        again: &dyn Fn(Path<'a>) -> Exported<String>,
    ) -> Exported<String> {
        let unit = &self.units[call.unit];
        let address = then.frame.locate(&call.address);
        let types = then.frame.env.types(&call.types);
        let args = path.known.env().terms(&then.frame.env.terms(&call.args));
        for (at, arg) in unit.call_at(&types, &args).args.into_iter().enumerate() {
            path.subjects.insert(address.then(Turn::Part(at)), arg);
        }
        let at_site = |site| self.hypotheses.iter().find(|hypothesis| hypothesis.site == site);
        let (claim, hypothesis) = match self.entry(&address, &path) {
            Entry::Depends(var) => return self.split(&var, &path, &|_| &[], again),
            Entry::Step(Reduction::Unfolded(_)) => {
                path.callers.push((then.var.clone(), then.rest.clone(), then.frame.clone()));
                let env = Env::new(&types).with(&unit.instance.holes, args);
                let mut inner = Frame::new(env, address);
                if matches!(&**then.rest, Tree::Ret(Term::Var(result)) if result == then.var) {
                    let Frame { returns_from, address, .. } = then.frame.clone();
                    inner.returns_from = returns_from.or(Some(address));
                }
                let inside = self.walk(&self.trees[call.unit], &inner, path)?;
                return Ok(self.refine("ends_inline", "") + &inside);
            }
            Entry::Step(&Reduction::Copied { copy, site }) => {
                (self.claims.iter().find(|claim| claim.function == copy), at_site(site))
            }
            // The claim is about a function itself, and its calls are those of its body.
            Entry::Kept if self.has_own_sites => (self.claims.get(call.unit), at_site(call.site)),
            Entry::Kept | Entry::Step(_) => (None, None),
        };
        let claim = claim.filter(|claim| claim.unit == call.unit).ok_or(Mismatch::Uneven)?;
        match claim.hidden_in(&args)? {
            Some(var) => self.split(&var, &path, &|_| &[], again),
            None => self.by_claim(claim, hypothesis, &types, then, path),
        }
    }

    /// A call ends by a hypothesis, or else because its claim is proved already.
    fn by_claim(
        &self,
        claim: &Claim,
        hypothesis: Option<&Hypothesis>,
        types: &[Type],
        then: Then,
        mut path: Path<'a>,
    ) -> Exported<String> {
        let instance = self.instance(&path.scope, &claim.instance.fit(types, &[]).0)
            + &" _".repeat(claim.instance.holes.len());
        let (proof, side) = match hypothesis {
            Some(Hypothesis { name, measures, site, .. }) => {
                let smaller =
                    self.by_lemmas(Some(*site), &path).unwrap_or(self.arithmetic().into());
                let equations = spaced(vec![self.lemma("eq_refl"); *measures]);
                (
                    format!("{name}{} _{instance}{equations}", " _".repeat(*measures)),
                    format!("; [{smaller} |]"),
                )
            }
            None => {
                let lemma = claim.proof.as_ref().expect("a group's callees are proved before it");
                (format!("{lemma}{instance}"), String::new())
            }
        };
        let (result, frame) = path.result(then.var, then.frame);
        let mut binders = path.scope.declare(std::slice::from_ref(&result));
        let mut lemma = "ends_after";
        if let (Some(hinted), Some(hypothesis)) = (&mut path.hinted, hypothesis) {
            hinted.results.push((hypothesis.site, result.term()));
        }
        let is_kept = self.context.hinted.kept.contains_key(&claim.function);
        if is_kept || !self.context.bounds_of(claim.function).is_empty() {
            let about = format!("about_{}", path.scope.name(&result));
            binders += &format!(" {}", path.scope.fresh(&about));
            lemma = "ends_call";
        }
        let line = format!("refine ({} ({proof}) (fun{binders} => _)){side}.", self.lemma(lemma));
        Ok(format!("{line}\n{}", self.walk(then.rest, &frame, path)?))
    }
}
