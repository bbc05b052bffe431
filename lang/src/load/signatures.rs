//! Declares the functions of a file by their signatures, a piece of the file at a time.

use super::findings::Findings;
use crate::program::Program;
use crate::resolve;
use crate::stack::map_in_parallel;
use crate::syntax::ast::Declaration;
use crate::syntax::{self, ENOUGH_PIECES, Item, Kind, MOST_ERRORS};
use crate::text::Source;

pub fn declare_functions(
    program: &mut Program,
    source: &Source,
    pieces: &[&[Item]],
    findings: &mut Findings,
) {
    let read = |(): &mut (), piece| {
        let mut functions = Vec::new();
        let mut found = Findings::default();
        found.syntax = syntax::parse(source, piece, Kind::Signature, |_, parsed| {
            if let Declaration::Signature(written) = parsed
                && found.declarations.len() <= MOST_ERRORS
            {
                match resolve::signature(program, &written) {
                    Ok(function) => functions.push(function),
                    Err(error) => found.declarations.push(error),
                }
            }
        });
        (functions, found)
    };
    let read = map_in_parallel(pieces.to_vec(), ENOUGH_PIECES, || (), read);
    let count = read.iter().map(|(functions, _)| functions.len()).sum();
    program.functions.reserve(count);
    program.scope.functions.reserve(count);
    for (functions, found) in read {
        findings.absorb(found);
        let declare = |function| resolve::declare_function(program, function).err();
        findings.declarations.extend(functions.into_iter().filter_map(declare));
    }
}
