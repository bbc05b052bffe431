//! Copies functions for the constructors and the functions that their calls are known to pass.
//!
//! This is an online partial evaluator. Its output is in A-normal form, with matches one
//! constructor deep, so that every value that a linear fact is about has a name.
//!
//! Invariant: no call that the source would make is dropped. It is either unfolded, or made by
//! the output in the same circumstances, so the source terminates if the output does.
//! The Rocq export retraces these steps, and must change with their order of evaluation.

mod calls;
mod eval;
mod lift;
mod policy;
mod shape;
mod switch;
mod value;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;
use unravel_lang::program::*;
use unravel_lang::typing::Checker;

pub use calls::MAX_EXTRA_ARGUMENTS;
pub use lift::Lifted;
pub use policy::{Strategy, enumeration};
pub use shape::{MAX_NESTING, Shape};

use policy::Policy;
use value::Value;

/// How many copies one component may get, beyond one for each of its functions.
const MAX_COPIES: usize = 80;
/// How large the output may be, beyond a multiple of the input.
const MAX_NODES: usize = 12_000;
/// How deep the evaluator may recurse.
const MAX_DEPTH: usize = 4_000;

/// A function that stands for `origin` applied to arguments of these shapes. Its parameters are
/// their holes, from left to right.
#[derive(Clone, Debug)]
pub struct Copy {
    pub id: FunId,
    pub origin: FunId,
    pub shapes: Vec<Shape>,
}

struct Specialiser<'a> {
    program: &'a mut Program,
    lifted: &'a mut Lifted,
    policy: Policy<'a>,
    copies: IndexMap<(FunId, Vec<Shape>), FunId>,
    fuel: usize,
    depth: usize,
    /// How many more calls may be unfolded because their clause is known.
    unfoldings: usize,
    /// The variables of the copy that is being made, and what matching has shown of them.
    locals: Vec<Name>,
    known: HashMap<Local, Value>,
    /// How many of them are its parameters.
    params: usize,
    /// Those that have a name from the source.
    named: HashSet<Local>,
    sites: u32,
}

/// Adds copies of a component's functions to the program, unless they grow past the limits. The
/// first copies are the functions themselves, in order, with nothing known of their arguments.
pub fn specialise(
    program: &mut Program,
    lifted: &mut Lifted,
    component: &[FunId],
    is_recursive: &dyn Fn(FunId) -> bool,
    strategy: Strategy,
) -> Option<Vec<Copy>> {
    let size: usize = component.iter().map(|&id| program[id].body.node_count()).sum();
    let policy = Policy::new(program, component, is_recursive, strategy);
    let (copies, locals, known, named) = Default::default();
    let fuel = MAX_NODES + 8 * size;
    let mut this = Specialiser {
        program,
        lifted,
        policy,
        copies,
        fuel,
        depth: 0,
        unfoldings: 0,
        locals,
        known,
        params: 0,
        named,
        sites: 0,
    };
    for &id in component {
        this.copy_for(id, vec![Shape::Hole; this.program[id].arity()])?;
    }
    let mut made = Vec::new();
    while let Some(((origin, shapes), &id)) = this.copies.get_index(made.len()) {
        made.push(Copy { id, origin: *origin, shapes: shapes.clone() });
        this.define(&made[made.len() - 1])?;
    }
    Some(made)
}

impl Specialiser<'_> {
    /// The copy for these shapes. A new one is declared now, and defined in its turn.
    fn copy_for(&mut self, origin: FunId, shapes: Vec<Shape>) -> Option<FunId> {
        let key = (origin, shapes);
        if let Some(&id) = self.copies.get(&key) {
            return Some(id);
        }
        (self.copies.len() < MAX_COPIES + self.policy.component.len()).then_some(())?;
        let (program, source, shapes) = (&*self.program, &self.program[origin], &key.1);
        let mut locals = Vec::new();
        let name = |position| {
            source.params.get(position).map_or("x", |param: &Local| &source.locals[param.index()])
        };
        let args = shapes
            .iter()
            .enumerate()
            .map(|(position, shape)| shape.as_expr(program, name(position), &mut locals))
            .collect();
        let body = ExprKind::Call(Call { function: origin, site: 0, args }).at(source.span);
        let params: Vec<Local> = (0..locals.len() as u32).map(Local).collect();
        let signature = match shapes.iter().all(Shape::is_hole) && shapes.len() == source.arity() {
            true => source.signature.clone(),
            false => Checker::default().infer(program, &params, &body, locals.len()).ok()?,
        };
        let name = shape::copy_name(program, self.lifted, &source.name, shapes);
        let id = self.program.add_function(Function {
            name,
            span: body.span,
            signature,
            params,
            body,
            locals,
            measure: Vec::new(),
        });
        self.copies.insert(key, id);
        Some(id)
    }

    fn define(&mut self, copy: &Copy) -> Option<()> {
        let span = self.program[copy.id].span;
        (self.locals, self.sites) = (self.program[copy.id].locals.clone(), 0);
        (self.params, self.unfoldings) = (self.locals.len(), policy::MAX_UNFOLDINGS);
        self.named.clear();
        let mut holes = (0..).map(Local);
        let args = copy.shapes.iter().map(|shape| shape.as_value(&mut holes, span)).collect();
        let body = self.body_of(copy.origin, args, span)?;
        let function = &mut self.program.functions[copy.id.index()];
        (function.body, function.locals) = (body, std::mem::take(&mut self.locals));
        Some(())
    }

    fn spend(&mut self, nodes: usize) -> Option<()> {
        self.fuel = self.fuel.checked_sub(nodes)?;
        Some(())
    }

    fn fresh(&mut self, name: Name) -> Local {
        self.locals.push(name);
        Local(self.locals.len() as u32 - 1)
    }

    /// What is known of a value's outermost layer.
    fn resolve(&self, value: &Value) -> Value {
        if let Value::Var(local) = value {
            self.known.get(local).unwrap_or(value).clone()
        } else {
            value.clone()
        }
    }
}
