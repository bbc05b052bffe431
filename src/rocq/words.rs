//! What Rocq allows as a name. The exports of programs and of arithmetic both keep to it.

use std::ops::RangeInclusive;

/// Those of Coq 8.16 and of Rocq 9.
pub const KEYWORDS: &str = "_ Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp \
    Set Theorem Type Variable IF Eval Inline as at by cofix else end exists exists2 fix for forall \
    fun if in is let match mod of return then using where with discriminated lazymatch multimatch";

/// The letters that every version of Rocq knows, besides those of ASCII.
const SCRIPTS: [RangeInclusive<char>; 7] =
    ['À'..='ſ', 'Α'..='ω', 'Ѐ'..='џ', 'ぁ'..='ん', 'ァ'..='ン', '一'..='龥', '가'..='힣'];

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|word| word == name)
}

/// Whether the name means something else where a tactic expects a variable.
pub fn is_tactic_word(name: &str) -> bool {
    ["until", "eqn", "after", "before", "ltac", "ltac2", "struct"].contains(&name)
}

/// The name in characters that Rocq can read. The dots, hyphens and `#` that our own names may have
/// become `_`, and an unknown letter becomes its code point.
pub fn spell(name: &str) -> String {
    let mut spelled = String::new();
    for letter in name.chars() {
        let is_known = letter.is_alphabetic() && SCRIPTS.iter().any(|it| it.contains(&letter));
        if matches!(letter, '.' | '-' | '#') {
            spelled.push('_');
        } else if letter.is_ascii() || is_known {
            spelled.push(letter);
        } else {
            spelled += &format!("u{:04X}", u32::from(letter));
        }
    }
    spelled
}
