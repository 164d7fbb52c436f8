use axum::http::header;
use axum_mvc::{Describe, Description, Source, prelude::*};

const LIMIT: u64 = 2 << 20;

#[derive(sqlx::FromRow)]
pub struct Photo {
    pub media_type: String,
    pub content: Vec<u8>,
}

impl Photo {
    /// The type is read off the content. The one that the client claims could make a script of it.
    pub async fn read(file: &UploadedFile) -> std::io::Result<Result<Self, BindErrors>> {
        let refused = |code, why| Ok(Err(BindErrors::new(Source::Part, "photo", why).code(code)));
        if file.len() > LIMIT {
            return refused("photo-size", "must be at most 2 MiB");
        }
        let content = file.bytes().await?;
        let media_type = match &*content {
            [0x89, b'P', b'N', b'G', ..] => "image/png",
            [0xFF, 0xD8, 0xFF, ..] => "image/jpeg",
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "image/webp",
            _ => return refused("photo-type", "must be a PNG, JPEG or WebP image"),
        };
        Ok(Ok(Self { media_type: media_type.into(), content: content.into() }))
    }
}

impl IntoResponse for Photo {
    fn into_response(self) -> Response {
        let headers = [
            (header::CONTENT_TYPE, self.media_type.as_str()),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            (header::CACHE_CONTROL, "private, no-cache"),
        ];
        (headers, self.content).into_response()
    }
}

impl Describe for Photo {
    fn describe_route(route: &mut Description) {
        for media_type in ["image/png", "image/jpeg", "image/webp"] {
            route.response_body(StatusCode::OK, media_type);
        }
    }
}
