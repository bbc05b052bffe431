//! What is proved of each function that the analysis worked on: that the source's call which it
//! stands for ends, with a result that keeps its bounds.

use unravel_lang::program::{FunId, Name, Program};

use crate::analysis::record::{FunctionCopy, Shape};
use crate::rocq::context::Context;
use crate::rocq::obstacle::{Exported, Mismatch};
use crate::rocq::print::{ATOM, Text};
use crate::rocq::terms::{Call, Instance, Outline, Term, Var, curried};
use crate::rocq::trees::Unit;

pub struct Claim {
    /// A copy, or a function of the source.
    pub function: FunId,
    pub unit: usize,
    /// The unit with its arguments. The holes are the function's parameters.
    pub instance: Instance,
    /// The name of the statement.
    pub name: String,
    /// Its proof, once its group is done.
    pub proof: Option<String>,
}

impl Claim {
    pub fn new(
        context: &Context,
        units: &[Unit],
        copy: &FunctionCopy,
        stem: &str,
    ) -> Exported<Claim> {
        let program = context.program;
        let fitting = |(index, unit): (usize, &Unit)| {
            let mut outlines = Vec::new();
            if unit.origin != copy.origin {
                return None;
            }
            outline_all(program, &copy.shapes, &unit.instance.args, &mut outlines)?;
            Some((index, outlines))
        };
        let (unit, outlines) =
            units.iter().enumerate().find_map(fitting).ok_or(Mismatch::Uneven)?;
        let Instance { variables, holes, result, .. } = &units[unit].instance;
        let function = &program[copy.id];
        let names: Vec<Name> =
            (0..function.arity()).map(|at| function.param_name(at).clone()).collect();
        let signature = (*variables, curried(holes, result));
        let instance = Instance::new(program, signature, &outlines, &names, &context.budget)?;
        let name = context.names.global(&format!("{stem}_ends"));
        Ok(Claim { function: copy.id, unit, instance, name, proof: None })
    }

    /// A variable in these arguments of its unit that hides a constructor which the claim knows.
    pub fn hidden_in(&self, args: &[Term]) -> Exported<Option<Var>> {
        let mut pending: Vec<(Term, Term)> =
            self.instance.args.iter().cloned().zip(args.iter().cloned()).collect();
        while let Some((pattern, value)) = pending.pop() {
            let Some((head, parts)) = pattern.split() else { continue };
            if let Term::Var(var) = value {
                return Ok(Some(var));
            }
            let (_, fields) =
                value.split().filter(|(own, _)| *own == head).ok_or(Mismatch::Uneven)?;
            pending.extend(parts.into_iter().zip(fields));
        }
        Ok(None)
    }

    /// The claim's proof for these types, their sizes, and these values of its holes.
    pub fn proved(&self, types: &[String], sizes: &[String], holes: &[String]) -> String {
        let proof = self.proof.clone().expect("all groups are proved before a function is defined");
        Text::apply(proof, [types, sizes, holes].concat()).at(ATOM)
    }

    /// The same where the sizes do not matter. `args` are the types, and then the values of the holes.
    pub fn proved_at_any_sizes(&self, args: &[String]) -> String {
        let (types, holes) = args.split_at(self.instance.variables);
        self.proved(types, &vec!["(fun _ => 0)".to_owned(); types.len()], holes)
    }
}

/// If the shapes have the functions that the unit's arguments have, lists what they know of each
/// of the unit's holes.
fn outline_all(
    program: &Program,
    shapes: &[Shape],
    args: &[Term],
    found: &mut Vec<Outline>,
) -> Option<()> {
    if shapes.len() != args.len() {
        return None;
    }
    shapes.iter().zip(args).try_for_each(|pair| match pair {
        (Shape::Closure(function, shapes), Term::Call(Call { callee, args, .. })) => {
            callee.is(program, *function).then(|| outline_all(program, shapes, args, found))?
        }
        (Shape::Built(head, shapes), Term::Built(own, _, parts)) => {
            (head == own).then(|| outline_all(program, shapes, parts, found))?
        }
        (shape, Term::Var(_)) => outline(shape).map(|known| found.push(known)),
        _ => None,
    })
}

fn outline(shape: &Shape) -> Option<Outline> {
    match shape {
        Shape::Hole => Some(Outline::Hole),
        Shape::Built(head, parts) => {
            Some(Outline::Built(head.clone(), parts.iter().map(outline).collect::<Option<_>>()?))
        }
        Shape::Closure(..) => None,
    }
}
