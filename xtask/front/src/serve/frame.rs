//! Streams what `inspect` shows of one frame, a pass at a time.

use std::time::Instant;

use serde::Serialize;
use shared::inspection::{ALLOWED_FRAMES, Inspection};
use shared::parameters::Value;

use super::command::{CommandLine, Query, TIME_LIMIT};
use super::http::Connection;
use crate::draw::{self, Room};
use crate::failure::Result;
use crate::inspect;

/// The widths of a picture, in pixels.
const WIDTH: f64 = 1200.0;
const NARROW_WIDTH: f64 = 360.0;

/// The first message.
#[derive(Serialize)]
struct Summary<'a> {
    command: &'a str,
    /// The swept parameter, its values, and the one that the frame is of.
    x_flag: &'static str,
    xs: &'a [f64],
    x: f64,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// A message for each pass.
#[derive(Serialize)]
struct Pass {
    svg: String,
}

/// Inspects frame `frame` at the point `at` of the form's first curve; by default, its middle one.
pub(super) fn stream(
    query: &Query,
    command_line: &CommandLine,
    connection: &mut Connection,
) -> Result<()> {
    let begun = Instant::now();
    let run = query.run(command_line)?;
    let sweep = &run.family.curves[0].sweep;
    let at = query.get("at").and_then(f64::parse).filter(|x| sweep.xs.contains(x));
    let x = at.unwrap_or(sweep.xs[(sweep.xs.len() - 1) / 2]);
    let frame = query.get("frame").unwrap_or("0");
    let frame =
        frame.trim().parse().map_err(|_| shared::Error::value("--frame", frame, ALLOWED_FRAMES))?;
    let inspection = Inspection::new(&sweep.at(x)?, run.seed, frame)?;

    let (heading, table) = (inspect::heading(&inspection), inspect::table(&inspection));
    connection.send_json(&Summary {
        command: &heading.settings,
        x_flag: sweep.x_flag,
        xs: &sweep.xs,
        x,
        header: table.header,
        rows: table.rows,
    });
    for pass in 1..=inspection.recording.passes.len() {
        if connection.is_closed() || begun.elapsed() > TIME_LIMIT {
            break;
        }
        let rows = inspect::rows(&inspection, Some(pass))?;
        let svg = match query.room() {
            Room::Page => draw::tiles(&heading, &rows, WIDTH)?,
            Room::Narrow => {
                let column: Vec<_> = rows.into_iter().flatten().map(|tile| vec![tile]).collect();
                draw::tiles(&heading, &column, NARROW_WIDTH)?
            }
        };
        connection.send_json(&Pass { svg });
    }
    Ok(())
}
