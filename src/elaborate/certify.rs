//! Writes down, for each goal that the order rules do not settle, the facts that add up to it.

use hashbrown::HashMap;
use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};
use unravel_lang::stack::map_in_parallel;

use crate::analysis::sizes::{Knowledge, Linear, Premise, Refutation, Work};
use crate::ind::tree::*;
use crate::kernel::{self, Atom, Declarations, Obligation};

/// The work for one goal. By default it is far more than the analysis had to find that it holds.
pub fn proof_limit(budget: u64) -> Work {
    budget / 20
}

/// From this many definitions on, the kernel goes over them on several threads.
pub const MANY_DEFINITIONS: usize = 32;

/// The proofs for each expression, by its address.
type Proofs = HashMap<usize, Vec<Proof>>;

pub fn address(expr: &Expr) -> usize {
    std::ptr::from_ref(expr).addr()
}

/// Adds the proofs that it can find to these definitions. Whether they are enough is for the kernel
/// to say. Fails, with the definition and the place, only where the search reaches its limit.
pub fn certify(
    program: &mut Program,
    definitions: &[DefId],
    budget: u64,
) -> Result<(), (DefId, Place)> {
    let Ok(declarations) = Declarations::check(program) else { return Ok(()) };
    let search = |(): &mut (), id| (id, proofs_for(&declarations, id, &program[id], budget));
    for (id, found) in map_in_parallel(definitions.to_vec(), MANY_DEFINITIONS, || (), search) {
        let mut proofs = found.map_err(|place| (id, place))?;
        if !proofs.is_empty() {
            attach(&mut program.definitions[id.index()].body, &mut proofs);
        }
    }
    Ok(())
}

fn proofs_for<'p>(
    declarations: &Declarations<'p>,
    id: DefId,
    definition: &'p Definition,
    budget: u64,
) -> Result<Proofs, Place> {
    let mut proofs = Proofs::new();
    let mut exhausted = None;
    let _ = declarations.each_obligation(id, definition, &mut |obligation, steps| {
        for goal in obligation.beyond_order(steps)? {
            let mut work = proof_limit(budget);
            match refute(obligation, &obligation.contrary(goal, steps)?, &mut work) {
                Ok(proof) => {
                    let written = proofs.entry(address(obligation.site)).or_default();
                    written.extend(Some(proof).filter(|proof| !written.contains(proof)));
                }
                Err(NoProof::OutOfWork) => exhausted = Some(obligation.site.place),
                Err(NoProof::Satisfiable) => {}
            }
        }
        Ok(())
    });
    exhausted.map_or(Ok(proofs), Err)
}

/// Where a definition would have a goal with no proof, if it stood in the place of `id`: the address
/// of each such expression. With `None`, the kernel has something else against it.
pub fn unprovable<'p>(
    declarations: &Declarations<'p>,
    id: DefId,
    definition: &'p Definition,
    budget: u64,
) -> Option<Vec<usize>> {
    let mut sites = Vec::new();
    let checked = declarations.each_obligation(id, definition, &mut |obligation, steps| {
        for goal in obligation.beyond_order(steps)? {
            let contrary = obligation.contrary(goal, steps)?;
            if refute(obligation, &contrary, &mut proof_limit(budget)).is_err() {
                sites.push(address(obligation.site));
                break;
            }
        }
        Ok(())
    });
    checked.is_ok().then_some(sites)
}

fn attach(expr: &mut Expr, proofs: &mut Proofs) {
    let own = proofs.remove(&address(expr));
    expr.each_child_mut(|child| attach(child, proofs));
    if let Some(own) = own {
        let inner = std::mem::replace(&mut expr.kind, ExprKind::List(Vec::new())).at(expr.place);
        expr.kind = ExprKind::By(Box::new(inner), own);
    }
}

enum NoProof {
    Satisfiable,
    OutOfWork,
}

