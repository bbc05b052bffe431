//! The definitions and lemmas for a recursive component.
//!
//! They are: a type of its calls; the tree of each; the proof that they end; its functions, by
//! `solve`; and the lemmas that each function equals its body and keeps its bounds. Those lemmas
//! speak of the source's functions only, whatever copies the proof is on.

use std::rc::Rc;

use unravel_lang::program::{ExprKind, FunId};

use super::claim::Claim;
use super::context::{Context, Lemmas, Subjects};
use super::cursor::calls_any;
use super::declarations::{Written, bounds, definition, generic_call, unfolding};
use super::obstacle::{Exported, Obstacle};
use super::print::{ARROW, ATOM, Scope, Text, follow, hang, spaced};
use super::term::Term;
use super::termination::Termination;
use super::tree::{Detail, Tree, Unit};
use crate::analysis::Residual;
use crate::plan::Method;
use crate::specialise::{Copy, Shape};

pub struct Recursive<'a> {
    context: &'a Context<'a>,
    functions: &'a [FunId],
    /// The copies that the proof is on, if it is on any.
    copies: Option<Vec<FunId>>,
    units: Vec<Unit>,
    trees: Vec<Rc<Tree>>,
    /// The constructor of each unit.
    constructors: Vec<String>,
    /// The type of calls, the type of each call's result, and each call's tree.
    call: String,
    result: String,
    body: String,
    /// Whether a recursive call sits under a lambda.
    has_lambdas: bool,
}

/// Whether the proof follows each recursive function into what it is passed to.
fn follows_functions(context: &Context, residual: &Residual, copies: &[FunId]) -> bool {
    let mut escapes = false;
    for &copy in copies {
        context.program[copy].body.walk(&mut |expr| {
            escapes =
                escapes || matches!(expr.kind, ExprKind::Lambda(..)) && calls_any(expr, copies);
        });
    }
    !escapes
        || residual
            .copies
            .iter()
            .flat_map(|copy| &copy.shapes)
            .any(|it| matches!(it, Shape::Closure(..)))
}

impl<'a> Recursive<'a> {
    /// With no `residual`, the proof is on the source's own calls.
    pub fn new(
        context: &'a Context,
        functions: &'a [FunId],
        residual: Option<&Residual>,
    ) -> Exported<Self> {
        let copies: Option<Vec<FunId>> =
            residual.map(|it| it.copies.iter().map(|copy| copy.id).collect());
        let mut builder = context.builder(functions, Detail::Calls);
        if let Some((residual, copies)) = residual.zip(copies.as_ref()) {
            let follows = follows_functions(context, residual, copies);
            builder.detail = if follows { Detail::Traversals } else { Detail::Steps };
            builder.merges = residual
                .copies
                .iter()
                .any(|it| it.shapes.len() > context.program[it.origin].arity());
        }
        let (trees, names) = (builder.trees()?, context.names);
        let stem = names.stem(functions[0]);
        let constructor = |(index, unit): (usize, &Unit)| match names.stem(unit.origin) {
            own if index < functions.len() => names.global(&format!("Call_{own}")),
            own => names.global(&format!("Call_{own}_in_{stem}")),
        };
        let constructors = builder.units.iter().enumerate().map(constructor).collect();
        let [call, result, body] =
            ["call", "result", "body"].map(|it| names.global(&format!("{stem}_{it}")));
        let has_lambdas = trees.iter().any(|tree| tree.any(&|node| matches!(node, Tree::Fun(..))));
        let units = builder.units;
        Ok(Recursive {
            context,
            functions,
            copies,
            units,
            trees,
            constructors,
            call,
            result,
            body,
            has_lambdas,
        })
    }

    fn library(&self, name: &str) -> String {
        self.context.names.library(name)
    }

