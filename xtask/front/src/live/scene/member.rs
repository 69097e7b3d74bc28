//! The simulated curves of a chart.

use shared::exit::Side;
use shared::parameters::Range;
use shared::report::Style;
use shared::simulation::{Metric, Row, Sweep};

use crate::family::is_side;
use crate::live::query::Run;
use crate::live::track::Track;
use crate::live::words;
use crate::results::{Curve, Passes, XAxis};

/// A curve that shows its passes has so many of the first, and the last.
pub(super) const EARLY_PASSES: usize = 11;

/// Why a curve is in the chart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::live) enum Owner {
    /// The form's command gives it.
    Form,
    /// It completes the form's EXIT chart.
    ExitChart,
    Pin,
    /// It belongs to a figure whose paper does not carry its curves.
    Figure,
}

/// A simulated curve of the chart, or a piece of one that has a stop rule of its own.
pub(in crate::live) struct Member {
    pub(in crate::live) owner: Owner,
    pub(in crate::live) track: Track,
    /// What the legend calls it.
    pub(super) label: String,
    /// What the command calls its rows.
    pub(super) row_label: String,
    pub(super) style: Style,
    /// The number of the first pin that holds it. A curve of the form may be pinned too.
    pub(super) pin: Option<usize>,
}

impl Member {
    pub(super) fn new(owner: Owner, track: Track, label: String, style: Style) -> Self {
        Self { owner, track, label, row_label: String::new(), style, pin: None }
    }

    /// Whether `next` is more of the same curve, under another stop rule.
    pub(super) fn goes_on_in(&self, next: &Self) -> bool {
        (self.owner, &self.label, &self.row_label, self.style)
            == (next.owner, &next.label, &next.row_label, next.style)
    }

    /// Whether it shows mutual information, and no error rate.
    pub(super) fn is_information(&self) -> bool {
        self.track.sweep.setting.value("side").is_some()
    }

    /// The lines of `rows`, which are its own and those of the pieces that go on from it.
    pub(super) fn curves<'a>(&self, rows: &'a [Row]) -> Vec<Curve<'a>> {
        let Self { track: Track { sweep, shows_passes, .. }, label, style, .. } = self;
        let mut curves = Vec::new();
        if is_side(&sweep.setting, Side::Trajectory) {
            let points = Vec::from_iter(rows.chunk_by(|a, b| a.x == b.x));
            for rows in &points {
                let mut parts = Vec::from_iter((!label.is_empty()).then(|| label.clone()));
                parts.extend((points.len() > 1).then(|| format!("{} {}", sweep.x_flag, rows[0].x)));
                let (side, rows) = (Some(Side::Trajectory), rows.iter().collect());
                curves.extend(Curve::of_run(&parts.join(", "), *style, side, rows, Passes::Last));
            }
            curves.iter_mut().for_each(|curve| curve.is_in_ramp = points.len() > 1);
        }
        if curves.is_empty() {
            let metric = sweep.metric.or(rows.first().map(|row| row.metric));
            let rows = rows.iter().filter(|row| Some(row.metric) == metric).collect();
            let side = Some(Side::Decoder)
                .filter(|&side| is_side(&sweep.setting, side) && sweep.x_flag == "ia");
            let passes =
                if *shows_passes { Passes::FirstAndLast(EARLY_PASSES) } else { Passes::Last };
            curves = Curve::of_run(label, *style, side, rows, passes);
        }
        for curve in &mut curves {
            // The setting tells these even before the first point.
            curve.x = Some(XAxis::of_sweep(sweep));
            curve.metric = curve.metric.or(self.is_information().then_some(Metric::Mi));
            if curve.label.is_empty() {
                curve.label = "this setting".into();
            }
        }
        curves
    }
}

/// A curve for each member of the family. A lone one of the form shows its passes.
pub(super) fn members(Run { family, seed }: Run, owner: Owner, colours: &[usize]) -> Vec<Member> {
    let sweeps: Vec<&Sweep> = family.curves.iter().map(|curve| &curve.sweep).collect();
    let mut row_labels: Vec<String> =
        family.curves.iter().map(|curve| curve.label(curve.sweep.setting.paper())).collect();
    let all = row_labels.clone();
    row_labels.dedup();
    let member = |(sweep, row_label): (&&Sweep, String)| {
        let number = row_labels.iter().position(|known| *known == row_label).unwrap_or(0);
        let mut track = Track::new((*sweep).clone(), seed);
        track.shows_passes = owner == Owner::Form && row_labels.len() == 1;
        let (label, style) = (
            words::differences(sweep, &sweeps).join(", "),
            Style::paper(colours[number % colours.len()]),
        );
        Member { row_label, ..Member::new(owner, track, label, style) }
    };
    sweeps.iter().zip(all).map(member).collect()
}

/// The curves of `members` that are no figure's: each one's pieces, with their rows.
pub(super) fn runs(members: &[Member]) -> Vec<(&[Member], Vec<Row>)> {
    let runs = members.chunk_by(Member::goes_on_in).filter(|run| run[0].owner != Owner::Figure);
    runs.map(|run| (run, run.iter().flat_map(|piece| piece.track.rows()).collect())).collect()
}

/// The values that the x of `sweep` may take.
pub(super) fn range_of_x(sweep: &Sweep) -> Option<Range> {
    sweep.setting.declarations().iter().find(|one| one.flag == sweep.x_flag).map(|one| one.range)
}
