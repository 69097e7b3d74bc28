//! Making the other flags fit the one that a person has just changed.
//!
//! Choosing a receiver that does not iterate must not stop the page because `--iterations` was set
//! before. So flags that stand in the way of a change go back to their defaults.

use shared::simulation::{Setting, Sweep, steps};

use super::figures::{self, Start};
use super::query::{CommandLine, Query};
use super::slider;
use crate::failure::{Failure, Result};
use crate::family::{self, Family, Quantity};

/// Whether `message` says that `--flag` has no effect.
pub(super) fn says_idle(message: &str, flag: &str) -> bool {
    message.contains("has no effect")
        && message.split(' ').find(|word| word.starts_with("--")) == Some(&format!("--{flag}"))
}

/// Whether one of the notes of `family` says so.
fn is_idle(family: &Family, flag: &str) -> bool {
    family.notes.iter().any(|note| note.starts_with("--") && says_idle(note, flag))
}

/// Makes `query` fit what has changed since the setting under its key `before`, which is the last
/// one that ran. Returns the flags that had to go. What has been typed since then never goes, so a
/// bad value stays for the run to refuse. Another measure starts with the `opening` flags.
pub(super) fn fit_change(
    query: &mut Query,
    opening: &[(&str, String)],
    command_line: &CommandLine,
) -> Result<Vec<String>> {
    let check = |trial: &Query| Ok(trial.run(command_line)?.family);
    let setting_under = |key| {
        let setting = Query::parse(query.get(key)?);
        check(&setting).ok().map(|family| (setting, family))
    };
    let Some((before, family)) = setting_under("before") else { return Ok(Vec::new()) };
    let (earlier, old_x) = (setting_under("earlier"), family.curves[0].sweep.x_flag);
    let stays = |flag: &&str| query.flag(flag) != before.flag(flag) || is_idle(&family, flag);
    let flags = query.flags().chain(before.flags()).map(|(flag, _)| flag);
    let kept = Vec::from_iter(flags.filter(stays).map(String::from));

    let mut x_flag = old_x.to_owned();
    if before.quantity()? != query.quantity()? {
        let earlier = earlier.as_ref().map(|(setting, family)| (setting, &family.curves[0].sweep));
        change_measure(query, &family.curves[0].sweep, earlier, opening)?;
        x_flag = query.flag("x").unwrap_or(query.usual_x()?).into();
    } else if query.flag("x") != before.flag("x") {
        x_flag = query.flag("x").unwrap_or(query.usual_x()?).into();
        let has_new_sweep =
            kept.contains(&x_flag) && query.flag(&x_flag).is_some_and(|it| it.contains([',', ':']));
        if !has_new_sweep && move_axis(query, old_x).is_err() {
            return Ok(Vec::new());
        }
    }
    let kept = Vec::from_iter(kept.iter().map(String::as_str));
    Ok(fit(query, &kept, &x_flag, check).map_or(Vec::new(), |(dropped, _)| dropped))
}

/// Turns the flags of the sweep `old` into those of the other measure. The seed and the link's
/// parameters carry over. The rest is that of the setting with which this measure was used
/// `earlier`, or else the `opening` flags.
fn change_measure(
    query: &mut Query,
    old: &Sweep,
    earlier: Option<(&Query, &Sweep)>,
    opening: &[(&str, String)],
) -> Result<()> {
    let link = query.model()?.defaults;
    let is_shared = |flag: &str, x: &str| flag == "seed" || flag != x && link.value(flag).is_some();
    let snr = link.snr_flags().iter().copied().find(|flag| query.flag(flag).is_some());
    let snrs_of = |sweep: &Sweep, flag: &str| match sweep.x_flag == flag {
        true => sweep.xs.clone(),
        false => Vec::from_iter(sweep.setting.value(flag).and_then(|text| text.parse().ok())),
    };
    let flags = Vec::from_iter(query.flags().map(|(flag, _)| flag.to_owned()));
    for flag in flags.iter().filter(|flag| !is_shared(flag, old.x_flag)) {
        query.set_flag(flag, None);
    }
    let own: Vec<(&str, &str)> = match earlier {
        Some((setting, sweep)) => {
            setting.flags().filter(|(flag, _)| !is_shared(flag, sweep.x_flag)).collect()
        }
        None => {
            let unset = opening.iter().filter(|(flag, _)| query.flag(flag).is_none());
            unset.map(|(flag, text)| (*flag, text.as_str())).collect()
        }
    };
    own.into_iter().for_each(|(flag, text)| query.set_flag(flag, Some(text)));

    // An EXIT chart is of one SNR, and error rates are over many.
    let Some(snr) = snr else { return Ok(()) };
    let (now, then) = (snrs_of(old, snr), earlier.map_or(Vec::new(), |it| snrs_of(it.1, snr)));
    let Some(&middle) = now.get(now.len().saturating_sub(1) / 2) else { return Ok(()) };
    let spans = |xs: &[f64], x: f64| xs.iter().any(|&a| a <= x) && xs.iter().any(|&b| b >= x);
    let is_swept = query.quantity()? == Quantity::Errors
        && earlier.is_none_or(|(_, sweep)| link.snr_flags().contains(&sweep.x_flag));
    let snrs = match then[..] {
        _ if is_swept && spans(&then, middle) => then,
        _ if is_swept => (-4..=4).map(|step| middle.round() + f64::from(step)).collect(),
        [one] if spans(&now, one) => then,
        _ => vec![middle],
    };
    for &flag in link.snr_flags().iter() {
        query.set_flag(flag, (flag == snr).then(|| list(&snrs)).as_deref());
    }
    Ok(())
}

