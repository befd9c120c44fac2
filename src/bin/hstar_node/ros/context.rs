//! Starting ROS. r2r panics when rcl refuses the arguments, and rcl's words name no cure.

use std::error::Error;
use std::panic;

use hstar::input::check_params_for_ros;

use super::options;

pub fn create() -> Result<r2r::Context, Box<dyn Error>> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let outcome = panic::catch_unwind(r2r::Context::create);
    panic::set_hook(hook);
    let refusal = match outcome {
        Ok(context) => return Ok(context?),
        Err(refusal) => refusal.downcast::<String>().unwrap_or_default(),
    };
    let mut files = options::all().into_iter().filter(|(option, _)| option == "--params-file");
    files.try_for_each(|(_, path)| check_params_for_ros(path))?;
    // What follows is rcl's own place in its source.
    let cause = refusal.split(", at ").next().unwrap_or_default();
    Err(format!(
        "ROS refused the arguments: {cause}. Text that is empty or has brackets needs quotes"
    )
    .into())
}
