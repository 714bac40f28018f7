//! A libFuzzer target: any bytes are refused or read, printed back, evaluated and searched, with no panic or hang.
//! Text that names a base is also read and run as a recipe. Run it with `benches/fuzz-parser.sh`.

#![no_main]

use apde::internal::{Timeline, evaluator, language, typeset_recipe};
use apde::{Problem, Run, Settings, solve};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = language::decode(bytes) else { return };
    language::colours(&text);
    if text.contains("based on") {
        run_as_recipe(&text);
    }
    let Ok(problem) = Problem::parse(&text) else { return };
    let statements = language::read(&text).unwrap().statements;
    language::latex(&statements);
    language::typeset(&statements);
    let printed = language::print(&statements);
    match Problem::parse(&printed) {
        Ok(again) => {
            let [mut again, own] = [&again, &problem].map(|problem| evaluator(problem).shape().clone());
            // A solver's file may have names that the plain language must respell.
            if own.readings.iter().any(|reading| reading.text.contains(" file: ")) {
                again.variables.iter_mut().zip(&own.variables).for_each(|(new, old)| new.name.clone_from(&old.name));
            }
            assert_eq!(again.variables, own.variables, "{printed}")
        }
        // Printing spells out what was implied, which may take a problem past a limit.
        Err(error) => assert!(error.message().contains("limit"), "{printed}: {error}"),
    }
    if evaluator(&problem).cost() < 500 && evaluator(&problem).shape().dimension() < 12 {
        solve(&problem, &Settings::default().budget(120)).unwrap();
    }
});

fn run_as_recipe(text: &str) {
    let _ = typeset_recipe(text);
    let problem = Problem::parse("x, y in [-2, 2]\nminimize x + sqrt(y)\nx*y >= 1").unwrap();
    let settings = Settings::default().recipe(text).parameter("population", 8.0).budget(80);
    let Ok(mut run) = Run::new(&problem, &settings) else { return };
    while !run.done() {
        Timeline(&mut run).inspect(0).unwrap();
        run.step().unwrap();
        assert!(run.positions().iter().all(|x| x.abs() <= 2.0));
    }
    assert_eq!(run.solution().evaluations, 80);
}
