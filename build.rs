//! Tests on third-party data are compiled as ignored unless `WINDHEAT_SHARED` says where it is.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(shared_data)");
    println!("cargo::rerun-if-env-changed=WINDHEAT_SHARED");
    if std::env::var_os("WINDHEAT_SHARED").is_some_and(|path| !path.is_empty()) {
        println!("cargo::rustc-cfg=shared_data");
    }
}
