//! Gives a checked definition to its function, and makes a function of each local one that it needs.
//!
//! What a local function uses from around it becomes its first parameters (lambda lifting):
//!
//! ```text
//! scale k xs = go xs                            scale k xs = go k xs
//!   where go []        = []                     go k []        = []
//!         go (y :: ys) = k * y :: go ys         go k (y :: ys) = k * y :: go k ys
//! ```

use hashbrown::HashMap;

use super::equality::{Equalities, Passed};
use crate::program::*;
use crate::resolve::{Body, Definition};
use crate::text::{Diagnostic, Span};
use crate::typing::{Compared, Typed, Use};

/// `id` has its signature already.
pub fn lower(
    program: &mut Program,
    equalities: &mut Equalities,
    id: FunId,
    definition: Definition,
    typed: Typed,
) -> Result<(), Diagnostic> {
    let Definition { own, functions, locals, .. } = definition;
    if functions.is_empty() && typed.own.is_empty() {
        install(&mut program.functions[id.index()], own, locals);
        return Ok(());
    }
    let is_called = called(&own, |index| &functions[index].body, functions.len());
    let mut lifted = Vec::new();
    let mut bodies = vec![(id, None, own, typed.own)];
    for (index, (function, (signature, compared))) in
        functions.into_iter().zip(typed.functions).enumerate()
    {
        let kind = FunctionKind::Local { parent: id, captures: function.captured.len() };
        let declared = Function::declared(function.name, function.span, signature, kind);
        let new = is_called[index].then(|| program.add_function(declared));
        bodies.extend(new.map(|new| (new, Some(index), function.body, compared)));
        lifted.push((new, function.captured));
    }
    let mut lifter = Lifter { program, equalities, lifted, locals };
    for (function, index, mut body, compared) in bodies {
        if let Some(index) = index {
            lifter.add_params(function, index, &mut body);
        }
        lifter.pass_arguments(function, &mut body, &compared)?;
        let locals = renumber(&mut body, &lifter.locals);
        install(&mut lifter.program.functions[function.index()], body, locals);
    }
    Ok(())
}

fn install(function: &mut Function, body: Body, locals: Vec<Name>) {
    function.params = body.params;
    function.body = body.expr;
    function.measure = body.measure;
    function.requires = body.requires;
    function.locals = locals;
}

/// For each local function, whether some chain of calls from the definition leads to it.
fn called<'d>(own: &'d Body, body_of: impl Fn(usize) -> &'d Body, count: usize) -> Vec<bool> {
    let mut reached = vec![false; count];
    let mut pending = vec![own];
    while let Some(body) = pending.pop() {
        for expr in body.measure.iter().chain(&body.requires).chain([&body.expr]) {
            expr.each_call(|call| {
                if let Some(index) = call.function.as_local()
                    && !std::mem::replace(&mut reached[index], true)
                {
                    pending.push(body_of(index));
                }
            });
        }
    }
    reached
}

struct Lifter<'a> {
    program: &'a mut Program,
    equalities: &'a mut Equalities,
    /// For each local function, what it has become if it is called, and what it captures.
    lifted: Vec<(Option<FunId>, Vec<Local>)>,
    locals: Vec<Name>,
}

impl Lifter<'_> {
    /// Puts the equalities and the captured variables before the written parameters.
    fn add_params(&mut self, function: FunId, index: usize, body: &mut Body) {
        let Signature { variables, equalities, .. } = &self.program[function].signature;
        let mut params = Vec::new();
        for &variable in equalities {
            params.push(Local(self.locals.len() as u32));
            self.locals.push(format!("eq_{}", variables[variable as usize]).into());
        }
        params.extend(&self.lifted[index].1);
        body.params.splice(0..0, params);
    }

    /// Adds to each call the arguments that are not written, and replaces each `==` on data.
    fn pass_arguments(
        &mut self,
        function: FunId,
        body: &mut Body,
        compared: &Compared,
    ) -> Result<(), Diagnostic> {
        body.unused.clear();
        let variables = self.program[function].signature.equalities.iter().copied();
        let mut passed = Passed {
            params: variables.zip(body.params.iter().copied()).collect(),
            span: Span::default(),
        };
        let mut outcome = Ok(());
        let mut sites = 0;
        for expr in body.exprs_mut() {
            expr.walk_mut(&mut |part| {
                passed.span = part.span;
                if outcome.is_ok() {
                    outcome = self.rewrite(part, compared, &passed);
                }
            });
            expr.number_sites(&mut sites);
        }
        outcome
    }

    fn rewrite(
        &mut self,
        expr: &mut Expr,
        compared: &Compared,
        passed: &Passed,
    ) -> Result<(), Diagnostic> {
        let span = expr.span;
        match &mut expr.kind {
            ExprKind::Call(call) => {
                let mut args = Vec::new();
                for ty in compared.get(&Use::Call(call.site)).into_iter().flatten() {
                    args.push(self.equalities.test(self.program, ty, passed, Vec::new())?);
                }
                if let Some(index) = call.function.as_local() {
                    let (lifted, captured) = &self.lifted[index];
                    call.function = lifted.expect("it is called, here");
                    args.extend(captured.iter().map(|&local| ExprKind::Local(local).at(span)));
                }
                call.args.splice(0..0, args);
            }
            ExprKind::Prim(Prim::Compare(relation), operands) => {
                if let Some(types) =
                    compared.get(&Use::Comparison(span)).filter(|it| it[0] != Type::NAT)
                {
                    let unit = || ExprKind::Tuple(Vec::new()).at(span);
                    let operands = std::mem::replace(&mut **operands, [unit(), unit()]);
                    let wanted = *relation == Relation::Equal;
                    *expr = self.equalities.comparison(
                        self.program,
                        &types[0],
                        passed,
                        operands,
                        wanted,
                    )?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Numbers the variables of one function from 0, and gives their names.
fn renumber(body: &mut Body, names: &[Name]) -> Vec<Name> {
    let mut numbers = HashMap::new();
    let mut own = Vec::new();
    let mut rename = |local: &mut Local| {
        *local = *numbers.entry(*local).or_insert_with(|| {
            own.push(names[local.index()].clone());
            Local(own.len() as u32 - 1)
        });
    };
    for param in &mut body.params {
        rename(param);
    }
    for expr in body.exprs_mut() {
        expr.rename(&mut rename);
    }
    own
}
