//! Does numbered jobs on several threads, and hands their results over in order.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use crate::cli::progress::is_interrupted;
use crate::error::{Error, Result};

/// The most results that can pile up behind a slow job.
const ROUND: usize = 1 << 12;

/// No further job is started after Ctrl-C, or after `take` has failed.
pub fn for_each<T: Send>(
    count: usize,
    threads: Option<u16>,
    job: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let threads =
        threads.map_or_else(|| thread::available_parallelism().map_or(1, NonZero::get), usize::from);
    for first in (0..count).step_by(ROUND).take_while(|_| !is_interrupted()) {
        let (next, end) = (AtomicUsize::new(first), count.min(first + ROUND));
        let work = |results: mpsc::Sender<(usize, T)>| {
            while !is_interrupted() {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= end || results.send((index, job(index))).is_err() {
                    break;
                }
            }
        };
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for results in std::iter::repeat_n(sender, threads.min(end - first)) {
                let started = thread::Builder::new().spawn_scoped(scope, || work(results));
                started.map_err(|error| Error::invalid(format!("cannot start the threads: {error}")))?;
            }
            let (mut early, mut wanted) = (BTreeMap::new(), first);
            for (index, result) in receiver {
                early.insert(index, result);
                while let Some(result) = early.remove(&wanted) {
                    take(result)?;
                    wanted += 1;
                }
            }
            Ok::<(), Error>(())
        })?;
    }
    Ok(())
}
