//! Traces that count `suc`s and follow order facts: on textbook proofs, and on generated ones.
//!
//! A generated theorem says that a predicate which is closed under some rules holds everywhere. Its
//! rules are the clauses of a recursion on two numbers, so it is true just if that recursion ends,
//! and running the recursion on small numbers is an oracle that knows nothing of traces.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use support::effort;
use unravel::{Options, ProveOptions, Source, Verdict};

use crate::{files, prove, verify};

#[test]
fn the_textbook_proofs_are_sound_and_pass_the_checker() {
    for source in files("tests/proofs/sound") {
        let proved = prove(&source, &ProveOptions::default());
        let proved = proved.unwrap_or_else(|faults| panic!("{}", faults[0].render(&source, false)));
        verify(&proved.saved).unwrap();
    }
}

const VARIABLES: [&str; 3] = ["x", "y", "z"];

/// So many `suc`s on one of [`VARIABLES`], or on 0.
#[derive(Clone, Copy, PartialEq)]
struct Term {
    variable: Option<usize>,
    sucs: u64,
}

/// `P(arguments)`; or with a bound, that for all `z` with `z + gap ≤ bound`.
struct Call {
    arguments: [Term; 2],
    bound: Option<(u64, Term)>,
}

struct Clause {
    pattern: [Term; 2],
    calls: Vec<Call>,
}

impl std::fmt::Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let base = self.variable.map_or("0", |at| VARIABLES[at]);
        let sucs = self.sucs as usize;
        write!(f, "{}{base}{}", "suc(".repeat(sucs), ")".repeat(sucs))
    }
}

impl Term {
    fn value(self, values: [u64; 3]) -> u64 {
        self.variable.map_or(0, |at| values[at]) + self.sucs
    }
}

impl Call {
    fn formula(&self) -> String {
        let atom = format!("P({}, {})", self.arguments[0], self.arguments[1]);
        match self.bound {
            None => atom,
            Some((sucs, bound)) => {
                format!("(forall z. {} <= {bound} -> {atom})", Term { variable: Some(2), sucs })
            }
        }
    }
}

impl Clause {
    fn formula(&self) -> String {
        let variables = self.pattern.iter().filter_map(|term| term.variable);
        let binders: String = variables.map(|at| format!("forall {}. ", VARIABLES[at])).collect();
        let calls: String = self.calls.iter().map(|call| call.formula() + " -> ").collect();
        format!("{binders}true -> {calls}P({}, {})", self.pattern[0], self.pattern[1])
    }
}

pub struct Generated {
    clauses: Vec<Clause>,
    proof: String,
}

impl Generated {
    pub fn new(random: &mut Rng) -> Generated {
        let mut generated = Generated { clauses: Vec::new(), proof: String::new() };
        let pattern = [0, 1].map(|at| Term { variable: Some(at), sucs: 0 });
        generated.grow(random, pattern, &[], "  ");
        generated
    }

    /// After `predicate P(x, y)`.
    pub fn theorem(&self, name: &str) -> String {
        let rules = self.clauses.iter().enumerate();
        let rules: Vec<String> =
            rules.map(|(at, rule)| format!("r{at}: ({})", rule.formula())).collect();
        format!("theorem {name}:\n  {}\n  |- P(x, y)\nproof\n{}", rules.join(",\n  "), self.proof)
    }

    /// Proves `P(pattern)`, above the steps with these labels. The first line starts with `margin`.
    fn grow(
        &mut self,
        random: &mut Rng,
        pattern: [Term; 2],
        labels: &[(String, [Term; 2])],
        margin: &str,
    ) {
        let indent = " ".repeat(margin.len());
        let at = random.usize(..2);
        if pattern[at].variable.is_none() || !labels.is_empty() && random.usize(..4) < labels.len()
        {
            return self.clause(random, pattern, labels, margin);
        }
        let label = format!("l{}", self.proof.len());
        self.proof += &format!("{margin}{label}: case {}\n", VARIABLES[at]);
        let labels = [labels, &[(label, pattern)]].concat();
        let sucs = pattern[at].sucs;
        for case in [Term { variable: None, sucs }, Term { variable: Some(at), sucs: sucs + 1 }] {
            let mut pattern = pattern;
            pattern[at] = case;
            self.grow(random, pattern, &labels, &format!("{indent}| "));
        }
    }

