//! Reads contracts, facts and proofs.

use hashbrown::HashMap;
use unravel_lang::text::{Token, number};

use super::groups::Written;
use super::reader::{Binding, Read, Reader, expected, unknown};
use super::term::{RawKind, RawTerm, place};
use crate::ind::spelling::{operator, relation};
use crate::ind::tree::*;

fn is_param(term: &RawTerm) -> bool {
    term.unmarked().0.binary(Token::Colon).is_some()
}

fn empty() -> Contract {
    let result = Type::Tuple(Vec::new());
    Contract {
        variables: Vec::new(),
        params: Vec::new(),
        requires: Vec::new(),
        conditions: Vec::new(),
        result,
        ensures: Vec::new(),
    }
}

impl<'s> Reader<'s> {
    /// A definition without its body, and the scope of that body.
    pub(super) fn header(
        &mut self,
        written: &Written<'_, 's>,
    ) -> Read<(Definition, HashMap<&'s str, Binding>)> {
        let mut contract = empty();
        for (position, (_, binder)) in written.groups.iter().enumerate() {
            self.param(&binder.param, &mut contract)?;
            if let Some(name) = binder.hypothesis {
                self.bind(name, Binding::Hypothesis(position));
            }
        }
        let depth = written.groups.len();
        let equalities =
            written.context.map_or(Ok(0), |context| self.context(context, &mut contract))?;
        self.contract(written.contract, &mut contract, depth + written.binders.len())?;
        if contract.params.len() != depth + written.binders.len() {
            return Err(expected(
                "a `\\` or an `ind` for each parameter of the signature",
                written.name,
            ));
        }
        let mut inductions = Vec::new();
        for (binder, position) in written.binders.iter().zip(depth..) {
            let (local, sort) = &contract.params[position];
            let (name, marked) = binder.param.unmarked();
            let name = name.variable().filter(|_| marked == matches!(sort, Sort::Bound(_)));
            let name = name.ok_or_else(|| {
                expected("a variable, with `@` just if it is a bound", &binder.param)
            })?;
            self.locals[local.index()] = name.into();
            self.bind(name, meaning(*local, sort));
            if let Some(hypothesis) = binder.hypothesis {
                self.bind(hypothesis, Binding::Hypothesis(position));
                inductions.push(position);
            }
        }
        let definition = Definition {
            name: written.name.dotted().unwrap_or_default().into(),
            place: place(written.name),
            groups: written.groups.iter().map(|(group, _)| *group).collect(),
            inductions,
            contract,
            equalities,
            is_erased: written.is_erased,
            has_terms: false,
            body: ExprKind::List(Vec::new()).at(place(written.body)),
            locals: std::mem::take(&mut self.locals),
        };
        self.bindings.clear();
        Ok((definition, std::mem::take(&mut self.scope)))
    }

    /// Adds a parameter for each `Eq a`, and says how many there are.
    fn context(&mut self, context: &RawTerm<'s>, contract: &mut Contract) -> Read<usize> {
        if !contract.params.is_empty() {
            return Err(expected("no `Eq` inside a group", context));
        }
        let constraints = if let RawKind::Tuple(all) = &context.kind {
            all
        } else {
            std::slice::from_ref(context)
        };
        for constraint in constraints {
            let compared = match constraint.applied() {
                (class, [variable])
                    if class.dotted().as_deref() == Some("Eq") && variable.variable().is_some() =>
                {
                    self.ty(variable, &mut contract.variables)?
                }
                _ => return Err(expected("`Eq` and a type variable", constraint)),
            };
            let arrow = |to| Type::Arrow(Box::new((compared.clone(), to)));
            let ty = arrow(arrow(Type::Data(BOOL, Vec::new())));
            contract.params.push((self.fresh("_"), Sort::Value(ty)));
        }
        Ok(constraints.len())
    }

