//! What the prompt does with each line.

use unravel_lang::index::{Declaration, Kind, declarations, is_declaration};
use unravel_lang::interrupt::{self, Stopped};
use unravel_lang::stack::with_stack;
use unravel_lang::text::{Diagnostic, Lexer, Severity, Source, Token, nearest};
use unravel_lang::{Declared, PRELUDE, add_expression, prelude};

use super::entries::extend;
use crate::api::{self, Format, Options};
use crate::incremental::{Checker, Snapshot};
use crate::report::{Finding, Verdict};

/// What messages call a line that was typed.
const TYPED: &str = "<prompt>";

/// Each command, with what follows it and what it does. Any start of a name will do.
const COMMANDS: [[&str; 3]; 8] = [
    [":type", "EXPR", "show its type"],
    [":explain", "FUNCTION", "show why it terminates, or is not proved to"],
    [":core", "FUNCTION", "show its elaborated code"],
    [":force", "EXPR", "evaluate it even if it is not proved, up to the step limit"],
    [":load", "FILE", "start afresh from a file"],
    [":reload", "", "load the last file again"],
    [":help", "", "show this"],
    [":quit", "", "leave; so does Ctrl-D"],
];

/// What the terminal is to do.
pub enum Reply {
    /// Print these lines.
    Print(String),
    /// Show diagnostics, whose places are in the source.
    Show(Vec<Diagnostic>, Source),
    /// Say why the line has no result. The verdict is for the exit status.
    Complain(String, Verdict),
    /// Say that the work was stopped, and drop the lines that were pasted after it.
    Interrupted,
    /// Read this file, and give it to [`Prompt::load`].
    Load(String),
    /// The same with the last file.
    Reload,
    /// Leave.
    Quit,
}

impl Reply {
    /// The reply to a line that makes no sense.
    pub fn misuse(why: String) -> Reply {
        Reply::Complain(why, Verdict::Error)
    }
}

/// The state of `unravel repl`.
pub struct Prompt {
    options: Options,
    step_limit: u64,
    program: Source,
    checker: Checker,
    known: Snapshot,
    /// The lines of a definition that has not ended yet.
    entry: String,
}

impl Prompt {
    /// `step_limit` is for what runs without a proof.
    pub fn new(options: Options, step_limit: u64) -> Prompt {
        let checker = Checker::new(options.clone());
        // The extension tells the commands that it is a program, whatever it starts with.
        let program = Source::new("<prompt>.rec", "");
        Prompt {
            options,
            step_limit,
            program,
            checker,
            known: Snapshot::default(),
            entry: String::new(),
        }
    }

    /// Stops the work in hand, and all work until [`Prompt::resume`]. Any thread may call this.
    pub fn interrupt() {
        interrupt::request();
    }

    /// Lets work run again. It is for when the user is about to type.
    pub fn resume() {
        interrupt::reset();
    }

    /// Whether a definition has begun, which an empty line will end.
    pub fn is_in_definition(&self) -> bool {
        !self.entry.is_empty()
    }

    /// Forgets the definition that has begun.
    pub fn abandon(&mut self) {
        self.entry.clear();
    }

    /// The commands and the names in scope, in order.
    pub fn words(&self) -> Vec<String> {
        let mut prelude = declarations(PRELUDE);
        prelude.retain(|declaration| !declaration.name.starts_with('_'));
        let mut words = Vec::from(COMMANDS.map(|[name, ..]| name.to_owned()));
        for declaration in declarations(self.program.text()).iter().chain(&prelude) {
            words.push(declaration.name.to_owned());
            words.extend(declaration.constructors.iter().map(|&(name, _)| name.to_owned()));
        }
        words.sort();
        words.dedup();
        words
    }

