//! Sends files of usage events or audit entries, in as many batches as they need.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use driftstack_proto::{descriptors, rules};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value, json};

use crate::output::{Output, fields};
use crate::progress::Progress;
use crate::rest::{Problem, Rest};

/// Room in a request for what surrounds the records.
const ENVELOPE_BYTES: usize = 64;

/// A staff route that takes a batch of records in one field, and drops repeats by id.
pub struct Route {
    pub path: &'static str,
    pub rpc: &'static str,
    pub field: &'static str,
}

/// A record goes out as it was written, so that no number is rounded on the way.
#[derive(Debug, Serialize)]
#[serde(transparent)]
struct Record<'a> {
    json: &'a RawValue,
    #[serde(skip)]
    line: usize,
}

#[derive(Default, Serialize, Deserialize)]
struct Counts {
    accepted: usize,
    duplicates: usize,
}

impl Route {
    pub async fn send_one(&self, api: &Rest, record: Value, output: Output) -> Result<()> {
        let counts = self.send(api, &[record], |_| Some(String::new())).await?;
        counts.show(output)
    }

    /// With no file, or `-`, it reads standard input.
    pub async fn send_file(&self, api: &Rest, file: Option<PathBuf>, output: Output) -> Result<()> {
        let is_idle = file.is_none() && io::stdin().is_terminal();
        ensure!(!is_idle, "give a file, or the flags that --help lists");
        let file = file.filter(|path| path.as_os_str() != "-");
        let name = file.as_ref().map_or("standard input".into(), |path| path.to_string_lossy());
        let unreadable = || format!("cannot read {name}");
        // Files that were joined with `cat` have a byte order mark each.
        let text = read(file.as_deref()).with_context(unreadable)?.replace("\n\u{feff}", "\n");
        let records = parse(&text, self.field).with_context(unreadable)?;

        let (max_records, max_bytes) = self.limits().context("the contract has no such route")?;
        let mut total = Counts::default();
        let progress = Progress::new();
        for batch in batches(&records, max_records, max_bytes) {
            let done = total.accepted + total.duplicates;
            progress.show(format_args!("Sent {done} of {} {}", records.len(), self.field));
            let place = |index: usize| Some(format!("Line {}: ", batch.get(index)?.line));
            let counts = self.send(api, batch, place).await.with_context(|| match done {
                0 => format!("cannot record {name}"),
                done => format!(
                    "only the first {done} {} of {name} are known to be recorded (it is safe \
                         to send them all again)",
                    self.field
                ),
            })?;
            total.accepted += counts.accepted;
            total.duplicates += counts.duplicates;
        }
        drop(progress);
        total.show(output)
    }

    /// A refusal names records by their index in the batch, which `place` puts in the user's terms.
    async fn send(
        &self,
        api: &Rest,
        batch: &[impl Serialize],
        place: impl Fn(usize) -> Option<String>,
    ) -> Result<Counts> {
        let mut answer = api.post(self.path, &BTreeMap::from([(self.field, batch)])).await;
        if let Some(Problem { detail, .. }) = answer.as_mut().err().and_then(|e| e.downcast_mut()) {
            let opening = format!("`{}[", self.field);
            let reword = |rest: &str| {
                let (index, rest) = rest.split_once("].")?;
                Some(format!("{}`{rest}", place(index.parse().ok()?)?))
            };
            let mut pieces = detail.split(&opening);
            let first = pieces.next().unwrap_or_default().to_owned();
            *detail = pieces.fold(first, |text, rest| {
                text + &reword(rest).unwrap_or_else(|| format!("{opening}{rest}"))
            });
        }
        Ok(serde_json::from_value(answer?)?)
    }

