//! The cyclic proof that a function of a program induces: "it terminates", with a premise per call.

use indexmap::IndexSet;
use unravel_lang::program::FunId;

use crate::analysis::calls::Recursion;
use crate::analysis::{Analysis, Outcome, callees};
use crate::call_system::{CallSystem, SizeChangeGraph};
use crate::proofs::cyclic::{CallName, CyclicProof, FunctionName, Names};

/// The cyclic proof of "`root` terminates", from the calls inside its component. Where that was
/// specialised, they are the calls among the copies.
pub fn terminates(analysis: &Analysis, root: FunId) -> CyclicProof {
    let program = &analysis.program;
    let component = analysis.component(root);
    let mut start = root;
    let alone = [root];
    let groups = match (&component.outcome, &component.residual) {
        (Outcome::Subterms(recursion) | Outcome::Lemmas(recursion), _) => {
            vec![(&recursion.functions[..], Some(&**recursion))]
        }
        (Outcome::Facts, Some(residual)) => {
            start = residual.copies[component.functions.partition_point(|&id| id < root)].id;
            let groups = residual.groups.iter();
            groups.map(|group| (&group.functions[..], group.recursion.as_ref())).collect()
        }
        _ => vec![(&alone[..], None)],
    };
    let mut system = CallSystem::new();
    let mut names = Names::default();
    let mut numbers = IndexSet::new();
    for (functions, recursion) in groups {
        let first = system.functions();
        let functions = recursion.map_or(functions, |own| &own.functions);
        for (local, &id) in functions.iter().enumerate() {
            let parameters = recursion.map_or(Vec::new(), |own| tracked(analysis, own, local));
            system.add_function(parameters.len());
            numbers.insert(id);
            let name = program[id].name.to_string();
            names.functions.push(FunctionName { name, parameters, span: program[id].span });
        }
        let mut call = |source, target: usize, graph, span| {
            system.add_call(source, target, graph);
            names.calls.push(CallName { name: program[numbers[target]].name.to_string(), span });
        };
        for (own, site) in
            recursion.iter().flat_map(|own| own.system.calls().iter().zip(&own.sites))
        {
            call(first + own.source, first + own.target, own.graph.clone(), site.span);
        }
        // A call to an earlier group never comes back, so it needs no arcs.
        let arity = |function: usize| names.functions[function].parameters.len();
        for (source, called) in (first..).zip(callees(program, functions.to_vec())) {
            for target in
                called.iter().filter_map(|id| numbers.get_index_of(id)).filter(|&at| at < first)
            {
                call(
                    source,
                    target,
                    SizeChangeGraph::new(arity(source), arity(target)),
                    program[numbers[source]].span,
                );
            }
        }
    }
    CyclicProof::induced(program[root].name.as_str(), &system, &names, numbers.get_index_of(&start))
}

/// What the graphs of a function track: its parameters, or measures of them.
fn tracked(analysis: &Analysis, recursion: &Recursion, function: usize) -> Vec<String> {
    let mut shown = IndexSet::new();
    for position in 0..recursion.system.arity(function) {
        let term = recursion.show_measure(&analysis.program, function, position);
        let term = if term.contains(' ') { format!("({term})") } else { term };
        if !shown.insert(term.clone()) {
            shown.insert(format!("{term}#{position}"));
        }
    }
    shown.into_iter().collect()
}