    /// Takes one line, without its end.
    pub fn line(&mut self, line: &str) -> Vec<Reply> {
        let trimmed = line.trim();
        let is_command = line.starts_with(':') && !line.starts_with("::");
        let goes_on = self.is_in_definition() && !trimmed.is_empty() && !is_command;
        if goes_on || ends_in_comment(&self.entry) {
            self.entry.extend([line, "\n"]);
            if Lexer::new(&self.entry).next().is_none() {
                self.entry.clear();
            }
            return Vec::new();
        }
        let mut replies = self.end_definition();
        if trimmed.starts_with(':') {
            replies.extend(self.stoppably(|this| this.command(trimmed)));
        } else if is_declaration(Source::new(TYPED, trimmed).text()) || ends_in_comment(trimmed) {
            self.entry.extend([trimmed, "\n"]);
        } else if Lexer::new(trimmed).next().is_some() {
            replies.extend(self.stoppably(|this| vec![this.evaluate(trimmed)]));
        }
        replies
    }

    /// Takes the definition that has begun, if any, as it stands.
    pub fn end_definition(&mut self) -> Vec<Reply> {
        if !self.is_in_definition() {
            return Vec::new();
        }
        let entry = Source::new(TYPED, std::mem::take(&mut self.entry));
        self.stoppably(|this| this.define(&entry))
    }

    /// Starts afresh from a file, unless it has errors.
    pub fn load(&mut self, file: &Source) -> Vec<Reply> {
        self.stoppably(|this| {
            let format = Format::of(file);
            if format != Format::Program {
                return vec![Reply::Show(vec![format.unsuited("repl")], file.clone())];
            }
            let known = this.checker.check(file, |_| {});
            let mut replies = vec![Reply::Show(known.diagnostics.clone(), file.clone())];
            if !has_errors(&known, file) {
                replies.push(verdicts(&known, |_, _| true));
                this.program = file.clone();
                this.known = known;
            }
            replies
        })
    }

    fn stoppably(&mut self, work: impl FnOnce(&mut Prompt) -> Vec<Reply>) -> Vec<Reply> {
        interrupt::catch(|| work(self)).unwrap_or_else(|stopped| {
            vec![match stopped {
                Stopped::Interrupted => Reply::Interrupted,
                Stopped::Panicked => {
                    Reply::misuse("that was a fault in unravel; nothing has changed".to_owned())
                }
            }]
        })
    }

    /// Gives the verdicts on what the entry defines, and any others that it changes.
    fn define(&mut self, entry: &Source) -> Vec<Reply> {
        let extended = extend(&self.program, entry);
        let known = self.checker.check(&extended.source, |_| {});
        let is_refused = has_errors(&known, &extended.source);
        let is_old = |new: &Diagnostic| {
            self.known
                .diagnostics
                .iter()
                .any(|old| (old.title(), old.notes()) == (new.title(), new.notes()))
        };
        let mut replies = Vec::new();
        for diagnostic in &known.diagnostics {
            match extended.in_entry(diagnostic) {
                Some(own) => replies.push(Reply::Show(vec![own], entry.clone())),
                None if is_old(diagnostic) => {}
                None => {
                    replies.push(Reply::Show(vec![diagnostic.clone()], extended.source.clone()))
                }
            }
        }
        if !is_refused {
            let typed = declarations(entry.text());
            replies.push(verdicts(&known, |finding, is_lemma| {
                let before = if is_lemma { &self.known.lemmas } else { &self.known.functions };
                let is_typed = |it: &Declaration| {
                    it.name == finding.name && (it.kind == Kind::Lemma) == is_lemma
                };
                typed.iter().any(is_typed) || !before.iter().any(|old| old.finding == *finding)
            }));
            self.program = extended.source;
            self.known = known;
        }
        replies
    }

