//! The `prove` command.

use indexmap::IndexSet;
use unravel_lang::program::FunId;
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, MAX_FILE_BYTES, Source};

use super::compile::load_program;
use super::confirm::confirmed_analysis;
use super::format::Format;
use super::options::Options;
use super::pick::{pick, pick_functions};
use crate::codes;
use crate::proofs::cyclic::{self, CyclicProof};
use crate::proofs::induced::terminates;
use crate::proofs::outline::no_proof;
use crate::proofs::show::{ProofFormat, latex_document};
use crate::proofs::unravel::{DEFAULT_MAX_NODES, Stage};
use crate::proofs::{Unravelled, arithmetic, save};
use crate::report::{Report, why_not_proved};
use crate::size_change::DEFAULT_BUDGET;
use crate::sloped;

/// Start from [`ProveOptions::default`], and change what you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProveOptions {
    /// How the output is written.
    pub format: ProofFormat,
    /// The most nodes that a tree may have.
    pub max_nodes: usize,
    /// A tree to show in place of the proof by induction.
    pub stage: Option<Stage>,
    /// Whether to give the text of a file for [`verify`](super::verify()) too. A stage has none.
    pub save: bool,
    /// The work that the size-change test may spend.
    pub budget: u64,
}

impl Default for ProveOptions {
    fn default() -> ProveOptions {
        let format = ProofFormat::default();
        let max_nodes = DEFAULT_MAX_NODES;
        ProveOptions { format, max_nodes, stage: None, save: false, budget: DEFAULT_BUDGET }
    }
}

/// What could be proved, and why the rest could not.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Proofs {
    /// The proofs, for a reader.
    pub output: String,
    /// Given only if everything was proved.
    pub saved: Option<String>,
    /// What stood in the way.
    pub diagnostics: Vec<Diagnostic>,
}

/// Turns cyclic proofs, sloped graphs, or the calls of a program's functions into checked proofs by
/// induction. `only` picks one proof, theorem, graph or function by its name.
///
/// ```
/// use unravel::{ProveOptions, Source};
///
/// let program = "
/// double : Nat -> Nat
/// double 0       = 0
/// double (Suc n) = 2 + double n
/// ";
/// let mut options = ProveOptions::default();
/// options.save = true;
/// let proofs = unravel::prove(&Source::new("double.rec", program), None, &options);
/// assert!(proofs.output.contains("closed by H1"));
/// assert!(unravel::verify(&Source::new("double.proof", proofs.saved.unwrap())).is_ok());
/// ```
pub fn prove(source: &Source, only: Option<&str>, options: &ProveOptions) -> Proofs {
    let mut writer =
        ProofWriter { source, options, proofs: Proofs::default(), kept: Vec::new(), weight: 0 };
    let done = with_stack(|| match Format::of(source) {
        format @ (Format::Json | Format::JsonLines) => {
            writer.graphs(format == Format::JsonLines, only)
        }
        Format::CyclicProof => writer.derivations(only),
        Format::Arithmetic => writer.theory(only),
        _ => writer.program(only),
    });
    if let Err(diagnostics) = done {
        writer.fail(source.name(), diagnostics);
    }
    let ProofWriter { mut proofs, kept, .. } = writer;
    if !kept.is_empty() && proofs.diagnostics.is_empty() {
        proofs.saved = Some(save(&kept));
    }
    if proofs.saved.as_ref().is_some_and(|saved| saved.len() > MAX_FILE_BYTES) {
        proofs.diagnostics.push(too_much_output());
    }
    proofs.saved.take_if(|_| !proofs.diagnostics.is_empty());
    if options.format == ProofFormat::Latex && !proofs.output.is_empty() {
        proofs.output = latex_document(&proofs.output);
    }
    proofs
}

/// `verify` could not read a larger file.
fn too_much_output() -> Diagnostic {
    let title =
        format!("the limit of {} MiB on what `prove` writes was reached", MAX_FILE_BYTES >> 20);
    Diagnostic::new(codes::OUTPUT_TOO_LARGE, title)
        .with_hint("prove one at a time, by giving its name after the file")
}

type Done = Result<(), Vec<Diagnostic>>;

struct ProofWriter<'a> {
    source: &'a Source,
    options: &'a ProveOptions,
    proofs: Proofs,
    /// The proofs to save, and about the bytes that they will take.
    kept: Vec<Unravelled>,
    weight: usize,
}

