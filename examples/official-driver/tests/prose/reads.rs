//! Retryable reads. Each test has the number that the specification gives it.

use mongodb::error::Result;
use serde_json::json;
use spec_runtime::{Deployment, server_test};

use crate::shared::{self, OVERLOADED};
use crate::watched::{Watched, fail_once};

#[server_test(min_version = "4.4", topology("single", "replicaset", "sharded"))]
#[tokio::test]
async fn test_1_a_cleared_pool_is_retried(server: &Deployment) -> Result<()> {
    shared::pool_cleared(server, "find", &[]).await
}

#[server_test(min_version = "4.4", topology("sharded"))]
#[tokio::test]
async fn test_2_1_the_retry_goes_to_another_router(server: &Deployment) -> Result<()> {
    shared::other_router(server, "find", &[]).await
}

#[server_test(min_version = "4.4", topology("sharded"))]
#[tokio::test]
async fn test_2_2_the_retry_goes_to_the_only_router(server: &Deployment) -> Result<()> {
    shared::same_router(server, "find", json!({ "errorCode": 6 })).await
}

/// Whether a read that the primary refuses with `labels` is retried there, and not on a secondary.
async fn stays_on_the_primary(server: &Deployment, options: &str, labels: &[&str]) -> bool {
    let members = server.hosts().len();
    assert!(members > 1, "this needs a secondary; add `--members 3`");
    let uri = format!("{}&readPreference=primaryPreferred{options}", server.uri());
    let client = Watched::new("find", &uri, members).await.unwrap();
    let _fault =
        server.fail_point(fail_once("find", json!({ "errorCode": 6, "errorLabels": labels })));
    client.run().await.unwrap();
    client.retried_on_the_same_server(true)
}

#[server_test(min_version = "4.4", topology("replicaset"))]
#[tokio::test]
#[ignore = "needs `--members 3`"]
async fn test_3_1_an_overloaded_member_is_avoided_on_request(server: &Deployment) {
    assert!(!stays_on_the_primary(server, "&enableOverloadRetargeting=true", &OVERLOADED).await);
}

#[server_test(min_version = "4.4", topology("replicaset"))]
#[tokio::test]
#[ignore = "needs `--members 3`"]
async fn test_3_2_another_error_stays_on_its_member(server: &Deployment) {
    assert!(stays_on_the_primary(server, "", &["RetryableError"]).await);
}

#[server_test(min_version = "4.4", topology("replicaset"))]
#[tokio::test]
#[ignore = "needs `--members 3`"]
async fn test_3_3_an_overloaded_member_is_kept_by_default(server: &Deployment) {
    assert!(stays_on_the_primary(server, "", &OVERLOADED).await);
}

#[server_test(min_version = "4.4")]
#[tokio::test]
async fn test_4_an_overload_raises_the_number_of_retries(server: &Deployment) -> Result<()> {
    shared::most_retries_after_overload(server, "find", &["RetryableError"]).await
}
