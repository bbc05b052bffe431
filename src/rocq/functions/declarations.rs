//! What the file declares of each function in the user's terms: its definition, the lemma that it
//! equals its body, and the lemma that it keeps its bounds. The caller gives the proofs.

use unravel_lang::program::{FunId, Type};

use super::stdlib::Counterpart;
use crate::rocq::context::{Context, Lemmas};
use crate::rocq::obstacle::Exported;
use crate::rocq::print::{COMPARISON, Scope, follow, hang};
use crate::rocq::promises::Subjects;
use crate::rocq::sizes::{size_binders, size_variables};
use crate::rocq::terms::{Call, Callee, Term, Var};

/// The rewrite database that turns the prelude's functions into the library's.
const LIBRARY_DATABASE: &str = "unravel_stdlib";

/// The paragraphs for a component, and what they prove of each of its functions.
pub type Written = (Vec<String>, Vec<Lemmas>);

/// A function applied to its parameters, at its own type variables.
pub fn generic_call(context: &Context, id: FunId) -> Call {
    let code = &context.codes[&id];
    let types = Type::variables(code.variables);
    let args = code.params.iter().map(Var::term).collect();
    Call::new(Callee::Function(id), types, args)
}

pub fn equality(scope: &Scope, call: Call, right: &Term) -> String {
    let left = format!("{} =", scope.term(&Term::Call(call)).at(COMPARISON - 1));
    follow(&left, &scope.term(right).at(COMPARISON - 1), 2)
}

/// The scope inside a function, its binders, and the names that they bind.
pub fn open<'a>(context: &Context<'a>, id: FunId) -> (Scope<'a>, String, Vec<String>) {
    let code = &context.codes[&id];
    let mut scope = context.scope(code.variables);
    let binders = scope.type_binders("{}") + &scope.binders(&code.params);
    let names = [scope.types.clone(), scope.args(&generic_call(context, id).args)].concat();
    (scope, binders, names)
}

/// `value` gets the scope, and the names of the type variables and the parameters.
pub fn definition(
    context: &Context,
    id: FunId,
    value: impl Fn(&Scope, &[String]) -> String,
) -> String {
    let (scope, binders, names) = open(context, id);
    let name = context.names.function(id);
    let result = scope.ty(&context.codes[&id].result).0;
    let lead = format!("Definition {name}{binders} : {result} :=");
    follow(&lead, &value(&scope, &names), 2) + "."
}

/// The name and the text of the lemma that a function equals its body. `proof` gets the names of
/// the type variables and the parameters.
pub fn unfolding(
    context: &Context,
    id: FunId,
    proof: impl Fn(&[String]) -> String,
) -> (String, String) {
    let name = context.names.global(&format!("{}_unfold", context.names.stem(id)));
    let (scope, binders, names) = open(context, id);
    let statement = equality(&scope, generic_call(context, id), &context.codes[&id].body);
    let statement = follow(&format!("Lemma {name}{binders} :"), &statement, 2);
    (name, format!("{statement}.\nProof.\n  {}\nQed.", proof(&names)))
}

/// The lemma that a function of the prelude equals the library's. `proof` gets the parameters.
pub fn library_equality(
    context: &Context,
    id: FunId,
    counterpart: &Counterpart,
    proof: impl Fn(&[String]) -> String,
) -> String {
    let name = context.names.global(&format!("{}_stdlib", context.names.stem(id)));
    let (scope, binders, names) = open(context, id);
    let params = &names[scope.types.len()..];
    let call = scope.term(&Term::Call(generic_call(context, id))).0;
    let statement = format!("{call} = {}", counterpart.term(params));
    let statement = follow(&format!("Lemma {name}{binders} :"), &statement, 2);
    let hint = format!("#[export] Hint Rewrite @{name} : {LIBRARY_DATABASE}.");
    format!("{statement}.\nProof. {} Qed.\n{hint}", proof(params))
}

/// A recursive function as the library's, if that has it, with the lemma that unfolds it.
pub fn library_definition(context: &Context, id: FunId) -> Option<(Vec<String>, Lemmas)> {
    let counterpart = Counterpart::of(context.program, id)?;
    let variables = context.codes[&id].variables;
    let mut texts = Vec::new();
    // `++` needs no name of its own.
    if id != FunId::APPEND {
        let text = definition(context, id, |_, names| counterpart.term(&names[variables..]));
        texts.push(format!("{text}\nArguments {} : simpl never.", context.names.function(id)));
        texts.push(library_equality(context, id, &counterpart, |_| "reflexivity.".into()));
    }
    let (name, text) = unfolding(context, id, |names| counterpart.proof(&names[variables..]));
    texts.push(text);
    Some((texts, Lemmas { unfolding: Some(name), ..Lemmas::default() }))
}

/// The name and the text of the lemma that a function keeps the bounds of its copy, if it has any.
pub fn bounds(
    context: &Context,
    (id, copy): (FunId, FunId),
    proof: impl Fn(&Subjects) -> Exported<String>,
) -> Exported<Option<(String, String)>> {
    let code = &context.codes[&id];
    let bounds = context.bounds_of(copy);
    if bounds.is_empty() {
        return Ok(None);
    }
    let name = context.names.global(&format!("{}_bounds", context.names.stem(id)));
    let mut scope = context.scope(code.variables);
    let result = Var::new("r", code.result.clone());
    let sizes = size_variables(&mut scope);
    let binders =
        scope.type_binders("()") + &size_binders(&scope, &sizes) + &scope.binders(&code.params);
    let subjects = Subjects { scope: &scope, sizes: &sizes, params: &code.params };
    let mut inner = scope.clone();
    let lead = format!("Lemma {name}{binders}{} :", inner.binders(std::slice::from_ref(&result)));
    let call = scope.term(&Term::Call(generic_call(context, id))).0;
    let promise = context.promise(bounds, &Subjects { scope: &inner, ..subjects }, &result);
    let statement = follow(&format!("{} = {call} ->", inner.name(&result)), &promise, 0);
    let proof = hang(&proof(&subjects)?, 2);
    Ok(Some((
        name,
        format!("{lead}\n  {}.\nProof.\n  intros ->. {proof}\nQed.", hang(&statement, 2)),
    )))
}
