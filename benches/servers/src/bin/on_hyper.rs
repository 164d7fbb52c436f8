use std::convert::Infallible;

use http_body_util::Full;
use hyper::{
    Request, Response, StatusCode,
    body::{Bytes, Incoming},
    header::{CONTENT_TYPE, HeaderValue},
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::TokioIo;
use servers::{Employee, GREETING, Item, Paging};

fn answer(request: &Request<Incoming>) -> Result<(&'static str, Bytes), u16> {
    let header = |name| request.headers().get(name).and_then(|value| value.to_str().ok());
    let json = match request.uri().path().rsplit_once('/') {
        Some(("", "hello")) => return Ok(("text/plain; charset=utf-8", GREETING.into())),
        Some(("/items", id)) => {
            let Paging { page, size, sort } =
                serde_urlencoded::from_str(request.uri().query().unwrap_or(""))
                    .map_err(|_| 400_u16)?;
            let trace = header("x-trace").ok_or(400_u16)?.to_owned();
            serde_json::to_vec(&Item {
                id: id.parse().map_err(|_| 400_u16)?,
                page,
                size,
                sort,
                trace,
            })
        }
        Some(("/employees", id)) => {
            let reader = servers::authorize(header("authorization"))?.sub;
            serde_json::to_vec(&Employee {
                id: id.parse().map_err(|_| 400_u16)?,
                reader,
                request: servers::next_request_number(),
            })
        }
        _ => return Err(404),
    };
    Ok(("application/json", json.map_err(|_| 500_u16)?.into()))
}

async fn serve(request: Request<Incoming>) -> Result<Response<Full<Bytes>>, Infallible> {
    let mut response = Response::default();
    match answer(&request) {
        Ok((media, body)) => {
            response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(media));
            *response.body_mut() = body.into();
        }
        Err(status) => *response.status_mut() = StatusCode::from_u16(status).unwrap(),
    }
    Ok(response)
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> std::io::Result<()> {
    let listener = tokio::net::TcpListener::bind(servers::address()).await?;
    loop {
        let (stream, _) = listener.accept().await?;
        tokio::spawn(
            http1::Builder::new().serve_connection(TokioIo::new(stream), service_fn(serve)),
        );
    }
}
