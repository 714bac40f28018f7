//! A compiled problem as a JavaScript module to start from. Its sums and families are written out, so it needs no
//! library and cannot be misread.

use crate::formula::design::{COLOURS, Design, FIGURES, Figure, Part};
use crate::formula::graph::{Graph, Id, Node};
use crate::formula::operation::{Binary, Unary};
use crate::formula::readout::element_name;
use crate::formula::{Formula, Variable};
use std::collections::{HashMap, HashSet};

/// A longer part of a formula gets a line of its own.
const LONGEST_PART: usize = 44;
/// A drawing that takes more than this would bury the problem.
const LONGEST_DRAWING: usize = 12_000;
const RESERVED: &str = "Infinity Math NaN arguments await break case catch class const continue debugger default delete \
                        do else enum eval export extends false finally for function if implements import in instanceof \
                        interface let new null package private protected public return static super switch this throw \
                        true try typeof undefined var void while with yield";

/// How tightly a piece of code holds together, from loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Grip {
    Choice,
    Comparison,
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

type Code = (String, Grip);

fn number(value: f64) -> String {
    format!("{value:?}").trim_end_matches(".0").replace("inf", "Infinity")
}

fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// The body of one function.
struct Body<'a> {
    graph: &'a Graph,
    /// What the problem's own `let`s call some of the nodes.
    lets: &'a HashMap<Id, String>,
    taken: HashSet<String>,
    parameters: Vec<String>,
    variables: Vec<String>,
    lines: String,
}

impl<'a> Body<'a> {
    /// A variable that is one of a set becomes a place in its list.
    fn new(graph: &'a Graph, lets: &'a HashMap<Id, String>, variables: &[Variable]) -> Self {
        let taken = RESERVED.split(' ').chain(FIGURES.map(|(name, _)| name)).map(String::from).collect();
        let mut body = Self { graph, lets, taken, parameters: vec![], variables: vec![], lines: String::new() };
        for variable in variables {
            let own = body.identifier(&variable.name);
            let mut parameter = own.clone();
            if !variable.levels.is_empty() {
                parameter = body.identifier(&format!("{own}_choice"));
                let levels: Vec<String> = variable.levels.iter().copied().map(number).collect();
                body.lines += &format!("    const {own} = [{}][{parameter}];\n", levels.join(", "));
            }
            body.parameters.push(parameter);
            body.variables.push(own);
        }
        body
    }

    fn identifier(&mut self, name: &str) -> String {
        let words: Vec<&str> =
            name.split(|c| !unicode_ident::is_xid_continue(c)).filter(|word| !word.is_empty()).collect();
        let mut identifier = words.join("_");
        if !identifier.starts_with(unicode_ident::is_xid_start) {
            identifier.insert(0, '_');
        }
        while !self.taken.insert(identifier.clone()) {
            identifier.push('_');
        }
        identifier
    }

