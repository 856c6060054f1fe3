//! The ring of all integers of a cubic or quartic field, with a reduced basis.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::algebra::{Algebra, Inverse, dot};
use super::roots::{Roots, root_bits, times};
use crate::algebra::linear::{Vector, unit_vector};
use crate::algebra::wide_lattice::{ROUND_BITS, bit_length, combination, reduce_round, scaled};
use crate::arith::big_factor::factor_big;
use crate::arith::logarithm::Logarithms;
use crate::arith::squarefree::exact_sqrt;
use crate::arith::workers::Workers;
use crate::error::{Error, Result, verify};
use crate::ring::Number;

/// Up to |Δ| = 10^36 the norm of a short element over that of its ideal fits a word, and a product in the table two.
const MOST_DIGITS: usize = 36;

pub(crate) fn check_discriminant(discriminant: &IBig) -> Result<()> {
    if discriminant.unsigned_abs() > UBig::from(10u8).pow(MOST_DIGITS) {
        return Err(Error::Limit(format!(
            "the discriminant is too large: the limit for the general method in degree 3 and 4 is 10^{MOST_DIGITS}"
        )));
    }
    Ok(())
}

/// An integer θ that generates the field, and the basis of all integers in terms of it.
#[derive(Clone, Debug)]
pub(super) struct Primitive {
    pub(super) polynomial: Vector,
    /// Each basis element times the denominator, as a polynomial in θ.
    pub(super) basis: Vec<Vector>,
    pub(super) denominator: IBig,
}

impl Primitive {
    /// Unless the element lies in a subfield. The denominator is then the index, up to sign.
    pub(super) fn of(algebra: &Algebra, element: &[IBig]) -> Option<Self> {
        let (powers, polynomial) = algebra.powers_and_polynomial(element);
        let Inverse { adjugate, determinant } = Inverse::of(&powers);
        (!determinant.is_zero()).then_some(Self { polynomial, basis: adjugate, denominator: determinant })
    }

    /// An element over a positive denominator, as a polynomial in x.
    pub(super) fn number(&self, element: &[IBig], denominator: &IBig) -> Number {
        let coefficients = combination(element, &self.basis).into_iter().map(|c| c * self.denominator.sign());
        Number::in_root(coefficients.collect(), (denominator * &self.denominator).unsigned_abs())
    }
}

#[derive(Debug)]
pub(super) struct Integers {
    pub(super) algebra: Algebra,
    pub(super) discriminant: IBig,
    /// The root of the polynomial that the field was given by.
    pub(super) given: Primitive,
    roots: Roots,
    /// The basis in Minkowski's space, roughly. In degree 3 a far fourth vector fills the matrix.
    pub(super) places: [[f64; 4]; 4],
}

/// The coordinates in Minkowski's space of each basis element, times 2^bits and within 4.
///
/// A real place gives one. A complex place x + iy gives x + y and x − y, so that lengths are those of the trace form.
fn embed(given: &Primitive, roots: &mut Roots, bits: usize) -> Result<Vec<Vector>> {
    let n = given.basis.len();
    let guard = bit_length(given.basis.iter().flatten()) + (n - 2) * (root_bits(&given.polynomial) + 2) + 10;
    *roots = Roots::new(&given.polynomial, bits + guard, Some(roots))?;
    let mut powers = vec![Vector::new(); n];
    for point in &roots.points {
        let mut power = [IBig::ONE << roots.bits, IBig::ZERO];
        for coordinates in &mut powers {
            coordinates.push(&power[0] + &power[1]);
            coordinates.extend((!point[1].is_zero()).then(|| &power[0] - &power[1]));
            power = times(&power, point).map(|part| part >> roots.bits);
        }
    }
    Ok(given
        .basis
        .iter()
        .map(|row| {
            combination(row, &powers).into_iter().map(|x| (x >> (roots.bits - bits)) / &given.denominator).collect()
        })
        .collect())
}

