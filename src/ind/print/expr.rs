//! Prints expressions and patterns.
//!
//! `indent` is at least the column of the alternative being printed, and every new line starts
//! to the right of it, so the layout rule reads the text back as it was meant.

use super::printer::{DEEPEST_INDENT, Mode, Printer};
use crate::ind::spelling::MOST_STEPS;
use crate::ind::tree::*;

// How tightly each form binds; arithmetic lies between `CONS_LEVEL` and `APPLICATION`.
pub(super) const OPEN: u8 = 0;
const COMPARISON: u8 = 1;
const CONS_LEVEL: u8 = 2;
pub(super) const APPLICATION: u8 = 5;
pub(super) const ATOM: u8 = 6;

enum Shape<'e> {
    If(&'e Expr, &'e Expr),
    Case,
}

fn shape(alternatives: &[(Pattern, Expr)]) -> Shape<'_> {
    use Pattern::Build;
    match alternatives {
        [(Build(Tag::Con(TRUE), _), yes), (Build(Tag::Con(FALSE), _), no)] => Shape::If(yes, no),
        _ => Shape::Case,
    }
}

fn is_let(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Step(..))
        || matches!(&expr.kind, ExprKind::Case(_, all) if all.len() == 1)
}

fn is_block(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Case(..) | ExprKind::Step(..))
}

fn level(expr: &Expr) -> u8 {
    match &expr.kind {
        ExprKind::Local(_)
        | ExprKind::Literal(_)
        | ExprKind::List(_)
        | ExprKind::Build(Tag::Tuple(_), _) => ATOM,
        ExprKind::Build(Tag::Con(CONS), _) => CONS_LEVEL,
        ExprKind::Build(_, none) if none.is_empty() => ATOM,
        ExprKind::Call(_, none) if none.is_empty() => ATOM,
        ExprKind::Build(..) | ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::By(..) => {
            APPLICATION
        }
        ExprKind::Arithmetic(operator, _) => operator.syntax().1,
        ExprKind::Compare(..) | ExprKind::Same(_) => COMPARISON,
        ExprKind::Lambda(..) | ExprKind::Case(..) | ExprKind::Step(..) => OPEN,
    }
}

impl<'p> Printer<'p> {
    pub(super) fn definition_body(&mut self, body: &'p Expr, indent: usize) {
        if is_block(body) && !self.is_erased() {
            self.line(indent + 2);
            self.expr(body, OPEN, indent + 2);
        } else {
            // Without brackets, a lambda here would read as more parameters.
            let least = if is_block(body) { OPEN } else { COMPARISON };
            self.spaced(indent + 2, |this| this.expr(body, least, indent + 2));
        }
    }

    fn is_erased(&self) -> bool {
        self.program[self.definition].is_erased
    }

    /// In code that runs, a block has its own lines, unless it is an `if` with plain branches.
    fn may_be_flat(&self, block: &Expr) -> bool {
        match &block.kind {
            _ if self.is_erased() => true,
            ExprKind::Case(_, all) => {
                matches!(shape(all), Shape::If(yes, no) if !is_block(yes) && !is_block(no))
            }
            _ => false,
        }
    }

    /// Prints `expr` where only forms that bind at least as tightly as `least` need no brackets.
    pub(super) fn expr(&mut self, expr: &'p Expr, least: u8, indent: usize) {
        if is_block(expr) && self.mode == Mode::Flat && !self.may_be_flat(expr) {
            self.mode = Mode::Failed;
        }
        // The last `if` of a chain is laid out as the others are.
        let is_tried =
            is_block(expr) && self.may_be_flat(expr) && !self.out.text.ends_with("else ");
        if self.is_hopeless() || is_tried && self.flat(|this| this.form(expr, least, indent)) {
            return;
        }
        self.form(expr, least, indent);
    }

    fn form(&mut self, expr: &'p Expr, least: u8, indent: usize) {
        let own = level(expr);
        self.bracketed(own < least, |this| match &expr.kind {
            ExprKind::Local(local) => this.variable(*local),
            ExprKind::Literal(number) => this.put(&number.to_string()),
            ExprKind::List(elements) => this.enclosed("[", elements, "]", indent),
            ExprKind::Build(Tag::Tuple(_), parts) => this.enclosed("(", parts, ")", indent),
            ExprKind::Build(Tag::Con(NIL), _) => this.put("[]"),
            ExprKind::Build(Tag::Con(CONS), parts) => {
                this.infix(parts, "::", [own + 1, own], indent)
            }
            ExprKind::Build(Tag::Con(id), fields) => {
                this.put(&this.constructor_name(*id));
                for field in fields {
                    this.argument(field, indent);
                }
            }
            ExprKind::Arithmetic(operator, operands) => {
                let spelling = this.spelled(*operator);
                this.infix(&**operands, spelling, [own, own + 1], indent)
            }
            ExprKind::Compare(relation, operands) => {
                this.infix(&**operands, relation.spelling(), [own + 1; 2], indent)
            }
            ExprKind::Same(sides) => this.infix(&**sides, "===", [own + 1; 2], indent),
            ExprKind::Step(..) => this.lets(expr, indent),
            ExprKind::Case(..) if is_let(expr) => this.lets(expr, indent),
            ExprKind::Call(callee, args) => this.call(*callee, args, expr.place, indent),
            ExprKind::Apply(function, args) => {
                this.expr(function, ATOM, indent);
                for arg in args {
                    this.argument(arg, indent);
                }
            }
            ExprKind::Lambda(params, body) => {
                let mark = this.names.mark();
                for (position, &param) in params.iter().enumerate() {
                    if position == 0 {
                        this.put("\\")
                    } else {
                        this.gap(indent)
                    }
                    this.binder(param);
                }
                this.put(" ->");
                this.branch(body, indent);
                this.names.release(mark);
            }
            ExprKind::By(inner, proofs) => {
                this.expr(inner, APPLICATION, indent);
                if this.is_erased() {
                    this.proofs_in_place(proofs, indent);
                } else {
                    this.cite(proofs);
                }
            }
            ExprKind::Case(scrutinee, alternatives) => this.case(scrutinee, alternatives, indent),
        });
    }

