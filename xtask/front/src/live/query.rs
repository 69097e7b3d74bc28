//! What a query asks for, as a command line that the command line's own parser then reads.

use std::fmt;

use shared::parameters::Value;
use shared::simulation::{Limit, Metric, Setting};

use crate::failure::{Failure, Result};
use crate::family::{Curve, Effort, Family, Quantity, Question};
use crate::papers::{self, Model};

const MAX_CURVES: u64 = 12;
const MAX_POINTS: u64 = 200;
const MAX_TRIALS: u64 = 1_000_000_000;
/// Most data bits times passes of a frame: a run cannot stop within a batch of frames.
const MAX_DECISIONS: u64 = 1_000_000;
/// Most detectors of an EXIT chart that get their staircase.
pub(super) const MOST_STAIRCASES: usize = 3;

/// The messages of an answer. Each is worked out when it is asked for, so an answer that nobody
/// wants any more costs nothing further. An error is the last one.
pub(crate) type Messages = Box<dyn Iterator<Item = Result<serde_json::Value>>>;

/// What the page borrows from the command line.
pub(crate) struct CommandLine {
    /// Reads the arguments that follow `sim`.
    pub(crate) sim: fn(&[String]) -> Result<Run>,
    /// Reads those that follow `exit`.
    pub(crate) exit: fn(&[String]) -> Result<Run>,
    /// The run flags that a request may give. None of them names a file.
    pub(crate) run_flags: Vec<RunFlag>,
}

/// A flag that is no parameter of the link.
pub(crate) struct RunFlag {
    pub(crate) flag: &'static str,
    /// What the form calls it.
    pub(crate) name: &'static str,
    pub(crate) help: String,
}

/// What a command simulates.
pub(crate) struct Run {
    pub(crate) family: Family,
    pub(crate) seed: u64,
}

/// A decoded query string. Keys that begin with `--` are flags; the others are the page's own.
#[derive(Clone)]
pub(crate) struct Query(Vec<(String, String)>);

impl Query {
    pub(crate) fn parse(text: &str) -> Self {
        Self(form_urlencoded::parse(text.as_bytes()).into_owned().collect())
    }

    /// The page's address for the words of a command `sim`, `exit` or `inspect`, without the flags
    /// that say where its results go. Whether the page can run it is for [`run`](Self::run) to say.
    pub(crate) fn of_command(words: &[&str]) -> Option<Self> {
        let [name, link, flags @ ..] = words else { return None };
        let mut pairs = vec![("link", *link)];
        pairs.extend(match *name {
            "sim" => None,
            "exit" => Some(("command", "exit")),
            "inspect" => Some(("view", "frame")),
            _ => return None,
        });
        let (switches, flags): (Vec<&str>, Vec<&str>) =
            flags.iter().partition(|word| **word == "--theory");
        pairs.extend(switches.first().map(|_| ("theory", "yes")));
        for pair in flags.chunks(2) {
            match *pair {
                ["--out" | "--plot" | "--format" | "--label" | "--threads" | "--panel", _] => {}
                [flag @ ("--frame" | "--pass"), text] => pairs.push((&flag[2..], text)),
                [flag, text] if flag.starts_with("--") => pairs.push((flag, text)),
                _ => return None,
            }
        }
        Some(Self(pairs.into_iter().map(|(key, text)| (key.into(), text.into())).collect()))
    }

