//! Reads from the record which recursive functions the proof follows into which calls.
//!
//! One tree serves each copy of a call, and each place where that call was unfolded. So for an
//! address in a tree, the guide sums up what was done at all the addresses that end with it.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, Program, Type};

use crate::analysis::record::{Address, Flow, FunctionCopy, Reduction, Shape, origin_of};
use crate::rocq::terms::{Call, Outline, Term, Var};

/// How deep a function is followed into a value. A tree has all the cases of a call, and so the
/// values in it may grow for ever where those in the record's few cases do not.
const DEEPEST: usize = 24;

/// The calls of one function whose addresses end alike.
type Calls = (Address, FunId);

/// By default it follows nothing.
#[derive(Default)]
pub struct Guide<'a> {
    copies: &'a [FunctionCopy],
    /// The calls that are unfolded and never copied.
    unfolded: HashSet<Calls>,
    /// The unfolded calls that give a recursive function.
    returning: HashSet<Calls>,
    /// For each match, how often it was met, and how often its branches were joined.
    matches: HashMap<Address, (usize, usize)>,
    /// The calls that are kept with a recursive function, and which arguments each one knew.
    passed: HashMap<Calls, Vec<&'a [bool]>>,
    /// The functions of those calls.
    receivers: HashSet<FunId>,
}

/// What a tree does with a call.
pub(super) enum Treatment {
    /// It names the result.
    Value,
    /// It goes on with the function's body.
    Inline,
    /// It calls the unit for these outlines of the first arguments.
    Unit(Vec<Outline>),
}

/// A call, and what the component makes of its function.
pub(super) struct Question<'q> {
    pub function: FunId,
    pub call: &'q Call,
    pub address: &'q Address,
    /// Sorted.
    pub component: &'q [FunId],
    /// The variables whose constructors are known here.
    pub matched: &'q [Var],
    /// Whether the call can reach a function whose equations rest on an axiom.
    pub nears_axiom: bool,
}

