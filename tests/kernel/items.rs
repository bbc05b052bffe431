//! Makes random types, facts, contracts, definitions and groups, straight from the grammar.
//!
//! Names are always in scope, but little else is sure. Facts and proofs are guesses, and a type
//! variable is known by its name alone, wherever it was declared.

use crate::choices::{Choices, Feature};
use crate::syntax::*;

const PARAMS: [Name; 4] = ["x", "y", "z", "w"];
const BOUNDS: [Name; 2] = ["m", "n"];
pub const OPERATORS: [Name; 5] = ["+", "-", "*", "`div`", "`mod`"];
pub const RELATIONS: [Name; 6] = ["<=", "<", "==", "/=", ">", ">="];

pub struct Generator<'g> {
    pub choices: Choices<'g>,
    pub definitions: &'g mut Vec<Definition>,
    /// The definition whose body is being made.
    pub current: usize,
    /// The latest last. A name hides the earlier ones that are spelled like it.
    pub scope: Vec<(Name, Sort)>,
    pub has_knot: bool,
}

impl Generator<'_> {
    pub fn visible(&self) -> Vec<(Name, Sort)> {
        let hidden = |at: usize| self.scope[at + 1..].iter().any(|it| it.0 == self.scope[at].0);
        (0..self.scope.len()).filter(|&at| !hidden(at)).map(|at| self.scope[at].clone()).collect()
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        let deep = |feature| usize::from(depth > 0 && self.choices.has(feature));
        let forms = [
            (4, "Nat"),
            (1, "Bool"),
            (4 * usize::from(self.choices.has(Feature::Polymorphism)), "a"),
            (usize::from(self.choices.has(Feature::Polymorphism)), "b"),
            (3 * usize::from(self.has_knot), "Knot"),
            (2 * deep(Feature::Data), "List"),
            (deep(Feature::Data), "Maybe"),
            (deep(Feature::Data), "Tree"),
            (deep(Feature::Data), ","),
            (2 * deep(Feature::Lambdas), "->"),
        ];
        let head = self.choices.weighted(&forms);
        let arity = match head {
            "a" | "b" => return Type::Variable(head),
            "List" | "Maybe" | "Tree" => 1,
            "," | "->" => 2,
            _ => 0,
        };
        Type::Applied(head, (0..arity).map(|_| self.ty(depth - 1)).collect())
    }

    /// A type for a value in the middle of a body. One that a signature has is the likeliest to be
    /// of use (Pałka and others, *Testing an Optimising Compiler by Generating Random Lambda Terms*).
    pub fn useful_type(&mut self) -> Type {
        let contracts = self.definitions[..=self.current].iter().map(|it| &it.contract);
        let sorts = contracts.flat_map(|it| &it.params).chain(&self.scope).map(|(_, sort)| sort);
        let mut seen = Vec::new();
        for sort in sorts {
            match sort {
                Sort::Value(ty) => seen.extend([ty.clone(), final_result(ty).clone()]),
                Sort::Continuation(inner) => {
                    seen.extend([as_function(inner, 0), inner.result.clone()])
                }
                Sort::Bound(_) => {}
            }
        }
        if seen.is_empty() || self.choices.one_in(3) {
            self.ty(1)
        } else {
            self.choices.pick(&seen)
        }
    }

    pub fn size(&mut self, depth: usize) -> Size {
        let mut sized = self.visible();
        sized.retain(|(_, sort)| !matches!(sort, Sort::Continuation(_)));
        let Some((name, _)) = self.choices.recent(&sized).filter(|_| !self.choices.one_in(6))
        else {
            return Size::Literal(self.choices.below(3) as u64);
        };
        if depth > 0 && self.choices.one_in(4) {
            let sides = Box::new([self.size(depth - 1), self.size(depth - 1)]);
            return Size::Arithmetic(self.choices.pick(&OPERATORS), sides);
        }
        let known = if self.choices.slips() { self.definitions.len() } else { self.current };
        let is_norm = |id: &usize| {
            let Contract { params, result, .. } = &self.definitions[*id].contract;
            params.len() == 1 && *result == NAT
        };
        let norms: Vec<usize> = (0..known).filter(is_norm).collect();
        match self.choices.recent(&norms).filter(|_| self.choices.one_in(4)) {
            Some(norm) => Size::Norm(norm, name),
            None => Size::Of(name),
        }
    }

    fn fact(&mut self) -> Fact {
        let relations = if self.choices.one_in(4) { &RELATIONS[..] } else { &RELATIONS[..2] };
        Fact(self.size(1), self.choices.pick(relations), self.size(1))
    }

    pub fn proof(&mut self, depth: usize) -> Proof {
        if depth > 0 && self.choices.one_in(3) {
            return Proof::Cases(Box::new([(); 2].map(|()| (self.fact(), self.proof(depth - 1)))));
        }
        let count = 1 + self.choices.below(3);
        Proof::Sum((0..count).map(|_| (1 + self.choices.below(2) as u64, self.fact())).collect())
    }

    /// Adds facts and a result to the parameters, which are in scope.
    fn contract(&mut self, params: Vec<(Name, Sort)>) -> Contract {
        let mut requires = Vec::new();
        while requires.len() < 2 && self.choices.uses(Feature::Facts, 3) {
            requires.push(self.fact());
        }
        // A result of a parameter's type is one that the body has a way to make.
        let result = match self.choices.recent(&params).filter(|_| self.choices.one_in(2)) {
            Some((_, Sort::Value(ty))) => ty,
            _ => self.ty(1),
        };
        let mut ensures = Vec::new();
        while ensures.len() < 2 && self.choices.uses(Feature::Facts, 3) {
            let mut tags = result.constructors();
            tags.retain(|(tag, _)| *tag != "0");
            let mark = self.scope.len();
            let pattern = match self.choices.recent(&tags).filter(|_| self.choices.one_in(2)) {
                Some((tag, fields)) => {
                    self.scope
                        .extend(["r", "s"].into_iter().zip(fields.into_iter().map(Sort::Value)));
                    let variables = self.scope[mark..].iter().map(|it| Pattern::Variable(it.0));
                    Pattern::Build(tag, variables.collect())
                }
                None => {
                    self.scope.push(("r", Sort::Value(result.clone())));
                    Pattern::Variable("r")
                }
            };
            ensures.push((pattern, self.fact()));
            self.scope.truncate(mark);
        }
        Contract { params, requires, result, ensures }
    }

    fn bound(&mut self) -> Sort {
        Sort::Bound(self.choices.one_in(2).then(|| self.ty(1)))
    }

    fn sort(&mut self) -> Sort {
        if self.choices.uses(Feature::Continuations, 3) {
            let count = 1 + usize::from(self.choices.one_in(4));
            let names = ["p", "q"].into_iter().take(count);
            let params: Vec<_> = names.map(|name| (name, Sort::Value(self.ty(1)))).collect();
            let mark = self.scope.len();
            self.scope.extend(params.clone());
            let contract = self.contract(params);
            self.scope.truncate(mark);
            Sort::Continuation(Box::new(contract))
        } else if self.choices.uses(Feature::Facts, 8) {
            self.bound()
        } else {
            Sort::Value(self.ty(2))
        }
    }

    /// Declares one definition, or a group. The bounds of the groups around it are in scope.
    fn declare(&mut self, groups: &mut Vec<usize>) {
        let mark = self.scope.len();
        if groups.len() < BOUNDS.len() && self.choices.uses(Feature::Groups, 2 + 3 * groups.len()) {
            let bound = (BOUNDS[groups.len()], self.bound());
            self.scope.push(bound);
            groups.push(self.definitions.len());
            for _ in 0..=self.choices.below(2) {
                self.declare(groups);
            }
            groups.pop();
        } else {
            for name in
                PARAMS.into_iter().take(self.choices.weighted(&[(2, 0), (5, 1), (3, 2), (1, 3)]))
            {
                let sort = self.sort();
                self.scope.push((name, sort));
            }
            let mut contract = self.contract(self.scope.clone());
            // As in a real program, a group's bound is most often above some parameter.
            for bound in &BOUNDS[..groups.len()] {
                if !self.choices.one_in(4) {
                    contract.requires.push(Fact(self.size(0), "<=", Size::Of(bound)));
                }
            }
            let mut inductions: Vec<usize> = (groups.len()..contract.params.len()).collect();
            inductions.retain(|_| self.choices.uses(Feature::Inductions, 2));
            let body = Expr::Literal(0);
            self.definitions.push(Definition {
                groups: groups.clone(),
                inductions,
                contract,
                body,
            });
        }
        self.scope.truncate(mark);
    }

    /// Adds a definition or a group, and a constant that tries each one that anybody may call.
    pub fn item(&mut self) {
        let first = self.definitions.len();
        self.current = first;
        self.declare(&mut Vec::new());
        for id in first..self.definitions.len() {
            let contract = self.definitions[id].contract.clone();
            self.current = id;
            self.scope = contract.params;
            let depth = 2 + self.choices.below(5);
            self.definitions[id].body = self.result(&contract.result, depth);
        }
        self.scope.clear();
        let last = self.definitions.len() - 1;
        let Contract { params, requires, .. } = &self.definitions[last].contract;
        let is_plain = params.iter().all(|(_, sort)| matches!(sort, Sort::Value(_)));
        if is_plain && requires.is_empty() {
            self.try_out(last);
        }
    }

    fn try_out(&mut self, id: usize) {
        let contract = self.definitions[id].contract.clone();
        let mut instance = vec![("a", self.choices.pick(&[NAT, BOOL])), ("b", NAT)];
        let whole = self.instantiate(&as_function(&contract, 0), &mut instance);
        let mut calls = Vec::new();
        for _ in 0..2 {
            let mut call = Expr::Call(Callee::Definition { id, shared: 0 }, Vec::new());
            let mut ty = &whole;
            while let Some((from, to)) = ty.as_arrow() {
                call = Expr::Apply(Box::new(call), Box::new(self.constant(from, 2)));
                ty = to;
            }
            calls.push(call);
        }
        let result = Type::Applied(",", vec![final_result(&whole).clone(); 2]);
        self.definitions.push(Definition {
            groups: Vec::new(),
            inductions: Vec::new(),
            contract: Contract {
                params: Vec::new(),
                requires: Vec::new(),
                result,
                ensures: Vec::new(),
            },
            body: Expr::Build(",", calls),
        });
    }

    /// The type with `instance` for its variables. One that is not in it yet gets a random type.
    pub fn instantiate(&mut self, ty: &Type, instance: &mut Vec<(Name, Type)>) -> Type {
        match ty {
            Type::Applied(head, args) => Type::Applied(
                head,
                args.iter().map(|arg| self.instantiate(arg, instance)).collect(),
            ),
            Type::Variable(name) => match instance.iter().find(|(own, _)| own == name) {
                Some((_, chosen)) => chosen.clone(),
                None => {
                    let chosen = self.useful_type();
                    instance.push((name, chosen.clone()));
                    chosen
                }
            },
        }
    }
}

/// The type of a function that has been given the first `given` parameters of the contract.
pub fn as_function(contract: &Contract, given: usize) -> Type {
    let mut ty = contract.result.clone();
    for (_, sort) in contract.params[given..].iter().rev() {
        ty = Type::arrow(if let Sort::Value(own) = sort { own.clone() } else { NAT }, ty);
    }
    ty
}

/// What is left after all the arrows.
pub fn final_result(ty: &Type) -> &Type {
    ty.as_arrow().map_or(ty, |(_, to)| final_result(to))
}
