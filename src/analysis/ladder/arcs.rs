//! The arcs of one call between measures, wherever the linear facts give one. Each is worked out only
//! when it is asked for, since a proof needs few of them.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Program};

use crate::analysis::calls::*;
use crate::analysis::sizes::{Linear, Work};
use crate::call_system::Arc;

pub struct CallArcs {
    pub source: usize,
    pub target: usize,
    pub site: CallSite,
    condition: PathCondition,
    /// The size of each measure before the call, and after it.
    old: Vec<Option<Linear>>,
    new: Vec<Option<Linear>>,
    /// For each pair of those, row by row, the answer if it has been asked for.
    answers: Vec<Option<Option<Arc>>>,
    /// The bounds behind each arc that needs any.
    pub uses: HashMap<(usize, usize), Vec<BoundId>>,
}

/// The calls of a function into its group, and the values that their sizes are written with.
pub fn calls_of<'p>(
    program: &'p Program,
    group: &[FunId],
    source: usize,
    measures: &[Vec<SizeTerm>],
    assumptions: Assumptions,
) -> (Vec<CallArcs>, Values<'p>) {
    let caller = group[source];
    let mut calls = Vec::new();
    let values = walk(program, caller, Some(assumptions), |values, params, event| {
        let Event::Call { call, span, args } = event else { return };
        let Ok(target) = group.binary_search(&call.function) else { return };
        let old = sizes(values, &measures[source], params);
        let new = sizes(values, &measures[target], args);
        calls.push(CallArcs {
            source,
            target,
            site: CallSite::new(values, (caller, &program[caller]), params, call, span, args),
            condition: PathCondition::new(values),
            answers: vec![None; old.len() * new.len()],
            old,
            new,
            uses: HashMap::new(),
        });
    });
    (calls, values)
}

fn sizes(values: &mut Values, measures: &[SizeTerm], params: &[ValueId]) -> Vec<Option<Linear>> {
    let size = |measure| {
        let value = values.term(measure, Subjects { params, ..Subjects::default() });
        values.size(value)
    };
    measures.iter().map(size).collect()
}

impl CallArcs {
    /// Once `work` is used up, only the obvious arcs are found.
    pub fn arc(&mut self, values: &Values, from: usize, to: usize, work: &mut Work) -> Option<Arc> {
        if let Some(answer) = self.answers[from * self.new.len() + to] {
            return answer;
        }
        let (arc, uses) = self.prove(values, from, to, work).unzip();
        self.set(from, to, arc);
        self.uses.extend(uses.filter(|it| !it.is_empty()).map(|it| ((from, to), it)));
        arc
    }

    pub fn set(&mut self, from: usize, to: usize, arc: Option<Arc>) {
        self.answers[from * self.new.len() + to] = Some(arc);
    }

    /// From now on it has only these arcs, each from a measure to the one in the same position.
    pub fn keep_diagonal(&mut self, arcs: &[Arc]) {
        self.answers.fill(Some(None));
        for (position, &arc) in arcs.iter().enumerate() {
            self.set(position, position, Some(arc));
        }
    }

    fn prove(
        &mut self,
        values: &Values,
        from: usize,
        to: usize,
        work: &mut Work,
    ) -> Option<(Arc, Vec<BoundId>)> {
        let (old, new) = self.old[from].as_ref().zip(self.new[to].as_ref())?;
        if old.least_gap(new) > Some(0) {
            return Some((Arc::Strict, Vec::new()));
        }
        if let Some(uses) = self.condition.contradiction(work) {
            return Some((Arc::Strict, uses));
        }
        let gap = old.minus(new)?;
        let level = self.condition.entails(values, &gap, work)?;
        Some(match self.condition.entails(values, &gap.offset(-1)?, work) {
            Some(uses) => (Arc::Strict, uses),
            None => (Arc::NonStrict, level),
        })
    }
}

/// The distances to a limit in the facts at the function's calls into the group.
pub fn distances(
    program: &Program,
    group: &[FunId],
    id: FunId,
    assumptions: Assumptions,
) -> Vec<SizeTerm> {
    // Preconditions compare many things, and would crowd out the tests of the function itself.
    let assumptions = Assumptions { preconditions: &[], ..assumptions };
    let mut found = indexmap::IndexSet::new();
    walk(program, id, Some(assumptions), |values, params, event| {
        if matches!(event, Event::Call { call, .. } if group.binary_search(&call.function).is_ok())
        {
            found.extend(PathCondition::new(values).distances(values, params));
        }
    });
    found.into_iter().collect()
}