    /// Every value of `key`.
    pub(super) fn all<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |pair| pair.0 == key).map(|pair| pair.1.as_str())
    }

    /// The first value of `key`.
    pub(super) fn get<'a>(&'a self, key: &'a str) -> Option<&'a str> {
        self.all(key).next()
    }

    /// The link that it names; without a name, the first paper's, or else the baseline.
    pub(super) fn model(&self) -> Result<Model> {
        let mut models = papers::models();
        let names: Vec<&str> = models.iter().map(|model| model.defaults.paper()).collect();
        // An address with flags but no link is one of the baseline.
        let usual = names.get(usize::from(self.flags().next().is_none())).unwrap_or(&names[0]);
        let name = self.get("link").filter(|name| !name.is_empty()).unwrap_or(usual);
        let index = names.iter().position(|known| *known == name);
        Ok(models.swap_remove(index.ok_or_else(|| papers::unknown("paper", name, &names))?))
    }

    pub(super) fn quantity(&self) -> Result<Quantity> {
        match self.get("command") {
            None | Some("sim") => Ok(Quantity::Errors),
            Some("exit") => Ok(Quantity::Information),
            Some(other) => Err(shared::Error::value("the command", other, "sim or exit"))?,
        }
    }

    /// The link at its defaults, with the parameters that its command adds.
    pub(super) fn setting(&self) -> Result<Setting> {
        Ok(self.quantity()?.setting(&self.model()?.defaults))
    }

    /// The flag of the x axis, unless `--x` or a list says otherwise.
    pub(super) fn usual_x(&self) -> Result<&'static str> {
        Ok(match self.quantity()? {
            Quantity::Errors => self.model()?.defaults.snr_flag(),
            Quantity::Information => "ia",
        })
    }

    /// Each flag without its dashes, and its text.
    pub(super) fn flags(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().filter_map(|(key, text)| Some((key.strip_prefix("--")?, text.trim())))
    }

    pub(super) fn flag(&self, flag: &str) -> Option<&str> {
        self.flags().find(|(own, _)| *own == flag).map(|(_, text)| text)
    }

    /// Gives `--flag` this text, or with none removes it.
    pub(super) fn set_flag(&mut self, flag: &str, text: Option<&str>) {
        self.set(&format!("--{flag}"), text);
    }

    pub(super) fn set(&mut self, key: &str, text: Option<&str>) {
        let place = self.0.iter().position(|pair| pair.0 == key).unwrap_or(self.0.len());
        self.0.retain(|pair| pair.0 != key);
        self.0.splice(place..place, text.map(|text| (key.into(), text.into())));
    }

    /// The curves of its parameters under the usual stop rule, if they are within the page's limits.
    /// This asks no parser, so it is quick enough to try many settings.
    pub(super) fn family(&self) -> Result<Family> {
        let family = self.family_of_any_size()?;
        check_size(&family.curves).map(|()| family)
    }

    /// The same without the limits, which is quicker still, as no link is built.
    pub(super) fn family_of_any_size(&self) -> Result<Family> {
        let (link, quantity) = (self.model()?.defaults, self.quantity()?);
        let declarations = quantity.setting(&link).declarations();
        let given =
            self.flags().filter(|(flag, _)| declarations.iter().any(|one| one.flag == *flag));
        let effort =
            Effort { watch: self.flag("watch").and_then(Metric::parse), ..Effort::default() };
        let question =
            Question { link: &link, quantity, given: given.collect(), x: self.flag("x"), effort };
        Ok(self.with_staircases(Family::new(&question)?))
    }

    /// The curves that its flags ask for, if they are within the page's limits.
    pub(crate) fn run(&self, command_line: &CommandLine) -> Result<Run> {
        let (link, quantity) = (self.model()?.defaults, self.quantity()?);
        let parameters = quantity.setting(&link).declarations().into_iter().map(|one| one.flag);
        let known: Vec<&str> =
            parameters.chain(command_line.run_flags.iter().map(|one| one.flag)).collect();
        let mut arguments = vec![link.paper().to_owned()];
        for (flag, text) in self.flags() {
            if !known.contains(&flag) {
                return Err(papers::unknown("flag on this page called", flag, &known));
            }
            arguments.push(format!("--{flag}={text}"));
        }
        let Run { family, seed } = match quantity {
            Quantity::Errors => (command_line.sim)(&arguments)?,
            Quantity::Information => (command_line.exit)(&arguments)?,
        };
        check_size(&family.curves)?;
        Ok(Run { family: self.with_staircases(family), seed })
    }

    /// The page draws a detector's EXIT curve with its staircase, as `--plot` does. So this takes
    /// from `family` the notes that call the flags of the loop idle.
    fn with_staircases(&self, mut family: Family) -> Family {
        let mut labels = Vec::from_iter(family.curves.iter().map(|curve| curve.label("")));
        labels.dedup();
        let is_charted = family.curves.iter().all(|curve| curve.sweep.x_flag == "ia");
        if is_charted && self.get("figure").is_none() && labels.len() <= MOST_STAIRCASES {
            family.notes.retain(|note| !note.ends_with("the trajectory of --plot"));
        }
        family
    }

    /// The command that gives the same numbers, to paste into a shell.
    pub(super) fn command(&self) -> Result<String> {
        let name = self.get("command").unwrap_or("sim");
        let start = format!("{} {name} {}", papers::program(), self.model()?.defaults.paper());
        let line = self
            .flags()
            .fold(start, |line, (flag, text)| format!("{line} --{flag} {}", quoted(text)));
        Ok(line + if self.has_theory() { " --theory" } else { "" })
    }

    /// Whether the link's formulas are wanted too. An EXIT chart has none.
    pub(super) fn has_theory(&self) -> bool {
        self.get("theory").is_some() && self.get("command") != Some("exit")
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish();
        // The marks of lists and ranges are allowed in an address, and keep it readable.
        f.write_str(&text.replace("%3A", ":").replace("%2C", ","))
    }
}

