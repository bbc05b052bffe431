//! Finds calls that lie on no bad cycle, in about linear time (after the *anchors* of Ben-Amram
//! and Lee, "Program termination analysis in polynomial time", 2007).
//!
//! Ackermann's calls have the graphs `{m > m}` and `{m >= m, n > n}`. No call increases `m`, so the first
//! cannot be repeated for ever, and is cut. Among the calls that are left, the same holds of `n`.
//!
//! Each test takes the parameters of one class whose threads no call can end, and picks one arc
//! from each of them in every call. If that shows a measure that no call increases, the calls
//! which decrease it are cut. On the reversed part, a minimum is a maximum.
//!
//! Invariant: the part is strongly connected and pruned, so a class that has such a parameter in
//! one function has one in each.

use std::ops::Range;

use super::budget::{Budget, Spent};
use super::matching::Matching;
use super::part::{NO_CLASS, Part, Strand};
use crate::digraph::{Components, Groups};

const NONE: u32 = u32::MAX;

/// For each class, a measure over its parameters that are `held`.
pub struct Descent {
    pub held: Vec<bool>,
    /// Each link with a class whose measure it decreases, and no link increases.
    pub cuts: Vec<(usize, usize)>,
}

/// Some links that lie on no bad cycle, each with a class that shows it.
pub fn anchors(part: &Part, budget: &mut Budget) -> Result<Vec<(usize, usize)>, Spent> {
    let one_way = |part: &Part| {
        let picks = Picks::new(part);
        let cuts = picks.multiset();
        if cuts.is_empty() { picks.eventually_strict() } else { cuts }
    };
    let mut cuts = one_way(part);
    if cuts.is_empty() {
        cuts = one_way(&part.reversed());
    }
    if cuts.is_empty() { Ok(sum(part, budget)?.cuts) } else { Ok(cuts) }
}

/// The least of the parameters: a call decreases it if each of them has a strict arc.
pub fn minimum(part: &Part) -> Descent {
    let picks = Picks::new(part);
    Descent { cuts: picks.cuts_unless(|arc| !arc.strict), held: picks.held }
}

/// On the reversed part, the parameters as a multiset: a call may put smaller values for one of them.
pub fn multiset(part: &Part) -> Descent {
    let picks = Picks::new(part);
    Descent { cuts: picks.multiset(), held: picks.held }
}

/// The sum of the parameters: no call increases it if its arcs match them one to one.
pub fn sum(part: &Part, budget: &mut Budget) -> Result<Descent, Spent> {
    let mut held = in_a_class(part);
    let reversed = part.reversed();
    keep_endless(part, &mut held);
    while keep_endless(&reversed, &mut held) && keep_endless(part, &mut held) {
        budget.spend(part.size() * 32)?;
    }
    let mut matching = Matching::new(held.len());
    let mut failed = vec![false; part.classes];
    let mut cuts = Vec::new();
    for (index, link) in part.links.iter().enumerate() {
        let arcs =
            part.arcs(link).iter().filter(|arc| held[arc.from as usize] && held[arc.to as usize]);
        matching.start(arcs.copied(), part.parameters(link.target));
        for p in part.parameters(link.source).filter(|&p| held[p]) {
            let failed = &mut failed[part.class[p] as usize];
            *failed = *failed || !matching.extend(p, budget)?;
        }
        let strict = part.parameters(link.target).filter(|&p| matching.is_strict(p));
        let mut classes: Vec<_> = strict.map(|p| (index, part.class[p] as usize)).collect();
        classes.sort_unstable();
        classes.dedup();
        cuts.append(&mut classes);
    }
    cuts.retain(|&(_, class)| !failed[class]);
    Ok(Descent { held, cuts })
}

fn in_a_class(part: &Part) -> Vec<bool> {
    part.class.iter().map(|&class| class != NO_CLASS).collect()
}

/// Shrinks `held` until each of its parameters has an arc to another in every call that its
/// function makes. Says whether it shrank.
fn keep_endless(part: &Part, held: &mut [bool]) -> bool {
    // A slot is a link with a parameter of its source, and counts the arcs that are left there.
    let mut slots = Vec::new();
    let mut slot_of = vec![NONE; part.arcs.len()];
    let mut lost = Vec::new();
    for link in &part.links {
        let first = slots.len();
        let parameters = part.parameters(link.source);
        slots.resize(first + parameters.len(), 0u32);
        for (arc, slot) in part.arcs(link).iter().zip(&mut slot_of[link.arcs.clone()]) {
            *slot = (first + arc.from as usize - parameters.start) as u32;
            slots[*slot as usize] += u32::from(held[arc.to as usize]);
        }
        lost.extend(
            parameters.zip(&slots[first..]).filter(|&(p, &n)| n == 0 && held[p]).map(|x| x.0),
        );
    }
    if lost.is_empty() {
        return false;
    }
    let into = Groups::new(held.len(), part.arcs.iter().map(|arc| arc.to as usize));
    while let Some(parameter) = lost.pop() {
        if std::mem::take(&mut held[parameter]) {
            for arc in into.of(parameter) {
                let slot = &mut slots[slot_of[arc] as usize];
                *slot -= 1;
                if *slot == 0 {
                    lost.push(part.arcs[arc].from as usize);
                }
            }
        }
    }
    true
}