impl ProofWriter<'_> {
    fn fail(&mut self, name: &str, diagnostics: Vec<Diagnostic>) {
        let report = Report::failed(name, diagnostics);
        if self.options.format == ProofFormat::Json {
            self.proofs.output += &(report.to_json(self.source) + "\n");
        }
        self.proofs.diagnostics.extend(report.diagnostics);
    }

    fn show(&mut self, name: &str, outcome: Result<String, Diagnostic>) -> Done {
        match outcome {
            Ok(text) => {
                let apart =
                    self.options.format == ProofFormat::Text && !self.proofs.output.is_empty();
                self.proofs.output.extend([if apart { "\n" } else { "" }, &text]);
            }
            Err(why) => self.fail(name, vec![why]),
        }
        let within = self.proofs.output.len().max(self.weight) <= MAX_FILE_BYTES;
        if within { Ok(()) } else { Err(vec![too_much_output()]) }
    }

    fn unravel(&mut self, proof: &CyclicProof) -> Done {
        const BYTES_PER_STEP: usize = 40;
        let ProveOptions { stage, max_nodes, format, .. } = *self.options;
        let outcome = match stage {
            Some(stage) => proof.stage(stage, max_nodes, format),
            None => proof.prove(max_nodes, format).map(|mut unravelled| {
                let output = std::mem::take(&mut unravelled.output);
                if self.options.save {
                    self.weight += unravelled.steps() * BYTES_PER_STEP;
                    self.kept.push(unravelled);
                }
                output
            }),
        };
        self.show(proof.name(), outcome)
    }

    fn derivations(&mut self, only: Option<&str>) -> Done {
        let theorems =
            cyclic::read(self.source, self.options.budget).map_err(|error| vec![error])?;
        for theorem in &pick(theorems, only, |theorem| theorem.proof.name())? {
            match theorem.verdict.diagnostic() {
                Some(why) => self.show(theorem.proof.name(), Err(why.clone()))?,
                None => self.unravel(&theorem.proof)?,
            }
        }
        Ok(())
    }

    fn graphs(&mut self, lines: bool, only: Option<&str>) -> Done {
        let entries = pick(sloped::read(self.source, lines).collect(), only, |entry| &entry.name)?;
        for sloped::Entry { name, graph } in entries {
            match graph.and_then(|graph| graph.check(self.options.budget).map(|()| graph)) {
                Ok(graph) => self.unravel(&CyclicProof::of_sloped_graph(&name, &graph)),
                Err(why) => self.show(&name, Err(why)),
            }?;
        }
        Ok(())
    }

    fn theory(&mut self, only: Option<&str>) -> Done {
        let ProveOptions { stage, save, budget, max_nodes, format } = *self.options;
        let theory = arithmetic::read(self.source, budget)?;
        let mut sound = Vec::new();
        for (at, theorem) in
            pick(theory.theorems().iter().enumerate().collect(), only, |(_, one)| one.proof.name())?
        {
            match (theorem.verdict.diagnostic(), stage) {
                (Some(why), _) => self.show(theorem.proof.name(), Err(why.clone()))?,
                (None, Some(stage)) => {
                    self.show(theorem.proof.name(), theory.stage(at, stage, max_nodes, format))?
                }
                (None, None) => sound.push(at),
            }
        }
        if sound.is_empty() {
            return Ok(());
        }
        let translated = theory.prove(&sound, max_nodes, format).map_err(|why| vec![why])?;
        self.proofs.saved = save.then(|| translated.save());
        self.show(self.source.name(), Ok(translated.output))
    }

    /// One proof for each set of functions that call each other.
    fn program(&mut self, only: Option<&str>) -> Done {
        let options = Options { budget: self.options.budget, ..Options::default() };
        let analysis = confirmed_analysis(load_program(self.source, "prove")?.program, &options);
        let picked = pick_functions(&analysis, only)?;
        let mut proved: Vec<FunId> = analysis.with_parts(&picked);
        proved.retain(|&id| analysis.is_proved(id));
        let mut unproved = analysis.with_local_functions(&picked);
        unproved.retain(|&id| !analysis.is_proved(id));
        if proved.is_empty() && unproved.is_empty() {
            return Err(vec![no_proof().with_note("it defines no function")]);
        }
        let mut seen = IndexSet::new();
        for id in proved.into_iter().filter(|&id| seen.insert(analysis.component_index(id))) {
            self.unravel(&terminates(&analysis, id))?;
        }
        match unproved[..] {
            [] => Ok(()),
            _ => Err(why_not_proved(&analysis, self.source, &unproved, self.options.budget)),
        }
    }
}
