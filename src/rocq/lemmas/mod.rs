//! The lemmas of a program: each that the prover proved, by the plan of its back-links if it has any,
//! and each that the user stated, from those.

mod place;
mod steps;

use unravel_lang::program::FunId;

use super::context::Context;
use super::ends::Principle;
use super::obstacle::{Exported, Obstacle};
use super::print::{Scope, braced, conjoin, conjunction, follow, forall, hang, project, spaced};
use super::promises::Subjects;
use super::terms::Var;
use crate::analysis::calls::Recursion;
use crate::analysis::lemmas::Lemma;
use crate::plan::{Method, plan};
use place::{Place, variables};

/// A lemma's statement, with its variables in scope.
struct Opened<'a> {
    place: Place<'a>,
    params: &'a [Var],
    binders: String,
    statement: String,
}

impl<'a> Opened<'a> {
    fn new(
        context: &'a Context<'a>,
        scope: Scope<'a>,
        lemma: &Lemma,
        variables: &'a [Var],
    ) -> Opened<'a> {
        let params = &variables[..lemma.statement.variables.len()];
        let mut place = Place::new(context, scope, variables);
        let binders = place.scope.binders(params);
        let statement = place.statement(lemma, Place::literal);
        Opened { place, params, binders, statement }
    }

    fn names(&self) -> String {
        spaced(self.params.iter().map(|param| self.place.scope.name(param)))
    }
}

fn paragraph(heading: &str, statement: &str, proof: &str) -> String {
    format!(
        "{}.\nProof.\n  {}\nQed.",
        follow(&format!("Lemma {heading} :"), statement, 2),
        hang(proof, 2)
    )
}

/// The paragraphs that prove some lemmas under these names. Their back-links make the `recursion`.
pub fn lemmas(
    context: &Context,
    named: &[(FunId, String)],
    recursion: Option<&Recursion>,
    (method, budget): (Method, u64),
) -> Exported<Vec<String>> {
    let lemmas: Vec<&Lemma> =
        named.iter().filter_map(|(id, _)| context.hinted.lemma_of(*id)).collect();
    let all: Vec<Vec<Var>> = lemmas.iter().map(|it| variables(it)).collect();
    let mut scope = context.scope(lemmas[0].statement.type_variables.len());
    let name = &named[0].1;
    let types = scope.type_binders("{}");
    let Some(recursion) = recursion else {
        let Opened { place, binders, statement, .. } =
            Opened::new(context, scope, lemmas[0], &all[0]);
        let proof = place.body(lemmas[0], &Vec::new())?;
        return Ok(vec![paragraph(&format!("{name}{types}{binders}"), &statement, &proof)]);
    };

    let plan = plan(&recursion.system, method, budget).map_err(|_| Obstacle::TooLarge)?;
    let principle = Principle::new(&recursion.system, &plan);
    context.budget.spend(principle.size())?;
    let induction = context.names.global(&format!("{name}_induction"));
    let by_plan = scope.fresh("by_plan");
    let mut predicates = String::new();
    let mut steps = String::new();
    let mut statements = Vec::new();
    let mut conclusions = Vec::new();
    for (at, lemma) in lemmas.iter().enumerate() {
        let mut opened = Opened::new(context, scope.clone(), lemma, &all[at]);
        let (predicate, step) = inductive_step(&mut opened, lemma, at, recursion, &principle)?;
        predicates += &format!("\n  ({})", hang(&predicate, 3));
        steps += &format!("\n{}", braced(&step));
        statements.push(forall(&opened.binders, &opened.statement));
        let count = principle.positions[at].len();
        let names = opened.names();
        let same = spaced(vec![context.names.library("eq_refl"); count]);
        let part = project(&scope, &by_plan, at, lemmas.len());
        conclusions.push(format!("(fun{names} => {part}{}{names}{same})", " _".repeat(count)));
    }
    let proof = format!(
        "unshelve epose proof ({induction}{predicates}{}) as {by_plan}.{steps}\n{}.",
        " _".repeat(lemmas.len()),
        follow("exact", &conjoin(&scope, conclusions), 2)
    );
    let whole = if lemmas.len() == 1 {
        name.clone()
    } else {
        context.names.global(&format!("{name}_together"))
    };
    let mut paragraphs = vec![
        principle.lemma(&induction, context.scope(0)),
        paragraph(&format!("{whole}{types}"), &conjunction(statements), &proof),
    ];
    for (at, (_, name)) in named.iter().enumerate().filter(|_| lemmas.len() > 1) {
        let part =
            project(&scope, &format!("(@{whole}{})", spaced(&scope.types)), at, lemmas.len());
        paragraphs.push(format!("Definition {name}{types} := {part}."));
    }
    Ok(paragraphs)
}

