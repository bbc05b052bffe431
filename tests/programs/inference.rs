//! Programs that are proved with no hint, though each needs some fact about a helper; and their
//! near misses.

use support::{files_with, header, read};
use unravel::{Options, Source, Verdict};

use crate::{check, compile, value};

#[test]
fn facts_about_helpers_are_inferred() {
    let mut reasons = String::new();
    for path in files_with("rec", "tests/programs/inferred") {
        let text = read(&path);
        let report = check(&text);
        assert_eq!(report.verdict, Verdict::Terminates, "{path:?}");
        let computed = value(&compile(&text, &Options::default()), "main", 100_000);
        assert_eq!(computed.as_deref(), header(&text, "value"), "{path:?}");
        let findings = report.functions.iter().map(|it| format!("{it}\n"));
        reasons.extend(findings.filter(|it| it.contains(", with ")));
    }
    insta::assert_snapshot!(reasons);
}

/// A file, a small change to it, and an input on which it then never returns.
const NEAR_MISSES: [[&str; 4]; 10] = [
    ["indent_outline", "= Line (margin + by)", "= Section by [Line margin]", "main"],
    ["level_order", "more) kids", "more) (Node p [] :: kids)", "main"],
    ["catalan", "[0 .. n - 1]", "[0 .. n]", "trees 1"],
    ["catalan", "[1 .. n]", "[0 .. n]", "compositions 1"],
    ["delete_maximum", "max x (maximum xs)", "x + maximum xs", "descending [1, 1]"],
    [
        "merge_until_quiet",
        "(changed, x :: after)",
        "(changed || x == 40, x :: after)",
        "settle [40, 1]",
    ],
    [
        "simplify_to_fixpoint",
        "(Num 1) e)       = e",
        "(Num 1) e) = Mul e (Num 1)\nstep (Mul e (Num 1)) = Mul (Num 1) e",
        "simplify (Mul (Num 1) (Var 0))",
    ],
    ["own_decimal", "high < low + 3", "high < low + 2", "thirds 0 2"],
    ["pad_and_grow", "null row || ", "", "stretch 1 []"],
    ["lookup_and_remove", "k /= key", "k /= key || k > 500", "follow [(501, 501)] 501"],
];

#[test]
fn a_guess_that_passes_the_tests_is_still_no_proof() {
    for [name, old, new, input] in NEAR_MISSES {
        let text = read(format!("tests/programs/inferred/{name}.rec"));
        assert!(text.contains(old), "{name}");
        let text = text.replace(old, new);
        assert_eq!(value(&Source::new("test.rec", &text), input, 20_000), None, "{text}");
        let report = check(&text);
        assert!(matches!(report.verdict, Verdict::Unproved | Verdict::Loops), "{text}");
        // The search itself must fail, and not leave it to the kernel to notice.
        assert!(report.diagnostics.iter().all(|it| it.code().starts_with('T')), "{text}");
    }
}
