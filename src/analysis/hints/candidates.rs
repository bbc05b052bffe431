//! The numbers that might go down in a function that has no stated measure.
//!
//! They are made of its *quantities*: each parameter that is a number, the counts of each other one,
//! and what its tests compare. A candidate is one of those, or a sum or a difference.

use hashbrown::HashMap;
use indexmap::IndexSet;
use unravel_lang::program::*;

use super::claims::variable;
use super::helper::Helper;
use super::part::Part;
use super::paths::PathStep;
use crate::analysis::calls::norm_applies;
use crate::analysis::lemmas::{Count, call, expression, is_norm};

/// How many functions that the user wrote are tried as norms of one value.
const MOST_NORMS: usize = 3;
const MOST_LIMITS: usize = 3;
const MOST_QUANTITIES: usize = 24;
/// Only so many quantities are combined in pairs; and with so few, one of a pair may count twice.
const MOST_PAIRED: usize = 12;
const FEW: usize = 5;
/// How many of the functions that a recursion leads to are read for norms and limits.
const MOST_CALLEES: usize = 200;
const LARGEST_QUANTITY: usize = 16;

/// How a message names a value: as an expression if there is one, and else in words.
#[derive(Clone)]
enum Wording {
    Code(Phrase),
    Words(String),
}

impl Wording {
    fn text(&self) -> String {
        match self {
            Wording::Code(phrase) => format!("`{}`", String::from(phrase.clone())),
            Wording::Words(words) => words.clone(),
        }
    }

    fn with(self, operator: Operator, other: Wording) -> Wording {
        match (self, other) {
            (Wording::Code(a), Wording::Code(b)) => Wording::Code(a.operation(operator, b)),
            (a, b) => {
                let word = if operator == Operator::Add { "plus" } else { "less" };
                Wording::Words(format!("{} {word} {}", a.text(), b.text()))
            }
        }
    }
}

#[derive(Clone)]
pub struct Quantity {
    pub expr: Expr,
    wording: Wording,
    /// The function that it applies to a parameter, or to a part of one.
    pub norm: Option<FunId>,
}

/// The sum of some quantities, by their positions, less another.
#[derive(Clone)]
pub struct Candidate {
    pub plus: Vec<usize>,
    plus_one: bool,
    pub minus: Option<usize>,
}

pub struct Candidates {
    /// It has the parameters and the variables that the quantities mention.
    pub owner: Function,
    pub quantities: Vec<Quantity>,
    /// The simplest come first.
    pub all: Vec<Candidate>,
}

impl Candidate {
    fn sum(plus: Vec<usize>) -> Candidate {
        Candidate { plus, plus_one: false, minus: None }
    }

    pub fn includes(&self, other: &Candidate) -> bool {
        // Where a difference may reach 0, one more is another measure.
        self.plus_one == other.plus_one
            && other.plus.iter().all(|it| self.plus.contains(it))
            && other.minus.is_none_or(|it| self.minus == Some(it))
    }

    pub fn value(&self, quantities: &[u64]) -> u64 {
        let sum = self
            .plus
            .iter()
            .fold(u64::from(self.plus_one), |sum, &at| sum.saturating_add(quantities[at]));
        sum.saturating_sub(self.minus.map_or(0, |at| quantities[at]))
    }
}

pub fn arithmetic(operator: Operator, a: Expr, b: Expr) -> Expr {
    let span = a.span;
    ExprKind::Prim(operator.into(), Box::new([a, b])).at(span)
}

impl Candidates {
    /// The parts of a stated measure.
    pub fn stated(function: &Function) -> Candidates {
        let wording = Wording::Words("its stated measure".into());
        let quantity =
            |part: &Expr| Quantity { expr: part.clone(), wording: wording.clone(), norm: None };
        let quantities: Vec<Quantity> = function.measure.iter().map(quantity).collect();
        let all = (0..quantities.len()).map(|at| Candidate::sum(vec![at])).collect();
        Candidates { owner: function.clone(), quantities, all }
    }

    /// A candidate as an expression, and as a message names it.
    pub fn written(&self, index: usize) -> (Expr, String) {
        let Candidate { plus, plus_one, minus } = &self.all[index];
        let Quantity { mut expr, mut wording, .. } = self.quantities[plus[0]].clone();
        let one = Quantity {
            expr: ExprKind::Nat(1u32.into()).at(expr.span),
            wording: Wording::Code(Phrase::atom(1)),
            norm: None,
        };
        let added =
            plus[1..].iter().map(|&at| &self.quantities[at]).chain(plus_one.then_some(&one));
        let taken = minus.map(|at| (Operator::Monus, &self.quantities[at]));
        for (operator, other) in added.map(|it| (Operator::Add, it)).chain(taken) {
            expr = arithmetic(operator, expr, other.expr.clone());
            wording = wording.with(operator, other.wording.clone());
        }
        (expr, wording.text())
    }
}

/// What the functions of a recursion, and those that they lead to, say about numbers.
pub struct Vocabulary {
    norms: Vec<FunId>,
    /// The constants that something is compared with.
    limits: Vec<Expr>,
    pub literals: Vec<u64>,
}

