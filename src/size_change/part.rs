//! Some of a system's calls, with their arcs as one sparse graph on all the parameters.
//!
//! A thread that descends for ever ends up inside one strongly connected component of that
//! graph, and one with a strict arc. Such a component is a *class*; no other arc can matter.

use std::mem::swap;
use std::ops::Range;

use crate::call_system::{Arc, CallSystem, SizeChangeGraph};
use crate::digraph::{Components, Groups};

/// The class of a parameter that cannot matter.
pub const NO_CLASS: u32 = u32::MAX;

#[derive(Clone)]
pub struct Part {
    /// The parameters of the `f`th function are numbered `starts[f]..starts[f + 1]`.
    pub starts: Vec<u32>,
    pub links: Vec<Link>,
    pub arcs: Vec<Strand>,
    /// For each parameter, its class.
    pub class: Vec<u32>,
    pub classes: usize,
}

/// A path of calls, between functions that are numbered within the part.
#[derive(Clone)]
pub struct Link {
    pub source: usize,
    pub target: usize,
    /// In order of the parameter that they leave, unless the part is reversed.
    pub arcs: Range<usize>,
    /// Names the path: see [`Routes`](super::contract::Routes). A single call goes by its number.
    pub route: usize,
    /// How many calls the path has.
    pub length: usize,
}

/// An arc, between parameters that are numbered within the part.
#[derive(Clone, Copy)]
pub struct Strand {
    pub from: u32,
    pub to: u32,
    pub strict: bool,
}

impl Strand {
    pub fn ends(&self) -> (usize, usize) {
        (self.from as usize, self.to as usize)
    }
}

impl Part {
    /// The arcs of `calls`, which join `functions`, given in increasing order. Until it is
    /// pruned, all the parameters are one class.
    pub fn new(system: &CallSystem, functions: &[usize], calls: &[usize]) -> Part {
        let mut starts = vec![0; functions.len() + 1];
        for (at, &function) in functions.iter().enumerate() {
            starts[at + 1] = starts[at] + system.arity(function) as u32;
        }
        let all = functions.len() == system.functions();
        let local = |f| if all { f } else { functions.partition_point(|&other| other < f) };
        let mut links = Vec::with_capacity(calls.len());
        let mut arcs = Vec::with_capacity(4 * calls.len());
        for &route in calls {
            let call = &system.calls()[route];
            let source = local(call.source);
            let target = local(call.target);
            let first = arcs.len();
            for (i, j, arc) in call.graph.arcs() {
                let (from, to) = (starts[source] + i as u32, starts[target] + j as u32);
                arcs.push(Strand { from, to, strict: arc == Arc::Strict });
            }
            links.push(Link { source, target, arcs: first..arcs.len(), route, length: 1 });
        }
        Part { class: vec![0; starts[functions.len()] as usize], classes: 1, starts, links, arcs }
    }

    /// What one pass over the part costs.
    pub fn size(&self) -> usize {
        let widths = |link: &Link| {
            link.arcs.len()
                + self.parameters(link.source).len()
                + self.parameters(link.target).len()
        };
        self.class.len() + self.links.iter().map(widths).sum::<usize>() + 4 * self.links.len()
    }

