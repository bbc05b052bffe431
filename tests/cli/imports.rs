//! Reads what each module of a crate names, its tests aside.

use std::collections::BTreeSet;
use std::path::Path;

use support::{files_with, read};
use syn::visit::{self, Visit};
use syn::{Item, ItemMod, Macro, UseTree, Visibility};

/// The names on the way from the root of the crate.
pub type Module = Vec<String>;

pub struct Import {
    pub by: Module,
    /// The file that it is from, if that is in the crate.
    pub module: Option<Module>,
    /// In full, from `crate` or from the name of another crate.
    pub path: String,
}

/// Each path that starts at a module or a crate, and each macro that prints.
#[derive(Default)]
struct Paths {
    used: Vec<Module>,
    inline: Vec<Module>,
}

impl Paths {
    fn expand(&mut self, mut path: Module, tree: &UseTree) {
        let last = match tree {
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.expand(path.clone(), tree);
                }
                return;
            }
            UseTree::Path(next) => {
                path.push(next.ident.to_string());
                return self.expand(path, &next.tree);
            }
            UseTree::Name(name) => name.ident.to_string(),
            UseTree::Rename(rename) => rename.ident.to_string(),
            UseTree::Glob(_) => "*".to_owned(),
        };
        path.extend((last != "self").then_some(last));
        self.used.push(path);
    }
}

impl Visit<'_> for Paths {
    fn visit_use_tree(&mut self, tree: &UseTree) {
        self.expand(Vec::new(), tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.inline.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &Macro) {
        let name = call.path.get_ident().map(ToString::to_string);
        self.used.extend(name.filter(|name| name.ends_with("println")).map(|name| vec![name]));
    }

    fn visit_item_mod(&mut self, module: &ItemMod) {
        if module.ident != "tests" {
            visit::visit_item_mod(self, module);
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn module_of(root: &str, path: &Path) -> Module {
    let path = path.strip_prefix(root).unwrap().with_extension("");
    let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| !["mod", "lib"].contains(&name.as_str())).collect()
}

/// The crates that a path may start with, without a `use`.
fn crates(root: &str) -> BTreeSet<String> {
    let manifest = read(Path::new(root).with_file_name("Cargo.toml"));
    let table = manifest.split("\n[dependencies]\n").nth(1).unwrap().split("\n[").next().unwrap();
    let names = table.lines().filter_map(|line| line.split([' ', '.']).next());
    names.chain(["std"]).map(|name| name.replace('-', "_")).collect()
}

pub fn imports(root: &str) -> Vec<Import> {
    let mut files = files_with("rs", root);
    files.retain(|path| {
        !["tests.rs", "oracle.rs", "main.rs"].iter().any(|name| path.ends_with(name))
    });
    let modules: BTreeSet<Module> = files.iter().map(|path| module_of(root, path)).collect();
    let crates = crates(root);
    let mut found = Vec::new();
    for file in &files {
        let by = module_of(root, file);
        let mut paths = Paths::default();
        let items: Vec<Item> = syn::parse_file(&read(file)).unwrap().items;
        for item in items.iter() {
            paths.visit_item(item);
        }
        for path in paths.used.into_iter().chain(paths.inline.into_iter().filter(|it| it.len() > 1))
        {
            let ups = path.iter().take_while(|name| *name == "super").count();
            let inside = match path[0].as_str() {
                "crate" => path[1..].to_vec(),
                "super" => [&by[..by.len() - ups], &path[ups..]].concat(),
                name if crates.contains(name) || name.ends_with("println") => {
                    found.push(Import { by: by.clone(), module: None, path: path.join("::") });
                    continue;
                }
                _ => continue,
            };
            let module = (0..=inside.len()).rev().find_map(|length| modules.get(&inside[..length]));
            let path = format!("crate::{}", inside.join("::"));
            found.push(Import { by: by.clone(), module: module.cloned(), path });
        }
    }
    found
}
