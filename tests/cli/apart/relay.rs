//! A go-between that reads the traffic, and may spoil it.

use std::io::{BufRead, BufReader, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Mutex;
use std::thread::JoinHandle;

/// From the step under way and a line, to what is passed on; none cuts the connection.
pub type Meddle = fn(usize, String) -> Option<String>;

pub struct Relay {
    pub address: String,
    thread: JoinHandle<Vec<String>>,
}

impl Relay {
    pub fn to(centre: &str, meddle: Meddle) -> Self {
        let (listener, centre) = (TcpListener::bind("127.0.0.1:0").unwrap(), centre.to_owned());
        let address = listener.local_addr().unwrap().to_string();
        let thread = std::thread::spawn(move || {
            let (caller, centre) =
                (listener.accept().unwrap().0, TcpStream::connect(centre).unwrap());
            let seen = Mutex::new((0, Vec::new()));
            let pass = |from: &TcpStream, mut to: &TcpStream| {
                to.set_nodelay(true).unwrap();
                for line in BufReader::new(from).lines().map_while(Result::ok) {
                    let mut seen = seen.lock().unwrap();
                    if let Some(step) = line.strip_prefix(r#"{"type":"step","step":"#) {
                        seen.0 = step.trim_end_matches('}').parse().unwrap();
                    }
                    seen.1.push(line.clone());
                    let passed = meddle(seen.0, line + "\n");
                    drop(seen);
                    if passed.is_none_or(|text| to.write_all(text.as_bytes()).is_err()) {
                        break;
                    }
                }
                to.shutdown(Shutdown::Both).ok();
            };
            std::thread::scope(|scope| {
                scope.spawn(|| pass(&caller, &centre));
                pass(&centre, &caller);
            });
            seen.into_inner().unwrap().1
        });
        Self { address, thread }
    }

    /// Every line, once both sides have hung up.
    pub fn traffic(self) -> Vec<String> {
        self.thread.join().unwrap()
    }
}
