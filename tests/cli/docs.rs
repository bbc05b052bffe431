//! The manual is true: its commands print what it shows, and what it names exists.

use std::path::PathBuf;

use support::{files_under, files_with, read, root};
use unravel::Severity;
use unravel_lang::text::codes::Code;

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
        let desk = Desk::new();
        let page = read(&path);
        for path in files_under("tests/proofs/refused").iter() {
            desk.write(path, read(path));
        }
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
    let desk = Desk::new();
    let page = read("docs/termination.md");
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
        for named in paths {
            assert!(root().join(named).exists(), "{path:?} names {named}");
        }
        let links = page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|link| !link.contains([':', ' ']));
        for link in links {
            assert!(
                root().join(path.parent().unwrap()).join(link).exists(),
                "{path:?} links to {link}"
            );
        }
    }
    let index = read("examples/README.md");
    let programs = files_under("examples")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension != "md"));
    for path in programs {
        assert!(
            index.contains(path.file_name().unwrap().to_str().unwrap()),
            "{path:?} is not in the index"
        );
    }
}

fn declared_codes() -> Vec<Code> {
    [unravel_lang::text::codes::ALL, unravel::codes::ALL].concat()
}

#[test]
fn the_manual_lists_each_code_once_under_its_severity() {
    let mut listed = Vec::new();
    for section in read("docs/errors.md").split("\n## ").skip(1) {
        let heading = section.lines().next().unwrap();
        let severity = match heading.rsplit(' ').next().unwrap() {
            "1" => Severity::Refusal,
            "2" => Severity::Error,
            "3" => Severity::Limit,
            "Warnings" => Severity::Warning,
            _ => panic!("the heading `{heading}` gives no status"),
        };
        for row in section.lines().filter_map(|line| line.strip_prefix("| `")) {
            listed.push((row[..4].to_owned(), severity));
        }
    }
    let mut declared: Vec<_> =
        declared_codes().iter().map(|code| (code.name.to_owned(), code.severity)).collect();
    listed.sort();
    declared.sort();
    assert_eq!(listed, declared);
    assert!(declared.windows(2).all(|pair| pair[0].0 != pair[1].0), "a code is declared twice");
}

#[test]
fn every_code_has_a_snapshot() {
    let snapshots = ["src", "lang/src", "tests"].map(|folder| files_with("snap", folder)).concat();
    let shown: String = snapshots.iter().map(read).collect();
    for Code { name, .. } in declared_codes() {
        assert!(shown.contains(&format!("[{name}]")), "{name} has no snapshot");
    }
}
