//! Puts exports before `coqc`: that it accepts them, what they assume, and what they compute.

use std::fs;
use std::process::Command;

use unravel::{Diagnostic, Options, Source};

const EXTENSIONALITY: &str = "FunctionalExtensionality.functional_extensionality_dep";

pub fn is_installed() -> bool {
    Command::new("coqc").arg("--version").output().is_ok()
}

pub struct Export {
    /// The name of the Rocq module, and of its file.
    pub module: String,
    pub text: String,
    pub states_value: bool,
}

impl Export {
    /// A line `-- value: V` in the program becomes a constant that `main` must equal.
    pub fn new(module: &str, program: &str) -> Result<Export, Vec<Diagnostic>> {
        let after = |start| program.lines().find_map(|line| line.strip_prefix(start));
        let stated = after("-- value: ").zip(after("main : "));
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
        let names = own.lines().filter_map(|line| line.strip_prefix(keyword)?.split(' ').nth(1));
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
        let output = Command::new("coqc").arg(file).current_dir(self.0.path()).output().unwrap();
        match output.status.success() && output.stderr.is_empty() {
            true => Ok(String::from_utf8_lossy(&output.stdout).into()),
            false => Err(String::from_utf8_lossy(&output.stderr).into()),
        }
    }

    /// What is wrong with these exports, which are compiled: a definition that rests on an axiom,
    /// a lemma that rests on one that its file does not admit to, or a `main` with another value.
    pub fn audit(&self, exports: &[Export]) -> Vec<String> {
        let mut script = String::new();
        for export @ Export { module, .. } in exports {
            script += &format!("Require {module}.\n");
            for keyword in ["Definition", "Lemma"] {
                let name = format!("{module}_{keyword}");
                script += &format!("Definition {name} := {}.\n", export.all(keyword));
                script += &format!("Check {name}. Print Assumptions {name}.\n");
            }
            if export.states_value {
                let goal = format!("{module}.main = {module}.stated");
                script += &format!("Goal {goal}. vm_compute. reflexivity. Qed.\n");
            }
        }
        let printed = match self.compile("audit", &script) {
            Ok(printed) => printed,
            Err(error) => return vec![error],
        };
        let mut reports = printed.split("\n     : unit\n").skip(1);
        let mut faults = Vec::new();
        for export in exports {
            for may_assume in [false, export.admits_extensionality()] {
                let report = reports.next().unwrap();
                let axioms = report.lines().skip(1).filter(|line| !line.starts_with(' '));
                let mut axioms = axioms
                    .filter(|line| !line.ends_with("_Lemma") && !line.ends_with("_Definition"));
                let is_closed = report.starts_with("Closed under the global context");
                if !(is_closed
                    || may_assume && axioms.all(|axiom| axiom.starts_with(EXTENSIONALITY)))
                {
                    faults.push(format!("{}: {report}", export.module));
                }
            }
        }
        faults
    }
}
