//! The state of resolution. Scopes end here: each binder gets a [`Local`] of its own, so no later
//! pass can mistake a variable for one that it shadows.

use hashbrown::HashSet;
use num_bigint::BigUint;

use super::definition::{Body, Definition, LocalFunction};
use super::scope::{Meaning, Mention, Variable, Variables};
use super::types::TypeVariables;
use super::unknown::unknown;
use crate::program::*;
use crate::text::{Diagnostic, Span, codes, number};

/// Each guard, local value and generator is a level of the tree that is made, which no bracket shows.
const MOST_STEPS: usize = 40_000;
/// How many variables the local functions of one definition may be passed, over all their calls.
const MOST_CAPTURES: usize = 1_000_000;

/// A local function by its index, or else the definition itself.
pub type Owner = Option<usize>;

/// Resolves one definition at a time.
pub struct Resolver<'p, 's> {
    pub(super) program: &'p Program,
    pub(super) errors: Vec<Diagnostic>,
    pub(super) variables: Variables<'s>,
    /// The names of the values that are being resolved, or that stand below one that is.
    pub(super) not_yet_bound: Vec<&'s str>,
    /// For each open block, its bindings that have been mentioned since they were last asked for.
    pub(super) mentions: Vec<Vec<Mention>>,
    pub(super) functions: Vec<LocalFunction>,
    pub(super) type_variables: TypeVariables,
    pub(super) annotations: Vec<(Local, Type)>,
    /// The function whose body is being resolved, and its values that nothing needs.
    pub(super) current: Owner,
    pub(super) unused: Vec<Expr>,
    locals: Vec<Name>,
    owners: Vec<Owner>,
    /// Each use of a variable by a local function that does not bind it.
    captures: Vec<(usize, Local)>,
    /// For each local function, the caller in each of its calls.
    pub(super) callers: Vec<Vec<Owner>>,
    /// The first of the `variables` that the current pattern made.
    pattern_start: usize,
    pub(super) sites: u32,
    steps: usize,
}

impl<'p, 's> Resolver<'p, 's> {
    pub fn new(program: &'p Program) -> Resolver<'p, 's> {
        Resolver {
            program,
            errors: Vec::new(),
            variables: Variables::default(),
            not_yet_bound: Vec::new(),
            mentions: Vec::new(),
            functions: Vec::new(),
            type_variables: TypeVariables::default(),
            annotations: Vec::new(),
            current: None,
            unused: Vec::new(),
            locals: Vec::new(),
            owners: Vec::new(),
            captures: Vec::new(),
            callers: Vec::new(),
            pattern_start: 0,
            sites: 0,
            steps: 0,
        }
    }

    /// Ends a definition, and makes ready for the next.
    pub(super) fn finish(&mut self, own: Body) -> Result<Definition, Vec<Diagnostic>> {
        self.find_captured();
        self.sites = 0;
        self.steps = 0;
        self.owners.clear();
        self.callers.clear();
        let definition = Definition {
            own,
            functions: std::mem::take(&mut self.functions),
            locals: self.locals.drain(..).collect(),
            type_variables: std::mem::take(&mut self.type_variables).names,
            annotations: std::mem::take(&mut self.annotations),
        };
        if self.errors.is_empty() { Ok(definition) } else { Err(std::mem::take(&mut self.errors)) }
    }

    /// A function also captures what its callees do, unless it binds that itself.
    fn find_captured(&mut self) {
        let mut pending = std::mem::take(&mut self.captures);
        let mut seen = HashSet::new();
        let mut passed = 0;
        while let Some((function, local)) = pending.pop() {
            if self.owners[local.index()] == Some(function) || !seen.insert((function, local)) {
                continue;
            }
            self.functions[function].captured.push(local);
            passed += 1 + self.callers[function].len();
            if passed > MOST_CAPTURES {
                let title = format!("the limit of {MOST_CAPTURES} captured variables was reached");
                let limit = Diagnostic::new(codes::TOO_MANY_CAPTURES, title)
                    .at(self.functions[function].span, "each call of this passes on what it uses")
                    .with_hint("give some of the local functions a definition of their own");
                return self.errors.push(limit);
            }
            pending.extend(self.callers[function].iter().flatten().map(|&caller| (caller, local)));
        }
        for function in &mut self.functions {
            function.captured.sort_unstable();
        }
    }

