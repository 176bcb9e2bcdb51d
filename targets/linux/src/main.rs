//! The agent on Linux, over standard input and output, TCP or a serial port.

mod board;

use std::{
    io::{self, Read, Write},
    net::{Ipv4Addr, SocketAddr, TcpListener},
    process::ExitCode,
    time::Duration,
};

use board::{Linux, Wiring};
use clap::Parser;
use hil_agent::Agent;

/// A runner that sends nothing for this long has gone, and must not keep the next one out.
const IDLE_LIMIT: Duration = Duration::from_secs(60);

/// Lets hil-runner test an LCD on this host's GPIO or I2C. It talks on standard input and output unless told otherwise
#[derive(Parser)]
#[command(
    version,
    after_help = "In a rack file:
  serial = \"exec:hil-agent-linux\"             on the same host
  serial = \"exec:ssh pi hil-agent-linux\"      over ssh
  serial = \"tcp://127.0.0.1:4478\"             with --listen"
)]
struct Flags {
    /// Listen on TCP: a port on loopback, or ADDRESS:PORT. Anyone who can connect can drive the pins
    #[arg(long, value_name = "PORT", num_args = 0..=1, default_missing_value = "4478", value_parser = parse_listen, conflicts_with = "serial")]
    listen: Option<SocketAddr>,
    /// Talk on this serial port, at 115200 baud
    #[arg(long, value_name = "DEVICE")]
    serial: Option<String>,
    #[command(flatten)]
    wiring: Wiring,
}

fn parse_listen(text: &str) -> Result<SocketAddr, std::net::AddrParseError> {
    text.parse()
        .map(|port: u16| (Ipv4Addr::LOCALHOST, port).into())
        .or_else(|_| text.parse())
}

fn main() -> ExitCode {
    let Flags {
        listen,
        serial,
        wiring,
    } = Flags::parse();
    let mut agent = Agent::new(Linux::new(wiring));
    let outcome = match (listen, serial) {
        (Some(address), _) => serve_tcp(&mut agent, address)
            .map_err(|error| format!("cannot listen on {address}: {error}")),
        (_, Some(path)) => serve_serial(&mut agent, &path)
            .map_err(|error| format!("the serial port {path}: {error}")),
        _ => converse(&mut agent, io::stdin(), io::stdout()).map_err(|error| error.to_string()),
    };
    outcome.map_or_else(
        |message| {
            eprintln!("hil-agent-linux: {message}");
            ExitCode::from(3)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn serve_tcp(agent: &mut Agent<Linux>, address: SocketAddr) -> io::Result<()> {
    let listener = TcpListener::bind(address)?;
    eprintln!("Listening on {}", listener.local_addr()?);
    for stream in listener.incoming().flatten() {
        let ready = stream
            .set_nodelay(true)
            .and_then(|()| stream.set_read_timeout(Some(IDLE_LIMIT)))
            .and_then(|()| stream.set_write_timeout(Some(IDLE_LIMIT)));
        // However one runner leaves, the next is served.
        let _ = ready.and_then(|()| converse(agent, &stream, &stream));
    }
    Ok(())
}

fn serve_serial(agent: &mut Agent<Linux>, path: &str) -> io::Result<()> {
    let mut port = serialport::new(path, hil_boards::BAUD)
        .timeout(IDLE_LIMIT)
        .open()?;
    let mut sender = port.try_clone()?;
    loop {
        match converse(agent, &mut port, &mut sender) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
            outcome => return outcome,
        }
    }
}

/// Answers until the input ends.
fn converse(agent: &mut Agent<Linux>, input: impl Read, mut output: impl Write) -> io::Result<()> {
    for byte in io::BufReader::new(input).bytes() {
        let mut sent = Ok(());
        agent.receive(byte?, |reply| {
            sent = output.write_all(reply).and_then(|()| output.flush())
        });
        sent?;
    }
    Ok(())
}
