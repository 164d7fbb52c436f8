//! What a [`Description`] is told of the bodies of requests and responses.

use axum::http::StatusCode;

use super::Description;

#[derive(Clone)]
#[cfg_attr(not(feature = "openapi"), allow(dead_code))]
pub(crate) struct DescribedBody {
    pub(crate) media: String,
    #[cfg(feature = "openapi")]
    pub(crate) schema: Option<super::SchemaFn>,
}

impl DescribedBody {
    fn open(media: impl Into<String>) -> Self {
        Self {
            media: media.into(),
            #[cfg(feature = "openapi")]
            schema: None,
        }
    }

    #[cfg(feature = "openapi")]
    fn of<T: schemars::JsonSchema>(media: impl Into<String>) -> Self {
        Self { media: media.into(), schema: Some(schemars::SchemaGenerator::subschema_for::<T>) }
    }
}

impl Description {
    /// Says that the route can answer with this status and a body of this media type. Call it once
    /// for each media type.
    pub fn response_body(
        &mut self,
        status: StatusCode,
        media_type: impl Into<String>,
    ) -> &mut Self {
        self.response_bodies.push((status, DescribedBody::open(media_type)));
        self
    }

    /// As [`response_body`](Self::response_body), for a body that is a serialised `T`.
    #[cfg(feature = "openapi")]
    pub fn response_schema<T: schemars::JsonSchema>(
        &mut self,
        status: StatusCode,
        media_type: impl Into<String>,
    ) -> &mut Self {
        self.response_bodies.push((status, DescribedBody::of::<T>(media_type)));
        self
    }

    /// Says that a request has a body of this media type. Call it once for each media type.
    pub fn request_body(&mut self, media_type: impl Into<String>) -> &mut Self {
        self.request_bodies.push(DescribedBody::open(media_type));
        self
    }

    /// As [`request_body`](Self::request_body), for a body that is read as a `T`.
    #[cfg(feature = "openapi")]
    pub fn request_schema<T: schemars::JsonSchema>(
        &mut self,
        media_type: impl Into<String>,
    ) -> &mut Self {
        self.request_bodies.push(DescribedBody::of::<T>(media_type));
        self
    }
}
