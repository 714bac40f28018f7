//! The marks that a misreading leaves in the compiled problem, whatever the notation was.
//!
//! An importer cannot know every way in which a text may be meant. But what it gets wrong nearly always shows afterwards:
//! a value that is never used, or a variable that nobody declared and that does nothing. Each mark is a doubtful reading.
//!
//! # References
//! Stan's pedantic mode and JuMP's MathOptAnalyzer look at models in this way.

use crate::error::excerpt;
use crate::formula::graph::{Graph, Id, Node, Value};
use crate::formula::operation::{Binary, Unary};
use crate::language::compile::Draft;
use crate::language::diagnostic::{Diagnostic, Notes, Span};
use crate::language::print::spelling::subscript;
use crate::language::syntax::{Range, Statement, ranks};
use std::collections::{HashMap, HashSet};

/// One misreading may leave a mark on every name, and the first few say as much as all of them.
const MAX_MARKS: usize = 6;

/// `undeclared` holds the variables that the text only uses, each with its first place.
pub fn look_over(
    draft: &mut Draft,
    statements: &[Statement],
    drawings: &[Statement],
    undeclared: &[(String, Span)],
    notes: &mut Notes,
) {
    let (text, names) = (draft.scope.text, Names::of(statements, drawings));
    let links = Links::of(draft);
    let mut elements: HashMap<&str, Vec<usize>> = HashMap::new();
    for (number, (name, _)) in draft.declared.targets.iter().enumerate() {
        elements.entry(name).or_default().push(number);
    }
    let of_variable = |(name, span): &(String, Span)| {
        let (shown, numbers) = (excerpt(name), elements.get(name.as_str())?);
        let is_scalar = draft.declared.targets[numbers[0]].1.is_empty();
        let reading = if let Some(other) = names.other_meaning(name).filter(|_| is_scalar) {
            span.reading(format!("{shown} is read as a variable of its own, not as {other}."))
        } else if is_scalar && links.absorbs_its_constraint(&draft.scope.graph, numbers[0]) {
            let sentence = format!(
                "{shown} is read as a free variable. It is in only one constraint, which therefore limits nothing."
            );
            span.reading(sentence).add_line(text, &format!("let {name} = 1"))
        } else if numbers.iter().all(|&number| links.is_cut_off(number)) {
            span.reading(format!("{shown} is read as a variable of its own, and nothing links it to the objective."))
        } else {
            return None;
        };
        Some(if is_scalar { reading.declare(text, name) } else { reading })
    };
    let marks = names.unused_values(statements).chain(undeclared.iter().filter_map(of_variable));
    let marks = marks.chain(statements.iter().filter_map(index_without_value));
    marks.take(MAX_MARKS).for_each(|mark| notes.doubt(mark));
}

/// An index that is given no range runs over every element. That is what `x[i]` says, but hardly `x[end]` or `x[N]`.
fn index_without_value(statement: &Statement) -> Option<Diagnostic> {
    let is_unranged = |range: &&Range| {
        let mut is_at_a_use = false;
        for expr in statement.expressions() {
            expr.each(&mut |part| {
                is_at_a_use |= part.name() == Some(&range.index) && part.span.start == range.span.start
            });
        }
        is_at_a_use && !range.index.starts_with(['i', 'j', 'k', 't'])
    };
    let Range { index, span, .. } = statement.over().iter().find(is_unranged)?;
    Some(span.reading(format!("{} has no value, so it is read as running over every element.", excerpt(index))))
}

/// The names in the statements.
struct Names<'a> {
    /// Those that each statement uses.
    by_statement: Vec<HashSet<&'a str>>,
    used: HashSet<&'a str>,
    arrays: HashSet<&'a str>,
}

impl<'a> Names<'a> {
    fn of(statements: &'a [Statement], drawings: &'a [Statement]) -> Self {
        let names_in = |statement: &'a Statement| {
            let mut found = HashSet::new();
            let ranges = statement.over().iter().flat_map(Range::expressions);
            for expr in statement.expressions().into_iter().chain(ranges) {
                expr.each(&mut |part| found.extend(part.name()));
            }
            found
        };
        let by_statement: Vec<_> = statements.iter().chain(drawings).map(names_in).collect();
        let used = by_statement.iter().flatten().copied().collect();
        Self { by_statement, used, arrays: ranks(statements).into_keys().collect() }
    }

    /// A formula that nothing uses may be there to be read in the answer, but a constant can only have been meant to
    /// matter.
    fn unused_values(&self, statements: &'a [Statement]) -> impl Iterator<Item = Diagnostic> {
        statements.iter().zip(&self.by_statement).filter_map(|(statement, uses)| {
            let Statement::Let { name, span, .. } = statement else { return None };
            if self.used.contains(name.as_str()) {
                return None;
            }
            let meaning = match self.other_meaning(name) {
                Some(other) => format!("a name of its own, not as {other}"),
                None if uses.is_empty() => "a constant".into(),
                None => return None,
            };
            Some(span.reading(format!("{} is read as {meaning}, and nothing uses it.", excerpt(name))))
        })
    }

    /// What else a name may be, if it looks like a part or a form of another.
    fn other_meaning(&self, name: &str) -> Option<String> {
        if let Some(base) = name.strip_suffix('\'').map(|base| base.trim_end_matches('\'')) {
            return self.used.contains(base).then(|| format!("a derivative or a transpose of {}", excerpt(base)));
        }
        if let Some((base, index)) = subscript(name).filter(|(base, _)| self.arrays.contains(base.as_str())) {
            let is_word =
                index.chars().filter(|c| c.is_alphabetic()).count() > 2 && !["end", "last", "final"].contains(&&*index);
            return (!is_word).then(|| format!("an element of {}", excerpt(&base)));
        }
        let is_part = |other: &&&str| other.starts_with(name) && subscript(other).is_some_and(|(base, _)| base == name);
        let parts: Vec<&str> = self.used.iter().filter(is_part).copied().collect();
        let stands_beside_part =
            |names: &HashSet<&str>| names.contains(name) && parts.iter().any(|part| names.contains(part));
        let first =
            parts.iter().min().filter(|_| parts.len() > 1 && !self.by_statement.iter().any(stands_beside_part))?;
        Some(format!("the vector that has {} in it", excerpt(first)))
    }
}

