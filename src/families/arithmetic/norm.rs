//! The integers of a given norm, up to the units of norm 1.
//!
//! Such an integer generates an ideal of that norm, and the ideal decides it up to those units. So the ideals of the norm
//! are listed by their classes, and each principal one is asked for a generator with the right sign.

use std::rc::Rc;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::Arithmetic;
use crate::arith::big_factor::factor_into_primes;
use crate::arith::modular::gcd;
use crate::arith::power::power;
use crate::arith::root_classes::RootClasses;
use crate::class_group::classes::Classes;
use crate::class_group::compact::Compact;
use crate::families::quadratic::BinaryForm;
use crate::ring::ideal::Ideal;
use crate::runtime::{Error, Result, Workers};

/// The most ideals of the norm, and the most principal ones or of one prime power.
const MOST_IDEALS: f64 = 1e8;
const MOST_KEPT: usize = 100_000;

/// Why no integer has a norm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    NoIdeal,
    NotPrincipal,
    Sign,
}

/// An ideal with its class. Most are never needed, so it is kept as a product of powers.
#[derive(Clone)]
struct Classed {
    powers: Vec<(Rc<Ideal>, u32)>,
    class: Vec<UBig>,
}

fn too_many() -> Error {
    Error::Limit(format!(
        "there are too many ideals of this norm: the limit is {MOST_IDEALS:e}, and {MOST_KEPT} that are principal or over one prime"
    ))
}

fn sum_of_classes(first: &[UBig], second: &[UBig], classes: &Classes) -> Vec<UBig> {
    let terms = first.iter().zip(second).zip(classes.orders());
    terms.map(|((x, y), order)| (x + y) % order).collect()
}

struct Search<'a> {
    ring: &'a Arithmetic,
    classes: &'a Classes,
    workers: &'a Workers,
}

