//! The decision tree of a match: its alternatives as disjoint cases.

use super::head::{Head, Place};
use super::rows::{Row, Splitter};
use crate::program::{Alternative, Local, Pattern, Program};

#[derive(Debug)]
pub enum Tree {
    /// This alternative is taken, with its variables at these places.
    Leaf {
        alternative: usize,
        bindings: Vec<(Local, Place)>,
    },
    Switch {
        place: Place,
        branches: Vec<Branch>,
        otherwise: Option<Box<Tree>>,
    },
}

#[derive(Debug)]
pub struct Branch {
    pub head: Head,
    /// The place of the first field; the others follow it.
    pub fields: Place,
    pub tree: Tree,
}

impl Tree {
    /// Calls `visit` with the alternative and the bindings of each leaf.
    pub fn each_leaf(&self, visit: &mut impl FnMut(usize, &[(Local, Place)])) {
        match self {
            Tree::Leaf { alternative, bindings } => visit(*alternative, bindings),
            Tree::Switch { branches, otherwise, .. } => {
                let subtrees = branches.iter().map(|branch| &branch.tree);
                for tree in subtrees.chain(otherwise.as_deref()) {
                    tree.each_leaf(visit);
                }
            }
        }
    }
}

/// The tree of an exhaustive match and the number of its places, unless building it takes more
/// than `budget` steps. It can be exponentially larger than the match.
pub fn decision_tree(
    program: &Program,
    alternatives: &[Alternative],
    budget: usize,
) -> Option<(Tree, usize)> {
    tree_of_patterns(program, alternatives.iter().map(|each| &each.pattern), budget)
}

pub(crate) fn tree_of_patterns<'e>(
    program: &Program,
    patterns: impl IntoIterator<Item = &'e Pattern>,
    budget: usize,
) -> Option<(Tree, usize)> {
    let mut splitter = Splitter { program, places: 1, budget };
    let tree = build(&mut splitter, Splitter::rows(patterns, true))?;
    Some((tree, splitter.places))
}

fn build(splitter: &mut Splitter, rows: Vec<Row>) -> Option<Tree> {
    let first = rows.first()?;
    if first.is_settled() {
        return Some(Tree::Leaf {
            alternative: first.alternative,
            bindings: first.bindings.clone().unwrap_or_default(),
        });
    }
    let split = splitter.split(rows)?;
    let mut branches = Vec::with_capacity(split.groups.len());
    for group in split.groups {
        let rows = splitter.merge(group.rows, &split.indifferent)?;
        branches.push(Branch {
            head: group.head,
            fields: group.fields,
            tree: build(splitter, rows)?,
        });
    }
    let otherwise =
        if split.complete { None } else { Some(Box::new(build(splitter, split.indifferent)?)) };
    Some(Tree::Switch { place: split.place, branches, otherwise })
}
