#![cfg(unix)]

use std::{fs, net::TcpStream, time::Duration};

use axum_mvc_tests::certify;

use super::*;

impl Home {
    fn log_file(&self) -> fs::File {
        fs::File::create(self.0.path().join("log")).unwrap()
    }

    /// The whole log, once it has these words.
    fn logged(&self, words: &str) -> String {
        for _ in 0..3000 {
            let log = fs::read_to_string(self.0.path().join("log")).unwrap();
            if log.contains(words) {
                return log;
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        panic!("{words:?} was never logged");
    }
}

#[test]
fn half_a_tls_setting_or_a_bad_file_is_named() {
    let home = Home::new();
    certify(home.0.path(), "a");
    for (key, words) in [("", "set both TLS_CERT and TLS_KEY"), ("none.key", "`none.key`")] {
        let settings = [("PORT", "0"), ("TLS_CERT", "a.crt"), ("TLS_KEY", key)];
        let output = home.command().envs(settings).output().unwrap();
        assert!(!output.status.success());
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }
}

#[tokio::test]
async fn running_out_of_descriptors_is_logged_once_and_passes() {
    let home = Home::new();
    let mut command = Command::new("/bin/sh");
    command.args(["-c", "ulimit -n 64 && exec \"$0\"", env!("CARGO_BIN_EXE_staff")]);
    let staff = Process::start(command.env_clear().current_dir(&home.0).stderr(home.log_file()));
    let held: Vec<_> = (0..80).map(|_| TcpStream::connect(staff.address).unwrap()).collect();
    home.logged("cannot be accepted");
    tokio::time::sleep(Duration::from_millis(300)).await;
    drop(held);
    staff.client.get("/openapi.json").await.is(200);
    assert_eq!(home.logged("").matches("cannot be accepted").count(), 1);
}

#[cfg(feature = "services")]
mod services {
    use super::*;

    #[test]
    fn https_is_served_and_sighup_reloads_the_certificate() {
        let home = Home::new();
        let file = |name: &str| home.0.path().join(name);
        let (chain, key) = certify(home.0.path(), "site");
        certify(home.0.path(), "new");
        fs::copy(&chain, file("old.crt")).unwrap();
        let mut command = home.command();
        command.env_remove("STAFF_LOG").stderr(home.log_file());
        command.env("TLS_CERT", &chain).env("TLS_KEY", &key);
        let staff = Process::start(&mut command);
        let curl = |scheme: &str, trusted: &str| {
            let mut curl = Command::new("curl");
            curl.args(["--disable", "--noproxy", "*", "-o", "/dev/null", "--cacert"]);
            curl.arg(file(trusted)).args(["--write-out", "%{http_code} %{http_version}"]);
            let output = curl.arg(format!("{scheme}://{}/login", staff.address)).output();
            String::from_utf8(output.expect("run .ci/install").stdout).unwrap()
        };
        let before = home.logged("");
        assert_eq!(curl("http", "old.crt"), "400 1.1");
        assert_eq!(curl("https", "new.crt"), "000 0");
        assert_eq!(home.logged(""), before);

        fs::copy(file("new.key"), key).unwrap();
        staff.signal("HUP");
        assert!(home.logged("the old certificate stays in use").contains("site.key"));
        assert_eq!(curl("https", "old.crt"), "200 2");

        fs::copy(file("new.crt"), chain).unwrap();
        staff.signal("HUP");
        home.logged("the certificate is reloaded");
        assert_eq!(curl("https", "new.crt"), "200 2");
    }
}
