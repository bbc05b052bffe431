//! Puts exports before `coqc`: that it accepts them, what they assume, and what they compute.

use std::fs;
use std::process::Command;

use unravel::{Diagnostic, Options, Source};

const CLOSED: &str = "Closed under the global context";
const EXTENSIONALITY: &str = "FunctionalExtensionality.functional_extensionality_dep";

pub struct Export {
    /// The name of the Rocq module, and of its file.
    pub module: String,
    pub text: String,
    pub states_value: bool,
}

impl Export {
    /// A line `-- value: V` in the program becomes a constant that `main` must equal, unless
    /// it has a number whose unary form would overflow Rocq's stack.
    pub fn new(module: &str, program: &str) -> Result<Export, Vec<Diagnostic>> {
        let after = |start| program.lines().find_map(|line| line.strip_prefix(start));
        let is_small = |value: &&str| {
            value.split(|letter: char| !letter.is_ascii_digit()).all(|number| number.len() <= 6)
        };
        let stated = after("-- value: ").filter(is_small).zip(after("main : "));
        let constant = stated.map(|(value, ty)| format!("stated : {ty}\nstated = {value}\n"));
        let source =
            Source::new("program.rec", format!("{program}\n{}", constant.unwrap_or_default()));
        let text = unravel::compile_to_rocq(&source, &Options::default())?.text;
        Ok(Export { module: module.to_owned(), text, states_value: stated.is_some() })
    }

    pub fn admits_extensionality(&self) -> bool {
        self.text.contains("equations use functional extensionality")
    }

    /// A term that mentions everything that the file declares with this keyword.
    fn all(&self, keyword: &str) -> String {
        let own = self.text.split("(** * Types, and their sizes *)").nth(1).unwrap();
        let names = own
            .lines()
            .filter_map(|line| line.trim_start().strip_prefix(keyword)?.split(' ').nth(1));
        names.map(|name| format!("let _ := @{}.{name} in ", self.module)).collect::<String>() + "tt"
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn empty() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// What `coqc` prints for a file, or else its errors and warnings.
    pub fn compile(&self, module: &str, text: &str) -> Result<String, String> {
        let file = format!("{module}.v");
        fs::write(self.0.path().join(&file), text).unwrap();
        let output = Command::new("coqc")
            .args(["-set", "Default Timeout=120", &file])
            .current_dir(self.0.path())
            .output()
            .unwrap();
        match output.status.success() && output.stderr.is_empty() {
            true => Ok(String::from_utf8_lossy(&output.stdout).into()),
            false => Err(String::from_utf8_lossy(&output.stderr).into()),
        }
    }

    /// What is wrong with these exports, which are compiled: a definition that rests on an axiom,
    /// a lemma that rests on one that its file does not admit to, or a `main` with another value.
    pub fn audit(&self, exports: &[Export]) -> Result<(), String> {
        // Asking is slow, so one question covers all that must be closed, and one all the rest.
        let (mut script, mut closed, mut extensional) = <(String, String, String)>::default();
        for export @ Export { module, .. } in exports {
            script += &format!("Require {module}.\n");
            script += &format!("Definition {module}_terms := {}.\n", export.all("Definition"));
            script += &format!("Definition {module}_lemmas := {}.\n", export.all("Lemma"));
            closed += &format!("let _ := {module}_terms in ");
            let lemmas =
                if export.admits_extensionality() { &mut extensional } else { &mut closed };
            *lemmas += &format!("let _ := {module}_lemmas in ");
            if export.states_value {
                script += &format!(
                    "Goal {module}.main = {module}.stated. vm_compute. reflexivity. Qed.\n"
                );
            }
        }
        for (name, all) in [("closed", closed), ("extensional", extensional)] {
            script += &format!("Definition {name} := {all}tt. Print Assumptions {name}.\n");
        }
        let printed = self.compile("audit", &script)?;
        let unindented = printed.lines().filter(|line| !line.starts_with(' '));
        match unindented.collect::<Vec<_>>()[..] {
            [CLOSED, CLOSED] => Ok(()),
            [CLOSED, "Axioms:", only] if only.starts_with(EXTENSIONALITY) => Ok(()),
            _ => Err(printed),
        }
    }
}
