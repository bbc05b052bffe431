//! `prove`.

use unravel::{ProofFormat, ProveOptions, Stage};

use super::arguments::{Prove, StageName};
use super::console::Console;
use super::files::is_standard_stream;

impl Prove {
    fn options(&self) -> ProveOptions {
        let mut options = ProveOptions::default();
        options.budget = self.budget.budget;
        options.max_nodes = self.max_nodes;
        options.save = self.output.is_some() && self.stage.is_none() && !self.latex;
        options.stage = self.stage.map(|stage| match stage {
            StageName::Reset => Stage::Reset,
            StageName::Unfolded => Stage::Unfolded,
        });
        options.format = match (self.latex, self.json) {
            (true, _) => ProofFormat::Latex,
            (_, true) => ProofFormat::Json,
            _ => ProofFormat::Text,
        };
        options
    }
}

pub fn prove(console: &mut Console, arguments: &Prove) {
    let Some(source) = console.read(&arguments.file) else { return };
    let options = arguments.options();
    let only = arguments.function.as_deref();
    let file = arguments.output.as_deref();
    let proofs = console.working("proving", &source, || unravel::prove(&source, only, &options));
    // Standard output takes one thing only, so that it can be piped on.
    if file.is_none_or(|file| options.save && !is_standard_stream(file)) {
        console.print(&proofs.output);
    }
    if !proofs.diagnostics.is_empty() {
        console.fail(&proofs.diagnostics, &source);
    } else if file.is_some() {
        console.emit(proofs.saved.as_ref().unwrap_or(&proofs.output), file, &arguments.file);
    }
}
