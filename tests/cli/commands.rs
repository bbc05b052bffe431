//! Exit statuses, JSON, and what each command makes of bad input.

use serde_json::Value;
use support::have;

use crate::Desk;

fn json(line: &str) -> Value {
    serde_json::from_str(line).unwrap()
}

#[test]
fn bad_input_and_bad_usage_exit_2_with_the_cause() {
    let desk = Desk::new();
    desk.write("empty/notes.txt", "");
    desk.write("core.ind", "core 1\n");
    let commands: [&[&str]; 9] = [
        &["check", "missing.rec"],
        &["check", "empty"],
        &["check", "core.ind"],
        &["verify", "examples/ackermann.rec"],
        &["compile", "examples/gcd.rec", "-o", "no/such/folder.ind"],
        &["compile", "examples/gcd.rec", "-o", "examples/gcd.rec"],
        &["run", "examples/ackermann.rec"],
        &["run", "examples/ackermann.rec", "ack True"],
        &["explain", "examples/ackermann.rec", "akc"],
    ];
    let message = |command: &[&str]| {
        let ran = desk.unravel(command);
        assert_eq!(ran.status, 2, "{command:?}");
        format!("$ unravel {}\n{}{}", command.join(" "), ran.out, ran.err)
    };
    insta::assert_snapshot!(commands.map(message).concat());
    assert_eq!(desk.unravel(&["frobnicate"]).status, 2);
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let desk = Desk::new();
    desk.write("broken.rec", "f : Nat\nf = (");
    desk.write("out.ind", "old");
    for (input, status) in [("broken.rec", 2), ("examples/seesaw.rec", 1)] {
        assert_eq!(desk.unravel(&["compile", input, "-o", "out.ind"]).status, status);
        assert_eq!(desk.read("out.ind"), "old");
    }
}

#[test]
fn the_kernel_refuses_with_1_and_damaged_text_with_2() {
    let desk = Desk::new();
    let core = desk.unravel(&["compile", "examples/ackermann.rec"]).out;
    for (from, to, status) in [("smaller_m m' 1", "smaller_m m 1", 1), ("case m of", "case m", 2)] {
        desk.write("bad.ind", core.replace(from, to));
        for command in [
            &["verify", "bad.ind"][..],
            &["run", "bad.ind", "0"],
            &["run", "--source", "bad.ind", "0"],
        ] {
            let ran = desk.unravel(command);
            assert!(
                ran.status == status && ran.out.is_empty() && ran.err.contains("bad.ind:"),
                "{ran:?}"
            );
        }
    }
}

#[test]
fn json_has_a_line_for_each_file_and_a_bad_one_hides_no_other() {
    let desk = Desk::new();
    desk.write("some/a.rec", "f : Nat\nf = \"");
    desk.write("some/b c.REC", desk.read("examples/seesaw.rec") + "main : Nat\nmain = seesaw 0 0");
    desk.write("some/inner/d.rec", desk.read("examples/ackermann.rec"));
    desk.write("some/.hidden.rec", "?");
    let ran = desk.unravel(&["check", "--json", "some"]);
    assert_eq!((ran.status, ran.err.as_str()), (2, ""));
    insta::assert_snapshot!(
        ran.out.lines().map(|line| format!("{:#}\n", json(line))).collect::<String>()
    );
    assert!(desk.unravel(&["check", "some"]).out.contains("d.rec: terminates\n  ack: terminates"));
}

