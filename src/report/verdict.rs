//! What `check` finds.

use std::fmt;

use unravel_lang::text::{Diagnostic, Severity, printable};

/// What is known of a function, a proof or a whole file. A file has the last, in this order, of
/// the verdicts of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Proved. Of a cyclic proof or a sloped graph: sound.
    Terminates,
    /// Not proved, but only because of something that it calls.
    Blocked,
    /// Not proved. It may still terminate.
    Unproved,
    /// A stated limit was reached first.
    Limit,
    /// There is an input on which it never returns.
    Loops,
    /// The input is bad.
    Error,
    /// Of a lemma alone: proved.
    Holds,
    /// Of a lemma alone: it has a counterexample. Its file is then unproved.
    False,
}

impl Verdict {
    /// The verdict of work that ended with these diagnostics.
    pub fn after(diagnostics: &[Diagnostic]) -> Verdict {
        match diagnostics.iter().map(Diagnostic::severity).max() {
            None | Some(Severity::Warning) => Verdict::Terminates,
            Some(Severity::Refusal) => Verdict::Unproved,
            Some(Severity::Limit) => Verdict::Limit,
            Some(_) => Verdict::Error,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Verdict::Terminates => "terminates",
            Verdict::Blocked => "blocked",
            Verdict::Unproved => "unproved",
            Verdict::Limit => "limit",
            Verdict::Loops => "loops",
            Verdict::Error => "error",
            Verdict::Holds => "holds",
            Verdict::False => "false",
        })
    }
}

/// The verdict on one function, lemma or theorem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// As the file has it.
    pub name: String,
    /// What is known of it.
    pub verdict: Verdict,
    /// A few words for a reader, such as "by `m`, then `n`". The wording may change.
    pub reason: Option<String>,
    /// If it loops, an expression that never returns.
    pub witness: Option<String>,
    /// Of a theorem or a cyclic proof, what it states.
    pub statement: Option<String>,
    /// The precondition of a function, as the file has it.
    pub requires: Option<String>,
    /// Of a false lemma, an expression for each of its variables.
    pub counterexample: Option<Vec<String>>,
}

impl Finding {
    pub(crate) fn new(
        name: impl Into<String>,
        verdict: Verdict,
        reason: Option<String>,
    ) -> Finding {
        Finding {
            name: name.into(),
            verdict,
            reason,
            witness: None,
            statement: None,
            requires: None,
            counterexample: None,
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.verdict)?;
        self.reason.iter().try_for_each(|reason| write!(f, ", {reason}"))
    }
}

/// The verdicts on one file, or on one graph of a `.jsonl` file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// That of the source, or of the graph.
    pub name: String,
    /// The verdict on the whole.
    pub verdict: Verdict,
    /// In the order of the file. A sloped graph has none.
    pub functions: Vec<Finding>,
    /// Those of a program, in the order of the file.
    pub lemmas: Vec<Finding>,
    /// Errors, refusals and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(crate) fn new(
        name: impl Into<String>,
        functions: Vec<Finding>,
        diagnostics: Vec<Diagnostic>,
    ) -> Report {
        let verdict = functions
            .iter()
            .map(|finding| finding.verdict)
            .max()
            .unwrap_or_else(|| Verdict::after(&diagnostics));
        Report { name: name.into(), verdict, functions, lemmas: Vec::new(), diagnostics }
    }

    pub(crate) fn with_lemmas(self, lemmas: Vec<Finding>) -> Report {
        let all_hold = lemmas.iter().all(|lemma| lemma.verdict == Verdict::Holds);
        let verdict = if all_hold { self.verdict } else { self.verdict.max(Verdict::Unproved) };
        Report { verdict, lemmas, ..self }
    }

    /// The report on an input that could not be read or checked at all.
    pub fn failed(name: impl Into<String>, diagnostics: Vec<Diagnostic>) -> Report {
        Report::new(name, Vec::new(), diagnostics)
    }
}

/// The name and the verdict, on one line.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", printable(&self.name), self.verdict)
    }
}
