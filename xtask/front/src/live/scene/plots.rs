//! The panels of a chart, as far as its curves have come.

use shared::exit;
use shared::parameters::Range;
use shared::report::{Axis, Role};
use shared::simulation::Metric;

use super::member::{Member, Owner, range_of_x, runs};
use crate::draw::{Line, Plot};
use crate::failure::Result;
use crate::live::track::Track;
use crate::live::words;
use crate::results::{Sheet, XAxis};

/// An axis of rates reaches from 1 down to here whatever the curves do, so that it holds still.
const LOWEST_RATE: f64 = 1e-6;

/// The panel of a `figure` first, and then one for each other pair of axes that `members` need.
/// The curves called `hidden` keep their place in the legend, and have no points.
pub(super) fn plots(
    members: &[Member],
    figure: Option<Sheet>,
    hidden: &[&str],
) -> Result<Vec<Plot>> {
    let runs = runs(members, Track::drawn_rows);
    let mut sheets = Vec::from_iter(figure);
    let has_figure = !sheets.is_empty();
    for (run, rows) in &runs {
        for mut curve in run[0].curves(rows) {
            let [x, y] = axes(run, curve.metric);
            let place = sheets.iter().position(|sheet| sheet.takes(&curve)).unwrap_or_else(|| {
                sheets.push(Sheet::on(x.clone(), y));
                sheets.len() - 1
            });
            let sheet = &mut sheets[place];
            if let Some(Plot { x: Axis { range, .. }, .. }) = &mut sheet.frame {
                *range = range.start().min(*x.range.start())..=range.end().max(*x.range.end());
            }
            sheet.make_room(&curve);
            curve.stands_out = has_figure && run[0].owner == Owner::Form;
            sheet.curves.push(curve);
        }
    }
    let mut plots = sheets.iter().map(Sheet::plot).collect::<Result<Vec<Plot>>>()?;
    for series in plots.iter_mut().flat_map(|plot| &mut plot.series) {
        series.points.retain(|_| !hidden.contains(&series.label.as_str()));
        // One arrow says where the errors end.
        series.points.dedup_by(|next, last| next.upper_bound && last.upper_bound);
        // The decoder's curve that completes an EXIT chart is only there to bound the steps.
        if !has_figure && series.style.role == Role::Bound {
            series.line = Line::Smooth;
        }
    }
    Ok(plots)
}

/// Axes that follow from the setting alone, and so hold still while the points come in.
fn axes(run: &[Member], metric: Option<Metric>) -> [Axis; 2] {
    let sweep = &run[0].track.sweep;
    if XAxis::of_sweep(sweep).is(XAxis::of_flag("ia")) {
        let chart = exit::panel(Vec::new());
        return [chart.x, chart.y];
    }
    let xs = run.iter().flat_map(|piece| &piece.track.sweep.xs);
    let (low, high) = xs.fold((f64::MAX, f64::MIN), |(low, high), &x| (x.min(low), x.max(high)));
    let title = words::axis_title(&sweep.setting, sweep.x_flag);
    let x = match range_of_x(sweep) {
        Some(Range::PowerOfTwo(..)) if low > 0.0 && high > 2.0 * low => {
            Axis::log(title, low..=high)
        }
        _ => Axis::linear(title, low..=high),
    };
    let y = match run[0].is_information() {
        true => Axis::linear(words::metric(Metric::Mi), 0.0..=1.0),
        false => Axis::log(metric.map_or("Error rate".into(), words::metric), LOWEST_RATE..=1.0),
    };
    [x, y]
}
