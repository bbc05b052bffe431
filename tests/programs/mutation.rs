//! Damages real core files one token at a time.

use fastrand::Rng;
use support::effort;
use unravel::{Options, Severity, Source};
use unravel_lang::text::{Lexer, Token};

use crate::{compile, value};

const PROGRAMS: [&str; 8] = [
    concat!(include_str!("../../examples/ackermann.rec"), "main : Nat\nmain = ack 2 2"),
    include_str!("../../examples/swapped_add.rec"),
    include_str!("../../examples/distance.rec"),
    include_str!("../../examples/tree_distance.rec"),
    include_str!("../../examples/mutual_min.rec"),
    include_str!("../../examples/quicksort.rec"),
    include_str!("../../examples/gcd.rec"),
    include_str!("../../examples/rose_tree.rec"),
];

/// Whether one token could stand for the other: a bound, an argument, a reference or a relation.
fn alike(a: Token, b: Token) -> bool {
    let operator =
        |token: Token| ["<", "<=", "==", "/=", ">", ">=", "+", "-"].contains(&token.text());
    let value = |token| matches!(token, Token::Lower(_) | Token::Number("0" | "1"));
    a != b && (operator(a) && operator(b) || value(a) && value(b))
}

#[test]
fn a_changed_bound_fact_argument_or_reference_is_refused_or_still_terminates() {
    let (mut random, mut by_size, mut accepted) = (Rng::with_seed(1), 0, 0);
    for program in PROGRAMS {
        let core = compile(program, &Options::default());
        let tokens: Vec<_> = Lexer::new(core.text())
            .take_while(|lexeme| lexeme.token != Token::Lower("main"))
            .collect();
        for _ in 0..effort(1500) {
            let at = random.usize(..tokens.len());
            let other = tokens[random.usize(at.saturating_sub(30)..tokens.len().min(at + 30))];
            if !alike(tokens[at].token, other.token) {
                continue;
            }
            let mut text = core.text().to_owned();
            text.replace_range(tokens[at].span.range(), other.token.text());
            let mutant = Source::new("mutant.ind", text);
            match unravel::verify(&mutant) {
                Ok(_) if mutant.text().contains("\nmain :") => {
                    assert!(value(&mutant, "main", 20_000_000).is_some(), "{}", mutant.text());
                    accepted += 1;
                }
                Ok(_) => {}
                Err(refusal) => {
                    by_size += usize::from(matches!(refusal.code(), "K107" | "K108" | "K109"))
                }
            }
        }
    }
    assert!(
        by_size >= 100 && accepted >= 50,
        "{by_size} refused for their sizes, {accepted} accepted"
    );
}

#[test]
fn damaged_text_never_panics() {
    let mut random = Rng::with_seed(2);
    let extra = [
        include_str!("terminates/result_bounds.rec"),
        include_str!("terminates/stated_measures.rec"),
    ];
    for program in PROGRAMS.iter().chain(&extra) {
        let core = compile(program, &Options::default());
        for (name, text, rounds) in [("mutant.ind", core.text(), 300), ("mutant.rec", program, 60)]
        {
            let spans: Vec<_> = Lexer::new(text).map(|lexeme| lexeme.span.range()).collect();
            for _ in 0..effort(rounds) {
                let [from, to] = [(); 2].map(|()| {
                    let first = random.usize(..spans.len());
                    spans[first].start
                        ..spans[(first + random.usize(..3) / 2 * random.usize(..6))
                            .min(spans.len() - 1)]
                        .end
                });
                let put = ["", &text[from], &text[to.clone()].repeat(2), "99999999999999999999"]
                    [random.usize(..7) % 4]
                    .to_owned();
                let mutant = Source::new(name, [&text[..to.start], &put, &text[to.end..]].concat());
                let diagnostics = match name {
                    "mutant.ind" => unravel::verify(&mutant).err().into_iter().collect(),
                    _ => unravel::compile(&mutant, &Options::default()).err().unwrap_or_default(),
                };
                for diagnostic in
                    diagnostics.iter().filter(|each| each.severity() != Severity::Warning)
                {
                    assert!(diagnostic.render(&mutant, false).contains(name), "{}", mutant.text());
                    assert!(
                        name == "mutant.ind" || !diagnostic.code().starts_with('K'),
                        "{}",
                        mutant.text()
                    );
                }
            }
        }
    }
}
