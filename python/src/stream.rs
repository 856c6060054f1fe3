//! Tables as Python iterators that wait without the interpreter lock.

use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

use classnum::{Column, OrderRow, Progress, Rows};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::exception;
use crate::gather::Gathered;
use crate::invariants::{Invariants, Shown};
use crate::waiting::PATIENCE;
use crate::watch::Watch;

/// Rows that several Python threads may read. No thread waits for the mutex while it has the interpreter lock, so they
/// cannot deadlock on the two.
pub(crate) struct Stream<T> {
    reader: Mutex<Reader<T>>,
    progress: Progress,
    /// The caller's `progress` argument.
    wanted: Option<bool>,
    /// If progress was asked for, one line stays up from row to row.
    lasting_watch: Mutex<Option<Watch>>,
}

struct Reader<T> {
    rows: Rows<T>,
    /// The rows given since the interpreter lock was last released.
    streak: u32,
}

impl<T> Reader<T> {
    /// A loop in C, such as `list(table)`, gives no turn to other threads or to Ctrl-C. After this many rows, a few
    /// milliseconds' worth, we do.
    const LONGEST_STREAK: u32 = 16_384;

    fn is_ready(&mut self) -> bool {
        self.streak < Self::LONGEST_STREAK && self.rows.wait(Duration::ZERO)
    }

    #[inline]
    fn next(&mut self) -> Option<classnum::Result<T>> {
        self.streak += 1;
        self.rows.next()
    }
}

impl<T: Send> Stream<T> {
    pub(crate) fn new(rows: Rows<T>, progress: Progress, wanted: Option<bool>) -> Self {
        Self {
            reader: Mutex::new(Reader { rows, streak: 0 }),
            progress,
            wanted,
            lasting_watch: Mutex::new(None),
        }
    }

    /// The next row. By default only a long wait for it shows progress, since the caller's loop may print.
    #[inline]
    fn next(&self, py: Python<'_>) -> PyResult<Option<T>> {
        let lasting = || {
            self.lasting_watch
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let lasts = self.wanted == Some(true);
        let mut watch = if lasts { lasting().take() } else { None };
        let row = self.ready(py, &mut watch)?.next();
        let row = row.transpose().map_err(exception)?;
        if lasts && row.is_some() {
            // Dropping another thread's watch runs Python code, so it waits until the mutex is free.
            watch = std::mem::replace(&mut *lasting(), watch);
        }
        drop(watch);
        Ok(row)
    }

    /// Waits until the next row, or the end, is there to be read. The first wait starts a watch.
    fn ready(
        &self,
        py: Python<'_>,
        watch: &mut Option<Watch>,
    ) -> PyResult<MutexGuard<'_, Reader<T>>> {
        loop {
            let reader = match self.reader.try_lock() {
                Ok(reader) => Some(reader),
                Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => None,
            };
            if let Some(mut reader) = reader
                && reader.is_ready()
            {
                return Ok(reader);
            }
            py.detach(|| {
                let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
                reader.streak = 0;
                reader.rows.wait(PATIENCE)
            });
            let watch = watch.get_or_insert_with(|| Watch::new(self.progress.clone(), self.wanted));
            watch.tick(py)?;
        }
    }
}

/// The rows of a table, computed on all cores a little ahead of the loop that reads them.
#[pyclass(frozen, name = "Table", module = "classnum")]
pub(crate) struct TableRows {
    rows: Stream<classnum::Invariants>,
    columns: Vec<Column>,
    shown: Shown,
    floats: bool,
}

impl TableRows {
    pub(crate) fn new(
        rows: Stream<classnum::Invariants>,
        columns: Vec<Column>,
        floats: bool,
    ) -> Self {
        Self {
            rows,
            shown: Shown::with(&columns),
            columns,
            floats,
        }
    }
}

#[pymethods]
impl TableRows {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Invariants>> {
        Ok(self.rows.next(py)?.map(|row| self.shown.of(row)))
    }

    /// All remaining rows, as a list for each column: what `pandas.DataFrame` and `numpy.array` take. Regulators are
    /// floats, unless more than 15 digits were asked for or one is too large.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let mut lists = Vec::new();
        for &column in &self.columns {
            lists.push(Gathered::new(column, self.floats));
        }
        let mut watch = None;
        'rows: loop {
            let mut reader = self.rows.ready(py, &mut watch)?;
            while reader.is_ready() {
                match &reader.next() {
                    Some(Ok(row)) => {
                        for list in &mut lists {
                            list.push(py, row)?;
                        }
                    }
                    Some(Err(error)) => return Err(exception(error.clone())),
                    None => break 'rows,
                }
            }
        }
        let dictionary = PyDict::new(py);
        for list in lists {
            dictionary.set_item(list.column.name(), list.values)?;
        }
        Ok(dictionary)
    }

    /// All remaining rows, as a `pandas.DataFrame` with the table's columns.
    fn to_pandas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        // Without pandas, the call fails before it uses up the rows.
        let pandas = py.import("pandas")?;
        pandas.call_method1("DataFrame", (self.columns(py)?,))
    }

    fn __repr__(&self) -> String {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name()).collect();
        format!(
            "<lazy table of {}: loop over it, or call .columns() or .to_pandas()>",
            names.join(", ")
        )
    }
}

#[pyclass(frozen, module = "classnum._native")]
pub(crate) struct OrderRows(pub(crate) Stream<OrderRow>);

/// f, ψ, φ, H and the index of irregularity.
type Order = (u64, u64, u64, u64, Option<u32>);

#[pymethods]
impl OrderRows {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<Order>> {
        let row = self.0.next(py)?;
        Ok(row.map(|row| {
            (
                row.conductor(),
                row.psi(),
                row.phi(),
                row.relative_class_number(),
                row.irregularity_index(),
            )
        }))
    }
}
