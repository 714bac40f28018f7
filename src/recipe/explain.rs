//! A recipe's mutation as the inspector shows any other: a base point plus weighted differences, where it is one.

use super::machine::Machine;
use super::names::Input;
use super::program::{Operation, Program};
use crate::evolution::Evolution;
use crate::evolution::trace::{Donor, Mutation, Term};
use crate::formula::graph::Id;
use crate::formula::operation::Binary;

/// The names of the weights other than F.
const WEIGHTS: [&str; 4] = ["w₁", "w₂", "w₃", "w₄"];

struct Reader<'a> {
    program: &'a Program,
    machine: &'a Machine,
    /// The base first.
    roles: Vec<Input>,
    terms: Vec<Term>,
}

impl Reader<'_> {
    /// The step that a choice came down to in this trial.
    fn taken(&self, id: Id) -> Operation {
        match self.program.steps[id as usize].operation {
            Operation::Choose(test, x, y) if !self.program.step(test).is_point() => {
                self.taken(if self.machine.seen(test) == 0.0 { y } else { x })
            }
            operation => operation,
        }
    }

    fn role(&mut self, id: Id) -> Option<usize> {
        let Operation::Input(role) = self.taken(id) else { return None };
        self.machine.cast.donors.iter().find(|(own, _)| *own == role)?;
        self.roles.extend((!self.roles.contains(&role)).then_some(role));
        self.roles.iter().position(|own| *own == role)
    }

    fn sum(&mut self, id: Id) -> Option<()> {
        let Operation::Binary(Binary::Add, before, term) = self.taken(id) else { return self.role(id).map(drop) };
        self.sum(before)?;
        let Operation::Binary(Binary::Multiply, weight, difference) = self.taken(term) else { return None };
        let Operation::Binary(Binary::Subtract, plus, minus) = self.taken(difference) else { return None };
        let step = self.program.steps[weight as usize];
        let others = self.terms.iter().filter(|term| term.label != "F").count();
        let label = if matches!(step.operation, Operation::Input(Input::F)) { "F" } else { WEIGHTS.get(others)? };
        let term = Term { label, weight: self.machine.seen(weight), plus: self.role(plus)?, minus: self.role(minus)? };
        (!step.is_point()).then(|| self.terms.push(term))
    }
}

pub fn mutation(program: &Program, machine: &Machine, rule: Id, evolution: &Evolution) -> Mutation {
    let mut reader = Reader { program, machine, roles: vec![], terms: vec![] };
    let opaque = reader.sum(rule).is_none();
    let (roles, terms) = if opaque {
        (machine.cast.donors.iter().map(|(role, _)| *role).collect(), vec![])
    } else {
        (reader.roles, reader.terms)
    };
    let donors = roles.into_iter().filter_map(|role: Input| machine.cast.donors.iter().find(|(own, _)| *own == role));
    let donors = donors.map(|&(role, index)| Donor {
        role: role.name(),
        point: evolution.point(index).into(),
        archived: index >= evolution.size(),
    });
    Mutation {
        name: "the recipe's",
        state: None,
        donors: donors.collect(),
        terms,
        mutant: evolution.mutant.clone(),
        opaque,
    }
}
