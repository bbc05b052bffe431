//! For each rule, a use that the checker accepts and wrong ones that it must refuse.
//!
//! Formulas are written in prefix form: `x>y`, `x≥y`, `A:x`, `-> F G` and `∀N F`. The variables
//! `x`, `y`, `z`, `v` and `w` have the inductive sort `N`; `t` and `u` have the inductive sort `T`;
//! `e` has the sort `E`, which is not inductive. `0` and `1` are bound variables of sort `N`. Of
//! these, `v`, `w` and `u` are not in scope at first.

use super::check;
use super::proof::Inference::{self, *};
use super::proof::{
    CIndStep, Edge, Formula, Judgment, Premise, Proof, Sort, System, Var, Variable,
};
use super::refusal::Reason::{self, *};

const VARIABLES: [(char, u32); 8] =
    [('x', 0), ('y', 0), ('z', 0), ('t', 1), ('e', 2), ('v', 0), ('w', 0), ('u', 1)];
const V: u32 = 5;
const JUDGMENTS: [(&str, &[u32]); 3] = [("Top", &[0, 0, 0, 1, 2]), ("A", &[0]), ("B", &[0, 0])];

/// Rule 0 proves `Top` and rule 1 proves `A`, from nothing. Rule 2 proves `A(x)` from `B(y, z)`
/// with `x > y`, and rule 3 proves `B` from nothing.
fn system() -> System {
    let sort = |name: &str| Sort { name: name.to_owned(), inductive: name != "E" };
    let judgment = |(name, sorts): (&str, &[u32])| Judgment {
        name: name.to_owned(),
        objects: sorts.iter().map(|&sort| Variable { name: String::new(), sort }).collect(),
    };
    let rule = |conclusion, premises| super::Rule {
        name: String::new(),
        conclusion,
        objects: None,
        premises,
    };
    let down =
        Premise { judgment: 2, objects: None, graph: vec![Edge { from: 0, to: 0, strict: true }] };
    System {
        sorts: ["N", "T", "E"].map(sort).into(),
        judgments: JUDGMENTS.map(judgment).into(),
        rules: vec![rule(0, vec![]), rule(1, vec![]), rule(1, vec![down]), rule(2, vec![])],
    }
}

#[derive(Clone)]
struct Tree(String, Inference, Vec<Tree>);

fn by<const N: usize>(conclusion: &str, inference: Inference, premises: [Tree; N]) -> Tree {
    Tree(conclusion.to_owned(), inference, premises.into())
}

fn identity(formula: &str) -> Tree {
    by(formula, Identity, [])
}

/// The assumption at this position.
fn given(position: u32, formula: &str) -> Tree {
    by(formula, Weakening([position].into()), [identity(formula)])
}

fn formula<'a>(proof: &mut Proof, words: &mut impl Iterator<Item = &'a str>) -> u32 {
    let var = |c: char| match c.to_digit(10) {
        Some(index) => Var::Bound(index, 0),
        None => Var::Free(VARIABLES.iter().position(|v| v.0 == c).unwrap() as u32),
    };
    let word = words.next().unwrap();
    let found = match word.chars().collect::<Vec<_>>()[..] {
        ['-', '>'] => Formula::Implies(formula(proof, words), formula(proof, words)),
        ['∀', sort] => Formula::Forall("NTE".find(sort).unwrap() as u32, formula(proof, words)),
        [high, '>', low] => Formula::Greater(var(high), var(low)),
        [high, '≥', low] => Formula::AtLeast(var(high), var(low)),
        _ => {
            let (name, vars) = word.split_once(':').unwrap();
            let judgment = JUDGMENTS.iter().position(|j| j.0 == name).unwrap();
            Formula::Judgment(judgment as u32, vars.chars().map(var).collect())
        }
    };
    proof.formulas.iter().position(|other| *other == found).unwrap_or_else(|| {
        proof.formulas.push(found);
        proof.formulas.len() - 1
    }) as u32
}

fn add(proof: &mut Proof, Tree(conclusion, by, premises): Tree) -> u32 {
    let at = proof.steps.len();
    let concludes = formula(proof, &mut conclusion.split(' '));
    proof.steps.push(CIndStep { concludes, by, from: Vec::new() });
    proof.steps[at].from = premises.into_iter().map(|premise| add(proof, premise)).collect();
    at as u32
}

