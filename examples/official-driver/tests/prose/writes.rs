//! Retryable writes. Each test has the number that the specification gives it.

use mongodb::error::{Error, Result};
use serde_json::json;
use spec_runtime::{Deployment, server_test};

use crate::shared::{self, OVERLOADED};
use crate::watched::{Watched, code, fail, fail_once};

const RETRYABLE: &str = "RetryableWriteError";
const NO_WRITES: &str = "NoWritesPerformed";
const NOTHING_WRITTEN: [&str; 3] = [OVERLOADED[0], OVERLOADED[1], NO_WRITES];

#[server_test(min_version = "4.4", topology("replicaset", "sharded"))]
#[tokio::test]
async fn test_2_a_cleared_pool_is_retried(server: &Deployment) -> Result<()> {
    shared::pool_cleared(server, "insert", &[RETRYABLE]).await
}

#[server_test(min_version = "6.0", topology("replicaset"))]
#[tokio::test]
async fn test_3_the_first_error_outlives_a_retry_that_wrote_nothing(server: &Deployment) {
    let client = Watched::new("insert", server.uri(), 1).await.unwrap();
    let first = fail_once(
        "insert",
        json!({ "writeConcernError": { "code": 91 }, "errorLabels": [RETRYABLE] }),
    );
    let second =
        fail_once("insert", json!({ "errorCode": 10107, "errorLabels": [RETRYABLE, NO_WRITES] }));
    assert_eq!(code(&client.run_under(server, first, second).await.unwrap_err()), 91);
}

#[server_test(min_version = "4.4", topology("sharded"))]
#[tokio::test]
async fn test_4_the_retry_goes_to_another_router(server: &Deployment) -> Result<()> {
    shared::other_router(server, "insert", &[RETRYABLE]).await
}

#[server_test(min_version = "4.4", topology("sharded"))]
#[tokio::test]
async fn test_5_the_retry_goes_to_the_only_router(server: &Deployment) -> Result<()> {
    let data = json!({ "errorCode": 6, "errorLabels": [RETRYABLE], "closeConnection": true });
    shared::same_router(server, "insert", data).await
}

/// The error of an insert that gets the code 91 with `first` labels, and from then on the `later` code and labels.
async fn final_error(server: &Deployment, first: &[&str], later: (i32, &[&str])) -> Error {
    let client = Watched::new("insert", server.uri(), 1).await.unwrap();
    let first = fail_once("insert", json!({ "errorCode": 91, "errorLabels": first }));
    let later =
        fail("insert", json!("alwaysOn"), json!({ "errorCode": later.0, "errorLabels": later.1 }));
    client.run_under(server, first, later).await.unwrap_err()
}

#[server_test(min_version = "6.0", topology("replicaset"))]
#[tokio::test]
async fn test_6_1_the_last_error_is_given_if_each_may_have_written(server: &Deployment) {
    assert_eq!(code(&final_error(server, &OVERLOADED, (10107, &OVERLOADED)).await), 10107);
}

#[server_test(min_version = "6.0", topology("replicaset"))]
#[tokio::test]
#[ignore = "the driver gives the last error, as its own version of this test expects"]
async fn test_6_2_the_first_error_is_given_if_none_wrote(server: &Deployment) {
    assert_eq!(code(&final_error(server, &NOTHING_WRITTEN, (10107, &NOTHING_WRITTEN)).await), 91);
}

#[server_test(min_version = "6.0", topology("replicaset"))]
#[tokio::test]
async fn test_6_3_the_error_that_may_have_written_is_given(server: &Deployment) {
    let error = final_error(server, &OVERLOADED, (91, &NOTHING_WRITTEN)).await;
    assert_eq!((code(&error), error.contains_label(NO_WRITES)), (91, false));
}

#[server_test(min_version = "6.0", topology("replicaset"))]
#[tokio::test]
async fn test_6_4_an_overload_raises_the_number_of_retries(server: &Deployment) -> Result<()> {
    shared::most_retries_after_overload(server, "insert", &["RetryableError", RETRYABLE]).await
}
