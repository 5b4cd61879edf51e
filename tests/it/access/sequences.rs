//! Random sequences of steps, after each of which the platform must agree with the model.
//!
//! `ACCESS_SEEDS=100..200` tries other sequences.

use std::ops::Range;

use driftstack_tests::{TestPlatform, eventually};
use futures_util::future::join_all;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::model::{Model, TEAMS};
use super::steps::Step;
use super::world::World;

const SEEDS: Range<u64> = 0..2;
const STEPS: usize = 60;

#[tokio::test]
async fn every_credential_reaches_exactly_what_the_model_says() {
    let settings = "outbound.allow_private_targets = true\naccounts.default_tier = 'enterprise'";
    let platform = TestPlatform::with_settings(settings).await;
    let seeds = std::env::var("ACCESS_SEEDS").map_or(SEEDS, |range| {
        let (start, end) = range.split_once("..").unwrap();
        start.parse().unwrap()..end.parse().unwrap()
    });
    for seed in seeds {
        let (mut model, mut random) = (Model::new(), StdRng::seed_from_u64(seed));
        let mut world = World::new(&platform, seed).await;
        for number in 0..STEPS {
            let step = Step::choose(&mut random, &model);
            let (expected, outcome) = (model.after(step), world.take(step, &model).await);
            // A failure shows the steps that led to it.
            println!("seed {seed}, step {number}: {step:?}, allowed: {}", expected.is_some());
            assert_eq!(outcome.is_ok(), expected.is_some(), "{outcome:?}");
            model = expected.unwrap_or(model);
            compare(&world, &model).await;
        }
    }
}

async fn compare(world: &World<'_>, model: &Model) {
    join_all(model.credentials.iter().enumerate().map(async |(number, credential)| {
        for team in 0..TEAMS {
            let reach = world.reach(number, team).await;
            assert_eq!(reach, model.reach(number, team), "{credential:?} on team {team}");
        }
        assert_eq!(world.is_holder(number).await, model.is_holder(number), "{credential:?}");
    }))
    .await;
    for (number, provider) in model.providers.iter().enumerate() {
        let enabled = world.provider_is_enabled(provider.team, number).await;
        assert_eq!(enabled, provider.enabled, "provider {number}");
    }
    // Another service pauses these, and on a busy machine the answer may not wait for it.
    for (number, endpoint) in model.endpoints.iter().enumerate() {
        eventually(async || {
            let active = world.endpoint_is_active(endpoint.team, number).await;
            assert!(active || !endpoint.active, "endpoint {number} was paused for no reason");
            (active == endpoint.active).then_some(())
        })
        .await;
    }
}
