//! The `html5gum` crate, on html5lib's tokenizer suite.

use html5gum::{DefaultEmitter, Emitter, HtmlString, State, Token, Tokenizer};
use spec_runtime::serde_json::{Value, json};
use spec_runtime::{Case, spec_tests};

#[spec_tests(
    "html5lib/*.test",
    root = "${SPEC_SUITES}",
    read = "json",
    cases = "$['tests','xmlViolationTests'][*]",
    skip_where("@.doubleEscaped" = "its text is escaped twice, for code points that UTF-8 may lack"),
    strict,
    known = "known.yml"
)]
fn tokenizer(case: Case) {
    let states: Option<Vec<String>> = case.get("initialStates");
    for state in states.unwrap_or_else(|| vec!["Data state".to_owned()]) {
        let (tokens, errors) = tokenize(&case, &state);
        case.check("output", tokens);
        if case.value().get("errors").is_some() {
            case.check_with("errors", errors, has_codes);
        } else {
            assert_eq!(errors, [""; 0], "no error is expected");
        }
    }
}

/// The crate gives an error's place in bytes, and not as a line and column, so only codes are compared.
fn has_codes(expected: &Value, codes: &Value) -> bool {
    let errors = expected.as_array().expect("the errors are a list");
    errors.iter().map(|error| error["code"].clone()).collect::<Value>() == *codes
}

/// The tokens in the suite's notation, and the codes of the errors.
fn tokenize(case: &Case, state: &str) -> (Vec<Value>, Vec<&'static str>) {
    let (input, last): (String, Option<String>) = (case.get("input"), case.get("lastStartTag"));
    let mut emitter = DefaultEmitter::default();
    emitter.set_last_start_tag(last.as_deref().map(str::as_bytes));
    let mut tokenizer = Tokenizer::new_with_emitter(&input, emitter);
    tokenizer.set_state(match state {
        "Data state" => State::Data,
        "PLAINTEXT state" => State::PlainText,
        "RCDATA state" => State::RcData,
        "RAWTEXT state" => State::RawText,
        "Script data state" => State::ScriptData,
        "CDATA section state" => State::CdataSection,
        other => panic!("{other} is unknown"),
    });
    let (mut tokens, mut errors) = (Vec::<Value>::new(), Vec::new());
    for Ok(token) in tokenizer {
        match (token, tokens.last_mut()) {
            (Token::Error(error), _) => errors.push(error.value.as_str()),
            (Token::String(more), Some(last)) if last[0] == "Character" => {
                last[1] = format!("{}{}", last[1].as_str().unwrap(), text(&more)).into();
            }
            (token, _) => tokens.push(notation(token)),
        }
    }
    (tokens, errors)
}

fn notation(token: Token) -> Value {
    match token {
        Token::StartTag(tag) => {
            let attributes = tag.attributes.iter().map(|(name, value)| (text(name), text(value)));
            let parts = [json!("StartTag"), json!(text(&tag.name)), attributes.collect()];
            parts.into_iter().chain(tag.self_closing.then_some(json!(true))).collect()
        }
        Token::EndTag(tag) => json!(["EndTag", text(&tag.name)]),
        Token::String(characters) => json!(["Character", text(&characters)]),
        Token::Comment(comment) => json!(["Comment", text(&comment)]),
        Token::Doctype(doctype) => json!([
            "DOCTYPE",
            Some(text(&doctype.name)).filter(|name| !name.is_empty()),
            doctype.public_identifier.as_ref().map(text),
            doctype.system_identifier.as_ref().map(text),
            !doctype.force_quirks,
        ]),
        Token::ProcessingInstruction(instruction) => {
            json!(["ProcessingInstruction", text(&instruction.target), text(&instruction.data)])
        }
        Token::Error(_) => unreachable!("errors are listed apart"),
    }
}

fn text(bytes: &HtmlString) -> &str {
    std::str::from_utf8(bytes).expect("the input was UTF-8")
}
