//! The packed matrices against plain definitions, at widths on both sides of a word.

use proptest::array::uniform4;
use proptest::collection::vec;
use proptest::prelude::{Just, Strategy, any, proptest};
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::graph::{Arc, SizeChangeGraph};
use super::oracle;

const WIDTHS: [usize; 8] = [0, 1, 3, 7, 31, 32, 33, 70];

fn graphs(from: usize, to: usize) -> impl Strategy<Value = SizeChangeGraph> {
    let arcs = vec(any::<(Index, Index, bool)>(), 0..=(from * to).min(from + to));
    arcs.prop_map(move |arcs| {
        let mut graph = SizeChangeGraph::new(from, to);
        for (i, j, strict) in arcs {
            graph.add(i.index(from), j.index(to), Arc::new(strict));
        }
        graph
    })
}

/// Three graphs that compose, with the four widths at their ends.
fn chains() -> impl Strategy<Value = ([usize; 4], [SizeChangeGraph; 3])> {
    uniform4(select(&WIDTHS[..]))
        .prop_flat_map(|n| (Just(n), [0, 1, 2].map(|at| graphs(n[at], n[at + 1]))))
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

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn composition_keeps_the_best_path_and_is_associative((n, [a, b, c]) in chains()) {
        let both = a.compose(&b);
        for i in 0..n[0] {
            for k in 0..n[2] {
                let paths = (0..n[1]).filter_map(|j| Some(a.arc(i, j)?.max(b.arc(j, k)?)));
                assert_eq!(both.arc(i, k), paths.max());
            }
        }
        assert_eq!(both.is_flat(), both.arcs().all(|(.., arc)| arc == Arc::NonStrict));
        assert_eq!(both.compose(&c), a.compose(&b.compose(&c)));
    }

    #[test]
    fn packing_puts_each_entry_in_its_own_two_bits(([from, to, ..], [graph, ..]) in chains()) {
        let mut expected = vec![0; (from * to).div_ceil(32).max(1)];
        for (i, j, arc) in graph.arcs() {
            let at = i * to + j;
            expected[at / 32] |= if arc == Arc::Strict { 3 } else { 1 } << (at % 32 * 2);
        }
        // What was in the buffer must not show through.
        let mut bits = vec![u64::MAX; 3];
        graph.pack(&mut bits);
        assert_eq!(bits, expected);
    }
}
