use std::{
    fs,
    path::{Path, PathBuf},
};

/// Writes a new certificate for loopback and its key, as `NAME.crt` and `NAME.key`.
pub fn certify(folder: &Path, name: &str) -> (PathBuf, PathBuf) {
    let made =
        rcgen::generate_simple_self_signed(["localhost".into(), "127.0.0.1".into()]).unwrap();
    let (chain, key) = (folder.join(format!("{name}.crt")), folder.join(format!("{name}.key")));
    fs::write(&chain, made.cert.pem()).unwrap();
    fs::write(&key, made.signing_key.serialize_pem()).unwrap();
    (chain, key)
}
