//! A ring of rank 2 or more over the integers, by its multiplication table. Its first basis element is 1.

use dashu_int::{IBig, UBig};

use crate::algebra::lattices::wide::combination;
use crate::algebra::matrices::linear::{
    Vector, adjugate_row, determinant, dot, identity, reduced, scalar_matrix, solve, unit_vector,
};
use crate::algebra::matrices::modular::{KernelVector, kernel_or_divisor};
use crate::arith::modular::{big_residue, residue};

/// For each basis element, its products with all of them.
#[derive(Clone, Debug)]
pub(crate) struct Algebra(pub(crate) Vec<Vec<Vector>>);

/// A matrix's inverse, as its adjugate and its determinant.
pub(crate) struct Inverse {
    pub(crate) adjugate: Vec<Vector>,
    pub(crate) determinant: IBig,
}

/// The powers of an element below the degree, and its characteristic polynomial.
pub(crate) struct Powers {
    pub(crate) powers: Vec<Vector>,
    pub(crate) polynomial: Vector,
}

impl Inverse {
    /// The adjugate means nothing if the determinant is 0.
    pub(crate) fn of(matrix: &[Vector]) -> Self {
        if matrix.len() > 4 {
            let solved = solve(matrix, &identity(matrix.len()));
            return Self {
                adjugate: solved.numerators,
                determinant: solved.determinant,
            };
        }
        let adjugate: Vec<Vector> = (0..matrix.len())
            .map(|row| adjugate_row(matrix, row))
            .collect();
        let determinant = adjugate[0]
            .iter()
            .zip(matrix)
            .map(|(x, row)| x * &row[0])
            .sum();
        Self {
            adjugate,
            determinant,
        }
    }

    /// The coordinates of a vector in the matrix's rows, which must be integers.
    fn coordinates(&self, vector: &[IBig]) -> Vector {
        let numerators = combination(vector, &self.adjugate);
        numerators
            .into_iter()
            .map(|x| x / &self.determinant)
            .collect()
    }
}

/// A triangular basis of the lattice of a kernel modulo p and of the multiples of p. Its diagonal has 1 and p.
fn lattice_of(kernel: Vec<KernelVector>, size: usize, p: &IBig) -> Vec<Vector> {
    let mut rows = scalar_matrix(size, p);
    for vector in kernel {
        rows[vector.last] = vector.coefficients;
    }
    rows
}

/// The coordinates of a vector of the lattice that has this triangular basis.
fn coordinates_in(basis: &[Vector], mut vector: Vector) -> Vector {
    for (place, row) in basis.iter().enumerate().rev() {
        let (lower, rest) = vector.split_at_mut(place);
        let coordinate = &mut rest[0];
        *coordinate /= &row[place];
        for (x, y) in lower.iter_mut().zip(row).filter(|(_, y)| !y.is_zero()) {
            *x -= &*coordinate * y;
        }
    }
    vector
}

impl Algebra {
    /// Z\[x\] modulo a monic polynomial.
    pub(super) fn of_polynomial(polynomial: &[IBig]) -> Self {
        let n = polynomial.len() - 1;
        let mut powers = identity(n);
        for last in n - 1..2 * n - 2 {
            let top = &powers[last][n - 1];
            let mut next: Vector = polynomial[..n].iter().map(|c| -(c * top)).collect();
            for (x, lower) in next[1..].iter_mut().zip(&powers[last]) {
                *x += lower;
            }
            powers.push(next);
        }
        Self(powers.windows(n).map(<[Vector]>::to_vec).collect())
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.len()
    }

    /// The matrix whose rows are x times the basis.
    pub(crate) fn matrix(&self, x: &[IBig]) -> Vec<Vector> {
        self.0
            .iter()
            .map(|products| combination(x, products))
            .collect()
    }

    pub(crate) fn mul(&self, x: &[IBig], y: &[IBig]) -> Vector {
        combination(y, &self.matrix(x))
    }

    /// The p-th powers of the basis elements, modulo a p below 2^60.
    pub(super) fn frobenius(&self, p: u64) -> Vec<Vector> {
        let n = self.degree();
        let entries = self.0.iter().flatten().flatten();
        let table: Vec<u64> = entries.map(|x| big_residue(x, p)).collect();
        // The sum of n rows of a matrix, each times its coefficient.
        let combined = |coefficients: &[u64], matrix: &[u64]| -> Vec<u64> {
            let width = matrix.len() / n;
            let mut sums = vec![0u128; width];
            for (&coefficient, row) in coefficients
                .iter()
                .zip(matrix.chunks(width))
                .filter(|(x, _)| **x != 0)
            {
                for (sum, &x) in sums.iter_mut().zip(row) {
                    *sum += u128::from(coefficient) * u128::from(x);
                }
            }
            sums.into_iter()
                .map(|sum| residue(sum as i128, p))
                .collect()
        };
        let mut images = vec![unit_vector(n, 0)];
        for (k, matrix) in table.chunks(n * n).enumerate().skip(1) {
            // The table has the first square, and the matrix that multiplies by the element.
            let mut power = matrix[k * n..][..n].to_vec();
            for bit in (0..p.ilog2()).rev() {
                if bit + 1 < p.ilog2() {
                    power = combined(&power, &combined(&power, &table));
                }
                if p >> bit & 1 == 1 {
                    power = combined(&power, matrix);
                }
            }
            images.push(power.into_iter().map(IBig::from).collect());
        }
        images
    }

