//! Cyclist's sloped graphs as cyclic proofs.

use unravel::{ProveOptions, Source};

#[test]
fn each_sound_graph_is_proved_unless_its_tree_is_too_large() {
    let Some(graphs) = support::corpus::sloped_graphs() else { return };
    let (mut options, mut proved) = (ProveOptions::default(), 0);
    // The benchmark runs the default budget.
    options.max_nodes = 300;
    for (line, sound) in graphs {
        let proofs = unravel::prove(&Source::new("graph.json", &line), None, &options);
        match (sound, proofs.diagnostics.first().map(|fault| fault.code())) {
            (true, None) => proved += 1,
            (true, Some("L510")) | (false, Some("T400")) => {}
            (_, outcome) => panic!("{line:.60}: {outcome:?}"),
        }
    }
    assert!(proved > 600, "{proved}");
}