    fn command(&mut self, line: &str) -> Vec<Reply> {
        let (typed, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let argument = argument.trim();
        let Some([name, wanted, _]) =
            COMMANDS.iter().find(|[name, ..]| typed != ":" && name.starts_with(typed))
        else {
            let next = match nearest(typed, COMMANDS.map(|[name, ..]| name)) {
                Some(near) => format!("did you mean `{near}`?"),
                None => "`:help` lists them".to_owned(),
            };
            return vec![Reply::misuse(format!("there is no command `{typed}`; {next}"))];
        };
        vec![match *name {
            _ if wanted.is_empty() != argument.is_empty() => {
                Reply::misuse(format!("write `{}`", format!("{name} {wanted}").trim_end()))
            }
            ":type" => self.type_of(argument),
            ":explain" => return self.explain(argument),
            ":core" => match self.checker.core(&self.program, argument) {
                Ok(core) => Reply::Print(core.text_of(argument) + "\n"),
                Err(why) => Reply::Show(why, self.program.clone()),
            },
            ":force" => self.force(argument),
            ":load" => Reply::Load(argument.to_owned()),
            ":reload" => Reply::Reload,
            ":quit" => Reply::Quit,
            _ => Reply::Print(help()),
        }]
    }

    fn evaluate(&self, line: &str) -> Reply {
        let expression = Source::new(TYPED, line);
        let error = match api::run(&self.program, &expression, &self.options) {
            Ok(value) => return Reply::Print(value + "\n"),
            Err(error) => error,
        };
        if error.in_expression {
            return Reply::Show(error.diagnostics, expression);
        }
        match error.diagnostics.iter().find(|it| it.severity() == Severity::Refusal) {
            // The whole message was shown when the function was defined.
            Some(refusal) => Reply::Complain(
                format!(
                    "not run: {}\n`:force {line}` runs it for up to {} steps",
                    refusal.title(),
                    self.step_limit
                ),
                Verdict::Unproved,
            ),
            None => Reply::Show(error.diagnostics, self.program.clone()),
        }
    }

    fn force(&self, line: &str) -> Reply {
        let expression = Source::new(TYPED, line);
        let options = Options { steps: Some(self.step_limit), ..self.options.clone() };
        match api::run_source(&self.program, &expression, &options) {
            Ok(value) => Reply::Print(value + "\n"),
            Err(error) => Reply::Show(error.diagnostics, expression),
        }
    }

    fn type_of(&self, line: &str) -> Reply {
        let expression = Source::new(TYPED, line);
        let all = declarations(self.program.text());
        let mut program =
            with_stack(|| Declared::new(&prelude(), &self.program, &all).program().clone());
        // As an expression, a function with `Eq a =>` would be taken at `Nat`.
        let named = match Lexer::new(expression.text()).map(|it| it.token).collect::<Vec<_>>()[..] {
            [Token::Lower(name)] => program.scope.functions.get(name).copied(),
            _ => None,
        };
        match named.map_or_else(|| add_expression(&mut program, &expression), Ok) {
            Ok(id) => Reply::Print(format!(
                "{line} : {}\n",
                with_stack(|| program.show_signature(&program[id].signature))
            )),
            Err(errors) => Reply::Show(errors, expression),
        }
    }

    fn explain(&self, function: &str) -> Vec<Reply> {
        let mut replies = Vec::new();
        for explanation in api::explain(&self.program, Some(function), &self.options) {
            let report = explanation.report();
            replies.push(Reply::Show(report.diagnostics.clone(), self.program.clone()));
            replies.extend(
                (report.verdict != Verdict::Error).then(|| Reply::Print(explanation.to_text())),
            );
        }
        replies
    }
}

fn ends_in_comment(text: &str) -> bool {
    text.contains("{-") && Lexer::new(text).any(|lexeme| lexeme.token == Token::Stray("{-"))
}

/// A function with an error has no verdict, and that tells a limit on reading from one on proving.
fn has_errors(known: &Snapshot, source: &Source) -> bool {
    let all = declarations(source.text());
    let signatures = all.iter().filter(|it| it.kind == Kind::Signature);
    known.functions.len() < signatures.count()
        || Verdict::after(&known.diagnostics) == Verdict::Error
}

/// A line for each verdict that `is_wanted`, which is also told whether it is a lemma's.
fn verdicts(known: &Snapshot, is_wanted: impl Fn(&Finding, bool) -> bool) -> Reply {
    let mut text = String::new();
    for (all, is_lemma) in [(&known.functions, false), (&known.lemmas, true)] {
        for judged in all.iter().filter(|it| is_wanted(&it.finding, is_lemma)) {
            text += &format!("{}{}\n", if is_lemma { "lemma " } else { "" }, judged.finding);
        }
    }
    Reply::Print(text)
}

fn help() -> String {
    let mut text = "Type an expression to evaluate it. Ctrl-C stops that.\n\
        Type declarations as in a file, and an empty line to end them.\n\n"
        .to_owned();
    for [name, argument, meaning] in COMMANDS {
        text += &format!("{:18} {meaning}\n", format!("{name} {argument}"));
    }
    text
}
