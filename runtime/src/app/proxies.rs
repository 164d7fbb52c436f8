//! The settings for an application behind a proxy.

use super::{App, Mistakes, Place};
use crate::exchange::{ForwardedHeader, Networks, PublicUrl};

impl App {
    /// Believes this header about the client's address, when it comes from these networks.
    #[track_caller]
    pub fn trusted_proxies(
        mut self,
        header: ForwardedHeader,
        networks: impl IntoIterator<Item: AsRef<str>>,
    ) -> Self {
        let networks = self.mistakes.keep(Place::here(), Networks::parse(networks));
        self.settings.proxies.networks = networks.unwrap_or_default();
        self.settings.proxies.tcp = Some(header);
        self
    }

    /// Believes this header about the client's address, when it comes over a Unix socket. The
    /// socket's file permissions then decide who is a proxy.
    pub fn trusted_unix_proxy(mut self, header: ForwardedHeader) -> Self {
        self.settings.proxies.unix = Some(header);
        self
    }

    /// Sets the URL at which clients reach the application, for [`Exchange::origin`](crate::Exchange::origin).
    /// A path in it is a prefix that a proxy takes off; redirects, links and OpenAPI put it back.
    ///
    /// ```
    /// axum_mvc::App::new().public_url("https://example.com/shop").build()?;
    /// # Ok::<(), axum_mvc::BuildError>(())
    /// ```
    #[track_caller]
    pub fn public_url(mut self, url: impl AsRef<str>) -> Self {
        self.settings.proxies.public_url =
            self.mistakes.keep(Place::here(), PublicUrl::parse(url.as_ref()));
        self
    }

    /// Takes the client's scheme from a trusted proxy's `X-Forwarded-Proto`, or from `proto` if its
    /// header is `Forwarded`. The proxy must set it on every request, or a client could.
    ///
    /// ```
    /// use axum_mvc::{App, ForwardedHeader};
    ///
    /// App::new()
    ///     .trusted_proxies(ForwardedHeader::XForwardedFor, ["10.0.0.0/8"])
    ///     .forwarded_scheme()
    ///     .build()?;
    /// # Ok::<(), axum_mvc::BuildError>(())
    /// ```
    #[track_caller]
    pub fn forwarded_scheme(mut self) -> Self {
        self.settings.proxies.reads_scheme = true;
        self.needs_proxy.push(("forwarded_scheme", Place::here()));
        self
    }

    /// Takes the client's host from a trusted proxy's `X-Forwarded-Host`, or from `host` if its
    /// header is `Forwarded`. The proxy must set it on every request, or a client could.
    #[track_caller]
    pub fn forwarded_host(mut self) -> Self {
        self.settings.proxies.reads_host = true;
        self.needs_proxy.push(("forwarded_host", Place::here()));
        self
    }

    /// Takes the prefix that a trusted proxy took off the path from its `X-Forwarded-Prefix`. The
    /// proxy must set it on every request, or a client could.
    #[track_caller]
    pub fn forwarded_prefix(mut self) -> Self {
        self.settings.proxies.reads_prefix = true;
        self.needs_proxy.push(("forwarded_prefix", Place::here()));
        self
    }

    pub(super) fn check_proxies(&self, mistakes: &mut Mistakes) {
        if self.settings.proxies.tcp.or(self.settings.proxies.unix).is_some() {
            return;
        }
        for (setting, place) in &self.needs_proxy {
            let remedy = "add App::trusted_proxies or App::trusted_unix_proxy";
            mistakes.add(*place, format!("{setting} has no proxy to believe; {remedy}"));
        }
    }
}
