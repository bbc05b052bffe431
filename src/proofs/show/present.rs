//! Makes an entry of each node of a tree: its stacks, or its sequent with the hypotheses that it
//! introduces and uses.

use super::entry::{End, Entry, Hypothesis, Object, Sequent, Use};
use crate::annotation::letter;
use crate::proofs::cyclic::{CyclicProof, lowered};
use crate::proofs::unravel::{Fact, Sequents, Tree, Variable};

/// How a concrete system writes its judgments. Its goals are then shown as the user wrote them,
/// without the order facts around them.
pub trait Notation {
    /// The judgment as a goal, in its own variables.
    fn goal(&self, judgment: u32) -> String;
    /// The judgment as a formula about these variables.
    fn formula(&self, judgment: u32, variables: &[String]) -> String;
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

fn hypothesis_name(hypothesis: usize) -> String {
    format!("H{}", hypothesis + 1)
}

pub struct Presenter<'p> {
    pub proof: &'p CyclicProof,
    pub notation: Option<&'p dyn Notation>,
}

impl Presenter<'_> {
    /// Each node with its stacks and, if there are any, its sequent.
    pub fn entries(&self, tree: &Tree, sequents: Option<&Sequents>) -> Vec<Entry> {
        let (proof, mut entries) = (self.proof, Vec::<Entry>::new());
        for (at, node) in tree.nodes.iter().enumerate() {
            let (rule, judgment) = (proof.rule(node.origin), proof.judgment(node.origin));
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
                    rule: rule.name.clone(),
                    premises: node.children.iter().map(|at| at + 1).collect(),
                },
            };
            let branches = |parent: usize| usize::from(tree.nodes[parent].children.len() > 1);
            entries.push(Entry {
                id: at + 1,
                judgment: self
                    .notation
                    .map_or_else(|| judgment.name.clone(), |own| own.goal(rule.conclusion)),
                objects: objects.collect(),
                resets: node.resets.iter().map(|&(rank, _)| name(rank)).collect(),
                sequent: sequents.map(|sequents| self.sequent(sequents, at)),
                end,
                depth: node.parent.map_or(0, |parent| entries[parent].depth + branches(parent)),
            });
        }
        entries
    }

    /// A variable has the depth of its node as a subscript.
    fn variable(&self, tree: &Tree, x: Variable) -> String {
        let node = &tree.nodes[x.node];
        self.proof.judgment(node.origin).objects[x.object].name.clone() + &lowered(node.depth)
    }

    /// `Ineq(at)`, these hypotheses and the node's judgment, with `suffix` after each variable.
    fn parts(
        &self,
        all: &Sequents,
        at: usize,
        held: &[usize],
        suffix: &str,
    ) -> (Vec<String>, Vec<String>, String) {
        let name = |x: Variable| self.variable(&all.tree, x) + suffix;
        let fact = |Fact { high, low, strict }| {
            format!("{} {} {}", name(high), if strict { '>' } else { '≥' }, name(low))
        };
        let ineq = all.ineq(at).into_iter().map(fact).collect();
        let held = held
            .iter()
            .map(|&h| applied(&hypothesis_name(h), &[name(all.progressing(h))]))
            .collect();
        let (origin, objects) =
            (all.tree.nodes[at].origin, all.objects(at).map(name).collect::<Vec<_>>());
        let goal = match self.notation {
            Some(own) => own.formula(self.proof.rule(origin).conclusion, &objects),
            None => applied(&self.proof.judgment(origin).name, &objects),
        };
        (ineq, held, goal)
    }

    fn hypothesis(&self, all: &Sequents, hypothesis: usize) -> Hypothesis {
        let sorts = &self.proof.system.sorts;
        let binders = all.quantified(hypothesis).into_iter().map(|x| {
            let sort = self.proof.judgment(all.tree.nodes[x.node].origin).objects[x.object].sort;
            let sort = if sorts.len() > 1 {
                format!(":{}", sorts[sort as usize].name)
            } else {
                String::new()
            };
            format!("{}'{sort}", self.variable(&all.tree, x))
        });
        let binders: Vec<String> = binders.collect();
        let on = self.variable(&all.tree, all.progressing(hypothesis));
        let others = if binders.len() > 1 {
            format!("∀{}. ", binders[1..].join(" "))
        } else {
            String::new()
        };
        let (ineq, older, goal) =
            self.parts(all, all.hypotheses[hypothesis].sprout, all.older(hypothesis), "'");
        let matrix = [ineq, older, vec![goal]].concat().join(" → ");
        let formula = format!("∀{}. {on} > {on}' → {others}{matrix}", binders[0]);
        Hypothesis { name: hypothesis_name(hypothesis), on, formula }
    }

    fn sequent(&self, all: &Sequents, at: usize) -> Sequent {
        let (node, (inherited, own)) = (&all.tree.nodes[at], all.hyp(at));
        let (ineq, hyp, goal) = self.parts(all, at, inherited, "");
        let before =
            node.parent.into_iter().flat_map(|parent| <[_; 2]>::from(all.hyp(parent))).flatten();
        let forgets = before.filter(|held| inherited.binary_search(held).is_err());
        let closed_by = node.bud.map(|bud| Use {
            hypothesis: hypothesis_name(all.closing(bud)),
            at: all.sigma(at, bud).into_iter().map(|x| self.variable(&all.tree, x)).collect(),
        });
        Sequent {
            ineq,
            hyp,
            goal,
            forgets: forgets.map(|&held| hypothesis_name(held)).collect(),
            introduces: own.iter().map(|&hypothesis| self.hypothesis(all, hypothesis)).collect(),
            closed_by,
        }
    }
}
