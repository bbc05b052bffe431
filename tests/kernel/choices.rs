//! Where the search gets its decisions: from bytes that proptest draws, and can shrink.
//!
//! A 0, and any decision after the last byte, is the simplest. So fewer and smaller bytes make a
//! smaller program.

/// Each program has only some of these, so that a rare mix of them is less rare (Groce and others,
/// *Swarm Testing*, 2012).
#[derive(Clone, Copy)]
pub enum Feature {
    Continuations,
    Polymorphism,
    Lambdas,
    Inductions,
    Groups,
    Facts,
    Data,
    Matches,
    Shadowing,
    /// Steps that break a rule on purpose.
    Slips,
}

pub struct Choices<'b> {
    bytes: std::slice::Iter<'b, u8>,
    features: u16,
}

impl<'b> Choices<'b> {
    pub fn new(bytes: &'b [u8], features: u16) -> Choices<'b> {
        Choices { bytes: bytes.iter(), features }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features >> feature as u16 & 1 == 1
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) * limit / 256)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    /// True one time in `odds`, if the program has the feature.
    pub fn uses(&mut self, feature: Feature, odds: usize) -> bool {
        self.has(feature) && self.one_in(odds)
    }

    pub fn slips(&mut self) -> bool {
        self.uses(Feature::Slips, 24)
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of the options, and the later the likelier.
    pub fn recent<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        let back = self.below(options.len()).min(self.below(options.len()));
        options.iter().rev().nth(back).cloned()
    }

    /// One of the options, each as likely as its weight says.
    pub fn weighted<T: Copy>(&mut self, options: &[(usize, T)]) -> T {
        let mut left = self.below(options.iter().map(|(weight, _)| weight).sum());
        for &(weight, option) in options {
            if left < weight {
                return option;
            }
            left -= weight;
        }
        unreachable!("the draw is below the sum of the weights")
    }
}
