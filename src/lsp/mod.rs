//! A language server, after version 3.17 of the Language Server Protocol.
//!
//! One thread reads messages, one [checks](worker) documents, and the [server] between them owns
//! the texts and writes every answer. What needs only the text is answered at once. What needs
//! verdicts waits for them, and holds nothing else up.

mod actions;
mod diagnostics;
mod document;
mod hover;
mod names;
mod requests;
mod server;
mod text;
mod transport;
mod verdicts;
mod worker;

pub use server::serve;
