//! The cycles of reduced ideals themselves, and what Lakein observed about them.

use std::cell::RefCell;

use super::classes::{Class, ClassGroup, Classes};
use super::extension::{Extension, Ideal};
use super::field::RelativeQuadratic;
use super::prime::{Prime, Primes};
use super::ring::Element;
use super::unit::Unit;
use crate::algebra::groups::group::Group;
use crate::algebra::groups::structure::basis;
use crate::runtime::{Cancel, Error, Result};

/// All cycles of a field with a norm this large have tens of thousands of ideals.
const LISTING_LIMIT: u64 = 10u64.pow(10);

/// A cycle of Hurwitz's continued fraction.
pub(crate) struct ListedCycle {
    /// Its class, as exponents of the generators of the class group.
    pub(crate) class: Vec<u64>,
    /// The a and b of each ideal [a, b + Ω], with a normalised. It starts at the least.
    pub(crate) ideals: Vec<[String; 2]>,
}

impl Extension {
    /// Lakein's notation for an ideal.
    fn notation(&self, Ideal { a, b }: Ideal) -> [String; 2] {
        [self.ring.normalised(a), (b - self.e).over(2).unwrap_or(b)]
            .map(|part| self.ring.spell(part))
    }

    /// The primitive ideals of norm up to `bound`.
    fn primitive_ideals(&self, primes: &[Prime], bound: i64) -> Vec<Ideal> {
        let norm = |ideal: Ideal| self.ring.norm(ideal.a);
        let (mut all, mut extendable) = (vec![self.unit_ideal()], vec![self.unit_ideal()]);
        for prime in primes.iter().filter_map(|prime| self.prime_ideal(prime)) {
            let ramified = self.ring.remainder(self.delta, prime.a) == Element::ZERO;
            let factors = [
                prime,
                Ideal {
                    a: prime.a,
                    b: -prime.b,
                },
            ];
            extendable.retain(|&ideal| norm(ideal) * norm(prime) <= bound);
            let known = all.len();
            for (&start, &factor) in extendable.iter().flat_map(|start| {
                factors[..2 - usize::from(ramified)]
                    .iter()
                    .map(move |factor| (start, factor))
            }) {
                let next = |&ideal: &Ideal| {
                    (!ramified && norm(ideal) * norm(prime) <= bound)
                        .then(|| self.multiply(ideal, factor))
                };
                all.extend(std::iter::successors(
                    Some(self.multiply(start, factor)),
                    next,
                ));
            }
            extendable.extend(&all[known..]);
        }
        all
    }

    /// How many complete quotients of an ideal, the first always among them, come before the period.
    fn preperiod(&self, ideal: Ideal, is_periodic: impl Fn(Ideal) -> bool) -> usize {
        let mut expansion = self.expand(ideal);
        let mut length = 0;
        while length == 0 || !is_periodic(expansion.ideal) {
            self.step(&mut expansion);
            length += 1;
        }
        length
    }
}

/// The invariant factors of the class group, and every cycle, by class.
pub(crate) fn list_cycles(
    field: &RelativeQuadratic,
    cancel: &Cancel,
) -> Result<(Vec<u64>, Vec<ListedCycle>)> {
    if field.discriminant_norm() > LISTING_LIMIT {
        return Err(Error::Limit(
            "there are too many cycles to list: the limit on the relative discriminant's norm is 10^10".into(),
        ));
    }
    let (extension, mut primes) = (field.extension(), Primes::default());
    let mut classes = Classes::new(extension);
    let generating = classes.complete(
        primes.up_to(&extension.ring, extension.gauss_bound()),
        cancel,
    )?;
    let bound = extension.reduced_bound();
    for ideal in extension.primitive_ideals(primes.up_to(&extension.ring, bound as u64), bound) {
        classes.class_of(ideal);
    }

    let h = classes.representatives.len();
    let group = ClassGroup(RefCell::new(classes));
    let (structure, generators) = basis(&group, h as u64, || generating.iter().copied(), cancel)?;
    let mut labelled: Vec<(Class, Vec<u64>)> = vec![(0, Vec::new())];
    let orders = structure.word_factors().unwrap_or_default();
    for (generator, &order) in generators.iter().zip(orders) {
        let coset = |(class, exponents): &(Class, Vec<u64>)| {
            let powers =
                std::iter::successors(Some(*class), |class| Some(group.compose(class, generator)));
            powers
                .zip(0..order)
                .map(|(class, exponent)| (class, [&exponents[..], &[exponent]].concat()))
                .collect::<Vec<_>>()
        };
        labelled = labelled.iter().flat_map(coset).collect();
    }
    labelled.sort();

    let classes = group.0.borrow();
    let listed = classes.cycles().map(|(cycle, class)| {
        let mut ideals: Vec<Ideal> = cycle.ideals().collect();
        let first = (0..ideals.len()).min_by_key(|&index| {
            (
                extension.ring.norm(ideals[index].a),
                extension.name(ideals[index]),
            )
        });
        ideals.rotate_left(first.unwrap_or(0));
        ListedCycle {
            class: labelled[class as usize].1.clone(),
            ideals: ideals
                .into_iter()
                .map(|ideal| extension.notation(ideal))
                .collect(),
        }
    });
    let mut listed: Vec<ListedCycle> = listed.collect();
    listed.sort_by(|x, y| (&x.class, &x.ideals).cmp(&(&y.class, &y.ideals)));
    Ok((orders.to_vec(), listed))
}

