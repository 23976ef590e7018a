//! The Monte Carlo engine: reproducibility, shards, resuming, and rates that are known.

use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tripolar_model::fast::Backend;
use tripolar_model::{Construction, Design, DesignSpec, EbN0, Metric, Trit, decode};
use tripolar_sim::montecarlo::{
    BLOCK_FRAMES, Channel, Counts, Event, Experiment, Messages, Plan, PmUpdate, Point, Settings,
    SettingsError, Shard, Stop, ci95,
};

fn db(db: f64) -> EbN0 {
    EbN0::from_db(db).unwrap()
}

fn small_design() -> Design {
    let mut spec = DesignSpec::new(32, 10);
    (spec.list_size, spec.crc) = (4, "crc6".parse().ok());
    spec.build().unwrap()
}

fn bit_accurate(design: Design) -> Experiment {
    Experiment::new(design, Settings::default()).unwrap()
}

fn settings(messages: Messages, channel: Channel) -> Settings {
    Settings {
        messages,
        channel,
        ..Settings::default()
    }
}

fn whole(stop: Stop) -> Plan {
    let shard = Shard::WHOLE;
    Plan { stop, shard }
}

fn until(event: Event, errors: u64, max_frames: u64) -> Plan {
    whole(Stop::Errors {
        event,
        errors,
        max_frames,
    })
}

fn finish(point: &Point, plan: &Plan, saved: Counts, threads: usize) -> Counts {
    let go_on = |_: &Counts| ControlFlow::Continue(());
    point.run(plan, saved, threads, go_on).unwrap()
}

fn count(point: &Point, frames: u64) -> Counts {
    finish(point, &whole(Stop::Frames(frames)), Counts::default(), 1)
}

/// Within four standard deviations, with `variance` as that of `expected` itself.
fn assert_rate(errors: u64, frames: u64, expected: f64, variance: f64) {
    let rate = errors as f64 / frames as f64;
    let deviation = (expected * (1.0 - expected) / frames as f64 + variance).sqrt();
    assert!(
        (rate - expected).abs() < 4.0 * deviation,
        "{rate}, not {expected}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(48)
    })]

    #[test]
    fn shards_and_resumed_runs_add_up_to_one_run(
        frames in 0..2000u64, shards in 1..20u64, pause in 0.0..1.0, seed: u64,
    ) {
        let experiment = bit_accurate(small_design());
        let point = experiment.point(db(3.0), seed);
        let (single, stop) = (count(&point, frames), Stop::Frames(frames));
        prop_assert_eq!(single.frames, frames);

        let mut sum = Counts::default();
        for index in 0..shards {
            let plan = Plan { stop, shard: Shard::new(index, shards).unwrap() };
            let part = finish(&point, &plan, Counts::default(), 1);
            prop_assert_eq!(part.frames, plan.frame_limit());
            sum += part;
        }
        prop_assert_eq!(sum, single);

        let saved = count(&point, (frames as f64 * pause) as u64);
        prop_assert_eq!(finish(&point, &whole(stop), saved, 3), single);
    }
}

#[test]
fn counts_depend_on_the_seed_and_not_on_threads_or_back_end() {
    let plan = until(Event::Pm, 300, 100_000);
    for (messages, channel) in [
        (Messages::Ternary, Channel::Ternary),
        (Messages::MinSum, Channel::Ternary),
        (Messages::Exact, Channel::Awgn),
    ] {
        let experiment = Experiment::new(small_design(), settings(messages, channel)).unwrap();
        let run = |experiment: &Experiment, seed, threads| {
            finish(
                &experiment.point(db(3.0), seed),
                &plan,
                Counts::default(),
                threads,
            )
        };
        let expected = run(&experiment, 1, 1);
        assert_ne!(run(&experiment, 2, 1), expected);
        for (backend, threads) in Backend::available().into_iter().zip([2, 7, 0]) {
            assert_eq!(
                run(&experiment.clone().with_backend(backend), 1, threads),
                expected
            );
        }
    }
}

