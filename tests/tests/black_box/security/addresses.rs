//! `#[ip_restricted]`, and the client's address behind proxies.

use axum_mvc::{
    ForwardedHeader::{self, Forwarded, XForwardedFor},
    prelude::*,
};
use axum_mvc_tests::{Client, Server, http};

use super::people;

const PROXY: &str = "10.0.0.1";

struct Places;

#[controller]
impl Places {
    #[get_mapping("/lab")]
    #[ip_restricted("192.0.2.0/24")]
    fn lab() {}

    #[get_mapping("/office")]
    #[ip_restricted("127.0.0.1", list = "office")]
    fn office() {}

    #[get_mapping("/both")]
    #[ip_restricted("192.0.2.0/24")]
    #[ip_restricted(list = "office")]
    #[secured]
    fn both() {}
}

fn app() -> App {
    App::new()
        .controller(Places)
        .authenticator(people())
        .ip_list("office", ["2001:db8::/32", "::ffff:198.51.100.0/120"])
        .ip_list("office", ["192.0.2.9"])
}

/// The status at `/lab`, when a trusted proxy sends these lines of the header that is believed.
async fn through_proxy(header: ForwardedHeader, lines: &[&str]) -> u16 {
    let client = Client::new(app().trusted_proxies(header, ["10.0.0.0/8"]));
    let name = if header == Forwarded { "forwarded" } else { "x-forwarded-for" };
    let call = client.get("/lab").peer(PROXY);
    lines.iter().fold(call, |call, line| call.header(name, line)).await.status.as_u16()
}

#[tokio::test]
async fn a_mapped_peer_matches_an_ipv4_rule_and_an_ipv6_peer_does_not() {
    let client = Client::new(app());
    for (peer, status) in [
        ("192.0.2.9", 200),
        ("::ffff:192.0.2.9", 200),
        ("192.0.3.9", 403),
        ("2001:db8::1", 403),
        ("::192.0.2.9", 403),
    ] {
        assert_eq!(client.get("/lab").peer(peer).await.status, status, "{peer}");
    }
}

#[tokio::test]
async fn an_unknown_peer_is_refused() {
    let client = Client::new(app().trusted_proxies(XForwardedFor, ["0.0.0.0/0"]));
    client.get("/lab").header("x-forwarded-for", "192.0.2.9").await.refused(403, "address");
}

#[tokio::test]
async fn one_attribute_is_a_union_and_two_both_apply_before_authentication() {
    let client = Client::new(app());
    for peer in ["127.0.0.1", "2001:db8::1", "198.51.100.7", "192.0.2.9"] {
        client.get("/office").peer(peer).await.is(200);
    }
    client.get("/both").peer("192.0.2.9").bearer("ada").await.is(200);
    client.get("/both").peer("192.0.2.9").await.is(401);
    for peer in ["192.0.2.8", "198.51.100.7"] {
        client.get("/both").peer(peer).await.is(403);
    }
}

#[tokio::test]
async fn a_served_app_knows_its_peer() {
    let (server, http) = (Server::start(app()).await, http().build().unwrap());
    for (path, status) in [("/office", 200), ("/lab", 403)] {
        assert_eq!(http.get(server.url(path)).send().await.unwrap().status(), status);
    }
}

#[tokio::test]
async fn x_forwarded_for_is_one_list_read_from_the_right() {
    let cases: [(&[&str], u16); 10] = [
        (&["192.0.2.9"], 200),
        (&["192.0.2.9:4711, 10.0.0.2"], 200),
        (&["203.0.113.1", "::ffff:192.0.2.9", "10.0.0.2,"], 200),
        (&["junk \", 192.0.2.9"], 200),
        (&["192.0.2.9, 203.0.113.1"], 403),
        (&["192.0.2.9", "203.0.113.1, 10.0.0.2"], 403),
        (&["192.0.2.9, unknown"], 403),
        (&["192.0.2.9,\"", "203.0.113.1"], 403),
        (&[""], 403),
        (&[], 403),
    ];
    for (lines, status) in cases {
        assert_eq!(through_proxy(XForwardedFor, lines).await, status, "{lines:?}");
    }
}

#[tokio::test]
async fn forwarded_is_one_list_read_from_the_right() {
    let cases: [(&[&str], u16); 9] = [
        (&["for=192.0.2.9"], 200),
        (&["proto=https; For=\"192.0.2.9:4711\";by=10.0.0.1"], 200),
        (&["for=\"[::ffff:192.0.2.9]:4711\"", "for=10.0.0.2"], 200),
        (&["for=\"open, for=192.0.2.9"], 200),
        (&["for=192.0.2.9, for=203.0.113.1"], 403),
        (&["for=192.0.2.9;x=\", for=\"203.0.113.1\""], 403),
        (&["for=192.0.2.9, for=_hidden"], 403),
        (&["for=192.0.2.9, proto=https"], 403),
        (&["for=203.0.113.1;for=192.0.2.9"], 403),
    ];
    for (lines, status) in cases {
        assert_eq!(through_proxy(Forwarded, lines).await, status, "{lines:?}");
    }
}

#[tokio::test]
async fn a_host_that_the_proxy_quotes_is_no_hop() {
    for (line, status) in [
        (r#"for=203.0.113.1;host="a,for=192.0.2.9""#, 403),
        (r#"for=203.0.113.1;host="a,for=192.0.2.9;b=\"""#, 403),
        (r#"for=203.0.113.1;host="a\",for=192.0.2.9;b=\\""#, 403),
        (r#"host="a;for=192.0.2.9;b""#, 403),
        (r#"for=192.0.2.9;host="a,b;for=c""#, 200),
    ] {
        assert_eq!(through_proxy(Forwarded, &[line]).await, status, "{line}");
    }
}

#[tokio::test]
async fn only_the_header_that_the_setting_names_is_read() {
    for (header, status) in [(XForwardedFor, 403), (Forwarded, 200)] {
        let client = Client::new(app().trusted_proxies(header, [PROXY]));
        let call = client.get("/lab").peer(PROXY).header("forwarded", "for=192.0.2.9");
        call.header("x-forwarded-for", "203.0.113.1").await.is(status);
    }
}
