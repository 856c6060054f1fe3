//! The native part of the Python package. `classnum/__init__.py` is its public face.
//!
//! Each function here serves one function there. A long call runs through `waiting`, a table is a `stream`, and
//! `invariants` and `convert` make Python values of the results. `arithmetic` has the classes of numbers, ideals and forms.

mod arithmetic;
mod convert;
mod gather;
mod invariants;
mod plain;
mod settings;
mod stored;
mod stream;
mod waiting;
mod watch;

use std::ffi::OsString;
use std::path::PathBuf;

use classnum::{
    Cancel, Classification, Column, Error, Field, Integer, Options, Orders, Pell, Progress, Table,
};
use pyo3::prelude::*;

use crate::convert::{InputError, LimitError, UnsupportedError, exception, from_python, to_python};
use crate::invariants::Invariants;
use crate::settings::{Extent, Selection, Settings};
use crate::stream::{OrderRows, Stream, TableRows};
use crate::waiting::{detached, waited_for};

/// Starting a thread would take longer than a field within these bounds does.
const SMALL_DISCRIMINANT: u64 = 10u64.pow(10);
const SMALL_DIGITS: u32 = 100;

/// The command prints solutions as it goes, but a list holds them all, and grows as the square of the count.
const MOST_SOLUTION_BYTES: usize = 100_000_000;

/// A longer spelling may hold a number that takes long to factor.
const LONGEST_QUICK_SPELLING: usize = 40;

/// Whether reading a spelling is sure to be quick: it is short, and no power makes a large number of it.
fn is_quick_to_read(spelling: &str) -> bool {
    let raises_a_number = |pair: &[u8]| {
        matches!(
            pair,
            [b'0'..=b'9' | b')' | b' ', b'^' | b'e' | b'E'] | [b'*', b'*']
        )
    };
    spelling.len() <= LONGEST_QUICK_SPELLING && !spelling.as_bytes().windows(2).any(raises_a_number)
}

fn is_small(field: &Field, settings: &Settings) -> bool {
    if field.degree() > 4 || field.has_modulus() || settings.digits > SMALL_DIGITS {
        return false;
    }
    let discriminant = i64::try_from(&field.discriminant());
    discriminant.is_ok_and(|d| d.unsigned_abs() < SMALL_DISCRIMINANT)
}

