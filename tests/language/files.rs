//! Tests that are files. The folder fixes the outcome, and the start of a name the code.

use std::fs;
use std::path::Path;

use insta::{assert_snapshot, glob};
use unravel_lang::text::{Diagnostic, Source};
use unravel_lang::{add_expression, load, prelude};

use crate::{rendered, value};

fn source(path: &Path) -> Source {
    Source::decode(path.file_name().unwrap().to_str().unwrap(), fs::read(path).unwrap()).unwrap()
}

fn report(source: &Source, found: &[Diagnostic]) -> String {
    let report = format!("{}\n{}", source.text(), rendered(source, found));
    assert!(found.iter().any(|each| source.name().starts_with(each.code())), "{report}");
    report
}

#[test]
fn refused() {
    glob!("refused/*.rec", |path| {
        let source = source(path);
        assert_snapshot!(report(&source, &load(&source).err().expect("it must be refused")));
    });
}

#[test]
fn warned() {
    glob!("warned/*.rec", |path| {
        let source = source(path);
        assert_snapshot!(report(&source, &load(&source).unwrap().warnings));
    });
}

#[test]
fn accepted() {
    glob!("accepted/*.rec", |path| {
        let text = fs::read_to_string(path).unwrap();
        let stated = text.lines().next().unwrap().strip_prefix("-- value: ").unwrap();
        let marked = format!("\u{feff}{text}");
        for saved in [&text, text.trim_end(), &text.replace('\n', "\r\n"), &marked] {
            assert_eq!(value(saved, "main"), stated, "{}", path.display());
        }
    });
}

/// These are random programs in the first grammar, with the values that the first release gave. Their
/// names are words that have got a meaning since, and their lines break anywhere.
#[test]
fn programs_in_the_first_grammar_keep_their_values() {
    let programs: Vec<_> = include_str!("first_grammar.txt").split("-- value: ").skip(1).collect();
    assert_eq!(programs.len(), 120);
    for program in programs {
        let (stated, text) = program.split_once('\n').unwrap();
        assert_eq!(value(text, "main"), stated.trim_end(), "{text}");
    }
}

#[test]
fn the_programs_in_the_reference_load() {
    let blocks: Vec<_> = include_str!("../../docs/language.md").split("```haskell\n").collect();
    assert!(blocks.len() > 1);
    for block in &blocks[1..] {
        crate::program(block.split("```").next().unwrap());
    }
}

#[test]
fn a_file_that_is_not_text_is_refused() {
    let errors =
        [&b"ab\0\0"[..], b"\xff\xfex"].map(|it| Source::decode("", it.into()).unwrap_err());
    assert_snapshot!(rendered(&Source::new("test.rec", ""), &errors));
}

#[test]
fn an_expression_is_checked_like_a_body() {
    let report = |text| {
        let source = Source::new("expression", text);
        rendered(&source, &add_expression(&mut prelude(), &source).unwrap_err())
    };
    let texts = ["", "1 +", "x : []", "Just 1 )", "lenght []", "not 1", "case 1 of 0 -> 0"];
    assert_snapshot!(texts.map(report).join("\n"));
}

#[test]
fn places_far_down_a_file_are_right() {
    let text = "\n".repeat(99_998) + "f : Nat\nf x = 1\n";
    let source = Source::new("test.rec", text);
    let errors = load(&source).err().unwrap();
    assert_snapshot!(rendered(&source, &errors));
    assert!(errors[0].render(&source, true).contains("m100000 │"));
}

#[test]
fn the_calls_of_an_unreachable_clause_do_not_count() {
    let program = crate::program("f : Nat -> Nat\nf n = 0\nf 0 = f 0");
    program[program.scope.functions["f"]].body.each_call(|call| panic!("{call:?} is left"));
}
