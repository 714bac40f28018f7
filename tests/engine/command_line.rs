//! The `apde` program, as a user runs it.

use serde_json::{Value, json};
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = std::fs::remove_dir_all(&path);
        std::fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.0.join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.join(name)).unwrap()
    }

    /// The exit status, stdout and stderr.
    fn apde(&self, arguments: &str, input: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_apde"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, err)
    }
}

/// Sorted, and without their times.
fn rows(csv: &str) -> Vec<String> {
    let without_seconds =
        |line: &str| line.split(',').enumerate().filter(|(k, _)| *k != 7).map(|(_, cell)| format!("{cell},")).collect();
    let mut rows: Vec<String> = csv.lines().skip(1).map(without_seconds).collect();
    rows.sort();
    rows
}

#[test]
fn solve_reports_in_the_users_terms_and_exits_by_outcome() {
    let folder = Folder::new("solve");
    let (status, out, _) =
        folder.apde("solve - --json --seed 3 --budget 900", "integer n in [0, 9]\nmax 2n\nn <= 4\nn + 1 >= 2");
    let constraints = json!([
        { "text": "n <= 4", "value": 0.0, "satisfied": true, "active": true, "multiplier": null },
        { "text": "n + 1 >= 2", "value": -3.0, "satisfied": true, "active": false, "multiplier": 0.0 },
    ]);
    let expected = json!({
        "format": 1, "status": "feasible", "objective": 8.0, "variables": { "n": 4.0 }, "violation": 0.0,
        "constraints": constraints, "evaluations": 900, "stop": "budget", "algorithm": "apde-ns-plus", "seed": 3,
        "instance": null, "warnings": [], "atBound": [], "proof": null, "readings": [],
        "ending": "best-found", "widened": null, "optima": null, "ties": null, "formulas": {}, "recipe": null,
    });
    assert_eq!((status, serde_json::from_str::<Value>(&out).unwrap()), (0, expected));

    let (status, out, _) = folder.apde("solve impossible --plot size.svg", "");
    assert!(status == 1 && out.contains("PROVED IMPOSSIBLE") && out.contains("BROKEN"), "{out}");
    assert!(folder.read("size.svg").contains("population size"));
}

#[test]
fn a_doubt_is_in_the_headline_and_an_imported_text_is_shown_as_it_was_read() {
    let folder = Folder::new("doubts");
    let (_, out, _) = folder.apde("solve - --prove", "Let p be a probability with p <= 1. Minimize p^2 + 4p.");
    let lines: Vec<&str> = out.lines().collect();
    assert_eq!(lines[0], "CHECK THE READING. As the text was read: Proved optimal.");
    assert!(
        lines[1].contains("probability") && out.contains("understood as\n  p <= 1\n  minimize p^2 + 4 * p\n"),
        "{out}"
    );
    let (_, out, _) = folder.apde("solve - --prove", "p in [0, 1]\nminimize p^2 + 4p");
    assert!(out.starts_with("Proved optimal.\n\nobjective"), "{out}");
}

#[test]
fn an_answer_is_explained_in_words_and_round_numbers() {
    let (status, out, _) = Folder::new("words")
        .apde("solve - --prove", "max 3x + 5y st x + 2y <= 40, 3x + y <= 45, z >= 2, x, y >= 0, z <= 2");
    let wanted = [
        "Proved optimal.",
        "objective = 105\n",
        "x = 10\n",
        "z = 2   (on its bound)",
        "is worth 2.4)",
        "stopped with the proof",
    ];
    assert!(status == 0 && wanted.iter().all(|words| out.contains(words)), "{out}");
}

#[test]
fn each_mistake_is_marked_in_its_line_with_its_fixes() {
    let folder = Folder::new("fixes");
    let (status, out, err) = folder.apde("solve - --json", "minimize sqr(x)\nx >= 2,5");
    assert!(
        status == 2
            && err.contains("    minimize sqr(x)\n             ^^^^^^\n  fix: Write (x)^2\n    minimize (x)^2\n"),
        "{err}"
    );
    let found: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        found["others"][0]["fixes"],
        json!([{ "label": "Write 2.5", "place": { "line": 2, "column": 6, "length": 3 }, "text": "2.5" }])
    );
    assert_eq!(
        folder.apde("show -", "max xy st x + y = 2").1.lines().take(2).collect::<Vec<_>>(),
        ["# xy is read as x*y.", "maximize x * y"]
    );
    assert!(folder.apde("show g11 --latex", "").1.contains("y = x^{2}"));
}

#[test]
fn bad_input_exits_2_and_names_its_cause() {
    let folder = Folder::new("refusals");
    folder.write("typo.txt", "x in [0, 1]\nminimize sqr(x)");
    folder.write("notes.csv", "my,own\n1,2\n");
    for (arguments, wanted) in [
        ("solve typo.txt", "typo.txt: line 2, column 10"),
        ("solve nowhere.txt", "nowhere.txt is not a file"),
        ("solve cec2017/C07", "--dim"),
        ("solve cec2017/C29 --dim 10", "C01 to C28"),
        ("solve cec2017/C07 --dim 10 --data .", "shift_data_7.txt is missing"),
        ("solve cec2017/C07 --dim 10 --data typo.txt", "cannot read typo.txt"),
        ("solve g06 --budget lots", "--budget"),
        ("bench --problems g06 --out notes.csv", "not a results file"),
        ("report notes.csv", "notes.csv"),
    ] {
        let (status, out, err) = folder.apde(arguments, "");
        assert!(status == 2 && out.is_empty() && err.contains(wanted), "{arguments}: {status} {err}");
    }
}

