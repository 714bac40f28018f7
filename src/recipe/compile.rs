//! Compiles a recipe's `let`s, with the run's inputs as their variables, and refuses a rule that cannot mean what it says.

use super::lines::{Head, Role};
use super::names::{CROSSOVERS, FUNCTIONS, INPUTS, Input, Moment, Rule, Storage};
use super::program::{Operation, Program, Stored};
use crate::error::excerpt;
use crate::formula::graph::Id;
use crate::language::array::Operand;
use crate::language::declare::resolve;
use crate::language::diagnostic::{Notes, Parsed, Span};
use crate::language::scope::{Meaning, Scope};
use crate::language::syntax::Statement;

const MAX_STEPS: usize = 2000;
const MAX_DEPTH: usize = 200;

/// A rule, an update or a start, with the step that gives its value.
struct Root<'a> {
    head: &'a Head,
    id: Id,
    span: Span,
}

pub fn compile(text: &str, statements: &[Statement], heads: &[Head], notes: &mut Notes) -> Parsed<Program> {
    let stored: Vec<(&str, Storage)> = heads
        .iter()
        .filter_map(|head| if let Role::Update(storage) = head.role { Some((&head.name[..], storage)) } else { None })
        .collect();
    let names: Vec<&str> = INPUTS.iter().map(|input| input.1).chain(stored.iter().map(|&(name, _)| name)).collect();
    let mut scope = Scope::new(text);
    for (index, name) in names.iter().enumerate() {
        *scope.meaning(name) = Meaning::Known(Operand::One(scope.graph.variable(index)));
    }
    for (_, token, counts) in FUNCTIONS {
        *scope.meaning(token) = Meaning::External(counts);
    }
    resolve(&mut scope, statements, notes)?;
    refuse_unknown(&scope, &names, notes);
    if !notes.faults.is_empty() {
        return Ok(Program::default());
    }
    let roots = roots_of(&mut scope, statements, heads)?;
    let too_large = format!("the recipe is past the limit of {MAX_STEPS} operations, or of {MAX_DEPTH} in a chain");
    if scope.graph.nodes.len() > MAX_STEPS {
        return Span::default().refuse(too_large);
    }
    let root_of = |name: &str, role: Role| roots.iter().find(|root| root.head.name == name && root.head.role == role);
    let stored = stored.iter().filter_map(|&(name, storage)| {
        let (update, start) =
            (root_of(name, Role::Update(storage))?.id, root_of(name, Role::Start).map(|root| root.id));
        Some(Stored { name: excerpt(name), storage, update, start })
    });
    let mut program = Program::new(&scope.graph, &scope.calls, stored.collect());
    if program.steps.iter().any(|step| step.depth > MAX_DEPTH) {
        return Span::default().refuse(too_large);
    }
    for root in &roots {
        if let Role::Rule(rule) = root.head.role {
            program.rules[rule as usize] = Some(root.id);
        }
    }
    program.link();
    for root in &roots {
        if let Some(reason) = why_refused(&program, root).or_else(|| why_idle(&program, root.head.role)) {
            notes.refuse(root.span.fault(reason));
        }
    }
    program.cautions = (0..program.stored.len()).filter_map(|index| shared_by_mistake(&program, index)).collect();
    Ok(program)
}

fn refuse_unknown(scope: &Scope, names: &[&str], notes: &mut Notes) {
    for &(name, span) in scope.undeclared.values() {
        let is_near = |known: &&&str| {
            known.eq_ignore_ascii_case(name) || (name.len() > 3 && strsim::osa_distance(known, &excerpt(name)) == 1)
        };
        let message = format!("there is no {}; a rule may use its own lets, and {}", excerpt(name), names.join(", "));
        notes.refuse(names.iter().filter(is_near).fold(span.fault(message), |fault, &known| fault.write(known)));
    }
}

fn roots_of<'a>(scope: &mut Scope<'a>, statements: &'a [Statement], heads: &'a [Head]) -> Parsed<Vec<Root<'a>>> {
    let mut roots = Vec::new();
    for statement in statements {
        let Statement::Let { name, value, .. } = statement else { continue };
        let Some(head) = heads.iter().find(|head| head.key() == *name) else { continue };
        let single = if let Meaning::Known(operand) = scope.meaning(name) { operand.single() } else { None };
        let Some(single) = single.filter(|_| !scope.has_open_range) else {
            return value.span.refuse("a rule gives one number or one point");
        };
        roots.push(Root { head, id: scope.graph.id(single), span: value.span });
    }
    Ok(roots)
}

