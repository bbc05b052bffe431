//! Declares and defines the copy of a function for some shapes of arguments.

use unravel_lang::matching::Head;
use unravel_lang::program::*;
use unravel_lang::text::Span;
use unravel_lang::typing::Checker;

use super::lift::Lifted;
use super::limits::{MAX_COPIES, MAX_UNFOLDINGS};
use super::state::Specialiser;
use crate::analysis::record::{FunctionCopy, Shape};

impl Specialiser<'_> {
    /// The copy for these shapes. A new one is declared now, and defined in its turn.
    /// A copy of a function of the prelude has its place at the first `call` of it.
    pub(super) fn copy_for(
        &mut self,
        origin: FunId,
        shapes: Vec<Shape>,
        call: Span,
    ) -> Option<FunId> {
        let key = (origin, shapes);
        if let Some(&id) = self.copies.get(&key) {
            return Some(id);
        }
        if self.copies.len() >= MAX_COPIES + self.policy.component.len() {
            return None;
        }
        let program = &*self.program;
        let source = &self.program[origin];
        let shapes = &key.1;
        let mut locals = Vec::new();
        let name = |position| {
            source.params.get(position).map_or("x", |param: &Local| &source.locals[param.index()])
        };
        let args = shapes
            .iter()
            .enumerate()
            .map(|(position, shape)| shape.as_expr(program, name(position), &mut locals))
            .collect();
        let span = if program.in_prelude(origin) { call } else { source.span };
        let body = ExprKind::Call(Call { function: origin, site: 0, args }).at(span);
        let params: Vec<Local> = (0..locals.len() as u32).map(Local).collect();
        let (signature, kind) =
            if shapes.iter().all(Shape::is_hole) && shapes.len() == source.arity() {
                (source.signature.clone(), source.kind)
            } else {
                (
                    Checker::default().infer(program, &params, &body, locals.len()).ok()?,
                    FunctionKind::Declared,
                )
            };
        let name = copy_name(program, self.lifted, &source.name, shapes);
        let id = self.program.add_function(Function {
            name,
            span: body.span,
            signature,
            params,
            body,
            locals,
            measure: Vec::new(),
            requires: None,
            kind,
        });
        self.copies.insert(key, id);
        Some(id)
    }

    pub(super) fn define(
        &mut self,
        id: FunId,
        origin: FunId,
        shapes: Vec<Shape>,
    ) -> Option<FunctionCopy> {
        let span = self.program[id].span;
        self.locals = self.program[id].locals.clone();
        self.sites = 0;
        self.params = self.locals.len();
        self.unfoldings = MAX_UNFOLDINGS;
        self.named.clear();
        let mut holes = (0..).map(Local);
        let args = shapes.iter().map(|shape| shape.as_value(&mut holes, span)).collect();
        let body = self.body_of(origin, args, span)?;
        let function = &mut self.program.functions[id.index()];
        function.body = body;
        function.locals = std::mem::take(&mut self.locals);
        let derivation = std::mem::take(&mut self.derivation).into();
        Some(FunctionCopy { id, origin, shapes, derivation })
    }
}

/// The function's name, then the outermost name in each shape: `map_size`, `step_True`.
pub(super) fn copy_name(
    program: &Program,
    lifted: &Lifted,
    origin: &str,
    shapes: &[Shape],
) -> Name {
    let word = |shape: &Shape| match shape {
        Shape::Hole => None,
        Shape::Built(Head::Con(id), _) => Some(program[*id].name.to_string()),
        Shape::Built(Head::Nat(number), _) => Some(number.to_string()),
        Shape::Built(Head::Tuple(_), _) => Some("parts".to_owned()),
        Shape::Closure(function, _) => Some(program[lifted.owner(*function)].name.to_string()),
    };
    shapes
        .iter()
        .filter_map(word)
        .fold(origin.to_owned(), |name, word| format!("{name}_{word}"))
        .into()
}