#[test]
fn eval_gives_a_line_for_each_point() {
    let (status, out, _) = Folder::new("eval").apde("eval g11", "0.5 1\n\n[2, 0]\n");
    assert_eq!((status, &*out), (0, "{\"f\":0.25,\"g\":[],\"h\":[0.75]}\n{\"f\":5.0,\"g\":[],\"h\":[-4.0]}\n"));
}

#[test]
fn a_study_is_the_same_whether_split_resumed_or_run_on_more_cores() {
    let folder = Folder::new("bench");
    let bench = |rest: &str| {
        folder.apde(&format!("bench --algorithm apde-ns,de --problems C07,g06 --dim 4 --budget 900 {rest}"), "").1
    };
    let whole = bench("--runs 4 --jobs 1 --csv");
    assert!(whole.starts_with("algorithm,problem,dim,seed,objective,violation,evaluations,seconds,"));
    assert_eq!(rows(&whole).len(), 16);
    assert_eq!(rows(&bench("--runs 4 --jobs 3 --csv")), rows(&whole));

    let cut = &whole[..whole.len() / 2];
    folder.write("resumed.csv", cut);
    bench("--runs 4 --out resumed.csv");
    assert_eq!(rows(&folder.read("resumed.csv")), rows(&whole));
    assert!(folder.read("resumed.csv").starts_with(&cut[..cut.rfind('\n').unwrap()]), "finished runs are not repeated");

    folder.write("early.csv", bench("--runs 3 --csv"));
    folder.write("late.csv", bench("--runs 2 --seed 3 --csv"));
    let report = |files: &str| folder.apde(&format!("report {files} --tables statistics,summary"), "").1;
    assert!(report("resumed.csv").contains("C07"));
    assert_eq!(report("late.csv early.csv"), report("resumed.csv"));
}

#[test]
fn saved_runs_of_format_1_still_give_their_worked_statistics() {
    let folder = Folder::new("report");
    folder.write("runs.csv", include_str!("../fixtures/runs-v1.csv"));
    let out = folder.apde("report runs.csv --tables statistics,summary --format csv", "").1.replace('"', "");
    // apde-ns has 1, 2 and 6; de has 0 and 3, and -3 with a violation of 1.5.
    assert!(
        out.contains("C01,apde-ns,3,1,2,3,6,2.64575,1,0\n") && out.contains("C01,de,3,0,3,0,-3,3,0.666667,0.5\n"),
        "{out}"
    );
    assert!(out.contains("de,2,100% (1/1),1/0/0,0/1/0"), "{out}");
}

#[test]
fn a_problems_name_cannot_become_a_formula() {
    let folder = Folder::new("formula");
    folder.write("=1+1", "x in [0, 1]\nminimize x");
    assert!(folder.apde("bench --problems =1+1 --runs 1 --budget 50 --csv", "").1.contains("apde-ns,'=1+1,"));
}

#[test]
fn the_official_data_is_found_inside_a_zip() {
    let folder = Folder::new("zip");
    let mut zip = zip::ZipWriter::new(std::fs::File::create(folder.0.join("release.zip")).unwrap());
    zip.start_file("C++/inputData/shift_data_11.txt", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all("2 ".repeat(100).as_bytes()).unwrap();
    zip.finish().unwrap();
    let out = folder.apde("eval cec2017/C11 --dim 10 --data release.zip", &"4 ".repeat(10)).1;
    assert_eq!(out, "{\"f\":20.0,\"g\":[1024.0],\"h\":[0.0]}\n");
}

#[test]
fn a_design_and_its_formulas_are_written_to_files() {
    let folder = Folder::new("draw");
    let text = "r in [0, 2]\nlet rings[i] = i*r for i = 1..2\nmaximize r\ndraw circle(0, 0, rings)";
    assert_eq!(folder.apde("solve - --draw rings.svg --formulas rings.csv", text).0, 0);
    assert!(folder.read("rings.svg").contains("<title>Design: 2 circles</title>"));
    assert!(folder.read("rings.csv").ends_with("1,2\n2,4\n"), "{}", folder.read("rings.csv"));
    let (status, _, error) = folder.apde("solve g06 --draw none.svg", "");
    assert!(status == 2 && error.contains("draw"), "{error}");
}

#[test]
fn a_printed_recipe_runs_and_its_rows_are_kept_apart() {
    let folder = Folder::new("recipe");
    let (_, rules, _) = folder.apde("recipe de", "");
    folder.write("own.txt", &rules);
    folder.write("edited.txt", rules + "fitness = f + violation\n");
    let (status, out, error) =
        folder.apde("bench --recipe own.txt,edited.txt --algorithm de --problems g06 --runs 1 --budget 300 --csv", "");
    let mut labels: Vec<&str> = out.split("recipe=").skip(1).map(|rest| &rest[..14]).collect();
    labels.dedup();
    assert!(status == 0 && labels.len() == 2 && labels.iter().all(|label| label.starts_with("my-de@")), "{out}{error}");
    let (status, _, error) = folder.apde("recipe sade", "");
    assert!(status == 2 && error.contains("sade has no recipe"), "{error}");
}
