//! The invariant of a plan, checked for every step and entry, and the shapes of some plans.

use super::shape::NoPlan;
use super::*;
use crate::call_system::{Arc, CallSystem, SizeChangeGraph, oracle};
use crate::size_change::{DEFAULT_BUDGET, terminates};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Atom {
    Bound(BoundIx),
    Parameter(usize),
    Argument(usize),
}

/// What is known at a call.
struct Facts<'a> {
    requires: &'a [Requirement],
    graph: &'a SizeChangeGraph,
}

impl Facts<'_> {
    /// By reflexivity and transitivity alone.
    fn order(&self, high: Atom, low: Atom) -> Option<Arc> {
        let next: Vec<(Atom, Arc)> = match high {
            _ if high == low => return Some(Arc::NonStrict),
            Atom::Argument(_) => return None,
            Atom::Parameter(i) => {
                self.graph.arcs_from(i).map(|(j, arc)| (Atom::Argument(j), arc)).collect()
            }
            Atom::Bound(own) => (self.requires.iter())
                .filter_map(|requirement| match *requirement {
                    Requirement::Above { high, low } if high == own => {
                        Some((Atom::Bound(low), Arc::Strict))
                    }
                    Requirement::Covers { bound, ref sum } if bound == own && sum.len() == 1 => {
                        Some((Atom::Parameter(sum[0]), Arc::NonStrict))
                    }
                    _ => None,
                })
                .collect(),
        };
        next.into_iter().filter_map(|(atom, arc)| Some(self.order(atom, low)?.max(arc))).max()
    }

    /// Whether each of `arguments` has a parameter of its own among `parameters` above it.
    fn matches(&self, parameters: &[usize], arguments: &[usize], strict: bool) -> bool {
        let Some((&j, rest)) = arguments.split_first() else { return !strict };
        parameters.iter().any(|&i| {
            let others: Vec<usize> = parameters.iter().copied().filter(|&p| p != i).collect();
            let follows = |arc| self.matches(&others, rest, strict && arc != Arc::Strict);
            self.graph.arc(i, j).is_some_and(follows)
        })
    }

    /// Whether each of `arguments` is below one of `parameters`, or has one of its own that it equals.
    fn replaces(&self, parameters: &[usize], arguments: &[usize], strict: bool) -> bool {
        let is_below =
            |j, among: &[usize]| among.iter().any(|&i| self.graph.arc(i, j) == Some(Arc::Strict));
        (0..1usize << parameters.len()).any(|chosen| {
            let (replaced, kept): (Vec<usize>, Vec<usize>) = parameters
                .iter()
                .partition(|&i| chosen >> parameters.binary_search(i).unwrap() & 1 == 1);
            let rest: Vec<usize> =
                arguments.iter().copied().filter(|&j| !is_below(j, &replaced)).collect();
            (!strict || chosen != 0) && self.matches(&kept, &rest, false)
        })
    }

    fn follows(&self, high: &BoundValue, low: &BoundValue, strict: bool) -> bool {
        let atom = |value: &BoundValue| match value {
            BoundValue::Bound(bound) => Some(Atom::Bound(*bound)),
            BoundValue::Sum(sum) if sum.len() == 1 => Some(Atom::Argument(sum[0])),
            _ => None,
        };
        match (high, low) {
            (BoundValue::Powers { .. }, _) => !strict && high == low,
            (BoundValue::Bound(own), BoundValue::Powers { sum: arguments, base }) => {
                self.requires.iter().any(|requirement| {
                    matches!(requirement, Requirement::Powers { bound, sum, base: same }
                        if bound == own && same == base && arguments.len() < *base
                            && self.replaces(sum, arguments, strict))
                })
            }
            (BoundValue::Sum(all), BoundValue::Sum(some)) => {
                !strict && some.iter().all(|j| all.contains(j))
            }
            (BoundValue::Below(high), _) => {
                !strict && self.follows(&BoundValue::Bound(*high), low, true)
            }
            (BoundValue::Bound(high), BoundValue::Below(low)) => {
                let below = |j| self.order(Atom::Bound(*high), Atom::Argument(j));
                // A tagged bound is at least 1 if something fits under it with 1 to spare.
                let tagged = |requirement: &Requirement| match *requirement {
                    Requirement::Tagged { bound, position, tag, .. } => {
                        let strict = self.graph.arcs_from(position).any(|it| it.1 == Arc::Strict);
                        bound == *high && (tag > 0 || strict)
                    }
                    Requirement::Powers { bound, .. } => bound == *high,
                    _ => false,
                };
                let positive = (0..self.graph.arities().1).any(|j| below(j) == Some(Arc::Strict));
                high == low && (positive || self.requires.iter().any(tagged))
            }
            (BoundValue::Bound(own), BoundValue::Sum(arguments)) if arguments.len() > 1 => {
                self.requires.iter().any(|requirement| {
                    matches!(requirement, Requirement::Covers { bound, sum }
                        if bound == own && self.matches(sum, arguments, strict))
                })
            }
            _ => {
                atom(high).zip(atom(low)).and_then(|(a, b)| self.order(a, b))
                    >= Some(Arc::new(strict))
            }
        }
    }

    /// Whether `scale * argument + tag` is at most the value.
    fn covers_tagged(
        &self,
        value: &BoundValue,
        argument: usize,
        (scale, tag): (usize, usize),
    ) -> bool {
        let (own, room) = match value {
            BoundValue::Scaled { sum, scale: own } => {
                return sum.contains(&argument) && *own == scale && tag < scale;
            }
            BoundValue::Bound(own) => (own, 0),
            BoundValue::Below(own) => (own, 1),
            BoundValue::Sum(_) | BoundValue::Powers { .. } => return false,
        };
        self.requires.iter().any(|requirement| match requirement {
            Requirement::Tagged { bound, position, scale: same, tag: old } => {
                let fits = |arc| tag + room <= old + if arc == Arc::Strict { scale } else { 0 };
                bound == own
                    && *same == scale
                    && self.graph.arc(*position, argument).is_some_and(fits)
            }
            _ => false,
        })
    }

    fn enter(&self, node: &Node, values: &[BoundValue]) -> bool {
        values.len() == node.bounds
            && node.requires.iter().all(|requirement| match requirement {
                Requirement::Covers { bound, sum } => {
                    self.follows(&values[*bound], &BoundValue::Sum(sum.clone()), false)
                }
                Requirement::Tagged { bound, position, scale, tag } => {
                    self.covers_tagged(&values[*bound], *position, (*scale, *tag))
                }
                Requirement::Powers { bound, sum, base } => {
                    let powers = BoundValue::Powers { sum: sum.clone(), base: *base };
                    self.follows(&values[*bound], &powers, false)
                }
                Requirement::Above { high, low } => {
                    self.follows(&values[*high], &values[*low], true)
                }
            })
    }
}

