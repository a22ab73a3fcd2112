//! Error rates against other people's decoders and the f64 oracle.

mod support;

use sim::{Experiment, Noise, Tally};
use support::{experiment, run};

fn flips(code: &str, p: f64) -> Experiment {
    experiment(code, Noise::BitFlip, p)
}

fn standard_error(a: Tally, b: Tally) -> f64 {
    [a, b].iter().map(|tally| tally.rate() * (1.0 - tally.rate()) / tally.shots as f64).sum::<f64>().sqrt()
}

#[test]
fn rates_agree_with_ldpc_and_relay_bp() {
    // Shots and failures of `relay-bp` 0.2.2 and `ldpc` 2.4.1; for `mbbp`, with one of `ldpc`'s decoders on each explicit matrix.
    for (code, p, decoder, count, failures) in [
        ("bb144", 0.04, "bp:schedule=parallel,scale=0.875,iters=600", 40_000, 551),
        ("bb144", 0.04, "bposd:schedule=parallel,scale=0.875,iters=600,order=0", 40_000, 449),
        ("bb144", 0.04, "mbbp:schedule=parallel,scale=0.875,iters=600,tau=1", 40_000, 284),
        ("bb144", 0.06, "bp", 30_000, 3659),
        ("bb144", 0.06, "bposd", 30_000, 2887),
        ("bb144", 0.06, "mbbp", 30_000, 2395),
        ("bb144", 0.06, "bplsd", 7500, 805),
        ("bb144", 0.06, "relay", 20_000, 1568),
        ("bb288", 0.06, "mbbp:iters=1000,tau=1", 5000, 144),
        ("ub126a", 0.04, "bposd:iters=1000,order=7", 8000, 152),
        ("ub126a", 0.04, "mbbp:iters=1000", 8000, 66),
    ] {
        let (ours, theirs) = (run(&flips(code, p), decoder, count), Tally::new(count, failures));
        let allowed = 3.0 * standard_error(ours, theirs) + 0.05 * theirs.rate();
        assert!((ours.rate() - theirs.rate()).abs() < allowed, "{decoder} on {code}: {ours:?}");
    }
}

#[test]
fn osd_mends_as_large_a_share_of_bps_failures_as_in_ldpc() {
    // The test above would pass without OSD at these settings. On the same shots, ldpc's mends 102 of 551.
    let settings = "schedule=parallel,scale=0.875,iters=600";
    let [bp, osd] = [format!("bp:{settings}"), format!("bposd:{settings},order=0")]
        .map(|spec| run(&flips("bb144", 0.04), &spec, 40_000));
    let mended = 1.0 - osd.errors as f64 / bp.errors as f64;
    assert!((mended - 102.0 / 551.0).abs() < 0.07 && osd.unconverged == 0, "{bp:?} {osd:?}");
}

#[test]
fn the_kernel_fails_as_often_as_f64() {
    for (code, p, count) in
        [("bb144", 0.02, 100_000), ("bb144", 0.06, 4000), ("bb288", 0.06, 2000), ("ub126a", 0.04, 4000)]
    {
        for schedule in ["serial", "parallel", "layered"] {
            let [kernel, oracle] = ["i16", "f64"]
                .map(|precision| run(&flips(code, p), &format!("bp:schedule={schedule},precision={precision}"), count));
            assert!(
                oracle.errors > 5 && (kernel.rate() - oracle.rate()).abs() < 2.0 * standard_error(kernel, oracle),
                "{code} {schedule}: {kernel:?} {oracle:?}"
            );
        }
    }
}

#[test]
fn eight_bits_fail_about_as_often_as_sixteen() {
    for (spec, code, count, allowed) in [
        ("bp:", "bb144", 30_000, 0.03),
        ("mbbp:", "bb144", 30_000, 0.03),
        ("bp:schedule=parallel,scale=0.8,", "bb288", 10_000, 0.05),
        ("bp:schedule=layered,scale=0.8,", "bb144", 10_000, 0.25),
    ] {
        let [narrow, wide] =
            ["i8", "i16"].map(|bits| run(&flips(code, 0.06), &format!("{spec}precision={bits}"), count));
        assert!((narrow.rate() / wide.rate() - 1.0).abs() < allowed, "{spec} on {code}: {narrow:?} {wide:?}");
    }
}

#[test]
fn eight_bits_are_refused_where_they_cannot_work() {
    let problem = flips("bb72", 0.05).problem().clone();
    let refusal = |spec: &str| match spec.parse::<sim::DecoderSpec>() {
        Ok(spec) => spec.build(&problem).err().unwrap().to_string(),
        Err(error) => error.to_string(),
    };
    assert!(refusal("bp:method=sum-product,precision=i8").contains("i16 or f64"));
    assert!(refusal("relay:precision=i8").contains("precision must be i16 or f64"));
}

#[test]
fn sum_product_on_odds_fails_as_often_as_f64() {
    for (code, p, count) in [("bb144", 0.02, 30_000), ("bb144", 0.06, 1000), ("ub126a", 0.04, 1000)] {
        for schedule in ["serial", "parallel", "layered"] {
            let spec = |precision| format!("bp:method=sum-product,schedule={schedule},precision={precision}");
            let [kernel, oracle] = ["i16", "f64"].map(|precision| run(&flips(code, p), &spec(precision), count));
            assert!(
                oracle.errors > 0 && (kernel.rate() - oracle.rate()).abs() < standard_error(kernel, oracle),
                "{code} {schedule}: {kernel:?} {oracle:?}"
            );
        }
    }
}

#[test]
fn the_parallel_schedule_escapes_exact_ties_as_f64_does() {
    let [kernel, oracle] = ["i16", "f64"].map(|precision| {
        run(&flips("bb144", 0.02), &format!("bp:schedule=parallel,iters=20000,precision={precision}"), 100_000)
    });
    assert!((kernel.rate() - oracle.rate()).abs() < 2.0 * standard_error(kernel, oracle), "{kernel:?} {oracle:?}");
}

#[test]
fn long_runs_on_heavy_columns_have_no_error_floor() {
    for code in ["bb144", "gb254"] {
        for schedule in ["serial", "parallel", "layered"] {
            let tally = run(&flips(code, 0.002), &format!("mbbp:schedule={schedule},iters=50000"), 20_000);
            assert_eq!(tally.errors, 0, "{code} {schedule}");
        }
    }
}

#[test]
fn auto_beats_the_papers_decoder_and_uses_y_correlations() {
    let [auto, paper] = ["auto", "mbbp"].map(|decoder| run(&flips("bb144", 0.06), decoder, 20_000));
    assert!(auto.rate() < 0.9 * paper.rate() && auto.rate() < 0.073 && auto.unconverged == 0);
    let noise = experiment("bb144", Noise::Depolarizing, 0.09);
    let [joint, apart] = ["auto", "mbbp"].map(|decoder| run(&noise, decoder, 4000));
    // Two sectors at 2p/3 = 0.06 each.
    assert!(joint.rate() < 0.027 && (apart.rate() - (1.0 - (1.0 - paper.rate()).powi(2))).abs() < 0.025);
}
