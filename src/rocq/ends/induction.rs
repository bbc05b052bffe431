//! States a principle, and proves it by the plan's nested inductions.

use super::principle::{Graph, Principle};
use crate::plan::{BoundIx, BoundValue, Item, Node, NodeId, Requirement, nodes_in};
use crate::rocq::print::{
    Scope, braced, conjoin, conjunction, follow, forall, hang, project, spaced,
};

/// The names in the proof of a principle.
struct InductionProver<'a> {
    principle: &'a Principle<'a>,
    scope: Scope<'a>,
    predicates: Vec<String>,
    steps: Vec<String>,
    nodes: Vec<String>,
    bounds: Vec<String>,
    /// The measures of a caller, and of a callee.
    old: Vec<String>,
    new: Vec<String>,
    /// For each induction around the current place, its hypothesis and its nodes.
    open: Vec<(String, Vec<NodeId>)>,
    /// How many inductions are around each node's statement, as it stands now.
    depths: Vec<usize>,
}

impl<'a> Principle<'a> {
    pub fn lemma(&'a self, name: &str, mut scope: Scope<'a>) -> String {
        let mut numbered = |stem: &str, count: usize| -> Vec<String> {
            let name = |at| if count == 1 { stem.to_owned() } else { format!("{stem}{at}") };
            (1..=count).map(|at| scope.fresh(&name(at))).collect()
        };
        let functions = self.positions.len();
        let nodes = &self.plan.nodes;
        let width = self.positions.iter().flatten().max().map_or(0, |last| last + 1);
        let mut prover = InductionProver {
            principle: self,
            predicates: numbered("P", functions),
            steps: numbered("step", functions),
            nodes: numbered("node", nodes.len()),
            bounds: numbered("b", nodes.iter().map(|node| node.bounds).max().unwrap_or(0)),
            old: numbered("x", width),
            new: numbered("y", width),
            open: Vec::new(),
            depths: nodes.iter().map(|node| node.depth).collect(),
            scope,
        };
        let statement = prover.statement();
        let proof = [prover.items(&self.plan.items), prover.entries()].join("\n");
        format!("Lemma {name}{}.\nProof.\n  {}\nQed.", hang(&statement, 2), hang(&proof, 2))
    }
}

