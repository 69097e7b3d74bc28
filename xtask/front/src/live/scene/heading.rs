//! The words above a chart.

use shared::exit::Side;
use shared::parameters::Declaration;
use shared::simulation::Sweep;

use super::member::Member;
use crate::draw::{Heading, Plot};
use crate::family::is_side;
use crate::live::figures::Start;
use crate::live::words;

/// The heading of the `form`'s curves, whose `first` panel is this, and the same in one line.
pub(super) fn of(form: &[&Member], figure: Option<&Start>, first: &Plot) -> (Heading, String) {
    let own: Vec<&Sweep> = form.iter().map(|member| &member.track.sweep).collect();
    let (link, apart) = (own[0].setting.paper(), words::differences(own[0], &own));
    let fixed = |is_wanted: &dyn Fn(&Declaration, &str) -> bool| {
        let mut phrases = words::phrases(own[0], is_wanted);
        phrases.retain(|phrase| !apart.contains(phrase));
        phrases.join(", ")
    };
    // The ratio in force is named even at its default, as no chart can be read without it.
    let snr = own[0].setting.snr_flag();
    let is_replaced = |flag: &str| {
        flag != snr && own[0].setting.snr_flags().contains(&flag)
            || own[0].setting.snr_flags().contains(&own[0].x_flag) && flag == snr
    };
    // A receiver without a loop makes one pass, whatever the default number is.
    let mut rows = form.iter().flat_map(|member| member.track.rows()).peekable();
    let is_linear = rows.peek().is_some() && rows.all(|row| row.iteration == 1);
    let settings = fixed(&|one, value| {
        let is_main = one.is_main && !(is_linear && one.flag == "iterations");
        !is_replaced(one.flag) && (is_main || one.flag == snr || value != one.default)
    });
    let changed =
        fixed(&|one, value| !is_replaced(one.flag) && (one.flag == snr || value != one.default));
    let Some(figure) = figure else {
        let hides_passes = |Member { track, .. }: &Member| {
            !track.shows_passes && track.rows().iter().any(|row| row.iteration > 1)
        };
        let shown = if own[0].x_flag == "ia" || is_side(&own[0].setting, Side::Trajectory) {
            "EXIT chart".into()
        } else if form.iter().copied().any(hides_passes) {
            format!("{} after the last pass", first.y.label)
        } else {
            first.y.label.clone()
        };
        let caption = [format!("{shown} in {link}"), changed].join(". ");
        let title = format!("{shown}: {}", words::link(link));
        return (Heading { title, settings }, caption);
    };
    let title = format!("Your curves beside {} of {link}", figure.number);
    let theirs = format!("The figure: {}. {}", figure.title, figure.settings);
    let caption = format!("{title}, which shows: {}", figure.title);
    (Heading { title, settings: format!("{theirs}\nYours: {settings}") }, caption)
}
