//! Compiles a match by its decision tree, or, if that is too large, one alternative at a time.
//!
//! Each body is compiled once. One that several leaves reach finds its variables in registers
//! that are set aside for the match.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::compiler::{Compiler, Goal};
use crate::eval::bytecode::{Address, Instruction, Register, Run};
use crate::eval::value::{Tag, Value};
use crate::matching::{Branch, Head, Place, Tree, tree_of_patterns};
use crate::program::{Alternative, Case, ConId, ExprKind, Local, PatternKind, Prim};
use crate::text::Span;

/// The steps that a decision tree may take to build, for each alternative.
const STEPS_PER_ALTERNATIVE: usize = 500;
/// From this many branches on, a table is quicker than one test after another.
const MANY_BRANCHES: usize = 5;

/// Where the matched value is.
enum Subject {
    Whole(Register),
    /// A tuple that is taken apart at once is never built.
    Parts(Vec<Register>),
}

/// One tree that is being compiled.
struct Match<'p, 'm> {
    alternatives: &'p [Alternative],
    subject: &'m Subject,
    goal: Goal,
    /// Where to go with the value of a body, and where if no alternative matches.
    end: Address,
    unmatched: Address,
    places: HashMap<Place, Register>,
    /// The body of each alternative that several leaves reach.
    shared: Vec<Option<Address>>,
    shared_registers: Register,
}

impl<'p> Compiler<'p> {
    pub(super) fn case(&mut self, case: &'p Case, goal: Goal, mut free: Register) {
        let end = self.label();
        let alternatives = &case.alternatives[..];
        if let ExprKind::Prim(Prim::Compare(relation), operands) = &case.scrutinee.kind
            && let (Some(yes), Some(no)) = (taken(case, ConId::TRUE), taken(case, ConId::FALSE))
        {
            let otherwise = self.label();
            let holds = self.comparison(*relation, operands, otherwise, free);
            let (first, second) = if holds { (yes, no) } else { (no, yes) };
            self.body(first, goal, end, free);
            self.place(otherwise);
            self.expr(&second.body, goal, free);
            return self.place(end);
        }
        let takes_apart = |alternative: &Alternative| {
            matches!(alternative.pattern.kind, PatternKind::Tuple(_) | PatternKind::Any)
        };
        let subject = match &case.scrutinee.kind {
            ExprKind::Tuple(parts) if alternatives.iter().all(takes_apart) => {
                Subject::Parts(self.operands(parts, &mut free))
            }
            _ => Subject::Whole(self.operands(std::slice::from_ref(&case.scrutinee), &mut free)[0]),
        };
        let patterns = alternatives.iter().map(|alternative| &alternative.pattern);
        match tree_of_patterns(self.program, patterns, STEPS_PER_ALTERNATIVE * alternatives.len()) {
            Some((tree, _)) => self.alternatives(alternatives, tree, &subject, goal, end, free),
            None => {
                let anything = PatternKind::Any.at(Span::default());
                for one in alternatives.chunks(1) {
                    let patterns = [&one[0].pattern, &anything];
                    let (tree, _) = tree_of_patterns(self.program, patterns, usize::MAX)
                        .expect("a match that ends in `_` is exhaustive");
                    self.alternatives(one, tree, &subject, goal, end, free);
                }
            }
        }
        self.place(end);
    }

    fn body(&mut self, alternative: &'p Alternative, goal: Goal, end: Address, free: Register) {
        self.expr(&alternative.body, goal, free);
        if goal != Goal::Return {
            self.emit(Instruction::Jump { target: end });
        }
    }

    /// If none of the alternatives matches, the code goes on to what is emitted next.
    fn alternatives(
        &mut self,
        alternatives: &'p [Alternative],
        tree: Tree,
        subject: &Subject,
        goal: Goal,
        end: Address,
        free: Register,
    ) {
        let mut leaves = vec![0; alternatives.len() + 1];
        let mut set_aside = 0;
        tree.each_leaf(&mut |alternative, bindings| {
            leaves[alternative] += 1;
            if leaves[alternative] > 1 {
                set_aside = set_aside.max(bindings.len() as Register);
            }
        });
        let mut this = Match {
            alternatives,
            subject,
            goal,
            end,
            unmatched: self.label(),
            places: HashMap::new(),
            shared: leaves.iter().map(|&count| (count > 1).then(|| self.label())).collect(),
            shared_registers: free,
        };
        if let Subject::Whole(register) = subject {
            this.places.insert(0, *register);
        }
        self.tree(&mut this, tree, free + set_aside);
        for (alternative, label) in alternatives.iter().zip(this.shared) {
            let Some(label) = label else { continue };
            let mut locals = Vec::new();
            alternative.pattern.each_local(&mut |local| locals.push(local));
            locals.sort_unstable();
            self.registers.extend(locals.into_iter().zip(free..));
            self.place(label);
            self.body(alternative, goal, end, free + set_aside);
        }
        self.place(this.unmatched);
    }

