//! Proves all that one component needs: its recursion, the preconditions of its calls, and its promises.

use unravel_lang::program::*;

use super::claims::{Recursive, Unknowns, applied};
use super::descent::{Descent, HintFailure, Proved};
use super::helper::Helper;
use super::infer::Task;
use super::part::{Part, Shown, sites};
use super::paths::{is_delayed, mentions};
use crate::analysis::calls::{Applied, CallSite, Recursion, SizeTerm};
use crate::analysis::outcome::{Group, Outcome, Residual};
use crate::analysis::refusal::Breach;
use crate::analysis::specialise::{Lifted, Strategy, specialise};
use crate::call_system::{CallSystem, SizeChangeGraph};
use crate::digraph::Components;
use crate::size_change::{Decision, decide};

/// The work of all the proofs for one guessed recursion, in the budgets of one lemma.
const BUDGETS_TO_INFER: usize = 2;

/// A function, and the one of the source that it stands for.
type Member = (FunId, Option<FunId>);

impl Helper<'_> {
    /// `promises` are to be shown of its functions on the way. Nothing is kept unless all is proved.
    pub fn component(
        &mut self,
        index: usize,
        promises: &Recursive,
        usable: &[usize],
    ) -> Result<(), HintFailure> {
        let component = &self.analysis.components[index];
        let functions = component.functions.to_vec();
        let is_refused = matches!(component.outcome, Outcome::Refused(_));
        let members: Vec<Member> = match component.outcome {
            Outcome::Facts => component
                .proved_residual()
                .copies
                .iter()
                .map(|it| (it.id, Some(it.origin)))
                .collect(),
            _ => functions.iter().map(|&id| (id, Some(id))).collect(),
        };
        for &id in &functions {
            let function = self.program()[id].clone();
            if let Some(condition) = function.requires.clone() {
                let lifted = self.lift(&function, self.name(id, "requires"), condition, Type::BOOL);
                self.analysis.hinted.required.insert(id, lifted);
            }
        }
        let mut recursive = Recursive::new();
        if is_refused {
            recursive.extend(
                functions.iter().map(|id| (*id, promises.get(id).cloned().unwrap_or_default())),
            );
        }
        match self.members(&members, recursive, usable) {
            Ok(Some(recursion)) => {
                self.analysis.components[index].outcome = Outcome::Lemmas(Box::new(recursion))
            }
            Ok(None) => {}
            Err(failure) => {
                let is_open = is_refused
                    && promises.is_empty()
                    && !matches!(failure.breach.as_deref(), Some(Breach::Refuted { .. }));
                let retry = is_open.then(|| self.through_traversals(index, usable)).flatten();
                return retry.unwrap_or(Err(failure));
            }
        }
        for id in &functions {
            let condition = self.analysis.hinted.required.get(id).map(|it| it.function);
            if let Some(condition) = condition {
                self.declare(condition);
            }
        }
        Ok(())
    }

    /// Tries again with a copy of each `map` or fold that the recursion goes through, if there is any.
    fn through_traversals(
        &mut self,
        index: usize,
        usable: &[usize],
    ) -> Option<Result<(), HintFailure>> {
        let functions = self.analysis.components[index].functions.clone();
        let sealed = &self.analysis.sealed;
        // A copy would lose a precondition.
        if !is_delayed(self.program(), &functions) || functions.iter().any(|id| sealed.contains(id))
        {
            return None;
        }
        let program = &mut self.prover.library.program;
        let copies = specialise(
            program,
            &mut Lifted::default(),
            &functions,
            &|_| true,
            sealed,
            Strategy::TRAVERSALS,
        )?;
        let ids: Vec<FunId> = copies.iter().map(|it| it.id).collect();
        if ids.len() <= functions.len() {
            return None;
        }
        for id in &ids {
            program.functions[id.index()].body.walk_mut(&mut |part| eta_reduce(part, &ids));
        }
        let members: Vec<Member> =
            ids.iter().enumerate().map(|(at, &id)| (id, functions.get(at).copied())).collect();
        let recursive = ids.iter().map(|&id| (id, Vec::new())).collect();
        Some(self.members(&members, recursive, usable).map(|recursion| {
            let component = &mut self.analysis.components[index];
            component.outcome = Outcome::Facts;
            component.residual = Some(Box::new(Residual {
                copies,
                groups: vec![Group { functions: ids, recursion }],
            }));
        }))
    }

    /// The recursion is proved too, if `recursive` has the functions.
    fn members(
        &mut self,
        members: &[Member],
        mut recursive: Recursive,
        usable: &[usize],
    ) -> Result<Option<Recursion>, HintFailure> {
        let conditional = self.conditional.clone();
        let own: Vec<FunId> =
            members.iter().map(|it| it.0).filter(|id| recursive.contains_key(id)).collect();
        let watched = |id| conditional.contains(&id) || own.binary_search(&id).is_ok();
        let mut parts = Vec::new();
        for &member @ (id, origin) in members {
            if !own.is_empty() || mentions(&self.program()[id].body, &watched) {
                let precondition = self.analysis.hinted.required.get(&id).cloned();
                let part = Part::new(self.program(), member, precondition, &watched);
                let is_hinted = |it: &FunId| {
                    self.analysis.sealed.contains(it) || !self.program()[*it].measure.is_empty()
                };
                let breach = origin.filter(is_hinted).map(|function| Breach::TooLarge { function });
                parts.push(part.ok_or(breach.map(HintFailure::from).unwrap_or_default())?);
            }
        }
        let stated = recursive.clone();
        let mut shown: Vec<Vec<Shown>> = parts.iter().map(|_| Vec::new()).collect();
        let mut recursion = None;
        if !own.is_empty() {
            let task = Task { parts: &parts, sites: &sites(&parts), watched: &watched, usable };
            let proved = self.measured(task, &mut recursive)?;
            recursion = Some(self.recursion(task, &proved)?);
            shown = proved.shown;
        }
        let mut met = Vec::new();
        for (part, shown) in parts.iter().zip(&mut shown) {
            met.push(self.preconditions(part, &recursive, usable)?);
            for promise in stated.get(&part.body.id).into_iter().flatten() {
                shown.extend(self.keeps(part, promise, &recursive, usable)?);
            }
        }

        let measures = recursion.iter().flat_map(|it| it.measures.iter().flatten().flatten());
        let promises = own.iter().flat_map(|id| &recursive[id]).map(|it| it.function);
        for id in promises.chain(measures.filter_map(SizeTerm::function)) {
            self.declare(id);
        }
        for (at, part) in parts.into_iter().enumerate() {
            self.annotate(part, &shown[at], &met[at], &watched);
        }
        self.analysis
            .hinted
            .kept
            .extend(recursive.into_iter().filter(|(_, promises)| !promises.is_empty()));
        Ok(recursion)
    }

    /// By the stated measures if each function on a cycle has one, and else by guessing the rest.
    fn measured(&mut self, task: Task, recursive: &mut Recursive) -> Result<Proved, HintFailure> {
        let Task { parts, sites, usable, .. } = task;
        // A function and its local ones are one component here, though they need not call each other.
        let cycles = Components::of_edges(parts.len(), sites, |it| (it.source, it.target));
        let on_cycles = (0..sites.len())
            .filter(|&at| cycles.of[sites[at].source] == cycles.of[sites[at].target]);
        let measures: Vec<Vec<Applied>> =
            parts.iter().map(|part| self.stated_measure(part)).collect();
        let mut tested = Vec::new();
        for at in on_cycles {
            let descent = Descent::new(parts, &sites[at], &measures, recursive);
            tested.push((at, descent.test(self)?));
        }
        if tested.iter().any(|&(at, _)| measures[sites[at].source].is_empty()) {
            // What was learned for other functions must not bear on a verdict that has no hint.
            let memory = std::mem::take(&mut self.prover.memory);
            self.prover.allowance = BUDGETS_TO_INFER * self.prover.budget;
            let proved = self.infer(task, recursive);
            self.prover.allowance = usize::MAX;
            self.prover.memory = memory;
            return proved;
        }
        let mut arcs = vec![Vec::new(); sites.len()];
        let mut shown: Vec<Vec<Shown>> = parts.iter().map(|_| Vec::new()).collect();
        for (at, changes) in tested {
            let descent = Descent::new(parts, &sites[at], &measures, recursive);
            arcs[at] = descent.prove(self, &changes, usable, &mut shown[sites[at].source])?;
        }
        Ok(Proved { measures, arcs, shown })
    }

    fn stated_measure(&mut self, part: &Part) -> Vec<Applied> {
        let Some(id) = part.stated(self.program()) else { return Vec::new() };
        let function = self.program()[id].clone();
        let lifted = |(number, expr): (usize, &Expr)| {
            self.lift(
                &function,
                self.name(id, &format!("measure{number}")),
                expr.clone(),
                Type::NAT,
            )
        };
        (1..).zip(&function.measure).map(lifted).collect()
    }

    /// The call system on the measures, if it terminates.
    fn recursion(
        &self,
        Task { parts, sites, .. }: Task,
        proved: &Proved,
    ) -> Result<Recursion, HintFailure> {
        let mut system = CallSystem::new();
        for measures in &proved.measures {
            system.add_function(measures.len());
        }
        for (site, arcs) in sites.iter().zip(&proved.arcs) {
            let mut graph =
                SizeChangeGraph::new(system.arity(site.source), system.arity(site.target));
            for (part, &arc) in arcs.iter().enumerate() {
                graph.add(part, part, arc);
            }
            system.add_call(site.source, site.target, graph);
        }
        match decide(&system, self.budget) {
            Decision::Terminates => {}
            Decision::Fails { cycle } => {
                let first = &sites[cycle[0]];
                let stated = parts[first.source].stated(self.program());
                let breach = stated.map(|function| Breach::Level { function, call: first.span() });
                return Err(breach.map(HintFailure::from).unwrap_or_default());
            }
            _ => return Err(HintFailure::default()),
        }
        let terms = |own: &Vec<Applied>| own.iter().cloned().map(SizeTerm::Applied).collect();
        Ok(Recursion {
            functions: parts.iter().map(|it| it.body.id).collect(),
            measures: Some(proved.measures.iter().map(terms).collect()),
            by_subterms: false,
            system,
            sites: sites
                .iter()
                .map(|it| CallSite {
                    site: it.site(),
                    span: it.span(),
                    unchanged: Default::default(),
                })
                .collect(),
            uses: Vec::new(),
        })
    }

    fn preconditions(
        &mut self,
        part: &Part,
        recursive: &Recursive,
        usable: &[usize],
    ) -> Result<Vec<Shown>, HintFailure> {
        let function = part.origin.unwrap_or(part.body.id);
        let mut met = Vec::new();
        for way in &part.ways {
            let callee = way.call.function;
            let Some(condition) = self.analysis.hinted.required.get(&callee) else { continue };
            let unmet = |values| Breach::Unmet { function, call: way.span, callee, values };
            let ends = [
                applied(condition, &way.call.args, None, way.span),
                ExprKind::truth(true).at(way.span),
            ];
            let name = self.name(function, &format!("meets{}", met.len() + 1));
            let claim = part
                .body
                .claim(name, &way.path, recursive, Unknowns::Any, ends, Type::BOOL)
                .ok_or(unmet(None))?;
            if let Some((sample, _)) =
                self.test(&claim, None).iter().find(|(_, it)| it.truth() == Some(false))
            {
                return Err(unmet(claim.is_exact.then(|| self.show(&claim, sample))).into());
            }
            let lemma = self
                .prove(&claim, usable)
                .map_err(|it| HintFailure { wanted: it.wanted, ..unmet(None).into() })?;
            met.push((way.point, claim, lemma));
        }
        Ok(met)
    }
}

/// A copy has `\x -> f x` where the source has `f`, and the user's lemmas know it only as that.
fn eta_reduce(expr: &mut Expr, recursive: &[FunId]) {
    let ExprKind::Lambda(params, body) = &expr.kind else { return };
    let ExprKind::Call(call) = &body.kind else { return };
    let Some(given) = call.args.len().checked_sub(params.len()) else { return };
    let local = |arg: &Expr| if let ExprKind::Local(local) = arg.kind { Some(local) } else { None };
    let is_outer = |arg| local(arg).is_some_and(|it| !params.contains(&it));
    if !recursive.contains(&call.function)
        && call.args[..given].iter().all(is_outer)
        && call.args[given..].iter().map(local).eq(params.iter().copied().map(Some))
    {
        expr.kind = ExprKind::Call(Call { args: call.args[..given].to_vec(), ..call.clone() });
    }
}
