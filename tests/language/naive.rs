//! The evaluator against the plainest interpreter that could be written.

use std::collections::HashMap;

use num_bigint::BigUint;
use support::programs::arbitrary::Generator;
use unravel_lang::eval::evaluate;
use unravel_lang::program::*;
use unravel_lang::stack::with_stack;
use unravel_lang::text::Source;

use crate::{MODEST, program};

type Variables<'p> = HashMap<Local, Value<'p>>;

#[derive(Clone)]
enum Value<'p> {
    Nat(BigUint),
    /// With no constructor, a tuple.
    Data(Option<ConId>, Vec<Value<'p>>),
    Closure(&'p [Local], &'p Expr, std::rc::Rc<Variables<'p>>),
}

struct Interpreter<'p> {
    program: &'p Program,
    fuel: usize,
}

impl<'p> Interpreter<'p> {
    fn eval(&mut self, expr: &'p Expr, variables: &Variables<'p>) -> Option<Value<'p>> {
        self.fuel = self.fuel.checked_sub(1)?;
        let mut each = |exprs: &'p [Expr]| -> Option<Vec<Value<'p>>> {
            exprs.iter().map(|expr| self.eval(expr, variables)).collect()
        };
        Some(match &expr.kind {
            ExprKind::Local(local) => {
                self.fuel = self.fuel.checked_sub(variables[local].size() / 8)?;
                variables[local].clone()
            }
            ExprKind::Nat(n) => Value::Nat(n.clone()),
            ExprKind::Con(ConId::SUC, fields) => Value::Nat(each(fields)?[0].number() + 1u8),
            ExprKind::Con(id, fields) => Value::Data(Some(*id), each(fields)?),
            ExprKind::Tuple(parts) => Value::Data(None, each(parts)?),
            ExprKind::List(elements) => {
                let cons = |rest, first| Value::Data(Some(ConId::CONS), vec![first, rest]);
                each(elements)?.into_iter().rfold(Value::Data(Some(ConId::NIL), vec![]), cons)
            }
            ExprKind::Prim(prim, operands) => {
                let operands = each(&**operands)?;
                operate(*prim, operands[0].number(), operands[1].number())?
            }
            ExprKind::Call(call) => {
                let args = each(&call.args)?;
                let function = &self.program[call.function];
                let head = self.enter(&function.params, &function.body, Variables::new())?;
                self.apply(head, args)?
            }
            ExprKind::Apply(head, args) => {
                let args = each(args)?;
                let head = self.eval(head, variables)?;
                self.apply(head, args)?
            }
            ExprKind::Lambda(params, body) => self.enter(params, body, variables.clone())?,
            ExprKind::Case(case) => {
                let value = self.eval(&case.scrutinee, variables)?;
                let mut inner = variables.clone();
                let taken =
                    case.alternatives.iter().find(|it| bind(&it.pattern, &value, &mut inner));
                self.eval(&taken.unwrap().body, &inner)?
            }
        })
    }

    fn enter(
        &mut self,
        params: &'p [Local],
        body: &'p Expr,
        known: Variables<'p>,
    ) -> Option<Value<'p>> {
        match params {
            [] => self.eval(body, &known),
            _ => Some(Value::Closure(params, body, known.into())),
        }
    }

    fn apply(&mut self, head: Value<'p>, args: Vec<Value<'p>>) -> Option<Value<'p>> {
        args.into_iter().try_fold(head, |head, arg| {
            let Value::Closure(params, body, known) = head else { panic!("not a function") };
            let mut known = (*known).clone();
            known.insert(params[0], arg);
            self.enter(&params[1..], body, known)
        })
    }
}

