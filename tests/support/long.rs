//! Long files, made of copies of real programs under other names.

use std::collections::HashSet;

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// The functions, lemmas, types and constructors that a program declares.
fn declared(program: &str) -> HashSet<&str> {
    let mut names = HashSet::new();
    let mut is_data = false;
    for line in program.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_indented = line.starts_with(' ');
        if !is_indented {
            is_data = line.starts_with("data ");
            if let ["data" | "type" | "lemma", name, ..] | [name, ":", ..] = words[..] {
                names.insert(name);
            }
        }
        for pair in words.windows(2) {
            if is_data && ["=", "|"].contains(&pair[0]) {
                names.insert(pair[1]);
            }
        }
    }
    names.retain(|name| name.chars().all(is_in_name));
    names
}

fn renamed_line(line: &str, names: &HashSet<&str>, suffix: &str) -> String {
    let mut renamed = String::new();
    for piece in line.split_inclusive(|c| !is_in_name(c)) {
        let name = piece.trim_end_matches(|c| !is_in_name(c));
        renamed += name;
        if names.contains(name) {
            renamed += suffix;
        }
        renamed += &piece[name.len()..];
    }
    renamed
}

/// The program with `suffix` after each name that it declares, wherever that stands.
///
/// A block such as `f x = let a = 1` moves right as `f` grows, so its other lines are moved with it.
pub fn renamed(program: &str, suffix: &str) -> String {
    let names = declared(program);
    // The blocks that began in the middle of a line: the old column of each, and how far it moved.
    let mut blocks: Vec<(usize, usize)> = Vec::new();
    let mut text = String::new();
    for line in program.lines() {
        let indent = line.len() - line.trim_start().len();
        if !line.trim().is_empty() {
            blocks.retain(|&(column, _)| column <= indent);
        }
        let shift = blocks.last().map_or(0, |&(_, shift)| shift);
        let mut starts = Vec::new();
        for keyword in [" let ", "(let ", " of ", " where "] {
            starts.extend(line.match_indices(keyword).map(|(at, _)| at + keyword.len()));
        }
        starts.sort_unstable();
        for start in starts {
            let growth = renamed_line(&line[..start], &names, suffix).len() - start;
            blocks.push((start, shift + growth));
        }
        text += &format!("{}{}\n", " ".repeat(shift), renamed_line(line, &names, suffix));
    }
    text
}

/// As many rounds of copies of all the programs as it takes to reach `lines`.
pub fn copies(programs: &[String], lines: usize) -> String {
    let round: usize = programs.iter().map(|program| program.lines().count()).sum();
    let count = lines.div_ceil(round) * programs.len();
    let numbered = programs.iter().cycle().take(count).enumerate();
    numbered.map(|(number, program)| renamed(program, &format!("_{number}"))).collect()
}
