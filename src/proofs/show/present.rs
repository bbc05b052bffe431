//! Makes an entry of each node of a tree, and words the sequents of a proof in an abstract system.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::entry::{End, Entry, Hypothesis, Object, Sequent, Use, hypothesis_name};
use crate::annotation::letter;
use crate::proofs::cyclic::{CyclicProof, applied, lowered};
use crate::proofs::unravel::{Fact, Sequents, Tree, Variable};

/// How a concrete system writes the judgments at the nodes of its derivation.
pub trait Notation {
    /// What is proved, with the names of its hypotheses.
    fn statement(&self) -> String;
    fn judgment(&self, node: usize) -> String;
    /// With just the name of each hypothesis that the node `below` has too.
    fn briefly(&self, node: usize, below: usize) -> String;
    /// As briefly, the instance of its sprout that a premise is.
    fn bud(&self, node: usize, premise: usize) -> String;
}

/// Each node with its stacks.
pub fn entries(proof: &CyclicProof, notation: Option<&dyn Notation>, tree: &Tree) -> Vec<Entry> {
    let mut entries = Vec::<Entry>::new();
    for (at, node) in tree.nodes.iter().enumerate() {
        let judgment = proof.judgment(node.origin);
        let written = |name: usize| lowered(letter(name));
        let name = |rank: usize| written(node.names[rank].letter);
        let objects = judgment.objects.iter().zip(&node.stacks).zip(&node.struck);
        let objects = objects.map(|((object, stack), struck)| Object {
            name: object.name.clone(),
            sort: proof.system.sorts[object.sort as usize].name.clone(),
            stack: stack.iter().copied().map(name).collect(),
            struck: struck.iter().copied().map(written).collect(),
        });
        let end = match node.bud {
            Some(bud) => End::Bud { sprout: bud.sprout + 1, progress: name(bud.prog) },
            None => End::Rule {
                rule: proof.rule(node.origin).name.clone(),
                premises: node.children.iter().map(|at| at + 1).collect(),
            },
        };
        let branches = |parent: usize| usize::from(tree.nodes[parent].children.len() > 1);
        let below = node.parent.map_or(node.origin, |parent| tree.nodes[parent].origin);
        entries.push(Entry {
            id: at + 1,
            judgment: notation
                .map_or_else(|| judgment.name.clone(), |own| own.judgment(node.origin)),
            brief: notation.map(|own| own.briefly(node.origin, below)),
            objects: objects.collect(),
            resets: node.resets.iter().map(|&(rank, _)| name(rank)).collect(),
            sequent: None,
            end,
            depth: node.parent.map_or(0, |parent| entries[parent].depth + branches(parent)),
        });
    }
    entries
}

/// The hypotheses that a node's parent holds, and that it does not.
pub fn forgotten(all: &Sequents, at: usize) -> Vec<String> {
    let Some(parent) = all.tree.nodes[at].parent else { return Vec::new() };
    let (inherited, own) = all.hyp(parent);
    let gone =
        inherited.iter().chain(own).filter(|held| all.hyp(at).0.binary_search(held).is_err());
    gone.map(|&held| hypothesis_name(held)).collect()
}

/// Words the sequents `Ineq, Hyp ⊢ A(x̄)`.
pub struct Abstract<'p> {
    proof: &'p CyclicProof,
    all: &'p Sequents,
    /// For each node, the names that are not idle. Without it, all is as the checker saw it.
    needed: Option<Vec<HashSet<Variable>>>,
}

/// A hypothesis as it is shown: `∀x′. x > x′ → ∀z̄. guards → OldHyp → A(x̄)`.
struct Shown {
    quantified: IndexSet<Variable>,
    guards: Vec<Fact>,
    /// The variables that an object stands in for.
    merged: HashMap<Variable, Variable>,
}

