//! Gives written facts and proofs their meaning in a scope, and states obligations.

use num_bigint::BigUint;

use super::checker::Checker;
use super::knowledge::Knowledge;
use super::linear::Linear;
use super::obligation::{Certificate, Goal, Obligation};
use super::rules::{Outcome, Rule, require};
use super::scope::{Scope, sized};
use super::types::{Ty, Types};
use super::values::{Claim, Symbolic, ValueId};
use crate::ind::tree::*;

impl<'p> Checker<'p, '_> {
    pub fn claim(&mut self, fact: &Fact, scope: &Scope<'p>) -> Outcome<Claim> {
        let Fact(left, relation, right) = fact;
        Ok(Claim(self.size(left, scope)?, *relation, self.size(right, scope)?))
    }

    /// (T-Mention)
    pub fn size(&mut self, size: &Size, scope: &Scope<'p>) -> Outcome<ValueId> {
        let symbolic = match size {
            Size::Of(local) => return Ok(sized(scope, *local)?.0),
            Size::Literal(number) => Symbolic::Literal(number.clone()),
            Size::Arithmetic(operator, operands) => {
                let left = self.size(&operands[0], scope)?;
                Symbolic::Measure(*operator, left, self.size(&operands[1], scope)?)
            }
            Size::Power(base, exponent) => {
                require(*base != BigUint::ZERO, Rule::Malformed)?;
                Symbolic::Power(base.clone(), self.size(exponent, scope)?)
            }
            Size::Call(id, locals) => return self.mention(*id, locals, Types::NAT, scope),
        };
        Ok(self.values.add(symbolic))
    }

    /// The value of each, which is `True` if it holds.
    pub fn statements(&mut self, all: &[Statement], scope: &Scope<'p>) -> Outcome<Vec<ValueId>> {
        all.iter()
            .map(|Statement(id, locals)| self.mention(*id, locals, Types::BOOL, scope))
            .collect()
    }

    /// (T-Mention) What a definition gives for some variables, in a fact.
    fn mention(
        &mut self,
        id: DefId,
        locals: &[Local],
        ty: Ty,
        scope: &Scope<'p>,
    ) -> Outcome<ValueId> {
        // Only a definition that has been checked is known to have a value.
        require(id < self.id, Rule::Order)?;
        let definition = &self.program[id];
        let contract = &definition.contract;
        require(contract.is_unconditional() && contract.params.len() == locals.len(), Rule::Types)?;
        let variables = self.types.unknowns(contract.variables.len());
        let mut args = Vec::new();
        for (&local, (_, sort)) in locals.iter().zip(&contract.params) {
            let (value, found) = sized(scope, local)?;
            let wanted = self.param_type(sort, &variables)?;
            self.types.unify(found, wanted)?;
            args.push(value);
        }
        let result = self.types.instance(&contract.result, &variables)?;
        self.types.unify(result, ty)?;
        let value = match definition.norm_parameter() {
            Some(_) => self.values.add(Symbolic::Norm(id, args[0])),
            None => self.values.unknown(),
        };
        self.values.note_call(value, id, args).map(|()| value)
    }

    /// Lends `work` the variables of the body, which is what bounds and proofs mention.
    pub fn in_own_scope<T>(&mut self, work: impl FnOnce(&mut Self, &Scope<'p>) -> T) -> T {
        let scope = std::mem::take(&mut self.scope);
        let done = work(self, &scope);
        self.scope = scope;
        done
    }

    /// States that the claims and the statements must follow, each on pain of its rule.
    pub fn prove(
        &mut self,
        claims: Vec<(Claim, Rule)>,
        (mut statements, rule): (Vec<ValueId>, Rule),
        site: &'p Expr,
    ) -> Outcome {
        if !statements.is_empty() {
            let classes = self.values.classes()?;
            statements.retain(|&value| {
                !classes.is_absurd && classes.truth(&self.values, value) != Some(true)
            });
        }
        // (P-Statement) Any other is supposed to be `False`, and that must lead to `0 < 0`.
        for statement in statements {
            let mark = self.values.mark();
            self.values.assume(statement, FALSE, self.id)?;
            self.prove_claims(vec![(Claim(statement, Relation::Less, statement), rule)], site)?;
            self.values.forget(mark);
        }
        self.prove_claims(claims, site)
    }

    fn prove_claims(&mut self, mut claims: Vec<(Claim, Rule)>, site: &'p Expr) -> Outcome {
        let mark = self.values.mark();
        if self.values.has_terms && !claims.is_empty() {
            let classes = self.values.classes()?;
            if classes.is_absurd {
                // (P-Clash)
                claims.clear();
            } else {
                let named = self.scope.values().filter_map(|meaning| Some(meaning.sized()?.0));
                self.values.share_sizes(&classes, &named.collect())?;
            }
        }
        self.prove_sizes(claims, site)?;
        self.values.forget(mark);
        Ok(())
    }

    fn prove_sizes(&mut self, claims: Vec<(Claim, Rule)>, site: &'p Expr) -> Outcome {
        let mut goals = Vec::new();
        for (Claim(left, relation, right), rule) in claims {
            let goal = Goal { relation, gap: self.values.difference(right, left)?, rule };
            if !goal.is_obvious() {
                goals.push(goal);
            }
        }
        if goals.is_empty() {
            return Ok(());
        }
        let mut known = Knowledge::default();
        for Claim(left, relation, right) in self.values.facts.clone() {
            self.values.budget.spend(10)?;
            known.assume(relation, self.values.difference(right, left)?);
        }
        for goal in &goals {
            known.define_atoms(&goal.gap);
        }
        let proofs = if let ExprKind::By(_, proofs) = &site.kind { &proofs[..] } else { &[] };
        let certificates = proofs.iter().filter_map(|proof| self.certificate(proof)).collect();
        let obligation = Obligation { site, scope: &self.scope, known, goals, certificates };
        (self.judge)(&obligation, &mut self.values.budget)
    }

    /// A proof with its facts in normal form. One that makes no sense here proves nothing here; it
    /// may be meant for another promise about the same result.
    fn certificate(&mut self, proof: &Proof) -> Option<Certificate> {
        match proof {
            Proof::Sum(terms) => {
                let cited =
                    |(weight, fact): &(BigUint, Fact)| Some((weight.clone(), self.cited(fact)?));
                terms.iter().map(cited).collect::<Option<_>>().map(Certificate::Sum)
            }
            Proof::Cases(cases) => {
                let mut case = |(fact, proof): &(Fact, Proof)| {
                    Some((self.cited(fact)?, self.certificate(proof)?))
                };
                Some(Certificate::Cases(Box::new([case(&cases[0])?, case(&cases[1])?])))
            }
        }
    }

    fn cited(&mut self, fact: &Fact) -> Option<Linear> {
        let Claim(low, relation, high) =
            self.in_own_scope(|it, scope| it.claim(fact, scope)).ok()?;
        let gap = self.values.difference(high, low).ok()?;
        match relation {
            Relation::LessEqual => Some(gap),
            Relation::Less => Some(gap.offset(-1)),
            Relation::Equal | Relation::Unequal | Relation::GreaterEqual | Relation::Greater => {
                None
            }
        }
    }
}
