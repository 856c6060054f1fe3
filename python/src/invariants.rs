//! The invariants of one field, as Python values.

use classnum::cli::USUAL_COLUMNS;
use classnum::{Column, Decimal, Field, Generator, Integer, Options};
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyDict, PyTuple, PyType};
use pyo3::{IntoPyObjectExt, intern};

use crate::convert::to_python;
use crate::waiting::detached;

/// Under this key a pickle keeps the rank even if `as_dict` does not show it, since it is costly to find again.
const PICKLED_RANK: &str = "_unit_signature_rank";

/// Under these it keeps the conductor and the basis of an order above degree 2, which its name alone gives only in the field's own root.
const PICKLED_CONDUCTOR: &str = "_conductor_ideal";
const PICKLED_BASIS: &str = "_integral_basis";

/// The columns that `as_dict` shows, as a bit for each: the usual ones, and any others that were asked for.
#[derive(Clone, Copy)]
pub(crate) struct Shown(u64);

impl Shown {
    pub(crate) fn with(named: &[Column]) -> Self {
        let columns = USUAL_COLUMNS.iter().chain(named);
        Self(columns.fold(0, |bits, &column| bits | 1 << column as u32))
    }

    fn has(self, column: Column) -> bool {
        self.0 >> column as u32 & 1 == 1
    }

    pub(crate) fn of(self, row: classnum::Invariants) -> Invariants {
        Invariants(Source::Computed(row, self))
    }
}

/// The invariants of one field. Each column of the command is an attribute; it is None if it does not apply, and may be
/// None if it was not asked for.
#[pyclass(frozen, module = "classnum")]
pub(crate) struct Invariants(Source);

// Boxing the large variant would cost each row of a table an allocation.
#[expect(clippy::large_enum_variant)]
enum Source {
    /// Values become Python objects only when they are read.
    Computed(classnum::Invariants, Shown),
    /// What `as_dict` gave before pickling.
    Unpickled(Py<PyDict>),
}

impl Invariants {
    fn get<'py>(&self, py: Python<'py>, column: Column) -> PyResult<Bound<'py, PyAny>> {
        match &self.0 {
            Source::Computed(row, _) => value(py, row, column, false),
            Source::Unpickled(values) => unpickled_value(values.bind(py), column),
        }
    }

    fn shows(&self, py: Python<'_>, column: Column) -> PyResult<bool> {
        match &self.0 {
            Source::Computed(_, shown) => Ok(shown.has(column)),
            Source::Unpickled(values) => values.bind(py).contains(column.name()),
        }
    }
}

/// What a pickle lacks is found again, if the field and the polynomial decide it.
fn unpickled_value<'py>(
    values: &Bound<'py, PyDict>,
    column: Column,
) -> PyResult<Bound<'py, PyAny>> {
    let py = values.py();
    if let Some(kept) = values.get_item(column.name())? {
        return Ok(kept);
    }
    match column {
        Column::IntegralBasis if let Some(kept) = values.get_item(PICKLED_BASIS)? => Ok(kept),
        Column::ConductorIdeal if let Some(kept) = values.get_item(PICKLED_CONDUCTOR)? => Ok(kept),
        Column::Signature
        | Column::GaloisGroup
        | Column::IntegralBasis
        | Column::OrderIndex
        | Column::ConductorIdeal => value(py, &bare_row(values, column)?, column, false),
        Column::UnitSignatureRank => values.get_item(PICKLED_RANK)?.into_bound_py_any(py),
        _ => Ok(py.None().into_bound(py)),
    }
}

/// The field of a pickle with nothing computed, and with the pickle's polynomial if the column depends on that.
fn bare_row(values: &Bound<'_, PyDict>, column: Column) -> PyResult<classnum::Invariants> {
    let py = values.py();
    let item = |column: Column| values.as_any().get_item(column.name());
    let name: String = item(Column::Field)?.extract()?;
    let solve = || {
        name.parse::<Field>()?
            .invariants(&Options::new().columns([]))
    };
    let mut row = detached(py, solve)?;
    // The basis is the field's, and the pickle's polynomial spells only that.
    if let Some((field, _)) = name
        .split_once(" mod ")
        .filter(|_| column == Column::IntegralBasis)
    {
        row = detached(py, || {
            field
                .parse::<Field>()?
                .invariants(&Options::new().columns([]))
        })?;
    }
    // A non-maximal order has the basis 1, x however it was typed.
    let is_order = row.field().order_conductor().is_some_and(|f| f != 1);
    let polynomial = item(Column::Polynomial)?;
    if column != Column::IntegralBasis
        || is_order
        || polynomial.eq(tuple(py, &row.polynomial())?)?
    {
        return Ok(row);
    }
    let foreign = py.import("classnum._foreign")?;
    let spelling: String = foreign.call_method1("spelling", (polynomial,))?.extract()?;
    detached(py, || row.as_typed(&spelling))
}

