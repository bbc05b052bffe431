//! Derives from a type the functions that count its constructors.
//!
//! For `data Tree = Leaf Nat | Node (List Tree)` they call each other, as the types do:
//!
//! ```text
//! count.ofTree (Leaf _)    = 1              count.ofListTree []        = 0
//! count.ofTree (Node kids) = 1 + …kids      count.ofListTree (t :: ts) = 1 + …t + …ts
//! ```
//!
//! Unlike the size of a tree, its count stays the same when the numbers in it grow.

use indexmap::IndexSet;
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::library::{Count, Library, Role};
use super::write::call;

/// A type that is made of more than this many others has no count. An irregular one has no end of them.
const MOST_TYPES: usize = 16;

/// The types of the fields of a value. A number has none here.
fn field_types(program: &Program, ty: &Type) -> Vec<Type> {
    match ty {
        Type::Data(DataId::NAT, _) | Type::Var(_) | Type::Arrow(_) => Vec::new(),
        Type::Tuple(parts) => parts.clone(),
        Type::Data(data, arguments) => {
            let constructors = program[*data].constructors.iter();
            constructors.flat_map(|&id| program.fields_at(id, arguments)).collect()
        }
    }
}

/// The types of all the proper parts that a value can have.
fn part_types(program: &Program, ty: &Type) -> Option<IndexSet<Type>> {
    let mut found: IndexSet<Type> = field_types(program, ty).into_iter().collect();
    let mut done = 0;
    while let Some(next) = found.get_index(done) {
        found.extend(field_types(program, &next.clone()));
        done += 1;
        if found.len() > MOST_TYPES {
            return None;
        }
    }
    Some(found)
}

/// Whether a value of the first type can have a proper part of the second.
fn contains(program: &Program, whole: &Type, part: &Type) -> bool {
    part_types(program, whole).is_some_and(|parts| parts.contains(part))
}

/// The types with their variables numbered as they turn up, and a name for each variable.
pub fn renumbered(types: &[Type]) -> (Vec<Type>, Vec<Name>) {
    fn renumber(ty: &Type, seen: &mut IndexSet<u32>) -> Type {
        let mut each = |parts: &[Type]| parts.iter().map(|it| renumber(it, seen)).collect();
        match ty {
            Type::Data(data, arguments) => Type::Data(*data, each(arguments)),
            Type::Tuple(parts) => Type::Tuple(each(parts)),
            Type::Arrow(ends) => Type::arrow(renumber(&ends.0, seen), renumber(&ends.1, seen)),
            Type::Var(index) => Type::Var(seen.insert_full(*index).0 as u32),
        }
    }
    let mut seen = IndexSet::new();
    let types = types.iter().map(|ty| renumber(ty, &mut seen)).collect();
    (types, (1..=seen.len()).map(|number| format!("t{number}").into()).collect())
}

fn type_name(program: &Program, ty: &Type) -> String {
    let (head, parts) = match ty {
        Type::Data(data, arguments) => (program[*data].name.as_str(), &arguments[..]),
        Type::Tuple(parts) => ("", &parts[..]),
        Type::Var(_) | Type::Arrow(_) => ("", &[][..]),
    };
    head.to_owned() + &parts.iter().map(|it| type_name(program, it)).collect::<String>()
}