/// Removes from `query` the flags that those `changed` conflict with or leave idle, and gives their
/// names with the family that `check` then accepts. `--x_flag` stays, as it holds the sweep.
pub(super) fn fit(
    query: &mut Query,
    changed: &[&str],
    x_flag: &str,
    check: impl Fn(&Query) -> Result<Family>,
) -> Result<(Vec<String>, Family)> {
    let (mut trial, mut dropped, mut first_failure) = (query.clone(), Vec::new(), None::<Failure>);
    loop {
        let outcome = check(&trial);
        let may_go = |flag: &&str| {
            trial.flag(flag).is_some()
                && !changed.contains(flag)
                && *flag != "x"
                && (*flag != x_flag || *flag == "ia")
        };
        let culprit = match &outcome {
            Ok(family) => {
                let given = trial.flags().map(|(flag, _)| flag);
                given.filter(may_go).find(|flag| is_idle(family, flag)).map(String::from)
            }
            Err(failure) => {
                let message = failure.to_string();
                let words = message.split(|c: char| !c.is_alphanumeric() && c != '-');
                let named = words.filter_map(|word| word.strip_prefix("--")).find(may_go);
                // The axis of an EXIT curve means nothing to a trajectory.
                let axis = Some("ia").filter(|ia| changed.contains(&"side") && may_go(ia));
                let is_own_fault = changed.iter().any(|flag| says_idle(&message, flag));
                named.or(axis).filter(|_| !is_own_fault).map(String::from)
            }
        };
        match (culprit, outcome) {
            (Some(flag), outcome) => {
                first_failure = first_failure.or(outcome.err());
                trial.set_flag(&flag, None);
                dropped.push(flag);
            }
            (None, Ok(family)) => {
                *query = trial;
                return Ok((dropped, family));
            }
            (None, Err(failure)) => return Err(first_failure.unwrap_or(failure)),
        }
    }
}

/// Moves the sweep of `query` from `--old` to the flag that its `--x` now names.
pub(super) fn move_axis(query: &mut Query, old: &str) -> Result<()> {
    let link = query.setting()?;
    let new = query.flag("x").map_or(query.usual_x()?, |flag| flag).to_owned();
    query.set_flag(old, None);
    if link.snr_flags().contains(&new.as_str()) {
        link.snr_flags().iter().for_each(|flag| query.set_flag(flag, None));
    }
    let mut xs = sweep_of(&link, &new)?;
    xs.retain(|x| {
        let mut trial = query.clone();
        trial.set_flag(&new, Some(&x.to_string()));
        trial.family().is_ok()
    });
    if xs.len() > 1 {
        query.set_flag(&new, Some(&list(&xs)).filter(|_| new != "ia").map(String::as_str));
        return Ok(());
    }
    // This says why, if a single value is refused too.
    let first = sweep_of(&link, &new)?.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    query.set_flag(&new, Some(&first));
    query.family().map(drop)
}

/// The values to offer for `--flag` when it becomes x.
fn sweep_of(link: &Setting, flag: &str) -> Result<Vec<f64>> {
    let own = link.model().snr_flag();
    if link.snr_flags().contains(&flag) {
        let bits_db = link.model().data_bits().map_or(0.0, |bits| (10.0 * bits.log10()).round());
        let shift_db = bits_db * (f64::from(own == "ebn0") - f64::from(flag == "ebn0"));
        return Ok(usual_snrs(link)?.iter().map(|x| x + shift_db).collect());
    }
    let declared =
        link.declarations().into_iter().filter(family::is_numeric).find(|one| one.flag == flag);
    Ok(declared.map_or(Vec::new(), |declared| slider::sweep(&declared, &slider::stops(&declared))))
}

/// Those of the paper's curve that is nearest to the defaults; without one, 9 around the default.
pub(super) fn usual_snrs(defaults: &Setting) -> Result<Vec<f64>> {
    let sweeps =
        figures::starts(defaults.paper())?.iter().flat_map(Start::sweeps).map(|(_, sweep)| sweep);
    let over_snr = sweeps.filter(|sweep| sweep.x_flag == defaults.snr_flag() && sweep.xs.len() > 3);
    if let Some(nearest) = over_snr.min_by_key(|sweep| sweep.setting.flags().len()) {
        return Ok(nearest.xs.clone());
    }
    let default_db = defaults.value(defaults.snr_flag()).and_then(|text| text.parse().ok());
    Ok((-4..=4).map(|step| default_db.unwrap_or(0.0) + f64::from(step)).collect())
}

/// `xs` as it would be typed: a range if one gives exactly these.
pub(super) fn list(xs: &[f64]) -> String {
    if let [start, second, .., stop] = *xs {
        let step = ((second - start) * 1e9).round() / 1e9;
        if steps(start, step, stop).is_ok_and(|range| range == xs) {
            return format!("{start}:{step}:{stop}");
        }
    }
    xs.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_even_steps_become_a_range() {
        assert_eq!(list(&[0.1, 0.2, 0.3]), "0.1:0.1:0.3");
        assert_eq!(list(&[1.0, 2.0, 4.0]), "1,2,4");
    }
}
