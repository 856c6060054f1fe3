//! The native part of the Python package. `classnum/__init__.py` is its public face.

mod convert;
mod gather;
mod invariants;
mod stored;
mod stream;
mod waiting;
mod watch;

use std::ffi::OsString;

use classnum::{
    Cancel, Classification, Column, Error, Field, Integer, Options, Orders, Pell, Progress,
    ProofMode, Table,
};
use pyo3::prelude::*;

use crate::convert::{InputError, LimitError, UnsupportedError, exception, from_python, to_python};
use crate::invariants::Invariants;
use crate::stream::{OrderRows, Stream, TableRows};
use crate::waiting::interruptible;
use crate::watch::Watch;

/// Columns, proof mode, digits, whether to expand units, and threads.
type Settings = (Option<Vec<String>>, String, u32, bool, usize);

fn columns(names: &[String]) -> PyResult<Vec<Column>> {
    names
        .iter()
        .map(|name| name.parse().map_err(exception))
        .collect()
}

fn options((names, proof, digits, expand, threads): &Settings) -> PyResult<Options> {
    let mode = match proof.as_str() {
        "auto" => ProofMode::Auto,
        "proved" => ProofMode::Proved,
        "grh" => ProofMode::Grh,
        _ => {
            return Err(InputError::new_err(format!(
                "proof must be 'auto', 'proved' or 'grh', not {proof:?}"
            )));
        }
    };
    let options = Options::new()
        .proof(mode)
        .digits(*digits)
        .expand(*expand)
        .threads(*threads);
    Ok(match names {
        Some(names) => options.columns(columns(names)?),
        None => options,
    })
}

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

#[pyfunction]
fn solve(
    py: Python<'_>,
    spelling: &str,
    as_typed: bool,
    settings: Settings,
    progress: Option<bool>,
) -> PyResult<Invariants> {
    let options = options(&settings)?;
    let watch = || Watch::new(Progress::new(), progress);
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
        return interruptible(py, options, &mut watch(), work).map(Invariants::from);
    }
    let field: Field = py.detach(|| spelling.parse()).map_err(exception)?;
    // Starting a thread would take longer than a small field does.
    let is_small = field.degree() <= 4
        && settings.2 <= 100
        && i64::try_from(&field.discriminant()).is_ok_and(|d| d.unsigned_abs() < 10u64.pow(10));
    let row = if is_small {
        py.detach(|| field.invariants(&options)).map_err(exception)
    } else {
        interruptible(py, options, &mut watch(), move |options| {
            field.invariants(options)
        })
    };
    row.map(Invariants::from)
}

/// For each numbered spelling its invariants, or unless `strict` the exception that refuses it.
#[pyfunction]
fn solve_many(
    py: Python<'_>,
    spellings: Vec<(usize, String)>,
    strict: bool,
    as_typed: bool,
    settings: Settings,
    progress: Option<bool>,
) -> PyResult<Vec<Py<PyAny>>> {
    let work =
        move |options: &Options| classnum::cli::solve_many(&spellings, strict, as_typed, options);
    let answers = interruptible(
        py,
        options(&settings)?,
        &mut Watch::new(Progress::new(), progress),
        work,
    )?;
    let as_object = |answer: classnum::Result<classnum::Invariants>| match answer {
        Ok(row) => Py::new(py, Invariants::from(row)).map(Py::into_any),
        Err(error) => Ok(exception(error).into_value(py).into_any()),
    };
    answers.into_iter().map(as_object).collect()
}

/// First and last of the range, whether to keep only primes, and the count.
type Extent = (u128, u128, bool, Option<u64>);

#[pyfunction]
fn table(
    family: &str,
    extent: Extent,
    orders: bool,
    base: Option<i64>,
    degree: Option<u32>,
    settings: Settings,
    progress: Option<bool>,
) -> PyResult<TableRows> {
    let (family, (first, last, prime, count)) = (family.parse().map_err(exception)?, extent);
    let table = Table::new(family, first..=last).orders(orders).prime(prime);
    let table = base.into_iter().fold(table, Table::base);
    let table = count
        .into_iter()
        .fold(degree.into_iter().fold(table, Table::degree), Table::count);
    let names = settings
        .0
        .as_deref()
        .map_or_else(|| Ok(family.default_columns().to_vec()), columns)?;
    let watched = Progress::new();
    let rows = table
        .rows(&options(&settings)?.progress(watched.clone()))
        .map_err(exception)?;
    Ok(TableRows::new(
        Stream::new(rows, watched, progress),
        names,
        settings.2 <= 15,
    ))
}

