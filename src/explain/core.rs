//! The text of a core program, with the part of it that was made for each function.

use std::ops::Range;

use hashbrown::HashMap;
use unravel_lang::program::{FunId, FunctionKind, Name};

use crate::analysis::Analysis;
use crate::elaborate::Elaborated;
use crate::ind::{self, Printed};

#[derive(Debug)]
pub struct Core {
    pub printed: Printed,
    /// For each function of the file, the definitions of its component and of the local functions
    /// there.
    parts: HashMap<Name, Vec<Range<usize>>>,
    /// For each lemma, the definitions of its proofs.
    proofs: HashMap<Name, Vec<Range<usize>>>,
}

impl Core {
    pub fn new(analysis: &Analysis, elaborated: &Elaborated) -> Core {
        let program = &analysis.program;
        let printed = ind::print(elaborated.checked.program());
        let component = |id: FunId| analysis.component_index(program.outermost(id));
        let mut by_component = HashMap::<_, Vec<Range<usize>>>::new();
        let ends = printed.starts.iter().skip(1).copied().chain([printed.text.len()]);
        for ((&start, end), &owner) in printed.starts.iter().zip(ends).zip(&elaborated.owners) {
            let ranges = by_component.entry(component(owner)).or_default();
            match ranges.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => ranges.push(start..end),
            }
        }
        for range in by_component.values_mut().flatten() {
            let text = printed.text[range.clone()].trim_start_matches('\n');
            range.start = range.end - text.len();
            range.end = range.start + text.trim_end().len();
        }
        let mut parts = HashMap::new();
        for id in analysis.own_functions().filter(|&id| program[id].kind == FunctionKind::Declared)
        {
            parts.extend(
                by_component.get(&component(id)).map(|it| (program[id].name.clone(), it.clone())),
            );
        }
        let mut proofs = HashMap::new();
        for stated in &analysis.hinted.stated {
            let own = analysis.hinted.proofs(stated).into_iter();
            let ranges = own.filter_map(|id| by_component.get(&component(id))).flatten().cloned();
            proofs.insert(program[stated.function].name.clone(), ranges.collect());
        }
        Core { printed, parts, proofs }
    }

    /// Where the definitions for a function are in the text, or if there is none, for a lemma.
    pub fn ranges(&self, function: &str) -> &[Range<usize>] {
        self.parts.get(function).map_or(self.lemma_ranges(function), Vec::as_slice)
    }

    pub fn lemma_ranges(&self, lemma: &str) -> &[Range<usize>] {
        self.proofs.get(lemma).map_or(&[], Vec::as_slice)
    }

    pub fn text_of(&self, function: &str) -> String {
        let parts = self.ranges(function).iter().map(|range| &self.printed.text[range.clone()]);
        parts.collect::<Vec<_>>().join("\n\n")
    }
}
