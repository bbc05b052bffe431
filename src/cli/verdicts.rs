//! `check` and `verify`, which take folders and go on after a bad file.

use std::path::Path;

use unravel::{Format, Report, Source, Verdict};

use super::arguments::Check;
use super::console::Console;
use super::files;

pub fn check(console: &mut Console, arguments: &Check) {
    let checkable = |name: &str| Format::of_name(name).is_some_and(|format| format != Format::Core);
    let inputs: Vec<_> =
        arguments.files.iter().flat_map(|path| files::expand(path, &checkable)).collect();
    let headed = inputs.len() > 1 || arguments.files[0].is_dir();
    for (path, problem) in inputs {
        let (reports, source) = match problem.map_or_else(|| files::read(&path), Err) {
            Ok(source) => (
                console.working("checking", &source, || {
                    unravel::check(&source, &arguments.budget.options())
                }),
                source,
            ),
            Err(error) => (
                vec![Report::failed(files::name(&path), vec![error])],
                Source::new(files::name(&path), ""),
            ),
        };
        for report in &reports {
            console.record(report.verdict);
            if arguments.json {
                console.print(format_args!("{}\n", report.to_json(&source)));
            } else {
                console.show(&report.diagnostics, &source);
                print_report(console, report, headed || reports.len() > 1);
            }
        }
    }
}

fn print_report(console: &mut Console, report: &Report, headed: bool) {
    if headed || report.functions.is_empty() && report.verdict != Verdict::Error {
        console.print(format_args!("{report}\n"));
    }
    for finding in &report.functions {
        console.print(format_args!("{}{finding}\n", if headed { "  " } else { "" }));
    }
}

pub fn verify(console: &mut Console, path: &Path) {
    let verifiable = |name: &str| {
        Format::of_name(name) == Some(Format::Core) || name.to_lowercase().ends_with(".proof")
    };
    for (path, problem) in files::expand(path, &verifiable) {
        match problem.map_or_else(|| files::read(&path), Err) {
            Ok(source) => {
                match console.working("verifying", &source, || unravel::verify(&source)) {
                    Ok(accepted) => console.print(accepted),
                    Err(refusal) => console.fail(&[refusal], &source),
                }
            }
            Err(error) => console.fail_on(error, &path),
        }
    }
}
