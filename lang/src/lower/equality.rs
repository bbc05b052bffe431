//! Derives `==` for data types and tuples, as ordinary functions that are checked like any other.
//!
//! `List.equal` takes the equality of the elements as a parameter. A type that recurses through
//! another, as `data Rose = Rose (List Rose)` does, would then have to pass itself along. So it gets a
//! version for just `List Rose` instead, and every recursive call is plainly on a part.

use hashbrown::{HashMap, HashSet};

use crate::program::*;
use crate::stack::one_level_down;
use crate::text::{Diagnostic, Span, codes};

/// How many parts the type of such a version may have. Only `Bush (Bush a)` and its like need more.
const MOST_PARTS: usize = 40;

/// What a function has for comparing values.
pub struct Passed {
    /// The parameter for each of its type variables that has `Eq`.
    pub params: Vec<(u32, Local)>,
    /// The place in the source that needs an equality.
    pub span: Span,
}

/// The functions that have been derived.
#[derive(Default)]
pub struct Equalities {
    /// By their type, whose variables are numbered from left to right.
    derived: HashMap<Type, FunId>,
    /// The data types in the type whose function is being derived.
    around: Vec<DataId>,
}

fn call(function: FunId, args: Vec<Expr>, span: Span) -> Expr {
    ExprKind::Call(Call { function, site: 0, args }).at(span)
}

fn data_types(ty: &Type, found: &mut Vec<DataId>) {
    if let Type::Data(data, _) = ty {
        found.push(*data);
    }
    if let Type::Data(_, parts) | Type::Tuple(parts) = ty {
        for part in parts {
            data_types(part, found);
        }
    }
}

/// The pattern that matches just the value of a small constant.
fn as_pattern(expr: &Expr, depth: usize) -> Option<Pattern> {
    let depth = depth.checked_sub(1)?;
    let each = |parts: &[Expr]| parts.iter().map(|it| as_pattern(it, depth)).collect::<Option<_>>();
    let kind = match &expr.kind {
        ExprKind::Nat(number) => PatternKind::Nat(number.clone()),
        ExprKind::Con(id, fields) => PatternKind::Con(*id, each(fields)?),
        _ => return None,
    };
    Some(kind.at(expr.span))
}

impl Equalities {
    /// Whether the operands are equal or, if that is not `wanted`, unequal.
    pub fn comparison(
        &mut self,
        program: &mut Program,
        ty: &Type,
        passed: &Passed,
        operands: [Expr; 2],
        wanted: bool,
    ) -> Result<Expr, Diagnostic> {
        let span = passed.span;
        // `xs == []` is a match, so that each branch knows what `xs` is.
        let can_fail = |pattern: &Pattern| matches!(pattern.kind, PatternKind::Con(id, _) if program.siblings(id).len() > 1);
        for side in [1, 0] {
            if let Some(pattern) = as_pattern(&operands[side], 3).filter(can_fail) {
                let answer =
                    |pattern, holds| Alternative { pattern, body: ExprKind::truth(holds).at(span) };
                let alternatives =
                    vec![answer(pattern, wanted), answer(Pattern::otherwise(), !wanted)];
                let [first, second] = operands;
                let other = if side == 1 { first } else { second };
                return Ok(ExprKind::case(Sugar::Case, other, alternatives).at(span));
            }
        }
        let equal = self.test(program, ty, passed, operands.into())?;
        Ok(if wanted { equal } else { call(FunId::NOT, vec![equal], span) })
    }

    /// The equality of a type, applied to two operands or to none.
    pub fn test(
        &mut self,
        program: &mut Program,
        ty: &Type,
        passed: &Passed,
        operands: Vec<Expr>,
    ) -> Result<Expr, Diagnostic> {
        let span = passed.span;
        let kind = match ty {
            Type::Var(variable) => {
                let found = passed.params.iter().find(|(own, _)| own == variable);
                let param = ExprKind::Local(found.expect("the types have been checked").1);
                if operands.is_empty() {
                    param
                } else {
                    ExprKind::Apply(Box::new(param.at(span)), operands)
                }
            }
            Type::Data(DataId::NAT, _) => match <[Expr; 2]>::try_from(operands) {
                Ok(both) => ExprKind::Prim(Relation::Equal.into(), Box::new(both)),
                Err(none) => return Ok(call(FunId::EQUAL_NAT, none, span)),
            },
            Type::Data(..) | Type::Tuple(_) => {
                let mut parameters = Vec::new();
                let general = self.generalise(program, ty, &mut parameters);
                let function = self.derive(program, general, parameters.len(), span)?;
                let mut args = Vec::new();
                for parameter in parameters {
                    args.push(self.test(program, parameter, passed, Vec::new())?);
                }
                args.extend(operands);
                return Ok(call(function, args, span));
            }
            Type::Arrow(_) => unreachable!("the types have been checked"),
        };
        Ok(kind.at(span))
    }

