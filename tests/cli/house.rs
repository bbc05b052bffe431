//! The rules that the code map states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::{files_under, read};

fn rust_files(folder: &str) -> impl Iterator<Item = PathBuf> + use<> {
    files_under(folder)
        .into_iter()
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
}

/// A file's code, without its comments and its tests.
fn code(path: &Path) -> String {
    let text = if path.ends_with("tests.rs") { String::new() } else { read(path) };
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines
        .filter(|line| !line.trim().is_empty() && !line.trim().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

/// The top-level modules that some code names after `crate::`.
fn imports(code: &str) -> BTreeSet<String> {
    let first_word = |text: &str| {
        text.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap().to_owned()
    };
    let named = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(first_word).collect(),
        None => vec![first_word(rest)],
    };
    code.split("crate::").skip(1).flat_map(named).collect()
}

#[test]
fn every_file_says_what_its_job_is() {
    for path in ["src", "lang/src", "tests", "benches"].into_iter().flat_map(rust_files) {
        assert!(read(&path).starts_with("//! "), "{path:?} has no header");
    }
}

#[test]
fn data_flows_one_way() {
    for folder in ["src", "lang/src"] {
        let mut graph = BTreeMap::<String, BTreeSet<String>>::new();
        for path in rust_files(folder) {
            let module = path
                .strip_prefix(folder)
                .unwrap()
                .iter()
                .next()
                .unwrap()
                .to_str()
                .unwrap()
                .trim_end_matches(".rs");
            graph
                .entry(module.to_owned())
                .or_default()
                .extend(imports(&code(&path)).into_iter().filter(|other| other != module));
        }
        while let Some(leaf) = graph
            .keys()
            .find(|module| graph[*module].iter().all(|other| !graph.contains_key(other)))
            .cloned()
        {
            graph.remove(&leaf);
        }
        assert!(graph.is_empty(), "some of these import each other: {graph:?}");
    }
}

#[test]
fn only_the_command_line_touches_files_or_the_terminal() {
    for path in
        rust_files("src").chain(rust_files("lang/src")).filter(|path| !path.starts_with("src/cli"))
    {
        let code = code(&path);
        assert!(
            !["std::fs", "std::env", "println!", "io::std"].iter().any(|name| code.contains(name)),
            "{path:?}"
        );
    }
}

#[test]
fn the_kernel_is_small_and_imports_only_the_syntax_tree() {
    let kernel: String = rust_files("src/kernel")
        .chain(["src/ind/tree.rs".into()])
        .map(|path| code(&path))
        .collect();
    assert!(kernel.lines().count() < 1_500, "{} lines", kernel.lines().count());
    assert_eq!(kernel.matches("crate::").count(), kernel.matches("crate::ind::tree::").count());
    for used in kernel.lines().filter_map(|line| line.strip_prefix("use ")) {
        let allowed = ["std::", "num_bigint::", "super::", "crate::", "types::", "values::"];
        assert!(
            allowed.iter().any(|start| used.starts_with(start)) && !used.contains("super::super"),
            "{used}"
        );
    }
    assert!(!kernel.contains("unravel_lang"));
}
