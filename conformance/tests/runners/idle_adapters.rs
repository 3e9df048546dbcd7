//! What an adapter that does nothing, and one that refuses everything, can still pass upstream.

use std::time::Duration;

use serde_json::{Map, Value};
use spec_conformance::{Fixture, says, upstream};
use spec_runtime::__private::{self as runners, Runner};
use spec_runtime::unified::{Operation, Output, Target, UnifiedDriver};
use spec_runtime::{
    Arguments, ClientDriver, ClientSetup, Error, Events, auth, bson_binary_vector as vector,
    bson_corpus, change_streams, cmap, cmap_draft, command_monitoring, connection_string,
    read_write_concern as concern, sdam, selection,
};

/// It makes whatever it is asked for. Then it answers each call with nothing, or `REFUSES` it.
struct Idle<const REFUSES: bool>;

impl<const REFUSES: bool> Idle<REFUSES> {
    fn answer<T: Default>() -> Result<T, Error> {
        if REFUSES { Err(Error::new("no")) } else { Ok(T::default()) }
    }

    fn given<T: Default>(arguments: &Arguments) -> Result<T, Error> {
        read(arguments).and_then(|()| Self::answer())
    }
}

fn read(arguments: &Arguments) -> Result<(), Error> {
    arguments.names().try_for_each(|name| arguments.get::<Value>(name).map(drop))
}

/// Implements each method as its body, whatever its arguments.
macro_rules! idle {
    ($($format:path { $(type $type:ident;)* $(fn $method:ident($($argument:tt: $of:ty),*) -> $output:ty = $body:expr;)* })*) => {$(
        impl<const REFUSES: bool> $format for Idle<REFUSES> {
            $(type $type = ();)*
            $(fn $method($($argument: $of),*) -> Result<$output, Error> { $body })*
        }
    )*};
}

