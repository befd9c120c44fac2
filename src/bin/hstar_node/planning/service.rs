//! `~/plan`: one plan on the newest map, with no effect on the topics.

use std::sync::Arc;

use hstar::Query;
use r2r::hstar::srv::Plan;

use super::workers;
use crate::convert;
use crate::inputs::Source;
use crate::ros::spin::Wiring;
use crate::state::State;

pub fn serve(wiring: &mut Wiring, state: &Arc<State>) -> r2r::Result<()> {
    let state = state.clone();
    wiring.serve::<Plan::Service>("~/plan", move |mut request| {
        let (state, reference) = (state.clone(), std::mem::take(&mut request.message.reference));
        tokio::spawn(async move {
            let routes = workers::request(&state, move |state, snapshot| {
                let placed = snapshot.place(state, &reference.header, &reference.poses)?;
                let reference = Arc::new(placed.reference(Source::Poses)?);
                let mut query = Query::of(&reference);
                [query.start_yaw, query.goal_yaw] = placed.yaws(Source::Poses);
                let plan = snapshot.planner.answer(query);
                let plan = plan.map_err(|error| snapshot.explain(error, None, &placed.points))?;
                Ok((convert::route_set(&plan, state.header(&snapshot.map.frame)), vec![plan]))
            });
            let result =
                routes.await.unwrap_or_else(|error| convert::failure(&error, state.header("")));
            state.ros.sent(request.respond(Plan::Response { result }));
        });
    })
}
