//! Functions of many parameters that no lexicographic order or sum proves.

use crate::joined;

/// Call `k` puts two smaller values for parameters `k` and `k + 1`.
pub fn multiset(width: usize) -> String {
    let call = |k: usize| {
        let is_new = |at| at == k || at == (k + 1) % width;
        let args = joined(width, " ", |at| if is_new(at) { "y".into() } else { format!("x{at}") });
        format!("(case x{k} of {{ 0 -> 1; Suc y -> f {args} }})")
    };
    let params = joined(width, " ", |at| format!("x{at}"));
    format!("f : {}Nat\nf {params} = {}", "Nat -> ".repeat(width), joined(width, " + ", call))
}

/// Each parameter is above some argument, but the second argument may be anything.
pub fn minimum(width: usize) -> String {
    let patterns = joined(width, " ", |at| format!("(Suc x{at})"));
    let rotated = joined(width, " ", |at| format!("x{}", (at + 1) % width));
    let rest = joined(width - 2, " ", |at| format!("x{}", at + 2));
    format!(
        "f : {}Nat\nf {patterns} = f {rotated} + f x1 x0 {rest} + f (min x0 x1) (x0 * x1) {rest}\n\
         f {}= 0",
        "Nat -> ".repeat(width),
        "_ ".repeat(width)
    )
}

/// Each argument is below some parameter, and the third call repeats the first.
pub fn maximum(width: usize) -> String {
    let patterns = joined(width, " ", |at| format!("(Suc x{at})"));
    let rotated = joined(width, " ", |at| format!("x{}", (at + 1) % width));
    let rest = joined(width - 2, " ", |at| format!("x{}", at + 2));
    format!(
        "f : {}Nat\nf {patterns} = f {rotated} + f x1 x0 {rest} + f x0 x0 {rest}\nf {}= 0",
        "Nat -> ".repeat(width),
        "_ ".repeat(width)
    )
}
