//! A form that comes back with its errors, and a flash message once it is right.

use axum_mvc::{Flash, Sessions, Submitted, View, Views, prelude::*};

const PAGE: &str = r#"<!doctype html>
<title>Book a table</title>
<p>{{ notice }}</p>
<form method="post">
  {% for name in ["email", "guests"] %}
  <p>
    <label>{{ name }} <input name="{{ name }}" value="{{ form.values[name] if form }}"></label>
    {{ form.errors[name] if form }}
  </p>
  {% endfor %}
  <button>Book</button>
</form>"#;

#[derive(Extract)]
struct Booking {
    #[request_param]
    #[valid(email)]
    email: String,
    #[request_param]
    #[valid(range(min = 1, max = 12))]
    guests: u8,
}

#[get_mapping("/")]
async fn show() -> View {
    View::new("book")
}

#[post_mapping("/")]
async fn book(mut form: Submitted<Booking>) -> Response {
    if form.value().is_some_and(|booking| booking.guests > 8) {
        form.reject("guests", "full", "must be at most 8 tonight");
    }
    let Some(Booking { email, guests }) = form.valid() else {
        return (StatusCode::BAD_REQUEST, View::new("book").with("form", form)).into_response();
    };
    let flash = Flash::new().with("notice", format!("A table for {guests}, for {email}."));
    (flash, LocalRedirect::to("/")).into_response()
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::bind("127.0.0.1:3000").await?;
    println!("Open http://127.0.0.1:3000");
    App::new()
        .routes(routes![show, book])
        .views(Views::new().template("book.html", PAGE))
        .sessions(Sessions::in_memory().secure(false))
        .serve(listener)
        .await
}
