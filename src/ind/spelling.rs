//! What the printer and the reader must agree on.

use unravel_lang::text::Token;

use super::tree::*;

/// The versions of the text format, which the first line of a file states. The second adds division,
/// powers, `Eq a =>`, numbered proofs, and facts about terms.
pub const VERSIONS: [&str; 2] = ["1", "2"];

/// The words of a core file that are coloured as keywords, beside those of `.rec`.
pub const KEYWORDS: [&str; 4] = ["core", "ind", "with", "by"];

impl Operator {
    pub(super) fn needs_format_2(self) -> bool {
        match self {
            Operator::Add | Operator::Monus | Operator::Multiply => false,
            Operator::Divide | Operator::Remainder => true,
        }
    }

    /// Its spelling, and how tightly it binds.
    pub(super) fn syntax(self) -> (&'static str, u8) {
        match self {
            Operator::Add => ("+", 3),
            Operator::Monus => ("-", 3),
            Operator::Multiply => ("*", 4),
            Operator::Divide => ("`div`", 4),
            Operator::Remainder => ("`mod`", 4),
        }
    }
}

/// How many steps one `let` may list. Each nests the rest of the proof one level deeper.
pub const MOST_STEPS: usize = 8;

/// The last part of the name of a lemma's claim.
pub const CLAIM: &str = "claim";

impl Definition {
    /// Whether it promises just that `claim`, which has this `id`, holds of its parameters. The text
    /// has a short form for such a pair.
    pub fn is_lemma_of(&self, id: DefId, claim: &Definition) -> bool {
        let own = &self.contract;
        let other = &claim.contract;
        let [Promise { tag: None, facts, statements, .. }] = &own.ensures[..] else { return false };
        let params = own.params.iter().map(|(local, _)| *local).collect();
        let is_plain =
            |it: &Definition| it.is_erased && it.equalities == 0 && it.contract.is_unconditional();
        let alike = |((_, a), (_, b)): (&(Local, Sort), &(Local, Sort))| matches!((a, b), (Sort::Value(a), Sort::Value(b)) if a == b);
        facts.is_empty()
            && *statements == [Statement(id, params)]
            && *claim.name == format!("{}.{CLAIM}", self.name)
            && is_plain(self)
            && is_plain(claim)
            && own.result == Type::Tuple(Vec::new())
            && own.params.iter().zip(&other.params).all(alike)
            && claim.inductions.is_empty()
            && other.ensures.is_empty()
    }
}

impl ProofStep {
    /// What follows `let @`.
    pub(super) fn spelling(self) -> &'static str {
        match self {
            ProofStep::Use => "use",
            ProofStep::Unfold => "unfold",
        }
    }
}

impl Relation {
    pub(super) fn spelling(self) -> &'static str {
        match self {
            Relation::Less => "<",
            Relation::LessEqual => "<=",
            Relation::Equal => "==",
            Relation::Unequal => "/=",
            Relation::GreaterEqual => ">=",
            Relation::Greater => ">",
        }
    }
}

pub(super) fn operator(token: Token) -> Option<Operator> {
    Some(match token {
        Token::Plus => Operator::Add,
        Token::Minus => Operator::Monus,
        Token::Times => Operator::Multiply,
        // The grammar gives a name between backticks as the name.
        Token::Lower("div") => Operator::Divide,
        Token::Lower("mod") => Operator::Remainder,
        _ => return None,
    })
}

pub(super) fn relation(token: Token) -> Option<Relation> {
    Some(match token {
        Token::Less => Relation::Less,
        Token::LessEqual => Relation::LessEqual,
        Token::Equal => Relation::Equal,
        Token::Unequal => Relation::Unequal,
        Token::GreaterEqual => Relation::GreaterEqual,
        Token::Greater => Relation::Greater,
        _ => return None,
    })
}