    /// Adds to `contract` what `term` says. Up to `arity` parameters need no name.
    fn contract(
        &mut self,
        mut term: &RawTerm<'s>,
        contract: &mut Contract,
        arity: usize,
    ) -> Read<()> {
        while let Some([first, rest]) = term.binary(Token::Arrow) {
            if let RawKind::Braces(rows) = &first.kind {
                let (facts, statements) = self.facts(rows.iter().flatten())?;
                contract.requires.extend(facts);
                contract.conditions.extend(statements);
            } else if is_param(first) {
                self.param(first, contract)?;
            } else if contract.params.len() < arity {
                let ty = self.ty(first, &mut contract.variables)?;
                contract.params.push((self.fresh("_"), Sort::Value(ty)));
            } else {
                break;
            }
            term = rest;
        }
        contract.result = match term.applied() {
            (head, [arguments @ .., RawTerm { kind: RawKind::Braces(rows), .. }]) => {
                contract.ensures = rows.iter().map(|row| self.promise(row)).collect::<Read<_>>()?;
                self.applied_type(head, arguments, &mut contract.variables)?
            }
            _ => self.ty(term, &mut contract.variables)?,
        };
        Ok(())
    }

    fn param(&mut self, term: &RawTerm<'s>, contract: &mut Contract) -> Read<()> {
        let (inner, marked) = term.unmarked();
        let [name, ty] =
            inner.binary(Token::Colon).ok_or_else(|| expected("`@(name : type)`", term))?;
        let name = name.variable().ok_or_else(|| expected("a variable", name))?;
        let sort = if marked && ty.variable() == Some("size") {
            Sort::Bound(None)
        } else if marked {
            Sort::Bound(Some(self.ty(ty, &mut contract.variables)?))
        } else if ty.binary(Token::Arrow).is_some_and(|[first, _]| is_param(first)) {
            let mark = self.bindings.len();
            let mut continuation = empty();
            self.contract(ty, &mut continuation, 0)?;
            self.release(mark);
            Sort::Continuation(Box::new(continuation))
        } else {
            Sort::Value(self.ty(ty, &mut contract.variables)?)
        };
        let local = self.fresh(name);
        self.bind(name, meaning(local, &sort));
        contract.params.push((local, sort));
        Ok(())
    }

    /// `pattern -> fact, fact, …`, where the comma binds more loosely than the arrow.
    fn promise(&mut self, row: &[RawTerm<'s>]) -> Read<Promise> {
        let [pattern, first] =
            row[0].binary(Token::Arrow).ok_or_else(|| expected("`result -> facts`", &row[0]))?;
        let (tag, variables) = match &pattern.kind {
            RawKind::Tuple(parts) => (Some(Tag::Tuple(parts.len())), &parts[..]),
            _ if pattern.variable().is_some() => (None, std::slice::from_ref(pattern)),
            _ => (Some(Tag::Con(self.constructor(pattern.applied().0)?)), pattern.applied().1),
        };
        let variables =
            variables.iter().map(|variable| self.new_variable(variable)).collect::<Read<_>>()?;
        let (facts, statements) = self.facts(std::iter::once(first).chain(&row[1..]))?;
        Ok(Promise { tag, variables, facts, statements })
    }

    fn facts<'a>(
        &self,
        terms: impl Iterator<Item = &'a RawTerm<'a>>,
    ) -> Read<(Vec<Fact>, Vec<Statement>)> {
        let mut facts = Vec::new();
        let mut statements = Vec::new();
        for term in terms {
            if self.is_call(term) {
                statements.push(self.call(term)?);
            } else {
                facts.push(self.fact(term)?);
            }
        }
        Ok((facts, statements))
    }

    /// Whether a term is a name with arguments, or that of a definition which no variable hides.
    fn is_call(&self, term: &RawTerm) -> bool {
        let is_constant =
            |name: String| !self.scope.contains_key(&*name) && self.definitions.contains_key(&name);
        matches!(term.kind, RawKind::Apply(_)) || term.dotted().is_some_and(is_constant)
    }

    fn call(&self, term: &RawTerm) -> Read<Statement> {
        let (head, args) = term.applied();
        let id = self.definition(head)?;
        Ok(Statement(id, args.iter().map(|arg| self.sized(arg)).collect::<Read<_>>()?))
    }

