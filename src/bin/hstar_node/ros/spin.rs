//! The spin thread.
//!
//! An r2r stream holds ten messages and then drops the newest. One spin takes at most one message
//! for each stream, so handing them all to their callbacks after every spin loses none.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use futures::{FutureExt, Stream, StreamExt};
use r2r::builtin_interfaces::msg::Time;
use r2r::{QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};

use super::clock::Clock;
use super::log::Log;
use super::queued;

/// The longest that a spin waits. Messages end it at once; a stop or a change has to wait.
const SPIN: Duration = Duration::from_millis(100);

type Change = Box<dyn FnOnce(&mut Wiring) -> r2r::Result<()> + Send>;

/// The node and its callbacks, which must not block.
pub struct Wiring {
    pub node: r2r::Node,
    /// Each has the name of its topic or service.
    callbacks: Vec<(String, Box<dyn FnMut() + Send>)>,
    changes: mpsc::Receiver<Change>,
    handle: Arc<Handle>,
}

/// What other threads may do with the node.
pub struct Handle {
    pub log: Log,
    pub name: String,
    pub namespace: String,
    pub full_name: String,
    pub clock: Clock,
    changes: mpsc::Sender<Change>,
}

/// Stops the spin thread when dropped, so that the node leaves the network in good order.
pub struct Spinner {
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Wiring {
    pub fn new(context: r2r::Context, name: &str) -> r2r::Result<Self> {
        let mut node = r2r::Node::create(context, name, "")?;
        let (sender, changes) = mpsc::channel();
        let handle = Handle {
            log: Log::new(&mut node)?,
            name: node.name()?,
            namespace: node.namespace()?,
            full_name: node.fully_qualified_name()?,
            clock: Clock::default(),
            changes: sender,
        };
        Ok(Self { node, callbacks: Vec::new(), changes, handle: Arc::new(handle) })
    }

    pub fn handle(&self) -> Arc<Handle> {
        self.handle.clone()
    }

    /// Replaces any earlier subscription to `topic`.
    pub fn subscribe<T: WrappedTypesupport + Send + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        callback: impl FnMut(T) + Send + 'static,
    ) -> r2r::Result<()> {
        let messages = self.node.subscribe::<T>(topic, qos)?;
        self.attach(topic, messages, callback);
        Ok(())
    }

    pub fn serve<T: WrappedServiceTypeSupport + 'static>(
        &mut self,
        service: &str,
        callback: impl FnMut(ServiceRequest<T>) + Send + 'static,
    ) -> r2r::Result<()> {
        let requests = self.node.create_service::<T>(service, queued(1000))?;
        self.attach(service, requests, callback);
        Ok(())
    }

    /// Stops listening to a topic or service.
    pub fn detach(&mut self, name: &str) {
        self.callbacks.retain(|(other, _)| other != name);
    }

    /// Hands each item of `stream` to `callback`, in place of any earlier stream of this `name`.
    pub fn attach<T>(
        &mut self,
        name: &str,
        mut stream: impl Stream<Item = T> + Unpin + Send + 'static,
        mut callback: impl FnMut(T) + Send + 'static,
    ) {
        let drain = move || {
            while let Some(Some(item)) = stream.next().now_or_never() {
                callback(item);
            }
        };
        self.detach(name);
        self.callbacks.push((name.into(), Box::new(drain)));
    }

    /// Callbacks may spawn tasks on the calling thread's runtime.
    pub fn spin(mut self) -> Spinner {
        let (stop, runtime) = (Arc::new(AtomicBool::new(false)), tokio::runtime::Handle::current());
        let stopped = stop.clone();
        let thread = std::thread::spawn(move || {
            let _runtime = runtime.enter();
            while !stopped.load(Ordering::Relaxed) {
                if catch_unwind(AssertUnwindSafe(|| self.spin_once())).is_err() {
                    self.handle.log.throttled("a message could not be handled, and was dropped");
                }
            }
        });
        Spinner { stop, thread: Some(thread) }
    }

    fn spin_once(&mut self) {
        while let Ok(change) = self.changes.try_recv() {
            if let Err(error) = change(self) {
                self.handle.log.warn(&format!("ROS refused a change to the node: {error}"));
            }
        }
        self.node.spin_once(SPIN);
        self.callbacks.iter_mut().for_each(|(_, drain)| drain());
    }
}

impl Handle {
    pub fn stamp(&self) -> Time {
        r2r::Clock::to_builtin_time(&self.clock.now())
    }

    /// Runs `change` on the spin thread, which owns the node.
    pub fn rewire(&self, change: impl FnOnce(&mut Wiring) -> r2r::Result<()> + Send + 'static) {
        // The thread is gone only while the process exits.
        let _ = self.changes.send(Box::new(change));
    }

    /// Logs the failure of a publication or a response, about which no more can be done.
    pub fn sent(&self, outcome: r2r::Result<()>) {
        if let Err(error) = outcome {
            self.log.throttled(&format!("a message could not be sent: {error}"));
        }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.thread.take().map(JoinHandle::join);
    }
}
