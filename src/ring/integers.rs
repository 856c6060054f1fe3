//! The ring of all integers of a cubic or quartic field, with a reduced basis.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::order::{Order, Primitive, Reduction, embed};
use super::roots::Roots;
use super::table::Algebra;
use crate::algebra::lattices::wide::{bit_length, combination, scaled};
use crate::algebra::matrices::linear::Vector;
use crate::arith::big_factor::factor_big;
use crate::arith::logarithm::Logarithms;
use crate::arith::squarefree::exact_sqrt;
use crate::runtime::{Error, Result, Workers, verify};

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

#[derive(Clone, Debug)]
pub(crate) struct Integers {
    pub(crate) algebra: Algebra,
    pub(crate) discriminant: IBig,
    /// The root of the polynomial that the field was given by.
    pub(crate) given: Primitive,
    roots: Roots,
    /// The basis in Minkowski's space, roughly. In degree 3 a far fourth vector fills the matrix.
    pub(crate) places: [[f64; 4]; 4],
}

/// Enlarges the order of a polynomial at each prime that may divide its index.
fn maximal(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<Order> {
    let mut order = Order::of_polynomial(polynomial);
    let multiple_of_index = match known {
        Some(known) => exact_sqrt(&(&order.discriminant / known))
            .ok_or_else(|| Error::Internal("a discriminant is wrong".into()))?,
        None => order.discriminant.clone(),
    };
    // A factor that is only known to be squarefree passes the limit unless its square leaves the discriminant.
    for (p, _) in factor_big(
        multiple_of_index.unsigned_abs(),
        hints,
        false,
        &Workers::default(),
    )? {
        order.maximise_at(&p.into(), known);
    }
    verify(
        known.is_none_or(|known| *known == order.discriminant),
        "two methods disagree on a discriminant",
    )?;
    order.cancel_content();
    Ok(order)
}

impl Integers {
    /// For a monic irreducible polynomial. The field's discriminant may be `known`.
    pub(crate) fn new(polynomial: &[IBig], known: Option<&IBig>, hints: &[UBig]) -> Result<Self> {
        let order = maximal(polynomial, known, hints)?;
        check_discriminant(&order.discriminant)?;
        let Reduction {
            change,
            roots,
            embedded,
            bits,
        } = order.reduction()?;
        let Order {
            algebra,
            mut given,
            discriminant,
        } = order;

        let mut places = [[0.0; 4]; 4];
        places[3][3] = 1e100;
        for (place, row) in places.iter_mut().zip(&change) {
            place
                .iter_mut()
                .zip(combination(row, &embedded))
                .for_each(|(rough, x)| *rough = scaled(&x, bits as i64));
        }
        given.basis = change
            .iter()
            .map(|row| combination(row, &given.basis))
            .collect();
        let algebra = algebra.with_basis(&change, &IBig::ONE);
        verify(
            bit_length(algebra.0.iter().flatten().flatten()) < 96
                && algebra.discriminant() == discriminant,
            "an integral basis is not reduced",
        )?;
        Ok(Self {
            algebra,
            discriminant,
            given,
            roots,
            places,
        })
    }

    pub(crate) fn degree(&self) -> usize {
        self.algebra.degree()
    }

    pub(crate) fn real_places(&self) -> usize {
        self.roots.real_count()
    }

    pub(crate) fn unit_rank(&self) -> usize {
        self.roots.points.len() - 1
    }

    pub(crate) fn log_discriminant(&self) -> f64 {
        libm::log(self.discriminant.to_f64().value().abs())
    }

    /// See [`embed`].
    pub(crate) fn embedded(&self, bits: usize) -> Result<Vec<Vector>> {
        embed(&self.given, &mut self.roots.clone(), bits)
    }

    /// The place of each coordinate of Minkowski's space.
    pub(crate) fn place_of(&self, coordinate: usize) -> usize {
        coordinate.min((coordinate + self.real_places()) / 2)
    }

    /// For each place, the logarithm of the size of a point, doubled if the place is complex.
    pub(crate) fn logarithms<'a>(
        &self,
        point: &'a [IBig],
        bits: usize,
        table: &'a Logarithms,
    ) -> impl Iterator<Item = IBig> + use<'a> {
        let (real, complex) = point.split_at(self.real_places());
        let of_real = real
            .iter()
            .map(move |x| table.of(&x.unsigned_abs(), -(bits as i64)));
        of_real.chain(
            complex
                .chunks(2)
                .map(move |pair| table.of(&(pair[0].sqr() + pair[1].sqr()), -2 * bits as i64 - 1)),
        )
    }

    /// Where an element lies, roughly.
    #[inline]
    pub(crate) fn point(&self, element: &[i64; 4]) -> [f64; 4] {
        std::array::from_fn(|k| (0..4).map(|j| element[j] as f64 * self.places[j][k]).sum())
    }
}
