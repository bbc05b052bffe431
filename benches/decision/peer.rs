//! Runs another checker on the same systems.
//!
//! The peer's command gets one more argument, a file with a sloped graph on each line. For each it
//! prints `sound` or `unsound`, and the nanoseconds that the decision alone took.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::json;
use unravel::size_change::{Arc, CallSystem};

pub struct Peer {
    pub command: String,
    pub timeout: Duration,
}

impl Peer {
    /// The verdict and the time for each graph that the peer finished before the timeout, and
    /// whether it crashed.
    pub fn run(&self, graphs: &[String]) -> (Vec<(bool, Duration)>, bool) {
        let folder = tempfile::tempdir().expect("a temporary folder can be made");
        let input = folder.path().join("in.jsonl");
        let output = folder.path().join("out");
        let create = |path| File::create(path).expect("the folder is writable");
        let mut file = BufWriter::new(create(&input));
        for graph in graphs.iter() {
            writeln!(file, "{graph}").expect("the file is writable");
        }
        drop(file);
        let mut words = self.command.split_whitespace();
        let mut command = Command::new(words.next().expect("the peer's command is not empty"));
        command.args(words).arg(&input).stdout(create(&output));
        let mut child = command.spawn().expect("the peer's command can be run");
        let start = Instant::now();
        while child.try_wait().is_ok_and(|status| status.is_none()) {
            if start.elapsed() > self.timeout {
                child.kill().expect("the peer can be stopped");
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        let status = child.wait().expect("the peer has ended");
        let crashed = !status.success() && start.elapsed() < self.timeout;
        let answer = |line: &str| {
            let (verdict, time) = line.split_once(' ')?;
            Some((verdict == "sound", Duration::from_nanos(time.parse().ok()?)))
        };
        let printed = std::fs::read_to_string(output).expect("the peer prints text");
        (printed.lines().map(|line| answer(line).expect("a verdict and a time")).collect(), crashed)
    }
}

/// The system in Cyclist's format. A bud is a node with an edge that does not go forwards.
pub fn sloped(system: &CallSystem) -> String {
    let heights = |function| Vec::from_iter(0..system.arity(function));
    let nodes: Vec<_> = (0..system.functions()).map(|f| (f, heights(f))).collect();
    let edges = system.calls().iter().map(|call| {
        let slopes = call.graph.arcs().map(|(i, j, arc)| [i, j, usize::from(arc == Arc::Strict)]);
        ([call.source, call.target], Vec::from_iter(slopes))
    });
    let back = system.calls().iter().filter(|call| call.target <= call.source);
    let buds = std::collections::BTreeSet::from_iter(back.map(|call| call.source));
    json!({"Node": nodes, "Bud": buds, "Edge": Vec::from_iter(edges)}).to_string()
}
