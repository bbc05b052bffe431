//! Recognises the habits of Haskell, Agda and ML in a declaration that did not parse, and gives
//! the `.rec` spelling.

use crate::text::Token::{self, *};
use crate::text::{Diagnostic, Span, codes};

/// What is wrong, and what to write instead.
type Habit = (&'static str, &'static str);

const CASE: &str = "write `case e of`, then one `pattern -> result` on each line";
const DATA: &str = "write `data Tree a = Leaf | Node (Tree a) a (Tree a)`";
const FUNCTION: &str = "write a signature, `f : Nat -> Nat`, then clauses, `f x = …`";

/// The first habit that shows at or before the token with index `failed`.
pub fn recognise(tokens: &[(Token, Span)], failed: usize, declaration: bool) -> Option<Diagnostic> {
    let words: Vec<Token> = tokens.iter().map(|&(token, _)| token).collect();
    let (before, rest) = words.split_at(failed);
    let in_type = declaration
        && matches!(before, [Data, ..] | [Lower(_), Colon, ..] | [Lower("type"), Upper(_), ..]);
    let opening = || Some((0, opening(&words).filter(|_| declaration)?));
    let keyword = || (0..failed).find_map(|at| Some((at, keyword(&before[at..], rest)?)));
    let here = || {
        if in_type {
            Some((failed, misplaced_in_type(before, rest)?))
        } else {
            Some((failed, misplaced(before, rest, declaration)?))
        }
    };
    let (at, (title, hint)) =
        if in_type { here() } else { opening().or_else(keyword).or_else(here) }?;
    let span = tokens.get(at).or(tokens.last())?.1;
    Some(Diagnostic::new(codes::FOREIGN_SYNTAX, title).at(span, "here").with_hint(hint))
}

/// A declaration that starts as none of ours does.
fn opening(words: &[Token]) -> Option<Habit> {
    Some(match words {
        [Lower("import" | "module" | "open"), Upper(_) | Lower("import" | "qualified"), ..] => {
            ("there are no modules", "remove this line; the prelude is always in scope")
        }
        [Lower("newtype" | "datatype" | "record"), ..] => ("types are declared with `data`", DATA),
        [Lower("class" | "instance"), Upper(_) | LeftParen, ..] => {
            ("there are no type classes", "pass the operation as an argument")
        }
        [Lower("mutual")] | [Lower("mutual"), Lower(_), Colon, ..] => {
            ("there is no `mutual`", "remove it and the indentation; order does not matter")
        }
        [Let, ..] => ("a definition does not start with `let`", FUNCTION),
        [Lower("val" | "def" | "total"), Lower(_), Colon | LeftParen, ..] => {
            ("a definition starts with its name", FUNCTION)
        }
        [Lower("type"), Lower(_) | Stray("'"), ..] => ("types are declared with `data`", DATA),
        [Lower(_), Backtick, ..] => {
            ("a clause starts with its function's name", "write `f a b = …`")
        }
        [Upper(_), ..] => (
            "only types and constructors start with a capital",
            "start a function with a small letter, and a type with `data`",
        ),
        [Lower(_), Cons, ..] => ("a signature has one colon", "write `name : type`"),
        [Lower(_), Comma, Lower(_), ..] => {
            ("a signature is for one name", "give each function a signature of its own")
        }
        [LeftParen, _, RightParen, Colon | Cons, ..] => {
            ("there are no new operators", "give the function a name")
        }
        _ => return None,
    })
}

/// A keyword of another language reads as a name, so the parser stumbles only later, at `rest`.
fn keyword(words: &[Token], rest: &[Token]) -> Option<Habit> {
    let alternative = matches!(rest, [Arrow | Bar | Symbol("=>"), ..]);
    Some(match words {
        [Lower("match"), ..] if alternative => ("there is no `match … with`", CASE),
        [Lower("with"), ..] if alternative || matches!(rest, [] | [Symbol("..."), ..]) => {
            ("there is no `with`", CASE)
        }
        [Lower("fun" | "fn" | "function"), ..] if alternative => {
            ("a lambda starts with a backslash", "write `\\x -> e`")
        }
        _ => return None,
    })
}

/// The habit that explains why `rest` cannot follow `before` in a signature or a data type.
fn misplaced_in_type(before: &[Token], rest: &[Token]) -> Option<Habit> {
    let no_constructors = !before.contains(&Equals);
    Some(match (before, rest) {
        ([Data, .., Lower("where")], _) | ([Data, _, ..], [Colon | LeftParen, ..])
            if no_constructors =>
        {
            ("constructors are listed after `=`", DATA)
        }
        ([Data, _, ..], []) if no_constructors => ("a type needs at least one constructor", DATA),
        ([Data] | [Data, .., Equals | Bar], [Lower(_), ..]) => {
            ("types and constructors start with a capital", DATA)
        }
        ([Data, ..], [LeftBrace, ..]) => {
            ("there are no records", "list the types of the fields: `data Point = Point Nat Nat`")
        }
        ([Data, ..], [Of, ..]) => {
            ("fields follow their constructor with no `of`", "write `Node Tree Tree`")
        }
        (_, [LeftBracket, ..]) => ("a list type has no square brackets", "write `List a`"),
        (_, [Times | Symbol("×"), ..]) => ("a tuple type has commas", "write `(a, b)`"),
        (_, [LeftBrace | Dot | Symbol("∀") | Stray("'"), ..]) | ([.., Lower("forall")], _) => {
            ("a type variable is a plain name, never declared", "write `length : List a -> Nat`")
        }
        (_, [Symbol("=>"), ..]) => {
            ("a signature has one context, at its start", "write `f : (Eq a, Eq b) => …`")
        }
        ([.., LeftParen, Lower(_)], [Colon, ..]) => {
            ("a type does not name its arguments", "write `Nat -> Nat`")
        }
        ([.., Lower(_) | RightParen], [Lower("list" | "option"), ..]) => {
            ("a type comes before its arguments", "write `List Nat`, or `Maybe Nat`")
        }
        _ => return None,
    })
}

