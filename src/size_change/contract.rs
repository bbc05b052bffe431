//! Removes functions that only pass control on, by composing the calls into and out of them.
//!
//! If `even` calls `odd` with `{n > n}`, and `odd` calls `even` with `{n >= n}`, what is left is `even` with
//! one loop, `{n > n}`, that counts as two calls.
//!
//! Invariant: a function that calls itself stays, so the cycles are the same before and after, and
//! as long. The number of links never grows.

use smallvec::SmallVec;

use super::part::{Link, Part, Strand};

/// A function with more paths through it stays; removing it would mostly copy arcs.
const MOST_PATHS: usize = 16;
/// Contraction stops when it has written this many times the arcs that it was given.
const GROWTH: usize = 6;

/// The paths that links stand for. A route is a call's number, or the next free one for a pair.
pub struct Routes {
    calls: usize,
    pairs: Vec<[usize; 2]>,
}

impl Routes {
    pub fn new(calls: usize) -> Routes {
        Routes { calls, pairs: Vec::new() }
    }

    /// The calls along some routes.
    pub fn calls(&self, routes: impl DoubleEndedIterator<Item = usize>) -> Vec<usize> {
        let (mut todo, mut calls): (Vec<_>, _) = (routes.rev().collect(), Vec::new());
        while let Some(route) = todo.pop() {
            match route.checked_sub(self.calls) {
                Some(pair) => todo.extend(self.pairs[pair].into_iter().rev()),
                None => calls.push(route),
            }
        }
        calls
    }

    fn join(&mut self, first: usize, second: usize) -> usize {
        self.pairs.push([first, second]);
        self.calls + self.pairs.len() - 1
    }
}

type Links = SmallVec<[u32; 4]>;

/// The functions that are removed keep their numbers, with no links, until the part is split.
pub fn contract(part: &mut Part, routes: &mut Routes) {
    if part.functions() == 1 {
        return;
    }
    let mut ends = vec![(Links::new(), Links::new()); part.functions()];
    let attach = |ends: &mut [(Links, Links)], index: usize, link: &Link| {
        ends[link.target].0.push(index as u32);
        ends[link.source].1.push(index as u32);
    };
    for (index, link) in part.links.iter().enumerate() {
        attach(&mut ends, index, link);
    }
    let mut alive = vec![true; part.links.len()];
    let mut composer = Composer { rows: vec![(0, 0); part.class.len()], row: Vec::new() };
    let most_arcs = 4096 + GROWTH * (part.arcs.len() + part.links.len());
    // Chains go first, since they copy nothing.
    for most_paths in [1, MOST_PATHS] {
        for function in 0..part.functions() {
            let (into, out) = &mut ends[function];
            into.retain(|link| alive[*link as usize]);
            out.retain(|link| alive[*link as usize]);
            let paths = into.len() * out.len();
            if paths == 0
                || part.arcs.len() > most_arcs
                || paths > most_paths.min(into.len() + out.len())
                || out.iter().any(|&link| part.links[link as usize].target == function)
            {
                continue;
            }
            let links = part.links.len();
            let arcs = part.arcs.len();
            let mut pairs = into.iter().flat_map(|&a| out.iter().map(move |&b| (a, b)));
            if pairs.all(|(a, b)| composer.compose(part, routes, a as usize, b as usize)) {
                for link in into.drain(..).chain(out.drain(..)) {
                    alive[link as usize] = false;
                }
                alive.resize(part.links.len(), true);
                for new in links..part.links.len() {
                    attach(&mut ends, new, &part.links[new]);
                }
            } else {
                part.links.truncate(links);
                part.arcs.truncate(arcs);
            }
        }
    }
    let mut alive = alive.into_iter();
    part.links.retain(|_| alive.next() == Some(true));
}

struct Composer {
    /// For each parameter of the function in the middle, where its arcs start and end.
    rows: Vec<(usize, usize)>,
    row: Vec<Strand>,
}

impl Composer {
    /// Adds the link that `first` and `second` make, unless that takes much more than reading them.
    fn compose(
        &mut self,
        part: &mut Part,
        routes: &mut Routes,
        first: usize,
        second: usize,
    ) -> bool {
        let first = part.links[first].clone();
        let second = part.links[second].clone();
        let Composer { rows, row } = self;
        rows[part.parameters(second.source)].fill((0, 0));
        for index in second.arcs.clone() {
            let range = &mut rows[part.arcs[index].from as usize];
            *range = (if range.1 == 0 { index } else { range.0 }, index + 1);
        }
        let onward = |arc: &Strand| rows[arc.to as usize].0..rows[arc.to as usize].1;
        let work: usize = part.arcs(&first).iter().map(|arc| onward(arc).len()).sum();
        let length = first.length + second.length;
        // Lengths could otherwise double at every step.
        if work > 256 + 2 * (first.arcs.len() + second.arcs.len()) || length > routes.calls {
            return false;
        }
        let start = part.arcs.len();
        for index in first.arcs.clone() {
            let arc = part.arcs[index];
            row.extend(part.arcs[onward(&arc)].iter().map(|next| Strand {
                from: arc.from,
                to: next.to,
                strict: arc.strict | next.strict,
            }));
            if index + 1 == first.arcs.end || part.arcs[index + 1].from != arc.from {
                row.sort_unstable_by_key(|arc| (arc.to, !arc.strict));
                row.dedup_by_key(|arc| arc.to);
                part.arcs.append(row);
            }
        }
        let arcs = start..part.arcs.len();
        let route = routes.join(first.route, second.route);
        part.links.push(Link { source: first.source, target: second.target, arcs, route, length });
        true
    }
}
