//! The specialisations that are tried, in order.

use crate::analysis::specialise::Strategy;

const PLAIN: Strategy = Strategy::NORMAL_FORM;
pub const SPLIT: Strategy = Strategy { splits: true, ..PLAIN };
const COPIED: Strategy = Strategy { depth: 1, ..PLAIN };
const UNFOLDED: Strategy = Strategy { unfolds: true, splits: true, ..COPIED };
const HELPERS_UNFOLDED: Strategy = Strategy { depth: 0, ..UNFOLDED };
/// Each strategy, and whether norms are used with it. The output gets less like the source.
pub const LADDER: [(Strategy, bool); 12] = [
    (PLAIN, false),
    (SPLIT, false),
    (COPIED, false),
    (HELPERS_UNFOLDED, false),
    (UNFOLDED, false),
    (PLAIN, true),
    (HELPERS_UNFOLDED, true),
    (UNFOLDED, true),
    (Strategy { depth: 2, ..UNFOLDED }, false),
    (Strategy { unrolls: true, ..UNFOLDED }, false),
    (Strategy { depth: 3, ..UNFOLDED }, false),
    (Strategy { depth: 5, unfolds: false, ..UNFOLDED }, false),
];
