//! Elements whose norms have one *large prime* beyond the factor base. They wait here for a partner.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::arith::factor::is_prime;
use crate::ring::prime::{Decomposition, Element, Prime};

pub(super) struct Partial {
    pub(super) element: Element,
    /// The factors of its norm, but for `large`.
    pub(super) factors: Box<[(u64, u32)]>,
    /// The rest of its norm, which is prime to those factors. It is nearly always a prime.
    large: u64,
    /// Which ideal over that prime it lies in, once another element has the same prime.
    root: OnceLock<Option<u64>>,
}

impl Partial {
    pub(super) fn new(element: &[i64], factors: &[(u64, u32)], large: u64) -> Self {
        Self {
            element: element.into(),
            factors: factors.into(),
            large,
            root: OnceLock::new(),
        }
    }

    fn root(&self, decomposition: &Decomposition) -> Option<u64> {
        *self
            .root
            .get_or_init(|| decomposition.root_under(&self.element, self.large))
    }
}

#[derive(Default)]
pub(super) struct Partials(FxHashMap<u64, Vec<Partial>>);

impl Partials {
    pub(super) fn insert(&mut self, partial: Partial) {
        self.0.entry(partial.large).or_default().push(partial);
    }

    /// An element with the same large prime ideal, so that it cancels in their quotient, where the target does not.
    pub(super) fn partner(
        &self,
        new: &Partial,
        target: &Prime,
        decomposition: &Decomposition,
    ) -> Option<&Partial> {
        let waiting = self.0.get(&new.large)?;
        if !is_prime(new.large.into()) || decomposition.divides_index(new.large) {
            return None;
        }
        let root = new.root(decomposition)?;
        waiting
            .iter()
            .find(|old| old.root(decomposition) == Some(root) && !target.contains(&old.element))
    }
}
