//! The `verify` command.

use hashbrown::HashSet;
use unravel_lang::program::FunId;
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Source, plural, printable};

use super::compile::load_program;
use super::confirm::confirmed_analysis;
use super::format::Format;
use super::options::Options;
use crate::kernel::{self, Checked};
use crate::proofs::c_ind::Proof;
use crate::proofs::cyclic::{self, CyclicProof, shown};
use crate::proofs::induced::terminates;
use crate::proofs::legible::legible;
use crate::proofs::saved::{self, mismatch};
use crate::proofs::{self, arithmetic};
use crate::report::kernel_refusal;
use crate::{ind, sloped};

/// Runs the kernel alone on a core file, or a proof checker alone on a saved proof, and says what
/// was accepted.
pub fn verify(source: &Source) -> Result<String, Diagnostic> {
    with_stack(|| {
        if is_saved_proof(source)? {
            return Verified::read(source)?.describe();
        }
        let count = read_checked(source)?.program().definitions.len();
        Ok(format!("{}: the kernel accepts {}\n", source.name(), plural(count, "definition")))
    })
}

/// Why a saved proof is not accepted as one of a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyError {
    /// At least one.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether they are about the source, and not about the saved proof alone.
    pub in_source: bool,
}

/// As [`verify`] on a saved proof, and also checks that each statement, and each rule that is
/// assumed, is one of `source`. The text ends with the statements of `source` that it leaves out.
///
/// ```
/// use unravel::{Options, ProveOptions, Source};
///
/// let source = Source::new("a.cha", "theorem t: x = x\nproof\n eq-right");
/// let mut options = ProveOptions::default();
/// options.save = true;
/// let proof = Source::new("a.proof", unravel::prove(&source, None, &options).saved.unwrap());
/// assert!(unravel::verify_against(&proof, &source, &Options::default()).is_ok());
///
/// let other = Source::new("b.cha", "theorem t: x = 0\nproof\n eq-right");
/// assert!(unravel::verify_against(&proof, &other, &Options::default()).is_err());
/// ```
pub fn verify_against(
    proof: &Source,
    source: &Source,
    options: &Options,
) -> Result<String, VerifyError> {
    let in_proof = |fault| VerifyError { diagnostics: vec![fault], in_source: false };
    with_stack(|| {
        if !is_saved_proof(proof).map_err(in_proof)? {
            return Err(in_proof(Format::Core.unsuited("verify --against")));
        }
        let verified = Verified::read(proof).map_err(in_proof)?;
        let mut out = verified.describe().map_err(in_proof)?;
        let others = verified
            .compare(source, options)
            .map_err(|diagnostics| VerifyError { diagnostics, in_source: true })?;
        let name = printable(source.name());
        out += &format!("All that is stated and assumed here is so in {name}.\n");
        if !others.is_empty() {
            let others: Vec<String> = others.iter().map(|other| legible(other)).collect();
            out += &format!("Not proved here: {}.\n", others.join(", "));
        }
        Ok(out)
    })
}

/// If not, it is a core file.
fn is_saved_proof(source: &Source) -> Result<bool, Diagnostic> {
    match (Format::of_text(source.text()), Format::of_name(source.name())) {
        (Format::Json | Format::JsonLines, _) => Ok(true),
        (Format::Core, _) | (_, Some(Format::Core) | None) => Ok(false),
        (_, Some(Format::Json)) => Ok(true),
        (_, Some(other)) => Err(other.unsuited("verify")),
    }
}

pub(super) fn read_checked(source: &Source) -> Result<Checked, Diagnostic> {
    kernel::check(ind::read(source)?).map_err(|refusal| kernel_refusal(&refusal))
}

enum Verified {
    CInd(proofs::Verified),
    Ha(arithmetic::Verified),
}

/// The names of the source's statements that the proof leaves out.
type Compared = Result<Vec<String>, Vec<Diagnostic>>;

impl Verified {
    fn read(source: &Source) -> Result<Verified, Diagnostic> {
        Ok(match saved::kind(source)? {
            saved::Kind::CInd => Verified::CInd(proofs::Verified::read(source)?),
            saved::Kind::Ha => Verified::Ha(arithmetic::Verified::read(source)?),
        })
    }

    fn describe(&self) -> Result<String, Diagnostic> {
        match self {
            Verified::CInd(verified) => verified.describe(),
            Verified::Ha(verified) => verified.describe(),
        }
    }

