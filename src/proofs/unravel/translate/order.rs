//! Proves order facts from those that are assumed.

use super::formulas::Translation;
use crate::proofs::c_ind::{Formula, Inference, Var};

/// A variable that the search for a chain has come up to.
struct Reached {
    variable: Var,
    /// Whether the rest of the chain must still have a strict fact.
    needs_strict: bool,
    /// The entry that it was reached from, and whether the fact between the two is strict.
    link: Option<(usize, bool)>,
}

impl<'p> Translation<'p> {
    /// The ends of an order fact, and whether it is strict.
    fn ends(&self, formula: u32) -> Option<(Var, Var, bool)> {
        match self.formulas[formula as usize] {
            Formula::Greater(high, low) => Some((high, low, true)),
            Formula::AtLeast(high, low) => Some((high, low, false)),
            _ => None,
        }
    }

    /// A shortest chain of assumed facts from `high` down to `low`, with a strict one if need be.
    fn chain(
        &mut self,
        context: &[u32],
        (high, low, strict): (Var, Var, bool),
    ) -> Vec<(Var, bool)> {
        // A breadth-first search, up from `low`.
        let mut found = vec![Reached { variable: low, needs_strict: strict, link: None }];
        let mut next = 0;
        while let Some(&Reached { variable, needs_strict, .. }) = found.get(next) {
            if variable == high && !needs_strict {
                break;
            }
            self.work += (context.len() + found.len()) / 64;
            let facts = context.iter().filter_map(|&formula| self.ends(formula));
            for (above, _, is_strict) in facts.filter(|&(_, below, _)| below == variable) {
                let needs_strict = needs_strict && !is_strict;
                if !found.iter().any(|it| it.variable == above && it.needs_strict == needs_strict) {
                    found.push(Reached {
                        variable: above,
                        needs_strict,
                        link: Some((next, is_strict)),
                    });
                }
            }
            next += 1;
        }
        let mut chain = Vec::new();
        while let Some((below, is_strict)) = found.get(next).and_then(|reached| reached.link) {
            chain.push((found[below].variable, is_strict));
            next = below;
        }
        chain
    }

    /// Proves an order fact from those in the context, by the rules for `≥` and `>`.
    pub(super) fn order_fact(&mut self, mut step: u32, context: &[u32]) {
        let Some(goal @ (mut high, low, mut strict)) = self.ends(self.conclusion(step)) else {
            return;
        };
        if high == low {
            self.by(step, Inference::Refl, []);
        }
        for (middle, is_strict) in self.chain(context, goal) {
            let mut link = step;
            if middle != low {
                let rule = match (strict, is_strict) {
                    (false, _) => Inference::Trans,
                    (true, false) => Inference::Extend0,
                    (true, true) => Inference::Extend1,
                };
                let premises = [
                    self.order(high, middle, strict && is_strict),
                    self.order(middle, low, strict && !is_strict),
                ];
                [link, step] = self.by(step, rule, premises);
            }
            if is_strict && !strict {
                let known = self.order(high, middle, true);
                [link] = self.by(link, Inference::Subsum, [known]);
            }
            self.assumption(link, context);
            (high, strict) = (middle, strict && !is_strict);
        }
    }
}
