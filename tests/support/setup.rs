//! What the machine has, and how long a run is asked for.

use std::env;
use std::io::{Write, stderr};

/// The test harness would hide what `eprintln!` writes.
pub(crate) fn say_skipped(why: &str) {
    let _ = writeln!(stderr(), "skipped: {why}");
}

/// Whether a program is installed. Without it a test says that it skipped, unless
/// `UNRAVEL_REQUIRE_TOOLS` is set.
pub fn have(tool: &str) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&folders).any(|folder| folder.join(tool).is_file());
    if !found {
        assert!(env::var_os("UNRAVEL_REQUIRE_TOOLS").is_none(), "{tool} is required");
        say_skipped(&format!("{tool} is not installed"));
    }
    found
}

/// How many random cases to try: `usual`, times `UNRAVEL_EFFORT` for a long run.
pub fn effort(usual: usize) -> usize {
    usual * env::var("UNRAVEL_EFFORT").map_or(1, |factor| factor.parse().unwrap())
}
