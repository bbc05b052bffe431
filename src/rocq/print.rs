//! Types and terms in Rocq's syntax.
//!
//! Invariant: Rocq can infer every type that is left out. Binders are annotated, and a call shows
//! its type arguments unless its arguments decide them.

use hashbrown::{HashMap, HashSet};
use num_bigint::BigUint;
use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, DataId, FunId, Prim, Program, Type};

use super::names::{Names, spell};
use super::term::{Call, Callee, Env, Match, Term, Var};

/// The levels of Rocq's notations. A lower one binds tighter.
pub const ATOM: u32 = 0;
pub const APPLICATION: u32 = 10;
pub const PRODUCT: u32 = 40;
pub const SUM: u32 = 50;
const LIST: u32 = 60;
pub const COMPARISON: u32 = 70;
pub const ARROW: u32 = 99;
pub const TOP: u32 = 200;

/// A line up to this long is not broken.
const SHORT: usize = 72;
/// Rocq reads a larger number as a computation that `lia` cannot see into.
const LARGEST_NUMERAL: u32 = 5_000;

/// Text, and the level of its outermost notation.
pub struct Text(pub String, pub u32);

impl Text {
    pub fn at(self, level: u32) -> String {
        if self.1 > level { format!("({})", hang(&self.0, 1)) } else { self.0 }
    }

    /// An operator that groups to the left.
    pub fn infix(left: Text, operator: &str, level: u32, right: Text) -> Text {
        Text(format!("{} {operator} {}", left.at(level), right.at(level - 1)), level)
    }

    pub fn apply(head: String, args: impl IntoIterator<Item = String>) -> Text {
        let mut text = Text(head, ATOM);
        args.into_iter()
            .for_each(|arg| text = Text(format!("{} {}", text.0, hang(&arg, 2)), APPLICATION));
        text
    }

    pub fn number(number: &BigUint) -> Text {
        if *number <= LARGEST_NUMERAL.into() {
            return Text(number.to_string(), ATOM);
        }
        let thousands = Text::number(&(number / 1000u32));
        let product = Text::infix(thousands, "*", PRODUCT, Text("1000".into(), ATOM));
        match number % 1000u32 {
            rest if rest == BigUint::ZERO => product,
            rest => Text::infix(product, "+", SUM, Text::number(&rest)),
        }
    }

    pub fn arithmetic(prim: Prim, left: Text, right: Text) -> Text {
        let level = if prim == Prim::Multiply { PRODUCT } else { SUM };
        Text::infix(left, prim.symbol(), level, right)
    }
}

/// Indents each line but the first.
pub fn hang(text: &str, width: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(width)))
}

/// `body` after `lead`: on the same line if that stays short, else indented below.
pub fn follow(lead: &str, body: &str, width: usize) -> String {
    let last = lead.rsplit('\n').next().unwrap_or(lead);
    if last.len() + body.len() <= SHORT && !body.contains('\n') {
        format!("{lead} {body}")
    } else {
        format!("{lead}{}", hang(&format!("\n{body}"), width))
    }
}

/// The items, each after a space.
pub fn spaced(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    items.into_iter().flat_map(|item| [" ".to_owned(), item.as_ref().to_owned()]).collect()
}

