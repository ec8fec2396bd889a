//! Running the library while Python stays alive.
//!
//! Each call gets threads of its own, which have ended when it returns, so a later fork is safe. The
//! calling thread only waits, without the interpreter lock, and wakes to heed Ctrl-C and show progress.

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use satotate::units::parse_bytes;
use satotate::{Error, Observer, Options, Result, Threads};
use std::any::Any;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

const WAKING_INTERVAL: Duration = Duration::from_millis(50);
/// After Ctrl-C the call returns within this, even if one huge product of GMP's is still running.
const PATIENCE: Duration = Duration::from_millis(500);
const MOST_THREADS: usize = 1024;

/// Work that was stopped and had not ended by then. It may still hold a results folder.
static STOPPING: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

fn join_stopped_work() {
    let stopping = std::mem::take(&mut *locked(&STOPPING));
    for thread in stopping {
        thread.join().ok();
    }
}

/// To be called before a fork.
#[pyfunction]
pub fn wait_for_stopped_work(py: Python) {
    py.detach(join_stopped_work);
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io { source, .. } => std::io::Error::new(source.kind(), message).into(),
        _ if error.is_bad_input() => PyValueError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

fn exception_for_panic(panic: Box<dyn Any + Send>) -> PyErr {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or(panic.downcast_ref::<&str>().copied());
    let cause = cause.unwrap_or("a panic");
    PyRuntimeError::new_err(format!("{cause}. This is a bug; please report it"))
}

#[derive(Default)]
struct News {
    expected: f64,
    spent: f64,
    notes: Vec<String>,
}

/// What the work has told, until the calling thread passes it on.
#[derive(Default)]
pub struct Progress(Mutex<News>);

impl Progress {
    /// Says that this share of all the work is done.
    pub fn reach(&self, share: f64) {
        let mut news = locked(&self.0);
        news.expected = 1.0;
        news.spent = share;
    }
}

impl Observer for Progress {
    fn begin(&self, _candidates: u64) {
        let mut news = locked(&self.0);
        news.expected = 0.0;
        news.spent = 0.0;
    }

    fn expect_effort(&self, effort: f64) {
        locked(&self.0).expected += effort;
    }

    fn spend_effort(&self, effort: f64) {
        locked(&self.0).spent += effort;
    }

    fn note(&self, message: &str) {
        let message = satotate::report::for_terminal(message);
        locked(&self.0).notes.push(message);
    }
}

/// The threads and the memory for a call, and the object that shows its progress.
#[pyclass(frozen, module = "satotate._native")]
pub struct Work {
    threads: usize,
    options: Options,
    display: Option<Py<PyAny>>,
}

#[pymethods]
impl Work {
    #[new]
    fn new(threads: Option<&str>, memory: Option<&str>, display: Py<PyAny>) -> PyResult<Self> {
        let mut options = Options::default();
        if let Some(memory) = memory {
            options.memory = parse_bytes(memory).map_err(exception)?;
        }
        let threads = match threads.map(str::parse) {
            None => 0,
            Some(Ok(count @ 1..=MOST_THREADS)) => count,
            Some(_) => {
                let message = format!("threads must be a whole number from 1 to {MOST_THREADS}");
                return Err(PyValueError::new_err(message));
            }
        };
        let display = Some(display);
        Ok(Self {
            threads,
            options,
            display,
        })
    }
}

/// Runs a short task on one thread, with no progress.
pub fn quietly<T: Send + 'static>(
    py: Python,
    task: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let work = Work {
        threads: 1,
        options: Options::default(),
        display: None,
    };
    work.run(py, |_, _| task())
}

impl Work {
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&Options, &Progress) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let threads = Threads::new(self.threads).within_memory(self.options.memory);
        let progress = Arc::new(Progress::default());
        let (sender, mut receiver) = mpsc::channel();
        let worker = std::thread::Builder::new().spawn({
            let threads = threads.clone();
            let progress = progress.clone();
            let options = self.options;
            move || {
                join_stopped_work();
                sender
                    .send(threads.install(|| task(&options, &progress)))
                    .ok();
            }
        })?;

        loop {
            let ending = wait(py, &mut receiver, WAKING_INTERVAL);
            if !matches!(ending, Err(RecvTimeoutError::Timeout)) {
                py.detach(|| worker.join()).map_err(exception_for_panic)?;
                self.show(py, &progress)?;
                let result = ending.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
                return result.map_err(exception);
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.show(py, &progress)) {
                threads.stop();
                match wait(py, &mut receiver, PATIENCE) {
                    Err(RecvTimeoutError::Timeout) => locked(&STOPPING).push(worker),
                    _ => drop(py.detach(|| worker.join())),
                }
                return Err(interruption);
            }
        }
    }

    fn show(&self, py: Python, progress: &Progress) -> PyResult<()> {
        let Some(display) = &self.display else {
            return Ok(());
        };
        let mut news = locked(&progress.0);
        let notes = std::mem::take(&mut news.notes);
        let share = if news.expected > 0.0 {
            news.spent / news.expected
        } else {
            0.0
        };
        drop(news);
        display.call_method1(py, "update", (share, notes)).map(drop)
    }
}

fn wait<T: Send>(
    py: Python,
    receiver: &mut Receiver<T>,
    time: Duration,
) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(time))
}
