//! The papers that the program was built with.

use std::collections::BTreeSet;
use std::sync::{Mutex, OnceLock, PoisonError};

use shared::baseline;
use shared::outside::Outside;
use shared::report::Paper;
use shared::simulation::Setting;

use crate::failure::{Failure, Result};

/// Stands between the names of a link and of a detector from outside.
const PLUS: char = '+';

/// What [`crate::run`] was given. It is global because clap builds its commands without arguments.
static LAB: OnceLock<Lab> = OnceLock::new();

struct Lab {
    program: &'static str,
    papers: Vec<&'static dyn Paper>,
    /// The links that belong to no paper.
    links: Vec<Setting>,
}

/// Names the program and its papers for the rest of the process.
pub(crate) fn register(
    program: &'static str,
    papers: &[&'static dyn Paper],
    links: &[Setting],
) -> Result<()> {
    let again = |_| Failure::Run("the front end can run only once in a process".into());
    LAB.set(Lab { program, papers: papers.to_vec(), links: links.to_vec() }).map_err(again)
}

/// The program's name.
pub(crate) fn program() -> &'static str {
    LAB.get().map_or("ofdm-lab", |lab| lab.program)
}

/// Every paper.
pub(crate) fn all() -> &'static [&'static dyn Paper] {
    LAB.get().map_or(&[], |lab| &lab.papers)
}

/// A link that `sim` and `exit` can run.
pub(crate) struct Model {
    /// Its default parameters.
    pub(crate) defaults: Setting,
    /// What it is, in a line.
    pub(crate) about: &'static str,
}

/// The baseline, each paper's link, and then the program's others.
pub(crate) fn models() -> Vec<Model> {
    let baseline = Model {
        defaults: baseline::Params::default().into(),
        about: "The textbook link that every paper departs from",
    };
    let papers =
        all().iter().map(|paper| Model { defaults: paper.defaults(), about: paper.citation() });
    let others = LAB.get().into_iter().flat_map(|lab| &lab.links);
    let others = others.map(|link| Model { defaults: link.clone(), about: "A link of your own" });
    std::iter::once(baseline).chain(papers).chain(others).collect()
}

/// The link called `name`, at its defaults.
pub(crate) fn link(name: &str) -> Result<Setting> {
    let links = Vec::from_iter(models().into_iter().map(|model| model.defaults));
    let found = links.iter().find(|link| link.paper() == name).cloned();
    found.ok_or_else(|| unknown("link", name, &Vec::from_iter(links.iter().map(Setting::paper))))
}

/// `link` with the detector `outside`, which is called `name`, in the place of its own.
pub(crate) fn plugged(link: &Setting, name: &str, outside: Outside) -> Setting {
    // A setting's name must last for ever, so each is kept once.
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let name = format!("{}{PLUS}{name}", link.paper());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(name);
    link.plugged(name, outside)
}

/// The link that a row's `paper` column names, without any detector from outside.
pub(crate) fn link_name(paper: &str) -> &str {
    paper.split_once(PLUS).map_or(paper, |(link, _)| link)
}

/// The paper called `name`.
pub(crate) fn find(name: &str) -> Result<&'static dyn Paper> {
    let found = all().iter().find(|paper| paper.name() == name);
    let names: Vec<&str> = all().iter().map(|paper| paper.name()).collect();
    found.copied().ok_or_else(|| unknown("paper", name, &names))
}

/// Refuses `name` as a `thing`, and suggests the closest of the `known` names.
pub(crate) fn unknown(thing: &str, name: &str, known: &[&str]) -> Failure {
    let scores = known.iter().map(|known| (strsim::jaro(&name.to_lowercase(), known), known));
    let closest = scores.filter(|(score, _)| *score > 0.7).max_by(|a, b| a.0.total_cmp(&b.0));
    let tip = closest.map_or(String::new(), |(_, known)| format!(" (did you mean '{known}'?)"));
    Failure::Usage(format!("there is no {thing} '{name}'{tip}: choose from {}", known.join(", ")))
}

/// The papers called `names`, each once; all of them if there are no names.
pub(crate) fn select(names: &[String]) -> Result<Vec<&'static dyn Paper>> {
    names.iter().try_for_each(|name| find(name).map(drop))?;
    let wanted =
        |paper: &&dyn Paper| names.is_empty() || names.iter().any(|name| name == paper.name());
    Ok(all().iter().copied().filter(wanted).collect())
}
