//! The [live page](crate::live), served on loopback. `docs/serve.md` has the limits.

mod access;
mod files;
mod http;
mod quota;

use std::net::{Ipv4Addr, TcpListener};
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use access::allowed_host;
use http::{Connection, Refusal, Request, Status};
use quota::Quota;

use crate::failure::{Failure, Result};
use crate::live::{self, CommandLine, Curves, Query, State, Topic};

const MAX_CONNECTIONS: usize = 64;
const MAX_RUNS: usize = 4;
/// How long one request may compute.
const TIME_LIMIT: Duration = Duration::from_secs(60);
/// The least time between two pictures. The first one comes after the first turn.
const PACE: Duration = Duration::from_millis(120);

/// A server that listens, but does not answer yet.
pub(crate) struct Server {
    listener: TcpListener,
    port: u16,
    /// The names that a proxy may give it, besides those of loopback.
    allowed_hosts: Vec<String>,
    command_line: &'static CommandLine,
    runs: Quota,
}

impl Server {
    /// Listens on `port` of 127.0.0.1; with 0, on a free one.
    pub(crate) fn bind(
        port: u16,
        allowed_hosts: Vec<String>,
        command_line: &'static CommandLine,
    ) -> Result<Self> {
        let failed = |error| {
            Failure::Run(format!(
                "cannot listen on port {port}: {error}; --port 0 picks a free one"
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let port = listener.local_addr().map_err(failed)?.port();
        Ok(Self { listener, port, allowed_hosts, command_line, runs: Quota::new(MAX_RUNS) })
    }

    /// Where the page is.
    pub(crate) fn url(&self) -> String {
        format!("http://127.0.0.1:{}/", self.port)
    }

    /// Answers, a thread to a connection, until the process ends.
    pub(crate) fn run(&self) {
        let connections = Quota::new(MAX_CONNECTIONS);
        thread::scope(|scope| {
            for stream in self.listener.incoming() {
                let Ok(mut connection) = stream.and_then(Connection::new) else {
                    // Out of file handles, most likely: open connections will soon end.
                    thread::sleep(Duration::from_millis(50));
                    continue;
                };
                let Some(place) = connections.take() else {
                    connection.refuse(busy(MAX_CONNECTIONS, "connections"));
                    continue;
                };
                // Without a thread the connection is dropped, which is all that can be done.
                let _ = thread::Builder::new().spawn_scoped(scope, move || {
                    let request = connection.request(&self.allowed_hosts);
                    if let Err(refusal) = request.and_then(|it| self.answer(&it, &mut connection)) {
                        connection.refuse(refusal);
                    }
                    connection.close();
                    drop(place);
                });
            }
        });
    }

    fn answer(
        &self,
        request: &Request,
        connection: &mut Connection,
    ) -> std::result::Result<(), Refusal> {
        let Request { path, query, is_cross_site } = request;
        let name =
            path.strip_prefix('/').map(|name| if name.is_empty() { "index.html" } else { name });
        let name = name.unwrap_or_default();
        if let Some(file) = files::text(name, self.command_line) {
            return files::send(name, file, connection);
        }
        if *is_cross_site {
            return Err(Status::Forbidden.because("only this server's own page may ask for that"));
        }
        if let Some(picture) = files::picture(name) {
            return files::send(name, picture, connection);
        }
        let topic = Topic::of_path(name);
        if topic.is_none() && name != "curves" {
            return Err(Status::NotFound.because("there is no such page"));
        }
        // What simulates nothing needs no place, so that any number of tabs get their menus.
        let place = || self.runs.take().ok_or_else(|| busy(MAX_RUNS, "runs"));
        let _place = matches!(topic, None | Some(Topic::Frame)).then(place).transpose()?;
        if !connection.begin_stream() {
            return Ok(());
        }
        let (query, command_line) = (Query::parse(query), self.command_line);
        // Threads of its own, so that a cancelled run's last frames hold up no other.
        let threads = rayon::ThreadPoolBuilder::new()
            .build()
            .map_err(|error| Failure::Run(error.to_string()));
        let outcome = threads.and_then(|threads| {
            threads.install(|| match topic {
                Some(topic) => send_messages(topic.answer(query, command_line), connection),
                None => send_curves(Curves::new(query, command_line)?, connection),
            })
        });
        if let Err(failure) = outcome {
            connection.send_json(&live::refusal(failure));
        }
        Ok(())
    }
}

/// Sends `messages` until they end, the time is up or the client has gone.
fn send_messages(mut messages: live::Messages, connection: &mut Connection) -> Result<()> {
    let begun = Instant::now();
    while !connection.is_closed() && begun.elapsed() < TIME_LIMIT {
        let Some(message) = messages.next() else { break };
        connection.send_json(&message?);
    }
    Ok(())
}

/// Likewise simulates `curves`, and sends a picture now and then.
fn send_curves(mut curves: Curves, connection: &mut Connection) -> Result<()> {
    let begun = Instant::now();
    let mut next_picture = begun;
    while !connection.is_closed() {
        if let Some(turn) = curves.next_turn() {
            let start = Instant::now();
            let reached = curves.run(turn.clone())?;
            curves.take(&turn, reached.remember(start.elapsed().as_secs_f64()));
        }
        let state = match begun.elapsed() {
            _ if curves.is_done() => State::Done,
            time if time > TIME_LIMIT => State::OutOfTime,
            _ if Instant::now() < next_picture => continue,
            _ => State::Running,
        };
        let drawing = Instant::now();
        connection.send_json(&curves.update(state)?);
        if state != State::Running {
            break;
        }
        // However large the picture, simulating gets most of the time.
        next_picture = Instant::now() + PACE.max(4 * drawing.elapsed());
    }
    Ok(())
}

fn busy(limit: usize, things: &str) -> Refusal {
    Status::Busy.because(format!("the server is busy: it allows {limit} {things} at once"))
}
