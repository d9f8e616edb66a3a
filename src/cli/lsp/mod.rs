//! `tmc lsp`: carries messages between standard input and output and the server, and runs its jobs.

mod frames;
mod host;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::exit::Exit;
use super::files;
use crate::compile::on_deep_stack;
use crate::error::Result;
use crate::lsp::{Finished, Job, Output, Server};
use frames::Frame;
use host::Computer;

/// A table is built only once the typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(250);

/// Serves an editor, by the Language Server Protocol on standard input and output
#[derive(clap::Args)]
pub struct Args {
    /// Changes nothing. Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

enum Event {
    Read(Frame),
    Finished(Finished),
    EndOfInput,
}

impl Args {
    pub(super) fn execute(self) -> Result<Exit> {
        let (sender, events) = mpsc::channel();
        let compiler = Worker::start(&sender, PAUSE);
        let tester = Worker::start(&sender, Duration::ZERO);
        // Reading never waits for the server, so an editor can always finish what it is writing.
        thread::spawn(move || {
            while let Ok(Some(frame)) = frames::read(&mut io::stdin().lock()) {
                let _ = sender.send(Event::Read(frame));
            }
            let _ = sender.send(Event::EndOfInput);
        });
        on_deep_stack(move || match serve(&events, &compiler, &tester) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Exit::Failed),
            result => result.map_err(|error| files::failure("write", "to standard output", &error)),
        })
    }
}

fn serve(events: &Receiver<Event>, compiler: &Worker, tester: &Worker) -> io::Result<Exit> {
    let mut server = Server::new(Arc::new(Computer::new()));
    let mut stdout = io::stdout().lock();
    loop {
        let event = if server.is_behind() { events.try_recv().ok() } else { events.recv().ok() };
        match event {
            Some(Event::Read(Frame::Message(message))) => server.handle(message),
            Some(Event::Read(Frame::Malformed(response))) => {
                let body = response.to_string();
                write!(stdout, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                stdout.flush()?;
            }
            Some(Event::Finished(finished)) => server.finish(finished),
            None if server.is_behind() => server.catch_up(),
            Some(Event::EndOfInput) | None => return Ok(Exit::Failed),
        }
        for output in server.take_output() {
            match output {
                Output::Send(message) => message.write(&mut stdout)?,
                Output::Compile(job) => compiler.give(job),
                Output::Test(job) => tester.give(job),
                Output::Exit { was_shut_down: true } => return Ok(Exit::Success),
                Output::Exit { was_shut_down: false } => return Ok(Exit::Failed),
            }
        }
    }
}

/// A thread that runs one job at a time. Nothing waits for it, not even the end of the process.
struct Worker(Sender<(Instant, Job)>);

impl Worker {
    /// No job starts until it is `delay` old.
    fn start(events: &Sender<Event>, delay: Duration) -> Worker {
        let (sender, jobs) = mpsc::channel::<(Instant, Job)>();
        let events = events.clone();
        thread::spawn(move || {
            on_deep_stack(move || {
                for (given, job) in jobs {
                    thread::sleep(delay.saturating_sub(given.elapsed()));
                    let _ = events.send(Event::Finished(job.run()));
                }
                Ok(())
            })
        });
        Worker(sender)
    }

    fn give(&self, job: Job) {
        let _ = self.0.send((Instant::now(), job));
    }
}
