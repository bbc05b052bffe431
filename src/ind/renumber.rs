//! Changes the numbers by which a definition mentions the others.

use super::tree::*;

type Numbering<'n> = &'n dyn Fn(DefId) -> DefId;

impl Definition {
    pub fn renumber(&mut self, new: Numbering) {
        contract(&mut self.contract, new);
        expr(&mut self.body, new);
    }
}

fn contract(it: &mut Contract, new: Numbering) {
    for (_, sort) in &mut it.params {
        if let Sort::Continuation(inner) = sort {
            contract(inner, new);
        }
    }
    let promised = it.ensures.iter_mut().map(|it| (&mut it.facts, &mut it.statements));
    for (facts, statements) in promised.chain([(&mut it.requires, &mut it.conditions)]) {
        for each in facts {
            fact(each, new);
        }
        for Statement(id, _) in statements {
            *id = new(*id);
        }
    }
}

fn expr(it: &mut Expr, new: Numbering) {
    match &mut it.kind {
        ExprKind::Call(callee, args) => {
            if let Callee::Definition(id) | Callee::Hypothesis { definition: id, .. } = callee {
                *id = new(*id);
            }
            for arg in args {
                if let Argument::Bound(bound) = arg {
                    size(bound, new);
                }
            }
        }
        ExprKind::By(_, proofs) => {
            for each in proofs {
                proof(each, new);
            }
        }
        _ => {}
    }
    it.each_child_mut(|child| expr(child, new));
}

fn proof(it: &mut Proof, new: Numbering) {
    match it {
        Proof::Sum(terms) => {
            for (_, cited) in terms {
                fact(cited, new);
            }
        }
        Proof::Cases(cases) => {
            for (supposed, case) in &mut **cases {
                fact(supposed, new);
                proof(case, new);
            }
        }
    }
}

fn fact(Fact(left, _, right): &mut Fact, new: Numbering) {
    size(left, new);
    size(right, new);
}

fn size(it: &mut Size, new: Numbering) {
    match it {
        Size::Of(_) | Size::Literal(_) => {}
        Size::Arithmetic(_, operands) => {
            size(&mut operands[0], new);
            size(&mut operands[1], new);
        }
        Size::Power(_, exponent) => size(exponent, new),
        Size::Call(id, _) => *id = new(*id),
    }
}