    fn compare(&self, source: &Source, options: &Options) -> Compared {
        match (self, Format::of(source)) {
            (_, Format::Core) => Err(vec![Format::Core.unsuited("verify --against")]),
            (Verified::Ha(verified), Format::Arithmetic) => {
                verified.compare(arithmetic::statements(source)?).map_err(|fault| vec![fault])
            }
            (Verified::Ha(_), _) => Err(vec![mismatch("it is in HA, and so of a `.cha` file")]),
            (Verified::CInd(_), Format::Arithmetic) => {
                Err(vec![mismatch("it is in C_ind, and that of a `.cha` file is in HA")])
            }
            (Verified::CInd(verified), Format::CyclicProof) => {
                against_derivations(verified.proofs(), source).map_err(|fault| vec![fault])
            }
            (Verified::CInd(verified), format @ (Format::Json | Format::JsonLines)) => {
                against_graphs(verified.proofs(), source, format == Format::JsonLines)
            }
            (Verified::CInd(verified), _) => against_program(verified.proofs(), source, options),
        }
    }
}

fn nothing_named(kind: &str, proof: &Proof) -> Diagnostic {
    mismatch(format!("the source has no {kind} `{}`", legible(&proof.name)))
}

fn against_derivations(saved: &[Proof], source: &Source) -> Result<Vec<String>, Diagnostic> {
    let file = cyclic::File::read(source)?;
    for proof in saved {
        let at = file.proofs.iter().position(|stated| stated.name() == proof.name);
        let at = at.ok_or_else(|| nothing_named("proof", proof))?;
        proofs::compare(proof, &file.system, file.conclusions[at])
            .map_err(|fault| file.proofs[at].locate(fault))?;
    }
    let proved: HashSet<&str> = saved.iter().map(|proof| proof.name.as_str()).collect();
    let names = file.proofs.iter().map(CyclicProof::name);
    Ok(names.filter(|name| !proved.contains(name)).map(str::to_owned).collect())
}

fn against_induced(proof: &Proof, stated: &CyclicProof) -> Result<(), Diagnostic> {
    proofs::compare(proof, &stated.system, stated.rule(0).conclusion)
}

fn against_graphs(saved: &[Proof], source: &Source, lines: bool) -> Compared {
    let mut graphs = Vec::new();
    for sloped::Entry { name, graph } in sloped::read(source, lines) {
        graphs.push(CyclicProof::of_sloped_graph(&name, &graph.map_err(|fault| vec![fault])?));
    }
    let mut is_proved = vec![false; graphs.len()];
    for proof in saved {
        // A graph with no name goes by its file's path, which need not be spelled as it was.
        let may_be = |graph: &CyclicProof| {
            graph.name() == proof.name || graph.name().starts_with(&shown(source.name()))
        };
        let mut outcome: Result<(), Diagnostic> = Err(nothing_named("graph", proof));
        for (at, graph) in graphs.iter().enumerate().filter(|(_, graph)| may_be(graph)) {
            let compared = against_induced(proof, graph);
            is_proved[at] |= compared.is_ok();
            outcome = outcome.or(compared);
        }
        outcome.map_err(|fault| vec![fault])?;
    }
    let others = graphs.iter().zip(is_proved).filter(|(_, is_proved)| !is_proved);
    Ok(others.map(|(graph, _)| graph.name().to_owned()).collect())
}

fn against_program(saved: &[Proof], source: &Source, options: &Options) -> Compared {
    let analysis = confirmed_analysis(load_program(source, "verify --against")?.program, options);
    let name = |id: FunId| analysis.program[id].name.as_str();
    let mut covered = HashSet::new();
    let all = analysis.with_parts(&analysis.own_declarations().collect::<Vec<_>>());
    for proof in saved {
        // Local functions and lemmas may share a name.
        let mut named = all.iter().copied().filter(|&id| shown(name(id)) == proof.name);
        let fits = |&id: &FunId| {
            analysis.is_proved(id) && against_induced(proof, &terminates(&analysis, id)).is_ok()
        };
        let function = named.clone().find(fits).or(named.next());
        let function = function.ok_or_else(|| vec![nothing_named("function", proof)])?;
        let locate =
            |fault: Diagnostic| vec![fault.at(analysis.program[function].span, "this function")];
        // Only a function that is proved has rules that stand for its calls.
        if !analysis.component(function).is_proved() {
            return Err(locate(mismatch(format!(
                "`{}` is not proved there",
                legible(&proof.name)
            ))));
        }
        against_induced(proof, &terminates(&analysis, function)).map_err(locate)?;
        covered.insert(analysis.component_index(function));
    }
    let others =
        analysis.own_functions().filter(|&id| !covered.contains(&analysis.component_index(id)));
    Ok(others.map(|id| name(id).to_owned()).collect())
}
