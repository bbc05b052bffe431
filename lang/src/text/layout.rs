//! Turns columns into tokens: splits text into declarations, and marks the blocks after `of`, `where`
//! and `let`.
//!
//! This pass cannot ask the parser where a block ends, so a token that ends something opened
//! before the block (`)`, `]`, `}`, `,`, `of`, `then`, `else`, `in`) closes it. It also bounds
//! the depth of the tree that the tokens can make, before any tree exists.
//!
//! ```text
//! f n = (case n of            f n = (case n of OPEN 0 -> 1 NEXT _ -> 2 CLOSE) + 3
//!          0 -> 1
//!          _ -> 2) + 3
//! ```

use std::ops::Range;

use super::codes;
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

/// What is laid out by columns.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Blocks {
    /// Only what follows `of`. A `let` has no columns, and `where` is a name like any other.
    #[default]
    Alternatives,
    /// The bindings after `let` and `where` too.
    Bindings,
}

#[derive(Clone, Copy, PartialEq)]
enum Opener {
    Block {
        column: u32,
    },
    /// Only its `in` ends a `let`, so a line may go on to the left of its bindings.
    Let {
        column: u32,
    },
    Bracket,
    /// `case`, `if`, `then` or `let`, which waits for its next keyword.
    Keyword,
}

/// How far an item of a block has got, which decides whether a `|` or a `,` is its own.
#[derive(Clone, Copy, PartialEq)]
enum ItemStage {
    Head,
    Guard,
    GuardedBody,
    Body,
    Measure,
}

struct Open {
    opener: Opener,
    part: ItemStage,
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
    blocks: Blocks,
    /// The last token of the declaration so far.
    previous: Option<Token<'s>>,
}

/// Lays out `lexemes`, or says that they nest more than `max_depth` deep.
pub fn lay_out<'s>(
    lexemes: impl Iterator<Item = Lexeme<'s>>,
    max_depth: usize,
) -> Result<Layout<'s>, Diagnostic> {
    lay_out_with(lexemes, max_depth, Blocks::Alternatives)
}

