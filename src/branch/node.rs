//! A box that waits in the tree.

use super::conditions::Decision;
use crate::maths::interval::Interval;
use std::cmp::Ordering;
use std::rc::Rc;

#[derive(Clone)]
pub struct Node {
    pub bound: f64,
    /// The order in which it was made.
    pub serial: u64,
    pub depth: u32,
    pub region: Rc<[Interval]>,
    /// The conditions that it takes to hold, or not to.
    pub decisions: Rc<[Decision]>,
    /// The optimum of its parent's relaxation.
    pub hint: Option<Rc<[f64]>>,
    pub rounding: Option<Rounding>,
}

/// How a discrete variable was rounded to make a node.
#[derive(Clone, Copy)]
pub struct Rounding {
    pub variable: usize,
    /// 0 for down, and 1 for up.
    pub side: usize,
    pub distance: f64,
}

impl Ord for Node {
    /// The lowest bound is the greatest, and then the oldest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.serial.cmp(&self.serial))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Node {}
