//! Times a process, and watches its memory where Linux shows that.

use std::fmt;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const RUNS: usize = 5;
/// No further run is started after this much time in all.
const ENOUGH: Duration = Duration::from_secs(6);

pub struct Measured {
    pub time: Duration,
    /// `None` if it was stopped.
    pub status: Option<i32>,
    /// `None` if it ended before it could be looked at.
    pub peak_mib: Option<u64>,
    pub output: String,
}

impl Measured {
    pub fn seconds(&self) -> f64 {
        self.time.as_secs_f64()
    }
}

impl fmt::Display for Measured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seconds() {
            seconds if self.status.is_none() => write!(f, "over {seconds:.0} s"),
            seconds @ 1.0.. => write!(f, "{seconds:.2} s"),
            seconds => write!(f, "{:.1} ms", seconds * 1e3),
        }
    }
}

/// The quickest run, or `None` if the program is not installed.
pub fn measure(
    program: &str,
    arguments: &[&str],
    folder: &Path,
    timeout: Duration,
) -> Option<Measured> {
    let start = Instant::now();
    let runs = (0..RUNS).take_while(|_| start.elapsed() < ENOUGH);
    runs.map_while(|_| once(program, arguments, folder, timeout)).min_by_key(|run| run.time)
}

fn once(program: &str, arguments: &[&str], folder: &Path, timeout: Duration) -> Option<Measured> {
    let output = folder.join("output");
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(folder)
        .stdout(File::create(&output).ok()?)
        .stderr(Stdio::null());
    let (start, mut peak_mib) = (Instant::now(), None);
    let mut child = command.spawn().ok()?;
    let status = loop {
        if let Some(status) = child.try_wait().ok()? {
            break status.code();
        }
        if start.elapsed() > timeout {
            child.kill().ok()?;
        }
        if start.elapsed() > Duration::from_millis(10) {
            peak_mib = peak_mib.max(peak(child.id()));
        }
        sleep((start.elapsed() / 100).max(Duration::from_micros(50)));
    };
    Some(Measured {
        time: start.elapsed(),
        status,
        peak_mib,
        output: fs::read_to_string(output).ok()?,
    })
}

fn peak(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kib: u64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kib >> 10)
}
