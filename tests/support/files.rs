//! Files, by their paths from the root of the repository.

use std::fs;
use std::path::{Path, PathBuf};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

pub fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(root().join(path)).unwrap_or_else(|error| panic!("{path:?}: {error}"))
}

/// Every file under a folder, in order.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(root().join(&folder)).unwrap();
    let paths = entries.map(|entry| folder.as_ref().join(entry.unwrap().file_name()));
    let inside =
        |path: PathBuf| if root().join(&path).is_dir() { files_under(path) } else { vec![path] };
    let mut found: Vec<PathBuf> = paths.flat_map(inside).collect();
    found.sort();
    found
}

/// Those of them that have this extension.
pub fn files_with(extension: &str, folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut found = files_under(folder);
    found.retain(|path| path.extension().is_some_and(|own| own == extension));
    found
}
