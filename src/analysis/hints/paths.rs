//! Lays a body out as paths, each a row of tests and bindings that leads to a call or a result.
//!
//! In this normal form each *watched* call is bound by a `let`, and each match on the way to one tests
//! one constructor and has a case for every other. So the kernel knows at a call all that its path says.

use hashbrown::HashMap;
use unravel_lang::matching::{Head, Place, Tree, decision_tree};
use unravel_lang::program::*;
use unravel_lang::text::Span;

/// What follows a match is repeated in each of its branches, up to this many nodes in all.
const MOST_NODES: usize = 20_000;

pub type Watched<'w> = &'w dyn Fn(FunId) -> bool;

#[derive(Clone)]
pub enum PathStep {
    /// The value matches the pattern. It may be the only one that the match has.
    Match { value: Expr, pattern: Pattern, is_only: bool },
    /// The variable is the result of a watched call.
    Call(Local, Call),
    /// Nothing is known of these: the parameters of a lambda, or a lambda that makes a watched call.
    Unknown(Vec<Local>),
}

/// Where a path ends.
#[derive(Clone)]
pub enum Point {
    Call(Call, Span),
    Result(Expr),
}

pub fn mentions(expr: &Expr, watched: Watched) -> bool {
    let mut found = false;
    expr.each_call(|call| found |= watched(call.function));
    found
}

/// Whether one of the functions is mentioned in another under a lambda, or without all its arguments.
pub fn is_delayed(program: &Program, functions: &[FunId]) -> bool {
    let is_own = |id| functions.contains(&id);
    let mut found = false;
    for &id in functions {
        program[id].body.walk(&mut |expr| match &expr.kind {
            ExprKind::Lambda(_, body) => found |= mentions(body, &is_own),
            ExprKind::Call(call) => {
                found |= is_own(call.function) && call.args.len() < program[call.function].arity()
            }
            _ => {}
        });
    }
    found
}

/// Calls `visit` on each call and each result of a body in normal form, with the expression that starts
/// there. That may be changed, as all that is inside it has been visited.
pub fn each_point(
    body: &mut Expr,
    watched: Watched,
    visit: &mut dyn FnMut(&[PathStep], Point, &mut Expr),
) {
    walk(body, watched, &mut Vec::new(), true, visit);
}

fn walk(
    expr: &mut Expr,
    watched: Watched,
    path: &mut Vec<PathStep>,
    is_result: bool,
    visit: &mut dyn FnMut(&[PathStep], Point, &mut Expr),
) {
    if !mentions(expr, watched) {
        if is_result {
            visit(path, Point::Result(expr.clone()), expr);
        }
        return;
    }
    let ExprKind::Case(case) = &mut expr.kind else { unreachable!("it is in normal form") };
    let Case { scrutinee, alternatives, .. } = &mut **case;
    let is_only = alternatives.len() == 1;
    let is_plain = !mentions(scrutinee, watched);
    let mut point = None;
    for Alternative { pattern, body } in alternatives {
        let step = match (&mut scrutinee.kind, &pattern.kind) {
            (ExprKind::Call(call), &PatternKind::Var(result)) if !is_plain => {
                point = Some(Point::Call(call.clone(), scrutinee.span));
                PathStep::Call(result, call.clone())
            }
            (ExprKind::Lambda(params, inside), &PatternKind::Var(function)) if !is_plain => {
                path.push(PathStep::Unknown(params.clone()));
                walk(inside, watched, path, false, visit);
                path.pop();
                PathStep::Unknown(vec![function])
            }
            _ => PathStep::Match { value: scrutinee.clone(), pattern: pattern.clone(), is_only },
        };
        path.push(step);
        walk(body, watched, path, is_result, visit);
        path.pop();
    }
    if let Some(point) = point {
        visit(path, point, expr);
    }
}

/// Gives nothing if that would be too large.
pub fn normal_form(program: &Program, function: &Function, watched: Watched) -> Option<Function> {
    let mut normaliser =
        Normaliser { program, watched, locals: function.locals.clone(), room: MOST_NODES };
    let body = normaliser.expr(&function.body, &|_, value| Some(value))?;
    Some(Function { body, locals: normaliser.locals, measure: Vec::new(), ..function.clone() })
}

struct Normaliser<'n> {
    program: &'n Program,
    watched: Watched<'n>,
    locals: Vec<Name>,
    room: usize,
}

/// Gets a value with no watched call in it, and gives all that follows.
type Then<'t, 'n, T = Expr> = &'t dyn Fn(&mut Normaliser<'n>, T) -> Option<Expr>;

/// A match that is being written out, and the value at each of its places so far.
#[derive(Clone)]
struct Places<'c> {
    case: &'c Case,
    values: HashMap<Place, Expr>,
}