fn refute(
    obligation: &Obligation,
    contrary: &kernel::Knowledge,
    work: &mut Work,
) -> Result<Proof, NoProof> {
    let mut atoms = IndexSet::new();
    let mut knowledge = Knowledge::default();
    let mut texts = Texts::default();
    // A fact is of use only if a proof can name all that it mentions.
    for fact in &contrary.facts {
        if let Some(text) = written(fact, obligation) {
            knowledge.facts.push(numbered(fact, &mut atoms));
            texts.facts.push(text);
        }
    }
    for pair in &contrary.choices {
        if let [Some(first), Some(second)] = pair.each_ref().map(|fact| written(fact, obligation)) {
            knowledge.choices.push(pair.each_ref().map(|fact| numbered(fact, &mut atoms)));
            texts.choices.push([first, second]);
        }
    }
    match knowledge.refute(work) {
        Ok(refutation) => Ok(texts.proof(&refutation)),
        Err(Some(_)) => Err(NoProof::Satisfiable),
        Err(None) => Err(NoProof::OutOfWork),
    }
}

/// Each fact and each choice, as a proof would cite it.
#[derive(Default)]
struct Texts {
    facts: Vec<Fact>,
    choices: Vec<[Fact; 2]>,
}

impl Texts {
    fn proof(&self, refutation: &Refutation<BigInt>) -> Proof {
        let cite = |premise| match premise {
            Premise::Fact(index) => self.facts[index].clone(),
            Premise::Side { choice, side } => self.choices[choice][side].clone(),
        };
        match *refutation {
            Refutation::Sum(ref terms) => {
                let term = |(premise, weight): &(Premise, BigInt)| {
                    (weight.magnitude().clone(), cite(*premise))
                };
                Proof::Sum(terms.iter().map(term).collect())
            }
            Refutation::Cases(choice, ref cases) => {
                let case = |side| (cite(Premise::Side { choice, side }), self.proof(&cases[side]));
                Proof::Cases(Box::new([case(0), case(1)]))
            }
        }
    }
}

/// The fact with a number for each atom.
fn numbered<'k>(fact: &'k kernel::Linear, atoms: &mut IndexSet<&'k Atom>) -> Linear<BigInt> {
    let mut sum = Linear::constant(fact.constant.clone());
    for (atom, coefficient) in &fact.terms {
        let (number, _) = atoms.insert_full(atom);
        sum.add_term(number as u32, coefficient.clone()).expect("exact numbers do not overflow");
    }
    sum
}

fn written(fact: &kernel::Linear, obligation: &Obligation) -> Option<Fact> {
    let strict = fact.constant.sign() == Sign::Minus;
    let gap = fact.clone().offset(strict.into());
    let relation = if strict { Relation::Less } else { Relation::LessEqual };
    Some(Fact(size(&gap.lower_side(), obligation)?, relation, size(&gap.upper_side(), obligation)?))
}

/// A sum whose coefficients are positive.
fn size(sum: &kernel::Linear, obligation: &Obligation) -> Option<Size> {
    let literal = |number: &BigInt| Size::Literal(number.magnitude().clone());
    let mut terms = Vec::new();
    for (product, coefficient) in &sum.terms {
        let mut factors = Vec::from_iter((*coefficient != 1.into()).then(|| literal(coefficient)));
        for factor in product.factors() {
            factors.push(atom(factor, obligation)?);
        }
        terms.extend(factors.into_iter().reduce(|a, b| Size::arithmetic(Operator::Multiply, a, b)));
    }
    terms.extend((sum.constant != BigInt::ZERO).then(|| literal(&sum.constant)));
    Some(Size::sum(terms))
}

fn atom(atom: &Atom, obligation: &Obligation) -> Option<Size> {
    let operation = |operator, a: &kernel::Linear, b: &kernel::Linear| {
        Some(Size::arithmetic(operator, size(a, obligation)?, size(b, obligation)?))
    };
    match atom {
        Atom::Size(value) => Some(Size::Of(obligation.variable_for(*value)?)),
        Atom::Norm(norm, value) => Some(Size::Call(*norm, vec![obligation.variable_for(*value)?])),
        Atom::Positive(sum) => operation(Operator::Monus, &sum.upper_side(), &sum.lower_side()),
        Atom::Power(base, sum) => Some(Size::Power(base.clone(), Box::new(size(sum, obligation)?))),
        Atom::Quotient(n, d) => operation(Operator::Divide, n, d),
        Atom::Remainder(n, d) => operation(Operator::Remainder, n, d),
        Atom::Product(_) => unreachable!("a factor is not a product"),
    }
}