/// For each link, one arc from each parameter that is held: a strict one where there is one.
struct Picks<'a> {
    part: &'a Part,
    held: Vec<bool>,
    arcs: Vec<Strand>,
    links: Vec<Range<usize>>,
    /// Every non-strict arc that could be picked: the place of the pick, and where the arc leads.
    options: Vec<(usize, usize)>,
}

impl<'a> Picks<'a> {
    fn new(part: &'a Part) -> Picks<'a> {
        let mut held = in_a_class(part);
        keep_endless(part, &mut held);
        let mut arcs = Vec::<Strand>::new();
        let mut picked = vec![usize::MAX; held.len()];
        let mut options = Vec::with_capacity(part.arcs.len());
        let links = part.links.iter().map(|link| {
            let first = arcs.len();
            for &arc in
                part.arcs(link).iter().filter(|a| held[a.from as usize] && held[a.to as usize])
            {
                let at = &mut picked[arc.from as usize];
                if !(first..arcs.len()).contains(at) {
                    *at = arcs.len();
                    arcs.push(arc);
                } else if arc.strict {
                    arcs[*at] = arc;
                }
                if !arc.strict {
                    options.push((*at, arc.to as usize));
                }
            }
            first..arcs.len()
        });
        Picks { part, links: links.collect(), held, arcs, options }
    }

    fn class(&self, arc: &Strand) -> usize {
        self.part.class[arc.from as usize] as usize
    }

    /// Each link with each class in which it has picks, and none that `spoils`.
    fn cuts_unless(&self, spoils: impl Fn(&Strand) -> bool) -> Vec<(usize, usize)> {
        let mut settled = vec![usize::MAX; self.part.classes];
        let mut cuts = Vec::new();
        for (link, range) in self.links.iter().enumerate() {
            let arcs = self.arcs[range.clone()].iter();
            for arc in arcs.clone().filter(|arc| spoils(arc)) {
                settled[self.class(arc)] = link;
            }
            let classes = arcs.map(|arc| self.class(arc));
            let fresh = classes.filter(|&c| std::mem::replace(&mut settled[c], link) != link);
            cuts.extend(fresh.map(|class| (link, class)));
        }
        cuts
    }

    /// Turns picks towards the parameters from which a thread can reach a strict arc, whatever
    /// calls follow.
    fn steer(&mut self) {
        let mut open = vec![0; self.held.len()];
        for arc in &self.arcs {
            open[arc.from as usize] += usize::from(!arc.strict);
        }
        let mut sure: Vec<usize> =
            (0..open.len()).filter(|&p| self.held[p] && open[p] == 0).collect();
        if sure.is_empty() {
            return;
        }
        let mut settled: Vec<bool> = self.arcs.iter().map(|arc| arc.strict).collect();
        let into = Groups::new(open.len(), self.options.iter().map(|&(_, to)| to));
        while let Some(to) = sure.pop() {
            for pick in into.of(to).map(|option| self.options[option].0) {
                if !std::mem::replace(&mut settled[pick], true) {
                    self.arcs[pick].to = to as u32;
                    let from = self.arcs[pick].from as usize;
                    open[from] -= 1;
                    sure.extend((open[from] == 0).then_some(from));
                }
            }
        }
    }

    /// A thread that follows the picks and stops descending ends up on a cycle of non-strict
    /// ones. So it takes a call with no pick on such a cycle only finitely often.
    fn eventually_strict(mut self) -> Vec<(usize, usize)> {
        self.steer();
        let flat: Vec<&Strand> = self.arcs.iter().filter(|arc| !arc.strict).collect();
        let found = Components::of_edges(self.held.len(), &flat, |arc| arc.ends());
        self.cuts_unless(|arc| {
            !arc.strict && found.of[arc.from as usize] == found.of[arc.to as usize]
        })
    }

    /// If picks meet only where all of them are strict, no call increases the parameters as a
    /// multiset, and one with a strict pick decreases them.
    fn multiset(&self) -> Vec<(usize, usize)> {
        let mut failed = vec![false; self.part.classes];
        let mut cuts = Vec::new();
        let mut last = vec![(usize::MAX, false); self.held.len()];
        for (link, range) in self.links.iter().enumerate() {
            for arc in &self.arcs[range.clone()] {
                let (other, strict) =
                    std::mem::replace(&mut last[arc.to as usize], (link, arc.strict));
                failed[self.class(arc)] |= other == link && !(strict && arc.strict);
                if arc.strict {
                    cuts.push((link, self.class(arc)));
                }
            }
        }
        cuts.retain(|&(_, class)| !failed[class]);
        cuts
    }
}
