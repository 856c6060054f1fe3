//! The ring of all integers of a field of degree 3 or more, with a reduced basis and its embeddings.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::index::{EASY_BITS, remove_index};
use super::order::{Order, Primitive};
use super::roots::Roots;
use super::table::Algebra;
use crate::algebra::lattices::wide::{bit_length, combination, scaled};
use crate::algebra::matrices::linear::Vector;
use crate::arith::big_factor::{check_sievable, factor_big};
use crate::arith::logarithm::Logarithms;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Error, Result, Workers, verify};

/// The bits after the point from which doubles are taken. No integer but 0 is shorter than 1.
const POINT_BITS: usize = 64;

/// The length of the vector that fills the fourth place of a cubic field's basis, so that LLL never uses it.
const FAR: f64 = 1e100;

/// The signs of a number at the real places must fit a word.
pub(crate) const MOST_DEGREE: usize = 64;

/// The general method takes a field of this degree up to |Δ| = 10^this, where it takes a minute or two.
pub(crate) fn most_digits(degree: usize) -> usize {
    if degree <= 4 {
        46
    } else {
        42 + degree + degree * degree / 128
    }
}

pub(crate) fn check_size(degree: usize, discriminant: &IBig) -> Result<()> {
    let digits = most_digits(degree);
    if discriminant.unsigned_abs() > UBig::from(10u8).pow(digits) {
        return Err(Error::Limit(format!(
            "the discriminant is too large: the limit for the general method in degree {degree} is 10^{digits}"
        )));
    }
    Ok(())
}

#[derive(Clone, Debug)]
pub(crate) struct Integers {
    pub(crate) algebra: Algebra,
    pub(crate) discriminant: IBig,
    /// The root of the polynomial that the field was given by.
    pub(crate) given: Primitive,
    roots: Roots,
    /// The basis in Minkowski's space. Above degree 4, each coordinate is right to 2^−52 of its vector's length.
    pub(crate) points: Vec<Vec<f64>>,
    /// The same for the kernels of degree 3 and 4. In degree 3 a far fourth vector fills the matrix.
    pub(crate) places: [[f64; 4]; 4],
}

