//! A certificate authority that lasts for one test.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

pub struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    pub fn new() -> Self {
        let mut settings = CertificateParams::default();
        settings.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        settings.distinguished_name.push(DnType::CommonName, "a test's authority");
        Self(CertifiedIssuer::self_signed(settings, KeyPair::generate().unwrap()).unwrap())
    }

    pub fn pem(&self) -> String {
        self.0.pem()
    }

    /// A certificate for this name or address, and its key, in PEM.
    pub fn issue(&self, name: &str) -> (String, String) {
        let (settings, key) =
            (CertificateParams::new([name.to_owned()]), KeyPair::generate().unwrap());
        (settings.unwrap().signed_by(&key, &self.0).unwrap().pem(), key.serialize_pem())
    }
}
