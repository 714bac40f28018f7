//! Parses the MPS format, free or in fixed columns.
//!
//! # References
//! IBM, "File formats supported by CPLEX", the chapter on the MPS format. Where tools differ, this follows HiGHS.

use super::model::{Limit, Model, Row, Term, bound};
use crate::language::diagnostic::{Notes, Parsed, Span};
use crate::language::syntax::Relation;
use std::collections::{HashMap, HashSet};

/// Where each field of a fixed record starts and ends. There, a name may hold spaces.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// Terms of `x'Qx`, or of half that, with Q given whole or as one triangle.
    Quadratic {
        row: Target,
        is_halved: bool,
        is_triangle: bool,
    },
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Objective,
    Row(usize),
    /// A further row of type N, which limits nothing.
    Free,
}

pub fn is_mps(text: &str) -> bool {
    ["ROWS", "COLUMNS"]
        .iter()
        .all(|word| super::lines(text).any(|line| line.of(text).trim().eq_ignore_ascii_case(word)))
}

fn within(line: Span, text: &str, part: &str) -> Span {
    let start = line.start + (part.as_ptr().addr() - line.of(text).as_ptr().addr());
    Span { start, end: start + part.len() }
}

fn free_fields(text: &str, line: Span) -> Vec<Span> {
    let parts = line.of(text).split_whitespace().enumerate();
    // A lone `$` after a record opens a comment, which GLPK writes on an empty column.
    parts.take_while(|&(k, part)| k < 2 || part != "$").map(|(_, part)| within(line, text, part)).collect()
}

/// None if the record has anything between its fields.
fn fixed_fields(text: &str, line: Span) -> Option<Vec<Span>> {
    let record = line.of(text).trim_end();
    let is_in_place =
        |(at, byte): (usize, u8)| byte == b' ' || FIXED_FIELDS.iter().any(|&(start, end)| (start..end).contains(&at));
    if !record.is_ascii() || !record.bytes().enumerate().all(is_in_place) {
        return None;
    }
    let parts = FIXED_FIELDS.iter().filter_map(|&(start, end)| Some(record.get(start..end.min(record.len()))?.trim()));
    Some(parts.filter(|part| !part.is_empty()).map(|part| within(line, text, part)).collect())
}

#[derive(Default)]
struct Parser<'a> {
    text: &'a str,
    model: Model<'a>,
    notes: Notes,
    rows: HashMap<&'a str, Target>,
    objective_name: Option<Span>,
    has_sense: bool,
    /// Whether the columns here are between the markers for whole numbers.
    is_marked: bool,
    /// The marked columns that have had no bound, and the columns that have had a lower one.
    unbounded: HashSet<usize>,
    floored: HashSet<usize>,
    /// The name of the one set of values in each section.
    sets: HashMap<Section, &'a str>,
    given: HashSet<(Section, Target, [usize; 2])>,
    ranges: Vec<(usize, f64)>,
}

impl<'a> Parser<'a> {
    fn word(&self, field: Span) -> String {
        field.of(self.text).trim_matches('\'').to_ascii_uppercase()
    }

    fn number(&self, field: Span) -> Parsed<f64> {
        let number = field.of(self.text).replace(['D', 'd'], "e").parse().ok().filter(|number: &f64| !number.is_nan());
        number
            .ok_or_else(|| field.fault(format!("in an MPS file this must be a number, not {}", field.quote(self.text))))
    }

    fn coefficient(&self, field: Span) -> Parsed<f64> {
        Some(self.number(field)?)
            .filter(|number| number.is_finite())
            .ok_or_else(|| field.fault("a coefficient must be finite"))
    }

    fn target(&self, field: Span) -> Parsed<Target> {
        let found = self.rows.get(field.of(self.text)).copied();
        found.ok_or_else(|| field.fault(format!("there is no row {} under ROWS", field.quote(self.text))))
    }

    fn column(&self, field: Span) -> Parsed<usize> {
        let found = self.model.known_column(field.of(self.text));
        found.ok_or_else(|| field.fault(format!("there is no column {} under COLUMNS", field.quote(self.text))))
    }

    fn once(&mut self, key: (Section, Target, [usize; 2]), place: Span) -> Parsed<()> {
        if self.given.insert(key) || key.1 == Target::Free {
            Ok(())
        } else {
            place.refuse("this entry is given twice; remove one")
        }
    }

