//! The manual is true: its commands print what it shows, and what it names exists.

use std::collections::BTreeSet;
use std::path::PathBuf;

use support::{files_under, files_with, read, root};

use crate::Desk;

fn pages() -> Vec<PathBuf> {
    [files_with("md", "docs"), files_with("md", "examples"), vec!["README.md".into()]].concat()
}

/// The fenced blocks of a page whose opening line starts with `kind`, with the rest of that line.
fn blocks<'p>(page: &'p str, kind: &str) -> Vec<(&'p str, &'p str)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(kind)?.split_once('\n'))
        .collect()
}

/// Splits at spaces outside quotes.
fn words(command: &str) -> Vec<&str> {
    let quote = command.chars().find(|c| matches!(c, '\'' | '"')).unwrap_or('\'');
    let parts = command.split(quote).enumerate();
    parts
        .flat_map(
            |(index, part)| {
                if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
            },
        )
        .collect()
}

/// Whether the lines are as shown, where a line `...` stands for any lines.
fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((first, rest)) if first.trim() == "..." => {
            (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..]))
        }
        Some((first, rest)) => printed.first() == Some(first) && matches(rest, &printed[1..]),
    }
}

#[test]
fn commands_print_what_the_manual_shows() {
    let mut commands = 0;
    for path in pages() {
        let (desk, page) = (Desk::new(), read(&path));
        files_under("tests/proofs/refused").iter().for_each(|path| desk.write(path, read(path)));
        for (_, block) in blocks(&page, "console") {
            for exchange in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                let printed = match words(command)[..] {
                    ["cat", file] => desk.read(file),
                    ["unravel", ref arguments @ ..] => {
                        Some(desk.unravel(arguments)).map(|ran| ran.out + &ran.err).unwrap()
                    }
                    _ => panic!("{path:?} shows `{command}`, which cannot be run here"),
                };
                let [shown, lines] =
                    [shown, &printed].map(|text| text.trim_end().lines().collect::<Vec<_>>());
                assert!(matches(&shown, &lines), "{path:?}: `{command}` prints\n{printed}");
                commands += 1;
            }
        }
    }
    assert!(commands >= 20);
}

#[test]
fn programs_in_the_manual_get_the_verdict_that_it_states() {
    let (desk, page) = (Desk::new(), read("docs/termination.md"));
    let stated = blocks(&page, "haskell ");
    for (verdict, program) in &stated {
        desk.write("shown.rec", program);
        assert!(
            desk.unravel(&["check", "--json", "shown.rec"])
                .out
                .contains(&format!(r#""shown.rec","verdict":"{verdict}""#)),
            "{program}"
        );
    }
    assert!(stated.len() >= 10);
}

#[test]
fn paths_and_links_in_the_manual_exist() {
    for path in pages() {
        let page = read(&path);
        let quoted =
            page.split('`').skip(1).step_by(2).filter(|text| !text.contains([' ', '\n', '*', '<']));
        let paths = quoted.filter(|text| {
            ["src/", "lang/", "tests/", "docs/", "examples/", "benches/"]
                .iter()
                .any(|top| text.starts_with(top))
        });
        paths.for_each(|named| assert!(root().join(named).exists(), "{path:?} names {named}"));
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.contains([':', ' ']));
        links.for_each(|link| {
            assert!(
                root().join(path.parent().unwrap()).join(link).exists(),
                "{path:?} links to {link}"
            )
        });
    }
    let index = read("examples/README.md");
    let programs = files_under("examples")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension != "md"));
    programs.for_each(|path| {
        assert!(
            index.contains(path.file_name().unwrap().to_str().unwrap()),
            "{path:?} is not in the index"
        )
    });
}

/// The codes such as `E010` that stand in `text` between `before` and `after`.
fn codes(text: &str, before: char, after: char) -> BTreeSet<String> {
    let is_code = |word: &&str| {
        word.len() == 4
            && word.starts_with(['E', 'W', 'T', 'K', 'L'])
            && word.bytes().skip(1).all(|byte| byte.is_ascii_digit())
    };
    text.split(before)
        .skip(1)
        .filter_map(|rest| rest.get(..4).filter(|_| rest[4..].starts_with(after)))
        .filter(is_code)
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_code_has_an_entry_and_a_snapshot() {
    let all = |folders: &[&str], extension: &str| -> String {
        folders.iter().flat_map(|folder| files_with(extension, folder)).map(read).collect()
    };
    let used = codes(&all(&["src", "lang/src"], "rs"), '"', '"');
    assert_eq!(used, codes(&read("docs/errors.md"), '`', '`'));
    let shown = codes(&all(&["src", "lang/src", "tests"], "snap"), '[', ']');
    assert_eq!(
        used.difference(&shown).collect::<Vec<_>>(),
        Vec::<&String>::new(),
        "these have no snapshot"
    );
}
