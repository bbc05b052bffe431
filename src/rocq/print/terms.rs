//! Prints terms and patterns.

use unravel_lang::matching::Head;
use unravel_lang::program::{ConId, DataId, FunId, Prim, Relation, Type};

use super::scope::Scope;
use super::text::{
    APPLICATION, ARROW, ATOM, COMPARISON, LIST, PRODUCT, SUM, TOP, Text, follow, hang,
};
use crate::rocq::terms::{Call, Callee, Env, Match, Term};

impl<'a> Scope<'a> {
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
            Term::Is(tested, number) => {
                self.prim(Prim::Compare(Relation::Equal), tested, &Term::Nat(number.clone()))
            }
            Term::Call(call) => self.call(call),
            Term::Apply(function, args) => {
                Text::apply(self.inferable(function).at(APPLICATION), self.args(args))
            }
            Term::Let(var, value, body) => {
                let value = self.inferable(value).0;
                let mut inner = self.clone();
                let lead = follow(&format!("let {} :=", inner.bind(var)), &value, 2);
                Text(follow(&format!("{lead} in"), &inner.term(body).0, 0), TOP)
            }
            Term::Match(it) => self.connective(it).unwrap_or_else(|| self.choice(it, Scope::term)),
            Term::Clause(_, body) | Term::At(_, body) => self.term(body),
        }
    }

    /// The term, with its type if Rocq could not tell that from the term alone.
    pub fn inferable(&self, term: &Term) -> Text {
        if self.shows_type(term) {
            self.term(term)
        } else {
            let ty = self.ty(&term.ty(self.program)).0;
            Text(format!("({} : {ty})", self.term(term).at(ARROW)), ATOM)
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
            Prim::Arithmetic(operator) => Text::arithmetic(operator, left, right),
            Prim::Compare(Relation::Equal) => compare(left, "=?", right),
            Prim::Compare(Relation::Unequal) => {
                Text::apply(self.names.library("negb"), [compare(left, "=?", right).at(ATOM)])
            }
            Prim::Compare(Relation::Less) => compare(left, "<?", right),
            Prim::Compare(Relation::LessEqual) => compare(left, "<=?", right),
            Prim::Compare(Relation::Greater) => compare(right, "<?", left),
            Prim::Compare(Relation::GreaterEqual) => compare(right, "<=?", left),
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
        let name = self.names.function(id);
        let params = self.program[id].signature.ty.arguments();
        match &args[..] {
            _ if !self.decide(types.len(), params, args) => {
                Text::apply(format!("@{name}"), [self.type_args(types), self.args(args)].concat())
            }
            [front, back] if id == FunId::APPEND => {
                let front = self.term(front).at(LIST - 1);
                let back = self.term(back).at(LIST);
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
        let mut open: Vec<Type> = Type::variables(count);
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
            Term::Let(_, _, body) | Term::Clause(_, body) | Term::At(_, body) => {
                self.shows_type(body)
            }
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
    pub fn answers<'m, B>(&self, it: &'m Match<B>) -> Option<(&'m B, &'m B)> {
        let Head::Con(id) = it.branches[0].head else { return None };
        let body = |id| it.select(&Head::Con(id)).1;
        (self.program[id].data == DataId::BOOL).then(|| (body(ConId::TRUE), body(ConId::FALSE)))
    }

    /// A match, whose bodies `show` prints.
    pub fn choice<B>(&self, it: &Match<B>, show: impl Fn(&Scope<'a>, &B) -> Text) -> Text {
        let tested = self.inferable(&it.scrutinee).at(ARROW);
        if let Some((yes, no)) = self.answers(it) {
            let yes = show(self, yes).at(ARROW);
            let no = show(self, no).0;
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
        // Rocq would run a closed computation, however long, to see whether the type depends on it.
        let is_closed = matches!(it.scrutinee, Term::Call(_) | Term::At(..))
            && it.scrutinee.variables().is_empty();
        let tested = if is_closed { tested + " return _" } else { tested };
        let mut lines = vec![format!("match {} with", hang(&tested, 6))];
        for branch in &it.branches {
            let mut inner = self.clone();
            let fields: Vec<Text> =
                branch.fields.iter().map(|var| Text(inner.bind(var), ATOM)).collect();
            let pattern = self.built(&branch.head, fields).0;
            let body = show(&inner, &branch.body).0;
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
