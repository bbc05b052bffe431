//! Walks over core expressions.

use super::tree::*;

macro_rules! each_child {
    ($kind:expr, $visit:ident, $iter:ident) => {
        match $kind {
            ExprKind::Local(_) | ExprKind::Literal(_) => {}
            ExprKind::Build(_, parts) | ExprKind::List(parts) => {
                for part in parts {
                    $visit(part);
                }
            }
            ExprKind::Arithmetic(_, operands)
            | ExprKind::Compare(_, operands)
            | ExprKind::Same(operands)
            | ExprKind::Step(_, operands) => {
                for operand in operands.$iter() {
                    $visit(operand);
                }
            }
            ExprKind::Call(_, args) => {
                for arg in args {
                    if let Argument::Value(value) = arg {
                        $visit(value);
                    }
                }
            }
            ExprKind::Apply(head, args) => {
                $visit(head);
                for arg in args {
                    $visit(arg);
                }
            }
            ExprKind::Lambda(_, inner) | ExprKind::By(inner, _) => $visit(inner),
            ExprKind::Case(scrutinee, alternatives) => {
                $visit(scrutinee);
                for (_, body) in alternatives {
                    $visit(body);
                }
            }
        }
    };
}

/// Something that an expression refers to.
#[derive(Clone, Copy)]
pub enum Mention {
    Value(Local),
    /// A variable in a bound or a proof.
    Size(Local),
    Definition(DefId),
}

impl ExprKind {
    pub fn at(self, place: Place) -> Expr {
        Expr { kind: self, place }
    }
}

impl Expr {
    pub fn each_child<'e>(&'e self, mut visit: impl FnMut(&'e Expr)) {
        each_child!(&self.kind, visit, iter)
    }

    pub fn each_child_mut<'e>(&'e mut self, mut visit: impl FnMut(&'e mut Expr)) {
        each_child!(&mut self.kind, visit, iter_mut)
    }

    pub fn each_mention(&self, visit: &mut impl FnMut(Mention)) {
        match &self.kind {
            ExprKind::Local(local) => visit(Mention::Value(*local)),
            ExprKind::By(_, proofs) => {
                for proof in proofs {
                    proof.each_mention(visit);
                }
            }
            ExprKind::Call(callee, args) => {
                visit(match *callee {
                    Callee::Definition(id) | Callee::Hypothesis { definition: id, .. } => {
                        Mention::Definition(id)
                    }
                    Callee::Continuation(local) => Mention::Value(local),
                });
                for arg in args {
                    if let Argument::Bound(size) = arg {
                        size.each_mention(visit);
                    }
                }
            }
            _ => {}
        }
        self.each_child(|child| child.each_mention(visit));
    }
}

impl Definition {
    /// One that is in no group, has no induction, and is not erased.
    pub fn plain(name: Name, contract: Contract, body: Expr, locals: Vec<Name>) -> Definition {
        Definition {
            name,
            place: body.place,
            groups: Vec::new(),
            inductions: Vec::new(),
            contract,
            equalities: 0,
            is_erased: false,
            has_terms: false,
            body,
            locals,
        }
    }
}

impl Pattern {
    pub fn variables(&self) -> Vec<Local> {
        match self {
            Pattern::Var(local) => vec![*local],
            Pattern::As(local, inner) => [vec![*local], inner.variables()].concat(),
            Pattern::Literal(_) => Vec::new(),
            Pattern::Build(_, parts) => parts.iter().flat_map(Pattern::variables).collect(),
        }
    }
}

impl Proof {
    fn each_mention(&self, visit: &mut impl FnMut(Mention)) {
        match self {
            Proof::Sum(terms) => {
                for (_, fact) in terms {
                    fact.each_mention(visit);
                }
            }
            Proof::Cases(cases) => {
                for (fact, proof) in cases.iter() {
                    fact.each_mention(visit);
                    proof.each_mention(visit);
                }
            }
        }
    }
}

impl Contract {
    /// The type variable that each of the first `count` parameters compares.
    pub fn compared(&self, count: usize) -> impl Iterator<Item = usize> {
        self.params[..count].iter().filter_map(|(_, sort)| {
            let Sort::Value(Type::Arrow(ends)) = sort else { return None };
            if let Type::Var(index) = ends.0 { Some(index) } else { None }
        })
    }

