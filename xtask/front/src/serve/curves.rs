//! Streams a picture of the curves as they sharpen.

use std::time::{Duration, Instant};

use serde::Serialize;
use shared::simulation::Row;

use super::command::{CommandLine, Query, Run, TIME_LIMIT, within};
use super::figures;
use super::http::Connection;
use super::picture::Scene;
use super::track::{self, Track};
use crate::failure::Result;
use crate::family::Curve;
use crate::papers;
use crate::results::Format;
use crate::run;

const MAX_PINS: u64 = 8;
/// The least time between two pictures. The first one comes after the first turn.
const PACE: Duration = Duration::from_millis(120);
/// The form's own curves get this many times the time of all the others.
const PRIORITY: u32 = 3;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum State {
    Running,
    Done,
    OutOfTime,
}

#[derive(Serialize)]
struct Update<'a> {
    state: State,
    command: &'a str,
    /// What the command says on stderr.
    notes: &'a [String],
    svg: String,
    /// What the command prints, as far as it has come.
    table: String,
    csv: String,
}

/// Simulates what `query` asks for, until all is done, the time is up or the client has gone.
pub(super) fn stream(
    query: &Query,
    command_line: &CommandLine,
    connection: &mut Connection,
) -> Result<()> {
    let begun = Instant::now();
    let run = query.run(command_line)?;
    let (command, notes) = (query.command()?, run.family.notes.clone());
    let starts = figures::starts(query.model()?.defaults.paper())?;
    let names: Vec<&str> = starts.iter().map(|start| start.name.as_str()).collect();
    let find = |name| {
        let start = starts.iter().find(|start| start.name == name);
        start.ok_or_else(|| papers::unknown("chart", name, &names))
    };
    let figure = query.get("figure").map(find).transpose()?;
    within("pins", query.all("pin").count() as u64, MAX_PINS)?;
    let pins = query.all("pin").map(|pin| Query::parse(pin).run(command_line).map(tracks));
    let pinned = pins.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let mut scene = Scene::new(tracks(run), pinned, figure)?;

    let (mut own_time, mut other_time, mut next_picture) = (Duration::ZERO, Duration::ZERO, begun);
    while !connection.is_closed() {
        let turn = Instant::now();
        let is_done = |tracks: &[Track]| tracks.iter().all(Track::is_done);
        let others_done = is_done(&scene.pinned) && is_done(&scene.printed);
        if !is_done(&scene.live) && (others_done || own_time <= PRIORITY * other_time) {
            track::advance(&mut scene.live)?;
            own_time += turn.elapsed();
        } else {
            track::advance(scene.pinned.iter_mut().chain(&mut scene.printed))?;
            other_time += turn.elapsed();
        }
        let state = if others_done && is_done(&scene.live) {
            State::Done
        } else if begun.elapsed() > TIME_LIMIT {
            State::OutOfTime
        } else {
            State::Running
        };
        if state == State::Running && Instant::now() < next_picture {
            continue;
        }
        let drawing = Instant::now();
        let mut rows: Vec<Row> = scene.live.iter().flat_map(Track::rows).collect();
        rows.iter_mut().for_each(|row| row.builds = run::build::ALONE.clone());
        connection.send_json(&Update {
            state,
            command: &command,
            notes: &notes,
            svg: scene.draw(query.room())?,
            table: Format::Table.text(&rows)?,
            csv: Format::Csv.text(&rows)?,
        });
        if state != State::Running {
            break;
        }
        // However large the picture, simulating gets most of the time.
        next_picture = Instant::now() + PACE.max(4 * drawing.elapsed());
    }
    Ok(())
}

fn tracks(Run { family, seed }: Run) -> Vec<Track> {
    let track =
        |curve: Curve| Track::new(curve.label(curve.sweep.setting.paper()), curve.sweep, seed);
    family.curves.into_iter().map(track).collect()
}
