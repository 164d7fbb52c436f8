//! The controllers that random applications are made of. Each handler notes that it ran.

use std::sync::{Arc, Mutex};

use axum_mvc::{Identity, Login, Session, prelude::*};

pub type Log = Arc<Mutex<Vec<String>>>;

macro_rules! section {
    ($name:ident, $prefix:literal $(, #[$($rule:tt)*])*) => {
        struct $name(Log);

        #[controller($prefix)]
        $(#[$($rule)*])*
        impl $name {
            fn ran(&self, handler: &str) {
                self.0.lock().unwrap().push(format!("{}/{handler}", $prefix));
            }

            #[get_mapping("/open")]
            #[permit_all]
            fn open(&self) { self.ran("open") }

            #[get_mapping("/quiet")]
            #[permit_all(anonymous)]
            fn quiet(&self) { self.ran("quiet") }

            #[get_mapping("/plain")]
            fn plain(&self) { self.ran("plain") }

            #[post_mapping("/plain")]
            #[secured("write")]
            fn save(&self) { self.ran("save") }

            #[post_mapping("/send")]
            fn send(&self) { self.ran("send") }

            #[post_mapping("/hook")]
            #[permit_all(anonymous)]
            fn hook(&self) { self.ran("hook") }

            #[post_mapping("/cart")]
            #[permit_all]
            fn cart(&self, _session: Session) { self.ran("cart") }

            #[request_mapping("/theme", method = [GET, POST])]
            #[permit_all(anonymous)]
            fn theme(&self, #[session_attribute] _theme: Option<String>) { self.ran("theme") }

            #[request_mapping("/item/new", method = [GET, POST, OPTIONS])]
            #[secured(all("read", "write"))]
            fn draft(&self) { self.ran("draft") }

            #[get_mapping("/item/{id}")]
            #[secured(any(role = "viewer", "write"))]
            fn item(&self) { self.ran("item") }

            #[get_mapping("/key")]
            #[secured(via = "partner")]
            fn key(&self) { self.ran("key") }

            #[get_mapping("/own/{name}")]
            #[pre_authorize(name == principal.name())]
            fn own(&self, #[path_variable] name: String) { drop(name); self.ran("own") }

            #[get_mapping("/car/{car}")]
            fn car(&self, #[matrix_variable] _x: Option<String>) { self.ran("car") }

            #[get_mapping("/files/{*rest}")]
            fn files(&self) { self.ran("files") }
        }
    };
}

section!(Bare, "/bare");
section!(Public, "/public", #[permit_all]);
section!(Readers, "/readers", #[secured("read")]);
section!(Near, "/near", #[ip_restricted("192.0.2.0/24")]);

pub const SECTIONS: [&str; 4] = ["bare", "public", "readers", "near"];

pub fn add(app: App, section: &str, log: Log) -> App {
    match section {
        "bare" => app.controller(Bare(log)),
        "public" => app.controller(Public(log)),
        "readers" => app.controller(Readers(log)),
        _ => app.controller(Near(log)),
    }
}

/// Starts a session: a user's, or with no body a guest's.
#[post_mapping("/enter")]
#[permit_all(anonymous)]
pub async fn enter(
    login: Login,
    session: Session,
    #[request_body] user: Option<Identity>,
) -> Result<(), Exception> {
    match user {
        Some(user) => login.sign_in(&user).await,
        None => Ok(session.insert("cart", 1).await?),
    }
}

/// Refuses all that is in its scope.
pub struct Closed;

impl Interceptor for Closed {
    async fn pre_handle(&self, _: &mut Exchange) -> Result<Flow, Exception> {
        Err(Problem::new(StatusCode::FORBIDDEN).into())
    }
}
