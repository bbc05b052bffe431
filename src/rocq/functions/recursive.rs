//! The definitions and lemmas for a recursive component.
//!
//! They are: a type of its calls; the tree of each; the proof that they end; its functions, by
//! `solve`; the lemmas that each function equals its body and keeps its bounds; and its induction
//! principles. Those speak of the source's functions only, whatever copies the proof is on.

use std::rc::Rc;

use unravel_lang::program::FunId;

use super::declarations::{
    Written, bounds, definition, generic_call, library_definition, open, unfolding,
};
use super::stdlib::Counterpart;
use crate::analysis::Residual;
use crate::analysis::record::FunctionCopy;
use crate::plan::Method;
use crate::rocq::context::{Context, Lemmas};
use crate::rocq::ends::{Claim, Termination};
use crate::rocq::obstacle::{Exported, Mismatch};
use crate::rocq::print::{ARROW, ATOM, Scope, Text, follow, forall, hang, spaced};
use crate::rocq::promises::Subjects;
use crate::rocq::scheme::{Solved, section};
use crate::rocq::terms::Term;
use crate::rocq::trees::{Guide, Own, Tree, Unit};

pub struct Recursive<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) functions: &'a [FunId],
    /// The copies that the proof is on, if it is on any.
    copies: Option<&'a [FunctionCopy]>,
    pub(super) units: Vec<Unit>,
    pub(super) trees: Vec<Rc<Tree>>,
    /// The constructor of each unit.
    pub(super) constructors: Vec<String>,
    /// The type of calls; each call's result type, tree and value; the lemma that those agree.
    call: String,
    pub(super) result: String,
    pub(super) body: String,
    pub(super) value: String,
    pub(super) solution: String,
    /// Whether a recursive call sits under a lambda.
    pub(super) has_lambdas: bool,
    /// The functions that are defined as their bodies, after the others.
    pub(super) by_body: Vec<usize>,
}

/// With more paths than this, a component gives up its induction principles if that shortens it.
const MOST_PATHS: usize = 500;

/// The trees and their units. A row of `n` matches has `2 ^ n` paths, unless its branches are joined.
fn trees_of(
    context: &Context,
    functions: &[FunId],
    copies: Option<&[FunctionCopy]>,
) -> Exported<(Vec<Rc<Tree>>, Vec<Unit>)> {
    let guide = copies.map(Guide::new);
    let build = |joins| {
        context.budget.refill();
        context.build(functions, guide.as_ref(), |builder| {
            builder.joins = joins;
            Ok((builder.trees()?, std::mem::take(&mut builder.units)))
        })
    };
    let paths = |trees: &[Rc<Tree>]| {
        trees.iter().flat_map(|it| it.nodes()).filter(|it| matches!(it, Tree::Ret(_))).count()
    };
    let plain = build(false);
    let count = plain.as_ref().map_or(usize::MAX, |(trees, _)| paths(trees));
    // A lemma is about one whole path.
    if count <= MOST_PATHS || functions.iter().any(|id| context.hinted.annotated.contains_key(id)) {
        return plain;
    }
    let (trees, units) = build(true)?;
    // The tactics for trees that look into their own component know nothing of joins.
    let inlined = trees.iter().flat_map(|tree| tree.inlined());
    let opened = units[functions.len()..].iter().map(|unit| unit.origin).chain(inlined);
    let is_plain = opened.filter(|id| functions.contains(id)).count() == 0;
    if is_plain && paths(&trees) < count / 2 { Ok((trees, units)) } else { plain }
}

impl<'a> Recursive<'a> {
    /// With no `copies`, the proof is on the source's own calls.
    pub fn new(
        context: &'a Context,
        functions: &'a [FunId],
        copies: Option<&'a [FunctionCopy]>,
    ) -> Exported<Self> {
        let (trees, units) = trees_of(context, functions, copies)?;
        let inlined = trees.iter().flat_map(|tree| tree.inlined());
        let opened: Vec<FunId> = units.iter().map(|unit| unit.origin).chain(inlined).collect();
        if let Some(&helper) = opened.iter().find(|&&id| context.is_by_copies(id)) {
            return Err(Mismatch::Helper(helper).into());
        }
        let names = context.names;
        let stem = names.stem(functions[0]);
        let constructor = |(index, unit): (usize, &Unit)| match names.stem(unit.origin) {
            own if index < functions.len() => names.global(&format!("Call_{own}")),
            own => names.global(&format!("Call_{own}_in_{stem}")),
        };
        let constructors = units.iter().enumerate().map(constructor).collect();
        let [call, result, body, value, solution] = ["call", "result", "body", "value", "solution"]
            .map(|it| names.global(&format!("{stem}_{it}")));
        let has_lambdas =
            trees.iter().flat_map(|tree| tree.nodes()).any(|node| matches!(node, Tree::Fun(..)));
        let mut this = Recursive {
            context,
            functions,
            copies,
            units,
            trees,
            constructors,
            call,
            result,
            body,
            value,
            solution,
            has_lambdas,
            by_body: Vec::new(),
        };
        this.by_body = (0..functions.len()).filter(|&own| this.needs_own_body(own)).collect();
        Ok(this)
    }

