//! A chart whose curves sharpen: it hands out turns, takes their counts, and reports.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use shared::simulation::{Nature, Row};

use super::query::{CommandLine, Query};
use super::scene::{Owner, Scene};
use super::track::{Reached, Turn};
use super::words;
use crate::draw::{self, Line, Mark, Spot};
use crate::failure::Result;
use crate::results::Format;
use crate::run;

/// The form's own curves get this many times the batches of the pinned ones.
const PRIORITY: u64 = 3;
/// The room of a picture whose page does not say, and the least and most that it may, in pixels.
const USUAL_ROOM: [f64; 2] = [720.0, 480.0];
const LEAST_SIDE: f64 = 200.0;
const MOST_SIDE: f64 = 4000.0;

/// How far a run has come.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum State {
    Running,
    Done,
    OutOfTime,
}

/// The run behind one chart.
pub(crate) struct Curves {
    query: Query,
    /// What the command says on stderr.
    notes: Vec<String>,
    scene: Scene,
    /// The points whose turns are under way.
    busy: HashSet<[usize; 2]>,
}

impl Curves {
    pub(crate) fn new(query: Query, command_line: &CommandLine) -> Result<Self> {
        let run = query.run(command_line)?;
        let notes = run.family.notes.clone();
        Ok(Self {
            scene: Scene::new(run, &query, command_line)?,
            query,
            notes,
            busy: HashSet::new(),
        })
    }

    /// A turn for the point that has had the fewest batches, of those that are not under way.
    pub(crate) fn next_turn(&mut self) -> Option<Turn> {
        let open = self.scene.members.iter().enumerate().flat_map(|(track, member)| {
            let weight = if member.owner == Owner::Pin { PRIORITY } else { 1 };
            member.track.open_points().map(move |(batches, point)| (weight * batches, point, track))
        });
        let (_, point, track) =
            open.filter(|&(_, point, track)| !self.busy.contains(&[track, point])).min()?;
        self.busy.insert([track, point]);
        Some(self.scene.members[track].track.turn([track, point]))
    }

    /// Simulates `turn`, and changes nothing here.
    pub(crate) fn run(&self, turn: Turn) -> Result<Reached> {
        self.scene.members[turn.place[0]].track.run(turn)
    }

    /// Takes what `turn` has reached.
    pub(crate) fn take(&mut self, turn: &Turn, reached: Arc<Reached>) {
        self.busy.remove(&turn.place);
        self.scene.members[turn.place[0]].track.set(turn.place[1], reached);
    }

    pub(crate) fn is_done(&self) -> bool {
        self.scene.members.iter().all(|member| member.track.open_points().next().is_none())
    }

    /// All that the page shows of the run. It holds the files to save too, so that they are what
    /// is shown, whenever the run is stopped.
    pub(crate) fn update(&self, state: State) -> Result<Value> {
        let hidden: Vec<&str> = self.query.all("hide").collect();
        let mut picture = self.scene.picture(&hidden)?;
        let side = |key, usual: f64| {
            let given = self.query.get(key).and_then(|text| text.parse().ok());
            given
                .filter(|side: &f64| side.is_finite())
                .unwrap_or(usual)
                .clamp(LEAST_SIDE, MOST_SIDE)
        };
        let screen = draw::screen(
            &picture.plots,
            [side("width", USUAL_ROOM[0]), side("height", USUAL_ROOM[1])],
        )?;
        let key = |key: &draw::Key| json!({ "label": key.label, "sample": key.svg, "is_curve": key.is_curve });
        let screen = json!({
            "legend": Vec::from_iter(screen.legend.iter().map(key)),
            "spots": Vec::from_iter(screen.spots.iter().filter(|spot| !matches!(spot.series.line, Line::Smooth | Line::Hollow(Nature::Limit))).map(spot)),
            "svg": screen.svg,
        });
        let rate = self.query.get("rate").and_then(|text| text.parse().ok());
        let rate = rate.filter(|rate| (1e-12..1.0).contains(rate)).unwrap_or(1e-3);

        let mut rows: Vec<Row> = self.scene.rows();
        rows.iter_mut().for_each(|row| row.builds = run::build::ALONE.clone());
        let formulas = self.scene.formulas()?;
        rows.extend_from_slice(&formulas.rows);
        let theory_note = |note: &String| {
            let text = note.trim_start_matches("theory").trim_start_matches([':', ',', ' ']);
            words::named(text, &self.scene.members[0].track.sweep.setting)
        };
        let shares: Vec<f64> =
            self.scene.members.iter().flat_map(|member| member.track.shares_done()).collect();
        for plot in &mut picture.plots {
            plot.series.retain(|series| !hidden.contains(&series.label.as_str()));
        }
        Ok(json!({
            "state": state,
            "progress": shares.iter().sum::<f64>() / shares.len().max(1) as f64,
            "command": self.query.command()?,
            "notes": self.notes,
            "theory_notes": Vec::from_iter(formulas.notes.iter().map(theory_note)),
            "title": picture.caption,
            "screen": screen,
            "gains": self.scene.gains(&hidden, rate),
            "pin_refusal": self.scene.pin_refusal(),
            "table": Format::Table.text(&rows)?,
            "csv": (!rows.is_empty()).then(|| Format::Csv.text(&rows)).transpose()?,
            "svg": draw::chart(&picture.heading, &picture.plots)?,
        }))
    }
}

/// A point's place, and what the pointer shows there.
fn spot(Spot { place: [x, y], plot, series, mark }: &Spot) -> Value {
    let is_rate = plot.y.scale == shared::report::Scale::Log;
    let number = |y: f64| if is_rate { format!("{y:.2e}") } else { format!("{y:.3}") };
    let value = match *mark {
        Mark { upper_bound: true, y, .. } => format!("no errors: below {}", number(y)),
        Mark { y, interval: Some(interval), .. } => {
            let rough = if interval.is_rough { ", rough" } else { "" };
            format!("{} ({} to {}{rough})", number(y), number(interval.low), number(interval.high))
        }
        Mark { y, .. } => number(y),
    };
    let name = plot.x.label.split(',').next().unwrap_or_default();
    let text = format!("{}\n{name}: {}\n{value}", series.label, (mark.x * 1e4).round() / 1e4);
    json!({ "x": *x as f32, "y": *y as f32, "text": text })
}
