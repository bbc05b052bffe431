//! Names the element of a list at which the measure of a traversal is largest.
//!
//! To show `largest n [1 .. n] < n + 1` is to show something of every element, and statements have no
//! quantifier for that. It is enough to show it of one: `argmax n [1 .. n]`, where
//!
//! ```text
//! argmax n []        = 0
//! argmax n (k :: ks) = if largest n [k] < largest n ks then argmax n ks else k
//! ```
//!
//! Bounds on that, such as `1 <= argmax n [1 .. n]`, are then found like any others.

use unravel_lang::program::*;

use super::library::{Library, Role};
use super::write::call;

impl Library {
    pub fn is_argmax(&self, id: FunId) -> bool {
        self.argmaxes.values().any(|&it| it == id)
    }

    /// It has the parameters of `largest`, of which the one at `position` is a list of numbers.
    pub fn argmax(&mut self, largest: FunId, position: usize) -> FunId {
        if let Some(&id) = self.argmaxes.get(&(largest, position)) {
            return id;
        }
        let mut function = self.program[largest].clone();
        let id = FunId(self.program.functions.len() as u32);
        let span = function.span;
        let [first, rest] = ["k", "ks"].map(|name| {
            function.locals.push(name.into());
            Local(function.locals.len() as u32 - 1)
        });
        let variable = |local| ExprKind::Local(local).at(span);
        let with = |callee, list: Expr| {
            let mut args: Vec<Expr> = function.params.iter().copied().map(variable).collect();
            args[position] = list;
            call(callee, args, span)
        };
        let alone = ExprKind::List(vec![variable(first)]).at(span);
        let sides = Box::new([with(largest, alone), with(largest, variable(rest))]);
        let is_later = ExprKind::Prim(Relation::Less.into(), sides).at(span);
        let cell = [first, rest].map(|it| PatternKind::Var(it).at(span));
        let alternatives = vec![
            Alternative {
                pattern: PatternKind::Con(ConId::NIL, Vec::new()).at(span),
                body: ExprKind::Nat(0u32.into()).at(span),
            },
            Alternative {
                pattern: PatternKind::Con(ConId::CONS, cell.into()).at(span),
                body: ExprKind::conditional(is_later, with(id, variable(rest)), variable(first))
                    .at(span),
            },
        ];
        function.body =
            ExprKind::case(Sugar::Case, variable(function.params[position]), alternatives).at(span);
        function.name = format!("{}.argmax", function.name).into();
        function.body.number_sites(&mut 0);
        self.roles.insert(id, Role::Recursive);
        self.argmaxes.insert((largest, position), id);
        self.program.add_function(function)
    }
}
