//! The corpus, from its text to its values.

use support::corpus::{self, Problem};
use support::{header, long, read};
use unravel::{Options, Source, Verdict};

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

/// The lines of a core file, without the prelude's functions.
fn own_lines(core: &str, source: &str) -> usize {
    let prelude = support::read("lang/src/prelude.rec");
    let declares = |text: &str, name: &str| text.contains(&format!("\n{name} :"));
    let is_own = |paragraph: &&str| {
        let name = paragraph.split(" :").next().unwrap();
        !name.starts_with("Prelude.") && (declares(source, name) || !declares(&prelude, name))
    };
    let own: Vec<&str> = core.split("\n\n").filter(is_own).collect();
    own.join("\n\n").lines().count()
}

#[test]
fn the_core_of_a_real_program_is_not_much_longer_than_its_source() {
    let mut ratios = Vec::new();
    for (path, text) in ["real/terminates", "real/hinted"].map(corpus::programs).concat() {
        if check(&text).verdict == Verdict::Terminates {
            let core = compile(&text, &Options::default());
            assert_eq!(unravel::verify(&core).err(), None, "{path:?}");
            let ratio = own_lines(core.text(), &text) as f64 / text.lines().count() as f64;
            assert!(core.text().lines().all(|line| line.chars().count() <= 130), "{path:?}");
            ratios.push((ratio, path));
        }
    }
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));

    assert!(ratios.get(ratios.len() / 2).is_none_or(|median| median.0 < 2.5), "{ratios:#?}");
    // These need many copies, or many lemmas that have no lines in the source.
    let known = [("sat", 7.0), ("queens", 6.0), ("all_bracketings", 6.0), ("fair_search", 6.0)];
    for (ratio, path) in &ratios {
        let own = known.iter().find(|(name, _)| path.file_stem().unwrap() == *name);
        let most = own.map_or(5.0, |it| it.1);
        assert!(*ratio <= most, "{path:?}: {ratio}");
    }
}

#[test]
fn real_programs_that_are_proved_have_their_stated_values() {
    for folder in ["real/terminates", "real/hinted", "real/open"] {
        for (path, text) in corpus::programs(folder) {
            let verdict = check(&text).verdict;
            if verdict == Verdict::Terminates {
                let computed = value(&compile(&text, &Options::default()), "main", 10_000_000);
                assert_eq!(computed.as_deref(), header(&text, "value"), "{path:?}");
            } else {
                assert!(verdict == Verdict::Unproved && folder != "real/hinted", "{path:?}");
            }
        }
    }
}

#[test]
fn what_version_0_1_proved_stays_proved_in_one_file_under_other_names() {
    let report = check(&long::copies(&corpus::first_proved(), 1));
    assert_eq!(report.verdict, Verdict::Terminates, "{:?}", report.diagnostics);
}

/// A long file is shared among threads, and each callee's bounds come from whichever asks first.
#[test]
fn a_program_has_the_same_reasons_in_a_long_file_as_alone() {
    let programs = corpus::first_proved();
    let copies: Vec<String> = (0..3 * programs.len())
        .map(|at| long::renamed(&programs[at % programs.len()], &format!("_{at}")))
        .collect();
    let lines =
        |text: &str| check(text).functions.iter().map(ToString::to_string).collect::<Vec<_>>();
    let alone: Vec<String> = copies.iter().flat_map(|copy| lines(copy)).collect();
    assert_eq!(lines(&copies.concat()), alone);
    let [first, second] = [(); 2].map(|()| compile(&copies.concat(), &Options::default()));
    assert!(first.text() == second.text());
}

#[test]
fn no_hint_gets_a_real_loop_past_the_checks() {
    for (path, text) in corpus::programs("real/loops") {
        let witness = Source::new("witness", header(&text, "witness").unwrap());
        let mut options = Options::default();
        options.steps = Some(100_000);
        // A run only starts if all that it reaches is proved.
        let error = unravel::run(&Source::new("test.rec", text), &witness, &options).unwrap_err();
        assert!(error.diagnostics[0].code().starts_with('T'), "{path:?}: {error:?}");
    }
}

/// How many of the problems the README says are proved.
fn documented_count() -> usize {
    let readme = read("README.md");
    let row = readme.lines().find(|line| line.contains("of 373 from")).unwrap();
    row.split('|').nth(2).unwrap().trim().parse().unwrap()
}

#[test]
#[ignore = "needs the outside data"]
fn termination_problems_go_end_to_end_and_none_that_loops_is_accepted() {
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
    assert!(proved >= documented_count(), "only {proved} are proved");
}