/// A proof of `Top` that holds `tree` as the proof of a lemma under these assumptions.
fn proof(context: &[&str], tree: Tree) -> Proof {
    let lemma = context
        .iter()
        .rfold(tree, |tree, given| by(&format!("-> {given} {}", tree.0), ImpliesIntro, [tree]));
    let unused =
        by(&format!("-> {} Top:xyzte", lemma.0), ImpliesIntro, [by("Top:xyzte", Rule(0), [])]);
    let variables = VARIABLES.map(|(name, sort)| Variable { name: name.into(), sort }).into();
    let mut proof = Proof { system: system(), variables, ..Proof::default() };
    add(&mut proof, by("Top:xyzte", ImpliesElim, [unused, lemma]));
    // What the rules assume without a step's naming it.
    for assumed in ["x>v", "x>y", "x>x", "∀N -> v>0 A:0", "∀N -> x>0 A:0"] {
        formula(&mut proof, &mut assumed.split(' '));
    }
    proof
}

fn outcome(proof: &Proof) -> Result<(), Reason> {
    check(proof).map_err(|refusal| refusal.reason)
}

#[track_caller]
fn accepts(context: &[&str], tree: Tree) {
    assert_eq!(check(&proof(context, tree)), Ok(()));
}

#[track_caller]
fn refuses(reason: Reason, context: &[&str], tree: Tree) {
    assert_eq!(outcome(&proof(context, tree)), Err(reason));
}

#[test]
fn identity_needs_exactly_its_conclusion() {
    accepts(&["A:x"], identity("A:x"));
    refuses(WrongContext, &["A:y"], identity("A:x"));
    refuses(WrongContext, &[], identity("A:x"));
    refuses(WrongContext, &["A:y", "A:x"], identity("A:x"));
}

#[test]
fn exchange_swaps_two_neighbours() {
    accepts(&["A:x", "A:y"], by("A:x", Exchange(0), [given(1, "A:x")]));
    refuses(WrongContext, &["A:x", "A:y"], by("A:x", Exchange(0), [given(0, "A:x")]));
    refuses(WrongContext, &["A:x", "A:y"], by("A:x", Exchange(1), [given(0, "A:x")]));
    refuses(WrongShape, &["A:x", "A:y"], by("A:z", Exchange(0), [given(1, "A:x")]));
}

#[test]
fn contraction_copies_the_last_assumption() {
    accepts(&["A:x", "A:y"], by("A:y", Contraction, [given(2, "A:y")]));
    refuses(WrongContext, &[], by("A:y", Contraction, [identity("A:y")]));
    refuses(WrongShape, &["A:y"], by("A:x", Contraction, [given(1, "A:y")]));
}

#[test]
fn weakening_only_forgets() {
    accepts(&["A:x", "A:y"], given(1, "A:y"));
    refuses(WrongContext, &["A:x"], given(1, "A:x"));
    refuses(WrongContext, &["A:x"], by("A:x", Weakening([0, 0].into()), [given(0, "A:x")]));
    refuses(WrongShape, &["A:x"], by("A:y", Weakening([0].into()), [identity("A:x")]));
    // What is forgotten stays forgotten.
    refuses(WrongContext, &["A:x", "A:y"], by("A:y", Weakening([0].into()), [given(1, "A:y")]));
}

#[test]
fn implication_rules_keep_to_their_formula() {
    accepts(&[], by("-> A:x A:x", ImpliesIntro, [identity("A:x")]));
    refuses(WrongShape, &[], by("-> A:x A:y", ImpliesIntro, [identity("A:x")]));
    let elim =
        |conclusion, minor| by(conclusion, ImpliesElim, [given(0, "-> A:x A:y"), given(1, minor)]);
    accepts(&["-> A:x A:y", "A:x"], elim("A:y", "A:x"));
    refuses(WrongShape, &["-> A:x A:y", "A:y"], elim("A:x", "A:y"));
    refuses(WrongShape, &["-> A:x A:y", "A:z"], elim("A:y", "A:z"));
    let stale = [by("-> v≥v A:x", ImpliesIntro, [given(0, "A:x")]), by("v≥v", Refl, [])];
    refuses(OutOfScope, &["A:x"], by("A:x", ImpliesElim, stale));
}

