//! What the export of one component needs to know of the program and of the components before it.

use hashbrown::HashMap;
use unravel_lang::program::{FunId, Prim, Program, Type};

use super::data::Data;
use super::names::Names;
use super::obstacle::{Budget, Exported};
use super::print::{APPLICATION, ATOM, COMPARISON, Scope, Text, follow, hang};
use super::term::{Call, Code, Term, Var, heads};
use super::tree::{Builder, Detail, Tree};
use crate::calls::{self, Bound, Subject};

pub struct Context<'a> {
    pub program: &'a Program,
    pub names: &'a Names,
    pub data: &'a Data<'a>,
    pub codes: &'a HashMap<FunId, Code>,
    /// The bounds that some proof uses, by the copy that keeps them.
    pub promises: &'a HashMap<FunId, Vec<&'a Bound>>,
    pub budget: Budget,
    pub lemmas: HashMap<FunId, Lemmas>,
    /// Whether the equations of some norm are there to rewrite with.
    pub has_norms: bool,
}

/// What has been proved of an exported function.
#[derive(Clone, Default)]
pub struct Lemmas {
    /// That a recursive function equals its body.
    pub unfolding: Option<String>,
    /// Whether that needs functional extensionality.
    pub extensional: bool,
    pub bounds: Option<String>,
}

/// The names that measures and bounds are written in.
pub struct Subjects<'s> {
    pub scope: &'s Scope<'s>,
    /// The size function of each type variable.
    pub sizes: &'s [String],
    pub params: &'s [Var],
}

