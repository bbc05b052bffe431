//! Reads a `.cha` file: checks each step, finds the traces, and makes each theorem a derivation in
//! an abstract cyclic system with one judgment and one rule for each line.
//!
//! Invariant: the HA checker has accepted the lemma of every step of a sound theorem, so neither a
//! rule's computation of its premises nor its graphs are trusted.

use hashbrown::HashMap;
use unravel_lang::text::{Diagnostic, Source, Span};

use super::logic::{AXIOMS, Deduction, Order, Printer, Proved};
use super::statements::{Declared, Part, Stated, parts};
use super::steps::{Applied, Derived, Goal, Lemma, MAX_WORK, Origin, Steps, out_of_work};
use super::syntax;
use super::traces::{self, AbstractRule, Judgment, TraceFailure, Traces};
use crate::codes;
use crate::proofs::c_ind::{self, Edge, Premise, Rule, System, Variable};
use crate::proofs::checked::{OUR_FAULT, check_ha};
use crate::proofs::cyclic::{CyclicProof, DerivationNode, Link, Soundness, Theorem, only_sort};
use crate::proofs::outline::{Line, Name, Tree};

/// The theorems of a `.cha` file.
pub struct Theory<'s> {
    pub(super) theorems: Vec<Theorem>,
    pub(super) meanings: Vec<Meaning<'s>>,
    pub(super) deduction: Deduction,
    pub(super) order: Order,
}

/// What one theorem's derivation means in arithmetic. Each list has a row for each line.
pub(super) struct Meaning<'s> {
    pub name: Name<'s>,
    pub steps: Vec<Applied<'s>>,
    pub traces: Vec<Traces>,
    pub judgments: Vec<Judgment>,
    /// Each line's rule, as a lemma that assumes only the theorems that it cites. If the
    /// cycles are not sound, there are only the steps' own derivations.
    pub lemmas: Vec<Proved>,
}

impl Theory<'_> {
    /// In the order of the file.
    pub fn theorems(&self) -> &[Theorem] {
        &self.theorems
    }
}

impl Meaning<'_> {
    /// The earlier theorems that it cites, and where.
    pub fn uses(&self) -> impl Iterator<Item = (usize, Span)> {
        let cited = self.steps.iter().filter_map(|step| step.cited.as_ref());
        cited.filter_map(|cited| match cited.origin {
            Origin::Theorem(theorem) => Some((theorem, cited.span)),
            _ => None,
        })
    }
}

/// Checks every step, and judges each theorem with the size-change test's `budget`. Gives the first
/// fault of each theorem that has one.
pub fn read(source: &Source, budget: u64) -> Result<Theory<'_>, Vec<Diagnostic>> {
    let mut reader = TheoryReader::new(source, budget);
    let mut faults = Vec::new();
    for part in parts(source).map_err(|fault| vec![fault])? {
        let outcome = match part {
            Part::Symbols(line) => reader.declared.symbols(&mut reader.d.exprs, &line),
            Part::Theorem(head, steps) => reader.theorem(&head, steps.as_deref()),
        };
        if reader.d.exprs.exhausted() {
            faults.push(out_of_work(reader.place));
            break;
        }
        faults.extend(outcome.err());
    }
    if !faults.is_empty() {
        return Err(faults);
    }
    let TheoryReader { d, order, theorems, meanings, .. } = reader;
    let lemmas = meanings.iter().flat_map(|meaning| &meaning.lemmas);
    let lemmas: Vec<_> = lemmas.map(|&lemma| ("", lemma)).collect();
    check_ha(&d.extract(&lemmas)).map_err(|fault| vec![fault.with_note(OUR_FAULT)])?;
    let mut theory = Theory { theorems, meanings, deduction: d, order };
    theory.block();
    Ok(theory)
}

impl Theory<'_> {
    /// A theorem whose own cycles are sound is still not proved if a lemma of it is not.
    fn block(&mut self) {
        for (at, meaning) in self.meanings.iter().enumerate() {
            let is_unproved = |at: usize| self.theorems[at].verdict.diagnostic().is_some();
            if let Some((used, span)) = meaning.uses().find(|&(used, _)| is_unproved(used))
                && !is_unproved(at)
            {
                let [name, lemma] = [at, used].map(|at| self.theorems[at].proof.name());
                let title = format!("`{name}` rests on `{lemma}`, which is not proved");
                let why =
                    Diagnostic::new(codes::USES_UNPROVED_LEMMA, title).at(span, "it is used here");
                self.theorems[at].verdict = Soundness::Blocked(why);
            }
        }
    }
}

struct TheoryReader<'s> {
    source: &'s Source,
    budget: u64,
    d: Deduction,
    order: Order,
    lemmas: HashMap<&'s str, Lemma>,
    declared: Declared<'s>,
    theorems: Vec<Theorem>,
    meanings: Vec<Meaning<'s>>,
    /// What is being read.
    place: Span,
}

