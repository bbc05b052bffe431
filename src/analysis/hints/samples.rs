//! Runs the functions of a recursion on small values, and notes which calls each of those leads to.
//!
//! A function must terminate on all inputs, so the arguments of a call are a sample in their turn. They
//! often reach branches that a random value would not.

use std::collections::VecDeque;

use hashbrown::HashSet;
use unravel_lang::program::*;
use unravel_lang::typing::Checker;

use super::candidates::{Candidates, combinations};
use super::claims::{Recursive, Unknowns};
use super::helper::Helper;
use super::part::{Part, RecursiveCall};
use super::paths::PathStep;
use crate::analysis::lemmas::{Concrete, Tester, Variable};

/// How many random inputs are run for one function at most, and for all together.
const SEEDS: usize = 120;
const ALL_SEEDS: usize = 360;
/// How many of the calls that one of those leads to are followed.
const MOST_FOLLOWED: usize = 6;
const MOST_STEPS: usize = 600_000;

/// A function with its arguments.
pub struct State {
    pub part: usize,
    args: Vec<Concrete>,
    /// That of each candidate of its function. There are none if one could not be computed.
    pub values: Vec<u64>,
    /// The site of each call that it makes, and the state that this is.
    pub calls: Vec<(usize, usize)>,
}

/// A function that gives the arguments at the end of one way, in a list, or else the empty list.
struct Probe {
    site: usize,
    function: FunId,
    /// Its parameters beyond the caller's own, which are those of lambdas around the call.
    unknowns: Vec<Variable>,
}

impl Helper<'_> {
    fn probes(&mut self, parts: &[Part], sites: &[RecursiveCall]) -> Vec<Probe> {
        let mut probes = Vec::new();
        for (index, site) in sites.iter().enumerate() {
            let body = &parts[site.source].body;
            for way in &site.ways {
                let span = way.span;
                // An earlier recursive call is really made, if anything needs its result.
                let made = |step: &PathStep| match step {
                    PathStep::Call(result, call) => PathStep::Match {
                        value: ExprKind::Call(call.clone()).at(span),
                        pattern: PatternKind::Var(*result).at(span),
                        is_only: true,
                    },
                    other => other.clone(),
                };
                let path: Vec<PathStep> = way.path.iter().map(made).collect();
                let args =
                    way.call.args.iter().cloned().chain([ExprKind::Tuple(Vec::new()).at(span)]);
                let found = ExprKind::List(vec![ExprKind::Tuple(args.collect()).at(span)]);
                let ends = [found, ExprKind::Con(ConId::NIL, Vec::new())].map(|it| it.at(span));
                let claim = body.claim(
                    "probe".into(),
                    &path,
                    &Recursive::new(),
                    Unknowns::Any,
                    ends,
                    Type::BOOL,
                );
                let Some(mut claim) = claim else { continue };
                let Function { params, body: expr, locals, .. } = &claim.function;
                let Ok(signature) =
                    Checker::default().infer(self.program(), params, expr, locals.len())
                else {
                    continue;
                };
                let function = self.add(Function { signature, ..claim.function });
                let unknowns = claim.variables.split_off(body.function.arity());
                probes.push(Probe { site: index, function, unknowns });
            }
        }
        probes
    }

    pub fn explore(
        &mut self,
        parts: &[Part],
        sites: &[RecursiveCall],
        literals: &[u64],
    ) -> Vec<State> {
        let probes = self.probes(parts, sites);
        let variables: Vec<Vec<Variable>> =
            parts.iter().map(|it| Variable::params_of(&it.body.function)).collect();
        let mut tester = Tester::new(&mut self.prover.library);
        tester.literals = literals.to_vec();
        let mut states = Vec::new();
        let seeds = SEEDS.min(ALL_SEEDS / parts.len()).max(8);
        for seed in 0..seeds {
            // Samples grow with their index, and a run that is cut short should have met all sizes.
            let index = seed * 13;
            if tester.spent >= MOST_STEPS {
                break;
            }
            for (part, variables) in variables.iter().enumerate() {
                let Some(args) = tester.sample(variables, index) else { continue };
                let mut pending = VecDeque::from([states.len()]);
                states.push(State { part, args, values: Vec::new(), calls: Vec::new() });
                for _ in 0..MOST_FOLLOWED {
                    let Some(from) = pending.pop_front() else { break };
                    let part = states[from].part;
                    for probe in probes.iter().filter(|it| sites[it.site].source == part) {
                        let Some(args) = probe.run(&mut tester, &states[from].args, index) else {
                            continue;
                        };
                        let to = states.len();
                        states.push(State {
                            part: sites[probe.site].target,
                            args,
                            values: Vec::new(),
                            calls: Vec::new(),
                        });
                        states[from].calls.push((probe.site, to));
                        pending.push_back(to);
                    }
                }
            }
        }
        states
    }

    /// Gives each state of a part the values of its candidates. Unless those are stated, they are made
    /// here, of the quantities that differ on some sample.
    pub fn evaluate(&mut self, part: usize, candidates: &mut Candidates, states: &mut [State]) {
        let Candidates { owner, quantities, all } = candidates;
        if quantities.is_empty() {
            return;
        }
        let list =
            ExprKind::List(quantities.iter().map(|it| it.expr.clone()).collect()).at(owner.span);
        let ty = Type::Data(DataId::LIST, vec![Type::NAT]);
        let lifted = self.lift(owner, "quantities".into(), list, ty);
        let mut tester = Tester::new(&mut self.prover.library);
        let mut measured: Vec<(&mut State, Vec<u64>)> = Vec::new();
        for state in states.iter_mut().filter(|it| it.part == part) {
            let args: Vec<Concrete> = lifted.positions().map(|at| state.args[at].clone()).collect();
            let value =
                (tester.spent < MOST_STEPS).then(|| tester.call(lifted.function, &args)).flatten();
            measured.extend(value.map(|it| {
                (state, it.elements().into_iter().filter_map(Concrete::number).collect())
            }));
        }
        if all.is_empty() {
            let column = |at: usize| measured.iter().map(|(_, row)| row[at]).collect::<Vec<u64>>();
            let mut seen = HashSet::new();
            let distinct: Vec<usize> =
                (0..quantities.len()).filter(|&at| seen.insert(column(at))).collect();
            *all = combinations(&distinct, |at| quantities[at].expr.free_locals().is_empty());
        }
        for (state, row) in measured {
            state.values = all.iter().map(|it| it.value(&row)).collect();
        }
    }
}

impl Probe {
    fn run(&self, tester: &mut Tester, args: &[Concrete], index: usize) -> Option<Vec<Concrete>> {
        let unknowns = tester.sample(&self.unknowns, index)?;
        let found = tester.call(self.function, &[args, &unknowns].concat())?;
        let Concrete::Built(_, parts) = found.elements().pop()? else { return None };
        Some(parts[..parts.len() - 1].to_vec())
    }
}