    /// Whether a function is best defined as its body. The values of the trees that inline it need
    /// its equation, which `solve` would give only once the traversals in it have their values.
    fn needs_own_body(&self, own: usize) -> bool {
        let id = self.functions[own];
        let inlined: Vec<FunId> = self.trees.iter().flat_map(|tree| tree.inlined()).collect();
        let has_bounds =
            |copies: &[FunctionCopy]| !self.context.bounds_of(copies[own].id).is_empty();
        inlined.contains(&id)
            && self.trees[own].calls().any(|call| call.unit >= self.functions.len())
            && !self.context.codes[&id]
                .body
                .mentions_any(&|callee| self.own(callee).is_some() && inlined.contains(&callee))
            && self.units.iter().filter(|unit| unit.origin == id).count() == 1
            && !self.copies.is_some_and(has_bounds)
    }

    pub(super) fn library(&self, name: &str) -> String {
        self.context.names.library(name)
    }

    /// Whether the unit is a function that `solve` defines.
    pub(super) fn is_solved(&self, unit: usize) -> bool {
        let function = self.functions.get(unit);
        function.is_some_and(|&id| Counterpart::of(self.context.program, id).is_none())
            && !self.by_body.contains(&unit)
    }

    pub fn write(&self, proved: &Residual, planning: (Method, u64)) -> Exported<Written> {
        let mut texts = self.calls();
        let claims = &self.termination(proved, planning, &mut texts)?;
        let mut lemmas = self.definitions(claims, &mut texts);
        self.unfoldings(claims, &mut lemmas, &mut texts)?;
        for (unit, lemmas) in lemmas.iter_mut().enumerate() {
            let (name, text) = self.bounds(&claims[unit], unit)?.unzip();
            lemmas.bounds = name;
            texts.extend(text);
            let (name, text) = self.keeps(&claims[unit], unit).unzip();
            lemmas.keeps = name;
            texts.extend(text);
        }
        texts.push(section(&Solved {
            context: self.context,
            functions: self.functions.len(),
            units: &self.units,
            trees: &self.trees,
            constructors: &self.constructors,
            call: &self.call,
            body: &self.body,
            value: &self.value,
            solution: &self.solution,
            follow: &self.follow(),
            ends: &|unit, args| self.ends(claims, unit, args),
        }));
        Ok((texts, lemmas))
    }

    /// Writes the claim of each copy and its proof. The first claims are those of the functions.
    fn termination(
        &self,
        proved: &Residual,
        planning: (Method, u64),
        texts: &mut Vec<String>,
    ) -> Exported<Vec<Claim>> {
        let Recursive { context, units, trees, constructors, body, copies, .. } = self;
        let claim = |(at, copy): (usize, &FunctionCopy)| {
            if at < self.functions.len() {
                Claim::new(context, units, copy, &context.names.stem(copy.origin))
            } else {
                Claim::new(context, units, copy, context.program.bare_name(copy.id))
            }
        };
        let claims = proved.copies.iter().enumerate().map(claim).collect::<Exported<_>>()?;
        let copies = *copies;
        let mut termination =
            Termination { context, units, trees, constructors, body, copies, claims, planning };
        texts.extend(termination.statements());
        for group in &proved.groups {
            texts.extend(termination.group(&group.functions, group.recursion.as_ref())?);
        }
        Ok(termination.claims)
    }

    fn definitions(&self, claims: &[Claim], texts: &mut Vec<String>) -> Vec<Lemmas> {
        let context = self.context;
        let inlined = self.trees.iter().flat_map(|tree| tree.inlined());
        let mut opened = self.units.iter().map(|unit| unit.origin).chain(inlined);
        let extensional = self.has_lambdas || opened.any(|id| context.is_extensional(id));
        let has_instances = self.looks_into_itself();
        let mut all = Vec::new();
        for (unit, &id) in self.functions.iter().enumerate() {
            if let Some((paragraphs, lemmas)) = library_definition(context, id) {
                texts.extend(paragraphs);
                all.push(lemmas);
                continue;
            }
            all.push(Lemmas { extensional, has_instances, ..Lemmas::default() });
            if self.by_body.contains(&unit) {
                continue;
            }
            let text = definition(context, id, |_, args| {
                let call = Text::apply(self.constructors[unit].clone(), args.to_vec()).at(ATOM);
                let lead = format!("{} {call}", self.library("solve"));
                follow(&lead, &self.ends(claims, unit, args), 2)
            });
            // When Rocq compares two terms, it should unfold anything else first.
            let name = context.names.function(id);
            texts.push(format!("{text}\nArguments {name} : simpl never.\nStrategy 1000 [{name}]."));
        }
        for &own in &self.by_body {
            let id = self.functions[own];
            texts.push(definition(context, id, |scope, _| scope.term(&context.codes[&id].body).0));
            let (name, text) = unfolding(context, id, |_| "reflexivity.".into());
            texts.push(text);
            all[own].unfolding = Some(name);
        }
        all
    }