fn why_refused(program: &Program, &Root { head, id, .. }: &Root) -> Option<String> {
    let (step, name) = (program.step(id), excerpt(&head.name));
    let moment = match head.role {
        Role::Rule(rule) => rule.moment(),
        Role::Update(storage) => storage.updated(),
        Role::Start => Moment::Generation,
    };
    let parts = program.reached_from([id]);
    if let Some(reason) = parts.iter().find_map(|&part| why_miscalled(program, part)) {
        return Some(reason);
    }
    if !step.known.has(moment) {
        return Some(too_early(program, &name, id, moment));
    }
    let names_crossover = parts.iter().any(|&part| is_crossover(program, part));
    match head.role {
        Role::Rule(Rule::Mutant) if !step.is_point() => {
            Some("the mutant must be a point, as in x + F*(r1 - r2)".into())
        }
        Role::Rule(Rule::Fitness) if step.is_random => {
            Some("the fitness cannot be random, since points must keep their order".into())
        }
        role if role != Role::Rule(Rule::Mutant) && step.is_point() => {
            Some(format!("{name} must be a number, and this is a point; f(x), violation(x) and rank(x) are numbers"))
        }
        Role::Rule(Rule::Crossover) if !chooses_crossover(program, id, &mut vec![]) => {
            Some("the crossover must be binomial, exponential or none, or an if that chooses among them".into())
        }
        Role::Rule(Rule::Mutant) if names_crossover => Some("only the crossover rule can name a crossover".into()),
        _ => None,
    }
}

/// What is wrong with the values that a function is given, if anything is.
fn why_miscalled(program: &Program, id: Id) -> Option<String> {
    let operation = program.step(id).operation;
    match operation {
        Operation::Measure(_, point) => match program.step(point).operation {
            Operation::Ranked(_) => None,
            Operation::Input(input) if input.is_point() && ![Input::Lower, Input::Upper].contains(&input) => None,
            _ => Some(
                "f, violation and rank take one point that has been evaluated, as in f(r1); for a product write a *"
                    .into(),
            ),
        },
        Operation::Ranked(_) | Operation::Mean { .. } if operation.operands().any(|id| program.step(id).is_point()) => {
            Some("ranked, mean and lehmer take numbers, and not points".into())
        }
        Operation::Mean { .. } => {
            let unknown = operation.operands().find(|&id| !program.step(id).known.has(Moment::Outcome))?;
            Some(too_early(program, "a mean", unknown, Moment::Outcome))
        }
        _ => None,
    }
}

/// Names the part of a formula that is not known at its moment.
fn too_early(program: &Program, subject: &str, mut id: Id, moment: Moment) -> String {
    let culprit = loop {
        let operation = program.step(id).operation;
        match (operation, operation.operands().find(|&id| !program.step(id).known.has(moment))) {
            (Operation::Mean { .. }, _) => {
                return "mean and lehmer are over a generation's successes, so only a learn line can use them, and \
                        not one within another"
                    .into();
            }
            (_, Some(operand)) => id = operand,
            (Operation::Input(input), _) => break input.name(),
            (Operation::Stored(index), _) => break &program.stored[index].name,
            (Operation::Ranked(_) | Operation::Measure(..), _) => break "a rank",
            _ => break "a random number",
        }
    };
    let advice = match moment {
        Moment::Generation if program.step(id).known.has(Moment::Outcome) => {
            "; a number of each point's own takes carry, and one that follows the successes takes learn"
        }
        Moment::Learning => "; put it in a mean(…) or a lehmer(…) over the successes",
        _ => "",
    };
    format!("{subject} cannot use {culprit}, which is not known when it is worked out{advice}")
}

fn is_crossover(program: &Program, id: Id) -> bool {
    matches!(program.step(id).operation, Operation::Input(input) if CROSSOVERS.contains(&input))
}

/// `sound` lists the choices that have passed, since branches may share them.
fn chooses_crossover(program: &Program, id: Id, sound: &mut Vec<Id>) -> bool {
    let Operation::Choose(_, then, otherwise) = program.step(id).operation else { return is_crossover(program, id) };
    if sound.contains(&id) {
        return true;
    }
    sound.push(id);
    chooses_crossover(program, then, sound) && chooses_crossover(program, otherwise, sound)
}

/// A rule that could have no effect is a mistake.
fn why_idle(program: &Program, role: Role) -> Option<String> {
    let (rule, lack) = match role {
        Role::Rule(Rule::P) if !program.uses(Input::Pbest) => ("p", "no rule here uses pbest"),
        Role::Rule(Rule::Archive) if !program.uses(Input::Old) => ("archive", "no rule here uses old"),
        Role::Rule(Rule::Slots) if program.stored_by(Storage::Learn).next().is_none() => ("slots", "nothing is learnt"),
        _ => return None,
    };
    Some(format!("{rule} would have no effect, since {lack}"))
}

/// A kept number that is now and then drawn anew, and has no start, was most likely meant to be each point's own.
fn shared_by_mistake(program: &Program, index: usize) -> Option<String> {
    let Stored { name, storage: Storage::Keep, update, start: None } = &program.stored[index] else { return None };
    let is_itself = |id: Id| matches!(program.step(id).operation, Operation::Stored(other) if other == index);
    let is_suspect = program.step(*update).is_random && program.reached_from([*update]).into_iter().any(is_itself);
    is_suspect.then(|| {
        format!(
            "The recipe's {name} is one number that all points share, and it starts at 0. For a number of each point's \
             own, write carry in place of keep. To keep it shared, give its start with from."
        )
    })
}