    pub fn write(&self, proved: &Residual, planning: (Method, u64)) -> Exported<Written> {
        let Recursive { context, units, trees, constructors, body, .. } = self;
        let mut texts = self.calls()?;
        let claim = |(at, copy): (usize, &Copy)| match at < self.functions.len() {
            true => Claim::new(context, units, copy, context.names.stem(copy.origin)),
            false => Claim::new(
                context,
                units,
                copy,
                context.program[copy.id].name.trim_start_matches('_'),
            ),
        };
        let claims = proved.copies.iter().enumerate().map(claim).collect::<Exported<_>>()?;
        let copies = self.copies.as_deref();
        let mut termination =
            Termination { context, units, trees, constructors, body, copies, claims, planning };
        texts.extend(termination.statements());
        for group in &proved.groups {
            texts.extend(termination.group(&group.functions, group.recursion.as_ref())?);
        }
        let claims = &termination.claims;
        for (unit, &id) in self.functions.iter().enumerate().filter(|(_, id)| **id != FunId::APPEND)
        {
            let (text, name) = (
                definition(context, id, |_, args| self.solved(claims, unit, args))?,
                context.names.function(id),
            );
            texts.push(format!("{text}\nArguments {name} : simpl never."));
        }
        let (solution, mut lemmas) = self.unfoldings(claims, &mut texts)?;
        for (unit, (&id, claim)) in self.functions.iter().zip(claims).enumerate() {
            let kept =
                bounds(context, (id, claim.function), |Subjects { scope, sizes, .. }| {
                    let ends = claim.proved(
                        &scope.types,
                        sizes,
                        &scope.args(&generic_call(context, id).args),
                    );
                    Ok(format!("exact ({} {solution} {ends}).", self.library("promised")))
                })?;
            if kept.is_some() && self.passes_to_extensional() {
                return Err(Obstacle::OutOfStep);
            }
            let (name, text) = kept.unzip();
            lemmas[unit].bounds = name;
            texts.extend(text);
        }
        Ok((texts, lemmas))
    }

    fn extensionality(&self) -> String {
        self.library(if self.has_lambdas { "with_lambdas" } else { "no_lambdas" })
    }

    /// The scope inside a unit, and the names of its type variables and parameters.
    fn open(&self, unit: &Unit) -> (Scope<'a>, Vec<String>) {
        let mut scope = self.context.scope(unit.instance.variables);
        let holes: Vec<String> = unit.instance.holes.iter().map(|hole| scope.bind(hole)).collect();
        let names = [scope.types.clone(), holes].concat();
        (scope, names)
    }

    /// A function of a call `c`, whose type is `ty` of that name, with a case for each unit.
    fn by_cases(
        &self,
        name: &str,
        ty: impl Fn(&str) -> String,
        case: impl Fn(usize, &Scope, Vec<String>) -> Exported<String>,
    ) -> Exported<String> {
        let c = self.context.scope(0).fresh("c");
        let (call, ty) = (&self.call, ty(&c));
        let mut text =
            format!("Definition {name} ({c} : {call}) : {ty} :=\n  match {c} return {ty} with");
        for (index, unit) in self.units.iter().enumerate() {
            let (scope, names) = self.open(unit);
            let lead = format!("\n  | {}{} =>", self.constructors[index], spaced(&names));
            text += &follow(&lead, &case(index, &scope, names)?, 6);
        }
        Ok(text + "\n  end.")
    }

    fn calls(&self) -> Exported<Vec<String>> {
        let mut calls = format!("Inductive {} : Type :=", self.call);
        for (unit, constructor) in self.units.iter().zip(&self.constructors) {
            let (scope, _) = self.open(unit);
            calls += &format!(
                "\n| {constructor}{}{}",
                scope.type_binders("()"),
                scope.declare(&unit.instance.holes)
            );
        }
        let result =
            |unit: usize, scope: &Scope, _| Ok(scope.ty(&self.units[unit].instance.result).0);
        let Recursive { context, call, result: results, body, .. } = self;
        let (trees, tree) = (
            context.names.global(&format!("{}_tree", context.names.stem(self.functions[0]))),
            self.library("call_tree"),
        );
        let lambdas = self.library(if self.has_lambdas { "True" } else { "False" });
        // With its type written out, Rocq looks for no dependency in a tree's matches.
        let typed = |unit: usize, scope: &Scope, _| {
            let text = context.tree(scope, &self.constructors, &self.trees[unit]).at(ARROW);
            let ty = scope.ty(&self.units[unit].instance.result).at(ATOM);
            Ok(format!("({}\n : {trees} {ty})", hang(&text, 1)))
        };
        Ok(vec![
            calls + ".",
            self.by_cases(results, |_| "Type".into(), result)?,
            format!("Local Notation {trees} := ({tree} {call} {results} {lambdas})."),
            self.by_cases(body, |c| format!("{trees} ({results} {c})"), typed)?,
        ])
    }

    /// The proof that a unit ends on these type variables and parameters, at any sizes.
    fn ends(&self, claims: &[Claim], unit: usize, args: &[String]) -> Exported<String> {
        let general = |claim: &&Claim| {
            claim.unit == unit && claim.instance.args.iter().all(|it| matches!(it, Term::Var(_)))
        };
        let claim = claims.iter().find(general).ok_or(Obstacle::PassedToItself)?;
        let (types, holes) = args.split_at(claim.instance.variables);
        Ok(claim.proved(types, &vec!["(fun _ => 0)".to_owned(); types.len()], holes))
    }

