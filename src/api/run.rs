//! The `run` command.

use unravel_lang::add_expression;
use unravel_lang::eval::{Limits, evaluate};
use unravel_lang::program::{FunId, Program};
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source};

use super::compile::{elaborate_proved, load_program};
use super::format::Format;
use super::options::Options;
use super::verify::read_checked;
use crate::analysis::Analysis;
use crate::codes;
use crate::elaborate::Audience;
use crate::ind::{erase, tree};

/// Why there is no value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunError {
    /// At least one.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether their places are in the expression, and not in the file.
    pub in_expression: bool,
}

fn in_file(diagnostics: Vec<Diagnostic>) -> RunError {
    RunError { diagnostics, in_expression: false }
}

/// The printed value of `expression`, by running the elaborated program. The functions that it
/// reaches must be proved. `source` is a program or a core file.
///
/// ```
/// use unravel::{Options, Source};
///
/// let program = Source::new("square.rec", "square : Nat -> Nat\nsquare n = n * n");
/// let expression = Source::new("expression", "map square [1, 2, 3]");
/// assert_eq!(unravel::run(&program, &expression, &Options::default()).unwrap(), "[1, 4, 9]");
/// ```
pub fn run(source: &Source, expression: &Source, options: &Options) -> Result<String, RunError> {
    with_stack(|| {
        if is_core(source) {
            return run_source(source, expression, options);
        }
        let mut program = load_program(source, "run").map_err(in_file)?.program;
        let entry = add(&mut program, expression)?;
        let analysis = Analysis::new(program, options.budget);
        // The expression itself is only ever refused for a precondition.
        let in_expression = analysis.component(entry).has_failed();
        let elaborated =
            elaborate_proved(&analysis, source, &[entry], options, Audience::Evaluator)
                .map_err(|diagnostics| RunError { diagnostics, in_expression })?;
        let erased = erase(elaborated.checked.program());
        value(
            &erased,
            FunId((erased.prelude_functions + elaborated.roots[0].index()) as u32),
            options,
        )
    })
}

/// Like [`run`], but with the definitions as they are written, proved or not. A core file must
/// still pass the kernel.
pub fn run_source(
    source: &Source,
    expression: &Source,
    options: &Options,
) -> Result<String, RunError> {
    with_stack(|| {
        let (program, entry) = if is_core(source) {
            let checked = read_checked(source).map_err(|error| in_file(vec![error]))?;
            let mut program = erase(checked.program());
            let entry = add(&mut program, expression).map_err(|mut error| {
                for diagnostic in &mut error.diagnostics {
                    explain_conditions(diagnostic, checked.program(), expression);
                }
                error
            })?;
            (program, entry)
        } else {
            let mut program = load_program(source, "run").map_err(in_file)?.program;
            let entry = add(&mut program, expression)?;
            (program, entry)
        };
        value(&program, entry, options)
    })
}

/// A definition with conditions is out of scope, and "not defined" would be a misleading reason.
fn explain_conditions(error: &mut Diagnostic, core: &tree::Program, expression: &Source) {
    let Some(span) = error.labels().first().map(|label| label.span) else { return };
    let name = expression.slice(span);
    if error.is(codes::NOT_DEFINED) && core.definitions.iter().any(|each| *each.name == *name) {
        *error = Diagnostic::new(
            codes::NOT_RUNNABLE,
            format!("`{name}` cannot be run from outside its file"),
        )
        .at(span, "it has a precondition, a bound or a continuation, which nothing checks here")
        .with_hint("add a definition to the file that calls it, and run that");
    }
}

fn is_core(source: &Source) -> bool {
    Format::of(source) == Format::Core
}

fn add(program: &mut Program, expression: &Source) -> Result<FunId, RunError> {
    add_expression(program, expression)
        .map_err(|diagnostics| RunError { diagnostics, in_expression: true })
}

fn value(program: &Program, entry: FunId, options: &Options) -> Result<String, RunError> {
    let limits = Limits { steps: options.steps, memory_bytes: options.memory_bytes };
    evaluate(program, entry, limits).map_err(|limit| in_file(vec![limit]))
}
