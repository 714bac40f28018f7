//! A libFuzzer target: any bytes are refused or read, printed back, evaluated and searched, with no panic or hang.
//! Run it with `benches/fuzz-parser.sh`.

#![no_main]

use apde::internal::{evaluator, language};
use apde::{Problem, Settings, solve};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = language::decode(bytes) else { return };
    language::colours(&text);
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
