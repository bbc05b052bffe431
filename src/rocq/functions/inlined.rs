//! Tells `follow_tree` how to unfold the functions that the trees inline.
//!
//! A function of the component itself can be unfolded only once it has its equation. So equations
//! are proved in the order in which they need each other.

use unravel_lang::program::FunId;

use super::recursive::Recursive;
use crate::rocq::context::Lemmas;
use crate::rocq::print::spaced;
use crate::rocq::trees::Tree;

pub struct Inlined {
    /// Those that cannot be unfolded yet.
    pub pending: Vec<FunId>,
    /// The rules of `open_inlined` so far.
    rules: String,
}

impl Inlined {
    pub fn new(component: &Recursive) -> Inlined {
        let mut pending: Vec<FunId> = component.trees.iter().flat_map(|it| it.inlined()).collect();
        pending.sort_unstable();
        pending.dedup();
        Inlined { pending, rules: String::new() }
    }

    pub fn can_follow(&self, tree: &Tree) -> bool {
        tree.inlined().all(|id| !self.pending.contains(&id))
    }

    /// The tactic that unfolds this function too, if it is inlined. A function that has no lemma for
    /// that is a plain definition.
    pub fn add(&mut self, component: &Recursive, lemmas: &[Lemmas], id: FunId) -> Option<String> {
        self.pending.remove(self.pending.binary_search(&id).ok()?);
        let context = component.context;
        let mut scope = context.scope(0);
        let marked = scope.fresh("marked");
        let call = scope.fresh("call");
        if let Some(lemma) = component.unfolding(lemmas, id) {
            let count = context.codes[&id].variables + context.codes[&id].params.len();
            let args: Vec<String> = (0..count).map(|_| scope.fresh("x")).collect();
            let pattern = spaced(args.iter().map(|arg| format!("?{arg}")));
            let function = context.names.function(id);
            self.rules +=
                &format!("\n  | @{function}{pattern} => put_in (@{lemma}{})", spaced(&args));
        }
        let function = |&id: &FunId| format!("(@{})", context.names.function(id));
        Some(format!(
            "Local Ltac open_inlined {marked} ::=\n  \
             let {call} := eval cbv beta in ({marked}{}) in\n  \
             lazymatch {call} with{}\n  | _ => open_definition {call}\n  end.",
            spaced(component.functions.iter().map(function)),
            self.rules
        ))
    }
}
