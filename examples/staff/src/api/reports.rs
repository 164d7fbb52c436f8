use axum_mvc::prelude::*;
use schemars::JsonSchema;
use serde::Serialize;

use crate::{
    model::{AuditEntry, Department, Employee, Page, Paging},
    store::{Store, StoreError},
};

pub struct Reports {
    pub store: Store,
}

#[derive(Serialize, JsonSchema)]
struct Headcount {
    headcount: i64,
}

#[controller("/api")]
impl Reports {
    /// The departments. The permission that this needs is a row of the URL rules.
    #[get_mapping("/departments")]
    #[secured]
    async fn departments(&self) -> Result<Vec<Department>, StoreError> {
        self.store.departments().await
    }

    /// The whole directory at once, for a client in the office's network.
    #[get_mapping("/export")]
    #[secured("export_employee")]
    #[ip_restricted(list = "office")]
    async fn export(&self) -> Result<Vec<Employee>, StoreError> {
        self.store.all_employees().await
    }

    /// How many are employed. The partner's API key opens this, and no user's token does.
    #[get_mapping("/partner/headcount")]
    #[secured(via = "partner")]
    async fn headcount(&self) -> Result<Headcount, StoreError> {
        let departments = self.store.departments().await?;
        Ok(Headcount { headcount: departments.iter().map(|one| one.headcount).sum() })
    }

    /// The audit trail, newest first.
    #[get_mapping("/audit")]
    #[secured("read_audit")]
    async fn audit(&self, paging: Paging) -> Result<Page<AuditEntry>, StoreError> {
        self.store.audit(paging).await
    }
}