/// Stored pickles name this function, so its name and argument must stay.
#[pyfunction]
pub(crate) fn unpickle(values: &Bound<'_, PyDict>) -> PyResult<Invariants> {
    Ok(Invariants(Source::Unpickled(values.copy()?.unbind())))
}

pub(crate) fn tuple<'py>(py: Python<'py>, numbers: &[Integer]) -> PyResult<Bound<'py, PyAny>> {
    // Most class groups are cyclic, and their tuples need no list on the way.
    if let [only] = numbers {
        return (to_python(py, only)?,).into_bound_py_any(py);
    }
    let mut items = Vec::with_capacity(numbers.len());
    for number in numbers {
        items.push(to_python(py, number)?);
    }
    Ok(PyTuple::new(py, items)?.into_any())
}

/// A tuple with the three integers of each form, or the two expressions of each ideal.
fn generators<'py>(py: Python<'py>, generators: &[Generator]) -> PyResult<Bound<'py, PyAny>> {
    let mut items = Vec::with_capacity(generators.len());
    for generator in generators {
        if let Some(form) = generator.form() {
            items.push(tuple(py, form)?);
        } else if let Some(ideal) = generator.ideal() {
            items.push(PyTuple::new(py, ideal)?.into_any());
        } else {
            items.push(PyTuple::empty(py).into_any());
        }
    }
    Ok(PyTuple::new(py, items)?.into_any())
}

/// A `Decimal`, or with `floats` a float if it fits one.
fn real<'py>(py: Python<'py>, number: &Decimal, floats: bool) -> PyResult<Bound<'py, PyAny>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    if floats {
        let float = number.to_f64();
        if float.is_finite() {
            return float.into_bound_py_any(py);
        }
    }
    let decimal = DECIMAL.import(py, "decimal", "Decimal")?;
    decimal.call1((number.to_string(),))
}

/// The value of a column. The regulator is a `Decimal`, or with `floats` a float if it fits one.
pub(crate) fn value<'py>(
    py: Python<'py>,
    row: &classnum::Invariants,
    column: Column,
    floats: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let field = row.field();
    let none = || Ok(py.None().into_bound(py));
    let number = |number: Option<Integer>| match number {
        Some(number) => to_python(py, &number),
        None => none(),
    };
    let numbers = |list: Option<Vec<Integer>>| match list {
        Some(list) => tuple(py, &list),
        None => none(),
    };
    match column {
        Column::Field => field.to_string().into_bound_py_any(py),
        Column::Polynomial => tuple(py, &row.polynomial()),
        Column::Degree => field.degree().into_bound_py_any(py),
        Column::Discriminant => to_python(py, &field.discriminant()),
        Column::Conductor => number(field.conductor()),
        Column::OrderConductor => number(field.order_conductor()),
        Column::Parameters => numbers(field.parameters().map(Vec::from)),
        Column::Character => field.character().into_bound_py_any(py),
        Column::Radicands => numbers(field.radicands()),
        Column::ClassNumber => number(row.class_number()),
        Column::ClassGroup => numbers(row.class_group()),
        Column::Generators => match row.generators() {
            Some(list) => generators(py, list),
            None => none(),
        },
        Column::NarrowClassNumber => number(row.narrow_class_number()),
        Column::NarrowClassGroup => numbers(row.narrow_class_group()),
        Column::RelativeClassNumber => number(row.relative_class_number()),
        Column::Regulator => match row.regulator() {
            Some(regulator) => real(py, regulator, floats),
            None => none(),
        },
        Column::Units => match row.units() {
            Some(units) => Ok(PyTuple::new(py, units)?.into_any()),
            None => none(),
        },
        Column::TorsionOrder => field.torsion_order().into_bound_py_any(py),
        Column::UnitNorm => row.unit_norm().into_bound_py_any(py),
        Column::UnitIndex => number(row.unit_index()),
        Column::Note => row.note().into_bound_py_any(py),
        Column::Proof if row.proof() == classnum::Proof::Proved => {
            Ok(intern!(py, "proved").clone().into_any())
        }
        Column::Proof => row.proof().name().into_bound_py_any(py),
        Column::Signature => field.signature().into_bound_py_any(py),
        Column::GaloisGroup => field.galois_group().into_bound_py_any(py),
        Column::UnitSignatureRank => row.unit_signature_rank().into_bound_py_any(py),
        Column::IntegralBasis => match row.integral_basis() {
            Some(basis) => Ok(PyTuple::new(py, basis)?.into_any()),
            None => none(),
        },
        Column::OrderIndex => number(Some(field.order_index()).filter(|index| *index != 0)),
        Column::ClassNumberBounds => numbers(row.class_number_bounds().map(Vec::from)),
        Column::ConductorIdeal => row.conductor_ideal().into_bound_py_any(py),
        _ => none(),
    }
}

