//! Cyclist's sloped graphs as cyclic proofs.

use std::path::Path;

use unravel::cyclic::{CyclicProof, Options};
use unravel::sloped;

#[test]
fn each_sound_graph_is_proved_unless_its_tree_is_too_large() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/sloped/graphs.jsonl");
    if !path.exists() {
        return eprintln!("skipped: there is no {}", path.display());
    }
    // The benchmark runs the default budget.
    let (source, mut options, mut proved) = (crate::load(&path), Options::default(), 0);
    options.max_nodes = 300;
    for (entry, line) in sloped::read(&source, true).zip(source.text().lines()) {
        let outcome =
            CyclicProof::of_sloped_graph(&entry.name, &entry.graph.unwrap()).prove(&options);
        match (line.contains(r#""sound":true"#), outcome.map_err(|fault| fault.code())) {
            (true, Ok(_)) => proved += 1,
            (true, Err("L510")) | (false, Err("T500")) => {}
            (_, outcome) => panic!("{}: {outcome:?}", entry.name),
        }
    }
    assert!(proved > 600, "{proved}");
}
