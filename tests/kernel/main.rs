//! The kernel: wrong programs that it must refuse, and a random search for one that it accepts.

mod arithmetic;
mod choices;
mod expressions;
mod items;
mod refusals;
mod search;
mod semantics;
mod syntax;
mod terms;
