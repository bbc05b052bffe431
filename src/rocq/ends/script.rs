//! The proof that one call ends: a step for each node of its tree, on each path through it.
//!
//! At a recursive call the script uses the hypothesis of the call's size-change graph, or else goes
//! into the callee's tree, as the specialiser did. Only linear arithmetic is left to Rocq.

use std::rc::Rc;

use unravel_lang::matching::Head;
use unravel_lang::program::{FunId, Prim, Relation, Type};

use super::claim::Claim;
use super::cursor::Event;
use super::known::Value;
use super::path::Path;
use crate::analysis::specialise::enumeration;
use crate::rocq::context::Context;
use crate::rocq::obstacle::{Exported, Obstacle};
use crate::rocq::print::{ATOM, Scope, braced, follow, spaced};
use crate::rocq::terms::{Call, Callee, Env, Match, Term, Var, heads};
use crate::rocq::trees::{Detail, Tree, Unit, UnitCall};

/// What follows a computation: the variable for its result, the rest of the tree, and the values
/// of the tree's other variables.
type Then<'t> = (&'t Var, &'t Rc<Tree>, &'t Env);

/// An induction hypothesis, for the call at one site.
pub struct Hypothesis {
    pub site: u32,
    pub claim: usize,
    pub name: String,
    /// How many measures it quantifies over.
    pub measures: usize,
}

pub struct Script<'a> {
    pub context: &'a Context<'a>,
    /// The name of the function from calls to trees.
    pub body: &'a str,
    pub units: &'a [Unit],
    pub trees: &'a [Rc<Tree>],
    pub claims: &'a [Claim],
    pub hypotheses: &'a [Hypothesis],
    /// The size function of each type variable.
    pub sizes: &'a [String],
}

impl<'a> Script<'a> {
    pub fn walk(&self, tree: &Tree, env: &Env, mut path: Path<'a>) -> Exported<String> {
        self.context.budget.spend(20)?;
        match tree {
            Tree::Ret(value) => match path.callers.pop() {
                Some((var, rest, outer)) => {
                    let rest = self.walk(&rest, &outer.with_one(&var, env.term(value)), path)?;
                    Ok(format!("refine ({} _).\n{rest}", self.lemma("ends_ret")))
                }
                None => Ok(self.finish(&env.term(value), &path)),
            },
            Tree::Match(it) => self.choose(it, env, path),
            Tree::Bind(value, var, rest) => self.bind(&env.term(value), (var, rest, env), path),
            Tree::Call(call, var, rest) => match path.peek() {
                // The specialiser decides a flag before it chooses a copy.
                Some(Event::Stuck(Some(flag)))
                    if enumeration(self.context.program, flag.ty()).is_some() =>
                {
                    self.destruct(&flag, &path, &|_| &[], &|path| self.walk(tree, env, path))
                }
                next => self.call(call, next, (var, rest, env), path),
            },
            Tree::Fun(params, body, var, rest) => {
                let (params, inner_env) = env.renew(params);
                let cursor = match (path.peek(), &mut path.cursor) {
                    (Some(Event::Fun), Some(cursor)) => {
                        Some(cursor.pass_lambda(&params).ok_or(Obstacle::OutOfStep)?)
                    }
                    (Some(_), _) => return Err(Obstacle::OutOfStep),
                    (None, _) => None,
                };
                let mut inner = Path { cursor, callers: Vec::new(), bounds: &[], ..path.clone() };
                let intros: Vec<String> =
                    params.iter().map(|it| format!("intros {}.", inner.scope.bind(it))).collect();
                let intros = intros.join(&format!(" refine ({} _). ", self.lemma("ends_curried")));
                let inside = braced(&format!("{intros}\n{}", self.walk(body, &inner_env, inner)?));
                let (function, env) = path.result(var, env, false);
                let name = path.scope.name(&function);
                let rest = self.walk(rest, &env, path)?;
                Ok(format!(
                    "refine ({} _ _).\n{inside}\nintros {name}.\n{rest}",
                    self.lemma("ends_fun")
                ))
            }
        }
    }

