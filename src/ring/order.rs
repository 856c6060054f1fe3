//! An order that holds the root of a polynomial: how it is enlarged, and how its basis is reduced.

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;

use super::Number;
use super::roots::{Roots, root_bits, times};
use super::table::{Algebra, Inverse, dot};
use crate::algebra::lattices::wide::{ROUND_BITS, bit_length, combination, reduce_round};
use crate::algebra::matrices::linear::{Vector, unit_vector};
use crate::runtime::Result;

/// An integer θ that generates the field, and the basis of all integers in terms of it.
#[derive(Clone, Debug)]
pub(crate) struct Primitive {
    pub(crate) polynomial: Vector,
    /// Each basis element times the denominator, as a polynomial in θ.
    pub(crate) basis: Vec<Vector>,
    pub(crate) denominator: IBig,
}

impl Primitive {
    /// Unless the element lies in a subfield. The denominator is then the index, up to sign.
    pub(crate) fn of(algebra: &Algebra, element: &[IBig]) -> Option<Self> {
        let (powers, polynomial) = algebra.powers_and_polynomial(element);
        let Inverse {
            adjugate,
            determinant,
        } = Inverse::of(&powers);
        (!determinant.is_zero()).then_some(Self {
            polynomial,
            basis: adjugate,
            denominator: determinant,
        })
    }

    /// An element over a positive denominator, as a polynomial in x.
    pub(crate) fn number(&self, element: &[IBig], denominator: &IBig) -> Number {
        let coefficients = combination(element, &self.basis)
            .into_iter()
            .map(|c| c * self.denominator.sign());
        Number::in_root(
            coefficients.collect(),
            (denominator * &self.denominator).unsigned_abs(),
        )
    }
}

/// The coordinates in Minkowski's space of each basis element, times 2^bits and within 4.
///
/// A real place gives one. A complex place x + iy gives x + y and x − y, so that lengths are those of the trace form.
pub(crate) fn embed(given: &Primitive, roots: &mut Roots, bits: usize) -> Result<Vec<Vector>> {
    let n = given.basis.len();
    let guard = bit_length(given.basis.iter().flatten())
        + (n - 2) * (root_bits(&given.polynomial) + 2)
        + 10;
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
            combination(row, &powers)
                .into_iter()
                .map(|x| (x >> (roots.bits - bits)) / &given.denominator)
                .collect()
        })
        .collect())
}

pub(crate) struct Order {
    pub(crate) algebra: Algebra,
    /// The root, and the order's basis in its powers.
    pub(crate) given: Primitive,
    pub(crate) discriminant: IBig,
}

/// A change to a basis of short elements, and the embedding by which it was found.
pub(crate) struct Reduction {
    pub(crate) change: Vec<Vector>,
    pub(crate) roots: Roots,
    /// The old basis in Minkowski's space, times 2^bits.
    pub(crate) embedded: Vec<Vector>,
    pub(crate) bits: usize,
}

impl Order {
    /// Z[x] modulo a monic polynomial.
    pub(crate) fn of_polynomial(polynomial: &[IBig]) -> Self {
        let algebra = Algebra::of_polynomial(polynomial);
        let n = algebra.degree();
        let basis = (0..n).map(|k| unit_vector(n, k)).collect();
        let given = Primitive {
            polynomial: polynomial.to_vec(),
            basis,
            denominator: IBig::ONE,
        };
        Self {
            discriminant: algebra.discriminant(),
            algebra,
            given,
        }
    }

    /// Passes to the order with the basis rows/q, which is triangular with 1 and q on the diagonal.
    pub(crate) fn enlarge(&mut self, rows: &[Vector], q: &IBig) {
        let gained = (0..rows.len()).filter(|&k| rows[k][k].is_one()).count();
        self.discriminant /= q.pow(2 * gained);
        self.algebra = self.algebra.with_basis(rows, q);
        self.given.basis = rows
            .iter()
            .map(|row| combination(row, &self.given.basis))
            .collect();
        self.given.denominator *= q;
    }

    /// Makes it maximal at a prime, or gives it the discriminant that the field is `known` to have there.
    pub(crate) fn maximise_at(&mut self, p: &IBig, known: Option<&IBig>) {
        let excess = |discriminant: &IBig| {
            known.map_or_else(|| discriminant.clone(), |known| discriminant / known)
        };
        while (excess(&self.discriminant) % p.sqr()).is_zero()
            && let Ok(Some(rows)) = self.algebra.enlargement(p)
        {
            self.enlarge(&rows, p);
        }
    }

    /// Cancels what the basis has in common with its denominator.
    pub(crate) fn cancel_content(&mut self) {
        let Primitive {
            basis, denominator, ..
        } = &mut self.given;
        let common = basis
            .iter()
            .flatten()
            .fold((&*denominator).unsigned_abs(), |common, x| common.gcd(x));
        basis
            .iter_mut()
            .flatten()
            .chain([denominator])
            .for_each(|x| *x /= &common);
    }

    pub(crate) fn reduction(&self) -> Result<Reduction> {
        let Self { algebra, given, .. } = self;
        let polynomial = &given.polynomial;
        // The basis elements after 1 are reduced as they lie across the line of Q, from their top bits down.
        let (n, traces) = (algebra.degree(), algebra.traces());
        let size = (n - 1) * (root_bits(polynomial) + 2) + 8;
        let bits = 2 * size + 48;
        let mut roots = Roots::new(
            polynomial,
            bits + given.denominator.bit_len() + 2 * size,
            None,
        )?;
        let embedded = embed(given, &mut roots, bits)?;
        let across = |k: usize| {
            embedded[k]
                .iter()
                .map(|x| x * n - (&traces[k] << bits))
                .chain(unit_vector(n, k))
                .collect()
        };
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

        Ok(Reduction {
            change,
            roots,
            embedded,
            bits,
        })
    }
}
