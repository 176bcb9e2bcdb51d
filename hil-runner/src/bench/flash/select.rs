//! Choosing the one probe that a selector names.
//!
//! probe-rs takes only a serial number that is exact. Here letter case does not matter, as for the
//! serial port of the same device.

use probe_rs::probe::{
    DebugProbeSelector,
    list::{Accessibility, Lister, ProbeListItem},
};

use super::Refusal;

/// A probe that is attached.
#[derive(Debug, Clone)]
struct Listed {
    serial: Option<String>,
    access: Accessibility,
}

/// Gives a selector that probe-rs takes, or else the helper's last report.
pub fn select(lister: &Lister, wanted: DebugProbeSelector) -> Result<DebugProbeSelector, Refusal> {
    // A probe on the network is listed only when it is asked for.
    let exact = list(lister, &wanted);
    if !exact.is_empty() {
        only_usable(&exact)?;
        return Ok(wanted);
    }

    let mut selector = wanted;
    let Some(serial) = selector.serial_number.take() else {
        return Err(Refusal::NoSuchProbe);
    };
    selector.serial_number = Some(in_any_case(&serial, &list(lister, &selector))?);
    Ok(selector)
}

fn list(lister: &Lister, selector: &DebugProbeSelector) -> Vec<Listed> {
    let listed = |item: ProbeListItem| Listed {
        serial: item.info.serial_number,
        access: item.accessibility,
    };
    let items = lister.list_with_access(Some(selector));
    items.into_iter().map(listed).collect()
}

/// The serial number as its probe spells it. A part of one could name another probe tomorrow.
fn in_any_case(wanted: &str, same_model: &[Listed]) -> Result<String, Refusal> {
    let wanted = wanted.to_lowercase();
    let mut matching = Vec::new();
    let mut longer = None;
    for probe in same_model {
        let serial = probe.serial.as_deref().unwrap_or_default();
        if serial.to_lowercase() == wanted {
            matching.push(probe.clone());
        } else if serial.to_lowercase().starts_with(&wanted) {
            longer = Some(serial);
        }
    }
    if matching.is_empty()
        && let Some(whole) = longer
    {
        return Err(Refusal::PartOfSerial(whole.into()));
    }
    Ok(only_usable(&matching)?.serial.clone().unwrap_or_default())
}

/// A CMSIS-DAP probe that cannot be opened is reported by probe-rs as not found, so the permission
/// is looked at first.
fn only_usable(matching: &[Listed]) -> Result<&Listed, Refusal> {
    match matching {
        [] => Err(Refusal::NoSuchProbe),
        [only] if only.access == Accessibility::PermissionDenied => {
            Err(Refusal::NoPermission("no permission to open it".into()))
        }
        [only] => Ok(only),
        several => Err(Refusal::Ambiguous {
            matches: several.len(),
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(wanted: &str) -> Result<String, Refusal> {
        let probe = |serial: &str, access| Listed {
            serial: Some(serial.into()),
            access,
        };
        let attached = [
            probe("066FFF3732", Accessibility::Accessible),
            probe("066FFF37", Accessibility::Accessible),
            probe("E6614103", Accessibility::PermissionDenied),
            probe("AB", Accessibility::Accessible),
            probe("ab", Accessibility::Accessible),
        ];
        in_any_case(wanted, &attached)
    }

    #[test]
    fn a_whole_serial_number_may_be_in_any_case() {
        assert_eq!(choose("066fff37").unwrap(), "066FFF37");
    }

    #[test]
    fn the_start_of_one_is_refused_with_the_whole() {
        assert!(matches!(choose("e661"), Err(Refusal::PartOfSerial(whole)) if whole == "E6614103"));
    }

    #[test]
    fn one_that_no_probe_has_is_not_attached() {
        assert!(matches!(choose("1234"), Err(Refusal::NoSuchProbe)));
    }

    #[test]
    fn two_that_differ_only_in_case_are_ambiguous() {
        assert!(matches!(
            choose("Ab"),
            Err(Refusal::Ambiguous { matches: 2 })
        ));
    }

    #[test]
    fn a_probe_that_may_not_be_opened_is_a_matter_of_permission() {
        assert!(matches!(choose("e6614103"), Err(Refusal::NoPermission(_))));
    }
}