#[test]
fn standard_input_is_told_apart_by_its_text() {
    let desk = Desk::new();
    let ran =
        desk.shell(r#""$UNRAVEL" compile - < examples/gcd.rec | "$UNRAVEL" run - 'gcd 12 18'"#);
    assert_eq!((ran.status, ran.out.as_str()), (0, "6\n"));
    for (example, _) in crate::saved_files::samples() {
        assert_eq!(
            desk.shell(&format!(r#""$UNRAVEL" check - < {example}"#)).status,
            desk.unravel(&["check", &example]).status,
            "{example}"
        );
    }
}

#[test]
fn explain_puts_the_calls_inside_the_prelude_at_the_users_call() {
    let desk = Desk::new();
    desk.write(
        "rose.rec",
        "data Rose = Rose Nat (List Rose)\n\nmirror : Rose -> Rose\n\
         mirror (Rose x kids) = Rose x (reverse (map mirror kids))\n",
    );
    let explained = json(&desk.unravel(&["explain", "rose.rec", "--json"]).out);
    let calls = explained["components"][0]["calls"].as_array().unwrap();
    assert_eq!(calls.len(), 3);
    assert!(calls.iter().all(|call| call["line"] == 4 && call["column"] == 40), "{calls:?}");
}

#[test]
fn explain_states_the_same_facts_in_each_form() {
    let desk = Desk::new();
    for (example, _) in crate::saved_files::samples() {
        let [text, line, dot] = [&[][..], &["--json"], &["--dot"]]
            .map(|flags| desk.unravel(&[&["explain", &example], flags].concat()));
        assert!(
            text.status == line.status && text.status == dot.status && text.status < 2,
            "{text:?}"
        );
        let explained = json(line.out.lines().next().unwrap());
        assert_eq!(explained["version"], 1);
        for call in explained["components"][0]["calls"].as_array().unwrap() {
            assert!(text.out.contains(&format!("at {}:{}", call["line"], call["column"])));
            assert_eq!(dot.out.contains("color=red"), text.out.contains("bad cycle"));
        }
    }
    let explained = ["mutual_min", "seesaw"]
        .map(|name| desk.unravel(&["explain", &format!("examples/{name}.rec")]).out);
    insta::assert_snapshot!(explained.join("\n"));
}

#[test]
fn graphviz_reads_the_graphs_whatever_their_names() {
    let desk = Desk::new();
    desk.write("odd.json", r#"{"name": "a\"b\\N &lt; }", "graph": {"Node": [[0, [0]]], "Edge": [[[0, 0], [[0, 0, 1]]]]}}"#);
    if have("dot") {
        let ran = desk.shell(r#""$UNRAVEL" explain odd.json --dot | dot -Tsvg"#);
        assert!(ran.status == 0 && ran.out.contains("a&quot;b\\N &amp;lt; }"), "{ran:?}");
        assert_eq!(
            desk.shell(r#""$UNRAVEL" explain examples/quicksort.rec --dot | dot -Tsvg"#).status,
            0
        );
    }
}

#[test]
fn every_command_has_an_example_a_section_of_the_man_page_and_completions() {
    let desk = Desk::new();
    let man = desk.unravel(&["man"]).out;
    let completions =
        ["bash", "zsh", "fish"].map(|shell| desk.unravel(&["completions", shell]).out);
    for command in [
        "check",
        "compile",
        "run",
        "verify",
        "explain",
        "prove",
        "lsp",
        "repl",
        "completions",
        "man",
    ] {
        assert!(
            desk.unravel(&[command, "--help"]).out.contains(&format!("\n  unravel {command} ")),
            "{command}"
        );
        assert!(man.contains(&format!(".SH \"UNRAVEL {}\"", command.to_uppercase())));
        assert!(completions.iter().all(|script| script.contains(command)));
    }
}

#[test]
fn the_page_lists_each_lemma_under_its_own_verdict_and_a_false_one_first() {
    let desk = Desk::new();
    desk.write("a.rec", "one : Nat\none = 1\nlemma one -> one == 1\nlemma two -> one == 2\n");
    assert_eq!(desk.unravel(&["explain", "a.rec", "--html", "a.html"]).status, 1);
    let page = desk.read("a.html");
    let index: Vec<&str> = page.lines().filter(|line| line.starts_with("<li><a")).collect();
    let expected = [("two", "false"), ("one", "terminates"), ("one", "holds")];
    assert_eq!(index.len(), expected.len());
    for (entry, (name, verdict)) in index.iter().zip(expected) {
        assert!(entry.contains(&format!(r#"{name}</code> <b class="{verdict}">"#)), "{entry}");
    }
}
