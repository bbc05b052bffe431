//! A program that was written against version 0.1 of the library. It must build and pass as it is.

use unravel::size_change::{
    Arc, Call, CallSystem, DEFAULT_BUDGET, Decision, SizeChangeGraph, decide, terminates,
};
use unravel::sloped::{self, Entry};
use unravel::{
    Compiled, Diagnostic, Explanation, Finding, Format, Label, MAX_FILE_BYTES, Method, Options,
    ProofFormat, Proofs, ProveOptions, Report, RunError, Severity, Source, Span, Stage, Verdict,
};

const ADD: &str = "add : Nat -> Nat -> Nat\nadd 0 y = y\nadd (Suc x) y = Suc (add y x)\n";

#[test]
fn programs_are_checked_compiled_and_run() {
    let source = Source::decode("add.rec", ADD.into()).unwrap();
    assert_eq!((source.name(), source.text()), ("add.rec", ADD));
    assert_eq!(Format::of(&source), Format::Program);
    assert_eq!(Format::of_name("add.ind"), Some(Format::Core));
    let mut options = Options::default();
    options.budget = DEFAULT_BUDGET;
    options.method = Method::Paper;
    options.steps = Some(1000);
    options.memory_bytes = MAX_FILE_BYTES;

    let reports: Vec<Report> = unravel::check(&source, &options);
    assert!(reports[0].to_json(&source).starts_with(r#"{"version":1,"name":"add.rec""#));
    let Finding { name, verdict, reason, witness, .. } = &reports[0].functions[0];
    assert_eq!((name.as_str(), *verdict), ("add", Verdict::Terminates));
    assert!(reason.is_some() && witness.is_none());

    let Compiled { text, warnings, .. } = unravel::compile(&source, &options).unwrap();
    assert!(warnings.is_empty());
    let core = Source::new("add.ind", text);
    let accepted: Result<String, Diagnostic> = unravel::verify(&core);
    assert!(accepted.is_ok());
    let expression = Source::new("expression", "add 2 3");
    assert_eq!(unravel::run(&core, &expression, &options).unwrap(), "5");
    assert_eq!(unravel::run_source(&source, &expression, &options).unwrap(), "5");
    assert!(unravel::compile_to_rocq(&source, &options).unwrap().text.contains("add_equation_2"));

    let explanations: Vec<Explanation> = unravel::explain(&source, Some("add"), &options);
    let first = &explanations[0];
    assert_eq!(first.report().verdict, Verdict::Terminates);
    let page = Explanation::page(&explanations, &source);
    for shown in [first.to_text(), first.to_dot(), first.to_json(&source), page] {
        assert!(shown.contains("add"));
    }
}

#[test]
fn a_mistake_has_a_code_and_a_place() {
    let expression = Source::new("expression", "add two");
    let failed = unravel::run(&Source::new("add.rec", ADD), &expression, &Options::default());
    let RunError { diagnostics, in_expression, .. } = failed.unwrap_err();
    let error = &diagnostics[0];
    let code: &'static str = error.code();
    assert_eq!((code, error.severity(), in_expression), ("E020", Severity::Error, true));
    assert!(error.render(&expression, false).contains(error.title()) && error.notes().is_empty());
    let Label { span, .. } = error.labels()[0];
    assert_eq!(span, Span::new(4, 5).to(Span { start: 6, end: 7 }));
    assert_eq!((expression.slice(span), span.range()), ("two", 4..7));
    assert_eq!(expression.place(span.start), (1, 5));
    assert_eq!(Verdict::after(&diagnostics), Report::failed("a", diagnostics).verdict);
}

#[test]
fn proofs_are_shown_and_saved() {
    let source = Source::new("add.rec", ADD);
    let mut options = ProveOptions::default();
    options.budget = DEFAULT_BUDGET;
    options.max_nodes = 100;
    options.format = ProofFormat::Json;
    options.save = true;
    let Proofs { output, saved, diagnostics, .. } = unravel::prove(&source, None, &options);
    assert!(output.starts_with('{') && diagnostics.is_empty());
    assert!(unravel::verify(&Source::new("add.proof", saved.unwrap())).is_ok());
    options.stage = Some(Stage::Reset);
    assert!(unravel::prove(&source, Some("add"), &options).output.contains(r#""stage":"reset""#));
}

#[test]
fn call_systems_are_built_and_read() {
    let mut graph = SizeChangeGraph::new(2, 2);
    graph.add(0, 1, Arc::Strict);
    assert_eq!((graph.arities(), graph.arc(0, 1)), ((2, 2), Some(Arc::Strict)));
    assert_eq!(graph.compose(&graph).arcs().count(), 0);
    let mut system = CallSystem::new();
    let function = system.add_function(2);
    let call = system.add_call(function, function, graph);
    let Call { source, target, .. } = system.calls()[call];
    assert_eq!((system.functions(), system.arity(source), target), (1, 2, 0));
    assert_eq!(decide(&system, DEFAULT_BUDGET), Decision::Fails { cycle: vec![call] });

    let text = r#"{"Node": [[0, [0]]], "Edge": [[[0, 0], [[0, 0, 1]]]]}"#;
    let source = Source::new("graph.json", text);
    let Entry { name, graph, .. } = sloped::read(&source, false).next().unwrap();
    let graph = graph.unwrap();
    assert_eq!((name.as_str(), graph.check(DEFAULT_BUDGET)), ("graph.json", Ok(())));
    assert_eq!(terminates(&graph.system, DEFAULT_BUDGET), Some(true));
}
