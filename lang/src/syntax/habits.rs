//! Recognises the habits of Haskell, Agda and ML in a declaration that did not parse, and gives
//! the `.rec` spelling.

use crate::text::Token::{self, *};
use crate::text::{Diagnostic, Source, Span};

/// What is wrong, and what to write instead.
type Habit = (&'static str, &'static str);

const CASE: &str = "write `case e of`, then one `pattern -> result` on each line";

/// The first habit that shows at or before `failure`.
pub fn recognise(source: &Source, tokens: &[(Token, Span)], failure: Span) -> Option<Diagnostic> {
    let words: Vec<Token> = tokens.iter().map(|&(token, _)| token).collect();
    let failed_at = tokens.iter().take_while(|(_, span)| span.start < failure.start).count();
    let line = |at: usize| source.place(tokens[at].1.start).0;
    let starts_line = |at: usize| at > 0 && line(at - 1) < line(at);
    let keyword = || (0..failed_at).find_map(|at| Some((at, keyword(&words, at)?)));
    let here = || Some((failed_at, misplaced(&words[..failed_at], words.get(failed_at..)?)?));
    let indented = || {
        let start = (0..failed_at).rev().take(64).find(|&at| starts_line(at))?;
        let defines = matches!(words.get(failed_at), Some(Equals | Colon));
        let plain =
            words[start..failed_at].iter().all(|word| !matches!(word, Let | Arrow | Equals));
        (defines && plain && matches!(words[start], Lower(_))).then(|| {
            match open_let(&words[..start]) {
                true => {
                    (start, ("a `let` binds one pattern", "write `let a = … in let b = … in …`"))
                }
                false => (
                    start,
                    (
                        "an indented line continues the one above",
                        "start each signature and clause in column 1",
                    ),
                ),
            }
        })
    };
    let (at, (title, hint)) = keyword().or_else(indented).or_else(here)?;
    Some(Diagnostic::new("E011", title).at(tokens[at].1, "here").hint(hint))
}

fn open_let(before: &[Token]) -> bool {
    let count = |token| before.iter().filter(|&&word| word == token).count();
    count(Let) > count(In)
}

/// A keyword of another language reads as a name, so the parser stumbles only after it.
fn keyword(words: &[Token], at: usize) -> Option<Habit> {
    Some(match (at, &words[at..]) {
        (
            0,
            [Lower("import" | "module" | "open"), Upper(_) | Lower("import" | "qualified"), ..],
        ) => ("there are no modules", "remove this line; the prelude is always in scope"),
        (0, [Lower("type" | "newtype" | "datatype"), ..]) => (
            "types are declared with `data`",
            "write `data Tree a = Leaf | Node (Tree a) a (Tree a)`",
        ),
        (1.., [Lower("where"), ..]) if words[0] != Data => {
            ("there is no `where`", "write `let name = value in …`, or a definition of its own")
        }
        (1.., [Lower("match"), rest @ ..]) if rest.contains(&Lower("with")) => {
            ("there is no `match … with`", CASE)
        }
        (1.., [Lower("with"), ..]) => ("there is no `with`", CASE),
        (1.., [Lower("fun" | "fn" | "function"), ..]) => {
            ("a lambda starts with a backslash", "write `\\x -> e`")
        }
        (1.., [Let, Lower("rec"), Lower(_), ..]) => {
            ("a `let` is never recursive", "give a recursive function a definition of its own")
        }
        _ => return None,
    })
}

