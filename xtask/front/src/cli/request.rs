//! A link's flags, built from the declarations of its parameters, and the sweep that they name.

use std::ffi::OsStr;
use std::marker::PhantomData;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command, FromArgMatches};
use shared::parameters::Declaration;
use shared::simulation::{Setting, Sweep, steps};

use super::run_flags::RunFlags;
use crate::failure::{Failure, Result};
use crate::papers;

/// What a subcommand measures on a link.
pub(super) trait Measurement {
    /// What the help says below the flags.
    const NOTES: &str;

    /// The link's defaults, with any parameters that the measurement adds.
    fn setting(defaults: Setting) -> Setting;

    /// The range that `--flag` is swept over by default, if it is.
    fn default_sweep(_flag: &str) -> Option<&'static str> {
        None
    }
}

/// `PAPER [--PARAMETER VALUE]... [run flags]`, as typed.
pub(super) struct Request<M> {
    defaults: Setting,
    given: Vec<Given>,
    /// How to run it.
    pub(super) flags: RunFlags,
    measurement: PhantomData<M>,
}

/// A parameter with the text that was typed for it.
struct Given {
    declared: Declaration,
    text: String,
}

impl<M> Request<M> {
    /// Whether `--flag` was typed.
    pub(super) fn gives(&self, flag: &str) -> bool {
        self.given.iter().any(|given| given.declared.flag == flag)
    }

    /// Whether any parameter was given a list or a range.
    pub(super) fn sweeps(&self) -> bool {
        self.given.iter().any(Given::is_swept)
    }

    /// The parameters that were given one value, on top of the defaults.
    pub(super) fn setting(&self) -> Result<Setting> {
        let mut fixed = self.given.iter().filter(|given| !given.is_swept());
        Ok(fixed.try_fold(self.defaults.clone(), |setting, given| {
            setting.with(given.declared.flag, &given.text)
        })?)
    }

    /// The sweep over the parameter that was given several values. If there is none, the one
    /// point, with `--x_flag` as its x.
    pub(super) fn sweep(&self, x_flag: &'static str) -> Result<Sweep> {
        let setting = self.setting()?;
        let swept: Vec<&Given> = self.given.iter().filter(|given| given.is_swept()).collect();
        match swept[..] {
            [] => {
                let x = setting.value(x_flag).and_then(|text| text.parse().ok());
                Ok(Sweep::new(setting, x_flag, x))
            }
            [given] => Ok(Sweep::new(setting, given.declared.flag, given.values()?)),
            [first, second, ..] => Err(Failure::Usage(format!(
                "--{} and --{} are both swept: give all but one of them a single value",
                first.declared.flag, second.declared.flag
            ))),
        }
    }
}

impl Given {
    fn is_swept(&self) -> bool {
        self.declared.range.is_sweepable() && self.text.contains([',', ':'])
    }

    /// Reads a list whose items are numbers or `START:STEP:STOP`.
    fn values(&self) -> Result<Vec<f64>> {
        let Declaration { flag, range, .. } = self.declared;
        let refuse = |allowed: &str| {
            Failure::from(shared::Error::value(format!("--{flag}"), &self.text, allowed))
        };
        let mut values = Vec::new();
        for item in self.text.split(',') {
            match item.split(':').collect::<Vec<_>>()[..] {
                [value] => values.push(range.parse(flag, value)?),
                [start, step, stop] => {
                    let step =
                        step.trim().parse().map_err(|_| refuse("a STEP that is a number"))?;
                    let points = steps(range.parse(flag, start)?, step, range.parse(flag, stop)?);
                    values.extend(
                        points.map_err(|error| Failure::Usage(format!("--{flag}: {error}")))?,
                    );
                }
                _ => return Err(refuse("a number, a list A,B,C or a range START:STEP:STOP")),
            }
            if values.len() > Sweep::MAX_POINTS {
                return Err(refuse(&format!("a sweep of at most {} points", Sweep::MAX_POINTS)));
            }
        }
        Ok(values)
    }
}

impl<M: Measurement> clap::Args for Request<M> {
    fn augment_args(command: Command) -> Command {
        let links = papers::models().into_iter().map(|model| {
            let setting = M::setting(model.defaults);
            let link =
                Command::new(setting.paper()).args(setting.declarations().iter().map(flag::<M>));
            RunFlags::augment_args(link).about(model.about).long_about(None).after_help(M::NOTES)
        });
        command
            .subcommands(links)
            .subcommand_required(true)
            .arg_required_else_help(true)
            .disable_help_subcommand(true)
            .subcommand_value_name("PAPER")
            .subcommand_help_heading("Papers (each has its own --help)")
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<M: Measurement> FromArgMatches for Request<M> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let (defaults, matches) = papers::models()
            .into_iter()
            .find_map(|model| {
                let matches = matches.subcommand_matches(model.defaults.paper())?;
                Some((M::setting(model.defaults), matches))
            })
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        let given = defaults.declarations().into_iter().filter_map(|declared| {
            let text = matches.get_one::<String>(declared.flag)?.clone();
            Some(Given { declared, text })
        });
        let flags = RunFlags::from_arg_matches(matches)?;
        Ok(Self { given: given.collect(), defaults, flags, measurement: PhantomData })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn flag<M: Measurement>(declared: &Declaration) -> Arg {
    let Declaration { flag, help, default, allowed, choices, range, .. } = declared;
    let default = M::default_sweep(flag).unwrap_or(default);
    let sweepable = range.is_sweepable();
    let sweep = if sweepable { "; to sweep it, A,B,C or START:STEP:STOP" } else { "" };
    Arg::new(flag)
        .long(flag)
        .value_name(if sweepable { "VALUES" } else { "VALUE" })
        .help(format!("{help} [{allowed}{sweep}] [default: {default}]"))
        .help_heading("Parameters")
        .value_parser(Suggesting(choices.clone()))
        .hide_possible_values(true)
        .allow_negative_numbers(true)
        .allow_hyphen_values(sweepable)
}

/// Takes any text, and offers these words to completion. Judging the text is left to the code
/// that knows what is allowed, so that a refusal is worded in one place.
#[derive(Clone)]
pub(super) struct Suggesting(Vec<&'static str>);

/// Offers the papers' names.
pub(super) fn paper_names() -> Suggesting {
    Suggesting(papers::all().iter().map(|paper| paper.name()).collect())
}

impl TypedValueParser for Suggesting {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        text: &OsStr,
    ) -> std::result::Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, text)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        (!self.0.is_empty()).then(|| Box::new(self.0.iter().map(PossibleValue::new)) as _)
    }
}
