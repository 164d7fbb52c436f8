//! A cookie whose session is gone, and a write that an error follows.

use super::*;

#[post_mapping("/forget")]
#[permit_all(anonymous)]
async fn forget(session: Session) -> Result<(), Exception> {
    Ok(session.remove_value("cart").await.map(drop)?)
}

#[tokio::test]
async fn a_dead_cookie_costs_no_warning_and_no_answer_to_it_wipes_a_parallel_login() {
    let plain = App::new().routes(routes![forget]).sessions(Sessions::in_memory());
    let mut browser =
        Browser::new(&Client::new(shop(Sessions::in_memory()).routes(routes![forget])));
    browser.post("/cart/tea").await.is(200);
    let mut other_tab = browser.copy();
    browser.post("/login?name=ann").await.is(200);

    let (logs, _guard) = Journal::of_logs();
    sets_no_cookie(other_tab.get("/me").await.is(401));
    sets_no_cookie(other_tab.get("/cart").await.is(200));
    sets_no_cookie(other_tab.get("/notice").await.is(200));
    sets_no_cookie(other_tab.post("/forget").await.is(200));
    sets_no_cookie(other_tab.send(Client::new(plain).post("/forget")).await.is(200));
    other_tab.copy().post("/login?name=bob").await.is(200);
    other_tab.post("/logout").await.is(200);
    assert!(other_tab.cookies.is_empty(), "a logout removes it");
    other_tab.post("/logout").await.is(200);
    assert_eq!(logs.take(), "");
}

#[post_mapping("/fail")]
#[permit_all]
async fn fail(session: Session) -> Result<(), Exception> {
    session.insert("cart", "tea").await?;
    Err("the order failed".into())
}

#[tokio::test]
async fn a_write_is_kept_whatever_the_status() {
    let mut browser = Browser::new(&Client::new(shop(Sessions::in_memory()).routes(routes![fail])));
    browser.post("/fail").await.is(500);
    assert_eq!(browser.get("/cart").await.ok(), "tea");
}