/// Gives up on numbers so large that squaring them again and again would not end.
fn operate<'p>(prim: Prim, a: &BigUint, b: &BigUint) -> Option<Value<'p>> {
    let truth = |holds| Value::Data(Some(if holds { ConId::TRUE } else { ConId::FALSE }), vec![]);
    (a.bits() < 1000).then(|| match prim {
        Prim::Arithmetic(Operator::Add) => Value::Nat(a + b),
        Prim::Arithmetic(Operator::Monus) => Value::Nat(a.max(b) - b),
        Prim::Arithmetic(Operator::Multiply) => Value::Nat(a * b),
        Prim::Arithmetic(Operator::Divide) if b.bits() == 0 => Value::Nat(b.clone()),
        Prim::Arithmetic(Operator::Divide) => Value::Nat(a / b),
        Prim::Arithmetic(Operator::Remainder) if b.bits() == 0 => Value::Nat(a.clone()),
        Prim::Arithmetic(Operator::Remainder) => Value::Nat(a % b),
        Prim::Compare(Relation::Equal) => truth(a == b),
        Prim::Compare(Relation::Unequal) => truth(a != b),
        Prim::Compare(Relation::Less) => truth(a < b),
        Prim::Compare(Relation::LessEqual) => truth(a <= b),
        Prim::Compare(Relation::Greater) => truth(a > b),
        Prim::Compare(Relation::GreaterEqual) => truth(a >= b),
    })
}

fn bind<'p>(pattern: &Pattern, value: &Value<'p>, variables: &mut Variables<'p>) -> bool {
    if let PatternKind::Var(local) | PatternKind::As(local, _) = pattern.kind {
        variables.insert(local, value.clone());
    }
    let mut each = |parts: &[Pattern], fields: &[Value<'p>]| {
        parts.iter().zip(fields).all(|(part, field)| bind(part, field, variables))
    };
    match (&pattern.kind, value) {
        (PatternKind::As(_, inner), _) => bind(inner, value, variables),
        (PatternKind::Nat(n), _) => n == value.number(),
        (PatternKind::Con(_, less), Value::Nat(n)) => {
            n.bits() > 0 && each(less, &[Value::Nat(n - 1u8)])
        }
        (PatternKind::Con(id, parts), Value::Data(of, fields)) => {
            Some(*id) == *of && each(parts, fields)
        }
        (PatternKind::Tuple(parts), Value::Data(_, fields)) => each(parts, fields),
        _ => true,
    }
}

impl Value<'_> {
    /// Copying is charged for, since a value can double with each call.
    fn size(&self) -> usize {
        let Value::Data(_, parts) = self else { return 1 };
        1 + parts.iter().map(Value::size).sum::<usize>()
    }

    fn number(&self) -> &BigUint {
        let Value::Nat(n) = self else { panic!("not a number") };
        n
    }

    fn show(&self, program: &Program, as_field: bool) -> String {
        let each = |parts: &[Value], as_field| -> Vec<String> {
            parts.iter().map(|part| part.show(program, as_field)).collect()
        };
        match self {
            Value::Nat(n) => n.to_string(),
            Value::Closure(..) => "<function>".to_owned(),
            Value::Data(None, parts) => format!("({})", each(parts, false).join(", ")),
            Value::Data(Some(ConId::NIL), _) => "[]".to_owned(),
            Value::Data(Some(ConId::CONS), fields) => {
                let shown = each(fields, false);
                format!(
                    "[{}{}{}",
                    shown[0],
                    if shown[1] == "[]" { "" } else { ", " },
                    &shown[1][1..]
                )
            }
            Value::Data(Some(id), fields) if fields.is_empty() => program[*id].name.to_string(),
            Value::Data(..) if as_field => format!("({})", self.show(program, false)),
            Value::Data(Some(id), fields) => {
                format!("{} {}", program[*id].name, each(fields, true).join(" "))
            }
        }
    }
}

#[test]
fn random_programs_compute_what_the_naive_interpreter_does() {
    let mut generator = Generator::new(1);
    let mut compared = 0;
    for _ in 0..600 {
        let text = generator.program();
        let mut program = program(&text);
        for _ in 0..4 {
            let ty = generator.ty();
            let expression = Source::new("expression", generator.expr(ty, 4));
            let entry = unravel_lang::add_expression(&mut program, &expression).unwrap();
            let mut naive = Interpreter { program: &program, fuel: 400 };
            if let Some(value) = with_stack(|| naive.eval(&program[entry].body, &Variables::new()))
            {
                let expected = Ok(value.show(&program, false));
                assert_eq!(
                    evaluate(&program, entry, MODEST),
                    expected,
                    "{text}{}",
                    expression.text()
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "only {compared} expressions had a value");
}
