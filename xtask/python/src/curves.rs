//! Gains and pictures.

use std::path::PathBuf;

use ofdm_lab_front::binding::{Curve, Curves, Given, Look};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::noting;
use crate::values::given;

/// Where some curves are: a result's CSV as bytes, or a file's path.
#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    Result(Bound<'py, pyo3::types::PyBytes>),
    File(PathBuf),
}

/// What `compare` prints, and its rows under their header.
#[pyfunction]
pub(crate) fn compare(
    sources: Vec<Source>,
    options: &Bound<PyDict>,
) -> PyResult<(String, Vec<String>, Vec<Vec<String>>)> {
    let (curves, at) = (curves(sources, options)?, option(options, "at")?);
    let (table, cells) = noting(options.py(), || curves.compare(&at))?;
    Ok((table, cells.header, cells.rows))
}

/// What `plot` draws.
#[pyfunction]
pub(crate) fn plot(sources: Vec<Source>, options: &Bound<PyDict>) -> PyResult<String> {
    let look = Look {
        onto: option(options, "onto")?,
        panel: option(options, "panel")?,
        only: option(options, "only")?,
        without: option(options, "without")?,
        x_range: option(options, "x_range")?,
        y_range: option(options, "y_range")?,
        title: option(options, "title")?,
        slide: option(options, "slide")?,
    };
    let curves = curves(sources, options)?;
    noting(options.py(), || curves.plot(&look))
}

fn curves(sources: Vec<Source>, options: &Bound<PyDict>) -> PyResult<Curves> {
    let curve = |source| match source {
        Source::Result(csv) => Curve::Result(String::from_utf8_lossy(csv.as_bytes()).into()),
        Source::File(path) => Curve::File(path),
    };
    Ok(Curves {
        sources: sources.into_iter().map(curve).collect(),
        metric: option(options, "metric")?,
        passes: option(options, "passes")?,
        columns: option(options, "columns")?,
    })
}

fn option(options: &Bound<PyDict>, name: &str) -> PyResult<Given> {
    given(&options.as_any().get_item(name)?)
}
