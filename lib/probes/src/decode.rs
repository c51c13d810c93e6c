//! Turning what the Java side wrote into records.

use crate::Probes;
use bt_stream::{
    Error, Result,
    records::{Execution, MethodId, Moment, Step, Taken, Value},
};
use serde::Deserialize;
use std::collections::HashMap;

#[derive(Deserialize)]
struct RawTrace {
    method: Option<u64>,
    executions: Vec<RawExecution>,
    /// The argument vectors seen, each with its method's slot. They continue the slots' numbers.
    calls: Vec<(usize, Value)>,
}

#[derive(Deserialize)]
struct RawExecution {
    index: usize,
    fragment: Option<String>,
    failed: bool,
    skipped: bool,
    slots: Vec<usize>,
    steps: Vec<RawStep>,
}

#[derive(Deserialize)]
struct RawStep {
    site: Option<usize>,
    pass: u64,
    slots: Vec<usize>,
}

impl Probes {
    /// Decodes what `Recorder.end()` returned: the method that was the test's body, and its trace.
    pub fn decode(&self, raw: &str) -> Result<(Option<MethodId>, Vec<Execution<Taken>>)> {
        let raw: RawTrace = serde_json::from_str(raw).map_err(garbled)?;
        let mut executions: Vec<Execution<Taken>> = Vec::new();
        let mut places = HashMap::new();
        for execution in raw.executions {
            let place = *places
                .entry((execution.fragment.clone(), execution.index))
                .or_insert(executions.len());
            if place == executions.len() {
                let steps = execution
                    .steps
                    .iter()
                    .map(|step| self.step(step, &raw.calls))
                    .collect::<Result<_>>()?;
                executions.push(Execution {
                    index: execution.index,
                    fragment: execution.fragment,
                    steps,
                    ..Execution::default()
                });
            } else {
                // A theory or a retry ran the body again, so a moment no longer names one time.
                executions[place].steps.clear();
            }
            executions[place].skipped |= execution.skipped;
            executions[place].failed |= execution.failed;
            self.add(&execution.slots, &raw.calls, &mut executions[place].elements)?;
        }
        Ok((raw.method.map(|number| self.method(number).cloned()).transpose()?, executions))
    }

    pub(crate) fn method(&self, probe: u64) -> Result<&MethodId> {
        look_up(&self.table.methods, self.numbering.method(probe))
    }

    fn step(
        &self,
        RawStep { site, pass, slots }: &RawStep,
        calls: &[(usize, Value)],
    ) -> Result<Step<Taken>> {
        let site = site.map(|site| look_up(&self.table.sites, site)).transpose()?;
        let mut elements = Taken::new();
        self.add(slots, calls, &mut elements)?;
        Ok(Step { start: site.map(|site| Moment { site: site.clone(), pass: *pass }), elements })
    }

    fn add(&self, slots: &[usize], calls: &[(usize, Value)], taken: &mut Taken) -> Result<()> {
        for slot in slots {
            let call =
                slot.checked_sub(self.slots.len()).map(|call| look_up(calls, call)).transpose()?;
            let (element, value) = *look_up(&self.slots, call.map_or(*slot, |(slot, _)| *slot))?;
            let (id, domain) = &self.table.elements[element];
            let value = call.map_or(&domain[value], |(_, arguments)| arguments);
            let values = taken.entry(id.clone()).or_default();
            if let Err(place) = values.binary_search(value) {
                values.insert(place, value.clone());
            }
        }
        Ok(())
    }
}

fn look_up<T>(list: &[T], number: usize) -> Result<&T> {
    list.get(number).ok_or_else(|| garbled(format!("there is no probe {number}")))
}

pub(crate) fn garbled(cause: impl std::fmt::Display) -> Error {
    Error::project(format!(
        "what the probes recorded cannot be read ({cause}); run bt-instrument again"
    ))
}
