// Starts `unravel lsp` for unravel's files. All else is the server's.
"use strict";

const { LanguageClient } = require("vscode-languageclient/node");

exports.activate = (context) => {
  const server = { command: "unravel", args: ["lsp"] };
  const client = new LanguageClient("unravel", server, { documentSelector: [{ language: "unravel" }] });
  context.subscriptions.push(client);
  return client.start();
};
