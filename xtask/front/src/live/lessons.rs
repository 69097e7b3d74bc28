//! The course and its lessons, as the page shows them.

use serde_json::{Value, json};
use shared::report::lesson::{Command, Exercise, Experiment, Lesson, Passage};
use shared::report::{Paper, Quality, primer};

use super::query::{CommandLine, Query};
use crate::draw::{self, Heading};
use crate::failure::Result;
use crate::gallery::{self, committed};
use crate::{manual, papers};

/// The first lesson's name in the page's address. The others go by their papers'.
const PRIMER: &str = "primer";

struct Entry {
    name: &'static str,
    paper: Option<&'static dyn Paper>,
    lesson: Lesson,
}

impl Entry {
    fn citation(&self) -> &'static str {
        self.paper.map_or("Start here. It needs one course in digital communications.", |paper| {
            paper.citation()
        })
    }
}

/// The primer, if the program has the links that it runs, and then each paper's lesson.
fn entries() -> Vec<Entry> {
    let first = Entry { name: PRIMER, paper: None, lesson: primer() };
    let models = papers::models();
    let can_run =
        |one: &Experiment| models.iter().any(|model| model.defaults.paper() == one.command.link());
    let of_paper = |&paper: &&'static dyn Paper| {
        Some(Entry { name: paper.name(), paper: Some(paper), lesson: paper.lesson()? })
    };
    let first = first.lesson.experiments.iter().all(can_run).then_some(first);
    first.into_iter().chain(papers::all().iter().filter_map(of_paper)).collect()
}

pub(super) fn names() -> Vec<&'static str> {
    entries().iter().map(|entry| entry.name).collect()
}

pub(super) fn course() -> Value {
    let entries = entries();
    let card = |entry: &Entry| {
        let steps: Vec<&str> = entry.lesson.experiments.iter().map(|one| one.title).collect();
        json!({ "name": entry.name, "title": entry.lesson.title, "citation": entry.citation(), "experiments": steps })
    };
    json!({
        "program": papers::program(),
        "lessons": Vec::from_iter(entries.iter().map(card)),
        "opens_on_form": entries.is_empty(),
    })
}

/// The lesson that `query` names.
pub(super) fn lesson(query: &Query, command_line: &CommandLine) -> Result<Value> {
    let (entries, name) = (entries(), query.get("lesson").unwrap_or_default());
    let place = entries.iter().position(|entry| entry.name == name);
    let place = place.ok_or_else(|| papers::unknown("lesson", name, &names()))?;
    let entry @ Entry { paper, lesson, .. } = &entries[place];
    let exercise = |Exercise { task, command, answer, .. }: &Exercise| {
        let words = command.map(|command| Vec::from_iter(command.0.split_whitespace()).join(" "));
        let query = command.and_then(address).filter(|query| query.run(command_line).is_ok());
        json!({
            "task": task,
            "command": words.map_or(String::new(), |words| format!("{} {words}", papers::program())),
            "query": query.map(|query| query.to_string()),
            "answer": answer,
        })
    };
    let no_heading = Heading { title: String::new(), settings: String::new() };
    Ok(json!({
        "name": entry.name,
        "title": lesson.title,
        "citation": entry.citation(),
        "idea": lesson.idea,
        "diagram": draw::diagram(&no_heading, &lesson.diagram)?,
        "experiments": Vec::from_iter(lesson.experiments.iter().map(experiment)),
        "conclusion": lesson.conclusion,
        "figure": paper.zip(lesson.figure).map(|(paper, name)| figure(paper, name)).transpose()?,
        "claims": paper.map(super::claims::claims).transpose()?.unwrap_or_default(),
        "exercises": Vec::from_iter(lesson.exercises.iter().map(exercise)),
        "derivation": manual::address(lesson.derivation),
        "terms": manual::glossary(),
        "previous": place.checked_sub(1).map(|previous| entries[previous].name),
        "next": entries.get(place + 1).map(|next| next.name),
    }))
}

fn address(command: Command) -> Option<Query> {
    Query::of_command(&Vec::from_iter(command.0.split_whitespace()))
}

/// The passages of `text`, each with the addresses of its pictures: one for each pass that it lists.
fn passages(command: Command, text: &'static str) -> Vec<Value> {
    let passage = |Passage { flags, text }| {
        let mut query = address(command)?;
        let mut passes = vec![None];
        for pair in Vec::from_iter(flags.split_whitespace()).chunks(2) {
            match *pair {
                ["--pass", list] => passes = list.split(',').map(Some).collect(),
                ["--panel", list] => query.set("panel", Some(list)),
                [flag, value] => query.set(flag, Some(value)),
                _ => return None,
            }
        }
        let pictures = passes.into_iter().map(|pass| {
            query.set("pass", pass);
            query.to_string()
        });
        Some(json!({ "text": text, "pictures": Vec::from_iter(pictures) }))
    };
    Passage::all_of(text).into_iter().filter_map(passage).collect()
}

fn experiment(own: &Experiment) -> Value {
    let controls = own
        .controls
        .iter()
        .map(|it| json!({ "flag": it.flag, "label": it.label, "values": it.values }));
    json!({
        "title": own.title,
        "setup": passages(own.command, own.setup),
        "asks_with_picture": own.setup.starts_with('['),
        "question": own.question,
        "guesses": own.guesses,
        "right_guess": own.right_guess,
        "controls": Vec::from_iter(controls),
        "notice": passages(own.command, own.notice),
        "why": passages(own.command, own.why),
    })
}

fn figure(paper: &dyn Paper, name: &str) -> Result<Value> {
    let figures = paper.figures(Quality::Full)?;
    let names: Vec<&str> = figures.iter().map(|figure| figure.name).collect();
    let figure = figures.iter().find(|figure| figure.name == name);
    let figure = figure.ok_or_else(|| papers::unknown("figure", name, &names))?;
    let svg = gallery::picture(
        &gallery::heading(paper, figure),
        figure,
        &committed::rows(paper, figure)?,
    )?;
    let starts = super::figures::starts(paper.name())?;
    let start = starts.iter().find(|start| start.name.split('/').next() == Some(name));
    let query = start.map_or(format!("link={}", paper.name()), |start| start.query(paper.name()));
    Ok(json!({ "svg": svg, "caption": gallery::caption(figure), "query": query }))
}
