//! The nodes through which a cluster is reached.
//!
//! The nodes that the application named may be the very ones that have failed. So each new
//! connection asks for all the nodes, for its successor to fall back on.

use std::sync::Arc;

use arc_swap::ArcSwap;
use redis::{
    ConnectionInfo, FromRedisValue, RedisResult, Value, cluster_async::ClusterConnection, cmd,
};

use super::settings::{Address, Settings};

/// The masters and replicas, as the cluster last listed them.
#[derive(Default)]
pub(super) struct KnownNodes(ArcSwap<Vec<Address>>);

impl KnownNodes {
    pub(super) async fn connect(
        self: Arc<Self>,
        settings: &Settings,
    ) -> RedisResult<ClusterConnection> {
        let (named, known) = (settings.servers.nodes(), self.0.load_full());
        let connection = match connect_through(settings, named.to_vec()).await {
            Err(_) if !known.is_empty() => {
                let nodes = known.iter().map(|address| address.clone().of(named[0].clone()));
                connect_through(settings, nodes.collect()).await?
            }
            opened => opened?,
        };
        tokio::spawn(self.learn(connection.clone()));
        Ok(connection)
    }

    /// Without an answer, the earlier list stays.
    async fn learn(self: Arc<Self>, mut connection: ClusterConnection) {
        let ranges = cmd("CLUSTER").arg("SLOTS").query_async(&mut connection).await;
        let ranges: Vec<Vec<Value>> = ranges.unwrap_or_default();
        // A range is its first slot, its last, and the nodes that hold it.
        let mut nodes: Vec<_> =
            ranges.iter().flat_map(|range| range.iter().skip(2)).filter_map(address).collect();
        nodes.sort();
        nodes.dedup();
        if !nodes.is_empty() {
            self.0.store(Arc::new(nodes));
        }
    }
}

async fn connect_through(
    settings: &Settings,
    nodes: Vec<ConnectionInfo>,
) -> RedisResult<ClusterConnection> {
    settings.cluster_client(nodes)?.get_async_connection().await
}

/// A node that does not know its own host gives none, an empty one, or `?`.
fn address(node: &Value) -> Option<Address> {
    let [host, port, ..] = node.as_sequence()? else { return None };
    let host = String::from_redis_value_ref(host).ok()?;
    let port = u16::from_redis_value_ref(port).ok()?;
    (!matches!(&*host, "" | "?")).then_some(Address(host, port))
}
