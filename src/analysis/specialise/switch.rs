//! What becomes of a match: its decision tree is followed where the value is known, and written
//! to the output where it is not.

use num_bigint::BigUint;
use unravel_lang::matching::{Branch, Head, Tree, decision_tree};
use unravel_lang::program::*;
use unravel_lang::text::Span;

use super::state::{Output, Position, Site, Specialiser, Then};
use super::value::{Frame, PartialValue};
use crate::analysis::record::{Address, Test, Turn};

const TREE_BUDGET: usize = 20_000;

/// The value at each place of a match that has been reached.
type Places = Vec<Option<PartialValue>>;
/// The output for a branch, given how much follows it and what does.
type Inside<'t, 'a> = &'t dyn Fn(&mut Specialiser<'a>, Position, Then<'_, 'a>) -> Output;

struct Match<'m> {
    case: &'m Case,
    frame: &'m Frame,
    span: Span,
    address: &'m Address,
}

impl<'a> Specialiser<'a> {
    pub(super) fn case(
        &mut self,
        case: &Case,
        frame: &Frame,
        site: Site,
        then: Then<'_, 'a>,
    ) -> Output {
        let Site { span, address, position, .. } = site;
        let it = &Match { case, frame, span, address };
        let (tree, count) = decision_tree(self.program, &case.alternatives, TREE_BUDGET)?;
        self.spend(case.alternatives.len())?;
        let tested = case.alternatives.len() > 1;
        if tested && !self.policy.strategy.splits {
            self.derivation.matches.entry(address.clone()).or_default().0 += 1;
        }
        let whole: Inside = &|this, position, then| {
            this.eval(
                &case.scrutinee,
                frame,
                if tested { Position::Last } else { Position::Operand },
                &|this, value| {
                    let mut places = vec![None; count];
                    places[0] = Some(value);
                    this.follow(it, &tree, places, position, then)
                },
            )
        };
        // A match on a match repeats what follows it, unless the two are joined first.
        let nested = tested && matches!(case.scrutinee.kind, ExprKind::Case(_));
        if nested { self.joined(it, position, then, whole) } else { whole(self, position, then) }
    }

    /// Runs `inside`, which branches. What follows goes into each branch, or else after them all.
    fn joined(
        &mut self,
        it: &Match,
        position: Position,
        then: Then<'_, 'a>,
        inside: Inside<'_, 'a>,
    ) -> Output {
        let gives_recursion = |each: &Alternative| self.gives_recursion(&each.body, it.frame);
        // After a join, it would no longer be known which function the match gave.
        if position == Position::Last
            || self.policy.strategy.splits
            || it.case.alternatives.iter().any(gives_recursion)
        {
            return inside(self, position, then);
        }
        self.derivation.matches.entry(it.address.clone()).or_default().1 += 1;
        let branches =
            inside(self, Position::Last, &|this, value| this.result(&value, it.span, it.address))?;
        self.bind("r", branches, then)
    }

    fn follow(
        &mut self,
        it: &Match,
        tree: &Tree,
        mut places: Places,
        position: Position,
        then: Then<'_, 'a>,
    ) -> Output {
        match self.descend(tree, &mut places) {
            Tree::Leaf { alternative, bindings } => {
                let bindings = bindings
                    .iter()
                    .filter_map(|&(local, place)| Some((local, places[place].clone()?)));
                let bindings: Vec<_> = bindings.collect();
                for (local, value) in &bindings {
                    self.rename(value, it.frame.function, *local);
                }
                self.eval(
                    &it.case.alternatives[*alternative].body,
                    &it.frame.bind(bindings),
                    position,
                    then,
                )
            }
            switch @ Tree::Switch { place, branches, otherwise } => {
                let subject = &it.address.then(Turn::Part(*place));
                let PartialValue::Var(tested) = places[*place].clone()? else {
                    let built = self.output(places[*place].as_ref()?, it.span, subject)?;
                    return self.bind("k", built, &|this, named| {
                        let mut places = places.clone();
                        places[*place] = Some(named);
                        this.follow(it, switch, places, position, then)
                    });
                };
                let write: Inside = &|this, position, then| {
                    let mut alternatives = Vec::new();
                    let (heads, complete) = this.heads(branches, otherwise.is_some());
                    for head in &heads {
                        alternatives.push(this.alternative(
                            tested,
                            subject,
                            head,
                            it.span,
                            &|this| this.follow(it, switch, places.clone(), position, then),
                        )?);
                    }
                    if !complete {
                        let body = this.supposing(subject, Test::IsNoneOf(heads), &|this| {
                            this.follow(it, otherwise.as_deref()?, places.clone(), position, then)
                        })?;
                        alternatives
                            .push(Alternative { pattern: PatternKind::Any.at(it.span), body });
                    }
                    Some(
                        ExprKind::case(
                            Sugar::Case,
                            ExprKind::Local(tested).at(it.span),
                            alternatives,
                        )
                        .at(it.span),
                    )
                };
                if it.case.alternatives.len() == 1 {
                    write(self, position, then)
                } else {
                    self.joined(it, position, then, write)
                }
            }
        }
    }

    /// A value that was only an intermediate result takes the first name that the source gives it.
    fn rename(&mut self, value: &PartialValue, function: FunId, local: Local) {
        if let PartialValue::Var(output) = value
            && output.index() >= self.params
            && !self.named.contains(output)
        {
            self.named.insert(*output);
            self.locals[output.index()] = self.program[function].locals[local.index()].clone();
        }
    }

