//! The values of keyword arguments, after `_values.py` has made them plain.

use ofdm_lab_front::binding::{Given, Keywords};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList};

/// `value`, which is None, an int, a float, a str or a list of those.
pub(crate) fn given(value: &Bound<PyAny>) -> PyResult<Given> {
    Ok(if value.is_none() {
        Given::Nothing
    } else if let Ok(real) = value.cast::<PyFloat>() {
        Given::Real(real.value())
    } else if let Ok(items) = value.cast::<PyList>() {
        Given::List(items.iter().map(|item| given(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(whole) = value.extract() {
        Given::Whole(whole)
    } else {
        Given::Text(value.str()?.extract()?)
    })
}

pub(crate) fn keywords(values: &Bound<PyDict>) -> PyResult<Keywords> {
    values.iter().map(|(name, value)| Ok((name.extract()?, given(&value)?))).collect()
}
