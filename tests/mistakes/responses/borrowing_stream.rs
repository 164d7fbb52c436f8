use std::convert::Infallible;

use axum::response::sse::{Event, Sse};
use axum_mvc::prelude::*;
use futures_util::{Stream, stream};

struct Feed(String);

#[controller]
impl Feed {
    #[get_mapping("/events")]
    fn events(&self) -> Sse<impl Stream<Item = Result<Event, Infallible>> + '_> {
        Sse::new(stream::iter([Ok(Event::default().data(&self.0))]))
    }
}

fn main() {}
