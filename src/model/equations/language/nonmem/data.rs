//! `$INPUT` and `$DATA`: the columns of the data set, and the rows of it that count.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::records::{Kind, Stream, Word, number, unquoted};
use crate::model::equations::data_set::{DataSet, Filter, Item, Scale, Test};
use crate::model::equations::language::error::{Result, Span, nearest};
use crate::model::equations::language::limits::MAX_NAME;

const MAX_COLUMNS: usize = 1000;
/// Every row has these, whether the file does or not.
const IMPLIED: [&str; 4] = ["EVID", "MDV", "NEWIND", "A_0FLG"];
/// These change what a row means in ways that are not followed.
const UNSUPPORTED: [&str; 10] = [
    "CONT", "CALL", "RAW_", "MRG_", "RPT_", "XVID1", "XVID2", "XVID3", "XVID4", "XVID5",
];
/// Those that compare numbers, each with the results for which it holds.
const OPERATORS: [(&[&str], &[Ordering]); 6] = [
    (&[".EQN."], &[Equal]),
    (&[".NEN."], &[Less, Greater]),
    (&[".LE.", "<="], &[Less, Equal]),
    (&[".GE.", ">="], &[Greater, Equal]),
    (&[".LT.", "<"], &[Less]),
    (&[".GT.", ">"], &[Greater]),
];

pub fn read(stream: &Stream) -> Result<DataSet> {
    let mut data_set = DataSet {
        items: items(stream)?,
        ..DataSet::default()
    };
    data_set.columns = data_set.items.len();
    let words: Vec<Word> = stream
        .records(Kind::Data)
        .flat_map(|record| stream.words(record))
        .collect();
    if let Some((path, mut rest)) = words.split_first() {
        unquoted(stream.written(path.span)).clone_into(&mut data_set.path);
        while let Some((&option, after)) = rest.split_first() {
            rest = add_option(&mut data_set, stream, option, after)?;
        }
    }
    if data_set.comment_marks.is_empty() {
        data_set.comment_marks.push('#');
    }
    for name in IMPLIED {
        if data_set.place_of(name).is_none() {
            data_set.items.push(Item {
                names: vec![name.to_owned()],
                is_dropped: false,
            });
        }
    }
    Ok(data_set)
}

fn items(stream: &Stream) -> Result<Vec<Item>> {
    let mut items: Vec<Item> = Vec::new();
    let mut words = stream.options(Kind::Input).into_iter().peekable();
    while let Some(first) = words.next() {
        let second = words
            .next_if(|word| word.text == "=")
            .map(|sign| words.next().unwrap_or(sign));
        let (drops, names): (Vec<Word>, Vec<Word>) = [first]
            .into_iter()
            .chain(second)
            .partition(|word| ["DROP", "SKIP"].contains(&word.text));
        for name in names.iter().filter(|_| drops.is_empty()) {
            check_name(*name, &items)?;
        }
        items.push(Item {
            names: names
                .iter()
                .map(|name| stream.written(name.span).to_owned())
                .collect(),
            is_dropped: !drops.is_empty(),
        });
        if items.len() > MAX_COLUMNS {
            return Err(first.span.error(
                format!("$INPUT has more than {MAX_COLUMNS} columns"),
                "use a smaller data set",
            ));
        }
    }
    if items.is_empty() {
        return Err(stream.lacks("$INPUT", "add one that names the columns of the data"));
    }
    Ok(items)
}

fn check_name(name: Word, earlier: &[Item]) -> Result<()> {
    let is_name = name.text.starts_with(char::is_alphabetic)
        && name.text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if !is_name || name.text.len() > MAX_NAME {
        return Err(name
            .span
            .error("this is no name of a column", "use letters, digits and `_`"));
    }
    if earlier
        .iter()
        .any(|item| !item.is_dropped && item.is_called(name.text))
    {
        return Err(name.span.error(
            format!("there are two columns `{}`", name.text),
            "drop one with `=DROP`",
        ));
    }
    if UNSUPPORTED.contains(&name.text) {
        return Err(name.unsupported("$INPUT"));
    }
    Ok(())
}

