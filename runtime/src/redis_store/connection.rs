//! The one connection that a store's clones share, and when it is replaced.

use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use arc_swap::ArcSwapOption;
use futures_util::future::{BoxFuture, FutureExt, Shared};
use redis::{
    Cmd, ErrorKind, RedisError, RedisResult, ServerErrorKind, Value, aio::MultiplexedConnection,
    cluster_async::ClusterConnection,
};
use tokio::{
    sync::Mutex,
    time::{Instant, sleep, timeout, timeout_at},
};

use super::{
    TIMEOUT,
    cluster::KnownNodes,
    errors,
    sentinel::{self, Sentinels},
    settings::{Address, Servers, Settings},
};

/// For all of a command: finding the master, connecting, the answer and a second try.
const DEADLINE: Duration = Duration::from_secs(2);

/// Connecting to a cluster waits for each silent node. It goes on past a command's deadline, for
/// the commands that come later.
const CONNECTING: Duration = Duration::from_secs(10);

pub(super) struct SharedConnection {
    settings: Arc<Settings>,
    current: Arc<ArcSwapOption<Attempt>>,
    /// Set from the start, or once a server has redirected a command.
    is_cluster: AtomicBool,
    known_nodes: Arc<KnownNodes>,
    /// Held while a cluster's connection is being renewed.
    renewing: Arc<Mutex<()>>,
    sentinels: OnceLock<Sentinels>,
}

/// A connection that is open, is being opened, or could not be.
struct Attempt {
    target: Target,
    outcome: Shared<BoxFuture<'static, RedisResult<Connection>>>,
}

#[derive(Clone, PartialEq)]
enum Target {
    Server,
    Cluster,
    Master(Address),
}

#[derive(Clone)]
enum Connection {
    Server(MultiplexedConnection),
    Cluster(ClusterConnection),
}

impl SharedConnection {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            is_cluster: matches!(settings.servers, Servers::Cluster(_)).into(),
            settings: Arc::new(settings),
            current: Arc::default(),
            known_nodes: Arc::default(),
            renewing: Arc::default(),
            sentinels: OnceLock::new(),
        }
    }

    #[cfg(feature = "redis-tls")]
    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A connection that broke while idle shows only when it is used, so that is tried twice.
    pub(super) async fn run(&self, command: &Cmd) -> RedisResult<Value> {
        let deadline = Instant::now() + DEADLINE;
        match self.run_once(command, deadline).await {
            Err(error) if error.is_io_error() && !error.is_timeout() || is_redirect(&error) => {
                self.run_once(command, deadline).await
            }
            answer => answer,
        }
    }

    async fn run_once(&self, command: &Cmd, deadline: Instant) -> RedisResult<Value> {
        let attempt = self.attempt(self.target(deadline).await?);
        let opened = timeout_at(deadline, attempt.outcome.clone()).await;
        let connection = opened.map_err(|_| errors::timed_out())?.inspect_err(|_| {
            // The cluster may be closed to this user, and the one server its master again soon.
            if attempt.target == Target::Cluster && matches!(self.settings.servers, Servers::One(_))
            {
                self.is_cluster.store(false, Ordering::Relaxed);
            }
        })?;
        let answer = timeout_at(deadline, connection.run(command)).await;
        let answer = answer.unwrap_or_else(|_| Err(errors::timed_out()));
        match &answer {
            Err(error) if !errors::is_forbidden(error) => self.replace(attempt, error),
            _ => {}
        }
        answer
    }

    async fn target(&self, deadline: Instant) -> RedisResult<Target> {
        if let Servers::Sentinel { name, .. } = &self.settings.servers {
            let sentinels = self.sentinels.get_or_init(|| Sentinels::follow(&self.settings, name));
            return sentinels.master(deadline).await.map(Target::Master);
        }
        Ok(if self.is_cluster.load(Ordering::Relaxed) { Target::Cluster } else { Target::Server })
    }

    /// The current attempt, or a new one if that has failed or leads elsewhere.
    fn attempt(&self, target: Target) -> Arc<Attempt> {
        loop {
            let current = self.current.load_full();
            if let Some(attempt) = &current
                && attempt.target == target
                && !matches!(attempt.outcome.peek(), Some(Err(_)))
            {
                return attempt.clone();
            }
            let fresh = Attempt::new(self, target.clone());
            let before = self.current.compare_and_swap(&current, Some(fresh.clone()));
            if before.as_ref().map(Arc::as_ptr) == current.as_ref().map(Arc::as_ptr) {
                // It goes on even if every request that waits for it is dropped.
                tokio::spawn(fresh.outcome.clone());
                return fresh;
            }
        }
    }

    /// A connection may have gone silent, or lead to a server that has become a replica. So a
    /// failure replaces it, once for all who shared it.
    fn replace(&self, used: Arc<Attempt>, error: &RedisError) {
        if is_redirect(error) {
            self.is_cluster.store(true, Ordering::Relaxed);
        }
        if used.target != Target::Cluster {
            self.current.compare_and_swap(&used, None);
        } else if let Ok(turn) = self.renewing.clone().try_lock_owned() {
            // The cluster's client never gives up a silent node by itself. It goes on serving the
            // other nodes' keys until its successor is ready.
            let fresh = Attempt::new(self, Target::Cluster);
            let current = self.current.clone();
            tokio::spawn(async move {
                if fresh.outcome.clone().await.is_ok() {
                    current.compare_and_swap(&used, Some(fresh));
                }
                sleep(TIMEOUT).await;
                drop(turn);
            });
        }
    }
}

fn is_redirect(error: &RedisError) -> bool {
    matches!(error.kind(), ErrorKind::Server(ServerErrorKind::Moved | ServerErrorKind::Ask))
}

impl Attempt {
    /// Nothing happens until the outcome is awaited.
    fn new(shared: &SharedConnection, target: Target) -> Arc<Self> {
        let opening =
            Connection::open(shared.settings.clone(), shared.known_nodes.clone(), target.clone());
        let outcome = async move {
            // In a task, so that a panic in the redis crate is an error.
            match tokio::spawn(timeout(CONNECTING, opening)).await {
                Ok(opened) => opened.unwrap_or_else(|_| Err(errors::timed_out())),
                Err(_) => Err(errors::own(
                    "connecting was cut short; for rediss://, turn on axum-mvc's `redis-tls` feature",
                )),
            }
        };
        Arc::new(Self { target, outcome: outcome.boxed().shared() })
    }
}

impl Connection {
    async fn open(
        settings: Arc<Settings>,
        known_nodes: Arc<KnownNodes>,
        target: Target,
    ) -> RedisResult<Self> {
        settings.ensure_tls_provider();
        let node = settings.servers.nodes()[0].clone();
        Ok(match target {
            Target::Server => Self::Server(settings.connect(node).await?),
            Target::Cluster => Self::Cluster(known_nodes.connect(&settings).await?),
            Target::Master(address) => {
                let mut connection = settings.connect(address.of(node)).await?;
                sentinel::check_role(&mut connection).await?;
                Self::Server(connection)
            }
        })
    }

    async fn run(self, command: &Cmd) -> RedisResult<Value> {
        match self {
            Self::Server(mut connection) => command.query_async(&mut connection).await,
            Self::Cluster(mut connection) => command.query_async(&mut connection).await,
        }
    }
}
