//! Checks a call against the contract of its callee.
//!
//! The rule for the eliminator is here: a hypothesis is a call that must make one parameter smaller.

use super::checker::Checker;
use super::rules::{Outcome, Rule, require};
use super::scope::{Meaning, Scope, sized, sized_only};
use super::types::{Ty, TypeHead, Types};
use super::values::{Claim, Symbolic, ValueId};
use crate::ind::tree::*;

/// What a call is checked against.
struct Target<'p> {
    contract: &'p Contract,
    /// What the facts of the contract may mention. Each parameter is added in its turn.
    scope: Scope<'p>,
    /// How many of the first parameters are the caller's own, and so get no argument.
    shared: usize,
}

impl<'p> Checker<'p, '_> {
    fn target(&self, callee: Callee) -> Outcome<Target<'p>> {
        let caller = self.definition;
        match callee {
            // (T-Earlier)
            Callee::Definition(id) => {
                require(id < self.id, Rule::Order)?;
                let earlier = &self.program[id];
                let shared = caller.shared_groups(earlier);
                Ok(Target { contract: &earlier.contract, scope: Scope::new(), shared })
            }
            // (T-Hypothesis)
            Callee::Hypothesis { position, definition } => {
                let member = self.program.definitions.get(definition.index()).ok_or(Rule::Order)?;
                let own = definition == self.id && caller.inductions.contains(&position);
                require(own || position < caller.shared_groups(member), Rule::Order)?;
                require(position < member.contract.params.len(), Rule::Order)?;
                Ok(Target { contract: &member.contract, scope: Scope::new(), shared: position })
            }
            Callee::Continuation(local) => match self.scope.get(&local) {
                Some(Meaning::Continuation(contract, scope)) => {
                    Ok(Target { contract, scope: scope.clone(), shared: 0 })
                }
                Some(Meaning::Value(..) | Meaning::Bound(..)) | None => Err(Rule::Malformed),
            },
        }
    }

    /// (T-Call)
    pub fn call(
        &mut self,
        callee: Callee,
        args: &'p [Argument],
        ty: Ty,
        site: &'p Expr,
    ) -> Outcome<ValueId> {
        let Target { contract, mut scope, shared } = self.target(callee)?;
        let called = match callee {
            Callee::Definition(id) | Callee::Hypothesis { definition: id, .. } => Some(id),
            Callee::Continuation(_) => None,
        };
        // (T-Erased)
        require(
            self.in_proof || called.is_none_or(|id| !self.program[id].is_erased),
            Rule::Erased,
        )?;
        let variables = self.types.unknowns(contract.variables.len());
        let supplied = shared + args.len();
        require(supplied <= contract.params.len(), Rule::Malformed)?;
        let own_params = &self.definition.contract.params;
        let mut given = Vec::new();
        for (position, (local, sort)) in contract.params.iter().enumerate().take(supplied) {
            let meaning = match position.checked_sub(shared) {
                Some(index) => self.argument(&args[index], sort, &variables, &scope)?,
                None => self.shared_argument(own_params[position].0, sort, &variables)?,
            };
            if let Meaning::Value(value, _) = meaning {
                given.push(value);
            }
            scope.insert(*local, meaning);
        }

        // (T-Partial) Whoever gets the function may call it on anything.
        if supplied < contract.params.len() {
            require(matches!(callee, Callee::Definition(_)), Rule::Escape)?;
            require(contract.is_unconditional(), Rule::Escape)?;
        }
        let mut result = self.types.instance(&contract.result, &variables)?;
        for (_, sort) in contract.params.iter().skip(supplied).rev() {
            let Sort::Value(param) = sort else { return Err(Rule::Escape) };
            let param = self.types.instance(param, &variables)?;
            result = self.types.applied(TypeHead::Arrow, &[param, result])?;
        }
        self.types.unify(result, ty)?;
        if supplied < contract.params.len() {
            let value = self.values.unknown();
            return self.note_call(value, called, given);
        }

        let mut goals = Vec::new();
        // (T-Hypothesis)
        if let Callee::Hypothesis { position, .. } = callee {
            let (new, _) = sized(&scope, contract.params[position].0)?;
            let (old, _) = sized(&self.scope, own_params[position].0)?;
            goals.push((Claim(new, Relation::Less, old), Rule::Decrease));
        }
        for fact in &contract.requires {
            goals.push((self.claim(fact, &scope)?, Rule::Precondition));
        }
        let conditions = self.statements(&contract.conditions, &scope)?;
        self.prove(goals, (conditions, Rule::Precondition), site)?;

        // Only now is the call known to return, so only now may its promises be assumed.
        let value = self.assume_promises(contract, &scope, ty)?;
        // (F-Norm)
        if let Callee::Definition(id) = callee
            && self.program[id].norm_parameter().is_some()
        {
            let (argument, _) = sized(&scope, contract.params[0].0)?;
            let norm = self.values.add(Symbolic::Norm(id, argument));
            self.values.facts.push(Claim(value, Relation::Equal, norm));
        }
        self.note_call(value, called, given)
    }

    fn note_call(
        &mut self,
        value: ValueId,
        id: Option<DefId>,
        args: Vec<ValueId>,
    ) -> Outcome<ValueId> {
        if let Some(id) = id {
            self.values.note_call(value, id, args)?;
        }
        Ok(value)
    }

    /// One of the caller's own parameters, which must have the callee's type for it too.
    fn shared_argument(&mut self, own: Local, sort: &Sort, types: &[Ty]) -> Outcome<Meaning<'p>> {
        let meaning = self.scope.get(&own).ok_or(Rule::Malformed)?.clone();
        // A continuation is only shared by a definition with itself, and has its own variables.
        if let Some((_, found)) = meaning.sized() {
            let wanted = self.param_type(sort, types)?;
            self.types.unify(found, wanted)?;
        }
        Ok(meaning)
    }

    /// `earlier` has the arguments before this one.
    fn argument(
        &mut self,
        arg: &'p Argument,
        sort: &'p Sort,
        variables: &[Ty],
        earlier: &Scope<'p>,
    ) -> Outcome<Meaning<'p>> {
        match (sort, arg) {
            (Sort::Value(ty), Argument::Value(expr)) => {
                let ty = self.types.instance(ty, variables)?;
                Ok(Meaning::Value(self.term(expr, ty, None)?, ty))
            }
            // (T-Bound)
            (Sort::Bound(Some(ty)), Argument::Bound(size)) => {
                let Size::Of(local) = size else { return Err(Rule::Types) };
                let (value, found) = sized(&self.scope, *local)?;
                let ty = self.types.instance(ty, variables)?;
                self.types.unify(found, ty)?;
                Ok(Meaning::Bound(value, ty))
            }
            (Sort::Bound(None), Argument::Bound(size)) => {
                let size = self.in_own_scope(|this, scope| this.size(size, scope))?;
                // Only the number is passed: adding 0 hides the shape of the value that has it.
                let zero = self.values.add(Symbolic::Literal(0u32.into()));
                let number = self.values.add(Symbolic::Measure(Operator::Add, size, zero));
                Ok(Meaning::Bound(number, Types::NAT))
            }
            // (T-Continuation)
            (Sort::Continuation(contract), Argument::Value(expr)) => {
                let ExprKind::Lambda(params, body) = &expr.kind else { return Err(Rule::Escape) };
                require(params.len() == contract.params.len(), Rule::Escape)?;
                self.body(contract, sized_only(earlier), params, body)?;
                Ok(Meaning::Continuation(contract, Scope::new()))
            }
            (Sort::Value(_) | Sort::Continuation(_), Argument::Bound(_))
            | (Sort::Bound(_), Argument::Value(_)) => Err(Rule::Erasure),
        }
    }
}
