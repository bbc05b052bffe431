//! Writes the types, patterns and expressions of messages, with brackets where they are needed.

use super::prim::{Operator, Prim};

/// Some text, and how tightly its outermost form binds.
#[derive(Clone)]
pub struct Phrase {
    text: String,
    level: Level,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    /// A lambda, an arrow or a comparison.
    Open,
    Cons,
    Sum,
    Product,
    Application,
    Atom,
}

impl Level {
    fn of(self, text: String) -> Phrase {
        Phrase { text, level: self }
    }
}

fn commas(parts: impl IntoIterator<Item = Phrase>) -> String {
    parts.into_iter().map(String::from).collect::<Vec<_>>().join(", ")
}

impl Phrase {
    /// A name, a number, or anything else that never needs brackets.
    pub fn atom(text: impl ToString) -> Phrase {
        Level::Atom.of(text.to_string())
    }

    pub fn tuple(parts: impl IntoIterator<Item = Phrase>) -> Phrase {
        Level::Atom.of(format!("({})", commas(parts)))
    }

    pub fn list(elements: impl IntoIterator<Item = Phrase>) -> Phrase {
        Level::Atom.of(format!("[{}]", commas(elements)))
    }

    pub fn lambda(param: &str, body: Phrase) -> Phrase {
        Level::Open.of(format!("\\{param} -> {}", body.text))
    }

    /// A form that reaches as far to the right as it can, such as an `if`.
    pub fn open(text: String) -> Phrase {
        Level::Open.of(text)
    }

    pub fn applied(self, args: impl IntoIterator<Item = Phrase>) -> Phrase {
        args.into_iter().fold(self, |head, arg| {
            Level::Application.of(head.at(Level::Application) + " " + &arg.at(Level::Atom))
        })
    }

    pub fn arrow(self, to: Phrase) -> Phrase {
        Level::Open.of(self.at(Level::Cons) + " -> " + &to.text)
    }

    /// A sum needs no brackets as an element, but reads better with them.
    pub fn cons(self, rest: Phrase) -> Phrase {
        Level::Cons.of(self.at(Level::Product) + " :: " + &rest.at(Level::Cons))
    }

    pub fn append(self, back: Phrase) -> Phrase {
        Level::Cons.of(self.at(Level::Product) + " ++ " + &back.at(Level::Cons))
    }

    pub fn operation(self, prim: impl Into<Prim>, other: Phrase) -> Phrase {
        let prim = prim.into();
        let (whole, left, right) = match prim {
            Prim::Arithmetic(Operator::Add | Operator::Monus) => {
                (Level::Sum, Level::Sum, Level::Product)
            }
            Prim::Arithmetic(Operator::Multiply | Operator::Divide | Operator::Remainder) => {
                (Level::Product, Level::Product, Level::Application)
            }
            Prim::Compare(_) => (Level::Open, Level::Cons, Level::Cons),
        };
        whole.of(format!("{} {} {}", self.at(left), prim.symbol(), other.at(right)))
    }

    fn at(self, least: Level) -> String {
        if self.level < least { format!("({})", self.text) } else { self.text }
    }
}

impl From<Phrase> for String {
    fn from(phrase: Phrase) -> String {
        phrase.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_go_where_the_grammar_needs_them() {
        let x = || Phrase::atom("x");
        let less = || x().operation(Operator::Monus, x());
        let phrases = [
            less().operation(Operator::Monus, less()),
            less().operation(Operator::Multiply, x().applied([x()])),
            x().applied([x()]).applied([x().applied([]), less()]),
            x().cons(x()).cons(x().cons(x())),
            x().arrow(x()).arrow(x().arrow(x())),
        ];
        let expected = [
            "x - x - (x - x)",
            "(x - x) * x x",
            "x x x (x - x)",
            "(x :: x) :: x :: x",
            "(x -> x) -> x -> x",
        ];
        assert_eq!(phrases.map(String::from), expected);
    }
}
