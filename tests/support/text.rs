//! Reads and makes small pieces of text.

/// What follows `-- name:` in a program's comments.
pub fn header<'t>(text: &'t str, name: &str) -> Option<&'t str> {
    let rest = |line: &'t str| line.strip_prefix("-- ")?.strip_prefix(name)?.strip_prefix(':');
    text.lines().find_map(rest).map(str::trim)
}

/// The items for `0..count`, with `between` between them.
pub fn joined(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(between)
}

/// Starts a Markdown table. `columns` has a `|` between their titles.
pub fn table_heading(title: &str, columns: &str) {
    println!("\n## {title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}