/// Enlarges the order of a polynomial at each prime that may divide its index.
fn maximal(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<(Algebra, Primitive, IBig)> {
    let mut algebra = Algebra::of_polynomial(polynomial);
    let (n, mut discriminant) = (algebra.degree(), algebra.discriminant());
    let mut given = Primitive {
        polynomial: polynomial.to_vec(),
        basis: (0..n).map(|k| unit_vector(n, k)).collect(),
        denominator: IBig::ONE,
    };
    let index = known.map(|known| {
        exact_sqrt(&(&discriminant / known)).ok_or_else(|| Error::Internal("a discriminant is wrong".into()))
    });
    let factors =
        factor_big(index.unwrap_or(Ok(discriminant.clone()))?.unsigned_abs(), hints, false, &Workers::default())?;
    // A factor that is only known to be squarefree passes the limit unless its square leaves the discriminant.
    for (p, mut excess) in
        factors.into_iter().map(|(p, exponent)| (IBig::from(p), if known.is_some() { exponent } else { exponent / 2 }))
    {
        while excess > 0
            && let Some(rows) = algebra.enlargement(&p)
        {
            let gained = (0..n).filter(|&k| rows[k][k].is_one()).count();
            (excess, discriminant) = (excess - gained as u32, discriminant / p.pow(2 * gained));
            algebra = algebra.with_basis(&rows, &p);
            given.basis = rows.iter().map(|row| combination(row, &given.basis)).collect();
            given.denominator *= &p;
        }
    }
    verify(known.is_none_or(|known| *known == discriminant), "two methods disagree on a discriminant")?;
    let common = given.basis.iter().flatten().fold((&given.denominator).unsigned_abs(), |common, x| common.gcd(x));
    given.basis.iter_mut().flatten().chain([&mut given.denominator]).for_each(|x| *x /= &common);
    Ok((algebra, given, discriminant))
}

impl Integers {
    /// For a monic irreducible polynomial. The field's discriminant may be `known`.
    pub(super) fn new(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<Self> {
        let (algebra, mut given, discriminant) = maximal(polynomial, known, hints)?;
        check_discriminant(&discriminant)?;

        // The basis elements after 1 are reduced as they lie across the line of Q, from their top bits down.
        let (n, traces) = (algebra.degree(), algebra.traces());
        let size = (n - 1) * (root_bits(polynomial) + 2) + 8;
        let bits = 2 * size + 48;
        let mut roots = Roots::new(polynomial, bits + given.denominator.bit_len() + 2 * size, None)?;
        let embedded = embed(&given, &mut roots, bits)?;
        let across =
            |k: usize| embedded[k].iter().map(|x| x * n - (&traces[k] << bits)).chain(unit_vector(n, k)).collect();
        let mut rows: Vec<Vector> = (1..n).map(across).collect();
        let mut shift = bit_length(rows.iter().flatten());
        while shift > 0 && shift + bit_length(rows.iter().flat_map(|row| &row[n..])) + 10 > bits {
            shift = shift.saturating_sub(ROUND_BITS);
            reduce_round(&mut rows, n, shift);
        }
        let mut change = vec![unit_vector(n, 0)];
        for mut row in rows.into_iter().map(|mut row| row.split_off(n)) {
            row[0] = -(dot(&row, &traces) / n);
            change.push(row);
        }

        let mut places = [[0.0; 4]; 4];
        places[3][3] = 1e100;
        for (place, row) in places.iter_mut().zip(&change) {
            place.iter_mut().zip(combination(row, &embedded)).for_each(|(rough, x)| *rough = scaled(&x, bits as i64));
        }
        given.basis = change.iter().map(|row| combination(row, &given.basis)).collect();
        let algebra = algebra.with_basis(&change, &IBig::ONE);
        verify(
            bit_length(algebra.0.iter().flatten().flatten()) < 96 && algebra.discriminant() == discriminant,
            "an integral basis is not reduced",
        )?;
        Ok(Self { algebra, discriminant, given, roots, places })
    }

    pub(super) fn degree(&self) -> usize {
        self.algebra.degree()
    }

    pub(super) fn real_places(&self) -> usize {
        self.roots.real_count()
    }

    pub(super) fn unit_rank(&self) -> usize {
        self.roots.points.len() - 1
    }

    pub(super) fn log_discriminant(&self) -> f64 {
        libm::log(self.discriminant.to_f64().value().abs())
    }

    /// See [`embed`].
    pub(super) fn embedded(&self, bits: usize) -> Result<Vec<Vector>> {
        embed(&self.given, &mut self.roots.clone(), bits)
    }

    /// The place of each coordinate of Minkowski's space.
    pub(super) fn place_of(&self, coordinate: usize) -> usize {
        coordinate.min((coordinate + self.real_places()) / 2)
    }

    /// For each place, the logarithm of the size of a point, doubled if the place is complex.
    pub(super) fn logarithms<'a>(
        &self,
        point: &'a [IBig],
        bits: usize,
        table: &'a Logarithms,
    ) -> impl Iterator<Item = IBig> + use<'a> {
        let (real, complex) = point.split_at(self.real_places());
        let of_real = real.iter().map(move |x| table.of(&x.unsigned_abs(), -(bits as i64)));
        of_real
            .chain(complex.chunks(2).map(move |pair| table.of(&(pair[0].sqr() + pair[1].sqr()), -2 * bits as i64 - 1)))
    }

    /// Where an element lies, roughly.
    #[inline]
    pub(super) fn point(&self, element: &[i64; 4]) -> [f64; 4] {
        std::array::from_fn(|k| (0..4).map(|j| element[j] as f64 * self.places[j][k]).sum())
    }
}