    fn add_term(&mut self, target: Target, coefficient: f64, columns: Vec<usize>) {
        match target {
            Target::Objective => self.model.objective.terms.push(Term { coefficient, columns }),
            Target::Row(row) => self.model.rows[row].terms.push(Term { coefficient, columns }),
            Target::Free => {}
        }
    }

    fn check_set(&mut self, section: Section, name: Span) -> Parsed<()> {
        if *self.sets.entry(section).or_insert(name.of(self.text)) == name.of(self.text) {
            return Ok(());
        }
        name.refuse(format!(
            "{} is a second set of values in this section; keep the one that is meant",
            name.quote(self.text)
        ))
    }

    /// The section that a line opens, if it is a heading, and the fields that follow as a record.
    fn heading<'f>(&self, section: Section, fields: &'f [Span]) -> Parsed<Option<(Section, &'f [Span])>> {
        let quadratic = |row, is_halved, is_triangle| Section::Quadratic { row, is_halved, is_triangle };
        let is_opening = self.rows.is_empty() && section != Section::Rows;
        let section = match (&self.word(fields[0])[..], &fields[1..]) {
            ("NAME", _) if is_opening => Section::Name,
            ("OBJSENSE" | "OBJSENS", rest @ ([] | [_])) => return Ok(Some((Section::Sense, rest))),
            ("OBJNAME", rest @ ([] | [_])) if is_opening => return Ok(Some((Section::ObjectiveName, rest))),
            ("ROWS", []) => Section::Rows,
            ("COLUMNS", []) => Section::Columns,
            ("RHS", []) => Section::Rhs,
            ("RANGES", []) => Section::Ranges,
            ("BOUNDS", []) => Section::Bounds,
            ("QUADOBJ", []) => quadratic(Target::Objective, true, true),
            ("QMATRIX", []) => quadratic(Target::Objective, true, false),
            ("QSECTION", &[row]) => quadratic(self.target(row)?, true, true),
            ("QCMATRIX", &[row]) => quadratic(self.target(row)?, false, false),
            ("ENDATA", []) => Section::End,
            (word, rest)
                if word == "CSECTION"
                    || (rest.is_empty() && !matches!(section, Section::Sense | Section::ObjectiveName)) =>
            {
                return fields[0].refuse(format!("the section {} is not supported", fields[0].quote(self.text)));
            }
            _ => return Ok(None),
        };
        Ok(Some((section, &[])))
    }

    fn row(&mut self, kind: Span, name: Span) -> Parsed<()> {
        let is_wanted = self.objective_name.is_none_or(|wanted| wanted.of(self.text) == name.of(self.text));
        let row = |relation| Row {
            name: Some(name),
            place: name,
            terms: vec![],
            limits: vec![Limit { relation, value: 0.0, shift: 0.0 }],
        };
        let target = match &self.word(kind)[..] {
            "L" => Target::Row(self.model.add_row(row(Relation::AtMost))?),
            "G" => Target::Row(self.model.add_row(row(Relation::AtLeast))?),
            "E" => Target::Row(self.model.add_row(row(Relation::Equal))?),
            "N" if is_wanted && self.model.objective.name.is_none() => {
                (self.model.objective.name, self.model.objective.place) = (Some(name), name);
                Target::Objective
            }
            "N" => {
                self.notes.read_once(
                    name.reading("Rows of type N other than the objective limit nothing, and are left out."),
                );
                Target::Free
            }
            _ => return kind.refuse("a row's type must be N, L, G or E"),
        };
        if self.rows.insert(name.of(self.text), target).is_some() {
            name.refuse("this row is named twice")
        } else {
            Ok(())
        }
    }

    fn entries(&mut self, name: Span, pairs: &[[Span; 2]]) -> Parsed<()> {
        let k = self.model.column(self.text, name)?;
        if self.is_marked {
            self.model.columns[k].integer = true;
            self.unbounded.insert(k);
        }
        for &[row, value] in pairs {
            let (target, coefficient) = (self.target(row)?, self.coefficient(value)?);
            self.once((Section::Columns, target, [k, k]), row)?;
            self.add_term(target, coefficient, vec![k]);
        }
        Ok(())
    }

    /// A record of RHS or RANGES, whose set need have no name.
    fn sides(&mut self, section: Section, fields: &[Span]) -> Parsed<()> {
        let (set, pairs) = fields.as_rchunks();
        set.iter().try_for_each(|&name| self.check_set(section, name))?;
        for &[row, value] in pairs {
            let target = self.target(row)?;
            self.once((section, target, [0; 2]), row)?;
            match (section, target) {
                (Section::Rhs, Target::Row(k)) => self.model.rows[k].limits[0].value = bound(self.number(value)?),
                (Section::Rhs, _) => self.add_term(target, -self.coefficient(value)?, vec![]),
                (_, Target::Row(k)) => self.ranges.push((k, bound(self.number(value)?))),
                _ => return row.refuse("a row of type N cannot have a range"),
            }
        }
        Ok(())
    }

    fn bounds(&mut self, kind: Span, fields: &[Span]) -> Parsed<()> {
        let word = self.word(kind);
        let takes_value = !["FR", "MI", "PL", "BV"].contains(&&word[..]);
        let (set, name, value) = match *fields {
            _ if word.starts_with('S') => return kind.refuse("semi-continuous bounds, SC and SI, are not supported"),
            [set, name, value] => (Some(set), name, bound(self.number(value)?)),
            [set, name] if !takes_value && self.column(name).is_ok() => (Some(set), name, 0.0),
            [name, value] => (None, name, bound(self.number(value)?)),
            [name] if !takes_value => (None, name, 0.0),
            _ => return kind.refuse("a bound needs its type, its set, its column and its value"),
        };
        set.into_iter().try_for_each(|set| self.check_set(Section::Bounds, set))?;
        let (k, infinity) = (self.column(name)?, f64::INFINITY);
        let (lower, upper) = match &word[..] {
            "UP" | "UI" => (None, Some(value)),
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(-infinity), Some(infinity)),
            "MI" => (Some(-infinity), None),
            "PL" => (None, Some(infinity)),
            "BV" => (Some(0.0), Some(1.0)),
            _ => return kind.refuse("a bound's type must be UP, LO, FX, FR, MI, PL, BV, LI or UI"),
        };
        self.unbounded.remove(&k);
        self.floored.extend(lower.map(|_| k));
        let column = &mut self.model.columns[k];
        (column.lower, column.upper) = (lower.unwrap_or(column.lower), upper.unwrap_or(column.upper));
        column.integer |= ["UI", "LI", "BV"].contains(&&word[..]);
        Ok(())
    }

    fn record(&mut self, section: Section, fields: &[Span]) -> Parsed<()> {
        match (section, fields) {
            (_, []) => {}
            (Section::Sense, &[sense])
                if self.word(sense).starts_with("MAX") || self.word(sense).starts_with("MIN") =>
            {
                (self.model.maximize, self.has_sense) = (self.word(sense).starts_with("MAX"), true);
            }
            (Section::ObjectiveName, &[name]) => self.objective_name = Some(name),
            (Section::Rows, &[kind, name]) => self.row(kind, name)?,
            (Section::Columns, &[_, marker, kind]) if marker.of(self.text) == "'MARKER'" => {
                match &self.word(kind)[..] {
                    word @ ("INTORG" | "INTEND") => self.is_marked = word == "INTORG",
                    _ => return kind.refuse(format!("the marker {} is not supported", kind.quote(self.text))),
                }
            }
            (Section::Columns, [name, pairs @ ..]) if [2, 4].contains(&pairs.len()) => {
                self.entries(*name, pairs.as_chunks().0)?
            }
            (Section::Rhs | Section::Ranges, _) if (2..=5).contains(&fields.len()) => self.sides(section, fields)?,
            (Section::Bounds, [kind, rest @ ..]) => self.bounds(*kind, rest)?,
            (Section::Quadratic { row, is_halved, is_triangle }, &[first, second, value]) => {
                let (a, b) = (self.column(first)?, self.column(second)?);
                // SCIP gives a square of a whole matrix as two halves, as it does any other product.
                if is_triangle || a != b {
                    self.once((section, row, if is_triangle { [a.min(b), a.max(b)] } else { [a, b] }), first)?;
                }
                let share = if is_halved && !(is_triangle && a != b) { 0.5 } else { 1.0 };
                self.add_term(row, share * self.coefficient(value)?, vec![a, b]);
            }
            (Section::End, _) => return fields[0].refuse("nothing but comments may follow ENDATA"),
            _ => {
                return fields[0]
                    .to(fields[fields.len() - 1])
                    .refuse("this record does not have the fields that its section needs");
            }
        }
        Ok(())
    }

    fn read(mut self, is_fixed: bool) -> Parsed<Self> {
        let (mut section, mut last) = (Section::Name, Span::default());
        for line in super::lines(self.text) {
            let (fields, written) = (free_fields(self.text, line), line.of(self.text));
            // An indented record may be of a set named `*RHS*`.
            if fields.is_empty()
                || written.starts_with('*')
                || (self.rows.is_empty() && written.trim_start().starts_with('*'))
            {
                continue;
            }
            last = fields[0];
            if let Some((opened, rest)) = self.heading(section, &fields)? {
                section = opened;
                self.record(section, rest)?;
            } else {
                let fixed = || {
                    fixed_fields(self.text, line)
                        .ok_or_else(|| last.fault("this record does not keep to the fixed columns"))
                };
                self.record(section, &if is_fixed { fixed()? } else { fields })?;
            }
        }
        if section == Section::End {
            Ok(self)
        } else {
            last.refuse("this MPS file has no ENDATA, so it may be cut short")
        }
    }

    /// Applies the ranges, and the conventions on which tools differ.
    fn finish(mut self) -> Parsed<(Model<'a>, Notes)> {
        if let Some(name) = self.objective_name.filter(|_| self.model.objective.name.is_none()) {
            return name.refuse("there is no row of type N with this name");
        }
        for (k, range) in self.ranges {
            let limits = &mut self.model.rows[k].limits;
            let is_upper = limits[0].relation.rising() || (limits[0].relation == Relation::Equal && range < 0.0);
            let [own, other] =
                if is_upper { [Relation::AtMost, Relation::AtLeast] } else { [Relation::AtLeast, Relation::AtMost] };
            let (value, shift) = (limits[0].value, if is_upper { -range.abs() } else { range.abs() });
            let limit = |relation, shift| Limit { relation, value, shift };
            *limits = if range == 0.0 {
                vec![limit(Relation::Equal, 0.0)]
            } else {
                vec![limit(own, 0.0), limit(other, shift)]
            };
            limits.retain(|limit| !(limit.value + limit.shift).is_nan());
        }
        for (k, column) in self.model.columns.iter_mut().enumerate() {
            if self.unbounded.contains(&k) {
                column.upper = 1.0;
                self.notes
                    .read_once(column.name.reading("A whole number with no entry under BOUNDS is read as 0 or 1."));
            } else if column.upper < 0.0 && !self.floored.contains(&k) {
                column.lower = f64::NEG_INFINITY;
                self.notes.doubt(column.name.reading(
                    "A column with a negative upper bound and no lower one is \
                     read as having none. Some solvers keep 0.",
                ));
            }
        }
        let is_sense = |line: &Span| line.of(self.text).trim().eq_ignore_ascii_case("*SENSE:Maximize");
        if let Some(comment) = super::lines(self.text).find(is_sense).filter(|_| !self.has_sense) {
            self.model.maximize = true;
            self.notes.doubt(
                comment
                    .reading(
                        "The objective is maximised, as PuLP's comment says. Most solvers ignore that, and minimise.",
                    )
                    .remove(),
            );
        }
        Ok((self.model, self.notes))
    }
}

/// A file is read as free if it can be. Of two failures, the one that came further is reported.
pub fn parse<'a>(text: &'a str, notes: &mut Notes) -> Parsed<Model<'a>> {
    let read = |is_fixed: bool| Parser { text, ..Parser::default() }.read(is_fixed);
    let parser = read(false)
        .or_else(|free| read(true).map_err(|fixed| if fixed.span.start > free.span.end { fixed } else { free }))?;
    let (model, own) = parser.finish()?;
    *notes = own;
    notes.read(
        model
            .objective
            .place
            .reading("This is read as an MPS file: a variable is not negative unless its bounds say so."),
    );
    Ok(model)
}
