//! What `inspect` shows of one frame, a pass at a time.

use serde_json::{Value, json};
use shared::inspection::{self, ALLOWED_FRAMES, Inspection};
use shared::parameters::Value as _;
use shared::report::Axis;
use shared::simulation::Sweep;

use super::query::{CommandLine, Messages, Query};
use super::words;
use crate::draw::{self, Tile};
use crate::failure::Result;
use crate::inspect;

/// The width of the picture to save, and of a panel that spans one column, in pixels.
const WIDTH: f64 = 1200.0;
const COLUMN: f64 = 250.0;
/// The height of a panel's frame, and of that of the wrong bits.
const HEIGHT: f64 = 160.0;
const LOW: f64 = 30.0;
/// The page's columns.
const COLUMNS: f64 = 3.0;
/// Most points of a sweep at which a frame worth seeing is looked for.
const MOST_SEARCHED: usize = 6;

/// A summary, and then a message for each pass of the frame `frame` at the point `at` of the form's
/// first curve. The defaults are frame 0 and the middle point. `frame=auto` picks both.
pub(super) fn frame(query: &Query, command_line: &CommandLine) -> Result<Messages> {
    let run = query.run(command_line)?;
    let sweep = &run.family.curves[0].sweep;
    let at = query.get("at").and_then(f64::parse).filter(|x| sweep.xs.contains(x));
    let (x, frame) = match query.get("frame").unwrap_or("0").trim() {
        "auto" => worth_seeing(sweep, run.seed)?,
        text => {
            let frame =
                text.parse().map_err(|_| shared::Error::value("--frame", text, ALLOWED_FRAMES))?;
            (at.unwrap_or(sweep.xs[(sweep.xs.len() - 1) / 2]), frame)
        }
    };
    let inspection = Inspection::new(&sweep.at(x)?, run.seed, frame)?;
    let (heading, table) = (inspect::heading(&inspection), inspect::table(&inspection));
    let summary = json!({
        "command": heading.settings,
        "x_name": words::axis_title(&sweep.setting, sweep.x_flag),
        "xs": sweep.xs,
        "x": x,
        // As text, since a frame's number can be too large for a number in JavaScript.
        "frame": frame.to_string(),
        "rows": table.rows,
        "table": inspect::text(&table),
    });
    let passes =
        (1..=inspection.recording.passes.len()).map(|pass| inspect::rows(&inspection, Some(pass)));
    let mut passes = passes.collect::<Result<Vec<_>>>()?;
    share_axes(&mut passes);
    let is_narrow = query.get("narrow") == Some("true");
    let pass = move |rows: Vec<Vec<Tile>>| {
        let svg = draw::tiles(&heading, &rows, WIDTH)?;
        // What changes from pass to pass comes first: the wrong bits, then the receiver's signals.
        let panels = rows.into_iter().rev().flatten().map(|tile| panel(tile, is_narrow));
        Ok(json!({ "svg": svg, "panels": panels.collect::<Result<Vec<Value>>>()? }))
    };
    Ok(Box::new(std::iter::once(Ok(summary)).chain(passes.into_iter().map(pass))))
}

fn panel(tile: Tile, is_narrow: bool) -> Result<Value> {
    let is_low = !tile.y_names.is_empty();
    let span = if is_low { COLUMNS } else { tile.span.round().clamp(1.0, COLUMNS) };
    let width = if is_narrow { 1.4 * COLUMN } else { span * COLUMN };
    let tile = Tile { height: if is_low { LOW } else { HEIGHT }, ..tile };
    Ok(json!({ "title": tile.title, "span": span, "svg": draw::tile(&tile, width)? }))
}

/// Gives each panel the axes that hold it in all passes, so that what shrinks is seen to shrink.
fn share_axes(passes: &mut [Vec<Vec<Tile>>]) {
    let widen = |axis: &mut Axis, other: &Axis| {
        axis.range =
            axis.range.start().min(*other.range.start())..=axis.range.end().max(*other.range.end());
    };
    let mut widest: Vec<[Axis; 2]> = Vec::new();
    for rows in passes.iter() {
        for (place, tile) in rows.iter().flatten().enumerate() {
            match widest.get_mut(place) {
                Some(axes) => {
                    axes.iter_mut().zip([&tile.x, &tile.y]).for_each(|(axis, own)| widen(axis, own))
                }
                None => widest.push([tile.x.clone(), tile.y.clone()]),
            }
        }
    }
    for rows in passes {
        for (tile, [x, y]) in
            rows.iter_mut().flatten().zip(&widest).filter(|(tile, [_, y])| tile.y.label == y.label)
        {
            widen(&mut tile.x, x);
            widen(&mut tile.y, y);
        }
    }
}

/// Of the first batch at some points, the frame whose errors fall in the most passes and end at
/// none. Of a receiver that does not iterate, one with a few dozen errors.
fn worth_seeing(sweep: &Sweep, seed: u64) -> Result<(f64, u64)> {
    let mut best = (f64::NEG_INFINITY, sweep.xs[0], 0);
    for &x in sweep.xs.iter().step_by(sweep.xs.len().div_ceil(MOST_SEARCHED)) {
        for (frame, errors) in (0..).zip(inspection::errors_of_first_frames(&sweep.at(x)?, seed)?) {
            let falls = errors.windows(2).filter(|pair| pair[1] < pair[0]).count() as f64;
            let (first, last) = (f64::from(errors[0]), f64::from(errors[errors.len() - 1]));
            let cleared = if errors.len() > 1 { 3.0 * (1.0 - last / first.max(1.0)) } else { 0.0 };
            let score = falls + cleared - 0.5 * ((first + 0.1) / 50.0).ln().abs();
            if score > best.0 {
                best = (score, x, frame);
            }
        }
    }
    Ok((best.1, best.2))
}
