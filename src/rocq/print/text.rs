//! Pieces of Rocq text: their notation levels, and their lines.

use num_bigint::BigUint;
use unravel_lang::program::Operator;

/// The levels of Rocq's notations. A lower one binds tighter.
pub const ATOM: u32 = 0;
pub const APPLICATION: u32 = 10;
pub const PRODUCT: u32 = 40;
pub const SUM: u32 = 50;
pub const LIST: u32 = 60;
pub const COMPARISON: u32 = 70;
pub const ARROW: u32 = 99;
pub const TOP: u32 = 200;

/// A line up to this long is not broken.
const SHORT: usize = 72;
/// Rocq reads a larger number as a computation that `lia` cannot see into.
pub const LARGEST_NUMERAL: u32 = 5_000;

/// Text, and the level of its outermost notation.
pub struct Text(pub String, pub u32);

impl Text {
    pub fn at(self, level: u32) -> String {
        if self.1 > level { format!("({})", hang(&self.0, 1)) } else { self.0 }
    }

    /// An operator that groups to the left.
    pub fn infix(left: Text, operator: &str, level: u32, right: Text) -> Text {
        Text(format!("{} {operator} {}", left.at(level), right.at(level - 1)), level)
    }

    pub fn apply(head: String, args: impl IntoIterator<Item = String>) -> Text {
        let mut text = Text(head, ATOM);
        for arg in args {
            text = Text(format!("{} {}", text.0, hang(&arg, 2)), APPLICATION);
        }
        text
    }

    pub fn number(number: &BigUint) -> Text {
        if *number <= LARGEST_NUMERAL.into() {
            return Text(number.to_string(), ATOM);
        }
        let thousands = Text::number(&(number / 1000u32));
        let product = Text::infix(thousands, "*", PRODUCT, Text("1000".into(), ATOM));
        match number % 1000u32 {
            rest if rest == BigUint::ZERO => product,
            rest => Text::infix(product, "+", SUM, Text::number(&rest)),
        }
    }

    pub fn arithmetic(operator: Operator, left: Text, right: Text) -> Text {
        match operator {
            Operator::Add | Operator::Monus => Text::infix(left, operator.symbol(), SUM, right),
            Operator::Multiply => Text::infix(left, "*", PRODUCT, right),
            Operator::Divide => Text::infix(left, "/", PRODUCT, right),
            // This notation groups to neither side.
            Operator::Remainder => {
                Text(format!("{} mod {}", left.at(PRODUCT - 1), right.at(PRODUCT - 1)), SUM - 1)
            }
        }
    }
}

/// Indents each line but the first.
pub fn hang(text: &str, width: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(width)))
}

/// `body` after `lead`: on the same line if that stays short, else indented below.
pub fn follow(lead: &str, body: &str, width: usize) -> String {
    let last = lead.rsplit('\n').next().unwrap_or(lead);
    if last.len() + body.len() <= SHORT && !body.contains('\n') {
        format!("{lead} {body}")
    } else {
        format!("{lead}{}", hang(&format!("\n{body}"), width))
    }
}

/// A script as the proof of one goal.
pub fn braced(script: &str) -> String {
    format!("{{ {} }}", hang(script, 2))
}

/// The items, each after a space.
pub fn spaced(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().flat_map(|item| [" ".to_owned(), item.as_ref().to_owned()]).collect()
}