    /// Prints a row of `let`s. In code that runs each has its own line, and in a proof they fill theirs.
    fn lets(&mut self, expr: &'p Expr, indent: usize) {
        let mark = self.names.mark();
        let own = self.block_indent(indent);
        let rest = self.binding(expr, own);
        self.further_lets(rest, own);
        self.names.release(mark);
    }

    /// Goes on with a row of `let`s after something else on its line.
    fn further_lets(&mut self, mut expr: &'p Expr, own: usize) {
        let mark = self.names.mark();
        while is_let(expr) && !self.is_hopeless() {
            let mut rest = expr;
            if self.is_erased() {
                self.spaced(own, |this| rest = this.binding(expr, own));
            } else {
                self.line(own);
                rest = self.binding(expr, own);
            }
            expr = rest;
        }
        // The `()` that ends a proof needs no line to itself.
        if self.is_erased() && !is_block(expr) {
            self.put(" ");
        } else {
            self.line(own);
        }
        self.expr(expr, OPEN, own);
        self.names.release(mark);
    }

    /// Prints a `let` as far as its `in`, and gives what follows. Steps of one kind share a `let`.
    fn binding(&mut self, mut expr: &'p Expr, indent: usize) -> &'p Expr {
        let step = match &expr.kind {
            ExprKind::Step(step, _) => step,
            ExprKind::Case(value, alternatives) => {
                self.put("let ");
                self.pattern(&alternatives[0].0, OPEN);
                self.put(" = ");
                self.expr(value, OPEN, indent);
                self.put(" in");
                return &alternatives[0].1;
            }
            _ => unreachable!("it is a `let`"),
        };
        let mut terms = Vec::new();
        while let ExprKind::Step(next, parts) = &expr.kind
            && next == step
            && terms.len() < MOST_STEPS
        {
            terms.push(&parts[0]);
            expr = &parts[1];
        }
        let is_list = terms.len() > 1 || matches!(terms[0].kind, ExprKind::List(_));
        self.put(&format!("let @{} = {}", step.spelling(), if is_list { "[" } else { "" }));
        self.commas(terms, indent, |this, term| this.expr(term, COMPARISON, indent + 4));
        self.put(if is_list { "] in" } else { " in" });
        expr
    }

    fn enclosed(&mut self, open: &str, parts: &'p [Expr], close: &str, indent: usize) {
        self.put(open);
        self.commas(parts, indent, |this, part| this.expr(part, OPEN, indent));
        self.put(close);
    }

    fn infix(&mut self, operands: &'p [Expr], operator: &str, levels: [u8; 2], indent: usize) {
        self.expr(&operands[0], levels[0], indent);
        let rest = |this: &mut Self, indent| {
            this.put(operator);
            this.put(" ");
            this.expr(&operands[1], levels[1], indent);
        };
        // The rest of a long list would never fit, and so each element would get a line.
        if level(&operands[1]) == CONS_LEVEL {
            self.gap(indent);
            rest(self, indent);
        } else {
            self.operand(indent, rest);
        }
    }

    fn argument(&mut self, arg: &'p Expr, indent: usize) {
        if !self.is_hopeless() {
            self.operand(indent, |this, indent| this.expr(arg, ATOM, indent));
        }
    }

    fn call(&mut self, callee: Callee, args: &'p [Argument], place: Place, indent: usize) {
        let program = self.program;
        let start = self.out.text.len();
        let caller = &program[self.definition];
        let mut continuations = &[][..];
        match callee {
            Callee::Continuation(local) => self.variable(local),
            Callee::Definition(id) => {
                let shared = caller.shared_groups(&program[id]);
                continuations = &program[id].contract.params[shared..];
                self.put(&program[id].name);
            }
            Callee::Hypothesis { position, definition } => {
                let found = self.hypotheses.iter().find(|(at, _)| *at == position);
                self.out.text.push_str(found.map_or("_", |(_, name)| name));
                if position < caller.groups.len() {
                    self.put(".");
                    self.put(&program[definition].name);
                }
            }
        }
        self.out.calls.push((place, start..self.out.text.len()));
        for (position, arg) in args.iter().enumerate() {
            match (arg, continuations.get(position)) {
                (Argument::Value(value), Some((_, Sort::Continuation(_)))) => {
                    if self.mode == Mode::Flat {
                        self.mode = Mode::Failed;
                    }
                    self.line(indent + 2);
                    self.expr(value, ATOM, indent + 2);
                }
                (Argument::Value(value), _) => self.argument(value, indent),
                (Argument::Bound(size), _) => {
                    self.operand(indent, |this, indent| {
                        this.put("@");
                        this.size(size, ATOM, indent);
                    });
                }
            }
        }
    }

    /// What follows `->`, `then` or `else`.
    fn branch(&mut self, body: &'p Expr, indent: usize) {
        let is_case = !is_let(body)
            && matches!(&body.kind, ExprKind::Case(_, all) if matches!(shape(all), Shape::Case));
        if is_let(body) && self.is_erased() {
            let indent = (indent + 2).min(DEEPEST_INDENT);
            if !self.flat(|this| this.further_lets(body, indent)) {
                self.further_lets(body, indent);
            }
        } else if !is_case {
            let indent = (indent + 2).min(DEEPEST_INDENT);
            self.spaced(indent, |this| this.expr(body, OPEN, indent));
        } else {
            self.put(" ");
            self.expr(body, OPEN, indent);
        }
    }

    /// A line may start at `indent` only where the expression itself starts one.
    fn block_indent(&self, indent: usize) -> usize {
        let starts_line = self.out.text[self.line_start..].bytes().rev().all(|byte| byte == b' ');
        let chained = self.out.text.ends_with("else ");
        if starts_line || chained { indent } else { (indent + 2).min(DEEPEST_INDENT) }
    }

    fn case(&mut self, scrutinee: &'p Expr, alternatives: &'p [(Pattern, Expr)], indent: usize) {
        let mark = self.names.mark();
        let own = self.block_indent(indent);
        match shape(alternatives) {
            Shape::If(yes, no) => {
                self.put("if ");
                self.expr(scrutinee, COMPARISON, own);
                self.put(" then");
                self.branch(yes, own);
                self.line(own);
                self.put("else");
                match &no.kind {
                    ExprKind::Case(_, next) if matches!(shape(next), Shape::If(..)) => {
                        self.put(" ");
                        self.expr(no, OPEN, own);
                    }
                    _ => self.branch(no, own),
                }
            }
            Shape::Case => {
                let braces = indent + 4 >= DEEPEST_INDENT || self.mode != Mode::Breaking;
                let inner = (indent + 2).min(DEEPEST_INDENT);
                self.put("case ");
                self.expr(scrutinee, COMPARISON, inner);
                self.put(if braces { " of {" } else { " of" });
                for (position, (pattern, body)) in alternatives.iter().enumerate() {
                    self.put(if braces && position > 0 { ";" } else { "" });
                    self.line(inner);
                    self.pattern(pattern, OPEN);
                    self.put(" ->");
                    self.branch(body, inner);
                    self.names.release(mark);
                }
                self.put(if braces { " }" } else { "" });
            }
        }
        self.names.release(mark);
    }

    fn binder(&mut self, local: Local) {
        if self.names.is_used(local) {
            self.declare(local);
            self.variable(local);
        } else {
            self.put("_");
        }
    }

    fn pattern(&mut self, pattern: &'p Pattern, least: u8) {
        match pattern {
            Pattern::Var(local) => self.binder(*local),
            Pattern::As(local, inner) if !self.names.is_used(*local) => self.pattern(inner, least),
            Pattern::As(local, inner) => self.bracketed(least == ATOM, |this| {
                this.binder(*local);
                this.put("@");
                this.pattern(inner, ATOM);
            }),
            Pattern::Literal(number) => self.put(&number.to_string()),
            Pattern::Build(Tag::Con(NIL), _) => self.put("[]"),
            Pattern::Build(Tag::Tuple(_), parts) => self.bracketed(true, |this| {
                for (position, part) in parts.iter().enumerate() {
                    this.put(if position > 0 { ", " } else { "" });
                    this.pattern(part, OPEN);
                }
            }),
            Pattern::Build(Tag::Con(CONS), parts) => self.bracketed(least > CONS_LEVEL, |this| {
                this.pattern(&parts[0], CONS_LEVEL + 1);
                this.put(" :: ");
                this.pattern(&parts[1], CONS_LEVEL);
            }),
            Pattern::Build(Tag::Con(id), fields) => {
                self.bracketed(least == ATOM && !fields.is_empty(), |this| {
                    this.put(&this.constructor_name(*id));
                    for field in fields {
                        this.put(" ");
                        this.pattern(field, ATOM);
                    }
                })
            }
        }
    }
}
