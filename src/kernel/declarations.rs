//! Checks what does not depend on any body: data types, contracts and groups.

use std::collections::BTreeSet;

use super::rules::{Outcome, Refusal, Rule, require};
use crate::ind::tree::*;

/// A program whose declarations are in order.
pub struct Kernel<'p> {
    pub(super) program: &'p Program,
    /// How many constructors each data type has.
    pub(super) constructor_counts: Vec<usize>,
}

impl<'p> Kernel<'p> {
    pub fn new(program: &'p Program) -> Result<Kernel<'p>, Refusal> {
        let at = |place| move |rule| Refusal { rule, place };
        let built_in = Program::new();
        let intact = program.data.starts_with(&built_in.data)
            && program.constructors.starts_with(&built_in.constructors);
        require(intact, Rule::Malformed).map_err(at((0, 0)))?;

        let mut constructor_counts = vec![0; program.data.len()];
        for (id, constructor) in program.constructors.iter().enumerate() {
            let extends_built_in =
                id >= built_in.constructors.len() && constructor.data < BUILT_IN_TYPES;
            let data = program.data.get(constructor.data).filter(|_| !extends_built_in);
            let data = data.ok_or(Rule::Malformed).map_err(at(constructor.place))?;
            for field in &constructor.fields {
                well_formed(program, field, data.params.len(), false)
                    .map_err(at(constructor.place))?;
            }
            constructor_counts[constructor.data] += 1;
        }

        let (mut begun, mut previous) = (BTreeSet::new(), None);
        for definition in &program.definitions {
            // A group must be one run of definitions, or "earlier" would not order the calls.
            let continued =
                previous.replace(definition).map_or(0, |before| definition.shared_groups(before));
            let contiguous =
                definition.groups[continued..].iter().all(|&group| begun.insert(group));
            let bounds = definition
                .contract
                .params
                .iter()
                .take_while(|(_, sort)| matches!(sort, Sort::Bound(_)));
            require(contiguous && bounds.count() >= definition.groups.len(), Rule::Malformed)
                .and_then(|()| contract(program, &definition.contract))
                .map_err(at(definition.place))?;
        }
        Ok(Kernel { program, constructor_counts })
    }
}

fn contract(program: &Program, declared: &Contract) -> Outcome {
    let variables = declared.variables.len();
    for (_, sort) in &declared.params {
        match sort {
            Sort::Value(ty) | Sort::Bound(Some(ty)) => well_formed(program, ty, variables, true)?,
            Sort::Bound(None) => {}
            Sort::Continuation(inner) => {
                // With no value to wait for, its body would run without its preconditions.
                let values = inner.params.iter().all(|(_, sort)| matches!(sort, Sort::Value(_)));
                require(values && !inner.params.is_empty(), Rule::Malformed)?;
                contract(program, inner)?;
            }
        }
    }
    let mut tags = BTreeSet::new();
    require(declared.ensures.iter().all(|promise| tags.insert(promise.tag)), Rule::Malformed)?;
    well_formed(program, &declared.result, variables, true)
}

fn well_formed(program: &Program, ty: &Type, variables: usize, functions: bool) -> Outcome {
    let part = |ty| well_formed(program, ty, variables, functions);
    match ty {
        Type::Var(index) => require(*index < variables, Rule::Malformed),
        Type::Data(data, arguments) => {
            let arity = program.data.get(*data).map(|data| data.params.len());
            require(arity == Some(arguments.len()), Rule::Malformed)?;
            arguments.iter().try_for_each(part)
        }
        Type::Tuple(parts) => parts.iter().try_for_each(part),
        Type::Arrow(parts) => {
            require(functions, Rule::FunctionInField).and(part(&parts.0)).and(part(&parts.1))
        }
    }
}
