//! Writes down, for each goal that the order rules do not settle, the facts that add up to it.

use hashbrown::HashMap;
use indexmap::IndexSet;
use num_bigint::{BigInt, Sign};

use crate::analysis::sizes::{Knowledge, Linear, Premise, Refutation, Work};
use crate::ind::tree::*;
use crate::kernel::{self, Atom, Goal, Kernel};

/// The work for one goal: far more than the analysis had to find that it holds.
const WORK: Work = 200_000_000;

/// The proofs for each expression, by its address.
type Proofs = HashMap<usize, Vec<Proof>>;

fn address(expr: &Expr) -> usize {
    std::ptr::from_ref(expr).addr()
}

/// Adds the proofs that it can find. Whether they are enough is for the kernel to say.
pub fn certify(program: &mut Program) {
    let Ok(kernel) = Kernel::new(program) else { return };
    let mut proofs = Proofs::new();
    for goal in (0..program.definitions.len()).filter_map(|id| kernel.open_goals(id).ok()).flatten()
    {
        let known = proofs.entry(address(goal.site)).or_default();
        known.extend(prove(&goal).filter(|proof| !known.contains(proof)));
    }
    program.definitions.iter_mut().for_each(|definition| attach(&mut definition.body, &mut proofs));
}

fn attach(expr: &mut Expr, proofs: &mut Proofs) {
    let own = proofs.remove(&address(expr));
    expr.each_child_mut(|child| attach(child, proofs));
    if let Some(own) = own {
        let inner = std::mem::replace(&mut expr.kind, ExprKind::List(Vec::new())).at(expr.place);
        expr.kind = ExprKind::By(Box::new(inner), own);
    }
}

fn prove(goal: &Goal) -> Option<Proof> {
    let mut atoms = IndexSet::new();
    // A fact is of use only if a proof can name all that it mentions.
    let mut translate =
        |fact: &kernel::Linear| Some((linear(fact, &mut atoms)?, written(fact, goal)?));
    let (facts, fact_texts): (_, Vec<Fact>) =
        goal.knowledge.facts.iter().filter_map(&mut translate).unzip();
    let pair = |[a, b]: &'_ [kernel::Linear; 2]| {
        translate(a).zip(translate(b)).map(|(a, b)| ([a.0, b.0], [a.1, b.1]))
    };
    let (choices, choice_texts): (_, Vec<[Fact; 2]>) =
        goal.knowledge.choices.iter().filter_map(pair).unzip();
    let refutation = Knowledge { facts, choices }.refute(&mut { WORK }).ok()?;
    Some(proof(&refutation, &fact_texts, &choice_texts))
}

fn proof(refutation: &Refutation, facts: &[Fact], choices: &[[Fact; 2]]) -> Proof {
    let cite = |premise| match premise {
        Premise::Fact(index) => facts[index].clone(),
        Premise::Side { choice, side } => choices[choice][side].clone(),
    };
    match refutation {
        Refutation::Sum(terms) => Proof::Sum(
            terms
                .iter()
                .map(|&(premise, weight)| (weight.unsigned_abs().into(), cite(premise)))
                .collect(),
        ),
        &Refutation::Cases(choice, ref cases) => Proof::Cases(Box::new([0, 1].map(|side| {
            (cite(Premise::Side { choice, side }), proof(&cases[side], facts, choices))
        }))),
    }
}

fn linear(fact: &kernel::Linear, atoms: &mut IndexSet<Atom>) -> Option<Linear> {
    let mut sum = Linear::default();
    for (atom, coefficient) in &fact.0 {
        let coefficient = i64::try_from(coefficient).ok()?;
        match atom {
            Atom::Product(none) if none.is_empty() => sum.constant = coefficient,
            _ => sum.add_term(atoms.insert_full(atom.clone()).0 as u32, coefficient)?,
        }
    }
    Some(sum)
}

fn written(fact: &kernel::Linear, goal: &Goal) -> Option<Fact> {
    let strict = fact
        .0
        .get(&Atom::Product(Vec::new()))
        .is_some_and(|constant| constant.sign() == Sign::Minus);
    let gap = fact.clone().offset(strict.into());
    let relation = if strict { Relation::Less } else { Relation::LessEqual };
    Some(Fact(size(&gap.side(Sign::Minus), goal)?, relation, size(&gap.side(Sign::Plus), goal)?))
}

/// A sum whose coefficients are positive.
fn size(sum: &kernel::Linear, goal: &Goal) -> Option<Size> {
    let term = |(part, coefficient): (&Atom, &BigInt)| {
        let factors = if let Atom::Product(factors) = part {
            &factors[..]
        } else {
            std::slice::from_ref(part)
        };
        let scale = (factors.is_empty() || *coefficient != 1.into())
            .then(|| Some(Size::Literal(coefficient.magnitude().clone())));
        let all: Vec<Size> = scale
            .into_iter()
            .chain(factors.iter().map(|factor| atom(factor, goal)))
            .collect::<Option<_>>()?;
        all.into_iter()
            .reduce(|product, factor| Size::arithmetic(Operator::Multiply, product, factor))
    };
    sum.0.iter().map(term).collect::<Option<Vec<_>>>().map(Size::sum)
}

fn atom(atom: &Atom, goal: &Goal) -> Option<Size> {
    match atom {
        Atom::Size(value) => Some(Size::Of(*goal.names.get(value)?)),
        Atom::Norm(norm, value) => Some(Size::Norm(*norm, *goal.names.get(value)?)),
        Atom::Positive(sum) => Some(Size::arithmetic(
            Operator::Monus,
            size(&sum.side(Sign::Plus), goal)?,
            size(&sum.side(Sign::Minus), goal)?,
        )),
        Atom::Product(_) => None,
    }
}
