//! Decoders as text, and what of that text goes into an id.

mod support;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sim::DecoderSpec;
use support::task;

#[test]
fn specs_print_as_they_parse() {
    for text in [
        "bp",
        "bp:method=sum-product,schedule=layered",
        "bposd:scale=0.5,search=exhaustive,order=3",
        "bplsd:search=exhaustive",
        "bplsd:iters=5,order=10,step=3",
        "relay:solutions=1,first_memory=0.35,legs=10,memory=-0.1..0.5",
        "mbbp:tau=1,members=4,fallback=longer,longer_iters=7",
        "auto:effort=2.5,memory=-0.1..0.3,joint=off",
    ] {
        let spec: DecoderSpec = text.parse().unwrap();
        assert_eq!((spec.to_string().as_str(), format!("{spec:#}").parse::<DecoderSpec>().unwrap()), (text, spec));
    }
    for text in [
        "",
        "osd",
        "bp:tau=1",
        "bp:iters",
        "bp:iters=0",
        "bp:iters=1,iters=2",
        "bp:scale=0",
        "bp:scale=nan",
        "bp:method=sum-product,scale=0.5",
        "mbbp:tau=2",
        "relay:solutions=0",
        "auto:effort=inf",
        "auto:memory=0.5..0.1",
    ] {
        assert!(text.parse::<DecoderSpec>().is_err(), "{text}");
    }
}

#[test]
fn a_later_setting_is_part_of_the_id_only_away_from_its_default() {
    // The pins hold the id of the defaults.
    let id = |spec| task("bb72", 0.05, spec).strong_id();
    assert!(format!("{:#}", DecoderSpec::default()).contains("erasures=on"));
    assert_eq!(id("auto:erasures=on"), id("auto"));
    assert_ne!(id("auto:erasures=off"), id("auto"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 512, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_setting_that_changes_a_spec_changes_its_text_and_its_id(
        name in prop::sample::select(DecoderSpec::all().iter().map(ToString::to_string).collect::<Vec<_>>()),
        key: prop::sample::Index,
    ) {
        let default: DecoderSpec = name.parse()?;
        let full = format!("{default:#}");
        let keys: Vec<_> = full.split([':', ',']).filter_map(|option| Some(option.split_once('=')?.0)).collect();
        let values = ["3", "0.5", "off", "on", "f64", "lms", "osd", "random", "layered", "exhaustive", "sum-product"];
        let with_value = |value| format!("{name}:{}={value}", key.get(&keys)).parse::<DecoderSpec>().ok();
        let changed = values.into_iter().filter_map(with_value).find(|spec| *spec != default);
        let changed = changed.expect("one of the values changes each setting");
        prop_assert_eq!(changed.to_string().parse::<DecoderSpec>()?, changed);
        prop_assert_ne!(task("coprime30", 0.05, &changed.to_string()).strong_id(), task("coprime30", 0.05, &name).strong_id());
    }
}
