//! A piece of the source, short enough to stand in a sentence.

use unravel_lang::text::shortened;

const LONGEST: usize = 56;

/// The text on one line, without brackets round all of it, and cut short if it is long.
pub fn quote(text: &str) -> String {
    let mut text = text.trim();
    if let Some(inside) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'))
        && is_one_expression(inside)
    {
        text = inside;
    }
    shortened(&text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" "), LONGEST)
}

/// Not so of the insides of `(a, b)`, `(+)` and `(f x) (g y)`.
fn is_one_expression(inside: &str) -> bool {
    let depth = |depth: usize, c: char| match c {
        '(' | '[' => Some(depth + 1),
        ')' | ']' => depth.checked_sub(1),
        ',' if depth == 0 => None,
        _ => Some(depth),
    };
    inside.contains(char::is_alphanumeric) && inside.chars().try_fold(0, depth).is_some()
}

#[cfg(test)]
mod tests {
    use super::quote;

    #[test]
    fn only_brackets_that_mean_nothing_go() {
        let quoted = ["(f\n  (g x) [1, 2])", "(a, b)", "(f x) (g y)", "(+)"].map(quote);
        assert_eq!(quoted, ["f (g x) [1, 2]", "(a, b)", "(f x) (g y)", "(+)"]);
    }
}
