//! Pell's equation, for users.

use dashu_int::IBig;

use super::Options;
use crate::arith::integer::Integer;
use crate::families::quadratic::pell::{MOST_DIGITS, Pair, Solutions, solve, times};
use crate::runtime::{Error, Result};

/// The solutions of x² − Dy² = N in positive integers, proved complete.
///
/// They fall into classes: those of one class are its least one times the powers of [`Pell::unit`], where (x, y) stands
/// for x + y√D.
///
/// ```
/// use classnum::{Options, Pell};
///
/// let pell = Pell::solve(61, -1, &Options::new())?;
/// assert_eq!(pell.least_solutions(), [(29718.into(), 3805.into())]);
/// assert_eq!(pell.unit(), Some((1766319049.into(), 226153980.into())));
/// # Ok::<(), classnum::Error>(())
/// ```
pub struct Pell {
    d: IBig,
    pub(crate) solutions: Solutions,
}

fn public([x, y]: Pair) -> (Integer, Integer) {
    (Integer(x), Integer(y))
}

impl Pell {
    /// Solves the equation, for a positive D that is not a square and N ≠ 0. Of the options only the token to cancel
    /// it is used.
    pub fn solve(d: impl Into<Integer>, n: impl Into<Integer>, options: &Options) -> Result<Self> {
        let d = d.into().0;
        let n = n.into().0;
        let cancel = options.request(&[])?.cancel;
        let solutions = solve(&d, &n, &cancel)?;
        Ok(Self { d, solutions })
    }

    /// The least positive solution of each class, in increasing order. There may be none.
    pub fn least_solutions(&self) -> Vec<(Integer, Integer)> {
        self.solutions.least.iter().cloned().map(public).collect()
    }

    /// The least positive solution for N = 1, if the equation has any solution.
    pub fn unit(&self) -> Option<(Integer, Integer)> {
        self.solutions
            .units
            .as_ref()
            .map(|(_, _, unit)| public(unit.clone()))
    }

    /// The first `count` positive solutions, in increasing order; none if there are none.
    pub fn first_solutions(&self, count: u64) -> Result<impl Iterator<Item = (Integer, Integer)>> {
        let Solutions {
            units,
            least,
            digits,
        } = &self.solutions;
        // A round takes one solution from each class.
        let rounds = count.div_ceil(least.len().max(1) as u64);
        if !least.is_empty() && rounds as f64 * digits > MOST_DIGITS {
            return Err(Error::Limit(
                "the count is too large: the last solution would pass the limit of 10^7 digits"
                    .into(),
            ));
        }
        // All the least solutions lie within one factor of the unit, so each round keeps their order.
        let mut queue = std::collections::VecDeque::from(least.clone());
        let next = move |_| {
            let solution = queue.pop_front()?;
            queue.push_back(times(&solution, &units.as_ref()?.2, &self.d));
            Some(public(solution))
        };
        Ok((0..count).map_while(next))
    }
}

impl std::fmt::Debug for Pell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pell")
            .field("d", &self.d)
            .field("least", &self.solutions.least)
            .finish_non_exhaustive()
    }
}
