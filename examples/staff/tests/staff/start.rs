use super::*;

#[tokio::test]
async fn data_tokens_and_revocations_survive_a_restart() {
    let home = Home::new();
    let first = home.start();
    let (kept, revoked) =
        (token(&first.client, "admin").await, token(&first.client, "admin").await);
    let new = employee("Élan Trial", "elan@example.com");
    first.client.post("/api/employees").bearer(&kept).json(new).await.is(201);
    first.client.post("/api/logout").bearer(&revoked).await.is(204);
    drop(first);

    let second = home.start();
    let shown = second.client.get("/api/employees/6").bearer(&kept).await;
    assert_eq!(shown.is(200).json()["name"], "Élan Trial");
    second.client.get("/api/me").bearer(&revoked).await.refused(401, "revoked");
}

#[tokio::test]
async fn a_random_password_is_printed_once() {
    let home = Home::new();
    let mut first = Process::start(home.command().env_remove("STAFF_PASSWORD"));
    let line = first.line();
    let password = line.split("the password ").nth(1).unwrap().split(' ').next().unwrap();
    drop(first);

    let mut second = Process::start(home.command().env_remove("STAFF_PASSWORD"));
    assert!(!second.line().contains(password));
    let sent = json!({ "username": "viewer", "password": password });
    second.client.post("/api/login").json(sent).await.is(200);
}

#[test]
fn a_bad_setting_is_named() {
    for (name, value, words) in [
        ("PORT", "eighty", "PORT"),
        ("DATABASE_URL", "postgres://db/staff", "DATABASE_URL"),
        ("STAFF_JWT_SECRET", "short", "STAFF_JWT_SECRET"),
        ("REDIS_URL", "nonsense", "REDIS_URL"),
        ("STAFF_AUDIT_DAYS", "0", "STAFF_AUDIT_DAYS"),
        ("STAFF_OFFICE", "upstairs", "upstairs"),
    ] {
        let output = Home::new().command().env("PORT", "0").env(name, value).output().unwrap();
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }
}

/// Any change of access shows in review, as a change to `routes.txt`.
#[test]
fn the_access_rules_are_those_in_the_snapshot() {
    let home = Home::new();
    let table = String::from_utf8(home.command().arg("routes").output().unwrap().stdout).unwrap();
    // The last column is the file and line, which change with any edit.
    let without_place = |line: &str| format!("{}\n", line.rsplit_once("  ").unwrap().0.trim_end());
    let table: String = table.lines().map(without_place).collect();
    let snapshot = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/routes.txt");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(snapshot, &table).unwrap();
    }
    let expected = std::fs::read_to_string(snapshot).unwrap();
    assert!(table == expected, "if this is meant, run with UPDATE_SNAPSHOTS=1:\n{table}");
    assert_eq!(home.0.path().read_dir().unwrap().count(), 0, "listing routes made a file");
}
