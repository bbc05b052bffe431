//! The program as the prover sees it: typed bodies, in which each lambda is a function of its own.

use std::fmt::Write;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;
use unravel_lang::program::*;
use unravel_lang::text::Span;
use unravel_lang::typing::Typing;

use super::term::Head;
use crate::analysis::calls::SizeTerm;

/// A larger function is neither unfolded nor run.
const MOST_NODES: usize = 3_000;
const MOST_TYPE_PARTS: usize = 200_000;

pub enum TypedExpr {
    Local(Local),
    Make(Head, Vec<TypedExpr>),
    Match(Box<TypedExpr>, Vec<(Pattern, TypedExpr)>),
}

pub struct Code {
    pub params: Vec<Local>,
    pub locals: Vec<Name>,
    pub body: TypedExpr,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Recursive,
    /// Its core definition is too unlike its source for the kernel to follow an unfolding.
    Opaque,
}

/// What a function that is derived from a type counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// The constructors that are reached by way of the type itself alone, as the cells of a list are.
    Cells,
    /// Those of the types that are recursive with it too.
    Spine,
    /// Those of all the values stored in it.
    Constructors,
    /// And the stored numbers.
    Size,
}

pub struct Lambda {
    /// How many of the function's first parameters are the variables that it captures.
    pub captures: usize,
    /// Lambdas that differ only in the names of their variables have the same.
    pub spelling: Rc<str>,
}

pub struct Library {
    pub program: Program,
    /// A function that is not listed is plain.
    pub roles: HashMap<FunId, Role>,
    /// Recursive functions that only pass control on. To unfold one takes no round of a recursion.
    pub dispatchers: HashSet<FunId>,
    /// What goes down in each function that is no structural recursion.
    pub measures: HashMap<FunId, Vec<SizeTerm>>,
    /// For a function that the kernel cannot unfold to its source: the lemma that it equals a
    /// function which has the source's body, and that function.
    pub equations: HashMap<FunId, (usize, FunId)>,
    /// The type that each derived function counts in, and what.
    pub counts: IndexMap<FunId, (Type, Count)>,
    /// For the measure of a traversal and the position of its list, where in the list it is largest.
    pub(super) argmaxes: HashMap<(FunId, usize), FunId>,
    /// The prelude's norm of any list, which serves as the count of its cells.
    pub length: Option<FunId>,
    pub lambdas: HashMap<FunId, Lambda>,
    /// The functions that stand for a match in a lemma.
    pub matches: HashSet<FunId>,
    /// The function `a -> a -> Bool` that stands for the core's `===`.
    pub same: FunId,
    /// The function for each lambda, by its spelling, its type and the number of its type variables.
    lifted: HashMap<(Rc<str>, Type, usize), FunId>,
    codes: HashMap<FunId, Option<Rc<Code>>>,
}

impl Library {
    pub fn new(mut program: Program) -> Library {
        let signature = Signature::new(vec!["a".into()], Vec::new(), Type::equality(Type::Var(0)));
        let mut same =
            Function::declared("same".into(), Span::default(), signature, FunctionKind::Erased);
        same.params = vec![Local(0), Local(1)];
        same.locals = vec!["x".into(), "y".into()];
        let same = program.add_function(same);
        Library {
            program,
            roles: HashMap::new(),
            dispatchers: HashSet::new(),
            measures: HashMap::new(),
            equations: HashMap::new(),
            counts: IndexMap::new(),
            argmaxes: HashMap::new(),
            length: None,
            lambdas: HashMap::new(),
            matches: HashSet::new(),
            same,
            lifted: HashMap::new(),
            codes: HashMap::new(),
        }
    }

    pub fn role(&self, id: FunId) -> Role {
        self.roles.get(&id).copied().unwrap_or(Role::Plain)
    }

    /// Whether the function is only a name for part of a statement, which a proof soon unfolds.
    pub fn is_helper(&self, id: FunId) -> bool {
        self.program[id].kind == FunctionKind::Erased
            && !self.lambdas.contains_key(&id)
            && self.role(id) == Role::Plain
    }

