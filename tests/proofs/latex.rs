//! The LaTeX output compiles and fits the page, whatever the names in it.

use std::collections::BTreeSet;
use std::process::Command;

use unravel::{ProofFormat, ProveOptions, Source, Stage};

use crate::all_examples;

/// For each input, its proof and its unfolded tree.
fn documents() -> Vec<String> {
    let long = "x = 0 /\\ ".repeat(300) + "true";
    let name: String = ('\t'..='~').chain(['\u{2028}', '€']).collect();
    let graph =
        |name: &str| serde_json::json!({"name": name, "graph": {"Node": [[-1, [-2]]], "Edge": []}});
    let foreign = "judgment Größe(α, x₁', 数, a_b)\nrule é-2: Größe from Größe with 1 > 1\nproof ð\n by é-2\n back ð";
    let unusual = [
        Source::new("names.cyc", foreign),
        Source::new(
            "wide.cyc",
            format!(
                "judgment J(x)\nrule r: J{}\nproof p\n by r{}",
                " from J with 0 > 0".repeat(300),
                "\n | back p".repeat(300)
            ),
        ),
        Source::new(
            "tall.cha",
            format!("theorem t: x = x\nproof\n{} eq-right", " compute\n".repeat(200)),
        ),
        Source::new("long.cha", format!("theorem t: {long} |- {long}\nproof\n identity")),
        Source::new("names.jsonl", format!("{}\n{}", graph(&name), graph("\\end{document}^^M"))),
    ];
    let mut options = ProveOptions::default();
    let mut documents = Vec::new();
    options.format = ProofFormat::Latex;
    for source in all_examples().into_iter().chain(unusual) {
        for stage in [None, Some(Stage::Unfolded)] {
            options.stage = stage;
            documents.push(unravel::prove(&source, None, &options).output);
        }
    }
    documents
}

#[test]
fn the_documents_compile() {
    // They share their preamble, so one run can take them all.
    let documents = documents();
    let end = "\\end{document}\n";
    let parts = documents.iter().map(|document| {
        assert_eq!(document.matches("\\end{").count(), 1);
        document.strip_suffix(end).unwrap().split_once("\\begin{document}").unwrap()
    });
    let (preambles, bodies): (Vec<&str>, String) = parts.unzip();
    let folder = tempfile::tempdir().unwrap();
    let joined = format!("{}\\begin{{document}}{bodies}{end}", preambles[0]);
    std::fs::write(folder.path().join("proof.tex"), joined).unwrap();
    if !support::have("pdflatex") {
        return;
    }
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "proof.tex"]).current_dir(&folder);
    let run = pdflatex.output().unwrap();
    let log = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && !log.contains("Overfull"), "{log}");
}

/// The arguments in braces that follow each use of a command.
fn uses<'d>(document: &'d str, command: &str) -> Vec<Vec<&'d str>> {
    let lines = document.lines().filter_map(|line| line.strip_prefix(command));
    lines.map(|line| line[1..].split("}{").collect()).collect()
}

#[test]
fn the_papers_four_examples_are_trees_that_need_no_smaller_type() {
    let mut options = ProveOptions::default();
    options.format = ProofFormat::Latex;
    for name in ["swapped_add", "ackermann", "mutual_min", "distance"] {
        let source = Source::new("a.cyc", support::read(format!("examples/proofs/{name}.cyc")));
        for stage in [None, Some(Stage::Reset), Some(Stage::Unfolded)] {
            options.stage = stage;
            let document = unravel::prove(&source, None, &options).output;
            let sizes =
                BTreeSet::from_iter(uses(&document, "\\word").into_iter().map(|word| word[3]));
            assert_eq!(Vec::from_iter(sizes), ["0.68", "0.90"], "{name}");
            let has_link = document.contains("[2.5 2] 0 d");
            assert!(
                has_link && document.contains("\\struck{") && !uses(&document, "\\tree").is_empty()
            );
        }
    }
}
