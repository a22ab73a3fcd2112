//! Messages, progress bars, Ctrl-C and exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::error::ErrorKind;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const INTERRUPTED: u8 = 130;
static INTERRUPT: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// A flag that Ctrl-C and SIGTERM set from now on. A second signal ends the process at once.
pub(crate) fn interrupt() -> Arc<AtomicBool> {
    let install = || {
        let flag = Arc::new(AtomicBool::new(false));
        let seen = flag.clone();
        _ = ctrlc::set_handler(move || {
            if seen.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED.into());
            }
        });
        flag
    };
    INTERRUPT.get_or_init(install).clone()
}

pub(crate) fn was_interrupted() -> bool {
    INTERRUPT.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

/// One line on standard error, whatever a file name in it holds.
pub(crate) fn say(kind: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A bar that shows only on a terminal.
pub(crate) fn progress_bar(length: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{bar:12} {percent:>3}% {elapsed:>4}  {wide_msg}").expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A bar that fills over `timeout`, and shows the news that it is called with. It goes when it is dropped.
pub(crate) fn timed_progress(timeout: Duration) -> impl Fn(&str) + Sync {
    let (bar, started) = (progress_bar(timeout.as_secs().max(1)), Instant::now());
    bar.enable_steady_tick(Duration::from_millis(250));
    move |news| {
        bar.set_position(started.elapsed().as_secs());
        bar.set_message(printable(news));
    }
}

/// Runs `work` on this many threads, or on every core for 0.
pub(crate) fn on_threads<T: Send>(threads: u16, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build()?.install(work))
}

pub(crate) fn exit_code(result: Result<()>) -> ExitCode {
    let is_closed_pipe = |error: &anyhow::Error| {
        let cause = match (error.downcast_ref(), error.downcast_ref()) {
            (Some(formats::Error::Io(cause)), _) => Some(cause),
            (_, Some(sim::Error::Io(cause) | sim::Error::Unwritable { cause, .. })) => Some(cause),
            _ => error.downcast_ref::<io::Error>(),
        };
        cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
    };
    match result {
        Err(error) if !is_closed_pipe(&error) => {
            say("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        _ if was_interrupted() => INTERRUPTED.into(),
        _ => ExitCode::SUCCESS,
    }
}

/// Prints help as it is, and a mistake as one line without the usage.
pub(crate) fn usage_error(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        _ = error.print();
    } else {
        let text = error.to_string();
        let lines =
            text.lines().map(str::trim).take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
        say("error", lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ").trim_start_matches("error: "));
    }
    (error.exit_code() as u8).into()
}
