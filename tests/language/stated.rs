//! The evaluator against the values stated in the corpus.

use crate::corpus::{read, tpdb};
use crate::{MODEST, program, run};

fn header<'t>(text: &'t str, key: &str) -> &'t str {
    text.lines().find_map(|line| line.strip_prefix(key)).unwrap().trim()
}

#[test]
fn terminating_programs_have_their_stated_values() {
    for (path, text) in [read("paper"), read("programs/terminates")].concat() {
        let value = run(&mut program(&text), "main", MODEST);
        assert_eq!(value.as_deref(), Ok(header(&text, "-- value:")), "{}", path.display());
    }
}

#[test]
fn stated_witnesses_reach_a_limit() {
    for (path, text) in read("programs/loops") {
        let value = run(&mut program(&text), header(&text, "-- witness:"), MODEST);
        assert!(value.is_err(), "{}", path.display());
    }
}

#[test]
fn tpdb_samples_have_their_stated_values() {
    for (text, row) in tpdb("samples.tsv") {
        assert_eq!(run(&mut program(&text), &row[1], MODEST).as_ref(), Ok(&row[2]), "{row:?}");
    }
}
