//! The standard parameter services and events. r2r's own check no ranges, refuse 2 for 2.0, and
//! publish no events.

use std::sync::Arc;

use hstar::{Config, Error, Parameter, Result, Value};
use r2r::rcl_interfaces::msg::{
    self, ParameterDescriptor, ParameterEvent, ParameterType, ParameterValue, SetParametersResult,
};
use r2r::rcl_interfaces::srv::{
    DescribeParameters, GetParameterTypes, GetParameters, ListParameters, SetParameters,
    SetParametersAtomically,
};
use r2r::{Publisher, WrappedServiceTypeSupport};

use super::tuner::Tuner;
use crate::ros::queued;
use crate::ros::spin::Wiring;
use crate::state::State;

const BOOL: u8 = ParameterType::PARAMETER_BOOL as u8;
const INTEGER: u8 = ParameterType::PARAMETER_INTEGER as u8;
const DOUBLE: u8 = ParameterType::PARAMETER_DOUBLE as u8;
const DOUBLES: u8 = ParameterType::PARAMETER_DOUBLE_ARRAY as u8;
const STRING: u8 = ParameterType::PARAMETER_STRING as u8;

pub fn serve(wiring: &mut Wiring, tuner: Tuner) -> r2r::Result<()> {
    let state = tuner.state.clone();
    read::<GetParameters::Service>(wiring, &state, "~/get_parameters", |all, request| {
        GetParameters::Response {
            values: each(all, &request.names, |parameter| message(&parameter.value)),
        }
    })?;
    read::<GetParameterTypes::Service>(wiring, &state, "~/get_parameter_types", |all, request| {
        GetParameterTypes::Response {
            types: each(all, &request.names, |parameter| message(&parameter.value).type_),
        }
    })?;
    read::<DescribeParameters::Service>(
        wiring,
        &state,
        "~/describe_parameters",
        |all, request| DescribeParameters::Response {
            descriptors: each(all, &request.names, descriptor),
        },
    )?;
    read::<ListParameters::Service>(wiring, &state, "~/list_parameters", |all, request| {
        let names = all.iter().map(|parameter| parameter.name.to_owned());
        let names = names
            .filter(|name| request.prefixes.is_empty() || request.prefixes.contains(name))
            .collect();
        ListParameters::Response {
            result: msg::ListParametersResult { names, prefixes: Vec::new() },
        }
    })?;

    // Setting may read a file, so it has a thread, which also keeps the requests in order.
    let setter =
        Setter { tuner, events: wiring.node.create_publisher("/parameter_events", queued(1000))? };
    let (jobs, queue) =
        std::sync::mpsc::channel::<Box<dyn FnOnce(&Setter) -> r2r::Result<()> + Send>>();
    std::thread::spawn(move || queue.into_iter().for_each(|job| state.ros.sent(job(&setter))));
    let atomic_jobs = jobs.clone();
    wiring.serve::<SetParameters::Service>("~/set_parameters", move |request| {
        let _ = jobs.send(Box::new(move |setter| {
            let results = request.message.parameters.chunks(1).map(|one| setter.set(one)).collect();
            request.respond(SetParameters::Response { results })
        }));
    })?;
    wiring.serve::<SetParametersAtomically::Service>(
        "~/set_parameters_atomically",
        move |request| {
            let _ = atomic_jobs.send(Box::new(move |setter| {
                let result = setter.set(&request.message.parameters);
                request.respond(SetParametersAtomically::Response { result })
            }));
        },
    )
}

fn read<S: WrappedServiceTypeSupport + 'static>(
    wiring: &mut Wiring,
    state: &Arc<State>,
    service: &str,
    answer: fn(&[Parameter], &S::Request) -> S::Response,
) -> r2r::Result<()> {
    let state = state.clone();
    wiring.serve::<S>(service, move |request| {
        let response = answer(&state.inputs().config.parameters(), &request.message);
        state.ros.sent(request.respond(response));
    })
}

/// An unknown name gets the default, which reads as "not set".
fn each<T: Default>(all: &[Parameter], names: &[String], convert: fn(&Parameter) -> T) -> Vec<T> {
    names
        .iter()
        .map(|name| all.iter().find(|known| known.name == name).map(convert).unwrap_or_default())
        .collect()
}

struct Setter {
    tuner: Tuner,
    events: Publisher<ParameterEvent>,
}

impl Setter {
    /// Sets all of `parameters`, or none.
    fn set(&self, parameters: &[msg::Parameter]) -> SetParametersResult {
        let state = &self.tuner.state;
        let mut config: Config = state.inputs().config.clone();
        let outcome = config.change(|config| {
            parameters.iter().try_for_each(|given| config.set(&given.name, &value(given)?))
        });
        let named: Vec<&str> = parameters.iter().map(|given| given.name.as_str()).collect();
        if let Err(error) = outcome.and_then(|()| self.tuner.apply(config.clone(), &named)) {
            state.ros.log.failure(&error);
            return SetParametersResult { successful: false, reason: error.to_string() };
        }
        let changed = config
            .parameters()
            .into_iter()
            .filter(|known| parameters.iter().any(|given| given.name == known.name));
        state.ros.sent(
            self.events.publish(&ParameterEvent {
                stamp: state.ros.stamp(),
                node: state.ros.full_name.clone(),
                changed_parameters: changed
                    .map(|known| msg::Parameter {
                        name: known.name.into(),
                        value: message(&known.value),
                    })
                    .collect(),
                ..ParameterEvent::default()
            }),
        );
        SetParametersResult { successful: true, reason: String::new() }
    }
}

fn value(msg::Parameter { name, value }: &msg::Parameter) -> Result<Value> {
    match value.type_ {
        BOOL => Ok(Value::Bool(value.bool_value)),
        INTEGER => Ok(Value::Integer(value.integer_value)),
        DOUBLE => Ok(Value::Number(value.double_value)),
        STRING => Ok(Value::Text(value.string_value.clone())),
        DOUBLES if name == "datum" => Ok(Value::Text(format!("{:?}", value.double_array_value))),
        _ => {
            Err(Error::InvalidParameter(format!("{name} must be one value, not a list or nothing")))
        }
    }
}

fn message(value: &Value) -> ParameterValue {
    let unset = ParameterValue::default();
    match value.clone() {
        Value::Bool(bool_value) => ParameterValue { type_: BOOL, bool_value, ..unset },
        Value::Integer(integer_value) => ParameterValue { type_: INTEGER, integer_value, ..unset },
        Value::Number(double_value) => ParameterValue { type_: DOUBLE, double_value, ..unset },
        Value::Text(string_value) => ParameterValue { type_: STRING, string_value, ..unset },
    }
}

fn descriptor(parameter: &Parameter) -> ParameterDescriptor {
    let mut descriptor = ParameterDescriptor {
        name: parameter.name.into(),
        type_: message(&parameter.value).type_,
        description: parameter.description.clone(),
        ..ParameterDescriptor::default()
    };
    if let Some((from_value, to_value)) = parameter.range.clone().map(|range| range.into_inner()) {
        if descriptor.type_ == INTEGER {
            descriptor.integer_range.push(msg::IntegerRange {
                from_value: from_value as i64,
                to_value: to_value as i64,
                step: 1,
            });
        } else {
            descriptor.floating_point_range.push(msg::FloatingPointRange {
                from_value,
                to_value,
                step: 0.0,
            });
        }
    }
    descriptor
}
