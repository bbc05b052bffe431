//! Drops the erased definitions that nothing needs any more, and puts each claim just before its
//! lemma, where the two are printed as one.

use crate::ind::Mention;
use crate::ind::tree::*;

/// Has each mention of a measure that only hands its parameters on, such as `\xs -> length xs`, mention
/// that other definition instead. To the kernel the two are one term.
pub fn skip_aliases(program: &mut Program) {
    let mut targets: Vec<DefId> = Vec::new();
    for (id, definition) in program.definitions.iter().enumerate() {
        let Contract { params, result, ensures, .. } = &definition.contract;
        let is_param = |(arg, (param, _)): (&Argument, &(Local, Sort))| matches!(arg.value(), Some(Expr { kind: ExprKind::Local(it), .. }) if it == param);
        let is_measure = definition.is_erased
            && *result == Type::Data(NAT, Vec::new())
            && ensures.is_empty()
            && definition.contract.is_unconditional();
        targets.push(match &definition.body.kind {
            ExprKind::Call(Callee::Definition(other), args)
                if is_measure
                    && args.len() == params.len()
                    && args.iter().zip(params).all(is_param) =>
            {
                targets.get(other.index()).copied().unwrap_or(*other)
            }
            _ => DefId::new(id),
        });
    }
    for definition in &mut program.definitions {
        definition.renumber(&|id| targets[id.index()]);
    }
}

/// Gives the new place of each definition that is kept.
pub fn arrange(program: &mut Program, roots: &[DefId]) -> Vec<Option<DefId>> {
    let definitions = &program.definitions;
    let mut is_needed: Vec<bool> = definitions.iter().map(|it| !it.is_erased).collect();
    for root in roots {
        is_needed[root.index()] = true;
    }
    let mut first_user = vec![usize::MAX; definitions.len()];
    let mut pending: Vec<usize> = (0..definitions.len()).filter(|&at| is_needed[at]).collect();
    while let Some(user) = pending.pop() {
        let mut note = |mention| {
            let Mention::Definition(id) = mention else { return };
            first_user[id.index()] = user.min(first_user[id.index()]);
            if !std::mem::replace(&mut is_needed[id.index()], true) {
                pending.push(id.index());
            }
        };
        definitions[user].contract.each_mention(&mut note);
        definitions[user].body.each_mention(&mut note);
    }

    let mut order: Vec<usize> = (0..definitions.len()).filter(|&at| is_needed[at]).collect();
    order.sort_by_key(|&at| match definitions.get(first_user[at]) {
        Some(user) if user.is_lemma_of(DefId::new(at), &definitions[at]) => (first_user[at], 0),
        _ => (at, 1),
    });
    let mut places = vec![None; definitions.len()];
    for (new, &old) in order.iter().enumerate() {
        places[old] = Some(DefId::new(new));
    }
    let mut old: Vec<Option<Definition>> = program.definitions.drain(..).map(Some).collect();
    for at in order {
        let mut definition = old[at].take().expect("each has one place");
        definition.renumber(&|id| places[id.index()].expect("what is mentioned is kept"));
        program.definitions.push(definition);
    }
    places
}