/// Each node with the path of positions that leads to it, in the order of the items.
fn places(items: &[Item], path: &[usize]) -> Vec<(usize, Vec<usize>)> {
    let inside = |(at, item): (usize, &Item)| match item {
        Item::Node(node) => vec![(node.0, [path, &[at]].concat())],
        Item::Induction(inner) => places(inner, &[path, &[at]].concat()),
    };
    items.iter().enumerate().flat_map(inside).collect()
}

fn is_valid(system: &CallSystem, plan: &Plan) -> bool {
    let mut places = places(&plan.items, &[]);
    places.sort();
    let enters = |(function, (node, values)): (usize, &(NodeId, Vec<BoundValue>))| {
        let graph = &SizeChangeGraph::new(0, system.arity(function));
        plan.nodes[*node].function == function
            && !values
                .iter()
                .any(|value| matches!(value, BoundValue::Bound(_) | BoundValue::Below(_)))
            && Facts { requires: &[], graph }.enter(&plan.nodes[*node], values)
    };
    let steps = |node: &Node, here: &[usize], step: &Step| {
        let call = &system.calls()[step.call];
        let there = &places[step.target].1[..];
        let facts = Facts { requires: &node.requires, graph: &call.graph };
        let shared = here[..node.depth].iter().zip(there).take_while(|(a, b)| a == b).count();
        let descends = |k: BoundIx| {
            k.0 < shared && facts.follows(&BoundValue::Bound(k), &step.bounds[k], true)
        };
        plan.nodes[step.target].function == call.target
            && facts.enter(&plan.nodes[step.target], &step.bounds)
            && step.hypothesis.map_or(there < here, descends)
            && (0..step.hypothesis.map_or(shared, |k| k.0))
                .map(BoundIx)
                .all(|k| step.bounds[k] == BoundValue::Bound(k))
    };
    places.iter().map(|place| place.0).eq(0..plan.nodes.len())
        && plan.entries.len() == system.functions()
        && plan.entries.iter().enumerate().all(enters)
        && plan.nodes.iter().zip(&places).all(|(node, (_, here))| {
            let own = |&call: &usize| system.calls()[call].source == node.function;
            node.depth + 1 == here.len()
                && node.steps.iter().map(|s| s.call).eq((0..system.calls().len()).filter(own))
                && node.steps.iter().all(|step| steps(node, here, step))
        })
}

