//! Proves all that one component needs, and writes the lemmas into its bodies.

use hashbrown::HashMap;
use indexmap::IndexMap;
use unravel_lang::program::*;

use super::claims::{Body, Recursive, Unknowns, applied, variable};
use super::descent::{Descent, Failure, Shown, Way};
use super::guess::{candidates, lexicographic};
use super::helper::Helper;
use super::paths::{Point, Step, Watched, each_point, mentions, normal_form};
use crate::analysis::call_graph::CallGraph;
use crate::analysis::calls::{Applied, CallSite, Recursion, Term};
use crate::analysis::hinted::Use;
use crate::analysis::lemmas::{call, step};
use crate::analysis::outcome::Outcome;
use crate::analysis::refusal::Breach;
use crate::call_system::{CallSystem, SizeChangeGraph};
use crate::size_change::{Decision, decide};

/// A body with its paths, and the lemmas that have been found for them.
struct Part {
    body: Body,
    ways: Vec<Way>,
    results: Vec<(usize, Vec<Step>, Expr)>,
    /// For termination and promises, which Rocq checks too; and for preconditions.
    shown: Vec<Shown>,
    met: Vec<Shown>,
}

const NO_NEWS: Failure = Failure { breach: None, wanted: None };

impl Helper<'_> {
    /// `promises` are to be shown of its functions on the way. Nothing is kept unless all is proved.
    pub fn component(
        &mut self,
        index: usize,
        promises: &Recursive,
        usable: &[usize],
    ) -> Result<(), Failure> {
        let component = &self.analysis.components[index];
        let functions = component.functions.to_vec();
        let mut ids = functions.clone();
        let mut recursive = Recursive::new();
        match component.outcome {
            Outcome::Facts => {
                ids = component.proved_residual().copies.iter().map(|it| it.id).collect()
            }
            Outcome::Refused(_) => recursive
                .extend(ids.iter().map(|id| (*id, promises.get(id).cloned().unwrap_or_default()))),
            _ => {}
        }
        for &id in &functions {
            if let Some(condition) = self.program()[id].requires.clone() {
                let lifted = self.lift(id, "requires", condition, Type::BOOL);
                self.analysis.hinted.required.insert(id, lifted);
            }
        }
        let conditional = self.conditional.clone();
        let watched = |id| conditional.contains(&id) || recursive.contains_key(&id);
        ids.retain(|&id| {
            recursive.contains_key(&id) || mentions(&self.program()[id].body, &watched)
        });
        let mut parts =
            ids.into_iter().map(|id| self.part(id, &watched)).collect::<Result<Vec<_>, _>>()?;
        let recursion = (!recursive.is_empty())
            .then(|| self.recursion(&mut parts, &recursive, usable))
            .transpose()?;
        for part in &mut parts {
            self.preconditions(part, &recursive, usable)?;
            self.promises(part, &recursive, usable)?;
        }

        let required = functions.iter().filter_map(|id| self.analysis.hinted.required.get(id));
        let mut needed: Vec<FunId> =
            required.chain(promises.values().flatten()).map(|it| it.function).collect();
        if let Some(recursion) = recursion {
            needed.extend(recursion.measures.iter().flatten().flatten().filter_map(Term::function));
            self.analysis.components[index].outcome = Outcome::Lemmas(Box::new(recursion));
        }
        needed.into_iter().for_each(|id| self.declare(id));
        parts.into_iter().for_each(|part| self.annotate(part, &watched));
        self.analysis.hinted.kept.extend(promises.clone());
        Ok(())
    }

    fn part(&self, id: FunId, watched: Watched) -> Result<Part, Failure> {
        let program = self.program();
        let too_large = || Failure::from(Breach::TooLarge { function: id });
        let function = normal_form(program, &program[id], watched).ok_or_else(too_large)?;
        let precondition = self.analysis.hinted.required.get(&id).cloned();
        let mut body = Body::new(program, id, function, precondition).ok_or_else(too_large)?;
        let mut ways = Vec::new();
        let mut results = Vec::new();
        each_point(&mut body.function.body, watched, &mut |path, point, _| {
            let (number, path) = (ways.len() + results.len(), path.to_vec());
            match point {
                Point::Call(call, span) => ways.push(Way { point: number, path, call, span }),
                Point::Result(expr) => results.push((number, path, expr)),
            }
        });
        ways.sort_by_key(|way| way.span);
        Ok(Part { body, ways, results, shown: Vec::new(), met: Vec::new() })
    }

    /// The parts of a function's measure: as stated, or else as guessed.
    fn measure(
        &mut self,
        part: &Part,
        recursive: &Recursive,
        is_alone: bool,
    ) -> Result<Vec<Applied>, Failure> {
        let id = part.body.id;
        let mut exprs = self.program()[id].measure.clone();
        let own: Vec<&Way> = part.ways.iter().filter(|way| way.call.function == id).collect();
        if exprs.is_empty() && !own.is_empty() && is_alone {
            let (all, shown): (Vec<Expr>, Vec<String>) =
                candidates(self.program(), id, &self.norms).into_iter().unzip();
            let lifted: Vec<Applied> =
                all.iter().map(|it| self.lift(id, "guess", it.clone(), Type::NAT)).collect();
            let test = |ways: &[&Way]| {
                Descent {
                    body: &part.body,
                    ways: ways.to_vec(),
                    from: &lifted,
                    to: &lifted,
                    recursive,
                }
                .test(self)
                .0
            };
            let changes: Vec<_> =
                own.chunk_by(|a, b| a.call.site == b.call.site).map(test).collect();
            let chosen = lexicographic(changes.iter().collect(), all.len()).ok_or(NO_NEWS)?;
            exprs = chosen.iter().map(|&at| all[at].clone()).collect();
            self.analysis
                .hinted
                .guessed
                .insert(id, chosen.iter().map(|&at| shown[at].clone()).collect());
        }
        Ok((1..)
            .zip(exprs)
            .map(|(number, it)| self.lift(id, &format!("measure{number}"), it, Type::NAT))
            .collect())
    }

    /// A call system on the measures, which terminates. There is a part for each function.
    fn recursion(
        &mut self,
        parts: &mut [Part],
        recursive: &Recursive,
        usable: &[usize],
    ) -> Result<Recursion, Failure> {
        let functions: Vec<FunId> = parts.iter().map(|part| part.body.id).collect();
        // A function and its local ones are one component here, though they need not call each other.
        let cycles = CallGraph::new(self.program(), functions.clone()).components;
        let mut measures = Vec::new();
        let mut system = CallSystem::new();
        for (at, part) in parts.iter().enumerate() {
            measures.push(self.measure(
                part,
                recursive,
                cycles.members(cycles.of[at]).len() == 1,
            )?);
            system.add_function(measures[at].len());
        }
        let mut sites = Vec::new();
        for (source, Part { body, ways, shown, .. }) in parts.iter_mut().enumerate() {
            let is_stated = !self.program()[body.id].measure.is_empty();
            let mut by_site = IndexMap::<u32, Vec<&Way>>::new();
            for way in ways.iter().filter(|way| recursive.contains_key(&way.call.function)) {
                by_site.entry(way.call.site).or_default().push(way);
            }
            for (number, (site, ways)) in (1..).zip(by_site) {
                let target = functions.partition_point(|&id| id < ways[0].call.function);
                let (from, to, span) = (&measures[source], &measures[target], ways[0].span);
                let mut graph = SizeChangeGraph::new(from.len(), to.len());
                if cycles.of[source] == cycles.of[target] {
                    let descent = Descent { body, ways, from, to, recursive };
                    let (changes, refuted) = descent.test(self);
                    let name = self.name(body.id, &format!("call{number}"));
                    let arcs = match refuted {
                        Some(breach) => Err(breach.into()),
                        None => descent.prove(self, &name, &changes, usable, shown),
                    };
                    let arcs = arcs
                        .map_err(|it| Failure { breach: it.breach.filter(|_| is_stated), ..it })?;
                    arcs.into_iter().enumerate().for_each(|(part, arc)| graph.add(part, part, arc));
                }
                system.add_call(source, target, graph);
                sites.push(CallSite { site, span, unchanged: Default::default() });
            }
        }
        match decide(&system, self.budget) {
            Decision::Terminates => {}
            Decision::Fails { cycle } => {
                let caller = |&call: &usize| functions[system.calls()[call].source];
                let is_stated =
                    cycle.iter().all(|call| !self.program()[caller(call)].measure.is_empty());
                let level =
                    Breach::Level { function: caller(&cycle[0]), call: sites[cycle[0]].span };
                return Err(Failure { breach: is_stated.then_some(level), wanted: None });
            }
            _ => return Err(NO_NEWS),
        }
        let measures =
            measures.into_iter().map(|parts| parts.into_iter().map(Term::Applied).collect());
        let measures = Some(measures.collect());
        Ok(Recursion {
            functions: functions.into(),
            measures,
            by_subterms: false,
            system,
            sites,
            uses: Vec::new(),
        })
    }

    fn preconditions(
        &mut self,
        part: &mut Part,
        recursive: &Recursive,
        usable: &[usize],
    ) -> Result<(), Failure> {
        let function = self.analysis.origin(part.body.id);
        for way in &part.ways {
            let callee = way.call.function;
            let Some(condition) = self.analysis.hinted.required.get(&callee) else { continue };
            let unmet = |values| Breach::Unmet { function, call: way.span, callee, values };
            let ends = [
                applied(condition, &way.call.args, None, way.span),
                ExprKind::truth(true).at(way.span),
            ];
            let name = self.name(function, &format!("meets{}", part.met.len() + 1));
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
                .map_err(|it| Failure { breach: Some(unmet(None)), wanted: it.wanted })?;
            part.met.push((way.point, claim, lemma));
        }
        Ok(())
    }

    fn promises(
        &mut self,
        part: &mut Part,
        recursive: &Recursive,
        usable: &[usize],
    ) -> Result<(), Failure> {
        let function = part.body.id;
        for promise in recursive.get(&function).into_iter().flatten() {
            for (number, (point, path, result)) in (1..).zip(&part.results) {
                let span = result.span;
                let unkept = Breach::Unkept {
                    function,
                    result: span,
                    lemma: self.program()[promise.function].span,
                };
                let ends = [
                    applied(promise, &part.body.params(span), Some(result), span),
                    ExprKind::truth(true).at(span),
                ];
                let name = format!("{}{number}", self.program()[promise.function].name);
                let claim = part
                    .body
                    .claim(name, path, recursive, Unknowns::None, ends, Type::BOOL)
                    .ok_or(unkept.clone())?;
                let lemma = self
                    .prove(&claim, usable)
                    .map_err(|it| Failure { breach: Some(unkept), wanted: it.wanted })?;
                part.shown.push((*point, claim, lemma));
            }
        }
        Ok(())
    }

    /// Puts each lemma before the call or the result that it is for.
    fn annotate(&mut self, Part { body, ways, shown, met, .. }: Part, watched: Watched) {
        let Body { id, mut function, .. } = body;
        for (point, claim, lemma) in &shown {
            let site = ways.iter().find(|way| way.point == *point).map(|way| way.call.site);
            let uses = self.analysis.hinted.uses.entry((id, site)).or_default();
            uses.push(Use { lemma: *lemma, results: claim.results.clone() });
        }
        let mut at_point = HashMap::<usize, Vec<&Shown>>::new();
        for found in shown.iter().chain(&met) {
            self.declare(self.prover.lemmas[found.2].function);
            at_point.entry(found.0).or_default().push(found);
        }
        let result = Local(function.locals.len() as u32);
        function.locals.push("result".into());
        let mut points = 0..;
        each_point(&mut function.body, watched, &mut |_, point, expr| {
            let Some(lemmas) = points.next().and_then(|number| at_point.get(&number)) else {
                return;
            };
            let span = expr.span;
            let old = std::mem::replace(expr, variable(result, span));
            let with_lemmas = |rest: Expr| {
                lemmas.iter().rfold(rest, |rest, (_, claim, lemma)| {
                    let lemma = &self.prover.lemmas[*lemma];
                    let args =
                        || claim.function.params.iter().map(|&it| variable(it, span)).collect();
                    let rest = step(Sugar::Unfold, call(lemma.claim, args(), span), rest);
                    step(Sugar::Use, call(lemma.function, args(), span), rest)
                })
            };
            *expr = match point {
                Point::Call(..) => with_lemmas(old),
                // With a name, the result is one term, whichever way its own matches go.
                Point::Result(_) if matches!(old.kind, ExprKind::Local(_)) => with_lemmas(old),
                Point::Result(_) => {
                    let rest = with_lemmas(variable(result, span));
                    ExprKind::bind(PatternKind::Var(result).at(span), old, rest).at(span)
                }
            };
        });
        function.body.walk_mut(&mut restore_tail_call);
        self.analysis.hinted.annotated.insert(id, function);
    }
}

/// `let r = f x in r` is `f x`, which takes no stack.
fn restore_tail_call(expr: &mut Expr) {
    if let ExprKind::Case(case) = &expr.kind
        && let [Alternative { pattern, body }] = &case.alternatives[..]
        && let (PatternKind::Var(bound), ExprKind::Local(used)) = (&pattern.kind, &body.kind)
        && bound == used
        && let ExprKind::Call(_) = case.scrutinee.kind
    {
        *expr = case.scrutinee.clone();
    }
}
