//! Turns proved functions into core definitions, following the plan of each component.
//!
//! Nothing here is trusted: the kernel checks what comes out.

mod arrange;
mod body;
mod bound_types;
mod certify;
mod contract;
mod convert;
mod elaborator;
mod flatten;
mod header;
mod inline;
mod layout;
mod locals;
mod nodes;
mod prune;
mod step;
mod tidy;

use hashbrown::HashSet;
use unravel_lang::program::{self as rec, FunId};
use unravel_lang::stack::map_in_parallel;

use crate::analysis::calls::Recursion;
use crate::analysis::{Analysis, Selection, select};
use crate::ind::tree::*;
use crate::kernel::{self, Checked, Declarations, Refusal};
use crate::plan::{Method, plan, plan_for_unfolding};
use body::Body;
use convert::data_types;
use elaborator::{Elaborator, Unit};
use locals::{Locals, params_of};

pub use certify::proof_limit;

/// Why a function that the analysis proved has no accepted core program.
pub struct ElaborationFailure {
    /// A function of the component that is to blame, unless a declaration is.
    pub function: Option<FunId>,
    pub cause: Cause,
}

pub enum Cause {
    /// The plan for its component would be too large.
    NoPlan(FunId),
    /// The search for the arithmetic proof of a goal here reached its limit.
    NoProof(Place),
    Kernel(Refusal),
}

pub struct Elaborated {
    pub checked: Checked,
    /// The definition of each of the roots.
    pub roots: Vec<DefId>,
    /// For each definition, a function of the component that it was made for.
    pub owners: Vec<FunId>,
}

/// Who the core program is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Person,
    /// It will be run, so its proofs need not be short.
    Evaluator,
    /// Only the kernel will see it, so it need not be tidied.
    Kernel,
}

/// Elaborates `roots` and all that they call, which the analysis must have proved.
pub fn elaborate(
    analysis: &Analysis,
    roots: &[FunId],
    method: Method,
    budget: u64,
    audience: Audience,
) -> Result<Elaborated, ElaborationFailure> {
    let asked = roots;
    let roots = &analysis.with_proofs(roots);
    let Selection { components, promises, preconditions } = select(analysis, roots);
    let mut this = Elaborator {
        analysis,
        method,
        budget,
        core: data_types(&analysis.program),
        entries: vec![None; analysis.program.functions.len()],
        promises,
        preconditions,
        unfolded: analysis.unfolded_functions(),
        names: HashSet::new(),
        groups: 0,
    };
    // For each definition, a function of the component that it was made for.
    let mut owners = Vec::new();
    let mut normal_forms = Vec::new();
    for (index, specialised) in components {
        let first = owners.len();
        this.component(index, specialised)?;
        let functions = &analysis.components[index].functions;
        owners.resize(this.core.definitions.len(), functions[0]);
        let is_erased = analysis.program[functions[0]].kind == rec::FunctionKind::Erased;
        for definition in &mut this.core.definitions[first..] {
            definition.is_erased = is_erased;
        }
        let is_annotated = functions.iter().any(|id| analysis.hinted.annotated.contains_key(id));
        if specialised || is_erased || is_annotated {
            normal_forms.extend((first..owners.len()).map(DefId::new));
        }
    }
    let mut roots: Vec<DefId> = roots.iter().map(|&root| this.entry(root)).collect();
    let mut core = this.core;
    core.find_terms();
    let has_lemmas = core.definitions.iter().any(|it| it.is_erased);
    if audience == Audience::Person && has_lemmas {
        arrange::skip_aliases(&mut core);
        prune_all(&mut core, &roots, budget);
    }

    // A structural recursion, which most functions are, has no goal that needs a written proof.
    let with_bounds = |id: &DefId| !core[*id].contract.is_unconditional() || core[*id].has_terms;
    let mut with_goals: Vec<DefId> =
        (0..owners.len()).map(DefId::new).filter(with_bounds).collect();
    with_goals.extend(&normal_forms);
    with_goals.sort_unstable();
    with_goals.dedup();
    certify::certify(&mut core, &with_goals, budget).map_err(|(id, place)| ElaborationFailure {
        function: Some(owners[id.index()]),
        cause: Cause::NoProof(place),
    })?;
    if audience != Audience::Kernel {
        tidy::tidy(&mut core, &normal_forms);
    }
    if audience == Audience::Person && has_lemmas {
        let places = arrange::arrange(&mut core, &roots);
        roots = roots.iter().filter_map(|root| places[root.index()]).collect();
        let mut placed: Vec<_> = places.iter().zip(owners).filter(|it| it.0.is_some()).collect();
        placed.sort_unstable();
        owners = placed.into_iter().map(|(_, owner)| owner).collect();
    }
    let all = (0..core.definitions.len()).map(DefId::new).collect();
    let on_all_cores = |check: &(dyn Fn(DefId) + Sync)| {
        map_in_parallel(all, certify::MANY_DEFINITIONS, || (), |(), id| check(id));
    };
    match kernel::check_ahead(core, on_all_cores) {
        Ok(checked) => Ok(Elaborated { checked, roots, owners }),
        // Each definition was tidied by itself, and a proof that unfolds one may need it as it was.
        Err(_) if audience != Audience::Kernel => {
            elaborate(analysis, asked, method, budget, Audience::Kernel)
        }
        Err(refusal) => Err(ElaborationFailure {
            function: refusal.definition.map(|id| owners[id.index()]),
            cause: Cause::Kernel(refusal),
        }),
    }
}