    pub fn functions(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn parameters(&self, function: usize) -> Range<usize> {
        self.starts[function] as usize..self.starts[function + 1] as usize
    }

    pub fn arcs(&self, link: &Link) -> &[Strand] {
        &self.arcs[link.arcs.clone()]
    }

    /// The positions, among a function's parameters, of those that `chosen` holds for.
    pub fn positions(&self, function: usize, chosen: impl Fn(usize) -> bool) -> Vec<usize> {
        let all = self.parameters(function);
        all.clone().filter(|&p| chosen(p)).map(|p| p - all.start).collect()
    }

    /// The same calls backwards. A cycle descends exactly when its reverse does.
    pub fn reversed(&self) -> Part {
        let mut part = self.clone();
        for link in &mut part.links {
            swap(&mut link.source, &mut link.target);
        }
        for arc in &mut part.arcs {
            swap(&mut arc.from, &mut arc.to);
        }
        part
    }

    /// The strongly connected components that have a cycle, without the parameters that cannot
    /// matter.
    pub fn split(&self) -> Vec<Part> {
        let out = Groups::new(self.functions(), self.links.iter().map(|link| link.source));
        let found = Components::new(self.functions(), |f| out.of(f).map(|l| self.links[l].target));
        let mut local = vec![0; self.functions()];
        let mut number = vec![0; self.class.len()];
        let mut parts = Vec::new();
        for (component, members) in found.iter().enumerate() {
            let links = members.iter().flat_map(|&f| out.of(f)).map(|link| &self.links[link]);
            let links = links.filter(|link| found.of[link.target] == component);
            let (count, arcs) = links.clone().fold((0, 0), |n, l| (n.0 + 1, n.1 + l.arcs.len()));
            if count == 0 {
                continue;
            }
            let mut starts = vec![0; members.len() + 1];
            let mut next = 0;
            for (at, &function) in members.iter().enumerate() {
                for p in self.parameters(function).filter(|&p| self.class[p] != NO_CLASS) {
                    number[p] = next;
                    next += 1;
                }
                (local[function], starts[at + 1]) = (at, next);
            }
            let mut arcs = Vec::with_capacity(arcs);
            let links = links.map(|link| {
                let first = arcs.len();
                arcs.extend(self.arcs(link).iter().map(|arc| Strand {
                    from: number[arc.from as usize],
                    to: number[arc.to as usize],
                    strict: arc.strict,
                }));
                let (source, target) = (local[link.source], local[link.target]);
                Link { source, target, arcs: first..arcs.len(), ..*link }
            });
            let links = links.collect();
            parts.push(Part { starts, links, arcs, class: vec![0; next as usize], classes: 1 });
        }
        parts
    }

    /// Finds the classes, and drops the arcs outside them.
    pub fn prune(&mut self) {
        let count = self.starts[self.functions()] as usize;
        let found = Components::of_edges(count, &self.arcs, Strand::ends);
        let inside = |arc: &Strand| found.of[arc.from as usize] == found.of[arc.to as usize];
        let mut strict = vec![false; found.count()];
        for arc in self.arcs.iter().filter(|arc| arc.strict && inside(arc)) {
            strict[found.of[arc.from as usize]] = true;
        }
        let mut number = vec![NO_CLASS; found.count()];
        self.class.clear();
        self.classes = 0;
        for &component in &found.of {
            if strict[component] && number[component] == NO_CLASS {
                number[component] = self.classes as u32;
                self.classes += 1;
            }
            self.class.push(number[component]);
        }
        let mut kept = 0;
        for link in &mut self.links {
            let first = kept;
            for index in link.arcs.clone() {
                let arc = self.arcs[index];
                self.arcs[kept] = arc;
                kept += usize::from(inside(&arc) && self.class[arc.from as usize] != NO_CLASS);
            }
            link.arcs = first..kept;
        }
        self.arcs.truncate(kept);
    }

    /// The part as a system of its own, without the parameters that cannot matter.
    pub fn to_system(&self) -> CallSystem {
        let mut system = CallSystem::new();
        let mut position = vec![0; self.class.len()];
        for function in 0..self.functions() {
            let live = self.parameters(function).filter(|&p| self.class[p] != NO_CLASS);
            system.add_function(live.enumerate().map(|(at, p)| position[p] = at).count());
        }
        for link in &self.links {
            let mut graph =
                SizeChangeGraph::new(system.arity(link.source), system.arity(link.target));
            for arc in self.arcs(link) {
                let i = position[arc.from as usize];
                let j = position[arc.to as usize];
                graph.add(i, j, Arc::new(arc.strict));
            }
            system.add_call(link.source, link.target, graph);
        }
        system
    }
}
