//! Times a process, and watches its memory and its processor time where Linux shows those.

use std::fmt;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

const RUNS: usize = 5;
/// No further run is started after this much time in all.
const ENOUGH: Duration = Duration::from_secs(6);

/// A processor time of fewer seconds is too coarse to use.
const LEAST_EXACT: f64 = 0.05;

pub struct Measured {
    /// By the clock, or the processor time if that is less, as it is on a busy machine.
    pub time: Duration,
    /// On all cores, and to a hundredth of a second.
    pub processor_seconds: Option<f64>,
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

    /// The processor time in seconds if that is known, and else the time by the clock.
    pub fn busy(&self) -> f64 {
        self.processor_seconds.unwrap_or(self.seconds())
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
    let spent = children_seconds();
    let mut peak_mib = None;
    let start = Instant::now();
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
    let mut time = start.elapsed();
    let processor_seconds = children_seconds().zip(spent).map(|(now, before)| now - before);
    if let Some(seconds) = processor_seconds.filter(|&seconds| seconds >= LEAST_EXACT) {
        time = time.min(Duration::from_secs_f64(seconds));
    }
    Some(Measured {
        time,
        processor_seconds,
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

/// The processor time of all the child processes that have ended.
fn children_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    // `cutime` and `cstime` are the 14th and 15th fields after the name, in hundredths of a second.
    let fields = stat.rsplit(')').next()?.split_whitespace().skip(13).take(2);
    fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}
