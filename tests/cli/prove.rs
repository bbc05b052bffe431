//! `prove`, `check` and `verify` on the command line.

use support::{files_under, read};

use crate::{Desk, Ran};

fn run(desk: &Desk, arguments: &str) -> Ran {
    desk.unravel(&arguments.split(' ').collect::<Vec<_>>())
}

const PROGRAM: &str = "
ack : Nat -> Nat -> Nat
ack 0 n = Suc n
ack (Suc m) 0 = ack m 1
ack (Suc m) (Suc n) = ack m (ack (Suc m) n)

up : Nat -> Nat -> Nat
up from to = if from < to then up (from + 1) to else from

data Rose = Rose (List Rose)

count : Rose -> Nat
count (Rose kids) = 1 + sum (map count kids)

spin : Nat -> Nat
spin n = spin n
";

/// Two loops, of which neither reaches the other.
const GRAPH: &str =
    r#"{"Node": [[1, [0]], [2, [5]]], "Edge": [[[1, 1], [[0, 0, 1]]], [[2, 2], [[5, 5, 1]]]]}"#;

fn desk() -> Desk {
    let desk = Desk::new();
    for path in files_under("tests/proofs/refused").iter() {
        desk.write(path, read(path));
    }
    let unsound = GRAPH.replace("5, 1]", "5, 0]");
    let lines = format!(
        "{{\"name\": \"bad\", \"graph\": {unsound}}}\n\n{{\"name\": \"good\", \"graph\": {GRAPH}}}"
    );
    let named = format!("{{\"name\": \"loops\", \"graph\": {GRAPH}}}");
    for (name, text) in
        [("p.rec", PROGRAM), ("g.json", &named), ("g.jsonl", &lines), ("old", "old")]
    {
        desk.write(name, text);
    }
    desk
}

#[test]
fn each_kind_of_input_is_proved_saved_and_verified() {
    let desk = desk();
    let inputs = [
        "p.rec ack",
        "p.rec up",
        "p.rec count",
        "g.json",
        "g.jsonl good",
        "examples/arithmetic/order.cha total",
    ];
    let verified = inputs.map(|input| {
        let Ran { status, out: shown, err: errors } =
            run(&desk, &format!("prove {input} -o out.proof"));
        assert_eq!(
            (status, errors.as_str(), shown.contains("closed by H1")),
            (0, "", true),
            "{input}"
        );
        let Ran { status, out: said, .. } = run(&desk, "verify out.proof");
        assert_eq!(status, 0);
        said
    });
    insta::assert_snapshot!(verified.concat());
}

#[test]
fn the_exit_status_says_what_stood_in_the_way_and_nothing_is_written() {
    let desk = desk();
    for (input, expected) in [
        ("p.rec", 1),
        ("p.rec spin", 1),
        ("g.jsonl", 1),
        ("tests/proofs/refused/T501_unsound_lemma.cha worse", 1),
        ("p.rec akc", 2),
        ("tests/proofs/refused/E509_wrong_premise.cyc", 2),
        ("examples/proofs/distance.cyc --max-nodes 57", 3),
        ("examples/proofs/distance.cyc --max-nodes 57 --stage reset", 3),
    ] {
        assert_eq!(run(&desk, &format!("prove {input} -o old")).status, expected, "{input}");
        assert_eq!(desk.read("old"), "old");
    }
    assert_eq!(run(&desk, "verify tests/proofs/refused/K501_unequal_sides.json").status, 1);
    assert_eq!(run(&desk, "check examples/proofs examples/arithmetic").status, 0);
}

#[test]
fn one_unsound_graph_hides_no_other() {
    let Ran { status, out: shown, err: errors } = run(&desk(), "prove g.jsonl --json");
    let lines: Vec<serde_json::Value> =
        shown.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, errors.contains("T400"), lines.len()), (1, true, 2));
    assert_eq!([&lines[0]["verdict"], &lines[1]["checked"]["system"]], ["unproved", "C_ind"]);
}

#[test]
fn with_latex_the_output_file_is_the_document() {
    let desk = desk();
    let printed = run(&desk, "prove g.json --latex").out;
    assert_eq!(
        run(&desk, "prove g.json --latex -o g.tex"),
        Ran { status: 0, out: String::new(), err: String::new() }
    );
    assert_eq!(desk.read("g.tex"), printed);
    assert!(printed.ends_with("\\end{document}\n"));
}

#[test]
fn against_another_source_the_status_is_1_and_no_statement_is_printed() {
    let desk = desk();
    run(&desk, "prove examples/arithmetic/order.cha total -o total.proof");
    let own = run(&desk, "verify total.proof --against examples/arithmetic/order.cha");
    assert!(own.status == 0 && own.out.contains("Not proved here: suc_mono, "), "{own:?}");
    for (source, expected) in
        [("examples/arithmetic/hydra.cha", 1), ("p.rec", 1), ("missing.cha", 2)]
    {
        let other = run(&desk, &format!("verify total.proof --against {source}"));
        assert_eq!((other.status, other.out.as_str()), (expected, ""), "{source}");
    }
    run(&desk, "compile examples/ackermann.rec -o a.ind");
    assert_eq!(run(&desk, "verify a.ind --against examples/ackermann.rec").status, 2);
}

#[test]
fn a_name_that_is_garbled_is_warned_of_and_changes_no_verdict() {
    let desk = desk();
    // The name is `сумма`, in Windows-1251.
    desk.write("old.cha", b"theorem \xf1\xf3\xec\xec\xe0: x = x\nproof\n  eq-right\n");
    let [checked, proved] =
        ["check", "prove"].map(|command| run(&desk, &format!("{command} old.cha")));
    assert_eq!((checked.status, proved.status, &checked.err), (0, 0, &proved.err));
    insta::assert_snapshot!(checked.err + &checked.out);
}