impl<'p> Abstract<'p> {
    pub fn exact(proof: &'p CyclicProof, all: &'p Sequents) -> Abstract<'p> {
        Abstract { proof, all, needed: None }
    }

    pub fn without_idle_guards(proof: &'p CyclicProof, all: &'p Sequents) -> Abstract<'p> {
        Abstract { proof, all, needed: Some(all.needed()) }
    }

    pub fn sequents(&self) -> Vec<Sequent> {
        let shown: Vec<Shown> = (0..self.all.hypotheses.len()).map(|h| self.shown(h)).collect();
        (0..self.all.tree.nodes.len()).map(|at| self.sequent(at, &shown)).collect()
    }

    /// A variable has the depth of its node as a subscript.
    fn variable(&self, x: Variable) -> String {
        let node = &self.all.tree.nodes[x.node];
        self.proof.judgment(node.origin).objects[x.object].name.clone() + &lowered(node.depth)
    }

    fn guards(&self, at: usize) -> Vec<Fact> {
        let mut facts = self.all.ineq(at);
        if let Some(needed) = &self.needed {
            let cover = self.all.covering(at).map(|(_, cover)| cover);
            facts.retain(|fact| needed[at].contains(&fact.high) || Some(fact.high) == cover);
        }
        facts
    }

    /// `∀a. x > a → ∀y. a ≥ y → φ(y)` says no more than `∀y. x > y → φ(y)`. So a name that only
    /// bounds one object gives way to that object.
    fn shown(&self, hypothesis: usize) -> Shown {
        let sprout = self.all.hypotheses[hypothesis].sprout;
        let mut guards = self.guards(sprout);
        let mut quantified = self.all.quantified(hypothesis);
        let mut merged = HashMap::new();
        if let Some(needed) = &self.needed {
            let mut counts = HashMap::<Variable, usize>::new();
            for fact in &guards {
                *counts.entry(fact.high).or_default() += 1;
            }
            for fact in guards.extract_if(.., |fact| !fact.strict && counts[&fact.high] == 1) {
                merged.insert(fact.high, fact.low);
            }
            quantified.retain(|x| x.node == sprout || needed[sprout].contains(x));
            quantified = quantified.iter().map(|x| *merged.get(x).unwrap_or(x)).collect();
        }
        Shown { quantified, guards, merged }
    }

    /// The guards, the hypotheses and the judgment of a node, with each variable so named.
    fn parts(
        &self,
        (at, guards, held): (usize, &[Fact], &[usize]),
        name: impl Fn(Variable) -> String,
    ) -> (Vec<String>, Vec<String>, String) {
        let fact = |&Fact { high, low, strict }: &Fact| {
            format!("{} {} {}", name(high), if strict { '>' } else { '≥' }, name(low))
        };
        let hypothesis =
            |&h: &usize| applied(&hypothesis_name(h), &[name(self.all.progressing(h))]);
        let objects: Vec<String> = self.all.objects(at).map(&name).collect();
        let goal = applied(&self.proof.judgment(self.all.tree.nodes[at].origin).name, &objects);
        (guards.iter().map(fact).collect(), held.iter().map(hypothesis).collect(), goal)
    }

    fn hypothesis(&self, hypothesis: usize, shown: &Shown) -> Hypothesis {
        let all = self.all;
        let sorts = &self.proof.system.sorts;
        let bound = |x: Variable| self.variable(*shown.merged.get(&x).unwrap_or(&x)) + "'";
        let mut binders = Vec::new();
        for &x in &shown.quantified {
            let sort = self.proof.judgment(all.tree.nodes[x.node].origin).objects[x.object].sort;
            binders.push(match sorts.len() {
                1 => bound(x),
                _ => format!("{}:{}", bound(x), sorts[sort as usize].name),
            });
        }
        let others = match &binders[1..] {
            [] => String::new(),
            others => format!("∀{}. ", others.join(" ")),
        };
        let sprout = all.hypotheses[hypothesis].sprout;
        let (guards, older, goal) =
            self.parts((sprout, &shown.guards, all.older(hypothesis)), bound);
        let matrix = [guards, older, vec![goal]].concat().join(" → ");
        let on = self.variable(all.progressing(hypothesis));
        let smaller = bound(shown.quantified[0]);
        let formula = format!("∀{}. {on} > {smaller} → {others}{matrix}", binders[0]);
        Hypothesis { name: hypothesis_name(hypothesis), parameter: None, on, formula }
    }

    fn sequent(&self, at: usize, shown: &[Shown]) -> Sequent {
        let all = self.all;
        let (inherited, own) = self.all.hyp(at);
        let (ineq, hyp, goal) = self.parts((at, &self.guards(at), inherited), |x| self.variable(x));
        let closed_by = all.tree.nodes[at].bud.map(|bud| {
            let closing = all.closing(bud);
            let sigma: HashMap<Variable, Variable> =
                all.quantified(closing).into_iter().zip(all.sigma(at, bud)).collect();
            let at = shown[closing].quantified.iter().map(|x| self.variable(sigma[x])).collect();
            Use { hypothesis: hypothesis_name(closing), at }
        });
        Sequent {
            ineq,
            hyp,
            succedent: goal.clone(),
            goal,
            forgets: forgotten(all, at),
            introduces: own.iter().map(|&h| self.hypothesis(h, &shown[h])).collect(),
            closed_by,
            ..Sequent::default()
        }
    }
}