fn prune_all(core: &mut Program, roots: &[DefId], budget: u64) {
    let roots = roots.iter().copied().collect();
    let Ok(declarations) = Declarations::check(core) else { return };
    let mut ids: Vec<DefId> = (0..core.definitions.len()).map(DefId::new).collect();
    ids.retain(|&id| core[id].has_terms);
    let pruned = |(): &mut (), id| (id, prune::prune(core, &roots, &declarations, id, budget));
    for (id, body) in map_in_parallel(ids, 4, || (), pruned) {
        if let Some(body) = body {
            core.definitions[id.index()].body = body;
        }
    }
    // Without its steps a definition may have no terms, which is how it will be read back.
    core.find_terms();
}

impl Elaborator<'_> {
    fn component(&mut self, index: usize, specialised: bool) -> Result<(), ElaborationFailure> {
        let component = &self.analysis.components[index];
        let Some(residual) = component.residual.as_ref().filter(|_| specialised) else {
            let units: Vec<_> = component
                .functions
                .iter()
                .map(|&id| Unit { id, origin: id, is_original: true, is_entered: true })
                .collect();
            return self.group(&units, component.recursion());
        };
        let mut entered = HashSet::new();
        for group in &residual.groups {
            let mut outside = |call: &rec::Call| {
                entered.extend(
                    group.functions.binary_search(&call.function).is_err().then_some(call.function),
                )
            };
            for &id in &group.functions {
                self.analysis.program[id].body.each_call(&mut outside);
            }
        }
        for group in &residual.groups {
            let members = residual
                .copies
                .iter()
                .enumerate()
                .filter(|(_, copy)| group.functions.binary_search(&copy.id).is_ok());
            let units = members.map(|(position, copy)| {
                let is_original = position < component.functions.len();
                Unit {
                    id: copy.id,
                    origin: copy.origin,
                    is_original,
                    is_entered: is_original
                        || entered.contains(&copy.id)
                        || self.unfolded.contains(&copy.id),
                }
            });
            self.group(&units.collect::<Vec<_>>(), group.recursion.as_ref())?;
        }
        Ok(())
    }

    fn group(
        &mut self,
        units: &[Unit],
        recursion: Option<&Recursion>,
    ) -> Result<(), ElaborationFailure> {
        let Some(recursion) = recursion else {
            let unit = units[0];
            let function = self.analysis.annotated(units[0].id);
            let mut locals = Locals::of(function);
            let contract = self.contract(unit.id, &params_of(function), &mut locals);
            let body = Body::new(self, function, &mut locals).expr(&function.body);
            self.define_entry(unit, contract, Vec::new(), body, locals);
            return Ok(());
        };
        // The kernel can only unfold a function whose recursive calls are plain hypotheses.
        let is_unfolded = |it: &Unit| {
            self.analysis.norms.contains(&it.origin) || self.unfolded.contains(&it.origin)
        };
        let plan = if units.iter().any(is_unfolded) {
            plan_for_unfolding(&recursion.system, self.budget)
        } else {
            plan(&recursion.system, self.method, self.budget)
        };
        let plan = plan.map_err(|_| ElaborationFailure {
            function: Some(units[0].origin),
            cause: Cause::NoPlan(units[0].origin),
        })?;
        match header::Header::of(recursion, &plan, &self.analysis.program[units[0].id]) {
            Some(header) => self.with_header(units[0], recursion, &plan, &header),
            None => self.with_nodes(units, recursion, &plan),
        }
        Ok(())
    }
}
