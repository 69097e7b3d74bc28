//! From a figure and its rows to SVG.

use shared::inspection::Inspection;
use shared::report::{Content, Figure, Panel};
use shared::simulation::Row;

use super::data::stored_label;
use crate::draw::{self, Heading};
use crate::failure::Result;
use crate::inspect;
use crate::results::Sheet;

/// The figure's picture; evidence has none.
pub(crate) fn picture(heading: &Heading, figure: &Figure, rows: &[Row]) -> Result<Option<String>> {
    Ok(Some(match &figure.content {
        Content::Chart(panels) => {
            let plots = panels.iter().map(|panel| sheet(panels, panel, rows).plot());
            draw::chart(heading, &plots.collect::<Result<Vec<_>>>()?)?
        }
        Content::Diagram(diagram) => draw::diagram(heading, diagram)?,
        Content::HeatMaps(maps) => draw::heat_maps(heading, maps)?,
        Content::Table(table) => draw::table(heading, table)?,
        Content::Frame(setting, frame, part) => {
            let inspection = Inspection::new(setting, super::SEED, *frame)?;
            let command = inspect::heading(&inspection).settings;
            let settings = format!("{}: {command}", heading.settings);
            inspect::part(&Heading { settings, ..heading.clone() }, &inspection, *part)?
        }
        _ => return Ok(None),
    }))
}

/// One of a figure's `panels`, from the figure's `rows`.
pub(crate) fn sheet<'a>(panels: &[Panel], panel: &Panel, rows: &'a [Row]) -> Sheet<'a> {
    Sheet::of_panel(panel, rows, |curve| stored_label(panels, panel, curve))
}
