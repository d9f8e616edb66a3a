//! Standard output, for results, and standard error, for everything else.

use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use anstream::{AutoStream, ColorChoice};
use anstyle::Style;

use crate::error::{Diagnostic, Error, Result};

static UNREAD: AtomicUsize = AtomicUsize::new(0);

pub fn set_colour(choice: clap::ColorChoice) {
    match choice {
        clap::ColorChoice::Auto => ColorChoice::Auto,
        clap::ColorChoice::Always => ColorChoice::Always,
        clap::ColorChoice::Never => ColorChoice::Never,
    }
    .write_global();
}

/// Writes to standard output, byte for byte. If its reader has gone the text is dropped, and the
/// command goes on, so that its exit status still says how it ended.
pub fn print(text: &str) -> Result<()> {
    written(io::stdout().lock(), text)
}

/// As [`print`], for text with styles in it, which are dropped unless colour is wanted.
pub fn print_styled(text: &str) -> Result<()> {
    written(anstream::stdout().lock(), text)
}

fn written(mut stdout: impl Write, text: &str) -> Result<()> {
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => {
            UNREAD.fetch_add(text.len(), Ordering::Relaxed);
            Ok(())
        }
        result => result.map_err(|error| Error::invalid(format!("cannot write to standard output: {error}"))),
    }
}

/// How many bytes have been printed since the reader of standard output went away.
pub fn unread() -> usize {
    UNREAD.load(Ordering::Relaxed)
}

/// Writes an error, a warning or a note to standard error.
pub fn tell(diagnostic: &Diagnostic) {
    let colour: bool = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
    // There is nowhere left to report a failure of this.
    let _ = anstream::stderr().write_all(diagnostic.render(colour).as_bytes());
}

pub fn note(text: impl Into<String>) {
    tell(&Diagnostic::note(text));
}

pub fn styled(style: Style, text: &str) -> String {
    format!("{style}{text}{style:#}")
}

pub fn unstyled(text: &str) -> String {
    anstream::adapter::strip_str(text).to_string()
}

pub fn bold(text: &str) -> String {
    styled(Style::new().bold(), text)
}

pub fn dim(text: &str) -> String {
    styled(Style::new().dimmed(), text)
}
