use axum_mvc::prelude::*;
use garde::Validate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Day;

#[derive(Extract, Default)]
pub struct Search {
    /// A part of the name or the email address.
    #[request_param]
    pub q: Option<String>,
    /// The department's exact name.
    #[request_param]
    pub department: Option<String>,
    #[request_param(flatten)]
    #[valid]
    pub hired: Option<Window>,
}

/// Both ends, or neither.
#[derive(Clone, Copy, Deserialize, JsonSchema, Validate)]
pub struct Window {
    /// Hired on or after this day. It needs `to`.
    #[garde(skip)]
    pub from: Day,
    /// Hired on or before this day. It needs `from`.
    #[garde(custom(not_before(self.from)))]
    pub to: Day,
}

fn not_before(from: Day) -> impl FnOnce(&Day, &()) -> garde::Result {
    move |to, ()| {
        if *to < from { Err(garde::Error::new("must not be before `from`")) } else { Ok(()) }
    }
}

#[derive(Clone, Copy, Extract)]
pub struct Paging {
    /// Counted from 1.
    #[request_param(default = 1)]
    #[valid(range(min = 1))]
    pub page: u32,
    #[request_param(default = 20)]
    #[valid(range(min = 1, max = 100))]
    pub size: u32,
}

impl Paging {
    pub fn offset(self) -> i64 {
        i64::from(self.page - 1) * i64::from(self.size)
    }

    pub fn of<T>(self, items: Vec<T>, total: i64) -> Page<T> {
        Page { items, total, page: self.page, size: self.size }
    }
}

/// One page of a longer list.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "PageOf{T}")]
pub struct Page<T> {
    pub items: Vec<T>,
    /// How many there are on all pages.
    pub total: i64,
    pub page: u32,
    pub size: u32,
}
