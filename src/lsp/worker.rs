//! The thread that checks documents, always in their newest versions.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::Receiver;

use hashbrown::HashMap;
use lsp_server::RequestId;
use unravel_lang::interrupt::{self, Stopped};
use unravel_lang::text::Diagnostic;

use super::text::Text;
use crate::api::{self, Format, Options};
use crate::explain::Core;
use crate::incremental::{Checker, Snapshot};

/// Whoever sends a job then [interrupts](interrupt::request) the worker, so that it sees it.
pub enum Job {
    Check(Arc<Text>),
    Core(Arc<Text>, String, RequestId),
    Close(String),
}

pub enum Done {
    /// What is known of a text while its check goes on.
    Progress(Arc<Text>, Snapshot),
    Checked(Arc<Text>, Snapshot),
    /// The code of a function, or why there is none.
    Core(String, Result<Core, Vec<Diagnostic>>, RequestId),
    Failed(Job),
}

/// Returns once no more jobs can come.
pub fn work(jobs: &Receiver<Job>, options: &Options, report: impl Fn(Done)) {
    let mut checkers = HashMap::<String, Checker>::new();
    let mut queue = VecDeque::new();
    loop {
        let first = if queue.is_empty() { jobs.recv().ok() } else { None };
        if queue.is_empty() && first.is_none() {
            return;
        }
        interrupt::reset();
        for job in first.into_iter().chain(jobs.try_iter()) {
            let is_check_of =
                |job: &Job, uri: &str| matches!(job, Job::Check(text) if text.uri() == uri);
            match &job {
                Job::Check(text) => queue.retain(|old| !is_check_of(old, text.uri())),
                Job::Core(..) => {}
                Job::Close(uri) => {
                    queue.retain(|old| !is_check_of(old, uri));
                    checkers.remove(uri);
                    continue;
                }
            }
            // The newest job is the one that the user is looking at.
            queue.push_front(job);
        }
        let Some(job) = queue.pop_front() else { continue };
        match interrupt::catch(|| run(&job, &mut checkers, options, &report)) {
            Ok(()) => {}
            Err(Stopped::Interrupted) => queue.push_front(job),
            Err(Stopped::Panicked) => report(Done::Failed(job)),
        }
    }
}

fn run(
    job: &Job,
    checkers: &mut HashMap<String, Checker>,
    options: &Options,
    report: &impl Fn(Done),
) {
    let new_checker = || Checker::new(options.clone());
    match job {
        Job::Check(text) => {
            let snapshot = match text.format {
                Format::Program => {
                    let checker = checkers.entry_ref(text.uri()).or_insert_with(new_checker);
                    checker.check(&text.source, |known| report(Done::Progress(text.clone(), known)))
                }
                Format::Core => {
                    Snapshot::bare(api::verify(&text.source).err().into_iter().collect())
                }
                _ => {
                    let reports = api::check(&text.source, options);
                    Snapshot::bare(reports.into_iter().flat_map(|it| it.diagnostics).collect())
                }
            };
            report(Done::Checked(text.clone(), snapshot));
        }
        Job::Core(text, function, id) => {
            let core = match checkers.get_mut(text.uri()) {
                Some(checker) => checker.core(&text.source, function),
                None => new_checker().core(&text.source, function),
            };
            report(Done::Core(function.clone(), core, id.clone()));
        }
        Job::Close(_) => {}
    }
}