/// The habit that explains why `rest` cannot follow `before`.
fn misplaced(before: &[Token], rest: &[Token]) -> Option<Habit> {
    let in_type = matches!(before, [Data, ..] | [Lower(_), Colon, ..]);
    Some(match (before, rest) {
        ([], [Let, ..]) => (
            "a definition does not start with `let`",
            "write a signature, `f : Nat -> Nat`, then clauses, `f x = …`",
        ),
        ([], [Upper(_), ..]) => (
            "only types and constructors start with a capital",
            "start a function with a small letter, and a type with `data`",
        ),
        ([Lower(_)], [Cons, ..]) => ("a signature has one colon", "write `name : type`"),
        ([Data, ..], [Colon | Lower("where"), ..]) => (
            "constructors are listed after `=`",
            "write `data Tree a = Leaf | Node (Tree a) a (Tree a)`",
        ),
        ([Data, .., Lower("deriving")], _) => {
            ("there is no `deriving`", "remove it; every value can be printed")
        }
        ([Data, ..], [LeftBrace, ..]) => {
            ("there are no records", "list the types of the fields: `data Point = Point Nat Nat`")
        }
        ([Data, ..], [Of, ..]) => {
            ("fields follow their constructor with no `of`", "write `Node Tree Tree`")
        }
        (_, [LeftBracket, ..]) if in_type => ("a list type has no brackets", "write `List a`"),
        (_, [Times | Symbol("×"), ..]) if in_type => ("a tuple type has commas", "write `(a, b)`"),
        (_, [LeftBrace | Dot | Symbol("∀"), ..]) if in_type => {
            ("type variables are not declared", "just use them: `length : List a -> Nat`")
        }
        (_, [Symbol("=>"), ..]) if in_type => {
            ("there are no type classes", "use `Nat`, or pass the operation as an argument")
        }
        (_, [Colon, ..]) if !in_type => {
            ("a single `:` only starts the type in a signature", "for a list, write `x :: xs`")
        }
        ([.., Of | Open | Next], [Bar, ..] | [Open | Next, Bar, ..]) => {
            ("alternatives do not start with `|`", CASE)
        }
        (_, [Bar, ..]) if !in_type => {
            ("there are no guards", "write `f x = if test then … else …`")
        }
        (_, [Symbol("=>"), ..]) => {
            ("the arrow is `->`", "write `\\x -> e`, and `pattern -> e` in a `case`")
        }
        ([.., Let, Lower(_)], [Lower(_) | LeftParen, ..]) => {
            ("a `let` binds a pattern, not a function", "write `let f = \\x -> e in …`")
        }
        (_, [Symbol("!=" | "<>"), ..]) => {
            ("this is not how \"unequal\" is written", "write `a /= b`")
        }
        (_, [Symbol("$"), ..]) => ("there is no `$`", "write `f (g x)`"),
        (_, [Dot, ..]) => ("there is no `.`", "write `\\x -> f (g x)`; numbers are whole"),
        (_, [Symbol(".."), ..]) => {
            ("there are no ranges", "list the elements, or define a function that counts")
        }
        (_, [Symbol("/" | "%" | "^"), ..]) => {
            ("the only arithmetic built in is `+`, `-` and `*`", "define it as a function")
        }
        (_, [Stray("`"), ..]) => ("a function cannot stand between its arguments", "write `f a b`"),
        (_, [Stray("\"" | "'"), ..]) => {
            ("there are no strings or characters", "use a number, or a data type of your own")
        }
        ([.., LeftParen], [Times, ..]) | (_, [Symbol("//" | "#" | "/*"), ..]) => {
            ("this is not how a comment starts", "write `-- a comment` or `{- a comment -}`")
        }
        ([.., LeftParen, Minus], [Number(_), ..]) | ([.., Equals], [Minus, Number(_), ..]) => {
            ("there are no negative numbers", "`Nat` starts at 0, and `a - b` stops there")
        }
        (
            [
                ..,
                LeftParen,
                Plus | Times | Less | LessEqual | Greater | GreaterEqual | Equal | Unequal | Cons
                | Append,
            ],
            [_, ..],
        )
        | ([.., Plus | Minus | Times | Less | Greater | Equal | Cons | Append], [RightParen, ..]) => {
            ("an operator needs both its operands", "write `\\x -> x + 1`, or `(+) 1`")
        }
        (_, [Equals, ..])
            if before.iter().rev().find(|word| matches!(word, If | Then)) == Some(&If) =>
        {
            ("a test for equality has two equals signs", "write `a == b`")
        }
        _ => return None,
    })
}
