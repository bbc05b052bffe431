//! Past each limit the command exits 3 and names it, within a cap on memory and processor time.

#![cfg(target_os = "linux")]

use support::joined;
use support::programs::pigeons;

use crate::{Desk, Ran};

/// The caps only catch a runaway: they are far above what any of these needs.
fn capped(desk: &Desk, arguments: &str) -> Ran {
    desk.shell(&format!(r#"ulimit -v 4000000; ulimit -t 60; exec "$UNRAVEL" {arguments}"#))
}

#[test]
fn past_a_limit_there_is_no_verdict() {
    let desk = Desk::new();
    let nested = format!("{}0{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    desk.write("deep.rec", format!("main : Nat\nmain = {nested}"));
    desk.write("deep.ind", format!("core 1\nmain : Nat\nmain = {nested}"));
    let doubling: String = (0..50).map(|n| format!("let x{} = (x{n}, x{n}) in ", n + 1)).collect();
    desk.write("types.rec", format!("f : a -> Nat\nf x0 = {doubling}length [x50, x50]"));
    desk.write("patterns.rec", pigeons("f", 11));
    desk.write("grow.rec", "grow : List Nat -> Nat\ngrow xs = Suc (grow (0 :: xs))");
    std::fs::File::create(desk.path("huge.rec"))
        .unwrap()
        .set_len(unravel::MAX_FILE_BYTES as u64 + 1)
        .unwrap();
    for (arguments, limit) in [
        ("check deep.rec", "nesting limit"),
        ("verify deep.ind", "nesting limit"),
        ("compile types.rec", "type checking limit"),
        ("compile patterns.rec", "coverage limit"),
        ("check huge.rec", "file size limit"),
        ("run --source --memory 64 grow.rec 'grow []'", "memory limit of 64 MiB"),
        ("run --steps 1000 examples/ackermann.rec 'ack 3 9'", "1000"),
    ] {
        let ran = capped(&desk, arguments);
        assert!(ran.status == 3 && ran.err.contains(limit), "{arguments}: {ran:?}");
    }
}

#[test]
fn within_the_limits_large_values_are_built_printed_and_dropped() {
    let desk = Desk::new();
    let program = "data Chain = End | Link Chain\nchain : Nat -> Chain\nchain 0 = End\nchain (Suc n) = Link (chain n)\n\
                   big : Nat -> Bool\nbig 1000000000 = True\nbig _ = False";
    desk.write("deep.rec", program);
    assert_eq!(capped(&desk, "compile deep.rec -o deep.ind").status, 0);
    for file in ["deep.rec", "deep.ind"] {
        assert_eq!(
            capped(&desk, &format!("run {file} 'chain 3000000'")).out.matches("Link").count(),
            3_000_000
        );
        assert_eq!(capped(&desk, &format!("run {file} 'big (1000 * 1000000)'")).out, "True\n");
    }
}

#[test]
fn within_the_limits_long_and_deep_programs_compile_and_run() {
    let desk = Desk::new();
    let list = format!("[{}]", joined(100_000, ", ", |n| n.to_string()));
    let clauses = joined(10_000, "", |n| format!("f {} = f {n}\n", n + 1));
    let nested = format!("{}0{}", "Suc (".repeat(1000), ")".repeat(1000));
    for (program, value) in [
        (format!("main : List Nat\nmain = {list}"), list.as_str()),
        (format!("main : Nat\nmain = {}", ["1"; 10_001].join(" + ")), "10001"),
        (format!("f : Nat -> Nat\n{clauses}f _ = 7\nmain : Nat\nmain = f 10000"), "7"),
        (format!("main : Nat\nmain = {nested}"), "1000"),
    ] {
        desk.write("large.rec", &program);
        assert_eq!(capped(&desk, "compile large.rec -o large.ind").status, 0, "{program:.60}");
        for file in ["large.rec", "large.ind"] {
            assert!(capped(&desk, &format!("run {file}")).out.trim_end() == value, "{program:.60}");
        }
    }
}
