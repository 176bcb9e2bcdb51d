//! Checks against tools and captures that we did not make. `cargo make outside` runs them.

use std::path::PathBuf;

use rstest::rstest;

use crate::{
    built, lab,
    support::{Background, bench, codes, screen},
};

#[test]
#[ignore = "needs qemu-system-arm; `cargo make outside` runs it"]
fn the_microbit_image_answers_under_qemu_with_no_module() {
    let (lab, image) = (lab(), built("firmware/microbit.elf").display().to_string());
    let qemu = format!(
        "exec:qemu-system-arm -M microbit -display none -monitor none -serial stdio -kernel \"{image}\""
    );
    lab.write(
        "rack.toml",
        bench("q", "microbit", &qemu, &format!("firmware = '{image}'")),
    );
    let ran = lab
        .run("run --rack rack.toml")
        .exits(3)
        .says("No module is attached");
    assert!(!ran.out.contains("retry"), "{}", ran.out);
}

#[test]
#[ignore = "needs labgrid and ser2net; `cargo make outside` runs it"]
fn a_labgrid_place_is_acquired_used_and_released_on_every_path() {
    let lab = lab();
    let _bench = lab.serve("port", "");
    lab.write("rack.toml", bench("far", "sim", "labgrid", "place = 'lcd'"))
        .write(
            "script",
            r#"set -ex
        is_free() { labgrid-client -p lcd acquire && labgrid-client -p lcd release; }
        "$1" run --rack rack.toml --quiet
        is_free

        "$1" run --rack rack.toml --soak 10min --out out --quiet &
        for _ in $(seq 300); do grep -qs '"case"' out/events.jsonl || sleep 0.1; done
        if is_free; then exit 1; fi
        kill -KILL $!
        for _ in $(seq 20); do is_free && break; done
        is_free

        LG_USERNAME=other labgrid-client -p lcd acquire
        "$1" run --rack rack.toml || [ $? = 3 ]"#,
        );
    let wrapper = concat!(env!("CARGO_MANIFEST_DIR"), "/../ci/in-labgrid");
    let ran = Background::of(lab.command(
        wrapper,
        &format!("port bash script '{}'", lab.runner.display()),
    ))
    .finish();
    ran.exits(0)
        .says("Passed: 35 passed, 0 failed")
        .says("cannot acquire labgrid place lcd");
}

/// `None` is a screen that the capture's notes do not give.
#[rstest]
#[case("captures/reset-init-hello.sr", Some("Hello LCD|00unter 0x0"), &["address-hold", "invalid-address"])]
#[case("captures/reset-init-hello.vcd", Some("Hello LCD|00unter 0x0"), &["address-hold", "invalid-address"])]
#[case("captures/blink.sr", Some("hello, world!|"), &[])]
#[case("captures/power.sr", Some("|"), &[])]
#[case("captures/scroll.sr", Some("d!|"), &[])]
#[case("captures/scroll.vcd", Some("d!|"), &[])]
#[case("captures/customcharacter.sr", Some("I ₀ Arduino! ₁|    ₃"), &[])]
#[case("captures/customcharacter.vcd", Some("I ₀ Arduino! ₁|    ₃"), &[])]
#[case("captures/font.sr", Some("pqθ∞ΩüΣπẍy千万円÷ █|₀₁₂₃₄₅₆₇₀₁₂₃₄₅₆₇"), &[])]
#[case("recordings/hd44780-driver.vcd", Some("Hello, world!|line two"), &["init-wait"])]
#[case("recordings/lcd.vcd", None, &["power-on-wait"])]
#[case("recordings/lcd-busy.vcd", None, &["power-on-wait"])]
#[case("recordings/lcd1602-driver.vcd", Some("Hello, world!|line two"), &["e-pulse-width"])]
#[case("recordings/i2c-character-display-i2c.vcd", None, &["address-setup", "power-on-wait", "write-while-busy"])]
#[case("recordings/arduino-helloworld.vcd", Some("hello, world!|0"), &[])]
#[case("recordings/arduino-customcharacter.vcd", Some("I ₀ Arduino! ₁|    ₄"), &[])]
#[case("recordings/arduino-scroll-left5.vcd", Some(", world!|"), &[])]
#[ignore = "needs the captures in HIL_WAVEFORMS; `cargo make outside` runs it"]
fn waveforms_give_their_known_results(
    #[case] file: &str,
    #[case] shown: Option<&str>,
    #[case] findings: &[&str],
) {
    let (lab, path) = (
        lab(),
        PathBuf::from(std::env::var_os("HIL_WAVEFORMS").expect("HIL_WAVEFORMS")).join(file),
    );
    let trace = lab.json(
        &format!("trace '{}' --to-scenario s.toml", path.display()),
        i32::from(!findings.is_empty()),
    );
    assert_eq!(
        (shown.map(|_| screen(&trace)).as_deref(), &codes(&trace)[..]),
        (shown, findings)
    );
    if findings.is_empty() {
        assert_eq!(
            lab.json("run s.toml", 0)["results"][0]["screen"],
            trace["screen"]
        );
    }
    if file.ends_with("power.sr") {
        lab.write(
            "s.toml",
            lab.read("s.toml").replace(
                "\n]",
                "\n{ expect-ddram = { at = 0, bytes = 'hello, world!' } }]",
            ),
        )
        .run("run s.toml")
        .exits(0);
    }
}
