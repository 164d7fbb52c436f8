//! `after_completion` runs exactly once, however a request ends.

use std::{
    collections::HashMap,
    future::pending,
    net::SocketAddr,
    sync::{Arc, Mutex},
    time::Duration,
};

use axum_mvc::prelude::*;
use axum_mvc_tests::{Client, Server};
use futures_util::{FutureExt, StreamExt, stream};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::Notify,
};
use tower::{limit::ConcurrencyLimitLayer, timeout::TimeoutLayer};

use super::support::{Journal, soon, until};

/// Unlike `panic!`, it prints nothing.
fn crash() {
    std::panic::resume_unwind(Box::new("crashed"));
}

struct Work;

#[controller]
impl Work {
    #[get_mapping("/bare/{how}")]
    async fn bare(#[path_variable] how: &str) -> Result<Response, Problem> {
        tokio::task::yield_now().await;
        match how {
            "fail" => return Err(Problem::new(StatusCode::CONFLICT)),
            "forward" => return Ok(Forward::to("/layered/fail").into_response()),
            "panic" => crash(),
            "hang" => pending().await,
            _ => {}
        }
        Ok(().into_response())
    }

    #[get_mapping("/layered/{how}")]
    #[layer(ConcurrencyLimitLayer::new(1000))]
    async fn layered(#[path_variable] how: &str) -> Result<Response, Problem> {
        Self::bare(how).await
    }

    #[get_mapping("/timeout")]
    #[layer(TimeoutLayer::new(Duration::from_millis(1)))]
    async fn timeout() {
        pending::<()>().await;
    }
}

fn probed(journal: &Journal) -> App {
    App::new()
        .controller(Work)
        .interceptor(journal.probe("A").scoped().early())
        .interceptor(journal.probe("B"))
}

/// Calls from tasks of their own come in any order.
async fn completions(journal: &Journal) -> Vec<String> {
    journal.wait_for("after A").await;
    journal.wait_for("after B").await;
    let mut calls: Vec<String> = journal
        .take()
        .split(", ")
        .filter(|call| call.starts_with("after"))
        .map(Into::into)
        .collect();
    calls.sort();
    calls
}

#[tokio::test]
async fn an_error_or_a_panic_completes_each_interceptor_once() {
    let journal = Journal::default();
    let client = Client::new(probed(&journal));
    for route in ["bare", "layered"] {
        for (how, status) in [("fail", 409), ("panic", 500)] {
            client.get(&format!("/{route}/{how}")).await.is(status);
            assert_eq!(
                journal.take(),
                format!("pre A, pre B, after B {status}!, after A {status}!")
            );
        }
    }
}

#[tokio::test]
async fn a_timeout_cancels_what_is_inside_it() {
    let journal = Journal::default();
    let client = Client::new(probed(&journal));
    client.get("/timeout").await.is(500);
    assert_eq!(completions(&journal).await, ["after A 500!", "after B 499"]);
    tokio::time::timeout(Duration::from_millis(1), client.get("/bare/hang")).await.unwrap_err();
    journal.wait_for("after A").await;
    assert_eq!(journal.take(), "pre A, pre B, after B 499, after A 499");
}

#[tokio::test]
async fn an_interceptor_that_is_cut_off_in_pre_handle_is_not_completed() {
    let journal = Journal::default();
    let call = Client::new(probed(&journal)).get("/bare/ok").header("x-do", "B.pre hangs");
    assert!(call.into_future().now_or_never().is_none());
    journal.wait_for("after A").await;
    assert_eq!(journal.take(), "pre A, pre B, after A 499");
}

async fn send(address: SocketAddr, path: &str, id: usize) -> TcpStream {
    let mut socket = TcpStream::connect(address).await.unwrap();
    let request =
        format!("GET {path} HTTP/1.1\r\nhost: test\r\nx-id: {id}\r\nconnection: close\r\n\r\n");
    socket.write_all(request.as_bytes()).await.unwrap();
    socket
}

#[tokio::test]
async fn a_disconnect_completes_each_interceptor_once() {
    let journal = Journal::default();
    let server = Server::start(probed(&journal)).await;
    for path in ["/bare/hang", "/layered/hang"] {
        let socket = send(server.address, path, 0).await;
        journal.wait_for("pre B").await;
        drop(socket);
        assert_eq!(completions(&journal).await, ["after A 499", "after B 499"]);
    }
}

