//! One `mongod` process on loopback.

use std::ffi::OsString;
use std::fs::{self, File};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use spec_runtime::__private::remove_lock_file;

use crate::system::output::Result;

/// The process is gone once this is dropped.
pub struct Mongod {
    process: Child,
    address: SocketAddr,
    log: PathBuf,
}

impl Mongod {
    /// Starts one that keeps its data in the new folder `data`, on a free port unless given an `address`.
    pub fn spawn(
        program: &Path,
        data: &Path,
        address: Option<SocketAddr>,
        arguments: &[OsString],
    ) -> Result<Self> {
        let log = data.join("mongod.log");
        let prepare = || {
            fs::create_dir(data)?;
            let file = File::create(&log)?;
            std::io::Result::Ok((file.try_clone()?, file, address.map_or_else(free_address, Ok)?))
        };
        let (stdout, stderr, address) = prepare()
            .map_err(|error| format!("cannot make a folder and find a port for mongod: {error}"))?;
        let mut command = Command::new(program);
        command.args([
            "--bind_ip",
            &address.ip().to_string(),
            "--port",
            &address.port().to_string(),
        ]);
        command.arg("--dbpath").arg(data);
        command.args(["--setParameter", "enableTestCommands=1"]).args(arguments);
        if cfg!(unix) {
            command.arg("--nounixsocket");
        }
        let process = command.stdin(Stdio::null()).stdout(stdout).stderr(stderr).spawn().map_err(|error| {
            format!(
                "cannot start {}: {error}\n\
                 Put mongod on PATH, name it with --mongod, or set MONGODB_URI to a running server.",
                program.display()
            )
        })?;
        Ok(Self { process, address, log })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Its own log is the proof that the port is its, and not another's that took it first.
    pub fn is_listening(&self) -> bool {
        self.log().to_lowercase().contains("waiting for connections")
    }

    fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.log).unwrap_or_default()).into_owned()
    }

    /// Fails, with the end of its log, if the server has stopped.
    pub fn check_running(&mut self) -> Result {
        match self.process.try_wait() {
            Ok(None) => Ok(()),
            Ok(Some(status)) => Err(self.with_log(&format!("mongod stopped ({status})"))),
            Err(error) => Err(format!("cannot wait for mongod: {error}")),
        }
    }

    pub(super) fn with_log(&self, problem: &str) -> String {
        let log = self.log();
        // An orderly shutdown buries its cause under lines of severity "I".
        let lines: Vec<_> = log.lines().filter(|line| !line.contains(r#""s":"I""#)).collect();
        format!("{problem}; its log ends:\n{}", lines[lines.len().saturating_sub(8)..].join("\n"))
    }
}

/// A port that is free, and that this process has not given to a server that is still starting.
fn free_address() -> std::io::Result<SocketAddr> {
    static GIVEN: Mutex<Vec<SocketAddr>> = Mutex::new(Vec::new());
    let mut given = GIVEN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    loop {
        let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?;
        if !given.contains(&address) {
            given.push(address);
            return Ok(address);
        }
    }
}

impl Drop for Mongod {
    fn drop(&mut self) {
        // Both fail only if it has stopped already.
        let _ = self.process.kill();
        let _ = self.process.wait();
        remove_lock_file(self.address.port());
    }
}
