//! The examples go end to end, however their files are saved.

use unravel::{Options, ProofFormat, ProveOptions, Source, Stage};

use crate::{all_examples, examples, prove, verify};

fn example(name: &str) -> Source {
    all_examples().into_iter().find(|source| source.name() == name).unwrap()
}

#[test]
fn every_example_is_proved_and_its_saved_proof_says_what() {
    let verified = all_examples().into_iter().map(|source| {
        let proved = prove(&source, &ProveOptions::default()).unwrap();
        format!("-- {}\n{}", source.name(), verify(&proved.saved).unwrap())
    });
    insta::assert_snapshot!(verified.collect::<String>());
}

#[test]
fn the_case_studies_read_as_the_paper_tells_them() {
    let names = [
        "swapped_add.cyc",
        "forgetting.cyc",
        "unfolding.cyc",
        "two_sorts.cyc",
        "swapped.cha",
        "ackermann.cha",
        "descent.cha",
    ];
    let shown = names.map(|name| prove(&example(name), &ProveOptions::default()).unwrap().output);
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn the_stages_show_stacks_and_struck_names() {
    let stages = [
        ("unfolding.cyc", Stage::Reset),
        ("unfolding.cyc", Stage::Unfolded),
        ("add_zero.cha", Stage::Reset),
    ];
    let shown = stages.map(|(name, stage)| {
        let mut options = ProveOptions::default();
        options.stage = Some(stage);
        unravel::prove(&example(name), None, &options).output
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn json_gives_the_same_facts() {
    let mut options = ProveOptions::default();
    options.format = ProofFormat::Json;
    insta::assert_snapshot!(prove(&example("mutual_min.cyc"), &options).unwrap().output);
}

#[test]
fn the_inner_cycle_of_the_interleaved_proof_assumes_the_outer_hypothesis() {
    let output = prove(&example("interleaved.cha"), &ProveOptions::default()).unwrap().output;
    let induction = |on: &str| output.lines().find(|line| line.contains(on)).unwrap();
    assert!(induction("induction on x gives H1(x)").ends_with("x' < x → x' + y' = y' + x'"));
    assert!(induction("induction on y gives H3(y)").contains("→ H1(suc(x')) →"));
}

#[test]
fn an_induction_speaks_only_of_variables_that_a_sequent_shows() {
    fn names(text: &str) -> impl Iterator<Item = &str> {
        let words = text.split(|c: char| !c.is_alphanumeric());
        words.filter(|word| word.starts_with(char::is_lowercase) && *word != "suc")
    }
    let mut seen = 0;
    for source in all_examples() {
        let output = prove(&source, &ProveOptions::default()).unwrap().output;
        let mut shown = Vec::new();
        for line in output.lines().map(str::trim) {
            if line.contains('⊢') {
                shown.extend(names(line));
            }
            let on =
                line.strip_prefix("induction on ").and_then(|rest| rest.split(" gives").next());
            let at = line.strip_prefix("bud of").and_then(|rest| Some(rest.split_once(" at ")?.1));
            for name in on.or(at).into_iter().flat_map(names) {
                assert!(shown.contains(&name), "{name} in `{line}` of {}", source.name());
                seen += 1;
            }
        }
    }
    assert!(seen > 100);
}

#[test]
fn one_theorem_brings_its_lemmas_along() {
    let mut options = ProveOptions::default();
    options.save = true;
    let saved = unravel::prove(&example("commutativity.cha"), Some("add_comm"), &options).saved;
    let verified = verify(&Source::new("saved.json", saved.unwrap())).unwrap();
    assert!(
        verified.starts_with("add_comm: ⊢ x + y = y + x\n1 theorem proved in HA"),
        "{verified}"
    );
}

#[test]
fn other_spellings_and_encodings_give_the_same_proof() {
    let spellings = [
        ("->", "→"),
        ("<-", "←"),
        ("<=", "≤"),
        (">=", "≥"),
        ("/=", "≠"),
        ("|-", "⊢"),
        ("/\\", "∧"),
        ("\\/", "∨"),
        (" * ", " × "),
        ("forall ", "∀"),
        ("exists ", "∃"),
        ("not (", "¬("),
        ("true\n", "⊤\n"),
        ("\n        ", "\n\t"),
        (" = ", "\u{a0}=\u{a0}"),
        ("\n", "\r\n"),
    ];
    for source in all_examples() {
        let text = spellings
            .iter()
            .fold(source.text().to_owned(), |text, (old, new)| text.replace(old, new));
        let bytes = format!("\u{feff}{}", text.trim_end())
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let respelled = Source::decode(source.name(), bytes).unwrap();
        let [plain, respelled] =
            [source, respelled].map(|one| prove(&one, &ProveOptions::default()).unwrap());
        assert_eq!(plain.saved.text(), respelled.saved.text());
    }
}

#[test]
fn a_printed_theorem_reads_back_as_itself() {
    for source in examples("arithmetic") {
        let saved = prove(&source, &ProveOptions::default()).unwrap().saved;
        let is_symbol =
            |line: &&str| line.starts_with("predicate ") || line.starts_with("function ");
        let mut again: String = source.text().split_inclusive('\n').filter(is_symbol).collect();
        for theorem in verify(&saved).unwrap().lines().filter(|line| line.contains('⊢')) {
            again += &format!("theorem {theorem}\nproof\n");
        }
        let again = Source::new("again.cha", again);
        unravel::verify_against(&saved, &again, &Options::default()).unwrap();
    }
}
