//! Signatures, measures and result bounds, in the core language.

use unravel_lang::program::FunId;

use super::convert::{names, operator, relation, tag, ty};
use super::elaborator::Elaborator;
use super::locals::Locals;
use crate::analysis::calls::{Applied, Bound, SizeTerm, Subject};
use crate::ind::tree::*;

impl Elaborator<'_> {
    /// The function's type, preconditions and bounds, with `params` for its parameters.
    pub(super) fn contract(&self, id: FunId, params: &[Local], locals: &mut Locals) -> Contract {
        let function = &self.analysis.program[id];
        let mut ensures: Vec<Promise> = Vec::new();
        for bound in self.promises.get(&id).into_iter().flatten() {
            let tag = bound.head.as_ref().map(tag);
            let at = ensures.iter().position(|promise| promise.tag == tag).unwrap_or_else(|| {
                let variables =
                    match bound.head.as_ref().map(|head| head.arity(&self.analysis.program)) {
                        None | Some(1) => vec![locals.fresh("result")],
                        Some(count) => (1..=count)
                            .map(|number| locals.fresh(&format!("result{number}")))
                            .collect(),
                    };
                ensures.push(Promise { tag, variables, facts: Vec::new(), statements: Vec::new() });
                ensures.len() - 1
            });
            let fact = self.fact(bound, params, &ensures[at].variables);
            if !ensures[at].facts.contains(&fact) {
                ensures[at].facts.push(fact);
            }
        }
        ensures.extend(self.statements(id, params, locals));
        let condition = self.analysis.hinted.required.get(&id);
        let preconditions = self.preconditions.get(&id).into_iter().flatten();
        Contract {
            variables: names(&function.signature.variables),
            params: params
                .iter()
                .zip(function.param_types())
                .map(|(&param, declared)| (param, Sort::Value(ty(declared))))
                .collect(),
            requires: preconditions.map(|bound| self.fact(bound, params, &[])).collect(),
            conditions: Vec::from_iter(condition.map(|it| self.statement(it, params, &[]))),
            result: ty(function.result_type()),
            ensures,
        }
    }

    /// What a lemma claims, or what lemmas say of a function's results.
    fn statements(&self, id: FunId, params: &[Local], locals: &mut Locals) -> Option<Promise> {
        let lemma = self.analysis.hinted.lemma_of(id);
        let kept = self.analysis.hinted.kept.get(&id);
        if lemma.is_none() && kept.is_none() {
            return None;
        }
        let variables = vec![locals.fresh("result")];
        let claimed = lemma.map(|it| Statement(self.entry(it.claim), params.to_vec()));
        let kept = kept.into_iter().flatten().map(|it| self.statement(it, params, &variables));
        let statements = claimed.into_iter().chain(kept).collect();
        Some(Promise { tag: None, variables, facts: Vec::new(), statements })
    }

    fn statement(&self, applied: &Applied, params: &[Local], result: &[Local]) -> Statement {
        let args = applied.subjects.iter().map(|subject| local(subject, params, result));
        Statement(self.entry(applied.function), args.collect())
    }

    fn fact(&self, bound: &Bound, params: &[Local], result: &[Local]) -> Fact {
        let [left, right] = [&bound.left, &bound.right].map(|side| self.size(side, params, result));
        Fact(left, relation(bound.relation), right)
    }

    /// `result` has a variable for each field of the result, or one for all of it.
    pub(super) fn size(&self, term: &SizeTerm, params: &[Local], result: &[Local]) -> Size {
        let local = |subject| local(subject, params, result);
        match term {
            SizeTerm::Size(subject) => Size::Of(local(subject)),
            SizeTerm::Norm(norm, subject) => Size::Call(self.entry(*norm), vec![local(subject)]),
            SizeTerm::Applied(it) => {
                Size::Call(self.entry(it.function), it.subjects.iter().map(local).collect())
            }
            SizeTerm::Constant(number) => Size::Literal((*number).into()),
            SizeTerm::Arithmetic(own, operands) => Size::Arithmetic(
                operator(*own),
                Box::new(operands.each_ref().map(|operand| self.size(operand, params, result))),
            ),
        }
    }
}

fn local(subject: &Subject, params: &[Local], result: &[Local]) -> Local {
    match *subject {
        Subject::Param(position) => params[position],
        Subject::Result => result[0],
        Subject::Field(position) => result[position],
    }
}
