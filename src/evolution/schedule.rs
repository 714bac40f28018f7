//! Population size over the budget.

/// The shares of the budget at which the second and the third stage begin.
const BALANCING_FROM: f64 = 0.5;
pub const EXPLOITING_FROM: f64 = 0.9;
/// A population that is less feasible than this when the third stage begins is cut to a sixth of its first size.
const CUT_BELOW: f64 = 0.6;

/// The straight line from `first` at the start of the budget to `last` at its end (Eq. 21).
pub fn linear(first: usize, last: usize, progress: f64) -> usize {
    libm::round(first as f64 - first.saturating_sub(last) as f64 * progress) as usize
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Exploring,
    Holding,
    Balancing,
    OnLine,
    Cut,
    Exploiting,
}

/// The three-stage size of APDE-NS (Eq. 21–22).
#[derive(Clone, Debug)]
pub struct ThreeStage {
    largest: usize,
    smallest: usize,
    pub phase: Phase,
    /// Whether the second stage keeps to Eq. 21 while more than half is feasible, as Algorithm 2 prints it.
    pub keeps_line: bool,
    /// `Npfix`, and `FEsfix` as a share of the budget.
    anchor: (usize, f64),
}

impl ThreeStage {
    pub fn new(largest: usize, smallest: usize) -> Self {
        Self {
            largest,
            smallest: smallest.min(largest),
            phase: Phase::Exploring,
            keeps_line: false,
            anchor: (largest, 0.0),
        }
    }

    /// The size of the next generation.
    pub fn next(&mut self, size: usize, progress: f64, feasible_rate: f64) -> usize {
        let mut pace = 1.0;
        if progress >= EXPLOITING_FROM && matches!(self.phase, Phase::Cut | Phase::Exploiting) {
            // The last stage keeps the anchor that it was entered with.
        } else if progress >= EXPLOITING_FROM {
            let sixth = (libm::round(self.largest as f64 / 6.0) as usize).max(self.smallest);
            let cut = feasible_rate < CUT_BELOW && size > sixth;
            (self.phase, self.anchor) =
                if cut { (Phase::Cut, (sixth, progress)) } else { (Phase::Exploiting, (size, progress)) };
        } else if progress >= BALANCING_FROM && self.keeps_line && feasible_rate > 0.5 {
            (self.phase, self.anchor) =
                (Phase::OnLine, (linear(self.largest, self.smallest, progress).min(size), progress));
        } else if progress >= BALANCING_FROM {
            if self.phase == Phase::Exploring || feasible_rate == 0.0 {
                self.anchor = (size, progress);
            }
            self.phase = if feasible_rate == 0.0 { Phase::Holding } else { Phase::Balancing };
            pace = feasible_rate;
        }
        let (fixed_size, fixed_at) = self.anchor;
        linear(fixed_size, self.smallest, ((progress - fixed_at) / (1.0 - fixed_at)).min(1.0) * pace).min(size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_match_worked_values() {
        let mut schedule = ThreeStage::new(606, 6);
        assert_eq!(schedule.next(606, 0.25, 0.0), 456, "606 - 600 * 0.25");
        assert_eq!(schedule.next(306, 0.5, 0.0), 306);
        assert_eq!(schedule.next(306, 0.6, 0.0), 306, "held, and anchored again");
        assert_eq!(schedule.next(306, 0.8, 0.5), 231, "306 - 300 * (0.2 / 0.4) * 0.5");
        assert_eq!(schedule.next(231, 0.81, 0.1), 231, "it never grows");
        assert_eq!(schedule.clone().next(231, 0.9, 0.6), 231, "no cut at 60% feasible");
        assert_eq!(schedule.next(231, 0.9, 0.5), 101, "606 / 6");
        assert_eq!(schedule.next(101, 0.98, 0.0), 25, "101 - 95 * 0.8");
    }

    #[test]
    fn as_printed_a_mostly_feasible_population_keeps_to_the_line() {
        let mut schedule = ThreeStage { keeps_line: true, ..ThreeStage::new(606, 6) };
        assert_eq!(schedule.next(306, 0.6, 0.51), 246, "606 - 600 * 0.6");
        assert_eq!(schedule.next(246, 0.8, 0.5), 186, "246 - 240 * (0.2 / 0.4) * 0.5");
    }
}
