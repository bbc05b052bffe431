//! The evaluator against the values stated in the corpus.

use support::{corpus, header};
use unravel_lang::load;
use unravel_lang::text::Source;

use crate::{MODEST, program, run};

#[test]
fn terminating_programs_have_their_stated_values() {
    for (path, text) in corpus::TERMINATING.map(corpus::programs).concat() {
        let value = run(&mut program(&text), "main", MODEST);
        assert_eq!(value.as_deref(), Ok(header(&text, "value").unwrap()), "{}", path.display());
    }
}

#[test]
fn stated_witnesses_reach_a_limit() {
    for (path, text) in corpus::LOOPING.map(corpus::programs).concat() {
        let value = run(&mut program(&text), header(&text, "witness").unwrap(), MODEST);
        assert!(value.is_err(), "{}", path.display());
    }
}

#[test]
fn stated_errors_are_shown_at_their_lines() {
    for (path, text) in corpus::programs(corpus::WRONG) {
        let errors = load(&Source::new("test.rec", &*text)).err().expect("it must be refused");
        let line_of = |at: usize| (text[..at].matches('\n').count() + 1).to_string();
        let mut lines = errors[0].labels().iter().map(|label| line_of(label.span.range().start));
        assert!(lines.any(|line| Some(&*line) == header(&text, "line")), "{}", path.display());
    }
}

#[test]
#[ignore = "needs the outside data"]
fn tpdb_samples_have_their_stated_values() {
    assert!(corpus::is_there());
    for problem in corpus::problems() {
        let mut program = program(&problem.text);
        for (expression, stated) in problem.samples {
            assert_eq!(run(&mut program, &expression, MODEST), Ok(stated), "{:?}", problem.path);
        }
    }
}
