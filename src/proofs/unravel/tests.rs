//! The paper's Figure 1 and case studies, and its theorems on random systems.

use unravel_lang::text::{Source, Span};

use super::Stage;
use super::budget::{Budget, DEFAULT_MAX_NODES};
use super::sequents::Sequents;
use super::tree::{Tree, TreeNode};
use crate::annotation::letter;
use crate::call_system::{CallSystem, oracle};
use crate::proofs::c_ind::{self, Formula, Inference, Var};
use crate::proofs::cyclic::{CallName, CyclicProof, FunctionName, Names, Soundness, read};
use crate::proofs::show::ProofFormat;
use crate::size_change::DEFAULT_BUDGET;

fn example(text: &str) -> CyclicProof {
    read(&Source::new("example", text), DEFAULT_BUDGET).unwrap().remove(0).proof
}

macro_rules! example {
    ($name:literal) => {
        example(include_str!(concat!("../../../examples/proofs/", $name, ".cyc")))
    };
}

fn tree(proof: &CyclicProof, stage: Stage) -> Tree {
    proof.tree(stage, DEFAULT_MAX_NODES).unwrap()
}

/// The nodes that Figure 1 draws, which leaves out each premise after the first `drawn`. A bud ends
/// with the depth of its sprout and its progressing name.
fn figure(tree: &Tree, at: usize, drawn: usize) -> String {
    let node = &tree.nodes[at];
    let named = |rank: &usize| letter(node.names[*rank].letter);
    let stacks = node.stacks.iter().zip(&node.struck).map(|(stack, struck)| {
        let struck: String = struck.iter().map(|&name| letter(name).to_uppercase()).collect();
        stack.iter().map(named).collect::<String>() + &struck
    });
    let bud = node.bud.map(|bud| format!(" ^{}{}", tree.nodes[bud.sprout].depth, named(&bud.prog)));
    let above: String = node
        .children
        .iter()
        .take(drawn)
        .map(|&child| format!(" ({})", figure(tree, child, drawn)))
        .collect();
    stacks.collect::<Vec<_>>().join(",") + &bud.unwrap_or(above)
}

/// Capitals are the names that the figure strikes out.
#[test]
fn the_reset_proofs_are_those_of_figure_1() {
    let drawn = |proof: CyclicProof| figure(&tree(&proof, Stage::Reset), 0, 2);
    assert_eq!(drawn(example!("swapped_add")), "a,b (b,aC (a,bC ^0b))");
    assert_eq!(drawn(example!("mutual_min")), "a,b (a (aC,b ^0a))");
    // The figure's `c` and `d` are our `d` and `c`.
    let swap = |c| "cdCD".find(c).map_or(c, |at| b"dcDC"[at] as char);
    let ackermann: String = drawn(example!("ackermann")).chars().map(swap).collect();
    assert_eq!(ackermann, "a,b (aC,d (aC,b ^0a) (a,dB ^1d)) (a,bD ^0b)");
    // The figure takes the calls of `d` from the one with two edges out of `x` onwards.
    let text = include_str!("../../../examples/proofs/distance.cyc");
    let mirrored = text.replace("y > u, y > v", "first").replace("x > u, x > v", "y > u, y > v");
    assert_eq!(
        drawn(example(&mirrored.replace("first", "x > u, x > v"))),
        "a,b (ac,ad (aCB,aCE (ab,ac (aBD,aBE ^2a) (abD,acE ^3b)) (ab,ac (aBD,aBE ^2a) (abD,acE ^3b))) \
         (acB,adE ^1c)) (aC,bD ^0a)"
    );
}

#[test]
fn the_papers_examples_are_proved_from_small_trees() {
    let proofs = [
        example!("swapped_add"),
        example!("ackermann"),
        example!("mutual_min"),
        example!("distance"),
    ];
    let sizes = proofs.map(|proof| proof.inductive(DEFAULT_MAX_NODES).unwrap().0.tree.nodes.len());
    assert_eq!(sizes, [3, 4, 3, 58]);
}

/// The nodes from a bud's parent down to its sprout.
fn between(tree: &Tree, bud: &TreeNode) -> Vec<usize> {
    let sprout = bud.bud.unwrap().sprout;
    let down =
        std::iter::successors(bud.parent, |&at| tree.nodes[at].parent.filter(|_| at != sprout));
    down.collect()
}

fn buds(tree: &Tree) -> impl Iterator<Item = &TreeNode> {
    tree.nodes.iter().filter(|node| node.bud.is_some())
}

