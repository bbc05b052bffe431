//! `unravel lsp`, message by message, against version 3.17 of the protocol's specification.

use serde_json::{Value, json};
use support::editor::{Editor, place, range};
use support::{joined, read};

use crate::UNRAVEL;

const URI: &str = "file:///work/a.rec";

const PROGRAM: &str = "\
data Tree a = Leaf | Node (Tree a) a (Tree a)

-- Counts the <nodes>.
size : Tree a -> Nat
size Leaf = 0
size (Node left _ right) = size left + 1 + size right

shorter : List Nat -> List Nat
shorter [] = []
shorter (_ :: rest) = rest

drain : List Nat -> Nat
drain [] = 0
drain (x :: xs) = go x + drain (shorter xs)
  where
    go 0 = 0
    go (Suc size) = go size

ping : Nat -> Nat
ping n = pong n
pong : Nat -> Nat
pong n = ping n

main : Nat
main = ping (size Leaf)
";

fn editor(capabilities: Value) -> Editor {
    let mut editor = Editor::spawn(UNRAVEL, &["--stdio"]);
    editor.initialize(capabilities);
    editor
}

/// What most editors can do, and the protocol does not take for granted.
fn usual() -> Value {
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}, "codeAction": literals}})
}

fn opened(text: &str) -> Editor {
    let mut editor = editor(usual());
    editor.open(URI, text);
    editor
}

/// The range of the text between `«` and `»`, where the context around them is first found.
fn marked(text: &str, context: &str) -> Value {
    let (before, rest) = context.split_once('«').unwrap();
    let start = text.find(&context.replace(['«', '»'], "")).unwrap() + before.len();
    range(place(text, start), place(text, start + rest.find('»').unwrap()))
}

fn at(editor: &mut Editor, method: &str, text: &str, context: &str) -> Value {
    editor.query(method, URI, json!({"position": marked(text, context)["start"]}))
}

fn each<'a>(list: &'a Value, pointer: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap()).collect()
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["code"].as_str().unwrap()).collect()
}

fn actions(editor: &mut Editor, text: &str, context: &str) -> Value {
    let params = json!({"range": marked(text, context), "context": {"diagnostics": []}});
    editor.query("codeAction", URI, params)
}

