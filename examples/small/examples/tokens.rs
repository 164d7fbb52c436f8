//! Access rules, with tokens signed by the key in `JWT_SECRET`. It prints a request to try.

use axum_mvc::{Roles, prelude::*};

struct Diaries;

#[controller("/diaries")]
#[secured("read_diary")]
impl Diaries {
    #[get_mapping("/{owner}")]
    #[pre_authorize(owner == principal.name() || principal.has_role("admin"))]
    async fn show(#[path_variable] owner: &str) -> String {
        format!("The diary of user {owner}\n")
    }

    #[exception_handler]
    fn refused(_: &AccessDenied) -> &'static str {
        "That is not yours to read\n"
    }
}

#[tokio::main]
async fn main() -> Result<(), Exception> {
    let secret = std::env::var("JWT_SECRET").map_err(|_| "set JWT_SECRET to 32 bytes or more")?;
    let jwt = Jwt::hs256(secret)?;
    let token = jwt.issue(&Claims::new("7").roles(["member"]))?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("curl -H 'authorization: Bearer {token}' 127.0.0.1:3000/diaries/7");

    let roles = Roles::new().grant("member", ["read_diary"]).inherit("admin", ["member"]);
    Ok(App::new().controller(Diaries).authenticator(jwt).roles(roles).serve(listener).await?)
}
