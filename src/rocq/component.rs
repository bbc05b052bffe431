//! The definitions and lemmas for one component of the program.
//!
//! A recursive component becomes: a type of its calls; the tree of each; the proof that they end;
//! its functions, by `solve`; and the lemmas that each function equals its body and keeps its
//! bounds. Those lemmas speak of the source's functions only, whatever copies the proof is on.

use std::rc::Rc;

use unravel_lang::program::{ExprKind, FunId};

use super::claim::Claim;
use super::context::{Context, Lemmas, Subjects};
use super::cursor::{Cursor, calls_any};
use super::data::{size_binders, size_variables};
use super::equations::{applied, equality};
use super::obstacle::{Exported, Obstacle};
use super::print::{ARROW, ATOM, Scope, Text, follow, hang, spaced};
use super::script::{Path, Script};
use super::term::{Env, Term, Var, type_variables};
use super::termination::Termination;
use super::tree::{Detail, Tree, Unit};
use crate::analysis::{Component, Group, Outcome, Residual};
use crate::plan::Method;
use crate::specialise::{Copy, Shape};

/// The paragraphs of output, and what they prove of each function.
pub type Written = (Vec<String>, Vec<Lemmas>);

/// `residual` is the component's specialised form, if its proof or its bounds need that.
pub fn component(
    context: &Context,
    component: &Component,
    residual: Option<&Residual>,
    planning: (Method, u64),
) -> Exported<Written> {
    let functions = &component.functions[..];
    match (&component.outcome, residual) {
        (Outcome::NotRecursive, _) => plain(context, functions[0], residual),
        (_, None) if functions == [FunId::APPEND] => {
            let (name, text) = unfolding(context, FunId::APPEND, |_, args| {
                Ok(format!("destruct {}; reflexivity.", args[1]))
            })?;
            Ok((vec![text], vec![Lemmas { unfolding: Some(name), ..Lemmas::default() }]))
        }
        (_, Some(residual)) => {
            Recursive::new(context, functions, Some(residual))?.write(residual, planning)
        }
        (outcome, None) => {
            let Outcome::Subterms(recursion) = outcome else {
                unreachable!("the component is proved")
            };
            let itself = |&id: &FunId| Copy {
                id,
                origin: id,
                shapes: vec![Shape::Hole; context.program[id].arity()],
            };
            let groups = vec![Group {
                functions: functions.to_vec(),
                recursion: Some((**recursion).clone()),
            }];
            let source = Residual { copies: functions.iter().map(itself).collect(), groups };
            Recursive::new(context, functions, None)?.write(&source, planning)
        }
    }
}

fn params(context: &Context, id: FunId) -> Vec<Term> {
    context.codes[&id].params.iter().map(Var::term).collect()
}

/// `value` gets the scope, and the names of the type variables and the parameters.
fn definition(
    context: &Context,
    id: FunId,
    value: impl Fn(&Scope, Vec<String>) -> Exported<String>,
) -> Exported<String> {
    let code = &context.codes[&id];
    let mut scope = context.scope(code.variables);
    let binders = scope.type_binders("{}") + &scope.binders(&code.params);
    let lead = format!(
        "Definition {}{binders} : {} :=",
        context.names.function(id),
        scope.ty(&code.result).0
    );
    Ok(follow(
        &lead,
        &value(&scope, [scope.types.clone(), scope.args(&params(context, id))].concat())?,
        2,
    ) + ".")
}

/// The name and the text of the lemma that a function equals its body.
fn unfolding(
    context: &Context,
    id: FunId,
    proof: impl Fn(&Scope, Vec<String>) -> Exported<String>,
) -> Exported<(String, String)> {
    let (code, name) =
        (&context.codes[&id], context.names.global(&format!("{}_unfold", context.names.stem(id))));
    let mut scope = context.scope(code.variables);
    let lead = format!("Lemma {name}{}{} :", scope.type_binders("{}"), scope.binders(&code.params));
    let statement =
        follow(&lead, &equality(&scope, applied(context, id, params(context, id)), &code.body), 2);
    let proof = proof(&scope, [scope.types.clone(), scope.args(&params(context, id))].concat())?;
    Ok((name, format!("{statement}.\nProof.\n  {proof}\nQed.")))
}

