//! The goals of a script that lemmas settle: that a general measure goes down, and that a result
//! keeps its promises.

use super::path::Path;
use super::script::Script;
use crate::analysis::hinted::Use;
use crate::rocq::print::{ATOM, spaced};

impl Script<'_> {
    /// The tactic for the call at a site, or with none for a result, if lemmas are what settles it.
    /// There is a lemma for each path that leads there, and the one for this path succeeds.
    pub(super) fn by_lemmas(&self, site: Option<u32>, path: &Path) -> Option<String> {
        let context = self.context;
        let hinted = path.hinted.as_ref()?;
        let option = |Use { lemma, results }: &Use| {
            let mut args = hinted.params.clone();
            for wanted in results {
                args.push(hinted.results.iter().find(|(site, _)| site == wanted)?.1.clone());
            }
            let args = path.known.env().terms(&args);
            let args = spaced(args.iter().map(|arg| path.scope.inferable(arg).at(ATOM)));
            let name = context.proved.get(&context.hinted.lemmas[*lemma].function)?;
            let types = spaced(context.inferred_types(context.hinted.lemmas[*lemma].function));
            let claim = context.names.function(context.hinted.lemmas[*lemma].claim);
            Some(format!(
                "generalize (@{name}{types}{args}); cbv delta [{claim}];\n    \
                 Steps.prepare; Steps.follow_path arithmetic"
            ))
        };
        let uses = context.hinted.uses.get(&(hinted.function, site))?;
        let options: Vec<String> =
            uses.iter().filter_map(option).chain(["arithmetic".into()]).collect();
        Some(format!("Steps.each_part; first\n  [ {} ]", options.join("\n  | ")))
    }
}
