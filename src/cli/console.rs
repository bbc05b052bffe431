//! The terminal: results, diagnostics, progress, and the exit status that they add up to.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use unravel::{Diagnostic, Source, Verdict};

use super::files;

/// How many diagnostics are shown for one file.
const MOST_SHOWN: usize = 50;

pub struct Console {
    out: BufWriter<Stdout>,
    /// Why standard output stopped taking text, if it did.
    failure: Option<io::Error>,
    colour: bool,
    worst: Verdict,
}

impl Console {
    pub fn new() -> Console {
        let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
        Console {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            failure: None,
            colour,
            worst: Verdict::Terminates,
        }
    }

    pub fn print(&mut self, text: impl std::fmt::Display) {
        if self.failure.is_none() {
            self.failure = write!(self.out, "{text}").err();
        }
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.out.flush().err();
        }
    }

    /// Lets the verdict count towards the exit status.
    pub fn record(&mut self, verdict: Verdict) {
        self.worst = self.worst.max(verdict);
    }

    /// Shows diagnostics, and leaves the exit status alone.
    pub fn show(&mut self, diagnostics: &[Diagnostic], source: &Source) {
        if diagnostics.is_empty() {
            return;
        }
        self.flush();
        // Warnings must not crowd out what decides the verdict.
        let serious = |each: &&Diagnostic| {
            diagnostics.len() <= MOST_SHOWN || each.severity() != unravel::Severity::Warning
        };
        let shown: Vec<_> = diagnostics
            .iter()
            .filter(serious)
            .chain(diagnostics.iter().filter(|each| !serious(each)))
            .take(MOST_SHOWN)
            .collect();
        let mut text: String =
            shown.iter().map(|each| each.render(source, self.colour) + "\n").collect();
        if diagnostics.len() > MOST_SHOWN {
            text += &format!("and {} more messages\n", diagnostics.len() - MOST_SHOWN);
        }
        // If standard error is gone, there is nowhere left to say so.
        let _ = anstream::stderr().write_all(text.as_bytes());
    }

    /// Says something that has no place and no code.
    pub fn complain(&mut self, text: &str) {
        self.flush();
        let _ = writeln!(io::stderr(), "{text}");
    }

    /// Shows why a command failed.
    pub fn fail(&mut self, diagnostics: &[Diagnostic], source: &Source) {
        self.show(diagnostics, source);
        self.record(Verdict::after(diagnostics));
    }

    /// Shows what is wrong with a file as a whole.
    pub fn fail_on(&mut self, diagnostic: Diagnostic, path: &Path) {
        self.fail(&[diagnostic], &Source::new(files::name(path), ""));
    }

    pub fn read(&mut self, path: &Path) -> Option<Source> {
        let source = files::read(path).map_err(|error| self.fail_on(error, path)).ok()?;
        self.show(source.encoding_warning().as_slice(), &source);
        Some(source)
    }

    /// Writes a result made from `input` to a file, or else to standard output.
    pub fn emit(&mut self, text: &str, output: Option<&Path>, input: &Path) {
        match output.filter(|path| !files::is_standard_stream(path)) {
            Some(path) => {
                files::write(path, input, text).unwrap_or_else(|error| self.fail_on(error, path))
            }
            None => self.print(text),
        }
    }

    /// Does the work, with a spinner on the terminal once it has taken a second.
    pub fn working<T>(&mut self, what: &str, source: &Source, work: impl FnOnce() -> T) -> T {
        if !io::stderr().is_terminal() {
            return work();
        }
        self.flush();
        let message = format!("{what} {}", source.name());
        let (done, waiting) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let still_working =
                    |time| waiting.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
                if still_working(Duration::from_secs(1)) {
                    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})")
                        .expect("the template is valid");
                    let spinner = ProgressBar::new_spinner()
                        .with_style(style)
                        .with_message(message)
                        .with_elapsed(Duration::from_secs(1));
                    while still_working(Duration::from_millis(100)) {
                        spinner.tick();
                    }
                    spinner.finish_and_clear();
                }
            });
            let _until_done = done;
            work()
        })
    }

    pub fn finish(mut self) -> ExitCode {
        self.flush();
        // A reader that has seen enough closes the pipe, which is no error.
        if let Some(error) =
            self.failure.as_ref().filter(|error| error.kind() != io::ErrorKind::BrokenPipe)
        {
            self.fail(&[files::unwritable(error)], &Source::new("<stdout>", ""));
        }
        ExitCode::from(match self.worst {
            Verdict::Terminates => 0,
            Verdict::Error => 2,
            Verdict::Limit => 3,
            _ => 1,
        })
    }
}
