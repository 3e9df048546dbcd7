//! Sets `cfg(upstream)` when `SPEC_UPSTREAM` names upstream's fixtures, and `cfg(server)` when
//! `SPEC_SERVER` declares a server, so that tests which lack either are ignored and not passed.

fn main() {
    for (name, variable) in [("upstream", "SPEC_UPSTREAM"), ("server", "SPEC_SERVER")] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        println!("cargo::rerun-if-env-changed={variable}");
        if std::env::var_os(variable).is_some_and(|value| !value.is_empty()) {
            println!("cargo::rustc-cfg={name}");
        }
    }
}
