//! Guesses at bounds on a function's result, from its type and the numbers in its body.

use unravel_lang::matching::Head;
use unravel_lang::program::*;

use crate::analysis::calls::{Bound, BoundId, BoundKind, SizeTerm, Subject};
use crate::analysis::measures::{has_size, norms_of, pairs};

/// How many parameters, constructors of the result, and numbers of the body are looked at.
const MOST_PARAMS: usize = 6;
const MOST_HEADS: usize = 6;
const MOST_NUMBERS: usize = 3;

type Guess = (SizeTerm, Relation, SizeTerm);

fn at_most(left: &SizeTerm, right: SizeTerm) -> Guess {
    (left.clone(), Relation::LessEqual, right)
}

fn at_least(left: &SizeTerm, right: SizeTerm) -> Guess {
    (right, Relation::LessEqual, left.clone())
}

/// The simplest come first.
pub fn candidates(program: &Program, id: FunId, kind: BoundKind, norms: &[FunId]) -> Vec<Bound> {
    let function = &program[id];
    let sized = function
        .param_types()
        .enumerate()
        .filter(|(_, ty)| has_size(program, ty))
        .take(MOST_PARAMS);
    let params = sized.map(|(position, ty)| (Subject::Param(position), ty)).collect();
    let guesser = Guesser { program, norms, params, numbers: numbers(function) };
    let result = function.result_type();
    let mut groups = vec![(None, guesser.about(&[(Subject::Result, result.clone())]))];
    for (head, fields) in heads(program, result) {
        let fields: Vec<_> = fields
            .into_iter()
            .enumerate()
            .map(|(position, ty)| (Subject::Field(position), ty))
            .collect();
        let mut guesses = guesser.about(&fields);
        guesses.extend(guesser.conditions());
        groups.push((Some(head), guesses));
    }
    let mut bounds = Vec::with_capacity(groups.iter().map(|(_, guesses)| guesses.len()).sum());
    for (head, guesses) in groups {
        for (left, relation, right) in guesses {
            let id = BoundId { function: id, kind, position: bounds.len() as u32 };
            bounds.push(Bound { id, head: head.clone(), left, relation, right, uses: Vec::new() });
        }
    }
    bounds
}

