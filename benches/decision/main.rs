//! Times the size-change test, beside a peer if one is given, and prints Markdown tables.
//!
//! Only the decision is timed, never reading or building a system. A time is the best of up to
//! five runs. Every verdict is checked against the known one, or else against the peer's.

mod families;
mod peer;

use std::hint::black_box;

use std::time::{Duration, Instant};

use clap::Parser;
use support::table_heading;
use unravel::Source;
use unravel::size_change::{
    Arc, CallSystem, DEFAULT_BUDGET, Decision, SizeChangeGraph, decide, terminates,
};

use families::{FAMILIES, Family};
use peer::Peer;

/// The allocator of the `unravel` command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const RUNS: usize = 5;
/// What takes longer than this is run once.
const QUICK: Duration = Duration::from_millis(200);
/// The shortcuts take far less than this on the random systems, so one that needs more needs search.
const SHORTCUTS: u64 = 500_000;

#[derive(Parser)]
struct Options {
    /// Measure only these: tiny, corpus, random, or a family's name
    only: Vec<String>,
    /// A checker to measure too: see benches/decision/peer.rs
    #[arg(long, value_name = "COMMAND")]
    peer: Option<String>,
    /// Seconds after which the peer is stopped
    #[arg(long, default_value_t = 10)]
    timeout: u64,
    /// Cargo passes this, except when it runs the benchmark as a test
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let options = Options::parse();
    let timeout = Duration::from_secs(options.timeout);
    let peer = options.peer.map(|command| Peer { command, timeout });
    let wanted = |name: &str| {
        options.bench && (options.only.is_empty() || options.only.iter().any(|only| only == name))
    };
    if wanted("tiny") {
        tiny();
    }
    if wanted("corpus") {
        corpus(peer.as_ref());
    }
    for (title, windows) in [("Families", false), ("Windows", true)] {
        let is_window = |family: &Family| matches!(family.name, "window" | "forked");
        let chosen = |family: &&Family| wanted(family.name) && is_window(family) == windows;
        if FAMILIES.iter().any(|family| chosen(&family)) {
            table_heading(
                title,
                "family | n | sound | peer | broken | with its cycle | calls in it | peer",
            );
            for own in FAMILIES.iter().filter(chosen) {
                family(own, peer.as_ref());
            }
        }
    }
    if wanted("random") {
        random(peer.as_ref());
    }
}

fn best<T>(mut work: impl FnMut() -> T) -> (T, Duration) {
    let mut timed = || {
        let start = Instant::now();
        (black_box(work()), start.elapsed())
    };
    let (result, first) = timed();
    (result, (1..if first < QUICK { RUNS } else { 1 }).map(|_| timed().1).fold(first, Ord::min))
}

fn shown(time: Duration) -> String {
    let (value, unit) = match time.as_secs_f64() {
        seconds if seconds >= 1.0 => (seconds, "s"),
        seconds if seconds >= 1e-3 => (seconds * 1e3, "ms"),
        seconds => (seconds * 1e6, "µs"),
    };
    let decimals = usize::from(value < 10.0) + usize::from(value < 1.0);
    format!("{value:.decimals$} {unit}")
}

/// The peer's time for all of `graphs`, whose verdicts are `expected` where they are known.
fn peer_time(peer: Option<&Peer>, graphs: &[String], expected: &[Option<bool>]) -> String {
    let Some(peer) = peer else { return "-".to_owned() };
    let (answers, crashed) = peer.run(graphs);
    let total = |answers: &[(bool, Duration)]| answers.iter().map(|answer| answer.1).sum();
    let differs = |(own, expected): &(&(bool, _), &Option<bool>)| **expected == Some(!own.0);
    let note = match answers.iter().zip(expected).filter(differs).count() {
        0 => String::new(),
        count => format!(" ({count} verdicts differ)"),
    };
    let mut time: Duration = total(&answers);
    if answers.len() < graphs.len() {
        let done =
            if graphs.len() > 1 { format!(" ({} done)", answers.len()) } else { String::new() };
        let end =
            if crashed { "crashed".to_owned() } else { format!("> {} s", peer.timeout.as_secs()) };
        return end + &done + &note;
    }
    if time < QUICK {
        let (again, _) = peer.run(&[graphs; RUNS].concat());
        time = again.chunks_exact(graphs.len()).map(total).fold(time, Ord::min);
    }
    shown(time) + &note
}

