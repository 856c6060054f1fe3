//! The self-initialising quadratic sieve with up to two large primes, for factoring and for class groups (Jacobson 1999).
//!
//! It finds numbers (B + √D)/2 whose norms are smooth. With B = 2ax + b that norm is a·(ax² + bx + c), and a is chosen as
//! a product of primes of the base that makes the form's values least.
//!
//! `base` holds the factor base, and `shape` the parameters. `choice` gives each a, and `family` sieves the forms with that a,
//! using the kernels of `cells`, `run` and `residues`. `cycles` makes relations of the numbers that share large primes. For a long
//! run, `outlook` predicts the work and `journal` keeps it. This file hands the families to the threads.

mod base;
mod cells;
mod choice;
mod cycles;
mod family;
pub(crate) mod journal;
mod outlook;
mod relation;
mod residues;
mod run;
mod shape;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

pub(crate) use self::base::FactorBase;
use self::choice::{Choice, Chooser};
use self::cycles::Graph;
use self::family::Family;
use self::journal::{Entry, Journal};
use self::outlook::Outlook;
use self::relation::Harvest;
pub(crate) use self::relation::Relation;
use self::shape::Shape;
use crate::arith::random::Random;
use crate::runtime::{Result, Workers, thread_count};

/// Threads repay their start from this size of D on.
const THREADS_FROM: f64 = 1e33;

/// From this size on, the end of the work is predicted.
const OUTLOOK_FROM: f64 = 1e55;

/// A thread gets at most so many families at a time. It then waits for the others for about half of one.
const MOST_FAMILIES_EACH: usize = 24;

/// Work that will take more seconds than this is announced, after it has been timed for so many.
const LONG_SECONDS: f64 = 40.0;
const TIMED_SECONDS: f64 = 2.0;

/// The linear algebra adds about this share to the time of the sieve.
const SHARE_OF_ALGEBRA: f64 = 0.25;

/// Shards together sieve this much more than should be needed, since one machine would have to make up a shortfall.
const SURPLUS_OF_SHARDS: f64 = 1.05;

/// The families whose numbers leave the remainder `index` modulo `count`.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl Share {
    const ALL: Self = Self { index: 0, count: 1 };
}

/// Gathers relations for 10^12 ≤ |D| ≤ 10^102. They depend neither on the number of threads nor on interruptions.
pub(crate) struct Sieve {
    pub(crate) base: FactorBase,
    pub(crate) relations: Vec<Relation>,
    shape: Shape,
    chooser: Chooser,
    /// The families with a forced prime have a sequence of their own, since threads and a journal change how far the other has come.
    forcing_chooser: Chooser,
    graph: Graph,
    outlook: Outlook,
    /// The number of the next family.
    next_family: u64,
    /// What has been sieved or read, and not yet needed.
    spare: VecDeque<Harvest>,
    journal: Option<Arc<dyn Journal>>,
    /// The families that the journal had.
    replayed: FxHashSet<u64>,
}

/// Times the families of one run, to say once how long the rest will take.
struct Timer {
    began: Instant,
    families: usize,
    has_spoken: bool,
}

impl Timer {
    fn new() -> Self {
        Self {
            began: Instant::now(),
            families: 0,
            has_spoken: false,
        }
    }

    fn forecast(&mut self, work: &'static str, families_left: f64, workers: &Workers) {
        let spent = self.began.elapsed().as_secs_f64();
        if self.has_spoken || spent < TIMED_SECONDS || self.families == 0 {
            return;
        }
        self.has_spoken = true;
        let seconds = spent + families_left * spent / self.families as f64;
        if seconds > LONG_SECONDS {
            workers.cancel.announce(work, seconds);
        }
    }
}

impl Sieve {
    /// For a base of at least 12 primes.
    pub(crate) fn new(base: FactorBase) -> Self {
        let shape = Shape::new(&base);
        Self {
            chooser: Chooser::new(&base, Random::default()),
            forcing_chooser: Chooser::new(&base, Random::seeded(1)),
            outlook: Outlook::new(base.primes[base.smooth - 1], shape.large_bound),
            shape,
            base,
            relations: Vec::new(),
            graph: Graph::default(),
            next_family: 0,
            spare: VecDeque::new(),
            journal: None,
            replayed: FxHashSet::default(),
        }
    }

