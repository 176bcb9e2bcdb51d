//! Carrying bytes between the runner and the agent.

use std::{
    io::{self, Read, Write},
    net::{SocketAddr, TcpListener, TcpStream},
    time::Duration,
};

use hil_agent::Agent;

use crate::board::Linux;

/// A runner that sends nothing for this long has gone, and must not keep the next one out.
const IDLE_LIMIT: Duration = Duration::from_secs(60);

pub enum Link {
    /// Standard input and output.
    Standard,
    Tcp(SocketAddr),
    Serial(String),
}

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("{0}")]
    Standard(io::Error),
    #[error("cannot listen on {address}: {cause}")]
    Tcp {
        address: SocketAddr,
        cause: io::Error,
    },
    #[error("the serial port {path}: {cause}")]
    Serial { path: String, cause: io::Error },
}

impl Link {
    pub fn serve(self, agent: &mut Agent<Linux>) -> Result<(), LinkError> {
        match self {
            Self::Standard => {
                answer_requests(agent, io::stdin(), io::stdout()).map_err(LinkError::Standard)
            }
            Self::Tcp(address) => {
                serve_tcp(agent, address).map_err(|cause| LinkError::Tcp { address, cause })
            }
            Self::Serial(path) => {
                serve_serial(agent, &path).map_err(|cause| LinkError::Serial { path, cause })
            }
        }
    }
}

fn serve_tcp(agent: &mut Agent<Linux>, address: SocketAddr) -> io::Result<()> {
    let listener = TcpListener::bind(address)?;
    eprintln!("Listening on {}", listener.local_addr()?);
    for stream in listener.incoming().flatten() {
        // However one runner leaves, the next is served.
        let _ = serve_connection(agent, &stream);
    }
    Ok(())
}

fn serve_connection(agent: &mut Agent<Linux>, stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(IDLE_LIMIT))?;
    stream.set_write_timeout(Some(IDLE_LIMIT))?;
    answer_requests(agent, stream, stream)
}

fn serve_serial(agent: &mut Agent<Linux>, path: &str) -> io::Result<()> {
    let mut receiver = serialport::new(path, hil_boards::BAUD)
        .timeout(IDLE_LIMIT)
        .open()?;
    let mut sender = receiver.try_clone()?;
    loop {
        match answer_requests(agent, &mut receiver, &mut sender) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => {}
            outcome => return outcome,
        }
    }
}

/// Answers until the input ends.
fn answer_requests(
    agent: &mut Agent<Linux>,
    input: impl Read,
    mut output: impl Write,
) -> io::Result<()> {
    for byte in io::BufReader::new(input).bytes() {
        let mut sent = Ok(());
        agent.receive(byte?, |reply| sent = send(&mut output, reply));
        sent?;
    }
    Ok(())
}

fn send(output: &mut impl Write, reply: &[u8]) -> io::Result<()> {
    output.write_all(reply)?;
    output.flush()
}
