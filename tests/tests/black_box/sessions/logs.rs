//! A session's id and values stay out of the log.

use super::*;

struct Numbers;

#[controller]
#[permit_all]
impl Numbers {
    #[get_mapping("/attribute")]
    fn attribute(#[session_attribute] cart: u8) -> u8 {
        cart
    }

    #[get_mapping("/by-hand")]
    async fn by_hand(session: Session) -> Result<Option<u8>, Exception> {
        Ok(session.get("cart").await?)
    }
}

#[tokio::test]
async fn a_value_of_another_type_is_named_and_not_shown() {
    let mut browser = logged_in(shop(Sessions::in_memory()).controller(Numbers)).await;
    browser.post("/cart/card-4111").await.is(200);
    let (logs, _guard) = Journal::of_logs();
    for (path, words) in [("/attribute", "`cart` is not a `u8`"), ("/by-hand", "does not convert")]
    {
        browser.get(path).await.is(500);
        let log = logs.take();
        assert!(log.contains(words) && !log.contains("4111"), "{log}");
    }
}

#[tokio::test]
async fn flashes_of_another_format_count_as_none() {
    let table = Table::default();
    let mut browser = logged_in(shop(table.sessions())).await;
    for row in table.content().rows.values_mut() {
        row.data.insert("axum_mvc.flash".into(), "card-4111".into());
    }
    let (logs, _guard) = Journal::of_logs();
    assert_eq!((browser.get("/notice").await.ok(), &*logs.take()), ("", ""));
}

#[tokio::test]
async fn a_stores_error_is_logged_without_the_id() {
    let table = Table::default();
    let mut browser = logged_in(shop(table.sessions())).await;
    table.content().is_down = true;
    let (logs, _guard) = Journal::of_logs();
    browser.get("/me").await.is(503);
    let log = logs.take();
    assert!(log.contains("no answer for") && !log.contains(&browser.cookies["session"]), "{log}");
}
