//! Plans, shared between benches that have the same kind of module.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use crate::{
    bench::Target,
    check::{Plan, Station, scenario::Scenario},
};

type Entry = (Target, bool, Arc<OnceLock<Arc<Plan>>>);

pub struct Plans(Option<Mutex<HashMap<String, Vec<Entry>>>>);

impl Plans {
    /// With `keep` false, each plan is used once and none is stored.
    pub fn new(keep: bool) -> Self {
        Self(keep.then(Mutex::default))
    }

    pub fn get(&self, scenario: &Scenario, station: &Station) -> Arc<Plan> {
        let (target, power_pin) = (&station.target, station.survey.power_pin);
        let make = || Arc::new(Plan::new(scenario, target, power_pin, false));
        let Some(plans) = &self.0 else { return make() };
        let slot = {
            let mut plans = plans.lock().unwrap_or_else(PoisonError::into_inner);
            let entries = plans.entry(scenario.name.clone()).or_default();
            entries
                .iter()
                .find(|entry| (&entry.0, entry.1) == (target, power_pin))
                .map(|entry| entry.2.clone())
                .unwrap_or_else(|| {
                    let slot = Arc::default();
                    entries.push((target.clone(), power_pin, Arc::clone(&slot)));
                    slot
                })
        };
        slot.get_or_init(make).clone()
    }
}
