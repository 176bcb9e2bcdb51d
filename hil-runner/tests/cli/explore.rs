//! `explore`.

use rstest::rstest;

use crate::support::{Lab, list};

#[rstest]
fn a_disagreement_shrinks_to_a_scenario_that_fails_only_with_the_fault(
    #[values(1, 2, 3)] seed: u8,
) {
    let lab = Lab::new();
    let fault = "--fault clear-keeps-address";

    let explored = lab.json(&format!("explore --seed {seed} {fault}"), 1);

    let steps = &explored["disagreement"]["steps"];
    assert!(list(steps).len() <= 5, "{steps}");
    assert!(steps.to_string().contains("command = 0x01"), "{steps}");
    let scenario = explored["disagreement"]["scenario"].as_str().unwrap();
    lab.run(&format!("run {scenario} {fault}")).exits(1);
    lab.run(&format!("run {scenario}")).exits(0);
}

#[rstest]
#[case(1, "--controller ws0010")]
#[case(2, "--controller us2066 --geometry 20x4")]
#[case(3, "--controller ks0073 --geometry 40x4")]
fn a_slow_but_healthy_clone_never_disagrees(#[case] seed: u8, #[case] module: &str) {
    let line = format!("explore --seed {seed} --programs 40 --fosc 190 {module}");

    Lab::new().run(&line).exits(0);
}

/// What a coupling does depends on the junk in CGRAM, or on what ran before.
#[rstest]
#[case("--fault cgram-coupling:0x05:0x06:3")]
#[case("--fault cgram-coupling:0x06:0x05:3")]
#[case("--fault cgram-coupling:0x30:0x01:0 --no-power-pin")]
#[case("--fault ddram-coupling:0x06:0x05:5")]
#[case("--fault cgram-alias:0x05:0x06")]
#[case("--fault cgram-alias:0x10:0x30")]
fn what_is_saved_fails_every_time(#[case] flags: &str) {
    let lab = Lab::new();

    let explored = lab.json(&format!("explore {flags}"), 1);

    let scenario = explored["disagreement"]["scenario"].as_str().unwrap();
    for junk_seed in 1..=12 {
        let result = lab.result(
            &format!("run {scenario} {flags} --junk-seed {junk_seed}"),
            1,
        );
        assert_eq!(result["flaky"], false);
    }
}

#[test]
fn a_disagreement_that_does_not_recur_is_not_saved() {
    let lab = Lab::new();

    let explored = lab.json("explore --bus pcf8574 --fault slip:5000 --out x", 3);

    assert_eq!(explored["disagreement"]["recurs"], false);
    assert!(!lab.path("x").exists());
}