    fn tree(&mut self, this: &mut Match<'p, '_>, tree: Tree, free: Register) {
        let (place, mut branches, otherwise) = match tree {
            Tree::Leaf { alternative, bindings } => {
                return self.leaf(this, alternative, bindings, free);
            }
            Tree::Switch { place, branches, otherwise } => (place, branches, otherwise),
        };
        if let (0, Subject::Parts(parts)) = (place, this.subject) {
            let only = branches.remove(0);
            this.places.extend((only.fields..).zip(parts.iter().copied()));
            return self.tree(this, only.tree, free);
        }
        // A last branch without fields needs no instruction at all.
        branches.sort_by_key(|branch| Reverse(branch.head.arity(self.program)));
        let from = this.places[&place];
        let starts: Vec<Address> = (0..=branches.len()).map(|_| self.label()).collect();
        let switched = branches.len() >= MANY_BRANCHES && self.switch(from, &branches, &starts);
        let last = branches.len() - 1;
        for (index, Branch { head, fields, tree }) in branches.into_iter().enumerate() {
            let width = head.arity(self.program) as Register;
            let certain = switched || index == last && otherwise.is_none();
            self.place(starts[index]);
            if width > 0 || !certain {
                self.test(&head, from, starts[index + 1], free);
            }
            this.places.extend((fields..).zip(free..free + width));
            self.tree(this, tree, free + width);
        }
        self.place(starts[last + 1]);
        if let Some(tree) = otherwise {
            self.tree(this, *tree, free);
        }
    }

    fn leaf(
        &mut self,
        this: &Match<'p, '_>,
        index: usize,
        mut bindings: Vec<(Local, Place)>,
        free: Register,
    ) {
        let Some(alternative) = this.alternatives.get(index) else {
            return self.emit(Instruction::Jump { target: this.unmatched });
        };
        bindings.sort_unstable();
        let bindings = bindings.into_iter().map(|(local, place)| (local, this.places[&place]));
        if let Some(target) = this.shared[index] {
            for ((_, from), to) in bindings.zip(this.shared_registers..) {
                self.emit(Instruction::Move { to, from });
            }
            return self.emit(Instruction::Jump { target });
        }
        self.registers.extend(bindings);
        self.body(alternative, this.goal, this.end, free);
    }

    /// Emits a jump through a table, unless a head is a big number. The last start is the default.
    fn switch(&mut self, from: Register, branches: &[Branch], starts: &[Address]) -> bool {
        let case = |(branch, &start): (&Branch, _)| Some((word(&branch.head)?, start));
        let cases: Option<Vec<_>> = branches.iter().zip(starts).map(case).collect();
        let Some(mut cases) = cases else { return false };
        cases.sort_unstable();
        let cases = Run::append(&mut self.code.cases, cases);
        self.emit(Instruction::Switch { from, cases, otherwise: starts[branches.len()] });
        true
    }

    /// Tests for a head, and puts its fields in the registers from `to` on.
    fn test(&mut self, head: &Head, from: Register, otherwise: Address, to: Register) {
        let width = head.arity(self.program) as u32;
        self.reach(to + width);
        let instruction = match (head, word(head), width) {
            (Head::Con(ConId::SUC), ..) => Instruction::IfPositive { to, from, otherwise },
            (_, Some(value), 0) => Instruction::IfIs { from, value, otherwise },
            (_, Some(value), 2) => Instruction::IfPair { to, from, tag: value.tag(), otherwise },
            (_, Some(value), _) => {
                Instruction::IfTag { to, from, tag: value.tag(), width, otherwise }
            }
            (Head::Nat(big), ..) => {
                self.number(big, to);
                Instruction::IfEqual { left: from, right: to, otherwise }
            }
            _ => unreachable!("only a number can be too big for a word"),
        };
        self.emit(instruction);
    }
}

/// The [`Value::head`] of the values that have this head.
fn word(head: &Head) -> Option<Value> {
    match head {
        Head::Con(id) => Some(Tag::constructor(*id).at(0)),
        Head::Tuple(width) => Some(Tag::tuple(*width).at(0)),
        Head::Nat(number) => Value::small(number),
    }
}

/// The alternative that names `truth`, if none before it could match.
fn taken(case: &Case, truth: ConId) -> Option<&Alternative> {
    let named = case.alternatives.iter().map_while(|each| match each.pattern.kind {
        PatternKind::Con(id, _) => Some((id, each)),
        _ => None,
    });
    named.take(2).find(|&(id, _)| id == truth).map(|(_, alternative)| alternative)
}
