//! The specialisations that are tried, in order.

use crate::analysis::specialise::Strategy;

const PLAIN: Strategy = Strategy::NORMAL_FORM;
pub const SPLIT: Strategy = Strategy { splits: true, ..PLAIN };
const COPIED: Strategy = Strategy { depth: 1, ..PLAIN };
const UNFOLDED: Strategy = Strategy { unfolds: true, splits: true, ..COPIED };
/// Each strategy, and whether norms are used with it. The output gets less like the source.
pub const LADDER: [(Strategy, bool); 11] = [
    (PLAIN, false),
    (SPLIT, false),
    (COPIED, false),
    (Strategy { depth: 0, ..UNFOLDED }, false),
    (UNFOLDED, false),
    (PLAIN, true),
    (UNFOLDED, true),
    (Strategy { depth: 2, ..UNFOLDED }, false),
    (Strategy { unrolls: true, ..UNFOLDED }, false),
    (Strategy { depth: 3, ..UNFOLDED }, false),
    (Strategy { depth: 5, unfolds: false, ..UNFOLDED }, false),
];
