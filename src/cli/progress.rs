//! Shows how a long run is going, and lets Ctrl-C stop it in good order.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Once};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::exit::Exit;
use crate::formats::text::legible;
use crate::measure::layout::{approximate, grouped};
use crate::run::{OnProgress, Progress, RunOptions};

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_secs(1);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static WATCHES: AtomicUsize = AtomicUsize::new(0);

/// While this lives, Ctrl-C asks the run to stop. Otherwise, or a second time, it ends the process.
pub struct Watch {
    /// It draws on standard error, and only if that is a terminal.
    bar: ProgressBar,
}

impl Watch {
    pub fn start() -> Watch {
        static HANDLER: Once = Once::new();
        WATCHES.fetch_add(1, Ordering::SeqCst);
        HANDLER.call_once(|| {
            // Without a handler Ctrl-C still ends the process, so a failure needs no report.
            let _ = ctrlc::set_handler(|| {
                if INTERRUPTED.swap(true, Ordering::SeqCst) || WATCHES.load(Ordering::SeqCst) == 0 {
                    std::process::exit(Exit::Interrupted as i32);
                }
            });
        });
        let style: ProgressStyle =
            ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("a valid template");
        Watch { bar: ProgressBar::new_spinner().with_style(style) }
    }

    /// These options, with progress that shows the steps, their rate and the current procedure.
    pub fn options(&self, options: RunOptions) -> RunOptions {
        let progress: OnProgress = self.callback(|progress, elapsed| {
            let rate: String = approximate(progress.steps as f64 / elapsed.as_secs_f64());
            format!("{} steps, {rate} a second, in {}", grouped(progress.steps), legible(progress.procedure))
        });
        RunOptions { progress: Some(progress), ..options }
    }

    pub fn callback(
        &self,
        describe: impl Fn(&Progress, Duration) -> String + Send + Sync + 'static,
    ) -> OnProgress {
        let bar: ProgressBar = self.bar.clone();
        Arc::new(move |progress: &Progress| {
            if bar.elapsed() >= DELAY && !bar.is_hidden() {
                bar.set_message(describe(progress, bar.elapsed()));
                bar.tick();
            }
            if is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }

    /// Clears the progress line while something else is printed.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.bar.elapsed() >= DELAY { self.bar.suspend(print) } else { print() }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        WATCHES.fetch_sub(1, Ordering::SeqCst);
    }
}

pub fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}
