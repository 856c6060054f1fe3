//! Lower bounds on the regulator, from the successive minima of the lattice of the units' logarithms.
//!
//! The *length* of a unit ε is that of the vector of log |σε| over all n embeddings. In that norm the lattice has the
//! determinant R·√(n/2^r₂), and by Minkowski's second theorem that is at least the product of the minima over γ^(r/2).

use std::f64::consts::PI;

use crate::algebra::lattices::enumeration::short_vectors;
use crate::algebra::lattices::small::dot;
use crate::ring::integers::Integers;

/// No number field has a smaller regulator (Friedman 1989).
pub(super) const LEAST_REGULATOR: f64 = 0.2;

/// Makes a bound safe against the rounding of doubles.
const DOWNWARDS: f64 = 0.999;

/// Up to this squared length, doubles give each conjugate of a short unit to eight digits.
const MOST_RADIUS: f64 = 1e6;

/// Any other unit than a root of unity is longer, in degree up to 64 (Dimitrov 2019).
const LEAST_LENGTH: f64 = 1e-3;

/// A smaller distance from a span is not told from 0.
const LEAST_DISTANCE: f64 = 1e-2;

/// The subfields that hold all the units of infinite order that do not generate the field.
#[derive(Clone, Copy)]
pub(crate) enum RealSubfields {
    None,
    /// One real quadratic field. Its radicand is at least this.
    One(f64),
    /// There may be several subfields with units, as in a biquadratic field or in a composite degree above 4.
    Several,
}

/// The r-th power of Hermite's constant γ in dimension r; or, above dimension 8, Blichfeldt's bound on it.
fn hermite_power(r: usize) -> f64 {
    const KNOWN: [f64; 8] = [1.0, 4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];
    let blichfeldt = || (2.0 / PI).powi(r as i32) * libm::tgamma(2.0 + r as f64 / 2.0).powi(2);
    KNOWN.get(r - 1).copied().unwrap_or_else(blichfeldt)
}

/// Friedman's bound for any field, or a better one if few of its units lie in subfields.
///
/// This argument takes one logarithm for each place, doubled if it is complex, so that the determinant is R√(r + 1).
/// A unit that generates the field has a Mahler measure M with |Δ| ≤ nⁿ·M^(2n − 2), so its logarithms have a length of
/// at least 2 log M/√(r + 1). Those of a power of a subfield's unit ε have at least 2 log ε.
pub(super) fn by_mahler_measure(integers: &Integers, subfields: RealSubfields) -> f64 {
    /// Just below the square of the golden ratio. No real quadratic unit above 1 is less than that ratio.
    const GOLDEN_SQUARE: f64 = 2.618;

    let n = integers.degree() as f64;
    let rank = integers.unit_rank();
    let root = (rank as f64 + 1.0).sqrt();
    let log_measure = (integers.log_discriminant() - n * libm::log(n)) / (2.0 * n - 2.0);
    let of_generator = 2.0 * log_measure.max(0.0) / root;
    let shortest = match subfields {
        RealSubfields::None => of_generator,
        // ε = (x + y√m)/2 is above √(m − 4).
        RealSubfields::One(m) => of_generator.min(libm::log((m - 4.0).max(GOLDEN_SQUARE))),
        RealSubfields::Several => return LEAST_REGULATOR,
    };
    let minima = shortest * of_generator.powi(rank as i32 - 1);
    let bound = minima / (hermite_power(rank).sqrt() * root);
    (DOWNWARDS * bound).max(LEAST_REGULATOR)
}

/// A length below which a unit or its inverse has a squared length of at most `radius` in Minkowski's space.
///
/// The mean of those two is Σ cosh 2xᵢ over the logarithms. As cosh 2√t is convex, that sum is greatest when one place
/// takes the whole length.
fn covered_length(integers: &Integers, radius: f64) -> f64 {
    let local_degree = if integers.real_places() > 0 { 1.0 } else { 2.0 };
    let excess = (radius - integers.degree() as f64).max(0.0);
    0.5 * f64::sqrt(local_degree) * libm::acosh(1.0 + excess / local_degree)
}

/// The logarithms of an integer, if it is a unit. A complex place has one, scaled to count twice in the length.
fn unit_logarithms(integers: &Integers, element: &[i64]) -> Option<Vec<f64>> {
    let point = integers.rough_point(element);
    let (real, complex) = point.split_at(integers.real_places());
    let squares = || complex.chunks_exact(2).map(|pair| 0.5 * dot(pair, pair));
    let norm = real.iter().product::<f64>() * squares().product::<f64>();
    if norm.abs() > 1.5 {
        return None;
    }
    let of_real = real.iter().map(|x| libm::log(x.abs()));
    let of_complex = squares().map(|square| libm::log(square) / std::f64::consts::SQRT_2);
    Some(of_real.chain(of_complex).collect())
}

