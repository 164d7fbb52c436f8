use std::{fmt, fs, io, path::Path, sync::Arc};

use axum::body::Bytes;
use tempfile::TempPath;
use tokio::io::AsyncRead;

/// A file from a multipart form. A large one is in a temporary file, which is removed when the
/// request has ended and the last clone is dropped.
///
/// ```
/// use axum_mvc::prelude::*;
///
/// #[post_mapping("/photos")]
/// async fn upload(#[request_part] photo: UploadedFile) -> std::io::Result<String> {
///     photo.save_to(std::env::temp_dir().join("latest-photo")).await?;
///     Ok(format!("{} bytes", photo.len()))
/// }
/// ```
#[derive(Clone)]
pub struct UploadedFile(pub(super) Arc<Upload>);

pub(super) struct Upload {
    pub(super) file_name: String,
    pub(super) content_type: Option<String>,
    pub(super) len: u64,
    pub(super) content: Content,
}

pub(super) enum Content {
    Memory(Bytes),
    Disk(TempPath),
}

impl UploadedFile {
    /// The name that the client gave, without any folder. It may be empty, and the client chose
    /// it: do not make a path of it unchecked.
    pub fn file_name(&self) -> &str {
        &self.0.file_name
    }

    /// The media type that the client claims.
    pub fn content_type(&self) -> Option<&str> {
        self.0.content_type.as_deref()
    }

    /// The size in bytes.
    pub fn len(&self) -> u64 {
        self.0.len
    }

    /// Whether the file has no content.
    pub fn is_empty(&self) -> bool {
        self.0.len == 0
    }

    /// The whole content, in memory.
    ///
    /// # Errors
    /// If the temporary file cannot be read.
    pub async fn bytes(&self) -> io::Result<Bytes> {
        match &self.0.content {
            Content::Memory(bytes) => Ok(bytes.clone()),
            Content::Disk(path) => tokio::fs::read(path).await.map(Bytes::from),
        }
    }

    /// The content, to read piece by piece.
    ///
    /// # Errors
    /// If the temporary file cannot be opened.
    pub async fn reader(&self) -> io::Result<impl AsyncRead + Send + Unpin + use<>> {
        let reader: Box<dyn AsyncRead + Send + Unpin> = match &self.0.content {
            Content::Memory(bytes) => Box::new(io::Cursor::new(bytes.clone())),
            Content::Disk(path) => Box::new(tokio::fs::File::open(path).await?),
        };
        Ok(reader)
    }

    /// Copies the content to a file, which is replaced if it exists.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub async fn save_to(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let (upload, path) = (self.0.clone(), path.as_ref().to_owned());
        let save = move || match &upload.content {
            Content::Memory(bytes) => fs::write(path, bytes),
            // `fs::copy` would pass on the temporary file's owner-only permissions.
            Content::Disk(source) => {
                io::copy(&mut fs::File::open(source)?, &mut fs::File::create(path)?).map(drop)
            }
        };
        tokio::task::spawn_blocking(save).await?
    }
}

impl fmt::Debug for UploadedFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UploadedFile")
            .field("file_name", &self.file_name())
            .field("len", &self.len())
            .finish()
    }
}
