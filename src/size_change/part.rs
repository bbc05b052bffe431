//! Some of a system's calls, with their arcs as one sparse graph on all the parameters.
//!
//! A thread that descends for ever ends up inside one strongly connected component of that
//! graph, and one with a strict arc. Such a component is a *class*; no other arc can matter.

use std::ops::Range;

use super::{Arc, CallSystem, SizeChangeGraph};
use crate::components::Components;
use crate::groups::Groups;

/// The class of a parameter that cannot matter.
pub const NO_CLASS: u32 = u32::MAX;

pub struct Part {
    /// The parameters of the `f`th function are numbered `starts[f]..starts[f + 1]`.
    pub starts: Vec<u32>,
    pub links: Vec<Link>,
    pub arcs: Vec<Strand>,
    /// For each parameter, its class.
    pub class: Vec<u32>,
    pub classes: usize,
}

/// A call, between functions that are numbered within the part.
#[derive(Clone)]
pub struct Link {
    pub source: usize,
    pub target: usize,
    pub arcs: Range<usize>,
}

/// An arc, between parameters that are numbered within the part.
#[derive(Clone, Copy)]
pub struct Strand {
    pub from: u32,
    pub to: u32,
    pub strict: bool,
}

impl Part {
    /// The arcs that can matter in `calls`, which join `functions`, given in increasing order.
    pub fn new(system: &CallSystem, functions: &[usize], calls: &[usize]) -> Part {
        let mut part = Part::whole(system, functions, calls);
        part.prune();
        part
    }

    /// The same with all the arcs, and all the parameters as one class.
    pub fn whole(system: &CallSystem, functions: &[usize], calls: &[usize]) -> Part {
        let mut starts = vec![0];
        for &function in functions {
            starts.push(starts[starts.len() - 1] + system.arity(function) as u32);
        }
        let local = |function| functions.partition_point(|&f| f < function);
        let (mut links, mut arcs) = (Vec::new(), Vec::new());
        for call in calls.iter().map(|&call| &system.calls()[call]) {
            let (source, target, first) = (local(call.source), local(call.target), arcs.len());
            arcs.extend(call.graph.arcs().map(|(i, j, arc)| Strand {
                from: starts[source] + i as u32,
                to: starts[target] + j as u32,
                strict: arc == Arc::Strict,
            }));
            links.push(Link { source, target, arcs: first..arcs.len() });
        }
        Part { class: vec![0; starts[functions.len()] as usize], classes: 1, starts, links, arcs }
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

    fn prune(&mut self) {
        let count = self.starts[self.functions()] as usize;
        let out = Groups::new(count, self.arcs.iter().map(|arc| arc.from as usize));
        let found = Components::new(count, |p| out.of(p).map(|arc| self.arcs[arc].to as usize));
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
                let (i, j) = (position[arc.from as usize], position[arc.to as usize]);
                graph.add(i, j, Arc::new(arc.strict));
            }
            system.add_call(link.source, link.target, graph);
        }
        system
    }
}