struct Slow(Journal, Arc<Notify>);

impl Interceptor for Slow {
    async fn after_completion(&self, _: &Exchange, _: &Outcome) {
        self.0.note("began");
        self.1.notified().await;
        self.0.note("ended");
    }
}

#[tokio::test]
async fn a_disconnect_does_not_cut_after_completion_short() {
    let (journal, go_on) = (Journal::default(), Arc::new(Notify::new()));
    let app = App::new()
        .controller(Work)
        .interceptor(journal.probe("A"))
        .interceptor(Slow(journal.clone(), go_on.clone()));
    let request = tokio::spawn(Client::new(app).get("/bare/ok").into_future());
    journal.wait_for("began").await;
    request.abort();
    assert!(request.await.unwrap_err().is_cancelled());
    go_on.notify_one();
    journal.wait_for("after A").await;
    assert_eq!(journal.take(), "pre A, post A, began, ended, after A 200");
}

/// For each request: how often it was let through, and how often completed.
#[derive(Clone, Default)]
struct Ledger(Arc<Mutex<HashMap<usize, (u8, u8)>>>, usize);

fn id(exchange: &Exchange) -> usize {
    exchange.header("x-id").unwrap().parse().unwrap()
}

impl Ledger {
    fn totals(&self) -> (usize, usize) {
        let add = |(entered, completed), &(a, b): &(u8, u8)| {
            (entered + usize::from(a), completed + usize::from(b))
        };
        self.0.lock().unwrap().values().fold((0, 0), add)
    }
}

impl Interceptor for Ledger {
    async fn pre_handle(&self, exchange: &mut Exchange) -> Result<Flow, Exception> {
        tokio::task::yield_now().await;
        match (id(exchange) + self.1) % 40 {
            0 => return Ok(Flow::Respond(().into_response())),
            1 => return Err("refused".into()),
            2 => crash(),
            _ => {}
        }
        self.0.lock().unwrap().entry(id(exchange)).or_default().0 += 1;
        Ok(Flow::Continue)
    }

    async fn after_completion(&self, exchange: &Exchange, _: &Outcome) {
        tokio::task::yield_now().await;
        self.0.lock().unwrap().entry(id(exchange)).or_default().1 += 1;
        if (id(exchange) + self.1) % 40 == 3 {
            crash();
        }
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn ten_thousand_mixed_requests_are_each_completed_once() {
    let (early, late) = (Ledger(Arc::default(), 0), Ledger(Arc::default(), 20));
    let app = App::new()
        .controller(Work)
        .interceptor(early.clone().scoped().early())
        .interceptor(late.clone());
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let (address, stop) = (listener.local_addr().unwrap(), Arc::new(Notify::new()));
    let server = tokio::spawn(app.serve_until(listener, stop.clone().notified_owned()));
    let mut random = fastrand::Rng::with_seed(5);
    let plan = (0..10_000).map(|id| {
        let how = random.choice(["ok", "fail", "panic", "hang", "forward"]).unwrap();
        let path = match random.u8(..10) {
            0 => "/timeout".to_owned(),
            1 => "/nowhere".to_owned(),
            2..6 => format!("/bare/{how}"),
            _ => format!("/layered/{how}"),
        };
        (id, path, (how == "hang" || random.u8(..5) == 0).then(|| random.u64(..4)))
    });
    let requests = stream::iter(plan).for_each_concurrent(32, |(id, path, patience)| async move {
        let mut socket = send(address, &path, id).await;
        let mut answer = Vec::new();
        let read = socket.read_to_end(&mut answer);
        match patience {
            Some(0) => {}
            Some(patience) => {
                drop(tokio::time::timeout(Duration::from_millis(patience), read).await)
            }
            None => assert!(read.await.is_ok() && answer.starts_with(b"HTTP/1.1 "), "{path}"),
        }
    });
    soon(requests).await;
    stop.notify_one();
    soon(server).await.unwrap().unwrap();
    for ledger in [early, late] {
        until(|| ledger.totals().1 >= ledger.totals().0).await;
        let (entered, completed) = ledger.totals();
        assert!(
            entered > 4000 && entered == completed,
            "{entered} let through, {completed} completed"
        );
        assert!(ledger.0.lock().unwrap().values().all(|(entered, completed)| entered == completed));
    }
}
