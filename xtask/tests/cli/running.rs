//! Commands that are caught under way, however fast or slow the machine is.

use std::io::{ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command};
use std::time::Duration;

use crate::lab::{Outcome, eventually};

/// Where a command prints.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Stdout,
    Stderr,
}

/// A running command, which does not outlive a failed test.
pub(crate) struct Running {
    child: Option<Child>,
    /// The stream at which it is held, and our end of it.
    held: Option<(Stream, UnixStream)>,
}

impl Running {
    /// Starts `command`, which must not end by itself.
    pub(crate) fn start(command: &mut Command) -> Self {
        Self { child: Some(command.spawn().unwrap()), held: None }
    }

    /// Starts `command` with a `stream` that is full already. So it cannot get past the first
    /// thing that it prints there, until it is [finished](Self::finish).
    pub(crate) fn held_at(stream: Stream, mut command: Command) -> Self {
        let (ours, mut theirs) = UnixStream::pair().unwrap();
        theirs.set_nonblocking(true).unwrap();
        let full = std::iter::repeat_with(|| theirs.write(&[0])).find_map(Result::err);
        assert_eq!(full.unwrap().kind(), ErrorKind::WouldBlock);
        theirs.set_nonblocking(false).unwrap();
        match stream {
            Stream::Stdout => command.stdout(OwnedFd::from(theirs)),
            Stream::Stderr => command.stderr(OwnedFd::from(theirs)),
        };
        Self { child: Some(command.spawn().unwrap()), held: Some((stream, ours)) }
    }

    /// Returns as soon as `is_ready`.
    #[track_caller]
    pub(crate) fn until(mut self, mut is_ready: impl FnMut() -> bool) -> Self {
        eventually(|| {
            assert!(self.child().try_wait().unwrap().is_none(), "it ended too soon");
            is_ready()
        });
        self
    }

    /// Waits likewise, but keeps it stopped for all but a moment at a time. Its clock then runs on,
    /// while its work goes up to a hundred times more slowly.
    #[track_caller]
    pub(crate) fn slowly_until(&mut self, is_ready: impl Fn() -> bool) {
        eventually(|| {
            self.send("STOP");
            std::thread::sleep(Duration::from_millis(200));
            self.send("CONT");
            is_ready()
        });
    }

    pub(crate) fn child(&mut self) -> &mut Child {
        self.child.as_mut().unwrap()
    }

    pub(crate) fn send(&mut self, signal: &str) {
        let kill = format!("kill -{signal} {}", self.child().id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub(crate) fn stop(mut self, signal: &str) -> Outcome {
        self.send(signal);
        self.finish()
    }

    /// Lets it run to its end.
    pub(crate) fn finish(mut self) -> Outcome {
        let child = self.child.take().unwrap();
        let output = std::thread::spawn(|| child.wait_with_output().unwrap());
        let mut printed = Vec::new();
        if let Some((_, ours)) = &mut self.held {
            ours.read_to_end(&mut printed).unwrap();
            printed.retain(|&byte| byte != 0);
        }
        let mut output = output.join().unwrap();
        match self.held {
            Some((Stream::Stdout, _)) => output.stdout = printed,
            Some((Stream::Stderr, _)) => output.stderr = printed,
            None => {}
        }
        output.into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}