    fn solved(&self, claims: &[Claim], unit: usize, args: Vec<String>) -> Exported<String> {
        let ends = self.ends(claims, unit, &args)?;
        let call = Text::apply(self.constructors[unit].clone(), args).at(ATOM);
        Ok(follow(&format!("{} {call}", self.library("solve")), &ends, 2))
    }

    fn passes_to_extensional(&self) -> bool {
        self.units
            .iter()
            .any(|unit| self.context.lemmas.get(&unit.origin).is_some_and(|it| it.extensional))
    }

    /// Writes the lemmas that unfold the functions, and names the lemma that they solve the trees.
    fn unfoldings(
        &self,
        claims: &[Claim],
        texts: &mut Vec<String>,
    ) -> Exported<(String, Vec<Lemmas>)> {
        let (own, extensional) =
            (self.functions.len(), self.has_lambdas || self.passes_to_extensional());
        let mut lemmas = vec![Lemmas { extensional, ..Lemmas::default() }; own];
        // A function that is also a traversal must be unfolded first, and so must call none.
        let (early, late): (Vec<usize>, Vec<usize>) = (0..own).partition(|&unit| {
            self.units[own..].iter().any(|other| other.origin == self.functions[unit])
        });
        let calls_traversal =
            |node: &Tree| matches!(node, Tree::Call(call, ..) if call.unit >= own);
        if early.iter().any(|&unit| self.trees[unit].any(&calls_traversal)) {
            return Err(Obstacle::PassedToItself);
        }
        let (ext, mut last) = (self.extensionality(), String::new());
        let stages = (!early.is_empty())
            .then_some((own, early))
            .into_iter()
            .chain([(self.units.len(), late)]);
        for (count, units) in stages {
            let (value, solution) = self.solution(count, claims, &lemmas, texts)?;
            for unit in units {
                let (name, text) = unfolding(self.context, self.functions[unit], |args| {
                    let ends = self.ends(claims, unit, &args)?;
                    Ok(format!("follow_call {ext} {value} {} {solution} {ends}.", self.body))
                })?;
                texts.push(text);
                lemmas[unit].unfolding = Some(name);
            }
            last = solution;
        }
        Ok((last, lemmas))
    }

    /// Writes the value of each call, in the source's terms for the first `count` units, and the
    /// lemma that these are the values of the trees. Gives the names of both.
    fn solution(
        &self,
        count: usize,
        claims: &[Claim],
        lemmas: &[Lemmas],
        texts: &mut Vec<String>,
    ) -> Exported<(String, String)> {
        let (names, stem) = (self.context.names, self.context.names.stem(self.functions[0]));
        let [value, solution] =
            ["value", "solution"].map(|it| names.global(&format!("{stem}_{it}")));
        let meaning = |unit: usize, scope: &Scope, args| match unit < count {
            true => Ok(scope.term(&Term::Call(self.units[unit].call())).0),
            false => self.solved(claims, unit, args),
        };
        texts.push(self.by_cases(&value, |c| format!("{} {c}", self.result), meaning)?);
        let (ext, body, mut patterns, mut cases) =
            (self.extensionality(), &self.body, Vec::new(), String::new());
        for (index, unit) in self.units.iter().enumerate() {
            let (_, names) = self.open(unit);
            let opening = match self.functions.binary_search(&unit.origin) {
                Ok(_) if unit.origin == FunId::APPEND => Some(format!("destruct {}", names[1])),
                _ if index < self.functions.len() || index >= count => None,
                Ok(own) => lemmas[own].unfolding.as_ref().map(|lemma| format!("rewrite {lemma}")),
                Err(_) => Some(self.context.unfold(unit.origin)),
            };
            cases += &match opening {
                Some(opening) => format!(
                    "\n  - right. cbn [{value}]. {opening}; follow_body {ext} {value} {body}."
                ),
                None => format!(
                    "\n  - left. exact ({} {}).",
                    self.library("solve_gives"),
                    self.ends(claims, index, &names)?
                ),
            };
            patterns.push(names.join(" "));
        }
        let (agrees, patterns) = (self.library("agrees"), patterns.join(" | "));
        let proof = format!("Proof.\n  intros [{patterns}].{cases}\nQed.");
        texts.push(format!("Lemma {solution} : {agrees} {body} {value}.\n{proof}"));
        Ok((value, solution))
    }
}
