//! Where a script stands on one path through a tree, and what the record says there.

use std::rc::Rc;

use hashbrown::HashMap;
use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, FunId};

use super::numbers::{Answer, Numbers};
use crate::analysis::calls::Bound;
use crate::analysis::record::{Address, Condition, Derivation, Reduction, Test};
use crate::rocq::print::Scope;
use crate::rocq::terms::{Known, Term, Var};
use crate::rocq::trees::{Frame, Tree};

#[derive(Clone)]
pub struct Path<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) known: Known,
    pub(super) numbers: Numbers,
    /// For the answer of each test for a large number, the value and the number.
    pub(super) tests: HashMap<Var, (Term, BigUint)>,
    /// The values that the record's conditions may be about.
    pub(super) subjects: HashMap<Address, Term>,
    /// What follows each call that is being unfolded, innermost last.
    pub(super) callers: Vec<(Var, Rc<Tree>, Frame)>,
    /// What the result must keep.
    pub(super) bounds: &'a [&'a Bound],
    pub(super) hinted: Option<Hinted>,
}

/// What the lemmas of a function are applied to, on one path.
#[derive(Clone)]
pub struct Hinted {
    pub function: FunId,
    pub params: Vec<Term>,
    /// The result of each recursive call so far, by its site.
    pub results: Vec<(u32, Term)>,
    /// Whether a result here has promises to keep. That of a lambda has none.
    pub has_promises: bool,
}

/// What the record says of an address, on one path.
pub enum Entry<'r> {
    Step(&'r Reduction),
    /// The source's step was left as it is.
    Kept,
    /// That depends on this variable.
    Depends(Var),
}

impl<'a> Path<'a> {
    pub fn new(scope: Scope<'a>, bounds: &'a [&'a Bound]) -> Path<'a> {
        Path {
            scope,
            known: Default::default(),
            numbers: Default::default(),
            tests: Default::default(),
            subjects: Default::default(),
            callers: Default::default(),
            bounds,
            hinted: None,
        }
    }

    /// Brings the result of a computation into scope.
    pub(super) fn result(&mut self, var: &Var, frame: &Frame) -> (Var, Frame) {
        let (mut new, env) = frame.env.renew(std::slice::from_ref(var));
        self.scope.bind(&new[0]);
        (new.remove(0), frame.with(env))
    }

    /// The path on which `var` has this value, unless arithmetic rules that out.
    pub(super) fn supposing(&self, scope: Scope<'a>, var: &Var, value: &Term) -> Option<Path<'a>> {
        let mut path = Path { scope, ..self.clone() };
        path.known.learn(var, value);
        if let Some((tested, number)) = self.tests.get(var) {
            let is_equal = matches!(value, Term::Built(Head::Con(ConId::TRUE), ..));
            path.numbers.learn(&path.known.resolve(tested), number, is_equal);
        }
        path.numbers.allows(var, value).then_some(path)
    }

    pub(super) fn entry<'r>(&self, derivation: &'r Derivation, address: &Address) -> Entry<'r> {
        for (conditions, step) in derivation.steps_at(address) {
            match all(conditions.into_iter().map(|condition| self.holds(condition))) {
                Answer::Known(true) => return Entry::Step(step),
                Answer::Known(false) => {}
                Answer::Hidden(var) => return Entry::Depends(var),
            }
        }
        Entry::Kept
    }

    fn holds(&self, condition: &Condition) -> Answer {
        let Some(subject) = self.subjects.get(&condition.subject) else {
            return Answer::Known(false);
        };
        let subject = self.known.resolve(subject);
        let lacks = |head| match self.numbers.has_head(&subject, head) {
            Answer::Known(answer) => Answer::Known(!answer),
            hidden => hidden,
        };
        match &condition.test {
            Test::Is(head) => self.numbers.has_head(&subject, head),
            Test::IsNoneOf(heads) => all(heads.iter().map(lacks)),
        }
    }
}

/// The conjunction. It is hidden only if no answer is "no".
fn all(answers: impl Iterator<Item = Answer>) -> Answer {
    let mut hidden = None;
    for answer in answers {
        match answer {
            Answer::Known(true) => {}
            Answer::Known(false) => return Answer::Known(false),
            Answer::Hidden(var) => hidden = hidden.or(Some(var)),
        }
    }
    hidden.map_or(Answer::Known(true), Answer::Hidden)
}