    /// The type with a variable for each argument that cannot lead back to what is being derived.
    /// Those arguments are added to `parameters`.
    fn generalise<'t>(
        &self,
        program: &Program,
        ty: &'t Type,
        parameters: &mut Vec<&'t Type>,
    ) -> Type {
        let mut each = |parts: &'t [Type]| {
            let part = |part: &'t Type| {
                if self.leads_back(program, part) {
                    return self.generalise(program, part, parameters);
                }
                parameters.push(part);
                Type::Var(parameters.len() as u32 - 1)
            };
            parts.iter().map(part).collect()
        };
        match ty {
            Type::Data(data, parts) => Type::Data(*data, each(parts)),
            Type::Tuple(parts) => Type::Tuple(each(parts)),
            Type::Var(_) | Type::Arrow(_) => ty.clone(),
        }
    }

    fn leads_back(&self, program: &Program, ty: &Type) -> bool {
        let mut pending = Vec::new();
        let mut seen = HashSet::new();
        data_types(ty, &mut pending);
        while let Some(data) = pending.pop().filter(|_| !self.around.is_empty()) {
            if self.around.contains(&data) {
                return true;
            }
            if seen.insert(data) {
                for field in program[data].constructors.iter().flat_map(|&id| &program[id].fields) {
                    data_types(field, &mut pending);
                }
            }
        }
        false
    }

    /// The function for a type with this many variables.
    fn derive(
        &mut self,
        program: &mut Program,
        ty: Type,
        variables: usize,
        span: Span,
    ) -> Result<FunId, Diagnostic> {
        if let Some(&known) = self.derived.get(&ty) {
            return Ok(known);
        }
        let mut words = Vec::new();
        name_parts(program, &ty, &mut words);
        if words.len() > MOST_PARTS {
            let title = format!(
                "the limit of {MOST_PARTS} on the types that `==` is derived for was reached"
            );
            return Err(Diagnostic::new(codes::EQUALITY_TOO_LARGE, title)
                .at(span, "this type holds itself as an argument of itself, ever more deeply")
                .with_hint("write the comparison as a function of your own"));
        }
        let names = (0..variables).map(|at| match u8::try_from(at) {
            Ok(letter @ 0..26) => char::from(b'a' + letter).to_string().into(),
            _ => format!("t{at}").into(),
        });
        let signature = Signature::new(
            names.collect(),
            (0..variables as u32).collect(),
            Type::equality(ty.clone()),
        );
        let name = format!("{}.equal", words.join(".")).into();
        let id =
            program.add_function(Function::declared(name, span, signature, FunctionKind::Equality));
        self.derived.insert(ty.clone(), id);

        let mut around = Vec::new();
        data_types(&ty, &mut around);
        around.retain(|data| !data.in_prelude());
        let outer = std::mem::replace(&mut self.around, around);
        let defined = one_level_down(|| self.define(program, id, &ty, span));
        self.around = outer;
        defined.map(|()| id)
    }

    /// A clause for each constructor, which compares the fields from left to right.
    fn define(
        &mut self,
        program: &mut Program,
        id: FunId,
        ty: &Type,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let variables = &program[id].signature.variables;
        let mut locals: Vec<Name> =
            variables.iter().map(|name| format!("eq_{name}").into()).collect();
        let passed =
            Passed { params: (0..locals.len() as u32).map(|at| (at, Local(at))).collect(), span };
        locals.extend(["x".into(), "y".into()]);
        let params: Vec<Local> = (0..locals.len() as u32).map(Local).collect();
        let shapes: Vec<(Option<ConId>, Vec<Type>)> = match ty {
            Type::Data(data, arguments) => {
                let shape = |&id: &ConId| (Some(id), program.fields_at(id, arguments));
                program[*data].constructors.iter().map(shape).collect()
            }
            Type::Tuple(parts) => vec![(None, parts.clone())],
            Type::Var(_) | Type::Arrow(_) => unreachable!("these have no function of their own"),
        };
        let variable = |local| ExprKind::Local(local).at(span);
        let mut alternatives = Vec::new();
        for (constructor, fields) in &shapes {
            let sides = ["x", "y"].map(|side| {
                let first = locals.len() as u32;
                locals.extend((1..=fields.len()).map(|number| format!("{side}{number}").into()));
                (first..locals.len() as u32).map(Local).collect::<Vec<_>>()
            });
            let mut tests = Vec::new();
            for (at, field) in fields.iter().enumerate() {
                let operands = sides.iter().map(|side| variable(side[at])).collect();
                tests.push(self.test(program, field, &passed, operands)?);
            }
            let patterns = sides.map(|side| {
                let parts =
                    side.into_iter().map(|local| PatternKind::Var(local).at(span)).collect();
                match constructor {
                    Some(id) => PatternKind::Con(*id, parts).at(span),
                    None => PatternKind::Tuple(parts).at(span),
                }
            });
            let pattern = PatternKind::Tuple(patterns.into()).at(span);
            alternatives.push(Alternative { pattern, body: all_of(tests, span) });
        }
        if shapes.len() > 1 {
            let pattern = PatternKind::Tuple(vec![Pattern::otherwise(); 2]).at(span);
            alternatives.push(Alternative { pattern, body: ExprKind::truth(false).at(span) });
        }
        let compared =
            ExprKind::Tuple(params[params.len() - 2..].iter().copied().map(variable).collect());
        let mut body = ExprKind::case(Sugar::Clauses, compared.at(span), alternatives).at(span);
        body.number_sites(&mut 0);
        let function = &mut program.functions[id.index()];
        (function.params, function.body, function.locals) = (params, body, locals);
        Ok(())
    }
}

/// `a && b && …`, grouped in halves so that a constructor with many fields nests little.
fn all_of(mut tests: Vec<Expr>, span: Span) -> Expr {
    const CHAINED: usize = 16;
    if tests.len() <= 1 {
        return tests.pop().unwrap_or_else(|| ExprKind::truth(true).at(span));
    }
    let rest = tests.split_off(if tests.len() > CHAINED { tests.len() / 2 } else { 1 });
    let fails = ExprKind::truth(false).at(span);
    ExprKind::conditional(all_of(tests, span), all_of(rest, span), fails).at(span)
}

fn name_parts(program: &Program, ty: &Type, words: &mut Vec<String>) {
    let (word, parts) = match ty {
        Type::Data(data, parts) => (program[*data].name.to_string(), parts),
        Type::Tuple(parts) => (format!("Tuple{}", parts.len()), parts),
        Type::Var(_) | Type::Arrow(_) => return,
    };
    words.push(word);
    for part in parts {
        name_parts(program, part, words);
    }
}
