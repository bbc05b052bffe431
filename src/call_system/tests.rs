//! The packed matrices against plain definitions, at widths on both sides of a word.

use fastrand::Rng;

use super::graph::{Arc, SizeChangeGraph};
use super::oracle;

const WIDTHS: [usize; 8] = [0, 1, 3, 7, 31, 32, 33, 70];

fn random_graph(random: &mut Rng, from: usize, to: usize) -> SizeChangeGraph {
    let mut graph = SizeChangeGraph::new(from, to);
    for _ in 0..random.usize(..=(from * to).min(from + to)) {
        graph.add(random.usize(..from), random.usize(..to), Arc::new(random.bool()));
    }
    graph
}

#[test]
fn composition_goes_from_the_first_call_to_the_second() {
    let system = oracle::system(&[2], &["0 0 0>1", "0 0 1=0"]);
    let [first, second] = [0, 1].map(|call| &system.calls()[call].graph);
    assert_eq!(format!("{:?}", first.compose(second)), "[0>0]");
    assert_eq!(format!("{:?}", second.compose(first)), "[1>1]");
}

#[test]
fn a_strict_arc_is_never_weakened() {
    let system = oracle::system(&[2], &["0 0 0>0 0=0 1=1 1>1 1=0"]);
    assert_eq!(format!("{:?}", system.calls()[0].graph), "[0>0, 1>=0, 1>1]");
}

#[test]
fn composition_keeps_the_best_path_and_is_associative() {
    let mut random = Rng::with_seed(1);
    for _ in 0..300 {
        let n = [(); 4].map(|()| WIDTHS[random.usize(..WIDTHS.len())]);
        let [a, b, c] = [0, 1, 2].map(|at| random_graph(&mut random, n[at], n[at + 1]));
        let both = a.compose(&b);
        for (i, k) in (0..n[0]).flat_map(|i| (0..n[2]).map(move |k| (i, k))) {
            let paths = (0..n[1]).filter_map(|j| Some(a.arc(i, j)?.max(b.arc(j, k)?)));
            assert_eq!(both.arc(i, k), paths.max());
        }
        assert_eq!(both.is_flat(), both.arcs().all(|(.., arc)| arc == Arc::NonStrict));
        assert_eq!(both.compose(&c), a.compose(&b.compose(&c)));
    }
}

#[test]
fn packing_puts_each_entry_in_its_own_two_bits() {
    let (mut random, mut bits) = (Rng::with_seed(2), Vec::new());
    for (from, to) in WIDTHS.into_iter().flat_map(|from| WIDTHS.map(|to| (from, to))) {
        let graph = random_graph(&mut random, from, to);
        let mut expected = vec![0; (from * to).div_ceil(32).max(1)];
        for (i, j, arc) in graph.arcs() {
            let at = i * to + j;
            expected[at / 32] |= if arc == Arc::Strict { 3 } else { 1 } << (at % 32 * 2);
        }
        graph.pack(&mut bits);
        assert_eq!(bits, expected);
    }
}
