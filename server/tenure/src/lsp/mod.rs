//! The language server.
//!
//! [`transport`] reads messages and starts their handlers in order. The handlers in [`backend`] do no work: they queue
//! an event for the one thread that owns the database, [`session`]. That thread applies edits and hands out
//! [`snapshot`]s, on which [`requests`] and the [`check`] run on other threads until the next edit cancels them.

mod backend;
mod capabilities;
mod check;
mod commands;
mod document;
mod files;
mod link;
mod progress;
mod publish;
mod requests;
mod session;
mod settings;
mod snapshot;
mod transport;
mod uri;

use std::io;

use tower_lsp::LspService;

use self::backend::Backend;

/// Serves one client on standard input and output. Returns whether it asked for `shutdown` before it left.
pub fn serve() -> io::Result<bool> {
    std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}\n{}", std::backtrace::Backtrace::capture())));
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(crate::STACK_SIZE).build()?;
    let (service, socket) =
        LspService::build(Backend::new).custom_method("tenure/documentText", Backend::document_text).finish();
    let was_shut_down = runtime.block_on(transport::serve(service, socket));
    // Nobody is left to hear the result of an analysis that is still running.
    runtime.shutdown_background();
    Ok(was_shut_down)
}