#[test]
fn a_stop_on_errors_ends_with_the_block_that_reaches_them_or_at_the_limit() {
    let experiment = bit_accurate(small_design());
    let point = experiment.point(db(5.0), 1);
    let counts = finish(
        &point,
        &until(Event::List, 100, u64::MAX),
        Counts::default(),
        2,
    );
    assert!(counts.errors.list >= 100);
    assert!(count(&point, counts.frames - BLOCK_FRAMES).errors.list < 100);

    let quiet = experiment.point(db(20.0), 1);
    let counts = finish(
        &quiet,
        &until(Event::Selected, 1, 1000),
        Counts::default(),
        2,
    );
    assert_eq!((counts.frames, counts.errors.selected), (1000, 0));
}

#[test]
fn a_cancelled_run_resumes_to_the_same_counts() {
    let experiment = bit_accurate(small_design());
    let (point, plan) = (
        experiment.point(db(4.0), 1),
        until(Event::Ml, 200, u64::MAX),
    );
    let (mut counts, mut runs) = (Counts::default(), 0);
    while !plan.is_done(&counts) {
        counts = point
            .run(&plan, counts, 2, |_| ControlFlow::Break(()))
            .unwrap();
        runs += 1;
    }
    assert!(runs > 1);
    assert_eq!(counts, finish(&point, &plan, Counts::default(), 1));
}

#[test]
fn frames_are_the_ones_counted_and_decode_as_the_reference_does() {
    let experiment = bit_accurate(small_design());
    let (point, plan) = (experiment.point(db(2.0), 9), whole(Stop::Frames(300)));
    let (design, mut counts) = (experiment.design(), count(&point, 70));
    let (mut llr_sum, mut llr_count) = (0.0, 0.0);
    while let Some(span) = plan.next_span(&counts) {
        for frame in point.frames(&span) {
            let decoded = decode(design, &frame.symbols).unwrap();
            assert_eq!(
                (&frame.output, frame.crc_failed),
                (&decoded.payload, decoded.crc_failed)
            );
            let wrong = frame.output != frame.payload;
            assert_eq!(frame.counts.errors.selected, u64::from(wrong));
            assert_eq!(
                frame.counts.errors.undetected,
                u64::from(wrong && !frame.crc_failed)
            );
            for (&llr, bit) in frame
                .llrs
                .iter()
                .zip(design.encode(&frame.payload).unwrap())
            {
                llr_sum += if bit { -llr } else { llr };
                llr_count += 1.0;
            }
            counts += frame.counts;
        }
    }
    assert_eq!(counts, count(&point, 300));
    assert!(counts.crc_failures > 0 && counts.errors.undetected > 0);
    let mean = design.channel(db(2.0)).llr_mean();
    assert!((llr_sum / llr_count - mean).abs() < 4.0 * (2.0 * mean / llr_count).sqrt());
}

/// Both words of a repetition code are always in the list, so the bound is the ML decoder's rate:
/// a majority vote that loses half its ties.
#[test]
fn the_ml_bound_of_a_repetition_code_is_the_calculated_rate() {
    let mut spec = DesignSpec::new(8, 1);
    spec.list_size = 2;
    let design = spec.build().unwrap();
    let symbol = design.channel(db(0.0)).distribution();
    let mut votes = vec![(0, 1.0)];
    for _ in 0..8 {
        let add =
            |(sum, p): (i8, f64)| Trit::ALL.map(|t| (sum + t.value(), p * symbol.probability(t)));
        votes = votes.into_iter().flat_map(add).collect();
    }
    let loss = |(sum, p): (i8, f64)| p * f64::from(1 - sum.signum()) / 2.0;
    let expected = votes.into_iter().map(loss).sum();
    for messages in [Messages::Ternary, Messages::MinSum] {
        let experiment = Experiment::new(design.clone(), settings(messages, Channel::Ternary));
        let counts = count(&experiment.unwrap().point(db(0.0), 1), 200_000);
        assert_eq!(counts.errors.list, 0);
        assert_rate(counts.errors.ml_bound, counts.frames, expected, 0.0);
        assert_rate(counts.errors.ml, counts.frames, expected, 0.0);
    }
}