#[pyfunction]
fn solve(
    py: Python<'_>,
    spelling: &str,
    as_typed: bool,
    relations: Vec<PathBuf>,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<Invariants> {
    let options = relations
        .into_iter()
        .fold(settings.options()?, Options::relations);
    let shown = settings.shown()?;
    if as_typed || !is_quick_to_read(spelling) {
        let spelling = spelling.to_owned();
        let work = move |options: &Options| {
            let row = spelling.parse::<Field>()?.invariants(options)?;
            if as_typed {
                row.as_typed(&spelling)
            } else {
                Ok(row)
            }
        };
        return waited_for(py, options, progress, work).map(|row| shown.of(row));
    }
    let field: Field = detached(py, || spelling.parse())?;
    if is_small(&field, &settings) {
        let row = detached(py, || field.invariants(&options))?;
        return Ok(shown.of(row));
    }
    let work = move |options: &Options| field.invariants(options);
    waited_for(py, options, progress, work).map(|row| shown.of(row))
}

/// The text of a field's certificate.
#[pyfunction]
fn certificate(
    py: Python<'_>,
    spelling: String,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<String> {
    let work = move |options: &Options| spelling.parse::<Field>()?.certificate(options);
    waited_for(py, settings.options()?, progress, work).map(|certificate| certificate.to_string())
}

/// For each numbered spelling its invariants, or unless `strict` the exception that refuses it.
#[pyfunction]
fn solve_many(
    py: Python<'_>,
    spellings: Vec<(usize, String)>,
    strict: bool,
    as_typed: bool,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<Vec<Py<PyAny>>> {
    let options = settings.options()?;
    let work =
        move |options: &Options| classnum::cli::solve_many(&spellings, strict, as_typed, options);
    let answers = waited_for(py, options, progress, work)?;
    let shown = settings.shown()?;
    let mut objects = Vec::with_capacity(answers.len());
    for answer in answers {
        objects.push(match answer {
            Ok(row) => Py::new(py, shown.of(row))?.into_any(),
            Err(error) => exception(error).into_value(py).into_any(),
        });
    }
    Ok(objects)
}

#[pyfunction]
fn table(
    family: &str,
    #[pyo3(from_py_with = Extent::read)] extent: Extent,
    orders: bool,
    base: Option<i64>,
    #[pyo3(from_py_with = Selection::read)] selection: Selection,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<TableRows> {
    let family = family.parse().map_err(exception)?;
    let mut table = Table::new(family, extent.range)
        .orders(orders)
        .prime(extent.prime);
    if let Some(base) = base {
        table = table.base(base);
    }
    table = selection.apply(table)?;
    if let Some(count) = extent.count {
        table = table.count(count);
    }
    let chosen = settings.columns()?;
    let columns = chosen.unwrap_or_else(|| family.default_columns().to_vec());
    let watched = Progress::new();
    let options = settings.options()?.progress(watched.clone());
    let rows = table.rows(&options).map_err(exception)?;
    let stream = Stream::new(rows, watched, progress);
    let fits_floats = settings.digits <= f64::DIGITS;
    Ok(TableRows::new(stream, table, options, columns, fits_floats))
}

#[pyfunction]
fn classify(
    py: Python<'_>,
    family: &str,
    number: u64,
    or_divisor: bool,
    degree: Option<u32>,
    #[pyo3(from_py_with = Settings::read)] settings: Settings,
    progress: Option<bool>,
) -> PyResult<(Vec<Invariants>, &'static str)> {
    let family = family.parse().map_err(exception)?;
    let mut classification = if or_divisor {
        Classification::with_class_number_dividing(family, number)
    } else {
        Classification::with_class_number(family, number)
    };
    if let Some(degree) = degree {
        classification = classification.degree(degree);
    }
    let work = move |options: &Options| classification.run(options);
    let list = waited_for(py, settings.options()?, progress, work)?;
    let shown = settings.shown()?;
    let rows = list
        .rows()
        .iter()
        .map(|row| shown.of(row.clone()))
        .collect();
    Ok((rows, list.complete().name()))
}

#[pyfunction]
fn orders(
    py: Python<'_>,
    radicand: &Bound<'_, PyAny>,
    #[pyo3(from_py_with = Extent::read)] extent: Extent,
    irregular: bool,
    threads: usize,
    progress: Option<bool>,
) -> PyResult<OrderRows> {
    let radicand = from_python(radicand)?;
    let mut orders = Orders::new(radicand, extent.range)
        .prime(extent.prime)
        .irregular(irregular);
    if let Some(count) = extent.count {
        orders = orders.count(count);
    }
    let watched = Progress::new();
    let options = Options::new().threads(threads).progress(watched.clone());
    let rows = detached(py, || orders.rows(&options))?;
    Ok(OrderRows(Stream::new(rows, watched, progress)))
}

type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

#[pyfunction]
fn pell<'py>(
    py: Python<'py>,
    d: &Bound<'py, PyAny>,
    n: &Bound<'py, PyAny>,
    count: Option<u64>,
    progress: Option<bool>,
) -> PyResult<Vec<Pair<'py>>> {
    let d = from_python(d)?;
    let n = from_python(n)?;
    let stop = Cancel::new();
    let stop_of_worker = stop.clone();
    let work = move |options: &Options| {
        let pell = Pell::solve(d, n, options)?;
        match count {
            Some(count) => first_solutions(&pell, count, &stop_of_worker),
            None => Ok(pell.least_solutions()),
        }
    };
    let outcome = waited_for(py, Options::new(), progress, work);
    if outcome.is_err() {
        stop.cancel();
    }
    let mut pairs = Vec::new();
    for (x, y) in &outcome? {
        pairs.push((to_python(py, x)?, to_python(py, y)?));
    }
    Ok(pairs)
}

/// The first solutions, as far as they come before `stop` is set.
fn first_solutions(
    pell: &Pell,
    count: u64,
    stop: &Cancel,
) -> classnum::Result<Vec<(Integer, Integer)>> {
    let mut solutions = Vec::new();
    let mut bytes = 0;
    for solution in pell.first_solutions(count)? {
        if stop.is_cancelled() {
            break;
        }
        // The length of x stands in for that of y.
        let (x, _) = &solution;
        bytes += 2 * x.to_le_bytes().len() + size_of_val(&solution);
        if bytes > MOST_SOLUTION_BYTES {
            return Err(Error::Limit(
                "the count is too large: the limit is 100 MB of solutions".into(),
            ));
        }
        solutions.push(solution);
    }
    Ok(solutions)
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| classnum::cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    let names: Vec<&str> = Column::ALL.iter().map(|column| column.name()).collect();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("COLUMNS", &names)?;
    module.add(
        "USUAL_COLUMNS",
        &names[..classnum::cli::USUAL_COLUMNS.len()],
    )?;
    module.add("InputError", py.get_type::<InputError>())?;
    module.add("UnsupportedError", py.get_type::<UnsupportedError>())?;
    module.add("LimitError", py.get_type::<LimitError>())?;
    arithmetic::register(module)?;
    module.add_class::<Invariants>()?;
    module.add_class::<TableRows>()?;
    module.add_class::<OrderRows>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(certificate, module)?)?;
    module.add_function(wrap_pyfunction!(solve_many, module)?)?;
    module.add_function(wrap_pyfunction!(stored::read_table, module)?)?;
    module.add_function(wrap_pyfunction!(table, module)?)?;
    module.add_function(wrap_pyfunction!(classify, module)?)?;
    module.add_function(wrap_pyfunction!(orders, module)?)?;
    module.add_function(wrap_pyfunction!(pell, module)?)?;
    module.add_function(wrap_pyfunction!(invariants::unpickle, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
