//! The bad values that a rule may give as it runs. None stops the run; each has an effect, and is counted for a warning.

use crate::error::grouped;

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    SizeUndefined,
    SizeWild,
    ControlUndefined,
    ControlWild,
    MutantUndefined,
    MutantFar,
    FitnessUndefined,
    ShareWild,
    ChoiceUndefined,
    StoredUndefined,
}

/// The built-in mutations too go far out of bounds, about this seldom.
const MUTANTS_TO_A_FAR_ONE: u64 = 100;

#[derive(Clone, Default)]
pub struct Faults {
    counts: [u64; Fault::StoredUndefined as usize + 1],
    pub mutants: u64,
}

impl Faults {
    pub fn note(&mut self, fault: Fault, has_happened: bool) {
        self.counts[fault as usize] += u64::from(has_happened);
    }

    pub fn warnings(&self, [least, most]: [usize; 2]) -> Vec<String> {
        let effects = [
            (Fault::SizeUndefined, "size was NaN, so it was left as it was"),
            (Fault::SizeWild, &format!("size was outside {least} to {most}, so it was held to that")),
            (Fault::ControlUndefined, "F or CR was NaN, so the remembered value was used"),
            (Fault::ControlWild, "F was outside 0 to 2, or its CR outside 0 to 1, so it was held to that"),
            (Fault::MutantUndefined, "mutant had a coordinate of NaN, so the parent's was used"),
            (Fault::MutantFar, "mutant was too far out of bounds to reflect, so it was put on the bound"),
            (Fault::FitnessUndefined, "fitness was NaN, so the point counted as the worst"),
            (Fault::ShareWild, "p was NaN or outside 0 to 1, so it was held to that"),
            (Fault::ChoiceUndefined, "crossover or wins compared a NaN, so the base decided"),
            (Fault::StoredUndefined, "value to carry or learn was NaN, so the old one stayed"),
        ];
        let warning = |(fault, effect): (Fault, &str)| {
            let count = self.counts[fault as usize];
            let excused = if fault == Fault::MutantFar { self.mutants / MUTANTS_TO_A_FAR_ONE } else { 0 };
            let times = if count == 1 { "time" } else { "times" };
            (count > excused).then(|| format!("The recipe's {effect} ({} {times}).", grouped(count)))
        };
        effects.into_iter().filter_map(warning).collect()
    }
}
