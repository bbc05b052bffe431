//! One try at a statement: supposes that it fails, and looks for a contradiction on every branch.
//!
//! On a branch it unfolds what it can, and uses each lemma and each back-link that fits. Only then
//! does it split, on whatever the oldest call is stuck on. It never takes a split back: one that a
//! refutation does not need is simply left out of the proof.

use unravel_lang::program::{FunId, Relation, Type};

use super::branch::{Branch, Entry, Origin, Traced};
use super::graph::{Age, Id, Ids, Reason};
use super::instances::{Match, Matcher, Trigger, triggers};
use super::library::Library;
use super::proof::{Deduction, Lemma, Link, Proof, Statement, Variable};
use super::term::Head;
use super::unfold::{Unfolding, unfold};
use super::write::decided_types;

/// The limits of one branch.
pub const MOST_NODES: usize = 700;
const MOST_UNFOLDINGS: u32 = 40;
const MOST_INSTANCES: usize = 40;
const LARGEST_TERM: usize = 200;

/// How a try is restricted.
#[derive(Clone, Copy)]
pub struct SearchLimits {
    /// How deep a variable is split.
    pub depth: u32,
    pub descent: LinkOrder,
}

/// What each back-link to the statement itself must make smaller.
#[derive(Clone, Copy)]
pub enum LinkOrder {
    /// The size of some variable.
    Any,
    /// The same, but only by going to a part of it, and not to a value that is built again.
    Parts,
    Variable(usize),
    /// This function of the variables.
    Measure(FunId),
}

/// How a statement that may be used stands to the one that is being proved.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Itself,
    /// Its proof waits for this one.
    Open,
    /// It is proved, given some open statement.
    Pending,
    Proved,
}

pub struct Search<'s> {
    pub(super) library: &'s mut Library,
    lemmas: &'s [Lemma],
    statement: &'s Statement,
    pub(super) limits: SearchLimits,
    /// Each lemma that may be used, with its triggers.
    rules: Vec<(usize, Standing, Vec<Trigger>)>,
    pub variables: Vec<Variable>,
    /// The branch that could not be refuted, as it was before each split of a variable, the latest first.
    pub stuck: Vec<Branch>,
    pub work: usize,
    pub(super) limit: usize,
    sites: u32,
}

