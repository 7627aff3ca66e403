//! What a document's mistakes are called, and where they are found.

use serde_json::json;

use super::{check_format, from_json, from_toml, line_of};

#[test]
fn a_format_in_quotes_is_called_text() {
    let problem = |toml: &str| {
        check_format(&from_toml(toml).unwrap())
            .unwrap_err()
            .to_string()
    };
    let expected = "format: is \"1\", which is text; write the number without quotes";
    assert_eq!(problem("format = '1'"), expected);
    assert_eq!(
        problem("format = 0"),
        "format: is 0; it must be the number 1 or 2"
    );
    assert!(!problem("format = nan").contains("quotes"));
    assert!(check_format(&from_toml("format = 1.0").unwrap()).is_ok());
}

#[test]
fn a_key_in_two_spellings_names_both_and_the_line_of_the_second() {
    let expected = "line 3: a key is given twice, as `Floor` and `floor`; \
                    keys ignore letter case, so remove one";
    let toml = "[marrow]\nFloor = 1\nfloor = [\n2]\ninitial = 3";
    assert_eq!(from_toml(toml).unwrap_err().to_string(), expected);
    let json = "{\"marrow\": {\n\"Floor\": NaN,\n\"floor\": [\n2]\n}}";
    assert_eq!(from_json(json).unwrap_err().to_string(), expected);

    let tables = from_toml("[marrow]\nfloor = 1\n[Marrow]\ninitial = 2")
        .unwrap_err()
        .to_string();
    assert!(tables.starts_with("line 3: a key is given twice, as `marrow` and `Marrow`"));
    let same = from_json("{\"a\": 1,\n\"a\": 2}").unwrap_err().to_string();
    assert_eq!(same, "line 2: the key `a` is given twice; remove one");
}

#[test]
fn broken_json_gives_its_line_and_column() {
    let problem = from_json("{\n\"a\" 1}").unwrap_err().to_string();
    assert_eq!(
        problem,
        "line 2: is not valid JSON: expected `:` at column 5"
    );
}

#[test]
fn only_bare_words_that_are_not_finite_become_text() {
    let tree = from_json(r#"{"a": [NaN, -Infinity, 1e999, 1.5], "é\\": "\" NaN "}"#).unwrap();
    assert_eq!(
        tree,
        json!({"a": ["NaN", "-inf", "inf", 1.5], "é\\": "\" NaN "})
    );
}

const RUN: &str = r#"
{
  "note": "\"front\": [é",
  "Scenario": {"marrow": {
    "FLOOR": 1}},
  "front": [
    {"doses": [{"amount": 1}]},
    {"doses": [
      {"day": 0,
       "amount": 2}]}
  ]
}"#;

#[test]
fn a_field_of_json_is_found_or_else_its_nearest_parent() {
    for text in [RUN.to_owned(), RUN.replace('1', "NaN")] {
        assert_eq!(line_of(&text, "scenario.marrow.floor"), Some(5));
        assert_eq!(line_of(&text, "front[0].doses[0].amount"), Some(7));
        assert_eq!(line_of(&text, "front[1].doses[0].amount"), Some(10));
        assert_eq!(line_of(&text, "front[1].doses[0].drug"), Some(9));
        assert_eq!(line_of(&text, "front[2].doses"), Some(6));
        assert_eq!(line_of(&text, "note.deeper"), Some(3));
        assert_eq!(line_of(&text, "seed"), None);
        assert_eq!(line_of(&text, ""), None);
    }
}

#[test]
fn a_field_of_toml_is_found_or_else_its_nearest_parent() {
    let text = "[[drugs]]\nname = 'a'\n[[drugs]]\nDays = [\n0,\n7]";
    assert_eq!(line_of(text, "drugs[1].days[1]"), Some(6));
    assert_eq!(line_of(text, "drugs[1].name"), Some(3));
}
