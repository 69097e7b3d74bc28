//! The chart's table of gains, which are those of `compare` on the saved files.

use serde_json::{Value, json};
use shared::parameters::Range;
use shared::report::Table;

use super::member::{Member, range_of_x, runs};
use crate::results::{Curve, Gains, Sheet};

/// What each curve that is not `hidden` needs for `rate`, and its gain. There is no table unless
/// the form, whose curves lead `members`, shows error rates over decibels.
pub(super) fn table(
    members: &[Member],
    figure: Option<Sheet>,
    hidden: &[&str],
    rate: f64,
) -> Option<Value> {
    let sweep = &members[0].track.sweep;
    let is_over_decibels = range_of_x(sweep) == Some(Range::Decibels) && sweep.xs.len() > 1;
    if members[0].is_information() || !is_over_decibels {
        return None;
    }
    let is_shown =
        |curve: &Curve| !curve.points.rows().is_empty() && !hidden.contains(&curve.label.as_str());
    let saved = runs(members);
    let own = members[0].curves(&saved[0].1).pop().filter(|own| !own.points.rows().is_empty())?;
    let suits = |curve: &Curve| is_shown(curve) && Gains::can_compare(&own, curve);
    let mut pins = saved.iter().filter(|(run, _)| run[0].pin.is_some());
    let has_pin = pins.any(|(run, rows)| run[0].curves(rows).last().is_some_and(suits));

    let (mut curves, mut remarks) = (Vec::new(), Vec::new());
    let mut order = Vec::from_iter(&saved);
    order.sort_by_key(|(run, _)| run[0].pin.filter(|_| has_pin).unwrap_or(usize::MAX));
    for (run, rows) in order {
        let mut passes = run[0].curves(rows);
        curves.extend(passes.split_off(if has_pin { passes.len().saturating_sub(1) } else { 0 }));
    }
    curves.retain(is_shown);
    for apart in curves.extract_if(.., |curve| !Gains::can_compare(&own, curve)) {
        remarks.push(format!("“{}” has other axes, and so no gain.", apart.label));
    }
    // A figure's rows do not carry their flags, so they cannot be put on another axis.
    if let Some(figure) = figure.filter(|it| !has_pin && curves.iter().all(|c| it.takes(c))) {
        curves.splice(..0, figure.curves.into_iter().filter(suits));
    }

    let (gains, first) = Gains::over_first_crossing(&curves, rate).ok()?;
    let mut caption = match first.map(|first| &curves[first].label) {
        Some(label) => format!("Gains at {rate:e} are counted from “{label}”."),
        None => format!("No curve falls through {rate:e}, so there are no gains."),
    };
    if first > Some(0) {
        caption += " It is the first that falls through that rate.";
    }
    if has_pin {
        caption += " With a pin, each curve is read after its last pass.";
    }
    caption.extend(remarks.iter().map(|remark| format!(" {remark}")));
    caption.extend(gains.notes.iter().map(|note| format!(" For {note}.")));
    let Table { header, rows, .. } = gains.in_words();
    (!rows.is_empty()).then(|| json!({ "caption": caption, "header": header, "rows": rows }))
}
