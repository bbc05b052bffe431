//! Shows that the measure goes down at one recursive call, on each path that leads to it.

use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::claims::{Body, Claim, Recursive, Unknowns, applied};
use super::guess::Changes;
use super::helper::Helper;
use super::paths::Step;
use crate::analysis::calls::Applied;
use crate::analysis::lemmas::Value;
use crate::analysis::refusal::Breach;
use crate::call_system::Arc;

/// One way to a call. `point` numbers it among the calls and results of its body.
pub struct Way {
    pub point: usize,
    pub path: Vec<Step>,
    pub call: Call,
    pub span: Span,
}

/// A call of the source, between functions with these measures.
pub struct Descent<'d> {
    pub body: &'d Body,
    pub ways: Vec<&'d Way>,
    pub from: &'d [Applied],
    pub to: &'d [Applied],
    pub recursive: &'d Recursive,
}

/// A claim that was proved at a point, and its lemma.
pub type Shown = (usize, Claim, usize);

pub struct Failure {
    /// With none, the refusal stays as it was.
    pub breach: Option<Breach>,
    pub wanted: Option<String>,
}

impl From<Breach> for Failure {
    fn from(breach: Breach) -> Failure {
        Failure { breach: Some(breach), wanted: None }
    }
}

impl Descent<'_> {
    fn parts(&self) -> usize {
        self.from.len().min(self.to.len())
    }

    /// A part of the measure before the call, and after it.
    fn sides(&self, way: &Way, part: usize) -> [Expr; 2] {
        let old = applied(&self.from[part], &self.body.params(way.span), None, way.span);
        [old, applied(&self.to[part], &way.call.args, None, way.span)]
    }

    /// How the measure changes on samples, and a real input on which it fails to go down.
    pub fn test(&self, helper: &mut Helper) -> (Changes, Option<Breach>) {
        let mut changes = Changes::new();
        let mut refuted = None;
        for way in self.ways.iter().filter(|_| self.parts() > 0) {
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
                    value.elements().into_iter().filter_map(Value::number).collect();
                if numbers.is_empty() {
                    continue;
                }
                let [old, new] = [0, 1]
                    .map(|side| numbers.iter().copied().skip(side).step_by(2).collect::<Vec<_>>());
                let fails = new > old || new == old && way.call.function == self.body.id;
                if fails && probe.is_exact && refuted.is_none() {
                    let (values, change) =
                        (helper.show(&probe, &sample), [old.clone(), new.clone()]);
                    refuted = Some(Breach::Refuted {
                        function: self.body.id,
                        call: way.span,
                        values,
                        change,
                    });
                }
                changes.push([old, new]);
            }
        }
        (changes, refuted)
    }

    /// The arc of each part, up to the first that goes down. Adds the lemmas for those to `shown`.
    pub fn prove(
        &self,
        helper: &mut Helper,
        name: &str,
        changes: &Changes,
        usable: &[usize],
        shown: &mut Vec<Shown>,
    ) -> Result<Vec<Arc>, Failure> {
        let mut arcs = Vec::new();
        for part in 0..self.parts() {
            let mut options = Vec::new();
            if changes.iter().all(|[old, new]| new[part] < old[part]) {
                options.push(Arc::Strict);
            }
            // A call of the function itself cannot stay level in every part.
            let may_stay = part + 1 < self.parts() || self.ways[0].call.function != self.body.id;
            if may_stay && changes.iter().all(|[old, new]| new[part] <= old[part]) {
                options.push(Arc::NonStrict);
            }
            let mut wanted = None;
            let found = options.into_iter().find_map(|arc| {
                let lemmas = self.arc(helper, name, (part, arc), usable);
                Some((arc, lemmas.map_err(|it| wanted = wanted.take().or(it)).ok()?))
            });
            let Some((arc, lemmas)) = found else {
                let breach =
                    Breach::Unshown { function: self.body.id, call: self.ways[0].span, part };
                return Err(Failure { breach: Some(breach), wanted });
            };
            shown.extend(lemmas);
            arcs.push(arc);
            if arc == Arc::Strict {
                break;
            }
        }
        Ok(arcs)
    }

    fn arc(
        &self,
        helper: &mut Helper,
        name: &str,
        (part, arc): (usize, Arc),
        usable: &[usize],
    ) -> Result<Vec<Shown>, Option<String>> {
        let (relation, word) = if arc == Arc::Strict {
            (Relation::Less, "falls")
        } else {
            (Relation::LessEqual, "stays")
        };
        let mut shown = Vec::new();
        for way in &self.ways {
            let [old, new] = self.sides(way, part);
            let ends =
                [ExprKind::Prim(relation.into(), Box::new([new, old])), ExprKind::truth(true)]
                    .map(|it| it.at(way.span));
            let name = format!("{name}.{word}{}", part + 1);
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
