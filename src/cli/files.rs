//! Reading and writing files.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use unravel::codes;
use unravel::{Diagnostic, MAX_FILE_BYTES, Source};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// What went wrong, without the system's number for it.
fn cause(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or_default().to_owned()
}

fn unreadable(error: io::Error) -> Diagnostic {
    Diagnostic::new(codes::CANNOT_READ, format!("cannot read the input: {}", cause(&error)))
}

pub fn unwritable(error: &io::Error) -> Diagnostic {
    Diagnostic::new(codes::CANNOT_WRITE, format!("cannot write the output: {}", cause(error)))
}

pub fn read(path: &Path) -> Result<Source, Diagnostic> {
    // One byte past the limit is enough for decoding to refuse, even if the input never ends.
    let mut bytes = Vec::new();
    let most = MAX_FILE_BYTES as u64 + 1;
    let done = if is_standard_stream(path) {
        io::stdin().lock().take(most).read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(most) as usize + 1);
            file.take(most).read_to_end(&mut bytes)
        })
    };
    done.map_err(unreadable)?;
    Source::decode(name(path), bytes)
}

/// The file itself, or the wanted files in a folder and the folders inside it, in order of name.
pub fn expand(path: &Path, wanted: &dyn Fn(&str) -> bool) -> Vec<(PathBuf, Option<Diagnostic>)> {
    let mut found = Vec::new();
    if is_standard_stream(path) || !path.is_dir() {
        return vec![(path.to_owned(), None)];
    }
    gather(path, wanted, &mut found);
    if found.is_empty() {
        found.push((
            path.to_owned(),
            Some(Diagnostic::new(
                codes::EMPTY_FOLDER,
                "the folder has no file that this command reads",
            )),
        ));
    }
    found
}

fn gather(
    folder: &Path,
    wanted: &dyn Fn(&str) -> bool,
    found: &mut Vec<(PathBuf, Option<Diagnostic>)>,
) {
    let mut entries: Vec<fs::DirEntry> = match fs::read_dir(folder).and_then(Iterator::collect) {
        Ok(entries) => entries,
        Err(error) => return found.push((folder.to_owned(), Some(unreadable(error)))),
    };
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        // Hidden files are editors' and systems' own, and a link to a folder can go round in a circle.
        match entry.file_type() {
            _ if name.starts_with('.') => {}
            Ok(kind) if kind.is_dir() => gather(&entry.path(), wanted, found),
            _ if wanted(&name) => found.push((entry.path(), None)),
            _ => {}
        }
    }
}

/// Replaces the file at `path` all at once, or not at all. It may not be the `input`.
pub fn write(path: &Path, input: &Path, text: &str) -> Result<(), Diagnostic> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    if target.is_file() && fs::canonicalize(input).is_ok_and(|input| input == target) {
        return Err(Diagnostic::new(
            codes::CANNOT_WRITE,
            "cannot write the output: it would replace the input",
        ));
    }
    replace(&target, text).map_err(|error| unwritable(&error))
}

fn replace(target: &Path, text: &str) -> io::Result<()> {
    let existing = fs::metadata(target).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe cannot be replaced, only written to.
        return fs::write(target, text);
    }
    let folder =
        target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".unravel")
        .make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(text.as_bytes())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}
