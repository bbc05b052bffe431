//! What the graph says of numbers, as linear facts: to refute a branch, or to find two that are equal.
//!
//! Each class of numbers is written as a sum by one of its members, such as `Suc n` or `a + b`, or is
//! an atom. Its other members then give equations.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;
use unravel_lang::program::{ConId, Operator, Prim, Relation, Type};

use super::graph::{Graph, Id};
use super::term::Head;
use crate::analysis::sizes::{Atom, Knowledge, Linear, Model, Premise, Work};

/// The work that one question may take, in cells of the tableau.
const WORK: Work = 200_000;
/// How many pairs of numbers the simplex is asked about, on one branch at one time.
const MOST_PAIRS: usize = 8;
/// A product with more terms than this is not multiplied out.
const MOST_TERMS: usize = 24;

/// A sum, and the nodes whose meaning it was written with.
#[derive(Clone, Default)]
struct Sum {
    linear: Linear,
    support: Vec<Id>,
}

pub struct Arithmetic<'g> {
    graph: &'g Graph,
    /// By root. A class has none while its sum is being written.
    sums: HashMap<Id, Option<Sum>>,
    /// The classes whose sum would have to mention itself.
    circular: HashSet<Id>,
    /// Each atom is a product of classes.
    atoms: IndexSet<Vec<Id>>,
    knowledge: Knowledge,
    fact_supports: Vec<Vec<Id>>,
    choice_supports: Vec<Vec<Id>>,
    pub work: Work,
}

pub enum Finding {
    /// The meanings of these operations, and the answers of these tests, cannot all hold.
    Absurd(Vec<Id>),
    /// These are equal, and merging them would make other terms equal.
    Equal(Id, Id),
    Nothing,
}

