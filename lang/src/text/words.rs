//! Small pieces of English that messages share.

/// The candidate within a few keystrokes of `name`; the alphabet breaks ties.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    if name.len() > LONGEST {
        return None;
    }
    let lower = name.to_lowercase();
    let allowed = name.chars().count() / 3;
    known
        .into_iter()
        .filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, other)| other)
}

/// "1 field", "2 fields".
pub fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The items, or if there are more than `most`, the first few and then "7 more".
pub fn abridged(items: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let count = items.len();
    if count <= most {
        return items.collect();
    }
    items.take(most - 1).chain([format!("{} more", count - most + 1)]).collect()
}

/// How many items a list in a sentence names.
pub const MOST_LISTED: usize = 6;

/// "a, b and c", abridged.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    match &abridged(items, MOST_LISTED)[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        few => few.concat(),
    }
}

/// The steps of a path, or if there are more than `most`, its two ends around a `…`.
pub fn without_middle<T>(
    steps: &[T],
    most: usize,
    mut show: impl FnMut(&T) -> String,
) -> Vec<String> {
    if steps.len() <= most {
        return steps.iter().map(show).collect();
    }
    let start = &steps[..most / 2];
    let end = &steps[steps.len() - (most - 1) / 2..];
    let mut shown: Vec<String> = start.iter().chain(end).map(&mut show).collect();
    shown.insert(start.len(), "…".to_owned());
    shown
}

/// The text, with `…` in place of any characters past the `longest`.
pub fn shortened(text: &str, longest: usize) -> String {
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// A name from JSON can hold anything, and must not pass for more lines, or steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_ends_in_a_count() {
        let numbers = |count: usize| listed((0..count).map(|number| number.to_string()));
        assert_eq!(
            [0, 1, 2, 6, 7].map(numbers),
            ["", "0", "0 and 1", "0, 1, 2, 3, 4 and 5", "0, 1, 2, 3, 4 and 2 more"]
        );
    }

    #[test]
    fn a_long_path_keeps_both_its_ends() {
        let path = |steps: &[u8]| without_middle(steps, 4, u8::to_string).concat();
        assert_eq!([path(&[1, 2, 3, 4]), path(&[1, 2, 3, 4, 5])], ["1234", "12…5"]);
    }
}
