//! Cyclist's sloped graphs as cyclic proofs.

use std::path::Path;

use unravel::{ProveOptions, Source};

#[test]
fn each_sound_graph_is_proved_unless_its_tree_is_too_large() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/sloped/graphs.jsonl");
    if !path.exists() {
        return eprintln!("skipped: there is no {}", path.display());
    }
    // The benchmark runs the default budget.
    let (source, mut options, mut proved) = (crate::load(&path), ProveOptions::default(), 0);
    options.max_nodes = 300;
    for line in source.text().lines() {
        let proofs = unravel::prove(&Source::new("graph.json", line), None, &options);
        match (
            line.contains(r#""sound":true"#),
            proofs.diagnostics.first().map(|fault| fault.code()),
        ) {
            (true, None) => proved += 1,
            (true, Some("L510")) | (false, Some("T400")) => {}
            (_, outcome) => panic!("{line:.60}: {outcome:?}"),
        }
    }
    assert!(proved > 600, "{proved}");
}
