//! Reading a form into the parameters.

use axum::http::{HeaderValue, Method, StatusCode, header};
use encoding_rs::{Encoding, UTF_8};
use mime::Mime;

use crate::{
    error::{Exception, Problem},
    exchange::{Exchange, Loaded, Parameters},
};

pub(super) enum FormKind {
    UrlEncoded,
    #[cfg(feature = "multipart")]
    Multipart,
}

impl Exchange {
    /// The values of the query and the form, to read or to change before they are bound. This
    /// reads a form's body, which stays available to the handler.
    ///
    /// # Errors
    /// A 400, 413 or 415 for a form that is malformed, past a limit or in an unknown charset.
    pub async fn parameters(&mut self) -> Result<&mut Parameters, Exception> {
        self.load_query()?;
        if self.has_unread_form() {
            let keep_raw = self.handler().map_or(true, |handler| handler.reads_raw_body);
            Box::pin(self.load_form(keep_raw)).await?;
        }
        Ok(&mut self.data.parameters)
    }

    pub(crate) fn has_unread_form(&self) -> bool {
        self.data.parameters.loaded != Loaded::QueryAndForm
            && !matches!(*self.method(), Method::GET | Method::HEAD)
            && self.form_kind().is_some()
    }

    pub(super) fn form_kind(&self) -> Option<FormKind> {
        let essence = self.header(header::CONTENT_TYPE)?.split(';').next()?.trim();
        #[cfg(feature = "multipart")]
        if essence.eq_ignore_ascii_case("multipart/form-data") {
            return Some(FormKind::Multipart);
        }
        essence
            .eq_ignore_ascii_case("application/x-www-form-urlencoded")
            .then_some(FormKind::UrlEncoded)
    }

    /// `keep_raw` asks for a multipart body's bytes to be kept too, for an axum extractor.
    #[cfg_attr(not(feature = "multipart"), allow(unused_variables))]
    pub(crate) async fn load_form(&mut self, keep_raw: bool) -> Result<(), Exception> {
        self.load_query()?;
        self.refuse_content_encoding()?;
        let mut parameters = self.data.parameters.clone();
        let from_query = parameters.len();
        match self.form_kind() {
            #[cfg(feature = "multipart")]
            Some(FormKind::Multipart) => {
                super::multipart::read(self, &mut parameters, keep_raw).await?
            }
            _ => {
                let charset = charset(self.content_type().as_ref())?.unwrap_or(UTF_8);
                let body = self.body().await?;
                parameters.parse(
                    &body,
                    Some(charset.output_encoding()),
                    &self.settings().limits,
                )?;
            }
        }
        parameters.supersede(from_query);
        parameters.loaded = Loaded::QueryAndForm;
        self.data.parameters = parameters;
        Ok(())
    }

    pub(crate) fn content_type(&self) -> Option<Mime> {
        parse_media_type(self.header(header::CONTENT_TYPE)?)
    }
}

/// HTTP allows space before a `;`, and a `;` with nothing after it; the `mime` crate does not.
pub(crate) fn parse_media_type(text: &str) -> Option<Mime> {
    text.parse().ok().or_else(|| {
        let pieces = text.split(';').map(str::trim).filter(|piece| !piece.is_empty());
        pieces.collect::<Vec<_>>().join(";").parse().ok()
    })
}

pub(super) fn charset(media: Option<&Mime>) -> Result<Option<&'static Encoding>, Problem> {
    let label = media.and_then(|media| media.get_param(mime::CHARSET));
    label.map(|label| charset_named(label.as_str().as_bytes())).transpose()
}

pub(super) fn charset_named(label: &[u8]) -> Result<&'static Encoding, Problem> {
    Encoding::for_label_no_replacement(label).ok_or_else(|| {
        Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
            .standard_detail("the declared charset is unknown; send UTF-8")
    })
}

pub(super) fn unsupported(accepted: &'static str) -> Exception {
    Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE)
        .standard_detail(format!("the Content-Type must be one of: {accepted}"))
        .header(header::ACCEPT, HeaderValue::from_static(accepted))
        .into()
}