/// Gives the class a documented attribute for each column, and its other methods; pyo3 wants them all in one block.
macro_rules! methods {
    (columns { $($(#[doc = $doc:literal])* $name:ident: $column:ident,)* } $($others:tt)*) => {
        #[pymethods]
        impl Invariants {
            $(
                $(#[doc = $doc])*
                #[getter]
                fn $name<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
                    self.get(py, Column::$column)
                }
            )*
            $($others)*
        }
    };
}

methods! {
    columns {
        /// The canonical spelling, which `classnum.field` reads.
        field: Field,
        /// The coefficients of a defining polynomial, constant term first. It is monic, unless it is as typed.
        polynomial: Polynomial,
        /// The degree over Q.
        degree: Degree,
        /// The signed discriminant.
        discriminant: Discriminant,
        /// The conductor of an abelian field.
        conductor: Conductor,
        /// The conductor of a quadratic order in its field.
        order_conductor: OrderConductor,
        /// The unique (A, B, C, D) of a cyclic quartic field Q(√(A(D + B√D))).
        parameters: Parameters,
        /// The Conrey label of the character of a cyclic field of degree 3 or more.
        character: Character,
        /// The radicands of all quadratic subfields of a multiquadratic field.
        radicands: Radicands,
        /// The order of the class group.
        class_number: ClassNumber,
        /// The invariant factors of the class group, smallest first.
        class_group: ClassGroup,
        /// For each invariant factor, a form (a, b, c) in degree 2, else two generators of an ideal.
        generators: Generators,
        /// The order of the narrow class group.
        narrow_class_number: NarrowClassNumber,
        /// The invariant factors of the narrow class group, smallest first.
        narrow_class_group: NarrowClassGroup,
        /// h over that of the field, in degree 2 and for an order or a modulus; otherwise over that of a CM field's real subfield.
        relative_class_number: RelativeClassNumber,
        /// The regulator as a `Decimal`, normalised as in PARI and the LMFDB; 1 at unit rank 0.
        regulator: Regulator,
        /// Fundamental units, as exact expressions.
        units: Units,
        /// The number of roots of unity.
        torsion_order: TorsionOrder,
        /// The norm of the fundamental unit of a real quadratic order.
        unit_norm: UnitNorm,
        /// Hasse's unit index of a cyclic quartic or imaginary abelian field, or Kuroda's of a multiquadratic one.
        /// For an order or a modulus, the index of its units in the field's.
        unit_index: UnitIndex,
        /// What the weakest value rests on: "proved" or "grh".
        proof: Proof,
        /// Why the class number or group is missing, if the field is past a limit.
        note: Note,
        /// The numbers (r₁, r₂) of real and complex places.
        signature: Signature,
        /// The LMFDB's label of the Galois group, such as "4T3", in degree 2 to 4.
        galois_group: GaloisGroup,
        /// The rank over F₂ of the signs of the units at the real places.
        unit_signature_rank: UnitSignatureRank,
        /// A basis over Z in Hermite's form, as expressions in a root x of `polynomial`. It is computed when it is read.
        integral_basis: IntegralBasis,
        /// The index of an order in the ring of all integers; 1 for a field.
        order_index: OrderIndex,
        /// The conductor of an order, as an ideal of the ring of all integers, in a root x of `polynomial`.
        conductor_ideal: ConductorIdeal,
        /// Bounds (low, high) under GRH on an imaginary quadratic class number, if `columns` named them.
        class_number_bounds: ClassNumberBounds,
    }

    /// The values that are not None, by the names of their columns. Those from `signature` to
    /// `class_number_bounds` are among them only if `columns` named them.
    fn as_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let dictionary = PyDict::new(py);
        for &column in Column::ALL {
            if !self.shows(py, column)? {
                continue;
            }
            let value = self.get(py, column)?;
            if !value.is_none() {
                dictionary.set_item(column.name(), value)?;
            }
        }
        Ok(dictionary)
    }

    fn __richcmp__<'py>(&self, py: Python<'py>, other: &Self, relation: CompareOp) -> PyResult<Bound<'py, PyAny>> {
        match relation {
            CompareOp::Eq | CompareOp::Ne => self.as_dict(py)?.rich_compare(other.as_dict(py)?, relation),
            _ => Ok(py.NotImplemented().into_bound(py)),
        }
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.get(py, Column::Field)?.hash()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let unpickle = py.import("classnum._native")?.getattr("unpickle")?;
        let values = self.as_dict(py)?;
        values.set_item(PICKLED_RANK, self.get(py, Column::UnitSignatureRank)?)?;
        if self.get(py, Column::Field)?.contains(" in ")? {
            values.set_item(PICKLED_CONDUCTOR, self.get(py, Column::ConductorIdeal)?)?;
            values.set_item(PICKLED_BASIS, self.get(py, Column::IntegralBasis)?)?;
        }
        let arguments = (values,);
        (unpickle, arguments).into_bound_py_any(py)
    }

    fn __repr__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("classnum._display")?.call_method1("summary", (this,))
    }

    fn _repr_html_<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("classnum._display")?.call_method1("vertical", (self.as_dict(py)?,))
    }
}