    /// Whether a value of the type can have one of its own type as a part.
    pub fn is_recursive(&self, ty: &Type) -> bool {
        let Type::Data(data, _) = ty else { return false };
        let mut reached = Vec::new();
        let mut pending = vec![*data];
        while let Some(next) = pending.pop() {
            let constructors = self.program[next].constructors.iter();
            let mut types: Vec<&Type> =
                constructors.flat_map(|&id| &self.program[id].fields).collect();
            while let Some(ty) = types.pop() {
                if let Type::Data(_, parts) | Type::Tuple(parts) = ty {
                    types.extend(parts);
                }
                if let Type::Data(other, _) = ty
                    && !reached.contains(other)
                {
                    reached.push(*other);
                    pending.push(*other);
                }
            }
        }
        reached.contains(data)
    }

    /// From now on the function is unfolded and run as this one is; or with none, as it is written.
    pub fn substitute(&mut self, id: FunId, other: Option<&Function>) {
        match other {
            Some(other) => {
                let code = self.load(other).map(Rc::new);
                self.codes.insert(id, code);
            }
            None => _ = self.codes.remove(&id),
        }
    }

    pub fn code(&mut self, id: FunId) -> Option<Rc<Code>> {
        if let Some(code) = self.codes.get(&id) {
            return code.clone();
        }
        let function = &self.program[id];
        let function = (function.body.node_count() <= MOST_NODES).then(|| function.clone());
        let code = function.and_then(|function| self.load(&function)).map(Rc::new);
        self.codes.insert(id, code.clone());
        code
    }

    /// Fails on a function that is too large, or that has a number past a machine word.
    pub fn load(&mut self, function: &Function) -> Option<Code> {
        let typing = Typing::of(&self.program, function)?;
        let mut loader = Loader { library: self, function, typing, room: MOST_TYPE_PARTS };
        let body = loader.node(&function.body)?;
        Some(Code { params: function.params.clone(), locals: function.locals.clone(), body })
    }
}

struct Loader<'l> {
    library: &'l mut Library,
    function: &'l Function,
    typing: Typing,
    room: usize,
}

fn applied(function: TypedExpr, args: Vec<TypedExpr>) -> TypedExpr {
    args.into_iter()
        .fold(function, |function, arg| TypedExpr::Make(Head::Apply, vec![function, arg]))
}