/// What one recursive function of an ordinary program costs.
fn tiny() {
    const TIMES: u32 = 100_000;
    use Arc::{NonStrict, Strict};
    type Calls<'a> = &'a [&'a [(usize, usize, Arc)]];
    let systems: [(&str, Calls); 3] = [
        ("structural", &[&[(0, 0, NonStrict), (1, 1, Strict)]]),
        (
            "Ackermann",
            &[&[(0, 0, Strict)], &[(0, 0, Strict)], &[(0, 0, NonStrict), (1, 1, Strict)]],
        ),
        ("swapped addition", &[&[(0, 1, Strict), (1, 0, NonStrict)]]),
    ];
    table_heading("One small function", "function | verdict");
    for (name, calls) in systems {
        let mut system = CallSystem::new();
        system.add_function(2);
        for arcs in calls {
            let mut graph = SizeChangeGraph::new(2, 2);
            for &(i, j, arc) in arcs.iter() {
                graph.add(i, j, arc);
            }
            system.add_call(0, 0, graph);
        }
        let once = |_| assert!(decide(black_box(&system), DEFAULT_BUDGET) == Decision::Terminates);
        println!("| {name} | {} |", shown(best(|| (0..TIMES).for_each(once)).1 / TIMES));
    }
}

fn verdicts(systems: &[CallSystem]) -> (Vec<Option<bool>>, Duration) {
    best(|| systems.iter().map(|system| terminates(system, DEFAULT_BUDGET)).collect())
}

fn with_cycles(systems: &[CallSystem]) -> Duration {
    best(|| Vec::from_iter(systems.iter().map(|system| decide(system, DEFAULT_BUDGET)))).1
}

fn corpus(peer: Option<&Peer>) {
    let Some(graphs) = support::corpus::sloped_graphs() else { return };
    let (lines, stated): (Vec<_>, Vec<_>) =
        graphs.into_iter().map(|(line, sound)| (line, Some(sound))).unzip();
    let source = Source::new("graphs.jsonl", lines.join("\n"));
    let graphs = unravel::sloped::read(&source, true).map(|entry| entry.graph);
    let systems: Vec<_> = graphs.map(|graph| graph.expect("the corpus is valid").system).collect();
    let (found, time) = verdicts(&systems);
    assert!(found == stated);
    table_heading("Cyclist's graphs", "graphs | verdicts | with shortest cycles | peer");
    let cycles = with_cycles(&systems);
    let peer = peer_time(peer, &lines, &stated);
    println!("| {} | {} | {} | {peer} |", systems.len(), shown(time), shown(cycles));
}

fn family(family: &Family, peer: Option<&Peer>) {
    for &n in family.sizes {
        let mut row = format!("| `{}` | {n} |", family.name);
        for broken in [false, true] {
            let system = (family.build)(n, broken);
            let (verdict, time) = best(|| terminates(&system, DEFAULT_BUDGET));
            assert_ne!(verdict, Some(broken), "{} {n}", family.name);
            row +=
                &format!(" {}{} |", if verdict.is_none() { "limit at " } else { "" }, shown(time));
            if broken {
                row += &match verdict.map(|_| best(|| decide(&system, DEFAULT_BUDGET))) {
                    Some((Decision::Fails { cycle }, time)) => {
                        format!(" {} | {} |", shown(time), cycle.len())
                    }
                    _ => " - | - |".to_owned(),
                };
            }
            let graphs = Vec::from_iter(peer.map(|_| peer::sloped(&system)));
            row += &format!(" {} |", peer_time(peer, &graphs, &[Some(!broken)]));
        }
        println!("{row}");
    }
}

fn random(peer: Option<&Peer>) {
    const COUNT: usize = 20;
    let columns = "parameters | systems | sound | at the limit | verdicts | with cycles | peer";
    table_heading("Random systems that no shortcut decides", columns);
    for width in [8, 12, 16, 24] {
        let mut random = fastrand::Rng::with_seed(width as u64);
        let systems = std::iter::repeat_with(|| families::random(width, 24, &mut random));
        let hard = systems.filter(|system| terminates(system, SHORTCUTS).is_none());
        let systems: Vec<_> = hard.take(COUNT).collect();
        let (found, time) = verdicts(&systems);
        let count = |verdict| found.iter().filter(|&&own| own == verdict).count();
        let sound = count(Some(true));
        let open = count(None);
        let cycles = shown(with_cycles(&systems));
        let peer = peer_time(peer, &Vec::from_iter(systems.iter().map(peer::sloped)), &found);
        println!("| {width} | {COUNT} | {sound} | {open} | {} | {cycles} | {peer} |", shown(time));
    }
}
