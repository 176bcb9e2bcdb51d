//! `hil-virtual show`, and the examples.

use rstest::rstest;

use crate::{
    built, lab,
    support::{Background, Lab, Ran, screen},
};

fn show(lab: &Lab, image: &str, flags: &str) -> Ran {
    let image = if lab.path(image).exists() {
        image.into()
    } else {
        built(&format!("firmware/{image}.elf"))
    };
    Background::of(lab.command(
        built("release/hil-virtual"),
        &format!("show '{}' {flags}", image.display()),
    ))
    .finish()
}

#[rstest]
#[case("temperature", "--temperature 31", "Die temperature|₀ 31 °C")]
#[case("temperature", "--temperature -12", "Die temperature|₀ -12 °C")]
#[case("frequency", "--frequency 440", "Frequency|440 Hz")]
#[case("frequency", "--frequency 1000000", "Frequency|1000000 Hz")]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn an_example_shows_the_right_reading(
    #[case] example: &str,
    #[case] flags: &str,
    #[case] shown: &str,
) {
    assert_eq!(
        screen(
            &show(&lab(), example, &format!("{flags} --json"))
                .exits(0)
                .json()
        ),
        shown
    );
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn the_readmes_picture_is_the_products_own() {
    let lab = lab();
    show(&lab, "temperature", "--temperature 31 --picture p.svg").exits(0);
    assert!(lab.read("p.svg") == include_str!("../../../docs/temperature.svg"));
}

#[test]
#[ignore = "needs the firmware; `cargo make virtual` runs it"]
fn a_users_firmware_runs_on_the_pins_that_they_name() {
    let (lab, pins) = (
        lab(),
        "--time 600ms --pins RS=PB10,E=pb12,D4=PB4,D5=PB5,D6=PB6,D7=PB7",
    );
    show(
        &lab,
        "hello",
        &format!("{pins} --expect 'Hello, world!' --vcd w.vcd"),
    )
    .exits(0);
    lab.run("trace w.vcd").exits(0).says("Hello, world!");
    show(&lab, "hello", &format!("{pins} --expect Hello"))
        .exits(1)
        .says("should have been");
    show(&lab, "hello", &format!("{pins} --fosc 20"))
        .exits(1)
        .says("write-while-busy");
    show(&lab, "hello", "--pins RS=PZ1")
        .exits(2)
        .says("RS=PB10");

    // The address of RCC's IOPENR becomes one in SPI1.
    let mut image = std::fs::read(built("firmware/hello.elf")).unwrap();
    let at = image
        .windows(4)
        .position(|word| word == 0x4002_1034_u32.to_le_bytes())
        .unwrap();
    image[at..at + 4].copy_from_slice(&0x4001_3000_u32.to_le_bytes());
    show(lab.write("spi.elf", image), "spi.elf", pins)
        .exits(3)
        .says("0x40013000 (SPI1), and that is not modelled");
}
