//! Where the names of a file are, and what kind each is: what an editor asks of a text.
//!
//! Invariant: nothing here can fail. A half-written file gives as much as can be read of it.

mod colours;
mod declarations;
mod locals;

pub use crate::syntax::Kind;
pub use colours::{Colour, colours};
pub use declarations::{Declaration, comment_above, declarations, is_declaration};
pub use locals::{Binder, Locals, Rows};