/// The name and the text of the lemma that a function keeps the bounds of its copy, if it has any.
fn bounds(
    context: &Context,
    (id, copy): (FunId, FunId),
    proof: impl Fn(&Subjects) -> Exported<String>,
) -> Exported<Option<(String, String)>> {
    let (code, bounds) = (&context.codes[&id], context.bounds_of(copy));
    if bounds.is_empty() {
        return Ok(None);
    }
    let name = context.names.global(&format!("{}_bounds", context.names.stem(id)));
    let (mut scope, result) = (context.scope(code.variables), Var::new("r", code.result.clone()));
    let sizes = size_variables(&mut scope);
    let binders =
        scope.type_binders("()") + &size_binders(&scope, &sizes) + &scope.binders(&code.params);
    let subjects = Subjects { scope: &scope, sizes: &sizes, params: &code.params };
    let mut inner = scope.clone();
    let lead = format!("Lemma {name}{binders}{} :", inner.binders(std::slice::from_ref(&result)));
    let call = scope.term(&Term::Call(applied(context, id, params(context, id)))).0;
    let promise = context.promise(bounds, &Subjects { scope: &inner, ..subjects }, &result);
    let statement = follow(&format!("{} = {call} ->", inner.name(&result)), &promise, 0);
    let proof = hang(&proof(&subjects)?, 2);
    Ok(Some((
        name,
        format!("{lead}\n  {}.\nProof.\n  intros ->. {proof}\nQed.", hang(&statement, 2)),
    )))
}

/// A function that is not recursive.
fn plain(context: &Context, id: FunId, residual: Option<&Residual>) -> Exported<Written> {
    let code = &context.codes[&id];
    let mut texts = vec![definition(context, id, |scope, _| Ok(scope.term(&code.body).0))?];
    let copy = residual.map_or(id, |residual| residual.copies[0].id);
    let kept = bounds(context, (id, copy), |subjects| {
        let (scope, call, promised) =
            (subjects.scope, applied(context, id, params(context, id)), context.bounds_of(copy));
        let tree = context.steps(&call)?;
        let [lemma, none] = ["ends_plain", "no_calls"].map(|name| context.names.library(name));
        let path = Path::new(
            scope.clone(),
            Some(Cursor::new(&[], &context.program[copy], &code.params)),
            promised,
        );
        let script = Script {
            context,
            body: &none,
            units: &[],
            trees: &[],
            claims: &[],
            hypotheses: &[],
            sizes: subjects.sizes,
        };
        let parts = [
            context.tree(scope, &[], &tree).at(ATOM),
            context.predicate(promised, subjects, &code.result),
        ];

        Ok(format!(
            "refine (@{lemma} _ _ _ {none} {}\n  {}\n  {} _ _).\n{{ unfold {} at 1. follow_plain. }}\n{}",
            scope.ty(&code.result).at(ATOM),
            hang(&parts.join("\n"), 2),
            scope.term(&Term::Call(call)).at(ATOM),
            context.names.function(id),
            script.walk(&tree, &Env::new(&type_variables(code.variables)), path)?
        ))
    })?;
    let (name, text) = kept.unzip();
    texts.extend(text);
    Ok((texts, vec![Lemmas { bounds: name, ..Lemmas::default() }]))
}

struct Recursive<'a> {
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
    fn new(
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

    fn write(&self, proved: &Residual, planning: (Method, u64)) -> Exported<Written> {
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
                    let ends = claim.proved(&scope.types, sizes, &scope.args(&params(context, id)));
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
                let (name, text) = unfolding(self.context, self.functions[unit], |_, args| {
                    let step = format!(
                        "{} {ext} {solution} {}",
                        self.library("equation"),
                        self.ends(claims, unit, &args)?
                    );
                    let follow = format!("follow_body {ext} {value} {}", self.body);
                    Ok(format!(
                        "refine ({} ({step}) _).\n  symmetry. {follow}.",
                        self.library("eq_trans")
                    ))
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
        texts.push(format!("Lemma {solution} : {agrees} {body} {value}.\nProof.\n  intros [{patterns}].{cases}\nQed."));
        Ok((value, solution))
    }
}
