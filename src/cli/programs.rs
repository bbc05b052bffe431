//! `compile` and `run`.

use unravel::Source;

use super::arguments::{Compile, Run, Target};
use super::console::Console;

pub fn compile(console: &mut Console, arguments: &Compile) {
    let Some(source) = console.read(&arguments.file) else { return };
    let compile = match arguments.to {
        Target::Core => unravel::compile,
        Target::Rocq => unravel::compile_to_rocq,
    };
    let mut options = arguments.planning.options();
    options.functions = arguments.functions.clone();
    match console.working("compiling", &source, || compile(&source, &options)) {
        Ok(compiled) => {
            console.show(&compiled.warnings, &source);
            console.emit(&compiled.text, arguments.output.as_deref(), &arguments.file);
        }
        Err(diagnostics) => console.fail(&diagnostics, &source),
    }
}

pub fn run(console: &mut Console, arguments: &Run) {
    let Some(source) = console.read(&arguments.file) else { return };
    let expression = Source::new("<expression>", arguments.expression.as_str());
    let mut options = arguments.planning.options();
    options.steps = arguments.steps;
    options.memory_bytes = arguments.memory.saturating_mul(1 << 20);
    let run = if arguments.source { unravel::run_source } else { unravel::run };
    match console.working("running", &source, || run(&source, &expression, &options)) {
        Ok(value) => console.print(format_args!("{value}\n")),
        Err(error) => console
            .fail(&error.diagnostics, if error.in_expression { &expression } else { &source }),
    }
}
