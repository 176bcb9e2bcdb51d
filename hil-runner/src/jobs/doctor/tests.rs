//! Plants every kind of fault, and counts how many the doctor catches and names.

use std::collections::BTreeMap;

use hd44780_model::{Bus, Fault, Kilohertz, Layout, Line, Memory, Spec};
use rstest::rstest;

use super::{Doctor, NAMED, suspects::wiring_faults};
use crate::bench::{Target, link::Session};

fn ram_faults() -> Vec<Fault> {
    let mut faults = Vec::new();
    for (memory, cells, bits) in [
        (
            Memory::Ddram,
            Layout::TwoLines.addresses().collect::<Vec<_>>(),
            8,
        ),
        (Memory::Cgram, (0..64).collect(), 5),
    ] {
        for (index, &at) in cells.iter().enumerate() {
            faults.extend(
                (0..bits).flat_map(|bit| {
                    [false, true].map(|high| Fault::StuckBit(memory, at, bit, high))
                }),
            );
            faults.extend(
                cells[index + 1..]
                    .iter()
                    .map(|other| Fault::Alias(memory, at, *other)),
            );
            let others = cells.iter().filter(|other| **other != at);
            faults.extend(
                others.map(|other| Fault::Coupling(memory, at, *other, (at + other) % bits)),
            );
        }
    }
    faults
}

/// Planted, caught and named, for each kind of fault. `ram` and `slips` are how many of those to draw.
fn survey(bus: Bus, ram: usize, slips: usize) -> BTreeMap<String, [usize; 3]> {
    let healthy = Spec::with(|spec| spec.bus = bus);
    let target = Target::new(&healthy, None, crate::bench::Access::ReadWrite);
    let (doctor, mut random) = (Doctor::new(&target), fastrand::Rng::with_seed(44_780));
    let mut faults = wiring_faults(&healthy);
    faults.push(Fault::ClearKeepsAddress);
    if bus == Bus::Pcf8574 {
        faults.extend([
            Fault::BackpackAddress(0x3F),
            Fault::BackpackMap(Bus::Pcf8574Mjkdz),
            Fault::BackpackMap(Bus::Pcf8574Lcdxio),
        ]);
    }
    let kind = |fault: &Fault| {
        fault
            .to_string()
            .split(':')
            .next()
            .unwrap_or_default()
            .to_owned()
    };
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    ram_faults()
        .into_iter()
        .for_each(|fault| by_kind.entry(kind(&fault)).or_default().push(fault));
    faults.extend(
        by_kind
            .into_values()
            .flat_map(|all| random.choose_multiple(all.iter().copied(), ram.min(all.len())))
            .collect::<Vec<_>>(),
    );
    faults.extend((0..slips).map(|_| Fault::Slip(random.u64(20..1_500))));
    let mut table = BTreeMap::<String, [usize; 3]>::new();
    for fault in faults {
        let (seed, fosc) = (
            random.u64(10..),
            Kilohertz(f64::from(random.u32(190..=350))),
        );
        let module = healthy
            .but(|spec| (spec.faults, spec.junk_seed, spec.fosc) = (vec![fault], Some(seed), fosc));
        let mut session = Session::open(
            Box::new(crate::bench::simulated::SimulatedLink::new(
                module,
                crate::bench::PowerPin::Present,
                crate::bench::Recording::Off,
            )),
            115_200,
        )
        .unwrap();
        let causes = doctor.examine(&mut session).unwrap().causes;
        let named = causes.iter().take(NAMED).any(|cause| *cause == fault);
        if !named {
            println!(
                "{bus}: {fault} was taken for {:?}",
                causes.iter().map(Fault::to_string).collect::<Vec<_>>()
            );
        }
        let row = table.entry(kind(&fault)).or_default();
        *row = [
            row[0] + 1,
            row[1] + usize::from(!causes.is_empty()),
            row[2] + usize::from(named),
        ];
    }
    table
}

fn check(table: &BTreeMap<String, [usize; 3]>) {
    let [planted, _, named] = table
        .values()
        .fold([0; 3], |sum, row| [0, 1, 2].map(|at| sum[at] + row[at]));
    // A lost strobe may fall where it changes nothing, such as on an address that was already set.
    assert!(
        table
            .iter()
            .all(|(kind, row)| row[1] == row[0] || kind == "slip" && row[1] > 0),
        "{table:?}"
    );
    assert!(named * 100 >= planted * 95, "{table:?}");
}

#[rstest]
fn every_fault_is_caught_and_nearly_all_are_named(
    #[values(Bus::FourBit, Bus::EightBit, Bus::Pcf8574)] bus: Bus,
) {
    check(&survey(bus, 6, 2));
}

/// Every wiring fault and every stuck bit, and as many of each kind of fault between two cells.
#[test]
#[ignore = "takes minutes; `cargo make faults` runs it"]
fn exhaustive() {
    for bus in [Bus::FourBit, Bus::EightBit, Bus::Pcf8574] {
        let table = survey(bus, 80 * 8 * 2, 12);
        table.iter().for_each(|(kind, [planted, caught, named])| {
            println!("| {bus} | {kind} | {planted} | {caught} | {named} |")
        });
        check(&table);
    }
}

#[rstest]
#[case::dead_second_controller(Fault::Open(Line::E2))]
#[case::enables_touch(Fault::Short(Line::E, Line::E2))]
#[case::its_ram(Fault::StuckBit(Memory::Ddram, 0xC5, 3, false))]
fn a_40x4_is_examined_in_both_halves(#[case] fault: Fault) {
    let module = Spec::with(|spec| {
        (spec.geometry, spec.faults) = (hd44780_model::Geometry::G40x4, vec![fault])
    });
    let target = Target::new(&module, None, crate::bench::Access::ReadWrite);
    let mut session = Session::open(
        Box::new(crate::bench::simulated::SimulatedLink::new(
            module,
            crate::bench::PowerPin::Present,
            crate::bench::Recording::Off,
        )),
        115_200,
    )
    .unwrap();
    assert_eq!(
        Doctor::new(&target).examine(&mut session).unwrap().causes[0],
        fault
    );
}
