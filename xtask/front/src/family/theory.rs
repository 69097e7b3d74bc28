//! The formulas for a family's curves.

use shared::simulation::Row;

use super::Family;
use crate::failure::Result;

/// What `--theory` adds to a run.
#[derive(Default)]
pub(crate) struct Formulas {
    /// Each is named after its curve, and then after its formula.
    pub(crate) rows: Vec<Row>,
    /// What has no formula, and what the formulas assume: each thing once.
    pub(crate) notes: Vec<String>,
}

impl Family {
    /// The formulas of its curves, whose names begin with `stem`. One that is the same for all of
    /// them is given once.
    pub(crate) fn formulas(&self, stem: &str) -> Result<Formulas> {
        let theories = self.curves.iter().map(|curve| curve.sweep.theory());
        let theories = theories.collect::<shared::Result<Vec<_>>>()?;
        let points = |rows: &[Row], name: &str| {
            let own = rows.iter().filter(|row| row.curve == name);
            Vec::from_iter(own.map(|row| (row.x, row.iteration, row.metric, row.value)))
        };
        let mut all = Formulas::default();
        for (index, (curve, theory)) in self.curves.iter().zip(&theories).enumerate() {
            for formula in theory.rows.chunk_by(|a, b| a.curve == b.curve) {
                let (name, own) = (&formula[0].curve, points(formula, &formula[0].curve));
                let is_common = theories.iter().all(|other| points(&other.rows, name) == own);
                if is_common && index > 0 {
                    continue;
                }
                let label = if is_common { stem.into() } else { curve.label(stem) };
                for mut row in formula.iter().cloned() {
                    row.curve = format!("{label}, {name}");
                    all.rows.push(row);
                }
            }
            for note in &theory.notes {
                let text = match theories.iter().filter(|it| it.notes.contains(note)).count() {
                    count if count == theories.len() => format!("theory: {note}"),
                    count => format!("theory, in {count} of the {} curves: {note}", theories.len()),
                };
                all.notes.extend((!all.notes.contains(&text)).then_some(text));
            }
        }
        Ok(all)
    }
}
