//! Handlers of every kind can be linked to, from anywhere.

#![deny(warnings, missing_debug_implementations)]

use std::{borrow::Cow, marker::PhantomData};

use axum_mvc::{Link, link_to, prelude::*};
use serde::{Serialize, de::DeserializeOwned};

mod notes {
    use axum_mvc::prelude::*;

    #[derive(serde::Deserialize)]
    enum Private {}

    #[derive(Debug)]
    pub struct Notes;

    #[controller("/notes")]
    impl Notes {
        #[get_mapping("/{id}")]
        fn show(&self, #[path_variable] id: u32, #[request_param] _sort: Option<Private>) -> u32 {
            id
        }

        #[cfg(any())]
        #[get_mapping("/never")]
        fn either() {}

        #[cfg(test)]
        #[get_mapping("/always")]
        fn either() {}
    }

    #[get_mapping("/list")]
    pub fn list(#[request_param] _page: Option<u8>) {}

    pub mod list {}
}

trait Kind: Send + Sync + 'static {
    type Id: Serialize + DeserializeOwned + Send;
}

impl Kind for u8 {
    type Id = i64;
}

struct Table<K>(PhantomData<K>);

#[controller("/rows")]
impl<K: Kind> Table<K> {
    #[get_mapping("/{id}")]
    fn row(#[path_variable] id: K::Id, #[request_param] _note: Option<Cow<str>>) -> Link {
        link_to!(Self::row(id))
    }
}

#[get_mapping("/type")]
fn r#type(
    #[request_param] _q: Option<Cow<'_, str>>, #[request_param("größe")] _size: Option<u8>
) {
}

/// Only the prelude is imported by a glob, so these clash with nothing.
mod own_names {
    mod mine {
        pub struct Link;
        pub struct Created;

        macro_rules! own {
            () => {
                "mine"
            };
        }
        pub(crate) use own as link_to;
    }

    use axum_mvc::prelude::*;
    use mine::*;

    #[test]
    fn the_prelude_has_none_of_the_names_for_links() {
        let (Link, Created, _) = (Link, Created, App::new());
        assert_eq!(link_to!(), "mine");
    }
}

#[test]
fn a_private_method_with_a_private_type_is_linked_to_from_outside() {
    assert_eq!(link_to!(notes::Notes::show(id = 7)), "/notes/7");
    assert_eq!(link_to!(notes::Notes::either()), "/notes/always");
    assert_eq!(link_to!(notes::list(page = 2)), "/list?page=2");
    App::new()
        .controller(notes::Notes)
        .routes(routes![notes::list, r#type])
        .build()
        .map(drop)
        .unwrap();
}

#[test]
fn a_generic_controller_links_to_itself() {
    assert_eq!(Table::<u8>::row(-7, None), "/rows/-7");
    assert_eq!(link_to!(Table::<u8>::row(id = 1, note = Cow::from("x"))), "/rows/1?note=x");
}

#[test]
fn any_name_will_do() {
    let (draft, names, link) = (1, Cow::from("x"), 2);
    let made = link_to!(r#type(q = names, größe = draft + link));
    assert_eq!(made, "/type?q=x&gr%C3%B6%C3%9Fe=3");
}

#[tokio::test]
async fn a_value_may_be_awaited_in_a_task() {
    let task = tokio::spawn(async { link_to!(notes::list(page = async { 3 }.await)) });
    assert_eq!(task.await.unwrap(), "/list?page=3");
}
