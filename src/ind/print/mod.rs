//! Writes a core program as text that is meant to be read, and that the reader takes back.

mod definitions;
mod expr;
mod facts;
mod names;
mod printer;
mod types;

pub use printer::Printed;

use super::spelling::VERSIONS;
use super::tree::*;
use names::Names;
use printer::{Mode, Printer};

pub fn print(program: &Program) -> Printed {
    let own_constructors = program.constructors.iter().filter(|each| !each.data.is_built_in());
    let mut printer = Printer {
        program,
        out: Printed {
            text: format!("core {}", VERSIONS[0]),
            calls: Vec::new(),
            starts: Vec::new(),
        },
        line_start: 0,
        own_types: program.data[BUILT_IN_TYPES..].iter().map(|data| &*data.name).collect(),
        own_constructors: own_constructors.map(|constructor| &*constructor.name).collect(),
        names: Names::default(),
        definition: DefId::default(),
        hypotheses: Vec::new(),
        mode: Mode::Breaking,
        proofs: Vec::new(),
        needs_format_2: program.definitions.iter().any(|each| each.has_terms),
    };
    printer.data_types();
    printer.definitions();
    printer.put("\n");
    // A file that needs nothing new still opens in an older unravel.
    if printer.needs_format_2 {
        printer.out.text.replace_range(.."core 1".len(), &format!("core {}", VERSIONS[1]));
    }
    printer.out
}
