//! Measures and result bounds, as Rocq's numbers and propositions.

use unravel_lang::program::{FunId, Relation, Type};

use super::context::Context;
use super::print::{ATOM, COMPARISON, Scope, Text, follow};
use super::terms::{Var, heads};
use crate::analysis::calls::{self, Applied, Bound, Subject};
use crate::analysis::lemmas::decided_types;

/// The names that measures and bounds are written in.
pub struct Subjects<'s> {
    pub scope: &'s Scope<'s>,
    /// The size function of each type variable.
    pub sizes: &'s [String],
    pub params: &'s [Var],
}

impl<'a> Context<'a> {
    pub fn measure(&self, term: &calls::SizeTerm, subjects: &Subjects) -> Text {
        self.amount(term, subjects, &|subject| match subject {
            Subject::Param(position) => &subjects.params[position],
            _ => unreachable!("a measure is about parameters"),
        })
    }

    fn amount<'v>(
        &self,
        term: &calls::SizeTerm,
        at: &Subjects,
        var: &dyn Fn(Subject) -> &'v Var,
    ) -> Text {
        match term {
            calls::SizeTerm::Size(subject) => self.data.size_of(
                at.scope,
                at.sizes,
                var(*subject).ty(),
                at.scope.name(var(*subject)),
            ),
            calls::SizeTerm::Norm(norm, subject) => {
                Text::apply(self.names.function(*norm), [at.scope.name(var(*subject))])
            }
            calls::SizeTerm::Applied(it) => self.applied(it, |subject| at.scope.name(var(subject))),
            calls::SizeTerm::Constant(number) => Text::number(&(*number).into()),
            calls::SizeTerm::Arithmetic(prim, operands) => {
                let [left, right] =
                    operands.each_ref().map(|operand| self.amount(operand, at, var));
                Text::arithmetic(*prim, left, right)
            }
        }
    }

    /// The type arguments of a function that was made for a proof: those that its arguments decide are
    /// left to Rocq.
    pub fn inferred_types(&self, function: FunId) -> Vec<String> {
        let shown =
            |ty| if let Type::Var(_) = ty { "_".into() } else { self.names.library("unit") };
        decided_types(&self.program[function]).into_iter().map(shown).collect()
    }

    fn applied(&self, it: &Applied, name: impl Fn(Subject) -> String) -> Text {
        let types = self.inferred_types(it.function);
        let at = if types.is_empty() { "" } else { "@" };
        let args = types.into_iter().chain(it.subjects.iter().copied().map(name));
        Text::apply(format!("{at}{}", self.names.function(it.function)), args)
    }

    /// What lemmas promise of a result of the function, if anything.
    pub fn kept(
        &self,
        function: FunId,
        Subjects { scope, params, .. }: &Subjects,
        result: &str,
    ) -> Option<String> {
        let name = |subject| match subject {
            Subject::Param(position) => scope.name(&params[position]),
            Subject::Result | Subject::Field(_) => result.to_owned(),
        };
        let holds = |it| format!("{} = {}", self.applied(it, name).0, self.names.library("true"));
        Some(self.hinted.kept.get(&function)?.iter().map(holds).collect::<Vec<_>>().join(" /\\ "))
    }

    /// All that is promised of a copy or a function, as a predicate on results of type `ty`.
    pub fn postcondition(&self, function: FunId, subjects: &Subjects, ty: &Type) -> String {
        let result = subjects.scope.clone().fresh("r");
        match self.kept(function, subjects, &result) {
            Some(kept) => format!("(fun {result} : {} => {kept})", subjects.scope.ty(ty).0),
            None => self.predicate(self.bounds_of(function), subjects, ty),
        }
    }

    /// What the bounds say of `result`, which is in scope.
    pub fn promise(&self, bounds: &[&Bound], subjects: &Subjects, result: &Var) -> String {
        let facts =
            |bounds: &[&Bound], scope: &Scope, head: Option<&_>, fields: &[Var]| -> Vec<String> {
                let at = Subjects { scope, ..*subjects };
                let var = |subject| match subject {
                    Subject::Param(position) => &subjects.params[position],
                    Subject::Result => result,
                    Subject::Field(position) => &fields[position],
                };
                let fact = |bound: &&Bound| {
                    let relation = if bound.relation == Relation::Unequal {
                        "<>"
                    } else {
                        bound.relation.symbol()
                    };
                    let side = |term| self.amount(term, &at, &var).at(COMPARISON - 1);
                    format!("{} {relation} {}", side(&bound.left), side(&bound.right))
                };
                bounds.iter().filter(|bound| bound.head.as_ref() == head).map(fact).collect()
            };
        let all = |facts: Vec<String>| {
            let both = |left: String, right: String| follow(&format!("{left} /\\"), &right, 0);
            facts.into_iter().reduce(both).unwrap_or_else(|| self.names.library("True"))
        };
        let mut parts = facts(bounds, subjects.scope, None, &[]);
        if bounds.iter().any(|bound| bound.head.is_some()) {
            let mut text = format!("match {} with", subjects.scope.name(result));
            for (head, types) in heads(self.program, result.ty()) {
                let mut scope = subjects.scope.clone();
                let fields: Vec<Var> =
                    (1..).zip(types).map(|(at, ty)| Var::new(format!("r{at}"), ty)).collect();
                let names: Vec<Text> =
                    fields.iter().map(|field| Text(scope.bind(field), ATOM)).collect();
                let lead = format!("\n| {} =>", scope.built(&head, names).0);
                text += &follow(&lead, &all(facts(bounds, &scope, Some(&head), &fields)), 4);
            }
            parts.push(text + "\nend");
        }
        let assumed = bounds.first().and_then(|bound| self.preconditions.get(&bound.id.function));
        match assumed {
            Some(assumed) => {
                let assumed = all(facts(assumed, subjects.scope, None, &[]));
                follow(&format!("{assumed} ->"), &all(parts), 0)
            }
            None => all(parts),
        }
    }

    /// The same as a predicate on results of type `ty`.
    pub fn predicate(&self, bounds: &[&Bound], subjects: &Subjects, ty: &Type) -> String {
        let mut scope = subjects.scope.clone();
        let result = Var::new("r", ty.clone());
        let lead = format!("(fun {} : {} =>", scope.bind(&result), subjects.scope.ty(ty).0);
        follow(&lead, &self.promise(bounds, &Subjects { scope: &scope, ..*subjects }, &result), 3)
            + ")"
    }
}
