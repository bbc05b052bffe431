//! Each file in `refused/` is refused with the code that its name starts with.

use unravel::ProveOptions;

use crate::{load, prove, verify};

#[test]
fn each_fault_has_its_code_and_its_place() {
    insta::glob!("refused/*", |path| {
        let source = load(path);
        let faults = match source.name().ends_with(".json") {
            true => vec![verify(&source).unwrap_err()],
            false => prove(&source, &ProveOptions::default()).unwrap_err(),
        };
        assert!(faults.iter().any(|fault| source.name().starts_with(fault.code())), "{faults:?}");
        let shown: String = faults.iter().map(|fault| fault.render(&source, false)).collect();
        insta::assert_snapshot!("refused", format!("{}\n{shown}", source.text()), "");
    });
}
