//! Puts the user's text, and the ties between the parts of one call, into HTML.

use crate::explain::model::Call;

pub fn escaped(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' | '<' | '>' | '"' | '\'' => out += &format!("&#{};", c as u32),
            _ => out.push(c),
        }
    }
    out
}

/// Words in which `code` stands between backquotes.
pub fn with_code(text: &str) -> String {
    let part = |(index, part)| {
        if index % 2 == 1 { format!("<code>{}</code>", escaped(part)) } else { escaped(part) }
    };
    text.split('`').enumerate().map(part).collect()
}

/// The attributes that tie an element to the calls at these places.
pub fn tied<'c>(class: &str, calls: impl Iterator<Item = &'c Call> + Clone) -> String {
    let keys: Vec<String> =
        calls.clone().map(|call| format!("{}-{}", call.span.start, call.span.end)).collect();
    let bad = if calls.clone().any(|call| call.on_bad_cycle.is_some()) { " bad" } else { "" };
    format!("class=\"{class}{bad}\" data-call=\"{}\"", keys.join(" "))
}
