//! Shows that the measure goes down at one recursive call, on each path that leads to it.

use unravel_lang::program::*;

use super::claims::{Body, Recursive, Unknowns, applied};
use super::helper::Helper;
use super::part::{Part, RecursiveCall, Shown, Way};
use crate::analysis::calls::Applied;
use crate::analysis::lemmas::Concrete;
use crate::analysis::refusal::{Blame, Breach};
use crate::call_system::Arc;

/// For one call, the parts of the measure before it and after it, on each sample.
pub type Changes = Vec<[Vec<u64>; 2]>;

/// A call, between functions with these measures.
pub struct Descent<'d> {
    body: &'d Body,
    /// The caller, as the source has it.
    function: FunId,
    site: &'d RecursiveCall<'d>,
    from: &'d [Applied],
    to: &'d [Applied],
    recursive: &'d Recursive,
}

/// The measures of each function, the arcs of each call, and the lemmas that show those, by function.
pub struct Proved {
    pub measures: Vec<Vec<Applied>>,
    pub arcs: Vec<Vec<Arc>>,
    pub shown: Vec<Vec<Shown>>,
}

/// What there is to add to a refusal.
#[derive(Default)]
pub struct HintFailure {
    pub breach: Option<Box<Breach>>,
    pub wanted: Option<String>,
    pub blame: Option<Blame>,
}

impl From<Breach> for HintFailure {
    fn from(breach: Breach) -> HintFailure {
        HintFailure { breach: Some(Box::new(breach)), ..HintFailure::default() }
    }
}

impl<'d> Descent<'d> {
    pub fn new(
        parts: &'d [Part],
        site: &'d RecursiveCall,
        measures: &'d [Vec<Applied>],
        recursive: &'d Recursive,
    ) -> Descent<'d> {
        let Part { body, origin, .. } = &parts[site.source];
        let function = origin.unwrap_or(body.id);
        Descent {
            body,
            function,
            site,
            from: &measures[site.source],
            to: &measures[site.target],
            recursive,
        }
    }

    fn parts(&self) -> usize {
        self.from.len().min(self.to.len())
    }

    /// A part of the measure before the call, and after it.
    fn sides(&self, way: &Way, part: usize) -> [Expr; 2] {
        let old = applied(&self.from[part], &self.body.params(way.span), None, way.span);
        [old, applied(&self.to[part], &way.call.args, None, way.span)]
    }

    /// How the measure changes on samples, unless it fails to go down on a real input.
    pub fn test(&self, helper: &mut Helper) -> Result<Changes, Breach> {
        let mut changes = Changes::new();
        for way in self.site.ways.iter().filter(|_| self.parts() > 0) {
            let numbers = (0..self.parts()).flat_map(|part| self.sides(way, part)).collect();
            let ends = [ExprKind::List(numbers), ExprKind::Con(ConId::NIL, Vec::new())]
                .map(|it| it.at(way.span));
            let ty = Type::Data(DataId::LIST, vec![Type::NAT]);
            let Some(probe) = self.body.claim(
                "probe".into(),
                &way.path,
                self.recursive,
                Unknowns::None,
                ends,
                ty,
            ) else {
                continue;
            };
            for (sample, value) in helper.test(&probe, None) {
                let numbers: Vec<u64> =
                    value.elements().into_iter().filter_map(Concrete::number).collect();
                if numbers.is_empty() {
                    continue;
                }
                let [old, new] = [0, 1]
                    .map(|side| numbers.iter().copied().skip(side).step_by(2).collect::<Vec<_>>());
                let fails = new > old || new == old && way.call.function == self.body.id;
                if fails && probe.is_exact {
                    let values = helper.show(&probe, &sample);
                    let change = [old.clone(), new.clone()];
                    return Err(Breach::Refuted {
                        function: self.function,
                        call: way.span,
                        values,
                        change,
                    });
                }
                changes.push([old, new]);
            }
        }
        Ok(changes)
    }

    /// The arc of each part, up to the first that goes down. Adds the lemmas for those to `shown`.
    pub fn prove(
        &self,
        helper: &mut Helper,
        changes: &Changes,
        usable: &[usize],
        shown: &mut Vec<Shown>,
    ) -> Result<Vec<Arc>, HintFailure> {
        let mut arcs = Vec::new();
        for part in 0..self.parts() {
            let mut options = Vec::new();
            if changes.iter().all(|[old, new]| new[part] < old[part]) {
                options.push(Arc::Strict);
            }
            // A call of the function itself cannot stay level in every part.
            let may_stay =
                part + 1 < self.parts() || self.site.ways[0].call.function != self.body.id;
            if may_stay && changes.iter().all(|[old, new]| new[part] <= old[part]) {
                options.push(Arc::NonStrict);
            }
            let mut wanted = None;
            let found = options.into_iter().find_map(|arc| {
                let lemmas = self.arc(helper, (part, arc), usable);
                Some((arc, lemmas.map_err(|it| wanted = wanted.take().or(it)).ok()?))
            });
            let Some((arc, lemmas)) = found else {
                let breach =
                    Breach::Unshown { function: self.function, call: self.site.ways[0].span, part };
                return Err(HintFailure { wanted, ..breach.into() });
            };
            shown.extend(lemmas);
            arcs.push(arc);
            if arc == Arc::Strict {
                break;
            }
        }
        Ok(arcs)
    }

    /// Fails with a lemma that might help.
    pub fn arc(
        &self,
        helper: &mut Helper,
        (part, arc): (usize, Arc),
        usable: &[usize],
    ) -> Result<Vec<Shown>, Option<String>> {
        let (relation, word) = if arc == Arc::Strict {
            (Relation::Less, "falls")
        } else {
            (Relation::LessEqual, "stays")
        };
        let mut shown = Vec::new();
        for way in &self.site.ways {
            let [old, new] = self.sides(way, part);
            let ends =
                [ExprKind::Prim(relation.into(), Box::new([new, old])), ExprKind::truth(true)]
                    .map(|it| it.at(way.span));
            let name =
                helper.name(self.body.id, &format!("call{}.{word}{}", self.site.number, part + 1));
            let claim = self
                .body
                .claim(name, &way.path, self.recursive, Unknowns::None, ends, Type::BOOL)
                .ok_or(None)?;
            let lemma = helper.prove(&claim, usable).map_err(|stuck| stuck.wanted)?;
            shown.push((way.point, claim, lemma));
        }
        Ok(shown)
    }
}
