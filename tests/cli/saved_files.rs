//! Files as people save them, and as earlier releases wrote them.

use support::{files_under, files_with, read};

use crate::Desk;

/// The first file of each format among the examples, and a refused program.
pub fn samples() -> Vec<(String, String)> {
    let first = |extension| files_with(extension, "examples").remove(0);
    let paths = ["rec", "cyc", "cha", "json", "jsonl"].map(first);
    paths
        .iter()
        .map(|path| path.to_str().unwrap())
        .chain(["examples/seesaw.rec", "examples/gcd.rec"])
        .map(|path| (path.to_owned(), read(path)))
        .collect()
}

fn variants(text: &str, has_comments: bool) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let mut all = vec![
        ("a byte-order mark", format!("\u{feff}{text}").into_bytes()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no final newline", text.trim_end().into()),
        ("blank lines at the end", format!("{text}\n  \n").into_bytes()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into_bytes()),
    ];
    all.extend(
        has_comments
            .then(|| ("Windows-1252", [text.as_bytes(), b"-- caf\xe9 \x93quoted\x94\n"].concat())),
    );
    all
}

#[test]
fn every_way_of_saving_gives_the_same_verdicts_and_places() {
    let desk = Desk::new();
    let stored = files_under("tests/stored")
        .into_iter()
        .map(|path| (path.to_str().unwrap().to_owned(), read(path)));
    for (path, text) in samples().into_iter().chain(stored) {
        let extension = path.rsplit('.').next().unwrap();
        let name = format!("my file.{}", extension.to_uppercase());
        let command = if path.starts_with("examples") {
            vec!["check", "--json", &name]
        } else {
            vec!["verify", &name]
        };
        desk.write(&name, &text);
        let clean = desk.unravel(&command);
        assert!(clean.status < 2, "{path}: {clean:?}");
        for (how, bytes) in variants(&text, !text.starts_with('{')) {
            desk.write(&name, bytes);
            assert_eq!(desk.unravel(&command), clean, "{path} with {how}");
        }
    }
}

#[test]
fn tabs_accents_and_unicode_operators_mean_what_they_look_like() {
    let desk = Desk::new();
    desk.write("a.rec", "caf\u{e9} : Nat → Nat\ncafe\u{301} n = case n of\n\t0 → 0\n        Suc m → (λk → if k ≤ 1 && k ≥ 0 && k ≠ 5 then 7 else café m) m");
    assert_eq!(desk.unravel(&["run", "a.rec", "cafe\u{301} 9"]).out, "7\n");
}

#[test]
fn what_a_release_wrote_still_opens() {
    let desk = Desk::new();
    let stored = files_under("tests/stored");
    for path in stored.iter() {
        desk.write(path, read(path));
    }
    let ran = desk.unravel(&["verify", "tests/stored"]);
    assert!(ran.status == 0 && ran.out.lines().count() >= stored.len(), "{ran:?}");
    assert_eq!(desk.unravel(&["run", "tests/stored/format-1.ind", "gcd 12 18"]).out, "6\n");
    let ran = desk.unravel(&["run", "tests/stored/format-2.ind", "(digits 2 6, [1] `elem` [[1]])"]);
    assert_eq!(ran.out, "([1, 1, 0], True)\n");
}