fn planned(system: &CallSystem) -> Plan {
    let plan = plan(system, Method::Auto, DEFAULT_BUDGET).unwrap();
    assert!(is_valid(system, &plan));
    plan
}

fn covers(bound: usize, sum: impl IntoIterator<Item = usize>) -> Requirement {
    Requirement::Covers { bound: BoundIx(bound), sum: sum.into_iter().collect() }
}

fn swap_and_rotation(width: usize) -> CallSystem {
    let mut system = oracle::with_functions([width]);
    oracle::add(&mut system, 0, 0, (0..width).map(|i| (i, if i < 2 { 1 - i } else { i }, i == 0)));
    oracle::add(&mut system, 0, 0, (0..width).map(|i| (i, (i + 1) % width, i == 0)));
    system
}

#[test]
fn exactly_the_terminating_systems_get_a_plan_and_it_is_valid() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut sums = 0;
    let mut maxima = 0;
    let mut states = 0;
    for round in 0..6000 {
        let system = oracle::random_system(&mut random);
        let method = if round % 6 == 0 { Method::Paper } else { Method::Auto };
        match plan(&system, method, DEFAULT_BUDGET) {
            Ok(plan) => {
                assert!(is_valid(&system, &plan), "{system:?}\n{plan:?}");
                let values = || plan.nodes.iter().flat_map(|n| &n.steps).flat_map(|s| &s.bounds);
                sums +=
                    usize::from(values().any(|v| matches!(v, BoundValue::Sum(s) if s.len() > 1)));
                maxima += usize::from(values().any(|v| matches!(v, BoundValue::Below(_))));
                states += usize::from(plan.nodes.len() > system.functions());
            }
            Err(NoPlan::Fails { .. }) => assert!(!oracle::terminates(&system), "{system:?}"),
            Err(spent) => panic!("{spent:?}"),
        }
    }
    assert!(sums > 2 && maxima > 5 && states > 100, "{sums} {maxima} {states}");
}

#[test]
fn a_maximum_that_takes_several_calls_to_go_down_is_one_induction_with_tags() {
    let calls = [
        "0 2 3>0 0>1 2=2 1=3",
        "1 0 1>0 0>1 0>2 2=3",
        "1 0 0=0 3>1 2=2 3=3",
        "2 1 1=0 2>1 0=2 3>3",
        "2 2 2>0 3>1 1>2 2=3",
    ];
    let plan = planned(&oracle::system(&[4, 4, 4], &calls));
    assert_eq!(plan.nodes.len(), 3);
    assert!(matches!(plan.nodes[0].requires[0], Requirement::Tagged { .. }));
}

