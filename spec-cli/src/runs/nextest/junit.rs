//! Reads the verdicts in the JUnit report that nextest writes.

use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::runs::events::Verdict;

/// One run of one test. Under `--stress-count` a test has one for each round.
#[derive(Debug, PartialEq)]
pub(super) struct TestRun {
    /// The id that nextest gives the test's binary.
    pub(super) binary: String,
    pub(super) name: String,
    pub(super) verdict: Verdict,
}

/// The runs in `xml`. One whose element is cut short is left out.
pub(super) fn read(xml: impl BufRead) -> quick_xml::Result<Vec<TestRun>> {
    let (mut reader, mut buffer) = (Reader::from_reader(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    let (mut runs, mut open) = (Vec::new(), None);
    loop {
        buffer.clear();
        match (reader.read_event_into(&mut buffer)?, &mut open) {
            (Event::Eof, _) => return Ok(runs),
            (Event::Start(element), _) if element.name().as_ref() == b"testcase" => {
                let (binary, name) =
                    (attribute(&element, "classname")?, attribute(&element, "name")?);
                open = Some(TestRun { binary, name, verdict: Verdict::PASSED });
            }
            (Event::Start(element), Some(TestRun { verdict, .. })) => {
                match (element.name().as_ref(), &mut *verdict) {
                    (b"failure" | b"error", _) => *verdict = Verdict::Failed,
                    (b"flakyFailure" | b"flakyError", Verdict::Passed { failed_tries }) => {
                        *failed_tries += 1
                    }
                    // The listing says which tests are left out, and why.
                    (b"skipped", _) => open = None,
                    _ => {}
                }
            }
            (Event::End(element), _) if element.name().as_ref() == b"testcase" => {
                // A setup script is reported as if it were a test. If one fails, so does nextest.
                runs.extend(open.take().filter(|run| !run.binary.starts_with('@')));
            }
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> quick_xml::Result<String> {
    let value = element.try_get_attribute(name)?.map(|attribute| attribute.unescape_value());
    Ok(value.transpose()?.unwrap_or_default().into_owned())
}
