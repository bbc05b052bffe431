//! Writes clauses as nested matches on one variable each, which is how an induction reads best.
//! A match whose tree would repeat much of its alternatives stays as it is.

use unravel_lang::matching::{Head, Tree, decision_tree};
use unravel_lang::program as rec;

use super::body::Body;
use super::convert::tag;
use super::locals::{bind_all, name, variable};
use crate::ind::tree::*;

/// An alternative of at most this many nodes may be repeated.
const SMALL: usize = 4;
/// A larger tree would nest too deeply to help a reader.
const MOST_PLACES: usize = 64;

fn is_flat(pattern: &rec::Pattern) -> bool {
    let binds =
        |part: &rec::Pattern| matches!(part.kind, rec::PatternKind::Any | rec::PatternKind::Var(_));
    match &pattern.kind {
        rec::PatternKind::Con(_, fields) => fields.iter().all(binds),
        rec::PatternKind::Tuple(_) | rec::PatternKind::As(..) => false,
        _ => true,
    }
}

impl Body<'_, '_> {
    pub(super) fn flatten(&mut self, case: &rec::Case, place: Place) -> Option<Expr> {
        let program = &self.elaborator.analysis.program;
        let count = case.alternatives.len();
        if case.alternatives.iter().all(|each| is_flat(&each.pattern)) {
            return None;
        }
        let (tree, places) = decision_tree(program, &case.alternatives, 200 + 20 * count)
            .filter(|(_, places)| *places <= MOST_PLACES)?;
        let mut uses = vec![0; count];
        let mut source_names = vec![None; places];
        tree.each_leaf(&mut |alternative, bindings| {
            uses[alternative] += 1;
            for (local, place) in bindings {
                source_names[*place].get_or_insert(local.index());
            }
        });
        let mut repeated = case.alternatives.iter().zip(&uses).filter(|(_, uses)| **uses > 1);
        if repeated.any(|(each, &uses)| uses > SMALL || each.body.node_count() > SMALL) {
            return None;
        }

        let mut variables: Vec<Local> = source_names
            .iter()
            .map(|wanted| {
                self.locals.fresh(&wanted.map_or("x".into(), |local| self.locals.0[local].clone()))
            })
            .collect();
        let mut bindings = Vec::new();
        let mut settle = |this: &mut Self, at: usize, part: &rec::Expr| {
            let mut value = this.expr(part);
            let wanted = this.locals.0[variables[at].index()].clone();
            variables[at] = name(&mut value, &wanted, this.locals, &mut bindings);
        };
        let tree = match (&case.scrutinee.kind, &tree) {
            // A tuple that is only built to be matched need not be built.
            (rec::ExprKind::Tuple(parts), Tree::Switch { branches, .. })
                if source_names[0].is_none() =>
            {
                for (position, part) in parts.iter().enumerate() {
                    settle(self, branches[0].fields + position, part);
                }
                &branches[0].tree
            }
            _ => {
                settle(self, 0, &case.scrutinee);
                &tree
            }
        };
        Some(bind_all(bindings, self.tree(tree, case, &variables, place)))
    }

    fn tree(&mut self, tree: &Tree, case: &rec::Case, variables: &[Local], place: Place) -> Expr {
        let (tested, branches, otherwise) = match tree {
            Tree::Leaf { alternative, bindings } => {
                for (local, at) in bindings {
                    self.renamed[local.index()] = variables[*at];
                }
                return self.expr(&case.alternatives[*alternative].body);
            }
            Tree::Switch { place, branches, otherwise } => (variables[*place], branches, otherwise),
        };
        let mut alternatives = Vec::with_capacity(branches.len() + 1);
        for branch in branches {
            let fields =
                &variables[branch.fields..][..branch.head.arity(&self.elaborator.analysis.program)];
            let pattern = match &branch.head {
                Head::Nat(number) => Pattern::Literal(number.clone()),
                head => {
                    Pattern::Build(tag(head), fields.iter().copied().map(Pattern::Var).collect())
                }
            };
            alternatives.push((pattern, self.tree(&branch.tree, case, variables, place)));
        }
        if let Some(otherwise) = otherwise {
            alternatives.push((
                Pattern::Var(self.locals.fresh("x")),
                self.tree(otherwise, case, variables, place),
            ));
        }
        ExprKind::Case(Box::new(variable(tested, place)), alternatives).at(place)
    }
}
