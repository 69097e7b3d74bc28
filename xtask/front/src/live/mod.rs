//! The live page: its files, and the answers to its requests.
//!
//! Nothing here knows how a request arrives, or reads a clock. So the same code runs behind
//! [`serve`](crate::serve) and, built for WebAssembly, in the workers of the static site.

mod claims;
mod curves;
mod documented;
mod figures;
mod fit;
mod form;
mod frame;
mod lessons;
mod offers;
mod query;
mod scene;
mod slider;
mod track;
mod words;

use serde_json::{Value, json};

pub(crate) use curves::{Curves, State};
pub(crate) use query::{CommandLine, Messages, Query, Run, RunFlag};
#[cfg(target_arch = "wasm32")]
pub(crate) use track::Reached;

use crate::failure::{Failure, Result};

/// One of the page's files.
pub(crate) struct File {
    pub(crate) name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! files {
    ($($name:literal)*) => {
        &[$(File { name: $name, text: include_str!(concat!("page/", $name)) }),*]
    };
}

/// They are part of the program, so nothing is read from the disk.
pub(crate) const FILES: &[File] = files!(
    "index.html" "base.css" "style.css" "icon.svg" "address.js" "answer.js" "chart.js" "controls.js"
    "course.js" "dom.js" "form.js" "frame.js" "lesson.js" "main.js" "slides.js" "state.js"
    "status.js" "transport.js" "zoom.js"
);

/// What the page can ask for, besides the [`Curves`] that sharpen turn by turn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    /// The list of lessons.
    Course,
    /// One of them, whole.
    Lesson,
    /// A link's controls, and its flags made to fit the last change.
    Form,
    /// What each control can be moved to.
    Offers,
    /// One frame from the inside.
    Frame,
}

impl Topic {
    pub(crate) fn of_path(path: &str) -> Option<Self> {
        Some(match path {
            "course" => Self::Course,
            "lesson" => Self::Lesson,
            "form" => Self::Form,
            "offers" => Self::Offers,
            "frame" => Self::Frame,
            _ => return None,
        })
    }

    pub(crate) fn answer(self, query: Query, command_line: &'static CommandLine) -> Messages {
        let one = |message: Result<Value>| Ok(Box::new(std::iter::once(message)) as Messages);
        let messages = match self {
            Self::Course => one(Ok(lessons::course())),
            Self::Lesson => one(lessons::lesson(&query, command_line)),
            Self::Form => one(form::form(query, command_line)),
            Self::Offers => offers::offers(query, command_line),
            Self::Frame => frame::frame(&query, command_line),
        };
        messages.unwrap_or_else(|failure| Box::new(std::iter::once(Err(failure))))
    }
}

/// The answers that never change, each with the name of its file in the static site.
pub(crate) fn texts(command_line: &CommandLine) -> Result<Vec<(String, Value)>> {
    let of_lesson = |name| {
        let query = Query::parse(&format!("lesson={name}"));
        Ok((format!("lesson-{name}"), lessons::lesson(&query, command_line)?))
    };
    let course = Ok(("course".into(), lessons::course()));
    lessons::names().into_iter().map(of_lesson).chain([course]).collect()
}

/// A bad value is an everyday answer, so it is a message like any other.
pub(crate) fn refusal(failure: Failure) -> Value {
    json!({ "error": failure.to_string() })
}
