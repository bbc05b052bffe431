//! The budget that keeps `prove` within bounded time and memory, however large the tree would be.

use unravel_lang::text::Diagnostic;

use crate::codes;

/// The nodes that a tree may have unless the caller says otherwise.
pub const DEFAULT_MAX_NODES: usize = 10_000;

/// A node may be wide, so each one of the budget also buys this many names, facts and steps.
const ROWS_PER_NODE: usize = 400;

/// What passed the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    Nodes,
    Rows,
}

#[derive(Clone, Copy)]
pub struct Budget {
    pub max_nodes: usize,
    pub rows_left: usize,
}

impl Budget {
    pub fn new(max_nodes: usize) -> Budget {
        // Rows are numbered in 32 bits.
        let rows = max_nodes.max(DEFAULT_MAX_NODES).saturating_mul(ROWS_PER_NODE);
        Budget { max_nodes, rows_left: rows.min(i32::MAX as usize) }
    }

    pub fn spend(&mut self, rows: usize) -> Result<(), TooLarge> {
        self.rows_left = self.rows_left.checked_sub(rows).ok_or(TooLarge::Rows)?;
        Ok(())
    }
}

impl TooLarge {
    pub fn diagnostic(self, name: &str, max_nodes: usize) -> Diagnostic {
        let title = format!("the budget of {max_nodes} nodes ran out on `{name}`");
        let why = match self {
            TooLarge::Nodes => "its tree has more nodes than that",
            TooLarge::Rows => "its sequents are too large for that many nodes",
        };
        let more = max_nodes.max(DEFAULT_MAX_NODES / 10).saturating_mul(10);
        Diagnostic::new(codes::TREE_TOO_LARGE, title).with_note(why).with_hint(format!(
            "raise it with `--max-nodes {more}`, or use `unravel check`, which needs no tree"
        ))
    }
}
