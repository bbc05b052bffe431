//! What to call the parts of a derivation.

use unravel_lang::text::{Span, printable, shortened};

/// How many characters of a name are shown.
const LONGEST_NAME: usize = 120;

/// What to call the parts of a call system.
#[derive(Clone, Debug, Default)]
pub struct Names {
    pub functions: Vec<FunctionName>,
    pub calls: Vec<CallName>,
}

#[derive(Clone, Debug)]
pub struct FunctionName {
    pub name: String,
    pub parameters: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct CallName {
    pub name: String,
    pub span: Span,
}

/// A name that is safe to print, and short enough to print at every node.
pub fn shown(name: &str) -> String {
    printable(&shortened(name, LONGEST_NAME))
}

/// `J(x, y)`, or just `J`.
pub fn applied(name: &str, objects: &[String]) -> String {
    if objects.is_empty() { name.to_owned() } else { format!("{name}({})", objects.join(", ")) }
}

/// The text with its digits as subscripts.
pub fn lowered(text: impl ToString) -> String {
    let lower = |c: char| char::from_u32('₀' as u32 + c.to_digit(10)?);
    text.to_string().chars().map(|c| lower(c).unwrap_or(c)).collect()
}
