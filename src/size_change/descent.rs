//! Measures over sets of parameters that no call increases.

use super::part::{NO_CLASS, Part, Strand};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Sum,
    Maximum,
}

/// For each function the positions that are measured, and for each link whether it descends.
pub type Found = (Vec<Vec<usize>>, Vec<bool>);

pub fn measure(part: &Part, kind: Kind) -> Option<Found> {
    let mut held: Vec<bool> = part.class.iter().map(|&class| class != NO_CLASS).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for link in &part.links {
            let arcs = part.arcs(link).iter();
            let arcs: Vec<_> =
                arcs.filter(|a| held[a.from as usize] && held[a.to as usize]).collect();
            for p in part.parameters(link.target) {
                if held[p] && !arcs.iter().any(|arc| arc.to as usize == p) {
                    (held[p], changed) = (false, true);
                }
            }
            for p in part.parameters(link.source).filter(|_| kind == Kind::Sum) {
                if held[p] && !arcs.iter().any(|arc| arc.from as usize == p) {
                    (held[p], changed) = (false, true);
                }
            }
        }
    }
    (0..part.classes as u32).find_map(|class| {
        let member = |p: usize| held[p] && part.class[p] == class;
        let mut cuts = Vec::new();
        for link in &part.links {
            let arcs = part.arcs(link).iter().copied();
            let arcs: Vec<Strand> =
                arcs.filter(|a| member(a.from as usize) && member(a.to as usize)).collect();
            let mut targets = part.parameters(link.target).filter(|&p| member(p));
            cuts.push(match kind {
                Kind::Maximum => {
                    !arcs.is_empty()
                        && targets.all(|p| arcs.iter().any(|a| a.strict && a.to as usize == p))
                }
                Kind::Sum if arcs.windows(2).any(|pair| pair[0].from == pair[1].from) => {
                    return None;
                }
                Kind::Sum => arcs.iter().any(|arc| arc.strict) && targets.count() == arcs.len(),
            });
        }
        let sets = (0..part.functions()).map(|function| part.positions(function, member));
        cuts.contains(&true).then(|| (sets.collect(), cuts))
    })
}
