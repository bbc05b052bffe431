//! Writes a statement as the `lemma` line that a user could paste.

use unravel_lang::program::*;

use super::library::Library;
use super::proof::{Literal, Statement};
use super::term::{Head, Term};

/// Gives nothing if the statement has something that the source has no name for.
pub fn declaration(library: &Library, statement: &Statement) -> Option<String> {
    let program = &library.program;
    let name = name_for(library, statement);
    let mut shower = Shower { library, names: Vec::new() };
    let mut line = format!("lemma {name}");
    for variable in &statement.variables {
        let name = shower.fresh(&variable.name);
        if !variable.is_equality {
            let ty = String::from(program.show_type(&variable.ty, &statement.type_variables));
            line += &format!(" ({name} : {ty})");
        }
    }
    let literals = statement.literals().map(|literal| shower.literal(literal));
    Some(format!("{line} -> {}", literals.collect::<Option<Vec<_>>>()?.join(" ==> ")))
}

/// A free name, after the innermost function of the user's that the conclusion calls.
fn name_for(library: &Library, statement: &Statement) -> String {
    let program = &library.program;
    let is_own =
        |id: &FunId| !program.in_prelude(*id) && program[*id].kind == FunctionKind::Declared;
    let innermost = statement.conclusion.0.functions().into_iter().rfind(is_own);
    let subject = innermost.map_or("missing", |id| &program[id].name);
    let mut name = format!("{}Fact", subject.trim_end_matches('\''));
    while program.functions.iter().any(|it| it.name == name) {
        name.push('\'');
    }
    name
}

/// An expression over the parameters of a function, unless the source has no name for a part of it.
pub fn expression(library: &Library, within: &Function, expr: &Expr) -> Option<Phrase> {
    let named = |(at, &param): (usize, &Local)| (param, Phrase::atom(within.param_name(at)));
    let mut scope = within.params.iter().enumerate().map(named).collect();
    Shower { library, names: Vec::new() }.expr(within, expr, &mut scope)
}

struct Shower<'s> {
    library: &'s Library,
    /// Those of the statement's variables come first.
    names: Vec<String>,
}