#[test]
fn forall_intro_needs_a_fresh_variable() {
    let intro = |all, variables: &[u32], body| by(all, ForallIntro(variables.into()), [body]);
    accepts(&[], intro("∀N 0≥0", &[V], by("v≥v", Refl, [])));
    refuses(NotFresh, &["A:x"], intro("∀N A:0", &[0], identity("A:x")));
    refuses(NotFresh, &[], intro("∀N 0≥x", &[0], by("x≥x", Refl, [])));
    refuses(NotFresh, &[], intro("∀N ∀N 1≥0", &[V, V], by("v≥v", Refl, [])));
    refuses(NotAnInstance, &[], intro("∀N 0≥x", &[V], by("v≥v", Refl, [])));
    refuses(WrongSort, &[], intro("∀N 0≥0", &[7], by("u≥u", Refl, [])));
}

#[test]
fn forall_elim_captures_nothing() {
    let elim =
        |all, variable, instance| by(instance, ForallElim([variable].into()), [identity(all)]);
    let all = "∀N ∀N 1>0";
    accepts(&[all], elim(all, 0, "∀N x>0"));
    refuses(NotAnInstance, &[all], elim(all, 0, "∀N 0>0"));
    refuses(NotAnInstance, &[all], elim(all, 0, "∀N 0>x"));
    refuses(NotAnInstance, &[all], elim(all, 1, "∀N x>0"));
    refuses(WrongShape, &["A:x"], elim("A:x", 0, "A:x"));
    refuses(WrongSort, &["∀N A:x"], elim("∀N A:x", 3, "A:x"));
}

#[test]
fn a_variable_is_stale_outside_the_step_that_introduces_it() {
    let inside = by("∀N 0≥0", ForallIntro([V].into()), [by("v≥v", Refl, [])]);
    let lemma = by("-> A:x ∀N 0≥0", ImpliesIntro, [inside]);
    let both = |variable| {
        let outside = by("A:x", ForallElim([variable].into()), [identity("∀N A:x")]);
        by("∀N 0≥0", ImpliesElim, [lemma.clone(), outside])
    };
    accepts(&["∀N A:x"], both(1));
    refuses(OutOfScope, &["∀N A:x"], both(V));
}

#[test]
fn the_order_rules_need_their_facts_to_join_up() {
    accepts(&[], by("x≥x", Refl, []));
    refuses(WrongShape, &[], by("x≥y", Refl, []));
    refuses(WrongShape, &[], by("x>x", Refl, []));
    accepts(&["x>y"], by("x≥y", Subsum, [identity("x>y")]));
    refuses(WrongShape, &["x>y"], by("y≥x", Subsum, [identity("x>y")]));
    refuses(WrongShape, &["x≥y"], by("x>y", Subsum, [identity("x≥y")]));
    let right = [
        (Trans, "x≥y", "y≥z", "x≥z"),
        (Extend0, "x≥y", "y>z", "x>z"),
        (Extend1, "x>y", "y≥z", "x>z"),
    ];
    for (rule, upper, lower, goal) in right {
        let step = |goal, upper, lower| by(goal, rule.clone(), [given(0, upper), given(1, lower)]);
        accepts(&[upper, lower], step(goal, upper, lower));
        refuses(WrongShape, &["x≥y", "y≥z"], step("x>z", "x≥y", "y≥z"));
        let gap = lower.replace('y', "x");
        let beyond = goal.replace('z', "x");
        refuses(WrongShape, &[upper, &gap], step(goal, upper, &gap));
        refuses(WrongShape, &[upper, lower], step(&beyond, upper, lower));
    }
    refuses(OutOfScope, &[], by("x≥x", Trans, [identity("x≥v"), identity("v≥x")]));
}