    /// Takes what the journal has, and from now on keeps each family's numbers there.
    pub(crate) fn attach(&mut self, journal: &Arc<dyn Journal>, workers: &Workers) -> Result<()> {
        let mut harvests = Vec::new();
        journal.replay(&self.base.d, &mut |entry| {
            workers.report("reading relations", 0.0)?;
            let family = entry.family;
            let harvest = entry.harvest(&self.base)?;
            if self.replayed.insert(family) {
                self.outlook.count(&harvest);
                harvests.push((family, harvest));
            }
            Ok(())
        })?;
        harvests.sort_by_key(|&(family, _)| family);
        self.spare
            .extend(harvests.into_iter().map(|(_, harvest)| harvest));
        self.journal = Some(Arc::clone(journal));
        Ok(())
    }

    fn choose(&mut self, forced: Option<usize>, workers: &Workers) -> Result<Choice> {
        let chooser = match forced {
            Some(_) => &mut self.forcing_chooser,
            None => &mut self.chooser,
        };
        chooser.choose(&self.base, &self.shape, forced, &workers.cancel)
    }

    /// Sieves the next `count` families of a share that the journal does not have. `done` is the progress to report.
    fn sieve(
        &mut self,
        count: usize,
        share: Share,
        done: f64,
        workers: &Workers,
    ) -> Result<Vec<Harvest>> {
        let mut jobs = Vec::new();
        while jobs.len() < count {
            let family = self.next_family;
            self.next_family += 1;
            let choice = self.choose(None, workers)?;
            if family % share.count == share.index && !self.replayed.contains(&family) {
                jobs.push((family, choice));
            }
        }
        // Where one family would give much of what is needed, its relations would be too much alike.
        let quota = self.base.smooth / 12 + 4;
        let work = |(family, choice): &(u64, Choice)| {
            let watch = || workers.report("sieving", done);
            let harvest = Family::new(&self.base, &self.shape, choice).harvest(quota, watch)?;
            if let Some(journal) = &self.journal {
                journal.record(&self.base.d, &Entry::of(*family, &harvest, &self.base))?;
            }
            Ok(harvest)
        };
        let harvests = workers.map(&jobs, self.shape.size > THREADS_FROM, work)?;
        let harvests = harvests.into_iter().collect::<Result<Vec<_>>>()?;
        for harvest in &harvests {
            self.outlook.count(harvest);
        }
        Ok(harvests)
    }

    /// How many families to sieve at once, when about so many are still needed.
    fn batch(&self, families_left: f64, timer: &Timer, workers: &Workers) -> usize {
        if self.shape.size <= THREADS_FROM {
            return 1;
        }
        let threads = thread_count(workers.threads);
        // The first batches are short, so that the forecast comes early.
        let most = MOST_FAMILIES_EACH.min(timer.families / threads / 2 + 1);
        threads * ((families_left / 2.0) as usize / threads).clamp(1, most)
    }

    /// The families that are still needed for `count` relations, as far as can be told.
    fn families_left(&self, count: usize) -> f64 {
        let families = self.outlook.families as f64;
        let found = self.relations.len() as f64;
        // Relations come ever faster, so this is too much, but by the end not more than four times.
        let at_this_rate = (count as f64 - found) * families / (found + 1.0);
        let predicted = (self.shape.size > OUTLOOK_FROM).then(|| self.outlook.families_for(count));
        match predicted.flatten() {
            Some(all) if 10 * self.relations.len() < 9 * count => {
                (all - families).max(0.03 * families)
            }
            _ => at_this_rate / 2.0,
        }
    }

    /// Goes on until there are `count` relations.
    pub(crate) fn gather(&mut self, count: usize, workers: &Workers) -> Result<()> {
        let mut timer = Timer::new();
        while self.relations.len() < count {
            if let Some(harvest) = self.spare.pop_front() {
                workers.cancel.check()?;
                self.graph.add(harvest, &mut self.relations);
                continue;
            }
            let left = self.families_left(count);
            let all = self.outlook.families as f64 + left;
            timer.forecast("this field", left + SHARE_OF_ALGEBRA * all, workers);
            let batch = self.batch(left, &timer, workers);
            let harvests = self.sieve(batch, Share::ALL, 1.0 - left / all, workers)?;
            self.spare.extend(harvests);
            timer.families += batch;
        }
        Ok(())
    }

    /// Does a share of the work for `count` relations, for the journal alone.
    pub(crate) fn gather_share(
        &mut self,
        share: Share,
        count: usize,
        workers: &Workers,
    ) -> Result<()> {
        self.spare.clear();
        let is_own = |&&family: &&u64| family % share.count == share.index;
        let replayed = self.replayed.iter().filter(is_own).count();
        let mut timer = Timer::new();
        loop {
            let done = (replayed + timer.families) as f64;
            let all = self.outlook.families_for(count);
            let own = all.map_or(done + 1.0, |all| {
                SURPLUS_OF_SHARDS * all / share.count as f64
            });
            if done >= own {
                return Ok(());
            }
            timer.forecast("this shard", own - done, workers);
            let batch = self.batch(own - done, &timer, workers);
            self.sieve(batch, share, done / own, workers)?;
            timer.families += batch;
        }
    }

