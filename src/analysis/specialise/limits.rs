//! What keeps the output finite and small.

/// How many copies one component may get, beyond one for each of its functions.
pub const MAX_COPIES: usize = 80;
/// How large the output may be, beyond a multiple of the input.
pub const MAX_NODES: usize = 12_000;
/// How deep the evaluator may recurse.
pub const MAX_DEPTH: usize = 4_000;

/// How many calls in one copy may be unfolded because their clause is known.
pub(super) const MAX_UNFOLDINGS: usize = 60;

/// How many functions may be unfolded inside each other.
pub(super) const DEEPEST_UNFOLDING: usize = 12;

/// How many arguments beyond its arity a copy may take, as a point-free definition needs.
pub const MAX_EXTRA_ARGUMENTS: usize = 4;

/// How deep functions may nest in each other's arguments, and tuples in tuples.
pub const MAX_NESTING: usize = 3;