#[pyfunction]
fn classify(
    py: Python<'_>,
    family: &str,
    number: u64,
    or_divisor: bool,
    degree: Option<u32>,
    settings: Settings,
    progress: Option<bool>,
) -> PyResult<(Vec<Invariants>, &'static str)> {
    let start = if or_divisor {
        Classification::with_class_number_dividing
    } else {
        Classification::with_class_number
    };
    let classification = degree.into_iter().fold(
        start(family.parse().map_err(exception)?, number),
        Classification::degree,
    );
    let mut watch = Watch::new(Progress::new(), progress);
    let list = interruptible(py, options(&settings)?, &mut watch, move |options| {
        classification.run(options)
    })?;
    Ok((
        list.rows().iter().cloned().map(Invariants::from).collect(),
        list.complete().name(),
    ))
}

#[pyfunction]
fn orders(
    py: Python<'_>,
    radicand: &Bound<'_, PyAny>,
    extent: Extent,
    irregular: bool,
    threads: usize,
    progress: Option<bool>,
) -> PyResult<OrderRows> {
    let (first, last, prime, count) = extent;
    let orders = count.into_iter().fold(
        Orders::new(from_python(radicand)?, first..=last)
            .prime(prime)
            .irregular(irregular),
        Orders::count,
    );
    let watched = Progress::new();
    let options = Options::new().threads(threads).progress(watched.clone());
    let rows = py.detach(|| orders.rows(&options)).map_err(exception)?;
    Ok(OrderRows(Stream::new(rows, watched, progress)))
}

/// The command prints solutions as it goes, but a list holds them all, and grows as the square of the count.
const MOST_SOLUTION_BYTES: usize = 100_000_000;

type Pair<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

#[pyfunction]
fn pell<'py>(
    py: Python<'py>,
    d: &Bound<'py, PyAny>,
    n: &Bound<'py, PyAny>,
    count: Option<u64>,
    progress: Option<bool>,
) -> PyResult<Vec<Pair<'py>>> {
    let (d, n, stop) = (from_python(d)?, from_python(n)?, Cancel::new());
    let watched = stop.clone();
    let mut watch = Watch::new(Progress::new(), progress);
    let solutions = interruptible(py, Options::new(), &mut watch, move |options| {
        let pell = Pell::solve(d, n, options)?;
        let Some(count) = count else {
            return Ok(pell.least_solutions());
        };
        let mut bytes = 0;
        let weigh = |solution: (Integer, Integer)| {
            bytes += 2 * solution.0.to_le_bytes().len() + size_of_val(&solution);
            if bytes > MOST_SOLUTION_BYTES {
                return Err(Error::Limit(
                    "the count is too large: the limit is 100 MB of solutions".into(),
                ));
            }
            Ok(solution)
        };
        pell.first_solutions(count)?
            .take_while(|_| !watched.is_cancelled())
            .map(weigh)
            .collect()
    });
    solutions
        .inspect_err(|_| stop.cancel())?
        .iter()
        .map(|(x, y)| Ok((to_python(py, x)?, to_python(py, y)?)))
        .collect()
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| classnum::cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add(
        "COLUMNS",
        Column::ALL
            .iter()
            .map(|column| column.name())
            .collect::<Vec<_>>(),
    )?;
    module.add("InputError", py.get_type::<InputError>())?;
    module.add("UnsupportedError", py.get_type::<UnsupportedError>())?;
    module.add("LimitError", py.get_type::<LimitError>())?;
    module.add_class::<Invariants>()?;
    module.add_class::<TableRows>()?;
    module.add_class::<OrderRows>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(solve_many, module)?)?;
    module.add_function(wrap_pyfunction!(stored::read_table, module)?)?;
    module.add_function(wrap_pyfunction!(table, module)?)?;
    module.add_function(wrap_pyfunction!(classify, module)?)?;
    module.add_function(wrap_pyfunction!(orders, module)?)?;
    module.add_function(wrap_pyfunction!(pell, module)?)?;
    module.add_function(wrap_pyfunction!(invariants::unpickle, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
