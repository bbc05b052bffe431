//! Pipes, full disks, interruptions and terminals.

#![cfg(target_os = "linux")]

use support::have;

use crate::Desk;
use crate::terminal::Terminal;

fn long_program() -> String {
    (0..4000).map(|n| format!("f{n} : Nat -> Nat\nf{n} 0 = 0\nf{n} (Suc n) = f{n} n\n")).collect()
}

#[test]
fn a_closed_pipe_is_silent_and_a_full_disk_is_an_error() {
    let desk = Desk::new();
    desk.write("long.rec", long_program());
    for command in ["check", "compile", "explain"] {
        let piped = desk.shell(&format!(
            r#"("$UNRAVEL" {command} long.rec; echo "status $?" >&2) | head -n 1"#
        ));
        assert_eq!(piped.err, "status 0\n");
        let full = desk.shell(&format!(r#""$UNRAVEL" {command} examples/gcd.rec > /dev/full"#));
        assert!(full.status == 2 && full.err.contains("no space left"), "{full:?}");
    }
}

#[test]
fn a_write_that_is_cut_short_leaves_the_old_file() {
    let desk = Desk::new();
    desk.write("long.rec", long_program());
    desk.write("out.ind", "old");
    // Past the size limit the system kills the writer, or fails the write if it ignores the signal.
    for (setup, status) in [("", None), ("trap '' XFSZ;", Some(2))] {
        let ran = desk.shell(&format!(
            r#"{setup} ulimit -c 0; ulimit -f 8; exec "$UNRAVEL" compile long.rec -o out.ind"#
        ));
        assert_eq!((ran.status, desk.read("out.ind").as_str()), (status.unwrap_or(-1), "old"));
    }
}

#[test]
fn colour_and_progress_are_for_terminals_alone() {
    let desk = Desk::new();
    let refuse = r#""$UNRAVEL" check examples/seesaw.rec"#;
    assert!(!desk.shell(refuse).err.contains('\x1b'));
    if have("script") {
        let on_terminal = |command: &str| {
            desk.shell(&format!("TERM=xterm script -qec '{command}' /dev/null")).out
        };
        assert!(on_terminal(refuse).contains("\x1b[31m"));
        assert!(!on_terminal(&format!("NO_COLOR=1 {refuse}")).contains('\x1b'));
        // This run never ends, so it takes over a second on any machine.
        let mut terminal = Terminal::new(&desk, "run --source examples/seesaw.rec 'seesaw 1 0'");
        terminal.wait_for("running examples/seesaw.rec");
        terminal.leave("\x03");
    }
}
