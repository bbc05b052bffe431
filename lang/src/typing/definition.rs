//! Checks a definition as it was written: with local functions, and with `Eq` left implicit.
//!
//! A local function is checked when its first call is met, so the variables that it captures have
//! their types by then. It is then given the signature that it will have once it is lifted, with
//! those variables as parameters. In
//!
//! ```text
//! count : Eq a => a -> List a -> Nat
//! count x = go  where { go [] = 0; go (y :: ys) = (if x == y then 1 else 0) + go ys }
//! ```
//!
//! that is `Eq a => a -> List a -> Nat`. Every variable of such a signature is general. A call takes a
//! fresh instance, and passing the captured variables fixes those that must stay as they are.
//!
//! Functions that call each other are generalised together, once the search that Tarjan's algorithm
//! makes has come back to the first of them.

use super::check::{Checked, Checker, Context};
use super::errors::{Problem, TypeError};
use super::instances::{Compared, Typed, Use};
use super::state::{Frame, LocalFunctions, Need, Progress, RecursiveCall};
use super::unify::{Ty, Tys, Unifier};
use crate::program::{Call, Program, Signature, Type};
use crate::resolve::{Body, Definition};
use crate::stack::one_level_down;
use crate::text::{Diagnostic, Span};

impl Checker {
    /// Checks a definition against its signature. An expression has none, and is given one.
    pub(crate) fn check_definition(
        &mut self,
        program: &Program,
        signature: Option<&Signature>,
        definition: &Definition,
    ) -> Result<(Option<Signature>, Typed), Diagnostic> {
        let cx = Context { program, written: Some(definition) };
        self.written(cx, signature, definition)
            .map_err(|error| error.explain(&mut self.types, program, &definition.type_variables))
    }

    /// The most general signature of a lemma, with `Eq` wherever it compares values.
    pub(crate) fn infer_lemma(
        &mut self,
        program: &Program,
        definition: &Definition,
    ) -> Result<Signature, Diagnostic> {
        let cx = Context { program, written: Some(definition) };
        self.lemma(cx, definition)
            .map_err(|error| error.explain(&mut self.types, program, &definition.type_variables))
    }

    fn lemma(&mut self, cx: Context, definition: &Definition) -> Checked<Signature> {
        self.begin(definition);
        let Body { params, expr, .. } = &definition.own;
        let types: Vec<Ty> = params.iter().map(|&param| self.type_of(param)).collect();
        self.check(cx, expr, Unifier::BOOL)?;
        let mut variables = Vec::new();
        let types = types.into_iter().map(|ty| self.quote(ty, &mut variables, expr.span));
        let types: Vec<Type> = types.collect::<Checked<_>>()?;
        let mut equalities = Vec::new();
        for need in std::mem::take(&mut self.frame.needs) {
            for compared in self.compared_variables(&need)? {
                equalities
                    .extend(variables.iter().position(|&it| it == compared).map(|at| at as u32));
            }
        }
        equalities.sort_unstable();
        equalities.dedup();
        let ty = types.into_iter().rfold(Type::BOOL, |result, param| Type::arrow(param, result));
        Ok(Signature::new(self.types.names(&variables, &definition.type_variables), equalities, ty))
    }

    /// Starts on a definition, and gives its type variables.
    fn begin(&mut self, definition: &Definition) -> Tys {
        self.start(definition.locals.len());
        let rigid = self.types.rigid(definition.type_variables.len());
        let progress = definition.functions.iter().map(|_| Progress::Waiting).collect();
        self.functions = LocalFunctions { progress, open: Vec::new(), rigid };
        self.frame = Frame::default();
        for (local, ty) in &definition.annotations {
            self.locals[local.index()] = Some(self.types.instantiate(ty, rigid));
        }
        rigid
    }

