//! A stored table, as Python lists.

use std::path::PathBuf;

use classnum::cli::{StoredValue, read_stored};
use classnum::{Options, Progress};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::to_python;
use crate::invariants::tuple;
use crate::waiting::interruptible;
use crate::watch::Watch;

/// A regulator is a float, or a `Decimal` if it is too large for one.
fn value<'py>(py: Python<'py>, cell: Option<StoredValue>) -> PyResult<Bound<'py, PyAny>> {
    match cell {
        None => Ok(py.None().into_bound(py)),
        Some(StoredValue::Integer(number)) => to_python(py, &number),
        Some(StoredValue::Group(factors)) => tuple(py, &factors),
        Some(StoredValue::Text(text)) => text.into_bound_py_any(py),
        Some(StoredValue::Real(digits)) => match digits.parse::<f64>() {
            Ok(float) if float.is_finite() => float.into_bound_py_any(py),
            _ => py.import("decimal")?.call_method1("Decimal", (digits,)),
        },
    }
}

/// The columns, the names of those that were passed over, and any warnings.
#[pyfunction]
pub(crate) fn read_table(
    py: Python<'_>,
    path: PathBuf,
    names: Option<Vec<String>>,
    progress: Option<bool>,
) -> PyResult<(Bound<'_, PyDict>, Vec<String>, Vec<String>)> {
    let mut watch = Watch::new(Progress::new(), progress);
    let reported = watch.progress.clone();
    let read = move |options: &Options| read_stored(&path, names.as_deref(), reported, options);
    let table = interruptible(py, Options::new(), &mut watch, read)?;
    let dictionary = PyDict::new(py);
    for (name, cells) in table.columns {
        watch.tick(py)?;
        let mut values = Vec::with_capacity(cells.len());
        for cell in cells {
            values.push(value(py, cell)?);
        }
        dictionary.set_item(name, values)?;
    }
    Ok((dictionary, table.unread, table.warnings))
}