/// The theorem on the existence of a reset proof, with names told apart by their variables.
fn assert_is_reset_proof(tree: &Tree) {
    for node in buds(tree) {
        let bud = node.bud.unwrap();
        let path = between(tree, node);
        let sprout = &tree.nodes[bud.sprout];
        assert_eq!(path.last(), Some(&bud.sprout));
        assert_eq!((node.origin, &node.stacks), (sprout.origin, &sprout.stacks));
        assert!(node.children.is_empty() && node.resets.iter().any(|reset| reset.0 == bud.prog));
        for &at in &path {
            assert_eq!(tree.nodes[at].names[bud.prog].variable, node.names[bud.prog].variable);
        }
    }
}

/// The lemma after Sprenger and Dam, with the paper's definition of an older bud.
fn respects_induction_order(tree: &Tree) -> bool {
    let prefix = |node: &TreeNode| -> Vec<_> {
        node.names[..=node.bud.unwrap().prog].iter().map(|name| name.variable).collect()
    };
    buds(tree).all(|lower| {
        let path = between(tree, lower);
        let own = prefix(lower);
        let mut inner =
            buds(tree).filter(|other| path[..path.len() - 1].contains(&other.bud.unwrap().sprout));
        inner.all(|other| prefix(other).starts_with(&own))
    })
}

/// Forgets the extending rules above `step`, and walks what is left beside the cyclic proof. Gives
/// how many rules are left.
fn erase(cyclic: &CyclicProof, node: usize, proof: &c_ind::Proof, step: u32) -> usize {
    let mut todo = vec![step];
    let mut rules = Vec::new();
    while let Some(step) = todo.pop().map(|at| &proof.steps[at as usize]) {
        match step.by {
            Inference::Rule(rule) => rules.push((rule, &step.from)),
            _ => todo.extend(&step.from),
        }
    }
    assert!(rules.len() <= 1, "two rules stand for one node");
    let Some((rule, from)) = rules.pop() else { return 0 };
    let calls = cyclic.call_system().calls().iter().filter(|call| call.source == node);
    assert_eq!((rule, from.len()), (cyclic.rules[node], calls.clone().count()));
    1 + calls
        .zip(from)
        .map(|(call, &above)| erase(cyclic, call.target, proof, above))
        .sum::<usize>()
}

fn induced(system: &CallSystem, root: Option<usize>) -> CyclicProof {
    let function = |f| FunctionName {
        name: format!("f{f}"),
        parameters: (0..system.arity(f)).map(|at| format!("x{at}")).collect(),
        span: Span::default(),
    };
    let call = CallName { name: String::new(), span: Span::default() };
    let functions = (0..system.functions()).map(function).collect();
    CyclicProof::induced(
        "random",
        system,
        &Names { functions, calls: vec![call; system.calls().len()] },
        root,
    )
}

#[test]
fn the_theorems_hold_on_random_systems() {
    let mut random = fastrand::Rng::with_seed(1);
    let max_nodes = 300;
    let mut proved = 0;
    let mut nested = 0;
    for _ in 0..2500 {
        let system = oracle::random_system(&mut random);
        let cyclic = induced(&system, None);
        let (sequents, proof) = match cyclic.inductive(max_nodes) {
            Ok(accepted) => accepted,
            Err(why) => {
                assert_eq!(why.code(), if oracle::terminates(&system) { "L510" } else { "T500" });
                continue;
            }
        };
        let tree = &sequents.tree;
        assert!(oracle::terminates(&system) && respects_induction_order(tree), "{system:?}");
        assert_is_reset_proof(tree);
        if let Ok(reset) = cyclic.tree(Stage::Reset, max_nodes) {
            assert_is_reset_proof(&reset);
        }
        assert_eq!(erase(&cyclic, 0, &proof, 0), tree.nodes.len() - buds(tree).count());
        assert!(tree.nodes.iter().all(|node| node.names.len() < (2 * node.stacks.len()).max(1)));
        proved += 1;
        nested +=
            usize::from((0..sequents.hypotheses.len()).any(|h| !sequents.older(h).is_empty()));
    }
    assert!(proved > 500 && nested > 100, "{proved} proved, {nested} with nested hypotheses");
}

