//! The tests that the two specifications word alike, for a `command` and its retryable `labels`.

use mongodb::error::Result;
use mongodb::event::cmap::{CmapEvent, ConnectionCheckoutFailedReason};
use serde_json::{Value, json};
use spec_runtime::{Deployment, FailPointGuard};

use crate::watched::{Watched, code, fail, fail_once};

pub(crate) const OVERLOADED: [&str; 2] = ["RetryableError", "SystemOverloadedError"];
/// `MAX_RETRIES` in the specification of client backpressure.
const MAX_RETRIES: usize = 2;

pub(crate) async fn pool_cleared(
    server: &Deployment,
    command: &'static str,
    labels: &[&str],
) -> Result<()> {
    let client = Watched::new(command, &format!("{}&maxPoolSize=1", server.uri()), 1).await?;
    let data = json!({ "errorCode": 91, "blockConnection": true, "blockTimeMS": 1000, "errorLabels": labels });
    let _fault = server.fail_point(fail_once(command, data));
    tokio::try_join!(client.run(), client.run())?;

    let step = |event: &CmapEvent| match event {
        CmapEvent::ConnectionCheckedOut(_) => Some("checked out"),
        CmapEvent::PoolCleared(_) => Some("cleared"),
        CmapEvent::ConnectionCheckoutFailed(failed) => {
            assert_eq!(failed.reason, ConnectionCheckoutFailedReason::ConnectionError);
            Some("check-out failed")
        }
        _ => None,
    };
    let steps: Vec<_> = client.seen.lock().unwrap().pool.iter().filter_map(step).take(3).collect();
    assert_eq!(steps, ["checked out", "cleared", "check-out failed"]);
    assert_eq!(client.attempts().len(), 3);
    Ok(())
}

pub(crate) async fn other_router(
    server: &Deployment,
    command: &'static str,
    labels: &[&str],
) -> Result<()> {
    let client = Watched::new(command, &server.uri_with_every_router(), 2).await?;
    let fail_point = fail_once(command, json!({ "errorCode": 6, "errorLabels": labels }));
    let faults = Vec::from_iter(
        server.hosts().iter().map(|router| server.fail_point_on(router, fail_point.clone())),
    );
    assert_eq!(client.run().await.map_err(|error| code(&error)), Err(6));
    assert!(!client.retried_on_the_same_server(false));
    assert_eq!(faults.iter().map(FailPointGuard::times_entered).sum::<u64>(), 2);
    Ok(())
}

pub(crate) async fn same_router(
    server: &Deployment,
    command: &'static str,
    data: Value,
) -> Result<()> {
    let client = Watched::new(command, server.uri(), 1).await?;
    let _fault = server.fail_point(fail_once(command, data));
    client.run().await?;
    assert!(client.retried_on_the_same_server(true));
    Ok(())
}

pub(crate) async fn most_retries_after_overload(
    server: &Deployment,
    command: &'static str,
    labels: &[&str],
) -> Result<()> {
    let client = Watched::new(command, server.uri(), 1).await?;
    let first = fail_once(command, json!({ "errorCode": 91, "errorLabels": OVERLOADED }));
    let second =
        fail(command, json!("alwaysOn"), json!({ "errorCode": 91, "errorLabels": labels }));
    assert_eq!(
        client.run_under(server, first, second).await.map_err(|error| code(&error)),
        Err(91)
    );
    assert_eq!(client.attempts().len(), MAX_RETRIES + 1);
    Ok(())
}
