//! Integers and errors, between Rust and Python.

use classnum::{Error, Integer};
use pyo3::create_exception;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

create_exception!(
    classnum,
    InputError,
    PyValueError,
    "The input is malformed, or describes no field."
);
create_exception!(
    classnum,
    UnsupportedError,
    InputError,
    "The input is of a kind that is not supported."
);
create_exception!(
    classnum,
    LimitError,
    InputError,
    "The input is past a documented limit."
);

pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) => InputError::new_err(message),
        Error::Unsupported(_) => UnsupportedError::new_err(message),
        Error::Limit(_) => LimitError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// Large ones go as bytes, since Python refuses long decimal strings.
pub(crate) fn to_python<'py>(py: Python<'py>, n: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(word) = i64::try_from(n) {
        return Ok(word.into_pyobject(py)?.into_any());
    }
    let bytes = PyBytes::new(py, &n.to_le_bytes());
    let keywords = [("signed", true)].into_py_dict(py)?;
    let int = py.get_type::<PyInt>();
    int.call_method("from_bytes", (bytes, "little"), Some(&keywords))
}

/// For a Python `int`.
pub(crate) fn from_python(n: &Bound<'_, PyAny>) -> PyResult<Integer> {
    let bits: usize = n.call_method0("bit_length")?.extract()?;
    // The last byte has room for the sign.
    let length = bits / 8 + 1;
    let keywords = [("signed", true)].into_py_dict(n.py())?;
    let bytes = n.call_method("to_bytes", (length, "little"), Some(&keywords))?;
    Ok(Integer::from_le_bytes(&bytes.extract::<Vec<u8>>()?))
}

/// A Python `int` of any size, as an argument or a result.
pub(crate) struct Int(pub(crate) Integer);

pub(crate) fn ints(numbers: impl IntoIterator<Item = Integer>) -> Vec<Int> {
    numbers.into_iter().map(Int).collect()
}

impl<'py> IntoPyObject<'py> for Int {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        to_python(py, &self.0)
    }
}

impl<'py> FromPyObject<'_, 'py> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.extract::<i64>() {
            Ok(word) => Ok(Self(word.into())),
            Err(_) => from_python(&object).map(Self),
        }
    }
}
