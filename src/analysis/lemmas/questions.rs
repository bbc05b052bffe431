//! Reads off a stuck branch which calls stand in its way, and puts variables for their arguments.
//!
//! A result such as `Just (x, rest)` is taken apart as far as the branch has matched it. So a bound
//! can be about a part deep inside, or hold only beside one value of a flag.

use unravel_lang::program::{DataId, FunId, FunctionKind, Name, Type};

use super::branch::Branch;
use super::graph::Id;
use super::library::{Library, Role};
use super::proof::Variable;
use super::term::{Head, Term};
use super::unfold::Unfolding;

/// A call on variables, and what is to be bounded of it.
#[derive(Clone, PartialEq)]
pub struct Question {
    pub variables: Vec<Variable>,
    pub call: Term,
    /// The result's constructors, with further variables for what is inside them.
    pub shape: Option<Term>,
}

impl Question {
    /// It has just the variables of the call, numbered as they turn up.
    fn about(call: Term, variables: &[Variable]) -> Question {
        let mut used = Vec::new();
        call.variables(&mut used);
        let renumber = |part: &Term| {
            let index = used.iter().position(|&it| Some(it) == part.as_variable())?;
            Some(Term::variable(index, part.ty.clone()))
        };
        Question {
            call: call.replaced(&renumber),
            variables: used.iter().map(|&it| variables[it].clone()).collect(),
            shape: None,
        }
    }
}

/// Whether it is the measure that was made for a traversal. Only upper bounds on that are of use.
pub fn is_largest(library: &Library, id: FunId) -> bool {
    library.program[id].kind == FunctionKind::Erased
        && !library.counts.contains_key(&id)
        && !library.is_argmax(id)
}

/// Whether the function takes one value that is no number, and gives a number.
pub fn is_norm(library: &Library, id: FunId) -> bool {
    let function = &library.program[id];
    let on_data = |ty: &Type| matches!(ty, Type::Data(data, _) if *data != DataId::NAT);
    function.arity() == 1
        && *function.result_type() == Type::NAT
        && function.param_types().all(on_data)
}

/// Reads the questions off a branch.
pub struct BranchReader<'r> {
    pub library: &'r Library,
    pub branch: &'r Branch,
    pub variables: &'r [Variable],
}