impl<'g> Arithmetic<'g> {
    pub fn new(graph: &'g Graph) -> Arithmetic<'g> {
        let mut this = Arithmetic {
            graph,
            sums: HashMap::new(),
            circular: HashSet::new(),
            atoms: IndexSet::new(),
            knowledge: Knowledge::default(),
            fact_supports: Vec::new(),
            choice_supports: Vec::new(),
            work: 0,
        };
        for id in (0..graph.nodes.len()).filter(|&id| !graph.nodes[id].is_twin) {
            // A sum that overflows is left out, which only loses a fact.
            let _ = this.describe(id);
        }
        this
    }

    fn atom(&mut self, factors: Vec<Id>) -> Linear {
        Linear::atom(self.atoms.insert_full(factors).0 as Atom)
    }

    fn sum(&mut self, id: Id) -> Sum {
        let graph = self.graph;
        let root = self.graph.root(id);
        let mut written = None;
        match self.sums.get(&root) {
            Some(Some(known)) => return known.clone(),
            Some(None) => _ = self.circular.insert(root),
            None => {
                self.sums.insert(root, None);
                let mut members = graph.shape(root).into_iter().chain(graph.members(root));
                written = members.find_map(|member| self.operation(member));
                written = written.filter(|_| !self.circular.contains(&root));
            }
        }
        let sum =
            written.unwrap_or_else(|| Sum { linear: self.atom(vec![root]), support: Vec::new() });
        self.sums.insert(root, Some(sum.clone()));
        sum
    }

    /// The sums of the two operands of a node, and their support with the node itself.
    fn sides(&mut self, id: Id) -> (Linear, Linear, Vec<Id>) {
        let args = &self.graph.nodes[id].args;
        let a = self.sum(args[0]);
        let b = self.sum(args[args.len() - 1]);
        let mut support = [&a.support[..], &b.support, &[id]].concat();
        support.sort_unstable();
        support.dedup();
        (a.linear, b.linear, support)
    }

    /// The node as a sum, if it is a literal, a successor, a sum or a product.
    fn operation(&mut self, id: Id) -> Option<Sum> {
        match self.graph.nodes[id].term.head {
            Head::Number(number) => {
                Some(Sum { linear: Linear::constant(number.try_into().ok()?), support: vec![id] })
            }
            Head::Con(ConId::SUC, _) => {
                let (less, _, support) = self.sides(id);
                Some(Sum { linear: less.offset(1)?, support })
            }
            Head::Prim(Prim::Arithmetic(Operator::Add)) => {
                let (a, b, support) = self.sides(id);
                Some(Sum { linear: a.plus(1, &b)?, support })
            }
            Head::Prim(Prim::Arithmetic(Operator::Multiply)) => {
                let (a, b, support) = self.sides(id);
                Some(Sum { linear: self.product(&a, &b)?, support })
            }
            _ => None,
        }
    }

    fn product(&mut self, a: &Linear, b: &Linear) -> Option<Linear> {
        if a.terms().len() * b.terms().len() > MOST_TERMS {
            return None;
        }
        let mut product = Linear::default().plus(a.constant, b)?;
        for &(x, m) in a.terms() {
            product.add_term(x, m.checked_mul(b.constant)?)?;
            for &(y, n) in b.terms() {
                let mut factors = [&self.atoms[x as usize][..], &self.atoms[y as usize]].concat();
                if factors.len() > MOST_TERMS {
                    return None;
                }
                factors.sort_unstable();
                product = product.plus(m.checked_mul(n)?, &self.atom(factors))?;
            }
        }
        Some(product)
    }

    fn fact(&mut self, fact: Linear, support: &[Id]) {
        if !fact.is_obvious() && !self.knowledge.facts.contains(&fact) {
            self.knowledge.facts.push(fact);
            self.fact_supports.push(support.to_vec());
        }
    }

    fn choice(&mut self, pair: [Linear; 2], support: &[Id]) {
        if !pair.iter().any(Linear::is_obvious) {
            self.knowledge.choices.push(pair);
            self.choice_supports.push(support.to_vec());
        }
    }

    fn relate(&mut self, a: &Linear, relation: Relation, b: &Linear, support: &[Id]) -> Option<()> {
        let (up, down) = (b.minus(a)?, a.minus(b)?);
        match relation {
            Relation::Less => self.fact(up.offset(-1)?, support),
            Relation::LessEqual => self.fact(up, support),
            Relation::Greater => self.fact(down.offset(-1)?, support),
            Relation::GreaterEqual => self.fact(down, support),
            Relation::Equal => {
                self.fact(up, support);
                self.fact(down, support);
            }
            Relation::Unequal => self.choice([up.offset(-1)?, down.offset(-1)?], support),
        }
        Some(())
    }

    /// Adds the facts that one node gives.
    fn describe(&mut self, id: Id) -> Option<()> {
        if let Some(own) = self.operation(id) {
            let class = self.sum(id);
            let support = [own.support, class.support].concat();
            return self.relate(&own.linear, Relation::Equal, &class.linear, &support);
        }
        let Head::Prim(prim) = self.graph.nodes[id].term.head else { return None };
        let (a, b, mut support) = self.sides(id);
        let operator = match prim {
            Prim::Compare(relation) => {
                let relation = if self.graph.truth(id)? { relation } else { relation.negation() };
                return self.relate(&a, relation, &b, &support);
            }
            Prim::Arithmetic(operator) => operator,
        };
        let Sum { linear: own, support: more } = self.sum(id);
        support.extend(more);
        let zero = Linear::default();
        let is_literal = b.terms().is_empty() && b.constant > 0;
        match operator {
            Operator::Add | Operator::Multiply => {}
            Operator::Monus => {
                let exact = a.minus(&b)?;
                self.fact(own.minus(&exact)?, &support);
                self.fact(a.minus(&own)?, &support);
                self.choice([zero.minus(&own)?, exact.minus(&own)?], &support);
            }
            Operator::Divide if is_literal => {
                let rest = a.plus(-b.constant, &own)?;
                self.fact(b.minus(&rest)?.offset(-1)?, &support);
                self.fact(rest, &support);
            }
            Operator::Divide => {
                self.fact(a.minus(&own)?, &support);
                self.choice([Linear::constant(1).minus(&b)?, a.plus(-2, &own)?], &support);
            }
            Operator::Remainder => {
                self.fact(a.minus(&own)?, &support);
                self.choice([zero.minus(&b)?, b.minus(&own)?.offset(-1)?], &support);
            }
        }
        Some(())
    }

    fn refute(&mut self, knowledge: &Knowledge) -> Result<Vec<Premise>, Option<Model>> {
        let mut left = WORK;
        let outcome = knowledge.refute(&mut left);
        self.work += WORK - left;
        let mut premises = Vec::new();
        outcome?.each_premise(&mut |premise| premises.push(premise));
        Ok(premises)
    }

    pub fn examine(&mut self) -> Finding {
        match self.refute(&self.knowledge.clone()) {
            Ok(premises) => {
                let support = |premise| match premise {
                    Premise::Fact(index) => &self.fact_supports[index],
                    Premise::Side { choice, .. } => &self.choice_supports[choice],
                };
                let nodes: IndexSet<Id> = premises.into_iter().flat_map(support).copied().collect();
                Finding::Absurd(nodes.into_iter().collect())
            }
            Err(Some(model)) => {
                self.equal_pair(&model).map_or(Finding::Nothing, |(a, b)| Finding::Equal(a, b))
            }
            Err(None) => Finding::Nothing,
        }
    }

    /// The pairs of numbers that stand in one position of one function or constructor; and each such
    /// number that is an operation, with each variable.
    fn pairs(&self) -> IndexSet<(Id, Id)> {
        let graph = self.graph;
        let is_number = |id: &Id| graph.nodes[*id].term.ty == Type::NAT;
        let variables = (0..graph.nodes.len())
            .filter(|id| is_number(id) && graph.nodes[*id].term.as_variable().is_some());
        let variables: Vec<Id> = variables.collect();
        let mut places = HashMap::<_, Vec<Id>>::new();
        let mut pairs = IndexSet::new();
        for node in graph.nodes.iter().filter(|node| !node.is_twin) {
            if matches!(
                node.term.head,
                Head::Prim(Prim::Compare(_) | Prim::Arithmetic(Operator::Add))
                    | Head::Con(ConId::SUC, _)
            ) {
                continue;
            }
            for (position, &arg) in node.args.iter().enumerate().filter(|(_, arg)| is_number(arg)) {
                let others = places.entry((node.symbol, position)).or_default();
                if !others.iter().any(|&other| graph.root(other) == graph.root(arg)) {
                    pairs.extend(others.iter().map(|&other| (other, arg)));
                    others.push(arg);
                    if node.term.head.is_call()
                        && matches!(graph.nodes[arg].term.head, Head::Prim(_))
                    {
                        pairs.extend(variables.iter().map(|&variable| (variable, arg)));
                    }
                }
            }
        }
        pairs.retain(|&(a, b)| graph.root(a) != graph.root(b));
        pairs
    }

    fn equal_pair(&mut self, model: &Model) -> Option<(Id, Id)> {
        let Knowledge { facts, choices } = &self.knowledge;
        let terms = facts.iter().chain(choices.iter().flatten()).flat_map(Linear::terms);
        let constrained: HashSet<Atom> = terms.map(|(atom, _)| *atom).collect();
        let mut asked = 0;
        for (a, b) in self.pairs() {
            self.work += 20;
            let (left, right) = (self.sum(a).linear, self.sum(b).linear);
            if left == right {
                return Some((a, b));
            }
            let gap = left.minus(&right)?;
            let in_model = gap.evaluate(&model.denominator, |atom| Some(model.numerator(atom)));
            let could_be = in_model == Some(0)
                && gap.terms().iter().all(|(atom, _)| constrained.contains(atom));
            if could_be && asked < MOST_PAIRS {
                asked += 1;
                let mut apart = self.knowledge.clone();
                apart.choices.push([gap.offset(-1)?, right.minus(&left)?.offset(-1)?]);
                if self.refute(&apart).is_ok() {
                    return Some((a, b));
                }
            }
        }
        None
    }
}
