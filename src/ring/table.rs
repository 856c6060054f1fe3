//! A ring of rank 3 or 4 over the integers, by its multiplication table. Its first basis element is 1.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{
    Vector, adjugate_row, determinant, kernel_or_divisor, reduced, unit_vector,
};

/// For each basis element, its products with all of them.
#[derive(Clone, Debug)]
pub(crate) struct Algebra(pub(crate) Vec<Vec<Vector>>);

/// A matrix's inverse, as its adjugate and its determinant.
pub(crate) struct Inverse {
    pub(crate) adjugate: Vec<Vector>,
    pub(crate) determinant: IBig,
}

impl Inverse {
    pub(crate) fn of(matrix: &[Vector]) -> Self {
        let adjugate: Vec<Vector> = (0..matrix.len())
            .map(|row| adjugate_row(matrix, row))
            .collect();
        Self {
            determinant: adjugate[0]
                .iter()
                .zip(matrix)
                .map(|(x, row)| x * &row[0])
                .sum(),
            adjugate,
        }
    }

    /// The coordinates in the matrix's rows of vector/`divisor`, which must be integers.
    pub(crate) fn coordinates(&self, vector: &[IBig], divisor: &IBig) -> Vector {
        let divisor = divisor * &self.determinant;
        combination(vector, &self.adjugate)
            .into_iter()
            .map(|x| x / &divisor)
            .collect()
    }
}

impl Algebra {
    /// Z[x] modulo a monic polynomial.
    pub(crate) fn of_polynomial(polynomial: &[IBig]) -> Self {
        let n = polynomial.len() - 1;
        let times_x = |power: &Vector| {
            Some(
                (0..n)
                    .map(|k| {
                        k.checked_sub(1)
                            .map_or(IBig::ZERO, |lower| power[lower].clone())
                            - &power[n - 1] * &polynomial[k]
                    })
                    .collect(),
            )
        };
        let powers: Vec<Vector> = std::iter::successors(Some(unit_vector(n, 0)), times_x)
            .take(2 * n - 1)
            .collect();
        Self(powers.windows(n).map(<[Vector]>::to_vec).collect())
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.len()
    }

    /// Its rows are x times the basis.
    pub(crate) fn matrix(&self, x: &[IBig]) -> Vec<Vector> {
        self.0
            .iter()
            .map(|products| combination(x, products))
            .collect()
    }

    pub(crate) fn mul(&self, x: &[IBig], y: &[IBig]) -> Vector {
        combination(y, &self.matrix(x))
    }

    /// The p-th powers of the basis elements, modulo p.
    pub(crate) fn frobenius(&self, p: u64) -> Vec<Vector> {
        let power = |(k, matrix): (usize, &Vec<Vector>)| {
            (0..p.ilog2())
                .rev()
                .fold(unit_vector(self.degree(), k), |power, bit| {
                    // The table has the first square.
                    let square = if bit + 1 == p.ilog2() || k == 0 {
                        matrix[k].clone()
                    } else {
                        self.mul(&power, &power)
                    };
                    reduced(
                        if p >> bit & 1 == 1 {
                            combination(&square, matrix)
                        } else {
                            square
                        },
                        &p.into(),
                    )
                })
        };
        self.0.iter().enumerate().map(power).collect()
    }

    /// Of the basis elements.
    pub(crate) fn traces(&self) -> Vector {
        self.0
            .iter()
            .map(|products| {
                products
                    .iter()
                    .enumerate()
                    .map(|(k, product)| &product[k])
                    .sum()
            })
            .collect()
    }

    fn trace_form(&self) -> Vec<Vector> {
        let traces = self.traces();
        self.0
            .iter()
            .map(|products| {
                products
                    .iter()
                    .map(|product| dot(product, &traces))
                    .collect()
            })
            .collect()
    }

    pub(crate) fn discriminant(&self) -> IBig {
        determinant(&self.trace_form())
    }

    /// The powers of x below the degree, and its characteristic polynomial, by Newton's identities.
    pub(crate) fn powers_and_polynomial(&self, x: &[IBig]) -> (Vec<Vector>, Vector) {
        let (n, matrix, traces) = (self.degree(), self.matrix(x), self.traces());
        let mut powers: Vec<Vector> = std::iter::successors(Some(unit_vector(n, 0)), |power| {
            Some(combination(power, &matrix))
        })
        .take(n + 1)
        .collect();
        let sums: Vector = powers.iter().map(|power| dot(power, &traces)).collect();
        let mut polynomial = vec![IBig::ONE];
        for k in 1..=n {
            polynomial.insert(0, -dot(&polynomial, &sums[1..]) / k);
        }
        powers.pop();
        (powers, polynomial)
    }

    /// The ring with the basis rows/`divisor`.
    pub(crate) fn with_basis(&self, rows: &[Vector], divisor: &IBig) -> Self {
        let (n, inverse) = (self.degree(), Inverse::of(rows));
        let mut table: Vec<Vec<Vector>> = vec![(0..n).map(|k| unit_vector(n, k)).collect()];
        for i in 1..n {
            let matrix = self.matrix(&rows[i]);
            let product = |j: usize| {
                if j < i {
                    table[j][i].clone()
                } else {
                    inverse.coordinates(&combination(&rows[j], &matrix), divisor)
                }
            };
            table.push((0..n).map(product).collect());
        }
        Self(table)
    }

    /// A basis of the nilpotent elements modulo p, as [`kernel_or_divisor`] gives it.
    pub(crate) fn radical(&self, p: &IBig) -> Result<Vec<(usize, Vector)>, UBig> {
        if p.bit_len() > 2 {
            return kernel_or_divisor(&self.trace_form(), p);
        }
        // The trace form tells only if p passes the degree.
        let frobenius = self.frobenius(2 + u64::from(p.bit(0)));
        kernel_or_divisor(
            &frobenius
                .iter()
                .map(|row| combination(row, &frobenius))
                .collect::<Vec<_>>(),
            p,
        )
    }

    /// p times a basis of a larger order, unless this one is maximal at p: the multipliers of its radical (Pohst and
    /// Zassenhaus). The matrix is triangular. A composite p may give a divisor of itself instead.
    pub(crate) fn enlargement(&self, p: &IBig) -> Result<Option<Vec<Vector>>, UBig> {
        let n = self.degree();
        let with_multiples = |kernel: Vec<(usize, Vector)>| {
            let mut rows: Vec<Vector> = (0..n)
                .map(|k| unit_vector(n, k).into_iter().map(|x| x * p).collect())
                .collect();
            kernel
                .into_iter()
                .for_each(|(place, vector)| rows[place] = vector);
            rows
        };
        let radical = with_multiples(self.radical(p)?);
        // The radical's basis is triangular, with 1 or p on the diagonal.
        let coordinates = |mut vector: Vector| {
            for (place, row) in radical.iter().enumerate().rev() {
                let (lower, [own, ..]) = vector.split_at_mut(place) else {
                    continue;
                };
                *own /= &row[place];
                lower.iter_mut().zip(row).for_each(|(x, y)| *x -= &*own * y);
            }
            vector
        };
        let action = |products: &Vec<Vector>| {
            radical
                .iter()
                .flat_map(|row| coordinates(combination(row, products)))
                .collect()
        };
        let multipliers = kernel_or_divisor(&self.0.iter().map(action).collect::<Vec<_>>(), p)?;
        Ok((!multipliers.is_empty()).then(|| with_multiples(multipliers)))
    }
}

pub(crate) fn dot(x: &[IBig], y: &[IBig]) -> IBig {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}
