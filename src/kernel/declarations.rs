//! Checks what does not depend on any body: data types, contracts and groups.

use std::collections::BTreeSet;

use super::rules::{Outcome, Refusal, Rule, require};
use crate::ind::tree::*;

/// A program whose declarations are in order.
pub struct Declarations<'p> {
    pub(super) program: &'p Program,
    /// How many constructors each data type has.
    pub(super) constructor_counts: Vec<usize>,
}

impl<'p> Declarations<'p> {
    pub fn check(program: &'p Program) -> Result<Declarations<'p>, Refusal> {
        let at = |place| move |rule| Refusal { rule, place, definition: None };
        // (D-BuiltIn) The rules for literals, lists and comparisons rely on these declarations.
        let built_in = Program::new();
        let intact = program.data.starts_with(&built_in.data)
            && program.constructors.starts_with(&built_in.constructors);
        require(intact, Rule::Malformed).map_err(at((0, 0)))?;
        for own in &program.constructors[built_in.constructors.len()..] {
            constructor(program, own).map_err(at(own.place))?;
        }

        let mut begun = BTreeSet::new();
        let mut previous = None;
        for definition in &program.definitions {
            groups(definition, previous, &mut begun).map_err(at(definition.place))?;
            contract(program, &definition.contract).map_err(at(definition.place))?;
            previous = Some(definition);
        }

        let mut constructor_counts = vec![0; program.data.len()];
        for each in &program.constructors {
            constructor_counts[each.data.index()] += 1;
        }
        Ok(Declarations { program, constructor_counts })
    }
}

/// (D-Data)
fn constructor(program: &Program, declared: &Constructor) -> Outcome {
    require(!declared.data.is_built_in(), Rule::Malformed)?;
    let data = program.data.get(declared.data.index()).ok_or(Rule::Malformed)?;
    for field in &declared.fields {
        well_formed(program, field, data.params.len(), false)?;
    }
    Ok(())
}

/// (D-Group) A group must be one run of definitions, or "earlier" would not order the calls.
fn groups(
    definition: &Definition,
    previous: Option<&Definition>,
    begun: &mut BTreeSet<GroupId>,
) -> Outcome {
    let continued = previous.map_or(0, |previous| definition.shared_groups(previous));
    for &group in &definition.groups[continued..] {
        require(begun.insert(group), Rule::Malformed)?;
    }
    let params = definition.contract.params.iter();
    let bounds = params.take_while(|(_, sort)| matches!(sort, Sort::Bound(_)));
    require(bounds.count() >= definition.groups.len(), Rule::Malformed)
}

/// (D-Contract)
fn contract(program: &Program, declared: &Contract) -> Outcome {
    let variables = declared.variables.len();
    let mut locals = BTreeSet::new();
    for (local, sort) in &declared.params {
        require(locals.insert(local), Rule::Malformed)?;
        match sort {
            Sort::Value(ty) | Sort::Bound(Some(ty)) => well_formed(program, ty, variables, true)?,
            Sort::Bound(None) => {}
            Sort::Continuation(inner) => {
                // With no value to wait for, its body would run without its preconditions.
                require(!inner.params.is_empty(), Rule::Malformed)?;
                let values = inner.params.iter().all(|(_, sort)| matches!(sort, Sort::Value(_)));
                require(values, Rule::Malformed)?;
                contract(program, inner)?;
            }
        }
    }
    let mut tags = BTreeSet::new();
    require(declared.ensures.iter().all(|promise| tags.insert(promise.tag)), Rule::Malformed)?;
    let is_plain = |it: &Promise| it.tag.is_none() || it.statements.is_empty();
    require(declared.ensures.iter().all(is_plain), Rule::Malformed)?;
    well_formed(program, &declared.result, variables, true)
}

/// Whether the type has only this many `variables`, and an arrow only if `functions` are allowed.
fn well_formed(program: &Program, ty: &Type, variables: usize, functions: bool) -> Outcome {
    let part = |ty| well_formed(program, ty, variables, functions);
    match ty {
        Type::Var(index) => require(*index < variables, Rule::Malformed),
        Type::Data(data, arguments) => {
            let arity = program.data.get(data.index()).map(|data| data.params.len());
            require(arity == Some(arguments.len()), Rule::Malformed)?;
            arguments.iter().try_for_each(part)
        }
        Type::Tuple(parts) => parts.iter().try_for_each(part),
        Type::Arrow(ends) => {
            require(functions, Rule::FunctionInField)?;
            part(&ends.0)?;
            part(&ends.1)
        }
    }
}
