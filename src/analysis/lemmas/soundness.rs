//! Keeps the proofs that are found, once the size-change test finds their back-links sound.

use unravel_lang::program::{FunId, Function, Type};

use super::proof::{Deduction, Lemma, Proof, Statement, Variable};
use super::prover::Prover;
use super::term::Head;
use super::write::FunctionWriter;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::calls::{Applied, Detail, Recursion, SizeTerm, Subject, subterm_graphs};
use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::size_change::terminates;

const MOST_MEASURES: usize = 2;

impl Prover {
    /// Gives a statement its place among the lemmas, so that a proof can link to it.
    pub fn reserve(&mut self, name: &str, statement: &Statement) -> usize {
        let writer = || FunctionWriter::new(&self.library, statement, &statement.variables);
        let written = writer().claim(&format!("{name}.claim"));
        let unproved = writer().function(name, Type::Tuple(Vec::new()), None);
        let claim =
            self.as_claim(statement).unwrap_or_else(|| self.library.program.add_function(written));
        self.lemmas.push(Lemma {
            statement: statement.clone(),
            proof: Proof::Clash,
            variables: statement.variables.clone(),
            measure: None,
            claim,
            function: self.library.program.add_function(unproved),
        });
        self.lemmas.len() - 1
    }

    /// The function that was made to be the statement, if it is just a call of one.
    pub(super) fn as_claim(&self, statement: &Statement) -> Option<FunId> {
        let (call, true) = &statement.conclusion else { return None };
        let Head::Function(id, types) = &call.head else { return None };
        let is_plain = statement.hypotheses.is_empty()
            && call.args == statement.arguments()
            && *types == Type::variables(types.len());
        (is_plain && self.library.is_helper(*id)).then_some(*id)
    }

    /// Gives a lemma its proof, unless that closes a cycle on which nothing descends. `open` are the
    /// statements that are still being proved.
    pub fn record(
        &mut self,
        index: usize,
        proof: Proof,
        variables: Vec<Variable>,
        measure: Option<FunId>,
        open: &[usize],
    ) -> bool {
        let Lemma { statement, function: id, .. } = &self.lemmas[index];
        let (id, name) = (*id, self.library.program[*id].name.clone());
        let written = FunctionWriter::new(&self.library, statement, &variables).proof(
            &name,
            &proof,
            &self.lemmas,
            index,
        );
        let unproved = std::mem::replace(&mut self.library.program.functions[id.index()], written);
        let mut rests_on = index;
        proof.walk(&mut |part| {
            if let Proof::Step(Deduction::Use { link, .. }, _) = part {
                let own = open.contains(&link.lemma).then_some(&link.lemma);
                rests_on = rests_on.min(*own.or(self.pending.get(&link.lemma)).unwrap_or(&index));
            }
        });
        self.lemmas[index].measure = measure;
        if !self.is_sound(index) {
            self.library.program.functions[id.index()] = unproved;
            return false;
        }
        self.lemmas[index].proof = proof;
        self.lemmas[index].variables = variables;
        // What rested on this lemma now rests on what it does.
        self.pending.insert(index, index);
        for outermost in self.pending.values_mut().filter(|it| **it == index) {
            *outermost = rests_on;
        }
        self.pending.retain(|_, outermost| *outermost != index);
        true
    }

    /// Whether the cycles through a lemma descend. Only pending lemmas can be on those.
    fn is_sound(&self, index: usize) -> bool {
        let own = self.lemmas[index].function;
        let pending = self.pending.keys().map(|&it| self.lemmas[it].function);
        let graph = CallGraph::new(&self.library.program, pending.chain([own]));
        let mut cycles =
            graph.all().filter(|(functions, is_cycle)| *is_cycle && functions.contains(&own));
        cycles.all(|(functions, _)| {
            terminates(&self.recursion(&functions).system, self.budget as u64 * 100) == Some(true)
        })
    }

    /// The call system of functions that were made for proofs, and that call each other.
    pub fn recursion(&self, functions: &[FunId]) -> Recursion {
        let mut recursion = subterm_graphs(&self.library.program, functions, Detail::Plain);
        let lemma = self.lemmas.binary_search_by_key(&functions[0], |it| it.function);
        if let ([only], Ok(lemma)) = (functions, lemma)
            && let Some(function) = self.lemmas[lemma].measure
        {
            // Each of its back-links stands behind a test that the measure is smaller.
            let subjects = (0..self.library.program[*only].arity()).map(Subject::Param).collect();
            recursion.measures =
                Some(vec![vec![SizeTerm::Applied(Applied { function, subjects })]]);
            recursion.by_subterms = false;
            recursion.system = CallSystem::new();
            recursion.system.add_function(1);
            for _ in &recursion.sites {
                let mut graph = SizeChangeGraph::new(1, 1);
                graph.add(0, 0, Arc::Strict);
                recursion.system.add_call(0, 0, graph);
            }
        }
        recursion
    }

    /// What makes the statement's calls terminate where subterms do not, as functions of its variables.
    pub(super) fn measures(&mut self, name: &str, statement: &Statement) -> Vec<FunId> {
        let mut calls = Vec::new();
        for (term, _) in statement.literals() {
            term.walk(&mut |part| calls.extend((!calls.contains(&part)).then_some(part)));
        }
        let mut written: Vec<Function> = Vec::new();
        for call in calls.into_iter().filter(|it| !it.is_partial(&self.library.program)) {
            let Head::Function(id, _) = call.head else { continue };
            for measure in self.library.measures.get(&id).into_iter().flatten() {
                let writer = FunctionWriter::new(&self.library, statement, &statement.variables);
                written.extend(writer.measure(&format!("{name}.measure"), measure, &call.args));
            }
        }
        written.truncate(MOST_MEASURES);
        written.into_iter().map(|it| self.library.program.add_function(it)).collect()
    }
}
