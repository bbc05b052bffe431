//! The outside corpus, from its text to its values.

use support::corpus::{self, Problem};
use support::header;
use unravel::{Options, Verdict};

use crate::{check, compile, value};

#[test]
fn example_programs_get_their_stated_verdicts_and_values() {
    for (_, text) in corpus::TERMINATING.map(corpus::programs).concat() {
        if check(&text).verdict == Verdict::Unproved {
            assert_eq!(header(&text, "needs"), Some("beyond"), "{text}");
        } else {
            let computed = value(&compile(&text, &Options::default()), "main", 1_000_000);
            assert_eq!(computed.as_deref(), Some(header(&text, "value").unwrap()), "{text}");
        }
    }
    for (_, text) in corpus::LOOPING.map(corpus::programs).concat() {
        assert_eq!(check(&text).verdict, Verdict::Loops, "{text}");
    }
}

#[test]
fn termination_problems_go_end_to_end_and_none_that_loops_is_accepted() {
    if !corpus::is_there() {
        return;
    }
    let mut proved = 0;
    for Problem { path, text, by_subterms, has_witness, samples } in corpus::problems() {
        let verdict = check(&text).verdict;
        assert!(!matches!(verdict, Verdict::Error | Verdict::Limit), "{path:?}");
        assert!(!has_witness || verdict == Verdict::Loops, "{path:?}");
        assert!(!by_subterms || verdict == Verdict::Terminates, "{path:?}");
        if verdict == Verdict::Terminates {
            let core = compile(&text, &Options::default());
            // With no sample, the core file must still read back.
            for (expression, stated) in samples.into_iter().chain([("0".into(), "0".into())]) {
                assert_eq!(value(&core, &expression, 10_000_000), Some(stated), "{path:?}");
            }
            proved += 1;
        }
    }
    assert!(proved >= 230, "only {proved} are proved");
}
