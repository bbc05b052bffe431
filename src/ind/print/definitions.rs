//! Prints definitions, and the inductions around groups of them.

use hashbrown::HashSet;
use unravel_lang::program::Name;

use super::printer::Printer;
use crate::ind::tree::*;

/// A group that is being printed: its bound's name, and the scope from before it.
struct OpenGroup {
    bound: Name,
    mark: usize,
}

impl<'p> Printer<'p> {
    pub(super) fn definitions(&mut self) {
        let definitions = &self.program.definitions;
        let grouped = definitions.iter().any(|each| !each.groups.is_empty());
        let global: HashSet<&str> =
            definitions.iter().filter(|_| grouped).map(|each| &*each.name).collect();
        let mut open: Vec<OpenGroup> = Vec::new();
        for (id, definition) in definitions.iter().enumerate() {
            // A claim that stands just before its lemma is printed in that lemma's signature.
            if definitions.get(id + 1).is_some_and(|it| it.is_lemma_of(DefId::new(id), definition))
            {
                self.out.starts.push(self.out.text.len());
                continue;
            }
            let kept = id
                .checked_sub(1)
                .map_or(0, |before| definition.shared_groups(&definitions[before]));
            if let Some(closed) = open.drain(kept..).next() {
                self.names.release(closed.mark);
            }
            self.hypotheses.truncate(kept);
            self.out.starts.push(self.out.text.len());
            self.paragraph(2 * kept);
            for depth in kept..definition.groups.len() {
                open.push(self.open_group(definition, depth, &global));
            }
            let mark = self.names.mark();
            self.definition = DefId::new(id);
            self.names.enter(self.program, definition);
            for ((local, _), group) in definition.contract.params.iter().zip(&open) {
                self.names.assign(*local, group.bound.clone());
            }
            self.signature(definition);
            self.definition(definition);
            for proof in std::mem::take(&mut self.proofs) {
                self.put(&proof);
            }
            self.names.release(mark);
        }
    }

    fn open_group(
        &mut self,
        first: &'p Definition,
        depth: usize,
        global: &HashSet<&str>,
    ) -> OpenGroup {
        let (local, sort) = &first.contract.params[depth];
        let mark = self.names.mark();
        let bound = self.names.fresh(&first.locals[local.index()], |name| global.contains(name));
        let hypothesis =
            self.names.fresh(&format!("smaller_{bound}"), |name| global.contains(name));
        self.put("ind ");
        self.param(&bound, sort, &first.contract, 0);
        self.put(&format!(" with {hypothesis} of"));
        self.line(2 * depth + 2);
        self.hypotheses.push((depth, hypothesis));
        OpenGroup { bound, mark }
    }

    /// Prints the signature, and brings the parameters into scope.
    fn signature(&mut self, definition: &'p Definition) {
        let Definition { name, contract, groups, equalities, .. } = definition;
        self.put(if definition.is_erased { "@" } else { "" });
        self.put(name);
        self.put(" :");
        let own = self.definition;
        let before = own.index().checked_sub(1).map(DefId::new);
        if let Some(claim) = before.filter(|&id| definition.is_lemma_of(id, &self.program[id])) {
            let mark = self.names.mark();
            self.definition = claim;
            self.names.enter(self.program, &self.program[claim]);
            self.claim();
            self.names.release(mark);
            self.definition = own;
            self.names.enter(self.program, definition);
            for (local, _) in &contract.params {
                self.declare(*local);
            }
            return;
        }
        self.put(" ");
        if *equalities > 0 {
            self.context(contract, *equalities);
        }
        self.contract(contract, groups.len() + equalities, 2 * groups.len());
    }

    fn definition(&mut self, definition: &'p Definition) {
        let Definition { name, contract, groups, inductions, body, .. } = definition;
        let depth = groups.len();
        let mut indent = 2 * groups.len();
        self.line(indent);
        self.put(name);
        self.put(" =");
        let mut in_lambda = false;
        for (position, (local, sort)) in contract.params.iter().enumerate().skip(depth) {
            let mark = if matches!(sort, Sort::Bound(_)) { "@" } else { "" };
            let param = Name::new(self.names.of(*local));
            let is_induction = inductions.contains(&position);
            if is_induction && in_lambda {
                self.put(" ->");
            }
            // An induction just inside another has a line of its own, so that the nesting shows.
            let after = |&(last, _): &(usize, Name)| last >= depth && last + 1 == position;
            if is_induction && self.hypotheses.last().is_some_and(after) {
                indent = (indent + 2).min(2 * depth + 16);
                self.line(indent);
            } else {
                self.gap(indent);
            }
            if is_induction {
                let hypothesis = self.names.fresh(&format!("smaller_{param}"), |_| false);
                self.put(&format!("ind {mark}{param} with {hypothesis} ->"));
                self.hypotheses.push((position, hypothesis));
            } else {
                self.put(if in_lambda { "" } else { "\\" });
                self.put(mark);
                self.put(&param);
            }
            in_lambda = !is_induction;
        }
        self.put(if in_lambda { " ->" } else { "" });
        self.definition_body(body, indent);
    }
}