    /// Gives the code of each root, and writes the lines that those need.
    fn write(&mut self, roots: &[Id]) -> Vec<String> {
        let graph = self.graph;
        let mut uses = vec![0; graph.nodes.len()];
        roots.iter().for_each(|&root| uses[root as usize] += 1);
        for (id, node) in graph.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                used_inputs(*node).for_each(|input| uses[input as usize] += 1);
            }
        }
        let (mut codes, mut unnamed) = (Vec::<Code>::new(), 0);
        for (id, &node) in (0..).zip(&graph.nodes) {
            let (mut code, count) = ((String::new(), Grip::Atom), uses[id as usize]);
            if count > 0 {
                code = self.code(node, &codes);
            }
            let is_leaf = matches!(node, Node::Constant(_) | Node::Variable(_));
            let is_long = code.0.len() > LONGEST_PART && !roots.contains(&id);
            if count > 0 && !is_leaf && (count > 1 || is_long || self.lets.contains_key(&id)) {
                let name = self.lets.get(&id).cloned().unwrap_or_else(|| {
                    unnamed += 1;
                    format!("t{unnamed}")
                });
                let name = self.identifier(&name);
                self.lines += &format!("    const {name} = {};\n", code.0);
                code = (name, Grip::Atom);
            }
            codes.push(code);
        }
        roots.iter().map(|&root| codes[root as usize].0.clone()).collect()
    }

    fn code(&self, node: Node, codes: &[Code]) -> Code {
        let bare = |id: Id| &codes[id as usize].0;
        let held = |id: Id, least: Grip| {
            if codes[id as usize].1 < least { format!("({})", bare(id)) } else { bare(id).clone() }
        };
        let infix = |x: Id, sign: &str, y: Id, grip: Grip, right: Grip| {
            (format!("{} {sign} {}", held(x, grip), held(y, right)), grip)
        };
        match node {
            Node::Constant(index) => {
                let value = self.graph.constants[index as usize].value;
                (number(value), if value.is_sign_negative() { Grip::Signed } else { Grip::Atom })
            }
            Node::Variable(index) => (self.variables[index as usize].clone(), Grip::Atom),
            Node::Unary(Unary::Negate, x) => (format!("-{}", held(x, Grip::Atom)), Grip::Signed),
            Node::Unary(Unary::Ln, x) => (format!("Math.log({})", bare(x)), Grip::Atom),
            // JavaScript rounds a half up, and we away from 0.
            Node::Unary(Unary::Round, x) => {
                (format!("Math.sign({0}) * Math.round(Math.abs({0}))", bare(x)), Grip::Product)
            }
            Node::Unary(function, x) => (format!("Math.{}({})", function.name(), bare(x)), Grip::Atom),
            Node::Binary(Binary::Multiply, x, y) if x == y => (format!("{} ** 2", held(x, Grip::Atom)), Grip::Power),
            Node::Binary(operation, x, y) => match operation {
                Binary::Add | Binary::Subtract => infix(x, operation.name(), y, Grip::Sum, Grip::Product),
                Binary::Multiply | Binary::Divide => infix(x, operation.name(), y, Grip::Product, Grip::Signed),
                Binary::Power => (format!("{} ** {}", held(x, Grip::Atom), held(y, Grip::Signed)), Grip::Power),
                Binary::Below | Binary::AtMost => infix(x, operation.name(), y, Grip::Comparison, Grip::Sum),
                Binary::Equal => infix(x, "===", y, Grip::Comparison, Grip::Sum),
                Binary::Min | Binary::Max | Binary::Atan2 => {
                    (format!("Math.{}({}, {})", operation.name(), bare(x), bare(y)), Grip::Atom)
                }
                Binary::Snap => codes[x as usize].clone(),
                // Equal sides break a strict inequality.
                Binary::Strict => (format!("{0} === 0 ? 1 : {0}", held(x, Grip::Sum)), Grip::Choice),
            },
            Node::Choose(test, x, y) => (
                format!("{} ? {} : {}", held(test, Grip::Comparison), held(x, Grip::Comparison), bare(y)),
                Grip::Choice,
            ),
        }
    }
}

/// The inputs that a node's code names. A square names its base once, and an allowance for rounding is left out.
fn used_inputs(node: Node) -> impl Iterator<Item = Id> {
    let count = match node {
        Node::Binary(Binary::Multiply, x, y) if x == y => 1,
        Node::Binary(Binary::Snap | Binary::Strict, ..) => 1,
        _ => 3,
    };
    node.inputs().take(count)
}

