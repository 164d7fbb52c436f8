//! An application that renames the dependency, and turns on jsonwebtoken's other back end.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpStream},
};
use web::prelude::*;

#[derive(Extract)]
struct Greeting {
    #[request_param(default = "Hello")]
    word: String,
}

struct Greeter;

#[controller("/greet")]
#[secured("greet")]
impl Greeter {
    #[get_mapping]
    async fn greet(greeting: Greeting, #[auth_user] user: &Claims) -> String {
        format!("{}, {}", greeting.word, user.subject())
    }
}

#[get_mapping("/health")]
#[permit_all]
async fn health() {}

#[tokio::main]
async fn main() -> Result<(), Exception> {
    let jwt = Jwt::hs256([7; 32])?;
    let token = jwt.issue(&Claims::new("outsider").permissions(["greet"]))?;
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let mut client = TcpStream::connect(listener.local_addr()?).await?;
    let app = App::new().controller(Greeter).routes(routes![health]).authenticator(jwt);
    tokio::spawn(app.serve(listener));

    let request = format!("GET /greet HTTP/1.0\r\nauthorization: Bearer {token}\r\n\r\n");
    client.write_all(request.as_bytes()).await?;
    let mut answer = String::new();
    client.read_to_string(&mut answer).await?;
    assert!(answer.ends_with("Hello, outsider"), "{answer}");
    println!("the outside application serves");
    Ok(())
}
