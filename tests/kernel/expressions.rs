//! Makes random expressions and patterns. Each aims at a type, and now and then slips.

use crate::choices::Feature;
use crate::items::{Generator, OPERATORS, RELATIONS, as_function, final_result};
use crate::syntax::*;

const LOCALS: [Name; 12] = ["a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7", "a8", "a9", "aa", "ab"];

#[derive(Clone, Copy)]
enum Form {
    Variable,
    Introduce,
    Apply,
    Call,
    Operation,
    Case,
    Let,
    LetFunction,
    LetCall,
    LetWrapper,
}

/// Whether `wanted` is an instance of `general`. What that takes is added to `instance`.
fn fits(general: &Type, wanted: &Type, instance: &mut Vec<(Name, Type)>) -> bool {
    match (general, wanted) {
        (Type::Variable(name), _) => match instance.iter().find(|(own, _)| own == name) {
            Some((_, chosen)) => chosen == wanted,
            None => {
                instance.push((name, wanted.clone()));
                true
            }
        },
        (Type::Applied(f, xs), Type::Applied(g, ys)) => {
            f == g && xs.iter().zip(ys).all(|(x, y)| fits(x, y, instance))
        }
        (Type::Applied(..), Type::Variable(_)) => false,
    }
}

impl Generator<'_> {
    /// An expression that may carry a proof.
    pub fn result(&mut self, ty: &Type, depth: usize) -> Expr {
        let expr = self.expr(ty, depth);
        match self.choices.uses(Feature::Facts, 8) {
            true => Expr::By(Box::new(expr), self.proof(1)),
            false => expr,
        }
    }

    fn expr(&mut self, ty: &Type, depth: usize) -> Expr {
        if self.choices.slips() {
            let other = self.useful_type();
            return self.expr(&other, depth.saturating_sub(1));
        }
        // A lambda costs no depth, so that callbacks can nest as deeply as calls do.
        if ty.as_arrow().is_some() && !self.choices.one_in(4) {
            return self.introduce(ty, |this, to| this.expr(to, depth)).expect("it is a function");
        }
        let with = |feature| usize::from(self.choices.has(feature));
        let forms = [
            (2, Form::Variable),
            (1, Form::Introduce),
            (8, Form::Apply),
            (6, Form::Call),
            (1, Form::Operation),
            (5 * with(Feature::Matches), Form::Case),
            (2, Form::Let),
            (2 * with(Feature::Lambdas), Form::LetFunction),
            (8, Form::LetCall),
            (4 * with(Feature::Lambdas), Form::LetWrapper),
        ];
        for _ in 0..depth.min(1) * 3 {
            let made = match self.choices.weighted(&forms) {
                Form::Variable => self.variable(ty),
                Form::Introduce => self.introduce(ty, |this, part| this.expr(part, depth - 1)),
                Form::Apply => self.apply(ty, depth - 1),
                Form::Call => self.call(ty, depth - 1),
                Form::Operation => self.operation(ty, depth - 1),
                Form::Case => Some(self.case(ty, depth - 1)),
                Form::Let => {
                    let bound = self.useful_type();
                    Some(self.binding(bound, ty, depth - 1))
                }
                Form::LetCall => self.let_call(ty, depth - 1),
                Form::LetWrapper => self.let_wrapper(ty, depth - 1),
                Form::LetFunction => {
                    let result =
                        if self.choices.one_in(3) { self.useful_type() } else { ty.clone() };
                    let function = Type::arrow(self.useful_type(), result);
                    Some(self.binding(function, ty, depth - 1))
                }
            };
            if let Some(expr) = made {
                return expr;
            }
        }
        self.variable(ty).unwrap_or_else(|| self.constant(ty, 1))
    }

    /// A small value, made of constructors where the type has any.
    pub fn constant(&mut self, ty: &Type, depth: usize) -> Expr {
        if let Some((first, _)) =
            ty.constructors().first().filter(|it| depth == 0 && it.1.is_empty())
        {
            return if *first == "0" { Expr::Literal(0) } else { Expr::Build(first, Vec::new()) };
        }
        let part = |this: &mut Self, part: &Type| {
            this.variable(part).unwrap_or_else(|| this.constant(part, depth.saturating_sub(1)))
        };
        self.introduce(ty, part).or_else(|| self.variable(ty)).unwrap_or(Expr::Literal(0))
    }

    fn variable(&mut self, ty: &Type) -> Option<Expr> {
        let careless = self.choices.slips();
        let mut fitting = self.visible();
        fitting.retain(|(_, sort)| match sort {
            Sort::Value(own) => own == ty,
            Sort::Bound(own) => careless && own.as_ref().unwrap_or(&NAT) == ty,
            Sort::Continuation(_) => false,
        });
        self.choices.recent(&fitting).map(|(name, _)| Expr::Variable(name))
    }

    /// A lambda, a literal or a constructor.
    fn introduce(&mut self, ty: &Type, part: impl Fn(&mut Self, &Type) -> Expr) -> Option<Expr> {
        if let Some((from, to)) = ty.as_arrow() {
            let param = self.bind(from.clone());
            let body = part(self, to);
            self.scope.pop();
            return Some(Expr::Lambda(vec![param], Box::new(body)));
        }
        if *ty == NAT && !self.choices.one_in(4) {
            return Some(Expr::Literal(self.choices.below(4) as u64));
        }
        let (head, fields) = self.choices.recent(&ty.constructors())?;
        Some(match head {
            "0" => Expr::Literal(0),
            _ => Expr::Build(head, fields.iter().map(|field| part(self, field)).collect()),
        })
    }

    fn bind(&mut self, ty: Type) -> Name {
        let name = match self.choices.uses(Feature::Shadowing, 3) {
            true => self.choices.pick(&["x", "y", "a0", "a1", "a2"]),
            false => LOCALS[self.scope.len() % LOCALS.len()],
        };
        self.scope.push((name, Sort::Value(ty)));
        name
    }

    /// A variable that is a function, applied until it has the type.
    fn apply(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let mut fitting = Vec::new();
        for (name, sort) in self.visible() {
            let Sort::Value(whole) = sort else { continue };
            let (mut rest, mut params) = (&whole, Vec::new());
            while let Some((from, to)) = rest.as_arrow() {
                params.push(from.clone());
                rest = to;
                fitting.extend((rest == ty).then(|| (name, params.clone())));
            }
        }
        let (name, params) = self.choices.recent(&fitting)?;
        let mut applied = Expr::Variable(name);
        for param in &params {
            applied = Expr::Apply(Box::new(applied), Box::new(self.expr(param, depth)));
        }
        Some(applied)
    }

    /// What can be called here, with its contract and the number of parameters that it shares.
    fn callees(&mut self) -> Vec<(Callee, Contract, usize)> {
        let careless = self.choices.slips();
        let caller = &self.definitions[self.current];
        let mut found = Vec::new();
        for (id, callee) in self.definitions.iter().enumerate() {
            let shared = shared_groups(caller, callee);
            if id < self.current || careless {
                found.push((Callee::Definition { id, shared }, callee.contract.clone(), shared));
            }
            let levels = if careless { caller.groups.len() } else { shared };
            for position in 0..levels.min(callee.contract.params.len()) {
                let hypothesis = Callee::Hypothesis { id, position, in_group: true };
                found.push((hypothesis, callee.contract.clone(), position));
            }
        }
        for &position in &caller.inductions {
            let hypothesis = Callee::Hypothesis { id: self.current, position, in_group: false };
            found.push((hypothesis, caller.contract.clone(), position));
        }
        for (name, sort) in self.visible() {
            if let Sort::Continuation(contract) = sort {
                found.push((Callee::Continuation(name), *contract, 0));
            }
        }
        found
    }

    fn call(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let mut fitting = Vec::new();
        for (callee, contract, shared) in self.callees() {
            let withheld = if ty.as_arrow().is_some() { shared } else { contract.params.len() };
            for given in withheld..=contract.params.len() {
                let mut instance = Vec::new();
                if fits(&as_function(&contract, given), ty, &mut instance) {
                    fitting.push((callee, contract.params[shared..given].to_vec(), instance));
                }
            }
        }
        let (callee, params, mut instance) = self.choices.recent(&fitting)?;
        let mut args = Vec::new();
        for (_, sort) in &params {
            // A variable from a pattern has the best chance to be smaller.
            let shallow = matches!(callee, Callee::Hypothesis { .. }) && !self.choices.one_in(3);
            args.push(self.argument(sort, &mut instance, if shallow { 0 } else { depth }));
        }
        let call = Expr::Call(callee, args);
        Some(match self.choices.uses(Feature::Facts, 8) {
            true => Expr::By(Box::new(call), self.proof(1)),
            false => call,
        })
    }

    fn argument(&mut self, sort: &Sort, instance: &mut Vec<(Name, Type)>, depth: usize) -> Expr {
        match sort {
            Sort::Value(ty) => {
                let ty = self.instantiate(ty, instance);
                self.expr(&ty, depth)
            }
            Sort::Bound(Some(ty)) => {
                let ty = self.instantiate(ty, instance);
                match self.variable(&ty) {
                    Some(Expr::Variable(name)) => Expr::Bound(Size::Of(name)),
                    _ => Expr::Bound(self.size(0)),
                }
            }
            Sort::Bound(None) => Expr::Bound(self.size(1)),
            Sort::Continuation(contract) => {
                let mark = self.scope.len();
                let mut params = Vec::new();
                for (_, sort) in &contract.params {
                    let Sort::Value(ty) = sort else { continue };
                    params.push(self.bind(ty.clone()));
                }
                let body = self.result(&contract.result, depth);
                self.scope.truncate(mark);
                Expr::Lambda(params, Box::new(body))
            }
        }
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let operator = match ty {
            Type::Applied("Nat", _) => self.choices.pick(&OPERATORS),
            Type::Applied("Bool", _) => self.choices.pick(&RELATIONS),
            _ => return None,
        };
        Some(Expr::Operation(operator, Box::new([(); 2].map(|()| self.expr(&NAT, depth)))))
    }

    fn binding(&mut self, bound: Type, ty: &Type, depth: usize) -> Expr {
        let value = self.expr(&bound, depth);
        self.let_in(value, bound, ty, depth)
    }

    /// Calls some function that is in scope, whatever it gives, and goes on with the result.
    fn let_call(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let result = |(_, sort): (Name, Sort)| match sort {
            Sort::Value(ty) => Some((final_result(ty.as_arrow()?.1).clone(), false)),
            Sort::Continuation(contract) => Some((contract.result, true)),
            Sort::Bound(_) => None,
        };
        let results: Vec<_> = self.visible().into_iter().filter_map(result).collect();
        let (mut bound, is_continuation) = self.choices.recent(&results)?;
        let value = if is_continuation {
            bound = self.instantiate(&bound, &mut Vec::new());
            self.call(&bound, depth)?
        } else {
            self.apply(&bound, depth)?
        };
        Some(self.let_in(value, bound, ty, depth))
    }

    /// Wraps something that can be called in a lambda, which has no contract and can go anywhere.
    fn let_wrapper(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let callees = self.callees();
        let (callee, contract, shared) = callees.get(self.choices.below(callees.len()))?.clone();
        let mark = self.scope.len();
        let mut instance = Vec::new();
        let mut params = Vec::new();
        let mut args = Vec::new();
        for (_, sort) in &contract.params[shared..] {
            let param = match sort {
                Sort::Value(ty) => self.instantiate(ty, &mut instance),
                Sort::Continuation(inner) => as_function(inner, 0),
                Sort::Bound(_) => {
                    args.push(self.argument(sort, &mut instance, 0));
                    continue;
                }
            };
            let name = LOCALS[self.scope.len() % LOCALS.len()];
            self.scope.push((name, Sort::Value(param.clone())));
            params.push((name, param));
            let mut arg = Expr::Variable(name);
            if let Sort::Continuation(inner) = sort {
                let names: Vec<Name> = inner.params.iter().map(|(name, _)| *name).collect();
                for name in &names {
                    arg = Expr::Apply(Box::new(arg), Box::new(Expr::Variable(name)));
                }
                arg = Expr::Lambda(names, Box::new(arg));
            }
            args.push(arg);
        }
        self.scope.truncate(mark);
        let mut wrapper = Expr::Call(callee, args);
        let mut bound = self.instantiate(&contract.result, &mut instance);
        for (name, param) in params.into_iter().rev() {
            wrapper = Expr::Lambda(vec![name], Box::new(wrapper));
            bound = Type::arrow(param, bound);
        }
        Some(self.let_in(wrapper, bound, ty, depth))
    }

    fn let_in(&mut self, value: Expr, bound: Type, ty: &Type, depth: usize) -> Expr {
        let name = self.bind(bound);
        let body = self.result(ty, depth);
        self.scope.pop();
        Expr::Case(Box::new(value), vec![(Pattern::Variable(name), body)])
    }

    fn case(&mut self, ty: &Type, depth: usize) -> Expr {
        let (scrutinee, matched) = if self.choices.one_in(3) {
            (self.operation(&BOOL, depth.min(1)).expect("a comparison is a `Bool`"), BOOL)
        } else {
            let matched = self.useful_type();
            let depth = if self.choices.one_in(3) { depth } else { 0 };
            (self.expr(&matched, depth), matched)
        };
        // First some patterns at random, and then enough plain ones to cover the rest.
        let extra = self.choices.weighted(&[(4, 0), (2, 1), (1, 2)]);
        let mut heads: Vec<_> = matched.constructors().into_iter().map(Some).collect();
        if heads.is_empty() || self.choices.one_in(6) {
            heads = vec![None];
        }
        if extra + heads.len() > 1 && self.choices.slips() {
            heads.remove(self.choices.below(heads.len()));
        }
        let mut alternatives = Vec::new();
        for row in 0..extra + heads.len() {
            let mark = self.scope.len();
            let pattern = match row.checked_sub(extra).map(|at| heads[at].clone()) {
                None => self.pattern(&matched, 2),
                Some(Some((head, fields))) => self.built(head, &fields, 0),
                Some(None) => self.pattern(&matched, 0),
            };
            alternatives.push((pattern, self.result(ty, depth)));
            self.scope.truncate(mark);
        }
        Expr::Case(Box::new(scrutinee), alternatives)
    }

    fn built(&mut self, head: Name, fields: &[Type], depth: usize) -> Pattern {
        match head {
            "0" => Pattern::Literal(0),
            _ => Pattern::Build(
                head,
                fields.iter().map(|field| self.pattern(field, depth)).collect(),
            ),
        }
    }

    fn pattern(&mut self, ty: &Type, depth: usize) -> Pattern {
        match self.choices.recent(&ty.constructors()).filter(|_| depth > 0) {
            None => Pattern::Variable(self.bind(ty.clone())),
            Some(_) if *ty == NAT && self.choices.one_in(2) => {
                Pattern::Literal(self.choices.below(3) as u64)
            }
            Some((head, fields)) if self.choices.one_in(4) => {
                Pattern::As(self.bind(ty.clone()), Box::new(self.built(head, &fields, depth - 1)))
            }
            Some((head, fields)) => self.built(head, &fields, depth - 1),
        }
    }
}
