//! A session as commit 647e16c gave it to a store. The file is never regenerated.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use axum_mvc::tower_sessions::session::Record;

use super::*;

const RECORD: &str = include_str!("../../../fixtures/v1/session.json");
const COOKIE: &str = "B9Q17Qyoo3XqMypkqW2kLw";

struct Notes;

#[controller]
impl Notes {
    #[model_attribute(scope = session)]
    fn greeting(#[auth_user] user: &Identity) -> String {
        format!("Made anew for {}", user.name())
    }

    #[get_mapping("/notes")]
    #[secured(all("read", role = "admin"))]
    fn list(
        #[auth_user] user: &Identity,
        #[model_attribute] greeting: &String,
        #[session_attribute] cart: Vec<u8>,
        flash: Flash,
    ) -> String {
        format!("{}|{greeting}|{cart:?}|{:?}", user.name(), flash.get::<String>("notice"))
    }
}

#[tokio::test]
async fn a_released_session_opens_whole() {
    // Only its two times are moved, to those of a session that was stored just now.
    let mut record: Record = serde_json::from_str(RECORD).unwrap();
    let now = SystemTime::now();
    record.expiry_date = (now + Duration::from_secs(30 * 60)).into();
    record.data.get_mut("axum_mvc.flash").unwrap()[0]["until"] =
        (now.duration_since(UNIX_EPOCH).unwrap().as_secs() + 180).into();

    let table = Table::default();
    table.content().rows.insert(record.id, record);
    let mut browser = Browser::new(&Client::new(shop(table.sessions()).controller(Notes)));
    browser.cookies.insert("session".into(), COOKIE.into());
    let without_flash = "ann|Hello, ann|[3, 5]|None";
    assert_eq!(browser.get("/notes").await.ok(), without_flash);
    assert_eq!(browser.get("/notes?tab=new").await.ok(), r#"ann|Hello, ann|[3, 5]|Some("Saved.")"#);
    assert_eq!(browser.get("/notes?tab=new").await.ok(), without_flash);
    assert_eq!(browser.cookies["session"], COOKIE);
}