fn quoted(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+,-./:_".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

fn check_size(curves: &[Curve]) -> Result<()> {
    let mut labels: Vec<String> = curves.iter().map(|curve| curve.label("")).collect();
    labels.dedup();
    within("curves", labels.len() as u64, MAX_CURVES)?;
    let points = curves.iter().map(|curve| curve.sweep.xs.len() as u64).sum();
    within("points", points, MAX_POINTS)?;
    for Curve { sweep, .. } in curves {
        if let Limit::Trials(trials) = sweep.rule.limit {
            within("trials at a point (--max-trials)", trials, MAX_TRIALS)?;
        }
        // Where x is a size, the largest frame is at one of its ends.
        let ends = [f64::min, f64::max].map(|end| sweep.xs.iter().copied().reduce(end));
        let is_size = |one: &shared::parameters::Declaration| {
            one.flag == sweep.x_flag && !one.range.is_sweepable()
        };
        let count = if sweep.setting.declarations().iter().any(is_size) { 2 } else { 1 };
        for x in ends.into_iter().flatten().take(count) {
            within("data bits times passes in a frame", decisions(&sweep.at(x)?)?, MAX_DECISIONS)?;
        }
    }
    Ok(())
}

/// Links that would be costly to build say it beforehand.
fn decisions(setting: &Setting) -> Result<u64> {
    if let known @ 1.. = setting.model().decisions() {
        return Ok(known as u64);
    }
    let measures = setting.without_exit().link()?.measures();
    let bits = measures.iter().filter(|measure| measure.metric == Metric::Ber);
    Ok(bits.map(|measure| measure.trials_per_frame).sum())
}

/// Refuses more `things` than the page's `limit`.
pub(super) fn within(things: &str, count: u64, limit: u64) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(Failure::Usage(format!(
        "that is {count} {things}, and the page allows {limit}: the command line takes more"
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_becomes_an_address() {
        let address = |line: &str| {
            Query::of_command(&Vec::from_iter(line.split(' '))).map(|it| it.to_string())
        };
        let expected = "link=a&view=frame&--ebn0=-2:1:4&frame=5";
        assert_eq!(address("inspect a --ebn0 -2:1:4 --plot x.svg --frame 5").unwrap(), expected);
        assert_eq!([address("sim a --dry-run"), address("plot a.csv")], [None, None]);
    }

    #[test]
    fn the_command_is_safe_to_paste() {
        let query = Query::parse("view=frame&--ebn0=-2:1:4&--code=a'%3B+b&--form=");
        let expected = r"ofdm-lab sim baseline --ebn0 -2:1:4 --code 'a'\''; b' --form ''";
        assert_eq!(query.command().unwrap(), expected);
    }
}