    /// Counts guards, local values or generators, and says whether there is room for them.
    pub(super) fn has_room_for(&mut self, steps: usize, span: Span) -> bool {
        if self.steps <= MOST_STEPS && self.steps + steps > MOST_STEPS {
            let title = format!(
                "the limit of {MOST_STEPS} guards, local values and generators in one definition \
                 was reached"
            );
            let limit = Diagnostic::new(codes::TOO_MANY_BINDINGS, title).at(span, "here");
            self.errors.push(limit.with_hint("move a part into a definition of its own"));
        }
        self.steps += steps;
        self.steps <= MOST_STEPS
    }

    pub(super) fn fresh(&mut self, name: impl Into<Name>) -> Local {
        self.locals.push(name.into());
        self.owners.push(self.current);
        Local(self.locals.len() as u32 - 1)
    }

    pub(super) fn name_of(&self, local: Local) -> &Name {
        &self.locals[local.index()]
    }

    pub(super) fn call(&mut self, function: FunId, args: Vec<Expr>) -> ExprKind {
        if let Some(index) = function.as_local() {
            self.callers[index].push(self.current);
        }
        self.sites += 1;
        ExprKind::Call(Call { function, site: self.sites - 1, args })
    }

    /// What a name means among the variables and local functions, which counts as a use of it.
    pub(super) fn look_up(&mut self, name: &str) -> Option<Meaning> {
        let (_, variable) = self.variables.find(name)?;
        if let Some((block, mention)) = variable.binding {
            self.mentions[block].push(mention);
        }
        if let (Meaning::Local(local), Some(function)) = (variable.meaning, self.current) {
            self.captures.push((function, local));
        }
        Some(variable.meaning)
    }

    /// Starts the scope of a pattern's variables, which [`Self::close`] ends.
    pub(super) fn open_pattern(&mut self) -> usize {
        self.pattern_start = self.variables.count();
        self.pattern_start
    }

    pub(super) fn close(&mut self, outer: usize) {
        self.variables.truncate(outer);
    }

    pub(super) fn bind(&mut self, name: &'s str, span: Span, local: Local) {
        let shadowed = self.variables.find(name);
        if let Some((_, first)) = shadowed.filter(|&(position, _)| position >= self.pattern_start) {
            let error = Diagnostic::new(
                codes::BOUND_TWICE,
                format!("the variable `{name}` is bound twice in one pattern"),
            );
            let error = error.at(span, "again here").at(first.span, "first here");
            self.errors
                .push(error.with_hint("give it another name, and compare the two with `==`"));
        }
        self.variables.push(Variable { name, span, meaning: Meaning::Local(local), binding: None });
    }

    pub(super) fn number(&mut self, digits: &str, span: Span) -> BigUint {
        number(digits, span).map_err(|error| self.errors.push(error)).unwrap_or_default()
    }

    pub(super) fn constructor(&mut self, name: &str, span: Span) -> Option<ConId> {
        let known = &self.program.scope.constructors;
        let found = known.get(name).copied();
        if found.is_none() {
            self.report_unknown("constructor", name, span);
        }
        found
    }

    pub(super) fn report_unknown(&mut self, what: &str, name: &str, span: Span) {
        const MOST_PER_FUNCTION: usize = 20;
        if self.errors.len() < MOST_PER_FUNCTION {
            let scope = &self.program.scope;
            let global = scope.constructors.keys().chain(scope.functions.keys()).map(Name::as_str);
            let error = unknown(what, name, span, self.variables.names().chain(global));
            self.errors.push(if self.not_yet_bound.contains(&name) {
                error.with_hint(
                    "a local value sees only the values above it; to recurse, give it a parameter",
                )
            } else if self.variables.names().any(|known| known == "rec") {
                error.with_hint("`let rec` defines a function named `rec`; a plain `let` recurses")
            } else {
                error
            });
        }
    }
}

/// What stands in for an expression with an error, which nothing will look at.
pub fn placeholder(span: Span) -> Expr {
    ExprKind::Tuple(Vec::new()).at(span)
}
