//! `explain`.

use unravel::{Explanation, Verdict};

use super::arguments::Explain;
use super::console::Console;

pub fn explain(console: &mut Console, arguments: &Explain) {
    let Some(source) = console.read(&arguments.file) else { return };
    let explain =
        || unravel::explain(&source, arguments.function.as_deref(), &arguments.planning.options());
    let explanations = console.working("explaining", &source, explain);
    for explanation in &explanations {
        let report = explanation.report();
        console.record(report.verdict);
        if arguments.json {
            console.print(explanation.to_json(&source) + "\n");
            continue;
        }
        console.show(&report.diagnostics, &source);
        match (arguments.dot, &arguments.html) {
            _ if report.verdict == Verdict::Error => {}
            (true, _) => console.print(explanation.to_dot()),
            (false, None) => console.print(explanation.to_text()),
            (false, Some(_)) => {}
        }
    }
    if arguments.html.is_some()
        && explanations.iter().any(|each| each.report().verdict != Verdict::Error)
    {
        console.emit(
            &Explanation::page(&explanations, &source),
            arguments.html.as_deref(),
            &arguments.file,
        );
    }
}