impl BranchReader<'_> {
    /// The function, if the node is a call of a recursive one that could not be unfolded.
    fn stuck_function(&self, id: Id) -> Option<FunId> {
        let node = &self.branch.graph.nodes[id];
        let Head::Function(function, _) = node.term.head else { return None };
        let is_stuck = matches!(self.branch.unfoldings.get(&id), Some(Unfolding::Stuck(..)));
        (is_stuck
            && !node.is_twin
            && !self.library.is_argmax(function)
            && self.library.role(function) == Role::Recursive)
            .then_some(function)
    }

    pub fn norms(&self) -> Vec<FunId> {
        let mut found = Vec::new();
        for node in &self.branch.graph.nodes {
            if let Head::Function(id, _) = node.term.head
                && self.library.role(id) == Role::Recursive
                && is_norm(self.library, id)
                && !found.contains(&id)
            {
                found.push(id);
            }
        }
        found
    }

    pub fn questions(&self) -> Vec<Question> {
        let graph = &self.branch.graph;
        let mut all = Vec::new();
        for id in 0..graph.nodes.len() {
            let Some(function) = self.stuck_function(id) else { continue };
            let node = &graph.nodes[id];
            let has_literal = node.args.iter().any(|&arg| self.literal(arg).is_some());
            let ty = &node.term.ty;
            if *ty == Type::NAT {
                if !is_norm(self.library, function) {
                    all.extend(self.around_a_call(id));
                }
                all.extend(self.of_a_traversal(id, function));
                all.push(self.question(id, false, None));
                all.extend(has_literal.then(|| self.question(id, true, None)));
            } else if self.library.is_recursive(ty) {
                all.push(self.question(id, false, None));
            } else if graph.shape(id).is_some() {
                all.push(self.question(id, false, Some(false)));
                all.push(self.question(id, false, Some(true)));
                all.extend(has_literal.then(|| self.question(id, true, Some(true))));
            }
        }
        all
    }

    fn literal(&self, id: Id) -> Option<Term> {
        let shape = self.branch.term(self.branch.graph.shape(id)?);
        matches!(shape.head, Head::Number(2..)).then_some(shape)
    }

    /// `with_flags` is there if the shape is asked about, and says whether its flags stay as they are.
    fn question(&self, id: Id, with_literals: bool, with_flags: Option<bool>) -> Question {
        let node = &self.branch.graph.nodes[id];
        let mut variables = Vec::new();
        let mut args = Vec::new();
        for (position, &arg) in node.args.iter().enumerate() {
            let literal = self.literal(arg).filter(|_| with_literals);
            args.push(literal.unwrap_or_else(|| self.argument(id, position, &mut variables)));
        }
        let call = Term::new(&self.library.program, node.term.head.clone(), args);
        let shape = with_flags.map(|with_flags| self.shape(id, (true, with_flags), &mut variables));
        Question { variables, call, shape }
    }

    /// The question about a number, with the stuck call that gives one of its arguments left in.
    fn around_a_call(&self, id: Id) -> Option<Question> {
        let graph = &self.branch.graph;
        let node = &graph.nodes[id];
        let Unfolding::Stuck(on, _) = self.branch.unfoldings.get(&id)? else { return None };
        let inner = graph.members(*on).find(|&it| self.stuck_function(it).is_some())?;
        let at = node.args.iter().position(|&arg| graph.root(arg) == graph.root(inner))?;
        let Question { mut variables, call: inner, .. } = self.question(inner, false, None);
        let mut args = Vec::new();
        for position in 0..node.args.len() {
            args.push(if position == at {
                inner.clone()
            } else {
                self.argument(id, position, &mut variables)
            });
        }
        let call = Term::new(&self.library.program, node.term.head.clone(), args);
        Some(Question { variables, call, shape: None })
    }

    /// A traversal may go down a list while it keeps the whole at hand, as in `[f (delete x xs) | x <- xs]`.
    /// So this asks about the list in both places, or about one more element in the whole.
    fn of_a_traversal(&self, id: Id, function: FunId) -> Option<Question> {
        let (graph, program) = (&self.branch.graph, &self.library.program);
        let node = &graph.nodes[id];
        let Unfolding::Stuck(on, _) = self.branch.unfoldings.get(&id)? else { return None };
        let list = graph.root(*on);
        let ty = &graph.nodes[*on].term.ty;
        let mut alike =
            (0..node.args.len()).filter(|&at| graph.nodes[node.args[at]].term.ty == *ty);
        let (first, second) =
            (alike.next()?, alike.next().filter(|_| is_largest(self.library, function))?);
        let (whole, rest) =
            if graph.root(node.args[second]) == list { (first, second) } else { (second, first) };
        let Question { mut variables, call, .. } = self.question(id, false, None);
        let mut args = call.args.clone();
        if graph.root(node.args[whole]) == list {
            args[whole] = args[rest].clone();
        } else {
            let built = &graph.nodes[graph.shape(node.args[whole])?].term;
            let field = |it: &Term| {
                if it.ty == *ty {
                    args[whole].clone()
                } else {
                    part_of_result(&mut variables, &it.ty)
                }
            };
            args[whole] =
                Term::new(program, built.head.clone(), built.args.iter().map(field).collect());
        }
        Some(Question::about(Term::new(program, call.head.clone(), args), &variables))
    }

    /// A new variable for an argument of a call. A known function stays, with variables for its own.
    fn argument(&self, call: Id, position: usize, variables: &mut Vec<Variable>) -> Term {
        let (graph, program) = (&self.branch.graph, &self.library.program);
        let arg = graph.nodes[call].args[position];
        if let Some(known) =
            graph.members(arg).find(|&it| graph.nodes[it].term.is_partial(program) && it < call)
        {
            let node = &graph.nodes[known];
            let args = (0..node.args.len()).map(|at| self.argument(known, at, variables)).collect();
            return Term::new(program, node.term.head.clone(), args);
        }
        let Head::Function(id, _) = graph.nodes[call].term.head else {
            unreachable!("it is a call")
        };
        let is_equality = graph.members(arg).any(|it| {
            graph.nodes[it]
                .term
                .as_variable()
                .is_some_and(|index| self.variables[index].is_equality)
        });
        let name = program[id].param_name(position).clone();
        fresh(variables, Variable { name, ty: graph.nodes[arg].term.ty.clone(), is_equality })
    }

    fn shape(
        &self,
        id: Id,
        (is_whole, with_flags): (bool, bool),
        variables: &mut Vec<Variable>,
    ) -> Term {
        let graph = &self.branch.graph;
        let ty = &graph.nodes[id].term.ty;
        let built =
            graph.shape(id).filter(|_| !self.library.is_recursive(ty)).map(|it| &graph.nodes[it]);
        match built.filter(|node| is_whole || with_flags || !node.args.is_empty()) {
            Some(node) => {
                let part = |&arg: &Id| self.shape(arg, (false, with_flags), variables);
                let parts = node.args.iter().map(part).collect();
                Term::new(&self.library.program, node.term.head.clone(), parts)
            }
            None => part_of_result(variables, ty),
        }
    }
}

fn fresh(variables: &mut Vec<Variable>, variable: Variable) -> Term {
    let term = Term::variable(variables.len(), variable.ty.clone());
    variables.push(variable);
    term
}

pub fn part_of_result(variables: &mut Vec<Variable>, ty: &Type) -> Term {
    fresh(variables, Variable { name: Name::from("part"), ty: ty.clone(), is_equality: false })
}
