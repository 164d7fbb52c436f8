//! Access attributes on functions that are no handlers, whatever their shape.

use axum_mvc::prelude::*;

use super::{assert_needs, client, token};

type Answer<T> = Result<T, AccessDenied>;

#[secured("read")]
fn with_items() -> Answer<u8> {
    #![allow(unused_variables)]
    const ONE: u8 = 1;
    let unused = 2;
    Ok(ONE)
}

#[rustfmt::skip]
#[post_authorize(|_| principal.has_permission("read"))]
async fn on_one_line() -> Answer<u8> { std::future::ready(Ok(1)).await }

#[secured("read")]
fn opaque<T: Copy>(item: T) -> Answer<impl Iterator<Item = T>> {
    Ok([item].into_iter())
}

trait Source {
    fn read(&self) -> Answer<&str>;
}

struct Disk(String);

impl Source for Disk {
    #[post_authorize(|text| *text == self.0 && principal.has_permission("read"))]
    fn read(&self) -> Answer<&str> {
        Ok(&self.0)
    }
}

struct Shapes(Disk);

#[controller]
impl Shapes {
    #[get_mapping("/{shape}")]
    async fn call(&self, #[path_variable] shape: &str) -> Answer<()> {
        match shape {
            "items" => with_items().map(drop),
            "line" => on_one_line().await.map(drop),
            "opaque" => opaque(1).map(drop),
            "trait" => self.0.read().map(drop),
            _ => self.helper().map(drop),
        }
    }

    #[cfg_attr(test, secured("read"))]
    fn helper(&self) -> Answer<usize> {
        Ok(self.0.0.len())
    }
}

#[tokio::test]
async fn a_function_of_any_shape_is_guarded() {
    let client = client(App::new().controller(Shapes(Disk("text".into()))));
    for path in ["/items", "/line", "/opaque", "/trait", "/helper"] {
        assert_needs(&client, path, "read").await;
    }
}

#[pre_authorize(caller + refuse == 2)]
#[post_authorize(|value| *value == result)]
fn locals(caller: u8, refuse: u8, mut result: String) -> Answer<String> {
    if result == "early" {
        return Ok("another".into());
    }
    result.truncate(usize::from(caller + refuse));
    Ok(result)
}

#[tokio::test]
async fn a_guard_sees_arguments_as_given_and_every_return() {
    #[get_mapping("/{caller}/{text}")]
    fn call(#[path_variable] caller: u8, #[path_variable] text: String) -> Answer<String> {
        locals(caller, 1, text)
    }

    let client = client(App::new().routes(routes![call]));
    let get = |path| client.get(path).bearer(&token(&[]));
    assert_eq!(get("/1/ab").await.ok(), "ab");
    for path in ["/2/ab", "/1/abc", "/1/early"] {
        get(path).await.is(403);
    }
}