/// A lower bound on the product of the minima, given all vectors of the lattice below the length `covered`, up to sign.
fn product_of_minima(mut vectors: Vec<Vec<f64>>, rank: usize, covered: f64) -> f64 {
    let length = |vector: &[f64]| dot(vector, vector).sqrt();
    vectors.sort_by(|x, y| length(x).total_cmp(&length(y)));
    let mut minima: Vec<f64> = Vec::new();
    let mut orthonormal: Vec<Vec<f64>> = Vec::new();
    let mut volume = 1.0;
    let mut of_the_rest = covered;
    for mut vector in vectors {
        let own = length(&vector);
        // With one more independent vector the volume is at least that of the densest lattice with this first minimum.
        let dimension = minima.len() + 1;
        let first = minima.first().unwrap_or(&own);
        let least_distance =
            first.powi(dimension as i32) / hermite_power(dimension).sqrt() / volume;
        if minima.len() == rank || least_distance < LEAST_DISTANCE {
            of_the_rest = own;
            break;
        }
        for earlier in &orthonormal {
            let coefficient = dot(&vector, earlier);
            for (x, y) in vector.iter_mut().zip(earlier) {
                *x -= coefficient * y;
            }
        }
        let distance = length(&vector);
        if distance > 0.5 * least_distance {
            minima.push(own);
            volume *= distance;
            orthonormal.push(vector.iter().map(|x| x / distance).collect());
        }
    }
    minima.iter().product::<f64>() * of_the_rest.powi((rank - minima.len()) as i32)
}

/// A bound from listing about `count` of the shortest integers, with all the units among them (Fieker and Pohst 2008).
pub(super) fn by_short_units(integers: &Integers, count: f64) -> f64 {
    let n = integers.degree() as f64;
    let rank = integers.unit_rank();
    // A ball of this squared radius has the volume of so many cells of the lattice.
    let log_volume = libm::log(count) + 0.5 * integers.log_discriminant();
    let mut radius =
        (libm::exp(2.0 * (log_volume + libm::lgamma(1.0 + 0.5 * n)) / n) / PI).min(MOST_RADIUS);
    // Subfields may put far more integers into it.
    while radius > n + 1.0 {
        let covered = DOWNWARDS * covered_length(integers, radius);
        let is_short =
            |vector: &Vec<f64>| (LEAST_LENGTH..covered).contains(&dot(vector, vector).sqrt());
        let mut units = Vec::new();
        let is_complete = short_vectors(
            &integers.points,
            1,
            radius,
            4 * count as u64,
            &mut |element, _| {
                units.extend(unit_logarithms(integers, element).filter(is_short));
                radius
            },
        );
        if is_complete {
            let determinant = product_of_minima(units, rank, covered) / hermite_power(rank).sqrt();
            let bound = determinant * (2f64.powi(integers.complex_places() as i32) / n).sqrt();
            return (DOWNWARDS * bound).max(LEAST_REGULATOR);
        }
        radius *= libm::pow(0.1, 2.0 / n);
    }
    LEAST_REGULATOR
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;

    /// The regulators are PARI's. The fields have a small one, or roots of unity, or subfields.
    #[test]
    fn listed_units_bound_the_regulator_closely_from_below() {
        for (lower, regulator) in [
            (&[-1, -1, 0][..], 0.281_199_574_322_962),
            (&[-1, -1, 0, 0, 0], 0.432_343_878_824_974),
            (&[1, 0, -10, 0], 2.660_898_580_190_37),
            (&[1, 1, 1, 1, 1, 1], 2.101_818_728_490_29),
            (&[1, 3, -3, -4, 1], 1.635_694_125_589_70),
            (&[-20, 0, 0, 0, 0, 0, 0, 0], 482.492_101_090_022),
        ] {
            let polynomial: Vec<IBig> = lower.iter().chain(&[1]).map(|&c| c.into()).collect();
            let integers = Integers::new(&polynomial, None, &[]).unwrap();
            let bound = by_short_units(&integers, 3000.0);
            assert!(
                regulator / 50.0 < bound && bound < regulator,
                "{lower:?}: {bound}"
            );
        }
    }
}