/// The names that are in scope at one place of the output. Clone it to enter a branch.
#[derive(Clone)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    /// The name of each type variable.
    pub types: Vec<String>,
    vars: HashMap<Var, String>,
    taken: HashSet<String>,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program, names: &'a Names, variables: usize) -> Scope<'a> {
        let (types, vars, taken) = Default::default();
        let mut scope = Scope { program, names, types, vars, taken };
        scope.bind_types(variables);
        scope
    }

    pub fn bind_types(&mut self, variables: usize) {
        self.types =
            ('A'..='H').cycle().take(variables).map(|it| self.fresh(&it.to_string())).collect();
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = spell(wanted);
        let numbered = (1..).map(|number| format!("{stem}{number}"));
        let name = ([stem.clone(), format!("{stem}'")].into_iter().chain(numbered))
            .find(|name| !self.taken.contains(name) && self.names.suits_variable(name))
            .expect("the options never end");
        self.taken.insert(name.clone());
        name
    }

    pub fn bind(&mut self, var: &Var) -> String {
        self.bind_as(var, var.name())
    }

    pub fn bind_as(&mut self, var: &Var, wanted: &str) -> String {
        let name = self.fresh(wanted);
        self.vars.insert(var.clone(), name.clone());
        name
    }

    /// Frees the name of a variable that is gone.
    pub fn release(&mut self, var: &Var) {
        self.vars.remove(var).inspect(|name| _ = self.taken.remove(name));
    }

    pub fn name(&self, var: &Var) -> String {
        self.vars[var].clone()
    }

    /// Binds the variables, and writes them as in ` (x y : nat) (b : bool)`.
    pub fn binders(&mut self, vars: &[Var]) -> String {
        vars.iter().for_each(|var| _ = self.bind(var));
        self.declare(vars)
    }

    /// The same, for variables that are bound already.
    pub fn declare(&self, vars: &[Var]) -> String {
        let group = |alike: &[Var]| {
            let names: Vec<String> = alike.iter().map(|var| self.name(var)).collect();
            format!("({} : {})", names.join(" "), self.ty(alike[0].ty()).0)
        };
        spaced(vars.chunk_by(|a, b| a.ty() == b.ty()).map(group))
    }

    /// The type variables as binders, between `brackets` such as `"{}"`.
    pub fn type_binders(&self, brackets: &str) -> String {
        let (open, close) = brackets.split_at(1);
        match &self.types[..] {
            [] => String::new(),
            types => format!(" {open}{} : Type{close}", types.join(" ")),
        }
    }

    pub fn ty(&self, ty: &Type) -> Text {
        match ty {
            Type::Var(index) => Text(self.types[*index as usize].clone(), ATOM),
            Type::Data(data, arguments) => {
                Text::apply(self.names.data(*data), self.type_args(arguments))
            }
            Type::Tuple(parts) if parts.is_empty() => Text(self.names.library("unit"), ATOM),
            Type::Tuple(parts) => {
                let parts: Vec<String> =
                    parts.iter().map(|it| self.ty(it).at(APPLICATION)).collect();
                Text(parts.join(" * "), PRODUCT)
            }
            Type::Arrow(parts) => {
                Text(format!("{} -> {}", self.ty(&parts.0).at(PRODUCT), self.ty(&parts.1).0), ARROW)
            }
        }
    }

    pub fn type_args(&self, types: &[Type]) -> Vec<String> {
        types.iter().map(|ty| self.ty(ty).at(ATOM)).collect()
    }

    pub fn args(&self, terms: &[Term]) -> Vec<String> {
        terms.iter().map(|term| self.term(term).at(ATOM)).collect()
    }

    pub fn term(&self, term: &Term) -> Text {
        match term {
            Term::Var(var) => Text(self.name(var), ATOM),
            Term::Nat(number) => Text::number(number),
            Term::Built(head, _, fields) => match (term.as_number(), elements(term)) {
                (Some(number), _) => Text::number(&number),
                (_, Some(all)) => {
                    let all: Vec<String> =
                        all.iter().map(|each| self.term(each).at(ARROW)).collect();
                    Text(format!("[{}]", all.join("; ")), ATOM)
                }
                _ => self.built(head, fields.iter().map(|field| self.term(field))),
            },
            Term::Prim(prim, operands) => self.prim(*prim, &operands[0], &operands[1]),
            Term::Is(tested, number) => self.prim(Prim::Equal, tested, &Term::Nat(number.clone())),
            Term::Call(call) => self.call(call),
            Term::Apply(function, args) => {
                Text::apply(self.inferable(function).at(APPLICATION), self.args(args))
            }
            Term::Let(var, value, body) => {
                let (value, mut inner) = (self.inferable(value).0, self.clone());
                let lead = follow(&format!("let {} :=", inner.bind(var)), &value, 2);
                Text(follow(&format!("{lead} in"), &inner.term(body).0, 0), TOP)
            }
            Term::Match(it) => self.connective(it).unwrap_or_else(|| self.choice(it, Scope::term)),
            Term::Clause(_, body) => self.term(body),
        }
    }

    /// The term, with its type if Rocq could not tell that from the term alone.
    pub fn inferable(&self, term: &Term) -> Text {
        match self.shows_type(term) {
            true => self.term(term),
            false => {
                let ty = self.ty(&term.ty(self.program)).0;
                Text(format!("({} : {ty})", self.term(term).at(ARROW)), ATOM)
            }
        }
    }

    /// A constructor or tuple, as a term or as a pattern.
    pub fn built(&self, head: &Head, fields: impl IntoIterator<Item = Text>) -> Text {
        let mut fields = fields.into_iter();
        match head {
            Head::Nat(number) => Text::number(number),
            Head::Tuple(0) => Text(self.names.library("tt"), ATOM),
            Head::Tuple(_) => {
                let parts: Vec<String> = fields.map(|part| part.at(ARROW)).collect();
                Text(format!("({})", parts.join(", ")), ATOM)
            }
            Head::Con(ConId::NIL) => Text("[]".into(), ATOM),
            Head::Con(ConId::CONS) => {
                let [first, rest] =
                    [LIST - 1, LIST].map(|level| fields.next().map(|it| it.at(level)));
                Text(format!("{} :: {}", first.unwrap_or_default(), rest.unwrap_or_default()), LIST)
            }
            Head::Con(id) => Text::apply(self.names.constructor(*id), fields.map(|it| it.at(ATOM))),
        }
    }

    fn prim(&self, prim: Prim, left: &Term, right: &Term) -> Text {
        let (left, right) = (self.term(left), self.term(right));
        let compare = |left: Text, operator, right: Text| {
            Text(format!("{} {operator} {}", left.at(LIST), right.at(LIST)), COMPARISON)
        };
        match prim {
            Prim::Add | Prim::Monus | Prim::Multiply => Text::arithmetic(prim, left, right),
            Prim::Equal => compare(left, "=?", right),
            Prim::Unequal => {
                Text::apply(self.names.library("negb"), [compare(left, "=?", right).at(ATOM)])
            }
            Prim::Less => compare(left, "<?", right),
            Prim::LessEqual => compare(left, "<=?", right),
            Prim::Greater => compare(right, "<?", left),
            Prim::GreaterEqual => compare(right, "<=?", left),
        }
    }

    fn call(&self, Call { callee, types, args, .. }: &Call) -> Text {
        let id = match callee {
            Callee::Function(id) => *id,
            Callee::Lambda(code) => {
                let (given, missing) = code.params.split_at(args.len());
                let (params, env) =
                    Env::new(types).with(given, args.iter().cloned()).renew(missing);
                let mut inner = self.clone();
                let lead = format!("fun{} =>", inner.binders(&params));
                return Text(follow(&lead, &inner.term(&env.term(&code.body)).0, 2), TOP);
            }
        };
        let (name, params) = (self.names.function(id), self.program[id].signature.ty.arguments());
        match &args[..] {
            _ if !self.decide(types.len(), params, args) => {
                Text::apply(format!("@{name}"), [self.type_args(types), self.args(args)].concat())
            }
            [front, back] if id == FunId::APPEND => {
                let (front, back) = (self.term(front).at(LIST - 1), self.term(back).at(LIST));
                Text(format!("{front} ++ {back}"), LIST)
            }
            _ => Text::apply(name, self.args(args)),
        }
    }

    /// Whether arguments for parameters of these types decide all the type variables.
    fn decide<'t>(
        &self,
        count: usize,
        params: impl Iterator<Item = &'t Type>,
        args: &[Term],
    ) -> bool {
        let mut open: Vec<Type> = (0..count as u32).map(Type::Var).collect();
        for (param, arg) in params.zip(args) {
            let has = |variable: &Type| param.any(&|part| part == variable);
            if open.iter().any(has) && self.shows_type(arg) {
                open.retain(|variable| !has(variable));
            }
        }
        open.is_empty()
    }

    fn shows_type(&self, term: &Term) -> bool {
        match term {
            Term::Built(Head::Con(id), Type::Data(_, arguments), fields) => {
                self.decide(arguments.len(), self.program[*id].fields.iter(), fields)
            }
            Term::Built(_, _, parts) => parts.iter().all(|part| self.shows_type(part)),
            Term::Call(Call { callee: Callee::Lambda(code), args, .. }) => {
                self.shows_type(&code.body) && args.iter().all(|arg| self.shows_type(arg))
            }
            Term::Let(_, _, body) | Term::Clause(_, body) => self.shows_type(body),
            Term::Match(it) => it.bodies().all(|body| self.shows_type(body)),
            _ => true,
        }
    }

    fn connective(&self, it: &Match<Term>) -> Option<Text> {
        let is = |term: &Term, id| matches!(term, Term::Built(Head::Con(own), ..) if *own == id);
        let (yes, no) = self.answers(it)?;
        let tested = || self.term(&it.scrutinee);
        match (is(yes, ConId::TRUE), is(no, ConId::FALSE)) {
            (false, true) => Some(Text::infix(tested(), "&&", PRODUCT, self.term(yes))),
            (true, false) => Some(Text::infix(tested(), "||", SUM, self.term(no))),
            _ => None,
        }
    }

    /// The two branches of a match on a truth value.
    fn answers<'m, B>(&self, it: &'m Match<B>) -> Option<(&'m B, &'m B)> {
        let Head::Con(id) = it.branches[0].head else { return None };
        let body = |id| it.select(&Head::Con(id)).1;
        (self.program[id].data == DataId::BOOL).then(|| (body(ConId::TRUE), body(ConId::FALSE)))
    }

    /// A match, whose bodies `show` prints.
    pub fn choice<B>(&self, it: &Match<B>, show: impl Fn(&Scope<'a>, &B) -> Text) -> Text {
        let tested = self.inferable(&it.scrutinee).at(ARROW);
        if let Some((yes, no)) = self.answers(it) {
            let (yes, no) = (show(self, yes).at(ARROW), show(self, no).0);
            let first = follow(&format!("if {} then", hang(&tested, 3)), &yes, 2);
            let second =
                if no.starts_with("if ") { format!("else {no}") } else { follow("else", &no, 2) };
            let whole = if first.contains('\n') {
                format!("{first}\n{second}")
            } else {
                follow(&first, &second, 0)
            };
            return Text(whole, TOP);
        }
        let mut lines = vec![format!("match {} with", hang(&tested, 6))];
        for branch in &it.branches {
            let mut inner = self.clone();
            let fields: Vec<Text> =
                branch.fields.iter().map(|var| Text(inner.bind(var), ATOM)).collect();
            let (pattern, body) =
                (self.built(&branch.head, fields).0, show(&inner, &branch.body).0);
            if let Head::Tuple(2..) = branch.head {
                return Text(follow(&format!("let '{pattern} := {tested} in"), &body, 0), TOP);
            }
            lines.push(follow(&format!("| {pattern} =>"), &body, 4));
        }
        lines.extend(it.otherwise.iter().map(|body| follow("| _ =>", &show(self, body).0, 4)));
        Text(lines.join("\n") + "\nend", APPLICATION + 1)
    }
}

/// The elements of a list that is written out to its end.
fn elements(mut list: &Term) -> Option<Vec<&Term>> {
    let mut all = Vec::new();
    while let Term::Built(Head::Con(ConId::CONS), _, fields) = list {
        all.push(&fields[0]);
        list = &fields[1];
    }
    matches!(list, Term::Built(Head::Con(ConId::NIL), ..)).then_some(all)
}
