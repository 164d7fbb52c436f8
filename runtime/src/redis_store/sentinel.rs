//! Which server is the master, as the sentinels say.
//!
//! After a planned failover the old master goes on answering for about ten seconds, so no error
//! tells of the change. Each sentinel is therefore asked whenever it announces something, and once
//! a second besides.

use std::{collections::HashMap, convert::Infallible, sync::Arc, time::Duration};

use futures_util::StreamExt;
use redis::{ConnectionInfo, RedisResult, Value, aio::MultiplexedConnection, cmd};
use tokio::{
    sync::watch,
    task::JoinSet,
    time::{Instant, sleep, timeout, timeout_at},
};

use super::{
    TIMEOUT, errors,
    settings::{Address, Settings},
};

/// The sentinel that leads a failover says `+switch-master` only after it has dealt with every
/// replica, which can be long after `+promoted-slave`.
const ANNOUNCEMENTS: [&str; 3] = ["+try-failover", "+promoted-slave", "+switch-master"];

const INTERVAL: Duration = Duration::from_secs(1);

/// How long commands are held for a failover that has not named its new master. One that is stuck
/// must not keep them from an old master that is well.
const LONGEST_HOLD: Duration = Duration::from_secs(5);

/// How long the word of a sentinel that has fallen silent outranks that of the others. By then an
/// old master has been made a replica; and sentinels that are set up anew count epochs from zero.
const MEMORY: Duration = Duration::from_secs(30);

/// A replica would answer reads, from data that may be old.
pub(super) async fn check_role(server: &mut MultiplexedConnection) -> RedisResult<()> {
    let role = cmd("ROLE").query_async::<Vec<Value>>(server).await;
    match role.map_err(|error| errors::without_secrets("ROLE", &error))?.first() {
        Some(Value::BulkString(role)) if role == b"master" => Ok(()),
        _ => Err(errors::own("the server that the sentinels name is no master")),
    }
}

struct Answer {
    master: Address,
    /// Grows with each failover.
    epoch: u64,
    at: Instant,
    /// Since when a failover has been under way with no new master yet.
    promoting: Option<Instant>,
}

/// What is known of one sentinel.
#[derive(Default)]
struct Report {
    answer: Option<Answer>,
    /// Why it does not answer at present.
    failure: Option<String>,
}

/// The tasks that follow the sentinels end when this is dropped.
pub(super) struct Sentinels {
    reports: watch::Sender<Vec<Report>>,
    _tasks: JoinSet<Infallible>,
}

impl Sentinels {
    pub(super) fn follow(settings: &Arc<Settings>, name: &str) -> Self {
        settings.ensure_tls_provider();
        let sentinels = settings.servers.sentinels();
        let reports = watch::Sender::new(sentinels.iter().map(|_| Report::default()).collect());
        let tasks = (0..sentinels.len()).map(|index| {
            let (settings, reports) = (settings.clone(), reports.clone());
            Follower { settings, name: name.to_owned(), index, reports }.run()
        });
        Self { _tasks: tasks.collect(), reports }
    }

    /// Waits for a first answer, and while a replica is being promoted: what the old master took
    /// meanwhile would be lost.
    pub(super) async fn master(&self, deadline: Instant) -> RedisResult<Address> {
        let mut reports = self.reports.subscribe();
        loop {
            if let Some(master) = choose(&reports.borrow_and_update()) {
                return master;
            }
            if timeout_at(deadline, reports.changed()).await.is_err() {
                return Err(errors::own("the sentinels named no master in time"));
            }
        }
    }
}

/// The master of the highest epoch, since a sentinel may have missed a failover. With every
/// sentinel silent, the last one known. `None` means that it is worth waiting.
fn choose(reports: &[Report]) -> Option<RedisResult<Address>> {
    let answers = || reports.iter().filter_map(|report| report.answer.as_ref());
    let Some(latest) = answers().map(|answer| answer.at).max() else {
        let failures: Option<Vec<_>> = reports.iter().map(|each| each.failure.as_deref()).collect();
        return Some(Err(errors::own(format!("no sentinel answers: {}", failures?.join("; ")))));
    };
    let recent = || answers().filter(|answer| latest - answer.at < MEMORY);
    let best = recent().max_by_key(|answer| answer.epoch)?;
    let held = recent().any(|answer| {
        answer.epoch == best.epoch
            && answer.promoting.is_some_and(|since| since.elapsed() < LONGEST_HOLD)
    });
    (!held).then(|| Ok(best.master.clone()))
}

/// Keeps one sentinel's report up to date.
struct Follower {
    settings: Arc<Settings>,
    name: String,
    index: usize,
    reports: watch::Sender<Vec<Report>>,
}

impl Follower {
    fn sentinel(&self) -> &ConnectionInfo {
        &self.settings.servers.sentinels()[self.index]
    }

    async fn run(self) -> Infallible {
        loop {
            let Err(error) = self.listen().await;
            let cause = errors::cause(&error);
            self.reports.send_modify(|reports| {
                if reports[self.index].failure.replace(cause.clone()).is_none() {
                    let sentinel = self.sentinel().addr();
                    tracing::warn!(%sentinel, ?cause, "a Redis sentinel cannot be followed");
                }
            });
            sleep(INTERVAL).await;
        }
    }

    /// It subscribes before it asks, so that no change falls between the two.
    async fn listen(&self) -> RedisResult<Infallible> {
        let subscribing = async {
            let mut channels =
                self.settings.client(self.sentinel().clone())?.get_async_pubsub().await?;
            for channel in ANNOUNCEMENTS {
                channels.subscribe(channel).await?;
            }
            RedisResult::Ok(channels.into_on_message())
        };
        let mut announcements =
            timeout(TIMEOUT, subscribing).await.map_err(|_| errors::timed_out())??;
        let mut connection = self.settings.connect(self.sentinel().clone()).await?;
        loop {
            self.ask(&mut connection).await?;
            if let Ok(None) = timeout(INTERVAL, announcements.next()).await {
                return Err(errors::own("the sentinel closed the connection"));
            }
        }
    }

    /// The details keep the old address until a failover has ended, so the address is asked for
    /// by itself. It comes second, and is thus never older than the epoch.
    async fn ask(&self, sentinel: &mut MultiplexedConnection) -> RedisResult<()> {
        let (details, (host, port)): (HashMap<String, String>, (String, u16)) = redis::pipe()
            .add_command(cmd("SENTINEL").arg("MASTER").arg(&self.name).take())
            .add_command(cmd("SENTINEL").arg("GET-MASTER-ADDR-BY-NAME").arg(&self.name).take())
            .query_async(sentinel)
            .await?;
        let detail = |name: &str| details.get(name).map_or("", String::as_str);
        let is_promoting = detail("flags").contains("failover_in_progress")
            && detail("ip") == host
            && detail("port").parse() == Ok(port);
        let (epoch, at) = (detail("config-epoch").parse().unwrap_or(0), Instant::now());
        self.reports.send_modify(|reports| {
            let report = &mut reports[self.index];
            let since = report.answer.as_ref().and_then(|answer| answer.promoting);
            let promoting = is_promoting.then(|| since.unwrap_or(at));
            let answer = Answer { master: Address(host, port), epoch, at, promoting };
            *report = Report { answer: Some(answer), failure: None };
        });
        Ok(())
    }
}
