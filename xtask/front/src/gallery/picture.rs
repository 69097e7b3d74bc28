//! From a figure and its rows to SVG.

use shared::inspection::Inspection;
use shared::report::{Content, Figure};
use shared::simulation::Row;

use super::data::panel_rows;
use crate::draw::{self, Heading};
use crate::failure::Result;
use crate::inspect;
use crate::results::Sheet;

/// The figure's picture; evidence has none.
pub(crate) fn picture(heading: &Heading, figure: &Figure, rows: &[Row]) -> Result<Option<String>> {
    Ok(Some(match &figure.content {
        Content::Chart(panels) => {
            let plot = |panel| Sheet::of_panel(panel, &panel_rows(panels, panel, rows)).plot();
            draw::chart(heading, &panels.iter().map(plot).collect::<Result<Vec<_>>>()?)?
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
