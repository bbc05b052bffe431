//! `repl`: reads lines from a terminal, with history and completion, or else from a pipe.

use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use unravel::{Prompt, Reply, Verdict};

use super::arguments::Repl;
use super::console::Console;
use super::files;

const MOST_REMEMBERED: usize = 1_000;

struct Conversation<'a> {
    console: &'a mut Console,
    prompt: Prompt,
    file: Option<PathBuf>,
    /// From a pipe, only the results of lines are printed, and failures count towards the status.
    is_piped: bool,
    is_interrupted: bool,
    has_quit: bool,
}

pub fn repl(console: &mut Console, arguments: &Repl) {
    let prompt = Prompt::new(arguments.planning.options(), arguments.steps);
    let is_piped = !io::stdin().is_terminal();
    let mut session = Conversation {
        console,
        prompt,
        file: None,
        is_piped,
        is_interrupted: false,
        has_quit: false,
    };
    if !is_piped {
        // Without a handler the prompt still works, but Ctrl-C ends it.
        let _ = ctrlc::set_handler(Prompt::interrupt);
        let version = env!("CARGO_PKG_VERSION");
        session.console.print(format_args!("unravel {version}. `:help` lists the commands.\n"));
    }
    if let Some(file) = &arguments.file {
        let mut replies = session.load(file);
        replies.retain(|reply| !is_piped || !matches!(reply, Reply::Print(_)));
        session.act(replies);
    }
    if is_piped {
        session.read_pipe();
    } else if let Err(error) = session.read_terminal() {
        session.console.complain(&format!("cannot use the terminal: {error}"));
        session.console.record(Verdict::Error);
    }
}

impl Conversation<'_> {
    fn read_pipe(&mut self) {
        let mut lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
        while !self.has_quit
            && let Some(line) = lines.next()
        {
            self.line(
                String::from_utf8_lossy(&line)
                    .trim_start_matches('\u{feff}')
                    .trim_end_matches('\r'),
            );
        }
        self.end_definition();
    }

    fn read_terminal(&mut self) -> rustyline::Result<()> {
        let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
        let config = config.max_history_size(MOST_REMEMBERED)?.build();
        let mut editor = Editor::<Words, FileHistory>::with_config(config)?;
        // The prompt works without its history, as when there is none yet or the disk is full.
        let history = std::env::home_dir().map(|home| home.join(".unravel_history"));
        let _ = history.as_ref().map(|path| editor.load_history(path));
        while !self.has_quit {
            self.console.flush();
            editor.set_helper(Some(Words(self.prompt.words())));
            Prompt::resume();
            self.is_interrupted = false;
            match editor.readline(if self.prompt.is_in_definition() { "| " } else { "> " }) {
                Ok(typed) => {
                    let _ = history.as_ref().map(|path| editor.append_history(path));
                    // What is pasted comes all at once.
                    for line in typed.split('\n') {
                        if !self.is_interrupted && !self.has_quit {
                            self.line(line);
                        }
                    }
                }
                Err(ReadlineError::Interrupted) => self.prompt.abandon(),
                Err(ReadlineError::Eof) if self.prompt.is_in_definition() => self.end_definition(),
                Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.console.complain("that was not UTF-8");
                }
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn line(&mut self, line: &str) {
        let replies = self.prompt.line(line);
        self.act(replies);
    }

    fn end_definition(&mut self) {
        let replies = self.prompt.end_definition();
        self.act(replies);
    }

    fn load(&mut self, path: &Path) -> Vec<Reply> {
        if files::is_standard_stream(path) {
            return vec![Reply::misuse(
                "the prompt reads standard input, so name a file".to_owned(),
            )];
        }
        self.file = Some(path.to_owned());
        match files::read(path) {
            Ok(source) => {
                self.console.show(source.encoding_warning().as_slice(), &source);
                self.prompt.load(&source)
            }
            Err(error) => {
                vec![Reply::Show(vec![error], unravel::Source::new(files::name(path), ""))]
            }
        }
    }

    fn act(&mut self, replies: Vec<Reply>) {
        for reply in replies {
            let mut more = Vec::new();
            let mut verdict = Verdict::Terminates;
            match reply {
                Reply::Print(text) => self.console.print(text),
                Reply::Show(diagnostics, source) => {
                    self.console.show(&diagnostics, &source);
                    verdict = Verdict::after(&diagnostics);
                }
                Reply::Complain(why, failure) => {
                    self.console.complain(&why);
                    verdict = failure;
                }
                Reply::Interrupted => {
                    self.console.complain("interrupted");
                    self.is_interrupted = true;
                }
                Reply::Load(path) => more = self.load(Path::new(&path)),
                Reply::Reload => match self.file.clone() {
                    Some(path) => more = self.load(&path),
                    None => more.push(Reply::misuse("no file has been loaded".to_owned())),
                },
                Reply::Quit => self.has_quit = true,
            }
            if self.is_piped {
                self.console.record(verdict);
            }
            self.act(more);
        }
        self.console.flush();
    }
}

/// Completes commands and names, and after `:load`, paths.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..at];
        if before
            .split_once(' ')
            .is_some_and(|(first, _)| first.len() > 1 && ":load".starts_with(first))
        {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let rest = before.trim_end_matches(|c: char| c.is_alphanumeric() || "_'".contains(c));
        let start = if rest == ":" { 0 } else { rest.len() };
        // With nothing to complete, the key indents.
        if before.trim().is_empty() {
            return Ok((at, vec![Pair { display: String::new(), replacement: "  ".to_owned() }]));
        }
        let words = self.0.iter().filter(|word| word.starts_with(&before[start..]));
        Ok((
            start,
            words.map(|word| Pair { display: word.clone(), replacement: word.clone() }).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}
