//! The outside corpus. If it is not beside the checkout, each function says so and gives nothing.

use std::path::{Path, PathBuf};

use crate::files::{files_with, read, root};
use crate::setup::say_skipped;

const FOLDER: &str = "../shared/corpus";

/// The folders whose programs state their values.
pub const TERMINATING: [&str; 4] =
    ["paper", "programs/terminates", "language/terminates", "language/released"];
/// The folders whose programs state inputs that loop.
pub const LOOPING: [&str; 2] = ["programs/loops", "language/loops"];
/// The folder whose programs state the line of their error.
pub const WRONG: &str = "language/errors";

pub fn is_there() -> bool {
    let found = root().join(FOLDER).is_dir();
    if !found {
        say_skipped("there is no corpus beside the checkout");
    }
    found
}

fn file(relative: &str) -> Option<String> {
    is_there().then(|| read(Path::new(FOLDER).join(relative)))
}

/// The full path and the text of each program under a folder.
pub fn programs(folder: &str) -> Vec<(PathBuf, String)> {
    let paths = is_there().then(|| files_with("rec", Path::new(FOLDER).join(folder)));
    paths.into_iter().flatten().map(|path| (root().join(&path), read(path))).collect()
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

pub fn problems() -> Vec<Problem> {
    let Some(index) = file("tpdb/index.tsv") else { return Vec::new() };
    let (folder, samples) = (root().join(FOLDER).join("tpdb"), file("tpdb/samples.tsv").unwrap());
    let problem = |row: &str| {
        let [name, sct, _, _, witness] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let own = samples
            .lines()
            .filter_map(|row| row.strip_prefix(name)?.strip_prefix('\t')?.split_once('\t'));
        let samples = own.map(|(expression, value)| (expression.into(), value.into())).collect();
        let (path, by_subterms, has_witness) = (folder.join(name), sct == "yes", witness != "-");
        Problem { text: read(&path), path, by_subterms, has_witness, samples }
    };
    index.lines().skip(1).map(problem).collect()
}

/// Cyclist's graphs: each one's line of JSON, and whether it is sound.
pub fn sloped_graphs() -> Option<Vec<(String, bool)>> {
    let graph = |line: &str| (line.to_owned(), line.contains(r#""sound":true"#));
    Some(file("sloped/graphs.jsonl")?.lines().map(graph).collect())
}
