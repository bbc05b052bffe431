//! The specialisations that are tried, in order.

use crate::analysis::calls::BoundKind;
use crate::analysis::specialise::Strategy;

const PLAIN: Strategy = Strategy::NORMAL_FORM;
pub const SPLIT: Strategy = Strategy { splits: true, ..PLAIN };
const COPIED: Strategy = Strategy { depth: 1, ..PLAIN };
const UNFOLDED: Strategy = Strategy { unfolds: true, splits: true, ..COPIED };
const HELPERS_UNFOLDED: Strategy = Strategy { depth: 0, ..UNFOLDED };

/// One try at a component.
#[derive(Clone, Copy)]
pub struct Rung {
    pub strategy: Strategy,
    pub with_norms: bool,
    /// Whether a local function is judged only by the calls that it gets.
    pub with_preconditions: bool,
}

impl Rung {
    pub fn bound_kind(self) -> BoundKind {
        if self.with_norms { BoundKind::Norms } else { BoundKind::Sizes }
    }
}

const fn sizes(strategy: Strategy) -> Rung {
    Rung { strategy, with_norms: false, with_preconditions: false }
}

const fn norms(strategy: Strategy) -> Rung {
    Rung { with_norms: true, ..sizes(strategy) }
}

const fn assuming(rung: Rung) -> Rung {
    Rung { with_preconditions: true, ..rung }
}

/// The output gets less like the source. The rungs with preconditions copy and unfold none of the
/// component's functions, so that a precondition holds at each call of the source too.
pub const LADDER: [Rung; 16] = [
    sizes(PLAIN),
    sizes(SPLIT),
    sizes(HELPERS_UNFOLDED),
    norms(PLAIN),
    sizes(COPIED),
    sizes(UNFOLDED),
    norms(HELPERS_UNFOLDED),
    norms(UNFOLDED),
    sizes(Strategy { depth: 2, ..UNFOLDED }),
    sizes(Strategy { unrolls: true, ..UNFOLDED }),
    sizes(Strategy { depth: 3, ..UNFOLDED }),
    sizes(Strategy { depth: 5, unfolds: false, ..UNFOLDED }),
    assuming(sizes(PLAIN)),
    assuming(sizes(HELPERS_UNFOLDED)),
    assuming(norms(PLAIN)),
    assuming(norms(HELPERS_UNFOLDED)),
];
