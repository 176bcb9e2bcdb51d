//! A simulated bench on a serial port.

use std::{
    thread,
    time::{Duration, Instant},
};

use hd44780_model::Spec;
use hil_console::{Problem, stop};
use hil_files::LivePicture;
use hil_pty::Pty;

use crate::bench::{
    PowerPin, Recording,
    link::{Link, wire_time},
    simulated::SimulatedLink,
};

/// How often Ctrl-C is looked for while no request comes.
const POLL: Duration = Duration::from_millis(500);

/// When replies are sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ReplyPace {
    AtOnce,
    AsARealBench,
}

/// A simulated module behind an agent.
pub struct Server {
    link: SimulatedLink,
    picture: Option<LivePicture>,
}

impl Server {
    /// The picture is written at once, so that it is there when the port is.
    pub fn new(
        module: Spec,
        power_pin: PowerPin,
        picture: Option<LivePicture>,
    ) -> Result<Self, Problem> {
        let link = SimulatedLink::new(module, power_pin, Recording::Off);
        let mut server = Self { link, picture };
        server.show_glass()?;
        Ok(server)
    }

    /// Answers until it is told to stop. Gives the bus and wire time that a real bench would have
    /// taken.
    pub fn serve(&mut self, port: &mut Pty, pacing: ReplyPace) -> Result<Duration, Problem> {
        let mut request_buffer = [0; 1024];
        let mut reply_buffer = [0; 4096];
        let mut total = Duration::ZERO;
        while !stop::requested() {
            port.wait(&[], POLL);
            let began = Instant::now();
            let bus_began = self.link.simulation().now();

            let request = port.receive(&mut request_buffer);
            let reply = answer(&mut self.link, request, &mut reply_buffer);

            let bus_time = Duration::from(self.link.simulation().now() - bus_began);
            let real_time = bus_time + wire_time(request.len() + reply.len(), hil_boards::BAUD);
            total += real_time;
            if pacing == ReplyPace::AsARealBench {
                thread::sleep(real_time.saturating_sub(began.elapsed()));
            }
            self.show_glass()?;
            port.send(reply);
        }
        Ok(total)
    }

    fn show_glass(&mut self) -> Result<(), Problem> {
        match &mut self.picture {
            Some(picture) => picture.show(self.link.simulation().screen().picture()),
            None => Ok(()),
        }
    }
}

fn answer<'a>(link: &mut SimulatedLink, request: &[u8], buffer: &'a mut [u8]) -> &'a [u8] {
    // A link within this process never fails.
    let _ = link.send(request);
    let length = link.receive(buffer, Duration::ZERO).unwrap_or(0);
    &buffer[..length]
}
