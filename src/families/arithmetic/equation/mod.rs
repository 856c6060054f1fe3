//! All integer solutions of an equation of degree at most 2 in two unknowns. `docs/methods/ideals.md` has the cases.
//!
//! A [`Conic`] with a centre is moved there. It then goes to `central` unless its discriminant is a square. That case and
//! the parabolas go to `degenerate`, whose infinite families are each a [`Curve`].

mod central;
mod conic;
mod curve;
mod degenerate;

use dashu_base::Abs;
use dashu_int::IBig;

use self::central::Central;
pub(crate) use self::central::Orbits;
pub(crate) use self::conic::Conic;
pub(crate) use self::curve::{Curve, Pair};
use super::Arithmetic;
use crate::arith::squarefree::exact_sqrt;
use crate::class_group::{Proof, Request};
use crate::families::Description;
use crate::families::quadratic::Quadratic;
use crate::runtime::{Cancel, Error, Result, verify};

/// The most solutions that are listed, and about the most bytes of them.
const MOST_SOLUTIONS: usize = 3_000_000;
const MOST_BYTES: usize = 200_000_000;

enum Shape {
    Finite(Vec<Pair>),
    /// At least one. Two lines may share a pair.
    Curves(Vec<Curve>),
    Hyperbola(Box<Central>),
    Plane,
}

/// All the solutions of an equation.
pub(crate) enum Described {
    /// In increasing order.
    Finite(Vec<Pair>),
    Curves(Vec<Curve>),
    Orbits(Orbits),
    /// The equation is 0 = 0.
    Plane,
}

pub(crate) struct Solved {
    conic: Conic,
    shape: Shape,
    /// What it rests on that no solution is missing.
    pub(crate) proof: Proof,
}

fn of_curves(curves: Vec<Curve>) -> Shape {
    if curves.is_empty() {
        Shape::Finite(Vec::new())
    } else {
        Shape::Curves(curves)
    }
}

fn too_many() -> Error {
    Error::Limit(format!(
        "too many solutions are within the bound: the limit is {MOST_SOLUTIONS}, or {} MB",
        MOST_BYTES / 1_000_000
    ))
}

fn shape_of(conic: &Conic, request: &Request, proof: &mut Proof) -> Result<Shape> {
    let workers = &request.workers();
    let [.., d, e, f] = &conic.0;
    if conic.0[..5].iter().all(IBig::is_zero) {
        return Ok(if f.is_zero() {
            Shape::Plane
        } else {
            Shape::Finite(Vec::new())
        });
    }
    if conic.0[..3].iter().all(IBig::is_zero) {
        return Ok(of_curves(Curve::line(d, e, &-f).into_iter().collect()));
    }
    if conic.discriminant().is_zero() {
        return degenerate::parabolic(conic, workers).map(of_curves);
    }
    let Some(centred) = conic.centred() else {
        return Ok(Shape::Finite(Vec::new()));
    };
    let [a, b, c] = &centred.form;
    let discriminant = b.sqr() - ((a * c) << 2);
    match (exact_sqrt(&discriminant), centred.value.is_zero()) {
        (Some(root), true) => Ok(of_curves(degenerate::crossing_lines(&centred, &root))),
        (Some(root), false) => degenerate::by_divisors(&centred, &root, workers).map(Shape::Finite),
        (None, true) => Ok(Shape::Finite(
            centred.original(&Pair::default()).into_iter().collect(),
        )),
        (None, false) => {
            let order = Quadratic::new(&discriminant)?;
            order.check_arithmetic()?;
            let solution = order.solve(&Request {
                wanted: Arithmetic::wanted(),
                expand: false,
                ..request.clone()
            })?;
            *proof = solution.proof;
            let ring = Arithmetic::new(&Description::Quadratic(order))?;
            let classes = ring.classes(&solution, None, workers)?;
            let central = Central::new(centred, ring, &classes, workers)?;
            Ok(if central.is_finite() {
                Shape::Finite(central.all()?)
            } else {
                Shape::Hyperbola(central.into())
            })
        }
    }
}

impl Solved {
    pub(crate) fn new(conic: &Conic, request: &Request) -> Result<Self> {
        let mut proof = Proof::Proved;
        let shape = shape_of(conic, request, &mut proof)?;
        Ok(Self {
            conic: conic.clone(),
            shape,
            proof,
        })
    }

    /// In increasing order and each once, after each has been put into the equation.
    fn checked(&self, mut solutions: Vec<Pair>) -> Result<Vec<Pair>> {
        verify(
            solutions
                .iter()
                .all(|pair| self.conic.value(pair).is_zero()),
            "a solution of an equation is wrong",
        )?;
        solutions.sort_unstable();
        solutions.dedup();
        Ok(solutions)
    }

    pub(crate) fn describe(&self, cancel: &Cancel) -> Result<Described> {
        Ok(match &self.shape {
            Shape::Finite(solutions) => Described::Finite(self.checked(solutions.clone())?),
            Shape::Curves(curves) => {
                // A polynomial of degree 4 with five roots is 0.
                self.checked(
                    curves
                        .iter()
                        .flat_map(|curve| (-2..=2).map(|t: i8| curve.at(&t.into())))
                        .collect(),
                )?;
                Described::Curves(curves.clone())
            }
            Shape::Hyperbola(central) => match central.orbits(cancel)? {
                Some(orbits) => Described::Orbits(Orbits {
                    seeds: self.checked(orbits.seeds)?,
                    ..orbits
                }),
                None => Described::Finite(Vec::new()),
            },
            Shape::Plane => Described::Plane,
        })
    }

    /// The solutions with |x|, |y| ≤ bound, in increasing order.
    pub(crate) fn within(&self, bound: &IBig, cancel: &Cancel) -> Result<Vec<Pair>> {
        let mut solutions = Vec::new();
        let mut bytes = 0;
        let mut take = |pair: Pair| {
            bytes += pair
                .iter()
                .map(|x| size_of_val(x.as_sign_words().1))
                .sum::<usize>();
            if solutions.len() == MOST_SOLUTIONS || bytes > MOST_BYTES {
                return Err(too_many());
            }
            solutions.push(pair);
            cancel.check()
        };
        let is_too_many = |count: IBig| count > MOST_SOLUTIONS.into();
        let mut take_curve = |curve: &Curve| {
            for [mut t, last] in curve.parameters_within(bound) {
                if is_too_many(&last - &t) {
                    return Err(too_many());
                }
                while t <= last {
                    take(curve.at(&t))?;
                    t += 1;
                }
            }
            Ok(())
        };
        match &self.shape {
            Shape::Finite(all) => solutions.extend(
                all.iter()
                    .filter(|pair| pair.iter().all(|x| x.abs() <= *bound))
                    .cloned(),
            ),
            Shape::Curves(curves) => curves.iter().try_for_each(take_curve)?,
            Shape::Hyperbola(central) => central.within(bound, cancel, take)?,
            Shape::Plane => {
                let mut x = -bound;
                while x <= *bound {
                    Curve::line(&IBig::ONE, &IBig::ZERO, &x)
                        .iter()
                        .try_for_each(&mut take_curve)?;
                    x += 1;
                }
            }
        }
        self.checked(solutions)
    }
}