fn compared(expr: &Expr) -> Vec<&Expr> {
    let mut sides = Vec::new();
    expr.walk(&mut |part| {
        if let ExprKind::Prim(Prim::Compare(_), both) = &part.kind {
            sides.extend(&**both);
        }
    });
    sides
}

/// Whether it is small, and binds no variable, so that it can be written anywhere.
fn is_simple(expr: &Expr) -> bool {
    let mut binds = false;
    expr.walk(&mut |part| binds |= matches!(part.kind, ExprKind::Case(_) | ExprKind::Lambda(..)));
    !binds && expr.node_count() <= LARGEST_QUANTITY
}

/// The sides of the comparisons on the way to a call that depend on nothing but the parameters.
fn tested(part: &Part) -> Vec<Expr> {
    let mut found = Vec::new();
    for way in &part.ways {
        let mut named: HashMap<Local, Expr> = HashMap::new();
        let over_params = |expr: &Expr, named: &HashMap<Local, Expr>| {
            let mut expr = Some(expr).filter(|it| is_simple(it))?.clone();
            expr.walk_mut(&mut |it| {
                if let ExprKind::Local(local) = it.kind
                    && let Some(value) = named.get(&local)
                {
                    *it = value.clone();
                }
            });
            let is_closed =
                expr.free_locals().iter().all(|it| part.body.function.params.contains(it));
            (is_closed && is_simple(&expr)).then_some(expr)
        };
        for step in &way.path {
            let PathStep::Match { value, pattern, .. } = step else { continue };
            found.extend(compared(value).into_iter().filter_map(|it| over_params(it, &named)));
            if let PatternKind::Var(local) = pattern.kind {
                named.extend(over_params(value, &named).map(|it| (local, it)));
            }
        }
    }
    found.retain(|it| !matches!(it.kind, ExprKind::Local(_)) && !it.free_locals().is_empty());
    found
}

/// A parameter or a part of one, with the patterns that lead to it.
struct Component {
    local: Local,
    ty: Type,
    wording: Wording,
    matches: Vec<(Local, Pattern)>,
}