impl<'n> Normaliser<'n> {
    fn fresh(&mut self, name: impl Into<Name>) -> Local {
        self.locals.push(name.into());
        Local(self.locals.len() as u32 - 1)
    }

    fn bind(&mut self, name: &str, value: Expr, then: Then<'_, 'n>) -> Option<Expr> {
        if let ExprKind::Local(_) = value.kind {
            return then(self, value);
        }
        let local = self.fresh(name);
        let span = value.span;
        let rest = then(self, ExprKind::Local(local).at(span))?;
        Some(ExprKind::bind(PatternKind::Var(local).at(span), value, rest).at(span))
    }

    fn expr(&mut self, expr: &Expr, then: Then<'_, 'n>) -> Option<Expr> {
        self.room = self.room.checked_sub(1)?;
        let span = expr.span;
        match &expr.kind {
            _ if !mentions(expr, self.watched) => {
                self.room = self.room.checked_sub(expr.node_count())?;
                then(self, expr.clone())
            }
            ExprKind::Lambda(params, body) => {
                let body = self.expr(body, &|_, value| Some(value))?;
                self.bind("g", ExprKind::Lambda(params.clone(), Box::new(body)).at(span), then)
            }
            ExprKind::Case(case) => self.expr(&case.scrutinee, &|this, value| {
                if case.alternatives.iter().any(|it| mentions(&it.body, this.watched)) {
                    this.case(case, value, then)
                } else {
                    then(
                        this,
                        ExprKind::case(case.sugar, value, case.alternatives.clone()).at(span),
                    )
                }
            }),
            _ => {
                let mut parts = Vec::new();
                expr.each_child(|child| parts.push(child));
                self.all(&parts, Vec::new(), &|this, values| {
                    let mut values = values.into_iter();
                    let mut whole = expr.clone();
                    whole.each_child_mut(|child| {
                        *child = values.next().expect("there is one for each")
                    });
                    match whole.kind {
                        ExprKind::Call(call) if (this.watched)(call.function) => {
                            this.call(call, span, then)
                        }
                        _ => then(this, whole),
                    }
                })
            }
        }
    }

    fn all(
        &mut self,
        exprs: &[&Expr],
        done: Vec<Expr>,
        then: Then<'_, 'n, Vec<Expr>>,
    ) -> Option<Expr> {
        let [first, rest @ ..] = exprs else { return then(self, done) };
        self.expr(first, &|this, value| this.all(rest, [&done[..], &[value]].concat(), then))
    }

    fn call(&mut self, mut call: Call, span: Span, then: Then<'_, 'n>) -> Option<Expr> {
        let callee = &self.program[call.function];
        // A lemma stands before the call, and the kernel must know by then how each match has gone.
        if let Some(position) = call.args.iter().position(has_match) {
            return self.named_argument(call, position, span, then);
        }
        if call.args.len() >= callee.arity() {
            let surplus = call.args.split_off(callee.arity());
            return self.bind(
                "r",
                ExprKind::Call(call).at(span),
                &|this, result| match &surplus[..] {
                    [] => then(this, result),
                    _ => then(this, ExprKind::Apply(Box::new(result), surplus.clone()).at(span)),
                },
            );
        }
        // The arguments that it has are computed now, and not at each call of the lambda.
        if let Some(position) =
            call.args.iter().position(|arg| !matches!(arg.kind, ExprKind::Local(_)))
        {
            return self.named_argument(call, position, span, then);
        }
        let missing: Vec<Local> = (call.args.len()..callee.arity())
            .map(|at| self.fresh(callee.param_name(at).clone()))
            .collect();
        call.args.extend(missing.iter().map(|&local| ExprKind::Local(local).at(span)));
        let body = self.call(call, span, &|_, value| Some(value))?;
        self.bind("g", ExprKind::Lambda(missing, Box::new(body)).at(span), then)
    }

    /// Goes on with the call, once that argument is a variable.
    fn named_argument(
        &mut self,
        call: Call,
        position: usize,
        span: Span,
        then: Then<'_, 'n>,
    ) -> Option<Expr> {
        let callee = &self.program[call.function];
        let name = if position < callee.arity() { callee.param_name(position) } else { "x" };
        self.bind(name, call.args[position].clone(), &|this, named| {
            let mut call = call.clone();
            call.args[position] = named;
            this.call(call, span, then)
        })
    }

    fn case(&mut self, case: &Case, value: Expr, then: Then<'_, 'n>) -> Option<Expr> {
        let (tree, _) = decision_tree(self.program, &case.alternatives, MOST_NODES)?;
        let places =
            |values: Vec<(Place, Expr)>| Places { case, values: values.into_iter().collect() };
        match (&value.kind, &tree, self.name_at(&tree, 0)) {
            // A tuple that is only built to be matched need not be built.
            (ExprKind::Tuple(parts), Tree::Switch { branches, .. }, None) => {
                self.columns(parts, branches[0].fields, &branches[0].tree, places(Vec::new()), then)
            }
            (_, Tree::Switch { branches, .. }, None)
                if !branches.iter().any(|it| is_literal(&it.head)) =>
            {
                self.tree(&tree, &places(vec![(0, value)]), then)
            }
            (_, _, name) => self.bind(&name.unwrap_or("x".into()), value, &|this, value| {
                this.tree(&tree, &places(vec![(0, value)]), then)
            }),
        }
    }

