//! Turns proved functions into core definitions, following the plan of each component.
//!
//! Nothing here is trusted: the kernel checks what comes out.

mod body;
mod bound_types;
mod certify;
mod contract;
mod flatten;
mod header;
mod nodes;
mod select;
mod tidy;

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{self as rec, FunId};

use crate::analysis::{Analysis, Outcome};
use crate::calls::{Bound, Recursion};
use crate::ind::tree::*;
use crate::kernel::{self, Checked, Refusal};
use crate::plan::{Method, plan};
use body::{Body, Outside};
use contract::Locals;
pub use select::{Selection, select};

pub enum Failure {
    /// The plan for the component of this function would be too large.
    NoPlan(FunId),
    Kernel(Refusal),
}

pub struct Elaborated {
    pub checked: Checked,
    /// The definition of each of the roots.
    pub roots: Vec<DefId>,
}

struct Elaborator<'a> {
    analysis: &'a Analysis,
    method: Method,
    budget: u64,
    core: Program,
    /// For each function, the definition that other components call.
    entries: Vec<Option<DefId>>,
    /// The bounds that are used, by the function that keeps them.
    promises: HashMap<FunId, Vec<&'a Bound>>,
    /// The names that have been made up.
    names: HashSet<String>,
    groups: usize,
}

/// A function to be elaborated: one of the source's, or a copy.
#[derive(Clone, Copy)]
struct Unit {
    id: FunId,
    origin: FunId,
    /// Whether it stands for `origin` itself, and so has its name.
    is_original: bool,
    /// Whether anything outside its group calls it.
    is_entered: bool,
}

/// Elaborates `roots` and all that they call, which must be proved.
pub fn elaborate(
    analysis: &Analysis,
    roots: &[FunId],
    method: Method,
    budget: u64,
) -> Result<Elaborated, Failure> {
    let Selection { components, promises } = select::select(analysis, roots);
    let (core, entries) =
        (data_types(&analysis.program), vec![None; analysis.program.functions.len()]);
    let mut this = Elaborator {
        analysis,
        method,
        budget,
        core,

        entries,
        promises,
        names: HashSet::new(),
        groups: 0,
    };
    let mut normal_forms = Vec::new();
    for (index, specialised) in components {
        let first = this.core.definitions.len();
        this.component(index, specialised)?;
        normal_forms.extend((first..this.core.definitions.len()).filter(|_| specialised));
    }
    let roots = roots.iter().map(|&root| this.entry(root)).collect();
    // Most programs need no written proofs, and are accepted as they are.
    let first_try = if normal_forms.is_empty() {
        kernel::check(this.core).map_err(|(core, _)| *core)
    } else {
        Err(this.core)
    };
    let checked = first_try.or_else(|mut core| {
        certify::certify(&mut core);
        tidy::tidy(&mut core, &normal_forms);
        kernel::check(core).map_err(|(_, refusal)| Failure::Kernel(refusal))
    })?;
    Ok(Elaborated { checked, roots })
}

fn data_types(program: &rec::Program) -> Program {
    let mut core = Program::new();
    let data = |data: &rec::DataType| DataType {
        name: data.name.as_str().into(),
        params: contract::names(&data.params),
    };
    core.data.extend(program.data[BUILT_IN_TYPES..].iter().map(data));
    core.constructors.extend(program.constructors[core.constructors.len()..].iter().map(
        |constructor| Constructor {
            name: constructor.name.as_str().into(),
            data: constructor.data.index(),
            fields: constructor.fields.iter().map(contract::ty).collect(),
            place: (0, 0),
        },
    ));
    core
}

impl Elaborator<'_> {
    fn component(&mut self, index: usize, specialised: bool) -> Result<(), Failure> {
        let component = &self.analysis.components[index];
        let Some(residual) = component.residual.as_ref().filter(|_| specialised) else {
            let units: Vec<_> = component
                .functions
                .iter()
                .map(|&id| Unit { id, origin: id, is_original: true, is_entered: true })
                .collect();
            let recursion = if let Outcome::Subterms(recursion) = &component.outcome {
                Some(&**recursion)
            } else {
                None
            };
            return self.group(&units, recursion);
        };
        let mut entered = HashSet::new();
        for group in &residual.groups {
            let mut outside = |call: &rec::Call| {
                entered.extend(
                    group.functions.binary_search(&call.function).is_err().then_some(call.function),
                )
            };
            group
                .functions
                .iter()
                .for_each(|&id| self.analysis.program[id].body.each_call(&mut outside));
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
                    is_entered: is_original || entered.contains(&copy.id),
                }
            });
            self.group(&units.collect::<Vec<_>>(), group.recursion.as_ref())?;
        }
        Ok(())
    }

    fn group(&mut self, units: &[Unit], recursion: Option<&Recursion>) -> Result<(), Failure> {
        let Some(recursion) = recursion else {
            let (unit, function) = (units[0], &self.analysis.program[units[0].id]);
            let mut locals = Locals::of(function);
            let contract = self.contract(unit.id, &locals.params(function), &mut locals);
            let body = Body::new(self, function, &mut locals, &mut Outside).expr(&function.body);
            self.define_entry(unit, contract, Vec::new(), body, locals);
            return Ok(());
        };
        // The kernel can only unfold a norm that is a plain structural induction.
        let method =
            if self.analysis.norms.contains(&units[0].origin) { Method::Auto } else { self.method };
        let plan = plan(&recursion.system, method, self.budget)
            .map_err(|_| Failure::NoPlan(units[0].origin))?;
        match header::Header::of(recursion, &plan, &self.analysis.program[units[0].id]) {
            Some(header) => self.with_header(units[0], recursion, &plan, &header),
            None => self.with_nodes(units, recursion, &plan),
        }
        Ok(())
    }

    fn entry(&self, function: FunId) -> DefId {
        self.entries[function.index()].expect("callees are elaborated before their callers")
    }

    /// A name that starts like the unit's and that nothing else has.
    fn made_up_name(&mut self, unit: Unit, suffix: &str) -> Name {
        let (program, own) = (&self.analysis.program, &self.analysis.program[unit.id].name);
        let stem = format!(
            "{}{suffix}",
            if program.in_prelude(unit.origin) { own.trim_start_matches('_') } else { own }
        );
        let numbered = (self.names.len()..).map(|number| format!("{stem}_{number}"));
        let mut options = [stem.clone(), format!("{stem}'")].into_iter().chain(numbered);
        let name = options.find(|name| {
            !program.scope.functions.contains_key(name.as_str()) && self.names.insert(name.clone())
        });
        name.expect("the options never end").into()
    }

    fn define(&mut self, definition: Definition) -> DefId {
        self.core.definitions.push(definition);
        self.core.definitions.len() - 1
    }

    /// Adds the definition that others call for the unit.
    fn define_entry(
        &mut self,
        unit: Unit,
        contract: Contract,
        inductions: Vec<usize>,
        body: Expr,
        locals: Locals,
    ) {
        let name = if unit.is_original {
            self.analysis.program.show_function(unit.origin).into()
        } else {
            self.made_up_name(unit, "")
        };
        let id = self.define(Definition {
            name,
            place: body.place,
            groups: Vec::new(),
            inductions,
            contract,
            body,
            locals: locals.0,
        });
        self.entries[unit.id.index()] = Some(id);
        if unit.is_original {
            self.entries[unit.origin.index()] = Some(id);
        }
    }
}
