//! Takes a lemma apart into statements: `a && b ==> c && d` into `a, b ⊢ c` and `a, b ⊢ d`.
//!
//! Where the logic of a lemma compares two values with `==`, a statement says that they are the same.
//! A match inside a term becomes a function of its own, since terms have none.

use unravel_lang::program::*;
use unravel_lang::typing::Typing;

use super::library::{Library, TypedExpr};
use super::proof::{Literal, Statement, Variable};
use super::term::{Head, Term};
use super::write::{call, erased_function};

const MOST_CLAUSES: usize = 32;

/// Each list has a literal that holds.
type Clauses = Vec<Vec<Literal>>;

impl Variable {
    pub fn params_of(function: &Function) -> Vec<Variable> {
        let variable = |(position, ty): (usize, &Type)| Variable {
            name: function.param_name(position).clone(),
            ty: ty.clone(),
            is_equality: position < function.signature.equalities.len(),
        };
        function.param_types().enumerate().map(variable).collect()
    }
}

/// Fails if the lemma is too large.
pub fn clauses(library: &mut Library, lemma: FunId) -> Option<Vec<Statement>> {
    let written = library.program[lemma].clone();
    let typing = Typing::of(&library.program, &written)?;
    let body = Preparer { library, lemma: &written, typing }.formula(&written.body)?;
    let code = library.load(&Function { body, ..written.clone() })?;
    let variables = Variable::params_of(&written);
    let reader =
        ClauseReader { program: &library.program, params: &code.params, variables: &variables };
    let statement = |mut literals: Vec<Literal>| {
        let never = (Term::new(&library.program, Head::truth(false), Vec::new()), true);
        let conclusion = literals.pop().unwrap_or(never);
        let hypotheses = literals.into_iter().map(|(term, holds)| (term, !holds)).collect();
        let type_variables = written.signature.variables.clone();
        Statement {
            type_variables,
            variables: variables.clone(),
            hypotheses,
            conclusion,
            trigger: None,
            span: written.span,
        }
        .trimmed()
    };
    Some(reader.clauses(&code.body, true)?.into_iter().map(statement).collect())
}

struct Preparer<'p> {
    library: &'p mut Library,
    lemma: &'p Function,
    typing: Typing,
}

impl Preparer<'_> {
    fn formula(&mut self, expr: &Expr) -> Option<Expr> {
        let is_equality = |id: FunId| self.library.program[id].kind == FunctionKind::Equality;
        let equalities = &self.lemma.params[..self.lemma.signature.equalities.len()];
        let sides = match &expr.kind {
            ExprKind::Case(case) if case.sugar == Sugar::If => {
                let [yes, no] = [0, 1].map(|at| self.formula(&case.alternatives[at].body));
                return Some(
                    ExprKind::conditional(self.formula(&case.scrutinee)?, yes?, no?).at(expr.span),
                );
            }
            ExprKind::Call(Call { function: FunId::NOT, args, .. }) => {
                return Some(call(FunId::NOT, vec![self.formula(&args[0])?], expr.span));
            }
            ExprKind::Case(case) if is_comparison(case) => {
                // This is what `xs == []` has become.
                let sides =
                    vec![self.term(&case.scrutinee)?, constant(&case.alternatives[0].pattern)?];
                let [yes, no] = [0, 1].map(|at| case.alternatives[at].body.clone());
                return Some(
                    ExprKind::conditional(call(self.library.same, sides, expr.span), yes, no)
                        .at(expr.span),
                );
            }
            ExprKind::Call(Call { function, args, .. }) if is_equality(*function) => {
                &args[args.len() - 2..]
            }
            ExprKind::Apply(function, args) if matches!(function.kind, ExprKind::Local(it) if equalities.contains(&it)) => {
                args
            }
            _ => return self.term(expr),
        };
        let sides = sides.iter().map(|side| self.term(side)).collect::<Option<_>>()?;
        Some(call(self.library.same, sides, expr.span))
    }

    fn term(&mut self, expr: &Expr) -> Option<Expr> {
        match &expr.kind {
            ExprKind::Lambda(..) => Some(expr.clone()),
            // A section names its operand, and that needs no function.
            ExprKind::Case(case)
                if matches!(
                    &case.alternatives[..],
                    [Alternative {
                        pattern: Pattern { kind: PatternKind::Var(_), .. },
                        body: Expr { kind: ExprKind::Lambda(..), .. }
                    }]
                ) =>
            {
                let scrutinee = self.term(&case.scrutinee)?;
                Some(ExprKind::case(case.sugar, scrutinee, case.alternatives.clone()).at(expr.span))
            }
            ExprKind::Case(_) => {
                let free = expr.free_locals();
                let room = &mut 10_000;
                let params = free
                    .iter()
                    .map(|&it| Some((it, self.typing.local(it, room)?)))
                    .collect::<Option<_>>()?;
                let name = format!("{}.part", self.lemma.name);
                let part = erased_function(
                    self.lemma,
                    name,
                    params,
                    self.typing.expr(expr, room)?,
                    expr.clone(),
                );
                let args =
                    free.into_iter().map(|local| ExprKind::Local(local).at(expr.span)).collect();
                let part = self.library.program.add_function(part);
                self.library.matches.insert(part);
                Some(call(part, args, expr.span))
            }
            _ => {
                let mut parts = Vec::new();
                expr.each_child(|child| parts.push(self.term(child)));
                let mut parts = parts.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
                let mut copy = expr.clone();
                copy.each_child_mut(|child| *child = parts.next().expect("there is one for each"));
                Some(copy)
            }
        }
    }
}

