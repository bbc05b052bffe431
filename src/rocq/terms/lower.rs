//! From a function of the source to a typed [`Code`], with each match as its decision tree.

use std::rc::Rc;

use hashbrown::HashMap;
use num_bigint::BigUint;
use unravel_lang::matching::{self, Head, Place, Tree, decision_tree};
use unravel_lang::program::{self as rec, *};
use unravel_lang::typing::Typing;

use super::term::{Branch, Call, Callee, Code, Match, Term, Var, heads};
use crate::analysis::record::{Point, Points};
use crate::rocq::obstacle::{Budget, DEEPEST_TERM, Exported, Obstacle};

const TREE_BUDGET: usize = 200_000;
/// The largest number that a pattern is taken apart for, one successor at a time.
const SMALL_NUMBER: u32 = 8;

pub fn lower(program: &Program, id: FunId, budget: &Budget) -> Exported<Code> {
    let function = &program[id];
    let typing = Typing::of(program, function).expect("a loaded program is well typed");
    let points = Points::new(id, None, &function.body);
    let mut lowering = Lowering {
        program,
        id,
        function,
        typing,
        budget,
        points,
        locals: Default::default(),
        lambdas: Default::default(),
        depth: 0,
    };
    lowering.code(&function.params, &function.body, &function.body)
}

struct Lowering<'a> {
    program: &'a Program,
    id: FunId,
    function: &'a Function,
    typing: Typing,
    budget: &'a Budget,
    /// Those of the body that is being lowered: the function's, or a lambda's.
    points: Points,
    locals: HashMap<Local, Term>,
    /// A lambda is lowered once, however many cases repeat it.
    lambdas: HashMap<*const Expr, Rc<Code>>,
    depth: usize,
}

/// One match, and the term at each of its places that has been reached.
struct Places<'e> {
    case: &'e Case,
    point: Point,
    terms: HashMap<Place, Term>,
}