    /// Follows the tree as far as the values are known.
    fn descend<'t>(&self, mut tree: &'t Tree, places: &mut Places) -> &'t Tree {
        while let Tree::Switch { place, branches, otherwise } = tree
            && let Some(PartialValue::Built(head, fields)) =
                places[*place].as_ref().map(|value| self.resolve(value))
        {
            let branch = |wanted: &Head| branches.iter().find(|branch| branch.head == *wanted);
            let found = match (branch(&head), &head) {
                (Some(branch), _) => Some((branch, fields.to_vec())),
                (None, Head::Nat(number)) if *number > BigUint::ZERO => {
                    branch(&Head::Con(ConId::SUC))
                        .map(|branch| (branch, vec![PartialValue::nat(number - 1u32)]))
                }
                // An unknown successor may be any literal but 0.
                (None, Head::Con(ConId::SUC))
                    if branches.iter().any(|branch| branch.head != Head::Nat(BigUint::ZERO)) =>
                {
                    break;
                }
                (None, _) => None,
            };
            tree = match (found, otherwise) {
                (Some((branch, fields)), _) => {
                    for (field, place) in fields.into_iter().zip(&mut places[branch.fields..]) {
                        *place = Some(field);
                    }
                    &branch.tree
                }
                (None, Some(otherwise)) => otherwise,
                (None, None) => break,
            };
        }
        tree
    }

    /// Whether the arguments are known well enough to choose among the function's clauses.
    pub(super) fn knows_clause(&self, function: FunId, args: &[PartialValue]) -> bool {
        let source = &self.program[function];
        let ExprKind::Case(case) = &source.body.kind else { return false };
        let argument = |expr: &Expr| match expr.kind {
            ExprKind::Local(local) => {
                source.params.iter().position(|&param| param == local).map(|at| args[at].clone())
            }
            _ => None,
        };
        let matched = match &case.scrutinee.kind {
            ExprKind::Tuple(parts) => parts
                .iter()
                .map(argument)
                .collect::<Option<_>>()
                .map(|all| PartialValue::built(Head::Tuple(parts.len()), all)),
            _ => argument(&case.scrutinee),
        };
        let known = matched.is_some()
            && args.iter().any(|arg| matches!(self.resolve(arg), PartialValue::Built(..)));
        let tree =
            known.then(|| decision_tree(self.program, &case.alternatives, TREE_BUDGET)).flatten();
        tree.is_some_and(|(tree, count)| {
            let mut places = vec![None; count];
            places[0] = matched;
            matches!(self.descend(&tree, &mut places), Tree::Leaf { .. })
        })
    }

    /// The heads to write alternatives for, and whether they are all that there are. Naming the
    /// few that a failed clause leaves tells the branch what the value is.
    fn heads(&self, branches: &[Branch], has_otherwise: bool) -> (Vec<Head>, bool) {
        let mut heads: Vec<Head> = branches.iter().map(|branch| branch.head.clone()).collect();
        let missing: Vec<Head> = match &heads[..] {
            _ if !has_otherwise => return (heads, true),
            [Head::Con(ConId::SUC)] => vec![Head::Nat(BigUint::ZERO)],
            [Head::Nat(number)] if *number == BigUint::ZERO => vec![Head::Con(ConId::SUC)],
            [Head::Con(id), ..] => self
                .program
                .siblings(*id)
                .iter()
                .map(|&id| Head::Con(id))
                .filter(|head| !heads.contains(head))
                .collect(),
            _ => return (heads, false),
        };
        let few = missing.len() <= if self.policy.strategy.splits { 2 } else { 1 };
        heads.extend(missing.into_iter().filter(|_| few));
        (heads, few)
    }

    fn alternative(
        &mut self,
        tested: Local,
        subject: &Address,
        head: &Head,
        span: Span,
        body: &dyn Fn(&mut Self) -> Output,
    ) -> Option<Alternative> {
        self.spend(1 + head.arity(self.program))?;
        let fields: Vec<Local> =
            (0..head.arity(self.program)).map(|_| self.fresh("x".into())).collect();
        let parts = fields.iter().map(|&field| PatternKind::Var(field).at(span)).collect();
        let pattern = match head {
            Head::Con(id) => PatternKind::Con(*id, parts),
            Head::Nat(number) => PatternKind::Nat(number.clone()),
            Head::Tuple(_) => PatternKind::Tuple(parts),
        };
        let before = self.known.insert(
            tested,
            PartialValue::Built(head.clone(), fields.into_iter().map(PartialValue::Var).collect()),
        );
        let body = match head {
            Head::Tuple(_) => body(self),
            _ => self.supposing(subject, Test::Is(head.clone()), body),
        };
        match before {
            Some(before) => self.known.insert(tested, before),
            None => self.known.remove(&tested),
        };
        Some(Alternative { pattern: pattern.at(span), body: body? })
    }

    /// Writes a match on `flag` with the same `inside` for each of its `heads`.
    pub(super) fn split(
        &mut self,
        flag: Local,
        subject: &Address,
        heads: &[Head],
        span: Span,
        inside: &dyn Fn(&mut Self) -> Output,
    ) -> Output {
        let alternatives =
            heads.iter().map(|head| self.alternative(flag, subject, head, span, inside));
        let alternatives = alternatives.collect::<Option<_>>()?;
        Some(ExprKind::case(Sugar::Case, ExprKind::Local(flag).at(span), alternatives).at(span))
    }
}