idle! {
    auth::AuthDriver {
        fn credential(_: &str) -> Option<auth::Credential> = Self::answer();
    }
    connection_string::ConnectionStringDriver {
        fn parse(_: &str, _: &mut Vec<String>) -> connection_string::ConnectionString = Self::answer();
    }
    concern::ConcernDriver {
        fn parse(_: &str, _: &mut Vec<String>) -> concern::UriConcerns = Self::answer();
        fn read_concern(_: &Map<String, Value>) -> concern::Concern = Self::answer();
        fn write_concern(_: &Map<String, Value>) -> concern::Concern = Self::answer();
    }
    vector::VectorDriver {
        fn encode(_: &str, _: &vector::Vector) -> Vec<u8> = Self::answer();
        fn decode(_: &str, _: &[u8]) -> vector::Vector = Self::answer().map(|values| vector::Vector::new(vector::DataType::Int8, values, 0));
    }
    bson_corpus::CorpusDriver {
        type Document;
        fn decode(_: &[u8]) -> () = Self::answer();
        fn encode(_: &()) -> Vec<u8> = Self::answer();
        fn parse_json(_: &str) -> () = Self::answer();
        fn canonical_json(_: &()) -> String = Self::answer();
        fn relaxed_json(_: &()) -> String = Self::answer();
        fn parse_decimal(_: &str) -> () = Self::answer();
    }
    sdam::SdamDriver {
        type Topology;
        fn create(_: &str, _: Events) -> () = Ok(());
        fn hello(_: &mut (), _: &str, _: &Value) -> () = Self::answer();
        fn network_error(_: &mut (), _: &str) -> () = Self::answer();
        fn application_error(_: &mut (), _: &sdam::ApplicationError) -> () = Self::answer();
        fn describe(_: &()) -> Value = Self::answer();
    }
    selection::SelectionDriver {
        fn average_rtt(_: Option<Duration>, _: Duration) -> Duration = Self::answer();
        fn suitable_servers(_: &selection::Request) -> Vec<String> = Self::answer();
        fn in_latency_window(_: &selection::Request) -> Vec<String> = Self::answer();
        fn selector(_: &selection::Request) -> impl FnMut() -> Option<String> = Self::answer().map(|()| || None);
    }
    cmap::CmapDriver {
        type Pool;
        type Connection;
        fn create(setup: &cmap::PoolSetup) -> () = read(&setup.options);
        fn ready(_: &()) -> () = Self::answer();
        fn check_out(_: &()) -> () = Self::answer();
        fn check_in(_: &(), _: ()) -> () = Self::answer();
        fn clear(_: &(), _: bool) -> () = Self::answer();
        fn close(_: &()) -> () = Ok(());
    }
    ClientDriver {
        type Client;
        fn connect(setup: &ClientSetup) -> () = read(&setup.options);
    }
    command_monitoring::CommandMonitoringDriver {
        fn run(_: &(), call: &command_monitoring::Operation) -> () = read(&call.collection_options).and(Self::given(&call.arguments));
    }
    change_streams::ChangeStreamDriver {
        type Stream;
        fn watch(_: &(), _: change_streams::Target<'_>, _: &[Value], options: &Arguments) -> () = Self::given(options);
        fn try_next(_: &mut ()) -> Option<Value> = Self::answer();
        fn resume_token(_: &()) -> Option<Value> = Self::answer();
    }
    UnifiedDriver {
        type Database;
        type Collection;
        type Bucket;
        type Session;
        type Cursor;
        fn database(_: &(), _: &str, options: &Arguments) -> () = read(options);
        fn collection(_: &(), _: &str, options: &Arguments) -> () = read(options);
        fn bucket(_: &(), options: &Arguments) -> () = read(options);
        fn session(_: &(), options: &Arguments) -> () = read(options);
        fn run(_: Target<'_, Self>, call: Operation<'_, Self>) -> Output<Self> = Self::given(call.arguments).map(|()| Output::Nothing);
    }
}

impl<const REFUSES: bool> cmap_draft::DraftDriver for Idle<REFUSES> {
    type Factory = ();
    type Pool = ();
    type Connection = ();

    fn create_pool((): &(), options: &Arguments, _: Events) -> Result<(), Error> {
        read(options)
    }

    fn acquire((): &()) -> Result<(), Error> {
        Self::answer()
    }

    fn release((): &(), (): (), _: bool) -> Result<(), Error> {
        Self::answer()
    }

    fn clear((): &()) -> Result<(), Error> {
        Self::answer()
    }

    fn close((): &()) -> Result<(), Error> {
        Ok(())
    }

    fn describe_pool((): &()) -> Value {
        Value::Null
    }

    fn describe_connection((): &()) -> Value {
        Value::Null
    }
}

fn all_runners<const REFUSES: bool>() -> Vec<Runner<Idle<REFUSES>>> {
    use runners::*;
    vec![
        auth(),
        bson_binary_vector(),
        bson_corpus(),
        change_streams(),
        cmap(),
        cmap_draft(),
        command_monitoring(),
        connection_string(),
        read_write_concern(),
        sdam(),
        selection(),
        unified(),
    ]
}

/// Whether the case waits for an event. An adapter that records none fails it, after a second.
fn awaits_an_event(case: &Value) -> bool {
    let is_filled = |list: &Value| list.as_array().is_some_and(|list| !list.is_empty());
    let lists = ["expectEvents", "expectLogMessages", "expectTracingMessages", "phases"];
    let mut lists = lists.iter().filter_map(|key| case[key].as_array()).flatten();
    is_filled(&case["events"])
        || is_filled(&case["expectations"])
        || case["operations"].to_string().contains("\"waitForEvent\"")
        || lists.any(|list| {
            ["events", "messages", "spans"]
                .iter()
                .any(|key| is_filled(&list[key]) || is_filled(&list["outcome"][key]))
        })
}

/// A reason why a case may pass, and how to tell that it applies.
type Excuse = (&'static str, fn(name: &str, case: &Value) -> bool);

/// The number of passes that each excuse accounts for. A pass that has none fails the test.
fn passes<const REFUSES: bool>(pattern: &str, excuses: &[Excuse]) -> Vec<usize> {
    let (mut counts, mut unexcused) = (vec![0; excuses.len()], Vec::new());
    for mut fixture in Fixture::all(&upstream(), pattern) {
        fixture.timeout = Duration::from_secs(5);
        let loaded = fixture.load(&fixture.document);
        for entry in loaded.entries().filter(|entry| entry.ignored.is_none()) {
            let case = serde_json::from_str(entry.case_json).unwrap();
            if !awaits_an_event(&case) && loaded.run(&entry, &all_runners::<REFUSES>()).is_ok() {
                match excuses.iter().position(|(_, applies)| applies(entry.name, &case)) {
                    Some(index) => counts[index] += 1,
                    None => unexcused.push(entry.name),
                }
            }
        }
    }
    assert!(unexcused.is_empty(), "{unexcused:#?}");
    counts
}

const OFFLINE: &str = "{auth,bson-*,cmap,cmap-draft,connection-string,max-staleness,server-selection,uri-options,\
    read-write-concern/{document,connection-string},server-discovery-and-monitoring/{rs,single,sharded,errors,monitoring,load-balanced}}/**/*";
const ON_A_SERVER: &str = "{unified/{c*,r*,s*,t*},change-streams*,command-*,causal-consistency,gridfs,index-management,\
    retryable-reads,versioned-api,read-write-concern/operation,server-discovery-and-monitoring/unified}/**/*.yml";

fn has_no_content(expected: &Value) -> bool {
    expected.as_object().map_or(expected.is_null(), |fields| fields.values().all(Value::is_null))
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn doing_nothing_passes_only_where_nothing_is_the_right_answer() {
    let excuses: [Excuse; 3] = [
        ("no server is suitable", |_, case| case["in_latency_window"] == Value::Array(Vec::new())),
        ("the input is only to be accepted", |_, case| {
            let keys = ["hosts", "auth", "options", "credential", "readConcern", "writeConcern"];
            case["valid"] == true && keys.iter().all(|key| has_no_content(&case[key]))
        }),
        ("the average is 0", |_, case| case["new_avg_rtt"] == 0),
    ];
    assert_eq!(passes::<false>(OFFLINE, &excuses), [17, 14, 1]);
}

#[test]
#[cfg_attr(not(upstream), ignore = "needs SPEC_UPSTREAM")]
fn refusing_everything_passes_only_invalid_input() {
    let excuse: Excuse = ("the report counts these apart", |name, case| {
        case["valid"] == false || case["error"] == true || name.contains("_errors::")
    });
    assert_eq!(passes::<true>(OFFLINE, &[excuse]), [407]);
}

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs a server and SPEC_UPSTREAM")]
fn on_a_server_doing_nothing_passes_only_what_expects_no_effect() {
    let excuse: Excuse = ("its one write is rolled back, and it expects no event", |name, _| {
        name.ends_with("abort_does_not_apply_write_concern")
    });
    assert_eq!(passes::<false>(ON_A_SERVER, &[excuse]), [1]);
}

#[test]
#[cfg_attr(not(all(server, upstream)), ignore = "needs a server and SPEC_UPSTREAM")]
fn on_a_server_refusing_everything_passes_only_what_expects_any_error() {
    let excuse: Excuse = ("it expects an error of any kind, with no partial result", |name, _| {
        name.contains("partial_result_is_unset")
    });
    assert_eq!(passes::<true>(ON_A_SERVER, &[excuse]), [3]);
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn no_commands_is_not_met_by_an_adapter_that_records_none() {
    let source = "database_name: idle\ncollection_name: k\ntests: [{operation: {name: find}, expectations: []}]";
    says(
        Fixture::new("a.yml", source).run(&all_runners::<false>()),
        &["not known to report command events"],
    );
}