/// A derivation of one judgment over the sorts `A`, `B` and `C`, of which `C` is not inductive.
fn random_sorted(random: &mut fastrand::Rng) -> String {
    let sorts: Vec<char> = (0..random.usize(2..6)).map(|_| random.char('A'..='C')).collect();
    let objects: Vec<String> =
        sorts.iter().enumerate().map(|(at, sort)| format!("x{at}: {sort}")).collect();
    let mut text = format!(
        "inductive sort A\ninductive sort B\nsort C\njudgment J({})\nrule r: J",
        objects.join(", ")
    );
    let premises = random.usize(1..4);
    for _ in 0..premises {
        let pairs = (0..sorts.len()).flat_map(|i| (0..sorts.len()).map(move |j| (i, j)));
        let edges = pairs.filter(|&(i, j)| sorts[i] == sorts[j] && sorts[i] != 'C');
        let edges = edges
            .filter_map(|(i, j)| Some(format!("{i} {} {j}", [">", ">="].get(random.usize(..3))?)));
        let edges = edges.collect::<Vec<_>>().join(", ");
        text += &format!(" from J {} {edges}", if edges.is_empty() { "" } else { "with" });
    }
    text + "\nproof p\n by r" + &"\n | back p".repeat(premises)
}

#[test]
fn the_checker_accepts_random_many_sorted_proofs() {
    let mut random = fastrand::Rng::with_seed(2);
    let max_nodes = 300;
    let mut proved = 0;
    for _ in 0..500 {
        let text = random_sorted(&mut random);
        match example(&text).prove(max_nodes, ProofFormat::Text) {
            Ok(_) => proved += 1,
            Err(why) => assert!(matches!(why.code(), "T500" | "L510"), "{why}\n{text}"),
        }
    }
    assert!(proved > 150, "{proved}");
}

#[test]
fn an_induced_proof_covers_every_function_or_just_what_its_root_reaches() {
    let system = oracle::system(&[1, 1, 1], &["0 0 0>0", "1 1 0=0", "2 0 0=0"]);
    assert!(matches!(induced(&system, Some(2)).check(DEFAULT_BUDGET), Soundness::Sound));
    let all = induced(&system, None);
    assert!(matches!(all.check(DEFAULT_BUDGET), Soundness::Unsound(_)));
    let names: Vec<&str> = all.names().functions.iter().map(|f| f.name.as_str()).collect();
    assert_eq!(names, ["all", "f1", "f2", "f0"]);
    assert!(induced(&CallSystem::new(), None).prove(DEFAULT_MAX_NODES, ProofFormat::Text).is_ok());
}

#[test]
fn progress_takes_two_steps_of_the_swapped_addition() {
    let proof = example!("swapped_add");
    let unfolded = tree(&proof, Stage::Unfolded);
    assert_eq!(proof.call_system().functions(), 1);
    assert_eq!(buds(&unfolded).map(|bud| between(&unfolded, bud).len()).collect::<Vec<_>>(), [2]);
}

fn sequents(proof: &CyclicProof) -> Sequents {
    Sequents::new(tree(proof, Stage::Unfolded), &mut Budget::new(DEFAULT_MAX_NODES)).unwrap()
}

#[test]
fn ackermanns_hypothesis_on_n_assumes_the_one_on_m() {
    let all = sequents(&example!("ackermann"));
    assert_eq!([0, 1].map(|h| (all.progressing(h).object, all.older(h).len())), [(0, 0), (1, 1)]);
}

#[test]
fn a_hypothesis_is_forgotten_before_an_unrelated_induction() {
    let all = sequents(&example!("forgetting"));
    assert_eq!([0, 1].map(|h| (all.progressing(h).object, all.older(h).len())), [(0, 0), (1, 0)]);
    assert!(all.hypotheses[1].sprout > all.hypotheses[0].sprout);
}

#[test]
fn unfolding_mends_the_order_of_the_sprouts() {
    for proof in [example!("unfolding"), example!("ackermann")] {
        assert!(respects_induction_order(&tree(&proof, Stage::Unfolded)));
    }
    assert!(!respects_induction_order(&tree(&example!("unfolding"), Stage::Reset)));
}

#[test]
fn each_hypothesis_has_one_free_variable() {
    let (_, proof) = example!("distance").inductive(DEFAULT_MAX_NODES).unwrap();
    let mut free: Vec<Vec<Var>> = Vec::new();
    for formula in &proof.formulas {
        let mut vars = match formula {
            Formula::Judgment(_, vars) => vars.to_vec(),
            Formula::Greater(high, low) | Formula::AtLeast(high, low) => vec![*high, *low],
            Formula::Implies(a, b) => [&free[*a as usize][..], &free[*b as usize]].concat(),
            Formula::Forall(_, body) => free[*body as usize].clone(),
        };
        vars.retain(|var| matches!(var, Var::Free(_)));
        free.push(vars);
    }
    // `>-ind` concludes a closed formula, so its hypothesis mentions the induction's variable alone.
    let inductions = proof.steps.iter().filter(|step| matches!(step.by, Inference::Induction(_)));
    assert_eq!(
        inductions.map(|step| free[step.concludes as usize].len()).collect::<Vec<_>>(),
        [0; 19]
    );
}
