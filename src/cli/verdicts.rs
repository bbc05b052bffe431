//! `check` and `verify`, which take folders and go on after a bad file.

use unravel::{Format, Report, Source, Verdict};

use super::arguments::{Check, Verify};
use super::console::Console;
use super::files;

pub fn check(console: &mut Console, arguments: &Check) {
    let checkable = |name: &str| Format::of_name(name).is_some_and(|format| format != Format::Core);
    let inputs: Vec<_> =
        arguments.files.iter().flat_map(|path| files::expand(path, &checkable)).collect();
    let headed = inputs.len() > 1 || arguments.files[0].is_dir();
    for (path, problem) in inputs {
        let (reports, source) = match problem.map_or_else(|| files::read(&path), Err) {
            Ok(source) => {
                let check = || unravel::check(&source, &arguments.budget.options());
                (console.working("checking", &source, check), source)
            }
            Err(error) => {
                let name = files::name(&path);
                (vec![Report::failed(&name, vec![error])], Source::new(name, ""))
            }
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
    if headed
        || report.functions.is_empty()
            && report.lemmas.is_empty()
            && report.verdict != Verdict::Error
    {
        console.print(format_args!("{report}\n"));
    }
    let indent = if headed { "  " } else { "" };
    for finding in &report.functions {
        console.print(format_args!("{indent}{finding}\n"));
        if let Some(statement) = &finding.statement {
            console.print(format_args!("{indent}  {statement}\n"));
        }
    }
    for lemma in &report.lemmas {
        console.print(format_args!("{indent}lemma {lemma}\n"));
    }
}

pub fn verify(console: &mut Console, arguments: &Verify) {
    let against = match &arguments.against {
        Some(path) => {
            let Some(source) = console.read(path) else { return };
            Some(source)
        }
        None => None,
    };
    let verifiable = |name: &str| {
        let is_core = Format::of_name(name) == Some(Format::Core);
        is_core && against.is_none() || name.to_lowercase().ends_with(".proof")
    };
    for (path, problem) in files::expand(&arguments.file, &verifiable) {
        if let Some(problem) = problem {
            console.fail_on(problem, &path);
            continue;
        }
        let Some(file) = console.read(&path) else { continue };
        let Some(source) = &against else {
            match console.working("verifying", &file, || unravel::verify(&file)) {
                Ok(accepted) => console.print(accepted),
                Err(refusal) => console.fail(&[refusal], &file),
            }
            continue;
        };
        let verify = || unravel::verify_against(&file, source, &arguments.budget.options());
        match console.working("verifying", &file, verify) {
            Ok(accepted) => console.print(accepted),
            Err(error) => {
                console.fail(&error.diagnostics, if error.in_source { source } else { &file })
            }
        }
    }
}
