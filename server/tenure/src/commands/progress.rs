//! A line on the terminal that says what a command is doing, from when it has run long enough to be noticed until it
//! prints anything else.

use std::io::IsTerminal;
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use tenure_ide::Progress;

const UNNOTICED: Duration = Duration::from_millis(300);
const BETWEEN_DRAWS: Duration = Duration::from_millis(100);

/// `None` once it has ended, or if there is no terminal.
static LINE: LazyLock<Mutex<Option<ProgressBar>>> =
    LazyLock::new(|| Mutex::new(std::io::stderr().is_terminal().then(start)));

fn start() -> ProgressBar {
    std::thread::spawn(|| {
        std::thread::sleep(UNNOTICED);
        with_line(|line| {
            line.set_draw_target(ProgressDrawTarget::stderr());
            line.enable_steady_tick(BETWEEN_DRAWS);
        });
    });
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})").expect("the template is valid");
    ProgressBar::hidden().with_style(style.tick_chars("|/-\\ "))
}

fn with_line(change: impl FnOnce(&ProgressBar)) {
    if let Ok(Some(line)) = LINE.lock().as_deref() {
        change(line);
    }
}

pub fn phase(name: &'static str) {
    with_line(|line| line.set_message(name));
}

pub fn report(Progress { phase, done, total }: Progress) {
    with_line(|line| line.set_message(format!("{phase} {done}/{total}")));
}

pub fn end() {
    if let Some(line) = LINE.lock().ok().and_then(|mut line| line.take()) {
        line.finish_and_clear();
    }
}
