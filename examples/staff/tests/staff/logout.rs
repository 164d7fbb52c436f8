use super::*;

#[tokio::test]
async fn the_api_logs_out_a_caller_who_came_with_a_cookie() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let bearer = token(client, "admin").await;
    for (path, of_the_token) in [("/api/logout", 200), ("/api/logout?everywhere=true", 401)] {
        let admin = session(client, "admin").await;
        let reply = client.post(path).header("cookie", &admin).await;
        assert!(reply.is(204).header("set-cookie").contains("Max-Age=0"), "{reply:?}");
        client.get("/api/me").header("cookie", &admin).await.is(401);
        client.get("/api/me").bearer(&bearer).await.is(of_the_token);
    }
}

#[tokio::test]
async fn only_a_user_who_logs_out_is_given_a_notice_and_a_session_to_hold_it() {
    let home = Home::new();
    let Process { client, .. } = &home.start();
    let admin = session(client, "admin").await;
    let after = cookie(client.post("/logout").header("cookie", &admin).await.is(303));
    assert!(client.get("/login").header("cookie", &after).await.ok().contains("logged out"));

    let guest = || client.post("/logout");
    for call in [guest(), guest().header("cookie", &admin), guest().header("cookie", &after)] {
        let reply = call.await;
        assert_eq!(reply.is(303).header("location"), "/login");
        assert!(matches!(&*cookie(&reply), "" | "session="), "{reply:?}");
    }
}
