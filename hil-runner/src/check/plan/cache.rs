//! Plans, shared between rounds and between benches that have the same kind of module.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use super::Plan;
use crate::{
    bench::{PowerPin, Target},
    check::{Station, scenario::Scenario},
};

pub struct PlanCache {
    /// By the scenario's name. Absent if no plan is kept.
    entries: Option<Mutex<HashMap<String, Vec<Entry>>>>,
}

struct Entry {
    target: Target,
    power_pin: PowerPin,
    slot: Slot,
}

/// It is filled outside the lock, so that a bench waits only for the plan that it needs.
type Slot = Arc<OnceLock<Arc<Plan>>>;

impl PlanCache {
    pub fn keeping_all() -> Self {
        Self {
            entries: Some(Mutex::default()),
        }
    }

    /// For when each plan is used only once.
    pub fn keeping_none() -> Self {
        Self { entries: None }
    }

    pub fn get(&self, scenario: &Scenario, station: &Station) -> Arc<Plan> {
        let slot = self.slot(scenario, station);
        let plan = slot.get_or_init(|| Arc::new(station.plan(scenario)));
        Arc::clone(plan)
    }

    fn slot(&self, scenario: &Scenario, station: &Station) -> Slot {
        let Some(entries) = &self.entries else {
            return Slot::default();
        };
        let mut entries = entries.lock().unwrap_or_else(PoisonError::into_inner);
        let entries = entries.entry(scenario.name.clone()).or_default();
        let power_pin = station.survey.power_pin;
        for entry in entries.iter() {
            if entry.target == station.target && entry.power_pin == power_pin {
                return Arc::clone(&entry.slot);
            }
        }
        let slot = Slot::default();
        entries.push(Entry {
            target: station.target.clone(),
            power_pin,
            slot: Arc::clone(&slot),
        });
        slot
    }
}