/// Enlarges the order of a polynomial at each prime that may divide its index.
fn maximal_order(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<Order> {
    let mut order = Order::of_polynomial(polynomial);
    let mut hints = hints.to_vec();
    if known.is_none() && order.discriminant.bit_len() > EASY_BITS {
        let divisors = remove_index(&mut order, &hints);
        // The curves have failed on these already.
        for divisor in divisors
            .iter()
            .filter(|&divisor| (&order.discriminant % divisor.as_ibig()).is_zero())
        {
            check_sievable(divisor)?;
        }
        hints.extend(divisors);
    }
    let multiple_of_index = match known {
        Some(known) => exact_sqrt(&(&order.discriminant / known)),
        None => Some(order.discriminant.clone()),
    };
    let multiple_of_index =
        multiple_of_index.ok_or_else(|| Error::Internal("a discriminant is wrong".into()))?;
    // A factor that is only known to be squarefree passes the limit unless its square leaves the discriminant.
    let factors = factor_big(
        multiple_of_index.unsigned_abs(),
        &hints,
        false,
        &Workers::default(),
    )?;
    for (p, _) in factors {
        order.maximise_at(&p.into(), known);
    }
    let agrees = known.is_none_or(|known| *known == order.discriminant);
    verify(agrees, "two methods disagree on a discriminant")?;
    order.cancel_content();
    Ok(order)
}

impl Integers {
    /// For a monic irreducible polynomial. The field's discriminant may be `known`, and `hints` help to factor it.
    pub(crate) fn new(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<Self> {
        Self::of_maximal(maximal_order(polynomial, known, hints)?)
    }

    /// From an order that is maximal but at one prime, in which an element generates the field.
    pub(crate) fn above(
        algebra: Algebra,
        generator: &[IBig],
        p: u64,
        discriminant: &IBig,
    ) -> Result<Self> {
        let given = Primitive::of(&algebra, generator)
            .ok_or_else(|| Error::Internal("a generator lies in a subfield".into()))?;
        let mut order = Order {
            discriminant: algebra.discriminant(),
            algebra,
            given: Primitive {
                powers: Vec::new(),
                ..given
            },
        };
        order.maximise_at(&p.into(), Some(discriminant));
        verify(
            order.discriminant == *discriminant,
            "two methods disagree on a discriminant",
        )?;
        order.cancel_content();
        Self::of_maximal(order)
    }

    fn of_maximal(order: Order) -> Result<Self> {
        check_size(order.algebra.degree(), &order.discriminant)?;
        let mut reduction = order.reduction();
        let Order {
            algebra,
            mut given,
            discriminant,
        } = order;
        given.change_basis(&reduction.change);
        let algebra = algebra.with_basis(&reduction.change);
        let (embedded, bits) = if algebra.degree() <= 4 {
            let changed = |row: &Vector| combination(row, &reduction.embedded);
            (
                reduction.change.iter().map(changed).collect(),
                reduction.bits,
            )
        } else {
            (given.embed(&mut reduction.roots, POINT_BITS), POINT_BITS)
        };
        let rough = |row: &Vector| row.iter().map(|x| scaled(x, bits as i64)).collect();
        let points: Vec<Vec<f64>> = embedded.iter().map(rough).collect();
        let mut places = [[0.0; 4]; 4];
        places[3][3] = FAR;
        for (place, point) in places.iter_mut().zip(&points) {
            for (x, y) in place.iter_mut().zip(point) {
                *x = *y;
            }
        }
        // A product of two elements of a reduced basis is shorter than the discriminant, or than some small number.
        let is_small =
            bit_length(algebra.0.iter().flatten().flatten()) < discriminant.bit_len() + 64;
        verify(
            is_small && algebra.discriminant() == discriminant,
            "an integral basis is not reduced",
        )?;
        Ok(Self {
            algebra,
            discriminant,
            given,
            roots: reduction.roots,
            points,
            places,
        })
    }

    pub(crate) fn degree(&self) -> usize {
        self.algebra.degree()
    }

    pub(crate) fn real_places(&self) -> usize {
        self.roots.real_count()
    }

    pub(crate) fn complex_places(&self) -> usize {
        (self.degree() - self.real_places()) / 2
    }

    pub(crate) fn unit_rank(&self) -> usize {
        self.roots.points.len() - 1
    }

    pub(crate) fn log_discriminant(&self) -> f64 {
        libm::log(self.discriminant.to_f64().value().abs())
    }

    /// The basis in Minkowski's space, as [`Primitive::embed`] gives it.
    pub(crate) fn embedded(&self, bits: usize) -> Vec<Vector> {
        self.given.embed(&mut self.roots.clone(), bits)
    }

    /// The place of each coordinate of Minkowski's space. A complex place has two.
    pub(super) fn place_of(&self, coordinate: usize) -> usize {
        coordinate.min((coordinate + self.real_places()) / 2)
    }

    /// For each place, the logarithm of the size of a point, doubled if the place is complex.
    pub(crate) fn logarithms<'a>(
        &self,
        point: &'a [IBig],
        bits: usize,
        table: &'a Logarithms,
    ) -> impl Iterator<Item = IBig> + use<'a> {
        let exponent = -(bits as i64);
        let (real, complex) = point.split_at(self.real_places());
        let of_real = move |x: &IBig| table.of(&x.unsigned_abs(), exponent);
        // The coordinates x + y and x − y have twice the square of the size.
        let of_complex =
            move |pair: &[IBig]| table.of(&(pair[0].sqr() + pair[1].sqr()), 2 * exponent - 1);
        real.iter()
            .map(of_real)
            .chain(complex.chunks(2).map(of_complex))
    }

    /// Where an element lies, roughly.
    pub(crate) fn rough_point(&self, element: &[i64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.degree()];
        for (&coordinate, point) in element.iter().zip(&self.points) {
            for (x, y) in sum.iter_mut().zip(point) {
                *x += coordinate as f64 * y;
            }
        }
        sum
    }

    /// The same in degree 3 and 4.
    #[inline]
    pub(crate) fn point(&self, element: &[i64; 4]) -> [f64; 4] {
        std::array::from_fn(|k| (0..4).map(|j| element[j] as f64 * self.places[j][k]).sum())
    }
}