/// Returns the words after the option's value.
fn add_option<'w, 's>(
    data_set: &mut DataSet,
    stream: &Stream,
    option: Word,
    after: &'w [Word<'s>],
) -> Result<&'w [Word<'s>]> {
    const WITHOUT_EFFECT: [&str; 9] = [
        ",",
        "WIDE",
        "NOWIDE",
        "REWIND",
        "NOREWIND",
        "CHECKOUT",
        "CHECKDATA",
        "NOOPEN",
        "NOFDATACSV",
    ];
    if WITHOUT_EFFECT
        .iter()
        .any(|known| option.is_short_for(known, known.len().min(3)))
    {
        return Ok(after);
    }
    let after = match after {
        [sign, rest @ ..] if sign.text == "=" => rest,
        _ => after,
    };
    let length = match after.first().map(|word| word.text) {
        Some("(") => after
            .iter()
            .position(|word| word.text == ")")
            .map(|closing| closing + 1),
        first => first.map(|_| 1),
    };
    let Some((value, rest)) = length.map(|length| after.split_at(length)) else {
        return Err(option.unsupported("$DATA"));
    };
    let span = value[0].span.to(value[value.len() - 1].span);
    let written = unquoted(stream.written(span));
    let is_list = value.len() > 1;
    let accepts = option.is_short_for("ACCEPT", 3);
    if is_list && (accepts || option.is_short_for("IGNORE", 3)) {
        if !data_set.filters.is_empty() && data_set.filters_accept != accepts {
            return Err(option
                .span
                .error("ACCEPT and IGNORE both have a list", "keep one of them"));
        }
        data_set.filters_accept = accepts;
        for condition in value[1..value.len() - 1]
            .split(|word| word.text == ",")
            .filter(|words| !words.is_empty())
        {
            let filter = filter(data_set, stream, condition)?;
            data_set.filters.push(filter);
        }
    } else if option.is_short_for("IGNORE", 3) && written.chars().count() == 1 {
        data_set.comment_marks.extend(written.chars());
    } else if option.is_short_for("NULL", 3) {
        data_set.null = number(written).unwrap_or(0.0);
    } else if let Some(rows) = value[0]
        .whole_number()
        .filter(|_| option.is_short_for("RECORDS", 3) || option.is_short_for("NRECORDS", 4))
    {
        data_set.most_rows = Some(rows);
    } else if option.is_short_for("TRANSLATE", 3) && is_list {
        for &word in value[1..value.len() - 1]
            .iter()
            .filter(|word| word.text != ",")
        {
            add_scale(data_set, word)?;
        }
    } else if !option.is_short_for("LRECL", 3) {
        return Err(option.unsupported("$DATA"));
    }
    Ok(rest)
}

/// A condition such as `FLAG.EQ.1`, `FLAG=1` or `FLAG 1`.
fn filter(data_set: &DataSet, stream: &Stream, words: &[Word]) -> Result<Filter> {
    let span = words[0].span.to(words[words.len() - 1].span);
    let code = &stream.code[span.start..span.end];
    let (name, rest) = code.split_at(
        code.find(|c: char| !c.is_alphanumeric() && c != '_')
            .unwrap_or(code.len()),
    );
    let column = column_named(data_set, name, span)?;
    let rest = rest.trim_start();
    let after = |spellings: &[&str]| {
        spellings
            .iter()
            .find_map(|spelling| rest.strip_prefix(spelling))
    };
    let wrong = || {
        span.error(
            "this is no condition on one column",
            "write it like `FLAG.EQ.1`, with commas between several",
        )
    };
    let written = |value: &str| unquoted(stream.text[span.end - value.len()..span.end].trim());
    if let Some((value, results)) = OPERATORS
        .iter()
        .find_map(|&(spellings, results)| Some((after(spellings)?, results)))
    {
        return Ok(Filter {
            column,
            test: Test::Number(number(written(value)).ok_or_else(wrong)?, results),
        });
    }
    let unequal = after(&[".NE.", "/="]);
    let value = unequal.or(after(&[".EQ.", "==", "="])).unwrap_or(rest);
    if value.is_empty()
        || value.contains(".AND.")
        || value.contains(".OR.")
        || written(value).contains(char::is_whitespace)
    {
        return Err(wrong());
    }
    Ok(Filter {
        column,
        test: Test::Text {
            text: written(value).to_owned(),
            is_equal: unequal.is_none(),
        },
    })
}

/// A filter may name a column that is dropped.
fn column_named(data_set: &DataSet, name: &str, span: Span) -> Result<usize> {
    let dropped = || data_set.items.iter().position(|item| item.is_called(name));
    data_set.place_of(name).or_else(dropped).ok_or_else(|| {
        let names: Vec<&str> = data_set
            .items
            .iter()
            .flat_map(|item| &item.names)
            .map(String::as_str)
            .collect();
        span.error(
            format!("`{name}` is no column of $INPUT"),
            nearest(name, &names, "add it there"),
        )
    })
}

/// `TIME/24` keeps two decimals, `TIME/24.000` three, and `TIME/24/4` four.
fn add_scale(data_set: &mut DataSet, word: Word) -> Result<()> {
    const USUAL_DECIMALS: usize = 2;
    let mut parts = word.text.split('/');
    let (column, divisor) = (parts.next(), parts.next().unwrap_or_default());
    let of_divisor = divisor.split_once('.').map(|(_, decimals)| decimals.len());
    let decimals = parts
        .next()
        .and_then(|digits| digits.parse().ok())
        .or(of_divisor)
        .filter(|decimals| (1..=12).contains(decimals));
    let scale = number(divisor)
        .filter(|&divisor| divisor > 0.0)
        .map(|divisor| Scale {
            divisor,
            decimals: decimals.unwrap_or(USUAL_DECIMALS) as i32,
        });
    match (column, scale) {
        (Some("TIME"), Some(_)) => data_set.time_scale = scale,
        (Some("II"), Some(_)) => data_set.interval_scale = scale,
        _ => return Err(word.unsupported("TRANSLATE")),
    }
    Ok(())
}
