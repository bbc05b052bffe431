//! The definitions and lemmas for a recursive component.
//!
//! They are: a type of its calls; the tree of each; the proof that they end; its functions, by
//! `solve`; and the lemmas that each function equals its body and keeps its bounds. Those lemmas
//! speak of the source's functions only, whatever copies the proof is on.

use std::rc::Rc;

use unravel_lang::program::{ExprKind, FunId};

use super::declarations::{Written, bounds, definition, generic_call};
use crate::analysis::Residual;
use crate::analysis::specialise::{FunctionCopy, Shape};
use crate::plan::Method;
use crate::rocq::context::Context;
use crate::rocq::ends::{Claim, Termination, calls_any};
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::{ARROW, ATOM, Scope, Text, follow, hang, spaced};
use crate::rocq::promises::Subjects;
use crate::rocq::terms::Term;
use crate::rocq::trees::{Detail, Tree, Unit};

pub struct Recursive<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) functions: &'a [FunId],
    /// The copies that the proof is on, if it is on any.
    copies: Option<Vec<FunId>>,
    pub(super) units: Vec<Unit>,
    pub(super) trees: Vec<Rc<Tree>>,
    /// The constructor of each unit.
    constructors: Vec<String>,
    /// The type of calls, the type of each call's result, and each call's tree.
    call: String,
    pub(super) result: String,
    pub(super) body: String,
    /// Whether a recursive call sits under a lambda.
    pub(super) has_lambdas: bool,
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

    pub(super) fn library(&self, name: &str) -> String {
        self.context.names.library(name)
    }

    pub fn write(&self, proved: &Residual, planning: (Method, u64)) -> Exported<Written> {
        let Recursive { context, units, trees, constructors, body, .. } = self;
        let mut texts = self.calls()?;
        let claim = |(at, copy): (usize, &FunctionCopy)| match at < self.functions.len() {
            true => Claim::new(context, units, copy, context.names.stem(copy.origin)),
            false => Claim::new(context, units, copy, context.program.bare_name(copy.id)),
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

    /// The scope inside a unit, and the names of its type variables and parameters.
    pub(super) fn open(&self, unit: &Unit) -> (Scope<'a>, Vec<String>) {
        let mut scope = self.context.scope(unit.instance.variables);
        let holes: Vec<String> = unit.instance.holes.iter().map(|hole| scope.bind(hole)).collect();
        let names = [scope.types.clone(), holes].concat();
        (scope, names)
    }

    /// A function of a call `c`, whose type is `ty` of that name, with a case for each unit.
    pub(super) fn by_cases(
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
            let text = self.trees[unit].print(scope, &self.constructors).at(ARROW);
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
    pub(super) fn ends(&self, claims: &[Claim], unit: usize, args: &[String]) -> Exported<String> {
        let general = |claim: &&Claim| {
            claim.unit == unit && claim.instance.args.iter().all(|it| matches!(it, Term::Var(_)))
        };
        let claim = claims.iter().find(general).ok_or(Obstacle::PassedToItself)?;
        let (types, holes) = args.split_at(claim.instance.variables);
        Ok(claim.proved(types, &vec!["(fun _ => 0)".to_owned(); types.len()], holes))
    }

    pub(super) fn solved(
        &self,
        claims: &[Claim],
        unit: usize,
        args: Vec<String>,
    ) -> Exported<String> {
        let ends = self.ends(claims, unit, &args)?;
        let call = Text::apply(self.constructors[unit].clone(), args).at(ATOM);
        Ok(follow(&format!("{} {call}", self.library("solve")), &ends, 2))
    }
}