    fn columns(
        &mut self,
        parts: &[Expr],
        place: Place,
        tree: &Tree,
        places: Places,
        then: Then<'_, 'n>,
    ) -> Option<Expr> {
        let [first, rest @ ..] = parts else { return self.tree(tree, &places, then) };
        self.bind("x", first.clone(), &|this, value| {
            let mut places = places.clone();
            places.values.insert(place, value);
            this.columns(rest, place + 1, tree, places, then)
        })
    }

    /// The first name that an alternative gives to a place.
    fn name_at(&self, tree: &Tree, place: Place) -> Option<Name> {
        let mut name = None;
        tree.each_leaf(&mut |_, bindings| {
            let local = bindings.iter().find(|(_, at)| *at == place);
            name = name.take().or(local.map(|(local, _)| self.locals[local.index()].clone()));
        });
        name
    }

    fn tree(&mut self, tree: &Tree, places: &Places, then: Then<'_, 'n>) -> Option<Expr> {
        let (value, branches, otherwise) = match tree {
            Tree::Switch { place, branches, otherwise } => {
                (&places.values[place], branches, otherwise.as_deref())
            }
            Tree::Leaf { alternative, bindings } => {
                let mut body = places.case.alternatives[*alternative].body.clone();
                body.rename(&mut |local| {
                    let place = bindings
                        .iter()
                        .find(|(own, _)| own == local)
                        .map(|(_, at)| &places.values[at]);
                    if let Some(Expr { kind: ExprKind::Local(variable), .. }) = place {
                        *local = *variable;
                    }
                });
                return self.expr(&body, then);
            }
        };
        let span = value.span;
        if branches.iter().any(|branch| is_literal(&branch.head)) {
            let mut rest = self.tree(otherwise?, places, then)?;
            for branch in branches.iter().rev() {
                let Head::Nat(number) = &branch.head else { return None };
                let sides = Box::new([value.clone(), ExprKind::Nat(number.clone()).at(span)]);
                let test = ExprKind::Prim(Relation::Equal.into(), sides).at(span);
                rest = ExprKind::conditional(test, self.tree(&branch.tree, places, then)?, rest)
                    .at(span);
            }
            return Some(rest);
        }
        let mut alternatives = Vec::new();
        for head in self.siblings(&branches[0].head) {
            let branch = branches.iter().find(|branch| branch.head == head);
            let mut inner = places.clone();
            let mut fields = Vec::new();
            for position in 0..head.arity(self.program) {
                let place = branch.map(|branch| branch.fields + position);
                let local =
                    self.fresh(place.and_then(|at| self.name_at(tree, at)).unwrap_or("x".into()));
                inner.values.extend(place.map(|at| (at, ExprKind::Local(local).at(span))));
                fields.push(PatternKind::Var(local).at(span));
            }
            let pattern = match head {
                Head::Nat(zero) => PatternKind::Nat(zero),
                Head::Con(id) => PatternKind::Con(id, fields),
                Head::Tuple(_) => PatternKind::Tuple(fields),
            };
            let body = self.tree(branch.map(|it| &it.tree).or(otherwise)?, &inner, then)?;
            alternatives.push(Alternative { pattern: pattern.at(span), body });
        }
        Some(ExprKind::case(Sugar::Let, value.clone(), alternatives).at(span))
    }

    fn siblings(&self, head: &Head) -> Vec<Head> {
        match *head {
            Head::Tuple(_) => vec![head.clone()],
            Head::Nat(_) | Head::Con(ConId::SUC) => {
                vec![Head::Nat(0u32.into()), Head::Con(ConId::SUC)]
            }
            Head::Con(ConId::TRUE | ConId::FALSE) => {
                vec![Head::Con(ConId::TRUE), Head::Con(ConId::FALSE)]
            }
            Head::Con(id) => self.program.siblings(id).iter().copied().map(Head::Con).collect(),
        }
    }
}

fn has_match(expr: &Expr) -> bool {
    let mut found = matches!(expr.kind, ExprKind::Case(_));
    if !matches!(expr.kind, ExprKind::Lambda(..)) {
        expr.each_child(|child| found = found || has_match(child));
    }
    found
}

/// Whether it is a number that is no constructor.
fn is_literal(head: &Head) -> bool {
    matches!(head, Head::Nat(number) if number.bits() > 0)
}
