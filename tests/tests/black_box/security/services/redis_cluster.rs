//! Redis Cluster.

use std::time::Duration;

use axum_mvc::RedisStore;
use futures_util::future::join_all;
use tokio::time::timeout;

use super::{
    redis_acl::{as_user, user},
    redis_server::Redis,
    replica::*,
};

async fn node() -> Redis {
    let settings = "cluster-enabled yes\ncluster-port BUS_PORT\ncluster-node-timeout 3000\n";
    Redis::with(&(user("+cluster|slots +asking +ping") + settings)).await
}

async fn join(node: &Redis, known: &Redis) {
    node.ask(&format!("CLUSTER MEET 127.0.0.1 {} {}", known.port, known.bus_port)).await;
}

async fn three_masters() -> Vec<Redis> {
    let nodes = join_all([node(), node(), node()]).await;
    for (index, slots) in ["0 5460", "5461 10922", "10923 16383"].iter().enumerate() {
        nodes[index].ask(&format!("CLUSTER ADDSLOTSRANGE {slots}")).await;
        nodes[index].ask(&format!("CLUSTER SET-CONFIG-EPOCH {}", index + 1)).await;
    }
    for (one, other) in [(0, 1), (0, 2), (1, 2)] {
        join(&nodes[one], &nodes[other]).await;
    }
    for node in &nodes {
        node.says("CLUSTER INFO", "cluster_state:ok").await;
    }
    nodes
}

/// A replica of the first master, which all the nodes know as such.
async fn standby(nodes: &[Redis]) -> Redis {
    let (standby, master) = (node().await, nodes[0].ask("CLUSTER MYID").await);
    for node in nodes {
        join(&standby, node).await;
    }
    standby.says(&format!("CLUSTER REPLICATE {master}"), "OK").await;
    for node in nodes {
        node.says("CLUSTER NODES", &format!("slave {master}")).await;
    }
    standby
}

fn store(nodes: &[Redis]) -> RedisStore {
    RedisStore::cluster(nodes.iter().map(|node| as_user(&node.url())), "app").unwrap()
}

/// Enough for every master to hold some.
async fn many_credentials(replica: &Replica) -> Vec<Credential> {
    let mut credentials = Vec::new();
    for index in 0..10 {
        credentials.extend(replica.credentials(&format!("user {index}")).await);
    }
    credentials
}

async fn one_master() -> Redis {
    let node = node().await;
    node.ask("CLUSTER ADDSLOTSRANGE 0 16383").await;
    node.says("CLUSTER INFO", "cluster_state:ok").await;
    node
}

#[tokio::test]
async fn a_cluster_of_one_node_works_by_its_url() {
    let node = one_master().await;
    let replica = Replica::on(node.store("app"));
    replica.judges(&replica.credentials("ada").await).await;
}

/// As with an address that follows the master, and lags behind a failover.
#[tokio::test]
async fn a_user_who_may_not_list_the_nodes_is_served_again_after_a_redirect() {
    let nodes = [one_master().await];
    let standby = standby(&nodes).await;
    let credentials = Replica::on(nodes[0].store("app")).credentials("ada").await;
    standby.catches_up_with(&nodes[0]).await;
    standby.ask("ACL SETUSER app -cluster|slots").await;
    let replica = Replica::on(RedisStore::new(&as_user(&standby.url()), "app").unwrap());
    replica.is_unavailable(&credentials).await;
    standby.ask("CLUSTER FAILOVER TAKEOVER").await;
    replica.recovers(&credentials).await;
}

#[tokio::test]
async fn records_are_spread_over_three_masters_and_found_from_any() {
    let mut nodes = three_masters().await;
    let (listed, by_one_url) = (Replica::on(store(&nodes)), Replica::on(nodes[1].store("app")));
    let credentials = many_credentials(&listed).await;
    for node in &nodes {
        assert_ne!(node.ask("DBSIZE").await, "0");
    }
    listed.judges(&credentials).await;
    by_one_url.judges(&credentials).await;

    nodes[0].freeze().await;
    nodes[1].kill().await;
    nodes[2].kill().await;
    for replica in [listed, Replica::on(store(&nodes))] {
        replica.is_unavailable(&credentials).await;
    }
}

async fn survives(mishap: impl AsyncFnOnce(&mut Redis, &Redis)) {
    let mut nodes = three_masters().await;
    let (standby, replica) = (standby(&nodes).await, Replica::on(store(&nodes)));
    let credentials = many_credentials(&replica).await;
    let knows_one_node = Replica::on(store(&nodes[..1]));
    replica.judges(&credentials).await;
    knows_one_node.judges(&credentials).await;
    standby.catches_up_with(&nodes[0]).await;
    mishap(&mut nodes[0], &standby).await;
    replica.recovers(&credentials).await;
    standby.says("INFO replication", "role:master").await;
    replica.recovers(&credentials).await;
    replica.recovers(&replica.credentials("afterwards").await).await;
    let recovery = timeout(Duration::from_secs(60), knows_one_node.recovers(&credentials));
    recovery.await.expect("it looks for the cluster only at the node that failed");
}

#[tokio::test]
async fn a_master_is_killed() {
    survives(async |master, _| master.kill().await).await;
}

#[tokio::test]
async fn a_master_falls_silent() {
    survives(async |master, _| master.freeze().await).await;
}

#[tokio::test]
async fn a_failover_is_planned() {
    survives(async |_, standby| drop(standby.ask("CLUSTER FAILOVER").await)).await;
}
