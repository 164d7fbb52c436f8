//! Interceptors, errors, views and sessions.
