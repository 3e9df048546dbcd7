//! The client, and its events.

use mongodb::Client;
use mongodb::event::EventHandler;
use mongodb::event::cmap::CmapEvent;
use mongodb::event::command::CommandEvent;
use mongodb::event::sdam::SdamEvent;
use mongodb::options::{ClientOptions, ServerApi, ServerApiVersion};
use spec_runtime::cmap::EventType;
use spec_runtime::command_monitoring::{CommandMonitoringDriver, Operation};
use spec_runtime::unified::UnifiedDriver;
use spec_runtime::{Arguments, ClientDriver, ClientSetup, Error, Event};

use crate::arguments::required;
use crate::errors::{spec_error, wait};
use crate::logs::Listener;
use crate::results::{extended, serialized};
use crate::{SpecDriver, operations, spans, topology};

impl ClientDriver for SpecDriver {
    type Client = Client;

    fn connect(setup: &ClientSetup) -> Result<Client, Error> {
        let mut options = wait(ClientOptions::parse(&setup.uri))?;
        options.server_api = setup.options.object("serverApi")?.map(server_api).transpose()?;
        // Of the kinds of handler, only a callback keeps events in order.
        let (commands, pools) = (setup.events.clone(), setup.events.clone());
        options.command_event_handler =
            Some(EventHandler::callback(move |event| commands.record(command_event(event))));
        options.cmap_event_handler =
            Some(EventHandler::callback(move |event| pools.record(pool_event(event))));
        let listener = setup.telemetry.logs.then(|| Listener::new(&setup.events)).transpose()?;
        let events = setup.events.clone();
        options.sdam_event_handler = Some(EventHandler::callback(move |event| {
            if let (SdamEvent::TopologyOpening(opening), Some(listener)) = (&event, &listener) {
                listener.claim(opening.topology_id);
            }
            events.record(topology::event(event));
        }));
        options.tracing_max_document_length_bytes = Some(spans::MAX_DOCUMENT_LENGTH);
        options.tracing = setup.telemetry.spans.then(|| spans::options(setup));
        Client::with_options(options).map_err(spec_error)
    }
}

impl CommandMonitoringDriver for SpecDriver {
    fn run(client: &Client, operation: &Operation) -> Result<(), Error> {
        let collection = Self::collection(
            &client.database(operation.database),
            operation.collection,
            &operation.collection_options,
        )?;
        if operation.name == "rename" {
            return Err(Error::unknown_operation(operation.name));
        }
        operations::on_collection(&collection, operation.name, &operation.arguments, None).map(drop)
    }
}

fn server_api(arguments: &Arguments) -> Result<ServerApi, Error> {
    let mut api =
        ServerApi::builder().version(required::<ServerApiVersion>(arguments, "version")?).build();
    (api.strict, api.deprecation_errors) =
        (arguments.get("strict")?, arguments.get("deprecationErrors")?);
    Ok(api)
}

fn command_event(event: CommandEvent) -> Event {
    let (event, connection, service_id) = match event {
        CommandEvent::Started(e) => (
            Event::command_started(&e.command_name, &e.db, extended(e.command)),
            e.connection,
            e.service_id,
        ),
        CommandEvent::Succeeded(e) => (
            Event::command_succeeded(&e.command_name, extended(e.reply)),
            e.connection,
            e.service_id,
        ),
        CommandEvent::Failed(e) => {
            (Event::command_failed(&e.command_name, &e.failure.kind), e.connection, e.service_id)
        }
        other => panic!("the adapter does not know the event {other:?}"),
    };
    event.server_connection_id(connection.server_id).service_id(service_id.map(extended))
}

fn pool_event(event: CmapEvent) -> Event {
    match event {
        CmapEvent::PoolCreated(e) => EventType::PoolCreated.at(e.address),
        CmapEvent::PoolReady(e) => EventType::PoolReady.at(e.address),
        CmapEvent::PoolCleared(e) => EventType::PoolCleared
            .at(e.address)
            .interrupt_in_use_connections(e.interrupt_in_use_connections)
            .service_id(e.service_id.map(extended)),
        CmapEvent::PoolClosed(e) => EventType::PoolClosed.at(e.address),
        CmapEvent::ConnectionCreated(e) => {
            EventType::ConnectionCreated.at(e.address).connection_id(e.connection_id)
        }
        CmapEvent::ConnectionReady(e) => {
            EventType::ConnectionReady.at(e.address).connection_id(e.connection_id)
        }
        CmapEvent::ConnectionClosed(e) => EventType::ConnectionClosed
            .at(e.address)
            .connection_id(e.connection_id)
            .with("reason", serialized(&e.reason)),
        CmapEvent::ConnectionCheckoutStarted(e) => EventType::CheckOutStarted.at(e.address),
        CmapEvent::ConnectionCheckoutFailed(e) => {
            EventType::CheckOutFailed.at(e.address).with("reason", serialized(&e.reason))
        }
        CmapEvent::ConnectionCheckedOut(e) => {
            EventType::CheckedOut.at(e.address).connection_id(e.connection_id)
        }
        CmapEvent::ConnectionCheckedIn(e) => {
            EventType::CheckedIn.at(e.address).connection_id(e.connection_id)
        }
        other => panic!("the adapter does not know the event {other:?}"),
    }
}
