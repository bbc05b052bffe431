//! Families of call systems that grow with one number, each sound or, when *broken*, not.
//!
//! They are shaped as sloped graphs, with at most one call from one function to another, so that
//! a peer can read them. `star`, `rot` and `starrot` follow the benchmarks of Cohen, Jabarin,
//! Popescu and Rowe (2024).

use unravel::size_change::{Arc, CallSystem, SizeChangeGraph};

/// From a parameter, to an argument, and whether that is strict.
type Arcs = Vec<(usize, usize, bool)>;

pub struct Family {
    pub name: &'static str,
    pub build: fn(usize, bool) -> CallSystem,
    /// The sizes that are measured, in increasing order.
    pub sizes: &'static [usize],
}

pub const FAMILIES: [Family; 12] = [
    Family { name: "perm", build: permutations, sizes: &[4, 7, 64] },
    Family { name: "max", build: maximum, sizes: &[4, 6, 64] },
    Family { name: "min", build: minimum, sizes: &[4, 6, 64] },
    Family { name: "multiset", build: multiset, sizes: &[4, 6, 12, 64] },
    Family { name: "lex", build: lexicographic, sizes: &[4, 32, 256] },
    Family { name: "dense", build: dense, sizes: &[4, 32, 256] },
    Family { name: "ring", build: ring, sizes: &[4, 100, 2000] },
    Family { name: "star", build: star, sizes: &[4, 100, 2000] },
    Family { name: "rot", build: rotation, sizes: &[4, 64, 512] },
    Family { name: "starrot", build: star_of_rotations, sizes: &[4, 64, 512] },
    Family { name: "window", build: window, sizes: &[4, 8, 12, 16] },
    Family { name: "forked", build: forked_window, sizes: &[4, 8, 12, 16] },
];

fn system(
    functions: usize,
    width: usize,
    calls: impl Iterator<Item = (usize, usize, Arcs)>,
) -> CallSystem {
    let mut system = CallSystem::new();
    for _ in 0..functions {
        system.add_function(width);
    }
    for (source, target, arcs) in calls {
        let mut graph = SizeChangeGraph::new(width, width);
        for (i, j, strict) in arcs {
            graph.add(i, j, if strict { Arc::Strict } else { Arc::NonStrict });
        }
        system.add_call(source, target, graph);
    }
    system
}

/// One function with these calls to itself, each by way of a function that changes nothing.
fn recursive(width: usize, calls: Vec<Arcs>) -> CallSystem {
    let functions = calls.len() + 1;
    let both = |(arcs, relay)| [(0, relay, arcs), (relay, 0, turn(width, 0, None))];
    system(functions, width, calls.into_iter().zip(1..).flat_map(both))
}

/// Moves every parameter on by `steps`, and decreases `smaller`.
fn turn(n: usize, steps: usize, smaller: Option<usize>) -> Arcs {
    (0..n).map(|i| (i, (i + steps) % n, Some(i) == smaller)).collect()
}

fn swap(n: usize) -> Arcs {
    [(0, 1, true), (1, 0, false)].into_iter().chain((2..n).map(|i| (i, i, false))).collect()
}

fn without(mut arcs: Arcs, parameter: usize, broken: bool) -> Arcs {
    arcs.retain(|arc| !broken || arc.0 != parameter);
    arcs
}

/// A swap and a rotation, which decrease the sum. Broken, the swap loses a parameter.
fn permutations(n: usize, broken: bool) -> CallSystem {
    recursive(n, vec![without(swap(n), n - 1, broken), turn(n, 1, Some(0))])
}

/// Three calls that generate every map, with all arcs strict. Broken, one map is partial.
fn maps(n: usize, broken: bool, backwards: bool) -> CallSystem {
    let merge = (0..n).map(|i| (i, if i == 1 { 0 } else { i }, true)).collect();
    let strict = |(i, j, _)| if backwards { (j, i, true) } else { (i, j, true) };
    let calls = [swap(n), turn(n, 1, None), without(merge, 1, broken)];
    recursive(n, calls.map(|arcs| arcs.into_iter().map(strict).collect()).into())
}

fn maximum(n: usize, broken: bool) -> CallSystem {
    maps(n, broken, true)
}

fn minimum(n: usize, broken: bool) -> CallSystem {
    maps(n, broken, false)
}

