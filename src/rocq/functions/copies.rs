//! Defines a component by its specialised copies, where the trees of the source cannot follow its
//! proof.
//!
//! The copies are a program of their own, and the proof is on just the calls that they make. So this
//! always works. The price is that the equations and the induction principles are those of the
//! copies: as in the core language, nothing checks that they compute what the source does.

use unravel_lang::program::FunId;

use super::component::rewriting;
use super::declarations::definition;
use super::recursive::Recursive;
use crate::analysis::Residual;
use crate::analysis::record::FunctionCopy;
use crate::plan::Method;
use crate::rocq::context::{Context, Lemmas};
use crate::rocq::obstacle::Exported;
use crate::rocq::print::Text;

/// The paragraphs for the copies, and then for each function as its first copy.
pub fn by_copies(
    context: &mut Context,
    functions: &[FunId],
    residual: &Residual,
    planning: (Method, u64),
) -> Exported<Vec<String>> {
    let program = context.program;
    let ids: Vec<FunId> = residual.copies.iter().map(|copy| copy.id).collect();
    for &id in &ids {
        let name = format!("{}_copy", program.bare_name(id));
        context.names.add_function(id, &name);
        context.add_code(id, id)?;
    }
    let copies = ids.iter().map(|&id| FunctionCopy::identity(program, id)).collect();
    let proved = Residual { copies, groups: residual.groups.clone() };
    let recursive = Recursive::new(context, &ids, Some(&proved.copies))?;
    let (mut texts, lemmas) = recursive.write(&proved, planning)?;
    context.add(&ids, lemmas);
    texts.extend(rewriting(context, &ids, false)?);
    for (&id, copy) in functions.iter().zip(&ids) {
        let name = format!("@{}", context.names.function(*copy));
        texts.push(definition(context, id, |_, args| Text::apply(name.clone(), args.to_vec()).0));
        let of_copy = context.lemmas[copy].clone();
        context.lemmas.insert(id, Lemmas { unfolding: None, is_by_copies: true, ..of_copy });
    }
    Ok(texts)
}
