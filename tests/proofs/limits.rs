//! Both sides of each limit, on a test thread's small stack.

use unravel::{Diagnostic, ProveOptions, Source};

use crate::{examples, prove, verify};

fn outcome(name: &str, text: &str) -> Result<String, Diagnostic> {
    let proved = prove(&Source::new(name, text), &ProveOptions::default());
    verify(&proved.map_err(|mut faults| faults.remove(0))?.saved)
}

/// The message without the source, which is long.
fn summary(fault: &Diagnostic) -> String {
    let labels = fault.labels().iter().map(|label| label.message.as_str());
    let rest: Vec<&str> =
        labels.chain(fault.notes().iter().map(String::as_str)).chain(fault.hint()).collect();
    format!("{fault}\n  {}\n", rest.join("\n  "))
}

fn reflexive(term: &str) -> String {
    format!("theorem t: {term} = {term}\nproof\n eq-right")
}

fn nested(depth: usize) -> String {
    format!("{}x{}", "suc(".repeat(depth), ")".repeat(depth))
}

fn variables(count: usize, between: &str) -> String {
    support::joined(count, between, |at| format!("x{at}"))
}

/// A cycle of so many steps, of which only the last progresses.
fn long_cycle(steps: usize) -> String {
    let rules = "judgment J(x)\nrule same: J(x) from J(x)\nrule less: J(x) from J(y) with x > y";
    format!("{rules}\nproof p\n{} by less\n back p", " by same\n".repeat(steps - 1))
}

/// Each link permutes the objects and makes one smaller, so there is a state for each permutation.
fn permutations(width: usize) -> String {
    let rest = |from: usize| (from..width).map(|at| format!("x{at}, ")).collect::<String>();
    let all = variables(width, ", ");
    let swapped = format!("x1, y, {}", rest(2));
    let rotated = rest(1) + "y";
    let swapped = swapped.trim_end_matches(", ");
    format!(
        "judgment J({all})\nrule r: J({all}) from J({swapped}) with x0 > y from J({rotated}) with x0 > y\n\
         proof p\n by r\n | back p\n | back p"
    )
}

/// So many steps, on a judgment with so many objects.
fn wide(width: usize, steps: usize) -> String {
    let all = variables(width, ", ");
    format!(
        "judgment J({all})\nrule r: J({all}) from J({all})\nrule end: J\nproof p\n{} by end",
        " by r\n".repeat(steps)
    )
}

#[test]
fn large_inputs_within_the_limits_are_proved() {
    let identity = |formula: String| format!("theorem t: {formula} |- {formula}\nproof\n identity");
    let arithmetic = [
        reflexive(&nested(2000)),
        reflexive(&["x"; 10_000].join(" + ")),
        reflexive("10000"),
        reflexive(&variables(200, " + ")),
        identity("not ".repeat(10_000) + "true"),
        identity("true -> ".repeat(10_000) + "true"),
        identity("forall x. ".repeat(1000) + "x = y"),
        "theorem t: 12 * 12 = 144\nproof\n compute\n eq-right".to_owned(),
        format!("theorem t: x = x\nproof\n{} eq-right", " compute\n".repeat(5000)),
    ];
    for text in arithmetic {
        assert!(outcome("large.cha", &text).unwrap().contains("1 theorem proved"));
    }
    for text in [long_cycle(9000), wide(200, 50)] {
        assert!(outcome("large.cyc", &text).unwrap().contains("is proved"));
    }
}

#[test]
fn past_a_limit_its_name_is_given() {
    let squares =
        format!("theorem t: h: x = x * x |- x = 0\nproof\n{} compute", " rewrite h\n".repeat(40));
    let cases = [
        ("L500", "cha", "( ".repeat(1000) + &")(".repeat(1_000_000)),
        ("L501", "cha", reflexive(&("suc ".repeat(500_000) + "0"))),
        ("L502", "cha", reflexive(&nested(2001))),
        ("L503", "cha", reflexive("10001")),
        ("L504", "cyc", wide(5000, 100)),
        ("L506", "cha", reflexive(&variables(201, " + "))),
        ("L507", "cha", "theorem t: 10000 * 10000 = 0\nproof\n compute".to_owned()),
        ("L510", "cyc", wide(1, 10_000)),
        ("L510", "cyc", permutations(12)),
        ("L510", "cyc", wide(300, 2000)),
    ];
    let shown = cases.map(|(code, extension, text)| {
        let fault = outcome(&format!("large.{extension}"), &text).unwrap_err();
        assert_eq!(fault.code(), code, "{fault}");
        summary(&fault)
    });
    let mut hasty = ProveOptions::default();
    hasty.budget = 1;
    let undecided = prove(&Source::new("hard.cyc", permutations(4)), &hasty).unwrap_err();
    insta::assert_snapshot!(shown.concat() + &summary(&undecided[0]));
    // A goal that is exponentially long is cut short where it is shown.
    assert!(summary(&outcome("squares.cha", &squares).unwrap_err()).len() < 10_000);
}

#[test]
fn more_output_than_verify_could_read_is_refused() {
    let objects =
        (0..100).map(|at| format!("{}{at}", "数".repeat(110))).collect::<Vec<_>>().join(", ");
    let rules = format!("judgment J({objects})\nrule r: J from J\nrule end: J\n");
    let proofs = (0..100).map(|at| format!("proof p{at}\n{} by end\n", " by r\n".repeat(100)));
    let fault = outcome("large.cyc", &(rules + &proofs.collect::<String>())).unwrap_err();
    insta::assert_snapshot!(summary(&fault));
}

#[test]
fn the_node_budget_is_exact_and_can_be_raised() {
    let distance = &examples("proofs")[1];
    let mut options = ProveOptions::default();
    let fits = [57, 58].map(|max_nodes| {
        options.max_nodes = max_nodes;
        prove(distance, &options).is_ok()
    });
    assert_eq!(fits, [false, true]);
    options.max_nodes = 20_000;
    assert!(prove(&Source::new("long.cyc", wide(1, 10_000)), &options).is_ok());
}

#[test]
fn a_saved_proof_cannot_make_a_checker_work_for_ever() {
    // Each of many steps needs a search of one long formula for a variable.
    let length = 8000;
    let mut expressions = r#"{"free": 0}, {"free": 64}, "true", {"forall": 2}"#.to_owned();
    expressions.extend(
        (0..length).map(|at| format!(r#", {{"suc": {}}}"#, if at == 0 { 1 } else { at + 3 })),
    );
    let long = length + 4;
    let variables = variables(65, "\", \"");
    let step = format!(
        r#", {{"context": [{long}], "goal": 3, "by": {{"forall-right": 0}}, "from": [0]}}"#
    );
    let text = format!(
        r#"{{"format": "unravel-ha", "version": 1, "theorems": [], "variables": ["{variables}"],
            "expressions": [{expressions}, {{"equal": [1, {}]}}],
            "steps": [{{"context": [{long}], "goal": 2, "by": "true-right"}}{}]}}"#,
        long - 1,
        step.repeat(length)
    );
    insta::assert_snapshot!(summary(&verify(&Source::new("slow.json", text)).unwrap_err()));
}