/// What the principle is to show of one lemma's measures, and the proof of that from the hypotheses.
fn inductive_step(
    opened: &mut Opened,
    lemma: &Lemma,
    index: usize,
    recursion: &Recursion,
    principle: &Principle,
) -> Exported<(String, String)> {
    let names = opened.names();
    let Opened { place, params, binders, statement } = opened;
    let positions = &principle.positions[index];
    let measures: Vec<String> = positions.iter().map(|_| place.scope.fresh("measure")).collect();
    let graphs: Vec<String> =
        principle.graphs[index].iter().map(|_| place.scope.fresh("IH")).collect();
    let sizes = vec!["(fun _ => 0)".to_owned(); place.scope.types.len()];
    let subjects = Subjects { scope: &place.scope, sizes: &sizes, params };
    let equation = |(name, &at): (&String, &usize)| {
        format!(
            "{name} = {} ->\n",
            place.context.measure(&recursion.measure(index, at), &subjects).0
        )
    };
    let equations: String = measures.iter().zip(positions).map(equation).collect();
    let mut predicate = forall(binders, &(equations + statement));
    if !measures.is_empty() {
        predicate = format!("fun{} => {predicate}", spaced(&measures));
    }
    let mut hypotheses = Vec::new();
    for (at, call) in
        recursion.system.calls().iter().enumerate().filter(|(_, it)| it.source == index)
    {
        let name = graphs[principle.graph_of[at]].clone();
        hypotheses.push((recursion.sites[at].site, name, principle.positions[call.target].len()));
    }
    let step = format!(
        "intros{}{}{names}{}.\n{}",
        spaced(&measures),
        spaced(&graphs),
        " ->".repeat(measures.len()),
        place.clone().body(lemma, &hypotheses)?
    );
    Ok((predicate, step))
}

/// A lemma of the user's, as the conjunction of these parts, with each comparison as a proposition.
pub fn theorem(context: &Context, id: FunId, name: &str, parts: &[usize]) -> String {
    let scope = context.scope(context.program[id].signature.variables.len());
    let mut statements = Vec::new();
    let mut proofs = Vec::new();
    for &part in parts {
        let lemma = &context.hinted.lemmas[part];
        let all = variables(lemma);
        let params = &all[..lemma.statement.variables.len()];
        let mut place = Place::new(context, scope.clone(), &all);
        let binders = place.scope.binders(params);
        let names = spaced(params.iter().map(|param| place.scope.name(param)));
        statements.push(forall(&binders, &place.statement(lemma, Place::proposition)));
        let intros = if names.is_empty() { String::new() } else { format!("intros{names}. ") };
        let instance =
            format!("@{}{}{names}", context.proved[&lemma.function], spaced(&scope.types));
        proofs.push(braced(&format!(
            "{intros}generalize ({instance}). Steps.state_tests. exact (fun shown => shown)."
        )));
    }
    let holes = vec!["_".to_owned(); parts.len()];
    let (statement, opening) = match parts.len() {
        0 => (context.names.library("True"), format!("exact {}.", context.names.library("I"))),
        _ => (conjunction(statements), format!("refine {}.", conjoin(&scope, holes))),
    };
    let heading = follow(&format!("Theorem {name}{} :", scope.type_binders("{}")), &statement, 2);
    format!("{heading}.\nProof.\n  {}\nQed.", hang(&[vec![opening], proofs].concat().join("\n"), 2))
}