pub(crate) fn lay_out_with<'s>(
    mut lexemes: impl Iterator<Item = Lexeme<'s>>,
    max_depth: usize,
    blocks: Blocks,
) -> Result<Layout<'s>, Diagnostic> {
    let too_deep = |span| {
        Diagnostic::new(
            codes::NESTING_TOO_DEEP,
            format!("the nesting limit of {max_depth} was reached"),
        )
        .at(span, "brackets, operators and bindings nest too deeply here")
        .with_hint("move a part into a definition of its own")
    };
    let mut pass = Pass { blocks, ..Pass::default() };
    pass.out.tokens.reserve(USUAL_TOKENS);
    // `lexemes` is a chain of lexers, over which this is faster than a `for` loop.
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
    fn take(&mut self, mut lexeme: Lexeme<'s>) {
        use Token::*;
        if self.blocks == Blocks::Bindings && matches!(lexeme.token, Lower("where")) {
            lexeme.token = Where;
        }
        let token = lexeme.token;
        let closes = matches!(token, RightParen | RightBracket | RightBrace | Then | Else | In);
        // In a core file, `of` also opens a group, with no `case` before it to end.
        let closes = closes
            || token == Of
                && self.open.iter().any(|open| !matches!(open.opener, Opener::Block { .. }));
        if !self.opens_block(lexeme) {
            self.end_blocks(lexeme, closes);
        }
        if closes {
            self.pop();
        }
        match token {
            LeftParen | LeftBracket | LeftBrace => self.push(Opener::Bracket),
            Case | If | Let | Then => self.push(Opener::Keyword),
            Semicolon => self.next_item(),
            Comma | Where => self.restart_depth(),
            Bar | Equals | Arrow | Lower("measure" | "requires") => self.follow_item(token),
            Lower(_) | Upper(_) | Number(_) | Underscore | Colon | Of => {}
            RightParen | RightBracket | RightBrace => {}
            _ => self.depth.operators += 1,
        }
        self.previous = Some(token);
        self.out.tokens.push((token, lexeme.span));
    }

    /// Opens a block if this is its first token.
    #[inline(always)]
    fn opens_block(&mut self, Lexeme { token, span, column, .. }: Lexeme<'s>) -> bool {
        match self.previous {
            _ if matches!(token, Token::LeftBrace) => false,
            Some(Token::Of | Token::Where) if self.block().is_none_or(|outer| outer < column) => {
                self.out.tokens.push((Token::Open, span));
                self.push(Opener::Block { column });
                true
            }
            Some(Token::Let) if self.blocks == Blocks::Bindings => {
                let last = self.open.len() - 1;
                self.open[last].opener = Opener::Let { column };
                true
            }
            _ => false,
        }
    }

    /// Ends the blocks that this token stands outside of, and marks it if it starts an item.
    #[inline(always)]
    fn end_blocks(&mut self, lexeme: Lexeme<'s>, closes: bool) {
        let Lexeme { token, span, column, first_on_line } = lexeme;
        // A `where` in the column of some alternatives belongs to what they are all part of.
        let least = column - u32::from(matches!(token, Token::Where));
        while let Some(block) = self.block() {
            let part = self.open[self.open.len() - 1].part;
            let outside = match token {
                _ if closes || first_on_line && least < block => true,
                Token::Comma => !matches!(part, ItemStage::Guard | ItemStage::Measure),
                Token::Bar => part == ItemStage::Body && !(first_on_line && column == block),
                _ => false,
            };
            if !outside {
                break;
            }
            self.pop();
        }
        if first_on_line
            && !closes
            && let Some(Open {
                opener: Opener::Block { column: own } | Opener::Let { column: own },
                ..
            }) = self.open.last()
            && *own == column
        {
            self.out.tokens.push((Token::Next, span));
            self.next_item();
        }
    }

    /// Notes how far the item has got with this token.
    fn follow_item(&mut self, token: Token) {
        match token {
            Token::Arrow => self.depth.operators += 1,
            Token::Bar if self.blocks == Blocks::Bindings => self.restart_depth(),
            _ => {}
        }
        let Some(Open { part, .. }) = self.open.last_mut() else { return };
        let starts_item = matches!(
            self.out.tokens.last(),
            Some((Token::Open | Token::Next | Token::Semicolon, _))
        );
        *part = match (*part, token) {
            (ItemStage::Head, Token::Lower(_))
                if starts_item && self.blocks == Blocks::Bindings =>
            {
                ItemStage::Measure
            }
            (ItemStage::Head | ItemStage::GuardedBody | ItemStage::Measure, Token::Bar) => {
                ItemStage::Guard
            }
            (ItemStage::Guard, Token::Equals | Token::Arrow) => ItemStage::GuardedBody,
            (ItemStage::Head, Token::Arrow)
            | (ItemStage::Head | ItemStage::Measure, Token::Equals) => ItemStage::Body,
            (unchanged, _) => unchanged,
        };
    }

    /// The column of the innermost block, unless something else was opened since.
    fn block(&self) -> Option<u32> {
        match self.open.last()?.opener {
            Opener::Block { column } => Some(column),
            Opener::Let { .. } | Opener::Bracket | Opener::Keyword => None,
        }
    }

    fn push(&mut self, opener: Opener) {
        let depth_outside = std::mem::take(&mut self.depth);
        self.open.push(Open { opener, part: ItemStage::Head, depth_outside });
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
        self.restart_depth();
        if let Some(open) = self.open.last_mut() {
            open.part = ItemStage::Head;
        }
    }

    /// What comes next stands beside what came before, and not under it.
    fn restart_depth(&mut self) {
        self.depth = Depth { earlier_items: self.depth.total(), ..Depth::default() };
    }

    fn end_declaration(&mut self, max_depth: usize) -> Result<(), Span> {
        while !self.open.is_empty() {
            self.pop();
        }
        self.previous = None;
        let start = self.out.declarations.last().map_or(0, |last| last.end);
        let Some(&(_, first)) = self.out.tokens.get(start) else { return Ok(()) };
        self.out.declarations.push(start..self.out.tokens.len());
        if std::mem::take(&mut self.depth).total() > max_depth { Err(first) } else { Ok(()) }
    }
}
