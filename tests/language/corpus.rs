//! Reads the corpus, when that is beside the checkout.

use std::fs;
use std::path::{Path, PathBuf};

/// The text of a file of the corpus, or of each file in one of its folders.
pub fn read(relative: &str) -> Vec<(PathBuf, String)> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus").join(relative);
    let mut paths = match fs::read_dir(&path) {
        Ok(entries) => entries.map(|entry| entry.unwrap().path()).collect(),
        Err(_) if path.exists() => vec![path],
        Err(_) => {
            eprintln!("skipped: there is no {}", path.display());
            Vec::new()
        }
    };
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The rows of a table of the TPDB, each with the text of the file that it starts with.
pub fn tpdb(table: &str) -> Vec<(String, Vec<String>)> {
    let row = |line: &str| {
        let cells: Vec<String> = line.split('\t').map(String::from).collect();
        (read(&format!("tpdb/{}", cells[0])).remove(0).1, cells)
    };
    let tables = read(&format!("tpdb/{table}"));
    tables.iter().flat_map(|(_, text)| text.lines().skip(1).map(row)).collect()
}