impl Lowering<'_> {
    fn code(&mut self, params: &[Local], body: &Expr, whole: &Expr) -> Exported<Code> {
        let vars: Vec<Var> =
            params.iter().map(|&local| self.var(local)).collect::<Exported<_>>()?;
        let inner = params.iter().copied().zip(vars.iter().map(Var::term)).collect();
        let outer = std::mem::replace(&mut self.locals, inner);
        let result = self.ty(body)?;
        let body = self.expr(body)?;
        self.locals = outer;
        let variables = self.function.signature.variables.len();
        let written = (whole.span, params.last().copied());
        Ok(Code { written, variables, params: vars, result, body })
    }

    fn var(&mut self, local: Local) -> Exported<Var> {
        let ty = self.budget.lend(|room| self.typing.local(local, room))?;
        Ok(Var::new(self.function.locals[local.index()].clone(), ty))
    }

    fn ty(&mut self, expr: &Expr) -> Exported<Type> {
        self.budget.lend(|room| self.typing.expr(expr, room))
    }

    fn exprs(&mut self, exprs: &[Expr]) -> Exported<Vec<Term>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Runs `work` that many levels further down in the term.
    fn below<T>(
        &mut self,
        levels: usize,
        work: impl FnOnce(&mut Self) -> Exported<T>,
    ) -> Exported<T> {
        self.budget.spend(levels)?;
        self.depth += levels;
        let done = if self.depth <= DEEPEST_TERM { work(self) } else { Err(Obstacle::TooLarge) };
        self.depth -= levels;
        done
    }

    fn expr(&mut self, expr: &Expr) -> Exported<Term> {
        let levels = if let ExprKind::List(elements) = &expr.kind { elements.len() } else { 1 };
        let term = self.below(levels, |this| this.node(expr))?;
        let computes =
            matches!(expr.kind, ExprKind::Prim(..) | ExprKind::Call(_) | ExprKind::Apply(..));
        Ok(if computes { Term::At(self.points.of(expr), Box::new(term)) } else { term })
    }

    fn node(&mut self, expr: &Expr) -> Exported<Term> {
        Ok(match &expr.kind {
            ExprKind::Local(local) => self.locals[local].clone(),
            ExprKind::Nat(number) => Term::Nat(number.clone()),
            ExprKind::Con(id, fields) => {
                Term::Built(Head::Con(*id), self.ty(expr)?, self.exprs(fields)?)
            }
            ExprKind::Tuple(parts) => {
                Term::Built(Head::Tuple(parts.len()), self.ty(expr)?, self.exprs(parts)?)
            }
            ExprKind::List(elements) => {
                let ty = self.ty(expr)?;
                let built = |id, fields| Term::Built(Head::Con(id), ty.clone(), fields);
                let cons = |rest, first| built(ConId::CONS, vec![first, rest]);
                self.exprs(elements)?.into_iter().rfold(built(ConId::NIL, Vec::new()), cons)
            }
            ExprKind::Prim(prim, operands) => {
                Term::Prim(*prim, Box::new([self.expr(&operands[0])?, self.expr(&operands[1])?]))
            }
            ExprKind::Call(call @ rec::Call { function, site, args }) => Term::Call(Call {
                callee: Callee::Function(*function),
                types: self.budget.lend(|room| self.typing.arguments(call, room))?,
                site: *site,
                args: self.exprs(args)?,
            }),
            ExprKind::Apply(function, args) => {
                Term::Apply(Box::new(self.expr(function)?), self.exprs(args)?)
            }
            ExprKind::Lambda(params, body) => {
                let captured = expr.free_locals();
                let key = std::ptr::from_ref(expr);
                if !self.lambdas.contains_key(&key) {
                    let inner = Points::new(self.id, params.last().copied(), body);
                    let outer = std::mem::replace(&mut self.points, inner);
                    let code = self.code(&[&captured[..], params].concat(), body, expr)?;
                    self.points = outer;
                    self.lambdas.insert(key, Rc::new(code));
                }
                Term::Call(Call::new(
                    Callee::Lambda(self.lambdas[&key].clone()),
                    Type::variables(self.function.signature.variables.len()),
                    captured.iter().map(|local| self.locals[local].clone()).collect(),
                ))
            }
            ExprKind::Case(case) => self.case(case, self.points.of(expr))?,
        })
    }

    fn case(&mut self, case: &Case, point: Point) -> Exported<Term> {
        let (tree, _) = decision_tree(self.program, &case.alternatives, TREE_BUDGET)
            .ok_or(Obstacle::TooLarge)?;
        let value = self.expr(&case.scrutinee)?;
        let mut lets = Vec::new();
        let mut named = |this: &Self, place, value: Term| match value {
            Term::Var(_) => value,
            _ => {
                let name = this.name_at(&tree, place).unwrap_or_else(|| "r".into());
                lets.push((Var::new(name, value.ty(this.program)), value));
                lets[lets.len() - 1].0.term()
            }
        };
        let whole = match (value, &tree) {
            (Term::Built(head @ Head::Tuple(_), ty, parts), Tree::Switch { branches, .. }) => {
                let places = (branches[0].fields..).zip(parts);
                Term::Built(head, ty, places.map(|(at, part)| named(self, at, part)).collect())
            }
            (value, Tree::Switch { branches, .. })
                if self.name_at(&tree, 0).is_none() && !branches.iter().any(is_large) =>
            {
                value
            }
            (value, _) => named(self, 0, value),
        };
        let body =
            self.tree(&mut Places { case, point, terms: HashMap::from([(0, whole)]) }, &tree)?;
        let bind = |body, (var, value)| Term::Let(var, Box::new(value), Box::new(body));
        Ok(lets.into_iter().rfold(body, bind))
    }

    /// The first name that an alternative gives to a place.
    fn name_at(&self, tree: &Tree, place: Place) -> Option<Name> {
        match tree {
            Tree::Leaf { bindings, .. } => {
                let (local, _) = bindings.iter().find(|(_, at)| *at == place)?;
                Some(self.function.locals[local.index()].clone())
            }
            Tree::Switch { branches, otherwise, .. } => {
                let subtrees = branches.iter().map(|branch| &branch.tree);
                subtrees.chain(otherwise.as_deref()).find_map(|tree| self.name_at(tree, place))
            }
        }
    }

    fn tree(&mut self, places: &mut Places, tree: &Tree) -> Exported<Term> {
        let (place, branches, otherwise) = match tree {
            Tree::Leaf { alternative, bindings } => {
                return self.leaf(places, *alternative, bindings);
            }
            Tree::Switch { place, branches, otherwise } => (*place, branches, otherwise.as_deref()),
        };
        let tested = places.terms[&place].clone();
        let tests = Some((places.point, place));
        if let Term::Built(Head::Tuple(_), _, parts) = tested {
            places.terms.extend((branches[0].fields..).zip(parts));
            return self.tree(places, &branches[0].tree);
        }
        if let Some(otherwise) = otherwise
            && branches.iter().all(|branch| matches!(branch.head, Head::Nat(_)))
        {
            let mut term =
                self.below(branches.len(), |it| it.numbers(places, tested, branches, otherwise))?;
            if let Term::Match(first) = &mut term {
                first.tests = tests;
            }
            return Ok(term);
        }
        let all = heads(self.program, &tested.ty(self.program));
        let branch =
            |this: &mut Self, matching::Branch { head, fields, tree }: &matching::Branch| {
                let types =
                    all.iter().filter(|(each, _)| each == head).flat_map(|(_, types)| types);
                let var = |(at, ty): (Place, &Type)| {
                    Var::new(this.name_at(tree, at).unwrap_or_else(|| "x".into()), ty.clone())
                };
                let vars: Vec<Var> = (*fields..).zip(types).map(var).collect();
                places.terms.extend((*fields..).zip(vars.iter().map(Var::term)));
                Ok(Branch { head: head.clone(), fields: vars, body: this.tree(places, tree)? })
            };
        let branches = self.below(1, |this| {
            let mut branch = branch;
            branches.iter().map(|each| branch(this, each)).collect()
        })?;
        let otherwise = otherwise.map(|tree| self.tree(places, tree)).transpose()?;
        Ok(Term::Match(Box::new(Match { scrutinee: tested, branches, otherwise, tests })))
    }

    fn leaf(
        &mut self,
        places: &Places,
        alternative: usize,
        bindings: &[(Local, Place)],
    ) -> Exported<Term> {
        let mut names = Vec::new();
        for (local, place) in bindings {
            if let Term::Var(var) = &places.terms[place] {
                names.push((var.clone(), self.function.locals[local.index()].clone()));
            }
            self.locals.insert(*local, places.terms[place].clone());
        }
        let body = self.expr(&places.case.alternatives[alternative].body)?;
        Ok(if places.case.sugar == Sugar::Clauses {
            Term::Clause(names, Box::new(body))
        } else {
            body
        })
    }

    /// A choice among numbers: tests for the large ones, then matches for the small.
    fn numbers(
        &mut self,
        places: &mut Places,
        tested: Term,
        branches: &[matching::Branch],
        otherwise: &Tree,
    ) -> Exported<Term> {
        let (large, small): (Vec<_>, Vec<_>) = branches.iter().partition(|it| is_large(it));
        let mut term = self.count_up(places, tested.clone(), 0, &small, otherwise)?;
        for branch in large.into_iter().rev() {
            let Head::Nat(number) = &branch.head else { continue };
            let answer = |id, body| Branch { head: Head::Con(id), fields: Vec::new(), body };
            let branches = vec![
                answer(ConId::TRUE, self.tree(places, &branch.tree)?),
                answer(ConId::FALSE, term),
            ];
            let scrutinee = Term::Is(Box::new(tested.clone()), number.clone());
            term =
                Term::Match(Box::new(Match { scrutinee, branches, otherwise: None, tests: None }));
        }
        Ok(term)
    }

    /// `rest` is what is left of the number after taking off `taken` successors.
    fn count_up(
        &mut self,
        places: &mut Places,
        rest: Term,
        taken: u32,
        branches: &[&matching::Branch],
        otherwise: &Tree,
    ) -> Exported<Term> {
        if branches.is_empty() {
            return self.tree(places, otherwise);
        }
        let (here, later): (Vec<_>, Vec<_>) =
            branches.iter().partition(|branch| branch.head == Head::Nat(taken.into()));
        let zero = self.tree(
            places,
            here.first().map_or(otherwise, |branch: &&matching::Branch| &branch.tree),
        )?;
        let name = if let Term::Var(var) = &rest { var.name().clone() } else { "n".into() };
        let less = Var::new(name, Type::NAT);
        let more = self.count_up(places, less.term(), taken + 1, &later, otherwise)?;
        let branches = vec![
            Branch { head: Head::Nat(BigUint::ZERO), fields: Vec::new(), body: zero },
            Branch { head: Head::Con(ConId::SUC), fields: vec![less], body: more },
        ];
        Ok(Term::Match(Box::new(Match { scrutinee: rest, branches, otherwise: None, tests: None })))
    }
}

fn is_large(branch: &matching::Branch) -> bool {
    matches!(&branch.head, Head::Nat(number) if *number > SMALL_NUMBER.into())
}
