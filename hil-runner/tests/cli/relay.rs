//! A relay between the runner and a served bench, in which a test can tamper with the bytes.

use std::{
    io::{ErrorKind, Read, Write},
    net::{Shutdown, SocketAddr, TcpListener, TcpStream},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

use hil_protocol::{MAX_FRAME, Message, encode};
use serialport::SerialPort;

use crate::support::{Lab, bench};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    ToBoard,
    ToRunner,
}

/// What becomes of a chunk, once it has been tampered with.
#[derive(PartialEq)]
pub enum Action {
    Forward,
    HangUp,
}

/// Sees each chunk of bytes on its way, and may change it.
pub trait Tamper: FnMut(Direction, &mut Vec<u8>) -> Action + Send + 'static {}

impl<F: FnMut(Direction, &mut Vec<u8>) -> Action + Send + 'static> Tamper for F {}

/// A message as it goes on the wire.
pub fn frame<'a>(message: &impl Message<'a>) -> Vec<u8> {
    encode(message, &mut [0; MAX_FRAME]).unwrap().to_vec()
}

/// It stops listening when this is dropped.
pub struct Relay {
    /// For a rack file's `serial`.
    pub address: String,
    socket: SocketAddr,
    is_over: Arc<AtomicBool>,
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.is_over.store(true, Ordering::SeqCst);
        // This wakes its thread.
        let _ = TcpStream::connect(self.socket);
    }
}

/// Relays TCP on loopback to the bench served at `port`.
#[must_use]
pub fn start(lab: &Lab, tamper: impl Tamper) -> Relay {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let socket = listener.local_addr().unwrap();
    let port = serialport::new(lab.path("port").to_string_lossy(), hil_boards::BAUD)
        .timeout(Duration::from_millis(20))
        .open()
        .unwrap();
    let relay = Relay {
        address: format!("tcp://{socket}"),
        socket,
        is_over: Arc::default(),
    };
    let is_over = Arc::clone(&relay.is_over);
    let tamper = Mutex::new(tamper);
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            if is_over.load(Ordering::SeqCst) {
                return;
            }
            relay_connection(&stream, port.as_ref(), &tamper);
        }
    });
    relay
}

/// Starts a relay, and writes a `rack.toml` that uses it.
#[must_use]
pub fn start_relay(lab: &Lab, tamper: impl Tamper) -> Relay {
    let relay = start(lab, tamper);
    lab.write("rack.toml", bench("b", "sim", &relay.address, ""));
    relay
}

fn relay_connection(stream: &TcpStream, port: &dyn SerialPort, tamper: &Mutex<impl Tamper>) {
    let _ = stream.set_nodelay(true);
    let Ok(from_board) = port.try_clone() else {
        return;
    };
    let Ok(to_board) = port.try_clone() else {
        return;
    };
    thread::scope(|scope| {
        scope.spawn(|| pump(stream, Direction::ToRunner, from_board, stream, tamper));
        pump(stream, Direction::ToBoard, stream, to_board, tamper);
    });
}

/// Copies one way until either way ends.
fn pump(
    connection: &TcpStream,
    direction: Direction,
    mut source: impl Read,
    mut destination: impl Write,
    tamper: &Mutex<impl Tamper>,
) {
    let mut buffer = [0; 1024];
    while is_open(connection) {
        let mut chunk = match source.read(&mut buffer) {
            Err(error) if error.kind() == ErrorKind::TimedOut => continue,
            Ok(0) | Err(_) => break,
            Ok(length) => buffer[..length].to_vec(),
        };
        let action = tamper.lock().unwrap()(direction, &mut chunk);
        if action == Action::HangUp || destination.write_all(&chunk).is_err() {
            break;
        }
    }
    let _ = connection.shutdown(Shutdown::Both);
}

/// Even an empty write fails once the other direction has shut the connection down.
fn is_open(mut connection: &TcpStream) -> bool {
    connection.peer_addr().is_ok() && connection.write(&[]).is_ok()
}
