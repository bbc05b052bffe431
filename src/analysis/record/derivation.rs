//! What became of each step of the source in one copy, and in which case.

use hashbrown::HashMap;
use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::FunId;

use super::address::Address;

/// What was done with an operation or a call, other than leaving it as it is.
#[derive(Clone, Debug)]
pub enum Reduction {
    /// The operands were known, and this number took the operation's place.
    Calculated(BigUint),
    /// The operands were known, and so was the comparison's answer.
    Decided(bool),
    /// The function's body took the call's place.
    Unfolded(FunId),
    /// A call of this copy took the call's place. `site` tells it from the body's other calls.
    Copied { copy: FunId, site: u32 },
}

/// What a split found.
#[derive(Clone, Debug)]
pub enum Test {
    Is(Head),
    IsNoneOf(Vec<Head>),
}

#[derive(Clone, Copy, Debug)]
pub struct ConditionId(usize);

/// One branch of a split, inside the branch `outer` of an earlier one.
#[derive(Clone, Debug)]
pub struct Condition {
    /// A part of what a match looks at, or an argument of a call.
    pub subject: Address,
    pub test: Test,
    pub outer: Option<ConditionId>,
}

/// Where a function that makes recursive calls goes as a value.
#[derive(Clone, Debug)]
pub enum Flow {
    /// Out of this unfolded call of this function. It is still known afterwards.
    Returned(Address, FunId),
    /// Into this call, which was kept. It is proved to end for all its arguments. `known` says of
    /// each argument whether its constructor was.
    Passed { address: Address, function: FunId, known: Vec<bool> },
}

#[derive(Debug, Default)]
pub struct Derivation {
    conditions: Vec<Condition>,
    /// The steps at one address have conditions that exclude each other.
    steps: HashMap<Address, Vec<(Option<ConditionId>, Reduction)>>,
    pub flows: Vec<Flow>,
    /// How often each match was met, and how often what follows it was written once, after all its
    /// branches. A strategy that always repeats that in each branch records nothing here.
    pub matches: HashMap<Address, (usize, usize)>,
}

impl Derivation {
    pub fn add_condition(&mut self, condition: Condition) -> ConditionId {
        self.conditions.push(condition);
        ConditionId(self.conditions.len() - 1)
    }

    pub fn add_step(&mut self, address: &Address, condition: Option<ConditionId>, step: Reduction) {
        self.steps.entry(address.clone()).or_default().push((condition, step));
    }

    /// Each step at an address, with all that it is conditional on, outermost first.
    pub fn steps_at(
        &self,
        address: &Address,
    ) -> impl Iterator<Item = (Vec<&Condition>, &Reduction)> {
        let steps = self.steps.get(address).into_iter().flatten();
        steps.map(|(condition, step)| (self.conditions_to(*condition), step))
    }

    /// All the steps, in no order.
    pub fn steps(&self) -> impl Iterator<Item = (&Address, &Reduction)> {
        self.steps.iter().flat_map(|(address, all)| all.iter().map(move |it| (address, &it.1)))
    }

    fn conditions_to(&self, mut innermost: Option<ConditionId>) -> Vec<&Condition> {
        let mut all = Vec::new();
        while let Some(ConditionId(index)) = innermost {
            all.push(&self.conditions[index]);
            innermost = self.conditions[index].outer;
        }
        all.reverse();
        all
    }
}
