//! The engine's fast mapper, demapper, encoder and decoder, on the rows of arrays.
//!
//! A row is a symbol or a codeword, and takes a lane of a batch. Python has checked the shapes.

use numpy::{Complex32, Element, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use shared::batch::{Bits, ComplexLanes, LANES, Lanes};
use shared::coding::{Bcjr, ConvolutionalCode, Octal, Termination};
use shared::modulation::{
    Constellation, Demapping, Labelling, Modulation, Observation, SoftSymbols,
};
use shared::outside::Entry;
use shared::parameters::Value;
use shared::{Complex, Error};

use crate::exception;

type Flat<'py, T> = Bound<'py, PyArray1<T>>;

/// The points of a constellation, by label.
#[pyfunction]
pub(crate) fn constellation<'py>(
    py: Python<'py>,
    modulation: &str,
    labelling: &str,
) -> PyResult<Flat<'py, Complex>> {
    let found = Constellation::new(word("modulation", modulation)?, word("labelling", labelling)?);
    Ok(PyArray1::from_slice(py, found.points()))
}

/// The mean and the variance of each symbol whose bits have these `llrs`.
#[pyfunction]
pub(crate) fn soft_map<'py>(
    llrs: PyReadonlyArray1<'py, f32>,
    points: PyReadonlyArray1<'py, Complex>,
) -> PyResult<(Flat<'py, Complex32>, Flat<'py, f32>)> {
    let (py, constellation) = (llrs.py(), with_points(points.as_slice()?)?);
    let (mut means, mut variances) = (Vec::new(), Vec::new());
    for (rows, llrs) in batches::<Lanes>(llrs.as_slice()?, constellation.bits()) {
        let mut soft = [SoftSymbols::default()];
        constellation.soft_map_batch(&llrs, &mut soft);
        append(&mut means, rows, &[soft[0].mean]);
        append(&mut variances, rows, &[soft[0].variance]);
    }
    Ok((PyArray1::from_vec(py, means), PyArray1::from_vec(py, variances)))
}

/// The extrinsic LLRs of the symbols that are seen so: see [`Observation`].
#[pyfunction]
pub(crate) fn demap<'py>(
    matched: PyReadonlyArray1<'py, Complex32>,
    precisions: PyReadonlyArray1<'py, f32>,
    priors: PyReadonlyArray1<'py, f32>,
    points: PyReadonlyArray1<'py, Complex>,
    max_log: bool,
) -> PyResult<Flat<'py, f32>> {
    let constellation = with_points(points.as_slice()?)?;
    let rule = if max_log { Demapping::MaxLog } else { Demapping::Exact };
    let seen = batches::<ComplexLanes>(matched.as_slice()?, 1)
        .zip(batches::<Lanes>(precisions.as_slice()?, 1))
        .map(|((_, z), (_, p))| Observation { matched: z[0], precision: p[0] });
    let (mut found, mut llrs) = (Vec::new(), vec![Lanes::ZERO; constellation.bits()]);
    for (seen, (rows, priors)) in seen.zip(batches::<Lanes>(priors.as_slice()?, llrs.len())) {
        constellation.demap_batch(&[seen], Some(&priors), rule, &mut llrs);
        append(&mut found, rows, &llrs);
    }
    Ok(PyArray1::from_vec(matched.py(), found))
}

/// The codewords of `data`, whose rows have this `length`.
#[pyfunction]
pub(crate) fn encode<'py>(
    data: PyReadonlyArray1<'py, i8>,
    length: usize,
    generators: &str,
    recursive: bool,
) -> PyResult<Flat<'py, i8>> {
    let (code, mut coded) = (code(generators, recursive)?, Vec::new());
    for (rows, data) in batches::<Bits>(data.as_slice()?, length) {
        append(&mut coded, rows, &code.codeword(&data, Termination::Zero));
    }
    Ok(PyArray1::from_vec(data.py(), coded))
}

/// The data bits' posterior LLRs and the coded bits' extrinsic ones, for rows of this `length`.
#[pyfunction]
pub(crate) fn bcjr<'py>(
    llrs: PyReadonlyArray1<'py, f32>,
    length: usize,
    generators: &str,
    recursive: bool,
) -> PyResult<(Flat<'py, f32>, Flat<'py, f32>)> {
    let (py, code) = (llrs.py(), code(generators, recursive)?);
    let shortest = 2 * code.steps(1, Termination::Zero);
    if length < shortest || !length.is_multiple_of(2) {
        let allowed = format!("an even number from {shortest}, as the tail is sent too");
        return Err(exception(Error::value("a codeword's length", length, allowed)));
    }
    let mut decoder = Bcjr::new(code, Termination::Zero);
    let (llrs, bits) = (llrs.as_slice()?, length / 2 - code.memory());
    let mut posteriors = vec![0.0; llrs.len() / length * bits];
    let mut extrinsic = vec![0.0; llrs.len()];
    let outputs = extrinsic.chunks_mut(LANES * length).zip(posteriors.chunks_mut(LANES * bits));
    for (llrs, (coded, data)) in llrs.chunks(LANES * length).zip(outputs) {
        py.detach(|| decoder.decode_rows(llrs, length, coded, data));
        py.check_signals()?;
    }
    Ok((PyArray1::from_vec(py, posteriors), PyArray1::from_vec(py, extrinsic)))
}

/// `text` as a value of the parameter called `name`.
fn word<T: Value>(name: &str, text: &str) -> PyResult<T> {
    let allowed = || match T::words() {
        words if words.is_empty() => T::syntax().into(),
        words => format!("one of {}", words.join(", ")),
    };
    T::parse(text).ok_or_else(|| exception(Error::value(name, text, allowed())))
}

fn code(generators: &str, recursive: bool) -> PyResult<ConvolutionalCode> {
    let [Octal(first), Octal(second)] = word("generators", generators)?;
    let new =
        if recursive { ConvolutionalCode::recursive } else { ConvolutionalCode::feed_forward };
    new(first, second).map_err(exception)
}

/// The engine's constellation that has these `points`.
fn with_points(points: &[Complex]) -> PyResult<Constellation> {
    let modulations = Modulation::words().into_iter().filter_map(Modulation::parse);
    let square = modulations
        .filter(|modulation| 1 << modulation.bits() == points.len())
        .flat_map(|m| [Labelling::Gray, Labelling::Natural].map(|l| Constellation::new(m, l)));
    let has_them = |known: &Constellation| {
        known.points().len() == points.len()
            && known.points().iter().zip(points).all(|(a, b)| (a - b).norm() < 1e-6)
    };
    square.chain([Constellation::circular_qpsk()]).find(has_them).ok_or_else(|| {
        PyValueError::new_err(
            "points must come from constellation(), or be a frame's constellation",
        )
    })
}

/// The rows of this `length` in `numbers`, a batch at a time, and how many each batch holds.
fn batches<T: Entry<Number: Element> + Default>(
    numbers: &[T::Number],
    length: usize,
) -> impl Iterator<Item = (usize, Vec<T>)> {
    numbers.chunks(LANES * length).map(move |rows| {
        let mut batch = vec![T::default(); length];
        for (lane, row) in rows.chunks(length).enumerate() {
            batch.iter_mut().zip(row).for_each(|(entry, &number)| entry.set_number(lane, number));
        }
        (rows.len() / length, batch)
    })
}

/// Adds the first `rows` of `batch` to `numbers`.
fn append<T: Entry>(numbers: &mut Vec<T::Number>, rows: usize, batch: &[T]) {
    for lane in 0..rows {
        numbers.extend(batch.iter().map(|entry| entry.number(lane)));
    }
}
