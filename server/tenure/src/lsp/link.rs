//! The way to the client from threads that are not asynchronous.

use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::ls_types::notification::{Notification, ShowMessage};
use tower_lsp::ls_types::request::Request;
use tower_lsp::ls_types::{MessageType, ShowMessageParams};

#[derive(Clone)]
pub struct Link {
    pub client: Client,
    pub runtime: Handle,
}

impl Link {
    /// Returns once the notification is queued, so that one thread's notifications keep their order.
    pub fn notify<N: Notification>(&self, params: N::Params) {
        self.runtime.block_on(self.client.send_notification::<N>(params));
    }

    /// Does not wait for the reply, which a busy or broken client may never send.
    pub fn ask<R: Request + 'static>(&self, params: R::Params) {
        let client = self.client.clone();
        self.runtime.spawn(async move {
            if let Err(error) = client.send_request::<R>(params).await {
                tracing::debug!("the client refused {}: {error}", R::METHOD);
            }
        });
    }

    pub fn warn(&self, message: &str) {
        self.notify::<ShowMessage>(ShowMessageParams {
            typ: MessageType::WARNING,
            message: format!("Tenure: {message}"),
        });
    }
}
