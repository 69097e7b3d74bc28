//! The page's answers in a browser's workers, which have no threads to share and no clock.
//!
//! A worker's script calls these a step at a time, and stays free to hear that a run is cancelled.
//! One worker holds each run of [`Curves`] and hands its turns to the others.

use std::cell::RefCell;
use std::collections::HashMap;

use serde_json::Value;
use shared::report::Paper;

use crate::cli::command_line;
use crate::failure::{Failure, Result};
use crate::live::{Curves, Messages, Query, Reached, State, Topic, refusal};
use crate::papers;

enum Answer {
    Messages(Messages),
    Curves(Box<Curves>),
}

thread_local! {
    /// The answers under way, by the numbers that the script has given them.
    static ANSWERS: RefCell<HashMap<String, Answer>> = RefCell::default();
    /// The run that this worker last had a turn of, with its query.
    static HELPED: RefCell<Option<(String, Curves)>> = const { RefCell::new(None) };
}

/// Carries out one order of the script, whose parts stand on a line each, and gives the reply.
///
/// | Order | Reply |
/// |---|---|
/// | `open ID PATH QUERY` | Nothing |
/// | `next ID` | The next message, or nothing at the end |
/// | `turn ID` | A turn to hand out; `done`; or nothing while all open points are under way |
/// | `run QUERY TURN` | What the turn has reached |
/// | `take ID TURN REACHED SECONDS` | Nothing. The point is kept, even if its run is closed |
/// | `update ID STATE` | The message on the curves as they stand |
/// | `close ID` | Nothing |
///
/// Any reply may be the message of an error instead.
pub fn call(program: &'static str, papers: &[&'static dyn Paper], order: &str) -> String {
    // Only the first call registers; the others find it done.
    let _ = papers::register(program, papers, &[]);
    let parts: Vec<&str> = order.split('\n').collect();
    ANSWERS
        .with_borrow_mut(|answers| reply(answers, &parts))
        .unwrap_or_else(|failure| refusal(failure).to_string())
}

fn reply(answers: &mut HashMap<String, Answer>, parts: &[&str]) -> Result<String> {
    let id = parts.get(1).copied().unwrap_or_default();
    Ok(match (parts, answers.get_mut(id)) {
        (["open", _, path, query], _) => {
            let query = Query::parse(query);
            let answer = match Topic::of_path(path) {
                Some(topic) => Answer::Messages(topic.answer(query, command_line())),
                None => Answer::Curves(Box::new(Curves::new(query, command_line())?)),
            };
            answers.insert(id.into(), answer);
            String::new()
        }
        (["next", _], Some(Answer::Messages(messages))) => {
            messages.next().transpose()?.as_ref().map(Value::to_string).unwrap_or_default()
        }
        (["turn", _], Some(Answer::Curves(curves))) if curves.is_done() => "done".into(),
        (["turn", _], Some(Answer::Curves(curves))) => curves
            .next_turn()
            .map_or(Ok(String::new()), |turn| json(serde_json::to_string(&turn)))?,
        (["run", query, turn], _) => HELPED.with_borrow_mut(|helped| {
            let curves = match helped.take().filter(|(known, _)| known == query) {
                Some((_, curves)) => curves,
                None => Curves::new(Query::parse(query), command_line())?,
            };
            let (_, curves) = helped.insert(((*query).into(), curves));
            json(serde_json::to_string(&curves.run(json(serde_json::from_str(turn))?)?))
        })?,
        (["take", _, turn, reached, seconds], answer) => {
            let reached: Reached = json(serde_json::from_str(reached))?;
            let reached = reached.remember(seconds.parse().unwrap_or(0.0));
            if let Some(Answer::Curves(curves)) = answer {
                curves.take(&json(serde_json::from_str(turn))?, reached);
            }
            String::new()
        }
        (["update", _, state], Some(Answer::Curves(curves))) => {
            let state = match *state {
                "done" => State::Done,
                "out-of-time" => State::OutOfTime,
                _ => State::Running,
            };
            curves.update(state)?.to_string()
        }
        (["close", _], _) => answers.remove(id).map_or(String::new(), |_| String::new()),
        _ => {
            return Err(Failure::Run(format!("the engine cannot follow the order '{}'", parts[0])));
        }
    })
}

fn json<T>(outcome: serde_json::Result<T>) -> Result<T> {
    outcome.map_err(|error| Failure::Run(error.to_string()))
}
