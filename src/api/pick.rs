//! Picks one function, theorem or graph of a file by its name.

use unravel_lang::program::FunId;
use unravel_lang::text::Diagnostic;

use crate::analysis::Analysis;
use crate::codes;

/// The items with the name that is asked for, or all of them.
pub fn pick<T>(
    mut items: Vec<T>,
    only: Option<&str>,
    name: impl Fn(&T) -> &str,
) -> Result<Vec<T>, Vec<Diagnostic>> {
    let Some(wanted) = only else { return Ok(items) };
    if !items.iter().any(|item| name(item) == wanted) {
        let error =
            Diagnostic::new(codes::NO_SUCH_NAME, format!("the file has nothing named `{wanted}`"));
        return Err(vec![error.suggest(wanted, items.iter().map(name))]);
    }
    items.retain(|item| name(item) == wanted);
    Ok(items)
}

/// The same, among the user's functions and lemmas.
pub fn pick_functions(
    analysis: &Analysis,
    only: Option<&str>,
) -> Result<Vec<FunId>, Vec<Diagnostic>> {
    let named = analysis.own_declarations().map(|id| (id, analysis.program[id].name.as_str()));
    Ok(pick(named.collect(), only, |(_, name)| name)?.into_iter().map(|(id, _)| id).collect())
}

/// The functions and lemmas with any of these names, or all of them if there are no names.
pub fn pick_roots(analysis: &Analysis, names: &[String]) -> Result<Vec<FunId>, Vec<Diagnostic>> {
    if names.is_empty() {
        return pick_functions(analysis, None);
    }
    let picked = names.iter().map(|name| pick_functions(analysis, Some(name)));
    Ok(picked.collect::<Result<Vec<_>, _>>()?.concat())
}