    fn written(
        &mut self,
        cx: Context,
        signature: Option<&Signature>,
        definition: &Definition,
    ) -> Checked<(Option<Signature>, Typed)> {
        let rigid = self.begin(definition);
        let ty = match signature {
            Some(signature) => self.types.instantiate(&signature.ty, rigid),
            None => self.types.unknown(),
        };
        self.body(cx, &definition.own, ty)?;
        for index in 0..definition.functions.len() {
            self.visit(cx, definition, index)?;
        }

        // Nothing else will decide a type that is still unknown, so it is `Nat`.
        let declared = signature.map_or(&[][..], |signature| &signature.equalities);
        let needs = std::mem::take(&mut self.frame.needs);
        for need in &needs {
            for variable in self.compared_variables(need)? {
                match self.types.as_rigid(variable) {
                    Some(index) if declared.contains(&index) => {}
                    Some(index) => return Err(TypeError::no_equality(need.span, index)),
                    None => self.expect(Unifier::NAT, variable, need.span)?,
                }
            }
        }
        let count = signature.map_or(0, |signature| signature.variables.len());
        let mut variables = (0..count).map(|at| self.types.part(rigid, at)).collect();
        let own = self.compared(&needs, &mut variables)?;
        let inferred = match signature {
            Some(_) => None,
            None => Some(self.export_signature(ty, definition.own.expr.span)?),
        };
        let finished = self.functions.progress.drain(..).map(|progress| match progress {
            Progress::General(signature, _, compared) => (signature, compared),
            Progress::Waiting | Progress::Open(..) => unreachable!("each has been visited"),
        });
        Ok((inferred, Typed { own, functions: finished.collect() }))
    }

    fn body(&mut self, cx: Context, body: &Body, ty: Ty) -> Checked {
        self.lambda(cx, &body.params, &body.expr, ty, body.expr.span)?;
        for part in &body.measure {
            self.check(cx, part, Unifier::NAT)?;
        }
        if let Some(condition) = &body.requires {
            self.check(cx, condition, Unifier::BOOL)?;
        }
        for unused in &body.unused {
            let anything = self.types.unknown();
            self.check(cx, unused, anything)?;
        }
        Ok(())
    }

    /// Checks a local function, unless that has begun already.
    fn visit(&mut self, cx: Context, definition: &Definition, index: usize) -> Checked {
        if !matches!(self.functions.progress[index], Progress::Waiting) {
            return Ok(());
        }
        let function = &definition.functions[index];
        let ty = match &function.signature {
            Some(declared) => self.types.instantiate(&declared.ty, self.functions.rigid),
            None => self.types.unknown(),
        };
        let position = self.functions.open.len();
        self.functions.progress[index] = Progress::Open(position, ty);
        self.functions.open.push((index, Frame::default()));
        let caller =
            std::mem::replace(&mut self.frame, Frame { lowest: position, ..Frame::default() });
        one_level_down(|| self.body(cx, &function.body, ty))?;
        let own = std::mem::replace(&mut self.frame, caller);
        let lowest = own.lowest;
        self.functions.open[position].1 = own;
        if lowest < position {
            self.frame.lowest = self.frame.lowest.min(lowest);
            return Ok(());
        }
        let group = self.functions.open.split_off(position);
        self.generalise(definition, group)
    }

    /// The type of a local function at a call, for the arguments that are written.
    pub(super) fn local_callee(
        &mut self,
        cx: Context,
        call: &Call,
        index: usize,
        span: Span,
    ) -> Checked<Ty> {
        let definition = cx.written.expect("only a written definition has local functions");
        self.visit(cx, definition, index)?;
        let function = &definition.functions[index];
        let rigid = self.functions.rigid;
        let (signature, origins) = match &self.functions.progress[index] {
            Progress::Waiting => unreachable!("it has been visited"),
            Progress::General(signature, origins, _) => (signature, origins),
            &Progress::Open(position, mut ty) => {
                self.frame.lowest = self.frame.lowest.min(position);
                let mut instance = rigid;
                // Only with a signature may a function call itself at another type.
                if let Some(declared) = function.signature.as_ref().filter(|it| !it.own.is_empty())
                {
                    instance = self.types.freshened(rigid, declared.own.clone());
                    ty = self.types.instantiate(&declared.ty, instance);
                }
                self.frame.calls.push(RecursiveCall {
                    site: call.site,
                    span,
                    callee: index,
                    instance,
                });
                return Ok(ty);
            }
        };
        let instance = self.types.several(origins.iter(), |types, &origin| {
            let is_scoped = types.as_rigid(origin).is_some_and(|it| function.scoped.contains(&it));
            if is_scoped { origin } else { types.unknown() }
        });
        let types = signature.equalities.iter().map(|&at| self.types.part(instance, at as usize));
        self.frame.needs.push(Need { by: Use::Call(call.site), span, types: types.collect() });
        let mut rest = self.types.instantiate(signature.written(), instance);
        for &captured in &function.captured {
            let (param, result) = self.arrow(rest, span)?;
            self.bind(captured, param, span)?;
            rest = result;
        }
        Ok(rest)
    }