/// Each call puts two smaller values for one. Broken, the second is a copy.
fn multiset(n: usize, broken: bool) -> CallSystem {
    let call = |k: usize| {
        let mut arcs = turn(n, 0, Some(k));
        arcs[(k + 1) % n] = (k, (k + 1) % n, !broken);
        arcs
    };
    recursive(n, (0..n).map(call).collect())
}

/// Ackermann's function with `n` parameters. Broken, the last call loses the first.
fn lexicographic(n: usize, broken: bool) -> CallSystem {
    let call = |k: usize| without(turn(k + 1, 0, Some(k)), 0, broken && k == n - 1);
    recursive(n, (0..n).map(call).collect())
}

/// Every function calls every one, shuffling three parameters and decreasing one. Broken, no
/// thread goes twice from the first function to the last and back.
fn dense(n: usize, broken: bool) -> CallSystem {
    let mut random = fastrand::Rng::with_seed(n as u64);
    let mut image = [0, 1, 2];
    let mut call = |pair: usize| {
        random.shuffle(&mut image);
        let smaller = random.usize(..3);
        (pair / n, pair % n, (0..3).map(|i| (i, image[i], i == smaller)).collect::<Arcs>())
    };
    let mut calls: Vec<_> = (0..n * n).map(&mut call).collect();
    if broken {
        calls[(n - 1) * n].2 = vec![(calls[n - 1].2[0].1, 1, true)];
    }
    system(n, 3, calls.into_iter())
}

/// A cycle of calls that rotate four parameters, with one strict arc. Broken, its thread is cut.
fn ring(n: usize, broken: bool) -> CallSystem {
    let arcs = |f: usize| without(turn(4, 1, (f == 0).then_some(0)), f % 4, broken && f == n - 1);
    system(n, 4, (0..n).map(|f| (f, (f + 1) % n, arcs(f))))
}

/// Many calls on one parameter. Broken, every second one leaves it as it is.
fn star(n: usize, broken: bool) -> CallSystem {
    recursive(1, (0..n).map(|k| vec![(0, 0, !broken || k % 2 == 0)]).collect())
}

/// One call that rotates the parameters. Broken, it decreases none.
fn rotation(n: usize, broken: bool) -> CallSystem {
    system(1, n, std::iter::once((0, 0, turn(n, 1, (!broken).then_some(n - 1)))))
}

/// That call, `n` times. Broken, the last loses a parameter.
fn star_of_rotations(n: usize, broken: bool) -> CallSystem {
    let call = |k| without(turn(n, 1, Some(n - 1)), 0, broken && k == n - 1);
    recursive(n, (0..n).map(call).collect())
}

/// Each of two calls copies parameter 0 into a queue of its own, and `n` calls later the copy comes
/// back smaller, unless it is the second call's and meets the first. Broken, the same goes the
/// other way round. The closure has a graph for each content of the queues.
fn window(n: usize, broken: bool) -> CallSystem {
    recursive(2 * n + 1, queues(n, (!broken).then_some(n)))
}

/// The same, but the first queue ends in a fork, with a way back for each call. A thread must
/// guess the call that comes next, which defeats the shortcuts.
fn forked_window(n: usize, broken: bool) -> CallSystem {
    let fork = 2 * n + 1;
    let mut calls = queues(n, (!broken).then_some(fork));
    for arcs in calls.iter_mut() {
        arcs.push((n - 1, fork, false));
    }
    recursive(fork + 1, calls)
}

/// The two calls of a window. The second also takes back the parameter `extra`.
fn queues(n: usize, extra: Option<usize>) -> Vec<Arcs> {
    let call = |own: usize, extra: Option<usize>| {
        let moving = [1, n + 1].into_iter().flat_map(|head| head..head + n - 1);
        let mut arcs: Arcs = moving.map(|i| (i, i + 1, false)).collect();
        arcs.extend([(0, 0, false), (0, own * n + 1, false), (own * n + n, 0, true)]);
        arcs.extend(extra.map(|end| (end, 0, true)));
        arcs
    };
    vec![call(0, None), call(1, extra)]
}

/// One function with three calls. In each, every parameter has `arcs` tenths of an arc on average,
/// to arguments picked at random, and a quarter of the arcs are strict.
pub fn random(width: usize, arcs: usize, random: &mut fastrand::Rng) -> CallSystem {
    let mut arc = |_| (random.usize(..width), random.usize(..width), random.u8(..4) == 0);
    recursive(width, (0..3).map(|_| (0..width * arcs / 10).map(&mut arc).collect()).collect())
}
