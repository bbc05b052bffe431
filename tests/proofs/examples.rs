//! The examples go end to end, however their files are saved.

use unravel::arithmetic;
use unravel::cyclic::{self, Format, Options, Stage};
use unravel::size_change::DEFAULT_BUDGET;
use unravel_lang::text::Source;

use crate::{all_examples, examples, prove, verify};

fn example(name: &str) -> Source {
    all_examples().into_iter().find(|source| source.name() == name).unwrap()
}

#[test]
fn every_example_is_proved_and_its_saved_proof_says_what() {
    let verified = all_examples().into_iter().map(|source| {
        let proved = prove(&source, &Options::default()).unwrap();
        format!("-- {}\n{}", source.name(), verify(&proved.saved).unwrap())
    });
    insta::assert_snapshot!(verified.collect::<String>());
}

#[test]
fn the_case_studies_read_as_the_paper_tells_them() {
    let names =
        ["swapped_add.cyc", "forgetting.cyc", "unfolding.cyc", "two_sorts.cyc", "swapped.cha"];
    let shown = names.map(|name| prove(&example(name), &Options::default()).unwrap().output);
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn the_stages_show_stacks_and_struck_names() {
    let unfolding =
        cyclic::read(&example("unfolding.cyc"), DEFAULT_BUDGET).unwrap().remove(0).proof;
    let theory = arithmetic::read(&example("add_zero.cha"), DEFAULT_BUDGET).unwrap();
    let options = Options::default();
    let shown = [
        unfolding.stage(Stage::Reset, &options),
        unfolding.stage(Stage::Unfolded, &options),
        theory.stage(0, Stage::Reset, &options),
    ];
    insta::assert_snapshot!(shown.map(Result::unwrap).join("\n"));
}

#[test]
fn json_gives_the_same_facts() {
    let mut options = Options::default();
    options.format = Format::Json;
    insta::assert_snapshot!(prove(&example("mutual_min.cyc"), &options).unwrap().output);
}

#[test]
fn the_inner_cycle_of_the_interleaved_proof_assumes_the_outer_hypothesis() {
    let output = prove(&example("interleaved.cha"), &Options::default()).unwrap().output;
    let induction = |on: &str| output.lines().find(|line| line.contains(on)).unwrap();
    assert!(induction("induction on x₀ gives H2(x₀)").ends_with("suc(x₁') + y₁' = y₁' + suc(x₁')"));
    assert!(induction("induction on y₀ gives H4(y₀)").contains("→ H2(x₀') →"));
}

#[test]
fn one_theorem_brings_its_lemmas_along() {
    let theory = arithmetic::read(&example("commutativity.cha"), DEFAULT_BUDGET).unwrap();
    let translated = theory.prove(&[2], &Options::default()).unwrap();
    let verified = verify(&Source::new("saved.json", translated.save())).unwrap();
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
            [source, respelled].map(|one| prove(&one, &Options::default()).unwrap());
        assert_eq!(plain.saved.text(), respelled.saved.text());
    }
}

#[test]
fn a_printed_theorem_reads_back_as_itself() {
    for source in examples("arithmetic") {
        let verified = verify(&prove(&source, &Options::default()).unwrap().saved).unwrap();
        for (_, sequent) in verified.lines().filter_map(|line| line.split_once(": ")) {
            let unproved =
                Source::new("again.cha", format!("theorem t: {sequent}\nproof\n identity"));
            let faults = prove(&unproved, &Options::default()).unwrap_err();
            let goal = faults[0].notes()[0].replace("h1: ", "");
            assert_eq!(goal.strip_prefix("the goal here is  "), Some(sequent));
        }
    }
}