    /// Finds for each of these primes a new relation in which its exponent is odd.
    pub(crate) fn cover(&mut self, mut indices: Vec<usize>, workers: &Workers) -> Result<()> {
        let total = indices.len();
        while !indices.is_empty() {
            let share = 1.0 - indices.len() as f64 / total as f64;
            let mut choices = Vec::new();
            for &index in indices.iter().rev().take(64) {
                choices.push(self.choose(Some(index), workers)?);
            }
            let watch = || workers.report("seeking rare primes", share);
            let work =
                |choice: &Choice| Family::new(&self.base, &self.shape, choice).harvest(1, watch);
            let start = self.relations.len();
            for harvest in workers.map(&choices, self.shape.size > THREADS_FROM, work)? {
                self.graph.add(harvest?, &mut self.relations);
            }
            for relation in &self.relations[start..] {
                // Each relation serves one prime, the rarest.
                let odd = relation
                    .odd_indices()
                    .into_iter()
                    .map(|index| index as usize);
                let served = odd.filter(|index| indices.contains(index)).max();
                indices.retain(|&index| Some(index) != served);
            }
        }
        Ok(())
    }

    /// The primes that have an odd exponent in no relation.
    pub(crate) fn uncovered(&self) -> Vec<usize> {
        let mut is_covered = vec![false; self.base.primes.len()];
        for index in self.relations.iter().flat_map(Relation::odd_indices) {
            is_covered[index as usize] = true;
        }
        (0..is_covered.len())
            .filter(|&index| !is_covered[index])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;
    use crate::arith::primes::primes;

    /// The journal's reader finds each ideal from B alone, and multiplies each norm out.
    fn numbers_are_as_they_are_read(d: &IBig, quota: usize) {
        let size = FactorBase::best_size(d);
        let workers = Workers::default();
        let mut sieve = Sieve::new(FactorBase::new(d, primes(), |count, _| count == size));
        let choice = sieve.choose(None, &workers).unwrap();
        let found = Family::new(&sieve.base, &sieve.shape, &choice)
            .harvest(quota, || Ok(()))
            .unwrap();
        let read = Entry::of(0, &found, &sieve.base)
            .harvest(&sieve.base)
            .unwrap();
        assert_eq!(found.numbers.len(), read.numbers.len());
        assert!(found.numbers.iter().any(|number| number.large[1] > 1));
        for (own, again) in found.numbers.iter().zip(&read.numbers) {
            let mut powers = found.powers(own).to_vec();
            powers.sort_unstable();
            assert_eq!(powers, read.powers(again));
            assert_eq!((own.large, own.negative), (again.large, again.negative));
        }
    }

    #[test]
    fn each_number_has_the_ideal_that_its_b_gives() {
        for sign in [1, -1] {
            let d = IBig::from(10).pow(54) * sign + 57;
            numbers_are_as_they_are_read(&d, 100);
        }
    }

    #[test]
    #[ignore = "a long sweep"]
    fn values_of_more_than_two_words_are_factored_rightly() {
        for (digits, sign) in [(78, 1), (90, -1), (100, 1)] {
            let d = IBig::from(10).pow(digits) * sign + 57;
            numbers_are_as_they_are_read(&d, 2);
        }
    }

    #[test]
    fn relations_multiply_out_to_their_norms() {
        for d in [
            -10i128.pow(13) - 3,
            10i128.pow(18) + 9,
            -4 * (10i128.pow(30) + 57),
        ] {
            let d = IBig::from(d);
            let size = FactorBase::best_size(&d);
            let mut sieve = Sieve::new(FactorBase::new(&d, primes(), |count, _| count == size));
            let rare = primes()
                .skip(20_000)
                .find_map(|p| sieve.base.include(p))
                .unwrap();
            sieve.gather(rare + 20, &Workers::default()).unwrap();
            sieve.cover(sieve.uncovered(), &Workers::default()).unwrap();
            assert!(sieve.uncovered().is_empty());
            for relation in &sieve.relations {
                let mut norm = IBig::ONE;
                for b in &relation.numbers {
                    norm *= (b * b - &d) / 4;
                }
                let mut product = relation
                    .large
                    .iter()
                    .map(|&q| IBig::from(q).pow(2))
                    .product::<IBig>();
                for &(index, exponent) in &relation.factors {
                    let p = IBig::from(sieve.base.primes[index as usize]);
                    product *= p.pow(exponent.unsigned_abs() as usize);
                }
                assert_eq!(norm, if relation.negative { -product } else { product });
            }
        }
    }
}