    fn clause(
        &mut self,
        random: &mut Rng,
        pattern: [Term; 2],
        labels: &[(String, [Term; 2])],
        margin: &str,
    ) {
        let indent = " ".repeat(margin.len());
        self.proof += &format!("{margin}apply r{}\n{indent}| true-right\n", self.clauses.len());
        let is_base = pattern.iter().any(|term| term.variable.is_none()) && random.u8(..4) > 0;
        let mut calls = Vec::new();
        for _ in 0..if is_base { 0 } else { random.usize(1..=2) } {
            let bound =
                (random.u8(..3) == 0).then(|| (random.u64(..3), pattern[random.usize(..2)]));
            let (label, sprout) =
                &labels[if random.bool() { 0 } else { random.usize(..labels.len()) }];
            let mut arguments = *sprout;
            for (own, argument) in
                arguments.iter_mut().enumerate().filter(|(_, it)| it.variable.is_some())
            {
                argument.variable = match random.u8(..8) {
                    0..3 if bound.is_some() => Some(2),
                    3 | 4 => pattern[1 - own].variable,
                    _ => pattern[own].variable,
                };
                argument.sucs += [0, 0, 0, 1, 1, 2][random.usize(..6)];
            }
            self.proof += &format!("{indent}| ");
            if bound.is_some() {
                self.proof +=
                    &format!("forall-right z\n{indent}  implies-right within\n{indent}  ");
                let gone = ["", "weaken within", "exists-left within gap"][random.usize(..3)];
                if !gone.is_empty() {
                    self.proof += &format!("{gone}\n{indent}  ");
                }
            }
            self.proof += &format!("back {label}\n");
            calls.push(Call { arguments, bound });
        }
        self.clauses.push(Clause { pattern, calls });
    }

    /// The calls that the recursion makes at these numbers.
    fn calls(&self, at: [u64; 2]) -> Vec<[u64; 2]> {
        let fits = |term: Term, value: u64| {
            value == term.sucs || value > term.sucs && term.variable.is_some()
        };
        let clause =
            self.clauses.iter().find(|it| fits(it.pattern[0], at[0]) && fits(it.pattern[1], at[1]));
        let Clause { pattern, calls } = clause.expect("the cases cover all numbers");
        let values = |z| [at[0] - pattern[0].sucs, at[1] - pattern[1].sucs, z];
        let mut made = Vec::new();
        for Call { arguments, bound } in calls {
            let count =
                bound.map_or(1, |(gap, bound)| (bound.value(values(0)) + 1).saturating_sub(gap));
            made.extend((0..count).map(|z| arguments.map(|term| term.value(values(z)))));
        }
        made
    }

    /// Whether it ends from these numbers, without a repeated call and with none beyond `LARGEST`.
    fn ends(&self, at: [u64; 2], ended: &mut HashMap<[u64; 2], bool>) -> bool {
        const LARGEST: u64 = 50;
        if let Some(&known) = ended.get(&at) {
            return known;
        }
        ended.insert(at, false);
        let ends = at[0].max(at[1]) <= LARGEST
            && self.calls(at).into_iter().all(|call| self.ends(call, ended));
        ended.insert(at, ends);
        ends
    }

    fn holds_on_small_numbers(&self) -> bool {
        let mut ended = HashMap::new();
        (0..25).all(|at| self.ends([at / 5, at % 5], &mut ended))
    }

    pub fn source(&self) -> Source {
        Source::new("generated.cha", format!("predicate P(x, y)\n{}", self.theorem("t")))
    }

    pub fn is_accepted(&self) -> bool {
        let source = self.source();
        let report = unravel::check(&source, &Options::default()).remove(0);
        let codes: Vec<&str> = report.diagnostics.iter().map(|fault| fault.code()).collect();
        assert!(matches!(codes[..], [] | ["T500"]), "{:?}\n{}", report.diagnostics, source.text());
        report.verdict == Verdict::Terminates
    }
}

#[test]
fn a_generated_proof_that_is_accepted_passes_the_checker_and_is_true() {
    let mut random = Rng::with_seed(1);
    let mut options = ProveOptions::default();
    options.max_nodes = 3_000 * effort(1);
    let mut counts = BTreeMap::<&str, usize>::new();
    let rounds = effort(300);
    for _ in 0..rounds {
        let generated = Generated::new(&mut random);
        let source = generated.source();
        let outcome = match (generated.is_accepted(), generated.holds_on_small_numbers()) {
            (true, false) => panic!("a false theorem is accepted:\n{}", source.text()),
            (true, true) => match prove(&source, &options) {
                Ok(done) => verify(&done.saved).map(|_| "proved").unwrap(),
                Err(why) if why[0].code() == "L510" => "too large",
                Err(why) => panic!("{why:?}\n{}", source.text()),
            },
            (false, false) => "false",
            (false, true) => "true but refused",
        };
        *counts.entry(outcome).or_default() += 1;
    }
    println!("{counts:?}");
    let share = |outcome| counts.get(outcome).unwrap_or(&0) * 100 / rounds;
    assert!(share("proved") > 20 && share("false") > 20, "{counts:?}");
    assert!(share("too large") < 5 && share("true but refused") < 10, "{counts:?}");
}
