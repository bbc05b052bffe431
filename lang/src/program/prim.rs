//! The operations on `Nat` that are built in.

use num_bigint::BigUint;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Prim {
    Arithmetic(Operator),
    Compare(Relation),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    /// Subtraction that stops at 0.
    Monus,
    Multiply,
    /// Rounds down. Division by 0 gives 0.
    Divide,
    /// What is left after that division, which for 0 is everything.
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Prim {
    pub fn is_comparison(self) -> bool {
        matches!(self, Prim::Compare(_))
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Prim::Arithmetic(operator) => operator.symbol(),
            Prim::Compare(relation) => relation.symbol(),
        }
    }
}

impl From<Operator> for Prim {
    fn from(operator: Operator) -> Prim {
        Prim::Arithmetic(operator)
    }
}

impl From<Relation> for Prim {
    fn from(relation: Relation) -> Prim {
        Prim::Compare(relation)
    }
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Add => "+",
            Operator::Monus => "-",
            Operator::Multiply => "*",
            Operator::Divide => "`div`",
            Operator::Remainder => "`mod`",
        }
    }

    pub fn apply(self, a: &BigUint, b: &BigUint) -> BigUint {
        match self {
            Operator::Add => a + b,
            Operator::Monus => a.max(b) - b,
            Operator::Multiply => a * b,
            Operator::Divide if *b == BigUint::ZERO => BigUint::ZERO,
            Operator::Divide => a / b,
            Operator::Remainder if *b == BigUint::ZERO => a.clone(),
            Operator::Remainder => a % b,
        }
    }
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Relation::Equal => "==",
            Relation::Unequal => "/=",
            Relation::Less => "<",
            Relation::LessEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterEqual => ">=",
        }
    }

    pub fn holds<N: Ord>(self, a: &N, b: &N) -> bool {
        match self {
            Relation::Equal => a == b,
            Relation::Unequal => a != b,
            Relation::Less => a < b,
            Relation::LessEqual => a <= b,
            Relation::Greater => a > b,
            Relation::GreaterEqual => a >= b,
        }
    }

    pub fn negation(self) -> Relation {
        match self {
            Relation::Equal => Relation::Unequal,
            Relation::Unequal => Relation::Equal,
            Relation::Less => Relation::GreaterEqual,
            Relation::LessEqual => Relation::Greater,
            Relation::Greater => Relation::LessEqual,
            Relation::GreaterEqual => Relation::Less,
        }
    }
}