pub fn javascript(formula: &Formula) -> String {
    let (shape, mut graph) = (&formula.shape, Graph::default());
    let [outputs, named, drawn] = [
        formula.tape.replay(&mut graph),
        formula.named.readout.replay(&mut graph),
        formula.design.as_ref().map_or_else(Vec::new, |design| design.readout.replay(&mut graph)),
    ]
    .map(|values| values.into_iter().map(|value| graph.id(value)).collect::<Vec<Id>>());
    let names =
        formula.named.elements.iter().flat_map(|(name, all)| all.iter().map(|indices| element_name(name, indices)));
    let lets: HashMap<Id, String> = named.into_iter().zip(names).collect();

    let mut body = Body::new(&graph, &lets, &shape.variables);
    let values = body.write(&outputs);
    let mut code = format!("export default {{\n{}", outline(&shape.variables, shape.maximize));
    code += &format!(
        "  evaluate([{}]) {{\n{}    return {{\n      f: {},\n",
        body.parameters.join(", "),
        body.lines,
        values[0]
    );
    for (field, is_equality) in [("g", false), ("h", true)] {
        let own =
            shape.constraints.iter().zip(&values[1..]).filter(|(constraint, _)| constraint.equality == is_equality);
        let lines: String =
            own.map(|(constraint, value)| format!("        // {}\n        {value},\n", constraint.text)).collect();
        if !lines.is_empty() {
            code += &format!("      {field}: [\n{lines}      ],\n");
        }
    }
    code += "    };\n  },\n";
    if let Some(design) = &formula.design {
        let drawing = drawing(design, Body::new(&graph, &lets, &shape.variables), &drawn);
        code +=
            if drawing.len() <= LONGEST_DRAWING { &drawing } else { "  // The drawing is too long to write out.\n" };
    }
    code + "};\n"
}

fn outline(variables: &[Variable], maximize: bool) -> String {
    let list = |item: &dyn Fn(usize, &Variable) -> Option<String>| {
        variables.iter().enumerate().filter_map(|(k, variable)| item(k, variable)).collect::<Vec<_>>().join(", ")
    };
    let names = list(&|_, variable| {
        Some(quoted(&format!("{}{}", variable.name, if variable.levels.is_empty() { "" } else { " (choice)" })))
    });
    let bounds = list(&|_, variable| match variable.levels.len() {
        0 => Some(format!("[{}, {}]", number(variable.lower), number(variable.upper))),
        count => Some(format!("[0, {}]", count - 1)),
    });
    let integers = list(&|k, variable| variable.is_discrete().then(|| k.to_string()));
    let mut code = format!("  names: [{names}],\n  bounds: [{bounds}],\n");
    if !integers.is_empty() {
        code += &format!("  integers: [{integers}],\n");
    }
    code + if maximize { "  maximize: true,\n" } else { "" }
}

fn drawing(design: &Design, mut body: Body, roots: &[Id]) -> String {
    let values = body.write(roots);
    let (mut rest, mut calls, mut used) = (&values[..], String::new(), Vec::new());
    for part in &design.parts {
        let figure = if part.figure == Figure::Curve { Figure::Path } else { part.figure };
        let arguments = arguments(part, rest.split_off(..part.count).unwrap_or_default());
        calls += &format!("    {}({arguments});\n", figure.name());
        if !used.contains(&figure.name()) {
            used.push(figure.name());
        }
    }
    format!("  draw([{}], {{ {} }}) {{\n{}{calls}  }},\n", body.parameters.join(", "), used.join(", "), body.lines)
}

fn arguments(part: &Part, values: &[String]) -> String {
    let [width, shade, own @ ..] = values else { return String::new() };
    let mut arguments = own.to_vec();
    match part.figure {
        Figure::Polygon | Figure::Path | Figure::Curve => {
            let points: Vec<String> = own.chunks(2).map(|pair| format!("[{}]", pair.join(", "))).collect();
            arguments = vec![format!("[{}]", points.join(", "))];
        }
        Figure::Label => arguments.insert(2, quoted(&part.text)),
        _ => {}
    }
    let mut style = Vec::new();
    if width != if part.figure.is_solid() { "1.5" } else { "2" } {
        style.push(format!("width: {width}"));
    }
    match part.colour {
        None => style.push(format!("colour: {shade}")),
        Some(named) if named != part.figure.usual_colour(part.is_fixed) => {
            style.push(format!("colour: \"{}\"", COLOURS[named]))
        }
        Some(_) => {}
    }
    if !style.is_empty() {
        arguments.push(format!("{{ {} }}", style.join(", ")));
    }
    arguments.join(", ")
}
