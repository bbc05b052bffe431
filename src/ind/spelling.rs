//! What the printer and the reader must agree on.

use unravel_lang::text::Token;

use super::tree::*;

/// The version of the text format, which the first line of a file states.
pub const VERSION: &str = "1";

impl Operator {
    /// Its spelling, and how tightly it binds.
    pub(super) fn syntax(self) -> (&'static str, u8) {
        match self {
            Operator::Add => ("+", 3),
            Operator::Monus => ("-", 3),
            Operator::Multiply => ("*", 4),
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
