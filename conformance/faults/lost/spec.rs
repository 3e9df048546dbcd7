use std::env::var;

use spec_runtime::__private::Admin;
use spec_runtime::serde_json::{Value, json};

#[spec_runtime::spec_tests("lost.yml", root = "tests/lost")]
mod o {
    type Driver = official_driver::SpecDriver;
}

fn ask(server: &Admin, command: &str) -> Value {
    server.run("admin", json!({ command: 1 })).unwrap()
}

fn process_of(server: &Admin) -> String {
    ask(server, "serverStatus")["pid"]["$numberLong"].as_str().unwrap().to_owned()
}

/// The process of the last host in `list`, which is like `set/a:1,b:1`.
fn process_at(list: &str) -> String {
    let host = list.trim_end_matches('/').rsplit(['/', ',']).next().unwrap();
    process_of(&Admin::connect(&format!("mongodb://{host}")).unwrap())
}

/// Sends `SIGNAL` to `VICTIM` during the first case. No operation of either case needs that process.
#[test]
fn harm() {
    let uri = var("MONGODB_URI").unwrap();
    let first = Admin::connect(&uri).unwrap();
    let process = match &*var("VICTIM").unwrap() {
        "secondary" => process_at(ask(&first, "isMaster")["hosts"][2].as_str().unwrap()),
        "router" => process_at(&uri),
        "balanced router" => {
            let next = || process_of(&Admin::connect_anew(&var("MULTI_MONGOS_LB_URI").unwrap()).unwrap());
            std::iter::repeat_with(next).find(|process| *process != process_of(&first)).unwrap()
        }
        set => process_at(ask(&first, "getShardMap")["map"][set].as_str().unwrap()),
    };
    while first.run("lost", json!({ "count": "begun" })).unwrap()["n"]["$numberInt"] != "1" {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let kill = format!("kill -s {} {process}", var("SIGNAL").unwrap());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}
