//! The evaluator against the values stated in the corpus.

use support::{corpus, header};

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
    for (path, text) in corpus::programs(corpus::LOOPING) {
        let value = run(&mut program(&text), header(&text, "witness").unwrap(), MODEST);
        assert!(value.is_err(), "{}", path.display());
    }
}

#[test]
fn tpdb_samples_have_their_stated_values() {
    for problem in corpus::problems() {
        let mut program = program(&problem.text);
        for (expression, stated) in problem.samples {
            assert_eq!(run(&mut program, &expression, MODEST), Ok(stated), "{:?}", problem.path);
        }
    }
}