impl Shower<'_> {
    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.names.contains(&name)
            || self.library.program.scope.functions.contains_key(&*name)
        {
            name.push('\'');
        }
        self.names.push(name.clone());
        name
    }

    fn literal(&mut self, (term, holds): &Literal) -> Option<String> {
        let relation = match term.head {
            Head::Same => Relation::Equal,
            Head::Prim(Prim::Compare(relation)) => relation,
            _ if *holds => return Some(self.term(term)?.into()),
            _ => return Some(Phrase::atom("not").applied([self.term(term)?]).into()),
        };
        let relation = if *holds { relation } else { relation.negation() };
        Some(self.term(&term.args[0])?.operation(relation, self.term(&term.args[1])?).into())
    }

    fn term(&mut self, term: &Term) -> Option<Phrase> {
        let mut args: Vec<Phrase> =
            term.args.iter().map(|arg| self.term(arg)).collect::<Option<_>>()?;
        Some(match term.head {
            Head::Variable(index, _) if self.names[index].starts_with("eq_") => {
                Phrase::atom("(==)")
            }
            Head::Variable(index, _) => Phrase::atom(&self.names[index]),
            Head::Number(number) => Phrase::atom(number),
            Head::Con(id, _) => self.built(id, args),
            Head::Tuple => Phrase::tuple(args),
            Head::Prim(prim) => args.remove(0).operation(prim, args.remove(0)),
            Head::Same => args.remove(0).operation(Relation::Equal, args.remove(0)),
            Head::Apply => args.remove(0).applied(args),
            Head::Function(id, _) => match self.library.lambdas.get(&id) {
                None => self.call(id, args)?,
                Some(lambda) => {
                    let function = &self.library.program[id];
                    let given = args.split_off(lambda.captures);
                    let mut scope = function.params.iter().copied().zip(args).collect();
                    self.lambda(
                        function,
                        &function.params[lambda.captures..],
                        &function.body,
                        &mut scope,
                    )?
                    .applied(given)
                }
            },
        })
    }

    fn built(&self, id: ConId, mut fields: Vec<Phrase>) -> Phrase {
        match id {
            ConId::NIL => Phrase::list([]),
            ConId::CONS => fields.remove(0).cons(fields.remove(0)),
            _ => Phrase::atom(self.library.program.show_constructor(id)).applied(fields),
        }
    }

    fn call(&self, id: FunId, mut args: Vec<Phrase>) -> Option<Phrase> {
        let program = &self.library.program;
        let function = &program[id];
        let mut args = args.split_off(function.signature.equalities.len().min(args.len()));
        if id == FunId::APPEND && args.len() == 2 {
            return Some(args.remove(0).append(args.remove(0)));
        }
        let name = match id {
            FunId::APPEND => "(++)",
            _ if id == FunId::EQUAL_NAT || function.kind == FunctionKind::Equality => "(==)",
            _ => (program.scope.functions.get(&function.name) == Some(&id))
                .then_some(&function.name)?,
        };
        Some(Phrase::atom(name).applied(args))
    }

    fn bind(
        &mut self,
        within: &Function,
        local: Local,
        scope: &mut Vec<(Local, Phrase)>,
    ) -> String {
        let name = self.fresh(&within.locals[local.index()]);
        scope.push((local, Phrase::atom(&name)));
        name
    }

    fn lambda(
        &mut self,
        within: &Function,
        params: &[Local],
        body: &Expr,
        scope: &mut Vec<(Local, Phrase)>,
    ) -> Option<Phrase> {
        let params: Vec<String> =
            params.iter().map(|&param| self.bind(within, param, scope)).collect();
        Some(Phrase::lambda(&params.join(" "), self.expr(within, body, scope)?))
    }

    fn expr(
        &mut self,
        within: &Function,
        expr: &Expr,
        scope: &mut Vec<(Local, Phrase)>,
    ) -> Option<Phrase> {
        let mut all = |exprs: &[Expr]| {
            exprs.iter().map(|it| self.expr(within, it, scope)).collect::<Option<Vec<_>>>()
        };
        Some(match &expr.kind {
            ExprKind::Local(local) => scope.iter().rfind(|(own, _)| own == local)?.1.clone(),
            ExprKind::Nat(number) => Phrase::atom(number),
            ExprKind::Tuple(parts) => Phrase::tuple(all(parts)?),
            ExprKind::List(elements) => Phrase::list(all(elements)?),
            ExprKind::Con(id, fields) => all(fields).map(|fields| self.built(*id, fields))?,
            ExprKind::Prim(prim, sides) => {
                all(&**sides).map(|mut it| it.remove(0).operation(*prim, it.remove(0)))?
            }
            ExprKind::Call(call) => {
                all(&call.args).and_then(|args| self.call(call.function, args))?
            }
            ExprKind::Apply(function, args) => {
                all(std::slice::from_ref(function))?.remove(0).applied(all(args)?)
            }
            ExprKind::Lambda(params, body) => self.lambda(within, params, body, scope)?,
            ExprKind::Case(case) => {
                let tested = String::from(self.expr(within, &case.scrutinee, scope)?);
                let mut rows = Vec::new();
                for Alternative { pattern, body } in &case.alternatives {
                    let pattern = String::from(self.pattern(within, pattern, scope));
                    rows.push((pattern, String::from(self.expr(within, body, scope)?)));
                }
                Phrase::open(match (case.sugar, &rows[..]) {
                    (Sugar::If, [(_, yes), (_, no)]) => format!("if {tested} then {yes} else {no}"),
                    (Sugar::Let, [(pattern, body)]) => {
                        format!("let {pattern} = {tested} in {body}")
                    }
                    _ => {
                        let rows: Vec<String> =
                            rows.iter().map(|(it, body)| format!("{it} -> {body}")).collect();
                        format!("case {tested} of {{ {} }}", rows.join("; "))
                    }
                })
            }
        })
    }

    fn pattern(
        &mut self,
        within: &Function,
        pattern: &Pattern,
        scope: &mut Vec<(Local, Phrase)>,
    ) -> Phrase {
        let mut all = |parts: &[Pattern]| {
            parts.iter().map(|it| self.pattern(within, it, scope)).collect::<Vec<_>>()
        };
        match &pattern.kind {
            PatternKind::Any => Phrase::atom("_"),
            PatternKind::Var(local) => Phrase::atom(self.bind(within, *local, scope)),
            PatternKind::As(local, inner) => {
                let inner = String::from(self.pattern(within, inner, scope));
                Phrase::atom(format!("{}@({inner})", self.bind(within, *local, scope)))
            }
            PatternKind::Nat(number) => Phrase::atom(number),
            PatternKind::Tuple(parts) => Phrase::tuple(all(parts)),
            PatternKind::Con(id, parts) => {
                let parts = all(parts);
                self.built(*id, parts)
            }
        }
    }
}
