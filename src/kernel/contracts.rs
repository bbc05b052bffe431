//! Checks a body against its contract: what it may assume, and what it must promise.

use super::checker::Checker;
use super::rules::{Outcome, Rule, require};
use super::scope::{Meaning, Scope, sized_only};
use super::types::{Ty, Types};
use super::values::{Claim, Conditional, Symbolic, ValueId};
use crate::ind::tree::*;

/// The promises that a body must keep, with the variables that they may mention.
pub struct Postcondition<'p> {
    promises: &'p [Promise],
    scope: Scope<'p>,
    /// Whether the promises are the definition's own, so that its proofs may name their variables.
    own: bool,
}

impl<'p> Checker<'p, '_> {
    pub fn definition(&mut self) -> Outcome {
        let Definition { contract, body, .. } = self.definition;
        let params: Vec<Local> = contract.params.iter().map(|(local, _)| *local).collect();
        self.body(contract, Scope::new(), &params, body)
    }

    /// (T-Body) Checks a body against a contract, whose facts may mention `scope`.
    pub fn body(
        &mut self,
        contract: &'p Contract,
        mut scope: Scope<'p>,
        params: &[Local],
        body: &'p Expr,
    ) -> Outcome {
        let mark = self.values.mark();
        let variables = self.types.open_scope(contract.variables.len());
        for (&param, (local, sort)) in params.iter().zip(&contract.params) {
            let value = self.values.unknown();
            let meaning = match sort {
                Sort::Value(_) => Meaning::Value(value, self.param_type(sort, &variables)?),
                Sort::Bound(_) => Meaning::Bound(value, self.param_type(sort, &variables)?),
                Sort::Continuation(inner) => Meaning::Continuation(inner, sized_only(&scope)),
            };
            self.bind(param, meaning.clone())?;
            scope.insert(*local, meaning);
        }
        // (F-Requires)
        for fact in &contract.requires {
            let claim = self.claim(fact, &scope)?;
            self.values.facts.push(claim);
        }
        for condition in self.statements(&contract.conditions, &scope)? {
            self.values.assume(condition, TRUE, self.id)?;
        }
        let own = std::ptr::eq(contract, &self.definition.contract);
        let promises = Postcondition { promises: &contract.ensures, scope, own };
        let result = self.types.instance(&contract.result, &variables)?;
        self.term(body, result, Some(&promises))?;
        self.unbind(params);
        self.types.close_scope();
        // (F-Scope) A continuation may never be called.
        self.values.forget(mark);
        Ok(())
    }

    /// The type of a parameter that is a value or a bound.
    pub fn param_type(&mut self, sort: &Sort, variables: &[Ty]) -> Outcome<Ty> {
        match sort {
            Sort::Value(ty) | Sort::Bound(Some(ty)) => self.types.instance(ty, variables),
            Sort::Bound(None) => Ok(Types::NAT),
            Sort::Continuation(_) => Err(Rule::Malformed),
        }
    }

    /// (T-Promise)
    pub fn keep_promises(
        &mut self,
        postcondition: &Postcondition<'p>,
        result: ValueId,
        ty: Ty,
        site: &'p Expr,
    ) -> Outcome {
        for promise in postcondition.promises {
            let mark = self.values.mark();
            let types = self.promise_types(promise, ty)?;
            let fields = match promise.tag {
                Some(tag) => self.values.learn_tag(result, tag, types.len()),
                None => vec![result],
            };
            let mut scope = postcondition.scope.clone();
            let claims = self.promised(promise, &fields, &types, &mut scope)?;
            let named = if postcondition.own { &promise.variables[..] } else { &[] };
            for local in named {
                self.bind(*local, scope[local].clone())?;
            }
            let claims = claims.into_iter().map(|claim| (claim, Rule::Promise)).collect();
            let statements = self.statements(&promise.statements, &scope)?;
            self.prove(claims, (statements, Rule::Promise), site)?;
            self.unbind(named);
            // (F-Scope) The result was only supposed to have the tag.
            self.values.forget(mark);
        }
        Ok(())
    }

    /// (F-Promise) The result of a call, with what its contract promises.
    pub fn assume_promises(
        &mut self,
        contract: &Contract,
        scope: &Scope<'p>,
        ty: Ty,
    ) -> Outcome<ValueId> {
        let mut conditionals = Vec::new();
        for promise in &contract.ensures {
            let Some(tag) = promise.tag else { continue };
            let types = self.promise_types(promise, ty)?;
            let fields: Vec<ValueId> = types.iter().map(|_| self.values.unknown()).collect();
            let facts = self.promised(promise, &fields, &types, &mut scope.clone())?;
            conditionals.push(Conditional { tag, fields, facts });
        }
        let value = self.values.add(Symbolic::Unknown(conditionals));
        for promise in contract.ensures.iter().filter(|promise| promise.tag.is_none()) {
            let types = self.promise_types(promise, ty)?;
            let mut scope = scope.clone();
            let claims = self.promised(promise, &[value], &types, &mut scope)?;
            self.values.facts.extend(claims);
            for statement in self.statements(&promise.statements, &scope)? {
                self.values.assume(statement, TRUE, self.id)?;
            }
        }
        Ok(value)
    }

    /// The type of each variable of a promise about a result of type `ty`.
    fn promise_types(&mut self, promise: &Promise, ty: Ty) -> Outcome<Vec<Ty>> {
        match promise.tag {
            Some(tag) => self.field_types(tag, promise.variables.len(), ty),
            None => require(promise.variables.len() == 1, Rule::Malformed).map(|()| vec![ty]),
        }
    }

    /// What a promise says when its variables, which are added to `scope`, are `fields`.
    fn promised(
        &mut self,
        promise: &Promise,
        fields: &[ValueId],
        types: &[Ty],
        scope: &mut Scope<'p>,
    ) -> Outcome<Vec<Claim>> {
        for ((&local, &field), &ty) in promise.variables.iter().zip(fields).zip(types) {
            scope.insert(local, Meaning::Bound(field, ty));
        }
        promise.facts.iter().map(|fact| self.claim(fact, scope)).collect()
    }
}
