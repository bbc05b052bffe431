//! Proves order facts from those that are assumed.

use super::formulas::Translation;
use crate::proofs::c_ind::{Formula, Inference, Var};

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
        // A search upwards. Each entry is a variable, whether a strict fact is still owed above it,
        // and the entry and the strictness of the fact that lead down from it.
        let (mut found, mut next) = (vec![(low, strict, 0, false)], 0);
        while let Some(&(at, owed, ..)) =
            found.get(next).filter(|entry| (entry.0, entry.1) != (high, false))
        {
            self.work += (context.len() + found.len()) / 64;
            for (above, _, is_strict) in
                context.iter().filter_map(|&f| self.ends(f)).filter(|f| f.1 == at)
            {
                let owed = owed && !is_strict;
                if !found.iter().any(|entry| (entry.0, entry.1) == (above, owed)) {
                    found.push((above, owed, next, is_strict));
                }
            }
            next += 1;
        }
        let down = std::iter::successors(found.get(next).filter(|_| next > 0), |entry| {
            (entry.2 > 0).then(|| &found[entry.2])
        });
        down.map(|entry| (found[entry.2].0, entry.3)).collect()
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
