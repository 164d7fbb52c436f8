//! The route table and OpenAPI.
