//! `lsp`: gives the language server the standard streams, and a folder for the files that it shows.

use std::fs;
use std::io::{self, BufReader, BufWriter};
use std::path::Path;

use tempfile::TempDir;
use unravel::Verdict;

use super::arguments::Lsp;
use super::console::Console;

pub fn lsp(console: &mut Console, arguments: &Lsp) {
    let mut folder: Option<TempDir> = None;
    let mut save = |name: &str, text: &str| {
        let folder = match &folder {
            Some(folder) => folder,
            None => folder.insert(TempDir::with_prefix("unravel-")?),
        };
        let path = folder.path().join(name);
        fs::write(&path, text)?;
        Ok(uri(&path))
    };
    let input = BufReader::new(io::stdin());
    let mut output = BufWriter::new(io::stdout());
    // The protocol asks for status 1 if the editor leaves without a shutdown.
    if !unravel::serve(input, &mut output, &arguments.budget.options(), &mut save).unwrap_or(false)
    {
        console.record(Verdict::Unproved);
    }
}

fn uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = "file:///".to_owned();
    for byte in path.trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"/:.-_".contains(&byte) {
            uri.push(byte.into())
        } else {
            uri += &format!("%{byte:02X}")
        }
    }
    uri
}