/// How the variables reach the objective and the constraints, through the expression graph.
struct Links {
    /// Each variable's node.
    variables: Vec<Id>,
    objective: Option<Id>,
    /// For each node: how many others read it, counting an output as one; and one of those, unless that is an output.
    readers: Vec<(usize, Option<Id>)>,
    /// A union-find forest, which joins every node to the nodes that it reads.
    parents: Vec<Id>,
    /// The roots of the trees that hold a constraint other than a variable's sign.
    constrained: HashSet<Id>,
}

impl Links {
    fn of(draft: &mut Draft) -> Self {
        let node = |value: Value| if let Value::Varying(id) = value { Some(id) } else { None };
        let count = draft.declared.targets.len();
        let variables = (0..count).filter_map(|number| node(draft.scope.graph.variable(number))).collect();
        let (nodes, objective) = (&draft.scope.graph.nodes, draft.objective().and_then(node));
        let mut links = Self {
            variables,
            objective,
            readers: vec![(0, None); nodes.len()],
            parents: (0..nodes.len() as Id).collect(),
            constrained: HashSet::new(),
        };
        for output in objective.into_iter().chain(draft.constraints().filter_map(|(value, _)| node(value))) {
            links.readers[output as usize].0 += 1;
        }
        for id in (0..nodes.len()).rev() {
            if links.readers[id].0 == 0 {
                continue;
            }
            for input in nodes[id].inputs().filter(|&input| !matches!(nodes[input as usize], Node::Constant(_))) {
                links.readers[input as usize] = (links.readers[input as usize].0 + 1, Some(id as Id));
                links.join(input, id as Id);
            }
        }
        for (value, constraint) in draft.constraints() {
            let is_sign = constraint.bound.is_some_and(|(_, range)| range.low == 0.0 || range.high == 0.0);
            links.constrained.extend(node(value).filter(|_| !is_sign).map(|id| links.root(id)));
        }
        links
    }

    fn root(&self, mut id: Id) -> Id {
        while self.parents[id as usize] != id {
            id = self.parents[id as usize];
        }
        id
    }

    /// Both paths then lead straight to the root, which keeps the trees shallow.
    fn join(&mut self, a: Id, b: Id) {
        let root = self.root(a).max(self.root(b));
        for mut id in [a, b] {
            while id != root {
                let parent = std::mem::replace(&mut self.parents[id as usize], root);
                id = if parent == id { root } else { parent };
            }
        }
    }

    /// Whether a variable is constrained, yet has no bearing on the objective. One that only has a sign may be a spare.
    fn is_cut_off(&self, variable: usize) -> bool {
        let root = self.root(self.variables[variable]);
        self.constrained.contains(&root) && self.objective.is_some_and(|objective| self.root(objective) != root)
    }

    /// Whether a variable's only use is as a term of one constraint, which some value of it can then always meet.
    fn absorbs_its_constraint(&self, graph: &Graph, variable: usize) -> bool {
        let is_constant = |id: Id| matches!(graph.nodes[id as usize], Node::Constant(_));
        let mut id = self.variables[variable];
        while let (1, Some(reader)) = self.readers[id as usize] {
            let is_linear = match graph.nodes[reader as usize] {
                Node::Unary(Unary::Negate, _) | Node::Binary(Binary::Add | Binary::Subtract, ..) => true,
                Node::Binary(Binary::Multiply, x, y) => is_constant(x) || is_constant(y),
                Node::Binary(Binary::Divide, _, y) => is_constant(y),
                _ => false,
            };
            if !is_linear {
                return false;
            }
            id = reader;
        }
        self.readers[id as usize] == (1, None)
            && self.objective != Some(id)
            && self.constrained.contains(&self.root(id))
    }
}
