//! Gathers all that a checker needs to prove a ring of integers and its class group. `docs/methods/certificates.md` has the format.
//!
//! `field` shows that the polynomial is irreducible, and `primality` that numbers are prime. A `listing` holds the prime ideals
//! that have names. `descents` reach the bound from the factor base, `rows` take the relations to their Smith form, and `symbols`
//! show that nothing is lost. `size` says beforehand whether all that will fit.

mod descents;
mod field;
mod listing;
mod primality;
mod rows;
mod size;
mod subject;
mod symbols;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

pub(crate) use self::descents::{Descent, Descents};
pub(crate) use self::field::{Basis, Irreducibility};
pub(crate) use self::listing::ListedIdeal;
use self::listing::Listing;
pub(crate) use self::primality::Primality;
use self::rows::Rows;
pub(crate) use self::rows::{Derived, Terms};
pub(crate) use self::size::{Bound, check_text};
pub(crate) use self::subject::Subject;
pub(crate) use self::symbols::Symbol;
use self::symbols::Tested;
use super::compact::compact_units;
use super::search::{Presented, from_nothing, with_class_number};
use crate::algebra::lattices::wide::bit_length;
use crate::algebra::matrices::linear::Vector;
use crate::arith::big_factor::factor_into_primes;
use crate::arith::primes::primes;
use crate::ring::element::{FieldElement, Powers};
use crate::ring::integers::Torsion;
use crate::ring::{Centres, centres, root_bits};
use crate::runtime::{Result, Workers};

/// A unit is multiplied out if the logarithm of its largest conjugate is below this. Its factors then need no prime ideals.
const MOST_HEIGHT: f64 = 100.0;

/// Relations that present the class group, with fundamental units and their regulator. All that may rest on GRH.
pub(crate) struct Found {
    presented: Presented,
    units: Vec<Powers>,
    regulator: f64,
}

impl Found {
    /// By the general method, in degree 3 or more.
    pub(crate) fn from_nothing(subject: &Subject, workers: &Workers) -> Result<Self> {
        let integers = &subject.ideals.integers;
        let (presented, units) =
            from_nothing(subject.decomposition, Torsion::of(integers).order, workers)?;
        let mut exact = Vec::new();
        for unit in compact_units(integers, &units.logarithms, workers)? {
            if unit.height > MOST_HEIGHT {
                exact.push(unit.powers());
                continue;
            }
            let one = FieldElement::rational(integers.degree(), 1);
            let step = |product: FieldElement, factor| {
                product
                    .mul(&product, &integers.algebra)
                    .mul(factor, &integers.algebra)
            };
            exact.push(vec![(unit.factors.iter().fold(one, step), IBig::ONE)]);
        }
        Ok(Self {
            presented,
            units: exact,
            regulator: units.regulator().to_f64(),
        })
    }

    /// For a field whose family has given all but the relations.
    pub(crate) fn with_class_number(
        subject: &Subject,
        h: &UBig,
        units: Vec<Powers>,
        regulator: f64,
        workers: &Workers,
    ) -> Result<Self> {
        /// A base that misses a larger factor of h is as good as impossible, and would only make the search for symbols fail.
        const MOST_SATURATED: u64 = 1 << 20;
        let factors = factor_into_primes(h.clone(), workers)?;
        let primes = factors.iter().filter_map(|(p, _)| u64::try_from(p).ok());
        let small: Vec<u64> = primes.filter(|&p| p < MOST_SATURATED).collect();
        let torsion = Torsion::of(&subject.ideals.integers).order;
        Ok(Self {
            presented: with_class_number(subject.decomposition, h, torsion, &small, workers)?,
            units,
            regulator,
        })
    }
}

/// The values of a certificate.
pub(crate) struct Evidence {
    pub(crate) polynomial: Vector,
    pub(crate) irreducibility: Irreducibility,
    pub(crate) roots: Centres,
    pub(crate) basis: Basis,
    pub(crate) discriminant_primes: Vec<UBig>,
    pub(crate) ideals: Vec<ListedIdeal>,
    pub(crate) bound: Bound,
    pub(crate) descents: Descents,
    pub(crate) derived: Derived,
    pub(crate) units: Vec<usize>,
    pub(crate) torsion_order: u32,
    pub(crate) root_of_unity: Vector,
    /// For each prime ℓ, in increasing order.
    pub(crate) symbols: Vec<(UBig, Vec<Symbol>)>,
    pub(crate) unit_index_bound: Option<u64>,
    pub(crate) primality: Primality,
}

