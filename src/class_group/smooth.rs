//! Trial division of norms by the rational primes of a factor base, in stages.
//!
//! After each stage a norm that is still large is given up (Pomerance's early abort). On a long base the limits are
//! measured on a sample of norms, so that they suit any degree and size.

use smallvec::SmallVec;

use crate::arith::factor::{TrialDivisor, factor};

/// The divisors of the first stage.
const FIRST_STAGE: usize = 24;

/// On a long base each stage ends this many times as far as the last.
const GROWTH: usize = 5;

/// One norm in so many goes on to the next stage. The time hardly changes from 2 to 6.
const SURVIVORS: usize = 3;

/// The primes of a norm, each with its exponent.
pub(crate) type NormFactors = SmallVec<[(u64, u32); 12]>;

/// A norm, as its factors over the base and the rest. If that is not 1, it is at least the base's bound.
pub(crate) struct Divided {
    pub(crate) factors: NormFactors,
    pub(crate) rest: u128,
}

impl Divided {
    fn without_twos(norm: u128) -> Self {
        let twos = norm.trailing_zeros();
        let mut factors = NormFactors::new();
        if twos > 0 {
            factors.push((2, twos));
        }
        Self {
            factors,
            rest: norm >> twos,
        }
    }

    #[inline(always)]
    fn divide(&mut self, divisors: &[TrialDivisor]) {
        let mut divisors = divisors.iter();
        let mut word = loop {
            if let Ok(word) = u64::try_from(self.rest) {
                break word;
            }
            let Some(divisor) = divisors.find(|divisor| divisor.divides_wide(self.rest)) else {
                return;
            };
            let mut exponent = 0;
            while divisor.divides_wide(self.rest) {
                self.rest /= u128::from(divisor.p);
                exponent += 1;
            }
            self.factors.push((divisor.p, exponent));
        };
        for divisor in divisors {
            let exponent = divisor.remove(&mut word);
            if exponent > 0 {
                self.factors.push((divisor.p, exponent));
                // What is left is then a prime, or is not smooth.
                if word < divisor.p * divisor.p {
                    break;
                }
            }
        }
        self.rest = word.into();
    }

    /// Adds the factors of another number to its own.
    pub(crate) fn multiply(&mut self, other: &[(u64, u32)]) {
        for &(p, exponent) in other {
            match self.factors.iter_mut().find(|(q, _)| *q == p) {
                Some((_, total)) => *total += exponent,
                None => self.factors.push((p, exponent)),
            }
        }
    }
}

/// Divides some primes out of a word.
#[inline(always)]
fn remove_all(divisors: &[TrialDivisor], rest: &mut u64) {
    for divisor in divisors {
        divisor.remove(rest);
    }
}

struct Stage {
    /// The number of divisors that have been tried by its end.
    end: usize,
    /// A larger rest is then given up.
    most_rest: u128,
}

pub(crate) struct TrialDivision {
    divisors: Vec<TrialDivisor>,
    bound: u64,
    stages: Vec<Stage>,
}

impl TrialDivision {
    /// For odd primes below `bound`, in increasing order.
    pub(crate) fn new(divisors: Vec<TrialDivisor>, bound: u64) -> Self {
        // A number that needs four more large primes is seldom smooth.
        let stage = Stage {
            end: divisors.len().min(FIRST_STAGE),
            most_rest: 4 * u128::from(bound).pow(3),
        };
        Self {
            divisors,
            bound,
            stages: vec![stage],
        }
    }

    /// Sets the stages by a sample of the norms that are to come.
    pub(crate) fn calibrate(&mut self, norms: &[u128]) {
        let mut sample: Vec<Divided> = norms
            .iter()
            .map(|&norm| Divided::without_twos(norm))
            .collect();
        let always_worth_it = u128::from(self.bound).pow(3);
        let mut stages = Vec::new();
        let mut start = 0;
        let mut end = FIRST_STAGE;
        while 2 * end < self.divisors.len() && !sample.is_empty() {
            for norm in &mut sample {
                norm.divide(&self.divisors[start..end]);
            }
            sample.sort_by_key(|norm| norm.rest);
            let most_rest = sample[sample.len() / SURVIVORS].rest.max(always_worth_it);
            sample.retain(|norm| norm.rest <= most_rest);
            stages.push(Stage { end, most_rest });
            start = end;
            end *= GROWTH;
        }
        if !stages.is_empty() {
            self.stages = stages;
        }
    }

    /// Whether a word is given up, or leaves more than `most_rest`. Most do, so nothing is recorded on the way.
    #[inline(always)]
    fn rejects(&self, norm: u64, most_rest: u128) -> bool {
        let mut rest = norm >> norm.trailing_zeros();
        let mut start = 0;
        for stage in &self.stages {
            remove_all(&self.divisors[start..stage.end], &mut rest);
            if u128::from(rest) > stage.most_rest.max(most_rest) {
                return true;
            }
            start = stage.end;
        }
        if rest >= self.bound {
            remove_all(&self.divisors[start..], &mut rest);
        }
        rest >= self.bound && u128::from(rest) > most_rest
    }

    /// Takes the primes of the base out of a norm from 1 to 2^127. Nothing, if it is given up, or if the rest passes `most_rest`.
    #[inline]
    pub(crate) fn divide(&self, norm: u128, most_rest: u128) -> Option<Divided> {
        if u64::try_from(norm).is_ok_and(|word| self.rejects(word, most_rest)) {
            return None;
        }
        let mut norm = Divided::without_twos(norm);
        let mut start = 0;
        for stage in &self.stages {
            norm.divide(&self.divisors[start..stage.end]);
            if norm.rest > stage.most_rest.max(most_rest) {
                return None;
            }
            start = stage.end;
        }
        let is_done = |norm: &Divided| norm.rest < u128::from(self.bound);
        if !is_done(&norm) {
            norm.divide(&self.divisors[start..]);
        }
        if is_done(&norm) {
            norm.multiply(&factor(norm.rest as u64));
            norm.rest = 1;
        }
        (norm.rest <= most_rest).then_some(norm)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arith::primes::primes;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn the_factors_and_the_rest_multiply_to_the_norm(small in prop::collection::vec(1..1000u128, 0..9), large in 1..u64::MAX >> 24) {
            let divisors = primes().skip(1).take_while(|&p| p < 1000).map(TrialDivisor::new);
            let division = TrialDivision::new(divisors.collect(), 1000);
            let norm = small.iter().product::<u128>() * u128::from(large);
            let divided = division.divide(norm, u128::MAX).unwrap();
            let smooth: u128 = divided.factors.iter().map(|&(p, exponent)| u128::from(p).pow(exponent)).product();
            prop_assert_eq!(smooth * divided.rest, norm);
            prop_assert!(primes().take_while(|&p| p < 1000).all(|p| !divided.rest.is_multiple_of(p.into())));
        }
    }
}
