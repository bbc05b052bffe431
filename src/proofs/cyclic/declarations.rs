//! Prints a cyclic proof system as a `.cyc` file declares it.
//!
//! Invariant: what is printed means just what the tables say. The names that a rule gave its
//! objects are not trusted: one stands on both sides of a rule only where the graph has that edge.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::names::applied;
use crate::proofs::c_ind::{Edge, System};
use crate::proofs::legible::Legible;

/// What a rule writes for an object that it does not name.
const BLANK: &str = "_";

pub struct Declarations<'s> {
    system: &'s System,
    sorts: Legible,
    judgments: Legible,
    rules: Legible,
}

/// A name or [`BLANK`] for each object of a judgment in a rule; or none, if it has no brackets.
type Side = Vec<String>;

impl<'s> Declarations<'s> {
    /// The numbers in `system` must be in range.
    pub fn of(system: &'s System) -> Declarations<'s> {
        Declarations {
            system,
            sorts: Legible::of(system.sorts.iter().map(|sort| sort.name.as_str())),
            judgments: Legible::of(system.judgments.iter().map(|judgment| judgment.name.as_str())),
            rules: Legible::of(system.rules.iter().map(|rule| rule.name.as_str())),
        }
    }

    /// Whether this is the sort of the objects that are given none.
    fn is_unnamed(&self, sort: u32) -> bool {
        let sort_row = &self.system.sorts[sort as usize];
        sort_row.inductive && self.sorts.printed()[sort as usize] == "\"*\""
    }

    /// `J(x: S, y)`
    pub fn judgment(&self, at: u32) -> String {
        let objects = &self.system.judgments[at as usize].objects;
        let names = Legible::of(objects.iter().map(|object| object.name.as_str()));
        let objects = objects.iter().zip(names.printed()).map(|(object, name)| {
            if self.is_unnamed(object.sort) {
                name.clone()
            } else {
                format!("{name}: {}", self.sorts.printed()[object.sort as usize])
            }
        });
        applied(&self.judgments.printed()[at as usize], &objects.collect::<Vec<_>>())
    }

    /// The sorts, the judgments that have any, and the rules.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let sorts = (0..self.system.sorts.len()).filter(|&at| !self.is_unnamed(at as u32));
        let sorts = sorts.map(|at| {
            let order = if self.system.sorts[at].inductive { "inductive " } else { "" };
            format!("{order}sort {}", self.sorts.printed()[at])
        });
        let judgments = (0..self.system.judgments.len() as u32).filter(|&at| {
            let objects = &self.system.judgments[at as usize].objects;
            objects.iter().any(|object| !self.is_unnamed(object.sort))
        });
        let judgments = judgments.map(|at| format!("judgment {}", self.judgment(at)));
        sorts.chain(judgments).chain((0..self.system.rules.len()).flat_map(|at| self.rule(at)))
    }

    /// A line for the conclusion, and one for each premise.
    pub fn rule(&self, at: usize) -> Vec<String> {
        let rule = &self.system.rules[at];
        let below = self.side(rule.conclusion, rule.objects.as_deref(), "", |_, _| true);
        let positions: HashMap<&str, u32> = below.iter().map(String::as_str).zip(0..).collect();
        let mut sides = vec![below.clone()];
        for premise in &rule.premises {
            let level = premise.graph.iter().filter(|edge| !edge.strict);
            let level: HashSet<(u32, u32)> = level.map(|edge| (edge.from, edge.to)).collect();
            let is_one_object = |from: u32, to: u32| {
                let high = self.sort(rule.conclusion, from);
                let low = self.sort(premise.judgment, to);
                let is_unordered = high == low && !self.system.sorts[high as usize].inductive;
                premise.objects.is_some() && (is_unordered || level.contains(&(from, to)))
            };
            sides.push(self.side(premise.judgment, premise.objects.as_deref(), "'", |name, to| {
                positions.get(name).is_none_or(|&from| is_one_object(from, to))
            }));
        }
        let names: IndexSet<String> = sides.iter().flatten().cloned().collect();
        let printed = Legible::of(names.iter().map(String::as_str));
        for name in sides.iter_mut().flatten().filter(|name| *name != BLANK) {
            let position = names.get_index_of(name).expect("every name was gathered");
            name.clone_from(&printed.printed()[position]);
        }
        let instance =
            |judgment: u32, side| applied(&self.judgments.printed()[judgment as usize], side);
        let name = &self.rules.printed()[at];
        let mut lines = vec![format!("rule {name}: {}", instance(rule.conclusion, &sides[0]))];
        for (premise, above) in rule.premises.iter().zip(&sides[1..]) {
            let edges = edges(&sides[0], above, &premise.graph);
            lines.push(format!("  from {}{edges}", instance(premise.judgment, above)));
        }
        lines
    }

