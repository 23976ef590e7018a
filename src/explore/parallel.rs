//! Runs a stage's jobs on several threads.

use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::Progress;
use crate::Result;

pub struct Workers<'a> {
    threads: usize,
    progress: &'a (dyn Fn(Progress) + Sync),
}

/// What a job that is running knows of its stage.
pub struct Turn<'a> {
    threads: usize,
    /// The jobs that have not ended.
    open: &'a AtomicUsize,
}

impl Turn<'_> {
    /// The job's share of the threads, which grows as the other jobs end.
    pub fn threads(&self) -> usize {
        self.threads.div_ceil(self.open.load(Ordering::Relaxed))
    }
}

impl<'a> Workers<'a> {
    /// `threads` is 0 for one on each core.
    pub fn new(threads: usize, progress: &'a (dyn Fn(Progress) + Sync)) -> Self {
        let threads = NonZero::new(threads).or_else(|| thread::available_parallelism().ok());
        Self {
            threads: threads.map_or(1, NonZero::get),
            progress,
        }
    }

    /// The results in the jobs' order. No job starts after one has failed.
    pub fn map<J: Sync, T: Send>(
        &self,
        stage: &'static str,
        jobs: &[J],
        work: impl Fn(&J, &Turn) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (next, open) = (AtomicUsize::new(0), AtomicUsize::new(jobs.len()));
        let (total, results) = (jobs.len(), Mutex::new(Vec::new()));
        let report = |done| (self.progress)(Progress { stage, done, total });
        let turn = Turn {
            threads: self.threads,
            open: &open,
        };
        let worker = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < jobs.len()
            {
                let result = work(&jobs[index], &turn);
                if result.is_err() {
                    next.store(jobs.len(), Ordering::Relaxed);
                }
                open.fetch_sub(1, Ordering::Relaxed);
                let mut results = results.lock().expect(UNPOISONED);
                results.push((index, result));
                report(results.len());
            }
        };
        if total > 0 {
            report(0);
        }
        thread::scope(|scope| {
            // If the system gives fewer threads, those that it gave do all the work.
            for _ in 1..self.threads.min(jobs.len()) {
                let helper = thread::Builder::new().stack_size(8 << 20);
                drop(helper.spawn_scoped(scope, worker));
            }
            worker();
        });
        let mut results = results.into_inner().expect(UNPOISONED);
        results.sort_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

const UNPOISONED: &str = "no job runs under the lock";
