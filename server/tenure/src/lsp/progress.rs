//! Shows work in the editor once it has gone on long enough to be noticed.

use std::time::Duration;

use tenure_ide::Progress;
use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::ls_types::ProgressToken;

use super::link::Link;

const UNNOTICED: Duration = Duration::from_millis(300);
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Activity(watch::Sender<Option<Progress>>);

impl Activity {
    pub fn new(link: &Link, is_shown: bool) -> Self {
        let (sender, receiver) = watch::channel(None);
        if is_shown {
            link.runtime.spawn(show(link.client.clone(), receiver));
        }
        Self(sender)
    }

    pub fn begin(&self, phase: &'static str) {
        self.0.send_replace(Some(Progress { phase, done: 0, total: 0 }));
    }

    /// A report that comes after the end, from work that was cancelled, is dropped.
    pub fn report(&self, progress: Progress) {
        self.0.send_if_modified(|current| current.as_mut().map(|current| *current = progress).is_some());
    }

    pub fn end(&self) {
        self.0.send_replace(None);
    }
}

async fn show(client: Client, mut activity: watch::Receiver<Option<Progress>>) {
    for number in 0.. {
        if activity.wait_for(Option::is_some).await.is_err() {
            return;
        }
        if tokio::time::timeout(UNNOTICED, activity.wait_for(Option::is_none)).await.is_ok() {
            continue;
        }
        let token = ProgressToken::String(format!("tenure/{number}"));
        if client.create_work_done_progress(token.clone()).await.is_err() {
            return;
        }
        let bar = client.progress(token, "Tenure").with_message("Analysing").begin().await;
        let mut shown = None;
        while let Some(progress) = { *activity.borrow() } {
            if shown.replace(progress) != Some(progress) {
                let Progress { phase, done, total } = progress;
                bar.report(if total == 0 { phase.to_owned() } else { format!("{phase} {done}/{total}") }).await;
            }
            tokio::time::sleep(BETWEEN_REPORTS).await;
        }
        bar.finish().await;
    }
}
