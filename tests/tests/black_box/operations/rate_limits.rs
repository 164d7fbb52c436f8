use std::{net::Ipv4Addr, time::Duration};

use axum_mvc::{ForwardedHeader, OpenApi, RateLimit, RateLimited};
use axum_mvc_tests::build_error;
use tokio::time::advance;

use super::*;

pub(super) fn limited(limit: RateLimit) -> Client {
    Client::new(site().interceptor(limit))
}

/// How many of so many such requests pass.
pub(super) async fn passing(tries: usize, call: impl Fn() -> Call) -> usize {
    let replies = futures_util::future::join_all((0..tries).map(|_| call().into_future())).await;
    assert!(replies.iter().all(|reply| matches!(reply.status.as_u16(), 200 | 429)), "{replies:?}");
    replies.iter().filter(|reply| reply.status == 200).count()
}

#[tokio::test(start_paused = true)]
async fn a_periods_requests_may_come_at_once_and_then_evenly() {
    let client = limited(RateLimit::per_minute(5));
    let call = || client.get("/notes/7");
    assert_eq!(passing(9, call).await, 5);
    assert_eq!(call().await.refused(429, "Too Many Requests").header("retry-after"), "12");
    advance(Duration::from_millis(11_500)).await;
    assert_eq!(call().await.is(429).header("retry-after"), "1");
    advance(Duration::from_millis(500)).await;
    assert_eq!(passing(9, call).await, 1);
    advance(Duration::from_secs(9_999)).await;
    assert_eq!(passing(9, call).await, 5);

    for (limit, burst) in [(RateLimit::per_second(7), 7), (RateLimit::per_hour(60).burst(2), 2)] {
        let client = limited(limit);
        assert_eq!(passing(9, || client.get("/notes/7")).await, burst);
    }
}

#[tokio::test]
async fn it_counts_by_caller_or_else_by_network() {
    let client = limited(RateLimit::per_hour(1));
    let from = |peer: &str| client.get("/notes/7").peer(peer);
    for (call, status) in [
        (from("192.0.2.1").bearer("ann"), 200),
        (from("192.0.2.2").bearer("ann"), 429),
        (from("192.0.2.1").bearer("192.0.2.1"), 200),
        (from("192.0.2.1"), 200),
        (from("::ffff:192.0.2.1"), 429),
        (from("192.0.2.1").header("x-forwarded-for", "198.51.100.1"), 429),
        (client.request("HEAD", "/notes/8?x").peer("192.0.2.1"), 429),
        (from("::ffff:192.0.2.2"), 200),
        (from("2001:db8:0:1::1"), 200),
        (from("2001:db8:0:1:ffff::2"), 429),
        (from("2001:db8:0:2::1"), 200),
        (client.get("/notes/7"), 200),
        (client.get("/notes/7"), 429),
    ] {
        call.await.is(status);
    }
}

#[tokio::test]
async fn behind_a_proxy_only_the_address_that_it_appended_counts() {
    let app = site().trusted_proxies(ForwardedHeader::XForwardedFor, ["10.0.0.0/8"]);
    let client = Client::new(app.interceptor(RateLimit::per_hour(1).by_address()));
    let via = |list: &str| client.get("/notes/7").peer("10.0.0.1").header("x-forwarded-for", list);
    via("192.0.2.1").await.is(200);
    via("198.51.100.1, 192.0.2.1").await.is(429);
    via("192.0.2.1").bearer("ann").await.is(429);
    via("192.0.2.2").await.is(200);
}

#[tokio::test]
async fn a_function_can_give_the_key() {
    let by_note = |exchange: &Exchange| exchange.path_variable("id").map(str::to_owned);
    let client = limited(RateLimit::per_hour(1).by_key(by_note));
    client.get("/notes/7").bearer("ann").await.is(200);
    client.get("/notes/7").bearer("bob").await.is(429);
    client.get("/notes/8").bearer("ann").await.is(200);
    assert_eq!(passing(2, || client.get("/notes/secret").bearer("7")).await, 1);
}