impl<'a> Context<'a> {
    pub fn scope(&self, variables: usize) -> Scope<'a> {
        Scope::new(self.program, self.names, variables)
    }

    pub fn builder<'b>(&'b self, component: &'b [FunId], detail: Detail) -> Builder<'b> {
        let Context { program, codes, budget, .. } = self;
        Builder {
            program,
            codes,
            budget,
            component,
            detail,
            merges: false,
            units: Vec::new(),
            depth: 0,
        }
    }

    /// The steps of a call of a function that is defined already.
    pub fn steps(&self, call: &Call) -> Exported<Tree> {
        self.builder(&[], Detail::Steps).unfolded(call)
    }

    /// The tactic that replaces the first call of a function by its body.
    pub fn unfold(&self, function: FunId) -> String {
        match &self.lemmas[&function].unfolding {
            Some(lemma) => format!("rewrite {lemma}"),
            None => format!("unfold {} at 1", self.names.function(function)),
        }
    }

    pub fn bounds_of(&self, copy: FunId) -> &'a [&'a Bound] {
        self.promises.get(&copy).map_or(&[], Vec::as_slice)
    }

    pub fn measure(&self, term: &calls::Term, subjects: &Subjects) -> Text {
        self.amount(term, subjects, &|subject| match subject {
            Subject::Param(position) => &subjects.params[position],
            _ => unreachable!("a measure is about parameters"),
        })
    }

    fn amount<'v>(
        &self,
        term: &calls::Term,
        at: &Subjects,
        var: &dyn Fn(Subject) -> &'v Var,
    ) -> Text {
        match term {
            calls::Term::Size(subject) => self.data.size_of(
                at.scope,
                at.sizes,
                var(*subject).ty(),
                at.scope.name(var(*subject)),
            ),
            calls::Term::Norm(norm, subject) => {
                Text::apply(self.names.function(*norm), [at.scope.name(var(*subject))])
            }
            calls::Term::Constant(number) => Text::number(&(*number).into()),
            calls::Term::Arithmetic(prim, operands) => {
                let [left, right] =
                    operands.each_ref().map(|operand| self.amount(operand, at, var));
                Text::arithmetic(*prim, left, right)
            }
        }
    }

    /// What the bounds say of `result`, which is in scope.
    pub fn promise(&self, bounds: &[&Bound], subjects: &Subjects, result: &Var) -> String {
        let facts = |scope: &Scope, head: Option<&_>, fields: &[Var]| -> Vec<String> {
            let at = Subjects { scope, ..*subjects };
            let var = |subject| match subject {
                Subject::Param(position) => &subjects.params[position],
                Subject::Result => result,
                Subject::Field(position) => &fields[position],
            };
            let fact = |bound: &&Bound| {
                let relation =
                    if bound.relation == Prim::Unequal { "<>" } else { bound.relation.symbol() };
                let side = |term| self.amount(term, &at, &var).at(COMPARISON - 1);
                format!("{} {relation} {}", side(&bound.left), side(&bound.right))
            };
            bounds.iter().filter(|bound| bound.head.as_ref() == head).map(fact).collect()
        };
        let all = |facts: Vec<String>| {
            let both = |left: String, right: String| follow(&format!("{left} /\\"), &right, 0);
            facts.into_iter().reduce(both).unwrap_or_else(|| self.names.library("True"))
        };
        let mut parts = facts(subjects.scope, None, &[]);
        if bounds.iter().any(|bound| bound.head.is_some()) {
            let mut text = format!("match {} with", subjects.scope.name(result));
            for (head, types) in heads(self.program, result.ty()) {
                let (mut scope, name) = (subjects.scope.clone(), |at| format!("r{at}"));
                let fields: Vec<Var> =
                    (1..).zip(types).map(|(at, ty)| Var::new(name(at), ty)).collect();
                let names: Vec<Text> =
                    fields.iter().map(|field| Text(scope.bind(field), ATOM)).collect();
                let lead = format!("\n| {} =>", scope.built(&head, names).0);
                text += &follow(&lead, &all(facts(&scope, Some(&head), &fields)), 4);
            }
            parts.push(text + "\nend");
        }
        all(parts)
    }

    /// The same as a predicate on results of type `ty`.
    pub fn predicate(&self, bounds: &[&Bound], subjects: &Subjects, ty: &Type) -> String {
        let (mut scope, result) = (subjects.scope.clone(), Var::new("r", ty.clone()));
        let lead = format!("(fun {} : {} =>", scope.bind(&result), subjects.scope.ty(ty).0);
        follow(&lead, &self.promise(bounds, &Subjects { scope: &scope, ..*subjects }, &result), 3)
            + ")"
    }

    /// A tree, whose calls are of these constructors.
    pub fn tree(&self, scope: &Scope, constructors: &[String], tree: &Tree) -> Text {
        let name = |name| self.names.library(name);
        let then = |lead: String, var: &Var, rest: &Tree| {
            let text = match rest {
                Tree::Ret(Term::Var(result)) if result == var => format!("{lead} {}", name("Ret")),
                _ => {
                    let mut inner = scope.clone();
                    let binder = format!("{} : {}", inner.bind(var), scope.ty(var.ty()).0);
                    format!("{lead} (fun {binder} =>\n{})", self.tree(&inner, constructors, rest).0)
                }
            };
            Text(text, APPLICATION)
        };
        match tree {
            Tree::Ret(value) => Text::apply(name("Ret"), [scope.term(value).at(ATOM)]),
            Tree::Call(call, var, rest) => {
                let args = [scope.type_args(&call.types), scope.args(&call.args)].concat();
                let made = Text::apply(constructors[call.unit].clone(), args);
                then(Text::apply(name("Call"), [made.at(ATOM)]).0, var, rest)
            }
            Tree::Bind(value, var, rest) => {
                then(Text::apply(name("Bind"), [scope.inferable(value).at(ATOM)]).0, var, rest)
            }
            Tree::Fun(params, body, var, rest) => {
                let mut inner = scope.clone();
                params.iter().for_each(|param| _ = inner.bind(param));
                let mut text = self.tree(&inner, constructors, body).0;
                for (at, param) in params.iter().enumerate().rev() {
                    let result = scope.ty(var.ty().after(at + 1)).at(ATOM);
                    let binder = inner.declare(std::slice::from_ref(param));
                    let end = if at > 0 { format!(" {}", name("Ret")) } else { String::new() };
                    let body = hang(&format!("\n{text}"), 2);
                    text = format!(
                        "{} {} {result} (fun{binder} =>{body}){end}",
                        name("Fun"),
                        name("I")
                    );
                }
                then(text, var, rest)
            }
            Tree::Match(it) => scope.choice(it, |scope, body| self.tree(scope, constructors, body)),
        }
    }
}
