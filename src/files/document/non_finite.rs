//! Python writes NaN and Infinity bare, which JSON forbids. Put in quotes, they reach the check
//! that knows their field and its range.

/// The JSON text with each number that is not finite in quotes. Everything keeps its line.
pub fn quoted(json: &str) -> String {
    let mut result = String::with_capacity(json.len());
    let mut rest = json;
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest));
        match token.parse::<f64>() {
            Ok(number) if !number.is_finite() => result.extend(["\"", &number.to_string(), "\""]),
            _ => result.push_str(token),
        }
        rest = after;
    }
    result
}

/// The length of the string, the bare word or the run of other characters that `json` starts with.
fn token_length(json: &str) -> usize {
    let end = if json.starts_with('"') {
        end_of_string(json)
    } else if json.starts_with(is_in_word) {
        json.find(|c| !is_in_word(c))
    } else {
        json.find(|c| c == '"' || is_in_word(c))
    };
    end.unwrap_or(json.len())
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.')
}

fn end_of_string(json: &str) -> Option<usize> {
    let mut escaped = false;
    for (index, byte) in json.bytes().enumerate().skip(1) {
        if byte == b'"' && !escaped {
            return Some(index + 1);
        }
        escaped = byte == b'\\' && !escaped;
    }
    None
}
