//! The proofs of the corpus, and Cyclist's sloped graphs as cyclic proofs.

use support::header;
use unravel::{ProveOptions, Source, verify};

#[test]
fn a_proof_of_the_corpus_is_proved_just_if_it_is_sound() {
    for source in crate::files("tests/corpus/proofs") {
        let found = match crate::prove(&source, &ProveOptions::default()) {
            Ok(proved) if verify(&proved.saved).is_ok() => "sound",
            Err(faults) if faults[0].code() == "T500" => "unsound",
            other => panic!("{}: {other:?}", source.name()),
        };
        assert_eq!(Some(found), header(source.text(), "expect"), "{}", source.name());
    }
}

#[test]
#[ignore = "needs the outside data"]
fn each_sound_graph_is_proved_unless_its_tree_is_too_large() {
    let graphs = support::corpus::sloped_graphs().unwrap();
    let mut options = ProveOptions::default();
    let mut proved = 0;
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
