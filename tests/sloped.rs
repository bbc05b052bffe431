//! Sloped graphs: Cyclist's verdicts, and the message for each way in which a file can be refused.

use unravel::Source;
use unravel::size_change::DEFAULT_BUDGET;
use unravel::sloped::read;

const SOUND: &str = r#"{"Node": [[7, [3]]], "Edge": [[[7, 7], [[3, 3, 1]]]]}"#;

/// What a user sees of each graph.
fn shown(name: &str, text: &str, budget: u64) -> String {
    let source = Source::new(name, text);
    let entries = read(&source, name.ends_with(".jsonl")).map(|entry| {
        match entry.graph.and_then(|graph| graph.check(budget)) {
            Ok(()) => format!("{}: sound\n", entry.name),
            Err(diagnostic) => format!("{}: {}", entry.name, diagnostic.render(&source, false)),
        }
    });
    entries.collect()
}

#[test]
#[ignore = "needs the outside data"]
fn every_graph_of_the_corpus_gets_cyclists_verdict() {
    let graphs = support::corpus::sloped_graphs().unwrap();
    let (lines, sound): (Vec<String>, Vec<bool>) = graphs.into_iter().unzip();
    let source = Source::new("graphs.jsonl", lines.join("\n"));
    let entries: Vec<_> = read(&source, true).collect();
    assert_eq!(entries.len(), 1818);
    for (entry, sound) in entries.into_iter().zip(sound) {
        let verdict = entry.graph.unwrap().check(DEFAULT_BUDGET).map_err(|error| error.code());
        assert_eq!(verdict, if sound { Ok(()) } else { Err("T400") }, "{}", entry.name);
    }
}

#[test]
fn a_graph_is_bare_or_named_and_a_bad_line_hides_no_other() {
    let text = format!("{SOUND}\n\n{{\"Node\n  \r\n{{\"name\": \"last\", \"graph\": {SOUND}}}\n");
    insta::assert_snapshot!(shown("many.jsonl", &text, DEFAULT_BUDGET));
}

#[test]
fn a_repeated_edge_has_the_slopes_of_both() {
    let verdict = |first: &str, second: &str| {
        let edges = format!("[[0, 0], [{first}]], [[0, 0], [{second}]]");
        shown("g", &format!(r#"{{"Node": [[0, [1, 2]]], "Edge": [{edges}]}}"#), DEFAULT_BUDGET)
    };
    assert_eq!(verdict("[1, 1, 1]", "[1, 1, 1]"), "g: sound\n");
    assert_eq!(verdict("[1, 1, 1]", "[1, 1, 0]"), "g: sound\n");
    assert_eq!(verdict("[1, 2, 1]", "[2, 1, 0]"), "g: sound\n");
    assert!(verdict("[1, 1, 0]", "[2, 2, 0]").contains("T400"));
}

#[test]
fn a_whole_number_may_be_written_in_any_way_that_json_has() {
    let verdict =
        |id: &str| shown("g", &SOUND.replacen('7', id, 1).replace("1]", "1.0]"), DEFAULT_BUDGET);
    for id in ["7.0", "7.000", "7e0", "0.7E+1", "700e-2"] {
        assert_eq!(verdict(id), "g: sound\n", "{id}");
    }
    for id in ["7.1", "7.0000000000000000001", "7e-1", "1e19", "7e99999999999999999999", "\"7\""] {
        assert!(verdict(id).contains("E402"), "{id}");
    }
    let close =
        r#"{"Node": [[9007199254740992.0, []], [9007199254740993.0, []], [-0.0, []]], "Edge": []}"#;
    assert_eq!(shown("g", close, DEFAULT_BUDGET), "g: sound\n");
}

#[test]
fn each_fault_is_shown_at_its_place() {
    let faults = [
        r#"{"Node": [[0, [1]]] "Edge": []}"#,
        r#"[[0, [1]]]"#,
        r#"{"name": "no edges", "graph": {"Node": []}}"#,
        r#"{"Node": [[0, 1]], "Edge": []}"#,
        r#"{"Node": [[0, [1]]], "Edge": [[[0, 0], [[1, 1]]]]}"#,
        r#"{"Node": [[0, [1]]], "Edge": [[[0, 0], [[1, 1, 1, 1]]]]}"#,
        r#"{"Node": [["é", [1]]], "Edge": []}"#,
        r#"{"Node": [[0, [1]]], "Edge": [[[0, 5], []]]}"#,
        r#"{"Node": [[0, [1]], [1, [2]]], "Edge": [[[0, 1], [[1, 1, 0]]]]}"#,
        r#"{"Node": [[0, [1]]], "Edge": [[[0, 0], [[1, 1, 2]]]]}"#,
        r#"{"Node": [[0, [1]], [0, []]], "Edge": []}"#,
        r#"{"Node": [[0.5, []]], "Edge": []}"#,
    ];
    let whole = ["", &format!("{SOUND}\n{SOUND}\n"), "{\n  \"Node\": [\n"];
    let whole = whole.map(|text| shown("whole.json", text, DEFAULT_BUDGET)).concat();
    insta::assert_snapshot!(shown("faults.jsonl", &faults.join("\n"), DEFAULT_BUDGET) + &whole);
}

#[test]
fn an_unsound_graph_shows_its_cycle_and_a_hard_one_its_component() {
    let text = r#"{"Node": [[10, [0, 1]], [20, [0, 1]]], "Edge": [
  [[10, 10], [[0, 0, 1]]],
  [[10, 20], [[1, 1, 1]]],
  [[20, 10], [[1, 1, 0]]]]}"#;
    insta::assert_snapshot!(shown("g.json", text, DEFAULT_BUDGET) + &shown("g.json", text, 1));
}

#[test]
fn a_graph_too_wide_for_memory_is_refused() {
    let heights: Vec<u32> = (0..70_000).collect();
    let text = format!(r#"{{"Node": [[0, {heights:?}]], "Edge": [[[0, 0], []]]}}"#);
    insta::assert_snapshot!(shown("wide.json", &text, DEFAULT_BUDGET));
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let text = format!("{{\"name\": \"é\",\n \"graph\": {SOUND}}}");
    for (at, c) in text.char_indices() {
        for patch in ["", "\n", "é", "[", "}", "-", "1e999", "null"] {
            let damaged = format!("{}{patch}{}", &text[..at], &text[at + c.len_utf8()..]);
            assert!(!shown("a.json", &damaged, DEFAULT_BUDGET).is_empty());
            assert!(!shown("a.jsonl", &damaged[..at], DEFAULT_BUDGET).is_empty());
        }
    }
    assert!(shown("deep.json", &"{\"graph\":".repeat(100_000), 1).contains("E400"));
}
