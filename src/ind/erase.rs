//! Erases bounds, facts and proofs, which leaves an ordinary program for the evaluator.
//!
//! A hypothesis becomes a plain call that passes the captured parameters along. A definition
//! that only applies a step to its continuations gets the step's body, so that the program runs
//! as fast as its source.

use unravel_lang::program as rec;
use unravel_lang::text::Span;

use super::tree::*;

/// How many nodes may be copied out of steps, in all.
const COPY_BUDGET: usize = 200_000;

/// The program, added to the prelude. It must be one that the kernel accepts. Its definitions
/// are in scope by their names, except the erased, and those with preconditions, which nothing would check.
pub fn erase(program: &Program) -> rec::Program {
    let mut erased = unravel_lang::prelude();
    for (id, data) in program.data.iter().enumerate().skip(BUILT_IN_TYPES) {
        let name = rec::Name::new(&data.name);
        erased.scope.types.insert(name.clone(), rec::DataId(id as u32));
        erased.data.push(rec::DataType {
            name,
            span: Span::default(),
            params: names(&data.params),
            constructors: Vec::new(),
        });
    }
    for (id, constructor) in program.constructors.iter().enumerate().skip(erased.constructors.len())
    {
        let id = rec::ConId(id as u32);
        let name = rec::Name::new(&constructor.name);
        erased.scope.constructors.insert(name.clone(), id);
        erased.data[constructor.data.index()].constructors.push(id);
        let data = rec::DataId(constructor.data.index() as u32);
        let fields = constructor.fields.iter().map(ty).collect();
        erased.constructors.push(rec::Constructor { name, data, fields });
    }
    let first = erased.functions.len();
    let mut budget = COPY_BUDGET;
    for definition in &program.definitions {
        let eraser = Eraser { program, first, definition, offset: 0, continuations: &[] };
        let id = erased.add_function(eraser.function(&mut budget));
        if definition.contract.is_unconditional() && !definition.is_erased {
            erased.scope.functions.insert(rec::Name::new(&definition.name), id);
        } else {
            // The name must not be left to mean the prelude's function.
            erased.scope.functions.remove(&*definition.name);
        }
    }
    erased
}

fn names(names: &[Name]) -> Vec<rec::Name> {
    names.iter().map(rec::Name::new).collect()
}

fn ty(declared: &Type) -> rec::Type {
    match declared {
        Type::Var(index) => rec::Type::Var(*index as u32),
        Type::Data(data, arguments) => {
            rec::Type::Data(rec::DataId(data.index() as u32), arguments.iter().map(ty).collect())
        }
        Type::Tuple(parts) => rec::Type::Tuple(parts.iter().map(ty).collect()),
        Type::Arrow(parts) => rec::Type::arrow(ty(&parts.0), ty(&parts.1)),
    }
}

fn operator(operator: Operator) -> rec::Operator {
    match operator {
        Operator::Add => rec::Operator::Add,
        Operator::Monus => rec::Operator::Monus,
        Operator::Multiply => rec::Operator::Multiply,
        Operator::Divide => rec::Operator::Divide,
        Operator::Remainder => rec::Operator::Remainder,
    }
}

fn relation(relation: Relation) -> rec::Relation {
    match relation {
        Relation::Less => rec::Relation::Less,
        Relation::LessEqual => rec::Relation::LessEqual,
        Relation::Equal => rec::Relation::Equal,
        Relation::Unequal => rec::Relation::Unequal,
        Relation::GreaterEqual => rec::Relation::GreaterEqual,
        Relation::Greater => rec::Relation::Greater,
    }
}

fn kept(params: &[(Local, Sort)]) -> impl Iterator<Item = Local> {
    params.iter().filter(|(_, sort)| !matches!(sort, Sort::Bound(_))).map(|(local, _)| *local)
}

fn values(args: &[Argument]) -> impl Iterator<Item = &Expr> {
    args.iter().filter_map(Argument::value)
}