impl InductionProver<'_> {
    fn measures(&self, function: usize, names: &[String]) -> String {
        spaced(self.principle.positions[function].iter().map(|&position| &names[position]))
    }

    /// Binders for numbers, which nothing else may show to be numbers.
    fn numbers(&self, names: &str) -> String {
        if names.is_empty() {
            String::new()
        } else {
            format!("{names} : {}", self.scope.names.library("nat"))
        }
    }

    fn holds(&self, function: usize, names: &[String]) -> String {
        format!("{}{}", self.predicates[function], self.measures(function, names))
    }

    fn all(&self, facts: Vec<String>) -> String {
        if facts.is_empty() { self.scope.names.library("True") } else { facts.join(" /\\ ") }
    }

    fn statement(&self) -> String {
        let functions = 0..self.predicates.len();
        let nat = self.scope.names.library("nat");
        let mut text = String::new();
        for (predicate, positions) in self.predicates.iter().zip(&self.principle.positions) {
            text +=
                &format!("\n({predicate} : {}Prop)", format!("{nat} -> ").repeat(positions.len()));
        }
        for function in functions.clone() {
            let hypothesis = |(target, arcs): &Graph| {
                let arc = |&(from, to, strict): &(usize, usize, bool)| {
                    format!(
                        "{} {} {}",
                        self.new[to],
                        if strict { "<" } else { "<=" },
                        self.old[from]
                    )
                };
                let facts = self.all(arcs.iter().map(arc).collect());
                let binders = self.numbers(&self.measures(*target, &self.new));
                format!(
                    "({}) ->\n",
                    forall(&binders, &format!("{facts} -> {}", self.holds(*target, &self.new)))
                )
            };
            let hypotheses: String =
                self.principle.graphs[function].keys().map(hypothesis).collect();
            let binders = self.numbers(&self.measures(function, &self.old));
            let step = forall(&binders, &(hypotheses + &self.holds(function, &self.old)));
            text += &format!("\n({} : {step})", self.steps[function]);
        }
        let always = |function| {
            forall(
                &self.numbers(&self.measures(function, &self.old)),
                &self.holds(function, &self.old),
            )
        };
        format!("{text} :\n{}", conjunction(functions.map(always).collect()))
    }

    fn sum(&self, positions: &[usize], names: &[String]) -> String {
        match positions {
            [] => "0".into(),
            [only] => names[*only].clone(),
            _ => format!(
                "({})",
                positions.iter().map(|&at| names[at].as_str()).collect::<Vec<_>>().join(" + ")
            ),
        }
    }

    fn powers(&self, base: usize, positions: &[usize], names: &[String]) -> String {
        let parts: Vec<String> =
            positions.iter().map(|&at| format!("Nat.pow {base} {}", names[at])).collect();
        format!("({})", parts.join(" + "))
    }

    /// The tactics that tell `lia` what the arcs of a call say of the powers that the caller has.
    fn compare_powers(&self, node: &Node, (_, arcs): &Graph) -> String {
        let mut text = String::new();
        for requirement in &node.requires {
            let Requirement::Powers { sum, base, .. } = requirement else { continue };
            for &(from, to, strict) in arcs.iter().filter(|arc| sum.contains(&arc.0)) {
                let lemma = self.scope.names.library(if strict { "power_lt" } else { "power_le" });
                let less = base - 1;
                let low = &self.new[to];
                let high = &self.old[from];
                text += &format!("pose proof ({lemma} {less} {low} {high} ltac:(lia)).\n  ");
            }
        }
        text
    }

    fn values(&self, values: &[BoundValue], measures: &[String]) -> String {
        spaced(values.iter().map(|value| match value {
            BoundValue::Bound(bound) => self.bounds[*bound].clone(),
            BoundValue::Scaled { sum, scale } => {
                format!("({scale} * (1 + {}))", self.sum(sum, measures))
            }
            BoundValue::Powers { sum, base } => self.powers(*base, sum, measures),
            BoundValue::Below(bound) => format!("({} - 1)", self.bounds[*bound]),
            BoundValue::Sum(positions) => self.sum(positions, measures),
        }))
    }

    /// What a node says, inside `depth` inductions.
    fn claim(&self, node: NodeId, depth: usize) -> String {
        let node = &self.principle.plan.nodes[node];
        let fact = |requirement: &Requirement| match requirement {
            Requirement::Covers { bound, sum } => {
                format!("{} <= {}", self.sum(sum, &self.old), self.bounds[*bound])
            }
            Requirement::Tagged { bound, position, scale, tag } => {
                format!("{scale} * {} + {tag} <= {}", self.old[*position], self.bounds[*bound])
            }
            Requirement::Powers { bound, sum, base } => {
                format!("{} <= {}", self.powers(*base, sum, &self.old), self.bounds[*bound])
            }
            Requirement::Above { high, low } => {
                format!("{} < {}", self.bounds[*low], self.bounds[*high])
            }
        };
        let facts = self.all(node.requires.iter().map(fact).collect());
        let binders =
            spaced(&self.bounds[depth..node.bounds]) + &self.measures(node.function, &self.old);
        forall(
            &self.numbers(&binders),
            &format!("{facts} -> {}", self.holds(node.function, &self.old)),
        )
    }

    fn items(&mut self, items: &[Item]) -> String {
        let item = |item: &Item| match item {
            Item::Node(node) => self.node(*node),
            Item::Induction(inside) => self.induction(inside),
        };
        items.iter().map(item).collect::<Vec<_>>().join("\n")
    }

    fn node(&mut self, index: NodeId) -> String {
        let plan = self.principle.plan;
        let mut scope = self.scope.clone();
        let node = &plan.nodes[index];
        let binders = spaced(&self.bounds[node.depth..node.bounds])
            + &self.measures(node.function, &self.old);
        let required = scope.fresh("bounded");
        let graph = scope.fresh("graph");
        let mut lines =
            vec![format!("intros{binders} {required}. apply {}.", self.steps[node.function])];
        for (arcs @ (target, _), call) in &self.principle.graphs[node.function] {
            let step = node
                .steps
                .iter()
                .find(|step| step.call == *call)
                .expect("a node has a step for each call");
            let values = |from: usize| self.values(&step.bounds[from..], &self.new);
            let proof = match step.hypothesis {
                None => format!("{}{}", self.nodes[step.target], values(self.depths[step.target])),
                Some(BoundIx(level)) => {
                    let (hypothesis, nodes) = &self.open[level];
                    let lower = format!(
                        "({hypothesis}{} _)",
                        self.values(&step.bounds[level..=level], &self.new)
                    );
                    let at = nodes
                        .iter()
                        .position(|&node| node == step.target)
                        .expect("a hypothesis is for a node inside");
                    project(&scope, &lower, at, nodes.len()) + &values(level + 1)
                }
            };
            let new = self.measures(*target, &self.new);
            let powers = self.compare_powers(node, arcs);
            lines.push(format!("{{ intros{new} {graph}. {powers}refine ({proof}{new} _); lia. }}"));
        }
        let lead =
            follow(&format!("assert ({} :", self.nodes[index]), &self.claim(index, node.depth), 4);
        format!("{lead}).\n{}", braced(&lines.join("\n")))
    }

    fn induction(&mut self, inside: &[Item]) -> String {
        let level = self.open.len();
        let nodes = nodes_in(inside);
        let bound = self.bounds[level].clone();
        let hypothesis = self.scope.fresh(&format!("below_{bound}"));
        let all = self.scope.fresh(&format!("every_{bound}"));
        self.open.push((hypothesis.clone(), nodes.clone()));
        let items = self.items(inside);
        self.open.pop();
        let claims = conjunction(nodes.iter().map(|&node| self.claim(node, level + 1)).collect());
        let whole =
            conjoin(&self.scope, nodes.iter().map(|&node| self.nodes[node].clone()).collect());
        let principle = self.scope.names.library("lt_wf_ind");
        let proof = format!(
            "intros {bound}. induction {bound} as [{bound} {hypothesis}] using {principle}.\n\
             {items}\nexact {whole}."
        );
        let name = if let [only] = nodes[..] { &self.nodes[only] } else { &all };
        let statement = match nodes[..] {
            [only] => self.claim(only, level),
            _ => forall(&self.numbers(&format!(" {bound}")), &claims),
        };
        let mut text = format!(
            "{}).\n{}",
            follow(&format!("assert ({name} :"), &statement, 4),
            braced(&proof)
        );
        for (at, &node) in nodes.iter().enumerate() {
            self.depths[node] = level;
            if nodes.len() > 1 {
                let part = project(&self.scope, &format!("({all} {bound})"), at, nodes.len());
                text += &format!("\nassert ({} := fun {bound} => {part}).", self.nodes[node]);
            }
        }
        text
    }

    fn entries(&self) -> String {
        let entry = |(function, (node, bounds)): (usize, &(NodeId, Vec<BoundValue>))| {
            let old = self.measures(function, &self.old);
            let bounds = self.values(bounds, &self.old);
            format!("{{ intros{old}. refine ({}{bounds}{old} _); lia. }}", self.nodes[*node])
        };
        let mut lines: Vec<String> =
            self.principle.plan.entries.iter().enumerate().map(entry).collect();
        if lines.len() > 1 {
            lines.insert(
                0,
                format!("refine {}.", conjoin(&self.scope, vec!["_".into(); lines.len()])),
            );
        }
        lines.join("\n")
    }
}
