//! The papers as a live page, served on loopback. `docs/serve.md` has the requests and the limits.

mod command;
mod curves;
mod figures;
mod form;
mod frame;
mod http;
mod picture;
mod quota;
mod slider;
mod track;

use std::net::{Ipv4Addr, TcpListener};
use std::thread;
use std::time::Duration;

use command::Query;
pub(crate) use command::{CommandLine, Run, RunFlag};
use http::{Connection, Refusal, Request, Status};
use quota::Quota;

use crate::failure::{Failure, Result};

const MAX_CONNECTIONS: usize = 64;
const MAX_RUNS: usize = 4;

/// The page's files: path, media type and text. Nothing is read from the disk.
const FILES: [(&str, &str, &str); 9] = [
    ("/", "text/html", include_str!("page/index.html")),
    ("/style.css", "text/css", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/main.js", "text/javascript", include_str!("page/main.js")),
    ("/address.js", "text/javascript", include_str!("page/address.js")),
    ("/dom.js", "text/javascript", include_str!("page/dom.js")),
    ("/form.js", "text/javascript", include_str!("page/form.js")),
    ("/server.js", "text/javascript", include_str!("page/server.js")),
    ("/views.js", "text/javascript", include_str!("page/views.js")),
];

/// A server that listens, but does not answer yet.
pub(crate) struct Server {
    listener: TcpListener,
    port: u16,
    command_line: CommandLine,
    runs: Quota,
}

impl Server {
    /// Listens on `port` of 127.0.0.1; with 0, on a free one.
    pub(crate) fn bind(port: u16, command_line: CommandLine) -> Result<Self> {
        let failed = |error| {
            Failure::Run(format!(
                "cannot listen on port {port}: {error}; --port 0 picks a free one"
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let port = listener.local_addr().map_err(failed)?.port();
        Ok(Self { listener, port, command_line, runs: Quota::new(MAX_RUNS) })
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
                    let request = connection.request(self.port);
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
        if let Some((_, media_type, text)) = FILES.iter().find(|file| file.0 == path) {
            connection.send(Status::Ok, media_type, text);
            return Ok(());
        }
        if *is_cross_site {
            return Err(Status::Forbidden.because("only this server's own page may ask for that"));
        }
        let compute = match path.as_str() {
            "/form" => form::send,
            "/curves" => curves::stream,
            "/frame" => frame::stream,
            _ => return Err(Status::NotFound.because("there is no such page")),
        };
        let _place = self.runs.take().ok_or_else(|| busy(MAX_RUNS, "runs"))?;
        // Threads of its own, so that a cancelled run's last frames hold up no other.
        let threads = rayon::ThreadPoolBuilder::new().build();
        let threads = threads.map_err(|error| Status::Busy.because(error))?;
        let query = Query::parse(query);
        if let Err(failure) = threads.install(|| compute(&query, &self.command_line, connection)) {
            // A bad value is an everyday answer, so it is a message and not a status.
            connection.send_json(&serde_json::json!({ "error": failure.to_string() }));
        }
        Ok(())
    }
}

fn busy(limit: usize, things: &str) -> Refusal {
    Status::Busy.because(format!("the server is busy: it allows {limit} {things} at once"))
}
