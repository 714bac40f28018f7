//! Tells a JavaScript module from a problem's text.

pub const REFUSAL: &str = "this is JavaScript, which runs in the playground or in Node. Save it as problem.mjs, and \
                           with the apde package installed run: node --input-type=module -e 'import { solve } from \
                           \"apde\"; import problem from \"./problem.mjs\"; console.log(solve({ problem }))'";

/// Whether `export default` opens a statement, outside any comment of JavaScript or of a problem.
pub fn is_code(text: &str) -> bool {
    if !text.contains("export") {
        return false;
    }
    let mut rest = text.trim_start_matches('\u{feff}');
    let mut opens_statement = true;
    let mut opens_line = true;
    while let Some(first) = rest.chars().next() {
        let is_line_comment =
            rest.starts_with("//") || (opens_line && "#%\\".contains(first)) || rest.starts_with("# ");
        let length = if is_line_comment {
            rest.find('\n').unwrap_or(rest.len())
        } else if let Some(inside) = rest.strip_prefix("/*") {
            inside.find("*/").map_or(rest.len(), |end| end + 4)
        } else if opens_statement && is_export(rest) {
            return true;
        } else {
            let is_space = first != '\n' && first.is_whitespace();
            opens_line = first == '\n' || (opens_line && is_space);
            opens_statement = "\n;}".contains(first) || (opens_statement && is_space);
            quoted_length(rest, first).unwrap_or(first.len_utf8())
        };
        rest = &rest[length..];
    }
    false
}

fn is_export(text: &str) -> bool {
    let after_export = text.strip_prefix("export").filter(|rest| rest.starts_with(char::is_whitespace));
    let after_default = after_export.and_then(|rest| rest.trim_start().strip_prefix("default"));
    after_default.is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
}

/// Words in double quotes are passed over whole. A single quote may be a prime.
fn quoted_length(text: &str, first: char) -> Option<usize> {
    if first != '"' {
        return None;
    }
    let end = text[1..].find(['"', '\n'])?;
    text[1 + end..].starts_with('"').then_some(end + 2)
}

#[test]
fn only_a_statement_counts() {
    for code in [
        "export default {}",
        "\u{feff}  export  default{}",
        "const a = 5 % 2; export default {}",
        "/* a */ export default {}",
        "const glob = \"a/*\";\nexport default {}",
        "function f() {} export default {}",
    ] {
        assert!(is_code(code), "{code}");
    }
    for text in [
        "min x # a; export default",
        "% a; export default\nmin x",
        "// export default",
        "/*\nexport default\n*/ min x",
        "export defaults",
        "maximize 3 export default",
        "draw label(0, 0, \"; export default\")",
    ] {
        assert!(!is_code(text), "{text}");
    }
}
