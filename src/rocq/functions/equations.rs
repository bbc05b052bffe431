//! One equation for each case of a function's clauses.
//!
//! The cases are the leaves of the clauses' decision tree, so they are disjoint: a clause that
//! earlier ones overlap has an equation for each constructor that they leave to it.

use num_bigint::BigUint;
use unravel_lang::program::{FunId, Name, Type};

use super::declarations::{equality, generic_call};
use crate::rocq::context::Context;
use crate::rocq::obstacle::Exported;
use crate::rocq::print::{COMPARISON, Scope, Text, follow};
use crate::rocq::terms::{Call, Known, Term, Var, heads};

pub struct Equation<'a> {
    pub name: String,
    /// With its variables.
    pub scope: Scope<'a>,
    pub free: Vec<Var>,
    /// What it assumes of large numbers and of preconditions, each before an arrow.
    pub conditions: String,
    pub left: Call,
    pub right: Term,
    proof: String,
}

impl Equation<'_> {
    /// The start of a lemma with its variables.
    pub fn heading(&self, name: &str) -> String {
        format!("Lemma {name}{}{} :", self.scope.type_binders("{}"), self.scope.declare(&self.free))
    }

    /// That its left side equals this term.
    pub fn equality(&self, right: &Term) -> String {
        equality(&self.scope, self.left.clone(), right)
    }

    pub fn lemma(&self) -> String {
        let statement = self.conditions.clone() + &self.equality(&self.right);
        format!(
            "{}.\nProof. {}. Qed.",
            follow(&self.heading(&self.name), &statement, 2),
            self.proof
        )
    }
}

/// One leaf of the clauses' decision tree.
#[derive(Clone)]
struct Case<'t> {
    known: Known,
    /// The large numbers in earlier clauses that a variable is not.
    excluded: Vec<(&'t Var, &'t BigUint)>,
    /// Whether the way here passes a test for a large number.
    is_tested: bool,
    body: &'t Term,
}

pub fn equations<'a>(context: &Context<'a>, id: FunId) -> Exported<Vec<Equation<'a>>> {
    let body = context.conditional.get(&id).map_or(&context.codes[&id].body, |it| &it.body);
    let mut cases = Vec::new();
    let whole = Case { known: Known::default(), excluded: Vec::new(), is_tested: false, body };
    split(context, whole, &mut cases)?;
    let numbered = |(number, case): (usize, Case)| {
        let name = context.names.global(&format!("{}_equation_{number}", context.names.stem(id)));
        equation(context, id, name, &case)
    };
    Ok((1..).zip(cases).map(numbered).collect())
}

fn chooses_clause(term: &Term) -> bool {
    match term {
        Term::Match(it) => chooses_clause(&it.branches[0].body),
        _ => matches!(term, Term::Clause(..)),
    }
}

fn split<'t>(context: &Context, case: Case<'t>, cases: &mut Vec<Case<'t>>) -> Exported<()> {
    let it = match case.body {
        Term::Match(it) if chooses_clause(case.body) => it,
        _ => {
            context.budget.spend(20 + case.body.node_count())?;
            cases.push(case);
            return Ok(());
        }
    };
    let (var, number) = match &it.scrutinee {
        Term::Is(tested, number) => (&**tested, Some(number)),
        tested => (tested, None),
    };
    let Term::Var(var) = var else { unreachable!("clauses match on parameters and their parts") };
    if let Some(number) = number {
        let [mut yes, mut no] =
            [0, 1].map(|at| Case { body: &it.branches[at].body, is_tested: true, ..case.clone() });
        yes.known.learn(var, &Term::Nat(number.clone()));
        no.excluded.push((var, number));
        split(context, yes, cases)?;
        return split(context, no, cases);
    }
    let mut all = heads(context.program, var.ty());
    all.sort_by_key(|(head, _)| {
        it.branches.iter().position(|it| it.head == *head).unwrap_or(usize::MAX)
    });
    for (head, types) in all {
        let (named, body) = it.select(&head);
        let field = |(at, ty): (usize, Type)| match named.get(at) {
            Some(field) => field.term(),
            None => Var::new(if ty == *var.ty() { var.name() } else { "x" }, ty).term(),
        };
        let fields = types.into_iter().enumerate().map(field).collect();
        let mut known = case.known.clone();
        known.learn(var, &Term::built(head, var.ty().clone(), fields));
        split(context, Case { known, body, excluded: case.excluded.clone(), ..case }, cases)?;
    }
    Ok(())
}

fn equation<'a>(context: &Context<'a>, id: FunId, name: String, case: &Case) -> Equation<'a> {
    let (code, Case { known, body, .. }) = (&context.codes[&id], case);
    let patterns: Vec<Term> =
        code.params.iter().map(|param| known.resolve(&param.term())).collect();
    let mut scope = context.scope(code.variables);
    let free: Vec<Var> = patterns.iter().flat_map(Term::variables).collect();
    // The clause's own names go first.
    let written: &[(Var, Name)] = if let Term::Clause(names, _) = body { names } else { &[] };
    let written = |var: &Var| written.iter().find(|(own, _)| own == var).map(|(_, name)| name);
    let mut order: Vec<&Var> = free.iter().collect();
    order.sort_by_key(|var| (written(var).is_none(), !code.params.contains(var)));
    for var in order {
        scope.bind_as(var, written(var).unwrap_or(var.name()));
    }

    let right = known.resolve(body);
    let tests = context.conditional.get(&id).map_or(&[][..], |it| &it.tests);
    let proof = match &context.lemmas[&id].unfolding {
        _ if !tests.is_empty() => {
            format!("intros. {}. assume_tests. decide_numbers", context.unfold(id))
        }
        _ if case.is_tested => format!("intros. {}. decide_numbers", context.unfold(id)),
        Some(unfolding) => {
            let args = [scope.types.clone(), scope.args(&patterns)].concat();
            format!("exact ({})", Text::apply(format!("@{unfolding}"), args).0)
        }
        None => "reflexivity".into(),
    };
    let condition = |(var, number): &(&Var, &BigUint)| {
        let value = known.resolve(&var.term());
        let shown = || format!("{} <> {} -> ", scope.term(&value).0, Text::number(number).0);
        value.as_number().is_none().then(shown)
    };
    let mut conditions: String = case.excluded.iter().filter_map(condition).collect();
    for test in tests {
        let test = scope.term(&known.resolve(test)).at(COMPARISON - 1);
        conditions += &format!("{test} = {} -> ", context.names.library("true"));
    }
    let left = Call { args: patterns, ..generic_call(context, id) };
    Equation { name, scope, free, conditions, left, right, proof }
}
