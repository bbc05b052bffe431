//! What is known of the values in scope, and how large they are.
//!
//! A constructor or tuple with fields counts 1 plus its fields; one without, and a function,
//! count 0. Matching an unknown value replaces it by the pattern until the alternative ends.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};

use super::linear::{Atom, Linear, ONE};
use crate::ind::tree::*;

/// The steps that finding one size may take. A fact about a larger one is not known.
const SIZE_BUDGET: usize = 40_000;

pub type Value = usize;
/// A fact about the sizes of two values.
pub type Claim = (Value, Relation, Value);

#[derive(Clone)]
pub enum Node {
    /// With, for some tags, the fields that it has and the facts that hold if that is its tag.
    Unknown(Vec<(Tag, Vec<Value>, Vec<Claim>)>),
    Literal(BigUint),
    Built(Tag, Vec<Value>),
    Arithmetic(Operator, Value, Value),
    Norm(DefId, Value),
}

pub struct Values<'p> {
    program: &'p Program,
    nodes: Vec<Node>,
    /// The nodes that matching replaced.
    replaced: Vec<(Value, Node)>,
    pub facts: Vec<Claim>,
    pub steps: usize,
}

impl<'p> Values<'p> {
    pub fn new(program: &'p Program) -> Values<'p> {
        Values {
            program,
            nodes: Vec::with_capacity(32),
            replaced: Vec::new(),
            facts: Vec::new(),
            steps: 0,
        }
    }

    pub fn add(&mut self, node: Node) -> Value {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn unknown(&mut self) -> Value {
        self.add(Node::Unknown(Vec::new()))
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.replaced.len(), self.facts.len())
    }

    /// Forgets all that was learned since the mark.
    pub fn forget(&mut self, (replaced, facts): (usize, usize)) {
        self.replaced.drain(replaced..).rev().for_each(|(value, node)| self.nodes[value] = node);
        self.facts.truncate(facts);
    }

    /// Learns that `value` is `shape`: by replacing it if it is unknown, else as an equation.
    pub fn learn(&mut self, value: Value, shape: Node) {
        if let Node::Unknown(_) = self.nodes[value] {
            self.replaced.push((value, std::mem::replace(&mut self.nodes[value], shape)));
        } else {
            let shape = self.add(shape);
            self.facts.push((value, Relation::Equal, shape));
        }
    }

    /// Learns that `value` has this tag, and gives its fields.
    pub fn learn_tag(&mut self, value: Value, tag: Tag, arity: usize) -> Vec<Value> {
        let mut fields = None;
        match &self.nodes[value] {
            Node::Built(built, fields) if *built == tag => return fields.clone(),
            Node::Built(..) => self.facts.push((value, Relation::Less, value)),
            Node::Unknown(cases) => {
                if let Some((_, promised, facts)) = cases.iter().find(|case| case.0 == tag) {
                    self.facts.extend(facts);
                    fields = Some(promised.clone());
                }
            }
            _ => {}
        }
        let fields = fields.unwrap_or_else(|| (0..arity).map(|_| self.unknown()).collect());
        self.learn(value, Node::Built(tag, fields.clone()));
        fields
    }

    /// The size of `high` less the size of `low`, unless that is too much work.
    pub fn difference(&mut self, high: Value, low: Value) -> Option<Linear> {
        let (mut sum, deadline) = (Linear::default(), self.steps + SIZE_BUDGET);
        self.add_size(&mut sum, 1, high, deadline)?;
        self.add_size(&mut sum, -1, low, deadline)?;
        Some(sum)
    }

    fn spend(&mut self, steps: usize, deadline: usize) -> Option<()> {
        self.steps += steps.min(SIZE_BUDGET);
        (self.steps < deadline).then_some(())
    }

    fn add_size(
        &mut self,
        sum: &mut Linear,
        sign: i32,
        value: Value,
        deadline: usize,
    ) -> Option<()> {
        self.spend(1, deadline)?;
        match self.nodes[value].clone() {
            Node::Unknown(_) => sum.add_term(Atom::Size(value), sign.into()),
            Node::Literal(number) => sum.add_term(ONE, BigInt::from(number) * sign),
            Node::Built(_, fields) => {
                sum.add_term(ONE, (sign * i32::from(!fields.is_empty())).into());
                fields
                    .into_iter()
                    .try_for_each(|field| self.add_size(sum, sign, field, deadline))?;
            }
            Node::Arithmetic(Operator::Add, a, b) => {
                self.add_size(sum, sign, a, deadline)?;
                self.add_size(sum, sign, b, deadline)?;
            }
            Node::Arithmetic(operator, a, b) => {
                let (mut left, mut right) = (Linear::default(), Linear::default());
                self.add_size(&mut left, 1, a, deadline)?;
                self.add_size(&mut right, 1, b, deadline)?;
                let result = if operator == Operator::Monus {
                    self.spend(left.weight() + right.weight(), deadline)?;
                    left.plus(-1, &right).positive_part()
                } else {
                    self.spend(left.weight().saturating_mul(right.weight()), deadline)?;
                    left.times(&right)
                };
                *sum = std::mem::take(sum).plus(sign, &result);
            }
            Node::Norm(id, argument) => {
                let definition = &self.program.definitions[id];
                let mut scope = [(definition.contract.params[0].0, argument)].into();
                let unfolded = self.unfold(&definition.body, &mut scope, deadline);
                self.spend(0, deadline)?;
                match unfolded {
                    Some(result) => self.add_size(sum, sign, result, deadline)?,
                    None => sum.add_term(Atom::Norm(id, argument), sign.into()),
                }
            }
        }
        Some(())
    }

    /// Whether facts may mention the definition: it takes any one value to a number.
    pub fn is_norm(&self, id: DefId) -> bool {
        let contract = &self.program.definitions[id].contract;
        contract.params.len() == 1
            && contract.is_unconditional()
            && matches!(contract.result, Type::Data(NAT, _))
    }

    /// Evaluates part of a norm's body, which is already checked, as far as is known.
    fn unfold(
        &mut self,
        expr: &Expr,
        scope: &mut BTreeMap<Local, Value>,
        deadline: usize,
    ) -> Option<Value> {
        self.spend(1, deadline)?;
        let mut part = |expr| self.unfold(expr, scope, deadline);
        let node = match &expr.kind {
            ExprKind::Local(local) => return scope.get(local).copied(),
            ExprKind::By(inner, _) => return part(inner),
            ExprKind::Literal(number) => Node::Literal(number.clone()),
            ExprKind::Build(tag, fields) => {
                Node::Built(*tag, fields.iter().map(part).collect::<Option<_>>()?)
            }
            ExprKind::Arithmetic(operator, operands) => {
                Node::Arithmetic(*operator, part(&operands[0])?, part(&operands[1])?)
            }
            ExprKind::Call(
                Callee::Definition(id) | Callee::Hypothesis { definition: id, .. },
                args,
            ) => {
                let [Argument::Value(argument)] = &args[..] else { return None };
                let argument = part(argument)?;
                self.is_norm(*id).then_some(Node::Norm(*id, argument))?
            }
            ExprKind::Case(scrutinee, alternatives) => {
                let value = part(scrutinee)?;
                self.spend(alternatives.len(), deadline)?;
                for (pattern, body) in alternatives {
                    if self.matches(pattern, value, scope)? {
                        return self.unfold(body, scope, deadline);
                    }
                }
                return None;
            }
            _ => return None,
        };
        Some(self.add(node))
    }

    /// Whether the value matches, if that is known.
    fn matches(
        &self,
        pattern: &Pattern,
        value: Value,
        scope: &mut BTreeMap<Local, Value>,
    ) -> Option<bool> {
        match (pattern, &self.nodes[value]) {
            (Pattern::Var(local), _) => {
                scope.insert(*local, value);
                Some(true)
            }
            (Pattern::Build(tag, _), Node::Built(built, _)) if tag != built => Some(false),
            (Pattern::Build(_, parts), Node::Built(_, fields)) => {
                let mut pairs = parts.iter().zip(fields);
                pairs.try_fold(true, |all, (part, &field)| {
                    Some(all && self.matches(part, field, scope)?)
                })
            }
            _ => None,
        }
    }
}