    pub fn each_mention(&self, visit: &mut impl FnMut(Mention)) {
        let promised = self.ensures.iter().flat_map(|promise| &promise.facts);
        for fact in self.requires.iter().chain(promised) {
            fact.each_mention(visit);
        }
        for Statement(id, locals) in self.statements() {
            Size::Call(*id, locals.clone()).each_mention(visit);
        }
        for (_, sort) in &self.params {
            if let Sort::Continuation(inner) = sort {
                inner.each_mention(visit);
            }
        }
    }

    fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.conditions.iter().chain(self.ensures.iter().flat_map(|promise| &promise.statements))
    }

    /// Whether it says something that is not about sizes and norms alone.
    fn has_terms(&self) -> bool {
        let promised = self.ensures.iter().flat_map(|promise| &promise.facts);
        let inner = |sort: &Sort| matches!(sort, Sort::Continuation(inner) if inner.has_terms());
        self.statements().next().is_some()
            || self.requires.iter().chain(promised).any(|it| it.0.has_terms() || it.2.has_terms())
            || self.params.iter().any(|(_, sort)| inner(sort))
    }
}

impl Expr {
    pub fn has_steps(&self) -> bool {
        let mut found = matches!(self.kind, ExprKind::Same(_) | ExprKind::Step(..));
        self.each_child(|child| found = found || child.has_steps());
        found
    }
}

impl Program {
    /// Sets [`Definition::has_terms`] wherever a definition, or a contract that it must meet, has any.
    pub fn find_terms(&mut self) {
        let has_terms = |contract: &Contract| {
            let mut found = contract.has_terms();
            // An erased definition is no norm, whatever its type.
            contract.each_mention(&mut |mention| {
                found |= matches!(mention, Mention::Definition(id) if self[id].is_erased);
            });
            found
        };
        let in_contract: Vec<bool> =
            self.definitions.iter().map(|it| has_terms(&it.contract)).collect();
        let in_any = in_contract.contains(&true);
        for (definition, &own) in self.definitions.iter_mut().zip(&in_contract) {
            definition.has_terms = own || definition.is_erased || definition.body.has_steps();
            if in_any {
                definition.body.each_mention(&mut |mention| {
                    if let Mention::Definition(id) = mention {
                        definition.has_terms |= in_contract[id.index()];
                    }
                });
            }
        }
    }
}

impl Fact {
    fn each_mention(&self, visit: &mut impl FnMut(Mention)) {
        self.0.each_mention(visit);
        self.2.each_mention(visit);
    }
}

impl Size {
    fn each_mention(&self, visit: &mut impl FnMut(Mention)) {
        match self {
            Size::Of(local) => visit(Mention::Size(*local)),
            Size::Literal(_) => {}
            Size::Arithmetic(_, operands) => {
                operands[0].each_mention(visit);
                operands[1].each_mention(visit);
            }
            Size::Power(_, exponent) => exponent.each_mention(visit),
            Size::Call(id, locals) => {
                visit(Mention::Definition(*id));
                for &local in locals {
                    visit(Mention::Size(local));
                }
            }
        }
    }

    fn has_terms(&self) -> bool {
        match self {
            Size::Of(_) | Size::Literal(_) => false,
            Size::Arithmetic(_, operands) => operands.iter().any(Size::has_terms),
            Size::Power(_, exponent) => exponent.has_terms(),
            Size::Call(_, locals) => locals.len() != 1,
        }
    }

    pub fn arithmetic(operator: Operator, left: Size, right: Size) -> Size {
        Size::Arithmetic(operator, Box::new([left, right]))
    }

    /// `scale * size + offset`.
    pub fn scaled(scale: usize, size: Size, offset: usize) -> Size {
        let product = Size::arithmetic(Operator::Multiply, Size::Literal(scale.into()), size);
        Size::sum([product].into_iter().chain((offset > 0).then(|| Size::Literal(offset.into()))))
    }

    /// The sum of the parts, or 0 if there are none.
    pub fn sum(parts: impl IntoIterator<Item = Size>) -> Size {
        let sum = parts.into_iter().reduce(|sum, part| Size::arithmetic(Operator::Add, sum, part));
        sum.unwrap_or(Size::Literal(0u32.into()))
    }
}
