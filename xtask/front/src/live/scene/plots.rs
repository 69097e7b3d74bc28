//! The panels of a chart, as far as its curves have come.

use shared::exit;
use shared::parameters::Range;
use shared::report::{Axis, Role, Style};
use shared::simulation::{Metric, Row};

use super::member::{EARLY_PASSES, Member, Owner, range_of_x, runs};
use crate::draw::{Line, Plot};
use crate::failure::Result;
use crate::live::track::Track;
use crate::live::words;
use crate::results::{Curve, Passes, Sheet, XAxis};

/// An axis of rates reaches from 1 down to here whatever the curves do, so that it holds still.
const LOWEST_RATE: f64 = 1e-6;
/// That of a formula which holds for all curves of the form.
const COMMON_COLOUR: usize = 9;

/// The panel of a `figure` first, and then one for each other pair of axes that `members` need.
/// The curves called `hidden` keep their place in the legend, and have no points.
pub(super) fn plots(
    members: &[Member],
    formulas: &[Row],
    figure: Option<Sheet>,
    hidden: &[&str],
) -> Result<Vec<Plot>> {
    let runs = runs(members);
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
    // A formula goes on the panel of the form's curves, whatever kind of rate it gives.
    let own = members[0].curves(&runs[0].1).pop();
    let own = own.and_then(|own| sheets.iter().position(|sheet| sheet.takes(&own))).unwrap_or(0);
    for curve in
        formulas.chunk_by(|a, b| a.curve == b.curve).flat_map(|rows| formula(members, rows))
    {
        if let Some((x, Plot { x: Axis { range, .. }, .. })) =
            curve.threshold().zip(sheets[own].frame.as_mut())
        {
            *range = range.start().min((x - 0.2).floor())..=range.end().max((x + 0.2).ceil());
        }
        sheets[own].curves.push(curve);
    }
    let mut plots = sheets.iter().map(Sheet::plot).collect::<Result<Vec<Plot>>>()?;
    for series in plots.iter_mut().flat_map(|plot| &mut plot.series) {
        series.points.retain(|_| !hidden.contains(&series.label.as_str()));
        // One arrow says where the errors end.
        series.points.dedup_by(|next, last| next.upper_bound && last.upper_bound);
        // The decoder's curve that completes an EXIT chart is only there to bound the steps.
        if !has_figure && series.style.role == Role::Bound && series.line == Line::Marked {
            series.line = Line::Smooth;
        }
    }
    Ok(plots)
}

/// The lines of one formula's `rows`, in the colour of the curve of the form that it belongs to.
fn formula<'a>(members: &[Member], rows: &'a [Row]) -> Vec<Curve<'a>> {
    let (first, Track { sweep, shows_passes, .. }) = (&rows[0], &members[0].track);
    let name = |member: &Member| first.curve.strip_prefix(&member.row_label)?.strip_prefix(", ");
    let mut form = members.iter().filter(|member| member.owner == Owner::Form);
    let (mut label, family) = match form.find_map(|member| Some((member, name(member)?))) {
        Some((Member { label, style, .. }, name)) if label.is_empty() => {
            (name.into(), style.family)
        }
        Some((Member { label, style, .. }, name)) => (format!("{label}, {name}"), style.family),
        None => (first.curve.split_once(", ").map_or("", |(_, name)| name).into(), COMMON_COLOUR),
    };
    let watched = sweep.metric.filter(|&watched| rows.iter().any(|row| row.metric == watched));
    let metric = watched.unwrap_or(first.metric);
    if !first.is_threshold() && sweep.metric.map_or(metric == Metric::Fer, |own| own != metric) {
        label += &format!(" ({})", words::metric(metric).to_lowercase());
    }
    let passes = if *shows_passes { Passes::FirstAndLast(EARLY_PASSES) } else { Passes::Last };
    let rows = rows.iter().filter(|row| row.metric == metric).collect();
    Curve::of_run(&label, Style::bound(family), None, rows, passes)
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
