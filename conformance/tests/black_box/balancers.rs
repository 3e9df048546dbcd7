//! The rules for load balancers, with a proxy on loopback in front of each of two servers.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::thread;

use bson::Document;
use bson::oid::ObjectId;
use spec_conformance::{Mongod, faults, is_on, run};

use crate::deployments::Binary;
use crate::servers::project;

/// The length of an `OP_MSG` up to its first document.
const HEAD: usize = 21;

/// Starts a proxy that makes `server` answer as a router behind a balancer does. Gives its URI.
fn balancer(server: &Mongod) -> String {
    let (listener, address) = (TcpListener::bind("127.0.0.1:0").unwrap(), server.address.clone());
    let uri = format!("mongodb://{}/?loadBalanced=true", listener.local_addr().unwrap());
    let service = ObjectId::new();
    thread::spawn(move || {
        for client in listener.incoming().map(Result::unwrap) {
            let Ok(server) = TcpStream::connect(&address) else { return };
            let (mut requests, mut to_server) =
                (client.try_clone().unwrap(), server.try_clone().unwrap());
            thread::spawn(move || {
                io::copy(&mut requests, &mut to_server).and(to_server.shutdown(Shutdown::Both))
            });
            thread::spawn(move || {
                pass_replies(&server, &client, service).or_else(|_| client.shutdown(Shutdown::Both))
            });
        }
    });
    uri
}

fn pass_replies(
    mut server: &TcpStream,
    mut client: &TcpStream,
    service: ObjectId,
) -> io::Result<()> {
    loop {
        let mut head = [0; HEAD];
        server.read_exact(&mut head)?;
        let mut reply = Document::from_reader(server).map_err(io::Error::other)?;
        if reply.contains_key("maxWireVersion") {
            reply.extend(bson::doc! { "serviceId": service, "msg": "isdbgrid" });
        }
        let body = reply.to_vec().map_err(io::Error::other)?;
        head[..4].copy_from_slice(&u32::try_from(HEAD + body.len()).unwrap().to_le_bytes());
        client.write_all(&[&head[..], &body].concat())?;
    }
}

#[test]
#[cfg_attr(not(server), ignore = "needs a server")]
fn a_fail_point_is_switched_off_where_it_was_set() {
    let project = project("balanced", "", &[]);
    project.edit("tests/spec.rs", "mini_driver", "official_driver");
    project.edit("tests/spec.rs", "*.yml", "*balancer.yml");
    project.copy(&faults().join("deployments"), "spec-files");
    let (behind_multi, behind_single) = (Mongod::start(""), Mongod::start(""));
    let (multi, single) = (balancer(&behind_multi), balancer(&behind_single));
    let binary = Binary::of(&project, &behind_multi, "load-balanced");
    for test in ["a_sets_it", "b_does_not_meet_it"] {
        let mut command = binary.command(&multi, test);
        run(command.env("SINGLE_MONGOS_LB_URI", &single).env("MULTI_MONGOS_LB_URI", &multi))
            .succeeded()
            .says("1 passed");
        assert!(!is_on(&behind_single.admin, "failCommand"));
    }
    // The client went through its own balancer, and not through `MONGODB_URI`.
    let listings = |server: &Mongod| {
        let status = server.ask(serde_json::json!({ "serverStatus": 1 }));
        status["metrics"]["commands"]["listCollections"]["total"]["$numberLong"].clone()
    };
    assert_eq!([&behind_multi, &behind_single].map(listings), ["0", "1"]);
}