/// The counts are those behind the figures of arXiv:1910.01176, from the authors' repository
/// jneu-research/Polar.jl-ternaryquantization-examples.
#[test]
fn the_unquantized_decoder_has_the_published_rates() {
    let mut spec = DesignSpec::new(256, 37);
    (spec.list_size, spec.metric) = (128, Metric::Plain);
    spec.construction = Construction::ReedMuller;
    for (channel, errors, frames) in [
        (Channel::Awgn, 8915.0, 192000.0),
        (Channel::Ternary, 33066.0, 192000.0),
    ] {
        let experiment =
            Experiment::new(spec.build().unwrap(), settings(Messages::MinSum, channel));
        let counts = count(&experiment.unwrap().point(db(1.0), 1), 6000);
        let published = errors / frames;
        assert_rate(
            counts.errors.pm,
            counts.frames,
            published,
            published / frames,
        );
    }
}

#[test]
fn the_ends_of_the_ebn0_range_give_noise_and_no_errors() {
    for messages in [Messages::Ternary, Messages::MinSum, Messages::Exact] {
        let experiment = Experiment::new(small_design(), settings(messages, Channel::Ternary));
        let experiment = experiment.unwrap();
        let errors = |ebn0| count(&experiment.point(db(ebn0), 1), 256).errors;
        assert!(errors(-50.0).selected > 250, "{messages:?}");
        assert_eq!(errors(100.0), Default::default(), "{messages:?}");
    }
}

#[test]
fn a_fixed_threshold_is_the_designs() {
    let design = small_design();
    let threshold = |settings| {
        let experiment = Experiment::new(design.clone(), settings).unwrap();
        experiment.point(db(-1.0), 1).threshold_llr()
    };
    let fixed = Settings {
        fixed_threshold: true,
        ..Settings::default()
    };
    assert_eq!(threshold(fixed), Some(design.threshold_llr()));
    assert_eq!(
        threshold(Settings::default()),
        Some(design.channel(db(-1.0)).threshold_llr())
    );
    assert_ne!(threshold(fixed), threshold(Settings::default()));
    assert_eq!(threshold(settings(Messages::Exact, Channel::Awgn)), None);
}

#[test]
fn impossible_settings_are_refused() {
    let refusal = |messages, channel, change: fn(&mut Settings)| {
        let mut settings = settings(messages, channel);
        change(&mut settings);
        Experiment::new(small_design(), settings).unwrap_err()
    };
    let refusals = [
        refusal(Messages::Ternary, Channel::Awgn, |_| ()),
        refusal(Messages::Ternary, Channel::Ternary, |s| {
            s.pm_update = Some(PmUpdate::Exact)
        }),
        refusal(Messages::MinSum, Channel::Ternary, |s| s.real_costs = true),
        refusal(Messages::Exact, Channel::Awgn, |s| s.fixed_threshold = true),
    ];
    let expected = [
        SettingsError::TernaryOnAwgn,
        SettingsError::UpdateForTernary,
        SettingsError::RealCostsUnquantized,
        SettingsError::ThresholdOnAwgn,
    ];
    assert_eq!(refusals, expected);
    assert_eq!(Shard::new(3, 3), None);
}

#[test]
fn the_interval_is_wilsons() {
    // Its ends are the rates from which the estimate is 1.96 standard deviations away.
    for (errors, frames) in [(1, 29), (81, 263), (100, 28_000_000)] {
        let rate = errors as f64 / frames as f64;
        let score = |end: f64| (rate - end) / (end * (1.0 - end) / frames as f64).sqrt();
        let [low, high] = ci95(errors, frames).map(score);
        assert!((low - 1.96).abs() < 1e-4 && (high + 1.96).abs() < 1e-4);
    }
    let [low, high] = ci95(0, 1_000_000);
    assert!(low == 0.0 && (high - 3.8414e-6).abs() < 1e-9);
    assert_eq!(ci95(5, 5)[1], 1.0);
    assert_eq!(ci95(0, 0), [0.0, 1.0]);
}