impl Search<'_> {
    fn classed(&self, ideal: Ideal) -> Result<Classed> {
        Ok(Classed {
            class: self.classes.class(&ideal, self.workers)?,
            powers: vec![(Rc::new(ideal), 1)],
        })
    }

    /// The invertible ideals of norm p^exponent, for a p that divides the conductor of a quadratic order. They are the
    /// multiples of those of primitive forms.
    fn at_conductor(&self, p: &UBig, exponent: u32) -> Result<Vec<Classed>> {
        let d = &self.ring.integers().discriminant;
        let two = UBig::from(2u8);
        let mut found = Vec::new();
        for of_content in 0..=exponent / 2 {
            let of_a = exponent - 2 * of_content;
            let a = p.pow(of_a as usize);
            let of_four_a = if *p == two {
                vec![(two.clone(), of_a + 2)]
            } else {
                vec![(two.clone(), 2), (p.clone(), of_a)]
            };
            let roots = RootClasses::new(&[-d, IBig::ZERO, IBig::ONE], &of_four_a, MOST_KEPT);
            let RootClasses { residues, period } = roots.ok_or_else(too_many)?;
            // The ideal depends on b modulo 2a.
            let lifts = &a * 2u8 / &period;
            let content = p.pow(of_content as usize).into();
            for residue in residues {
                let primitive_form = |lift: usize| {
                    let form = BinaryForm::completed(
                        a.clone().into(),
                        (&residue + &period * lift).into(),
                        d,
                    );
                    form.is_primitive().then_some(form)
                };
                // c is a quadratic polynomial in the lift. So p divides it always, if it does three times in a row.
                if (0..3).find_map(primitive_form).is_none() {
                    continue;
                }
                let lifts = usize::try_from(&lifts)
                    .ok()
                    .filter(|&lifts| lifts <= 4 * MOST_KEPT);
                for form in (0..lifts.ok_or_else(too_many)?).filter_map(primitive_form) {
                    found.push(form.ideal(&self.ring.ideals).scaled(&content));
                }
            }
            if found.len() > MOST_KEPT {
                return Err(too_many());
            }
        }
        found.into_iter().map(|ideal| self.classed(ideal)).collect()
    }

    /// Adds to `found` the multiples of an ideal by the products of these primes that have the norm p^exponent. Each prime
    /// comes with its degree.
    fn multiples(
        &self,
        ideal: &Classed,
        primes: &[(Classed, u32)],
        exponent: u32,
        found: &mut Vec<Classed>,
    ) -> Result<()> {
        self.workers.cancel.check()?;
        let Some(((prime, degree), others)) = primes.split_first() else {
            found.push(ideal.clone());
            return if found.len() > MOST_KEPT {
                Err(too_many())
            } else {
                Ok(())
            };
        };
        let step_of_others = others
            .iter()
            .fold(0, |common, &(_, degree)| gcd(common, degree.into()));
        let mut multiple = ideal.clone();
        multiple.powers.push((Rc::clone(&prime.powers[0].0), 0));
        for times in 0..=exponent / degree {
            let rest = exponent - times * degree;
            if u64::from(rest).is_multiple_of(step_of_others) {
                multiple.powers[ideal.powers.len()].1 = times;
                self.multiples(&multiple, others, rest, found)?;
            }
            multiple.class = sum_of_classes(&multiple.class, &prime.class, self.classes);
        }
        Ok(())
    }

    /// The invertible ideals of norm p^exponent.
    fn at_prime(&self, p: &UBig, exponent: u32) -> Result<Vec<Classed>> {
        let ideals = &self.ring.ideals;
        let primes = ideals.primes_above(&self.ring.decomposition, p, self.workers)?;
        if primes
            .iter()
            .any(|prime| ideals.check_invertible(prime).is_err())
        {
            return self.at_conductor(p, exponent);
        }
        // The primes of high degree go first, so that few choices lead nowhere.
        let mut with_degrees = Vec::new();
        for prime in primes.into_iter().rev() {
            let diagonal = prime.basis().iter().enumerate().map(|(k, row)| &row[k]);
            let degree = diagonal.filter(|entry| !entry.is_one()).count() as u32;
            if degree <= exponent {
                with_degrees.push((self.classed(prime)?, degree));
            }
        }
        let mut found = Vec::new();
        if !with_degrees.is_empty() {
            self.multiples(
                &self.classed(ideals.whole())?,
                &with_degrees,
                exponent,
                &mut found,
            )?;
        }
        Ok(found)
    }

    fn product(&self, chosen: &[&Classed]) -> Ideal {
        let ideals = &self.ring.ideals;
        let multiply = |first: &Ideal, second: &Ideal| ideals.mul(first, second);
        let powers = chosen.iter().flat_map(|classed| &classed.powers);
        let factors =
            powers.filter_map(|(ideal, exponent)| power(&**ideal, &u64::from(*exponent), multiply));
        factors.fold(ideals.whole(), |product, factor| {
            multiply(&product, &factor)
        })
    }

    /// Adds to `found` the principal products of the `chosen` ideals, whose class is given, with one ideal from each list.
    fn principal_products<'a>(
        &self,
        chosen: &mut Vec<&'a Classed>,
        class: &[UBig],
        lists: &'a [Vec<Classed>],
        found: &mut Vec<Vec<&'a Classed>>,
    ) -> Result<()> {
        let Some((list, later)) = lists.split_first() else {
            if class.iter().all(UBig::is_zero) {
                found.push(chosen.clone());
            }
            return if found.len() > MOST_KEPT {
                Err(too_many())
            } else {
                Ok(())
            };
        };
        self.workers.cancel.check()?;
        for next in list {
            chosen.push(next);
            self.principal_products(
                chosen,
                &sum_of_classes(class, &next.class, self.classes),
                later,
                found,
            )?;
            chosen.pop();
        }
        Ok(())
    }
}

impl Arithmetic {
    /// The elements of an invertible ideal whose norm is n ≠ 0 times the ideal's, one for each class under the units of norm 1.
    pub(crate) fn with_norm(
        &self,
        classes: &Classes,
        within: &Ideal,
        n: &IBig,
        workers: &Workers,
    ) -> Result<Result<Vec<Compact>, Obstacle>> {
        let search = Search {
            ring: self,
            classes,
            workers,
        };
        let mut lists = Vec::new();
        for (p, exponent) in factor_into_primes(n.unsigned_abs(), workers)? {
            // One prime with no ideal settles the matter, even if another has too many.
            match search.at_prime(&p, exponent) {
                Ok(list) if list.is_empty() => return Ok(Err(Obstacle::NoIdeal)),
                list => lists.push(list),
            }
        }
        let lists: Vec<Vec<Classed>> = lists.into_iter().collect::<Result<_>>()?;
        if lists.iter().map(|list| list.len() as f64).product::<f64>() > MOST_IDEALS {
            return Err(too_many());
        }
        let within = search.classed(within.clone())?;
        let mut principal = Vec::new();
        search.principal_products(&mut vec![&within], &within.class, &lists, &mut principal)?;
        if principal.is_empty() {
            return Ok(Err(Obstacle::NotPrincipal));
        }
        let mut elements = Vec::new();
        for (done, chosen) in principal.iter().enumerate() {
            workers
                .cancel
                .report_item("finding generators", done, principal.len())?;
            elements.extend(classes.generator_with_sign(
                &search.product(chosen),
                n.sign(),
                workers,
            )?);
        }
        Ok(if elements.is_empty() {
            Err(Obstacle::Sign)
        } else {
            Ok(elements)
        })
    }
}
