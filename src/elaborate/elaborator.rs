//! The core program that is being made, and the names that it has used.

use hashbrown::{HashMap, HashSet};
use unravel_lang::program::{FunId, FunctionKind};

use super::locals::Locals;
use crate::analysis::Analysis;
use crate::analysis::calls::Bound;
use crate::ind::tree::*;
use crate::plan::Method;

pub struct Elaborator<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) method: Method,
    pub(super) budget: u64,
    pub(super) core: Program,
    /// For each function, the definition that other components call.
    pub(super) entries: Vec<Option<DefId>>,
    /// The bounds that are used, by the function that keeps them.
    pub(super) promises: HashMap<FunId, Vec<&'a Bound>>,
    /// Likewise the preconditions, by the function that has them.
    pub(super) preconditions: HashMap<FunId, Vec<&'a Bound>>,
    /// The functions that the kernel may have to unfold.
    pub(super) unfolded: HashSet<FunId>,
    /// The names that have been made up.
    pub(super) names: HashSet<String>,
    pub(super) groups: usize,
}

/// A function to be elaborated: one of the source's, or a copy.
#[derive(Clone, Copy)]
pub struct Unit {
    pub(super) id: FunId,
    pub origin: FunId,
    /// Whether it stands for `origin` itself, and so has its name.
    pub(super) is_original: bool,
    /// Whether anything outside its group calls it.
    pub(super) is_entered: bool,
}

impl Elaborator<'_> {
    pub(super) fn entry(&self, function: FunId) -> DefId {
        self.entries[function.index()].expect("callees are elaborated before their callers")
    }

    /// A name that starts like the unit's and that nothing else has.
    pub(super) fn made_up_name(&mut self, unit: Unit, suffix: &str) -> Name {
        let program = &self.analysis.program;
        let own = &program[unit.id].name;
        let stem = match program[unit.origin].kind {
            FunctionKind::Local { parent, .. } => format!("{}.{own}{suffix}", program[parent].name),
            _ if program.in_prelude(unit.origin) => {
                format!("{}{suffix}", own.trim_start_matches('_'))
            }
            _ => format!("{own}{suffix}"),
        };
        let numbered = (self.names.len()..).map(|number| format!("{stem}_{number}"));
        let mut options = [stem.clone(), format!("{stem}'")].into_iter().chain(numbered);
        let name = options.find(|name| {
            !program.scope.functions.contains_key(name.as_str()) && self.names.insert(name.clone())
        });
        name.expect("the options never end").into()
    }

    /// The id that the next definition will have.
    pub(super) fn next_id(&self) -> DefId {
        DefId::new(self.core.definitions.len())
    }

    pub(super) fn define(&mut self, definition: Definition) -> DefId {
        let id = self.next_id();
        self.core.definitions.push(definition);
        id
    }

    /// Adds the definition that others call for the unit.
    pub(super) fn define_entry(
        &mut self,
        unit: Unit,
        contract: Contract,
        inductions: Vec<usize>,
        body: Expr,
        locals: Locals,
    ) {
        let origin = &self.analysis.program[unit.origin];
        let (name, equalities) = if unit.is_original && origin.kind == FunctionKind::Declared {
            (
                self.analysis.program.show_function(unit.origin).into(),
                origin.signature.equalities.len(),
            )
        } else {
            (self.made_up_name(unit, ""), 0)
        };
        let plain = Definition::plain(name, contract, body, locals.0);
        let id = self.define(Definition { inductions, equalities, ..plain });
        self.entries[unit.id.index()] = Some(id);
        if unit.is_original {
            self.entries[unit.origin.index()] = Some(id);
        }
    }
}
