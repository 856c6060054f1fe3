//! The exact order of a finite abelian group, from an interval that holds it (Shanks 1971).
//!
//! BSGS finds a multiple of an element's order in the interval. The element then enlarges a known subgroup, whose
//! order divides the group's, until only one candidate is left.

use super::group::{Group, Index};
use super::sylow::Sylow;
use crate::arith::factor::factor;
use crate::arith::modular::lcm;
use crate::runtime::{Cancel, Error, Result};

/// What is known of a positive quantity: certainly low ≤ it ≤ high, and probably it is within `spread` of `guess`.
///
/// The guess and the spread decide only how fast a search is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) guess: f64,
    pub(crate) spread: f64,
}

/// The candidates m for an order m·divisor.
struct Cofactors {
    least: u64,
    greatest: u64,
}

impl Estimate {
    /// Covers the rounding in a scale factor and in the products: far above both, far below what matters.
    const SLACK: f64 = 1e-9;

    /// The estimate for a multiple of the quantity. `factor` may have a relative error of 10^−10.
    #[inline]
    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            low: self.low * factor * (1.0 - Self::SLACK),
            high: self.high * factor * (1.0 + Self::SLACK),
            guess: self.guess * factor,
            spread: self.spread * factor,
        }
    }

    /// The least and the greatest m ≥ 1 for which m·divisor is in the interval. Both ends are below 2^53.
    #[inline]
    fn cofactors(&self, divisor: u64) -> Cofactors {
        let truncated = self.low as u64;
        let low = truncated + u64::from((truncated as f64) < self.low);
        Cofactors {
            least: low.div_ceil(divisor).max(1),
            greatest: self.high as u64 / divisor,
        }
    }
}

fn outside_its_bounds() -> Error {
    Error::Internal("a class number lies outside its bounds".into())
}

/// The order of a group, given an interval that holds it and a number that divides it.
///
/// The order of a subgroup divides it too. The subgroup grows until the interval has just one multiple of both
/// divisors, or until `elements`, which must generate the group, run out.
pub(crate) fn group_order<G: Group>(
    group: &G,
    estimate: Estimate,
    mut divisor: u64,
    mut elements: impl Iterator<Item = G::Element>,
    cancel: &Cancel,
) -> Result<u64> {
    let mut sylows: Vec<Sylow<G>> = Vec::new();
    let mut subgroup = 1;
    loop {
        let Cofactors { least, greatest } = estimate.cofactors(divisor);
        if least > greatest {
            return Err(outside_its_bounds());
        }
        if least == greatest {
            return Ok(least * divisor);
        }
        let Some(x) = elements.next() else {
            if subgroup != least * divisor {
                return Err(outside_its_bounds());
            }
            return Ok(subgroup);
        };
        cancel.check()?;
        let rest = group.power(&x, divisor);
        let cofactor = if group.is_identity(&rest) {
            1
        } else {
            annihilator(group, &rest, &estimate, divisor, cancel)?
        };
        let multiple = cofactor * divisor;
        for (p, exponent) in factor(multiple) {
            // Where a larger p-part cannot fit, a logarithm in it would be wasted.
            if subgroup as f64 * p as f64 <= estimate.high {
                let p_part = group.power(&x, multiple / p.pow(exponent));
                sylow_at(&mut sylows, p).add(group, p_part, exponent);
                subgroup = sylows.iter().map(Sylow::order).product();
            }
        }
        divisor = lcm(divisor, subgroup);
    }
}

/// The p-subgroup in the list, which gets a trivial one if it has none.
fn sylow_at<G: Group>(sylows: &mut Vec<Sylow<G>>, p: u64) -> &mut Sylow<G> {
    let known = sylows.iter().position(|sylow| sylow.p == p);
    let index = known.unwrap_or(sylows.len());
    if known.is_none() {
        sylows.push(Sylow::trivial(p));
    }
    &mut sylows[index]
}

/// The powers of an element x up to x^reach. None is stored if the reach is 0.
struct BabySteps<G: Group> {
    powers: Index<G>,
    reach: u64,
}

impl<G: Group> BabySteps<G> {
    fn new(group: &G, x: &G::Element, reach: u64, cancel: &Cancel) -> Result<Self> {
        let count = if reach == 0 { 0 } else { reach + 1 };
        let mut powers = Index::with_capacity(count as usize);
        let mut baby = group.identity();
        for exponent in 0..count {
            cancel.check()?;
            powers.insert(group, &baby, exponent);
            baby = group.compose(&baby, x);
        }
        Ok(Self { powers, reach })
    }

    /// An exponent within reach of m that kills x, given `giant` = x^m.
    #[inline]
    fn annihilator_near(&self, group: &G, giant: &G::Element, m: u64) -> Option<u64> {
        if self.reach == 0 {
            return group.is_identity(giant).then_some(m);
        }
        if let Some(j) = self.powers.get(group, giant) {
            return Some(m - j);
        }
        let j = self.powers.get(group, &group.inverse(giant))?;
        Some(m + j)
    }
}

/// Some m ≥ 1 with x^m = 1, given that there is one with m·divisor in the interval. Searches outwards from the guess.
fn annihilator<G: Group>(
    group: &G,
    x: &G::Element,
    estimate: &Estimate,
    divisor: u64,
    cancel: &Cancel,
) -> Result<u64> {
    let Cofactors { least, greatest } = estimate.cofactors(divisor);
    let guess = ((estimate.guess / divisor as f64 + 0.5) as u64).clamp(least, greatest);
    // Each giant step at m tests all of m − reach ..= m + reach, which the second bound keeps positive.
    let reach = ((estimate.spread / divisor as f64).sqrt() as u64).min((least - 1) / 2);
    let babies = BabySteps::new(group, x, reach, cancel)?;

    let stride = 2 * reach + 1;
    let forward = group.power(x, stride);
    let backward = group.inverse(&forward);
    let mut above = group.power(x, guess);
    let mut below = above.clone();
    let farthest = (greatest - guess).max(guess - least) + reach;
    for offset in (0..=farthest).step_by(stride as usize) {
        cancel.check()?;
        if guess + offset <= greatest + reach {
            if let Some(m) = babies.annihilator_near(group, &above, guess + offset) {
                return Ok(m);
            }
            above = group.compose(&above, &forward);
        }
        if offset > 0 && guess + reach >= least + offset {
            below = group.compose(&below, &backward);
            if let Some(m) = babies.annihilator_near(group, &below, guess - offset) {
                return Ok(m);
            }
        }
    }
    Err(outside_its_bounds())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::groups::group::Product;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn the_order_is_found_however_poor_the_guess(
            factors in prop::collection::vec(1..120u64, 1..5),
            position in 0.0..1.0,
            guess in 0.5..2.0,
            spread in 0.0..0.2,
        ) {
            let group = Product(factors);
            let order: u64 = group.0.iter().product();
            let low = order as f64 / (1.0 + 0.9 * position);
            let estimate = Estimate {
                low,
                high: low * 1.91,
                guess: order as f64 * guess,
                spread: order as f64 * spread,
            };
            let found = group_order(&group, estimate, 1, group.elements(), &Cancel::new());
            prop_assert_eq!(found, Ok(order));
        }
    }

    #[test]
    fn running_out_of_generators_settles_a_wide_interval() {
        let estimate = Estimate {
            low: 5.0,
            high: 40.0,
            guess: 20.0,
            spread: 3.0,
        };
        let generators = [vec![1, 0], vec![0, 1]].into_iter();
        let group = Product(vec![3, 3]);
        let found = group_order(&group, estimate, 1, generators, &Cancel::new());
        assert_eq!(found, Ok(9));
    }
}
