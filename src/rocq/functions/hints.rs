//! Fills the rewrite database, in such a way that `autorewrite` comes to an end.
//!
//! ```text
//! range a b = if a > b then [] else a :: range (a + 1) b
//! ```
//!
//! This equation applies to its own right side, for ever. So the database has a lemma for each of
//! its branches instead, which applies where the tests are known, as they are in an induction.

use unravel_lang::program::{ConId, FunId};

use super::equations::Equation;
use crate::digraph::Components;
use crate::rocq::context::Context;
use crate::rocq::print::{COMPARISON, follow, spaced};
use crate::rocq::terms::{Call, Callee, Env, Term};

/// The rewrite database that holds the equations.
pub const DATABASE: &str = "unravel";

/// Each branch repeats the tests before it, so an equation with more than this many has no lemmas.
const MOST_BRANCHES: usize = 40;

/// The tests that lead to a branch, with their answers.
type Tests<'t> = Vec<(&'t Term, bool)>;

/// For each equation of a component, whether it leads back to itself by way of a test.
pub fn endless(context: &Context, equations: &[Equation]) -> Vec<bool> {
    let leads_to = |from: &Equation| {
        let mut calls = Vec::new();
        closed_calls(context, &from.right, from, &mut calls);
        let applies = |&to: &usize| calls.iter().any(|call| is_instance(&equations[to].left, call));
        (0..equations.len()).filter(applies).collect::<Vec<_>>()
    };
    let successors: Vec<Vec<usize>> = equations.iter().map(leads_to).collect();
    let cycles = Components::new(equations.len(), |from| successors[from].iter().copied());
    let is_endless = |(from, equation): (usize, &Equation)| {
        let has_test = !equation.conditions.is_empty() || branches_anywhere(&equation.right);
        has_test && successors[from].iter().any(|&to| cycles.of[to] == cycles.of[from])
    };
    equations.iter().enumerate().map(is_endless).collect()
}

/// The hints for the equations of one function, after the lemmas that they need.
pub fn hints(context: &Context, id: FunId, equations: &[(&Equation, bool)]) -> Vec<String> {
    let mut texts = Vec::new();
    let mut plain = String::new();
    let mut tested = String::new();
    for &(equation, is_endless) in equations {
        if !is_endless {
            plain += &format!(" @{}", equation.name);
            continue;
        }
        let mut branches = Vec::new();
        list_branches(equation, &equation.right, Vec::new(), &mut branches);
        if !equation.conditions.is_empty() || !(2..=MOST_BRANCHES).contains(&branches.len()) {
            continue;
        }
        for (tests, right) in branches {
            let stem = context.names.stem(id);
            let name = context.names.global(&format!("{stem}_branch_{}", texts.len() + 1));
            texts.push(branch_lemma(&name, equation, &tests, right));
            tested += &format!(" @{name}");
        }
    }
    let hint = |(names, solver): (String, &str)| {
        (!names.is_empty()).then(|| format!("#[export] Hint Rewrite{names}{solver} : {DATABASE}."))
    };
    let lines: Vec<String> =
        [(plain, ""), (tested, " using by_known_tests")].into_iter().filter_map(hint).collect();
    texts.extend((!lines.is_empty()).then(|| lines.join("\n")));
    texts
}

/// The calls in a part of a right side that need none of the variables that it binds.
fn closed_calls(context: &Context, term: &Term, equation: &Equation, found: &mut Vec<Call>) {
    let is_closed = || term.variables().iter().all(|var| equation.free.contains(var));
    match term {
        Term::Call(Call { callee: Callee::Lambda(code), types, args, .. }) => {
            let (given, missing) = code.params.split_at(args.len());
            let (_, env) = Env::new(types).with(given, args.iter().cloned()).renew(missing);
            closed_calls(context, &env.term(&code.body), equation, found);
        }
        Term::Call(call) if term.as_closure(context.program).is_none() && is_closed() => {
            found.push(call.clone());
        }
        _ => {}
    }
    term.any_child(|child| {
        closed_calls(context, child, equation, found);
        false
    });
}

fn is_instance(left: &Call, call: &Call) -> bool {
    fn all_match(patterns: &[Term], terms: &[Term]) -> bool {
        patterns.iter().zip(terms).all(|(pattern, term)| match (pattern.split(), term.split()) {
            (None, _) => true,
            (Some(_), _) if pattern.as_number().is_some() => {
                pattern.as_number() == term.as_number()
            }
            (Some((head, parts)), Some((own, fields))) => head == own && all_match(&parts, &fields),
            (Some(_), None) => false,
        })
    }
    left.callee == call.callee && all_match(&left.args, &call.args)
}

fn branches_anywhere(term: &Term) -> bool {
    match term {
        Term::Match(_) | Term::Call(Call { callee: Callee::Lambda(_), .. }) => true,
        _ => term.any_child(branches_anywhere),
    }
}

fn list_branches<'t>(
    equation: &Equation,
    term: &'t Term,
    tests: Tests<'t>,
    branches: &mut Vec<(Tests<'t>, &'t Term)>,
) {
    if let Term::Match(it) = term
        && let Some((yes, no)) = equation.scope.answers(it)
        && tests.len() < MOST_BRANCHES
    {
        for (answer, body) in [(true, yes), (false, no)] {
            list_branches(
                equation,
                body,
                [&tests[..], &[(&it.scrutinee, answer)]].concat(),
                branches,
            );
        }
    } else {
        branches.push((tests, term));
    }
}

fn branch_lemma(name: &str, equation: &Equation, tests: &Tests, right: &Term) -> String {
    let mut scope = equation.scope.clone();
    let mut statement = equation.equality(right);
    for &(test, answer) in tests.iter().rev() {
        let test = scope.term(test).at(COMPARISON - 1);
        let answer = scope.names.constructor(ConId::truth(answer));
        statement = follow(&format!("{test} = {answer} ->"), &statement, 0);
    }
    let args = spaced(&scope.types) + &spaced(equation.free.iter().map(|var| scope.name(var)));
    let names: Vec<String> = tests.iter().map(|_| scope.fresh("test")).collect();
    format!(
        "{}.\nProof.\n  intros{}. follow_call (@{}{args}).\n {} reflexivity.\nQed.",
        follow(&equation.heading(name), &statement, 2),
        spaced(&names),
        equation.name,
        spaced(names.iter().map(|known| format!("take_branch {known}.")))
    )
}