    /// A later proof of termination uses this lemma, so it must not go through the equations, which
    /// may rest on an axiom.
    fn bounds(&self, claim: &Claim, unit: usize) -> Exported<Option<(String, String)>> {
        let id = self.functions[unit];
        bounds(self.context, (id, claim.function), |Subjects { scope, sizes, .. }| {
            let args = scope.args(&generic_call(self.context, id).args);
            let lemma = if self.is_solved(unit) {
                self.library("solve_promised") + " _"
            } else {
                format!("{} {}", self.library("promised"), self.solution)
            };
            Ok(format!("exact ({lemma} {}).", claim.proved(&scope.types, sizes, &args)))
        })
    }

    /// The name and the text of the lemma that a function keeps what lemmas promise of it.
    fn keeps(&self, claim: &Claim, unit: usize) -> Option<(String, String)> {
        let context = self.context;
        let id = self.functions[unit];
        let (scope, binders, names) = open(context, id);
        let call = scope.term(&Term::Call(generic_call(context, id))).at(ATOM);
        let subjects = Subjects { scope: &scope, sizes: &[], params: &context.codes[&id].params };
        let statement = context.kept(id, &subjects, &call)?;
        let name = context.names.global(&format!("{}_keeps", context.names.stem(id)));
        let ends = claim.proved_at_any_sizes(&names);
        let heading = follow(&format!("Lemma {name}{binders} :"), &statement, 2);
        Some((
            name,
            format!("{heading}.\nProof. exact ({} _ {ends}). Qed.", self.library("solve_promised")),
        ))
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
        case: impl Fn(usize, &Scope, Vec<String>) -> String,
    ) -> String {
        let c = self.context.scope(0).fresh("c");
        let call = &self.call;
        let ty = ty(&c);
        let mut text =
            format!("Definition {name} ({c} : {call}) : {ty} :=\n  match {c} return {ty} with");
        for (index, unit) in self.units.iter().enumerate() {
            let (scope, names) = self.open(unit);
            let lead = format!("\n  | {}{} =>", self.constructors[index], spaced(&names));
            text += &follow(&lead, &case(index, &scope, names), 6);
        }
        text + "\n  end."
    }

    fn calls(&self) -> Vec<String> {
        let mut calls = format!("Variant {} : Type :=", self.call);
        for (unit, constructor) in self.units.iter().zip(&self.constructors) {
            let (scope, _) = self.open(unit);
            calls += &format!(
                "\n| {constructor}{}{}",
                scope.type_binders("()"),
                scope.declare(&unit.instance.holes)
            );
        }
        let result = |unit: usize, scope: &Scope, _| scope.ty(&self.units[unit].instance.result).0;
        let Recursive { context, call, result: results, body, .. } = self;
        let trees =
            context.names.global(&format!("{}_tree", context.names.stem(self.functions[0])));
        let tree = self.library("call_tree");
        let lambdas = self.library(if self.has_lambdas { "True" } else { "False" });
        let binder = |&id: &FunId| {
            let signature = &context.program[id].signature;
            let scope = context.scope(signature.variables.len());
            let ty = forall(&scope.type_binders("{}"), &scope.ty(&signature.ty).0);
            format!("({} : {ty})", context.names.function(id))
        };
        let functions = &spaced(self.functions.iter().map(binder));
        let own = Own { constructors: &self.constructors, functions };
        // With its type written out, Rocq looks for no dependency in a tree's matches.
        let typed = |unit: usize, scope: &Scope, _| {
            let text = self.trees[unit].print(scope, own).at(ARROW);
            let ty = scope.ty(&self.units[unit].instance.result).at(ATOM);
            format!("({}\n : {trees} {ty})", hang(&text, 1))
        };
        vec![
            calls + ".",
            self.by_cases(results, |_| "Type".into(), result),
            format!("Definition {trees} := {tree} {call} {results} {lambdas}."),
            self.by_cases(body, |c| format!("{trees} ({results} {c})"), typed),
        ]
    }

    /// The proof that a function ends on these type variables and parameters, at any sizes.
    pub(super) fn ends(&self, claims: &[Claim], function: usize, args: &[String]) -> String {
        claims[function].proved_at_any_sizes(args)
    }
}