/// Bits of the roots that tell them apart, and that decide the logarithms of the numbers in these units.
///
/// A number's norm is at least 1, so none of its conjugates is smaller than the product of the others is large.
fn root_precision(polynomial: &[IBig], basis: &Basis, units: &[Powers]) -> usize {
    const SPARE_BITS: usize = 112;
    let n = polynomial.len() - 1;
    let of_powers = n * (root_bits(polynomial) + 2);
    let factors = units.iter().flatten();
    let of_number = |(base, _): &(FieldElement, IBig)| {
        bit_length(base.numerator.iter().chain([&base.denominator]))
            + bit_length(basis.numerators.iter().flatten())
            + n
    };
    let of_numbers = factors.clone().map(of_number).max().unwrap_or(0);
    SPARE_BITS + n * (of_numbers + of_powers) + bit_length(factors.map(|(_, exponent)| exponent))
}

/// With `fundamental`, it also shows that the units are.
pub(crate) fn gather(
    subject: &Subject,
    found: Found,
    bound: Bound,
    fundamental: bool,
    workers: &Workers,
) -> Result<Evidence> {
    let integers = &subject.ideals.integers;
    let Found {
        presented,
        mut units,
        regulator,
    } = found;
    let unit_index_bound = fundamental
        .then(|| size::unit_index_bound(integers, regulator, bound))
        .transpose()?;
    let mut primality = Primality::default();
    let mut listing = Listing::new(subject, workers);
    let mut discriminant_primes = Vec::new();
    for (p, exponent) in factor_into_primes((&integers.discriminant).unsigned_abs(), workers)? {
        if exponent > 1 {
            listing.over(&p)?;
        }
        discriminant_primes.push(p);
    }

    let mut rows = Rows::default();
    let group = rows.present(&presented, &mut listing, workers)?;
    let exponent = group.orders.last().cloned().unwrap_or(UBig::ONE);
    let mut moduli: Vec<UBig> = factor_into_primes(exponent, workers)?
        .into_iter()
        .map(|(p, _)| p)
        .collect();
    if let Some(end) = unit_index_bound.filter(|_| !units.is_empty()) {
        moduli.extend(primes().take_while(|&p| p <= end.max(2)).map(UBig::from));
    }
    moduli.sort_unstable();
    moduli.dedup();
    if moduli.is_empty() {
        units.clear();
    }
    let unit_rows = units
        .iter()
        .map(|unit| rows.of_product(unit, &mut listing))
        .collect::<Result<Vec<_>>>()?;
    let torsion_order = Torsion::of(integers).order;
    for modulus in &moduli {
        listing.exclude_roots_of_unity(modulus, torsion_order)?;
    }

    let basis = Basis::of(subject.x);
    let descents = Descents::up_to(
        bound.value,
        &presented.relations,
        &basis,
        &group,
        &mut listing,
    )?;
    let tested = Tested::new(&rows, &group, &unit_rows, &basis, &listing, torsion_order);
    let symbols = tested.symbols(moduli, workers)?;
    let ideals = listing.ideals;
    let of_symbols = symbols.iter().flat_map(|(modulus, symbols)| {
        let doubtful = symbols
            .iter()
            .map(|symbol| &symbol.q)
            .filter(|&q| modulus.sqr() <= *q);
        doubtful.chain([modulus])
    });
    for p in ideals
        .iter()
        .map(|ideal| &ideal.p)
        .chain(&discriminant_primes)
        .chain(of_symbols)
    {
        primality.show(p, workers)?;
    }

    let polynomial = subject.x.polynomial.clone();
    let logged = if fundamental { &units[..] } else { &[] };
    let bits = size::check_precision(root_precision(&polynomial, &basis, logged))?;
    let (derived, units) = rows.finish(group, &unit_rows);
    Ok(Evidence {
        irreducibility: Irreducibility::of(&polynomial, &workers.cancel)?,
        roots: centres(&polynomial, bits),
        polynomial,
        basis,
        discriminant_primes,
        ideals,
        bound,
        descents,
        derived,
        units,
        torsion_order,
        root_of_unity: subject.root_of_unity.to_vec(),
        symbols,
        unit_index_bound,
        primality,
    })
}
