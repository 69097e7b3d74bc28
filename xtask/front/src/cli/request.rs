//! A link's flags, built from the declarations of its parameters, and the family that they name.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command, FromArgMatches};
use shared::parameters::Declaration;
use shared::simulation::{Setting, Sweep};

use super::run_flags::RunFlags;
use crate::failure::Result;
use crate::family::{self, Family, Quantity, Question};
use crate::papers;

/// What a subcommand measures on a link.
pub(super) trait Measurement {
    const QUANTITY: Quantity;
    /// What the help says below the flags, after what it says of lists.
    const NOTES: &str;
}

/// A subcommand that takes a link with its parameters.
pub(super) trait OnLink {
    /// Its flags besides the parameters.
    type Flags: clap::Args;

    /// The parameters that it takes for `link`.
    fn declarations(link: &Setting) -> Vec<Declaration>;

    /// The command for the link called `name`, with a [`flag`] for each of those.
    fn command(name: &'static str, declarations: &[Declaration]) -> Command;
}

impl<M: Measurement> OnLink for M {
    type Flags = RunFlags;

    fn declarations(link: &Setting) -> Vec<Declaration> {
        M::QUANTITY.setting(link).declarations()
    }

    fn command(name: &'static str, declarations: &[Declaration]) -> Command {
        let notes = format!(
            "Every parameter takes a list A,B,C, and a number also a range START:STEP:STOP with its \
            end. Values that hold commas are listed as A/B/C. Every combination runs, up to {} \
            curves and {} points in all. {}",
            family::MAX_CURVES,
            Sweep::MAX_POINTS,
            M::NOTES
        );
        let parameters = declarations.iter().map(flag);
        Command::new(name).args(parameters).arg(x_flag(declarations)).after_help(notes)
    }
}

/// `PAPER [--PARAMETER VALUE]... [other flags]`, as typed.
pub(super) struct Request<M: OnLink> {
    link: Setting,
    /// Each parameter's flag, with the text that was typed for it.
    given: Vec<(&'static str, String)>,
    x: Option<String>,
    /// How to run it.
    pub(super) flags: M::Flags,
}

impl<M: OnLink> Request<M> {
    /// The one setting that is asked for, where a parameter takes no list.
    pub(super) fn setting(&self) -> Result<Setting> {
        let set = |link: Setting, (flag, text): &(&str, String)| link.with(flag, text);
        Ok(self.given.iter().try_fold(self.link.clone(), set)?)
    }

    /// Whether `--flag` was typed.
    pub(super) fn gives(&self, flag: &str) -> bool {
        self.given.iter().any(|(given, _)| *given == flag)
    }
}

impl<M: Measurement> Request<M> {
    /// The curves that are asked for.
    pub(super) fn family(&self) -> Result<Family> {
        let given = self.given.iter().map(|(flag, text)| (*flag, text.as_str())).collect();
        let (x, effort) = (self.x.as_deref(), self.flags.effort());
        Family::new(&Question { link: &self.link, quantity: M::QUANTITY, given, x, effort })
    }
}

impl<M: OnLink> clap::Args for Request<M> {
    fn augment_args(command: Command) -> Command {
        let links = papers::models().into_iter().map(|model| {
            let link = M::command(model.defaults.paper(), &M::declarations(&model.defaults));
            M::Flags::augment_args(link).about(model.about).long_about(None)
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

impl<M: OnLink> FromArgMatches for Request<M> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let (link, matches) = papers::models()
            .into_iter()
            .find_map(|model| {
                let matches = matches.subcommand_matches(model.defaults.paper())?;
                Some((model.defaults, matches))
            })
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        let text = |flag| matches.try_get_one::<String>(flag).ok().flatten().cloned();
        let declarations = M::declarations(&link);
        let given = declarations.iter().filter_map(|one| Some((one.flag, text(one.flag)?)));
        let flags = M::Flags::from_arg_matches(matches)?;
        Ok(Self { given: given.collect(), link, x: text("x"), flags })
    }

    fn update_from_arg_matches(
        &mut self,
        matches: &ArgMatches,
    ) -> std::result::Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// The flag of a parameter, with its help.
pub(super) fn flag(declared: &Declaration) -> Arg {
    let Declaration { flag, help, default, allowed, choices, meanings, .. } = declared;
    let default = if *flag == "ia" { family::IA_RANGE } else { default };
    let meanings: String =
        meanings.iter().map(|(word, meaning)| format!("\n- {word}: {meaning}")).collect();
    Arg::new(flag)
        .long(flag)
        .value_name("VALUES")
        .help(format!("{help} [{allowed}] [default: {default}]{meanings}"))
        .help_heading("Parameters")
        .value_parser(Suggesting(choices.clone()))
        .hide_possible_values(true)
        .allow_negative_numbers(true)
        .allow_hyphen_values(family::is_numeric(declared))
}

fn x_flag(declarations: &[Declaration]) -> Arg {
    let numeric = declarations.iter().filter(|declared| family::is_numeric(declared));
    Arg::new("x")
        .long("x")
        .value_name("PARAMETER")
        .help(
            "The numeric parameter of the x axis; other lists become curves [default: one in dB \
            or from 0 to 1 that has a list, else the link's signal-to-noise ratio]",
        )
        .help_heading("Run")
        .value_parser(Suggesting(numeric.map(|declared| declared.flag).collect()))
        .hide_possible_values(true)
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
