//! Every word and phrase that an importer knows, in English, Spanish, Portuguese, French and German.

use crate::language::lexer;
use crate::language::pattern::*;
use crate::language::token::{Symbol, Token};
use std::collections::HashMap;
use std::sync::LazyLock;

/// What a phrase does in a sentence.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Minimize,
    Maximize,
    /// Asks for both at once.
    Extremes,
    /// Leads up to an objective.
    Find,
    SubjectTo,
    /// Leads to definitions, or to constraints.
    Where,
    /// Leads to constraints, unless it makes one depend on another.
    If,
    Then,
    And,
    Or,
    Integer,
    Binary,
    Real,
    NonNegative,
    Positive,
    NonPositive,
    Negative,
    AllVariables,
    /// Says nothing: articles, copulas, and nouns such as "value".
    Filler,
    /// Opens advice on how to solve the problem.
    Using,
    Method,
    AtLeast,
    AtMost,
    /// Shows that a remark states a condition.
    Condition,
}

pub const OBJECTIVES: [Cue; 2] = [Cue::Minimize, Cue::Maximize];
pub const KINDS: [Cue; 7] =
    [Cue::Integer, Cue::Binary, Cue::Real, Cue::NonNegative, Cue::Positive, Cue::NonPositive, Cue::Negative];

/// Phrases are parted by commas, and letter case does not matter.
#[rustfmt::skip]
const PHRASES: [(Cue, &str); 24] = [
    (Cue::Minimize, "min, minimize, minimise, minimizes, minimises, minimizing, minimising, minimization, minimisation, \
        argmin, arg min, minimum, absolute minimum, absolute min, minimal value, least value, least possible, smallest value, smallest possible, lowest value, \
        mín, minimizar, minimice, minimiza, mínimo, minimiser, minimisez, minimiere, minimieren, minimieren sie"),
    (Cue::Maximize, "max, maximize, maximise, maximizes, maximises, maximizing, maximising, maximization, maximisation, \
        argmax, arg max, maximum, absolute maximum, absolute max, maximal value, greatest value, greatest possible, largest value, largest possible, \
        highest value, máx, maximizar, maximice, maximiza, máximo, maximiser, maximisez, maximiere, maximieren, maximieren sie"),
    (Cue::Extremes, "extrema, extremum, extreme value, extreme values, optimize, optimise, largest and smallest, \
        smallest and largest, greatest and least, least and greatest, optimizar, otimizar, optimiser, optimiere"),
    (Cue::Find, "find, determine, compute, calculate, what is, what are, that, which, to, so as to, in order to, \
        hallar, halle, encuentre, encontrar, encontre, determinar, trouver, déterminer, finde, bestimme, bestimmen sie"),
    (Cue::SubjectTo, "subject to, subjected to, sub to, subjectto, subject_to, st, such that, so that, under, given that, \
        satisfy, satisfies, satisfying, that satisfy, that satisfies, which satisfy, suppose, suppose that, assume, assume that, \
        assuming, assuming that, sujeto a, sujeta a, sujeito a, sujeita a, sujeito à, sujeito às, s.a, tal que, tales que, tais que, \
        sous, s.c, s.l.c, tel que, tels que, telle que, sujet à, soumis à, unter, u.d.n, u.d.nb, u.d.b, s.d, so dass, sodass"),
    (Cue::Where, "where, with, given, over, donde, con, onde, com, où, avec, wobei, mit"),
    (Cue::If, "if, when, whenever, provided, provided that, si, se, wenn, falls"),
    (Cue::Then, "then, entonces, então, alors, dann"),
    (Cue::And, "and, et, und"),
    (Cue::Or, "or, ou, oder"),
    (Cue::Integer, "integer, integers, int, ints, integral, whole, entero, enteros, entera, enteras, inteiro, inteiros, inteira, \
        inteiras, entier, entiers, entière, entières, ganzzahlig"),
    (Cue::Binary, "binary, bin, binario, binarios, binaria, binarias, binário, binários, binária, binárias, binaire, binaires, binär"),
    (Cue::Real, "real, reals, continuous, free, unrestricted, free in sign, unrestricted in sign, urs, double, float, \
        libre, libres, livre, livres, reales, reais, réel, réels, frei, reell"),
    (Cue::NonNegative, "nonnegative, non-negative, non negative, no negativos, no negativas, não negativos, não negativas, \
        não-negativos, não-negativas, non négatifs, non négatives, nichtnegativ"),
    (Cue::Positive, "positive, strictly positive, positivo, positivos, positivas, positiv"),
    (Cue::NonPositive, "nonpositive, non-positive"),
    (Cue::Negative, "negative"),
    (Cue::AllVariables, "all variables, all variable, all vars, each variable, all the variables, todas las variables, \
        todas as variáveis, toutes les variables, alle variablen"),
    (Cue::Filler, "the, an, of, is, are, be, must, is a, be a, both, all, only, following, value, values, valued, possible, \
        global, function, objective, expression, quantity, number, numbers, variable, variables, point, \
        constraint, constraints, condition, conditions, restriction, restrictions, \
        el, la, las, de, son, función, objetivo, valor, restricciones, a função, o valor, as, são, restrições, \
        le, les, sont, fonction, contrainte, contraintes, das, den, der, die, von, sind, funktion, zielfunktion, \
        nebenbedingung, nebenbedingungen, bedingung, bedingungen"),
    (Cue::Using, "using, by, via, graphically"),
    (Cue::Method, "method, multiplier, multipliers, algorithm, simplex, lagrange, kkt, calculus"),
    (Cue::AtLeast, "at least, or more, no less, not less"),
    (Cue::AtMost, "at most, or less, or fewer, no more, not more"),
    (Cue::Condition, "step, steps, increment, increments, multiple, multiples, divisible, discrete, integrality, indivisible, \
        rounded, fractional, fractions, natural number, natural numbers, naturals, in z, in n, than, even, odd, prime, primes, distinct, different, \
        equal, nonzero, non-zero, zero, strict, strictly, exclusive, excluding, except, unless, otherwise, else, either, \
        optional, between, boolean, local, relative, second largest, second smallest, twice, half, two, three, four, five, \
        six, seven, eight, nine, ten, dozen, dozens, pairs, hundred, thousand, million, percent, degrees, do not, \
        paso, passo, pas de, schritt, múltiplo, múltiplos, pares, impar, ímpar, pair, impair, gerade, ungerade"),
];