#[test]
fn a_search_for_states_that_stopped_at_a_second_root_goes_on_from_there() {
    let calls = [
        "0 1 1=1 1=2 1=3 2>0 2=2 2=4 3=0 3=1 3=2",
        "1 0 0=3 1=2 1=3 1=4 2=1 3=3 4=1 4=3",
        "0 0 0=0 0=3 1=4 2>1 3>1 3=3 3>4 4=0 4=2",
    ];
    planned(&oracle::system(&[5, 5], &calls));
}

#[test]
fn a_multiset_is_one_induction_on_a_sum_of_powers() {
    let mut system = oracle::with_functions([8]);
    for k in 0..8 {
        let source = |j| if j == (k + 1) % 8 { k } else { j };
        oracle::add(&mut system, 0, 0, (0..8).map(|j| (source(j), j, source(j) == k)));
    }
    let powers = Requirement::Powers { bound: BoundIx(0), sum: (0..8).collect(), base: 9 };
    assert_eq!(planned(&system).nodes[0].requires, [powers]);
}

#[test]
fn a_minimum_has_a_node_for_each_parameter() {
    let mut system = oracle::with_functions([16]);
    let maps: [fn(usize) -> usize; 3] =
        [|i| if i < 2 { 1 - i } else { i }, |i| (i + 1) % 16, |i| if i == 1 { 0 } else { i }];
    for map in maps {
        oracle::add(&mut system, 0, 0, (0..16).map(|i| (i, map(i), true)));
    }
    assert_eq!(planned(&system).nodes.len(), 16);
}

/// One to three functions with 2 to 8 parameters, and up to six calls. A parameter has one to three
/// arcs on average, of which a quarter are strict.
fn wide_system(random: &mut fastrand::Rng) -> CallSystem {
    let functions = random.usize(1..=3);
    let width = random.usize(2..=8);
    let arcs = width * random.usize(10..=30) / 10;
    let mut system = oracle::with_functions(vec![width; functions]);
    for call in 0..random.usize(functions + 1..=6) {
        let ring = (call % functions, (call + 1) % functions);
        let (source, target) =
            if call < functions { ring } else { (ring.0, random.usize(..functions)) };
        let arc = |_| (random.usize(..width), random.usize(..width), random.u8(..4) == 0);
        oracle::add(&mut system, source, target, (0..arcs).map(arc).collect::<Vec<_>>());
    }
    system
}

/// The manual's figure is for `UNRAVEL_EFFORT=10`.
#[test]
fn few_wide_systems_reach_the_limit() {
    let mut random = fastrand::Rng::with_seed(5);
    let systems = std::iter::repeat_with(|| wide_system(&mut random));
    let is_sound = |it: &CallSystem| terminates(it, DEFAULT_BUDGET) == Some(true);
    let count = support::effort(100);
    let mut sizes = Vec::new();
    for system in systems.filter(is_sound).take(count) {
        if let Ok(plan) = plan(&system, Method::Auto, DEFAULT_BUDGET) {
            assert!(is_valid(&system, &plan), "{system:?}\n{plan:?}");
            sizes.push(plan.nodes.len());
        }
    }
    sizes.sort_unstable();
    let percentiles = [50, 90, 99, 100].map(|it| sizes[(sizes.len() - 1) * it / 100]);
    println!("{} of {count} have a plan; nodes by percentile: {percentiles:?}", sizes.len());
    assert!(sizes.len() * 100 >= count * 95);
}

#[test]
fn the_check_refuses_a_wrong_plan() {
    let system = oracle::system(&[2], &["0 0 0>0", "0 0 0=0 1>1"]);
    let damages: [fn(&mut Plan); 4] = [
        |plan| plan.nodes[0].steps[0].hypothesis = None,
        |plan| plan.nodes[0].steps[1].hypothesis = Some(BoundIx(0)),
        |plan| plan.nodes[0].steps[0].bounds[1] = BoundValue::Bound(BoundIx(1)),
        |plan| plan.entries[0].1.reverse(),
    ];
    for damage in damages {
        let mut plan = planned(&system);
        damage(&mut plan);
        assert!(!is_valid(&system, &plan));
    }
}

