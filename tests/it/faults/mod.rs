//! Faults: the harness's short run, and each defence alone, where a run would meet it only by luck.

mod outbox;
mod stalls;

use std::time::Duration;

use driftstack_tests::faults::{self, Options};

#[tokio::test]
async fn nothing_acknowledged_is_lost_or_doubled_and_no_caller_hangs_whatever_breaks() {
    let options = Options { seed: 1, length: Duration::ZERO, programs: None };
    let report = faults::run(options).await.unwrap();
    println!("{report}");
    assert!(report.has_passed());
}
