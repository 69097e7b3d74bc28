//! The curves that make an EXIT chart of a detector's.

use shared::exit::{self, Side};
use shared::report::Style;
use shared::simulation::Sweep;

use super::member::{Member, Owner};
use crate::failure::Result;
use crate::family::is_side;
use crate::live::query::MOST_STAIRCASES;
use crate::live::track::Track;

/// Gives the detectors' EXIT curves their decoder and their staircases.
pub(super) fn complete(members: &mut Vec<Member>) -> Result<()> {
    let is_charted = |member: &Member| {
        member.track.sweep.x_flag == "ia" && is_side(&member.track.sweep.setting, Side::Detector)
    };
    if !members.iter().all(is_charted) {
        return Ok(());
    }
    let (mut decoders, mut staircases) = (Vec::<Member>::new(), Vec::new());
    let is_lone = members.len() == 1;
    for Member { track, label, style, .. } in members.iter_mut() {
        let member = |part: &str, sweep, style| {
            let label = if is_lone { part.into() } else { format!("{part}, {label}") };
            Member::new(Owner::ExitChart, Track::new(sweep, track.seed), label, style)
        };
        let decoder =
            member("decoder", bare_decoder(&track.sweep)?, Style::bound(9 - decoders.len() % 4));
        decoders.extend(
            (!decoders.iter().any(|known| known.track.repeats(&decoder.track))).then_some(decoder),
        );
        let style = if is_lone { Style::paper(1) } else { *style };
        staircases.push(member("the loop's steps", exit::trajectory_sweep(&track.sweep)?, style));
        *label = if is_lone { "detector".into() } else { format!("detector, {label}") };
    }
    if let [decoder] = &mut decoders[..] {
        decoder.label = "decoder".into();
    }
    if staircases.len() > MOST_STAIRCASES {
        staircases.clear();
    }
    members.extend(decoders.into_iter().chain(staircases));
    Ok(())
}

/// The decoder's sweep without the flags that it does not depend on, so that detectors share it.
fn bare_decoder(detector: &Sweep) -> Result<Sweep> {
    let mut sweep = exit::decoder_sweep(detector)?;
    let (declarations, mut bare) = (sweep.setting.declarations(), sweep.setting.clone());
    for note in sweep.setting.notes()?.iter().filter(|note| note.is_idle) {
        let default = declarations.iter().find(|declared| declared.flag == note.flag);
        bare =
            default.map_or(Ok(bare.clone()), |declared| bare.with(note.flag, &declared.default))?;
    }
    if bare.validate().is_ok() {
        sweep.setting = bare;
    }
    Ok(sweep)
}
