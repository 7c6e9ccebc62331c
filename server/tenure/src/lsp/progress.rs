//! Shows work in the editor once it has gone on long enough to be noticed.

use std::time::Duration;

use tenure_ide::Progress;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::ls_types::ProgressToken;

use super::link::Link;

const UNNOTICED: Duration = Duration::from_millis(300);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// The check's progress, and how many snapshots are being worked on.
#[derive(Clone, Copy, Default)]
struct Work {
    check: Option<Progress>,
    snapshots: usize,
}

impl Work {
    fn shown(&self) -> Option<Progress> {
        self.check.or((self.snapshots > 0).then_some(Progress { phase: "Answering", done: 0, total: 0 }))
    }
}

#[derive(Clone)]
pub struct Activity(watch::Sender<Work>);

/// Counts as work until it is dropped.
pub struct Busy(Activity);

impl Activity {
    pub fn new(link: &Link, is_shown: bool) -> Self {
        let (sender, receiver) = watch::channel(Work::default());
        if is_shown {
            link.runtime.spawn(show(link.client.clone(), receiver));
        }
        Self(sender)
    }

    pub fn begin(&self, phase: &'static str) {
        self.0.send_modify(|work| work.check = Some(Progress { phase, done: 0, total: 0 }));
    }

    /// A report that comes after the end, from work that was cancelled, is dropped.
    pub fn report(&self, progress: Progress) {
        // The display looks for these by itself, and need not wake for each.
        self.0.send_if_modified(|work| {
            work.check = work.check.and(Some(progress));
            false
        });
    }

    pub fn end(&self) {
        self.0.send_modify(|work| work.check = None);
    }

    pub fn busy(&self) -> Busy {
        self.0.send_modify(|work| work.snapshots += 1);
        Busy(self.clone())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        self.0.0.send_modify(|work| work.snapshots -= 1);
    }
}

async fn show(client: Client, mut activity: watch::Receiver<Work>) {
    for number in 0.. {
        if activity.wait_for(|work| work.shown().is_some()).await.is_err() {
            return;
        }
        if tokio::time::timeout(UNNOTICED, activity.wait_for(|work| work.shown().is_none())).await.is_ok() {
            continue;
        }
        let token = ProgressToken::String(format!("tenure/{number}"));
        if client.create_work_done_progress(token.clone()).await.is_err() {
            return;
        }
        let bar = client.progress(token, "Tenure").with_message("Analysing").begin().await;
        let mut shown = None;
        while let Some(progress) = { activity.borrow().shown() } {
            if shown.replace(progress) != Some(progress) {
                let Progress { phase, done, total } = progress;
                bar.report(if total == 0 { phase.to_owned() } else { format!("{phase} {done}/{total}") }).await;
            }
            tokio::time::sleep(BETWEEN_REPORTS).await;
        }
        bar.finish().await;
    }
}
