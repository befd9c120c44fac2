//! A bag's file in MCAP. It is streamed, since most of it is other topics.

use std::io::{ErrorKind, Read};

use mcap::McapError;
use mcap::records::{Record, op};
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};
use rustc_hash::FxHashMap;

use super::messages::MessageType;
use super::topics::{Outcome, Stop, Topics, absolute};
use crate::support::limits::BAG_RECORD_BYTES;

pub fn read(mut file: impl Read, topics: &mut Topics) -> Outcome {
    let options = LinearReaderOptions::default()
        .with_validate_chunk_crcs(true)
        .with_record_length_limit(BAG_RECORD_BYTES.most);
    let (mut reader, mut channels) = (LinearReader::new_with_options(options), Channels::default());
    while let Some(event) = reader.next_event() {
        match event.map_err(describe)? {
            LinearReadEvent::ReadRequest(count) => {
                let count = file.read(reader.insert(count.min(1 << 20)));
                reader.notify_read(count.map_err(|error| match error.kind() {
                    ErrorKind::UnexpectedEof => Stop::cut_short(),
                    _ => Stop::failed(error),
                })?);
            }
            LinearReadEvent::Record { opcode, data } => channels.take(opcode, data, topics)?,
        }
    }
    Ok(())
}

/// Those that can hold a route.
#[derive(Default)]
struct Channels {
    schemas: FxHashMap<u16, MessageType>,
    channels: FxHashMap<u16, (String, MessageType)>,
}

impl Channels {
    fn take(&mut self, opcode: u8, data: &[u8], topics: &mut Topics) -> Outcome {
        topics.count(data.len())?;
        if ![op::SCHEMA, op::CHANNEL, op::MESSAGE].contains(&opcode) {
            return Ok(());
        }
        match mcap::parse_record(opcode, data).map_err(describe)? {
            Record::Schema { header, .. } => {
                self.schemas.extend(MessageType::named(&header.name).map(|kind| (header.id, kind)));
            }
            Record::Channel(channel) => {
                let kind = self.schemas.get(&channel.schema_id);
                self.channels
                    .extend(kind.map(|&kind| (channel.id, (absolute(&channel.topic), kind))));
            }
            Record::Message { header, data } => {
                if let Some((name, kind)) = self.channels.get(&header.channel_id) {
                    topics.take(name, *kind, header.log_time, &data)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// A chunk's checksum comes after its messages, so damage may have reached those that were read.
fn describe(error: McapError) -> Stop {
    match error {
        McapError::UnexpectedEof | McapError::UnexpectedEoc => Stop::cut_short(),
        McapError::RecordTooLarge { .. } | McapError::ChunkTooLarge(_) => {
            Stop::failed(BAG_RECORD_BYTES.exceeded())
        }
        _ => {
            Stop::Failed(format!("the bag is damaged: {error}; `mcap recover` saves what it holds"))
        }
    }
}
