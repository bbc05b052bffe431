//! Checks contracts from both sides: a body keeps its own, and a call meets its callee's.
//!
//! The rule for the eliminator is in [`Checker::call`]: a hypothesis is a call that must make
//! one parameter smaller.

use super::checker::{Checker, Meaning, Scope};
use super::rules::{Outcome, Rule, require};
use super::types::{Head, Ty, Types};
use super::values::{Claim, Node, Value};
use crate::ind::tree::*;

/// The promises that a body must keep, with the variables that they may mention.
pub(super) struct Duty<'p> {
    promises: &'p [Promise],
    scope: Scope<'p>,
    /// Whether the promises are the definition's own, so that its proofs may name their variables.
    own: bool,
}

impl<'p> Checker<'p, '_> {
    pub(super) fn definition(&mut self) -> Outcome {
        let Definition { contract, body, .. } = self.definition;
        let params: Vec<Local> = contract.params.iter().map(|(local, _)| *local).collect();
        self.body(contract, Scope::new(), &params, body)
    }

    /// Checks a body against a contract, whose facts may mention `scope`.
    fn body(
        &mut self,
        contract: &'p Contract,
        mut scope: Scope<'p>,
        params: &[Local],
        body: &'p Expr,
    ) -> Outcome {
        require(params.len() == contract.params.len(), Rule::Escape)?;
        let (mark, variables) = (self.values.mark(), self.types.rigids(contract.variables.len()));
        for (&param, (local, sort)) in params.iter().zip(&contract.params) {
            let value = self.values.unknown();
            let meaning = match sort {
                Sort::Value(ty) => Meaning::Value(value, self.types.instance(ty, &variables)),
                Sort::Bound(ty) => Meaning::Bound(value, self.bound_type(ty, &variables)),
                Sort::Continuation(inner) => Meaning::Continuation(inner, sizes_of(&scope)),
            };
            self.bind(param, meaning.clone())?;
            require(scope.insert(*local, meaning).is_none(), Rule::Malformed)?;
        }
        for fact in &contract.requires {
            let claim = self.claim(fact, &scope)?;
            self.values.facts.push(claim);
        }
        let own = std::ptr::eq(contract, &self.definition.contract);
        let duty = Duty { promises: &contract.ensures, scope, own };
        let result = self.types.instance(&contract.result, &variables);
        self.term(body, result, Some(&duty))?;
        self.unbind(params);
        self.values.forget(mark);
        Ok(())
    }

    fn bound_type(&mut self, ty: &Option<Type>, variables: &[Ty]) -> Ty {
        ty.as_ref().map_or(Types::NAT, |ty| self.types.instance(ty, variables))
    }

    pub(super) fn keep_promises(
        &mut self,
        duty: &Duty<'p>,
        result: Value,
        ty: Ty,
        site: &'p Expr,
    ) -> Outcome {
        for promise in duty.promises {
            let mark = self.values.mark();
            let fields = match promise.tag {
                Some(tag) => {
                    self.field_types(tag, promise.variables.len(), ty)?;
                    self.values.learn_tag(result, tag, promise.variables.len())
                }
                None => vec![result],
            };
            let (scope, claims) = self.promised(promise, &fields, ty, duty.scope.clone())?;
            let named = if duty.own { &promise.variables[..] } else { &[] };
            named.iter().try_for_each(|local| self.bind(*local, scope[local].clone()))?;
            claims.into_iter().try_for_each(|claim| self.prove(claim, site, Rule::Promise))?;
            self.unbind(named);
            self.values.forget(mark);
        }
        Ok(())
    }

    /// What a promise says of a result of type `ty`, when its variables are `fields`.
    fn promised(
        &mut self,
        promise: &Promise,
        fields: &[Value],
        ty: Ty,
        mut scope: Scope<'p>,
    ) -> Outcome<(Scope<'p>, Vec<Claim>)> {
        require(fields.len() == promise.variables.len(), Rule::Malformed)?;
        let types =
            promise.tag.map_or(Ok(vec![ty]), |tag| self.field_types(tag, fields.len(), ty))?;
        for ((&local, &field), ty) in promise.variables.iter().zip(fields).zip(types) {
            scope.insert(local, Meaning::Bound(field, ty));
        }
        let claims =
            promise.facts.iter().map(|fact| self.claim(fact, &scope)).collect::<Outcome<_>>()?;
        Ok((scope, claims))
    }

    /// The callee's contract, the scope of its facts, and how many parameters it shares.
    fn callee(&self, callee: Callee) -> Outcome<(&'p Contract, Scope<'p>, usize)> {
        let (caller, definitions) = (self.definition, &self.program.definitions);
        match callee {
            Callee::Definition(id) => {
                require(id < self.id, Rule::Order)?;
                Ok((
                    &definitions[id].contract,
                    Scope::new(),
                    caller.shared_groups(&definitions[id]),
                ))
            }
            Callee::Hypothesis { position, definition } => {
                let target = definitions.get(definition).ok_or(Rule::Order)?;
                let own = definition == self.id && caller.inductions.contains(&position);
                let in_scope = own || position < caller.shared_groups(target);
                require(in_scope && position < target.contract.params.len(), Rule::Order)?;
                Ok((&target.contract, Scope::new(), position))
            }
            Callee::Continuation(local) => match self.scope.get(&local) {
                Some(Meaning::Continuation(contract, scope)) => Ok((contract, scope.clone(), 0)),
                _ => Err(Rule::Malformed),
            },
        }
    }

    pub(super) fn call(
        &mut self,
        callee: Callee,
        args: &'p [Argument],
        ty: Ty,
        site: &'p Expr,
    ) -> Outcome<Value> {
        let (contract, mut scope, shared) = self.callee(callee)?;
        let variables = self.types.unknowns(contract.variables.len());
        let supplied = shared + args.len();
        require(supplied <= contract.params.len(), Rule::Malformed)?;
        let own_params = &self.definition.contract.params;
        for (position, (local, sort)) in contract.params[..supplied].iter().enumerate() {
            let meaning = match position.checked_sub(shared) {
                Some(index) => self.argument(&args[index], sort, &variables, &scope)?,
                None => self.shared_argument(own_params[position].0, sort, &variables)?,
            };
            scope.insert(*local, meaning);
        }

        let mut result = self.types.instance(&contract.result, &variables);
        if supplied < contract.params.len() {
            require(
                matches!(callee, Callee::Definition(_)) && contract.is_unconditional(),
                Rule::Escape,
            )?;
            for (_, sort) in contract.params[supplied..].iter().rev() {
                let Sort::Value(param) = sort else { return Err(Rule::Escape) };
                let param = self.types.instance(param, &variables);
                result = self.types.known(Head::Arrow, &[param, result]);
            }
            return self.types.unify(result, ty).map(|()| self.values.unknown());
        }
        self.types.unify(result, ty)?;

        if let Callee::Hypothesis { position, .. } = callee {
            let new = size_of(&scope, contract.params[position].0)?.0;
            let old = size_of(&self.scope, own_params[position].0)?.0;
            self.prove((new, Relation::Less, old), site, Rule::Decrease)?;
        }
        for fact in &contract.requires {
            let claim = self.claim(fact, &scope)?;
            self.prove(claim, site, Rule::Precondition)?;
        }
        let value = self.assume_promises(contract, &scope, ty)?;
        if let Callee::Definition(id) = callee
            && self.values.is_norm(id)
        {
            let norm = self.values.add(Node::Norm(id, size_of(&scope, contract.params[0].0)?.0));
            self.values.facts.push((value, Relation::Equal, norm));
        }
        Ok(value)
    }

    fn shared_argument(
        &mut self,
        own: Local,
        sort: &Sort,
        variables: &[Ty],
    ) -> Outcome<Meaning<'p>> {
        let meaning = self.scope.get(&own).ok_or(Rule::Malformed)?.clone();
        let (found, wanted) = match (&meaning, sort) {
            (Meaning::Value(_, found), Sort::Value(ty)) => {
                (*found, self.types.instance(ty, variables))
            }
            (Meaning::Bound(_, found), Sort::Bound(ty)) => (*found, self.bound_type(ty, variables)),
            _ => return Ok(meaning),
        };
        self.types.unify(found, wanted).map(|()| meaning)
    }

    fn argument(
        &mut self,
        arg: &'p Argument,
        sort: &'p Sort,
        variables: &[Ty],
        earlier: &Scope<'p>,
    ) -> Outcome<Meaning<'p>> {
        match (sort, arg) {
            (Sort::Value(ty), Argument::Value(expr)) => {
                let ty = self.types.instance(ty, variables);
                Ok(Meaning::Value(self.term(expr, ty, None)?, ty))
            }
            (Sort::Bound(Some(ty)), Argument::Bound(size)) => {
                let Size::Of(local) = size else { return Err(Rule::Types) };
                let ((value, found), ty) =
                    (size_of(&self.scope, *local)?, self.types.instance(ty, variables));
                self.types.unify(found, ty).map(|()| Meaning::Bound(value, ty))
            }
            (Sort::Bound(None), Argument::Bound(size)) => {
                let scope = std::mem::take(&mut self.scope);
                let size = self.size(size, &scope);
                self.scope = scope;
                // Only the size is passed: adding 0 hides the shape of the value that has it.
                let zero = self.values.add(Node::Literal(0u32.into()));
                Ok(Meaning::Bound(
                    self.values.add(Node::Arithmetic(Operator::Add, size?, zero)),
                    Types::NAT,
                ))
            }
            (Sort::Continuation(contract), Argument::Value(expr)) => {
                let ExprKind::Lambda(params, body) = &expr.kind else { return Err(Rule::Escape) };
                self.body(contract, sizes_of(earlier), params, body)?;
                Ok(Meaning::Continuation(contract, Scope::new()))
            }
            _ => Err(Rule::Erasure),
        }
    }

    fn assume_promises(
        &mut self,
        contract: &Contract,
        scope: &Scope<'p>,
        ty: Ty,
    ) -> Outcome<Value> {
        let mut cases = Vec::new();
        for promise in &contract.ensures {
            let Some(tag) = promise.tag else { continue };
            let fields: Vec<_> = promise.variables.iter().map(|_| self.values.unknown()).collect();
            let (_, claims) = self.promised(promise, &fields, ty, scope.clone())?;
            cases.push((tag, fields, claims));
        }
        let value = self.values.add(Node::Unknown(cases));
        for promise in contract.ensures.iter().filter(|promise| promise.tag.is_none()) {
            let (_, claims) = self.promised(promise, &[value], ty, scope.clone())?;
            self.values.facts.extend(claims);
        }
        Ok(value)
    }

    pub(super) fn claim(
        &mut self,
        Fact(left, relation, right): &Fact,
        scope: &Scope<'p>,
    ) -> Outcome<Claim> {
        Ok((self.size(left, scope)?, *relation, self.size(right, scope)?))
    }

    fn size(&mut self, size: &Size, scope: &Scope<'p>) -> Outcome<Value> {
        let node = match size {
            Size::Of(local) => return Ok(size_of(scope, *local)?.0),
            Size::Literal(number) => Node::Literal(number.clone()),
            Size::Arithmetic(operator, operands) => Node::Arithmetic(
                *operator,
                self.size(&operands[0], scope)?,
                self.size(&operands[1], scope)?,
            ),
            Size::Norm(id, local) => {
                // Only a checked definition is known to have a value.
                require(*id < self.id, Rule::Order)?;
                let contract = &self.program.definitions[*id].contract;
                let (true, [(_, Sort::Value(param))]) =
                    (self.values.is_norm(*id), &contract.params[..])
                else {
                    return Err(Rule::Types);
                };
                let variables = self.types.unknowns(contract.variables.len());
                let ((value, found), param) =
                    (size_of(scope, *local)?, self.types.instance(param, &variables));
                self.types.unify(found, param)?;
                Node::Norm(*id, value)
            }
        };
        Ok(self.values.add(node))
    }
}

fn size_of(scope: &Scope, local: Local) -> Outcome<(Value, Ty)> {
    match scope.get(&local) {
        Some(&(Meaning::Value(value, ty) | Meaning::Bound(value, ty))) => Ok((value, ty)),
        _ => Err(Rule::Malformed),
    }
}

/// The variables of a scope that facts can mention.
fn sizes_of<'p>(scope: &Scope<'p>) -> Scope<'p> {
    let sized = scope.iter().filter(|(_, meaning)| !matches!(meaning, Meaning::Continuation(..)));
    sized.map(|(local, meaning)| (*local, meaning.clone())).collect()
}