    fn fact(&self, term: &RawTerm) -> Read<Fact> {
        if let RawKind::Binary(token, sides) = &term.kind
            && let Some(relation) = relation(*token)
        {
            return Ok(Fact(self.size(&sides[0])?, relation, self.size(&sides[1])?));
        }
        Err(expected("a comparison of sizes", term))
    }

    pub(super) fn size(&self, term: &RawTerm) -> Read<Size> {
        match &term.kind {
            RawKind::Number(digits) => Ok(Size::Literal(number(digits, term.span)?)),
            RawKind::Binary(Token::Symbol("^"), operands) => {
                let [base, exponent] = &**operands;
                let Size::Literal(base) = self.size(base)? else {
                    return Err(expected("a number as the base", base));
                };
                Ok(Size::Power(base, Box::new(self.size(exponent)?)))
            }
            RawKind::Binary(token, operands) => {
                let operator = operator(*token).ok_or_else(|| expected("a size", term))?;
                Ok(Size::arithmetic(operator, self.size(&operands[0])?, self.size(&operands[1])?))
            }
            _ if self.is_call(term) => self.call(term).map(|it| Size::Call(it.0, it.1)),
            _ => self.sized(term).map(Size::Of),
        }
    }

    fn sized(&self, term: &RawTerm) -> Read<Local> {
        let name = term.variable().ok_or_else(|| expected("a size", term))?;
        match self.scope.get(name) {
            Some(Binding::Variable(local)) => Ok(*local),
            _ => Err(unknown(name, term)),
        }
    }

    pub(super) fn definition(&self, term: &RawTerm) -> Read<DefId> {
        let name = term.dotted().ok_or_else(|| expected("a name", term))?;
        self.definitions.get(&name).copied().ok_or_else(|| unknown(&name, term))
    }

    /// What follows `by`: a proof, or the numbers of some. Those are read in the scope of this place.
    pub(super) fn cited(&mut self, term: &RawTerm<'s>) -> Read<Vec<Proof>> {
        let row = match &term.kind {
            RawKind::Braces(rows) if rows.len() == 1 && rows[0][0].digits().is_some() => &rows[0],
            _ => return Ok(vec![self.proof(term)?]),
        };
        let mut proofs = Vec::new();
        for number in row {
            let written = number.digits().and_then(|digits| self.proofs.remove(digits));
            let wanted = "the number of a proof that follows this definition, and is cited once";
            proofs.push(self.proof(&written.ok_or_else(|| expected(wanted, number))?)?);
        }
        Ok(proofs)
    }

    fn proof(&self, term: &RawTerm) -> Read<Proof> {
        let case = |row: &RawTerm| {
            let [fact, proof] =
                row.binary(Token::Arrow).ok_or_else(|| expected("`fact -> proof`", row))?;
            Ok::<_, unravel_lang::text::Diagnostic>((self.fact(fact)?, self.proof(proof)?))
        };
        let weighted = |part: &RawTerm| match part.binary(Token::Colon) {
            Some([RawTerm { kind: RawKind::Number(digits), span }, fact]) => {
                Ok((number(digits, *span)?, self.fact(fact)?))
            }
            _ => Ok((1u32.into(), self.fact(part)?)),
        };
        let RawKind::Braces(rows) = &term.kind else {
            return Err(expected("a proof in braces", term));
        };
        match &rows[..] {
            [parts] => parts.iter().map(weighted).collect::<Read<_>>().map(Proof::Sum),
            [first, second] if first.len() + second.len() == 2 => {
                Ok(Proof::Cases(Box::new([case(&first[0])?, case(&second[0])?])))
            }
            _ => Err(expected("facts to add up, or two cases", term)),
        }
    }
}

fn meaning(local: Local, sort: &Sort) -> Binding {
    match sort {
        Sort::Continuation(contract) => Binding::Continuation(local, contract.params.len()),
        Sort::Value(_) | Sort::Bound(_) => Binding::Variable(local),
    }
}