impl Library {
    /// The function that counts so in a value of the type, unless there is nothing to count. Two
    /// ways of counting that come to the same have one function.
    pub fn count(&mut self, ty: &Type, mut count: Count) -> Option<FunId> {
        let program = &self.program;
        let parts = part_types(program, ty)?;
        if count == Count::Size && !parts.contains(&Type::NAT) {
            count = Count::Constructors;
        }
        let is_other = |part: &Type| contains(program, part, part) && !contains(program, part, ty);
        if count == Count::Constructors && !parts.iter().any(is_other) {
            count = Count::Spine;
        }
        let is_recursive = parts.contains(ty);
        if count == Count::Cells {
            if !field_types(program, ty).contains(ty) {
                return None;
            }
            if !parts.iter().any(|part| part != ty && contains(program, part, ty)) {
                count = Count::Spine;
            }
        }
        if !is_recursive && count == Count::Spine {
            return None;
        }

        let is_length = count == Count::Cells
            || count == Count::Spine
                && parts.iter().all(|it| it == ty || !contains(program, it, ty));
        if is_length && matches!(ty, Type::Data(DataId::LIST, _)) && self.length.is_some() {
            return self.length;
        }

        let (mut types, variables) = renumbered(std::slice::from_ref(ty));
        let ty = types.remove(0);
        if let Some(id) = self.counts.iter().find(|(_, it)| **it == (ty.clone(), count)) {
            return Some(*id.0);
        }
        let word = match count {
            Count::Cells => "cells",
            Count::Spine => "count",
            Count::Constructors => "total",
            Count::Size => "size",
        };
        let name = format!("{word}.of{}", type_name(program, &ty));
        let signature = Signature::new(variables, Vec::new(), Type::arrow(ty.clone(), Type::NAT));
        let span = Span::default();
        let mut function = Function::declared(name.into(), span, signature, FunctionKind::Erased);
        function.params = vec![Local(0)];
        function.locals = vec!["value".into()];
        // It has its number before its body, which may call it.
        let id = self.program.add_function(function.clone());
        self.counts.insert(id, (ty.clone(), count));
        self.roles.insert(id, if is_recursive { Role::Recursive } else { Role::Plain });
        if matches!(ty, Type::Tuple(_)) {
            self.dispatchers.insert(id);
        }
        let clauses = self.count_clauses(&ty, count, is_recursive, &mut function.locals);
        function.body =
            ExprKind::case(Sugar::Case, ExprKind::Local(Local(0)).at(span), clauses).at(span);
        function.body.number_sites(&mut 0);
        self.program.functions[id.index()] = function;
        Some(id)
    }

    fn count_clauses(
        &mut self,
        ty: &Type,
        count: Count,
        is_recursive: bool,
        locals: &mut Vec<Name>,
    ) -> Vec<Alternative> {
        let span = Span::default();
        let cases: Vec<(Option<ConId>, Vec<Type>)> = match ty {
            Type::Data(data, arguments) => {
                let constructors = self.program[*data].constructors.iter();
                constructors.map(|&id| (Some(id), self.program.fields_at(id, arguments))).collect()
            }
            _ => vec![(None, field_types(&self.program, ty))],
        };
        let mut clauses = Vec::new();
        for (constructor, fields) in cases {
            let mut summands = Vec::new();
            if is_recursive && constructor.is_some() && !fields.is_empty() {
                summands.push(ExprKind::Nat(1u32.into()).at(span));
            }
            let mut patterns = Vec::new();
            for field in &fields {
                let local = Local(locals.len() as u32);
                locals.push("x".into());
                patterns.push(PatternKind::Var(local).at(span));
                let value = ExprKind::Local(local).at(span);
                if *field == Type::NAT {
                    summands.extend((count == Count::Size).then_some(value));
                    continue;
                }
                let is_counted = match count {
                    Count::Cells => field == ty,
                    Count::Spine => contains(&self.program, field, ty),
                    Count::Constructors | Count::Size => true,
                };
                if is_counted {
                    summands.extend(self.count(field, count).map(|id| call(id, vec![value], span)));
                }
            }
            let add = |a, b| ExprKind::Prim(Operator::Add.into(), Box::new([a, b])).at(span);
            let body = summands.into_iter().reduce(add);
            let pattern = match constructor {
                Some(id) => PatternKind::Con(id, patterns),
                None => PatternKind::Tuple(patterns),
            };
            let body = body.unwrap_or(ExprKind::Nat(0u32.into()).at(span));
            clauses.push(Alternative { pattern: pattern.at(span), body });
        }
        clauses
    }
}
