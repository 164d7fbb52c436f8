use std::time::Duration;

use axum_mvc_tests::run_sql;

use super::*;

#[tokio::test]
async fn old_entries_go_only_once_a_retention_is_set() {
    let home = Home::new();
    drop(home.start());
    let entries = "INSERT INTO audit (at, caller, method, status)
        SELECT strftime('%Y-%m-%dT%H:%M:%fZ', 'now', column1), column2, 'GET', 200
        FROM (VALUES ('-4000 days', 'ancient'), ('-31 days', 'old'), ('-29 days', 'recent'))";
    run_sql(&home.0.path().join("staff.db"), entries).await;

    let staff = home.start();
    let admin = token(&staff.client, "admin").await;
    let trail = async |staff: &Process| {
        staff.client.get("/api/audit?size=100").bearer(&admin).await.ok().to_owned()
    };
    assert!(trail(&staff).await.contains("ancient"));
    drop(staff);

    let staff = Process::start(home.command().env("STAFF_AUDIT_DAYS", "30"));
    for _ in 0..80 {
        if !trail(&staff).await.contains("ancient") {
            break;
        }
        tokio::time::sleep(Duration::from_millis(250)).await;
    }
    let left = trail(&staff).await;
    assert_eq!(["ancient", "old", "recent"].map(|name| left.contains(name)), [false, false, true]);
}
