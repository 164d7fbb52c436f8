//! The security faults that `build` finds.

use axum_mvc::{
    Access, AuthUser, ForwardedHeader, Identity, Roles, Rule, SessionAuth, UrlRule, UrlRules,
    prelude::*,
};
use axum_mvc_tests::build_error;
use tower_http::cors::CorsLayer;

use super::{partners, people};

#[track_caller]
fn fails(app: App, words: &str) {
    let error = build_error(app);
    assert!(error.contains(words) && error.contains("build_errors.rs:"), "{error}");
}

fn guarded() -> App {
    App::new().authenticator(people())
}

#[get_mapping("/forgotten")]
fn forgotten() {}

#[get_mapping("/optional")]
fn optional(#[auth_user] _user: Option<&Identity>) {}

#[get_mapping("/secured")]
#[secured("read")]
fn needs_read() {}

#[get_mapping("/expression")]
#[pre_authorize(principal.has_role("admin"))]
fn expression() {}

#[get_mapping("/partner")]
#[secured(any("read", via = "partner"))]
fn partner() {}

#[get_mapping("/two")]
#[secured(all(via = "partner", via = "robot"))]
fn two_names() {}

#[get_mapping("/claims")]
fn claims(#[auth_user] _user: &Claims) {}

#[get_mapping("/extractor")]
fn extractor(_user: AuthUser<Claims>) {}

#[get_mapping("/anonymous")]
#[permit_all(anonymous)]
fn anonymous(#[auth_user] _user: Option<&Identity>) {}

#[get_mapping("/office")]
#[ip_restricted(list = "office")]
fn office() {}

#[get_mapping("/cors")]
#[cross_origin(CorsLayer::permissive().allow_credentials(true))]
fn cors() {}

struct Pages;

#[controller]
#[permit_all]
impl Pages {
    #[model_attribute]
    fn subject(#[auth_user] user: Option<&Claims>) -> bool {
        user.is_some()
    }

    #[get_mapping("/page")]
    fn page() {}
}

#[test]
fn a_route_with_no_rule_once_there_is_an_authenticator() {
    let app = || App::new().routes(routes![forgotten]);
    assert!(app().build().is_ok());
    fails(app().authenticator(people()), "`forgotten` has no access rule");
    fails(app().named_authenticator("partner", partners()), "`forgotten` has no access rule");
}

#[test]
fn an_optional_caller_is_no_rule() {
    fails(guarded().routes(routes![optional]), "`optional` has no access rule");
}

#[test]
fn url_rules_alone_are_no_rule() {
    let rules = UrlRules::new();
    rules.load([UrlRule::path("/**", Rule::authenticated())]).unwrap();
    fails(guarded().routes(routes![forgotten]).url_rules(rules), "has no access rule");
}

#[test]
fn a_rule_that_no_authenticator_can_serve() {
    let (words, named) =
        ("no authenticator can serve", || App::new().named_authenticator("partner", partners()));
    fails(App::new().routes(routes![needs_read]), words);
    fails(App::new().routes(routes![expression]), words);
    fails(App::new().routes(routes![claims]), words);
    fails(App::new().routes(routes![forgotten]).unannotated(Access::Authenticated), words);
    fails(named().routes(routes![needs_read]), words);
    fails(named().named_authenticator("robot", people()).routes(routes![two_names]), words);
}

#[test]
fn a_fallback_that_no_authenticator_can_serve() {
    let app = App::new().fallback(axum::Router::<()>::new(), Access::Authenticated);
    fails(app, "no authenticator can serve");
}

#[test]
fn an_unknown_authenticator_even_in_a_branch() {
    let app = guarded().named_authenticator("partners", partners()).routes(routes![partner]);
    fails(app, "the authenticator `partner`, which is unknown");
}

#[test]
fn two_authenticators_of_one_name() {
    let app = guarded().named_authenticator("a", partners()).named_authenticator("a", people());
    fails(app, "two authenticators are named `a`");
}

#[test]
fn a_type_of_caller_that_no_authenticator_yields() {
    let words = "Claims`, which none of its authenticators yields";
    fails(guarded().routes(routes![claims]), words);
    fails(guarded().routes(routes![extractor]), words);
    fails(
        guarded().named_authenticator("jwt", super::tokens::jwt()).routes(routes![claims]),
        words,
    );
    fails(App::new().routes(routes![optional]), "register one");
    fails(guarded().controller(Pages), "`subject` takes a caller of type");
}

#[test]
fn an_anonymous_route_that_reads_the_caller() {
    fails(guarded().routes(routes![anonymous]), "drop `anonymous`");
}

#[test]
fn session_auth_without_sessions() {
    fails(App::new().authenticator(SessionAuth::<Identity>::new()), "add App::sessions");
}

#[test]
fn a_role_that_inherits_from_itself() {
    let roles = Roles::new().inherit("a", ["b"]).inherit("b", ["c"]).inherit("c", ["a"]);
    fails(App::new().roles(roles), "inherits from itself");
}

#[test]
fn an_unknown_list_of_addresses() {
    fails(App::new().routes(routes![office]).ip_list("ofice", ["::1"]), "the list `office`");
}

#[test]
fn a_malformed_network() {
    for text in ["192.0.2.0/33", "192.0.2", "office.example", ""] {
        fails(App::new().ip_list("office", [text]), "neither an address nor a network");
        fails(App::new().trusted_proxies(ForwardedHeader::Forwarded, [text]), "neither");
    }
}

#[test]
fn a_trusted_origin_that_no_browser_would_send() {
    for text in [
        "app.example",
        "*",
        "null",
        "https://*.example",
        "https://app.example/",
        "https://app.example:443",
        "https://user@app.example",
    ] {
        fails(App::new().trusted_origins([text]), "is not an origin");
    }
    assert!(App::new().trusted_origins(["http://localhost:3000"]).build().is_ok());
}

#[test]
fn a_cors_policy_that_browsers_refuse() {
    fails(App::new().routes(routes![cors]), "CORS policy");
    fails(App::new().cross_origin(CorsLayer::permissive().allow_credentials(true)), "CORS policy");
}

#[test]
fn routes_left_to_url_rules_that_are_not_given() {
    fails(guarded().routes(routes![forgotten]).unannotated(Access::UrlRules), "add App::url_rules");
}

#[test]
fn url_rules_given_twice() {
    fails(App::new().url_rules(UrlRules::new()).url_rules(UrlRules::new()), "called twice");
}

#[test]
fn a_url_rule_that_matches_nothing() {
    let rules = UrlRules::new();
    rules.load([UrlRule::path("/secure/**", Rule::authenticated())]).unwrap();
    fails(guarded().routes(routes![needs_read]).url_rules(rules), "matches no mapping");
}

#[test]
fn every_fault_is_listed_at_once() {
    let error = guarded().routes(routes![forgotten, partner, office, claims]).build().unwrap_err();
    assert_eq!(error.faults().len(), 4, "{error}");
}