/// The quantities of section 4 of Lakein's paper, for one field.
pub(crate) struct Observation {
    pub(crate) class_number: u64,
    /// Which power of the fundamental unit the principal period gives.
    pub(crate) unit_power: u32,
    /// The orders of the classes over the least split primes, up to the Gauss bound, that are not norms in the principal
    /// period. There are two such primes if they are conjugate.
    pub(crate) least_prime_orders: Vec<u64>,
    /// The longest preperiod of a prime ideal up to the Gauss bound, if that was asked for.
    pub(crate) preperiod: usize,
}

pub(crate) fn observe(
    field: &RelativeQuadratic,
    primes: &mut Primes,
    with_preperiods: bool,
    cancel: &Cancel,
) -> Result<Observation> {
    let extension = field.extension();
    let (ring, mut classes) = (extension.ring, Classes::new(extension));
    let primes = primes.up_to(&ring, extension.gauss_bound());
    classes.complete(primes, cancel)?;
    let class_number = classes.representatives.len() as u64;
    let split = || {
        primes
            .iter()
            .filter(|prime| ring.remainder(extension.delta, prime.pi) != Element::ZERO)
            .filter_map(|prime| extension.prime_ideal(prime))
    };

    let mut least_prime_orders = Vec::new();
    if class_number > 1 {
        let in_period = |ideal: &Ideal| {
            classes
                .principal_cycle()
                .ideals()
                .any(|other| ring.normalised(other.a) == ideal.a)
        };
        let least: Vec<Ideal> = split().filter(|ideal| !in_period(ideal)).take(2).collect();
        for &ideal in least
            .iter()
            .filter(|ideal| ring.norm(ideal.a) == ring.norm(least[0].a))
        {
            let class = classes.class_of(ideal);
            let powers = std::iter::successors(Some(class), |&power| {
                (power != 0).then(|| classes.product(power, class))
            });
            least_prime_orders.push(powers.count() as u64);
        }
    }

    let mut preperiod = 0;
    if with_preperiods {
        let ideals: Vec<Ideal> = split()
            .flat_map(|ideal| {
                [
                    ideal,
                    Ideal {
                        a: ideal.a,
                        b: -ideal.b,
                    },
                ]
            })
            .collect();
        ideals.iter().for_each(|&ideal| _ = classes.class_of(ideal));
        let key = |ideal: Ideal| (ring.normalised(ideal.a), ideal.b);
        let periodic: rustc_hash::FxHashSet<_> = classes
            .cycles()
            .flat_map(|(cycle, _)| cycle.ideals())
            .map(key)
            .collect();
        preperiod = ideals
            .iter()
            .map(|&ideal| extension.preperiod(ideal, |other| periodic.contains(&key(other))))
            .max()
            .unwrap_or(0);
    }
    let unit_power = Unit::new(&extension, classes.principal_cycle(), &classes.units).cycle_power();
    Ok(Observation {
        class_number,
        unit_power,
        least_prime_orders,
        preperiod,
    })
}
