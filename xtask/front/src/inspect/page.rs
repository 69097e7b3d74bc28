//! Which panels the picture of a frame has, and where they stand.

use shared::inspection::Inspection;
use shared::probe::name;

use super::signals::command;
use super::tiles;
use crate::draw::{self, Heading, Tile};
use crate::failure::Result;
use crate::papers;

/// Most passes side by side. Of more, the picture has the first ones and the last.
const MOST_PASSES: usize = 4;
/// The width of the page, in pixels.
const WIDTH: f64 = 1400.0;
/// The height of a row of histograms, in pixels.
const LOW: f64 = 110.0;

/// Names the frame, and gives the command that draws it.
pub(crate) fn heading(inspection: &Inspection) -> Heading {
    let Inspection { setting, frame, .. } = inspection;
    Heading {
        title: format!("{}: inside frame {frame}", setting.paper()),
        settings: format!("{} {}", papers::program(), command(inspection)),
    }
}

/// The picture of the frame: all its [`rows`] on one page.
pub(crate) fn page(
    heading: &Heading,
    inspection: &Inspection,
    only: Option<usize>,
) -> Result<String> {
    Ok(draw::tiles(heading, &rows(inspection, only)?, WIDTH)?)
}

/// The panels of the frame. With `only`, they show that pass alone, on the axes of all passes.
pub(crate) fn rows(inspection: &Inspection, only: Option<usize>) -> Result<Vec<Vec<Tile>>> {
    let recording = &inspection.recording;
    let count = recording.passes.len();
    let passes: Vec<usize> = match only {
        Some(pass) if (1..=count).contains(&pass) => vec![pass],
        Some(pass) => Err(shared::Error::value("the pass", pass, format!("1 to {count}")))?,
        None => (1..=count).filter(|&pass| pass < MOST_PASSES || pass == count).collect(),
    };
    let last = passes.last().copied().unwrap_or(0);

    // The channel comes first among the views, and what arrived follows it.
    let mut air: Vec<Tile> = inspection.views(&passes).iter().map(tiles::view).collect();
    air.splice(air.len().min(1)..air.len().min(1), tiles::received(recording));

    let mut symbols = tiles::equalised(recording, &passes);
    let mut soft = tiles::soft_outputs(recording, &passes);
    soft.extend(tiles::decoder_output(recording, last));
    if symbols.len() > 1 {
        soft.iter_mut().for_each(|tile| tile.height = LOW);
    } else {
        symbols.append(&mut soft);
    }
    // A single pass exchanges nothing, so it has no trajectory.
    if count > 1 && !recording.of_pass(1, name::DETECTOR_INFORMATION).reals().is_empty() {
        symbols.push(tiles::trajectory(&recording.passes[..last], inspection.exit_curves()?));
    }
    let errors = vec![tiles::errors(recording, &passes)];
    Ok(vec![air, symbols, soft, errors])
}