/// The heads of a result that is a tuple, or of a type like `Bool` or `Maybe`, with their fields.
fn heads(program: &Program, result: &Type) -> Vec<(Head, Vec<Type>)> {
    match result {
        Type::Tuple(parts) if parts.len() <= MOST_PARAMS => {
            vec![(Head::Tuple(parts.len()), parts.clone())]
        }
        Type::Data(data, arguments) => {
            let all = &program[*data].constructors;
            let recursive =
                |field: &Type| field.any(&|ty| matches!(ty, Type::Data(inner, _) if inner == data));
            let simple = |id: &ConId| {
                program[*id].fields.len() <= MOST_PARAMS
                    && !program[*id].fields.iter().any(recursive)
            };

            let worthwhile = all.len() <= MOST_HEADS && all.iter().all(simple);
            all.iter()
                .filter(|_| worthwhile)
                .map(|&id| (Head::Con(id), program.fields_at(id, arguments)))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// The first few numbers above 1 that the body mentions.
pub fn numbers(function: &Function) -> Vec<u64> {
    let mut found = Vec::new();
    function.body.walk(&mut |expr| {
        if let ExprKind::Nat(number) = &expr.kind
            && let Ok(number @ 2..) = u64::try_from(number)
            && found.len() < MOST_NUMBERS
            && !found.contains(&number)
        {
            found.push(number);
        }
    });
    found
}

struct Guesser<'a> {
    program: &'a Program,
    norms: &'a [FunId],
    params: Vec<(Subject, &'a Type)>,
    numbers: Vec<u64>,
}

impl Guesser<'_> {
    /// The parameters as `measure` measures them. A number can be compared with any norm.
    fn comparable(&self, measure: &SizeTerm, ty: &Type) -> Vec<SizeTerm> {
        let terms = |&(param, param_ty): &(Subject, &Type)| {
            let mut terms = norms_of(self.program, self.norms, param, param_ty);
            terms.retain(|term| match (measure, term) {
                (SizeTerm::Norm(wanted, _), SizeTerm::Norm(norm, _)) => wanted == norm,
                _ => *ty == Type::NAT,
            });
            terms.extend(
                (matches!(measure, SizeTerm::Size(_)) || *param_ty == Type::NAT)
                    .then_some(SizeTerm::Size(param)),
            );
            terms
        };
        self.params.iter().flat_map(terms).take(MOST_PARAMS).collect()
    }

    /// Guesses about each part of a result, and about the sum of the parts.
    fn about(&self, parts: &[(Subject, Type)]) -> Vec<Guess> {
        let mut guesses = Vec::new();
        let mut sums = Vec::<(Vec<SizeTerm>, Vec<SizeTerm>)>::new();
        for (subject, ty) in parts.iter().filter(|(_, ty)| has_size(self.program, ty)) {
            for measure in std::iter::once(SizeTerm::Size(*subject)).chain(norms_of(
                self.program,
                self.norms,
                *subject,
                ty,
            )) {
                let inputs = self.comparable(&measure, ty);
                guesses.extend(self.between(&measure, &inputs));
                match sums.iter_mut().find(|(others, _)| *others == inputs) {
                    Some((_, measures)) => measures.push(measure),
                    None => sums.push((inputs, vec![measure])),
                }
            }
        }
        for (inputs, measures) in sums.into_iter().filter(|(_, measures)| measures.len() > 1) {
            let total = SizeTerm::sum(measures);
            let all = SizeTerm::sum(inputs.iter().cloned());
            guesses.extend(
                inputs
                    .into_iter()
                    .chain([all])
                    .flat_map(|input| [at_most(&total, input.clone()), at_least(&total, input)]),
            );
        }
        guesses
    }

    fn between(&self, r: &SizeTerm, inputs: &[SizeTerm]) -> Vec<Guess> {
        let number = SizeTerm::Constant;
        let mut guesses = vec![at_most(r, number(0)), at_least(r, number(1))];
        for x in inputs {
            let (x, twice) = (|| x.clone(), r.clone().times(2));
            guesses.extend([
                at_most(r, x()),
                (r.clone(), Relation::Less, x()),
                at_most(r, x().plus(number(1))),
            ]);
            guesses.extend([at_least(r, x()), (x(), Relation::Less, r.clone())]);
            for k in std::iter::once(1).chain(self.numbers.iter().copied()) {
                guesses
                    .extend([at_most(r, x().monus(number(k))), at_least(r, x().monus(number(k)))]);
            }
            guesses.extend([
                at_most(&twice, x()),
                at_most(&twice, x().plus(number(1))),
                at_least(&twice.plus(number(1)), x()),
            ]);
            guesses.extend([at_most(r, x().times(2)), at_least(r, x().times(2))]);
        }
        for (x, y) in pairs(inputs) {
            let sum = x.clone().plus(y.clone());
            guesses.extend([
                at_most(r, sum.clone()),
                at_most(r, sum.clone().plus(number(1))),
                at_least(r, sum),
            ]);
            for difference in [x.clone().monus(y.clone()), y.clone().monus(x.clone())] {
                guesses.extend([at_most(r, difference.clone()), at_least(r, difference)]);
            }
            guesses.push(at_most(r, x.clone().plus(y.monus(x))));
        }
        for (x, y) in pairs(inputs).flat_map(|(x, y)| [(x.clone(), y.clone()), (y, x)]) {
            // As of a quotient of `x` by `y`.
            guesses.push(at_most(r, x.plus(number(1)).monus(y)));
        }
        for y in inputs.iter().filter(|_| inputs.len() > 1) {
            // As of a remainder: this says that `y` is 0, or else the result is below it.
            let excess = r.clone().plus(number(1)).monus(y.clone());
            guesses.push(at_most(y, y.clone().monus(excess)));
        }
        if inputs.len() > 2 {
            let all = SizeTerm::sum(inputs.iter().cloned());
            guesses.extend([at_most(r, all.clone()), at_most(r, all.plus(number(1)))]);
        }
        guesses.extend(
            self.numbers.iter().flat_map(|&k| [at_most(r, number(k)), at_least(r, number(k))]),
        );
        guesses
    }

    /// Guesses about the parameters alone, for a result such as `True`.
    fn conditions(&self) -> Vec<Guess> {
        let inputs = self.comparable(&SizeTerm::Size(Subject::Result), &Type::NAT);
        let mut guesses = Vec::new();
        for (x, y) in pairs(&inputs) {
            guesses.extend([
                at_most(&x, y.clone()),
                at_least(&x, y.clone()),
                (x.clone(), Relation::Less, y.clone()),
            ]);
            guesses.extend([(y.clone(), Relation::Less, x.clone()), (x, Relation::Unequal, y)]);
        }
        for (x, k) in
            inputs.iter().flat_map(|x| [0, 1].iter().chain(&self.numbers).map(move |&k| (x, k)))
        {
            guesses.extend([
                at_most(x, SizeTerm::Constant(k)),
                (SizeTerm::Constant(k), Relation::Less, x.clone()),
            ]);
        }
        guesses
    }
}
