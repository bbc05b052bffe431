//! What the graphs of a specialised function may track, simplest first.

use hashbrown::HashSet;
use unravel_lang::program::{FunId, Program, Type};

use super::calls::{SizeTerm, Subject, norm_applies};
use super::specialise::{FunctionCopy, Shape, enumeration};

/// With more arguments than this, pairs of them are not tried.
const FEW: usize = 4;
/// How many norms are tried on one value.
const MOST_NORMS: usize = 3;
/// How many distances to a limit are tried for one function.
const MOST_DISTANCES: usize = 8;

/// How widely to look.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Breadth {
    /// The parameters.
    Parts,
    /// Also their sums, and the distances in the function's tests.
    Sums,
    /// Also weighted sums, and the difference of any two.
    Guesses,
}

/// Whether values of the type can differ in size.
pub fn has_size(program: &Program, ty: &Type) -> bool {
    !matches!(ty, Type::Arrow(_)) && enumeration(program, ty).is_none()
}

/// The norms of a subject of type `ty`: those in stated measures, then the first few others.
pub fn norms_of(program: &Program, norms: &[FunId], subject: Subject, ty: &Type) -> Vec<SizeTerm> {
    let applicable = norms.iter().filter(|&&norm| norm_applies(program, norm, ty));
    applicable.take(MOST_NORMS).map(|&norm| SizeTerm::Norm(norm, subject)).collect()
}

/// The norms in the order in which they are tried: those that measures name come first.
pub fn rank_norms(program: &Program, norms: &HashSet<FunId>) -> Vec<FunId> {
    /// A file can have thousands, and each is matched against each parameter.
    const MOST_RANKED: usize = 200;
    let mut stated = HashSet::new();
    for part in program.functions.iter().flat_map(|function| &function.measure) {
        part.each_call(|call| _ = stated.insert(call.function));
    }
    let mut ranked: Vec<FunId> = norms.iter().copied().collect();
    ranked.sort_by_key(|norm| (!stated.contains(norm), *norm));
    ranked.truncate(MOST_RANKED);
    ranked
}

pub fn measures(
    program: &Program,
    copy: &FunctionCopy,
    norms: &[FunId],
    distances: &[SizeTerm],
    breadth: Breadth,
) -> Vec<SizeTerm> {
    let types: Vec<&Type> = program[copy.id].param_types().collect();
    let sized = |position: &usize| has_size(program, types[*position]);
    let mut found: Vec<SizeTerm> = (0..types.len()).filter(sized).map(SizeTerm::param).collect();
    let mut holes = 0..;
    let arguments =
        copy.shapes.iter().map(|shape| whole(shape, &mut || holes.next().filter(sized)));
    let arguments: Vec<SizeTerm> =
        arguments.filter(|argument| !matches!(argument, SizeTerm::Constant(0))).collect();
    found.extend(arguments.iter().cloned());
    let normed: Vec<SizeTerm> = types
        .iter()
        .enumerate()
        .flat_map(|(position, ty)| norms_of(program, norms, Subject::Param(position), ty))
        .collect();
    found.extend(normed.iter().cloned());

    let few = if arguments.len() <= FEW { &arguments[..] } else { &[] };

    if breadth >= Breadth::Sums {
        found.extend(distances.iter().take(MOST_DISTANCES).cloned());
        found.extend(pairs(few).map(|(x, y)| x.plus(y)));
        found.push(SizeTerm::sum(arguments.iter().cloned()));
        for &norm in norms {
            found.push(SizeTerm::sum(
                normed
                    .iter()
                    .filter(|term| matches!(term, SizeTerm::Norm(own, _) if *own == norm))
                    .cloned(),
            ));
        }
    }
    if breadth >= Breadth::Guesses {
        for (x, y) in pairs(few).flat_map(|(x, y)| [(x.clone(), y.clone()), (y, x)]) {
            found.push(x.clone().plus(SizeTerm::Constant(1)).monus(y.clone()));
            found.extend((few.len() < FEW).then(|| x.times(2).plus(y)));
        }
    }
    // A constant gives a thread through the calls that can never be made.
    let mut seen: HashSet<SizeTerm> = HashSet::from([SizeTerm::Constant(0)]);
    found.retain(|measure| seen.insert(measure.clone()));
    found.push(SizeTerm::Constant(0));
    found
}

/// The size of the argument that a shape stands for, in terms of its holes.
fn whole(shape: &Shape, hole: &mut impl FnMut() -> Option<usize>) -> SizeTerm {
    fn add(
        shape: &Shape,
        hole: &mut impl FnMut() -> Option<usize>,
        sum: &mut Vec<SizeTerm>,
    ) -> u64 {
        match shape {
            Shape::Hole => {
                sum.extend(hole().map(SizeTerm::param));
                0
            }
            Shape::Built(unravel_lang::matching::Head::Nat(number), _) => {
                number.try_into().unwrap_or(0)
            }
            Shape::Built(_, parts) => {
                u64::from(!parts.is_empty())
                    + parts.iter().map(|part| add(part, hole, sum)).sum::<u64>()
            }
            Shape::Closure(_, args) => {
                for arg in args {
                    add(arg, hole, &mut Vec::new());
                }
                0
            }
        }
    }
    let mut sum = Vec::new();
    let constructors = add(shape, hole, &mut sum);
    SizeTerm::sum(sum).plus(SizeTerm::Constant(constructors))
}

/// Each two of the terms, the earlier first.
pub fn pairs(terms: &[SizeTerm]) -> impl Iterator<Item = (SizeTerm, SizeTerm)> {
    terms
        .iter()
        .enumerate()
        .flat_map(|(i, x)| terms[..i].iter().map(move |y| (y.clone(), x.clone())))
}
