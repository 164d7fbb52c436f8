//! Certificates that an application gives in PEM, for the library's TLS clients.

use rustls::{
    RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};

use crate::error::ConfigError;

pub(crate) fn read(pem: &[u8]) -> Result<Vec<CertificateDer<'static>>, ConfigError> {
    let all = CertificateDer::pem_slice_iter(pem).collect::<Result<Vec<_>, _>>().ok();
    all.filter(|all| !all.is_empty()).ok_or_else(|| {
        ConfigError("this is no certificate in PEM; give the file's content, not its name".into())
    })
}

pub(crate) fn roots(pem: &[u8]) -> Result<RootCertStore, ConfigError> {
    let mut roots = RootCertStore::empty();
    for certificate in read(pem)? {
        roots
            .add(certificate)
            .map_err(|error| ConfigError(format!("a root certificate cannot be used: {error}")))?;
    }
    Ok(roots)
}