    fn generalise(&mut self, definition: &Definition, mut group: Vec<(usize, Frame)>) -> Checked {
        let equalities = self.equalities(definition, &mut group)?;
        for ((index, frame), equalities) in group.iter().zip(equalities) {
            let function = &definition.functions[*index];
            let Progress::Open(_, own) = self.functions.progress[*index] else { continue };
            let mut variables = Vec::new();
            let mut captured = Vec::new();
            for local in &function.captured {
                let ty = self.type_of(*local);
                captured.push(self.quote(ty, &mut variables, function.span)?);
            }
            let is_own =
                |at: &u32| function.signature.as_ref().is_some_and(|it| it.own.contains(at));
            let mut rigid = variables.iter().filter_map(|&variable| self.types.as_rigid(variable));
            if let Some(variable) = rigid.find(is_own) {
                return Err(TypeError {
                    span: function.span,
                    problem: Problem::NotGeneral(variable),
                });
            }
            let own = self.quote(own, &mut variables, function.span)?;
            let ty = captured.into_iter().rfold(own, |result, param| Type::arrow(param, result));
            let equalities =
                equalities.into_iter().map(|it| Unifier::number(it, &mut variables)).collect();
            let compared = self.compared(&frame.needs, &mut variables)?;
            let names = self.types.names(&variables, &definition.type_variables);
            let signature = Signature::new(names, equalities, ty);
            self.functions.progress[*index] = Progress::General(signature, variables, compared);
        }
        Ok(())
    }

    /// For each function of a group, the variables at which it needs `==`. Adds to its needs those
    /// of its calls inside the group.
    fn equalities(
        &mut self,
        definition: &Definition,
        group: &mut [(usize, Frame)],
    ) -> Checked<Vec<Vec<Ty>>> {
        let mut found = Vec::new();
        let mut callers = vec![Vec::new(); group.len()];
        let mut pending = Vec::new();
        for (member, (index, frame)) in group.iter_mut().enumerate() {
            found.push(Vec::new());
            let declared =
                definition.functions[*index].signature.iter().flat_map(|it| &it.equalities);
            for &variable in declared {
                let variable = self.types.part(self.functions.rigid, variable as usize);
                pending.push((member, variable, definition.functions[*index].span));
            }
            for need in &frame.needs {
                let variables = self.compared_variables(need)?;
                pending.extend(variables.into_iter().map(|variable| (member, variable, need.span)));
            }
            for call in &frame.calls {
                let Progress::Open(position, _) = self.functions.progress[call.callee] else {
                    continue;
                };
                callers[position - self.functions.open.len()].push((
                    member,
                    frame.needs.len(),
                    call.instance,
                ));
                frame.needs.push(Need {
                    by: Use::Call(call.site),
                    span: call.span,
                    types: Vec::new(),
                });
            }
        }
        while let Some((member, variable, span)) = pending.pop() {
            if found[member].contains(&variable) {
                continue;
            }
            let rigid = self.types.as_rigid(variable);
            if let (Some(at), Some(declared)) =
                (rigid, &definition.functions[group[member].0].signature)
                && declared.own.contains(&at)
                && !declared.equalities.contains(&at)
            {
                return Err(TypeError::no_equality(span, at));
            }
            found[member].push(variable);
            for &(caller, at, instance) in &callers[member] {
                let passed = rigid.map_or(variable, |at| self.types.part(instance, at as usize));
                let need = &mut group[caller].1.needs[at];
                need.types.push(passed);
                let span = need.span;
                let variables = self.variables_of(passed, span)?;
                pending.extend(variables.into_iter().map(|variable| (caller, variable, span)));
            }
        }
        Ok(found)
    }

    fn compared_variables(&mut self, need: &Need) -> Checked<Vec<Ty>> {
        let mut all = Vec::new();
        for &ty in &need.types {
            all.extend(self.variables_of(ty, need.span)?);
        }
        Ok(all)
    }

    /// The variables of a type at which values are compared. There must be no function in it.
    fn variables_of(&mut self, ty: Ty, span: Span) -> Checked<Vec<Ty>> {
        let mut variables = Vec::new();
        if self.quote(ty, &mut variables, span)?.has_arrow() {
            Err(TypeError { span, problem: Problem::ComparedFunction(ty) })
        } else {
            Ok(variables)
        }
    }

    fn compared(&mut self, needs: &[Need], variables: &mut Vec<Ty>) -> Checked<Compared> {
        let mut compared = Compared::new();
        for need in needs.iter().filter(|need| !need.types.is_empty()) {
            let types = need.types.iter().map(|&ty| self.quote(ty, variables, need.span));
            compared.insert(need.by, types.collect::<Checked<_>>()?);
        }
        Ok(compared)
    }
}
