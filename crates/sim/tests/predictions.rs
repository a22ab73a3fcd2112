//! A batch that wants only the flips gets those of the whole corrections, with the same reports.
#![cfg(feature = "stim-circuits")]

use sim::inputs::NamedCode;
use sim::{Noise, Setup, Shots, Stream, Task};

#[test]
fn leaving_out_the_correction_changes_no_prediction_and_no_report() {
    for (code, rounds, p) in [("surface:5", 5, 0.004), ("bb72", 3, 0.003), ("colour:5", 10, 0.003)] {
        let setup = Setup::default().with_noise(Noise::Circuit).with_rounds(rounds).with_audit(true);
        let experiment = setup.on_code(&NamedCode::load(code, false).unwrap(), &[p]).unwrap().remove(0);
        let (problem, mut shots) = (experiment.problem().clone(), Shots::default());
        experiment.sample(Stream::default(), 0..300, &mut shots);
        let mut decoder = Task::new(experiment, "auto".parse().unwrap()).build_decoder().unwrap();
        let changes: Vec<_> = (0..300).map(|shot| vec![(3 * shot, 0.2); shot % 2]).collect();
        for batch in [shots.batch(), shots.batch().with_changes(&changes)] {
            let [whole, short] = [false, true].map(|only| decoder.decode_shots(&batch.with_only_flips(only)).unwrap());
            assert_eq!(whole.reports(), short.reports(), "{code}");
            assert_eq!(problem.flips(whole.corrections()), problem.flips(short.corrections()), "{code}");

            let explained = whole.corrections().to_sparse().mul(problem.graph().variables()).unwrap();
            assert_eq!(explained.to_dense(), shots.syndromes, "{code}");
            assert_ne!(whole.corrections(), short.corrections(), "{code} never took the short way");
        }
    }
}