    /// The traces of the basis elements.
    pub(super) fn traces(&self) -> Vector {
        let trace = |matrix: &Vec<Vector>| (0..self.degree()).map(|k| &matrix[k][k]).sum();
        self.0.iter().map(trace).collect()
    }

    fn trace_form(&self) -> Vec<Vector> {
        let traces = self.traces();
        let row = |products: &Vec<Vector>| {
            products
                .iter()
                .map(|product| dot(product, &traces))
                .collect()
        };
        self.0.iter().map(row).collect()
    }

    pub(super) fn discriminant(&self) -> IBig {
        determinant(&self.trace_form())
    }

    /// The polynomial comes from the traces of the powers, by Newton's identities.
    pub(crate) fn powers(&self, x: &[IBig]) -> Powers {
        let n = self.degree();
        let matrix = self.matrix(x);
        let mut powers = vec![unit_vector(n, 0)];
        for k in 0..n {
            powers.push(combination(&powers[k], &matrix));
        }
        let traces = self.traces();
        let power_sums: Vector = powers[1..]
            .iter()
            .map(|power| dot(power, &traces))
            .collect();
        let mut polynomial = vec![IBig::ONE];
        for k in 1..=n {
            polynomial.insert(0, -dot(&polynomial, &power_sums) / k);
        }
        powers.pop();
        Powers { powers, polynomial }
    }

    /// The same ring in another basis.
    pub(super) fn with_basis(&self, rows: &[Vector]) -> Self {
        let inverse = Inverse::of(rows);
        self.with_products(rows, |product| inverse.coordinates(&product))
    }

    /// The ring with the basis rows/`divisor`, for triangular rows.
    pub(super) fn enlarged(&self, rows: &[Vector], divisor: &IBig) -> Self {
        self.with_products(rows, |product| {
            coordinates_in(rows, product.into_iter().map(|x| x / divisor).collect())
        })
    }

    /// The table whose entries `coordinates` makes of the products of these rows.
    fn with_products(&self, rows: &[Vector], coordinates: impl Fn(Vector) -> Vector) -> Self {
        let n = self.degree();
        let mut table = vec![identity(n)];
        for i in 1..n {
            let matrix = self.matrix(&rows[i]);
            // The table is symmetric, so the earlier products are known.
            let mut products: Vec<Vector> =
                table.iter().map(|earlier| earlier[i].clone()).collect();
            for row in &rows[i..] {
                products.push(coordinates(combination(row, &matrix)));
            }
            table.push(products);
        }
        Self(table)
    }

    /// A basis of the nilpotent elements modulo p. A composite p may give a divisor of itself instead.
    pub(super) fn radical(&self, p: &IBig) -> Result<Vec<KernelVector>, UBig> {
        let n = self.degree() as u64;
        let Some(word) = u64::try_from(p).ok().filter(|&word| word <= n) else {
            return kernel_or_divisor(&self.trace_form(), p);
        };
        // The trace form tells only if p passes the degree. Otherwise a power of Frobenius kills the nilpotent elements.
        let frobenius = self.frobenius(word);
        let mut images = frobenius.clone();
        for _ in 0..(n - 1).ilog(word) {
            images = images
                .iter()
                .map(|row| reduced(combination(row, &frobenius), p))
                .collect();
        }
        kernel_or_divisor(&images, p)
    }

    /// The step of Pohst and Zassenhaus: the multipliers of the radical, unless this order is maximal at p.
    ///
    /// It gives p times their basis, which is triangular. A composite p may give a divisor of itself instead.
    pub(super) fn enlargement(&self, p: &IBig) -> Result<Option<Vec<Vector>>, UBig> {
        let n = self.degree();
        // A multiplier x/p takes p into the radical, so x is in the radical, and only the radical's generators test it.
        let mut multipliers = self.radical(p)?;
        let generators: Vec<Vector> = multipliers.iter().map(|x| x.coefficients.clone()).collect();
        let radical = lattice_of(multipliers.clone(), n, p);
        for generator in &generators {
            let matrix = self.matrix(generator);
            let candidates: Vec<Vector> =
                multipliers.iter().map(|x| x.coefficients.clone()).collect();
            let action = |x: &Vector| coordinates_in(&radical, combination(x, &matrix));
            let actions: Vec<Vector> = candidates.iter().map(action).collect();
            let combined = |vector: KernelVector| KernelVector {
                last: multipliers[vector.last].last,
                coefficients: reduced(combination(&vector.coefficients, &candidates), p),
            };
            multipliers = kernel_or_divisor(&actions, p)?
                .into_iter()
                .map(combined)
                .collect();
            if multipliers.is_empty() {
                break;
            }
        }
        if multipliers.is_empty() {
            return Ok(None);
        }
        Ok(Some(lattice_of(multipliers, n, p)))
    }
}