fn node_count(expr: &Expr) -> usize {
    let mut count = 1;
    expr.each_child(|child| count += node_count(child));
    count
}

struct Eraser<'p> {
    program: &'p Program,
    /// The index of the function that the first definition becomes.
    first: usize,
    definition: &'p Definition,
    /// Added to each variable, to keep those of a copied step apart.
    offset: usize,
    /// In a copied step, the function that each continuation is.
    continuations: &'p [(Local, DefId)],
}

impl Eraser<'_> {
    fn function(&self, budget: &mut usize) -> rec::Function {
        let Definition { name, contract, equalities, locals, body, .. } = self.definition;
        let mut locals = names(locals);
        let body = if self.definition.is_erased {
            rec::ExprKind::Tuple(Vec::new()).at(Span::default())
        } else {
            self.copy_of_step(&mut locals, budget).unwrap_or_else(|| self.expr(body))
        };
        let whole =
            contract.params.iter().rfold(ty(&contract.result), |result, (_, sort)| match sort {
                Sort::Value(param) => rec::Type::arrow(ty(param), result),
                Sort::Bound(_) | Sort::Continuation(_) => result,
            });
        rec::Function {
            name: rec::Name::new(name),
            span: Span::default(),
            signature: rec::Signature {
                variables: names(&contract.variables),
                equalities: contract.compared(*equalities).map(|at| at as u32).collect(),
                ty: whole,
            },
            params: kept(&contract.params).map(|local| self.local(local)).collect(),
            body,
            locals,
            measure: Vec::new(),
            requires: None,
            kind: rec::FunctionKind::Declared,
        }
    }

    fn copy_of_step(&self, locals: &mut Vec<rec::Name>, budget: &mut usize) -> Option<rec::Expr> {
        let ExprKind::Call(Callee::Definition(id), args) = self.definition.body.unproved() else {
            return None;
        };
        let step = &self.program[*id];
        let mut continuations = Vec::new();
        let mut bindings = Vec::new();
        for ((local, sort), arg) in step.contract.params.iter().zip(args) {
            match (sort, arg) {
                (Sort::Continuation(_), Argument::Value(lambda)) => {
                    continuations.push((*local, self.forwarded(lambda)?))
                }
                (Sort::Value(_), Argument::Value(value)) => bindings.push((*local, value)),
                _ => return None,
            }
        }
        if continuations.is_empty() || !step.inductions.is_empty() || !step.groups.is_empty() {
            return None;
        }
        *budget = budget.checked_sub(node_count(&step.body))?;
        let copy = Eraser {
            definition: step,
            offset: locals.len(),
            continuations: &continuations,
            ..*self
        };
        locals.extend(names(&step.locals));
        Some(bindings.into_iter().rfold(copy.expr(&step.body), |body, (local, value)| {
            let pattern = rec::PatternKind::Var(copy.local(local)).at(Span::default());
            rec::ExprKind::bind(pattern, self.expr(value), body).at(Span::default())
        }))
    }

    /// The definition that a lambda passes its parameters to, if that is all that it does.
    fn forwarded(&self, lambda: &Expr) -> Option<DefId> {
        let ExprKind::Lambda(params, body) = &lambda.kind else { return None };
        let ExprKind::Call(
            Callee::Definition(id) | Callee::Hypothesis { definition: id, .. },
            args,
        ) = body.unproved()
        else {
            return None;
        };
        let passed = values(args)
            .map(|arg| if let ExprKind::Local(local) = arg.kind { Some(local) } else { None });
        let all = kept(&self.program[*id].contract.params).count() == params.len();
        (all && passed.eq(params.iter().copied().map(Some))).then_some(*id)
    }

    fn local(&self, local: Local) -> rec::Local {
        rec::Local((self.offset + local.index()) as u32)
    }

    fn variable(&self, local: Local) -> rec::Expr {
        rec::ExprKind::Local(self.local(local)).at(Span::default())
    }

    fn exprs(&self, exprs: &[Expr]) -> Vec<rec::Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&self, expr: &Expr) -> rec::Expr {
        let prim = |prim, operands: &[Expr; 2]| {
            rec::ExprKind::Prim(prim, Box::new(operands.each_ref().map(|each| self.expr(each))))
        };
        let kind = match &expr.kind {
            ExprKind::By(inner, _) => return self.expr(inner),
            ExprKind::Step(_, parts) => return self.expr(&parts[1]),
            ExprKind::Same(_) => unreachable!("the kernel allows this only in what is erased"),
            ExprKind::Local(local) => return self.variable(*local),
            ExprKind::Literal(number) => rec::ExprKind::Nat(number.clone()),
            ExprKind::Build(Tag::Con(id), fields) => {
                rec::ExprKind::Con(rec::ConId(id.index() as u32), self.exprs(fields))
            }
            ExprKind::Build(Tag::Tuple(_), parts) => rec::ExprKind::Tuple(self.exprs(parts)),
            ExprKind::List(elements) => rec::ExprKind::List(self.exprs(elements)),
            ExprKind::Arithmetic(own, operands) => prim(operator(*own).into(), operands),
            ExprKind::Compare(own, operands) => prim(relation(*own).into(), operands),
            ExprKind::Call(callee, args) => {
                self.call(*callee, values(args).map(|arg| self.expr(arg)))
            }
            ExprKind::Apply(function, args) => {
                rec::ExprKind::Apply(Box::new(self.expr(function)), self.exprs(args))
            }
            ExprKind::Lambda(params, body) => rec::ExprKind::Lambda(
                params.iter().map(|&param| self.local(param)).collect(),
                Box::new(self.expr(body)),
            ),
            ExprKind::Case(scrutinee, alternatives) => {
                let alternative = |(pattern, body): &(_, _)| rec::Alternative {
                    pattern: self.pattern(pattern),
                    body: self.expr(body),
                };
                rec::ExprKind::case(
                    rec::Sugar::Case,
                    self.expr(scrutinee),
                    alternatives.iter().map(alternative).collect(),
                )
            }
        };
        kind.at(Span::default())
    }

    fn call(&self, callee: Callee, args: impl Iterator<Item = rec::Expr>) -> rec::ExprKind {
        let (id, captured) = match callee {
            Callee::Definition(id) => (id, 0),
            Callee::Hypothesis { position, definition } => (definition, position),
            Callee::Continuation(local) => {
                match self.continuations.iter().find(|(known, _)| *known == local) {
                    Some(&(_, id)) => (id, 0),
                    None => {
                        return rec::ExprKind::Apply(
                            Box::new(self.variable(local)),
                            args.collect(),
                        );
                    }
                }
            }
        };
        let captured =
            kept(&self.definition.contract.params[..captured]).map(|local| self.variable(local));
        let function = rec::FunId((self.first + id.index()) as u32);
        rec::ExprKind::Call(rec::Call { function, site: 0, args: captured.chain(args).collect() })
    }

    fn pattern(&self, pattern: &Pattern) -> rec::Pattern {
        let each = |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect();
        let kind = match pattern {
            Pattern::Var(local) => rec::PatternKind::Var(self.local(*local)),
            Pattern::As(local, inner) => {
                rec::PatternKind::As(self.local(*local), Box::new(self.pattern(inner)))
            }
            Pattern::Literal(number) => rec::PatternKind::Nat(number.clone()),
            Pattern::Build(Tag::Con(id), fields) => {
                rec::PatternKind::Con(rec::ConId(id.index() as u32), each(fields))
            }
            Pattern::Build(Tag::Tuple(_), parts) => rec::PatternKind::Tuple(each(parts)),
        };
        kind.at(Span::default())
    }
}
