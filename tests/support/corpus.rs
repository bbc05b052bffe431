//! The programs and proofs in `tests/corpus/`, and the outside data that the repository does not have.
//!
//! A test on outside data is `#[ignore]`d, and fails if it is run without it. A benchmark skips it.

use std::env;
use std::path::{Path, PathBuf};

use crate::files::{files_with, read, root};
use crate::setup::say_skipped;

const OWN: &str = "tests/corpus";

/// The folders whose programs state their values.
pub const TERMINATING: [&str; 4] =
    ["paper", "programs/terminates", "language/terminates", "language/released"];
/// The folders whose programs state inputs that loop.
pub const LOOPING: [&str; 2] = ["programs/loops", "language/loops"];
/// The folder whose programs state the line of their error.
pub const WRONG: &str = "language/errors";

/// The programs of `real/terminates` that version 0.1 proved. Figures on these can be compared with its.
const FIRST_PROVED: [&str; 17] = [
    "bracket_parser",
    "chunks_of",
    "decimal_digits",
    "euclid_quotients",
    "evaluate_through_constants",
    "huffman_merge",
    "negation_normal_form",
    "order_then_work",
    "parser_combinators",
    "power_by_squaring",
    "pratt",
    "rbtree",
    "regex",
    "sat",
    "selection_sort",
    "sorts",
    "trial_division",
];

pub fn first_proved() -> Vec<String> {
    FIRST_PROVED.map(|name| read(format!("{OWN}/real/terminates/{name}.rec"))).into()
}

fn outside() -> PathBuf {
    root().join(env::var_os("UNRAVEL_CORPUS").unwrap_or("../shared/corpus".into()))
}

/// Whether the outside data is there.
pub fn is_there() -> bool {
    let found = outside().is_dir();
    if !found {
        say_skipped("there is no outside data; `UNRAVEL_CORPUS` names its folder");
    }
    found
}

fn file(relative: &str) -> Option<String> {
    is_there().then(|| read(outside().join(relative)))
}

/// The full path and the text of each program under a folder, of ours or else of the outside data.
pub fn programs(folder: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let own = root().join(OWN).join(&folder);
    let paths = if own.is_dir() {
        files_with("rec", own)
    } else if is_there() {
        files_with("rec", outside().join(folder))
    } else {
        Vec::new()
    };
    paths.into_iter().map(|path| (path.clone(), read(path))).collect()
}

/// A program of the Termination Problem Database.
pub struct Problem {
    pub path: PathBuf,
    pub text: String,
    /// Whether the size-change test on subterms proves it.
    pub by_subterms: bool,
    pub has_witness: bool,
    /// Expressions, each with its value.
    pub samples: Vec<(String, String)>,
}

/// None, if the outside data is not there.
pub fn problems() -> Vec<Problem> {
    let Some(index) = file("tpdb/index.tsv") else { return Vec::new() };
    let folder = outside().join("tpdb");
    let samples = read(folder.join("samples.tsv"));
    let problem = |row: &str| {
        let [name, sct, _, _, witness] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let own = samples
            .lines()
            .filter_map(|row| row.strip_prefix(name)?.strip_prefix('\t')?.split_once('\t'));
        let samples = own.map(|(expression, value)| (expression.into(), value.into())).collect();
        let path = folder.join(name);
        Problem {
            text: read(&path),
            path,
            by_subterms: sct == "yes",
            has_witness: witness != "-",
            samples,
        }
    };
    index.lines().skip(1).map(problem).collect()
}

/// Cyclist's graphs: each one's line of JSON, and whether it is sound.
pub fn sloped_graphs() -> Option<Vec<(String, bool)>> {
    let graph = |line: &str| (line.to_owned(), line.contains(r#""sound":true"#));
    Some(file("sloped/graphs.jsonl")?.lines().map(graph).collect())
}