#[test]
fn ackermann_is_two_inductions_on_its_parameters() {
    let plan = planned(&oracle::system(&[2], &["0 0 0>0", "0 0 0=0 1>1"]));
    assert_eq!(plan.nodes.len(), 1);
    assert_eq!(plan.nodes[0].requires, [covers(0, [0]), covers(1, [1])]);
}

#[test]
fn a_parameter_that_cuts_every_call_beats_one_further_left() {
    let plan = planned(&oracle::system(&[3], &["0 0 0>0 1>1 2>2", "0 0 0=0 1>1 2>2"]));
    assert_eq!(plan.nodes[0].requires, [covers(0, [1])]);
}

#[test]
fn the_papers_examples_get_states_and_no_sum_or_maximum() {
    let add = planned(&oracle::system(&[2], &["0 0 0>1 1=0"]));
    let stacks: Vec<_> = add.nodes.iter().map(|node| node.stacks.clone()).collect();
    assert_eq!(stacks, [[vec![BoundIx(0)], vec![]], [vec![], vec![BoundIx(0)]]]);
    let d = planned(&oracle::system(&[2], &["0 0 1>0 1>1", "0 0 0>0 1>1", "0 0 0>0 0>1"]));
    assert_eq!(d.nodes.len(), 3);
    let mut values = d.nodes.iter().flat_map(|node| &node.steps).flat_map(|step| &step.bounds);
    assert!(
        values.all(|v| matches!(v, BoundValue::Bound(_))
            || matches!(v, BoundValue::Sum(s) if s.len() == 1))
    );
}

#[test]
fn many_permutations_go_by_their_sum() {
    assert_eq!(planned(&swap_and_rotation(32)).nodes[0].requires, [covers(0, 0..32)]);
}

#[test]
fn the_papers_method_takes_no_sum() {
    let paper = |width| plan(&swap_and_rotation(width), Method::Paper, DEFAULT_BUDGET);
    assert_eq!(paper(5).unwrap().nodes.len(), 120);
    assert_eq!(paper(32).unwrap_err(), NoPlan::OutOfBudget { functions: vec![0] });
}

#[test]
fn functions_that_all_call_each_other_get_one_node_each() {
    let mut random = fastrand::Rng::with_seed(4);
    for (width, permute) in [(3, false), (2, true), (3, true)] {
        let mut system = oracle::with_functions([width; 200]);
        for (source, target) in (0..200).flat_map(|f| (0..200).map(move |g| (f, g))) {
            let mut order: Vec<usize> = (0..width).collect();
            if permute {
                random.shuffle(&mut order);
            }
            oracle::add(&mut system, source, target, (0..width).map(|i| (i, order[i], i == 1)));
        }
        assert_eq!(planned(&system).nodes.len(), 200);
    }
}

#[test]
fn many_choices_that_cut_nothing_do_not_hide_one_that_does() {
    let mut system = oracle::with_functions([3; 40]);
    for f in 0..40 {
        let copies = [(0, 0, false), (0, 1, false), (1, 0, false), (1, 1, false)];
        oracle::add(&mut system, f, (f + 1) % 40, copies.into_iter().chain([(2, 2, f == 7)]));
    }
    let plan = planned(&system);
    assert!(
        plan.nodes.iter().all(|node| node.stacks.is_empty() && node.requires == [covers(0, [2])])
    );
}

#[test]
fn states_that_differ_only_in_names_that_are_left_out_share_a_node() {
    // Two parameters swap while three rotate: six states, of which the induction sees two.
    let system = oracle::system(&[5], &["0 0 0>1 1=0 2>3 3=4 4=2"]);
    assert_eq!(plan(&system, Method::Paper, DEFAULT_BUDGET).unwrap().nodes.len(), 6);
    assert_eq!(planned(&system).nodes.len(), 2);
}
