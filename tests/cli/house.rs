//! The rules that the code map states.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use support::{files_with, read};

use crate::imports::{Import, Module, imports};

/// The modules that import each other, or the folder that they are in. Between folders, it is the
/// folders that count.
fn tangles(imports: &[Import]) -> BTreeSet<Module> {
    let mut graph = BTreeMap::<&[String], BTreeSet<&[String]>>::new();
    let mut found = BTreeSet::new();
    for Import { by, module, .. } in imports {
        let Some(module) = module else { continue };
        let shared = by.iter().zip(module).take_while(|(a, b)| a == b).count();
        if shared < by.len() && shared < module.len() {
            graph.entry(&by[..=shared]).or_default().insert(&module[..=shared]);
        } else if shared < by.len() {
            found.insert(by.clone());
        }
    }
    while let Some(leaf) =
        graph.keys().copied().find(|from| !graph[from].iter().any(|to| graph.contains_key(to)))
    {
        graph.remove(leaf);
    }
    found.extend(graph.into_keys().map(Vec::from));
    found
}

/// What the modules in `folder` of `src` name outside it.
fn outside(folder: &str) -> BTreeSet<String> {
    let own: Module = folder.split('/').map(str::to_owned).collect();
    let leaves = |import: &Import| {
        import.by.starts_with(&own)
            && !import.module.as_ref().is_some_and(|to| to.starts_with(&own))
    };
    imports("src").into_iter().filter(leaves).map(|import| import.path).collect()
}

#[track_caller]
fn assert_imports_only(folder: &str, allowed: &[&str]) {
    let mut named = outside(folder);
    assert!(!named.is_empty());
    named.retain(|path| !allowed.iter().any(|start| path.starts_with(start)));
    assert!(named.is_empty(), "{folder} imports {named:?}");
}

#[test]
fn every_file_says_what_its_job_is() {
    for path in
        ["src", "lang/src", "tests", "benches"].map(|folder| files_with("rs", folder)).concat()
    {
        assert!(read(&path).starts_with("//! "), "{path:?} has no header");
    }
}

#[test]
fn the_map_has_every_folder() {
    let map = read("docs/code-map.md");
    for path in ["src", "lang/src"].map(|folder| files_with("rs", folder)).concat() {
        let folder = path.parent().unwrap();
        let is_stage = folder.iter().skip_while(|part| *part != "src").count() <= 2;
        let name = if is_stage { folder } else { Path::new(folder.file_name().unwrap()) };
        assert!(map.contains(&format!("{}/`", name.display())), "{folder:?} is not on the map");
    }
}

#[test]
fn no_two_modules_import_each_other() {
    for root in ["src", "lang/src"] {
        assert_eq!(tangles(&imports(root)), BTreeSet::new(), "in {root}");
    }
}

#[test]
fn a_cycle_of_files_or_folders_is_a_tangle() {
    let module = |path: &str| path.split('/').map(str::to_owned).collect::<Module>();
    let tangled = |pairs: &[(&str, &str)]| {
        let import = |(by, to): &(&str, &str)| Import {
            by: module(by),
            module: Some(module(to)),
            path: String::new(),
        };
        tangles(&pairs.iter().map(import).collect::<Vec<_>>()).len()
    };
    assert_eq!(tangled(&[("a", "a/x"), ("a/x", "a/y"), ("a/y", "b")]), 0);
    assert_eq!(tangled(&[("a/x", "a/y"), ("a/y", "a/x")]), 2);
    assert_eq!(tangled(&[("a/x", "b/x"), ("b/y", "a/y")]), 2);
    assert_eq!(tangled(&[("a/x", "a")]), 1);
}

#[test]
fn only_the_command_line_touches_files_or_the_terminal() {
    let touches = |import: &Import| {
        [
            "std::fs",
            "std::env",
            "std::process",
            "std::io::std",
            "std::io::Std",
            "println",
            "eprintln",
        ]
        .iter()
        .any(|start| import.path.starts_with(start))
    };
    let touching = ["src", "lang/src"].map(imports).into_iter().flatten().filter(touches);
    let modules: BTreeSet<String> =
        touching.map(|import| import.by.first().cloned().unwrap_or_default()).collect();
    assert_eq!(Vec::from_iter(modules), ["cli"]);
}

#[test]
fn call_systems_know_nothing_of_programs() {
    for folder in ["call_system", "size_change", "annotation", "plan"] {
        let stages =
            ["crate::digraph", "crate::call_system", "crate::size_change", "crate::annotation"];
        let crates = [
            "std::",
            "hashbrown::",
            "indexmap::",
            "smallvec::",
            "rayon::",
            "unravel_lang::interrupt::",
            "unravel_lang::stack::",
        ];
        assert_imports_only(folder, &[&stages[..], &crates].concat());
    }
}

#[test]
fn each_proof_checker_stands_alone() {
    for folder in ["proofs/c_ind", "proofs/ha"] {
        assert_imports_only(folder, &["std::", "hashbrown::", "serde::"]);
    }
}

#[test]
fn the_kernel_is_small_and_imports_only_the_syntax_tree() {
    assert_imports_only("kernel", &["std::", "num_bigint::", "crate::ind::tree::"]);
    assert_imports_only("ind/tree", &["std::", "num_bigint::"]);
    let paths = files_with("rs", "src/kernel").into_iter().chain(["src/ind/tree.rs".into()]);
    let text: String = paths.map(read).collect();
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("//"))
        .count();
    assert!(lines < 2_700, "{lines} lines");
}
