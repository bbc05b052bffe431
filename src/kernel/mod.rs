//! The kernel: decides whether a core program is well typed and terminates.
//!
//! Everything that unravel says of a compiled program rests on this folder and on the syntax
//! tree, and on nothing else: it imports no other part of the crate, which a test enforces.
//!
//! Why an accepted program terminates: data holds no function of its own choosing, so without
//! calls it is the simply typed lambda calculus. A call goes to an earlier definition, or to a
//! hypothesis at a smaller size, so each one lowers the sequence (place of the outermost group,
//! its bound, place inside it, the next bound, …) in the lexicographic order.

mod calls;
mod coverage;
mod declarations;
mod goals;
mod linear;
mod terms;
mod types;
mod values;

use std::collections::BTreeMap;

pub use goals::Goal;
pub use linear::{Atom, Linear};

use crate::ind::tree::*;
use types::{Ty, Types};
use values::{Value, Values};

/// The steps that the kernel may take on one definition.
pub const BUDGET: usize = 200_000_000;

/// A program that the kernel accepted. Nothing else can make one.
#[derive(Debug)]
pub struct Checked(Program);

impl Checked {
    pub fn program(&self) -> &Program {
        &self.0
    }
}

#[derive(Debug)]
pub struct Refusal {
    pub rule: Rule,
    pub place: Place,
}

/// The rule that a program breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// An index, a count of arguments or a declaration makes no sense.
    Malformed,
    FunctionInField,
    Types,
    Coverage,
    /// A definition that is not an earlier one, or a hypothesis that is not in scope.
    Order,
    /// A bound used as a value, or the other way round.
    Erasure,
    /// A hypothesis, or a function with preconditions, lacks some of its arguments.
    Escape,
    Decrease,
    Precondition,
    Promise,
    OutOfBudget,
}

type Outcome<T = ()> = Result<T, Rule>;

fn require(holds: bool, rule: Rule) -> Outcome {
    if holds { Ok(()) } else { Err(rule) }
}

/// Accepts the program, or gives it back with the first rule that it breaks.
pub fn check(program: Program) -> Result<Checked, (Box<Program>, Refusal)> {
    let every =
        |kernel: Kernel| (0..program.definitions.len()).try_for_each(|id| kernel.run(id, None));
    match Kernel::new(&program).and_then(every) {
        Ok(()) => Ok(Checked(program)),
        Err(refusal) => Err((Box::new(program), refusal)),
    }
}

/// A program whose declarations are in order.
pub struct Kernel<'p> {
    program: &'p Program,
    /// How many constructors each data type has.
    constructor_counts: Vec<usize>,
}

impl<'p> Kernel<'p> {
    /// The goals of a definition that have no proof yet, for whoever writes proofs.
    pub fn open_goals(&self, id: DefId) -> Result<Vec<Goal<'p>>, Refusal> {
        let mut open = Vec::new();
        self.run(id, Some(&mut open)).map(|()| open)
    }

    fn run(&self, id: DefId, open: Option<&mut Vec<Goal<'p>>>) -> Result<(), Refusal> {
        let definition = &self.program.definitions[id];
        let mut checker = Checker {
            program: self.program,
            constructor_counts: &self.constructor_counts,
            id,
            definition,
            place: definition.place,
            types: Types::new(),
            values: Values::new(self.program),
            scope: Scope::new(),
            open,
        };
        checker.definition().map_err(|rule| Refusal { rule, place: checker.place })
    }
}

/// What a variable stands for.
#[derive(Clone)]
enum Meaning<'p> {
    Value(Value, Ty),
    Bound(Value, Ty),
    /// A contract, with the variables that its facts may mention.
    Continuation(&'p Contract, Scope<'p>),
}

type Scope<'p> = BTreeMap<Local, Meaning<'p>>;

/// Checks one definition.
struct Checker<'p, 'k> {
    program: &'p Program,
    constructor_counts: &'k [usize],
    id: DefId,
    definition: &'p Definition,
    place: Place,
    types: Types,
    values: Values<'p>,
    scope: Scope<'p>,
    /// Where goals with no proof are collected, if they are not to be refused.
    open: Option<&'k mut Vec<Goal<'p>>>,
}