/// The words of an exercise's stock phrases, which say nothing of its problem.
const STOCK_WORDS: &str = "we you us now next first please need want wish like would should can let use solve solving \
    consider problem exercise example question task goal aim model program programme programming linear nonlinear lp lpp \
    optimal optimum optimization optimisation solution given below above this these its their it for in at on and choose \
    corner graphical graph kuhn tucker karush lagrangian substitution decision subject eq equation part step resolver \
    resuelva resolva résoudre lösen problema problème aufgabe";

/// Nouns that name what a constraint or an objective measures, and units. In a label or a remark they only explain.
const LABEL_WORDS: &str = "labour labor work worker staff crew shift machine machining assembly finishing painting \
    cutting sewing packing packaging testing inspection processing production manufacturing carpentry baking oven plant \
    factory department line resource material raw ingredient stock inventory storage warehouse shelf space land water \
    fuel energy power electricity wood timber lumber steel iron metal copper aluminium aluminum plastic glass cloth fabric \
    cotton wool leather paper paint flour sugar butter milk egg wheat corn rye barley rice oat feed fertiliser fertilizer \
    pesticide protein fat fibre fiber calorie vitamin calcium nutrient nutrition diet carbohydrate sodium demand supply \
    capacity availability available requirement required limit order sale market contract quota balance flow conservation \
    budget money cash capital fund investment income price cost profit revenue expense return risk variance utility \
    output total weekly daily monthly yearly annual per time area volume length width height weight mass perimeter \
    surface distance stress deflection buckling bound upper lower sign non negativity nonnegativity hour hr minute day \
    week month year kg gram lb tonne ton litre liter gallon acre hectare metre meter cm mm km ft sq dollar euro pound usd \
    restricción restrição madera mano obra hora materia prima tiempo presupuesto demanda temps bois heure zeit holz stunde";

fn is_among(name: &str, words: &str) -> bool {
    let name = name.to_lowercase();
    let singular = name.strip_suffix('s').unwrap_or(&name);
    words.split(' ').any(|word| word == name || word == singular)
}

pub fn is_stock_word(name: &str) -> bool {
    is_among(name, STOCK_WORDS)
}

pub fn is_label_word(name: &str) -> bool {
    is_among(name, LABEL_WORDS)
}

type Spelling = Vec<Symbol>;

fn lowered(symbol: &Symbol) -> Symbol {
    if let Symbol::Name(name) = symbol { Symbol::Name(name.to_lowercase()) } else { symbol.clone() }
}

/// The phrases by their first word.
static BY_FIRST_WORD: LazyLock<HashMap<String, Vec<(Cue, Spelling)>>> = LazyLock::new(|| {
    let mut table: HashMap<String, Vec<_>> = HashMap::new();
    for (cue, phrase) in PHRASES.iter().flat_map(|(cue, phrases)| phrases.split(", ").map(|phrase| (*cue, phrase))) {
        let tokens = lexer::tokens(phrase);
        let spelling = tokens.iter().filter(|token| !token.is(END)).map(|token| token.symbol.clone()).collect();
        table.entry(tokens[0].name().unwrap_or_default().into()).or_default().push((cue, spelling));
    }
    table
});

/// The longest phrase that the tokens open with, and its length.
pub fn phrase(tokens: &[Token]) -> Option<(Cue, usize)> {
    let candidates = BY_FIRST_WORD.get(&tokens.first()?.name()?.to_lowercase())?;
    let fits =
        |spelling: &Spelling| spelling.iter().enumerate().all(|(k, part)| *part == lowered(symbol_at(tokens, k)));
    let found = candidates.iter().filter(|(_, spelling)| fits(spelling));
    found.map(|(cue, spelling)| (*cue, spelling.len())).max_by_key(|&(_, length)| length)
}

pub fn is_objective(token: &Token) -> bool {
    phrase(std::slice::from_ref(token)).is_some_and(|(cue, _)| OBJECTIVES.contains(&cue))
}

#[test]
fn each_phrase_has_one_meaning_in_any_letter_case() {
    for (cue, phrases) in PHRASES {
        for written in phrases.split(", ").flat_map(|phrase| [phrase.to_owned(), phrase.to_uppercase()]) {
            let tokens = lexer::tokens(&written);
            assert_eq!(phrase(&tokens), Some((cue, tokens.len() - 1)), "{written}");
        }
    }
}
