//! Binary quadratic forms, and equations of degree 2.

use classnum::{Equation, Integer, Options};
use pyo3::prelude::*;

use super::group::ClassGroup;
use super::ring::{Ideal, Ring};
use crate::convert::{Int, exception, ints};
use crate::settings::Settings;
use crate::waiting::{detached, waited_for};

type Matrix = ((Int, Int), (Int, Int));

/// A form, its class, its order and its genus.
type FormClass = (Form, Vec<Int>, Int, Vec<i8>);

/// The pairs, the families, and the proof.
type Solutions = (Vec<(Int, Int)>, Option<String>, &'static str);

fn matrix([[p, q], [r, s]]: [[Integer; 2]; 2]) -> Matrix {
    ((Int(p), Int(q)), (Int(r), Int(s)))
}

#[pyclass(frozen, module = "classnum._native")]
pub(super) struct Form(classnum::Form);

#[pymethods]
impl Form {
    #[new]
    fn new(a: Int, b: Int, c: Int) -> PyResult<Self> {
        classnum::Form::new(a.0, b.0, c.0)
            .map(Self)
            .map_err(exception)
    }

    #[staticmethod]
    fn read(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(exception)
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn coefficients(&self) -> Vec<Int> {
        ints(self.0.coefficients())
    }

    fn reduce(&self) -> (Self, Matrix) {
        let (form, change) = self.0.reduce();
        (Self(form), matrix(change))
    }

    fn mul(&self, other: &Self) -> PyResult<Self> {
        (&self.0 * &other.0).map(Self).map_err(exception)
    }

    fn pow(&self, py: Python<'_>, exponent: Int) -> PyResult<Self> {
        detached(py, || Ok(Self(self.0.pow(exponent.0))))
    }

    fn ideal(&self, ring: &Ring) -> PyResult<Ideal> {
        self.0.ideal(&ring.0).map(Ideal).map_err(exception)
    }

    fn equivalence(
        &self,
        py: Python<'_>,
        other: &Self,
        #[pyo3(from_py_with = Settings::read)] settings: Settings,
    ) -> PyResult<Option<Matrix>> {
        let [first, second] = [self, other].map(|form| form.0.clone());
        let work = move |options: &Options| first.equivalence(&second, options);
        Ok(waited_for(py, settings.options()?, None, work)?.map(matrix))
    }
}

#[pyfunction]
pub(super) fn forms(py: Python<'_>, group: &ClassGroup) -> PyResult<Vec<FormClass>> {
    let classes = group
        .ask(py, |group, options| group.forms(options))?
        .into_iter();
    Ok(classes
        .map(|row| (Form(row.form), ints(row.class), Int(row.order), row.genus))
        .collect())
}

#[pyfunction]
pub(super) fn solve_equation(
    py: Python<'_>,
    text: String,
    bound: Option<Int>,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<Solutions> {
    let work = move |options: &Options| {
        let equation: Equation = text.parse()?;
        match bound {
            Some(bound) => equation.solve_within(bound.0, options),
            None => equation.solve(options),
        }
    };
    let solutions = waited_for(py, settings.options()?, progress, work)?;
    let pairs = solutions
        .pairs()
        .iter()
        .map(|(x, y)| (Int(x.clone()), Int(y.clone())));
    Ok((
        pairs.collect(),
        solutions.description().map(str::to_owned),
        solutions.proof().name(),
    ))
}