/// Whether the last `let` stands where a comprehension has a generator or a test.
fn lets_in_comprehension(before: &[Token]) -> bool {
    let last = before.iter().rposition(|token| matches!(token, Let | In));
    last.is_some_and(|at| matches!(before[..=at], [.., Bar | Comma, Let]) && before.contains(&Bar))
}

/// The habit that explains why `rest` cannot follow `before` in a clause or an expression.
fn misplaced(before: &[Token], rest: &[Token], declaration: bool) -> Option<Habit> {
    let latest = |tokens: &[Token]| before.iter().rev().copied().find(|it| tokens.contains(it));
    let in_head = declaration && !before.contains(&Equals);
    Some(match (before, rest) {
        (_, [Colon, Upper(_), RightParen | Arrow, ..]) | (_, [Colon, Upper(_), Equals, ..]) => (
            "a type is written only in a signature",
            "remove it; the types of variables are inferred",
        ),
        (_, [Colon, ..]) if !in_head || before.contains(&LeftParen) => {
            ("a single `:` only starts the type in a signature", "for a list, write `x :: xs`")
        }
        ([.., Open | Next | Close], [Bar, ..]) => ("alternatives do not start with `|`", CASE),
        (_, [Symbol("<-"), ..]) if latest(&[LeftBracket, RightBracket]) != Some(LeftBracket) => {
            ("there are no pattern guards", "match in the body: `f x = case lookup x env of …`")
        }
        (_, [Comma | RightBracket, ..]) if lets_in_comprehension(before) => (
            "a comprehension has no `let`",
            "write `y <- [e]`, or put the `let` in the expression before the `|`",
        ),
        (_, [Symbol(".."), ..]) => {
            ("a range has just its two ends", "write `[a + step * i | i <- [0 .. count]]`")
        }
        ([.., Symbol("..")], [RightBracket, ..]) => ("a list is finite", "write `[a .. b]`"),
        ([.., Open | Next | Let, Lower(_), Cons, Upper(_)], [Arrow | Next, ..]) => {
            ("a signature has one colon", "write `name : type`")
        }
        (_, [Where, ..]) => (
            "a `where` follows a whole clause or alternative, once",
            "inside an expression, write `let … in …`",
        ),
        ([.., Equals], [Bar, ..]) => ("guards stand before the `=`", "write `f x | test = …`"),
        (_, [Symbol("=>"), ..]) => {
            ("the arrow is `->`", "write `\\x -> e`, and `pattern -> e` in a `case`")
        }
        ([.., Backslash], [Case, ..]) => ("there is no `\\case`", "write `\\x -> case x of …`"),
        ([.., Lower(_) | Upper(_) | RightParen], [Backslash, ..]) => {
            ("a lambda needs brackets as an argument", "write `map (\\x -> e) xs`")
        }
        (_, [Dot, ..]) if latest(&[Backslash, Arrow]) == Some(Backslash) => {
            ("the parameters of a lambda end with `->`", "write `\\x -> e`")
        }
        ([.., LeftParen | Open | Next, Lower(_)], [Lower(_) | LeftParen | Underscore, ..]) => {
            ("a constructor starts with a capital", "write `Suc n`, and `Zero` or `0`")
        }
        ([.., Lower(_)], [Plus, Number(_), ..]) => {
            ("a pattern has no arithmetic", "write `Suc n` for `n + 1`")
        }
        (_, [Cons, ..]) if in_head => {
            ("a pattern with `::` needs brackets here", "write `f (x :: xs) = …`")
        }
        (_, [Semicolon, ..]) if latest(&[LeftBracket, RightBracket]) == Some(LeftBracket) => {
            ("commas separate the elements of a list", "write `[1, 2, 3]`")
        }
        (_, [Semicolon] | [Semicolon, Semicolon]) => {
            ("a declaration does not end with `;`", "remove it")
        }
        (_, [At, ..]) if !in_head => ("`@` only names a pattern", "to append, write `xs ++ ys`"),
        (_, [Symbol("!=" | "<>"), ..]) => ("\"unequal\" is written `/=`", "write `a /= b`"),
        (_, [Symbol("!" | "¬"), ..]) => ("negation is the function `not`", "write `not b`"),
        (_, [Stray("∘"), ..]) => ("composition is a dot", "write `f . g`"),
        (_, [Symbol("/" | "%"), ..]) => ("division has names", "write `div a b` and `mod a b`"),
        (_, [Symbol("^" | "**"), ..]) => ("there are no powers", "define one as a function"),
        (_, [Stray("\"" | "'"), ..]) => {
            ("there are no strings or characters", "use a number, or a data type of your own")
        }
        ([], [LeftParen, Times, ..]) | (_, [Symbol("//" | "#" | "/*"), ..]) => {
            ("this is not how a comment starts", "write `-- a comment` or `{- a comment -}`")
        }
        ([.., Minus], [Number(_), ..]) | (_, [Minus, Number(_), ..]) => {
            ("there are no negative numbers", "`Nat` starts at 0, and `a - b` stops there")
        }
        (_, [Equals, ..]) if latest(&[If, Then]) == Some(If) => {
            ("a test for equality has two equals signs", "write `a == b`")
        }
        _ => return None,
    })
}