    /// The most records, and bytes of them, that the contract lets one request carry.
    fn limits(&self) -> Option<(usize, usize)> {
        let (service, method) = self.rpc.split_once('/')?;
        let service = descriptors().get_service_by_name(service)?;
        let method = service.methods().find(|found| found.name() == method)?;
        let records = rules::field(&method.input().get_field_by_name(self.field)?).max_len?;
        Some((records as usize, rules::method(&method).max_request_bytes as usize - ENVELOPE_BYTES))
    }
}

impl Counts {
    fn show(&self, output: Output) -> Result<()> {
        output.show(&json!(self), |counts| fields(counts, &["accepted", "duplicates"]))
    }
}

fn read(file: Option<&Path>) -> Result<String> {
    let mut bytes = Vec::new();
    match file {
        Some(path) => File::open(path)?.read_to_end(&mut bytes)?,
        None => io::stdin().read_to_end(&mut bytes)?,
    };
    driftstack_api::text::decode(&bytes)
}

/// Reads any run of objects, arrays of objects, and requests that hold such an array in `field`.
fn parse<'a>(text: &'a str, field: &str) -> Result<Vec<Record<'a>>> {
    ensure!(!text.trim().is_empty(), "it is empty");
    let mut records = Vec::new();
    let (mut offset, mut line) = (0, 1);
    for value in Deserializer::from_str(text).into_iter::<&RawValue>() {
        let value = value.map_err(|error| anyhow!("it is not JSON or JSON lines: {error}"))?;
        let request = serde_json::from_str::<BTreeMap<String, &RawValue>>(value.get());
        let request = request.ok().filter(|object| object.len() == 1);
        let value = request.and_then(|mut object| object.remove(field)).unwrap_or(value);
        for json in serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value]) {
            let start = json.get().as_ptr().addr() - text.as_ptr().addr();
            line += text[offset..start].matches('\n').count();
            offset = start;
            ensure!(json.get().starts_with('{'), "line {line} has a value that is not an object");
            records.push(Record { json, line });
        }
    }
    Ok(records)
}

/// A record that is over the limit by itself goes alone, for the gateway to refuse.
fn batches<'a>(
    mut records: &'a [Record<'a>],
    max_records: usize,
    max_bytes: usize,
) -> impl Iterator<Item = &'a [Record<'a>]> {
    std::iter::from_fn(move || {
        let mut bytes = 0;
        let fitting = records.iter().take(max_records).take_while(|record| {
            bytes += record.json.get().len() + 1;
            bytes <= max_bytes
        });
        let count = fitting.count().max(1);
        records.split_off(..count)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<usize> {
        parse(text, "events").unwrap().iter().map(|record| record.line).collect()
    }

    #[test]
    fn every_layout_gives_its_records_with_their_lines() {
        assert_eq!(lines("{\"id\": 1}\n\n{\"id\": 2}\n"), [1, 3]);
        assert_eq!(lines("[\n  {\"id\": 1},\n  {\n    \"id\": 2\n  }\n]"), [2, 3]);
        assert_eq!(lines("{\"events\": [\n{}, {}]}\n{\"events\": [{}]}"), [2, 2, 3]);
        assert!(lines("[]").is_empty());
    }

    #[test]
    fn a_file_that_holds_no_records_is_refused_with_the_place() {
        for (text, cause) in [
            (" \n", "it is empty"),
            ("{}\n{\"id\": }", "line 2"),
            ("{}\n{}\n[7]", "line 3"),
            ("id,account_id\n1,acc", "not JSON"),
        ] {
            let error = parse(text, "events").unwrap_err().to_string();
            assert!(error.contains(cause), "{text:?}: {error}");
        }
    }

    #[test]
    fn batches_keep_to_both_limits_and_lose_nothing() {
        let records = parse(r#"{} {} {} {} {"much": "too long"} {}"#, "events").unwrap();
        let sizes =
            |count, bytes| batches(&records, count, bytes).map(<[_]>::len).collect::<Vec<_>>();
        assert_eq!(sizes(4, 100), [4, 2]);
        assert_eq!(sizes(4, 9), [3, 1, 1, 1]);
    }
}
