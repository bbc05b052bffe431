//! Prints names so that they cannot mislead.
//!
//! A saved proof may call a variable `¬0`, or give two variables names that differ by an invisible
//! character. Either would make a true sequent read as a false one. So a name is printed as it is
//! only if its characters are on an allow-list and it looks like no other name, both by Unicode's
//! report on identifiers (UTS 39). Any other name is quoted, in ASCII: `"k\u{200d}"`.

use hashbrown::HashMap;
use unicode_security::{GeneralSecurityProfile, skeleton};

/// Names that are printed together, each differently from all the others.
#[derive(Clone, Default)]
pub struct Legible {
    printed: Vec<String>,
    /// The names that look alike, each with its position.
    by_look: HashMap<String, Vec<(String, usize)>>,
    /// How often each name was added.
    counts: HashMap<String, usize>,
}

impl Legible {
    pub fn of<'n>(names: impl IntoIterator<Item = &'n str>) -> Legible {
        let mut all = Legible::default();
        for name in names {
            all.add(name);
        }
        all
    }

    /// Gives the name's position. An earlier name that looks like it may be printed anew.
    pub fn add(&mut self, name: &str) -> usize {
        let at = self.printed.len();
        let count = self.counts.entry_ref(name).or_default();
        *count += 1;
        if *count > 1 {
            self.printed.push(format!("{}#{count}", quoted(name)));
            return at;
        }
        self.printed.push(legible(name));
        let alike = self.by_look.entry(look(name)).or_default();
        alike.push((name.to_owned(), at));
        if alike.len() > 1 {
            // Those in between were seen to when they came.
            for (name, at) in [&alike[0], &alike[alike.len() - 1]] {
                if !name.is_ascii() {
                    self.printed[*at] = quoted(name);
                }
            }
        }
        at
    }

    /// In the order in which they were added.
    pub fn printed(&self) -> &[String] {
        &self.printed
    }
}

/// What a name looks like. Two names that a reader could confuse have the same look.
pub fn look(name: &str) -> String {
    skeleton(name).collect()
}

/// A name that is printed alone.
pub fn legible(name: &str) -> String {
    if is_plain(name.strip_prefix('↓').unwrap_or(name)) { name.to_owned() } else { quoted(name) }
}

fn is_plain(name: &str) -> bool {
    let starts_well = name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name != "_";
    let is_numeral = !name.is_ascii() && look(name).chars().all(|c| c.is_ascii_digit());
    starts_well && name.chars().all(is_allowed) && !is_numeral
}

fn is_allowed(c: char) -> bool {
    match c {
        '_' | '-' | '\'' | '’' | '′' | '₀'..='₉' => true,
        _ if c.is_ascii() => c.is_ascii_alphanumeric(),
        // A terminal would reorder the formula around a script that runs from right to left.
        '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{feff}' => false,
        _ => {
            let passes_for_a_sign =
                look(&c.to_string()).contains(|c: char| c.is_ascii_punctuation());
            c.is_alphanumeric() && c.identifier_allowed() && !passes_for_a_sign
        }
    }
}

/// Paths and terms such as `to - from` stay readable, but nothing in the quotes reads as a sequent.
fn quoted(name: &str) -> String {
    let mut out = String::from('"');
    for c in name.chars() {
        let is_kept = match c {
            ' ' => !out.ends_with([' ', ':']),
            _ => c.is_ascii_alphanumeric() || "_'+-*/.:#()".contains(c),
        };
        if is_kept {
            out.push(c);
        } else {
            out.extend(c.escape_unicode());
        }
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(names: &[&str]) -> Vec<String> {
        Legible::of(names.iter().copied()).printed
    }

    #[test]
    fn ordinary_names_in_any_script_stay() {
        let names = ["x", "x'", "x₁", "x1", "xl", "α", "Größe", "сумма", "数", "and-left", "↓f"];
        assert_eq!(printed(&names), names);
    }

    #[test]
    fn what_is_off_the_list_is_quoted() {
        for name in ["", "_", "1", "¬0", "k\u{200d}", "k\u{fe00}", "\u{3164}", "א", "З", "a\nb"]
        {
            let shown = legible(name);
            assert!(
                shown.starts_with('"') && shown.chars().all(|c| c.is_ascii_graphic()),
                "{shown}"
            );
        }
        assert_eq!(legible("t: 0 = 1"), r#""t:\u{20}0 \u{3d} 1""#);
    }

    #[test]
    fn names_that_look_alike_are_told_apart_whichever_comes_first() {
        assert_eq!(printed(&["a", "\u{430}"]), ["a", r#""\u{430}""#]);
        assert_eq!(printed(&["\u{430}", "a"]), [r#""\u{430}""#, "a"]);
        assert_eq!(printed(&["x′", "x’"]), [r#""x\u{2032}""#, r#""x\u{2019}""#]);
        assert_eq!(printed(&["J", "J", "J#2"]), ["J", r##""J"#2"##, r#""J#2""#]);
    }
}
