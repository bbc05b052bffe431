//! What holds of each result of a function, and is proved together with its termination.
//!
//! In a nested recursion such as `sort (sort xs)`, the measure at the outer call depends on the result
//! of the inner one. The user can state what that keeps, as a lemma. Without one, the function is run
//! on samples, and bounds are fitted to its results. All are assumed of the recursive calls, and those
//! that some result is not shown to keep are dropped until none is.

use unravel_lang::program::*;

use super::claims::{Recursive, Unknowns, applied, variable};
use super::descent::HintFailure;
use super::helper::Helper;
use super::part::{Part, Shown};
use crate::analysis::calls::{Applied, Subject};
use crate::analysis::lemmas::{
    FunctionWriter, Guesser, Head, Question, Statement, Term, Tester, Variable, erased_function,
    part_of_result,
};
use crate::analysis::refusal::Breach;

/// How many ways of building a result are told apart, and how many promises one function gets.
const MOST_SHAPES: usize = 8;
const MOST_PROMISES: usize = 3;

impl Helper<'_> {
    /// Shows that each result of the part keeps one promise.
    pub fn keeps(
        &mut self,
        part: &Part,
        promise: &Applied,
        recursive: &Recursive,
        usable: &[usize],
    ) -> Result<Vec<Shown>, HintFailure> {
        let mut shown = Vec::new();
        for (number, (point, path, result)) in (1..).zip(&part.results) {
            let span = result.span;
            let lemma = self.program()[promise.function].span;
            let unkept = Breach::Unkept { function: part.body.id, result: span, lemma };
            let ends = [
                applied(promise, &part.body.params(span), Some(result), span),
                ExprKind::truth(true).at(span),
            ];
            let name = format!("{}{number}", self.program()[promise.function].name);
            let claim = part
                .body
                .claim(name, path, recursive, Unknowns::None, ends, Type::BOOL)
                .ok_or(unkept.clone())?;
            let lemma = self
                .prove(&claim, usable)
                .map_err(|it| HintFailure { wanted: it.wanted, ..unkept.into() })?;
            shown.push((*point, claim, lemma));
        }
        Ok(shown)
    }

    /// Adds to `recursive` the bounds in these norms that can be proved, and gives the lemmas for each part.
    pub fn infer_promises(
        &mut self,
        parts: &[Part],
        norms: &[FunId],
        recursive: &mut Recursive,
        usable: &[usize],
    ) -> Vec<Vec<Shown>> {
        for part in parts {
            recursive.insert(
                part.body.id,
                self.guess_promises(&part.body.function, part.body.id, norms),
            );
        }
        'weeding: loop {
            let mut all = Vec::new();
            for part in parts {
                let mut shown = Vec::new();
                for promise in recursive[&part.body.id].clone() {
                    let Ok(more) = self.keeps(part, &promise, recursive, usable) else {
                        recursive.entry(part.body.id).or_default().retain(|it| *it != promise);
                        continue 'weeding;
                    };
                    shown.extend(more);
                }
                all.push(shown);
            }
            return all;
        }
    }

    /// Each way of building a value of a type that is not recursive, with variables for the rest.
    fn shapes(&self, ty: &Type, variables: Vec<Variable>) -> Vec<(Term, Vec<Variable>)> {
        let program = self.program();
        let heads = match ty {
            Type::Tuple(parts) => vec![(Head::Tuple, parts.clone())],
            Type::Data(data, arguments) if !self.prover.library.is_recursive(ty) => {
                let head =
                    |&id: &ConId| (Head::Con(id, ty.clone()), program.fields_at(id, arguments));
                program[*data].constructors.iter().map(head).collect()
            }
            _ => Vec::new(),
        };
        let mut all = Vec::new();
        for (head, fields) in heads {
            let mut rows = vec![(Vec::new(), variables.clone())];
            for field in &fields {
                let mut longer = Vec::new();
                for (parts, variables) in rows.into_iter().take(MOST_SHAPES + 1) {
                    let shapes = self.shapes(field, variables).into_iter();
                    longer.extend(
                        shapes.map(|(last, variables)| ([&parts[..], &[last]].concat(), variables)),
                    );
                }
                rows = longer;
            }
            all.extend(
                rows.into_iter()
                    .map(|(parts, variables)| (Term::new(program, head.clone(), parts), variables)),
            );
        }
        if all.is_empty() || all.len() > MOST_SHAPES {
            let mut variables = variables;
            all = vec![(part_of_result(&mut variables, ty), variables)];
        }
        all
    }

    fn guess_promises(&mut self, function: &Function, id: FunId, norms: &[FunId]) -> Vec<Applied> {
        let params = Variable::params_of(function);
        let type_variables = &function.signature.variables;
        let call = Term::generic_call(self.program(), id, &params);
        let mut promises = Vec::new();
        for (shape, variables) in self.shapes(function.result_type(), params) {
            let tester = &mut Tester::new(&mut self.prover.library);
            let mut guesser =
                Guesser { tester, norms: norms.to_vec(), type_variables, span: function.span };
            for bound in guesser.answers(&Question {
                variables,
                call: call.clone(),
                shape: Some(shape.clone()),
            }) {
                let mut mentioned = Vec::new();
                bound.conclusion.0.variables(&mut mentioned);
                let [of_params, of_result] = [true, false]
                    .map(|side| mentioned.iter().any(|&it| (it < function.arity()) == side));
                let is_lower = bound.conclusion.0.head == Head::Prim(Relation::GreaterEqual.into());
                if of_params && of_result && !is_lower && promises.len() < MOST_PROMISES {
                    let name = self.name(id, &format!("result{}", promises.len() + 1));
                    promises.push(self.promise(name, function, &shape, bound));
                }
            }
        }
        promises
    }

    /// The function of the parameters and the result that tests the bound, if the result has the shape.
    fn promise(
        &mut self,
        name: String,
        function: &Function,
        shape: &Term,
        bound: Statement,
    ) -> Applied {
        let span = function.span;
        let conclusion = Statement { hypotheses: Vec::new(), ..bound };
        let mut written =
            FunctionWriter::new(&self.prover.library, &conclusion, &conclusion.variables)
                .claim(&name);
        let result = Local(written.locals.len() as u32);
        written.locals.push("result".into());
        let pattern = pattern(shape, function);
        let mut alternatives = vec![Alternative { pattern, body: written.body.clone() }];
        let mut can_fail = false;
        shape.walk(&mut |part| {
            can_fail |=
                matches!(part.head, Head::Con(id, _) if self.program().siblings(id).len() > 1)
        });
        if can_fail {
            alternatives.push(Alternative {
                pattern: PatternKind::Any.at(span),
                body: ExprKind::truth(true).at(span),
            });
        }
        let body = ExprKind::case(Sugar::Let, variable(result, span), alternatives).at(span);
        let free = body.free_locals();
        let mut subjects = Vec::new();
        let mut params = Vec::new();
        for (at, ty) in
            function.param_types().enumerate().filter(|(at, _)| free.contains(&written.params[*at]))
        {
            subjects.push(Subject::Param(at));
            params.push((written.params[at], ty.clone()));
        }
        subjects.push(Subject::Result);
        params.push((result, function.result_type().clone()));
        Applied {
            function: self.add(erased_function(&written, name, params, Type::BOOL, body)),
            subjects,
        }
    }
}

fn pattern(shape: &Term, function: &Function) -> Pattern {
    let parts = shape.args.iter().map(|it| pattern(it, function)).collect();
    let kind = match shape.head {
        Head::Variable(index, _) => PatternKind::Var(Local(index as u32)),
        Head::Con(id, _) => PatternKind::Con(id, parts),
        _ => PatternKind::Tuple(parts),
    };
    kind.at(function.span)
}