impl Helper<'_> {
    /// It has nothing that the functions do not lead to, so that no other definition bears on a verdict.
    pub fn vocabulary(&self, parts: &[Part]) -> Vocabulary {
        let program = self.program();
        let mut reached: IndexSet<FunId> = parts.iter().map(|it| it.body.id).collect();
        let mut vocabulary =
            Vocabulary { norms: Vec::new(), limits: Vec::new(), literals: Vec::new() };
        let mut done = 0;
        while let Some(&id) = reached.get_index(done).filter(|_| done < MOST_CALLEES) {
            done += 1;
            program[id].body.each_call(|call| _ = reached.insert(call.function));
            for side in compared(&program[id].body) {
                let is_small = matches!(&side.kind, ExprKind::Nat(number) if number.bits() < 2);
                if side.free_locals().is_empty()
                    && is_simple(side)
                    && !is_small
                    && self.can_mention(side)
                {
                    vocabulary.limits.push(side.clone());
                }
            }
            program[id].body.walk(&mut |part| {
                if let ExprKind::Nat(number) = &part.kind {
                    vocabulary
                        .literals
                        .extend(u64::try_from(number).ok().filter(|it| (8..1 << 32).contains(it)));
                }
            });
        }
        let of_prelude = (0..program.prelude_functions as u32).map(FunId);
        reached.extend(of_prelude.filter(|id| self.analysis.norms.contains(id)));
        reached.retain(|&id| self.is_usable(id) && is_norm(&self.prover.library, id));
        vocabulary.norms = reached.into_iter().collect();
        vocabulary
    }

    /// The parameters, with the fields of a tuple or a record in its place.
    fn components(&self, owner: &mut Function) -> Vec<Component> {
        let mut pending: Vec<Component> = Vec::new();
        for (at, ty) in owner.param_types().enumerate() {
            let wording = Wording::Code(Phrase::atom(owner.param_name(at)));
            pending.push(Component {
                local: owner.params[at],
                ty: ty.clone(),
                wording,
                matches: Vec::new(),
            });
        }
        pending.reverse();
        let mut found = Vec::new();
        while let Some(whole) = pending.pop() {
            let (constructor, fields) = match &whole.ty {
                Type::Tuple(parts) => (None, parts.clone()),
                Type::Data(data, arguments) if !self.prover.library.is_recursive(&whole.ty) => {
                    match self.program()[*data].constructors[..] {
                        [only] => (Some(only), self.program().fields_at(only, arguments)),
                        _ => (None, Vec::new()),
                    }
                }
                _ => (None, Vec::new()),
            };
            if fields.is_empty() || whole.matches.len() == 2 {
                found.push(whole);
                continue;
            }
            let first = owner.locals.len() as u32;
            owner.locals.extend(fields.iter().map(|_| Name::from("x")));
            let span = owner.span;
            let parts = (first..owner.locals.len() as u32)
                .map(|it| PatternKind::Var(Local(it)).at(span))
                .collect();
            let pattern = match constructor {
                Some(id) => PatternKind::Con(id, parts).at(span),
                None => PatternKind::Tuple(parts).at(span),
            };
            for (at, ty) in fields.into_iter().enumerate().rev() {
                pending.push(Component {
                    local: Local(first + at as u32),
                    ty,
                    wording: Wording::Words(format!("part {} of {}", at + 1, whole.wording.text())),
                    matches: [&whole.matches[..], &[(whole.local, pattern.clone())]].concat(),
                });
            }
        }
        found
    }

    fn quantities_of(
        &mut self,
        it: &Component,
        vocabulary: &Vocabulary,
        owner: &Function,
    ) -> Vec<Quantity> {
        let span = owner.span;
        let quantity = |norm: Option<FunId>, wording| {
            let value = variable(it.local, span);
            let inner = norm.map_or(value.clone(), |id| call(id, vec![value], span));
            let around = |inner, (whole, pattern): &(Local, Pattern)| {
                ExprKind::bind(pattern.clone(), variable(*whole, span), inner).at(span)
            };
            Quantity { expr: it.matches.iter().rfold(inner, around), wording, norm }
        };
        if it.ty == Type::NAT {
            return vec![quantity(None, it.wording.clone())];
        }
        let mut found = Vec::new();
        let norms = vocabulary.norms.iter().filter(|&&id| norm_applies(self.program(), id, &it.ty));
        for &norm in norms.take(MOST_NORMS) {
            let name = self.program().show_function(norm);
            found.push(quantity(
                Some(norm),
                match &it.wording {
                    Wording::Code(phrase) => {
                        Wording::Code(Phrase::atom(name).applied([phrase.clone()]))
                    }
                    Wording::Words(words) => Wording::Words(format!("the `{name}` of {words}")),
                },
            ));
        }
        for count in [Count::Spine, Count::Cells, Count::Constructors, Count::Size] {
            let id = self.prover.library.count(&it.ty, count);
            if id.is_some() && found.iter().all(|other| other.norm != id) {
                let words = match count {
                    Count::Size => "the size of",
                    Count::Cells => "the length of",
                    _ => "the number of constructors in",
                };
                found.push(quantity(id, Wording::Words(format!("{words} {}", it.wording.text()))));
            }
        }
        found
    }

    /// Only the quantities, since some of those may turn out to be the same.
    pub fn quantities(&mut self, part: &Part, vocabulary: &Vocabulary) -> Candidates {
        let mut owner = part.body.function.clone();
        let mut quantities = Vec::new();
        for component in self.components(&mut owner) {
            quantities.extend(self.quantities_of(&component, vocabulary, &owner));
        }
        let limits = vocabulary.limits.iter().take(MOST_LIMITS).cloned();
        for expr in limits.chain(tested(part)).filter(|it| self.can_mention(it)) {
            let phrase = expression(&self.prover.library, &owner, &expr);
            let wording =
                phrase.map_or(Wording::Words("a number that it tests".into()), Wording::Code);
            let norm = match &expr.kind {
                ExprKind::Call(made) if is_norm(&self.prover.library, made.function) => {
                    Some(made.function)
                }
                _ => None,
            };
            quantities.push(Quantity { expr, wording, norm });
        }
        quantities.truncate(MOST_QUANTITIES);
        Candidates { owner, quantities, all: Vec::new() }
    }
}

/// The sums and differences of these quantities. One that `is_constant` is only a limit to rise to.
pub fn combinations(distinct: &[usize], is_constant: impl Fn(usize) -> bool) -> Vec<Candidate> {
    let varying: Vec<usize> = distinct.iter().copied().filter(|&at| !is_constant(at)).collect();
    let paired = &varying[..varying.len().min(MOST_PAIRED)];
    let limits: Vec<usize> =
        distinct.iter().copied().filter(|&at| is_constant(at) || paired.contains(&at)).collect();
    let mut all: Vec<Candidate> = varying.iter().map(|&at| Candidate::sum(vec![at])).collect();
    for plus_one in [false, true] {
        for &high in &limits {
            let lows = paired.iter().filter(|&&low| low != high);
            all.extend(lows.map(|&low| Candidate { plus: vec![high], plus_one, minus: Some(low) }));
        }
    }
    for (at, &b) in paired.iter().enumerate() {
        all.extend(paired[..at].iter().map(|&a| Candidate::sum(vec![a, b])));
    }
    for (at, &c) in paired.iter().enumerate().filter(|_| paired.len() <= 2 * FEW) {
        for (before, &b) in paired[..at].iter().enumerate() {
            all.extend(paired[..before].iter().map(|&a| Candidate::sum(vec![a, b, c])));
        }
    }
    for &a in paired.iter().filter(|_| paired.len() <= FEW) {
        all.extend(paired.iter().filter(|&&b| b != a).map(|&b| Candidate::sum(vec![a, a, b])));
    }
    all
}