#[tokio::test]
async fn a_forward_counts_once_and_a_preflight_or_a_redirect_not_at_all() {
    let client = limited(RateLimit::per_hour(2));
    for (call, status) in every_ending(&client).into_iter().take(4) {
        call.await.is(status);
    }
    client.get("/notes/7").await.is(429);
}

#[tokio::test(start_paused = true)]
async fn a_forward_counts_once_between_clones_too() {
    let limit = RateLimit::per_minute(2);
    let on = |path| limit.clone().scoped().include(path);
    let client = Client::new(site().interceptor(on("/notes/latest")).interceptor(on("/notes/7")));
    client.get("/notes/latest").await.is(200);
    client.get("/notes/7").await.is(200);
    client.get("/notes/latest").await.is(429);
}

#[tokio::test]
async fn an_early_limit_counts_what_the_access_check_refuses() {
    let client = Client::new(site().interceptor(RateLimit::per_hour(1).scoped().early()));
    client.get("/notes/secret").await.is(401);
    client.get("/notes/secret").bearer("ann").await.is(429);
}

fn stranger(client: &Client, number: u32) -> Call {
    client.get("/notes/7").peer(&Ipv4Addr::from_bits(0x0a00_0000 + number).to_string())
}

#[tokio::test(start_paused = true)]
async fn a_flood_of_new_clients_is_served_and_frees_nobody() {
    let client = limited(RateLimit::per_hour(3).max_clients(16));
    let (spent, busy) = (|| stranger(&client, 0), || stranger(&client, 1));
    assert_eq!((passing(4, spent).await, passing(2, busy).await), (3, 2));
    for number in 2..500 {
        stranger(&client, number).await.is(200);
    }
    assert_eq!((passing(4, spent).await, passing(4, busy).await), (0, 1));
}

#[tokio::test(start_paused = true)]
async fn a_table_full_of_limited_clients_refuses_a_new_one_until_there_is_room() {
    let client = limited(RateLimit::per_minute(1).max_clients(4));
    for number in 0..10 {
        stranger(&client, number).await.is(if number < 4 { 200 } else { 429 });
    }
    stranger(&client, 0).await.is(429);
    advance(Duration::from_secs(60)).await;
    stranger(&client, 9).await.is(200);
}

struct Logins;

#[controller]
impl Logins {
    #[post_mapping("/login")]
    #[intercept(RateLimit::per_minute(1))]
    fn login() {}

    #[exception_handler]
    fn slow_down(error: &RateLimited) -> String {
        format!("wait {:?}", error.retry_after())
    }
}

#[tokio::test(start_paused = true)]
async fn an_exception_handler_can_word_the_refusal() {
    let client = Client::new(App::new().controller(Logins));
    client.post("/login").await.is(200);
    let reply = client.post("/login").await;
    assert_eq!((reply.is(429).text(), reply.header("retry-after")), ("wait 60s", "60"));
}

#[test]
fn a_limited_route_says_so_once() {
    let app = App::new().controller(Logins).interceptor(RateLimit::per_second(9).burst(3));
    assert_eq!(
        app.route_table().unwrap().rows()[0].interceptors,
        ["RateLimit(9/s in bursts of 3)", "RateLimit(1/min)"]
    );
    let document = app.openapi_document(&OpenApi::new("Logins", "1")).unwrap();
    let refusal = &document["paths"]["/login"]["post"]["responses"]["429"];
    assert_eq!(refusal["description"], "Too many requests came from this client.");
    assert_eq!(refusal["headers"].to_string().to_lowercase().matches("retry-after").count(), 1);
}

#[test]
fn a_limit_of_zero_stops_the_build() {
    let one = || RateLimit::per_second(1);
    for limit in [RateLimit::per_second(0), one().burst(0), one().max_clients(0)] {
        assert!(build_error(site().interceptor(limit)).contains("a limit of 0"));
    }
}
