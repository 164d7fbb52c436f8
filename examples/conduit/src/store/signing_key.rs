use super::Store;

impl Store {
    /// Made at the first start and kept, so that tokens outlive a restart.
    pub async fn signing_key(&self) -> anyhow::Result<Vec<u8>> {
        let mut fresh = [0; 32];
        getrandom::fill(&mut fresh)?;
        sqlx::query("INSERT OR IGNORE INTO signing_key VALUES (1, ?)")
            .bind(fresh.as_slice())
            .execute(&self.0)
            .await?;
        Ok(sqlx::query_scalar("SELECT secret FROM signing_key").fetch_one(&self.0).await?)
    }
}
