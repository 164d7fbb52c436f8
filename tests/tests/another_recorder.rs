//! A process has one recorder of metrics, so this test has a process of its own.

use axum_mvc::{Access, App, metrics};

#[test]
fn prometheus_beside_another_recorder_is_a_build_error() {
    metrics::set_global_recorder(metrics::NoopRecorder).unwrap();
    let error = App::new().prometheus(Access::Public).build().unwrap_err().to_string();
    assert!(error.contains("another recorder") && error.contains(file!()), "{error}");
}
