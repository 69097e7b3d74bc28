//! Between the engine's arrays and NumPy's.

use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use shared::outside::{Array, Arrays};
use shared::with_entries;

/// Hands the entries of `array` to NumPy, without a copy. One without axes becomes a number.
pub(crate) fn to_numpy(py: Python<'_>, array: Array) -> PyResult<Bound<'_, PyAny>> {
    let Array { numbers, shape, .. } = array;
    let flat = with_entries!(numbers, entries => PyArray1::from_vec(py, entries).into_any());
    if shape.is_empty() {
        flat.call_method0("item")
    } else {
        flat.call_method1("reshape", (shape,))
    }
}

/// Puts all `arrays` into `dict`, by their names.
pub(crate) fn add_to(dict: &Bound<PyDict>, arrays: Arrays) -> PyResult<()> {
    for array in arrays.list {
        dict.set_item(array.name, to_numpy(dict.py(), array)?)?;
    }
    arrays.words.into_iter().try_for_each(|(name, word)| dict.set_item(name, word))
}

/// Fills `array` from `source`, which has its size and type.
pub(crate) fn fill(array: &mut Array, source: &Bound<PyAny>) -> PyResult<()> {
    fn copy<T: Element + Copy>(entries: &mut [T], source: &Bound<PyAny>) -> PyResult<()> {
        let source: PyReadonlyArrayDyn<T> =
            source.cast::<numpy::PyArrayDyn<T>>()?.try_readonly()?;
        entries.copy_from_slice(source.as_slice()?);
        Ok(())
    }
    with_entries!(&mut array.numbers, entries => copy(entries, source))
}