impl<'s> Search<'s> {
    /// `rules` are the lemmas that it may use, and `limit` is its work.
    pub fn new(
        library: &'s mut Library,
        lemmas: &'s [Lemma],
        rules: &[(usize, Standing)],
        statement: &'s Statement,
        limits: SearchLimits,
        limit: usize,
    ) -> Search<'s> {
        let with_triggers = |&(lemma, rule): &(usize, Standing)| {
            (lemma, rule, triggers(library, &lemmas[lemma].statement, rule == Standing::Itself))
        };
        let rules = rules.iter().map(with_triggers).collect();
        let variables = statement.variables.clone();
        Search {
            library,
            lemmas,
            statement,
            limits,
            rules,
            variables,
            stuck: Vec::new(),
            work: 0,
            limit,
            sites: 0,
        }
    }

    pub fn run(&mut self) -> Option<Proof> {
        let mut branch = Branch::default();
        for (index, term) in self.statement.arguments().iter().enumerate() {
            branch.params.push(branch.graph.constant(self.library, term.head.clone()));
            branch.origins.insert(index, Origin { whole: Some(index), ..Origin::default() });
        }
        let types = Type::variables(self.statement.type_variables.len());
        let (conclusion, holds) = &self.statement.conclusion;
        let denied = (conclusion.clone(), !holds);
        for (term, holds) in self.statement.hypotheses.iter().chain([&denied]) {
            branch.goal =
                branch.graph.instance(self.library, term, &types, &branch.params, Age::default());
            let truth = branch.graph.constant(self.library, Head::truth(*holds));
            branch.graph.merge(branch.goal, truth, Reason::Given);
        }
        Some(self.refute(branch)?.0)
    }

    pub(super) fn refute(&mut self, mut branch: Branch) -> Option<Traced> {
        let start = branch.trail.len();
        let traced =
            self.saturate(&mut branch).or_else(|| self.by_numbers_or_cases(&mut branch))?;
        Some(branch.trace(start, traced))
    }

    /// Unfolds, and uses lemmas, until nothing is new. Gives a proof if two constructors clash.
    fn saturate(&mut self, branch: &mut Branch) -> Option<Traced> {
        loop {
            self.work += branch.graph.close(self.library);
            if let Some(pair) = branch.graph.clash {
                return Some((Proof::Clash, branch.needs(&[pair], &[])));
            }
            let has_room = self.work < self.limit && branch.graph.nodes.len() < MOST_NODES;
            if !has_room || !(self.unfold_all(branch) || self.use_lemmas(branch)) {
                return None;
            }
        }
    }

    /// Says whether anything is new.
    fn unfold_all(&mut self, branch: &mut Branch) -> bool {
        let before = (branch.graph.nodes.len(), branch.trail.len());
        for id in 0..before.0 {
            let node = &branch.graph.nodes[id];
            let is_due = match branch.unfoldings.get(&id) {
                None if node.term.head == Head::Apply => {
                    branch.graph.partial(self.library, node.args[0]).is_some()
                }
                None => matches!(node.term.head, Head::Function(..)),
                Some(Unfolding::Stuck(on, _)) => branch.graph.shape(*on).is_some(),
                Some(Unfolding::Done(..) | Unfolding::Never) => false,
            };
            if !is_due
                || node.is_twin
                || node.age.unfoldings > MOST_UNFOLDINGS
                || node.size > LARGEST_TERM
            {
                continue;
            }
            self.work += 20;
            let mut unfolding = unfold(&mut branch.graph, self.library, id);
            match &unfolding {
                Unfolding::Done(result, _)
                    if branch.graph.nodes[*result].size > 4 * LARGEST_TERM =>
                {
                    unfolding = Unfolding::Never;
                }
                Unfolding::Done(result, pairs) => {
                    let decided =
                        pairs.iter().map(|&(a, b)| (branch.term(a), branch.term(b))).collect();
                    let step = Deduction::Unfold {
                        call: branch.term(id),
                        decided,
                        result: branch.term(*result),
                    };
                    branch.graph.merge(id, *result, Reason::Step(branch.trail.len()));
                    branch.trail.push(Entry {
                        step: Some(step),
                        pairs: pairs.clone(),
                        terms: vec![id],
                    });
                }
                Unfolding::Stuck(..) | Unfolding::Never => {}
            }
            branch.unfoldings.insert(id, unfolding);
        }
        before != (branch.graph.nodes.len(), branch.trail.len())
    }

    /// Says whether anything is new.
    fn use_lemmas(&mut self, branch: &mut Branch) -> bool {
        let before = (branch.graph.nodes.len(), branch.trail.len());
        branch.wanted.clear();
        let mut found = Vec::new();
        let mut matcher = Matcher { library: self.library, graph: &mut branch.graph, work: 0 };
        for (lemma, rule, triggers) in &self.rules {
            for trigger in triggers {
                let matches = matcher.find(&self.lemmas[*lemma].statement, trigger);
                found.extend(matches.into_iter().map(|it| (*lemma, *rule, it)));
            }
        }
        self.work += matcher.work;
        for (lemma, rule, found) in found {
            if branch.instances < MOST_INSTANCES && branch.graph.nodes.len() < MOST_NODES {
                self.use_lemma(branch, lemma, rule, found);
            }
        }
        before != (branch.graph.nodes.len(), branch.trail.len())
    }

    fn use_lemma(
        &mut self,
        branch: &mut Branch,
        lemma: usize,
        rule: Standing,
        found: Match,
    ) -> Option<()> {
        self.work += 10;
        let statement = &self.lemmas[lemma].statement;
        let (types, args) = match rule {
            Standing::Proved => {
                let types = found.types.into_iter().map(|ty| ty.unwrap_or(Type::Tuple(Vec::new())));
                (types.collect(), found.args.into_iter().collect::<Option<_>>()?)
            }
            Standing::Itself | Standing::Open | Standing::Pending => {
                self.back_link(branch, rule, &found)?
            }
        };
        let graph = &mut branch.graph;
        let age =
            Age { instances: graph.nodes[found.at].age.instances + 1, ..graph.nodes[found.at].age };
        let mut pairs = Vec::new();
        let mut smaller = None;
        if let (Standing::Itself, LinkOrder::Measure(measure)) = (rule, self.limits.descent) {
            let head = Head::Function(measure, decided_types(&self.library.program[measure]));
            let sides = [&args, &branch.params]
                .map(|it| graph.add(self.library, head.clone(), Ids::from_slice(it), age));
            let test = graph.add(
                self.library,
                Head::Prim(Relation::Less.into()),
                Ids::from_slice(&sides),
                age,
            );
            branch.wanted.extend(graph.truth(test).is_none().then_some(test));
            if graph.truth(test) != Some(true) {
                return None;
            }
            pairs.push((test, graph.shape(test)?));
            smaller = Some(graph.nodes[test].term.clone());
        }
        for (hypothesis, holds) in &statement.hypotheses {
            let test = graph.instance(self.library, hypothesis, &types, &args, age);
            // In Rocq, that two values differ is known only from a hypothesis, and not from the goal.
            let is_same = hypothesis.head == Head::Same;
            let sides =
                |id: Id| graph.nodes[id].args.iter().map(|&arg| graph.root(arg)).collect::<Ids>();
            let is_goal = is_same && !holds && sides(test) == sides(branch.goal);
            if graph.truth(test).is_none() && !is_same {
                branch.wanted.push(test);
            }
            if graph.truth(test) != Some(*holds) || is_goal {
                return None;
            }
            pairs.push((test, graph.shape(test)?));
        }
        let (conclusion, holds) = &statement.conclusion;
        let conclusion = graph.instance(self.library, conclusion, &types, &args, age);
        if graph.truth(conclusion) == Some(*holds) {
            return None;
        }
        let truth = graph.constant(self.library, Head::truth(*holds));
        graph.merge(conclusion, truth, Reason::Step(branch.trail.len()));
        self.sites += 1;
        let step = Deduction::Use {
            link: Link { lemma, site: self.sites, smaller },
            types,
            args: args.iter().map(|&arg| branch.term(arg)).collect(),
            conclusion: (branch.term(conclusion), *holds),
        };
        branch.instances += 1;
        if rule != Standing::Itself && statement.trigger.is_some() {
            branch.bounds.push(conclusion);
        }
        branch.trail.push(Entry { step: Some(step), pairs, terms: args });
        Some(())
    }

    /// The arguments of a link that may close a cycle, if it goes down. Whether all the links together
    /// come to an end is for the size-change test to say.
    fn back_link(
        &self,
        branch: &Branch,
        rule: Standing,
        found: &Match,
    ) -> Option<(Vec<Type>, Vec<Id>)> {
        let types = Type::variables(found.types.len());
        if !found.types.iter().zip(&types).all(|(ty, own)| ty.as_ref().is_none_or(|ty| ty == own)) {
            return None;
        }
        let mut args = Vec::new();
        // For each argument, the variable that it is at most, and whether it is smaller.
        let mut arcs = Vec::new();
        let size = |&param: &Id| branch.size(&branch.graph.nodes[param].term);
        let wholes: Vec<(u64, Vec<usize>)> =
            branch.params.iter().map(size).collect::<Option<_>>()?;
        for (position, arg) in found.args.iter().enumerate() {
            let arg = arg.or_else(|| branch.params.get(position).copied())?;
            let mut options = Vec::new();
            for id in branch.graph.members(arg) {
                let term = &branch.graph.nodes[id].term;
                let Some((constructors, variables)) = branch.size(term) else { continue };
                let origin = term.as_variable().and_then(|it| branch.origins[&it].whole);
                for (whole, (own, all)) in wholes.iter().enumerate() {
                    let is_within = variables.is_sorted_by(|a, b| a < b)
                        && variables.iter().all(|it| all.contains(it));
                    let is_compared = match self.limits.descent {
                        LinkOrder::Parts => origin == Some(whole),
                        // A constant is compared only with the variable whose place it takes.
                        _ => is_within && (whole == position || !variables.is_empty()),
                    };
                    if is_compared && constructors <= *own {
                        options.push((
                            id,
                            (whole, constructors < *own),
                            term.as_variable().is_some(),
                        ));
                    }
                }
            }
            let best = options.into_iter().max_by_key(|&(_, (whole, is_smaller), is_variable)| {
                (whole == position, is_smaller, is_variable)
            });
            let best = best.map(|(id, arc, _)| (id, arc));
            args.push(best.map_or(arg, |(id, _)| id));
            arcs.push(best.map(|(_, arc)| arc));
        }
        let descends = |start: usize| {
            let thread =
                std::iter::successors(arcs[start], |(from, _)| arcs[*from]).take(arcs.len());
            let mut is_smaller = false;
            thread.into_iter().any(|(from, strict)| {
                is_smaller |= strict;
                from == start && is_smaller
            })
        };
        let is_moved = |(&new, &old)| branch.graph.root(new) != branch.graph.root(old);
        match (rule, self.limits.descent) {
            (Standing::Itself, LinkOrder::Any | LinkOrder::Parts) => (0..arcs.len()).any(descends),
            (Standing::Itself, LinkOrder::Variable(on)) => arcs[on] == Some((on, true)),
            (Standing::Itself, LinkOrder::Measure(_)) => {
                args.iter().zip(&branch.params).any(is_moved)
            }
            // A measure says nothing of another statement's variables.
            (_, LinkOrder::Measure(_)) => false,
            (Standing::Open, _) => arcs.iter().flatten().any(|(_, is_smaller)| *is_smaller),
            (Standing::Pending | Standing::Proved, _) => true,
        }
        .then_some((types, args))
    }
}
