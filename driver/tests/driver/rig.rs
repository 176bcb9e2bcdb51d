//! The driver on each kind of bus, attached to a model.

use hd44780_model::{Bench, Line::*, Pin, Spec};
use hd44780_rw::*;

/// Pairs the model's names with the driver's constants.
pub const GEOMETRIES: [(&str, Geometry); 11] = [
    ("8x1", Geometry::G8X1),
    ("8x2", Geometry::G8X2),
    ("16x1", Geometry::G16X1),
    ("16x1-split", Geometry::G16X1_SPLIT),
    ("16x2", Geometry::G16X2),
    ("16x4", Geometry::G16X4),
    ("20x2", Geometry::G20X2),
    ("20x4", Geometry::G20X4),
    ("24x2", Geometry::G24X2),
    ("40x2", Geometry::G40X2),
    ("40x4", Geometry::G40X4),
];
pub const CONTROLLERS: [(&str, Controller); 7] = [
    ("hd44780u", Controller::HD44780U),
    ("st7066u", Controller::ST7066U),
    ("ks0066u", Controller::KS0066U),
    ("splc780d", Controller::SPLC780D),
    ("ws0010", Controller::WS0010),
    ("ks0073", Controller::KS0073),
    ("us2066", Controller::US2066),
];
pub const ROMS: [(&str, Rom); 4] = [
    ("a00", Rom::A00),
    ("a02", Rom::A02),
    ("cyrillic", Rom::CYRILLIC),
    ("western", Rom::WESTERN),
];

/// A model with junk in all that is unspecified, and the matching configuration, from words such as `20x4 ws0010`.
pub fn rig(words: &str) -> (Bench, Config) {
    fn pick<T: Copy>(table: &[(&str, T)], name: &str) -> T {
        table.iter().find(|entry| entry.0 == name).expect(name).1
    }
    let spec = Spec::with(|spec| {
        spec.junk_seed = Some(7);
        for word in words.split_whitespace() {
            let known = word.parse().map(|it| spec.geometry = it).is_ok()
                || word.parse().map(|it| spec.profile = it).is_ok()
                || word.parse().map(|it| spec.bus = it).is_ok()
                || word.parse().map(|it| spec.rom = it).is_ok()
                || word.parse().map(|it| spec.supply = it).is_ok()
                || word.parse().map(|it| spec.fosc = it).is_ok()
                || word.parse().map(|it| spec.faults.push(it)).is_ok();
            assert!(known, "{word}");
        }
    });
    let config = Config::new(pick(&GEOMETRIES, spec.geometry.name()))
        .controller(pick(&CONTROLLERS, &spec.profile.name))
        .rom(pick(&ROMS, spec.rom.name()));
    (Bench::new(spec), config)
}

pub type Wires<const N: usize> = Pins<Pin, Pin, Pin, Pin, OpenDrain<Pin, N>, true>;

fn data<const N: usize>(pin: impl Fn(hd44780_model::Line) -> Pin) -> [Pin; N] {
    std::array::from_fn(|index| pin(hd44780_model::Line::ALL[8 - N + index]))
}

pub fn wires<const N: usize>(bench: &Bench) -> Wires<N> {
    let data = OpenDrain(data(|line| bench.open_drain_pin(line)));
    Pins::new(bench.pin(Rs), bench.pin(Rw), bench.pin(E), data).with_e2(bench.pin(E2))
}

pub fn gpio<const N: usize>(bench: &Bench) -> Gpio<Wires<N>, hd44780_model::Delay> {
    Gpio::new(wires(bench), bench.delay())
}

pub fn write_only<const N: usize>(bench: &Bench) -> impl Bus + use<N> {
    let pins = Pins::write_only(
        bench.pin(Rs),
        bench.pin(E),
        data::<N>(|line| bench.pin(line)),
    );
    Gpio::new(pins.with_e2(bench.pin(E2)), bench.delay())
}

/// An initialised driver on a readable 4-bit bus.
pub fn started(
    words: &str,
) -> (
    Bench,
    Config,
    Lcd<impl ReadBus<Error = std::convert::Infallible> + use<>>,
) {
    let (bench, config) = rig(words);
    let mut lcd = Lcd::new(gpio::<4>(&bench), config);
    lcd.init().expect("a healthy module");
    (bench, config, lcd)
}

/// The rows without trailing blanks, joined by `|`.
pub fn screen(bench: &Bench) -> String {
    bench
        .screen()
        .rows()
        .iter()
        .map(|row| row.trim_end())
        .collect::<Vec<_>>()
        .join("|")
}