impl<'s> TheoryReader<'s> {
    fn new(source: &'s Source, budget: u64) -> TheoryReader<'s> {
        let mut d = Deduction::default();
        d.exprs.allow(MAX_WORK);
        let order = Order::new(&mut d);
        let [x, y] = ["x", "y"].map(|name| d.exprs.variable(name));
        let mut lemmas = HashMap::new();
        for (name, axiom) in AXIOMS {
            let instance = d.axiom_at(axiom, x, y);
            let claim = Goal { context: Vec::new(), goal: d.goal(instance) }.claim(&mut d.exprs);
            let closure = d.generalise(&claim.variables, instance);
            lemmas.insert(name, Lemma { closure, claim, origin: Origin::Axiom(name) });
        }
        TheoryReader {
            source,
            budget,
            d,
            order,
            lemmas,
            declared: Declared::default(),
            theorems: Vec::new(),
            meanings: Vec::new(),
            place: Span::default(),
        }
    }

    fn theorem(&mut self, head: &[Line<'s>], steps: Option<&[Line<'s>]>) -> Result<(), Diagnostic> {
        self.place = head[0].tokens[0].1;
        let stated = self.declared.theorem(&mut self.d.exprs, head, steps.is_some())?;
        let name = stated.name;
        let claim = stated.goal.claim(&mut self.d.exprs);
        let origin = Origin::Theorem(self.theorems.len());
        let outcome = self.proof(stated, steps.unwrap_or_default());
        // Later theorems may cite this one even if its proof is wrong, so they show their own faults.
        let closure = self.d.exprs.forall(&claim.variables, claim.formula);
        self.lemmas.insert(name.text, Lemma { closure: self.d.assume(closure), claim, origin });
        outcome
    }

    fn proof(&mut self, stated: Stated<'s>, lines: &[Line<'s>]) -> Result<(), Diagnostic> {
        let Stated { name, goal, text } = stated;
        let written = syntax::parse_steps(&mut self.d.exprs, lines)?;
        let tree = Tree::new(name, lines, written.iter().map(|step| step.label))?;
        let mut steps = Steps::new(&self.lemmas, &tree, goal);
        for step in &written {
            self.place = step.span;
            steps.push(&mut self.d, step)?;
        }
        self.place = name.span;
        let found = traces::search(&mut self.d.exprs, &steps.applied, self.budget);
        for &(at, choice) in &found.choices {
            steps.choose(&mut self.d, &written[at], at, choice)?;
        }
        let steps = steps.applied;
        let traces = found.traces;
        let judgments = traces::judgments(&mut self.d.exprs, &steps, &traces);
        let mut lemmas = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            if self.d.exprs.exhausted() {
                return Err(out_of_work(name.span));
            }
            if found.failure.is_none() {
                let rule = AbstractRule {
                    order: self.order,
                    steps: &steps,
                    traces: &traces,
                    judgments: &judgments,
                    at,
                };
                lemmas.push(rule.lemma(&mut self.d));
            } else if let Derived::From(derivation) = step.derived {
                // An unsound proof may have many edges, and they need no proofs in HA.
                lemmas.push(derivation);
            }
        }
        let meaning = Meaning { name, steps, traces, judgments, lemmas };
        let proof = self.derivation(&meaning, &written);
        let verdict = match found.failure {
            None => proof.check(self.budget),
            Some(TraceFailure::OutOfBudget) => proof.out_of_budget(self.budget),
            Some(TraceFailure::Cycle(path)) => Soundness::Unsound(refusal(&proof, &meaning, &path)),
        };
        self.theorems.push(Theorem { proof, statement: text, verdict });
        self.meanings.push(meaning);
        Ok(())
    }

    /// The abstract derivation. Line `n` is its node `n` and its rule `n`.
    fn derivation(&self, meaning: &Meaning, written: &[syntax::WrittenStep]) -> CyclicProof {
        let mut system = System { sorts: vec![only_sort()], ..System::default() };
        let mut nodes = Vec::new();
        for (at, (step, traces)) in meaning.steps.iter().zip(&meaning.traces).enumerate() {
            let mut printer = Printer::of(&self.d.exprs);
            let mut premises = Vec::new();
            let mut links = Vec::new();
            for (premise, graph) in step.premises.iter().zip(&traces.graphs) {
                let graph = graph.iter().map(|edge| Edge {
                    from: edge.from as u32,
                    to: edge.to as u32,
                    strict: edge.strict,
                });
                let node = premise.step;
                premises.push(Premise {
                    judgment: node as u32,
                    objects: None,
                    graph: graph.collect(),
                });
                links.push(match premise.link {
                    None => Link::to(node, written[node].span),
                    Some(_) => {
                        let variables = &meaning.steps[node].claim.variables;
                        let substitution = printer.substitution(variables, &premise.images);
                        Link { node, span: written[at].span, is_bud: true, substitution }
                    }
                });
            }
            let span = written[at].span;
            let label = match written[at].label.or((at == 0).then_some(meaning.name)) {
                Some(label) => label.text.to_owned(),
                None => format!("line {}", self.source.place(span.start).0),
            };
            let objects =
                traces.terms.iter().map(|&term| Variable { name: printer.show(term), sort: 0 });
            let text = self.source.slice(span).split_whitespace().collect::<Vec<_>>().join(" ");
            system
                .judgments
                .push(c_ind::Judgment { name: label.clone(), objects: objects.collect() });
            system.rules.push(Rule { name: text, conclusion: at as u32, objects: None, premises });
            nodes.push(DerivationNode { rule: at as u32, name: label, span, premises: links });
        }
        CyclicProof::new(meaning.name.text, Some(meaning.name.span), &system, &nodes)
    }
}

/// `path` is a cycle with no progressing trace: each step on it, with the premise that it takes.
fn refusal(proof: &CyclicProof, meaning: &Meaning, path: &[(usize, usize)]) -> Diagnostic {
    let calls = proof.call_system().calls();
    let call = |&(step, premise): &(usize, usize)| {
        calls.partition_point(|call| call.source < step) + premise
    };
    let refusal = proof.unsound(&path.iter().map(call).collect::<Vec<_>>());
    let mut links =
        path.iter().filter_map(|&(step, at)| meaning.steps[step].premises[at].link.as_ref());
    if links.any(|link| link.choices.len() > 1) {
        let hint =
            "other substitutions fit here, but none that was tried is sound; `with` gives one";
        return refusal.with_hint(hint);
    }
    refusal
}
