//! What guests can make the store hold.

use super::*;

#[tokio::test]
async fn a_session_that_holds_only_a_flash_lives_only_as_long_as_it() {
    let table = Table::default();
    let mut browser = Browser::new(&Client::new(shop(table.sessions())));
    browser.post("/save").await.is(303);
    assert!(matches!(table.lifetimes()[..], [100..=180]), "{:?}", table.lifetimes());
    table.age(100);
    for (path, shown) in [("/cart", ""), ("/notice", "saved"), ("/notice", "")] {
        assert_eq!(browser.get(path).await.ok(), shown);
        assert!(matches!(table.lifetimes()[..], [..=80]), "{path}: {:?}", table.lifetimes());
    }
    browser.post("/cart/tea").await.is(200);
    assert!(matches!(table.lifetimes()[..], [1700..=1860]));
}

#[tokio::test]
async fn a_guests_logout_leaves_nothing_behind() {
    let table = Table::default();
    let mut browser = Browser::new(&Client::new(shop(table.sessions())));
    browser.post("/logout").await.is(200);
    browser.post("/save").await.is(303);
    browser.post("/logout").await.is(200);
    browser.cookies.insert("session".into(), "A".repeat(22));
    browser.post("/logout").await.is(200);
    assert_eq!(table.lifetimes(), [0; 0]);
}
