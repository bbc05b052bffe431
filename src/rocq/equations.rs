//! One equation for each case of a function's clauses.
//!
//! The cases are the leaves of the clauses' decision tree, so they are disjoint: a clause that
//! earlier ones overlap has an equation for each constructor that they leave to it.

use unravel_lang::program::{FunId, Name};

use super::context::Context;
use super::cursor::Known;
use super::obstacle::Exported;
use super::print::{COMPARISON, Scope, Text, follow};
use super::term::{Call, Callee, Env, Term, Var, heads, type_variables};

/// The rewrite database that holds the equations.
pub const DATABASE: &str = "unravel";

/// A function applied to these arguments, at its own type variables.
pub fn applied(context: &Context, id: FunId, args: Vec<Term>) -> Call {
    let types = type_variables(context.codes[&id].variables);
    Call { callee: Callee::Function(id), types, site: 0, args }
}

/// The statement that a call equals a term, as it follows a lemma's binders.
pub fn equality(scope: &Scope, call: Call, right: &Term) -> String {
    let left = format!("{} =", scope.term(&Term::Call(call)).at(COMPARISON - 1));
    follow(&left, &scope.term(right).at(COMPARISON - 1), 2)
}

/// The names of the equations, and their lemmas.
pub fn equations(context: &Context, id: FunId) -> Exported<(Vec<String>, Vec<String>)> {
    let mut cases = Vec::new();
    split(context, &context.codes[&id].body, Known::default(), &mut cases)?;
    let equation = |(number, (known, body)): (usize, (Known, &Term))| {
        let name = context.names.global(&format!("{}_equation_{number}", context.names.stem(id)));
        let lemma = lemma(context, id, &name, &known, body);
        (name, lemma)
    };
    Ok((1..).zip(cases).map(equation).unzip())
}

fn split<'t>(
    context: &Context,
    term: &'t Term,
    known: Known,
    cases: &mut Vec<(Known, &'t Term)>,
) -> Exported<()> {
    fn chooses_clause(term: &Term) -> bool {
        match term {
            Term::Match(it) => chooses_clause(&it.branches[0].body),
            _ => matches!(term, Term::Clause(..)),
        }
    }
    if let Term::Match(it) = term
        && let Term::Var(var) = &it.scrutinee
        && chooses_clause(term)
    {
        let mut all = heads(context.program, var.ty());
        all.sort_by_key(|(head, _)| {
            it.branches.iter().position(|it| it.head == *head).unwrap_or(usize::MAX)
        });
        for (head, types) in all {
            let (named, body) = it.select(&head);
            let field = |(at, ty)| {
                let unnamed =
                    || Var::new(if ty == *var.ty() { var.name() } else { "x" }, Clone::clone(&ty));
                named.get(at).cloned().unwrap_or_else(unnamed).term()
            };
            let (fields, mut known) =
                (types.into_iter().enumerate().map(field).collect(), known.clone());
            known.values.insert(var.clone(), Term::built(head, var.ty().clone(), fields));
            split(context, body, known, cases)?;
        }
        return Ok(());
    }
    context.budget.spend(20 + term.node_count())?;
    cases.push((known, term));
    Ok(())
}

fn lemma(context: &Context, id: FunId, name: &str, known: &Known, body: &Term) -> String {
    fn variables(pattern: &Term, found: &mut Vec<Var>) -> bool {
        if let Term::Var(var) = pattern {
            found.push(var.clone());
        }
        pattern.any_child(|part| variables(part, found))
    }
    let code = &context.codes[&id];
    let patterns: Vec<Term> =
        code.params.iter().map(|param| known.resolve(&param.term())).collect();
    let (mut scope, mut free) = (context.scope(code.variables), Vec::new());
    patterns.iter().for_each(|pattern| _ = variables(pattern, &mut free));
    // The clause's own names go first.
    let written: &[(Var, Name)] = if let Term::Clause(names, _) = body { names } else { &[] };
    let written = |var: &Var| written.iter().find(|(own, _)| own == var).map(|(_, name)| name);
    let mut order: Vec<&Var> = free.iter().collect();
    order.sort_by_key(|var| (written(var).is_none(), !code.params.contains(var)));
    order.into_iter().for_each(|var| _ = scope.bind_as(var, written(var).unwrap_or(var.name())));

    let (split, values): (Vec<Var>, Vec<Term>) =
        known.values.iter().map(|(var, value)| (var.clone(), known.resolve(value))).unzip();
    let right = Env::new(&type_variables(code.variables)).with(&split, values).term(body);
    let proof = match &context.lemmas[&id].unfolding {
        Some(unfolding) => {
            let args = [scope.types.clone(), scope.args(&patterns)].concat();
            format!("exact ({})", Text::apply(format!("@{unfolding}"), args).0)
        }
        None => "reflexivity".into(),
    };
    let lead = format!("Lemma {name}{}{} :", scope.type_binders("{}"), scope.declare(&free));
    let statement = equality(&scope, applied(context, id, patterns), &right);
    format!("{}.\nProof. {proof}. Qed.", follow(&lead, &statement, 2))
}
