//! The outside corpus, if it is beside the checkout.

use std::fs::{read_dir, read_to_string};
use std::io::Write;
use std::path::{Path, PathBuf};

use unravel::{Options, Verdict};

use crate::{check, compile, header, value};

fn corpus() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus");
    if !folder.is_dir() {
        let _ = writeln!(std::io::stderr(), "skipped: there is no corpus beside the checkout");
    }
    folder.is_dir().then_some(folder)
}

#[test]
fn example_programs_get_their_stated_verdicts_and_values() {
    let Some(corpus) = corpus() else { return };
    for entry in ["paper", "programs/terminates", "programs/loops"]
        .iter()
        .flat_map(|folder| read_dir(corpus.join(folder)).unwrap())
    {
        let text = read_to_string(entry.unwrap().path()).unwrap();
        match (header(&text, "value"), check(&text).verdict) {
            (None, verdict) => assert_eq!(verdict, Verdict::Loops, "{text}"),
            (Some(_), Verdict::Unproved) => {
                assert_eq!(header(&text, "needs"), Some("beyond"), "{text}")
            }
            (stated, _) => assert_eq!(
                value(&compile(&text, &Options::default()), "main", 1_000_000).as_deref(),
                stated
            ),
        }
    }
}

#[test]
fn termination_problems_go_end_to_end_and_none_that_loops_is_accepted() {
    let Some(corpus) = corpus() else { return };
    let read = |name: &str| read_to_string(corpus.join("tpdb").join(name)).unwrap();
    let (index, samples, mut proved) = (read("index.tsv"), read("samples.tsv"), 0);
    for row in index.lines().skip(1) {
        let [file, sct, _, _, witness] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let (text, expected) =
            (read(file), if witness == "-" { None } else { Some(Verdict::Loops) });
        let verdict = check(&text).verdict;
        assert_eq!(
            verdict,
            expected.or((sct == "yes").then_some(Verdict::Terminates)).unwrap_or(verdict),
            "{file}"
        );
        assert!(!matches!(verdict, Verdict::Error | Verdict::Limit), "{file}");
        if verdict == Verdict::Terminates {
            let core = compile(&text, &Options::default());
            let own = samples.lines().filter_map(|sample| {
                sample.strip_prefix(file)?.strip_prefix('\t')?.split_once('\t')
            });
            for (expression, stated) in own.chain([("0", "0")]) {
                assert_eq!(value(&core, expression, 10_000_000).as_deref(), Some(stated), "{file}");
            }
            proved += 1;
        }
    }
    assert!(proved >= 230, "only {proved} are proved");
}
