//! What the scanners' files import: an idle connection, on a server that is shutting down.

pub mod activity {
    use std::cell::Cell;

    #[derive(Default)]
    pub struct Activity {
        pub http2: Cell<bool>,
        pub head_unfinished: Cell<bool>,
    }

    impl Activity {
        pub fn has_request_in_flight(&self) -> bool {
            false
        }
    }
}

pub mod timeouts {
    pub const MOMENT: std::time::Duration = std::time::Duration::ZERO;
}

pub mod exchange {
    use std::{
        future::{PollFn, poll_fn},
        task::{Context, Poll},
    };

    pub type Shutdown = PollFn<fn(&mut Context<'_>) -> Poll<()>>;

    pub struct ServerInfo;

    impl ServerInfo {
        pub fn shutdown(&self) -> Shutdown {
            poll_fn(|_| Poll::Ready(()))
        }
    }
}