    fn lemma(&self, name: &str) -> String {
        self.context.names.library(name)
    }

    fn arithmetic(&self, path: &Path) -> &'static str {
        if self.context.has_norms && path.cursor.is_some() {
            "arithmetic_of_norms"
        } else {
            "arithmetic"
        }
    }

    fn finish(&self, result: &Term, path: &Path) -> String {
        if path.bounds.is_empty() {
            return format!("exact ({} {}).", self.lemma("ends_ret"), self.lemma("I"));
        }
        let cases = match path.known.resolve(result) {
            Term::Var(var) if path.bounds.iter().any(|bound| bound.head.is_some()) => {
                let parts = if let Type::Tuple(parts) = var.ty() { parts.len() } else { 0 };
                let pattern =
                    (parts > 2).then(|| format!(" as {}", tuple_pattern(vec!["?".into(); parts])));
                format!("destruct {}{}; ", path.scope.name(&var), pattern.unwrap_or_default())
            }
            _ => String::new(),
        };
        format!("refine ({} _). {cases}{}.", self.lemma("ends_ret"), self.arithmetic(path))
    }

    fn choose(&self, it: &Match<Rc<Tree>>, env: &Env, path: Path<'a>) -> Exported<String> {
        match path.known.resolve(&env.term(&it.scrutinee)) {
            Term::Var(var) => self.destruct(&var, &path, &|head| it.select(head).0, &|path| {
                self.choose(it, env, path)
            }),
            value => {
                let (head, fields) = value.split().ok_or(Obstacle::OutOfStep)?;
                let (vars, body) = it.select(&head);
                self.walk(body, &env.with(vars, fields), path)
            }
        }
    }

    /// Goes on with each head that `var` can have. The fields take their names from `named`.
    fn destruct<'v>(
        &self,
        var: &Var,
        path: &Path<'a>,
        named: &dyn Fn(&Head) -> &'v [Var],
        then: &dyn Fn(Path<'a>) -> Exported<String>,
    ) -> Exported<String> {
        let (mut patterns, mut cases) = (Vec::new(), Vec::new());
        for (head, types) in heads(self.context.program, var.ty()) {
            let mut path = path.clone();
            path.scope.release(var);
            let field =
                |(at, ty)| Var::new(named(&head).get(at).map_or("x", |it: &Var| it.name()), ty);
            let fields: Vec<Var> = types.into_iter().enumerate().map(field).collect();
            let names: Vec<String> = fields.iter().map(|field| path.scope.bind(field)).collect();
            patterns.push(match head {
                Head::Tuple(2..) => tuple_pattern(names),
                _ => names.join(" "),
            });
            let value = Term::built(head, var.ty().clone(), fields.iter().map(Var::term).collect());
            path.known.values.insert(var.clone(), value);
            cases.push(then(path)?);
        }
        let pattern = match var.ty() {
            Type::Tuple(parts) if !parts.is_empty() => format!(" as {}", patterns[0]),
            _ if patterns.iter().all(String::is_empty) => String::new(),
            _ => format!(" as [{}]", patterns.join(" | ").trim()),
        };
        let lead = format!("destruct {}{pattern}", path.scope.name(var));
        let last = cases.pop().unwrap_or_default();
        // A case that one sentence settles is said once for all that it settles.
        let is_short = |case: &&String| !case.contains('\n') && !case.contains(". ");
        if cases.iter().all(|case| *case == last) && is_short(&&last) {
            return Ok(format!("{lead}; {last}"));
        }
        let others: String = cases.iter().map(|case| format!("\n{}", braced(case))).collect();
        Ok(format!("{lead}.{others}\n{last}"))
    }

    fn bind(&self, value: &Term, then: Then, mut path: Path<'a>) -> Exported<String> {
        let (var, rest, env) = then;
        let next = path.peek();
        let is_next = match (&next, value) {
            (Some(Event::Prim(own, copied)), Term::Prim(prim, operands)) => {
                own == prim && path.known.all_same(copied, &**operands)
            }
            (Some(Event::Call(own, copied)), Term::Call(Call { callee, args, .. })) => {
                *callee == Callee::Function(own.function) && path.known.all_same(copied, args)
            }
            (Some(Event::Apply(copied)), Term::Apply(function, args)) => {
                path.known.all_same(copied, &[&[(**function).clone()], &args[..]].concat())
            }
            _ => false,
        };
        if next.is_some() && !is_next && !matches!(value, Term::Is(..)) {
            return self.unfold(value, then, path);
        }
        let (result, env) = path.result(var, env, is_next);
        let equation = path.scope.fresh(&format!("is_{}", path.scope.name(&result)));
        let mut line = format!(
            "refine ({} _). intros {} {equation}.",
            self.lemma("ends_bind"),
            path.scope.name(&result)
        );
        if let Some(fact) = self.fact(value, &path) {
            line += &format!(" apply {fact} in {equation}.");
        }
        if let Term::Is(tested, number) = value {
            path.known.tests.push(((**tested).clone(), number.clone(), result));
        }
        Ok(format!("{line}\n{}", self.walk(rest, &env, path)?))
    }

    /// The lemma that turns the equation for a value into linear facts.
    fn fact(&self, value: &Term, path: &Path) -> Option<String> {
        let name = match value {
            Term::Is(..) | Term::Prim(Prim::Compare(Relation::Equal), _) => "eqb_fact",
            Term::Prim(Prim::Compare(Relation::Unequal), _) => "neqb_fact",
            Term::Prim(Prim::Compare(Relation::Less) | Prim::Compare(Relation::Greater), _) => {
                "ltb_fact"
            }
            Term::Prim(
                Prim::Compare(Relation::LessEqual) | Prim::Compare(Relation::GreaterEqual),
                _,
            ) => "leb_fact",
            Term::Call(Call { callee: Callee::Function(id), types, .. })
                if path.cursor.is_some() =>
            {
                let lemma = self.context.lemmas[id].bounds.as_ref()?;
                let instance = self.instance(&path.scope, types);
                return Some(if types.is_empty() {
                    lemma.clone()
                } else {
                    format!("({lemma}{instance})")
                });
            }
            _ => return None,
        };
        Some(self.lemma(name))
    }

    /// Type arguments, and their sizes.
    fn instance(&self, scope: &Scope, types: &[Type]) -> String {
        let size = |ty| self.context.data.size(scope, self.sizes, ty).at(ATOM);
        // A hypothesis does not tell Rocq that `*` is the product of types.
        let typed = |ty: String| if ty.contains('*') { ty + "%type" } else { ty };
        spaced(scope.type_args(types).into_iter().map(typed)) + &spaced(types.iter().map(size))
    }

    /// Goes into a computation that the copy does not make.
    fn unfold(&self, value: &Term, (var, rest, env): Then, mut path: Path<'a>) -> Exported<String> {
        let (context, resolve) = (self.context, |term: &Term| path.known.resolve(term));
        let (tree, opening) = match (value, resolve(value)) {
            (Term::Prim(prim, operands), _) => (
                Tree::Ret(
                    fold(*prim, operands.each_ref().map(resolve)).ok_or(Obstacle::OutOfStep)?,
                ),
                String::new(),
            ),
            (Term::Apply(function, args), _)
                if resolve(function).as_closure(context.program).is_some() =>
            {
                let args: Vec<Term> = args.iter().map(resolve).collect();
                (
                    context.builder(&[], Detail::Steps).applied(&resolve(function), &args)?,
                    String::new(),
                )
            }
            (_, Term::Call(call @ Call { callee: Callee::Function(id), .. }))
                if self.is_axiom_free(id) =>
            {
                (context.steps(&call)?, format!("{}. ", context.unfold(id)))
            }
            _ => return Err(Obstacle::OutOfStep),
        };
        let lead = format!(
            "refine ({} (body := {}) {}",
            self.lemma("ends_unfold"),
            self.body,
            path.scope.ty(&env.ty(var.ty())).at(ATOM)
        );
        let lead = follow(&lead, &tree.print(&path.scope, &[]).at(ATOM), 2);
        let identity = Env::new(&Type::variables(path.scope.types.len()));
        path.unfold(var, rest, env)?;
        Ok(format!(
            "{lead} _ _).\n{{ {opening}follow_plain. }}\n{}",
            self.walk(&tree, &identity, path)?
        ))
    }

    fn is_axiom_free(&self, function: FunId) -> bool {
        !self.context.lemmas[&function].extensional
    }

    fn call(
        &self,
        call: &UnitCall,
        next: Option<Event>,
        (var, rest, env): Then,
        mut path: Path<'a>,
    ) -> Exported<String> {
        let (types, args) = (env.types(&call.types), env.terms(&call.args));
        let at_site = |site| self.hypotheses.iter().find(|hypothesis| hypothesis.site == site);
        let found = match next {
            None => at_site(call.site).map(|it| (&self.claims[it.claim], Some(it))),
            Some(Event::Call(own, copied)) => {
                let fits = |claim: &&Claim| {
                    let mut holes = copied.iter().cloned();
                    let filled: Vec<Value> =
                        claim.instance.args.iter().map(|arg| fill(arg, &mut holes)).collect();
                    claim.unit == call.unit && path.known.all_same(&filled, &args)
                };
                let claim = self.claims.iter().find(|claim| claim.function == own.function);
                claim.filter(fits).map(|claim| (claim, at_site(own.site)))
            }
            Some(_) => None,
        };
        let Some((claim, hypothesis)) = found else {
            path.unfold(var, rest, env)?;
            let inner = Env::new(&types).with(&self.units[call.unit].instance.holes, args);
            let inside = self.walk(&self.trees[call.unit], &inner, path)?;
            return Ok(format!("refine ({} _).\n{inside}", self.lemma("ends_inline")));
        };
        let instance = self.instance(&path.scope, &claim.instance.fit(&types, &[]).0)
            + &" _".repeat(claim.instance.holes.len());
        let (proof, side) = match (hypothesis, &claim.proof) {
            (Some(Hypothesis { name, measures, .. }), _) => {
                let equations = spaced(vec![self.lemma("eq_refl"); *measures]);
                (
                    format!("{name}{} _{instance}{equations}", " _".repeat(*measures)),
                    format!("; [{} |]", self.arithmetic(&path)),
                )
            }
            (None, Some(lemma)) => (format!("{lemma}{instance}"), String::new()),
            (None, None) => return Err(Obstacle::OutOfStep),
        };
        let (result, env) = path.result(var, env, true);
        let promise = match self.context.bounds_of(claim.function) {
            [] => "_".into(),
            _ => path.scope.fresh(&format!("about_{}", path.scope.name(&result))),
        };
        let binder = path.scope.declare(&[result]);
        let line = format!(
            "refine ({} ({proof}) (fun{binder} {promise} => _)){side}.",
            self.lemma("ends_call")
        );
        Ok(format!("{line}\n{}", self.walk(rest, &env, path)?))
    }
}

/// Rocq's tuples are pairs that group to the left.
fn tuple_pattern(names: Vec<String>) -> String {
    names.into_iter().reduce(|first, last| format!("[{first} {last}]")).unwrap_or_default()
}

/// An argument of a claim, with a copy's values in its holes.
fn fill(argument: &Term, holes: &mut impl Iterator<Item = Value>) -> Value {
    match argument {
        Term::Built(head, _, parts) => {
            Value::Built(head.clone(), parts.iter().map(|part| fill(part, holes)).collect())
        }
        Term::Var(_) => holes.next().expect("a copy has a parameter for each hole"),
        _ => Value::Term(argument.clone()),
    }
}

/// The result of an operation on numbers that are small enough for Rocq to calculate with.
fn fold(prim: Prim, operands: [Term; 2]) -> Option<Term> {
    let small = |term: Term| term.as_number().filter(|number| number.bits() <= u16::BITS.into());
    let [a, b] = operands.map(small);
    match Head::of_operation(prim, &a?, &b?) {
        Head::Nat(number) => small(Term::Nat(number)).map(Term::Nat),
        truth => Some(Term::Built(truth, Type::BOOL, Vec::new())),
    }
}
