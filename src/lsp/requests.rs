//! What the server offers, and the answer to each request about a document.

use lsp_server::{ErrorCode, Request};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::actions::code_actions;
use super::document::Document;
use super::hover::hover;
use super::names::{Names, TOKEN_TYPES};
use super::verdicts::{SHOW_CORE, code_lenses, inlay_hints};
use crate::api::Format;
use crate::incremental::Snapshot;

/// Why a message cannot be acted on.
pub struct RequestFailure(pub ErrorCode, pub String);

/// The part of a message's parameters at a JSON pointer. One that is absent reads as null.
pub fn field<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, RequestFailure> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| RequestFailure(ErrorCode::InvalidParams, format!("at {pointer}: {error}")))
}

/// What the editor can do.
#[derive(Clone, Copy)]
pub struct Client {
    has_inlay_hints: bool,
    nests_symbols: bool,
    shows_markdown: bool,
    takes_action_literals: bool,
    pub shows_documents: bool,
}

impl Client {
    pub fn new(params: &Value) -> Client {
        let at = |pointer| params["capabilities"].pointer(pointer);
        let is_set = |pointer| at(pointer) == Some(&Value::Bool(true));
        Client {
            has_inlay_hints: at("/textDocument/inlayHint").is_some_and(Value::is_object),
            nests_symbols: is_set("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            shows_markdown: at("/textDocument/hover/contentFormat/0")
                .is_some_and(|it| it == "markdown"),
            takes_action_literals: at("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            shows_documents: is_set("/window/showDocument/support"),
        }
    }

    /// The answer to `initialize`.
    pub fn offer(self) -> Value {
        const INCREMENTAL: u8 = 2;
        let legend = json!({"tokenTypes": TOKEN_TYPES, "tokenModifiers": []});
        let mut capabilities = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": INCREMENTAL},
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {},
            "codeActionProvider": true,
            "semanticTokensProvider": {"legend": legend, "full": true},
            "executeCommandProvider": {"commands": [SHOW_CORE]},
        });
        // An editor that was offered both would show each verdict twice.
        let verdicts = if self.has_inlay_hints { "inlayHintProvider" } else { "codeLensProvider" };
        capabilities[verdicts] = json!({"resolveProvider": false});
        let about = json!({"name": "unravel", "version": env!("CARGO_PKG_VERSION")});
        json!({"capabilities": capabilities, "serverInfo": about})
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Definition,
    Symbols,
    Completion,
    Tokens,
    Hover,
    Actions,
    Lenses,
    Hints,
}

impl Method {
    pub fn named(name: &str) -> Option<Method> {
        Some(match name.strip_prefix("textDocument/")? {
            "definition" => Method::Definition,
            "documentSymbol" => Method::Symbols,
            "completion" => Method::Completion,
            "semanticTokens/full" => Method::Tokens,
            "hover" => Method::Hover,
            "codeAction" => Method::Actions,
            "codeLens" => Method::Lenses,
            "inlayHint" => Method::Hints,
            _ => return None,
        })
    }

    /// `None` while the verdicts that it needs are still to come.
    pub fn answer(
        self,
        request: &Request,
        document: &Document,
        client: Client,
    ) -> Result<Option<Value>, RequestFailure> {
        let text = &*document.text;
        let params = &request.params;
        if text.format != Format::Program && (text.format, self) != (Format::Core, Method::Tokens) {
            return Ok(Some(Value::Null));
        }
        let cursor = || field(params, "/position").map(|position| text.offset(position));
        let selection = || field(params, "/range").map(|range| text.span(range));
        let nothing = Snapshot::default();
        let known = document.shown.as_ref().unwrap_or(&nothing);
        Ok(Some(match self {
            Method::Definition => Names::new(text).definition(cursor()?).into(),
            Method::Symbols => Names::new(text).symbols(client.nests_symbols),
            Method::Completion => Names::new(text).completions(cursor()?),
            Method::Tokens => Names::new(text).semantic_tokens(),
            // An editor asks for these once for each version, so they must be complete.
            Method::Lenses | Method::Hints if !document.is_checked => return Ok(None),
            Method::Lenses => code_lenses(text, known),
            Method::Hints => inlay_hints(text, known, selection()?),
            _ if !document.is_checked && !document.is_overdue => return Ok(None),
            Method::Hover => hover(text, known, cursor()?, client.shows_markdown).into(),
            Method::Actions => {
                let only: Option<Vec<String>> = field(params, "/context/only")?;
                let literals = client.takes_action_literals;
                code_actions(text, known, selection()?, only.as_deref(), literals)
            }
        }))
    }
}
