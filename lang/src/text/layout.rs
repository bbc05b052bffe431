//! Turns columns into tokens: splits text into declarations, and marks the blocks after `of`.
//!
//! This pass cannot ask the parser where a block ends, so a token that ends something opened
//! before the block (`)`, `]`, `}`, `,`, `of`, `then`, `else`, `in`) closes it. It also bounds
//! the depth of the tree that the tokens can make, before any tree exists.

use std::ops::Range;

use super::diagnostic::Diagnostic;
use super::lexer::Lexeme;
use super::span::Span;
use super::token::Token;

/// Room for this many spares a piece of a long file from being copied as it grows.
const USUAL_TOKENS: usize = 1 << 13;

/// The tokens of some declarations.
#[derive(Default)]
pub struct Layout<'s> {
    pub tokens: Vec<(Token<'s>, Span)>,
    /// The tokens of each declaration; one starts in column 1.
    pub declarations: Vec<Range<usize>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Opener {
    Block {
        column: u32,
    },
    Bracket,
    /// `case`, `if`, `then` or `let`, which waits for its next keyword.
    Keyword,
}

struct Open {
    opener: Opener,
    depth_outside: Depth,
}

/// Bounds the depth of a tree: at worst, every operator sits above the deepest bracket.
#[derive(Clone, Copy, Default)]
struct Depth {
    operators: usize,
    deepest_inside: usize,
    earlier_items: usize,
}

impl Depth {
    fn total(self) -> usize {
        self.earlier_items.max(self.operators + self.deepest_inside)
    }
}

#[derive(Default)]
struct Pass<'s> {
    out: Layout<'s>,
    open: Vec<Open>,
    depth: Depth,
    after_of: bool,
}

/// Lays out `lexemes`, or says that they nest more than `max_depth` deep.
pub fn lay_out<'s>(
    mut lexemes: impl Iterator<Item = Lexeme<'s>>,
    max_depth: usize,
) -> Result<Layout<'s>, Diagnostic> {
    let too_deep = |span| {
        Diagnostic::new("L002", format!("the nesting limit of {max_depth} was reached"))
            .at(span, "brackets, operators and bindings nest too deeply here")
            .with_hint("move a part into a definition of its own")
    };
    let mut pass = Pass::default();
    pass.out.tokens.reserve(USUAL_TOKENS);
    // Folding lets a chain of lexers run as nested loops.
    lexemes.try_for_each(|lexeme| {
        // Inside braces, as in Haskell, columns do not count for the closing one.
        if lexeme.column == 1 && lexeme.token != Token::RightBrace {
            pass.end_declaration(max_depth).map_err(too_deep)?;
        }
        pass.take(lexeme);
        if pass.open.len() + pass.depth.operators > max_depth {
            return Err(too_deep(lexeme.span));
        }
        Ok(())
    })?;
    pass.end_declaration(max_depth).map_err(too_deep)?;
    Ok(pass.out)
}

impl<'s> Pass<'s> {
    #[inline(always)]
    fn take(&mut self, Lexeme { token, span, column, first_on_line }: Lexeme<'s>) {
        use Token::*;
        let closes = matches!(token, RightParen | RightBracket | RightBrace | Then | Else | In);
        // In a core file, `of` also opens a group, with no `case` before it to end.
        let closes = closes
            || token == Of
                && self.open.iter().any(|open| !matches!(open.opener, Opener::Block { .. }));
        let opens_block = std::mem::take(&mut self.after_of) && token != LeftBrace;
        if opens_block && self.block().is_none_or(|outer| outer < column) {
            self.out.tokens.push((Open, span));
            self.push(Opener::Block { column });
        } else if closes || token == Comma {
            while self.block().is_some() {
                self.pop();
            }
        } else if first_on_line {
            while self.block().is_some_and(|block| column < block) {
                self.pop();
            }
            if self.block() == Some(column) {
                self.out.tokens.push((Next, span));
                self.next_item();
            }
        }
        if closes {
            self.pop();
        }
        match token {
            LeftParen | LeftBracket | LeftBrace => self.push(Opener::Bracket),
            Case | If | Let | Then => self.push(Opener::Keyword),
            Comma | Semicolon => self.next_item(),
            Of => self.after_of = true,
            Lower(_) | Upper(_) | Number(_) | Underscore | Equals | Bar | Colon => {}
            RightParen | RightBracket | RightBrace => {}
            _ => self.depth.operators += 1,
        }
        self.out.tokens.push((token, span));
    }

    /// The column of the innermost block, unless something else was opened since.
    fn block(&self) -> Option<u32> {
        match self.open.last()?.opener {
            Opener::Block { column } => Some(column),
            Opener::Bracket | Opener::Keyword => None,
        }
    }

    fn push(&mut self, opener: Opener) {
        self.open.push(Open { opener, depth_outside: std::mem::take(&mut self.depth) });
    }

    fn pop(&mut self) {
        if self.block().is_some() {
            let last = self.out.tokens.last().map_or(Span::default(), |&(_, span)| span);
            self.out.tokens.push((Token::Close, last));
        }
        if let Some(Open { mut depth_outside, .. }) = self.open.pop() {
            depth_outside.deepest_inside = depth_outside.deepest_inside.max(self.depth.total() + 1);
            self.depth = depth_outside;
        }
    }

    fn next_item(&mut self) {
        self.depth = Depth { earlier_items: self.depth.total(), ..Depth::default() };
    }

    fn end_declaration(&mut self, max_depth: usize) -> Result<(), Span> {
        while !self.open.is_empty() {
            self.pop();
        }
        self.after_of = false;
        let start = self.out.declarations.last().map_or(0, |last| last.end);
        let Some(&(_, first)) = self.out.tokens.get(start) else { return Ok(()) };
        self.out.declarations.push(start..self.out.tokens.len());
        if std::mem::take(&mut self.depth).total() > max_depth { Err(first) } else { Ok(()) }
    }
}