#[test]
fn the_server_keeps_to_its_life_cycle() {
    let mut editor = Editor::spawn(UNRAVEL, &[]);
    assert_eq!(editor.ask("shutdown", Value::Null)["error"]["code"], -32002);
    editor.open(URI, "dropped, as it comes before `initialize`");
    let offered = editor.initialize(json!({}));
    assert_eq!(offered["textDocumentSync"], json!({"openClose": true, "change": 2}));
    assert!(offered["codeLensProvider"].is_object() && offered["inlayHintProvider"].is_null());
    assert_eq!(editor.ask("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!((editor.server.wait().unwrap().code(), editor.unread.len()), (Some(0), 0));

    let mut editor = Editor::spawn(UNRAVEL, &[]);
    let offered = editor.initialize(json!({"textDocument": {"inlayHint": {}}}));
    assert!(offered["codeLensProvider"].is_null() && offered["inlayHintProvider"].is_object());
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn no_bad_message_ends_the_server() {
    let mut editor = opened(PROGRAM);
    let deep = "[".repeat(100_000);
    for (body, code) in [
        ("{\"jsonrpc\": ", -32700),
        (&deep, -32700),
        ("[]", -32600),
        ("{\"jsonrpc\": \"2.0\", \"id\": 1.5, \"method\": \"shutdown\"}", -32600),
        ("{\"jsonrpc\": \"2.0\", \"id\": \"a\", \"method\": \"$/unknown\"}", -32601),
        ("{\"jsonrpc\": \"2.0\", \"id\": \"b\", \"method\": \"textDocument/hover\"}", -32602),
    ] {
        editor.send(body);
        assert_eq!(editor.receive(|it| it["error"].is_object())["error"]["code"], code);
    }
    editor.write(
        b"no header\r\n\r\nContent-Length: many\r\n\r\ncontent-length: 2\r\n\r\n\xff\xfe and more",
    );
    assert_eq!(editor.receive(|it| it["error"].is_object()).get("id"), Some(&Value::Null));
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": URI}, "contentChanges": 7}),
    );
    editor.notify("textDocument/didOpen", json!(null));
    editor.notify("$/unknown", json!([]));
    let far = json!({"position": {"line": 1 << 30, "character": 1 << 30}});
    assert_eq!(editor.query("hover", URI, far), Value::Null);
    assert_eq!(codes(&editor.diagnostics(URI)), ["T002"]);
}

#[test]
fn a_refusal_has_its_cycle_and_its_input_and_outlasts_errors_elsewhere() {
    let mut editor = opened(PROGRAM);
    let refusal = editor.diagnostics(URI).remove(0);
    assert!(
        refusal["message"].as_str().unwrap().starts_with("`ping` loops: `ping 0` never returns")
    );
    let calls = [marked(PROGRAM, "= «pong n»"), marked(PROGRAM, "= «ping n»")];
    assert_eq!(each(&refusal["relatedInformation"], "/location/range"), [&calls[0], &calls[1]]);
    assert_eq!((&refusal["range"], &refusal["severity"]), (&calls[0], &json!(1)));

    let all = lens_titles(&mut editor);
    assert_eq!(all[0], "terminates, by `tree`");
    assert_eq!(all[2..], ["loops, on `ping 0`", "unproved", "blocked, by `ping`"]);
    let hints = editor.query("inlayHint", URI, json!({"range": range((0, 0), (5, 0))}));
    assert_eq!(
        hints,
        json!([{"position": {"line": 3, "character": 20}, "label": all[0], "paddingLeft": true}])
    );

    for (from, to, code, first) in [
        ("rest) = rest", "rest) = (rest", "E010", [&all[0], "blocked, by `shorter`"]),
        ("shorter : List Nat", "shorter : Lst Nat", "E020", [&all[0], &all[2]]),
        ("Leaf | Node", "Leaf | | Node", "E010", [&all[1], &all[2]]),
        ("(Tree a) a", "(Tree a) b", "E020", [&all[1], &all[2]]),
    ] {
        editor.change(URI, Value::Null, &PROGRAM.replace(from, to));
        let found = editor.diagnostics(URI);
        assert_eq!((&codes(&found)[0][..3], codes(&found)[1]), (&code[..3], "T002"), "{to}");
        assert_eq!(lens_titles(&mut editor)[..2], first, "{to}");
    }
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(editor.receive(|it| it["params"]["uri"] == URI)["params"]["diagnostics"], json!([]));
}

#[test]
fn a_name_whose_declaration_is_broken_is_not_taken_for_the_preludes() {
    let text = "pred : Nat ->\npred n = n\nf : Nat -> Nat\nf 0 = 0\nf n = f (pred n)\n";
    assert_eq!(opened(text).query("codeLens", URI, json!({})), json!([]));
}

#[test]
fn other_formats_get_diagnostics() {
    let mut editor = editor(json!({}));
    for (uri, text, letter) in [
        ("file:///a.ind", "core 1\nf : Nat -> Nat\nf = ind n with h -> h n\n".to_owned(), "K"),
        ("file:///a.cyc", read("examples/proofs/ackermann.cyc") + "\n)", "E"),
        ("file:///a.cha", "theorem t: x = 0\nproof\n eq-right".to_owned(), "E"),
    ] {
        editor.open(uri, &text);
        let found = editor.next_diagnostics();
        assert!(codes(&found)[0].starts_with(letter), "{found:?}");
        assert_ne!(found[0]["range"]["start"]["line"], 0);
    }
    editor.change("file:///a.cyc", Value::Null, &read("examples/proofs/ackermann.cyc"));
    assert!(editor.next_diagnostics().is_empty());
}

#[test]
fn columns_count_utf16_units_of_the_text_as_it_was_sent() {
    let text = "\u{feff}𝑓 : Nat → Nat\r\n𝑓 ne\u{301} = {- 😀\u{a0}\u{200b} -} 𝑓 ne\u{301}\r\n";
    let mut editor = opened(text);
    assert_eq!(editor.diagnostics(URI)[0]["range"], marked(text, "-} «𝑓 ne\u{301}»"));
    assert_eq!(at(&mut editor, "definition", text, "-} «𝑓»")["range"], marked(text, "«𝑓» :"));
    assert_eq!(
        at(&mut editor, "definition", text, "-} 𝑓 «n»")["range"],
        marked(text, "«ne\u{301}»")
    );
    editor.change(URI, marked(text, "-} «𝑓 »"), "");
    assert!(editor.diagnostics(URI).is_empty());
    editor.change(URI, Value::Null, "a : Nat\r\r\na = b");
    assert_eq!(editor.diagnostics(URI)[0]["range"], range((2, 4), (2, 5)));
}

#[test]
fn hover_tells_of_each_kind_of_name() {
    let mut editor = opened(PROGRAM);
    editor.diagnostics(URI);
    let mut shown = String::new();
    for context in [
        "«size» :",
        "+ «size» right",
        "+ «drain»",
        "(«shorter»",
        "= «go» x",
        "size «left» +",
        "= «pong»",
        "size «Leaf»",
    ] {
        let hover = at(&mut editor, "hover", PROGRAM, context);
        assert_eq!(hover["range"], marked(PROGRAM, context));
        shown += &format!("==== {context}\n{}\n", hover["contents"]["value"].as_str().unwrap());
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn names_lead_to_their_definitions() {
    let mut editor = opened(PROGRAM);
    for (from, to) in [
        ("ping («size»", "«size» :"),
        ("go «size»", "Suc «size»"),
        ("= «go» x", "«go» 0"),
        ("shorter «xs»", ":: «xs»"),
        ("size («Node»", "| «Node»"),
        (": «Tree»", "data «Tree»"),
    ] {
        assert_eq!(
            at(&mut editor, "definition", PROGRAM, from),
            json!({"uri": URI, "range": marked(PROGRAM, to)})
        );
    }
    assert_eq!(at(&mut editor, "definition", PROGRAM, "(«Suc»"), Value::Null);
}

#[test]
fn symbols_are_nested_if_the_editor_can_show_that() {
    let flat = opened(PROGRAM).query("documentSymbol", URI, json!({}));
    assert_eq!(
        each(&flat, "/name")[..7],
        ["Tree", "Leaf", "Node", "size", "shorter", "drain", "go"]
    );
    assert_eq!(flat[3]["location"]["range"], range((3, 0), (5, 53)));

    let mut editor = editor(
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
    );
    editor.open(URI, PROGRAM);
    let nested = editor.query("documentSymbol", URI, json!({}));
    assert_eq!(each(&nested, "/kind")[..2], [10, 12]);
    assert_eq!(each(&nested[0]["children"], "/name"), ["Leaf", "Node"]);
    assert_eq!(nested[1]["selectionRange"], marked(PROGRAM, "«size» :"));
    assert_eq!(nested[1]["detail"], "Tree a -> Nat");
}

#[test]
fn completion_offers_what_is_in_scope_even_in_half_a_clause() {
    for text in [PROGRAM.to_owned(), PROGRAM.replace("1 + size right", "1 + (ri")] {
        let items = at(&mut opened(&text), "completion", &text, "left + 1 + «»");
        let labels = each(&items, "/label");
        let has = |name: &str| labels.iter().any(|label| *label == name);
        assert!(
            ["right", "drain", "Node", "Tree", "foldr", "Left"].into_iter().all(has),
            "{labels:?}"
        );
        assert!(!["go", "xs", "_append"].into_iter().any(has));
    }
}

#[test]
fn semantic_tokens_are_relative_and_on_one_line_each() {
    let text = "data T a = C a\n{- 😀\n -}\nf : T a -> Nat\nf (C f') = let g f = f in g 1\n";
    let mut editor = Editor::spawn(UNRAVEL, &[]);
    let legend =
        editor.initialize(json!({}))["semanticTokensProvider"]["legend"]["tokenTypes"].take();
    editor.open(URI, text);
    let data: Vec<usize> =
        serde_json::from_value(editor.query("semanticTokens/full", URI, json!({}))["data"].take())
            .unwrap();
    let (mut line, mut column) = (0, 0);
    let mut tokens = Vec::new();
    for token in data.chunks(5) {
        line += token[0];
        column = if token[0] == 0 { column + token[1] } else { token[1] };
        let units: Vec<u16> = text.lines().nth(line).unwrap().encode_utf16().collect();
        let word = String::from_utf16(&units[column..column + token[2]]).unwrap();
        tokens.push(format!("{word}/{}", legend[token[3]].as_str().unwrap()));
    }
    assert_eq!(
        tokens.join(" "),
        "data/keyword T/type a/typeParameter =/operator C/enumMember a/typeParameter {- 😀/comment  -}/comment \
         f/function :/operator T/type a/typeParameter ->/operator Nat/type f/function C/enumMember f'/variable \
         =/operator let/keyword g/function f/variable =/operator f/variable in/keyword g/function 1/number"
    );
}

#[test]
fn quick_fixes_insert_what_is_missing() {
    let mut editor = opened("");
    for (text, inserted) in [
        (
            "f : Bool -> List a -> Nat\nf True [] = 0 -- none«»\n",
            "\nf False _ = undefined\nf True (_ :: _) = undefined",
        ),
        (
            "f : Nat -> Nat\r\nf n = (case n of 0 -> 1«») + 1\r\n",
            "\r\n                 Suc _ -> undefined",
        ),
        ("f : Bool -> Nat\nf b = case b of { True -> 1«» }\n", "; False -> undefined"),
        ("f : Nat\nf = go []\n  where\n    go [] = 0«»\n", "\n    go (_ :: _) = undefined"),
        (
            "«»f : Nat -> Nat\nf n = if n < 2 then 0 else f (if even n then div n 2 else 3 * n + 1)\n",
            "measure f n -> undefined\n",
        ),
    ] {
        let plain = text.replace("«»", "");
        editor.change(URI, Value::Null, &plain);
        let found = editor.diagnostics(URI);
        let params = json!({"range": found[0]["range"], "context": {"diagnostics": found, "only": ["quickfix"]}});
        let fixes = editor.query("codeAction", URI, params);
        let edit = json!({"range": marked(&plain, text), "newText": inserted});
        assert_eq!(each(&fixes, "/edit/changes"), [&json!({URI: [edit]})]);
        // All that is left to do is to fill the holes.
        editor.change(URI, edit["range"].clone(), inserted);
        assert_eq!(
            codes(&editor.diagnostics(URI)),
            vec!["E020"; inserted.matches("undefined").count()]
        );
    }
}

#[test]
fn the_elaborated_code_is_opened_or_else_shown() {
    for can_open in [false, true] {
        let mut capabilities = usual();
        capabilities["window"] = json!({"showDocument": {"support": can_open}});
        let mut editor = editor(capabilities);
        editor.open(URI, PROGRAM);
        editor.diagnostics(URI);
        assert_eq!(actions(&mut editor, PROGRAM, "«»pong :"), json!([]));
        let command = actions(&mut editor, PROGRAM, "size «»right")[0]["command"].take();
        let code = editor.ask("workspace/executeCommand", command)["result"].take();
        assert!(code.as_str().unwrap().starts_with("size : Tree a -> Nat\nsize = ind "), "{code}");
        let sent = editor.unread.remove(0);
        if can_open {
            assert_eq!(sent["method"], "window/showDocument");
            let file =
                read(sent["params"]["uri"].as_str().unwrap().strip_prefix("file://").unwrap());
            assert_eq!(sent["params"]["selection"], marked(&file, "«»size :"));
            assert!(unravel::verify(&unravel::Source::new("size.ind", file)).is_ok());
        } else {
            assert_eq!(
                (&sent["method"], &sent["params"]["message"]),
                (&json!("window/showMessage"), &code)
            );
        }
    }
}

#[test]
fn an_editor_gets_only_what_it_says_that_it_understands() {
    let text = PROGRAM.replace("shorter [] = []\n", "");
    let mut editor = editor(json!({}));
    editor.open(URI, &text);
    editor.diagnostics(URI);
    let hover = at(&mut editor, "hover", &text, "«size» :");
    let plain = "size : Tree a -> Nat\n\nterminates, by `tree`\n\nCounts the <nodes>.";
    assert_eq!(hover["contents"], json!({"kind": "plaintext", "value": plain}));
    // With no `codeActionLiteralSupport`, each action is a command.
    assert_eq!(actions(&mut editor, &text, "«»shorter :"), json!([]));
    assert_eq!(actions(&mut editor, &text, "«»size :")[0]["command"], "unravel.showCore");
    // With no `valueSet`, the kinds of symbols and of completions end at 18.
    for method in ["documentSymbol", "completion"] {
        let items = at(&mut editor, method, &text, "size «»right");
        assert!(each(&items, "/kind").iter().all(|kind| kind.as_u64().unwrap() <= 18));
    }
}

const WITH_LEMMAS: &str = "\
twice : Nat -> Nat
twice 0 = 0
twice (Suc n) = 2 + twice n

-- No number shrinks.
lemma twice n -> n <= twice n
lemma short (xs : List Bool) n -> length xs < n

requires upTo i n -> i <= n
upTo : Nat -> Nat -> Nat
upTo i n = if i == n then 0 else upTo (i + 1) n

main : Nat
main = upTo 3 2
";

fn lens_titles(editor: &mut Editor) -> Vec<String> {
    let lenses = editor.query("codeLens", URI, json!({}));
    each(&lenses, "/command/title").iter().map(|it| it.as_str().unwrap().to_owned()).collect()
}

#[test]
fn lemmas_and_preconditions_have_verdicts_that_outlast_errors_elsewhere() {
    let mut editor = opened(WITH_LEMMAS);
    assert_eq!(codes(&editor.diagnostics(URI)), ["T010", "T012"]);
    let all = lens_titles(&mut editor);
    assert_eq!(all[3..], ["holds, by induction", "false, for `xs = []` and `n = 0`"]);
    let lenses = editor.query("codeLens", URI, json!({}));
    assert_eq!(lenses[3]["range"], marked(WITH_LEMMAS, "lemma «twice»"));

    for (from, to, expected, verdicts) in [
        ("upTo 3 2", "upTo 3 (", &["T010", "E010"][..], [&all[..2], &all[3..]].concat()),
        ("xs < n", "xs < True", &["E030", "T012"], all[..4].to_vec()),
        ("n <= twice n", "n <=", &["E010", "T010", "T012"], [&all[..3], &all[4..]].concat()),
        (
            "twice 0 = 0",
            "twice 0 = zero",
            &["E020", "T010", "T012"],
            [&all[1..3], &["blocked, by `twice`".to_owned()], &all[4..]].concat(),
        ),
    ] {
        editor.change(URI, Value::Null, &WITH_LEMMAS.replace(from, to));
        assert_eq!(codes(&editor.diagnostics(URI)), expected, "{to}");
        assert_eq!(lens_titles(&mut editor), verdicts, "{to}");
    }
}

#[test]
fn a_lemma_has_its_own_name_and_variables() {
    let text = WITH_LEMMAS;
    let mut editor = opened(text);
    editor.diagnostics(URI);
    for (from, to) in
        [("<= «twice»", "«twice» :"), ("length «xs»", "(«xs» :"), ("xs < «n»", ") «n» ->")]
    {
        assert_eq!(at(&mut editor, "definition", text, from)["range"], marked(text, to));
    }
    for (context, said) in [
        ("lemma «twice»", "holds, by induction\n\nNo number shrinks."),
        ("length «xs»", "xs : List Bool\n```"),
        ("xs < «n»", "n : Nat\n```"),
    ] {
        let hover = at(&mut editor, "hover", text, context);
        assert!(hover["contents"]["value"].as_str().unwrap().ends_with(said), "{hover}");
    }
    assert_eq!(at(&mut editor, "completion", text, "xs < «»n")[0]["label"], "xs");
}

#[test]
fn a_suggested_lemma_goes_above_what_needs_it_under_a_free_name() {
    let text = "plus : Nat -> Nat -> Nat\nplus 0 y = y\nplus (Suc x) y = Suc (plus x y)\n\
        pairs : Nat -> Bool\npairs (Suc (Suc n)) = pairs n\npairs n = n == 0\n\
        lemma plusFact n -> n <= n\n-- The goal.\nlemma double x -> pairs (plus x x)\n";
    let mut editor = opened(text);
    let found = editor.diagnostics(URI);
    let params = json!({"range": found[0]["range"], "context": {"diagnostics": found}});
    let edit = editor.query("codeAction", URI, params)[0]["edit"]["changes"][URI][0].take();
    assert_eq!(edit["range"], marked(text, "«»-- The goal"));
    let inserted = edit["newText"].as_str().unwrap();
    assert!(inserted.starts_with("lemma plusFact' "), "{inserted}");
    editor.change(URI, edit["range"].clone(), inserted);
    assert!(codes(&editor.diagnostics(URI)).iter().all(|code| code.starts_with('T')));
}

/// Each call copies `x0` into a queue of its own, and goes below what leaves that queue. The
/// inductions have to remember the last `LENGTH` calls, so there are exponentially many.
fn endless_search() -> String {
    const LENGTH: usize = 20;
    const FORK: usize = 2 * LENGTH + 1;
    let call = |own_head: usize| {
        let argument = |at| match at {
            _ if at == 0 || at == own_head => "x0".to_owned(),
            _ if at == 1 || at == LENGTH + 1 => "any".to_owned(),
            FORK => format!("x{}", LENGTH - 1),
            _ => format!("x{}", at - 1),
        };
        format!("f (any * any) {}", joined(FORK + 1, " ", argument))
    };
    let first = call(1);
    let second = call(LENGTH + 1);
    let last = 2 * LENGTH;
    let ty = "Nat -> ".repeat(FORK + 2);
    let params = joined(FORK + 1, " ", |at| format!("x{at}"));
    format!(
        "f : {ty}Nat\nf any {params}\n  | even any && x0 < x{LENGTH} = {first}\n  \
         | x0 < x{last} && x0 < x{FORK} = {second}\n  | otherwise = 0\n"
    )
}

/// The next two tests give it a million times this budget. If it ended, they would be races.
#[test]
fn the_endless_search_uses_up_its_budget() {
    let mut editor = Editor::spawn(UNRAVEL, &["--budget", "100000000"]);
    editor.initialize(json!({}));
    editor.open(URI, &endless_search());
    assert_eq!(codes(&editor.diagnostics(URI)), ["L103"]);
}

#[test]
fn an_edit_cancels_a_search_and_the_server_answers_meanwhile() {
    let mut editor = Editor::spawn(UNRAVEL, &["--budget", "100000000000000"]);
    editor.initialize(json!({}));
    let text = endless_search() + "\nbroken : Nat\nbroken = (";
    editor.open(URI, &text);
    assert_eq!(editor.next_diagnostics().len(), 1);
    assert!(!editor.query("documentSymbol", URI, json!({}))[0].is_null());
    let [cancelled, overtaken] = [(); 2]
        .map(|()| editor.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}})));
    editor.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(editor.response(cancelled)["error"]["code"], -32800);
    // "Servers should not decide by themselves to cancel requests" because of an edit.
    let at_f = json!({"textDocument": {"uri": URI}, "position": {"line": 0, "character": 0}});
    let hover = editor.request("textDocument/hover", at_f);
    editor.change(URI, Value::Null, PROGRAM);
    assert_eq!(editor.response(hover)["result"]["range"], range((0, 0), (0, 1)));
    assert_eq!(editor.response(overtaken)["result"][0]["range"], marked(PROGRAM, "«size» :"));
    assert_eq!(codes(&editor.diagnostics(URI)), ["T002"]);

    editor.change(URI, Value::Null, &text);
    let orphan = editor.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(editor.response(orphan)["error"]["code"], -32803);
}

#[test]
fn what_was_judged_before_an_edit_is_not_searched_for_again() {
    let mut editor = Editor::spawn(UNRAVEL, &["--budget", "100000000000000"]);
    editor.initialize(json!({}));
    editor.open(URI, PROGRAM);
    editor.diagnostics(URI);
    // The new function is searched first and for ever, and yet the old refusal is there.
    editor.change(URI, range((0, 0), (0, 0)), &(endless_search() + "broken : Nat\nbroken = (\n"));
    assert_eq!(codes(&editor.next_diagnostics())[1..], ["T002"]);
}