/// Whether a match only tells one constant from all other values, and answers with a constant.
fn is_comparison(case: &Case) -> bool {
    let is_answer =
        |it: &Alternative| matches!(it.body.kind, ExprKind::Con(ConId::TRUE | ConId::FALSE, _));
    matches!(&case.alternatives[..], [first, rest]
        if matches!((&first.pattern.kind, &rest.pattern.kind), (PatternKind::Con(..), PatternKind::Any))
            && constant(&first.pattern).is_some() && is_answer(first) && is_answer(rest))
}

fn constant(pattern: &Pattern) -> Option<Expr> {
    let kind = match &pattern.kind {
        PatternKind::Nat(number) => ExprKind::Nat(number.clone()),
        PatternKind::Con(id, parts) => {
            ExprKind::Con(*id, parts.iter().map(constant).collect::<Option<_>>()?)
        }
        _ => return None,
    };
    Some(kind.at(pattern.span))
}

struct ClauseReader<'r> {
    program: &'r Program,
    params: &'r [Local],
    variables: &'r [Variable],
}

impl ClauseReader<'_> {
    /// The conjunctive normal form of the formula, or of its negation.
    fn clauses(&self, formula: &TypedExpr, holds: bool) -> Option<Clauses> {
        Some(match formula {
            TypedExpr::Make(Head::Con(id, _), _) if *id == ConId::truth(holds) => Vec::new(),
            TypedExpr::Make(Head::Con(..), _) => vec![Vec::new()],
            TypedExpr::Make(Head::Function(FunId::NOT, _), args) => {
                self.clauses(&args[0], !holds)?
            }
            TypedExpr::Match(test, alternatives) => {
                let [yes, no] = [0, 1].map(|at| self.clauses(&alternatives[at].1, holds));
                let (yes, no) = (yes?, no?);
                let mut all = Vec::new();
                for (answer, own, other) in [(true, &yes, &no), (false, &no, &yes)] {
                    // If the other branch always fails, this one need not wait for the test.
                    let is_forced =
                        other.iter().any(Vec::is_empty) && !own.iter().any(Vec::is_empty);
                    let unless = if is_forced || own.is_empty() {
                        vec![Vec::new()]
                    } else {
                        self.clauses(test, !answer)?
                    };
                    all.extend(
                        unless.iter().flat_map(|a| own.iter().map(move |b| [&a[..], b].concat())),
                    );
                }
                (all.len() <= MOST_CLAUSES).then_some(all)?
            }
            TypedExpr::Make(Head::Prim(Prim::Compare(Relation::Unequal)), sides) => {
                let sides = sides.iter().map(|side| self.term(side, &[])).collect();
                vec![vec![(
                    Term::new(self.program, Head::Prim(Relation::Equal.into()), sides),
                    !holds,
                )]]
            }
            atom => vec![vec![(self.term(atom, &[]), holds)]],
        })
    }

    fn term(&self, node: &TypedExpr, bound: &[(Local, Term)]) -> Term {
        match node {
            TypedExpr::Local(local) => match self.params.iter().position(|param| param == local) {
                Some(index) => Term::variable(index, self.variables[index].ty.clone()),
                None => {
                    bound.iter().find(|(own, _)| own == local).expect("it is in scope").1.clone()
                }
            },
            TypedExpr::Make(head, args) => Term::new(
                self.program,
                head.clone(),
                args.iter().map(|arg| self.term(arg, bound)).collect(),
            ),
            TypedExpr::Match(value, alternatives) => {
                let (PatternKind::Var(local), body) = (&alternatives[0].0.kind, &alternatives[0].1)
                else {
                    unreachable!("any other match has become a function")
                };
                self.term(body, &[bound, &[(*local, self.term(value, bound))]].concat())
            }
        }
    }
}
