//! A quadratic order whose discriminant may be too large for words.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::base::{Keeper, Sieving};
use crate::arith::big_factor::{BigFactors, divisors_from_relations, factor_big};
use crate::arith::quadratic_sieve::Share;
use crate::arith::quadratic_sieve::journal::Journal;
use crate::arith::squarefree::SquareClass;
use crate::class_group::Request;
use crate::families::quadratic::discriminant::{Discriminant, within_limit};
use crate::families::quadratic::method::check_provable;
use crate::families::quadratic::order::{
    Derived, QuadraticOrder, check_shape, conductor_loses_a_two, field_discriminant,
};
use crate::runtime::{Error, Result, Workers};

/// The digits of the largest discriminant.
pub(crate) const MOST_DIGITS: usize = 100;

/// The digits of the largest negative discriminant that has bounds on its class number.
const MOST_BOUNDED_DIGITS: usize = 10_000;

/// A radicand is factored as it is read, with no progress shown. Up to so many digits that takes less than a minute.
const MOST_RADICAND_DIGITS: usize = 70;

/// When relations leave a discriminant unfactored, so many more are gathered.
const RELATIONS_FOR_SQUARES: usize = 32;

/// A non-square D ≡ 0, 1 mod 4 with −10^10000 ≤ D ≤ 10^100.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LargeOrder {
    pub(super) value: IBig,
    factoring: Derived<Arc<Factoring>>,
}

/// What factoring the discriminant has given. That may take as long as the class group, so it waits until it is needed.
#[derive(Default)]
struct Factoring {
    /// The factors of the conductor.
    conductor: OnceLock<BigFactors>,
    /// Whether those can be had without the relations of the class group.
    is_easy: OnceLock<bool>,
    /// The relations that it took, until the search for the class group takes them over.
    sieving: Mutex<Option<Sieving>>,
}

impl Factoring {
    fn kept_sieving(&self) -> MutexGuard<'_, Option<Sieving>> {
        self.sieving.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Factoring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.conductor.fmt(f)
    }
}

pub(crate) fn has_at_most_digits(discriminant: &IBig, digits: usize) -> bool {
    i128::try_from(discriminant).is_ok()
        || discriminant.unsigned_abs() <= UBig::from(10u8).pow(digits)
}

impl LargeOrder {
    pub(crate) fn new(value: &IBig) -> Result<Self> {
        check_shape(value)?;
        let order = Self {
            value: value.clone(),
            factoring: Derived(Arc::default()),
        };
        if order.is_real() || !has_at_most_digits(value, MOST_BOUNDED_DIGITS) {
            order.check_solvable()?;
        }
        Ok(order)
    }

