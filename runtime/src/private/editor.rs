//! What the macros' hints name inside an editor. No compiled program uses it.
//!
//! The fields of each struct are the words that may stand in one place of an attribute. An editor
//! offers them there, and shows their documentation.

use crate::probe::Rank0;

pub fn any<T>() -> T {
    unreachable!("hints are read by an editor, and never run")
}

pub fn value_of<T>(_: Rank0<T>) -> &'static mut T {
    any()
}

/// The type of every field.
pub struct Word;

macro_rules! words {
    ($($name:ident { $($(#[$doc:meta])* $word:ident)* })*) => {$(
        #[allow(non_snake_case)]
        pub struct $name { $($(#[$doc])* pub $word: Word),* }
    )*};
}

macro_rules! mappings {
    ($($name:ident { $($own:tt)* })*) => {
        words! {$($name {
            $($own)*
            /// What the query must hold: `params = "q"`, `"!q"`, `"q=1"`, or a list of these.
            params
            /// What the headers must hold: `headers = "x-version=2"`, or a list.
            headers
            /// The media types of the bodies that it takes: `consumes = "application/json"`.
            consumes
            /// The media types that it answers with, matched against `Accept`: `produces = "text/csv"`.
            produces
            /// The hosts that it serves: `host = "{tenant}.example.com"`.
            host
            /// The type of the state, for extractors that need one: `state = AppState`.
            state
            /// Its tags in OpenAPI: `tag = "Notes"`, or a list.
            tag
            /// Leaves it out of the OpenAPI document.
            hidden
            /// Which of the error type's statuses OpenAPI lists: `errors = [404, 409]`.
            errors
        })*}
    };
}

mappings! {
    Controller {
        /// The HTTP methods of its handlers: `method = GET`, or a list.
        method
    }
    RequestMapping {
        /// The HTTP methods that it answers: `method = GET`, or a list.
        method
        /// The operation's id in OpenAPI, and its name in `url_for`: `name = "show_note"`.
        name
    }
    Mapping {
        /// The operation's id in OpenAPI, and its name in `url_for`: `name = "show_note"`.
        name
    }
}

macro_rules! named_values {
    ($($name:ident { $($own:tt)* })*) => {
        words! {$($name {
            $($own)*
            /// The value when none is sent: `default = 1`. Alone, it uses `Default`.
            default
            /// Parses the text with a function of yours: `with = str::parse::<Colour>`.
            with
            /// Reads a date or a time in this format: `format = "%d.%m.%Y"`.
            format
            /// Makes a list of one value: `split = ","`.
            split
            /// Binds all names at once, to the fields of a struct or to a map.
            flatten
        })*}
    };
}

named_values! {
    Named {}
    MatrixVariable {
        /// The path variable whose segment has the value: `of = "car"`.
        of
    }
}

words! {
    Parameter {
        /// Binds a variable of the path or the host: `#[path_variable] id: u64` for `/notes/{id}`.
        /// For another name than the parameter's, write `#[path_variable("id")]`.
        path_variable
        /// Binds a value of the query, of a form, or of a multipart text field:
        /// `#[request_param] page: u32`. An `Option` may be absent, and a `Vec` takes repeats.
        request_param
        /// Binds a header: `#[request_header] user_agent: &str` reads `User-Agent`.
        request_header
        /// Binds a cookie: `#[cookie_value] theme: Option<String>`.
        cookie_value
        /// Binds a `;name=value` of a variable segment of the path.
        matrix_variable
        /// Binds the body: JSON or a form, or a `String` or `Bytes` as it is.
        request_body
        /// Binds a part of a multipart body: an `UploadedFile`, a list of them, or JSON.
        request_part
        /// Gives a value that the server left on the request, by name or by an `AttributeKey`.
        request_attribute
        /// Gives a value in the session.
        session_attribute
        /// Gives what a model method returned.
        model_attribute
        /// Gives the caller: `T`, `&T`, or an `Option` of either. A caller of another type is a 403.
        auth_user
        /// Gives what an `ArgumentResolver` makes: `#[resolve(MyResolver)]`.
        resolve
        /// Checks the value: by its type's own rules, or by those given, as in
        /// `#[valid(length(max = 80))]`.
        valid
    }
    Valid {
        /// Bounds the length of a text or a list: `length(min = 1, max = 80)`.
        length
        /// Bounds a number: `range(min = 1, max = 100)`.
        range
        /// A regex that the whole text must match: `pattern = "[a-z]+"`.
        pattern
        /// The text must be an e-mail address.
        email
        /// Checks with a function of yours: `custom = is_free`.
        custom
        /// What garde's rules of the type are given: `context = self.limits`.
        context
        /// The code of the faults, in place of the rule's own: `code = "too_long"`.
        code
        /// The message of the faults, in place of the rule's own: `message = "is too long"`.
        message
    }
    Bounds {
        /// The least that is allowed.
        min
        /// The most that is allowed.
        max
    }
    Secured {
        /// The caller needs this permission: `permission = "delete_note"`, or the string alone.
        permission
        /// The caller needs this role: `role = "admin"`.
        role
        /// The caller must come through this authenticator: `via = "api_key"`.
        via
        /// One of these rules is enough: `any("delete_note", role = "admin")`.
        any
        /// Each of these rules must hold: `all("read", "export")`.
        all
    }
    PermitAll {
        /// The caller is not even looked for.
        anonymous
    }
    IpRestricted {
        /// The addresses given to `App::ip_list` under this name: `list = "office"`.
        list
    }
    Authorize {
        /// The detail of the 403: `message = "this is not your note"`.
        message
    }
    ControllerAdvice {
        /// The controllers that it applies to, in place of all: `controllers = [Notes, Users]`.
        controllers
    }
    ModelAttribute {
        /// How often the method runs: `scope = request` or `scope = session`.
        scope
    }
    Scope {
        /// Before each handler.
        request
        /// Once in a session.
        session
    }
    Method { GET HEAD POST PUT PATCH DELETE OPTIONS TRACE CONNECT QUERY }
}