impl Loader<'_> {
    fn nodes(&mut self, exprs: &[Expr]) -> Option<Vec<TypedExpr>> {
        exprs.iter().map(|expr| self.node(expr)).collect()
    }

    fn node(&mut self, expr: &Expr) -> Option<TypedExpr> {
        Some(match &expr.kind {
            ExprKind::Local(local) => TypedExpr::Local(*local),
            ExprKind::Nat(number) => {
                TypedExpr::Make(Head::Number(number.try_into().ok()?), Vec::new())
            }
            ExprKind::Con(id, fields) => TypedExpr::Make(
                Head::Con(*id, self.typing.expr(expr, &mut self.room)?),
                self.nodes(fields)?,
            ),
            ExprKind::Tuple(parts) => TypedExpr::Make(Head::Tuple, self.nodes(parts)?),
            ExprKind::List(elements) => {
                let ty = self.typing.expr(expr, &mut self.room)?;
                let cell = |id, fields| TypedExpr::Make(Head::Con(id, ty.clone()), fields);
                let cons = |rest, first| cell(ConId::CONS, vec![first, rest]);
                self.nodes(elements)?.into_iter().rfold(cell(ConId::NIL, Vec::new()), cons)
            }
            ExprKind::Prim(prim, sides) => {
                TypedExpr::Make(Head::Prim(*prim), self.nodes(&**sides)?)
            }
            ExprKind::Call(call) if call.function == self.library.same => {
                TypedExpr::Make(Head::Same, self.nodes(&call.args)?)
            }
            ExprKind::Call(call) => {
                let types = self.typing.arguments(call, &mut self.room)?;
                let mut args = self.nodes(&call.args)?;
                let surplus =
                    args.split_off(args.len().min(self.library.program[call.function].arity()));
                applied(TypedExpr::Make(Head::Function(call.function, types), args), surplus)
            }
            ExprKind::Apply(function, args) => applied(self.node(function)?, self.nodes(args)?),
            ExprKind::Lambda(params, body) => self.lambda(expr, params, body)?,
            ExprKind::Case(case) => {
                let mut alternatives = Vec::new();
                for Alternative { pattern, body } in &case.alternatives {
                    alternatives.push((pattern.clone(), self.node(body)?));
                }
                TypedExpr::Match(Box::new(self.node(&case.scrutinee)?), alternatives)
            }
        })
    }

    fn lambda(&mut self, whole: &Expr, params: &[Local], body: &Expr) -> Option<TypedExpr> {
        let free = whole.free_locals();
        let mut captured = Vec::new();
        whole.walk(&mut |part| match part.kind {
            ExprKind::Local(local) if free.contains(&local) && !captured.contains(&local) => {
                captured.push(local);
            }
            _ => {}
        });
        let mut ty = self.typing.expr(whole, &mut self.room)?;
        for &local in captured.iter().rev() {
            ty = Type::arrow(self.typing.local(local, &mut self.room)?, ty);
        }
        let variables = self.function.signature.variables.clone();
        let types = Type::variables(variables.len());
        let spelling: Rc<str> = spelling(whole).into();
        let args = captured.iter().copied().map(TypedExpr::Local).collect();
        let key = (spelling.clone(), ty.clone(), variables.len());
        if let Some(&id) = self.library.lifted.get(&key) {
            return Some(TypedExpr::Make(Head::Function(id, types), args));
        }
        let name = format!("{}.lambda", self.function.name.trim_start_matches('_')).into();
        let signature = Signature::new(variables, Vec::new(), ty);
        let mut lifted = Function::declared(name, whole.span, signature, FunctionKind::Erased);
        lifted.params = [&captured[..], params].concat();
        lifted.locals = self.function.locals.clone();
        lifted.body = body.clone();
        let id = self.library.program.add_function(lifted);
        let lambda = Lambda { captures: captured.len(), spelling };
        self.library.lifted.insert(key, id);
        self.library.lambdas.insert(id, lambda);
        Some(TypedExpr::Make(Head::Function(id, types), args))
    }
}

/// The expression with its variables numbered as they turn up, and without its places.
fn spelling(expr: &Expr) -> String {
    fn pattern(it: &Pattern) -> String {
        let all = |parts: &[Pattern]| parts.iter().map(pattern).collect::<String>();
        match &it.kind {
            PatternKind::Any => "_".into(),
            PatternKind::Var(local) => format!("{local:?}"),
            PatternKind::As(local, inner) => format!("{local:?}@{}", pattern(inner)),
            PatternKind::Nat(number) => format!("({number})"),
            PatternKind::Con(id, parts) => format!("({id:?}{})", all(parts)),
            PatternKind::Tuple(parts) => format!("(,{})", all(parts)),
        }
    }
    let mut numbers = HashMap::new();
    let mut expr = expr.clone();
    expr.rename(&mut |local| {
        let next = Local(numbers.len() as u32);
        *local = *numbers.entry(*local).or_insert(next);
    });
    let mut text = String::new();
    expr.walk(&mut |part| {
        let _ = match &part.kind {
            ExprKind::Local(local) => write!(text, "{local:?} "),
            ExprKind::Nat(number) => write!(text, "{number} "),
            ExprKind::Con(id, _) => write!(text, "{id:?} "),
            ExprKind::Tuple(parts) => write!(text, "tuple{} ", parts.len()),
            ExprKind::List(parts) => write!(text, "list{} ", parts.len()),
            ExprKind::Prim(prim, _) => write!(text, "{prim:?} "),
            ExprKind::Call(call) => write!(text, "{:?}{} ", call.function, call.args.len()),
            ExprKind::Apply(_, args) => write!(text, "apply{} ", args.len()),
            ExprKind::Lambda(params, _) => write!(text, "{params:?} "),
            ExprKind::Case(case) => {
                let patterns: Vec<_> =
                    case.alternatives.iter().map(|it| pattern(&it.pattern)).collect();
                write!(text, "{:?}{patterns:?} ", case.sugar)
            }
        };
    });
    text
}
