//! Variables in which a whole problem repeats, because they appear only as angles.

use super::curve::Curve;
use super::model::Model;
use super::number::Constant;
use super::operation::Unary;
use super::shape::Shape;
use super::terms::Term;
use crate::maths::elementary::PI;
use crate::maths::interval::Interval;

impl Model {
    /// Whether a term is used as the angle of a sine, a cosine or a tangent.
    fn is_wave(&self, user: u32) -> bool {
        matches!(self.terms[user as usize], Term::Curve(Curve::Function(Unary::Sin | Unary::Cos | Unary::Tan), _))
    }

    /// Holds a period of the objective and the constraints in a real variable, its plain bounds aside.
    pub fn period(&self, shape: &Shape, k: usize) -> Option<Interval> {
        if self.variables[k].is_discrete() {
            return None;
        }
        let mut frequency: Option<Constant> = None;
        for &user in self.users.of(k) {
            let mut outputs = (0..self.outputs.len()).filter(|&output| self.outputs[output] == user as usize);
            let is_plain_bound = |output: usize| output > 0 && shape.constraints[output - 1].bound.is_some();
            if !outputs.all(is_plain_bound) {
                return None;
            }
            let users = self.users.of(user as usize);
            let own = match &self.terms[user as usize] {
                _ if self.is_wave(user) => Constant::ONE,
                Term::Sum(_) if users.is_empty() => continue,
                Term::Sum(sum) if users.iter().all(|&user| self.is_wave(user)) => {
                    sum.parts.iter().find(|part| part.0 as usize == k)?.1
                }
                _ => return None,
            };
            let own = own.apply(Unary::Abs);
            frequency = Some(match frequency.filter(|&common| common != own) {
                Some(common) => common.ratio?.common_measure(own.ratio?)?.into(),
                None => own,
            });
        }
        Some((PI + PI) / frequency?.range).filter(|period| period.is_bounded() && period.low > 0.0)
    }
}