    fn sort(&self, judgment: u32, object: u32) -> u32 {
        self.system.judgments[judgment as usize].objects[object as usize].sort
    }

    /// The names that were `declared`, or else the judgment's own with a suffix. A name gets primes
    /// until it is the only one of its side and `may_stand` at its position.
    fn side(
        &self,
        judgment: u32,
        declared: Option<&[String]>,
        suffix: &str,
        may_stand: impl Fn(&str, u32) -> bool,
    ) -> Side {
        let objects = &self.system.judgments[judgment as usize].objects;
        let mut side = match declared {
            Some(names) if names.is_empty() || names.len() == objects.len() => names.to_vec(),
            _ => objects.iter().map(|object| format!("{}{suffix}", object.name)).collect(),
        };
        let mut taken = HashSet::new();
        for (name, position) in side.iter_mut().zip(0..).filter(|(name, _)| *name != BLANK) {
            let mut tries = 0;
            while !may_stand(name, position) || !taken.insert(name.clone()) {
                tries += 1;
                // Primes alone would be quadratic in a row of equal names.
                *name += &if tries > 2 { format!("_{position}") } else { "'".to_owned() };
            }
        }
        side
    }
}

/// `with x > y, …`, but for the edges that a name on both sides implies.
fn edges(below: &Side, above: &Side, graph: &[Edge]) -> String {
    fn named(side: &Side, at: u32) -> Option<&String> {
        side.get(at as usize).filter(|name| *name != BLANK)
    }
    let mut out = String::new();
    for &Edge { from, to, strict } in graph {
        let high = named(below, from);
        let low = named(above, to);
        if strict || high.is_none() || high != low {
            let [high, low] = [(high, from), (low, to)]
                .map(|(name, position)| name.cloned().unwrap_or_else(|| position.to_string()));
            out += if out.is_empty() { " with " } else { ", " };
            out += &format!("{high} {} {low}", if strict { '>' } else { '≥' });
        }
    }
    out
}

/// About the bytes that the declarations of a system take. A small table can make that very large,
/// by citing one long name again and again.
pub fn printed_size(system: &System) -> usize {
    let length = |name: &String| name.len() + 2;
    let mut sizes = Vec::new();
    for judgment in &system.judgments {
        let objects = judgment.objects.iter();
        let objects = objects.map(|x| length(&x.name) + system.sorts[x.sort as usize].name.len());
        sizes.push(length(&judgment.name) + objects.sum::<usize>());
    }
    let object = |judgment: u32, declared: &Option<Vec<String>>, at: u32| {
        let own = &system.judgments[judgment as usize].objects[at as usize].name;
        let declared = declared.as_ref().and_then(|names| names.get(at as usize));
        length(own).max(declared.map_or(0, length))
    };
    let mut total: usize = sizes.iter().sum();
    for rule in &system.rules {
        total += sizes[rule.conclusion as usize];
        for premise in &rule.premises {
            total += sizes[premise.judgment as usize];
            for edge in &premise.graph {
                total += object(rule.conclusion, &rule.objects, edge.from);
                total += object(premise.judgment, &premise.objects, edge.to);
            }
        }
    }
    total
}
