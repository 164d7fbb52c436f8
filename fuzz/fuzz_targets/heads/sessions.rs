//! No cookie is a login, the way back from one stays on the site, and a flash reaches its redirect.

use std::sync::LazyLock;

use axum::{Router, http::Request};
use axum_mvc::{Flash, Forward, Identity, Login, SessionAuth, Sessions, prelude::*};
use axum_mvc_fuzz::{encoded, is_local, send};

#[get_mapping("/private/**")]
#[secured]
fn private() {
    unreachable!("nobody has logged in");
}

#[get_mapping("/back")]
#[permit_all]
fn back(login: Login) -> LocalRedirect {
    login.back_or("/")
}

#[get_mapping("/save")]
#[permit_all]
fn save(#[request_param] to: String) -> (Flash, LocalRedirect) {
    (Flash::new().with("note", "saved"), LocalRedirect::to(format!("/show?{to}")))
}

#[get_mapping("/forward")]
#[permit_all]
fn forward(#[request_param] to: String) -> Forward {
    Forward::to(format!("/show?{to}"))
}

#[get_mapping("/show")]
#[permit_all]
fn show(flash: Flash) -> String {
    flash.get("note").unwrap_or_default()
}

static ROUTER: LazyLock<Router> = LazyLock::new(|| {
    let app = App::new().routes(routes![private, back, save, forward, show]);
    let app = app.sessions(Sessions::in_memory_up_to(1 << 20).cookie("s").secure(false));
    app.authenticator(SessionAuth::<Identity>::new().login_page("/login")).build().unwrap()
});

pub fn check(first: &[u8], second: &[u8]) {
    let head = Request::get(&*[b"/private/", first].concat()).header("accept", "text/html");
    let head = head.header("cookie", [b"s=", second].concat());
    send(&ROUTER, head, ()).map(|reply| reply.among(&[303, 400, 404]));

    let head = Request::get("/back").header("cookie", format!("s_return={}", encoded(first)));
    assert!(is_local(send(&ROUTER, head, ()).unwrap().header("location").unwrap()));

    let to = encoded(&*String::from_utf8_lossy(first));
    send(&ROUTER, Request::get(format!("/forward?to={to}")), ()).unwrap().among(&[200, 400]);
    let saved = send(&ROUTER, Request::get(format!("/save?to={to}")), ()).unwrap();
    let [target, cookie] = [("location", '#'), ("set-cookie", ';')]
        .map(|(name, end)| saved.header(name).unwrap().split(end).next().unwrap());
    let shown = send(&ROUTER, Request::get(target).header("cookie", cookie), ()).unwrap();
    assert_eq!(shown.ok(), "saved");
}