#[test]
fn an_order_fact_keeps_to_one_inductive_sort() {
    accepts(&[], by("t≥t", Refl, []));
    refuses(NotInductive, &[], by("e≥e", Refl, []));
    refuses(WrongSort, &["x>t"], identity("x>t"));
    refuses(WrongSort, &["A:t"], identity("A:t"));
    for (from, judgment, to, reason) in
        [(3, 1, 0, WrongSort), (4, 0, 4, NotInductive), (5, 1, 0, OutOfRange)]
    {
        let mut wrong = proof(&["A:x"], identity("A:x"));
        let premises = vec![Premise {
            judgment,
            objects: None,
            graph: vec![Edge { from, to, strict: false }],
        }];
        wrong.system.rules.push(super::Rule {
            name: String::new(),
            conclusion: 0,
            objects: None,
            premises,
        });
        assert_eq!(outcome(&wrong), Err(reason));
    }
}

#[test]
fn induction_needs_a_fresh_variable_of_an_inductive_sort() {
    accepts(&[], by("∀N A:0", Induction(V), [by("A:v", Rule(1), [])]));
    refuses(NotFresh, &["A:x"], by("∀N A:0", Induction(0), [given(0, "A:x")]));
    refuses(NotAnInstance, &["A:x"], by("∀N A:0", Induction(V), [given(0, "A:x")]));
    refuses(NotInductive, &["A:x"], by("∀E A:x", Induction(4), [given(0, "A:x")]));
}

#[test]
fn a_hypothesis_needs_a_strict_decrease() {
    // Tries to prove `∀v A(v)` from its own hypothesis at `v`.
    let circular = |hypothesis, instance, decrease: Tree| {
        let instance = by(instance, ForallElim([V].into()), [identity(hypothesis)]);
        by("∀N A:0", Induction(V), [by("A:v", ImpliesElim, [instance, decrease])])
    };
    let real = "∀N -> v>0 A:0";
    let weak = "∀N -> v≥0 A:0";
    refuses(WrongShape, &[], circular(real, "-> v>v A:v", by("v>v", Refl, [])));
    refuses(WrongShape, &[], circular(real, "-> v>v A:v", by("v≥v", Refl, [])));
    refuses(NotAnInstance, &[], circular(real, "-> v≥v A:v", by("v≥v", Refl, [])));
    refuses(WrongContext, &[], circular(weak, "-> v≥v A:v", by("v≥v", Refl, [])));
}

#[test]
fn a_rule_of_the_system_needs_its_own_premises_with_fresh_variables() {
    let down = |premise| by("A:x", Rule(2), [by(premise, Rule(3), [])]);
    accepts(&[], down("B:vw"));
    refuses(NotFresh, &[], down("B:xw"));
    refuses(NotFresh, &[], down("B:vv"));
    refuses(NotFresh, &["A:y"], down("B:yw"));
    refuses(WrongShape, &[], down("A:v"));
    refuses(WrongShape, &[], by("A:x", Rule(2), []));
    refuses(WrongShape, &[], by("A:x", Rule(3), []));
    refuses(OutOfRange, &[], by("A:x", Rule(4), []));
    // The premise gains the edges of its graph, and no others.
    let using = |fact| {
        let rest = by(&format!("-> {fact} B:vw"), ImpliesIntro, [by("B:vw", Rule(3), [])]);
        by("A:x", Rule(2), [by("B:vw", ImpliesElim, [rest, identity(fact)])])
    };
    accepts(&[], using("x>v"));
    refuses(WrongContext, &[], using("x>w"));
}

#[test]
fn the_tables_must_hold_one_finite_tree() {
    let broken = |change: fn(&mut Proof)| {
        let mut proof = proof(&["A:x"], identity("A:x"));
        change(&mut proof);
        outcome(&proof)
    };
    assert_eq!(
        broken(|p| p.steps[4] = CIndStep { by: Contraction, from: vec![4], ..p.steps[4] }),
        Err(NotATree)
    );
    assert_eq!(broken(|p| p.steps.push(p.steps[4].clone())), Err(NotATree));
    assert_eq!(broken(|p| p.steps.clear()), Err(OutOfRange));
    assert_eq!(broken(|p| p.steps[0].concludes = p.steps[1].concludes), Err(NotATheorem));
    assert_eq!(broken(|p| p.formulas.push(Formula::Implies(99, 0))), Err(OutOfRange));
    assert_eq!(broken(|p| p.formulas.push(p.formulas[0].clone())), Err(Repeated));
    refuses(LooseVariable, &["A:0"], identity("A:0"));
}
