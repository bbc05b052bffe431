//! The LaTeX output compiles, whatever the names in it.

use std::process::Command;

use unravel::cyclic::{self, CyclicProof, Format, FunctionName, Names, Options, Stage};
use unravel::size_change::{CallSystem, DEFAULT_BUDGET};
use unravel_lang::text::{Source, Span};

use crate::{all_examples, examples, prove};

fn sections() -> String {
    let mut options = Options::default();
    options.format = Format::Latex;
    let long = "x = 0 /\\ ".repeat(300) + "true";
    let unusual = [
        Source::new("names.cyc", "judgment Größe(α, x₁', 数, a_b)\nrule é-2: Größe from Größe with 1 > 1\nproof ð\n by é-2\n back ð"),
        Source::new("long.cha", format!("theorem t: {long} |- {long}\nproof\n identity")),
    ];
    let sources = all_examples().into_iter().chain(unusual);
    let mut sections: String = sources.map(|source| prove(&source, &options).unwrap().output).collect();
    for source in examples("proofs") {
        let proof = cyclic::read(&source, DEFAULT_BUDGET).unwrap().remove(0).proof;
        sections += &proof.stage(Stage::Reset, &options).unwrap();
    }
    let name: String = ('\0'..='~').skip(9).collect::<String>() + "\\x";
    let (mut calls, span) = (CallSystem::new(), Span::default());
    calls.add_function(1);
    let functions = vec![FunctionName { name: name.clone(), parameters: vec!["\\end{document}^^M".into()], span }];
    let hostile = CyclicProof::induced(&name, &calls, &Names { functions, calls: Vec::new() }, None);
    sections + &hostile.prove(&options).unwrap().output
}

#[test]
fn the_document_compiles() {
    let folder = tempfile::tempdir().unwrap();
    let document = cyclic::latex_document(&sections());
    assert_eq!(document.matches("\\end{document}").count(), 1);
    std::fs::write(folder.path().join("proof.tex"), document).unwrap();
    let mut pdflatex = Command::new("pdflatex");
    pdflatex.args(["-interaction=nonstopmode", "-halt-on-error", "proof.tex"]).current_dir(&folder);
    let Ok(run) = pdflatex.output() else {
        assert!(std::env::var_os("UNRAVEL_REQUIRE_TOOLS").is_none(), "pdflatex is not installed");
        return eprintln!("skipped: pdflatex is not installed");
    };
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
}