    pub(super) fn check_solvable(&self) -> Result<()> {
        if has_at_most_digits(&self.value, MOST_DIGITS) {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "the discriminant is too large: the limit for quadratic fields is |D| <= 10^{MOST_DIGITS}, and for the column class_number_bounds alone -10^{MOST_BOUNDED_DIGITS} <= D < 0, where D is typed as an integer that is 0 or 1 modulo 4"
        )))
    }

    /// The ring of integers of Q(√m), for an integer m that only the relations of a class group can factor.
    pub(crate) fn of_hard_radicand(m: &IBig) -> Result<Self> {
        let d = field_discriminant(m.clone());
        if !has_at_most_digits(m, MOST_RADICAND_DIGITS) {
            let advice = if has_at_most_digits(&d, MOST_DIGITS) {
                format!(
                    "; give the discriminant instead, which is {d} if the radicand is squarefree"
                )
            } else {
                String::new()
            };
            return Err(Error::Limit(format!(
                "the radicand is too large to factor: the limit is {MOST_RADICAND_DIGITS} digits, after squares and small primes{advice}"
            )));
        }
        let order = Self::new(&d)?;
        if order.factor(None, &Workers::default())?.is_empty() {
            return Ok(order);
        }
        Ok(Self::trusted(order.fundamental(), Vec::new()))
    }

    /// For a discriminant whose conductor is known.
    pub(super) fn trusted(value: IBig, factors: BigFactors) -> Self {
        let factoring = Factoring {
            conductor: factors.into(),
            is_easy: true.into(),
            sieving: Mutex::default(),
        };
        Self {
            value,
            factoring: Derived(Arc::new(factoring)),
        }
    }

    pub(in crate::families::quadratic) fn of_word(order: &Discriminant) -> Result<Self> {
        let factors = factor_big(order.conductor().into(), &[], false, &Workers::default())?;
        Ok(Self::trusted(order.value().into(), factors))
    }

    /// The ring of integers of Q(√m), for m in a class other than the squares.
    pub(crate) fn of_field(radicand: &SquareClass) -> Result<Self> {
        let order = Self::new(&field_discriminant(radicand.value()))?;
        order.check_solvable()?;
        Ok(Self::trusted(order.value, Vec::new()))
    }

    pub(super) fn is_real(&self) -> bool {
        self.value > IBig::ZERO
    }

    /// The sieve that factoring has left, or else a new one.
    pub(super) fn sieving(&self, journal: Keeper, workers: &Workers) -> Result<Sieving> {
        let left = self.factoring.0.kept_sieving().take();
        left.map_or_else(|| Sieving::new(&self.value, journal, workers), Ok)
    }

    /// Sieves a share of the relations, for the journal alone.
    pub(in crate::families::quadratic) fn gather_share(
        &self,
        share: Share,
        journal: &Arc<dyn Journal>,
        request: &Request,
    ) -> Result<()> {
        self.check_solvable()?;
        let workers = request.workers();
        self.factor_easily(&workers)?;
        // An order's group will come from its field's.
        let d = self.fundamental();
        if within_limit(&d).is_ok() {
            return journal.replay(&d, &mut |_| Ok(()));
        }
        check_provable(u128::MAX, request.proof)?;
        let mut sieving = Sieving::new(&d, Some(journal), &workers)?;
        sieving.sieve.gather_share(share, sieving.quota(), &workers)
    }

    /// Factors a discriminant that has no easy factors. The relations of its class group are congruences of squares too, so this
    /// costs little beside that group.
    fn factor_by_relations(&self, journal: Keeper, workers: &Workers) -> Result<BigFactors> {
        let size = (&self.value).unsigned_abs();
        let mut sieving = self.sieving(journal, workers)?;
        let mut count = sieving.quota();
        let mut hints = Vec::new();
        loop {
            count = count.max(sieving.sieve.relations.len()) + RELATIONS_FOR_SQUARES;
            sieving.sieve.gather(count, workers)?;
            hints.extend(divisors_from_relations(
                &sieving.sieve,
                &size,
                &workers.cancel,
            )?);
            match factor_big(size.clone(), &hints, false, workers) {
                Err(Error::Limit(_)) => {}
                outcome => {
                    *self.factoring.0.kept_sieving() = Some(sieving);
                    return outcome;
                }
            }
        }
    }

    /// Finds the conductor if that takes some seconds at most, and says whether it does.
    pub(super) fn factor_easily(&self, workers: &Workers) -> Result<bool> {
        if let Some(&is_easy) = self.factoring.0.is_easy.get() {
            return Ok(is_easy);
        }
        let factors = self
            .check_solvable()
            .and_then(|()| factor_big((&self.value).unsigned_abs(), &[], false, workers));
        let is_easy = match factors {
            Err(Error::Limit(_)) => false,
            outcome => {
                self.keep_conductor(outcome?);
                true
            }
        };
        Ok(*self.factoring.0.is_easy.get_or_init(|| is_easy))
    }

    fn is_easily_factored(&self) -> bool {
        self.factor_easily(&Workers::default()).unwrap_or(false)
    }

    /// The factors of the conductor.
    pub(super) fn factor(&self, journal: Keeper, workers: &Workers) -> Result<&BigFactors> {
        self.factor_easily(workers)?;
        if let Some(factors) = self.factoring.0.conductor.get() {
            return Ok(factors);
        }
        self.check_solvable()?;
        Ok(self.keep_conductor(self.factor_by_relations(journal, workers)?))
    }

    /// From the factors of the discriminant.
    fn keep_conductor(&self, mut factors: BigFactors) -> &BigFactors {
        for (p, exponent) in &mut factors {
            *exponent /= 2;
            if *p == UBig::from(2u8) && conductor_loses_a_two(self.value.clone(), *exponent) {
                *exponent -= 1;
            }
        }
        factors.retain(|&(_, exponent)| exponent > 0);
        self.factoring.0.conductor.get_or_init(|| factors)
    }

    pub(crate) fn conductor_factors(&self, request: &Request) -> Result<&BigFactors> {
        self.factor(request.journal.as_ref(), &request.workers())
    }
}

impl QuadraticOrder for LargeOrder {
    type Integer = IBig;

    fn value(&self) -> IBig {
        self.value.clone()
    }

    fn index(&self) -> UBig {
        let factors = self
            .is_factored()
            .then(|| self.factoring.0.conductor.get())
            .flatten();
        let powers = factors
            .into_iter()
            .flatten()
            .map(|(p, exponent)| p.pow(*exponent as usize));
        powers.product()
    }

    fn is_maximal(&self) -> bool {
        self.is_factored() && self.index().is_one()
    }

    fn is_factored(&self) -> bool {
        self.is_easily_factored() || self.factoring.0.conductor.get().is_some()
    }

    fn is_named_by_radical(&self) -> bool {
        self.is_easily_factored() && self.is_maximal()
    }

    fn fundamental(&self) -> IBig {
        &self.value / self.index().sqr()
    }
}
