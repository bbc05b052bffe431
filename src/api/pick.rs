//! Picks one function, theorem or graph of a file by its name.

use unravel_lang::program::FunId;
use unravel_lang::text::Diagnostic;

use crate::analysis::Analysis;

/// The items with the name that is asked for, or all of them.
pub fn pick<T>(
    mut items: Vec<T>,
    only: Option<&str>,
    name: impl Fn(&T) -> &str,
) -> Result<Vec<T>, Vec<Diagnostic>> {
    let Some(wanted) = only else { return Ok(items) };
    if !items.iter().any(|item| name(item) == wanted) {
        let error = Diagnostic::new("E114", format!("the file has nothing named `{wanted}`"));
        return Err(vec![error.suggest(wanted, items.iter().map(name))]);
    }
    items.retain(|item| name(item) == wanted);
    Ok(items)
}

/// The same, among the user's functions.
pub fn pick_functions(
    analysis: &Analysis,
    only: Option<&str>,
) -> Result<Vec<FunId>, Vec<Diagnostic>> {
    let named = analysis.own_functions().map(|id| (id, analysis.program[id].name.as_str()));
    Ok(pick(named.collect(), only, |(_, name)| name)?.into_iter().map(|(id, _)| id).collect())
}