impl<'a> Guide<'a> {
    pub fn new(copies: &'a [FunctionCopy]) -> Guide<'a> {
        let mut guide = Guide { copies, ..Guide::default() };
        let mut copied = HashSet::<Calls>::new();
        let calls = |address: &Address, id| address.tails().map(|it| (it, id)).collect::<Vec<_>>();
        for FunctionCopy { derivation, .. } in copies {
            for (address, step) in derivation.steps() {
                match *step {
                    Reduction::Unfolded(id) => guide.unfolded.extend(calls(address, id)),
                    Reduction::Copied { copy, .. } => {
                        copied.extend(calls(address, origin_of(copies, copy)))
                    }
                    Reduction::Calculated(_) | Reduction::Decided(_) => {}
                }
            }
            for (address, &(met, joined)) in &derivation.matches {
                for tail in address.tails() {
                    let counts = guide.matches.entry(tail).or_default();
                    *counts = (counts.0 + met, counts.1 + joined);
                }
            }
            for flow in &derivation.flows {
                match flow {
                    Flow::Returned(address, id) => guide.returning.extend(calls(address, *id)),
                    Flow::Passed { address, function, known } => {
                        guide.receivers.insert(*function);
                        for calls in calls(address, *function) {
                            guide.passed.entry(calls).or_default().push(known);
                        }
                    }
                }
            }
        }
        guide.unfolded.retain(|calls| !copied.contains(calls));
        guide
    }

    /// Whether the proof never needs to know, after a match, which branch it took.
    pub(super) fn is_joined(&self, address: &Address) -> bool {
        self.matches.get(address).is_some_and(|(met, joined)| met == joined)
    }

    pub(super) fn treatment(&self, program: &Program, question: &Question) -> Treatment {
        let Question { function, call, address, component, nears_axiom, .. } = *question;
        let is_own = component.binary_search(&function).is_ok();
        let mut args = &call.args[..program[function].arity()];
        let calls = (address.clone(), function);
        if !self.unfolded.contains(&calls) || self.may_be_kept(&calls, question) {
            return match self.closest_copy(program, question) {
                Some(outlines) => Treatment::Unit(outlines),
                None if is_own => Treatment::Unit(vec![Outline::Hole; args.len()]),
                None => Treatment::Value,
            };
        }
        // A unit's result is any value, so a function must be used up inside it, or stay in view.
        let mut stays_in_view = self.returning.contains(&calls);
        let result = Term::Call(call.clone()).ty(program);
        if stays_in_view && !result.any(&|ty| matches!(ty, Type::Arrow(_))) {
            args = &call.args;
            stays_in_view = false;
        }
        let is_unit = is_own || args.iter().any(|arg| arg.mentions(component));
        // One unit could not serve both the calls whose rest is unfolded and those whose rest is kept.
        let is_mixed = is_unit && self.receivers.contains(&function);
        // A proof of termination may use no axiom, and needs no equation for a body in its tree.
        if stays_in_view || is_mixed || nears_axiom && !is_unit {
            Treatment::Inline
        } else if is_unit {
            Treatment::Unit(args.iter().map(|arg| all_functions(arg, component, 0)).collect())
        } else {
            Treatment::Value
        }
    }

    /// Whether a call that was kept knew each constructor that these arguments show.
    fn may_be_kept(&self, calls: &Calls, question: &Question) -> bool {
        let is_shown = |arg: &Term| match arg {
            Term::Var(var) => question.matched.contains(var),
            _ => arg.split().is_some(),
        };
        let args = &question.call.args;
        let fits = |known: &&[bool]| args.iter().zip(*known).all(|(arg, &it)| it || !is_shown(arg));
        self.passed.get(calls).is_some_and(|all| all.iter().any(fits))
    }

    /// The outlines of the copy that knows the most of the call's arguments.
    fn closest_copy(&self, program: &Program, question: &Question) -> Option<Vec<Outline>> {
        let fitting = |copy: &FunctionCopy| {
            let args = question.call.args.get(..copy.shapes.len())?;
            let outlines = outlines(program, question.component, &copy.shapes, args)?;
            let closures: usize = copy.shapes.iter().map(Shape::closures).sum();
            Some(((outlines.len(), closures), outlines))
        };
        let of_function = self.copies.iter().filter(|copy| copy.origin == question.function);
        let closest = of_function.filter_map(fitting).max_by_key(|(knowledge, _)| *knowledge);
        closest.map(|(_, outlines)| outlines)
    }
}

/// The functions that the shapes know and the way to them, if the values have those functions and
/// make recursive calls in them.
fn outlines(
    program: &Program,
    component: &[FunId],
    shapes: &[Shape],
    values: &[Term],
) -> Option<Vec<Outline>> {
    let each = |shapes: &[Shape], values: &[Term]| outlines(program, component, shapes, values);
    let outline = |(shape, value): (&Shape, &Term)| match (shape, value) {
        _ if shape.closures() == 0 => Some(Outline::Hole),
        _ if !value.mentions(component) => None,
        (Shape::Built(head, shapes), Term::Built(own, _, parts)) if head == own => {
            Some(Outline::Built(head.clone(), each(shapes, parts)?))
        }
        (Shape::Closure(id, shapes), Term::Call(call)) if call.callee.is(program, *id) => {
            Some(Outline::Closure(call.callee.clone(), each(shapes, &call.args)?))
        }
        _ => None,
    };
    (shapes.len() == values.len()).then(|| shapes.iter().zip(values).map(outline).collect())?
}

/// All the recursive functions in a value, and the way to them.
fn all_functions(value: &Term, component: &[FunId], depth: usize) -> Outline {
    let each = |parts: &[Term]| {
        parts.iter().map(|part| all_functions(part, component, depth + 1)).collect()
    };
    match value {
        _ if depth > DEEPEST || !value.mentions(component) => Outline::Hole,
        Term::Built(head, _, parts) => Outline::Built(head.clone(), each(parts)),
        Term::Call(call) => Outline::Closure(call.callee.clone(), each(&call.args)),
        _ => unreachable!("a value mentions the component only in its functions"),
    }
}
